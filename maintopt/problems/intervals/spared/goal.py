"""What the stages of one search share: the limits, the exact figures of any plans, and the best so far."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices, chunks
from maintopt.problems.intervals.layout import Layout
from maintopt.problems.intervals.parts import COST, DOWNTIME
from maintopt.problems.intervals.spared.grid import Grid
from maintopt.solvers.clock import Clock
from maintopt.solvers.search import ROUNDING

_AT_ONCE = 1_000_000


@dataclass(eq=False)
class Goal:
    """A plan is an option for each part, and a position in that option's piece."""

    grid: Grid
    layout: Layout
    downtime_cost: float
    objective: int
    capacity: Floats
    clock: Clock
    options: Indices | None = None
    position: Floats = field(default_factory=lambda: np.empty(0))
    value: float = math.inf
    prices: Floats = field(default_factory=lambda: np.zeros(3))

    @cached_property
    def swings(self) -> tuple[Indices, Floats, Floats]:
        """The options of the hidden parts, how each one's loss moves, and the weight of each moment."""
        own = np.flatnonzero(np.isin(self.grid.part, self.layout.hidden))
        return own, *self.layout.swings(self.grid.part[own], self.grid.menu.position[own])

    @property
    def work(self) -> int:
        """How many values the exact figures of one plan take."""
        return (int(self.grid.part[-1]) + 1) * len(self.swings[2])

    def totals(self, plans: Indices) -> Floats:
        """Return the measures of some plans on the grid, by measure and plan."""
        found, (tested, swings, weights) = np.empty((3, len(plans))), self.swings
        for rows in chunks(len(plans), max(_AT_ONCE // self.work, 1)):
            value, own = self.grid.value[:, plans[rows].T], plans[rows].T[self.layout.hidden]
            found[:, rows] = value.sum(axis=1)
            found[DOWNTIME, rows] = self.layout.averaged(
                value[DOWNTIME], swings[np.searchsorted(tested, own)], weights
            )
        return self.charged(found)

    def charged(self, totals: Floats) -> Floats:
        """Add what the whole's downtime costs."""
        totals[COST] -= self.downtime_cost * np.expm1(-totals[DOWNTIME])
        return totals

    def excess(self, totals: Floats) -> Floats:
        """Return by what share some plans pass the limits."""
        room = self.capacity[:, None] * (1 + ROUNDING)
        return np.asarray(np.log1p(np.maximum(totals - room, 0.0) / np.maximum(room, 1e-200)).sum(axis=0))

    def ranked(self, totals: Floats) -> Indices:
        """Return plans from the best down. Among the equally available, the cheapest leads."""
        return np.lexsort((totals[COST], totals[self.objective], self.excess(totals)))

    def offer(self, options: Indices, position: Floats | None = None) -> bool:
        """Keep a plan if it keeps the limits and is the best so far."""
        menu = self.grid.menu
        position = menu.position[options] if position is None else position
        value = menu.curves.read(menu.knot_owner[options], position).value
        totals = value.sum(axis=1, keepdims=True)
        totals[DOWNTIME] = self.layout.loss(value[DOWNTIME], position)
        if self.excess(self.charged(totals))[0] or totals[self.objective, 0] >= self.value:
            return False
        self.options, self.position, self.value = options, position, float(totals[self.objective, 0])
        return True
