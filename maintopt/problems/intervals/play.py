"""Some intervals played out: the rates beside their formulas, and the budget of each year."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from maintopt.arrays import Floats
from maintopt.model.time.units import Units
from maintopt.problems.figures import carried_columns
from maintopt.problems.intervals.budget import budget
from maintopt.problems.intervals.cautions import ONLY_SIMULATED
from maintopt.problems.intervals.parts import LABOUR, LIMITS, Parts
from maintopt.problems.intervals.plant import USUAL_STOPS, plant_of
from maintopt.problems.intervals.tables import name_columns
from maintopt.problems.subject import FEW_FAILURES, Figure, Play, Played, Told, estimate_columns
from maintopt.result import Column, Content, Result, Table
from maintopt.wording import count_of, number

_OWN_PACES = (
    "The parts differ in usage_per_day. Each is played in its own running time and weighted by its "
    "use, so the "
    "long-run rates hold, but the spend of single years is rough. A plan of kind calendar dates each "
    "part's use."
)


def main_figures(units: Units) -> tuple[Figure, Figure]:
    """Return how to tell the cost and the availability."""
    cost = Figure.rate("cost_rate", "Cost", units, units.costs)
    return cost, Figure.chance("availability", "Availability")


class PlantPlay(Play):
    """With no horizon, and nothing that the formulas leave out, the rates are long-run ones."""

    def __init__(
        self, parts: Parts, interval: Floats, items: Table, horizon: float | None, objective: str
    ) -> None:
        self._parts, self._interval, self._items, units = parts, interval, items, parts.units
        self._costs = (
            np.array(
                [
                    parts.column("pm_cost", 0.0),
                    parts.column("failure_cost"),
                    parts.downtime_cost,
                    parts.column("inspection_cost", 0.0),
                ]
            )
            * parts.use
        )
        self.experiment = self._plant = plant_of(parts, interval, self._costs, horizon)
        self.horizon, self.watched = self._plant.horizon, ("cost_rate", "availability")
        self.long_run, self.picks_horizon = self._plant.long_run, True
        self.least_batch = int(min(125, USUAL_STOPS // self._plant.stops))
        self.figures = [
            *main_figures(units)[:: -1 if objective == "availability" else 1],
            Figure.rate("failure_rate", "Failures", units),
            Figure.rate("pm_rate", "PMs", units),
            *[Figure.rate("inspection_rate", "Inspections", units)] * bool(self._plant.inspected),
            Figure.rate("labour_rate", "Labour", units, "hours"),
            Figure("spend", f"Spend in {_span(self.horizon, parts)}", units.costs),
            *[Figure("mean_wait", "Wait for a crew, per stop", units.times)] * bool(self._plant.crews),
        ]

    def compute(self, sums: Mapping[str, Floats]) -> dict[str, Floats]:
        parts, plant, runs = self._parts, self._plant, sums["runs"]
        pms, failures, down = (sums[key] / sums["up"] for key in ("pms", "failures", "down"))
        tests = sums.get("tests", 0.0) / sums["up"]
        cost = (
            self._costs[0] * pms + self._costs[1] * failures + self._costs[2] * down + self._costs[3] * tests
        )
        cost = sums["worth"] / sums["worth_up"] if "worth" in sums else cost
        if parts.by_calendar:
            cost, pms, failures, tests = (each / (1 + down) for each in (cost, pms, failures, tests))
        availability = 1 - sums["line_down"] / runs / plant.horizon
        if plant.long_run:
            availability = 1 / (1 + down.sum(axis=1)) if plant.suspended else 1 / (1 + down).prod(axis=1)
        found = {
            "cost_rate": cost.sum(axis=1) + plant.outage_cost * (1 - availability),
            "inspection_rate": tests @ parts.use,
            "availability": availability,
            "failure_rate": failures @ parts.use,
            "pm_rate": pms @ parts.use,
            "labour_rate": pms @ parts.per_pm[LABOUR]
            + failures @ parts.per_failure[LABOUR]
            + tests @ parts.per_inspection[LABOUR],
            "spend": sums["spend"][:, -1] / runs,
            "spends": sums["spend"] / runs[:, None],
            "costs": cost,
        }
        if plant.crews:
            found["mean_wait"] = sums["wait"].sum(axis=1) / (sums["pms"] + sums["failures"]).sum(axis=1)
        return found

    def tell(self, played: Played) -> Told:
        plant, units = self._plant, self._parts.units
        table, chart, summary, sentence = budget(played, plant, units)
        cost, chance = main_figures(units)
        availability, rate = chance.tell(played["availability"]), cost.tell(played["cost_rate"])
        spend = (
            f"{_span(plant.horizon, self._parts)} from today it spends {units.money(played['spend'])} on "
            "average"
        )
        basis = "calendar" if self._parts.by_calendar else "operating"
        always_on = basis == "operating" and bool((self._parts.pace == 1).all())
        headline = (
            f"In the long run it costs {rate}{' of operation' * always_on}"
            if plant.long_run
            else f"Over {spend}"
        )
        headline += f", at an availability of {availability}."
        if per_year := units.per_year:
            rates = {
                "cost": "cost_rate",
                "failures": "failure_rate",
                "pms": "pm_rate",
                "labour": "labour_rate",
            }
            summary |= {f"{name}_per_year": played[key] * per_year for name, key in rates.items()}
        differs = [
            "the horizon starts from today's ages",
            *[f"stops wait for {count_of(plant.crews or 0, 'crew')}"] * bool(plant.crews),
            *["PMs that fall together stop a spared pair"] * (plant.structure is not None),
            *["repairs are imperfect"] * bool(self._parts.records.given("restoration").any()),
        ]
        lead = [sentence] + [
            f"Rates count {basis} time. The formulas are long-run figures; here {', and '.join(differs)}."
        ] * (not plant.long_run)
        assumptions = [
            "Parts fail independently, and the system is down when "
            f"{'its structure says so' if plant.structure else 'any is'}. Rates count {basis} time.",
            *["A part that is inspected has passed an inspection today, and waits for no crew."]
            * bool(plant.inspected),
            "A stop is paid for when it begins, its downtime included. Prices stay as they are today.",
        ]
        tables = {"budget": table, "items": self._item_table(played, cost)}
        summary |= {"long_run": plant.long_run, "parts": len(self._parts)}
        cautions = self._cautions(played)
        return Told(headline, tables, lead, [chart], summary, assumptions, cautions, self._missed(played))

    def _missed(self, played: Played) -> list[str]:
        limits, found = self._parts.problem.limits, []
        for key in () if self.long_run else LIMITS:
            limit, (_, low, high) = getattr(limits, key), played.estimates[key]
            if limit is not None and (high < limit if key == "availability" else low > limit):
                found.append(f"limits.{key}")
        return found

    def cautions(self, result: Result) -> list[str]:
        return [each for each in result.warnings if each != ONLY_SIMULATED]

    def _item_table(self, played: Played, cost: Figure) -> Table:
        parts, units, sums = self._parts, self._parts.units, played.sums
        formula = np.array(self._items.values("cost_rate"), dtype=float)
        plain, yearly = Figure("", "Cost", units.rate(units.costs, told=False)), bool(units.per_year)
        content: Content = [
            *((replace(column, detail=1), cells) for column, cells in name_columns(parts)),
            (Column("interval", "Interval", units.times, blank="run to failure"), self._interval),
        ]
        for figure, key, detail in [(cost, "cost_per_year", 1)] * yearly + [(plain, "cost_rate", 1 + yearly)]:
            content += estimate_columns(figure, played.estimates["costs"], key, detail)
            content.append(
                (figure.column(f"formula_{key}", "By the formula", detail), formula * figure.factor)
            )
        with np.errstate(all="ignore"):
            for key, name, label in (("failure_rate", "failures", "Failures"), ("pm_rate", "pms", "PMs")):
                rate = parts.use * sums[name] / (sums["up"] + sums["down"] * parts.by_calendar)
                content += [(Column(f"{name}_per_year", label, units.rate()), rate * units.factor)] * yearly
                content.append((Column(key, label, units.rate(told=False), detail=1 + yearly), rate))
            share = 1 / (1 + sums["down"] / sums["up"])
        content.append((Column("availability", "Availability", style="percent"), share))
        return Table.of("Parts", carried_columns(parts.records, parts.rows, content), "", "cost_rate")

    def _cautions(self, played: Played) -> list[str]:
        parts, rate = self._parts, np.array(self._items.values("failure_rate"), dtype=float)
        weighty = np.nan_to_num(rate) * self._costs[1] > 0.01 * played["cost_rate"]
        remark = (
            "its failures matter, but the runs met too few of them for the intervals to hold. Give more runs."
        )
        found = parts.warn([(weighty & (played.sums["failures"] < FEW_FAILURES), remark)])
        if not (aged := parts.records.given("age")[parts.rows]).any():
            found.append(
                "No part has an age, so all start new. That makes the first years cheap, and PMs may fall "
                "together."
            )
        found += parts.warn([(~aged & aged.any(), "no age is given, so taken as new.")])
        if (parts.use != 1).any():
            found.append(_OWN_PACES)
        if parts.problem.crews and parts.system.suspended:
            found.append("Under ageing: suspended only one part is down at a time, so crews changes nothing.")
        return found


def _span(horizon: float, parts: Parts) -> str:
    years = horizon / (parts.units.per_year or math.inf)
    return f"{number(years)} year{'s' * (number(years) != '1')}" if years >= 1 else parts.units.time(horizon)
