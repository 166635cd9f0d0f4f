"""Prices on the slots in place of their capacity, found by the volume algorithm (Barahona and Anbil, 2000).

Whatever the prices, the jobs' cheapest priced starts give a bound. A running mean of those starts tends to
the solution of the linear relaxation.
"""

from collections.abc import Iterator

import numpy as np

from maintopt.arrays import Floats, Indices, chunks, groups_of
from maintopt.solvers.slots.jobs import LEFT_OUT, Jobs

_CELLS_AT_ONCE = 40_000


class Prices:
    """The best prices so far, their value, and each job's mean start and mean share of being placed.

    With a ``stride`` above 1, so many slots share a price. That is quicker, but the value is then no bound.
    """

    def __init__(self, jobs: Jobs, stride: int) -> None:
        self.jobs = jobs
        self.price: Floats = np.zeros(jobs.slots)
        self._step, self._memory, self._failures = 0.1, 0.1, 0
        start = self.set_stride(stride)
        self.share: Floats = (start != LEFT_OUT).astype(float)
        self._start_sum = self.share * start
        self._excess = self._excess_of(start)

    def set_stride(self, stride: int) -> Indices:
        """Go on from the same prices at another stride, and return the jobs' choices there."""
        cost, self.stride = self.jobs.cost, stride
        self._cost = (
            cost if stride == 1 else np.minimum.reduceat(cost, np.arange(0, cost.shape[1], stride), 1)
        )
        rows = max(_CELLS_AT_ONCE // self._cost.shape[1], 1)
        self._blocks = [
            (length, own[each])
            for length, own in groups_of(self.jobs.length)
            for each in chunks(len(own), rows)
        ]
        self._step, self._memory = max(self._step, 0.01), 0.1
        self.value, start, self.nearest = self._respond(self.price)
        return start

    @property
    def middle(self) -> Floats:
        """The mean middle of each job; of one that is seldom placed, that of its cheapest start."""
        start = np.where(self.share > 0.02, self._start_sum / np.maximum(self.share, 0.02), self.nearest)
        return start + self.jobs.length / 2

    def improve(self, target: float) -> None:
        """Take one step towards a value that the bound cannot pass."""
        direction = np.where(self.price > 0, self._excess, np.maximum(self._excess, 0.0))
        stride = self._step * (target - self.value) / max(float(direction @ direction), 1e-12)
        price = np.maximum(self.price + stride * direction, 0.0)
        value, start, nearest = self._respond(price)
        excess = self._excess_of(start)
        change = np.where(price > 0, excess - self._excess, 0.0)
        ideal = -float(direction @ change) / max(float(change @ change), 1e-12)
        weight = min(max(ideal, self._memory / 10), self._memory)
        self._excess += weight * (excess - self._excess)
        self.share += weight * ((start != LEFT_OUT) - self.share)
        self._start_sum += weight * (np.maximum(start, 0) - self._start_sum)
        if value > self.value:
            self._step = min(self._step * (1.1 if excess @ direction >= 0 else 1.0), 2.0)
            self.price, self.value, self.nearest, self._failures = price, value, nearest, 0
        else:
            self._failures += 1
            self._step *= 0.66 if self._failures % 20 == 0 else 1.0

    def settle(self) -> None:
        """Let the means remember longer, which a bound that has stopped rising needs."""
        self._memory = max(self._memory / 2, 1e-4)

    def priced(self, price: Floats) -> Iterator[tuple[Indices, Floats]]:
        """Yield some jobs at a time, with the priced cost of each of their starts."""
        paid = np.concatenate([[0.0], np.cumsum(price)])
        known, charge = -1, paid
        for length, own in self._blocks:
            if length != known:
                known, charge = length, np.zeros(len(paid))
                charge[: max(len(paid) - length, 0)] = paid[length:] - paid[: max(len(paid) - length, 0)]
            rows = self._cost[own]
            rows += charge[:: self.stride]
            yield own, rows

    def _respond(self, price: Floats) -> tuple[float, Indices, Indices]:
        """Return the value at some prices, each job's choice, and its cheapest start."""
        nearest, least = np.empty(len(self.jobs), dtype=np.intp), np.empty(len(self.jobs))
        for own, rows in self.priced(price):
            nearest[own] = best = rows.argmin(axis=1)
            least[own] = rows[np.arange(len(own)), best]
        value = float(np.minimum(least, self.jobs.leaving).sum() - self.jobs.units * price.sum())
        nearest *= self.stride
        return value, np.where(least <= self.jobs.leaving, nearest, LEFT_OUT), nearest

    def _excess_of(self, start: Indices) -> Floats:
        excess = (self.jobs.load(start) - self.jobs.units).astype(float)
        if self.stride == 1:
            return excess
        block = np.arange(len(excess)) // self.stride
        return (np.bincount(block, excess) / np.bincount(block))[block]
