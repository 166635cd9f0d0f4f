"""Whether each asset's repairs come more or less often than they did."""

import numpy as np

from maintopt.arrays import Floats, Indices, Mask

_LEVEL, _FEWEST_EVENTS = 0.05, 6


def lewis_robinson(series: Indices, day: Floats, start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """Return each series' score, above 0 where events come ever more often, and its two-sided p-value.

    This is Laplace's score over the gaps' coefficient of variation, so that clusters are not taken for a
    trend (Lewis and Robinson, 1974). The days are distinct, and in order of series and day.
    """
    from scipy.special import stdtr

    size, within = len(start), np.diff(series) == 0
    count = np.bincount(series, minlength=size)
    owner, gaps = series[1:][within], np.diff(day)[within]
    with np.errstate(all="ignore"):
        lateness = np.bincount(series, day - (start + end)[series] / 2, size)
        laplace = lateness / ((end - start + 1) * np.sqrt(count / 12))
        mean = np.bincount(owner, gaps, size) / (count - 1)
        variation = np.sqrt(np.bincount(owner, (gaps - mean[owner]) ** 2, size) / (count - 2)) / mean
        # A few gaps may look regular by chance, which would make any drift seem certain.
        score = laplace / np.maximum(variation, np.maximum(0.5, 1 - count / 100))
    score = np.where(count >= _FEWEST_EVENTS, score, np.nan)
    return score, 2 * stdtr(np.maximum(count - 2, 1), -np.abs(score))


def significant(chances: Floats) -> Mask:
    """Return the tests that reject by Holm's method, which holds the chance of any false alarm to 5 %."""
    tested = np.flatnonzero(~np.isnan(chances))
    order = tested[np.argsort(chances[tested], kind="stable")]
    found = np.zeros(len(chances), dtype=bool)
    found[order] = np.logical_and.accumulate(chances[order] * np.arange(len(order), 0, -1) <= _LEVEL)
    return found
