"""The periods: their times, their dates, and which of them a rule means."""

import datetime
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.inputs.units import SECONDS
from maintopt.problems.calendar.readers import THROUGH, USUAL, When
from maintopt.problems.calendar.schema import CalendarProblem
from maintopt.wording import listing

_DAY = SECONDS["day"]


def month_spans(counts: Floats) -> tuple[Floats, Floats]:
    """Return the fewest and the most days that so many months in a row can have."""
    starts = np.arange("2000-01", "2004-01", dtype="M8[M]")
    ends = starts + counts.astype(np.int64).astype("m8[M]")[:, None]
    days = (ends.astype("M8[D]") - starts.astype("M8[D]")).astype(float)
    return days.min(axis=1), days.max(axis=1)


class Months(NamedTuple):
    """The spans to report spend by: their names and ends, each period's first, and its share in each."""

    names: list[str]
    edges: Floats
    first: Indices
    share: Floats


@dataclass(frozen=True, eq=False)
class Timeline:
    """With a ``start_date``, a length of whole months follows the calendar's own."""

    problem: CalendarProblem

    @cached_property
    def _seconds(self) -> float:
        return SECONDS[self.problem.time_unit] if self.problem.time_unit else math.nan

    @cached_property
    def length(self) -> float:
        """The usual length of a period."""
        return self.problem.period_length or SECONDS["week"] / self._seconds

    def whole(self, unit: str) -> int:
        """Return how many of a unit a period is, or 0 if that is no whole number."""
        count = self.length * self._seconds / SECONDS[unit]
        return round(count) if count > 0.5 and abs(count - round(count)) < 1e-9 else 0

    def __len__(self) -> int:
        return self.problem.periods or max(int(SECONDS["year"] / (self.length * self._seconds) + 1e-9), 1)

    @property
    def word(self) -> str:
        """What a period is called."""
        return next((unit for unit in ("day", "week", "month") if self.whole(unit) == 1), "period")

    def moment(self, period: int) -> datetime.datetime:
        """Return when a period starts, of a problem that has dates. It may lie past the last."""
        assert self.problem.start_date is not None
        start = self.problem.start_date.replace(tzinfo=None)
        if not (months := self.whole("month") * period):
            return start + datetime.timedelta(seconds=round(period * self.length * self._seconds))
        month = np.datetime64(start, "M") + months
        day = min(month.astype("M8[D]") + start.day - 1, (month + 1).astype("M8[D]") - 1)
        return datetime.datetime.combine(day.item(), start.time())

    @cached_property
    def edges(self) -> Floats:
        """When each period starts, and the last ends."""
        if not (self.problem.start_date and self.whole("month")):
            return np.arange(len(self) + 1.0) * self.length
        return np.array([self._time_of(self.moment(period)) for period in range(len(self) + 1)])

    @cached_property
    def dates(self) -> list[str | None]:
        """Likewise in ISO 8601; None where the problem has no dates."""
        if not self.problem.start_date:
            return [None] * (len(self) + 1)
        moments = [self.moment(period) for period in range(len(self) + 1)]
        plain = all(each.time() == datetime.time() for each in moments)
        return [str(each.date()) if plain else each.isoformat(" ", "minutes") for each in moments]

    def tell(self, periods: Iterable[int], most: int = 5) -> str:
        """Name some periods."""
        own = list(periods)
        word = self.word + "s" * (len(own) > 1)
        if not self.problem.start_date:
            return f"{word} {listing(list(map(str, own)), most)}"
        return f"the {word} of {listing([str(self.dates[period]) for period in own], most)}"

    def span(self, when: When) -> range:
        """Return the periods that a number, a date or a range touches."""
        first, _, last = str(when).partition(THROUGH)
        if first.isdecimal():
            return range(int(first), min(int(last or first) + 1, len(self)))
        start, end = (self._time_of(datetime.datetime.fromisoformat(each)) for each in (first, last or first))
        near = 1 / self._seconds
        ends = np.searchsorted(self.edges, [start + near, end + _DAY / self._seconds - near], "right")
        return range(max(int(ends[0]) - 1, 0), min(int(ends[1]), len(self)))

    def mask(self, whens: Iterable[When]) -> Mask:
        """Return the periods that any of some touch."""
        marked = np.zeros(len(self), dtype=bool)
        for span in map(self.span, whens):
            marked[span.start : span.stop] = True
        return marked

    def masks(self, cells: Iterable[Any]) -> Mask:
        """Return a row for each list, which may be None."""
        cells = [cell or () for cell in cells]
        distinct = {cell: self.mask(cell) for cell in set(cells)}
        return np.array([distinct[cell] for cell in cells], dtype=bool).reshape(-1, len(self))

    def values(self, given: Any) -> Floats:
        """Return a value for each period. Of two ranges that meet, the later one in the file holds."""
        if not isinstance(given, Mapping):
            return (
                np.array(given[: len(self)]) if isinstance(given, tuple) else np.full(len(self), float(given))
            )
        values = np.full(len(self), float(given[USUAL]))
        for when in (when for when in given if when != USUAL):
            values[self.mask([when])] = given[when]
        return values

    @cached_property
    def months(self) -> Months:
        """Calendar months if there are dates; else twelfths of a year, or with no unit the periods."""
        if start := self.problem.start_date:
            last = self.moment(len(self)) - datetime.timedelta(seconds=1)
            months = np.arange(np.datetime64(start.date(), "M"), np.datetime64(last, "M") + 2)
            names = [str(month) for month in months[:-1]]
            edges = np.array([self._time_of(month.astype("M8[s]").item()) for month in months])
        elif 1 <= (count := self.edges[-1] * self._seconds / SECONDS["month"]) <= 1200:
            edges = np.arange(math.ceil(count - 1e-9) + 1.0) * SECONDS["month"] / self._seconds
            names = [f"Month {at}" for at in range(1, len(edges))]
        else:
            names, edges = [f"Period {at}" for at in range(len(self))], self.edges
        share = np.diff(np.clip(edges[:, None], self.edges[:-1], self.edges[1:]), axis=0) / np.diff(
            self.edges
        )
        return Months(names, edges, np.searchsorted(edges, self.edges[:-1] + 1e-9 * self.length) - 1, share)

    def _time_of(self, moment: datetime.datetime) -> float:
        return (moment - self.moment(0)).total_seconds() / self._seconds
