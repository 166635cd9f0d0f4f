"""Simple ways to put jobs on the units."""

import heapq
from collections import deque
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


def units_as_wished(turn: Floats, start: Floats, end: Floats, wish: Indices, units: int) -> Indices:
    """Return for each job in turn the unit that it wishes for, or else the free one that is wanted last.

    A job that finds none free gets ``units``, which is no unit's number.
    """
    unit, free_from = np.full(len(start), units), np.full(units, -np.inf)
    order = np.lexsort((wish < 0, turn))
    claims = [deque(start[order[wish[order] == each]]) for each in range(units)]
    wanted = np.array([each[0] if each else np.inf for each in claims])
    for job in order.tolist():
        if has_wish := 0 <= (own := wish[job]) < units:
            claims[own].popleft()
            wanted[own] = claims[own][0] if claims[own] else np.inf
        if (free := free_from <= start[job]).any():
            unit[job] = (
                own if has_wish and free[own] else np.where(free, wanted.clip(max=end[job]), -np.inf).argmax()
            )
            free_from[unit[job]] = end[job]
    return unit


def units_of(start: Floats, end: Floats, random: np.random.Generator) -> Indices:
    """Return any free unit for each job, with no more in all than ever overlap."""
    unit, count = np.zeros(len(start), dtype=np.intp), 0
    ranks = random.random(len(start)).tolist()
    busy: list[tuple[float, float, int]] = []
    free: list[tuple[float, int]] = []
    for job in np.argsort(start, kind="stable").tolist():
        while busy and busy[0][0] <= start[job]:
            heapq.heappush(free, heapq.heappop(busy)[1:])
        unit[job] = own = heapq.heappop(free)[1] if free else count
        count = max(count, own + 1)
        heapq.heappush(busy, (float(end[job]), ranks[job], own))
    return unit


def share_out(middle: Floats, work: Floats, units: int) -> Indices:
    """Return a unit for each job, in the order of their middles: the one that would be free first."""
    unit, ends = np.zeros(len(middle), dtype=np.intp), [(-np.inf, each) for each in range(units)]
    for job in np.argsort(middle - work / 2, kind="stable").tolist():
        end, unit[job] = ends[0]
        heapq.heapreplace(ends, (max(end, float(middle[job] - work[job] / 2)) + float(work[job]), ends[0][1]))
    return unit
