"""The levelling problem as a MILP, with one objective after another. It is for small problems."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, spans
from maintopt.solvers.backend import Backend
from maintopt.solvers.clock import Clock
from maintopt.solvers.levelling.form import Jobs
from maintopt.solvers.program import Program, Solution


@dataclass(eq=False)
class Assignment:
    """A binary variable for each option, and further variables and rows as the objectives need them.

    Where the jobs are those of several phases, ``phase`` gives each job's (-1 for a job that is always
    done), and ``item`` the item of each phase. One phase of each item is done.
    """

    jobs: Jobs
    phase: Indices | None = None
    item: Indices = field(default_factory=lambda: np.zeros(0, dtype=np.intp))

    def __post_init__(self) -> None:
        jobs = self.jobs
        self._entries: list[tuple[Any, Any, Any]] = []
        self._room: list[Floats] = []
        self._exact: list[Mask] = []
        # The first variable is always 1, and the next are the phases. A job with one option needs no other.
        done, free = (
            1 + (np.full(len(jobs), -1) if self.phase is None else self.phase),
            jobs.movable[jobs.job],
        )
        self._column = np.where(free, len(self.item) + np.cumsum(free), done[jobs.job])
        self._binaries = self._size = 1 + len(self.item) + int(free.sum())
        owner = np.append(0, self.item + 1)
        self._add(np.ones(owner.max() + 1), (owner, np.arange(len(owner)), 1.0), exact=True)
        row, own = np.cumsum(jobs.movable) - 1, np.flatnonzero(jobs.movable)
        taken = row[jobs.job[free]], self._column[free], 1.0
        self._add(np.zeros(len(own)), taken, (row[own], done[own], -1.0), exact=True)
        first, second, most = jobs.links
        # Both jobs of a link belong to one phase, so both are done or neither is.
        gap = np.arange(len(most)), done[first], -most
        self._add(np.zeros(len(most)), self._periods(second, 1), self._periods(first, -1), gap)

    def limit_load(self, limit: Floats, slack: Indices | None = None) -> None:
        """Keep the load within a limit by resource and period, but for the variables in ``slack``."""
        jobs, finite = self.jobs, np.isfinite(limit)
        row = np.cumsum(finite).reshape(limit.shape) - 1
        option, resource = np.nonzero((jobs.hours > 0)[jobs.job] & finite.T[jobs.period])
        load = (
            row[resource, jobs.period[option]],
            self._column[option],
            jobs.hours[jobs.job[option], resource],
        )
        beyond = [] if slack is None else [(row[finite], slack[finite], -1.0)]
        self._add((limit - jobs.other_load)[finite], load, *beyond)

    def excess(self) -> tuple[tuple[Indices, Floats], tuple[Indices, Floats]]:
        """Return the shortfall and the cost of overtime, each as its variables and their costs."""
        jobs = self.jobs
        slack = self.variables(jobs.capacity.size).reshape(jobs.capacity.shape)
        self.limit_load(jobs.capacity, slack)
        bought = jobs.overtime_cost < np.inf
        short, rates = slack[~bought].ravel(), np.repeat(jobs.overtime_cost[bought], jobs.periods)
        return (short, np.ones(len(short))), (slack[bought].ravel(), rates)

    def splits(self) -> tuple[Indices, Floats]:
        """Likewise the periods in which the visits have any job, less one for each visit."""
        jobs = self.jobs
        shared = np.bincount(jobs.visit)[jobs.visit] > 1
        options = np.flatnonzero(shared[jobs.job])
        keys = jobs.visit[jobs.job[options]] * jobs.periods + jobs.period[options]
        keys, call = np.unique(keys, return_inverse=True)
        calls, rows = self.variables(len(keys)), np.arange(len(options))
        self._add(np.zeros(len(rows)), (rows, self._column[options], 1.0), (rows, calls[call], -1.0))
        return np.append(calls, 0), np.append(np.ones(len(calls)), -len(np.unique(jobs.visit[shared])))

    def movement(self) -> tuple[Indices, Floats]:
        """Likewise how far the jobs are moved."""
        return self._column, self.jobs.movement

    def variables(self, count: int) -> Indices:
        """Add so many variables that are not binary."""
        self._size += count
        return np.arange(self._size - count, self._size)

    def keep(self, objective: tuple[Indices, Floats], value: float) -> None:
        """Let no later objective make this one worse than a value."""
        self._add(np.array([value * (1 + 1e-7) + 1e-7]), (0, *objective))

    def minimise(
        self, objective: tuple[Indices, Floats], gap: float, backend: Backend, clock: Clock
    ) -> Solution:
        """Return the solver's best values and its bound."""
        from scipy import sparse

        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        room, cost = np.concatenate(self._room), np.bincount(*objective, self._size).astype(float)
        matrix = sparse.csr_array((values, (rows, columns)), shape=(len(room), self._size))
        binary = np.arange(self._size) < self._binaries
        return backend.solve(Program(cost, binary, matrix, room, np.concatenate(self._exact), gap), clock)

    def options_of(self, values: Floats) -> Indices:
        """Return the option that some values give each job that is done."""
        return np.flatnonzero(values[self._column] > 0.5)

    def phases_of(self, values: Floats) -> Indices:
        """Likewise the phases that are done."""
        return np.flatnonzero(values[1 : 1 + len(self.item)] > 0.5)

    def _periods(self, own: Indices, sign: int) -> tuple[Indices, Indices, Indices]:
        counts = np.diff(self.jobs.starts)[own]
        options = spans(self.jobs.starts[own], counts)
        return np.repeat(np.arange(len(own)), counts), self._column[options], sign * self.jobs.period[options]

    def _add(self, room: Floats, *entries: tuple[Any, Any, Any], exact: bool = False) -> None:
        above = sum(map(len, self._room))
        for rows, columns, values in (np.broadcast_arrays(*each) for each in entries):
            self._entries.append((rows + above, columns, values.astype(float)))
        self._room.append(room)
        self._exact.append(np.full(len(room), exact))
