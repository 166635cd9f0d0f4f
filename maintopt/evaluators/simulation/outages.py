"""When a system is down, from when its parts are."""

import numpy as np

from maintopt.arrays import Floats, Indices, chunks
from maintopt.evaluators.simulation.diagrams import lasts
from maintopt.evaluators.structures.blocks import Block

_AT_ONCE = 2_000_000


def outages(
    structure: "Block | None", count: int, lane: Indices, start: Floats, end: Floats
) -> tuple[Indices, Floats, Floats]:
    """Return the run, the start and the length of each spell down. With no structure, any part stops it."""
    real = np.flatnonzero(end > start)
    run, part = np.divmod(np.tile(lane[real], 2), count)
    time, step = np.append(start[real], end[real]), np.repeat([1, -1], len(real))
    order = np.lexsort((time, run))
    run, part, time, step = run[order], part[order], time[order], step[order]
    # Every stop ends within its run, so all parts are up again when the next run begins.
    down = np.cumsum(step) > 0
    if structure is not None:
        stopped, first = np.zeros((count, 1), dtype=np.int32), np.arange(count + 1)
        for rows in chunks(len(time), max(_AT_ONCE // count, 1)):
            steps = np.zeros((count, rows.stop - rows.start), dtype=np.int32)
            steps[part[rows], np.arange(steps.shape[1])] = step[rows]
            stopped = stopped[:, -1:] + np.cumsum(steps, axis=1, dtype=np.int32)
            own = np.flatnonzero(down[rows])
            down[rows.start + own] = lasts(structure, (stopped[:, own] == 0).astype(float), first) == 0
    spells = np.flatnonzero(down)
    return run[spells], time[spells], time[spells + 1] - time[spells]


def time_covered(run: Indices, start: Floats, end: Floats, runs: int, horizon: float) -> Floats:
    """Return how long any stop of each run lasts: their sum, less the time that counts more than once.

    That does not depend on which end is paired with which start, and sorting the two apart is far quicker
    than finding the order of either.
    """
    total, ends = np.bincount(run, end - start, runs), run * (2 * horizon)
    starts = start + ends
    ends += end
    starts.sort()
    ends.sort()
    # The shift costs digits, so it is only trusted with the overlaps.
    both = np.flatnonzero(ends[:-1] > starts[1:])
    own = (ends[both] / (2 * horizon) + 0.25).astype(np.intp)
    twice = np.bincount(own, ends[both] - starts[both + 1], runs)
    covered: Floats = np.clip(total - twice, 0.0, horizon)
    return covered
