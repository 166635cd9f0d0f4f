"""The jobs to place, and the best placing so far."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.solvers.clock import Clock
from maintopt.solvers.search import SMALLEST_GAP

LEFT_OUT = -1


@dataclass(frozen=True, eq=False)
class Jobs:
    """The cost of each job at each start, its length in slots, and the cost of leaving it out.

    What is forbidden costs infinity. The last column stands for the end of time, so it always does.
    """

    cost: Floats
    length: Indices
    leaving: Floats
    units: int

    def __len__(self) -> int:
        return len(self.length)

    @property
    def slots(self) -> int:
        """How many slots there are."""
        return int(self.cost.shape[1]) - 1

    @cached_property
    def window(self) -> tuple[Indices, Indices]:
        """Each job's first and last allowed start; the last is the lower where it has none."""
        first, last = np.full(len(self), self.slots), np.full(len(self), -1)
        for job, row in enumerate(self.cost):
            if len(allowed := np.flatnonzero(row < np.inf)):
                first[job], last[job] = allowed[0], allowed[-1]
        return first, last

    @property
    def compulsory(self) -> Mask:
        """Which jobs cannot be left out."""
        return np.isinf(self.leaving)

    def take(self, jobs: Indices) -> "Jobs":
        """Return some of the jobs."""
        return replace(self, cost=self.cost[jobs], length=self.length[jobs], leaving=self.leaving[jobs])

    def costs_at(self, start: Indices) -> Floats:
        """Return each job's cost."""
        return np.where(start == LEFT_OUT, self.leaving, self.cost[np.arange(len(self)), start])

    def load(self, start: Indices) -> Indices:
        """Return how many jobs hold each slot."""
        return load_of(start[start != LEFT_OUT], self.length[start != LEFT_OUT], self.slots)


def load_of(start: Indices, length: Indices, slots: int) -> Indices:
    """Return how many of some runs hold each slot."""
    ends = np.minimum(start + length, slots)
    steps = np.bincount(start, minlength=slots + 1) - np.bincount(ends, minlength=slots + 1)
    return np.cumsum(steps[:slots])


@dataclass
class Placing:
    """The best starts so far, and a bound.

    The gap is relative to the value, or to ``scale`` if that is more.
    """

    jobs: Jobs
    gap: float
    scale: float
    clock: Clock
    start: Indices | None = None
    value: float = math.inf
    bound: float = -math.inf
    random: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))

    @property
    def size(self) -> float:
        """What the gap is relative to."""
        return max(abs(self.value if self.start is not None else self.bound), self.scale)

    @property
    def slack(self) -> float:
        """The distance from the bound that is close enough."""
        return max(self.gap, SMALLEST_GAP) * self.size * (1 - 1e-3)

    @property
    def done(self) -> bool:
        """Whether the best is close enough to the bound."""
        return self.bound == math.inf or self.value - self.bound <= self.slack

    def offer(self, start: Indices) -> bool:
        """Keep starts that fit and are no dearer than the best. Return whether they are cheaper."""
        value = float(self.jobs.costs_at(start).sum())
        if not (value <= self.value and value < math.inf) or (self.jobs.load(start) > self.jobs.units).any():
            return False
        gain, self.start, self.value = self.value - value, start.copy(), value
        return gain > 1e-13 * self.size
