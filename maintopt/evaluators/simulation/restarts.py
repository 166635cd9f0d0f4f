"""Services that run until they fail or are restarted, played out."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.evaluators.simulation.chance import Keys, Listed, Times, branch, streams
from maintopt.evaluators.simulation.tallies import Tally

CYCLES = 32


def observed_law(times: Floats, failures: Floats, censored: Floats, beyond: float) -> Listed:
    """Return Kaplan and Meier's law of runs that ended at distinct times.

    Those that outlast it end ``beyond``.
    """
    lasting = np.cumprod(1 - failures / np.cumsum((failures + censored)[::-1])[::-1])
    return Listed([np.append(times, beyond)], [-np.diff(lasting, prepend=1.0, append=0.0)])


@dataclass(frozen=True, eq=False)
class Restarts:
    """One replica of each service. Stops are given for a failure and then for a restart.

    A run is so many whole cycles, or with a ``horizon`` that time. The trigger's clock starts after the
    degradation where it is ``aperiodic``. ``whole_stage`` says where a degradation counts whole steps.
    """

    keys: Keys
    degradation: Times
    life: Times
    trigger: Floats
    aperiodic: bool
    in_steps: bool
    whole_stage: Mask
    durations: tuple[Times, Times]
    cost_rates: Floats
    factor: Floats
    horizon: float | None
    work: float

    def play(self, seed: int, runs: Indices) -> Tally:
        """Play some runs."""
        keys = streams(seed, runs, self.keys)
        now = np.zeros((len(runs), len(self.keys)))
        sums = dict[str, Floats]()
        count = 0
        while not count or (self.horizon and (now < self.horizon).any()):
            cycles, now = self._cycles(keys, np.arange(count, count + CYCLES)[:, None, None], now)
            sums = {name: sums.get(name, 0.0) + each.sum(axis=0) for name, each in cycles.items()}
            count += CYCLES
        return Tally.of(runs, sums)

    def _cycles(self, keys: Keys, count: Indices, now: Floats) -> tuple[dict[str, Floats], Floats]:
        """Return what some further cycles add, by cycle, run and service, and the time at their end."""
        stage, life = self.degradation.draw(branch(keys, 1), count), self.life.draw(keys, count)
        lead = np.where(self.whole_stage, np.ceil(stage), stage) if self.aperiodic else 0.0
        life = life if self.aperiodic else life + stage
        life = np.ceil(life) if self.in_steps else life
        failed, up = life <= self.trigger, lead + np.minimum(life, self.trigger)
        down = np.where(failed, *(each.draw(branch(keys, 2), count) for each in self.durations))
        rate, end = np.where(failed, *self.cost_rates), now + np.cumsum(up + down, axis=0)
        stop, happens = end - down, np.ones(up.shape, dtype=bool)
        if self.horizon:
            happens, down = stop < self.horizon, np.clip(self.horizon - stop, 0.0, down)
            up = np.clip(self.horizon - (stop - up), 0.0, up)
        found: dict[str, Any] = {
            "up": up,
            "down": down,
            "cost": rate * down,
            "failures": 1.0 * (happens & failed),
            "restarts": 1.0 * (happens & ~failed),
            "restart_down": down * ~failed,
        }
        if not np.isnan(self.factor).all():
            # Over all time, the discounted cost is one cycle's over the worth that a cycle takes away.
            paid = rate * self.factor * (1 - self.factor**down) / (1 - self.factor)
            found["discounted"] = paid * self.factor ** (stop if self.horizon else up)
            found["worth_lost"] = 1 - self.factor ** (up + down)
        return found, end[-1]
