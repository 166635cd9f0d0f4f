"""Finds the prices of many limits at once, by cutting planes (Kelley 1960; Dantzig and Wolfe 1960).

The best mixture of the plans met so far gives the next prices. That linear program has a row for each limit,
and gains one column at a time: a pivot or two here take far less time than a call to a solver.
"""

import math

import numpy as np

from maintopt.arrays import Floats
from maintopt.solvers.menu import Menu
from maintopt.solvers.prices import Dual, Mixture
from maintopt.solvers.pricing import Plan
from maintopt.solvers.search import Search

_STEPS_PER_LIMIT = 300
_DEAREST = 1e15


def cut_planes(search: Search, menu: Menu) -> Dual:
    """Search for prices over a whole menu, offering every plan on the way. Capacities must be above 0."""
    pricer, capacity = search.pricer(menu), search.capacity
    dual = Dual(-math.inf, np.eye(len(capacity) + 1)[0])

    def respond(weights: Floats) -> Plan:
        plan = pricer.best_plan(weights)
        bound = search.dual_value(weights, float(weights @ plan.total) * (1 - pricer.error))
        # With the objective left out, any excess proves that no plan keeps the limits.
        bound = bound if weights[0] else math.inf if bound > 0 else -math.inf
        if bound > dual.bound:
            dual.bound, dual.weights, search.root_prices = bound, weights, weights
            search.prove(bound)
        search.offer(plan, weights)
        return plan

    search.unpriced = respond(dual.weights)
    leanest = respond(np.append(0.0, 1 / capacity))
    master = _Master(search.unpriced, capacity, max(leanest.total[0], search.unpriced.total[0]) or 1.0)
    master.add(leanest)
    for step in range(_STEPS_PER_LIMIT * len(capacity)):
        if dual.bound == math.inf:
            return dual
        if (
            master.value - dual.bound
            > max(min(10 * search.gap**2, 1e-3), search.tolerance, 1e-9) * master.value
        ):
            # Prices halfway back to the best so far swing less (Wentges 1997).
            master.add(respond(master.prices if step % 3 == 2 else (master.prices + dual.weights) / 2))
        elif master.overdrawn and master.ceiling < _DEAREST:
            master.add(respond(np.append(0.0, master.prices[1:])), dearer=30.0)
        else:
            break
    if dual.bound < math.inf:
        dual.mixture = Mixture(master.shares, dual.weights, dual.bound)
    return dual


class _Master:
    """The columns are each limit's slack, then its overdraft at the ``ceiling`` price, then the plans."""

    def __init__(self, first: Plan, capacity: Floats, unit: float) -> None:
        limits = len(capacity)
        self._scale, self._plans, self.ceiling = np.append(unit, capacity), list[Plan](), 10.0
        self._columns = np.hstack([np.eye(limits + 1, limits), -np.eye(limits + 1, limits)])
        self._costs = np.repeat([0.0, self.ceiling], limits)
        self._basis = np.append(np.arange(limits) + limits * (first.total[1:] > capacity), 2 * limits)
        self.add(first)

    def add(self, plan: Plan, dearer: float = 1.0) -> None:
        """Add a plan, perhaps raise the ceiling, and pivot to the best mixture."""
        limits, total = len(self._scale) - 1, plan.total / self._scale
        self._plans.append(plan)
        self.ceiling *= dearer
        self._columns = np.column_stack([self._columns, np.append(total[1:], 1.0)])
        self._costs = np.append(self._costs, total[0])
        self._costs[limits : 2 * limits] = self.ceiling
        for _ in range(20 * limits):
            inverse = np.linalg.pinv(self._columns[:, self._basis], rcond=0)
            self._levels, duals = inverse.sum(axis=1).clip(min=0), self._costs[self._basis] @ inverse
            self._settled = self._basis.copy()
            gains = (duals @ self._columns - self._costs) / (np.abs(duals) @ np.abs(self._columns) + 1e-300)
            gains[self._basis] = 0.0
            way = inverse @ self._columns[:, (entering := int(gains.argmax()))]
            if gains[entering] <= 1e-13 or not len(rows := np.flatnonzero(way > 1e-11 * np.abs(way).max())):
                break
            self._basis[rows[(self._levels[rows] / way[rows]).argmin()]] = entering
        self.value = float(self._costs[self._settled] @ self._levels * self._scale[0])
        self.prices: Floats = np.append(1.0, (-duals[:-1]).clip(min=0)) * self._scale[0] / self._scale

    @property
    def overdrawn(self) -> bool:
        """Whether the mixture passes a limit."""
        return bool((self._levels[self._settled // (len(self._scale) - 1) == 1] > 1e-13).any())

    @property
    def shares(self) -> list[tuple[float, Plan]]:
        """The plans of the mixture."""
        places = self._settled - 2 * (len(self._scale) - 1)
        return [
            (float(share), self._plans[at])
            for share, at in zip(self._levels, places, strict=True)
            if at >= 0 < share
        ]
