"""What renewing together costs in the long run, and the floor that this puts under any horizon's cost."""

from dataclasses import dataclass

import numpy as np

from maintopt.arrays import Floats, chunks
from maintopt.problems.opportunistic.formulation import Parts

_STEPS = 900


@dataclass(frozen=True, eq=False)
class LongRun:
    """By age: the chance of reaching it, the time worked, and the cost of failures before it."""

    ages: Floats
    lasting: Floats
    worked: Floats
    spent: Floats

    @classmethod
    def of(cls, parts: Parts) -> "LongRun":
        """Return the figures of some parts, up to their horizon."""
        marks = parts.group.marks
        end = min(parts.problem.horizon, float(marks[-1]))
        start = min(parts.problem.horizon, float(marks[0]))
        grids = np.geomspace(start * 1e-7, end, _STEPS), np.linspace(start, min(end, 3 * marks[3]), _STEPS)
        ages = np.unique(np.concatenate(grids))
        worn = parts.group.wear(ages)[0]
        middle, mean_cost = ages - np.diff(ages, prepend=0.0) / 2, np.empty(len(ages))
        for rows in chunks(len(ages), max(500_000 // len(parts), 1)):
            hazards = parts.group.each(middle[rows])[1] + 1e-300
            mean_cost[rows] = hazards @ parts.failure_costs / hazards.sum(axis=1)
        lasting = np.exp(-worn)
        heights = np.append(1.0, lasting[:-1]) + 4 * np.exp(-parts.group.wear(middle)[0]) + lasting
        failing = np.diff(-np.expm1(-worn), prepend=0.0)
        return cls(
            ages, lasting, np.cumsum(np.diff(ages, prepend=0.0) * heights / 6), np.cumsum(failing * mean_cost)
        )

    def rate(self, stop_cost: float) -> Floats:
        """Return the cost per time at each interval, where a stop on schedule costs so much."""
        return (self.spent + stop_cost * self.lasting) / self.worked

    def best(self, stop_cost: float) -> float:
        """Return the interval of the least rate; infinity if stops on schedule gain next to nothing."""
        rate = self.rate(stop_cost)
        return float(self.ages[rate.argmin()]) if rate.min() < rate[-1] * (1 - 1e-4) else np.inf

    def floor(self, parts: Parts) -> Floats:
        """Return a cost that each interval cannot get under.

        The cost is the rate times the horizon, less what the last cycle has earned at that rate and not yet
        spent. That is at most the dearest stop, and at most what any age of the cycle would leave.
        """
        rate = self.rate(parts.scheduled_cost)
        dearest = max(parts.scheduled_cost, float(parts.failure_costs.max()))
        owed = np.empty(len(rate))
        for rows in chunks(len(rate), 256):
            # The margin is for the grid's error, which counts for more the fewer reach an age.
            left = (rate[rows, None] * self.worked * (1 + 1e-5) - self.spent) / self.lasting.clip(1e-30)
            owed[rows] = np.where(self.ages <= self.ages[rows, None], left, 0.0).max(axis=1)
        return np.maximum(rate * parts.problem.horizon * (1 - 1e-5) - np.minimum(owed * 1.001, dearest), 0.0)
