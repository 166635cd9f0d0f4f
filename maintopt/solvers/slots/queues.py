"""Simple ways to put jobs on the units."""

import heapq
from collections.abc import Iterable

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.solvers.slots.jobs import LEFT_OUT, Jobs


def queue(jobs: Jobs, order: Iterable[int], wanted: Indices) -> Indices:
    """Give each job in turn the first start, from the one that it wants, at which a unit is free."""
    start, free = np.full(len(jobs), LEFT_OUT), np.full(jobs.slots, jobs.units)
    for job in order:
        first, length = min(int(wanted[job]), jobs.slots), int(jobs.length[job])
        full = np.concatenate([[0], np.cumsum(free[first:] == 0)])
        clear = full[length:] == full[: max(len(full) - length, 0)]
        if len(fits := np.flatnonzero(clear & (jobs.cost[job, first : first + len(clear)] < np.inf))):
            start[job] = first + fits[0]
            free[start[job] : start[job] + length] -= 1
    return start


def units_of(start: Floats, end: Floats, random: np.random.Generator | None = None) -> Indices:
    """Return a unit for each job, from 0, with no more in all than ever overlap: the lowest free, or any."""
    unit, count = np.zeros(len(start), dtype=np.intp), 0
    ranks = random.random(len(start)).tolist() if random else None
    busy: list[tuple[float, float, int]] = []
    free: list[tuple[float, int]] = []
    for job in np.argsort(start, kind="stable").tolist():
        while busy and busy[0][0] <= start[job]:
            heapq.heappush(free, heapq.heappop(busy)[1:])
        unit[job] = own = heapq.heappop(free)[1] if free else count
        count = max(count, own + 1)
        heapq.heappush(busy, (float(end[job]), ranks[job] if ranks else own, own))
    return unit


def share_out(middle: Floats, work: Floats, units: int) -> Indices:
    """Return a unit for each job, in the order of their middles: the one that would be free first."""
    unit, ends = np.zeros(len(middle), dtype=np.intp), [(-np.inf, each) for each in range(units)]
    for job in np.argsort(middle - work / 2, kind="stable").tolist():
        end, unit[job] = ends[0]
        heapq.heapreplace(ends, (max(end, float(middle[job] - work[job] / 2)) + float(work[job]), ends[0][1]))
    return unit
