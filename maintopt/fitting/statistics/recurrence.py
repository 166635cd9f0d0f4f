"""Units that are repaired and go on: their mean count of repairs, a test for trend, and the power law.

The tests follow Navas, Sancho and Carpio, chapter 4 of Ram (ed.), Modeling and Simulation Based Analysis in
Reliability Engineering (2018), and for a fleet Crow (1974).
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, offsets
from maintopt.fitting.statistics.estimates import Ranged
from maintopt.fitting.statistics.likelihood import SCORE
from maintopt.fitting.statistics.observations import Observations, covering, running_totals, shared_order
from maintopt.roots import find_roots

# Both tests are at the 10 % level, as in IEC 60605-6 and IEC 61710.
LEVEL, TREND_SCORE = 0.1, 1.6448536269514722
_FEWEST_TO_TEST = 3
_TRIALS = 20_000
# The counts for which the fit test's law is simulated. Between them, and past the last, it barely changes.
_TABULATED = np.array([3, 4, 5, 6, 8, 10, 15, 30, 80])


class MeanCount(NamedTuple):
    """A row for each age of repair in each series."""

    series: Indices
    time: Floats
    at_risk: Floats
    repairs: Floats
    mean: Ranged


class FitTest(NamedTuple):
    """For each series: the unbiased shape, the Cramer-von Mises statistic, its limit, and its p-value."""

    shape: Floats
    statistic: Floats
    limit: Floats
    chance: Floats


@dataclass(frozen=True, eq=False)
class Histories:
    """Units, each of a series and watched from ``entry`` to ``end``, and their repairs by unit and age.

    A unit that is ``stopped`` was watched only until its last repair, whose age then says nothing of a trend.
    """

    size: int
    series: Indices
    entry: Floats
    end: Floats
    stopped: Mask
    unit: Indices
    time: Floats

    @cached_property
    def repairs(self) -> Indices:
        """How many each unit had."""
        return np.bincount(self.unit, minlength=len(self.end))

    @cached_property
    def observations(self) -> Observations:
        """Rows with the likelihood of the process: each repair's hazard, and each unit's exposure."""
        return Observations.of(
            self.size,
            np.concatenate([self.series[self.unit], self.series]),
            np.concatenate([self.time, self.entry]),
            np.concatenate([self.time, self.end]),
            np.concatenate([self.time, np.full(len(self.end), np.inf)]),
            np.ones(len(self.time) + len(self.end)),
        )

    @cached_property
    def _tested(self) -> tuple[Indices, Floats]:
        kept = np.ones(len(self.time), dtype=bool)
        kept[offsets(self.repairs)[1:][self.stopped & (self.repairs > 0)] - 1] = False
        kept &= (self.end > self.entry)[self.unit]
        return self.unit[kept], self.time[kept]

    def laplace(self) -> tuple[Floats, Floats]:
        """Return the score of each series and of each unit: above 0 where repairs come ever more often."""
        unit, time = self._tested
        lateness, variance = time - (self.entry + self.end)[unit] / 2, (self.end - self.entry)[unit] ** 2 / 12
        with np.errstate(all="ignore"):
            of_series, of_units = (
                np.bincount(owner, lateness, count) / np.sqrt(np.bincount(owner, variance, count))
                for owner, count in ((self.series[unit], self.size), (unit, len(self.end)))
            )
        return of_series, of_units

    def fit_test(self) -> FitTest:
        """Test whether the ages of repair, given their counts, are those of a power law."""
        unit, time = self._tested
        series, count = self.series[unit], np.bincount(self.series[unit], minlength=self.size)
        with np.errstate(all="ignore"):
            before, whole = np.log(self.end[unit] / time), np.log(self.end / self.entry)[unit]
            shape = _conditional_shape(series, before, whole, count) * (count - 1) / count
            shape[(count < 2) | (shape > 1e5)] = np.nan
            cut = np.exp(-shape[series] * whole)
            share = (np.exp(-shape[series] * before) - cut) / (1 - cut)
            order = np.lexsort((share, series))
            series, share = series[order], share[order]
            even = (np.arange(len(series)) - offsets(count)[series] + 0.5) / count[series]
            statistic = 1 / (12 * count) + np.bincount(series, (share - even) ** 2, self.size)
        statistic[count < _FEWEST_TO_TEST] = np.nan
        limit, chance = np.full((2, self.size), np.nan)
        nearest = np.searchsorted((_TABULATED[1:] + _TABULATED[:-1]) / 2, count)
        for place in np.unique(nearest[~np.isnan(statistic)]):
            own, trials = (nearest == place) & ~np.isnan(statistic), _trials(int(_TABULATED[place]))
            limit[own] = trials[round((1 - LEVEL) * _TRIALS)]
            chance[own] = (_TRIALS + 1 - np.searchsorted(trials, statistic[own])) / (_TRIALS + 1)
        return FitTest(shape, statistic, limit, chance)

    def mean_count(self) -> MeanCount:
        """Return Nelson's mean cumulative function, with Lawless and Nadeau's (1995) interval."""
        owner = self.series[self.unit]
        at, entry, end = shared_order((owner, self.time), (self.series, self.entry), (self.series, self.end))
        support, row, place = np.unique(at, return_index=True, return_inverse=True)
        series, length = owner[row], len(support)
        first, past = np.searchsorted(support, entry, "right"), np.searchsorted(support, end, "right")
        np.minimum.at(first, self.unit, place)
        at_risk, repairs = covering(first, past, None, length), np.bincount(place).astype(float)
        mean = running_totals(repairs / at_risk, series)

        # The variance sums each unit's squared excess over the mean. A unit that is watched has an excess
        # of own - drift, where only its repairs change own; so sums of own and its square are kept running.
        drift = running_totals(repairs / at_risk**2, series)
        before = np.append(drift - repairs / at_risk**2, 0.0)[first] * (past > first)
        step = 1 / at_risk[place]
        own = before[self.unit] + running_totals(step, self.unit)
        final = before + np.bincount(self.unit, step, len(first))
        excess = (final - np.append(drift, 0.0)[past - 1]) * (past > first)
        sums, squares = (
            covering(first, past, before**power, length)
            + covering(place, past[self.unit], own**power - (own - step) ** power, length)
            for power in (1, 2)
        )
        gone = covering(
            past, np.maximum(np.searchsorted(series, self.series, "right"), past), excess**2, length
        )
        variance = np.maximum(squares - 2 * drift * sums + at_risk * drift**2 + gone, 0.0)
        several = np.bincount(self.series, minlength=self.size)[series] > 1
        stretch = np.where(several, np.exp(SCORE * np.sqrt(variance) / mean), np.nan)
        return MeanCount(
            series, self.time[row], at_risk, repairs, Ranged(mean, mean / stretch, mean * stretch)
        )


def _conditional_shape(series: Indices, before: Floats, whole: Floats, count: Indices) -> Floats:
    """Given the counts, ln(end / age) is exponential, cut off where the unit entered."""

    def excess(sought: Indices, log_shape: Floats) -> Floats:
        shape = np.ones(len(count))
        shape[sought] = np.exp(log_shape)
        cut = np.nan_to_num(whole / np.expm1(shape[series] * whole))
        found: Floats = np.log(shape * np.bincount(series, before + cut, len(count)) / count)[sought]
        return np.nan_to_num(found, nan=0.0)

    ones = np.ones(len(count))
    return np.exp(find_roots(excess, (-5 * ones, 12 * ones), 0 * ones, ones, 1e-12)[0])


@cache
def _trials(count: int) -> Floats:
    """Return the statistic of many histories that do follow a power law, in order. No shape changes it."""
    before = -np.sort(-np.random.default_rng(count).standard_exponential((_TRIALS, count)))
    share = np.exp(-before * (count - 1) / before.sum(axis=1, keepdims=True))
    return np.sort(1 / (12 * count) + ((share - (np.arange(count) + 0.5) / count) ** 2).sum(axis=1))


def overhaul(scale: Floats, shape: Floats, pm_cost: Floats, failure_cost: Floats) -> tuple[Floats, Floats]:
    """Return the cheapest interval under minimal repair, infinite if no overhaul pays, and its cost rate."""
    with np.errstate(all="ignore"):
        interval = scale * (pm_cost / (failure_cost * (shape - 1))) ** (1 / shape)
        rate = pm_cost * shape / ((shape - 1) * interval)
    never = (shape <= 1) & ~np.isnan(pm_cost + failure_cost)
    return np.where(never, np.inf, interval), np.where(never, np.nan, rate)
