"""Parts that share stops, played out: at any stop, those past their threshold are renewed too."""

from dataclasses import dataclass

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.evaluators.simulation.chance import Keys, streams
from maintopt.evaluators.simulation.failures import times_to_failure
from maintopt.evaluators.simulation.tallies import Sketch, Tally
from maintopt.lifetimes.lives import Lives

_AT_THE_END, _TOGETHER = 1e-9, 1e-12


@dataclass(frozen=True, eq=False)
class Thresholds:
    """A part calls a stop at failure or at its ``interval``. Unless stops are ``shared``, each pays."""

    keys: Keys
    lives: Lives
    pm_cost: Floats
    failure_cost: Floats
    setup_cost: float
    horizon: float
    interval: Floats
    threshold: Floats
    shared: bool
    work: float

    def play(self, seed: int, runs: Indices) -> Tally:
        """Play some consecutive runs."""
        sums = self.by_run(seed, runs)
        return Tally.of(runs, sums, Sketch.of(sums["cost"][:, None]))

    def by_run(self, seed: int, runs: Indices) -> dict[str, Floats]:
        """Return each run's cost, scheduled stops, and failures and PMs by part."""
        keys = streams(seed, runs, self.keys)
        failures, pms, born = np.zeros((3, *keys.shape))
        setups, scheduled = np.zeros((2, len(runs)))
        fails, going = times_to_failure(self.lives, born, keys, 0), np.arange(len(runs))
        while len(going):
            due = born[going] + self.interval
            now = np.minimum(fails[going], due).min(axis=1)
            within = now < self.horizon * (1 - _AT_THE_END)
            going, due, now = going[within], due[within], now[within, None]
            failed = fails[going] <= now
            called = failed | (due <= now * (1 + _TOGETHER))
            renewed = called | (now - born[going] >= self.threshold)
            setups[going] += 1 if self.shared else called.sum(axis=1)
            scheduled[going] += ~failed.any(axis=1) if self.shared else (called & ~failed).sum(axis=1)
            failures[going] += failed
            pms[going] += renewed & ~failed
            row, part = np.nonzero(renewed)
            at = going[row], part
            born[at], count = now[row, 0], (failures[at] + pms[at]).astype(np.intp)
            fails[at] = born[at] + times_to_failure(
                self.lives.take(part), np.zeros(len(part)), keys[at], count
            )
        cost = self.setup_cost * setups + (failures * self.failure_cost + pms * self.pm_cost).sum(axis=1)
        return {"cost": cost, "scheduled": scheduled, "failures": failures, "pms": pms}
