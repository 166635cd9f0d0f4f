"""Whether the compulsory jobs fit, and which of them clash if they do not."""

import contextlib
import math
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Indices
from maintopt.solvers.clock import Clock, OutOfTime
from maintopt.solvers.selection import Engine
from maintopt.solvers.slots.jobs import LEFT_OUT, Jobs
from maintopt.solvers.slots.program import MOST_COLUMNS, MOST_ENTRIES, Columns, select
from maintopt.solvers.slots.queues import queue

_ORDERS_TO_TRY = 8
_MOST_TO_THIN = 60


class Fit(NamedTuple):
    """Starts that fit, or jobs that are proven not to; neither where that stayed open."""

    start: Indices | None = None
    clash: Indices | None = None


def fit(jobs: Jobs, engine: Engine, clock: Clock) -> Fit:
    """Place the compulsory jobs alone, in runs whose windows have nothing in common."""
    first, last = jobs.window
    start, compulsory = np.full(len(jobs), LEFT_OUT), np.flatnonzero(jobs.compulsory)
    if len(homeless := compulsory[last[compulsory] < 0]):
        return Fit(clash=homeless)
    order = compulsory[np.argsort(first[compulsory], kind="stable")]
    breaks = np.flatnonzero(first[order[1:]] >= np.maximum.accumulate((last + jobs.length)[order])[:-1]) + 1
    undecided = False
    for own in np.split(order, breaks) if len(order) else ():
        found = _fit_together(jobs, own, engine, clock)
        if found.clash is not None:
            return Fit(
                clash=np.sort(_thinned(jobs, found.clash, engine, clock.within(min(clock.remaining, 10))))
            )
        undecided |= found.start is None
        start[own] = LEFT_OUT if found.start is None else found.start
    return Fit() if undecided else Fit(start)


def _fit_together(jobs: Jobs, own: Indices, engine: Engine, clock: Clock) -> Fit:
    first, last = (each[own] for each in jobs.window)
    end, random = last + jobs.length[own], np.random.default_rng(0)
    for attempt in range(_ORDERS_TO_TRY):
        due = np.where(first == last, -np.inf, end - bool(attempt) * random.random(len(own)) * (end - first))
        start = queue(jobs, own[np.argsort(due, kind="stable")], jobs.window[0])[own]
        if (start != LEFT_OUT).all():
            return Fit(start)
        if not attempt and (clash := _overloaded(jobs, own)) is not None:
            return Fit(clash=clash)
    if (last - first + 1).sum() > MOST_COLUMNS or (last - first + 1) @ jobs.length[own] > MOST_ENTRIES:
        return Fit()
    alone = jobs.take(own)
    columns = Columns(*np.nonzero(alone.cost < np.inf))
    with contextlib.suppress(OutOfTime):
        found, bound = select(alone, columns, np.zeros(len(columns.job)), 0.5, engine, clock)
        return Fit(found, own if bound == math.inf else None)
    return Fit()


def _overloaded(jobs: Jobs, own: Indices) -> Indices | None:
    """Return the fewest jobs that need more slots than the stretch that their windows span has."""
    first, end = jobs.window[0], jobs.window[1] + jobs.length
    by_end, fewest = own[np.argsort(end[own], kind="stable")], None
    for opening in np.unique(first[own]):
        inside = by_end[first[by_end] >= opening]
        over = np.flatnonzero(np.cumsum(jobs.length[inside]) > jobs.units * (end[inside] - opening))
        if len(over) and (fewest is None or over[0] + 1 < len(fewest)):
            fewest = inside[: over[0] + 1]
    return fewest


def _thinned(jobs: Jobs, clash: Indices, engine: Engine, clock: Clock) -> Indices:
    """Drop each job without which the others still clash."""
    for job in clash.tolist() if len(clash) <= _MOST_TO_THIN else ():
        if job in clash and len(clash) > 1 and clock.remaining > 0:
            smaller = _fit_together(jobs, clash[clash != job], engine, clock).clash
            clash = clash if smaller is None else smaller
    return clash
