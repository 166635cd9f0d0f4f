"""Solves the renewal equation M = F + M * f, for a batch of laws that each have a mean of 1.

The unknown is the offset q = M / F - t. It runs from 1 at age 0 to a constant, and an absolute error in it
is a relative error in M at every age. It is a polynomial in ln t on each of a run of panels, found by
collocation; a panel is narrowed until its last Chebyshev coefficients are negligible.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev, legendre

from maintopt.arrays import Floats, Indices
from maintopt.errors import OutOfReach
from maintopt.lifetimes import Lifetime

DEGREE = 11
_MOST_PANELS = 400
_OLDEST = 1e6

_NODES = chebyshev.chebpts2(DEGREE + 1)
_FIT = np.linalg.inv(chebyshev.chebvander(_NODES, DEGREE))
_SLOPES = chebyshev.chebvander(_NODES, DEGREE - 1) @ chebyshev.chebder(np.eye(DEGREE + 1))
_GAUSS_POINTS, _GAUSS_WEIGHTS = legendre.leggauss(8)

# The integral is cut at the ages where the cumulative hazard has these values, so that each stretch is
# smooth whether the law is narrow or spans many decades, and at these shares of the age.
_CUT_HAZARDS = np.array([1e-14, 1e-10, 1e-7, 2e-5, 1e-3, 0.015, 0.1, 0.4, 1, 2.2, 4.5, 8.5, 14, 22, 36])
_CUT_SHARES = np.array([1 / 512, 1 / 48, 1 / 8, 1 / 2])


@dataclass(frozen=True)
class OffsetTable:
    """The offsets of a batch of laws: panel edges in ln t, and coefficients by panel, law and degree."""

    edges: Floats
    coefficients: Floats

    def locate(self, log_age: Floats) -> tuple[Indices, Floats]:
        """Return each age's panel, and its place in that panel from -1 to 1."""
        panel = np.clip(np.searchsorted(self.edges, log_age) - 1, 0, len(self.edges) - 2)
        place = 2 * (log_age - self.edges[panel]) / np.diff(self.edges)[panel] - 1
        return panel, np.clip(place, -1, 1)


def solve_offsets(laws: Lifetime) -> OffsetTable:
    """Tabulate the offsets from where M and F still agree to where M has become a straight line."""
    cuts = laws.age_at(_CUT_HAZARDS[:, None])
    start = float(np.log(np.maximum(cuts[1].min(), 1e-280)))
    edges, panels = [start], np.empty((_MOST_PANELS, cuts.shape[1], DEGREE + 1))
    offset = np.full(cuts.shape[1], 1 - np.exp(start))
    width = min(-start / 2, 8.0)
    # The floor ends the narrowing where rounding, not resolution, limits the accuracy.
    narrowest = min(float(np.log(cuts[8] / cuts[6]).min()) / 50, 0.002)
    while len(edges) <= _MOST_PANELS:
        ages = np.exp(edges[-1] + width * (_NODES + 1) / 2)
        table = OffsetTable(np.array([*edges, edges[-1] + width]), panels[: len(edges)])
        values = _solve_panel(laws, cuts, table, ages, offset)
        coefficients = values @ _FIT.T
        size = np.abs(values + ages).min(axis=1, keepdims=True)
        error = float((np.abs(coefficients[:, -2:]) / size).max()) / (laws.accuracy * max(1, ages[0] / 1e3))
        if not np.isfinite(error):
            raise OutOfReach("the renewal equation cannot be solved for so extreme a law")
        if error <= 1 or width <= narrowest:
            panels[len(edges) - 1], offset = coefficients, values[:, -1]
            edges.append(edges[-1] + width)
            drift = np.abs(coefficients @ _SLOPES.T) * 2 / (width * ages)
            if ages[-1] > _OLDEST or (ages[-1] > 4 and drift.max() < 10 * laws.accuracy * max(1, ages[0])):
                break
        width = max(width * float(np.clip(0.85 * (error + 1e-30) ** -0.1, 0.3, 2)), narrowest)
        width = min(width, max(-edges[-1] / 2, 1.5))
    return OffsetTable(np.array(edges), panels[: len(edges) - 1].copy())


def _solve_panel(laws: Lifetime, cuts: Floats, table: OffsetTable, ages: Floats, first: Floats) -> Floats:
    """Return the offsets at the nodes of the table's last panel, by law, given those at its first node.

    Each node t gives M(t) R(t) + integral of (M(t) - M(r)) f(t - r) dr = F(t): the renewal equation in a form
    that errors in the total weight of the quadrature do not disturb.
    """
    age = ages[1:, None]
    failed = np.maximum(laws.cdf(age), 1e-300)
    # Before this age nothing fails, so M(r) is 0 there and that stretch of the integral is a survival.
    youngest = np.minimum(np.maximum(cuts[0], 1e-300), age / 2)
    earlier, weight, failed_earlier = _quadrature(laws, cuts, age, youngest)
    own = laws.sf(age - youngest) + weight.sum(axis=0)
    share = weight * failed_earlier / failed

    log_earlier = np.log(earlier)
    panel, place = table.locate(log_earlier)
    basis = chebyshev.chebvander(place, DEGREE)
    table.coefficients[-1] = 0.0
    known = np.einsum("qnld,qnld->qnl", basis, table.coefficients[panel, np.arange(len(first))])
    before = log_earlier <= table.edges[0]
    known = np.where(before, 1.0, known + earlier)
    in_panel = np.where((panel == len(table.coefficients) - 1) & ~before, share, 0.0)

    matrix = -np.einsum("qnl,qnld->lnd", in_panel, basis) @ _FIT
    matrix[:, np.arange(DEGREE), np.arange(1, DEGREE + 1)] += own.T
    target = (1 - own * age + (share * known).sum(axis=0)).T - matrix[:, :, 0] * first[:, None]
    rest = np.linalg.solve(matrix[:, :, 1:], target[:, :, None])[:, :, 0]
    return np.column_stack([first, rest])


def _quadrature(laws: Lifetime, cuts: Floats, age: Floats, youngest: Floats) -> tuple[Floats, Floats, Floats]:
    """Return points r in (0, t), weights that include f(t - r), and F(r), each by point, node and law.

    The two halves of the range mirror each other, and each is integrated in the logarithm of the distance
    to its own end, where the integrand may be singular.
    """
    ends = np.minimum(cuts[:, None], age - cuts[:, None])
    shares = np.broadcast_to(_CUT_SHARES[:, None, None] * age, (len(_CUT_SHARES), *ends.shape[1:]))
    bounds = np.log(np.sort(np.maximum(np.concatenate([ends, shares, [youngest]]), youngest), axis=0))
    half = np.diff(bounds, axis=0) / 2
    used = half.any(axis=(1, 2))
    used[-1] = True
    half, middle = half[used, None], (bounds[:-1] + half)[used, None]
    near = np.exp(middle + half * _GAUSS_POINTS[:, None, None])
    weight = (near * half * _GAUSS_WEIGHTS[:, None, None]).reshape(-1, *ends.shape[1:])
    near = near.reshape(weight.shape)
    points = np.stack([near, age - near])
    cumulative, hazard = laws.wear(points)
    density = np.minimum(hazard, 1e300) * np.exp(-cumulative)
    return (
        np.concatenate(points),
        np.concatenate(weight * density[::-1]),
        -np.expm1(-np.concatenate(cumulative)),
    )
