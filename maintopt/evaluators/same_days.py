"""Hidden failures that are tested on the same days, and so tend to be down at the same times."""

import math
from fractions import Fraction

import numpy as np
from numpy.polynomial import legendre

from maintopt.arrays import Floats, Indices
from maintopt.evaluators.inspections import Phases

MOST_TESTS = 5000
_POINTS, _WEIGHTS = legendre.leggauss(6)
# A hazard may be infinite just after a renewal.
_FIRST_CUTS = np.array([0.0, 0.05, 0.3])


class NoCommonPeriod(Exception):
    """Some intervals do not come round together within ``MOST_TESTS`` tests."""


class CommonPeriod:
    """Moments over the time in which some intervals all come round, with weights that add up to 1."""

    def __init__(self, intervals: Floats, finest: float = math.inf) -> None:
        """No stretch between moments is much longer than ``finest``, within reason."""
        own = np.unique(intervals)
        ratios = [Fraction(each / own[0]).limit_denominator(MOST_TESTS) for each in own]
        period = math.lcm(*(each.numerator for each in ratios)) / math.gcd(
            *(each.denominator for each in ratios)
        )
        counts = period / np.array(ratios, dtype=float) if period < 1e18 else np.array([np.inf])
        if counts.sum() > MOST_TESTS or not np.allclose(np.array(ratios, dtype=float) * own[0], own, 1e-9, 0):
            raise NoCommonPeriod
        tests = np.unique(
            np.concatenate([np.arange(count + 1) / count for count in np.rint(counts)]).round(12)
        )
        pieces = int(np.clip(math.ceil(np.diff(tests).max() * period * own[0] / finest), 1, 32))
        cuts = np.append(_FIRST_CUTS, np.arange(1, pieces + 1)) / pieces
        shares = (cuts[:-1, None] + np.diff(cuts)[:, None] * (_POINTS + 1) / 2).ravel()
        self.moments = (tests[:-1, None] + np.diff(tests)[:, None] * shares).ravel() * period * own[0]
        self.weights = np.outer(np.diff(tests), np.diff(cuts)[:, None] * _WEIGHTS / 2).ravel()

    def swings(self, phases: Phases, parts: Indices, intervals: Floats) -> Floats:
        """Return, by part and moment, what to add to a part's mean loss, -ln A, to get its loss just then."""
        found = np.empty((len(parts), len(self.moments)))
        for row, (part, interval) in enumerate(zip(parts, intervals, strict=True)):
            since, which = np.unique((self.moments / interval % 1).round(13), return_inverse=True)
            sums = phases.survivors(
                np.full(len(since), part), np.full(len(since), interval), since * interval
            )
            found[row] = -np.log1p(np.maximum(sums * interval / phases.mean[part], -1 + 1e-15))[which]
        return found
