"""The stretches between renewals, as lives or as histories of repairs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.fitting.orders.jobs import Jobs, Positions
from maintopt.fitting.orders.windows import Windows
from maintopt.fitting.statistics.observations import Observations
from maintopt.fitting.statistics.recurrence import Histories

# Where this share of the failures comes within so many days, the rounding to days would pass for wear.
_SHORT_SHARE, _SHORT_DAYS = 0.1, 5
# With fewer days between failures, those that a day hides put the rate out by over 5 %.
FEWEST_DAYS = 10


@dataclass(frozen=True, eq=False)
class Spells:
    """Each position has a spell that each of its renewals ends, and one that goes on. Times are in days."""

    positions: Positions
    jobs: Jobs
    windows: Windows

    @cached_property
    def of_job(self) -> Indices:
        """The spell that each job falls in, or ends."""
        return np.cumsum(self.jobs.renews) - self.jobs.renews + self.jobs.position

    @cached_property
    def position(self) -> Indices:
        """Each spell's position."""
        count = len(self.positions.asset)
        return np.repeat(
            np.arange(count), np.bincount(self.jobs.position[self.jobs.renews], minlength=count) + 1
        )

    @cached_property
    def current(self) -> Indices:
        """Each position's last spell."""
        return np.flatnonzero(np.diff(self.position, append=-1))

    @cached_property
    def start(self) -> Floats:
        """The day on which each began; NaN for a first one whose start is not known."""
        start = self.windows.installed[self._asset]
        start[self._ended + 1] = self.jobs.last_day[self.jobs.renews]
        return start

    @cached_property
    def end(self) -> Floats:
        """The day on which each ended, or was last seen."""
        end = self.windows.until[self._asset]
        end[self._ended] = self.jobs.first_day[self.jobs.renews]
        return end

    @cached_property
    def failed(self) -> Mask:
        """The spells that a failure ended."""
        failed = np.zeros(len(self.position), dtype=bool)
        failed[self._ended] = self.jobs.failed[self.jobs.renews]
        return failed

    @cached_property
    def entry(self) -> Floats:
        """The age at which each was first watched."""
        return np.maximum(self.windows.watched_from - self.start, 0.0)

    @cached_property
    def length(self) -> Floats:
        """The age that each reached."""
        return self.end - self.start

    @cached_property
    def pace(self) -> Floats:
        """The operating time in a day of each."""
        return self.windows.pace[self._asset]

    @cached_property
    def usable(self) -> Mask:
        """The spells that have a known start, and were watched."""
        watched = np.where(self.failed, self.length >= self.entry, self.length > self.entry)
        return np.asarray(watched & (self.length > 0))

    def lives(self, series: Indices) -> tuple[Observations, Mask]:
        """Return the lives of each position's series, and the series whose failures are too close to time."""
        own, size = np.flatnonzero(self.usable), int(series.max()) + 1
        series, days, failed = series[self.position[own]], self.length[own], self.failed[own]
        failures, short = (
            np.bincount(series, each, size) for each in (failed, failed & (days <= _SHORT_DAYS))
        )
        coarse = short > np.maximum(_SHORT_SHARE * failures, 1)
        # Counted from the end of its first day, such a life ended at some time on its last.
        low, high = days - (failed & coarse[series]), np.where(failed, days, np.inf)
        ages = np.array([np.minimum(self.entry[own], low), low, high]) * self.pace[own]
        crowded = np.bincount(series, days - self.entry[own], size) < FEWEST_DAYS * failures
        return Observations.of(size, series, ages[0], ages[1], ages[2], np.ones(len(own))), coarse & crowded

    def histories(self, series: Indices) -> Histories:
        """Return each spell as a unit, with the failures that it went through."""
        own, spell = np.flatnonzero(self.usable), self.of_job
        age = self.jobs.first_day - self.start[spell]
        kept = self.jobs.failed & self.usable[spell] & (age > 0) & (age >= self.entry[spell])
        entry, end = (each[own] * self.pace[own] for each in (self.entry, self.length))
        unit, time = np.searchsorted(own, spell[kept]), (age * self.pace[spell])[kept]
        return Histories(
            int(series.max()) + 1, series[self.position[own]], entry, end, self.failed[own], unit, time
        )

    @property
    def _asset(self) -> Indices:
        return self.positions.asset[self.position]

    @property
    def _ended(self) -> Indices:
        return self.of_job[self.jobs.renews]
