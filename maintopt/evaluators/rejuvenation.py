"""What restarting a service at a trigger costs, and how much of the time it is then up.

The model is that of Dohi, Zheng and Okamura, chapter 3 of Ram (ed.), Modeling and Simulation Based
Analysis in Reliability Engineering (2018).
"""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from maintopt.arrays import Floats
from maintopt.evaluators.runs import Cycle


class Measure(IntEnum):
    """What can be minimised or limited. Each adds up over services."""

    COST = 0
    DOWNTIME = 1
    COST_PER_UPTIME = 2
    DISCOUNTED_COST = 3
    RESTART_DOWNTIME = 4


class Stops(NamedTuple):
    """For each service: the mean length of a recovery and of a restart, what each costs per time, the
    discount factor, and the mean discount over each stop."""

    recovery: Floats
    restart: Floats
    recovery_cost_rate: Floats
    restart_cost_rate: Floats
    factor: Floats
    recovery_discount: Floats
    restart_discount: Floats

    def take(self, services: Any) -> "Stops":
        """Return the stops of some services, in the shape of the index."""
        return Stops(*(each[services] for each in self))

    def charges(self, measure: Measure) -> tuple[Floats, Floats]:
        """Return what one restart, and what one failure, adds to a measure."""
        if measure == Measure.DOWNTIME:
            return self.restart, self.recovery
        if measure == Measure.RESTART_DOWNTIME:
            return self.restart, np.zeros_like(self.recovery)
        return self.restart_cost_rate * self.restart, self.recovery_cost_rate * self.recovery

    def length(self, cycle: Cycle) -> Floats:
        """Return the mean time from one start to the next."""
        return cycle.uptime + self.recovery * cycle.failed + self.restart * cycle.lasted


def value(measure: Measure, stops: Stops, cycle: Cycle) -> Floats:
    """Return a measure of some runs: per calendar time, per uptime, or discounted over all time."""
    if measure == Measure.DISCOUNTED_COST:
        failed, lasted = cycle.discounted_failed, cycle.discounted_lasted
        spent = stops.recovery_cost_rate * (1 - stops.recovery_discount) * failed
        spent = spent + stops.restart_cost_rate * (1 - stops.restart_discount) * lasted
        left = 1 - stops.recovery_discount * failed - stops.restart_discount * lasted
        return stops.factor / (1 - stops.factor) * spent / left
    per_restart, per_failure = stops.charges(measure)
    charged = per_restart * cycle.lasted + per_failure * cycle.failed
    if measure != Measure.COST_PER_UPTIME:
        return charged / stops.length(cycle)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(cycle.uptime > 0, charged / cycle.uptime, np.inf)


def slope(measure: Measure, stops: Stops, cycle: Cycle, hazard: Floats) -> tuple[Floats, Floats]:
    """Return a rise and a fall whose difference is the measure's slope in the trigger, times T^2 / R.

    For measures per calendar time, any weighted sum of these changes sign at most once while the hazard is
    monotone; so does that of the cost per uptime alone.
    """
    per_restart, per_failure = stops.charges(measure)
    hazard = np.minimum(hazard, 1e100)
    rise = (per_failure - per_restart) * (hazard * cycle.uptime - cycle.failed)
    if measure != Measure.COST_PER_UPTIME:
        return rise + hazard * (per_failure * stops.restart - per_restart * stops.recovery), per_restart
    stretch = (stops.length(cycle) / np.maximum(cycle.uptime, 1e-60)) ** 2
    return rise * stretch, per_restart * stretch


def tangent_origin(measure: Measure, stops: Stops, mean: Floats) -> tuple[Floats, Floats]:
    """Return the point whose steepest tangent to the scaled total-time-on-test curve marks the optimum.

    It is NaN where a restart is charged no less than a failure.
    """
    per_restart, per_failure = stops.charges(measure)
    saved = np.where(per_failure > per_restart, per_failure - per_restart, np.nan)
    lead = per_failure * stops.restart - per_restart * stops.recovery
    return -per_restart / saved, -lead / (mean * saved) * (measure == Measure.COST)
