"""Finds the prices at which the items' own best options just keep the limits.

At any prices, the least weighted value less the worth of the limits is a bound (weak duality). The limits
are taken one inside another, each by a bracketed search: secant steps where use responds smoothly to the
price, and the meeting point of the two tangents of the dual function where it jumps.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats
from maintopt.solvers.menu import Menu, read_all
from maintopt.solvers.pricing import Plan
from maintopt.solvers.search import Search

_MOST_STEPS = 100
# Once the limits are worth this many objectives, rounding hides whatever a higher price could show.
_DEAREST = 1e12


class Mixture(NamedTuple):
    """Shares of plans that together keep the limits, with the prices and the bound that go with them."""

    shares: list[tuple[float, Plan]]
    prices: Floats
    bound: float

    @property
    def total(self) -> Floats:
        """The mixture's use of each measure."""
        total: Floats = np.sum([share * plan.total for share, plan in self.shares], axis=0)
        return total


@dataclass
class Dual:
    """What a search for prices found.

    ``bound`` holds for the menu that was searched; infinity proves that no plan on it is feasible.
    ``weights`` gave that bound. ``mixture`` is None where none was found.
    """

    bound: float
    weights: Floats
    mixture: Mixture | None = None


def find_prices(search: Search, menu: Menu, start: Floats | None = None, whole: bool = False) -> Dual:
    """Search for prices, offering every plan on the way. ``whole`` says that the menu has every option."""
    finder = _Finder(search, menu, start, whole)
    try:
        finder.dual.mixture = finder.settle(len(search.capacity))
    except _NoMixture:
        finder.dual.mixture = None
    return finder.dual


class _NoMixture(Exception):
    """No price makes the plans keep a limit."""


class _Attempt(NamedTuple):
    """One price of one limit: the use beyond it, and the cost with the outer limits still priced."""

    price: float
    excess: float
    cost: float
    mixture: Mixture


class _Finder:
    def __init__(self, search: Search, menu: Menu, start: Floats | None, whole: bool) -> None:
        self._search, self._pricer, self._whole = search, search.pricer(menu), whole
        self._weights = np.zeros(len(search.capacity) + 1) if start is None else start.copy()
        self._weights[0] = 1.0
        self.dual = Dual(-math.inf, self._weights.copy())

    @cached_property
    def _usual_objective(self) -> float:
        """A size for the objective, where the plans so far have next to none."""
        curves = self._pricer.menu.curves
        return float(read_all(curves, np.arange(len(curves.typical)), curves.typical).value[0].sum()) or 1.0

    def settle(self, limit: int) -> Mixture:
        """Find the prices of the limits up to this one, those of the later ones being held."""
        if limit == 0:
            return self._respond()
        attempts = [self._attempt(limit, float(self._weights[limit]))]
        while (price := self._widen(limit, attempts)) is not None:
            attempts.append(self._attempt(limit, price))
        mixture = self._narrow(limit, attempts, lambda price: self._attempt(limit, price))
        self._weights[: limit + 1] = mixture.prices[: limit + 1]
        return mixture

    def _respond(self) -> Mixture:
        weights = self._weights.copy()
        plan = self._pricer.best_plan(weights)
        bound = self._search.dual_value(weights, float(weights @ plan.total) * (1 - self._pricer.error))
        if self._whole and not weights[1:].any():
            self._search.unpriced = plan
        self._record(bound, weights)
        self._search.offer(plan, weights)
        return Mixture([(1.0, plan)], weights, bound)

    def _record(self, bound: float, weights: Floats) -> None:
        if bound > self.dual.bound:
            self.dual.bound, self.dual.weights = bound, weights
            if self._whole:
                self._search.root_prices = weights
                self._search.prove(bound)

    def _attempt(self, limit: int, price: float) -> _Attempt:
        self._weights[limit] = price
        mixture = self.settle(limit - 1)
        excess = mixture.total[1:] - self._search.capacity
        cost = mixture.total[0] + self._weights[limit + 1 :] @ excess[limit:]
        over = float(excess[limit - 1])
        return _Attempt(price, 0.0 if 0 < over <= self._rounding(limit) else over, float(cost), mixture)

    def _rounding(self, limit: int) -> float:
        return float(self._search.capacity[limit - 1]) * 1e-13

    def _allowance(self, limit: int, attempt: _Attempt) -> float:
        """Return the error in cost that is tolerated. Inner limits get less, being noise to the outer."""
        worth = attempt.mixture.prices[1:] @ self._search.capacity
        share = self._search.tolerance * 0.1 ** (len(self._search.capacity) - limit)
        return float(share * attempt.mixture.total[0] + 1e-12 * worth)

    def _is_enough(self, limit: int, attempt: _Attempt) -> bool:
        """Return whether the attempt keeps the limit, leaving too little of it unused to matter."""
        return attempt.excess <= 0 and -attempt.price * attempt.excess <= self._allowance(limit, attempt)

    def _secant(self, limit: int, first: _Attempt, second: _Attempt) -> float:
        """Return the price at which a line through two attempts leaves half the allowance unused."""
        if first.excess == second.excess:
            return math.nan
        capacity = float(self._search.capacity[limit - 1])
        aim = -self._allowance(limit, second) / (2 * second.price) if second.price else 0.0
        aim = max(aim, -capacity * 1e-6)
        share = (second.excess - aim) / (second.excess - first.excess)
        if not (first.price and second.price):
            return second.price + share * (first.price - second.price)
        return second.price * math.exp(min(max(share * math.log(first.price / second.price), -50), 50))

    def _widen(self, limit: int, attempts: list[_Attempt]) -> float | None:
        """Return the next price to try, or None once the attempts bracket the limit."""
        last, count = attempts[-1], len(attempts)
        if self._is_enough(limit, last) or (last.excess > 0) != (attempts[0].excess > 0):
            return None
        if last.price == 0:
            total = last.mixture.total
            return (float(total[0] + abs(last.cost)) or self._usual_objective) / float(total[limit])
        guess = self._secant(limit, attempts[-2], last) / last.price if count > 1 else math.nan
        reach = 1.05 if count == 1 else 8.0 ** min(2 ** max(count - 4, 0), 8)
        if last.excess <= 0:
            return 0.0 if count > 4 else last.price * (max(guess**1.2, 1 / reach) if guess < 1 else 1 / reach)
        if count > 3:
            self._test_feasibility(limit, last)
        if count > 6 and last.price * last.mixture.total[limit] > _DEAREST * max(
            last.mixture.total[0], self._usual_objective
        ):
            raise _NoMixture
        # Going a little past the secant's answer closes the bracket; use is usually convex in the price.
        growth = min(guess ** (1.2 * count / 2), reach) if guess > 1 and count < 8 else reach
        return last.price * growth

    def _test_feasibility(self, limit: int, attempt: _Attempt) -> None:
        """Stop if, with the objective left out, even the least use is worth more than the limits."""
        weights = attempt.mixture.prices.copy()
        weights[0] = weights[limit + 1 :] = 0.0
        weights /= weights[1:] @ np.maximum(self._search.capacity, attempt.mixture.total[1:])
        plan = self._pricer.best_plan(weights)
        if self._search.dual_value(weights, float(weights @ plan.total) * (1 - self._pricer.error)) > 0:
            self._record(math.inf, weights)
            raise _NoMixture

    def _narrow(self, limit: int, attempts: list[_Attempt], attempt: Callable[[float], _Attempt]) -> Mixture:
        smooth = True
        for _ in range(_MOST_STEPS):
            high = min((each for each in attempts if each.excess <= 0), key=lambda each: each.price)
            bound = max(each.mixture.bound for each in attempts)
            if self._is_enough(limit, high):
                return high.mixture._replace(bound=bound)
            low = max((each for each in attempts if each.excess > 0), key=lambda each: each.price)
            share = high.excess / (high.excess - low.excess)
            left = share * low.cost + (1 - share) * high.cost - bound
            if high.price - low.price <= 1e-14 * high.price or (
                not smooth and left <= self._allowance(limit, high)
            ):
                break
            price = self._secant(limit, *attempts[-2:]) if smooth else math.nan
            if not low.price < price < high.price:
                price = (high.cost - low.cost) / (low.excess - high.excess)
                if high.price > 30 * low.price > 0 or not low.price < price < high.price:
                    price = math.sqrt(low.price * high.price) or high.price / 8
            attempts.append(attempt(price))
            smooth = abs(attempts[-1].excess) < 0.5 * min(low.excess, -high.excess)
            smooth |= abs(attempts[-1].excess) < 0.1 * abs((low if attempts[-1].excess > 0 else high).excess)
        shares = [(share * part, plan) for part, plan in low.mixture.shares]
        shares += [((1 - share) * part, plan) for part, plan in high.mixture.shares]
        return Mixture(shares, max(attempts, key=lambda each: each.mixture.bound).mixture.prices, bound)
