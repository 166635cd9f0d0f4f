"""When a task is due: at whole intervals from one date, within its season, and at once if it is overdue."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.model.time.periods import Periods

# What a cycle's date is: the last job, the next one, or any one of a task that is not known to be overdue.
LAST_DONE, NEXT_DUE, ANY = range(3)


class Cycle(NamedTuple):
    """An interval, the months to which it is kept, and the date that it counts from."""

    interval: float
    season: tuple[int, ...]
    anchor: float
    anchor_is: int


class Due(NamedTuple):
    """The times within the horizon, their periods, the first time after it, and any missed before it."""

    times: Floats
    periods: Indices
    following: float
    missed: float = math.nan


@dataclass(frozen=True, eq=False)
class DueDates:
    """Works out the due dates of cycles, and remembers them. An overdue task is due in ``first_period``."""

    horizon: Periods
    first_period: int
    restarts: bool
    _known: dict[Cycle, Due] = field(default_factory=dict)

    def of(self, cycle: Cycle) -> Due:
        """Return when a cycle is due."""
        if (due := self._known.get(cycle)) is None:
            due = self._known[cycle] = self._work_out(cycle)
        return due

    def in_season(self, season: tuple[int, ...]) -> Mask:
        """Return the periods that start in one of some months."""
        return np.isin(self._months % 12 + 1, season) if season else np.ones(len(self.horizon), dtype=bool)

    @cached_property
    def _months(self) -> Indices:
        return self.horizon.days(self.horizon.edges[:-1]).astype("M8[M]").astype(np.intp)

    def _work_out(self, cycle: Cycle) -> Due:
        horizon, at_once = self.horizon, float(self.horizon.edges[self.first_period])
        times = self._times(cycle)
        periods, missed = horizon.containing(times), math.nan
        if cycle.anchor_is != ANY and periods[0] < 0 and self.in_season(cycle.season)[self.first_period]:
            first = horizon.stepped(cycle.anchor, cycle.interval, cycle.anchor_is == LAST_DONE)
            missed = float(times[0] if cycle.season else first)
            if self.restarts:
                return self.of(cycle._replace(anchor=at_once, anchor_is=NEXT_DUE))._replace(missed=missed)
            times = times[periods >= self.first_period]
            times = times if self.first_period in periods else np.append(at_once, times)
            periods = horizon.containing(times)
        inside, after = (periods >= 0) & (periods < len(horizon)), times[periods >= len(horizon)]
        return Due(times[inside], periods[inside], float(after[0]) if len(after) else math.nan, missed)

    def _times(self, cycle: Cycle) -> Floats:
        """Return the times from a little before the horizon until a little after it."""
        margin = 366 * self.horizon.day if cycle.season else 0.0
        first = math.floor((-margin - cycle.anchor) / cycle.interval) - 3
        first = first if cycle.anchor_is == ANY else max(first, 0)
        last = max(math.ceil((self.horizon.edges[-1] + margin - cycle.anchor) / cycle.interval), first) + 3
        times = self.horizon.stepped(cycle.anchor, cycle.interval, np.arange(first, last + 1))
        was_done = cycle.anchor_is == LAST_DONE and first == 0
        if cycle.season:
            times = self._kept_to(times, cycle.season, was_done)
            return times if len(times) else np.array([math.inf])
        return times[1:] if was_done else times

    def _kept_to(self, times: Floats, season: tuple[int, ...], first_was_done: bool) -> Floats:
        """Drop the times that are out of season.

        A season that would get no job takes the nearest of those.
        """
        horizon, periods = self.horizon, self.horizon.containing(times)
        months = horizon.days(times).astype("M8[M]").astype(np.intp)
        inside = (periods >= 0) & (periods < len(horizon))
        months[inside] = self._months[periods[inside]]
        is_open = np.isin(np.arange(36) % 12 + 1, season)
        ahead, behind, opened = (
            np.array([own[12 + month :: step].argmax() for month in range(12)])[months % 12]
            for own, step in ((is_open, 1), (is_open, -1), (is_open & ~np.roll(is_open, 1), -1))
        )
        waits = (ahead > 0) & (ahead <= behind)
        # A season is known by its first month.
        nearest = np.where(waits, months + ahead, months - opened)
        served, kept = ahead == 0, ahead == 0
        served[0], kept[0] = served[0] or first_was_done, kept[0] and not first_was_done
        lacking = np.flatnonzero(~np.isin(nearest, nearest[served]))
        lacking = lacking[np.unique(nearest[lacking], return_index=True)[1]]
        made_up = [
            self._edge_of(months[at] + (ahead[at] if waits[at] else -behind[at]), waits[at]) for at in lacking
        ]
        return np.sort(np.append(times[kept], made_up))

    def _edge_of(self, month: int, opening: bool) -> float:
        """Return the start of a month's first period or of its last; outside the horizon, of such a day."""
        day = np.datetime64(int(month + (not opening)), "M").astype("M8[D]") - int(not opening)
        time, own = float(self.horizon.times(np.asarray(day))), np.flatnonzero(self._months == month)
        if len(own) and (time < self.horizon.edges[-1]):
            return float(self.horizon.edges[own[0 if opening else -1]])
        return time
