"""A line that pays for its downtime as a whole: a cost that is concave in the sum of the parts' losses.

Each tangent to that cost, and each chord, is a price on loss, and so gives a problem in which parts separate.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from maintopt.problems.intervals.formulation import Formulation, Outcome
from maintopt.problems.intervals.parts import COST, DOWNTIME, Parts
from maintopt.problems.settings import Settings
from maintopt.solvers.search import ROUNDING, SMALLEST_GAP

_MOST_SOLVES = 80


class Line:
    """Has the ``solve`` of a ``Formulation``."""

    def __init__(self, parts: Parts, objective: int, capacity: Mapping[int, float]) -> None:
        self._parts, self._objective, self._capacity = parts, objective, dict(capacity)
        self._rate = parts.problem.downtime_cost

    def solve(self, settings: Settings, changed: Mapping[int, float] | None = None) -> Outcome:
        """Search for the best intervals, with some capacities changed if given."""
        capacity = self._capacity | dict(changed or {})
        gap = max(settings.gap, SMALLEST_GAP)
        inner = replace(settings, gap=gap / 4, clock=settings.clock.quiet())
        found = (self._cheapest if self._objective == COST else self._within_budget)(capacity, inner, gap)
        if found.value > (ceiling := capacity.get(self._objective, math.inf) * (1 + ROUNDING)):
            return Outcome(None, math.inf if found.bound > ceiling else found.bound)
        return replace(found, done=found.bound >= found.value * (1 - gap))

    def _at(self, price: float, capacity: Mapping[int, float], settings: Settings) -> tuple[Outcome, float]:
        """Solve at a price on loss. Return the outcome with its true value, and its loss."""
        limits = {measure: room for measure, room in capacity.items() if measure != self._objective}
        found = Formulation(self._parts, self._objective, limits, price).solve(settings)
        if found.interval is None:
            return found, math.nan
        planned = replace(self._parts, chosen=found.policy)
        totals = planned.totals(planned.price(found.interval))
        return replace(found, value=float(totals[self._objective])), float(totals[DOWNTIME])

    def _intercept(self, price: float) -> float:
        """Return where the tangent of this slope meets a loss of 0."""
        return self._rate - price + (price * math.log(price / self._rate) if price > 0 else 0.0)

    def _cheapest(self, capacity: Mapping[int, float], settings: Settings, gap: float) -> Outcome:
        """The best is the least, over the tangents, of a separable optimum that is concave in the price."""
        best, loss = self._at(self._rate, capacity, settings)
        if best.interval is None:
            return best
        floors, wanted, bound = {0.0: 0.0, self._rate: best.bound}, self._rate * math.exp(-loss), 0.0
        for turn in range(_MOST_SOLVES):
            found, loss = self._at(wanted, capacity, settings)
            floors[wanted] = max(found.bound, 0.0)
            best = found if found.value < best.value else best
            bound, weakest = self._weakest(floors)
            # Follow the plan's own tangent for as long as that moves it.
            own = self._rate * math.exp(-loss)
            moves = found is best and turn < 12 and min(abs(own - each) for each in floors) > 1e-7 * own
            if (bound >= best.value * (1 - gap) and not moves) or settings.clock.remaining <= 0:
                break
            if (wanted := own if moves else weakest) in floors:
                break
        return replace(best, bound=bound)

    def _weakest(self, floors: Mapping[float, float]) -> tuple[float, float]:
        """Return the least that the chords between the floors allow, and the price at which they do."""
        prices = np.array(sorted(floors))
        values = np.array([floors[each] for each in prices])
        # The price of a line that is never up is too near 0 to divide by.
        with np.errstate(over="ignore"):
            slopes = (np.diff(values) / np.diff(prices)).clip(-50, 700)
        at = np.clip(self._rate * np.exp(-slopes), prices[:-1], prices[1:])
        along = (at - prices[:-1]) / np.diff(prices)
        least = values[:-1] + along * np.diff(values) + [self._intercept(each) for each in at]
        return float(least.min()), float(at[least.argmin()])

    def _within_budget(self, capacity: Mapping[int, float], settings: Settings, gap: float) -> Outcome:
        """A tangent overstates the cost, so its plans keep the budget. A chord understates it: a bound."""
        best, bound, low, high = Outcome(None, 0.0), 0.0, 0.0, capacity.get(DOWNTIME, math.inf)
        for _ in range(_MOST_SOLVES // 4):
            spent = [-self._rate * math.expm1(-each) for each in (low, high)]
            price = (spent[1] - spent[0]) / (high - low) if high > low else self._rate * math.exp(-low)
            room = {**capacity, COST: capacity[COST] - spent[0] + price * low}
            relaxed, loss = (
                self._at(price, room, settings) if room[COST] > 0 else (Outcome(None, math.inf), 0.0)
            )
            before, bound = (bound, best.value), max(bound, min(relaxed.bound, best.value))
            if relaxed.interval is None:
                break
            price = self._rate * math.exp(-loss)
            room[COST] = capacity[COST] - self._intercept(price)
            if room[COST] > 0 and (found := self._at(price, room, settings)[0]).value < best.value:
                best = found
            if self._objective == DOWNTIME:
                low, high = bound, min(high, best.value)
            if (
                bound >= best.value * (1 - gap)
                or before == (bound, best.value)
                or settings.clock.remaining <= 0
            ):
                break
        return replace(best, bound=bound)
