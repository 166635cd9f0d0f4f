"""The best timing of the jobs on one unit, over every order in which none moves more than a few places.

The states are those of Balas and Simonetti (2001): which of the next few jobs have gone ahead of their turn.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from maintopt.arrays import Floats, Indices, run_starts
from maintopt.solvers.slots.jobs import LEFT_OUT, Jobs

_MOST_VALUES = 20_000_000


class _Moves(NamedTuple):
    """In order of the state that each leads to: the state before, and which nearby job it places."""

    before: Indices
    offset: Indices
    into: list[slice]
    # The moves into each state, as rows of equal length in which some repeat.
    rows: Indices


@cache
def _moves(reach: int) -> _Moves:
    found = []
    for state in range(1 << (reach - 1)):
        for place in (place for place in range(reach) if not state << 1 >> place & 1):
            placed = state << 1 | 1 << place
            while placed & 1:
                placed >>= 1
            found.append((placed >> 1, state, place - state.bit_count() + reach - 1))
    after, before, offset = np.array(sorted(found)).T
    starts = run_starts(after)
    ends = np.append(starts[1:], len(after))
    rows = np.minimum(starts + np.arange((ends - starts).max())[:, None], ends - 1)
    return _Moves(before, offset, list(map(slice, starts, ends)), rows)


def best_sequence(jobs: Jobs, own: Indices, middle: Floats, leaving: Floats, reach: int) -> Indices:
    """Return starts for some jobs, given in the order of their middles. Each stays near its middle."""
    longest = int(jobs.length[own].max())
    width = min(jobs.slots + 1, 64 + 2 * longest + 6 * int(np.median(jobs.length[own])))
    while reach > 1 and (len(own) + 64) * width << (reach - 1) > _MOST_VALUES:
        reach -= 1
    stages = _Stages(jobs, own, leaving, _moves(reach), reach, width)
    low = np.clip(middle.astype(np.intp) - width // 2, 0, jobs.slots + 1 - width).tolist()
    # By stage, state and time: the least cost with the unit free by then.
    least = np.full((len(own) + 1, 1 << (reach - 1), width), np.inf)
    least[0, 0], low = 0.0, [0, *low]
    for stage in range(len(own)):
        booked, left_out = stages.options(stage, least[stage], low[stage], low[stage + 1], slice(None))
        best = np.minimum(booked, left_out)[stages.moves.rows].min(axis=0)
        np.minimum.accumulate(best, axis=1, out=least[stage + 1])
    start, state, free_by = np.full(len(own), LEFT_OUT), 0, jobs.slots
    for stage in reversed(range(len(own))):
        moves = stages.moves.into[state]
        booked, left_out = stages.options(stage, least[stage], low[stage], low[stage + 1], moves)
        both = np.stack([booked, left_out])[:, :, : free_by - low[stage + 1] + 1]
        leaves, move, end = np.unravel_index(both.argmin(), both.shape)
        place = stage + stages.moves.offset[moves][move] - (reach - 1)
        state, free_by = stages.moves.before[moves][move], low[stage + 1] + int(end)
        if not leaves:
            start[place] = free_by = free_by - int(jobs.length[own[place]])
    return start


class _Stages:
    """The jobs in order, between some that cannot be placed, and room to shift a stage's times in."""

    def __init__(
        self, jobs: Jobs, own: Indices, leaving: Floats, moves: _Moves, reach: int, width: int
    ) -> None:
        self.moves, self._jobs, self._span = moves, jobs, 2 * reach - 1
        self._length = np.pad(jobs.length[own], reach - 1)
        self._leaving = np.pad(leaving[own], reach - 1, constant_values=np.inf)
        self._row = np.pad(own * (jobs.slots + 1), reach - 1)
        self._longest, self._times = int(self._length.max()), np.arange(width)
        self._room = np.full((1 << (reach - 1), 2 * (self._longest + width)), np.inf)
        self._shifted = sliding_window_view(self._room, width, axis=1)
        self._real = np.pad(np.ones(len(own), dtype=bool), reach - 1)

    def options(self, stage: int, least: Floats, was: int, low: int, moves: slice) -> tuple[Floats, Floats]:
        """Return by move and time the cost with its job ending then, and with its job left out."""
        near, width, longest = slice(stage, stage + self._span), len(self._times), self._longest
        self._room[:, longest : longest + width] = least
        self._room[:, longest + width :] = least[:, -1:]
        step, length = longest + min(low - was, longest + width), self._length[near]
        # A start before 0 reads the last column of the row before, which is infinite.
        starts = np.maximum(self._times + (low - length)[:, None], -1) + self._row[near, None]
        cost = self._jobs.cost.take(np.where(self._real[near, None], starts, -1))
        before, offset = self.moves.before[moves], self.moves.offset[moves]
        booked = self._shifted[before, step - length[offset]] + cost[offset]
        return booked, self._shifted[before, step] + self._leaving[near][offset, None]
