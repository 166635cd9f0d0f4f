"""The first failures of a fleet, served in their order by one unit."""

from dataclasses import dataclass

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.evaluators.simulation.chance import Keys, levels, streams
from maintopt.evaluators.simulation.tallies import Tally
from maintopt.lifetimes.survivors import Survivors


@dataclass(frozen=True, eq=False)
class FirstFailures:
    """A conflict only counts if the service that causes it begins within the ``horizon``."""

    keys: Keys
    fleet: Survivors
    duration: Floats
    horizon: float

    @property
    def work(self) -> float:
        """About how much one run takes."""
        return float(len(self.fleet))

    def play(self, seed: int, runs: Indices) -> Tally:
        """Play some runs."""
        times = self.fleet.time_at(levels(streams(seed, runs, self.keys), 0))
        free, began, waits = np.zeros(len(runs)), np.zeros(len(runs)), np.zeros(times.shape)
        conflict, each = np.zeros(len(runs), dtype=bool), np.arange(len(runs))
        for system in times.argsort(axis=1).T:
            failure = times[each, system]
            waits[each, system] = np.maximum(free - failure, 0.0) * (failure < self.horizon)
            conflict |= (failure < free) & (began < self.horizon)
            began = np.maximum(free, failure)
            free = began + self.duration[system]
        return Tally.of(runs, {"conflict": 1.0 * conflict, "wait": waits})
