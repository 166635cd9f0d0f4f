"""How the plan stands against each limit, and what tightening one would cost."""

import math
from dataclasses import dataclass, replace
from typing import Any

from maintopt.arrays import Floats
from maintopt.model.time.units import Units
from maintopt.problems.intervals.formulation import Outcome, capacities, objective_measure
from maintopt.problems.intervals.parts import COST, DOWNTIME, LIMITS, Parts
from maintopt.problems.intervals.searches import Search
from maintopt.problems.settings import Settings
from maintopt.result import Cells, Column, Table
from maintopt.solvers.search import LIMIT_TOLERANCE
from maintopt.wording import number, percent

NOUNS = ("cost", "availability", "labour")

_STEPS = (1e-2, 1e-3, 1e-4)
_MOST_PARTS_TO_SOLVE_AGAIN = 1000
_SECONDS_TO_SOLVE_AGAIN = 2.0
_GAP_TO_SOLVE_AGAIN = 1e-5


@dataclass(frozen=True)
class Standing:
    """One limit. ``price`` is the objective lost per unit of tightening, at the margin.

    ``tighter`` is a limit that allows 1 % less than the plan uses, or a smaller step where no plan gets so
    far. ``loss`` is what the objective would lose by it: by solving again if ``solved``, and else from the
    price. An infinite loss means that no plan keeps it.
    """

    measure: int
    limit: float
    value: float
    kept: bool
    binding: bool | None = None
    price: float | None = None
    tighter: float | None = None
    loss: float | None = None
    solved: bool = False


def tell(units: Units, measure: int, value: float) -> str:
    """Write a measure's value with its unit."""
    if measure == DOWNTIME:
        return percent(value)
    return units.spend(value) if measure == COST else f"{number(value * units.factor)} {units.rate('hours')}"


def standings(parts: Parts, totals: Floats) -> list[Standing]:
    """Check the sums behind the measures against the limits."""
    return [
        Standing(
            measure,
            getattr(parts.problem.limits, LIMITS[measure]),
            parts.stated(measure, totals[measure]),
            bool(totals[measure] <= room * (1 + LIMIT_TOLERANCE)),
        )
        for measure, room in capacities(parts).items()
    ]


def tighten(
    standing: Standing, parts: Parts, totals: Floats, found: tuple[Search, Outcome], settings: Settings
) -> Standing:
    """Add to a limit's standing whether it binds, and what tightening it costs."""
    formulation, outcome = found
    measure, objective = standing.measure, objective_measure(parts.problem)
    if parts.is_coupled and parts.listed.all() and not outcome.prices.get(measure):
        # Listed intervals in a structure have no prices to tell this by.
        return standing
    if not (price := outcome.prices.get(measure, 0.0)) or not totals[objective]:
        return replace(standing, binding=False, price=0.0)
    used = float(totals[measure])
    step, worse, solved = _STEPS[0] * used, totals[objective] + price * _STEPS[0] * used, False
    if (
        used
        and not parts.is_coupled
        and len(parts) <= _MOST_PARTS_TO_SOLVE_AGAIN
        and settings.clock.remaining > 0
    ):
        clock = settings.clock.quiet().within(min(settings.clock.remaining / 2, _SECONDS_TO_SOLVE_AGAIN))
        for share in _STEPS:
            tighter = {measure: used * (1 - share), objective: math.inf}
            again = formulation.solve(replace(settings, gap=_GAP_TO_SOLVE_AGAIN, clock=clock), tighter)
            settled = again.done or again.bound == math.inf
            if settled:
                step, worse, solved = share * used, max(again.value, totals[objective]), True
            if not settled or again.interval is not None or clock.remaining <= 0:
                break
    worse = worse if used else math.inf
    loss = abs(parts.stated(objective, worse) - parts.stated(objective, totals[objective]))
    return replace(
        standing,
        binding=True,
        price=price * _slope(parts, objective, totals) / _slope(parts, measure, totals),
        tighter=parts.stated(measure, totals[measure] - step),
        loss=loss if worse < math.inf else math.inf,
        solved=solved,
    )


def _slope(parts: Parts, measure: int, totals: Floats) -> float:
    """Return how much a measure, as it is stated, moves for a unit of the sum behind it."""
    if measure != DOWNTIME:
        return 1.0
    return max(parts.system.availability(totals[measure]) ** (2 if parts.system.suspended else 1), 1e-300)


def sentence(standing: Standing, objective: int, units: Units) -> str:
    """Tell a limit's standing."""
    measure = standing.measure
    opening = f"The {NOUNS[measure]} limit of {tell(units, measure, standing.limit)}"
    if not standing.binding:
        verdict = (
            "is missed" if not standing.kept else "is kept" if standing.binding is None else "does not bind"
        )
        return f"{opening} {verdict}: {NOUNS[measure]} is {tell(units, measure, standing.value)}."
    assert standing.tighter is not None and standing.loss is not None
    tighter = tell(units, measure, standing.tighter)
    if standing.loss == math.inf:
        return f"{opening} binds, and cannot be tightened: no plan reaches {tighter}."
    about = "" if standing.solved else "about "
    loss = (
        f"{units.spend(standing.loss)} more"
        if objective == COST
        else f"{number(100 * standing.loss, 2)} points of availability"
    )
    return f"{opening} binds. Tightening it to {tighter} would cost {about}{loss}."


def limit_table(found: list[Standing], objective: int, units: Units) -> Table:
    """Return the standings as data. The report tells them in sentences."""
    unit = [units.rate(units.costs, told=False), "share", units.rate("hours", told=False)]
    content: list[tuple[Column, Cells]] = []

    def add(key: str, label: str, cells: list[Any], of: str = "") -> None:
        is_text = key in ("name", "unit", "kept", "binding")
        content.append((Column(key, label, of, "text" if is_text else "number", detail=2), cells))

    def yearly(measure: int, rate: float | None) -> float | None:
        return None if rate is None or measure == DOWNTIME else rate * units.factor

    add("name", "Limit on", [LIMITS[each.measure] for each in found])
    add("unit", "Unit", [unit[each.measure] for each in found])
    add("limit", "Limit", [each.limit for each in found])
    add("value", "Value", [each.value for each in found])
    add("kept", "Kept", [each.kept for each in found])
    add("binding", "Binds", [each.binding for each in found])
    add("price", "Loss per unit of tightening", [each.price for each in found], unit[objective])
    add("tightened_limit", "A tighter limit", [each.tighter for each in found])
    add("tightening_cost", "Loss by that", [each.loss for each in found], unit[objective])
    if units.per_year:
        add("limit_per_year", "Limit", [yearly(each.measure, each.limit) for each in found], "per year")
        add("value_per_year", "Value", [yearly(each.measure, each.value) for each in found], "per year")
        losses = [yearly(objective, each.loss) for each in found]
        add("tightening_cost_per_year", "Loss by the tighter limit", losses, units.rate(units.costs))
    return Table.of("Limits", content)
