"""Some intervals played out: the rates beside their formulas, and the budget of each year."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from maintopt.arrays import Floats, Mask
from maintopt.errors import Fault, InputError
from maintopt.evaluators.simulation import parts as played_parts
from maintopt.evaluators.simulation.chance import Times, keys_of
from maintopt.evaluators.simulation.plant import Plant
from maintopt.problems.figures import Content, carried_columns, round_times
from maintopt.problems.intervals.budget import budget
from maintopt.problems.intervals.cautions import ONLY_SIMULATED
from maintopt.problems.intervals.items import name_columns
from maintopt.problems.intervals.parts import LABOUR, Parts
from maintopt.problems.subject import Figure, Play, Played, Told, estimate_columns
from maintopt.result import Column, Result, Table
from maintopt.wording import count_of, number

_YEARS, _MOST_PERIODS = 10, 50
_USUAL_STOPS, _MOST_STOPS = 2_000_000, 8_000_000
# One part's stops follow each other, so this many take as long as millions side by side.
_USUAL_IN_TURN, _MOST_IN_TURN = 20_000, 400_000
_FEW_FAILURES = 30


class PlantPlay(Play):
    """With no horizon, and nothing that the formulas leave out, the rates are long-run ones."""

    def __init__(
        self, parts: Parts, interval: Floats, items: Table, horizon: float | None, objective: str
    ) -> None:
        self._parts, self._interval, self._items, units = parts, interval, items, parts.units
        self._costs = np.array(
            [
                parts.column("pm_cost"),
                parts.column("failure_cost"),
                parts.column("downtime_cost", parts.problem.downtime_cost),
            ]
        )
        self.experiment = self._plant = _plant_of(parts, interval, self._costs, horizon)
        self.horizon, self.watched = self._plant.horizon, ("cost_rate", "availability")
        self.long_run, self.picks_horizon = self._plant.long_run, True
        self.least_batch = int(min(125, _USUAL_STOPS // self._plant.stops))
        main = [
            Figure.rate("cost_rate", "Cost", units, units.currency),
            Figure.chance("availability", "Availability"),
        ]
        self.figures = [
            *main[:: -1 if objective == "availability" else 1],
            Figure.rate("failure_rate", "Failures", units),
            Figure.rate("pm_rate", "PMs", units),
            Figure.rate("labour_rate", "Labour", units, "hours"),
            Figure("spend", f"Spend in {_span(self.horizon, parts)}", units.currency or ""),
            *[Figure("mean_wait", "Wait for a crew, per stop", units.times)] * bool(self._plant.crews),
        ]

    def compute(self, sums: Mapping[str, Floats]) -> dict[str, Floats]:
        parts, plant, runs = self._parts, self._plant, sums["runs"]
        pms, failures, down = (sums[key] / sums["up"] for key in ("pms", "failures", "down"))
        cost = self._costs[0] * pms + self._costs[1] * failures + self._costs[2] * down
        availability = 1 - sums["line_down"] / runs / plant.horizon
        if plant.long_run:
            availability = 1 / (1 + down.sum(axis=1)) if plant.suspended else 1 / (1 + down).prod(axis=1)
        found = {
            "cost_rate": cost.sum(axis=1),
            "availability": availability,
            "failure_rate": failures.sum(axis=1),
            "pm_rate": pms.sum(axis=1),
            "labour_rate": pms @ parts.per_pm[LABOUR] + failures @ parts.per_failure[LABOUR],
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
        cost = Figure.rate("cost_rate", "Cost", units, units.currency)
        span = "In the long run" if plant.long_run else f"Over {_span(plant.horizon, self._parts)} from today"
        availability = Figure.chance("", "").tell(played["availability"])
        headline = f"{span} it costs {cost.tell(played['cost_rate'])}, at an availability of {availability}."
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
            *["repairs are imperfect"] * bool(self._parts.records.given("restoration").any()),
        ]
        lead = [sentence] + [f"The formulas are long-run figures. Here {', and '.join(differs)}."] * (
            not plant.long_run
        )
        assumptions = [
            "Parts fail independently, and the line is down when any is. Rates count operating time.",
            "A stop is paid for when it begins, its downtime included. Prices stay as they are today.",
        ]
        tables = {"budget": table, "items": self._item_table(played, cost)}
        summary |= {"long_run": plant.long_run, "parts": len(self._parts)}
        return Told(headline, tables, lead, [chart], summary, assumptions, self._cautions(played))

    def cautions(self, result: Result) -> list[str]:
        return [each for each in result.warnings if each != ONLY_SIMULATED]

    def _item_table(self, played: Played, cost: Figure) -> Table:
        parts, units, sums = self._parts, self._parts.units, played.sums
        formula = np.array(self._items.values("cost_rate"), dtype=float)
        plain, yearly = Figure("", "Cost", units.rate(units.currency, told=False)), bool(units.per_year)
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
                rate = sums[name] / sums["up"]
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
        found = parts.warn([(weighty & (played.sums["failures"] < _FEW_FAILURES), remark)])
        if not (aged := parts.records.given("age")[parts.rows]).any():
            found.append(
                "No part has an age, so all start new. That makes the first years cheap, and PMs may fall "
                "together."
            )
        found += parts.warn([(~aged & aged.any(), "no age is given, so taken as new.")])
        if parts.problem.crews and parts.system.suspended:
            found.append("Under ageing: suspended only one part is down at a time, so crews changes nothing.")
        return found


def _span(horizon: float, parts: Parts) -> str:
    years = horizon / (parts.units.per_year or math.inf)
    return f"{number(years)} year{'s' * (number(years) != '1')}" if years >= 1 else parts.units.time(horizon)


def _plant_of(parts: Parts, interval: Floats, costs: Floats, horizon: float | None) -> Plant:
    lives, problem, never = parts.lives, parts.problem, interval == np.inf
    mean = lives.gather(lambda life, _: life.mean)
    constant = lives.gather(lambda life, _: (life.never_falls & ~life.ages).astype(float)) > 0
    patched = parts.under("minimal_repair") & ~constant
    kept = np.where(np.isnan(restored := parts.column("restoration")), 1.0 * patched, 1 - restored)
    by_age = parts.under("age") | (never & (kept == 0))
    keys, age, cumulative = (
        keys_of(parts.names),
        parts.column("age", 0.0),
        np.full(len(parts), problem.kijima == "2"),
    )
    stops = (
        Times.of(parts.column(key, 0.0), parts.stop_laws(key)) for key in ("pm_duration", "repair_duration")
    )
    played = played_parts.Parts(
        keys, lives, age, interval, by_age, kept, cumulative, next(stops), next(stops)
    )
    crews = problem.crews if not parts.system.suspended and (problem.crews or math.inf) < len(parts) else None

    def stops_within(span: float | Floats) -> Floats:
        stretch = np.minimum(interval, span + age * never)
        worn = lives.gather(
            lambda life, own: (
                life.cumulative_hazard(stretch[own]) - life.cumulative_hazard((age * never)[own])
            )
        )
        failures = np.where(
            kept > 0, np.maximum(kept * worn, stretch / mean), np.where(by_age, 0.0, stretch / mean)
        )
        return np.asarray(
            np.where(
                by_age & (kept == 0),
                span / np.minimum(interval, mean),
                (1 + failures) * np.maximum(span / stretch, 1),
            )
            + 1
        )

    def fits(counts: Floats, usual: bool) -> bool:
        in_turn = counts.sum() if crews else counts.max()
        return bool(
            counts.sum() <= (_USUAL_STOPS if usual else _MOST_STOPS)
            and in_turn <= (_USUAL_IN_TURN if usual else _MOST_IN_TURN)
        )

    period = parts.units.per_year or float(round_times(float(np.median(mean)), 1)[0])
    span = horizon or _YEARS * period
    while not horizon and not fits(stops_within(span), usual=True) and span > 1e-6 * period:
        span /= 10
    if not fits(counts := stops_within(span), usual=False):
        message = (
            f"would take about {number(counts.sum(), 2)} stops in one run, most of them for "
            f"'{parts.names[counts.argmax()]}'"
        )
        raise InputError(
            [Fault(message, "Give a shorter one, and more runs.", key="horizon", value=number(span))]
        )
    whole: Mask = by_age | ~never
    cycles = stops_within(span + 2 * np.where(by_age | never, np.minimum(interval, mean), interval))
    long_run = (
        not (horizon or crews)
        and bool(np.isnan(restored).all() and (whole & ~(never & patched)).all())
        and fits(cycles, False)
    )
    stop_count = float((cycles if long_run else counts).sum())
    periods = min(math.ceil(span / period - 1e-9), _MOST_PERIODS)
    return Plant(
        played, costs, parts.system.suspended, crews, span, period, max(periods, 1), long_run, stop_count
    )
