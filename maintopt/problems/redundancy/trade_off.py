"""What other budgets of one resource would buy, with the other limits as they are."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.evaluators.structures.chances import chances
from maintopt.inputs.values import squash
from maintopt.problems.redundancy.appraisal import Appraisal
from maintopt.problems.redundancy.formulation import Formulation
from maintopt.problems.redundancy.options import smallest_uses
from maintopt.problems.redundancy.subsystems import Subsystems
from maintopt.problems.settings import Settings
from maintopt.result import Column, Content, Table
from maintopt.solvers.backend import Backend

# Shares of what the budget leaves over the smallest design, nearest first in case time runs out.
_SHARES = (1.1, 0.9, 1.25, 0.75, 1.5, 0.5, 0.25)
_GAP, _SECONDS_EACH, _SECONDS = 0.01, 0.6, 3.0


class Point(NamedTuple):
    """A budget, the loss and the use of the best design found for it, and a bound on that loss."""

    budget: float
    loss: float
    use: float
    bound: float


@dataclass(frozen=True)
class TradeOff:
    """Points in order of budget, the plan's own among them."""

    subsystems: Subsystems
    measure: int = 0
    budget: float = 0.0
    points: list[Point] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def resource(self) -> str:
        """The name of the resource."""
        return self.subsystems.resources[self.measure - 1]

    def table(self) -> Table:
        """Return the points as data."""
        budget, loss, use, bound = np.array(self.points).T
        word, unit = self.subsystems.measure, self.subsystems.unit_of(self.measure)
        content: Content = [
            (Column("resource", "Resource", style="text"), [self.resource] * len(budget)),
            (Column("budget", "Budget", unit), budget),
            (Column("use", "Used", unit), use),
            (Column(word, word.capitalize(), style="percent"), chances(loss)[0]),
            (Column(f"un{word}", f"Un{word}"), chances(loss)[1]),
            (Column("bound", "No design passes", style="percent"), chances(bound)[0]),
        ]
        return Table.of(
            "Trade-off", content, "The best design found for each budget, with the other limits kept."
        )


def weighed_measures(subsystems: Subsystems) -> Indices:
    """Return the resources that can decide between two options."""
    weighed = np.isfinite(subsystems.limits)
    weighed[[subsystems.objective, _named(subsystems)]] = True
    return np.flatnonzero(weighed[1:]) + 1


def widest_limits(subsystems: Subsystems) -> Floats:
    """Return limits that take in every budget of the curve."""
    if squash(subsystems.problem.trade_off or "") == "none":
        return subsystems.limits
    smallest = np.append(0.0, smallest_uses(subsystems).sum(axis=1))
    widest: Floats = smallest + np.maximum(subsystems.limits - smallest, smallest / 2) * (max(_SHARES) + 0.1)
    return widest


def _named(subsystems: Subsystems) -> int:
    name = subsystems.problem.trade_off
    return subsystems.place_of(name) if name and squash(name) != "none" else 0


def _tightest(plan: Appraisal, smallest: Floats) -> int:
    """Return the limit with least to spare, but cost if that is nearly used up too; 0 if there is none."""
    subsystems = plan.subsystems
    spare = {
        measure: (limit - plan.totals[measure]) / max(limit - smallest[measure], 1e-300)
        - 0.1 * (squash(subsystems.resources[measure - 1]) == "cost")
        for measure, limit in enumerate(subsystems.limits.tolist())
        if measure and limit < np.inf
    }
    return min(spare, key=spare.__getitem__, default=0)


def trade_off(plan: Appraisal, formulation: Formulation, settings: Settings, bound: float) -> TradeOff:
    """Solve again, briefly, at some budgets around the plan's. ``bound`` is on the plan's own loss."""
    subsystems, limits = plan.subsystems, np.append(np.inf, plan.subsystems.limits[1:])
    smallest = np.append(0.0, smallest_uses(subsystems).sum(axis=1))
    measure = _named(subsystems) or subsystems.objective or _tightest(plan, smallest)
    if not measure or squash(subsystems.problem.trade_off or "") == "none":
        return TradeOff(subsystems)
    budget = (
        plan.totals[measure]
        if measure == subsystems.objective or limits[measure] == np.inf
        else limits[measure]
    )
    step = max(budget - smallest[measure], 0.0) or smallest[measure] / 2
    budgets = dict.fromkeys(_rounded(budget + (share - 1) * step, step) for share in _SHARES)
    points = [Point(budget, plan.totals[0], plan.totals[measure], bound)]
    clock, missed = settings.clock.quiet().within(min(settings.clock.remaining, _SECONDS)), False
    for limits[measure] in (each for each in budgets if smallest[measure] <= each != budget):
        if missed := clock.remaining < _SECONDS_EACH / 2:
            break
        brief = replace(
            settings,
            backend=Backend("scipy", starts_solvers=False),
            gap=max(_GAP, settings.gap),
            clock=clock.within(min(clock.remaining, _SECONDS_EACH)),
        )
        outcome = formulation.solve(0, limits, brief)
        if outcome.layout:
            totals = Appraisal(subsystems, outcome.layout).totals
            points.append(Point(limits[measure], totals[0], totals[measure], min(outcome.bound, totals[0])))
    points.sort()
    # A design that fits a smaller budget fits a larger one.
    for place in range(1, len(points)):
        if points[place - 1].loss < points[place].loss and points[place].budget != budget:
            points[place] = points[place]._replace(loss=points[place - 1].loss, use=points[place - 1].use)
    warnings = ["The time limit left no time for the trade-off curve."] * (missed and len(points) == 1)
    return TradeOff(subsystems, measure, budget, points if len(points) > 1 else [], warnings)


def _rounded(budget: float, step: float) -> float:
    return round(float(budget), 1 - int(np.floor(np.log10(step)))) if step else 0.0
