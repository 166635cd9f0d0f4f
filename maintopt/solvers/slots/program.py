"""The time-indexed MILP: a binary for each job and start, and a row for each slot that can overfill."""

import math
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, run_starts, spans
from maintopt.solvers.clock import Clock
from maintopt.solvers.selection import Engine, Selection
from maintopt.solvers.slots.jobs import LEFT_OUT, Jobs, Placing, load_of
from maintopt.solvers.slots.prices import Prices

MOST_COLUMNS, MOST_ENTRIES = 60_000, 1_500_000
_SCALE = 1e4


class Columns(NamedTuple):
    """Starts, or ``LEFT_OUT``, in order of job. Every job has at least one."""

    job: Indices
    start: Indices


def select(
    jobs: Jobs, columns: Columns, cost: Floats, gap: float, engine: Engine, clock: Clock
) -> tuple[Indices | None, float]:
    """Return the best starts that the engine finds among some columns, and its bound."""
    from scipy import sparse

    placed = np.flatnonzero(columns.start != LEFT_OUT)
    start, length = columns.start[placed], jobs.length[columns.job[placed]]
    # The load only rises where a job starts, so no other slot needs a row.
    crowded = load_of(start, length, jobs.slots) > jobs.units
    slots = np.unique(start[crowded[start]])
    first = np.searchsorted(slots, start)
    counts = np.searchsorted(slots, start + length) - first
    entries = np.ones(counts.sum()), (spans(first, counts), np.repeat(placed, counts))
    rows = sparse.csr_array(entries, shape=(len(slots), len(cost)))
    room, soft = np.full(len(slots), float(jobs.units)), np.zeros(len(slots), dtype=bool)
    answer = engine.select(Selection(columns.job, cost, rows, room, soft, gap), clock)
    return None if answer.columns is None else columns.start[answer.columns], answer.bound


def prove(placing: Placing, prices: Prices, most: int, engine: Engine, whole: bool = False) -> bool:
    """Solve the MILP over the columns that the prices favour. Return whether more columns could help.

    A placing that uses any column costs at least the prices' bound plus that column's reduced cost. So the
    columns that are left out have a bound too, and one whose reduced cost passes the gap cannot matter.
    """
    jobs = placing.jobs
    limit = math.inf if whole else placing.value - prices.value
    columns, cut, more = _core(placing, prices, limit, most)
    cost = np.where(
        columns.start == LEFT_OUT, jobs.leaving[columns.job], jobs.cost[columns.job, columns.start]
    )
    least = np.minimum.reduceat(cost, run_starts(columns.job))
    floor = float(least.sum())
    span = max(placing.value - floor, placing.slack) if placing.start is not None else placing.size
    scaled = np.minimum((cost - least[columns.job]) * (_SCALE / span), 1e9)
    start, bound = select(jobs, columns, scaled, min(placing.slack / span / 2, 0.5), engine, placing.clock)
    if start is not None:
        placing.offer(start)
    proven = min(floor + bound * span / _SCALE, prices.value + cut)
    # The best so far is among the columns, so a bound well past it is the solver's error.
    if proven <= placing.value + 1e-6 * span:
        placing.bound = max(placing.bound, min(proven, placing.value))
    return more


def _core(placing: Placing, prices: Prices, limit: float, most: int) -> tuple[Columns, float, bool]:
    """Return the columns, a floor under the others' reduced costs, and whether that is under the limit."""
    jobs = placing.jobs
    most = max(min(most, int(MOST_ENTRIES / jobs.length.mean())), 1)
    job, start, reduced, cut = np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0), limit
    kept = np.empty(len(jobs), dtype=np.intp)
    for own, rows in prices.priced(prices.price):
        # The last column is free to stand for leaving the job out.
        rows[:, -1] = jobs.leaving[own]
        kept[own] = rows.argmin(axis=1)
        rows -= rows.min(axis=1, keepdims=True)
        near, at = np.nonzero((rows <= cut) & (rows < np.inf))
        job = np.append(job, own[near])
        start = np.append(start, at)
        reduced = np.append(reduced, rows[near, at])
        if len(job) > most:
            order = np.argpartition(reduced, most)
            cut, order = float(reduced[order[most]]), order[:most]
            job, start, reduced = job[order], start[order], reduced[order]
    width, each = jobs.slots + 1, np.arange(len(jobs))
    held = kept if placing.start is None else placing.start % width
    job, start = np.divmod(
        np.unique(np.concatenate([job * width + start, each * width + kept, each * width + held])), width
    )
    return Columns(job, np.where(start == jobs.slots, LEFT_OUT, start)), cut, cut < limit
