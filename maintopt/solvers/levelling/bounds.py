"""Lower bounds on the excess and on the peak of one resource.

The jobs whose windows lie inside a span of periods must be done in that span. That holds even if a job may
be cut into pieces, so the bounds hold for every assignment.
"""

from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.solvers.levelling.form import ROUNDING, Jobs


class Windows(NamedTuple):
    """Jobs by their first and last periods, with their hours by resource, beside a load that is fixed."""

    first: Indices
    last: Indices
    hours: Floats
    fixed_load: Floats
    usable: Mask

    @classmethod
    def of(cls, jobs: Jobs) -> "Windows":
        """Return the windows of the jobs that have a choice."""
        own = np.flatnonzero(jobs.movable)
        usable = np.bincount(jobs.period[jobs.movable[jobs.job]], minlength=jobs.periods) > 0
        first, last = jobs.period[jobs.starts[own]], jobs.period[jobs.starts[own + 1] - 1]
        return cls(first, last, jobs.hours[own], jobs.fixed_load, usable)

    def least_excess(self, capacity: Floats) -> Floats:
        """Return for each resource the hours beyond its capacity that no assignment avoids."""
        found = np.zeros(len(capacity))
        for resource in np.flatnonzero(np.isfinite(capacity).any(axis=1)).tolist():
            spare = (capacity[resource] * (1 + ROUNDING) - self.fixed_load[resource]).clip(max=1e12)
            room = spare.clip(min=0) * self.usable
            lacking, most = self._inside(resource) - _over_spans(room), np.zeros(len(room) + 1)
            # The best choice of spans that do not overlap.
            for end in range(len(room)):
                most[end + 1] = max(most[end], (most[: end + 1] + lacking[: end + 1, end]).max())
            too_long = (self.hours[:, resource] - self._in_window(np.maximum, room)).clip(min=0).sum()
            found[resource] = max(most[-1], too_long) - spare.clip(max=0).sum()
        return found

    def least_level(self, resource: int) -> float:
        """Return a level that the load must reach in some period to which jobs are added."""
        hours, fixed = self.hours[:, resource], self.fixed_load[resource]
        if not hours.any():
            return 0.0
        emptiest = self._in_window(np.minimum, np.where(self.usable, fixed, np.inf))
        inside, low, high = self._inside(resource), 0.0, fixed.max() + hours.sum()
        while high - low > ROUNDING * high:
            level = (low + high) / 2
            fits = (inside <= _over_spans((level - fixed).clip(min=0) * self.usable) + ROUNDING * level).all()
            low, high = (low, level) if fits else (level, high)
        return float(max(low, (emptiest + hours)[hours > 0].max()))

    def _inside(self, resource: int) -> Floats:
        """Return the hours of the jobs inside each span, by its first period and its last."""
        count = len(self.usable)
        exact = np.bincount(self.first * count + self.last, self.hours[:, resource], count * count)
        return np.asarray(exact.reshape(count, count)[::-1].cumsum(axis=0)[::-1].cumsum(axis=1), dtype=float)

    def _in_window(self, pick: np.ufunc, values: Floats) -> Floats:
        """Return the largest or the least of some values by period, within each job's window."""
        ends = np.column_stack([self.first, self.last + 1]).ravel()
        return np.asarray(pick.reduceat(np.append(values, 0.0), ends)[::2]) if len(ends) else np.zeros(0)


def _over_spans(values: Floats) -> Floats:
    """Return the sum of some values over each span, by its first period and its last."""
    running = np.append(0.0, values.cumsum())
    return np.asarray((running[1:] - running[:-1, None]).clip(min=0))
