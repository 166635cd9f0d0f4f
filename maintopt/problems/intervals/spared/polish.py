"""Slides a plan's intervals off the grid, along the structure's gradient, by the method of multipliers."""

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.problems.intervals.parts import COST, DOWNTIME
from maintopt.problems.intervals.spared.goal import Goal

# The limits are aimed at from this far inside, since they are only ever approached.
_MARGIN, _ROUNDS = 2e-8, 14


def polish(goal: Goal, options: Indices) -> None:
    """Offer the best plan near one, with each part held to the piece that it is in."""
    from scipy.optimize import minimize

    slope = _Slope(goal, options)
    if not len(slope.free):
        return
    limited = np.flatnonzero(goal.capacity < np.inf)
    aim = np.log(np.maximum(goal.capacity[limited], 1e-300)) - _MARGIN
    prices, stiffness, at = np.zeros(len(limited)), 30.0, np.zeros(len(slope.free))

    def merit(point: Floats) -> tuple[float, Floats]:
        logs, gradients = slope.at(point)
        pull = np.maximum(prices + stiffness * (logs[limited] - aim), 0.0)
        fine = float((pull**2 - prices**2).sum()) / (2 * stiffness)
        return logs[goal.objective] + fine, gradients[goal.objective] + pull @ gradients[limited]

    before, settings = np.inf, {"ftol": 1e-15, "gtol": 1e-9, "maxiter": 150}
    for _ in range(_ROUNDS):
        at = minimize(merit, at, jac=True, method="L-BFGS-B", bounds=slope.bounds, options=settings).x  # type: ignore[call-overload]
        logs = slope.at(at)[0]
        over = np.maximum(logs[limited] - aim, -prices / stiffness)
        prices = prices + stiffness * over
        if goal.offer(options, slope.position(at)):
            goal.prices = np.zeros(3)
            goal.prices[limited] = prices * np.exp(logs[goal.objective] - logs[limited])
        if (error := np.abs(over).max(initial=0.0)) < _MARGIN / 2 or goal.clock.remaining <= 0:
            return
        stiffness, before = stiffness * (10 if error > before / 10 else 1), error


class _Slope:
    """The logarithms of the measures, in steps that are scaled so that each part bends them about equally."""

    def __init__(self, goal: Goal, options: Indices) -> None:
        menu, self._goal = goal.grid.menu, goal
        piece = menu.knot_piece[options]
        low, high = menu.position[menu.first[piece]], menu.position[menu.first[piece + 1] - 1]
        self.free = np.flatnonzero(low < high)
        self._items = menu.knot_owner[options]
        self._start = menu.position[options]
        value = goal.grid.value[:, options]
        value[DOWNTIME] *= goal.layout.stakes(value[DOWNTIME])
        shares = (value / np.maximum(value.sum(axis=1, keepdims=True), 1e-300)).mean(axis=0)
        self._step = 1 / np.sqrt(np.maximum(shares[self.free], 1e-3 / len(options)))
        self._ends = low[self.free], high[self.free]
        self.bounds = (np.log(np.array(self._ends) / self._start[self.free]) / self._step).T
        self._swings, self._weights = goal.layout.swings(goal.layout.hidden, self._start[goal.layout.hidden])

    def position(self, point: Floats) -> Floats:
        position = self._start.copy()
        position[self.free] = np.clip(position[self.free] * np.exp(point * self._step), *self._ends)
        return position

    def at(self, point: Floats) -> tuple[Floats, Floats]:
        goal = self._goal
        value, rise, fall = goal.grid.menu.curves.read(self._items, self.position(point))
        totals, gradients = value.sum(axis=1), (rise - fall)[:, self.free] * self._step
        totals[DOWNTIME], stakes = self._whole(value[DOWNTIME])
        gradients[DOWNTIME] *= stakes
        gradients[COST] += goal.downtime_cost * np.exp(-totals[DOWNTIME]) * gradients[DOWNTIME]
        totals = np.maximum(goal.charged(totals), 1e-300)
        return np.log(totals), gradients / totals[:, None]

    def _whole(self, losses: Floats) -> tuple[float, Floats]:
        layout = self._goal.layout
        if layout.phases is None:
            return float(layout.diagram.loss(losses[:, None])[0]), layout.stakes(losses)[self.free]
        # The whole's availability is linear in each part's, so one more case for each gives the derivative.
        cases = np.repeat(losses[:, None], len(self.free) + 1, axis=1)
        cases[self.free, np.arange(len(self.free))] += np.log(2)
        whole = layout.averaged(cases, self._swings[:, None], self._weights)
        return float(whole[-1]), -2 * np.expm1(whole[-1] - whole[:-1])
