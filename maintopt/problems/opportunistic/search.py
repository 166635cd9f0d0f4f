"""The best common interval. The cost drops wherever that divides the horizon, and is smooth between."""

import heapq
import math
from dataclasses import dataclass, field

import numpy as np
from numpy.polynomial import chebyshev

from maintopt.evaluators.shared_stops import ACCURACY
from maintopt.problems.opportunistic.formulation import Parts
from maintopt.problems.opportunistic.long_run import LongRun
from maintopt.solvers.clock import Clock

_NODES, _FINE = chebyshev.chebpts2(7), np.linspace(-1, 1, 401)
_MOST_STRETCHES, _JUST_SHORT = 120, 1 - 1e-8


@dataclass(eq=False)
class Search:
    """``tried`` has the cost of each interval that was priced. Infinity is no stop on schedule."""

    parts: Parts
    gap: float
    clock: Clock
    tried: dict[float, float] = field(default_factory=dict)
    bound: float = 0.0

    @property
    def best(self) -> float:
        """The cheapest so far. Stops on schedule must gain more than the figures' own error."""
        return min(self.tried, key=lambda each: self.tried[each] * (1 + ACCURACY * (each < math.inf)))

    def cost(self, interval: float) -> float:
        """Price an interval."""
        interval = interval if interval < self.parts.problem.horizon else math.inf
        if interval not in self.tried:
            self.tried[interval] = self.parts.cost(self.parts.counts(interval))
        return self.tried[interval]

    def run(self) -> "Search":
        """Leave the best among those tried, and a bound."""
        parts, listed = self.parts, self.parts.problem.allowed_intervals
        for interval in filter(
            parts.allows, [math.inf, *(listed or ()), *(() if listed else filter(None, parts.bounds))]
        ):
            self.cost(interval)
        self.bound = min(math.inf if listed else self._between_jumps(), self.tried[self.best])
        return self

    def _between_jumps(self) -> float:
        """Take the stretches with the lowest floors first. Return the least that any of them can cost."""
        parts, long_run = self.parts, LongRun.of(self.parts)
        self._ages, self._floors = long_run.ages, long_run.floor(parts)
        low, high = max(parts.bounds[0], float(self._ages[0])), min(parts.bounds[1], float(self._ages[-1]))
        if low >= high:
            return math.inf
        self.cost(float(np.clip(long_run.best(parts.scheduled_cost), low, high)))
        waiting, settled, priced = [(0.0, low, high)], math.inf, 0
        while waiting and waiting[0][0] < self.tried[self.best] * (1 - self.gap / 2):
            if priced >= _MOST_STRETCHES or (priced and self.clock.remaining <= 0):
                break
            floor, low, high = heapq.heappop(waiting)
            if (cut := self._jump_within(low, high)) is None:
                least, error = self._resolve(low, high)
                priced += 1
                self.clock.report("Searching", 0.2 + 0.4 * priced / (priced + 10))
                wanted = self.tried[self.best]
                if error < self.gap * wanted / 4 or least - error > wanted or high < low * 1.0001:
                    settled = min(settled, max(least - error, floor))
                    continue
                cut = math.sqrt(low * high)
            for ends in ((low, cut), (cut, high)):
                heapq.heappush(waiting, (max(floor, self._floor(*ends)), ends[0], ends[1]))
        return min(settled, waiting[0][0] if waiting else math.inf)

    def _jump_within(self, low: float, high: float) -> float | None:
        horizon = self.parts.problem.horizon
        fewest = math.floor(horizon / high * (1 + 1e-12)) + 1
        most = math.ceil(horizon / low * (1 - 1e-12)) - 1
        return horizon / min(max(round(math.sqrt(fewest * most)), fewest), most) if fewest <= most else None

    def _floor(self, low: float, high: float) -> float:
        first, last = np.searchsorted(self._ages, [low, high])
        return float(self._floors[max(first - 1, 0) : last + 1].min())

    def _resolve(self, low: float, high: float) -> tuple[float, float]:
        """Return the least of a polynomial through a stretch's costs, and how far that may be off."""

        def at(place: float) -> float:
            return min(low * (high / low) ** ((place + 1) / 2), max(high * _JUST_SHORT, low))

        series = chebyshev.chebfit(_NODES, [self.cost(at(place)) for place in _NODES], len(_NODES) - 1)
        turns = chebyshev.chebroots(chebyshev.chebder(series)) if series[1:].any() else np.empty(0)
        places = np.append(_FINE, turns[np.isreal(turns)].real.clip(-1, 1))
        values = chebyshev.chebval(places, series)
        least = min(float(values.min()), self.cost(at(float(places[values.argmin()]))))
        return least, 2 * float(np.abs(series[-2:]).sum())
