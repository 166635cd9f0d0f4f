"""The quadrature behind a life of two stages.

Each function returns rows of F, R, the density and the restricted mean, with a column for each age. The
stages have a law for each age, and their ``cuts`` a column.
"""

import numpy as np
from numpy.polynomial import legendre

from maintopt.arrays import Floats, Indices
from maintopt.lifetimes.base import Lifetime

# The convolution is cut where either stage's cumulative hazard has these values, so that each stretch is
# smooth whether the stage is narrow or spans many decades.
LEVELS = np.array([1e-12, 1e-8, 2e-5, 2e-3, 0.04, 0.25, 0.9, 2.5, 6, 13, 24, 40, 80])[:, None]
_SHARES = np.array([1e-12, 1e-7, 1e-3, 1 / 40, 1 / 6, 1 / 2])[:, None]
# Past the last cut of a brief stage, the rule in ln t still needs a cut every few decades.
_BEYOND = np.exp(3.0 * np.arange(1, 11))[:, None]
_POINTS, _WEIGHTS = legendre.leggauss(8)


def convolve(first: Lifetime, second: Lifetime, cuts: Floats, age: Floats) -> Floats:
    """Integrate over the first stage's end. Each half of the age has a rule in the shorter stage's ln t."""
    early_rows, early, early_weight, _ = _half(age, cuts[0], cuts[1])
    late_rows, late, late_weight, shortest = _half(age, cuts[1], cuts[0])
    row, weight = np.concatenate([early_rows, late_rows]), np.hstack([early_weight, late_weight])
    ended, first_hazard = first.take(row).wear(np.hstack([early, age[late_rows] - late]))
    worn, second_hazard = second.take(row).wear(np.hstack([age[early_rows] - early, late]))
    mass = weight * np.minimum(first_hazard, 1e300) * np.exp(-ended)
    lasting = np.exp(-worn)
    terms = (
        -mass * np.expm1(-worn),
        mass * lasting,
        mass * lasting * np.minimum(second_hazard, 1e300),
        -weight * lasting * np.expm1(-ended),
    )
    sums = np.array([np.bincount(row, term.sum(axis=0), len(age)) for term in terms])
    # The second stage always outlasts its shortest duration, so that stretch has closed forms.
    sums[1] += first.sf(age - shortest)
    sums[3] += first.restricted_mean(age - shortest) + shortest
    return np.asarray(sums, dtype=np.float64)


def convolve_with_exponential(stage: Lifetime, mean: Floats, cuts: Floats, age: Floats) -> Floats:
    """Integrate over a stage's end, when an exponential time with this mean follows it.

    That time is smooth at 0, so one rule serves the whole age, and the stage's density is all that it takes.
    """
    shares = _shares(age, cuts)
    lowest = np.minimum(cuts[0] / age, shares[0]).clip(min=1e-300 / np.minimum(age, 1))
    # Before its second cut a stage's density may rise so steeply that only the last moments count.
    waits = np.vstack([LEVELS[6:] * mean / age, _SHARES[1:-1] * (age < cuts[1])])
    edges = np.vstack([np.log(cuts / age), np.log(shares), np.log1p(-np.minimum(waits, 1)), 0 * age])
    row, share, weight = _rule(np.clip(edges, np.log(lowest), 0))
    ended, waited = age[row] * np.exp(share), np.expm1(share) * (age / mean)[row]
    mass, early = weight * ended * stage.take(row)._pdf(ended), stage.cdf(lowest * age)
    failed = -np.bincount(row, (mass * np.expm1(waited)).sum(axis=0), len(age)) - early * np.expm1(
        -age / mean
    )
    waiting = np.bincount(row, (mass * np.exp(waited)).sum(axis=0), len(age)) + early * np.exp(-age / mean)
    worn, _, lived = stage.outlook(age)
    return np.array([failed, np.exp(-worn) + waiting, waiting / mean, lived + mean * failed])


def _shares(age: Floats, cuts: Floats) -> Floats:
    """Small shares of the age are only needed where it is so young that a stage's cuts lie beyond it."""
    return np.where((_SHARES > 0.01) | (age < cuts[6]), _SHARES, 1 / 2)


def _half(age: Floats, own: Floats, other: Floats) -> tuple[Indices, Floats, Floats, Floats]:
    """Return a rule for a stage's durations up to half the age: rows, points, weights, and its start."""
    shares = _shares(age, own) * age
    edges = np.vstack([own, own[-1] * _BEYOND, np.where(age > other, age - other, age), shares])
    lowest = np.minimum(own[0], shares[0]).clip(min=1e-300)
    rows, logs, weights = _rule(np.log(np.clip(edges, lowest, age / 2)))
    points = np.exp(logs)
    return rows, points, points * weights, lowest


def _rule(edges: Floats) -> tuple[Indices, Floats, Floats]:
    """Return each stretch's age, points and weights, from edges in any order with a column for each age."""
    edges = np.sort(edges.T)
    half = np.diff(edges) / 2
    rows, stretches = np.nonzero(half > 0)
    half = half[rows, stretches]
    return rows, edges[rows, stretches] + half * (_POINTS[:, None] + 1), half * _WEIGHTS[:, None]
