"""The periods: their times, their dates, and which of them a rule means."""

import datetime
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from maintopt.arrays import Floats, Indices, Mask
from maintopt.inputs.units import SECONDS
from maintopt.model.time.readers import THROUGH, USUAL, When
from maintopt.model.time.timeline import Days, Timeline, add_months, whole_months
from maintopt.result import Column, Content, Scalar
from maintopt.wording import listing

_DAY = SECONDS["day"]


class Months(NamedTuple):
    """The spans to report spend by: their names and ends, each period's first, and its share in each."""

    names: list[str]
    edges: Floats
    first: Indices
    share: Floats


class HasPeriods(Protocol):
    """The keys of a problem that give its periods."""

    @property
    def start_date(self) -> datetime.datetime | None: ...
    @property
    def time_unit(self) -> str | None: ...
    @property
    def periods(self) -> int | None: ...
    @property
    def period_length(self) -> float | None: ...


@dataclass(frozen=True, eq=False)
class Periods:
    """The periods of a plan. With a ``start_date``, a length of whole months follows the calendar's own."""

    problem: HasPeriods

    @cached_property
    def timeline(self) -> Timeline:
        """The dates of its times."""
        return Timeline.of(self.problem, self.length)

    @cached_property
    def _seconds(self) -> float:
        return SECONDS[self.problem.time_unit] if self.problem.time_unit else math.nan

    @cached_property
    def length(self) -> float:
        """The usual length of a period."""
        return self.problem.period_length or SECONDS["week"] / self._seconds

    def whole(self, unit: str) -> int:
        """Return how many of a unit a period is, or 0 if that is no whole number."""
        return self.timeline.whole(unit)

    def __len__(self) -> int:
        return self.problem.periods or max(int(SECONDS["year"] / (self.length * self._seconds) + 1e-9), 1)

    @property
    def word(self) -> str:
        """What a period is called."""
        return next((unit for unit in ("day", "week", "month") if self.whole(unit) == 1), "period")

    def moment(self, period: int) -> datetime.datetime:
        """Return when a period starts, of a problem that has dates. It may lie past the last."""
        moment = self.timeline.moment(period * self.length)
        assert moment is not None
        return moment

    @cached_property
    def edges(self) -> Floats:
        """When each period starts, and the last ends."""
        if not (self.problem.start_date and self.timeline.by_months):
            return np.arange(len(self) + 1.0) * self.length
        return np.array([self.timeline.elapsed(self.moment(period)) for period in range(len(self) + 1)])

    @cached_property
    def dates(self) -> list[str | None]:
        """Likewise in ISO 8601; None where the problem has no dates."""
        return [self.timeline.date(period * self.length) for period in range(len(self) + 1)]

    @property
    def day(self) -> float:
        """A day, in the time unit; NaN if there is none."""
        return _DAY / self._seconds

    def containing(self, times: Floats) -> Indices:
        """Return the period of each time. Past either end of the horizon, periods have their usual length."""
        times, end = times + 1e-9 * self.length, self.edges[-1]
        outside = np.floor((times - end * (times > 0)) / self.length).clip(-1e9, 1e9) + len(self) * (
            times > 0
        )
        inside = np.searchsorted(self.edges, times, "right") - 1
        return np.where((times >= 0) & (times < end), inside, outside).astype(np.intp)

    def days(self, times: ArrayLike) -> Days:
        """Return the day of each time, in a problem that has dates."""
        assert self.timeline.start is not None
        whole = np.floor(np.asarray(times) / self.day + 1e-7).astype(np.int64)
        return np.asarray(np.datetime64(self.timeline.start.date()) + whole)

    def times(self, days: Days) -> Floats:
        """Return the time at which each day starts."""
        return np.asarray((days - self.days(0.0)).astype(float) * self.day)

    def months_in(self, interval: float) -> int:
        """Return how many calendar months an interval is; 0 if no whole number, or if there are no dates."""
        return int(whole_months(interval / self.day)) if self.timeline.start else 0

    def stepped(self, times: ArrayLike, interval: float, counts: ArrayLike) -> Floats:
        """Return the times so many intervals after some others. Months step by the calendar."""
        if months := self.months_in(interval):
            return self.times(add_months(self.days(times), months * np.asarray(counts)))
        return np.asarray(np.asarray(times) + interval * np.asarray(counts), dtype=float)

    def summary(self) -> dict[str, Scalar]:
        """Return what a result states of its periods."""
        return {
            "periods": len(self),
            "horizon": self.edges[-1],
            "start_date": self.dates[0],
            "end_date": self.dates[-1],
            "time_zone": self.timeline.zone,
            "time_unit": self.problem.time_unit,
        }

    def axis(self) -> tuple[str, list[tuple[float, str]]]:
        """Return the label and the ticks of a chart's axis that counts periods."""
        every = -(-len(self) // (9 if self.problem.start_date else 20))
        ticks = [(float(at), self.dates[at] or str(at)) for at in range(0, len(self) + 1, every)]
        return "Date" if self.problem.start_date else self.word.capitalize(), ticks

    def columns(self, periods: Indices, detail: int) -> Content:
        """Return the numbers and the dates of some periods. People see the dates, if there are any."""
        dates = np.array(self.dates, dtype=object)[periods]
        return [
            (Column("period", "Period", detail=max(detail, int(bool(self.problem.start_date)))), periods),
            (Column("date", "Date", style="text", detail=detail, dated=True), dates),
        ]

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
        start, end = (
            self.timeline.elapsed(datetime.datetime.fromisoformat(each)) for each in (first, last or first)
        )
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
        if start := self.timeline.start:
            last = self.moment(len(self)) - datetime.timedelta(seconds=1)
            months = np.arange(np.datetime64(start.date(), "M"), np.datetime64(last.date(), "M") + 2)
            names = [str(month) for month in months[:-1]]
            edges = np.array([self.timeline.elapsed(month.astype("M8[s]").item()) for month in months])
        elif 1 <= (count := self.edges[-1] * self._seconds / SECONDS["month"]) <= 1200:
            edges = np.arange(math.ceil(count - 1e-9) + 1.0) * SECONDS["month"] / self._seconds
            names = [f"Month {at}" for at in range(1, len(edges))]
        else:
            names, edges = [f"Period {at}" for at in range(len(self))], self.edges
        share = np.diff(np.clip(edges[:, None], self.edges[:-1], self.edges[1:]), axis=0) / np.diff(
            self.edges
        )
        return Months(names, edges, np.searchsorted(edges, self.edges[:-1] + 1e-9 * self.length) - 1, share)
