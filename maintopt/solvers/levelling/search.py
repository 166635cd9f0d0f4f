"""Gives each job a period: within the capacities, in whole visits, with little movement, and level."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.solvers.backend import Backend
from maintopt.solvers.clock import Clock
from maintopt.solvers.levelling.bounds import Windows
from maintopt.solvers.levelling.form import Jobs, Measures
from maintopt.solvers.levelling.local_search import relieve
from maintopt.solvers.levelling.program import Assignment

# The most options that go to a MILP solver, and the seconds that it has for one objective.
_MOST_OPTIONS, _SOLVER_SECONDS = 4000, 4.0
# Splitting a visit counts as moving a job by so many periods.
_SPLIT = 30.0
# Jobs are not moved to bring a peak nearer to its bound than this.
_NEAR_ENOUGH = 0.0075


class Schedule(NamedTuple):
    """Each job's period, and whether no other is better by any measure.

    ``least_shortfall`` and ``least_peak`` hold for any periods; the second, which is by resource, for any
    that keep these visits whole.
    """

    periods: Indices
    proven: bool
    least_shortfall: float
    least_peak: Floats


@dataclass(frozen=True)
class Search:
    """The backend, the gap and the clock of one search."""

    backend: Backend
    gap: float
    clock: Clock

    def schedule(self, jobs: Jobs, levelled: Mask, start: Indices | None = None) -> Schedule:
        """Fit the jobs into the capacities. Then move whole visits to lower the ``levelled`` resources'
        peaks.
        """
        least = Windows.of(jobs).least_excess(jobs.capacity)
        chosen, bought = self._fit(jobs, least), jobs.overtime_cost < np.inf
        if start is not None and jobs.measures(given := jobs.options_at(start)).beats(jobs.measures(chosen)):
            chosen = given
        movement = float(np.minimum.reduceat(jobs.movement, jobs.starts[:-1]).sum()) if len(jobs) else 0.0
        bounds = Measures(
            least[~bought].sum(), float(least[bought] @ jobs.overtime_cost[bought]), 0, movement
        )
        chosen, bounds = self._fit_exactly(jobs, chosen, bounds)
        measures = jobs.measures(chosen)
        proven = all(
            value <= bound * (1 + self.gap) + 1e-5 for value, bound in zip(measures, bounds, strict=True)
        )
        visits, place, own = _whole_visits(jobs, chosen)
        windows = Windows.of(visits)
        levels = np.array([windows.least_level(resource) for resource in range(len(levelled))])
        if levelled.any() and not measures.shortfall and visits.movable.any():
            own, is_level = self._level(visits, own, np.where(levelled, levels, np.inf))
            proven &= is_level
        peaks = np.maximum(levels, visits.fixed_load.max(axis=1))
        return Schedule(visits.period[own][place], proven, bounds.shortfall, peaks)

    def _fit(self, jobs: Jobs, least: Floats) -> Indices:
        chosen = jobs.nearest()
        if not (jobs.excess(jobs.load(chosen)) > least + 1e-6).any():
            return chosen
        visits, place, own = _whole_visits(jobs, chosen)
        own = relieve(visits, own, Windows.of(visits).least_excess(jobs.capacity), self._share(0.3))
        chosen = jobs.options_at(visits.period[own][place])
        if len(visits) == len(jobs) or not (jobs.excess(jobs.load(chosen)) > least + 1e-6).any():
            return chosen
        leaves = (np.bincount(jobs.visit)[jobs.visit] > 1)[jobs.job] & (
            jobs.period != jobs.period[chosen][jobs.job]
        )
        return relieve(
            replace(jobs, movement=jobs.movement + _SPLIT * leaves), chosen, least, self._share(0.5)
        )

    def _fit_exactly(self, jobs: Jobs, chosen: Indices, bounds: Measures) -> tuple[Indices, Measures]:
        """Minimise each measure in turn that is above its bound.

        Return the assignment, and the new bounds.
        """
        if not (self._is_small(jobs) and bounds.beats(jobs.measures(chosen))):
            return chosen, bounds
        program, found = Assignment(jobs), list(bounds)
        for at, objective in enumerate([*program.excess(), program.splits(), program.movement()]):
            if jobs.measures(chosen)[at] > found[at] * (1 + self.gap) + 1e-5 and self.clock.remaining > 0:
                values, bound = program.minimise(objective, self.gap, self.backend, self._for_solver())
                if (other := _assignment(program, values)) is not None and jobs.measures(other).beats(
                    jobs.measures(chosen)
                ):
                    chosen = other
                found[at] = max(found[at], bound) if bound < np.inf else found[at]
            if jobs.measures(chosen).shortfall:
                break
            program.keep(objective, jobs.measures(chosen)[at])
        return chosen, Measures(*found)

    def _level(self, jobs: Jobs, chosen: Indices, least: Floats) -> tuple[Indices, bool]:
        """Lower the levels towards their bounds, with no more overtime.

        Return whether they are the lowest.
        """
        levelled, allowed = np.isfinite(least) & (least > 0), np.maximum(jobs.capacity, jobs.load(chosen))
        no_overtime = np.full(len(least), np.inf)

        def under(levels: Floats) -> Jobs:
            limit = np.maximum(np.where(levelled, levels, np.inf)[:, None], jobs.fixed_load)
            return replace(jobs, capacity=np.minimum(allowed, limit), overtime_cost=no_overtime)

        def distance(own: Indices) -> float:
            fits = not under(no_overtime).measures(own).shortfall
            return float((_levels(jobs, own)[levelled] / least[levelled] - 1).sum()) if fits else np.inf

        if distance(chosen) <= self.gap:
            return chosen, True
        near = 0.0 if self._is_small(jobs) else _NEAR_ENOUGH
        target, trial, best, slack = least * (1 + near), chosen, chosen, near * np.isinf(allowed).all(axis=1)
        for _ in range(5):
            trial = relieve(under(target), trial, np.where(levelled, least, 0.0) * slack, self._share(0.3))
            best = min(best, trial, key=distance)
            if ((reached := _levels(jobs, best)) <= target * (1 + _NEAR_ENOUGH)).all():
                break
            target = np.maximum(target, (target + reached) / 2)
        proven = distance(best) <= self.gap
        if self._is_small(jobs) and not proven:
            best, proven = self._level_exactly(under(_levels(jobs, best)), best, least, levelled)
        tight = under(_levels(jobs, best))
        best = relieve(tight, best, np.zeros(len(least)), self.clock)
        best, bounds = self._fit_exactly(tight, best, Measures(0, 0, 0, 0))
        return best, proven and jobs.movement[best].sum() <= bounds.movement * (1 + self.gap) + 1e-5

    def _level_exactly(
        self, jobs: Jobs, chosen: Indices, least: Floats, levelled: Mask
    ) -> tuple[Indices, bool]:
        """Minimise the sum of the levels, each as a share of its bound.

        The capacity holds the best so far.
        """
        program, reached = Assignment(jobs), _levels(jobs, chosen)
        levels = program.variables(len(least))
        program.limit_load(jobs.capacity)
        counted = levelled[:, None] & (jobs.fixed_load < reached[:, None])
        program.limit_load(np.where(counted, 0.0, np.inf), np.broadcast_to(levels[:, None], counted.shape))
        weights = 1 / least[levelled]
        values, bound = program.minimise(
            (levels[levelled], weights), self.gap, self.backend, self._for_solver()
        )
        if (other := _assignment(program, values)) is not None and not jobs.measures(other).shortfall:
            chosen = min(chosen, other, key=lambda own: float(_levels(jobs, own)[levelled] @ weights))
        return chosen, bool(
            _levels(jobs, chosen)[levelled] @ weights <= bound * (1 + self.gap) + 1e-7 < np.inf
        )

    def phases(
        self, jobs: Jobs, phase: Indices, item: Indices, barred: Mask
    ) -> tuple[Indices | None, Indices | None, float]:
        """Choose phases that are not ``barred`` too, for the least shortfall. Return them, the jobs' periods
        and a bound.
        """
        if not self._is_small(jobs, 10 * _MOST_OPTIONS):
            return None, None, 0.0
        program = Assignment(jobs, phase, item)
        program.keep((1 + np.arange(len(item)), barred.astype(float)), 0.0)
        values, bound = program.minimise(program.excess()[0], 0.01, self.backend, self._share(0.5, 20.0))
        bound = bound if np.isfinite(bound) else 0.0
        if values is None:
            return None, None, bound
        taken, periods = program.options_of(values), np.zeros(len(jobs), dtype=np.intp)
        periods[jobs.job[taken]] = jobs.period[taken]
        return program.phases_of(values), periods, bound

    def _is_small(self, jobs: Jobs, most: int = _MOST_OPTIONS) -> bool:
        return (
            self.backend.starts_solvers and self.clock.remaining > 0 and jobs.movable[jobs.job].sum() <= most
        )

    def _share(self, share: float, most: float = np.inf) -> Clock:
        return self.clock.within(min(max(share * self.clock.remaining, 0.1), most))

    def _for_solver(self) -> Clock:
        return self._share(0.4, _SOLVER_SECONDS)


def _whole_visits(jobs: Jobs, chosen: Indices) -> tuple[Jobs, Indices, Indices]:
    """Join the jobs that share a visit and a period.

    Return each job's place among those, and their options.
    """
    at = jobs.period[chosen]
    visits, place = jobs.joined(jobs.visit * jobs.periods + at)
    periods = np.zeros(len(visits), dtype=np.intp)
    periods[place] = at
    return replace(visits, visit=np.arange(len(visits))), place, visits.options_at(periods)


def _levels(jobs: Jobs, chosen: Indices) -> Floats:
    """Return each resource's highest load in the periods that hold any of its movable jobs."""
    load = jobs.load(chosen)
    return np.asarray(np.where(load > jobs.fixed_load * (1 + 1e-9) + 1e-9, load, 0.0).max(axis=1))


def _assignment(program: Assignment, values: Floats | None) -> Indices | None:
    """Return a solver's assignment, if it is one."""
    if values is None:
        return None
    jobs, chosen = program.jobs, program.options_of(values)
    return (
        chosen
        if np.array_equal(jobs.job[chosen], np.arange(len(jobs))) and jobs.keeps_links(chosen)
        else None
    )
