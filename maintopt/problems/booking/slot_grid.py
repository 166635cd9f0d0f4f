"""The units' time: its slots, when they are closed, and its dates."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from maintopt.arrays import Floats, Indices, Mask
from maintopt.inputs.dates import WEEKDAYS
from maintopt.inputs.units import SECONDS
from maintopt.model.time.timeline import Timeline
from maintopt.problems.booking.schema import BookingProblem
from maintopt.solvers.slots.jobs import load_of
from maintopt.wording import number

# Converted units and dates leave a time this many slots off the whole number that was meant.
NEAR = 1e-6
_DAY = SECONDS["day"]


@dataclass(frozen=True, eq=False)
class SlotGrid:
    """The solver sees only the open slots, one after another: their numbers there are *places*."""

    problem: BookingProblem
    horizon: float

    @cached_property
    def timeline(self) -> Timeline:
        """The dates of its times."""
        return Timeline.of(self.problem, self.slot)

    @property
    def slot(self) -> float:
        """The length of a slot."""
        return self.problem.slot

    @property
    def slots(self) -> int:
        """How many whole slots the horizon holds."""
        return math.floor(self.horizon / self.slot + NEAR)

    def slots_for(self, duration: ArrayLike) -> Indices:
        """Return durations in whole slots, rounded up."""
        return np.asarray(np.ceil(np.asarray(duration) / self.slot - NEAR).clip(1, 1e9), dtype=np.intp)

    def on_slot(self, time: Floats) -> Mask:
        """Return which times are multiples of the slot."""
        with np.errstate(invalid="ignore"):
            return np.abs(time / self.slot - np.rint(time / self.slot)) <= NEAR

    def time_of(self, slot: ArrayLike) -> Floats:
        """Return when slots begin, as one would type it."""
        times: Floats = np.asarray(slot) * self.slot
        return np.round(times, 12 - math.floor(math.log10(max(self.horizon, self.slot))))

    def is_weekend(self, slots: Indices) -> Mask:
        """Return which slots begin on a day of a weekend that is not worked."""
        if self.problem.weekends == "open" or not (origin := self.timeline.start):
            return np.zeros(len(slots), dtype=bool)
        first = origin.weekday() * _DAY + origin.hour * 3600 + origin.minute * 60 + origin.second
        days = (first + np.rint(slots * self.slot * self.timeline.seconds)) // _DAY % 7
        return np.isin(days, [WEEKDAYS.index(day) for day in self.problem.weekend_days])

    @cached_property
    def barred(self) -> Mask:
        """Which slots no job may span."""
        periods = np.array(self.problem.closed).reshape(-1, 2) / self.slot
        first = np.floor(periods[:, 0] + NEAR).clip(0, self.slots).astype(np.intp)
        last = np.ceil(periods[:, 1] - NEAR).clip(first, self.slots).astype(np.intp)
        closed, weekend = load_of(first, last - first, self.slots) > 0, self.is_weekend(np.arange(self.slots))
        return closed | weekend if self.problem.weekends == "closed" else closed

    @cached_property
    def open(self) -> Indices:
        """The slot at each place."""
        return np.flatnonzero(~self.barred & ~self.is_weekend(np.arange(self.slots)))

    def pauses(self, length: int) -> Floats:
        """Return by place how long a job of some slots stands idle; infinity where it cannot start."""
        idle, barred = np.full(len(self.open), np.inf), np.cumsum(self.barred)
        first, last = self.open[: max(len(self.open) - length + 1, 0)], self.open[length - 1 :]
        idle[: len(first)] = np.where(
            barred[last] == barred[first], (last - first + 1 - length) * self.slot, np.inf
        )
        return idle

    def end_of(self, start: Floats, duration: Floats) -> Floats:
        """Return when jobs free their units: after whole slots, and any weekends that they pause over."""
        length = self.slots_for(duration)
        if self.problem.weekends == "paused":
            # Past two horizons, where nothing is planned, no further pauses are counted.
            working = np.append(np.flatnonzero(~self.is_weekend(np.arange(2 * self.slots))), 2 * self.slots)
            first = np.floor(start / self.slot + NEAR).clip(0, 2 * self.slots).astype(np.intp)
            last = np.minimum(np.searchsorted(working, first) + length - 1, len(working) - 1)
            length = np.maximum(working[last] + 1 - first, length)
        return np.where(
            self.on_slot(start), self.time_of(np.rint(start / self.slot) + length), start + length * self.slot
        )

    @cached_property
    def closures(self) -> Floats:
        """The stretches in which no work is done, a row each."""
        return self.stretches(self.barred | self.is_weekend(np.arange(self.slots)))

    def stretches(self, slots: Mask) -> Floats:
        """Return the start and end of each run of some slots, a row each."""
        return self.time_of(np.flatnonzero(np.diff(slots, prepend=False, append=False))).reshape(-1, 2)

    def date(self, time: float) -> str | None:
        """Return a time in ISO 8601, if the problem has dates."""
        return self.timeline.date(time)

    def when(self, time: float) -> str:
        """Tell a time: as its date, or as a count of the problem's unit."""
        return self.date(time) or f"{self.problem.time_unit or 'time'} {number(time, 6)}"
