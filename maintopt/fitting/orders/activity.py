"""When each asset's orders start and stop, and whether a silence is too long to be chance."""

from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, run_starts, steps_in_runs

# A silence counts if it is over so many days, so many times the longest recent gap, and this unlikely.
_SHORTEST_SILENCE, _TIMES_LONGEST, _CHANCE = 120, 3, 0.005
# The recent gaps are the last few, and all those of the last years, so that an idle season is among them.
_RECENT_GAPS, _RECENT_DAYS = 10, 3 * 365
# In a history of so many days with orders, a last few that come after such a silence are strays.
BUSY_DAYS, _STRAYS = 20, 3


class Activity(NamedTuple):
    """For each asset: its first and last day, and the count, total and longest of its recent gaps."""

    first: Floats
    last: Floats
    gaps: Floats
    total: Floats
    longest: Floats

    @classmethod
    def of(cls, asset: Indices, day: Floats, count: int) -> "Activity":
        """Sum up some orders. An asset with none has NaN throughout."""
        found = np.full((5, count), np.nan)
        asset, day = distinct_days(asset, day)
        starts = run_starts(asset)
        ends = np.append(starts[1:], len(day)) - 1
        last = np.repeat(ends, ends - starts + 1)
        recent = (last - np.arange(len(day)) < _RECENT_GAPS) | (day[last] - day < _RECENT_DAYS)
        gaps = np.where(recent, steps_in_runs(asset, day), 0.0)
        sums = [np.add.reduceat(each, starts) for each in (1.0 * (gaps > 0), gaps)]
        found[:, asset[starts]] = day[starts], day[ends], *sums, np.maximum.reduceat(gaps, starts)
        return cls(*found)

    def silent(self, until: Floats | float) -> Mask:
        """Return the assets whose orders have stopped for good by some day."""
        silence = until - self.last
        with np.errstate(all="ignore"):
            # The chance of so long a wait, if orders came at random at a rate known only from the gaps.
            chance = (1 + silence / self.total) ** -self.gaps
        return (silence > np.maximum(_SHORTEST_SILENCE, _TIMES_LONGEST * self.longest)) & (chance < _CHANCE)


def distinct_days(series: Indices, day: Floats) -> tuple[Indices, Floats]:
    """Return each day on which each series has an order, in order of series and day."""
    if not len(day):
        return series, day
    start, width = day.min(), int(day.max() - day.min()) + 1
    keys = np.sort(series * width + (day - start).astype(np.intp))
    series, days = np.divmod(keys[run_starts(keys)], width)
    return series, days + start


def last_busy_day(days: Floats) -> float:
    """Return the last of some distinct days in order, but for a few that come long after all the rest."""
    gaps = np.diff(days)
    if len(days) >= BUSY_DAYS:
        for at in np.flatnonzero(gaps[-_STRAYS:] > _TIMES_LONGEST * gaps[:-_STRAYS].max())[:1]:
            return float(days[len(gaps) - _STRAYS + at])
    return float(days[-1])
