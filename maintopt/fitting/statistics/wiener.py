"""A level that drifts and wanders, from readings of it: a Wiener process.

Readings may also jitter about the level (Whitmore, Lifetime Data Analysis 1, 1995). Taking jitter for
wandering would make the spread depend on how often the level is read.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg, special

from maintopt.arrays import Floats, Mask

# Jitter is only fitted where it raises the log-likelihood by this much: a test at 1 %, on a boundary.
_CLEAR_GAIN = 2.71
_FEWEST_FOR_JITTER = 8
# The logarithm of the jitter's variance, over that of the wandering in a mean step.
_RATIOS = np.arange(-6.0, 15.0, 2.0)


class Drift(NamedTuple):
    """The drift and half its 95 % interval, the wandering per root of time, and the jitter of one reading."""

    rate: float
    margin: float
    wandering: float
    jitter: float


def fit_drift(rise: Floats, span: Floats, joined: Mask) -> Drift:
    """Fit the changes between readings by maximum likelihood. ``joined`` ones share one with the next."""
    count, unit = len(rise), float(span.mean())

    def at(ratio: float) -> tuple[float, Drift]:
        bands = np.array([span / unit + 2 * ratio, -ratio * joined])
        factor = linalg.cholesky_banded(bands, lower=True, check_finite=False)
        weights = linalg.cho_solve_banded((factor, True), span, check_finite=False)
        rate = float(weights @ rise / (weights @ span))
        left = rise - rate * span
        variance = float(left @ linalg.cho_solve_banded((factor, True), left, check_finite=False)) / count
        error = np.sqrt(variance * count / (count - 1) / (weights @ span))
        margin = float(special.stdtrit(count - 1, 0.975) * error)
        value = -count / 2 * np.log(max(variance, 1e-300)) - np.log(factor[0]).sum()
        return value, Drift(rate, margin, (variance / unit) ** 0.5, float(variance * ratio) ** 0.5)

    plain_value, plain = at(0.0)
    if count < _FEWEST_FOR_JITTER or plain.wandering == 0:
        return plain
    from scipy.optimize import minimize_scalar

    near = _RATIOS[np.argmax([at(np.exp(each))[0] for each in _RATIOS])]
    best = minimize_scalar(lambda each: -at(np.exp(each))[0], bounds=(near - 2, near + 2), method="bounded")
    value, jittery = at(np.exp(best.x))
    return jittery if value > plain_value + _CLEAR_GAIN else plain
