"""The levelling problem as arrays, and the measures of an assignment."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, least_in_runs, offsets

# Sums of the same hours in another order differ by about this share.
ROUNDING = 1e-9


class Links(NamedTuple):
    """Pairs of jobs, in which the period of ``second`` less that of ``first`` is at most ``most``."""

    first: Indices
    second: Indices
    most: Indices


class Measures(NamedTuple):
    """What an assignment is judged by, the most important first. Less is better in each."""

    shortfall: float
    overtime_cost: float
    splits: float
    movement: float

    def beats(self, other: "Measures") -> bool:
        """Return whether this is the better of the two, at the first measure in which they differ."""
        for own, others in zip(self, other, strict=True):
            if abs(own - others) > 1e-7 * max(abs(own), abs(others), 1e-3):
                return own < others
        return False


@dataclass(frozen=True, eq=False)
class Jobs:
    """Jobs that each take one of their options. An assignment gives each job's option.

    Attributes
    ----------
    job, period, movement
        For each option, in the order of jobs and then of periods: its job, its period, and how far that is
        from when the job is due.
    hours
        By job and resource.
    visit
        The jobs of one visit should share a period.
    other_load, capacity
        By resource and period: the hours of work that is not among the jobs, and the hours that there are.
    overtime_cost
        By resource, of an hour beyond the capacity; infinite where none can be bought.
    """

    job: Indices
    period: Indices
    movement: Floats
    hours: Floats
    visit: Indices
    links: Links
    other_load: Floats
    capacity: Floats
    overtime_cost: Floats

    def __len__(self) -> int:
        return len(self.hours)

    @property
    def periods(self) -> int:
        """How many there are."""
        return int(self.capacity.shape[1])

    @cached_property
    def starts(self) -> Indices:
        """Each job's first option, and then the count of all options."""
        return offsets(np.bincount(self.job, minlength=len(self)))

    @cached_property
    def movable(self) -> Mask:
        """The jobs that have a choice."""
        return np.diff(self.starts) > 1

    @cached_property
    def fixed_load(self) -> Floats:
        """The load that no assignment changes."""
        fixed = ~self.movable
        return self.other_load + load_of(
            self.period[self.starts[:-1][fixed]], self.hours[fixed], self.periods
        )

    def load(self, chosen: Indices) -> Floats:
        """Return the hours by resource and period."""
        return self.other_load + load_of(self.period[chosen], self.hours, self.periods)

    def excess(self, load: Floats) -> Floats:
        """Return each resource's hours beyond its capacity."""
        return np.asarray(np.where(load > self.capacity * (1 + ROUNDING), load - self.capacity, 0.0).sum(1))

    def measures(self, chosen: Indices) -> Measures:
        """Judge an assignment."""
        excess, bought = self.excess(self.load(chosen)), self.overtime_cost < np.inf
        calls = len(np.unique(self.visit * self.periods + self.period[chosen]))
        return Measures(
            float(excess[~bought].sum()),
            float(excess[bought] @ self.overtime_cost[bought]),
            calls - len(np.unique(self.visit)),
            float(self.movement[chosen].sum()),
        )

    def keeps_links(self, chosen: Indices) -> bool:
        """Return whether an assignment keeps every link."""
        at = self.period[chosen]
        return bool((at[self.links.second] - at[self.links.first] <= self.links.most).all())

    def options_at(self, periods: Indices) -> Indices:
        """Return each job's option for a period, or else its last option before that period."""
        keys = np.arange(len(self)) * self.periods + periods
        return np.searchsorted(self._keys, keys, "right") - 1

    @cached_property
    def _keys(self) -> Indices:
        return self.job * self.periods + self.period

    def nearest(self) -> Indices:
        """Return an assignment near the due dates that keeps the links. See ``narrowed``."""
        if not len(self):
            return np.zeros(0, dtype=np.intp)
        # Of two periods that are equally near, the earlier is the safer.
        chosen = least_in_runs(self.movement + 1e-6 * self.period, self.starts[:-1], self.job)
        while not self.keeps_links(chosen):
            at = self.period[chosen]
            np.minimum.at(at, self.links.second, at[self.links.first] + self.links.most)
            chosen = self.options_at(at)
        return chosen

    def narrowed(self) -> "Jobs":
        """Drop the options that the links rule out. If every job has one left, ``nearest`` keeps them all."""
        jobs, (first, second, most) = self, self.links
        while len(most) and len(jobs.job):
            has_options = np.diff(jobs.starts) > 0
            live = has_options[first] & has_options[second]
            low, high = (jobs.period.take(at, mode="clip") for at in (jobs.starts[:-1], jobs.starts[1:] - 1))
            np.minimum.at(high, second[live], (high[first] + most)[live])
            np.maximum.at(low, first[live], (low[second] - most)[live])
            if (kept := (low[jobs.job] <= jobs.period) & (jobs.period <= high[jobs.job])).all():
                break
            jobs = replace(jobs, job=jobs.job[kept], period=jobs.period[kept], movement=jobs.movement[kept])
        return jobs

    def joined(self, labels: Indices) -> tuple["Jobs", Indices]:
        """Make one job of those that have the same label, and return each job's place among the new ones."""
        _, leader, place, sizes = np.unique(
            labels, return_index=True, return_inverse=True, return_counts=True
        )
        keys = place[self.job] * self.periods + self.period
        keys, which, counts = np.unique(keys, return_inverse=True, return_counts=True)
        job, period = np.divmod(keys, self.periods)
        shared = counts == sizes[job]
        first, second = place[self.links.first], place[self.links.second]
        joined = replace(
            self,
            job=job[shared],
            period=period[shared],
            movement=np.bincount(which, self.movement, len(keys))[shared].astype(float),
            hours=load_of(place, self.hours, len(sizes)).T,
            visit=self.visit[leader],
            links=Links(*(each[first != second] for each in (first, second, self.links.most))),
        )
        return joined, place


def load_of(periods: Indices, hours: Floats, count: int) -> Floats:
    """Return the hours by resource and period, from each job's period and its hours by resource."""
    return np.array([np.bincount(periods, own, count) for own in hours.T], dtype=float)
