"""Seeded draws of every system's first failure, and what they show of the queue."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, chunks
from maintopt.lifetimes.survivors import Survivors

LONGEST_CHAIN = 15
# The sizes of the clusters are only told apart in fleets that have few such combinations.
_MOST_SYSTEMS_BY_SIZES = 16
_BASE = 9


@dataclass
class Tally:
    """Counts over the runs.

    A pattern is its systems and the most that overlap; clusters go by their sizes.
    """

    runs: int
    # When the first conflict opens in each run that has one, in order.
    openings: Floats
    # By system: the runs in which it waits, and its time waiting.
    waits: Floats
    waiting: Floats
    # The sum of the squares of each run's total wait.
    waiting_squares: float = 0.0
    full_chains: int = 0
    # By length: the runs with a chain, the sum of its counts, and of their squares.
    chains: Floats = field(default_factory=lambda: np.zeros((3, LONGEST_CHAIN + 1)))
    pattern_runs: Counter[tuple[int, int]] = field(default_factory=Counter)
    pattern_counts: Counter[tuple[int, int]] = field(default_factory=Counter)
    clusters: Counter[tuple[int, tuple[int, ...]]] = field(default_factory=Counter)


def sample(fleet: Survivors, duration: Floats, runs: int, seed: int) -> Tally:
    """Play out so many runs of first failures, served in order."""
    count, random = len(fleet), np.random.default_rng(seed)
    tally, openings = Tally(runs, np.empty(0), np.zeros(count), np.zeros(count)), []
    for rows in chunks(runs, max(100_000 // count, 1)):
        times = fleet.time_at(random.standard_exponential((rows.stop - rows.start, count)))
        order = times.argsort(axis=1)
        times, service = np.take_along_axis(times, order, axis=1), duration[order]
        reach = _reach(times, times + service)
        linked = reach > np.arange(1, count + 1)
        openings.append(np.where(linked, times, np.inf).min(axis=1))
        tally.full_chains += int(linked[:, :-1].all(axis=1).sum())
        _count_waits(tally, times, service, order)
        _count_chains(tally, reach)
        _count_patterns(tally, reach, linked)
    opened = np.sort(np.concatenate(openings))
    tally.openings = opened[opened < np.inf]
    return tally


def _reach(times: Floats, ends: Floats) -> Indices:
    """Return how many failures of its run come before each service would end, its own among them."""
    count = times.shape[1]
    order = np.hstack([times, ends]).argsort(axis=1, kind="stable")
    before = np.empty(order.shape, dtype=np.intp)
    np.put_along_axis(before, order, np.cumsum(order < count, axis=1), axis=1)
    return before[:, count:]


def _count_waits(tally: Tally, times: Floats, service: Floats, order: Indices) -> None:
    slack = times - (np.cumsum(service, axis=1) - service)
    wait = np.maximum.accumulate(slack, axis=1) - slack
    tally.waits += np.bincount(order.ravel(), wait.ravel() > 0)
    tally.waiting += np.bincount(order.ravel(), wait.ravel())
    tally.waiting_squares += float((wait.sum(axis=1) ** 2).sum())


def _count_chains(tally: Tally, reach: Indices) -> None:
    """A chain that starts at a failure goes on with any chain that starts within its service time."""
    starting = np.ones(reach.shape)
    for length in range(2, min(reach.shape[1], LONGEST_CHAIN) + 1):
        so_far = np.cumsum(starting, axis=1)
        starting = np.take_along_axis(so_far, reach - 1, axis=1) - so_far
        total = starting.sum(axis=1)
        tally.chains[:, length] += np.count_nonzero(total), total.sum(), (total**2).sum()
        starting, reach = starting[total > 0], reach[total > 0]


def _count_patterns(tally: Tally, reach: Indices, linked: Mask) -> None:
    runs, count = reach.shape
    ends = np.flatnonzero(~linked) + 1
    sizes = np.diff(ends, prepend=0)
    leaves = np.minimum((reach + count * np.arange(runs)[:, None]).ravel(), np.repeat(ends, sizes))
    overlapping = np.cumsum(1 - np.bincount(leaves)[:-1])
    peaks = np.maximum.reduceat(overlapping, ends - sizes)
    run, peaks, sizes = ((ends - 1) // count)[sizes > 1], peaks[sizes > 1], sizes[sizes > 1]
    patterns = sizes * (count + 1) + peaks
    for counter, met in (
        (tally.pattern_counts, patterns),
        (tally.pattern_runs, np.unique(patterns * runs + run) // runs),
    ):
        counter.update({divmod(code, count + 1): times for code, times in _counted(met)})
    if count > _MOST_SYSTEMS_BY_SIZES:
        tally.clusters.update(
            {(many, ()): times for many, times in _counted(np.bincount(run, minlength=runs))}
        )
        return
    # Each run's sizes are the digits of one number.
    for code, times in _counted(np.bincount(run, float(_BASE) ** (sizes - 2), runs).astype(np.intp)):
        each = tuple(size for size in range(count, 1, -1) for _ in range(code // _BASE ** (size - 2) % _BASE))
        tally.clusters[len(each), each] += times


def _counted(codes: Indices) -> list[tuple[int, int]]:
    distinct, counts = np.unique(codes, return_counts=True)
    return list(zip(distinct.tolist(), counts.tolist(), strict=True))
