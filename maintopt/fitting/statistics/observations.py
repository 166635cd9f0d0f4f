"""What is known of the lives in some series, each of which gets a law of its own."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from maintopt.arrays import Floats, Indices, Mask


@dataclass(frozen=True, eq=False)
class Observations:
    """Rows in order of their series. Each stands for ``count`` units, watched from the age ``entry``.

    They failed after ``low`` and by ``high``: the two are equal for a known age, and ``high`` is infinite for
    units that had not failed.
    """

    size: int
    series: Indices
    entry: Floats
    low: Floats
    high: Floats
    count: Floats

    @classmethod
    def of(
        cls, size: int, series: Indices, entry: Floats, low: Floats, high: Floats, count: Floats
    ) -> "Observations":
        """Take rows in any order."""
        order = np.argsort(series, kind="stable")
        return cls(size, series[order], entry[order], low[order], high[order], count[order])

    @cached_property
    def failed(self) -> Mask:
        """The rows that are failures."""
        return self.high < np.inf

    @cached_property
    def between(self) -> Mask:
        """The failures whose age is not known exactly."""
        return self.failed & (self.low < self.high)

    @cached_property
    def failures(self) -> Floats:
        """How many units of each series failed."""
        return self.total(self.failed)

    @cached_property
    def units(self) -> Floats:
        """How many units each series has."""
        return self.total(1.0)

    @cached_property
    def oldest(self) -> Floats:
        """The greatest age that each series saw."""
        return np.maximum(self.largest(np.where(self.failed, self.high, self.low)), 0.0)

    @cached_property
    def first_entry(self) -> Floats:
        """The least age that each series saw."""
        return np.where(self.units > 0, -self.largest(-self.entry), 0.0)

    @cached_property
    def has_survival(self) -> Mask:
        """The series in which any unit is known to have lasted for a while."""
        return self.largest(self.low - self.entry) > 0

    @cached_property
    def fits_one_age(self) -> Mask:
        """The series in which all could have failed at one age, so that a steeper law is always better."""
        return self.largest(self.low) <= -self.largest(-self.high)

    def by_age(self) -> "Observations":
        """Return the rows of each series in order of age, in which searches among them are far quicker."""
        order = np.argsort(self.low)
        columns = (each[order] for each in (self.entry, self.low, self.high, self.count))
        return self.of(self.size, self.series[order], *columns)

    def total(self, values: Floats | Mask | float) -> Floats:
        """Return each series' sum over its units."""
        return np.bincount(self.series, self.count * values, self.size).astype(float)

    def largest(self, values: Floats) -> Floats:
        """Return each series' largest value; minus infinity where it has no rows."""
        found = np.full(self.size, -np.inf)
        np.maximum.at(found, self.series, values)
        return found


def shared_order(*pairs: tuple[Indices, Floats]) -> list[Any]:
    """Return keys that order pairs of a series and a time, so that one search serves all series."""
    if not any(series.any() for series, _ in pairs):
        return [time for _, time in pairs]
    times, ranks = np.unique(np.concatenate([time for _, time in pairs]), return_inverse=True)
    keys = np.concatenate([series for series, _ in pairs]) * len(times) + ranks
    return np.split(keys, np.cumsum([len(series) for series, _ in pairs[:-1]]))


def running_totals(values: Floats, series: Indices) -> Floats:
    """Return cumulative sums that start again with each series."""
    totals = np.cumsum(values)
    first = np.searchsorted(series, series)
    found: Floats = totals - (totals[first] - values[first])
    return found


def covering(first: Indices, past: Indices, weight: Floats | None, length: int) -> Floats:
    """Return the weight of the ranges ``first <= index < past`` that cover each index."""
    change = np.bincount(first, weight, length + 1) - np.bincount(past, weight, length + 1)
    return np.cumsum(change[:-1], dtype=float)
