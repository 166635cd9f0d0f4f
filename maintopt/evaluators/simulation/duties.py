"""A structure under changing conditions, drawn stage by stage."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices, offsets
from maintopt.evaluators.simulation.chance import Keys, keys_of, levels, streams
from maintopt.evaluators.simulation.diagrams import lasts, unit_keys
from maintopt.evaluators.simulation.paths import MOST_STEPS, Walk
from maintopt.evaluators.simulation.stops import TooManyStops
from maintopt.evaluators.simulation.tallies import Tally
from maintopt.evaluators.structures.stage import Stage


@dataclass(frozen=True, eq=False)
class Duty:
    """A unit fails when its cumulative hazard, which it takes from stage to stage, reaches a drawn level."""

    stages: Sequence[Stage]
    walk: Walk
    keys: Keys
    counts: Indices
    horizon: float

    @cached_property
    def _steps(self) -> float:
        return self.walk.steps_in(self.horizon)

    @property
    def work(self) -> float:
        """About how much one run takes."""
        return self._steps * (8 + 2 * float(self.counts.sum()))

    def play(self, seed: int, runs: Indices) -> Tally:
        """Play some runs."""
        if self._steps > MOST_STEPS:
            raise TooManyStops
        owner, first = np.repeat(np.arange(len(self.counts)), self.counts), offsets(self.counts)
        stages = [each._replace(lives=each.lives.take(owner)) for each in self.stages]
        limit = levels(streams(seed, runs, unit_keys(self.keys, self.counts)), 0).T
        keys = streams(seed, runs, keys_of(["stages"]))[:, 0]
        state, worn, now = self.walk.begin(keys), np.zeros(limit.shape), np.zeros(len(runs))
        lasted, going, count = np.ones(len(runs), dtype=bool), np.arange(len(runs)), 0
        while len(going):
            stay, onward, _ = self.walk.step(keys[going], count := count + 1, state[going])
            spent = np.minimum(stay, self.horizon - now[going])
            for number in np.unique(state[going]).tolist():
                own = going[here := state[going] == number]
                worn[:, own] = stages[number].worn_on(worn[:, own], spent[here])
                working: Floats = (worn[:, own] < limit[:, own]).astype(float)
                lasted[own] = lasts(stages[number].structure, working, first) > 0
            now[going], state[going] = now[going] + stay, onward
            going = going[lasted[going] & (now[going] < self.horizon * (1 - 1e-12))]
        return Tally.of(runs, {"reliability": lasted.astype(float)})
