"""Next year's unplanned orders, and how the same forecast did in past years."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats
from maintopt.fitting.review.history import History
from maintopt.fitting.statistics.counts import PARTS_OF_A_YEAR, Counts, Range
from maintopt.inputs.labels import labels_of

_YEAR, _MOST_YEARS, _MOST_BACKTESTS = 365, 20, 10
SHORTEST_HISTORY = 90


class Backtest(NamedTuple):
    """The forecast made on a past day, for the assets that were in service then and all through that year.

    The errors are the mean absolute ones over those assets.
    """

    day: float
    assets: int
    forecast: float
    low: float
    high: float
    outcome: float
    last_year: float
    assets_in_range: int
    error: float
    last_year_error: float

    @property
    def in_range(self) -> bool:
        """Whether the range for the fleet held the outcome."""
        return bool(self.low <= self.outcome <= self.high)


@dataclass(frozen=True, eq=False)
class Forecast:
    """The ranges are NaN where there is no forecast. ``years`` are the fleet's counts, the latest first."""

    assets: Range
    fleet: Range
    last_year: Floats
    years: Floats
    backtests: list[Backtest]

    @property
    def coverage(self) -> float:
        """The share of past forecasts for single assets whose range held the outcome."""
        count = sum(each.assets for each in self.backtests)
        return sum(each.assets_in_range for each in self.backtests) / count if count else np.nan

    @property
    def years_in_range(self) -> int:
        """How many past forecasts for the fleet held the outcome."""
        return sum(each.in_range for each in self.backtests)

    def mean_errors(self) -> tuple[float, float]:
        """Return the mean miss on one asset in one year: of the forecast, and of 'as last year'."""
        if not self.backtests:
            return np.nan, np.nan
        errors = [(each.error, each.last_year_error) for each in self.backtests]
        own, naive = np.average(errors, axis=0, weights=[each.assets for each in self.backtests])
        return float(own), float(naive)


def make_forecast(history: History) -> Forecast:
    """Forecast the year after the records end, and each earlier one that has a year to go on."""
    counts = _counts(history)
    whole = int((history.end - history.start + 1) / _YEAR + 0.05)
    years, blank = counts.yearly.sum(axis=0)[:whole], np.full(history.size, np.nan)
    if (
        history.end - history.start < SHORTEST_HISTORY
        or history.planned.all()
        or not history.in_service.any()
    ):
        return Forecast(
            Range(blank, blank, blank), Range(*np.full((3, 1), np.nan)), counts.yearly[:, 0], years, []
        )
    assets, fleet = counts.forecast(history.in_service)
    backtests = []
    for back in range(min(whole - 1, _MOST_BACKTESTS), 0, -1):
        scored = (counts.exposure[:, back - 1] > 0.95) & (counts.exposure[:, back] > 0.5)
        if scored.any():
            each, (mean, low, high) = counts.before(back).forecast(scored)
            outcome, naive = (
                counts.yearly[scored, back - 1],
                (counts.yearly[scored, back] / counts.exposure[scored, back]),
            )
            held = int(np.count_nonzero((each.low[scored] <= outcome) & (outcome <= each.high[scored])))
            error, naive_error = (float(np.abs(own - outcome).mean()) for own in (each.mean[scored], naive))
            day = history.end - back * _YEAR
            backtests.append(
                Backtest(
                    day,
                    len(outcome),
                    mean[0],
                    low[0],
                    high[0],
                    outcome.sum(),
                    naive.sum(),
                    held,
                    error,
                    naive_error,
                )
            )
    assets = Range(*(np.where(history.in_service, each, np.nan) for each in assets))
    return Forecast(assets, fleet, counts.yearly[:, 0], years, backtests)


def _counts(history: History) -> Counts:
    """Count back from the end of the records. A stretch with no records is time that was not watched."""
    step, (since, until) = _YEAR / PARTS_OF_A_YEAR, history.watched
    years = min(int((history.end - history.start) // _YEAR) + 1, _MOST_YEARS)
    quarters = years * PARTS_OF_A_YEAR
    ends = history.end + 1 - step * np.arange(quarters)

    def overlap(first: Floats, past: Floats) -> Floats:
        return np.asarray(
            np.maximum(np.minimum(ends, past[:, None]) - np.maximum(ends - step, first[:, None]), 0) / step
        )

    watched = overlap(since, until + 1)
    for before, after in history.gaps:
        watched -= overlap(np.maximum(since, before + 1), np.minimum(until + 1, after))
    quarter = ((history.end + 0.5 - history.day) // step).astype(np.intp)
    own = ~history.planned & (history.day >= since[history.asset]) & (quarter >= 0) & (quarter < quarters)
    events = np.bincount(history.asset[own] * quarters + quarter[own], minlength=history.size * quarters)
    key = "asset_class" if history.sources.has("asset_class") else "group"
    group = labels_of(history.latest(key, history.asset, history.size)).codes + 1
    shape = (history.size, years, PARTS_OF_A_YEAR)
    return Counts(events.reshape(shape).astype(float), np.maximum(watched, 0).reshape(shape), group)
