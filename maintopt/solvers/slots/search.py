"""Prices for a bound, sequences for a placing, and the MILP for what is left between them."""

import contextlib
import math

import numpy as np

from maintopt.arrays import Floats, Indices, groups_of
from maintopt.solvers.backend import Backend
from maintopt.solvers.clock import OutOfTime
from maintopt.solvers.slots.clashes import fit
from maintopt.solvers.slots.jobs import LEFT_OUT, Jobs, Placing
from maintopt.solvers.slots.prices import Prices
from maintopt.solvers.slots.program import MOST_COLUMNS, prove
from maintopt.solvers.slots.queues import queue, share_out, units_of
from maintopt.solvers.slots.sequence import best_sequence

_COARSE_CELLS = 1_500_000
_ROUND, _MOST_ROUNDS = 50, 80
_WHOLE_PROGRAM = 3000
_FEW_CELLS = 20_000
_REACH = 4


def place(placing: Placing, backend: Backend, before: Indices) -> Indices | None:
    """Improve a placing and its bound until they meet or the clock runs out. Return jobs that clash, if any.

    The starts from ``before`` are tried first, so that they stay if they are still good enough.
    """
    jobs, clock = placing.jobs, placing.clock
    found = fit(jobs, backend, clock.within(clock.remaining / 2).with_grace())
    if found.clash is not None:
        placing.bound = math.inf
        return found.clash
    if found.start is not None:
        placing.offer(found.start)
    placing.bound = float(np.minimum(jobs.cost.min(axis=1), jobs.leaving).sum())
    search = _Search(placing)
    with contextlib.suppress(OutOfTime):
        search.resume(before)
        # A small problem is worth its very best placing, as long as that takes no solver.
        asked, placing.gap = placing.gap, 0.0 if jobs.cost.size <= _FEW_CELLS else placing.gap
        try:
            search.price()
            search.shake()
        finally:
            placing.gap = asked
        search.prove(backend)
    return None


def quick_placing(jobs: Jobs, before: Indices) -> Indices:
    """Return good starts with no bound, from earlier ones. A compulsory job that cannot fit is left out."""
    middle = np.where(before == LEFT_OUT, jobs.cost.argmin(axis=1), before) + jobs.length / 2
    dearest = np.abs(jobs.cost).max(where=jobs.cost < np.inf, initial=1.0) + np.abs(jobs.leaving).max(
        where=~jobs.compulsory, initial=0
    )
    leaving = np.where(jobs.compulsory, 4 * len(jobs) * dearest, jobs.leaving)
    return _timed(
        jobs,
        middle,
        share_out(middle, jobs.length.astype(float), jobs.units),
        leaving,
        min(len(jobs), _REACH),
    )


def _timed(jobs: Jobs, middle: Floats, unit: Indices, leaving: Floats, reach: int) -> Indices:
    start = np.full(len(jobs), LEFT_OUT)
    for _, members in groups_of(unit):
        own = members[np.argsort(middle[members], kind="stable")]
        start[own] = best_sequence(jobs, own, middle[own], leaving, reach)
    return start


class _Search:
    def __init__(self, placing: Placing) -> None:
        self._placing, self._jobs, self._clock = placing, placing.jobs, placing.clock
        jobs = placing.jobs
        stride = min(jobs.cost.size // _COARSE_CELLS, jobs.slots // 200)
        self._prices = Prices(jobs, max(stride, 1))
        # A sequence that cannot hold a compulsory job still shows the way, so that only costs it very much.
        dearest = np.array([row.max(where=row < np.inf, initial=0.0) for row in jobs.cost])
        spread = np.abs(dearest).sum() + np.abs(jobs.leaving[~jobs.compulsory]).sum() + abs(placing.bound)
        self._dearest = 2 * float(spread) + placing.scale
        self._leaving = np.where(jobs.compulsory, self._dearest, jobs.leaving)

    def resume(self, before: Indices) -> None:
        """Offer earlier starts, as far as they still fit, with the other jobs queued around them."""
        jobs, had = self._jobs, before != LEFT_OUT
        if had.any():
            fixed, wanted = jobs.window[0] == jobs.window[1], np.where(had, before, self._prices.nearest)
            order = np.lexsort((wanted, ~had, ~fixed))
            start = queue(
                jobs, order[(had | jobs.compulsory)[order]], np.minimum(wanted, jobs.window[1].clip(min=0))
            )
            self._placing.offer(start)
            self._again(start, _REACH, 0.0)

    def price(self) -> None:
        """Raise the bound, and follow the prices with placings."""
        self._follow()
        while self._prices.stride > 1 and not self._placing.done:
            # Only the finest stride gives a bound, so it must have some of the time.
            self._ascend(self._clock.remaining / 3)
            self._prices.set_stride(max(self._prices.stride // 4, 1) if self._clock.remaining > 20 else 1)
        self._ascend(self._clock.remaining * 0.8)

    def _ascend(self, seconds: float) -> None:
        placing, prices, clock = self._placing, self._prices, self._clock.within(seconds)
        stalls, due = 0, 1.0
        for number in range(1, _MOST_ROUNDS + 1):
            before = prices.value
            for _ in range(_ROUND):
                if prices.stride == 1:
                    # A bound above the cost of any placing proves that there is none.
                    placing.bound = (
                        max(placing.bound, prices.value) if prices.value < self._dearest else math.inf
                    )
                elif prices.value > self._dearest:
                    return
                if placing.done or placing.value - prices.value < placing.slack or clock.remaining <= 0:
                    break
                prices.improve(
                    placing.value if placing.start is not None else prices.value + placing.size / 10
                )
            if placing.done:
                return
            self._clock.check()
            self._clock.report("Pricing the slots", 0.3 + 0.3 * number / _MOST_ROUNDS)
            left = min(placing.value - prices.value, placing.size)
            stalls = stalls + 1 if prices.value - before < 0.004 * max(left, placing.slack) else 0
            if stalls and stalls % 2 == 0:
                prices.settle()
            ended = stalls >= 6 or clock.remaining <= 0 or left < placing.slack
            if number >= due or ended:
                due = max(1.5 * due, number + 1)
                self._follow()
            if ended:
                return

    def _follow(self) -> None:
        """Time the jobs in the order of their mean starts, and go on while that gains."""
        jobs, middle = self._jobs, self._prices.middle
        start = self._sequences(
            middle, share_out(middle, jobs.length * self._prices.share, jobs.units), _REACH
        )
        for _ in range(3):
            if self._placing.done or self._clock.remaining <= 0:
                break
            before, start = start, self._again(start, _REACH, 0.0)
            if (start == before).all():
                break

    def shake(self) -> None:
        """Try other orders and units around the best placing, until that has stopped gaining."""
        placing, failures = self._placing, 0
        clock = self._clock.within(self._clock.remaining / 2)
        while failures < 12 and not placing.done and placing.start is not None and clock.remaining > 0:
            self._clock.report("Improving the order", 0.65)
            before = placing.value
            self._again(placing.start, _REACH + failures % 3, failures // 3 / 2)
            failures = 0 if before - placing.value > 0.01 * (before - placing.bound) else failures + 1

    def prove(self, backend: Backend) -> None:
        """Hand ever more columns to the MILP."""
        placing, most = self._placing, _WHOLE_PROGRAM + 2 * len(self._jobs)
        if (
            backend.picks_options
            and placing.bound < math.inf
            and np.count_nonzero(self._jobs.cost < np.inf) <= _WHOLE_PROGRAM
        ):
            self._prices.set_stride(1)
            prove(placing, self._prices, most, backend, whole=True)
        while not placing.done and most < 4 * MOST_COLUMNS:
            self._clock.report("Proving the plan", 0.75)
            if not prove(placing, self._prices, min(most, MOST_COLUMNS), backend):
                return
            most *= 4

    def _again(self, start: Indices, reach: int, noise: float) -> Indices:
        """Deal the jobs out afresh among the units that they fit, with those left out among them."""
        jobs, random, placed = self._jobs, self._placing.random, start != LEFT_OUT
        unit = random.integers(min(jobs.units, len(jobs)), size=len(jobs))
        unit[placed] = units_of(start[placed] * 1.0, (start + jobs.length)[placed] * 1.0, random)
        middle = np.where(placed, start + jobs.length / 2, self._prices.middle)
        return self._sequences(middle + noise * jobs.length * random.normal(size=len(jobs)), unit, reach)

    def _sequences(self, middle: Floats, unit: Indices, reach: int) -> Indices:
        self._placing.offer(start := _timed(self._jobs, middle, unit, self._leaving, reach))
        return start
