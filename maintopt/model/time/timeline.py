"""The one way from a problem's times to dates, and back.

Months and years step by the calendar, always from the first date, so a step that starts on the 31st comes
back to the 31st. A date is a day in the plant's own time, and has a zone only if the problem gives one.
"""

import datetime
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import ArrayLike, NDArray

from maintopt.arrays import Floats, Indices
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.units import SECONDS

Days: TypeAlias = NDArray[np.datetime64]

DAYS_IN_A_MONTH = SECONDS["month"] / SECONDS["day"]
# About 950 years: a time further off than this has no date.
_FURTHEST_SECONDS = 3e10


def add_months(days: ArrayLike, months: ArrayLike) -> Days:
    """Return the same day of the month so many months on, or the last day of a month that is too short."""
    first = np.asarray(days, dtype="M8[D]")
    month = first.astype("M8[M]") + np.asarray(months).astype("m8[M]")
    last = (month + 1).astype("M8[D]") - 1
    return np.asarray(np.minimum(month.astype("M8[D]") + (first - first.astype("M8[M]")), last))


def day_of_month(days: Days) -> Indices:
    """Return each date's day of its month, from 1."""
    return np.asarray((days - days.astype("M8[M]")).astype(np.intp) + 1)


def whole_months(days: ArrayLike) -> Indices:
    """Return how many months each length of time is, or 0 where that is no whole number."""
    months = np.nan_to_num(np.asarray(days, dtype=float) / DAYS_IN_A_MONTH, posinf=0.0).clip(0, 1e9)
    return np.asarray(np.rint(months) * (np.abs(months - np.rint(months)) < 1e-9), dtype=np.intp)


def month_spans(counts: Floats) -> tuple[Floats, Floats]:
    """Return the fewest and the most days that so many months in a row can have."""
    starts = np.arange("2000-01", "2004-01", dtype="M8[M]")
    days = (add_months(starts, counts.astype(np.int64)[:, None]) - starts).astype(float)
    return days.min(axis=1), days.max(axis=1)


@dataclass(frozen=True)
class Timeline:
    """The dates of a problem whose time goes in steps of one length.

    Attributes
    ----------
    start_date, time_zone, time_unit
        The problem's keys.
    step
        The length of a period or a slot, in the time unit.
    """

    start_date: datetime.datetime | None
    time_zone: str | None
    time_unit: str | None
    step: float

    @classmethod
    def of(cls, problem: Any, step: float) -> "Timeline":
        """Return the timeline of any problem that has a ``start_date``."""
        return cls(problem.start_date, problem.time_zone, problem.time_unit, step)

    @cached_property
    def start(self) -> datetime.datetime | None:
        """The moment of time 0, in the plant's zone if it has one."""
        if self.start_date is None or self.time_zone is None:
            return self.start_date
        zone = ZoneInfo(self.time_zone)
        return (
            self.start_date.astimezone(zone)
            if self.start_date.tzinfo
            else self.start_date.replace(tzinfo=zone)
        )

    @property
    def zone(self) -> str | None:
        """The plant's zone as a result states it: its name, or an offset such as +01:00."""
        if self.start_date is None or self.time_zone:
            return self.time_zone
        return self.start_date.replace(microsecond=0).isoformat()[len("2027-01-04T00:00:00") :] or None

    @property
    def seconds(self) -> float:
        """The seconds in the time unit; NaN if there is none."""
        return SECONDS[self.time_unit] if self.time_unit else math.nan

    def whole(self, unit: str) -> int:
        """Return how many of a unit the step is, or 0 if that is no whole number."""
        count = self.step * self.seconds / SECONDS[unit]
        return round(count) if 0.5 < count < math.inf and abs(count - round(count)) < 1e-9 else 0

    @cached_property
    def by_months(self) -> bool:
        """Whether times count the calendar's own months: the step is whole months, or a part of one."""
        is_part = self.time_unit in ("month", "year") and self.step * self.seconds > SECONDS["day"]
        return bool(self.whole("month") or (is_part and not self.whole("day")))

    def moment(self, time: float) -> datetime.datetime | None:
        """Return the moment of a time, if the problem has dates."""
        if self.start is None or not abs(seconds := time * self.seconds) < _FURTHEST_SECONDS:
            return None
        if not self.by_months:
            return self.start + datetime.timedelta(seconds=round(seconds))
        months = seconds / SECONDS["month"]
        whole = math.floor(months + 1e-9)
        first, following = self._months_on(whole), self._months_on(whole + 1)
        return first + datetime.timedelta(seconds=round((months - whole) * _between(first, following)))

    def date(self, time: float) -> str | None:
        """Return a time in ISO 8601: as a plain date where the steps are whole days from a midnight."""
        if (moment := self.moment(time)) is None:
            return None
        if moment.time() == datetime.time() and (self.whole("day") or self.whole("month")):
            return moment.date().isoformat()
        return moment.isoformat(" ", "seconds" if moment.second else "minutes")

    def elapsed(self, moment: datetime.datetime) -> float:
        """Return the time by the plant's clocks from the start to a moment. Months have their own length."""
        assert self.start is not None
        if moment.tzinfo and not self.start.tzinfo:
            raise Unreadable("has a time zone, and start_date has none", "Give both one, or neither.")
        local = moment.astimezone(self.start.tzinfo) if moment.tzinfo else moment
        return _between(self.start, local) / self.seconds

    def time_of(self, date: datetime.date, whole_day: bool = False) -> float:
        """Return the time that ``moment`` gives a date for.

        Where the steps are whole days, a plain date is the step that starts on it. With ``whole_day`` it
        lasts to its last minute.
        """
        assert self.start is not None
        if not isinstance(date, datetime.datetime):
            starts = self.start.time() if self.whole("day") or self.whole("month") else datetime.time()
            date = datetime.datetime.combine(date, starts) + datetime.timedelta(minutes=1439 * whole_day)
        elapsed = self.elapsed(date)
        if not self.by_months:
            return elapsed
        guess = round(elapsed * self.seconds / SECONDS["month"])
        months = np.arange(guess - 2, guess + 3)
        edges = [self.elapsed(self._months_on(each)) for each in months.tolist()]
        return float(np.interp(elapsed, edges, months)) * SECONDS["month"] / self.seconds

    def _months_on(self, months: int) -> datetime.datetime:
        assert self.start is not None
        day = datetime.date.fromisoformat(str(add_months(np.datetime64(self.start.date()), months)))
        return datetime.datetime.combine(day, self.start.timetz())


def _between(first: datetime.datetime, second: datetime.datetime) -> float:
    """Return the seconds by the clock on the wall, so that summer time moves no shift."""
    return (second.replace(tzinfo=None) - first.replace(tzinfo=None)).total_seconds()
