"""What the stages of one search share: the limits, the tolerance, the clock and the best plan so far."""

import math
from dataclasses import dataclass, field

import numpy as np

from maintopt.arrays import Floats
from maintopt.solvers.clock import Clock
from maintopt.solvers.menu import Menu
from maintopt.solvers.pricing import Plan, Pricer

# Sums of floats, and limits that were themselves computed, are only this exact.
ROUNDING = 1e-13
# The tolerances of the roots and of the MILP solvers do not support a claim to less.
SMALLEST_GAP = 1e-9
# No plan passes a limit by more than this share of it.
LIMIT_TOLERANCE = 1e-9
# A limit near 1 is only known to half a step between floats.
HALF_STEP = 6e-17
_LARGE_FLEET = 5000


@dataclass
class Search:
    """The state of one search.

    ``capacity`` holds the limit on each measure after the objective. ``prices`` are the weights, objective
    first, at which the best plan was found, and ``root_prices`` those that gave the first bound. ``bound``
    holds for the whole problem; infinity proves that no plan is feasible. ``unpriced`` has each item
    at its own best, whatever the limits.
    """

    capacity: Floats
    gap: float
    clock: Clock
    best: Plan | None = None
    prices: Floats = field(default_factory=lambda: np.ones(1))
    root_prices: Floats = field(default_factory=lambda: np.ones(1))
    bound: float = 0.0
    unpriced: Plan | None = None
    by_planes: bool = False

    @property
    def objective(self) -> float:
        """The best plan's value, or infinity."""
        return math.inf if self.best is None else float(self.best.total[0])

    @property
    def tolerance(self) -> float:
        """The relative accuracy to seek prices to. They converge fast, so it is well inside the gap."""
        return min(max(self.gap * 1e-3, 1e-11), 1e-7)

    @property
    def done(self) -> bool:
        """Whether the gap is closed, or the problem proven infeasible."""
        return self.bound == math.inf or self.closes(self.bound)

    def closes(self, bound: float) -> bool:
        """Return whether plans that are no better than this bound can be ignored."""
        return self.best is not None and self.objective - bound <= self.gap * self.objective

    def fits(self, total: Floats) -> bool:
        """Return whether a plan with these totals keeps every limit."""
        return bool((total[1:] <= self.capacity * (1 + ROUNDING)).all())

    def offer(self, plan: Plan, prices: Floats) -> None:
        """Keep a plan if it is feasible and the best so far."""
        if plan.total[0] < self.objective and self.fits(plan.total):
            self.best, self.prices = plan, prices.copy()
            self.report()

    def prove(self, bound: float) -> None:
        """Keep a bound if it is the best so far."""
        self.bound = max(self.bound, bound)
        self.report()

    def dual_value(self, weights: Floats, least: float) -> float:
        """Return the bound that a least weighted value gives, less what rounding could have added."""
        charged = float(weights[1:] @ self.capacity)
        return least * (1 - ROUNDING) - charged * (1 + ROUNDING)

    def pricer(self, menu: Menu) -> Pricer:
        """Return a pricer whose least values are right to well within the tolerance.

        A value's error is the square of its root's, so a large fleet saves a pass with coarser roots.
        """
        is_large = len(menu.item_pieces) > _LARGE_FLEET
        return Pricer(menu, self.clock, self.tolerance**0.5 / 100 if is_large else self.tolerance / 10)

    def report(self) -> None:
        """Report progress, as the share of the gap's digits that have been gained."""
        if self.clock.progress and 0 < self.objective < math.inf:
            gap = max(1 - self.bound / self.objective, 1e-12)
            done = min(math.log(gap) / math.log(min(max(self.gap, 1e-12), 0.5)), 1.0)
            self.clock.report(f"Searching, within {gap:.2%} of the best", 0.2 + 0.6 * done)
