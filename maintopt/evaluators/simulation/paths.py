"""Paths through a state model, drawn clock by clock."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, least_in_runs, offsets, spans
from maintopt.evaluators.simulation.chance import Keys, Times, branch, keys_of, levels, streams
from maintopt.evaluators.simulation.stops import TooManyStops
from maintopt.evaluators.simulation.tallies import Tally
from maintopt.evaluators.states.model import PASSING, Moves

MOST_STEPS = 100_000


def _uniform(keys: Keys, count: int) -> Floats:
    return np.exp(-levels(keys, count))


class Walk:
    """Draws one step after another, for many runs at once."""

    def __init__(self, moves: Moves, start: Floats) -> None:
        self._moves = moves = moves.take(np.argsort(moves.source, kind="stable"))
        self._start, self._counts = np.cumsum(start), np.bincount(moves.source, minlength=len(start))
        self._first = offsets(self._counts)
        self._clocks, self._needs = (Times(each.fixed, each.random) for each in (moves.clocks, moves.needs))
        # A move that is picked has its own stretch of 0 to 1.
        reached = np.append(0.0, np.cumsum(np.nan_to_num(moves.probability)))
        self._low = reached[:-1] - reached[self._first[moves.source]]

    def begin(self, keys: Keys) -> Indices:
        """Return each run's first state."""
        return np.asarray(np.searchsorted(self._start, _uniform(keys, 0) * self._start[-1]))

    def step(self, keys: Keys, count: int, state: Indices) -> tuple[Floats, Indices, Mask]:
        """Return each run's stay, its next state, and whether it failed in passing. Steps count from 1."""
        if count > MOST_STEPS:
            raise TooManyStops
        moves, stay, onward = self._moves, np.full(len(state), np.inf), state.copy()
        going, passing = np.flatnonzero(self._counts[state]), np.zeros(len(state), dtype=bool)
        if not len(going):
            return stay, onward, passing
        counts, keys = self._counts[state[going]], keys[going]
        each, run = spans(self._first[state[going]], counts), np.repeat(np.arange(len(going)), counts)
        times = self._clocks.take(each).draw(branch(keys[run], each), count)
        pick = _uniform(keys, 4 * count)[run] - self._low[each]
        times = np.where(
            np.isnan(moves.probability[each]) | ((pick >= 0) & (pick < moves.probability[each])),
            times,
            np.inf,
        )
        first = least_in_runs(times, offsets(counts)[:-1], run)
        move, stay[going] = each[first], times[first]
        well = _uniform(keys, 4 * count + 1) < moves.success[move]
        well &= self._needs.take(move).draw(keys, 4 * count + 2) <= stay[going]
        onward[going] = moves.ends[1 - well, move]
        passing[going] = ~well & (moves.otherwise[move] == PASSING)
        return stay, onward, passing

    def steps_in(self, time: float) -> float:
        """Return about how many steps a time holds, from a short trial."""
        keys = streams(0, np.arange(16), keys_of(["trial"]))[:, 0]
        state, now, count = self.begin(keys), np.zeros(len(keys)), 0
        while count < 200 and np.median(now) < time:
            stay, state, _ = self.step(keys, count := count + 1, state)
            now += stay
        return count * max(time / max(float(np.median(now)), 1e-300), 1.0) + 1


@dataclass(frozen=True, eq=False)
class Paths:
    """A state model up to a horizon."""

    walk: Walk
    up: Mask
    failure_rate: Floats
    reward: Floats
    horizon: float

    @cached_property
    def work(self) -> float:
        """About how much one run takes."""
        return 8 * self.walk.steps_in(self.horizon)

    def play(self, seed: int, runs: Indices) -> Tally:
        """Play some runs."""
        if self.work > 8 * MOST_STEPS:
            raise TooManyStops
        keys = streams(seed, runs, keys_of(["states"]))[:, 0]
        state, spare, going = self.walk.begin(keys), levels(keys, 1), np.arange(len(runs))
        now, working, earned = np.zeros((3, len(runs)))
        count = 0
        while len(going):
            here = state[going]
            stay, onward, passing = self.walk.step(keys[going], count := count + 1, here)
            spent = np.minimum(stay, self.horizon - now[going])
            moved = now[going] + stay <= self.horizon * (1 + 1e-13)
            working[going] += spent * self.up[here]
            earned[going] += spent * self.reward[here]
            # A run has failed once it has no hazard left to spare.
            spare[going] -= np.where(
                ~self.up[here] | (passing & moved), np.inf, spent * self.failure_rate[here]
            )
            now[going] += spent
            going = going[moved]
            state[going] = onward[moved]
        figures = {"reliability": spare > 0, "point_availability": self.up[state]}
        means = {"mission_availability": working / self.horizon, "mission_reward": earned / self.horizon}
        return Tally.of(runs, {key: each.astype(float) for key, each in figures.items()} | means)
