"""Least cost or most availability, within the limits: the problem as the solvers take it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, run_starts
from maintopt.problems.intervals.menu import build_menu
from maintopt.problems.intervals.parts import COST, DOWNTIME, LIMITS, Parts
from maintopt.problems.intervals.schema import IntervalsProblem
from maintopt.problems.settings import Settings
from maintopt.solvers.alternatives import Alternatives
from maintopt.solvers.choice import choose, prefer
from maintopt.solvers.ranges import near_ranges
from maintopt.solvers.search import HALF_STEP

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
    never_down &= ~parts.hidden & ~parts.column("inspection_duration", 0.0).astype(bool)
    return never_down & (objective_measure(parts.problem) == DOWNTIME)


@dataclass(frozen=True)
class Outcome:
    """What a search found.

    ``interval`` is None where there is no plan, and ``bound`` infinite where there can be none. ``done`` says
    that the gap is closed. ``prices`` gives what a unit of each limited measure is worth in the objective,
    and ``own_best`` each part's interval if there were no limits.
    """

    interval: Floats | None
    bound: float
    value: float = math.inf
    done: bool = False
    policy: Indices | None = None
    prices: dict[int, float] = field(default_factory=dict)
    own_best: Floats | None = None


class Formulation:
    """The options of parts whose measures add up, for one objective under limits on the others."""

    def __init__(
        self,
        parts: Parts,
        objective: int,
        capacity: Mapping[int, float],
        charge: float = 0.0,
        stakes: Floats | None = None,
    ) -> None:
        """Each part's loss counts times its stake, and each unit of that adds ``charge`` to its cost."""
        self._objective, self._capacity = objective, dict(capacity)
        self._limited = [measure for measure in capacity if measure != objective]
        self._owner, self._each = parts.candidates()
        self._menu, curves = build_menu(self._each, [objective, *self._limited], False, charge, stakes)
        self._never, self._among = curves.never(), None
        if len(self._each) > len(parts):
            self._among = among = Alternatives(curves, self._owner)
            self._menu, first = among.menu(self._menu), np.isin(self._never[0], run_starts(self._owner))
            items, positions = self._never[0][first], self._never[1][first]
            self._never = self._owner[items], among.encode(items, positions)

    def solve(self, settings: Settings, changed: Mapping[int, float] | None = None) -> Outcome:
        """Search for the best intervals, with some capacities changed if given."""
        capacity = self._capacity | dict(changed or {})
        room = np.array([capacity[measure] for measure in self._limited])
        ceiling = capacity.get(self._objective, math.inf)
        search = choose(self._menu, room, settings.gap, settings.backend, settings.clock, ceiling)
        if search.best is None:
            return Outcome(None, search.bound, done=search.done)
        prefer(search, self._menu, *self._never, _NOT_WORTH_PM, ceiling)
        # Prices at the plan are marginal costs only where it uses a limit up; else those of the bound serve.
        used_up = search.best.total[1:] >= room * (1 - 1e-5)
        prices = np.where(used_up & (search.prices[1:] > 0), search.prices[1:], search.root_prices[1:])
        interval, policy = self._plan(search.best.position)
        own_best = None if search.unpriced is None else self._plan(search.unpriced.position)[0]
        priced = dict(zip(self._limited, prices.tolist(), strict=True))
        return Outcome(interval, search.bound, search.objective, search.done, policy, priced, own_best)

    def _plan(self, position: Floats) -> tuple[Floats, Indices]:
        if self._among is None:
            return self._each.intervals_at(position), self._each.policy
        chosen, own = self._among.decode(np.arange(len(position)), position)
        interval = self._each.intervals_at(own[self._owner])[chosen]
        # With no task, the policies are all one.
        return interval, self._each.policy[np.where(interval == np.inf, run_starts(self._owner), chosen)]

    def ranges(self, interval: Floats, prices: Mapping[int, float]) -> tuple[Floats, Floats]:
        """Return the intervals between which each part stays near its planned value, limits priced in."""
        assert self._among is None
        weights = np.array([1.0, *(prices.get(each, 0.0) for each in self._limited)])
        position = interval.copy()
        items, ends = self._never
        position[items] = np.minimum(position[items], ends)
        low, high = near_ranges(self._menu, weights, position, NEAR)
        return self._each.intervals_at(low), self._each.intervals_at(high)


def margins(parts: Parts, interval: Floats) -> tuple[float, Floats | None]:
    """Return what a unit of the system's loss costs at a plan, and how much of it each part's loss makes."""
    if not parts.by_calendar:
        return 0.0, None
    figures = parts.price(interval)
    loss = parts.system.loss(figures.rate[DOWNTIME])
    stakes = parts.layout.stakes(loss) if parts.layout and parts.is_coupled else None
    charge = parts.problem.downtime_cost * math.exp(-parts.totals(figures)[DOWNTIME])
    return charge, stakes


def linearised(parts: Parts, interval: Floats) -> Formulation:
    """Return the options of each part under its own policy, with the rest of a plan held as it is."""
    held = replace(parts, chosen=parts.policy)
    return Formulation(held, objective_measure(parts.problem), capacities(parts), *margins(parts, interval))


def cheapen_idle_parts(parts: Parts, outcome: Outcome, settings: Settings) -> tuple[Parts, Floats]:
    """Return the plan, with the parts that cannot affect availability at their cheapest within the limits."""
    assert outcome.interval is not None and outcome.policy is not None
    planned = parts.under_policies(outcome.policy)
    interval = outcome.interval.copy()
    policy = outcome.policy.copy()
    if not (idle := idle_parts(parts)).any():
        return planned, interval
    figures = planned.price(interval)
    own, totals = planned.shares(figures)[:, idle].sum(axis=1), planned.totals(figures)
    left = {
        measure: max(room - totals[measure], 0.0) + own[measure]
        for measure, room in capacities(parts).items()
        if measure != DOWNTIME
    }
    quiet = replace(settings, clock=settings.clock.quiet())
    found = Formulation(replace(parts, rows=parts.rows[idle], layout=None), COST, left).solve(quiet)
    if found.interval is not None and found.policy is not None:
        interval[idle], policy[idle] = found.interval, found.policy
    return parts.under_policies(policy), interval
