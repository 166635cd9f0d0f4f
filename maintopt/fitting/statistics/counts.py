"""Next year's count of events on each asset and on the fleet, with a 90 % range.

An asset's rate is a credibility estimate (Buhlmann and Straub, 1970): its own discounted record, drawn
towards that of its class. The range is a negative binomial's. Its variance adds the clustering within years,
the doubt in the rate, and the swings between years that the same forecast failed to foresee in the past.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask

COVERAGE = 0.9
PARTS_OF_A_YEAR = 4
# The weight of a year beside the one after it. The first is taken unless another has forecast clearly better.
_DISCOUNTS = (0.6, 0.3, 0.85)
# Until the records say otherwise, rates swing between years by so much, squared: for an asset, and for all.
_ASSET_SWING, _FLEET_SWING, _PRIOR_YEARS = 0.09, 0.015, 1.5
_MOST_YEARS_BACK = 8


class Range(NamedTuple):
    """A forecast, and the ends of its range."""

    mean: Floats
    low: Floats
    high: Floats


class _Rates(NamedTuple):
    mean: Floats
    variance: Floats


@dataclass(frozen=True, eq=False)
class Counts:
    """Events and the share of time watched, by asset, year and quarter; the latest year first."""

    events: Floats
    watched: Floats
    group: Indices

    def before(self, years: int) -> "Counts":
        """Return what was known so many years ago."""
        return Counts(self.events[:, years:], self.watched[:, years:], self.group)

    @cached_property
    def yearly(self) -> Floats:
        """The events of each asset and year."""
        return np.asarray(self.events.sum(axis=2))

    @cached_property
    def exposure(self) -> Floats:
        """The share of each year for which each asset was watched."""
        return np.asarray(self.watched.mean(axis=2))

    def forecast(self, assets: Mask) -> tuple[Range, Range]:
        """Return next year's count on each asset, and on some of them together."""
        years = [
            back for back in range(1, _MOST_YEARS_BACK + 1) if self.exposure[:, back:].sum(1).max() >= 0.95
        ]
        years = [back for back in years if self.exposure[:, back - 1].any()]
        trials = {each: [self._rates(each, back) for back in years] for each in _DISCOUNTS}
        losses = [self._deviance(trials[each], years) for each in _DISCOUNTS]
        losses[0] *= 0.97
        discount = _DISCOUNTS[int(np.argmin(losses)) if len(years) > 1 else 0]
        own_swing, fleet_swing = self._swings(trials[discount], years)
        mean, doubt = self._rates(discount, 0)
        variance = self.dispersion * mean + doubt + own_swing * mean**2
        total = mean[assets].sum(keepdims=True)
        # The fleet's swing is known from few years, so it is widened as Student's t is beside the normal.
        fleet_swing *= 1 + 2 / (len(years) + _PRIOR_YEARS)
        return _ranged(mean, variance), _ranged(total, variance[assets].sum() + fleet_swing * total**2)

    @cached_property
    def dispersion(self) -> float:
        """The variance of a count over its mean, from how each year's events fall among its quarters."""
        recent = slice(0, _MOST_YEARS_BACK)
        events, watched, yearly = self.events[:, recent], self.watched[:, recent], self.yearly[:, recent]
        with np.errstate(all="ignore"):
            shares = np.nan_to_num(watched / watched.sum(axis=2, keepdims=True))
        excess = ((events - shares * yearly[:, :, None]) ** 2).sum(axis=2)
        # Weights that fall with the asset's own rate keep the few busiest from deciding for all.
        weight = 1 / (
            1 + yearly.sum(axis=1, keepdims=True) / np.maximum(self.exposure[:, recent].sum(1)[:, None], 0.25)
        )
        chance = yearly * (1 - (shares**2).sum(axis=2))
        return max(float(((weight * excess).sum() + 3) / ((weight * chance).sum() + 2)), 1.0)

    def _rates(self, discount: float, back: int) -> _Rates:
        """Return each asset's yearly rate as it was known so many years ago, and the variance of that."""
        weights = discount ** np.arange(self.yearly.shape[1] - back)
        events, exposure = self.yearly[:, back:] @ weights, self.exposure[:, back:] @ weights
        noise = self.dispersion * (self.exposure[:, back:] @ weights**2) / np.maximum(exposure, 1e-9) ** 2
        fleet = (events.sum() + 0.5) / max(exposure.sum(), 1e-9)
        of_class = (np.bincount(self.group, events) + 2) / (np.bincount(self.group, exposure) + 2 / fleet)
        usual, seen = of_class[self.group], exposure > 0
        rate = events / np.maximum(exposure, 1e-9)
        # How far the assets' true rates lie from their class's, as a share of it, squared.
        excess = exposure * ((rate / usual - 1) ** 2 - noise / usual)
        apart = max((excess[seen].sum() + 0.5) / (exposure.sum() + 1), 0.05)
        trust = np.where(seen, apart / (apart + np.maximum(noise, 1e-9) / usual), 0.0)
        mean = trust * rate + (1 - trust) * usual
        return _Rates(mean, (1 - trust) * apart * usual * mean)

    def _deviance(self, trials: list[_Rates], years: list[int]) -> float:
        from scipy.special import kl_div

        return sum(
            float(
                kl_div(self.yearly[:, back - 1], each.mean * self.exposure[:, back - 1])[
                    self._scored(back)
                ].sum()
            )
            for each, back in zip(trials, years, strict=True)
        )

    def _scored(self, back: int) -> Mask:
        return np.asarray((self.exposure[:, back - 1] > 0) & self.exposure[:, back:].any(axis=1))

    def _swings(self, trials: list[_Rates], years: list[int]) -> tuple[float, float]:
        """Return the squared relative errors of past forecasts beyond chance: an asset's, and the fleet's."""
        past = []
        for (rate, doubt), back in zip(trials, years, strict=True):
            own = self._scored(back)
            share = self.exposure[own, back - 1]
            mean = rate[own] * share
            past.append(
                (mean, self.yearly[own, back - 1] - mean, self.dispersion * mean + doubt[own] * share**2)
            )
        excess, weight = 3 * _ASSET_SWING, 3.0
        for mean, error, variance in past:
            # Each error counts by how much it can tell of the swing, beside its own noise.
            weights = 1 / (variance + 0.2 * mean**2) ** 2 * mean**2
            excess += 0.04 * float(weights @ (error**2 - variance))
            weight += 0.04 * float(weights @ mean**2)
        own_swing = max(excess / weight, 0.0)
        shared = [
            (error.sum() ** 2 - variance.sum() - own_swing * (mean**2).sum()) / max(mean.sum(), 1.0) ** 2
            for mean, error, variance in past
        ]
        fleet = (max(sum(shared), 0.0) + _PRIOR_YEARS * _FLEET_SWING) / (len(past) + _PRIOR_YEARS)
        return own_swing, fleet


def _ranged(mean: Floats, variance: Floats) -> Range:
    """Return the narrowest whole ends that leave at most 5 % on each side."""
    from scipy.special import betainc

    mean = np.maximum(mean, 1e-9)
    chance = np.minimum(mean / np.maximum(variance, 1e-12), 1 - 1e-9)
    size, ends = mean * chance / (1 - chance), []
    for share in ((1 - COVERAGE) / 2, (1 + COVERAGE) / 2):
        # By Cantelli's inequality the quantile lies within five standard deviations.
        reach = 5 * np.sqrt(mean / chance)
        low, high = np.maximum(np.floor(mean - reach), 0) - 1, np.ceil(mean + reach)
        while (own := np.flatnonzero(high - low > 1)).size:
            middle = (low[own] + high[own]) // 2
            reached = betainc(size[own], middle + 1, chance[own]) >= share
            high[own[reached]], low[own[~reached]] = middle[reached], middle[~reached]
        ends.append(high)
    return Range(mean, *ends)
