"""Least cost or most availability, within the limits: the problem as the solvers take it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from maintopt.arrays import Floats, Mask
from maintopt.problems.intervals.menu import build_menu
from maintopt.problems.intervals.parts import COST, DOWNTIME, LIMITS, Parts
from maintopt.problems.intervals.schema import IntervalsProblem
from maintopt.problems.settings import Settings
from maintopt.solvers.choice import choose, prefer
from maintopt.solvers.ranges import near_ranges
from maintopt.solvers.search import HALF_STEP, Search

NEAR = 0.01
_NOT_WORTH_PM = 1e-6


def objective_measure(problem: IntervalsProblem) -> int:
    """Return the measure to minimise."""
    return DOWNTIME if problem.objective == "availability" else COST


def limited_measures(problem: IntervalsProblem) -> list[int]:
    """Return the measures that have limits."""
    return [measure for measure, key in enumerate(LIMITS) if getattr(problem.limits, key) is not None]


def capacities(parts: Parts) -> dict[int, float]:
    """Return the most that the sum behind each limited measure may be."""
    limits = {
        measure: getattr(parts.problem.limits, LIMITS[measure]) for measure in limited_measures(parts.problem)
    }
    if DOWNTIME in limits:
        limits[DOWNTIME] = parts.system.allowed_loss(limits[DOWNTIME]) + HALF_STEP * (limits[DOWNTIME] < 1)
    return limits


def idle_parts(parts: Parts) -> Mask:
    """Return the parts that are never down, where availability is the objective."""
    never_down: Mask = (parts.per_pm[DOWNTIME] == 0) & (parts.per_failure[DOWNTIME] == 0)
    return never_down & (objective_measure(parts.problem) == DOWNTIME)


@dataclass(frozen=True)
class Outcome:
    """What a search found.

    ``interval`` is None where there is no plan, and ``bound`` infinite where there can be none. ``prices``
    gives what a unit of each limited measure is worth in the objective, and ``own_best`` each part's
    interval if there were no limits.
    """

    search: Search
    interval: Floats | None
    bound: float
    prices: dict[int, float]
    own_best: Floats | None = None


class Formulation:
    """The options of some parts, for one objective under limits on other measures."""

    def __init__(self, parts: Parts, objective: int, capacity: Mapping[int, float]) -> None:
        self._parts, self._objective, self._capacity = parts, objective, dict(capacity)
        self._limited = [measure for measure in capacity if measure != objective]
        self._menu, self._curves = build_menu(parts, [objective, *self._limited])

    def solve(self, settings: Settings, changed: Mapping[int, float] | None = None) -> Outcome:
        """Search for the best intervals, with some capacities changed if given."""
        capacity = self._capacity | dict(changed or {})
        room = np.array([capacity[measure] for measure in self._limited])
        ceiling = capacity.get(self._objective, math.inf)
        search = choose(self._menu, room, settings.gap, settings.backend, settings.clock, ceiling)
        if search.best is None:
            return Outcome(search, None, search.bound, {})
        prefer(search, self._menu, *self._curves.never(), _NOT_WORTH_PM, ceiling)
        # Prices at the plan are marginal costs only where it uses a limit up; else those of the bound serve.
        used_up = search.best.total[1:] >= room * (1 - 1e-5)
        prices = np.where(used_up & (search.prices[1:] > 0), search.prices[1:], search.root_prices[1:])
        own_best = search.unpriced and self._curves.intervals(search.unpriced.position)
        interval = self._curves.intervals(search.best.position)
        return Outcome(
            search, interval, search.bound, dict(zip(self._limited, prices.tolist(), strict=True)), own_best
        )

    def ranges(self, outcome: Outcome) -> tuple[Floats, Floats]:
        """Return the intervals between which each part stays near its planned value, limits priced in."""
        assert outcome.search.best is not None
        weights = np.array([1.0, *outcome.prices.values()])
        low, high = near_ranges(self._menu, weights, outcome.search.best.position, NEAR)
        return self._curves.intervals(low), self._curves.intervals(high)


def cheapen_idle_parts(parts: Parts, interval: Floats, settings: Settings) -> Floats:
    """Give the parts that cannot affect availability their cheapest intervals, within the limits."""
    if not (idle := idle_parts(parts)).any():
        return interval
    used = parts.shares(parts.price(interval))
    left = {
        measure: max(room - used[measure, ~idle].sum(), used[measure, idle].sum())
        for measure, room in capacities(parts).items()
        if measure != DOWNTIME
    }
    quiet = replace(settings, clock=settings.clock.quiet())
    found = Formulation(replace(parts, rows=parts.rows[idle]), COST, left).solve(quiet).interval
    interval = interval.copy()
    interval[idle] = interval[idle] if found is None else found
    return interval
