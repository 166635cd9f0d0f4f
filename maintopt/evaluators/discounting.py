"""PMs and failures at their present worth, as the level rates that are worth as much."""

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.evaluators.log_tables import Integrals, LogTable, Panels
from maintopt.evaluators.policies import Fleet
from maintopt.lifetimes.lives import Lives

# Nothing is worth anything after so many times 1 / rate.
_FORGOTTEN = 80.0


def discounted(lives: Lives, fleet: Fleet, by_age: Mask, rate: float) -> LogTable:
    """Tabulate both for parts that start new. ``rate`` is continuous, and runs over operating time."""
    mean = fleet.mean_life

    def so_far(parts: Indices, time: Floats) -> Floats:
        """Return the chance that a cycle is still running, and its failures so far, both discounted."""
        lasting, failures = np.ones(len(parts)), np.empty(len(parts))
        if (aged := by_age[parts]).any():
            worn = lives.take(parts[aged]).at(lambda life, age: life.cumulative_hazard(age), time[aged])
            lasting[aged], failures[aged] = np.exp(-worn), -np.expm1(-worn)
        failures[~aged] = np.minimum(fleet.rates(parts[~aged], time[~aged]).failure * time[~aged], 1e60)
        return np.asarray(np.array([lasting, failures]) * np.exp(-rate * time))

    first, end = np.minimum(mean, 1 / rate), np.full(len(mean), _FORGOTTEN / rate)
    end = np.where(by_age, end, np.minimum(end, fleet.horizon()))
    integrals = Integrals(so_far, Panels.between(first * 1e-12, first / 100, mean, 4 * mean, end), 1e-15)

    def rates(parts: Indices, interval: Floats) -> Floats:
        (pms, failures), (uptime, earlier) = so_far(parts, interval), integrals.up_to(parts, interval)
        return np.asarray(np.array([pms, failures + rate * earlier]) / uptime)

    floor = np.array([1e-6 / mean, 1e-8 / mean])
    return LogTable(rates, Panels.between(first, mean, 4 * mean, end), floor, 1e-8)
