"""Gauss rules in the logarithm of time, cut so that some laws are smooth on each stretch."""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import legendre

from maintopt.arrays import Floats, Indices
from maintopt.lifetimes import Lifetime

_LATE = [14, 20, 28, 38, 50, 65, 85, 110, 140, 175, 210]
_LEVELS = np.exp([*range(-79, -8, 7), -6, -4, -2.5, -1.2, 0, 0.8, 1.4, 1.9, 2.3, *np.log(_LATE)])[:, None]
_WIDEST = 5.0
_POINTS, _WEIGHTS = legendre.leggauss(10)


def cuts_of(laws: Sequence[Lifetime], fixed: Floats) -> Floats:
    """Return times that span the laws, as close as the narrowest needs there, with some fixed ones."""
    fixed = fixed[fixed > 0]
    if not laws:
        return np.union1d(fixed, [1.0])
    ages = np.hstack([law.age_at(_LEVELS).reshape(len(_LEVELS), -1) for law in laws])
    logs = np.unique(np.log(ages.clip(1e-290, 1e140)).T, axis=0)
    grid = np.union1d(logs, np.log(fixed) - 30)
    steps = np.diff(grid) / _WIDEST
    for own in logs:
        steps = np.maximum(steps, np.diff(np.interp(grid, own, np.arange(len(own)))))
    count = np.append(0.0, np.cumsum(steps))
    return np.union1d(np.exp(np.interp(np.linspace(0, count[-1], int(count[-1]) + 2), count, grid)), fixed)


def rule_between(starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """Return the points and the weights, with a row for each stretch."""
    half = np.log(ends / starts)[:, None] / 2
    points = starts[:, None] * np.exp(half * (_POINTS + 1))
    return points, points * half * _WEIGHTS


def convolution_rule(
    times: Floats, early: Floats, late: Floats, longest: float = np.inf
) -> tuple[Indices, Floats, Floats, Floats]:
    """Return a rule over x from 0 to each time t: by stretch, the place of t, then x, t - x and the weights.

    ``early`` cuts x, and ``late`` cuts t - x; either may have a column for each time. Each half is integrated
    in the logarithm of the distance to its own end, where the integrand may be singular.
    """
    early, late = (
        np.broadcast_to(each.reshape(len(each), -1), (len(each), len(times))) for each in (early, late)
    )
    shares = np.exp(-np.array([0.0, 1, 2.5, 5, 8, 12, 16, 21, 27]))[:, None] * times / 2
    halves = []
    for own, other in ((early, late), (late, early)):
        edges = np.vstack([own, np.where(other < times, times - other, times), shares])
        edges = np.sort(edges.clip(1e-300, times / 2), axis=0).T
        nearest = edges[:, :-1] if own is early else times[:, None] - edges[:, 1:]
        rows, stretches = np.nonzero((np.diff(edges) > 0) & (nearest < longest))
        points, weights = rule_between(edges[rows, stretches], edges[rows, stretches + 1])
        pair = points, times[rows, None] - points
        halves.append((rows, *(pair if own is early else pair[::-1]), weights))
    rows, first, second, weights = map(np.concatenate, zip(*halves, strict=True))
    return rows, first, second, weights


def deviation(life: Lifetime) -> float:
    """Return the standard deviation of one life."""
    mean = life.mean.item()
    cuts = cuts_of([life], np.array([mean]))
    ages, weights = rule_between(cuts[:-1], cuts[1:])
    tail = np.where(ages < mean, life.cdf(ages), life.sf(ages))
    return mean * float(np.sqrt((2 * np.abs(ages / mean - 1) * tail * weights / mean).sum()))
