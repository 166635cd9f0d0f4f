"""The log-likelihood of many series at once, its maximum, and its contour of 95 % confidence."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, chunks, offsets, spans
from maintopt.fitting.statistics.families import Family, Terms
from maintopt.fitting.statistics.observations import Observations
from maintopt.roots import find_roots

# The standard score of a two-sided 95 % interval.
SCORE = 1.959963984540054
RAYS = 32

_STEP = 1e-4
_MOST_STEPS, _MOST_HALVINGS = 80, 30
_LONGEST_STEP = 2.0
_FLATTEST, _STEEPEST, _HIGHEST_LEVEL = -6.0, 25.0, 60.0
# A contour that lies further out than this many of its own standard errors is taken as open.
_FURTHEST = 30.0
_NEARLY = 0.01
_ROWS_AT_ONCE = 50_000


class _Rows(NamedTuple):
    """Rows in order of their series, with how many each series has."""

    counts: Indices
    weight: Floats
    at: tuple[Floats, ...]

    def take(self, series: Indices) -> "_Rows":
        rows = spans(offsets(self.counts)[series], self.counts[series])
        return _Rows(self.counts[series], self.weight[rows], tuple(each[rows] for each in self.at))

    def spread(self, terms: Terms) -> Terms:
        return terms if len(self.counts) == 1 else tuple(np.repeat(each, self.counts) for each in terms)

    def total(self, values: Floats) -> Floats:
        if len(self.counts) == 1:
            return np.array([np.einsum("i,i", values, self.weight)])
        sums, filled = np.zeros(len(self.counts)), self.counts > 0
        sums[filled] = np.add.reduceat(values * self.weight, offsets(self.counts)[:-1][filled])
        return sums


@dataclass(frozen=True, eq=False)
class Likelihood:
    """One family's log-likelihood of each series, with ages as ratios to the series' pivots.

    A late entry divides by the chance of reaching it, so it is a survivor with a negative weight.
    """

    family: Family
    exact: _Rows
    survived: _Rows
    between: _Rows

    @classmethod
    def of(cls, family: Family, seen: Observations, pivot: Floats) -> "Likelihood":
        """Sort the observations by the term that each adds."""

        def rows(series: Indices, weight: Floats, *ages: Floats) -> _Rows:
            order = np.argsort(series, kind="stable")
            with np.errstate(divide="ignore"):
                at = tuple(family.abscissa(age / pivot[series])[order] for age in ages)
            return _Rows(np.bincount(series, minlength=seen.size), weight[order], at)

        exact, between = seen.failed & ~seen.between, seen.between
        lasted = ~seen.failed & (seen.low > seen.entry)
        late = (seen.entry > 0) & (seen.failed | lasted)
        return cls(
            family,
            rows(seen.series[exact], seen.count[exact], seen.low[exact]),
            rows(
                np.concatenate([seen.series[lasted], seen.series[late]]),
                np.concatenate([seen.count[lasted], -seen.count[late]]),
                np.concatenate([seen.low[lasted], seen.entry[late]]),
            ),
            rows(seen.series[between], seen.count[between], seen.low[between], seen.high[between]),
        )

    def __len__(self) -> int:
        return len(self.exact.counts)

    @property
    def rows(self) -> int:
        """How many terms it sums."""
        return sum(len(each.weight) for each in (self.exact, self.survived, self.between))

    def take(self, series: Indices) -> "Likelihood":
        """Return that of some series, which may repeat."""
        if np.array_equal(series, np.arange(len(self))):
            return self
        exact, survived, between = (each.take(series) for each in (self.exact, self.survived, self.between))
        return replace(self, exact=exact, survived=survived, between=between)

    def __call__(self, point: Floats) -> Floats:
        """Return each series' value at its level and steepness, which are the two rows of ``point``."""
        family, total = self.family, np.zeros(len(self))
        with np.errstate(all="ignore"):
            terms = family.terms(*point)
            for rows, term in ((self.exact, family.log_density), (self.survived, family.log_survival)):
                if len(rows.weight):
                    total += rows.total(term(rows.at[0], *rows.spread(terms)))
            if len(self.between.weight):
                own = self.between.spread(terms)
                before, after = (family.log_survival(at, *own) for at in self.between.at)
                total += self.between.total(before + np.log(-np.expm1(after - before)))
        return np.where(np.isfinite(total), total, -np.inf)


class Peak(NamedTuple):
    """Each series' best point, its value, the curvature there as a matrix, and whether it is a true peak."""

    point: Floats
    value: Floats
    curvature: Floats
    found: Mask


def maximise(likelihood: Likelihood, start: Floats, free: bool) -> Peak:
    """Climb by Newton's method with step halving. Unless it is ``free``, the steepness stays as it starts."""
    point, value = start.copy(), likelihood(start)
    curvature, found = np.tile(np.eye(2), (len(value), 1, 1)), np.zeros(len(value), dtype=bool)
    active = np.flatnonzero(np.isfinite(value))
    for _ in range(_MOST_STEPS):
        if not len(active):
            break
        own = likelihood.take(active)
        slope, curvature[active], sound = _derivatives(own, point[:, active], value[active], free)
        bends, axes = np.linalg.eigh(curvature[active])
        # Taking the bends by their size makes the step climb even where the surface is no bowl.
        along = np.einsum("sij,is->sj", axes, slope) / np.maximum(np.abs(bends), 1e-9)
        step = np.einsum("sij,sj->is", axes, along)
        length = np.abs(step).max(axis=0)
        step /= np.maximum(length / _LONGEST_STEP, 1.0)
        point[:, active], value[active], moved = _climb(own, point[:, active], value[active], step)
        # On a plateau the differences are rounding noise, which must not pass for a peak.
        curved = bends[:, 0] > np.maximum(1e-4, 1e-6 * np.abs(value[active]) * free)
        settled = (length < 1e-5) | (~moved & (length < 1e-3))
        found[active] = sound & settled & curved
        level, steepness = point[:, active]
        within = (np.abs(level) < _HIGHEST_LEVEL) & (steepness > _FLATTEST) & (steepness < _STEEPEST)
        active = active[sound & moved & ~settled & (within | (not free))]
    return Peak(point, value, curvature, found)


def _derivatives(
    likelihood: Likelihood, point: Floats, value: Floats, free: bool
) -> tuple[Floats, Floats, Mask]:
    """Central differences serve every family, the gamma too, whose tail has no derivative in closed form."""

    def along(level: int, steepness: int) -> tuple[Floats, Floats]:
        move = _STEP * np.array([[level], [steepness]])
        up, down = likelihood(point + move), likelihood(point - move)
        return (up - down) / (2 * _STEP), (2 * value - up - down) / _STEP**2

    slope, curvature = np.zeros_like(point), np.tile(np.eye(2), (len(value), 1, 1))
    with np.errstate(invalid="ignore", over="ignore"):
        slope[0], curvature[:, 0, 0] = along(1, 0)
        if free:
            slope[1], curvature[:, 1, 1] = along(0, 1)
            mixed = (along(1, 1)[1] - curvature[:, 0, 0] - curvature[:, 1, 1]) / 2
            curvature[:, 0, 1] = curvature[:, 1, 0] = mixed
    sound = np.asarray((np.abs(curvature) < 1e100).all(axis=(1, 2)))
    slope[:, ~sound], curvature[~sound] = 0.0, np.eye(2)
    return slope, curvature, sound


def _climb(likelihood: Likelihood, point: Floats, value: Floats, step: Floats) -> tuple[Floats, Floats, Mask]:
    waiting = np.arange(len(value))
    for halvings in range(_MOST_HALVINGS):
        tried = point[:, waiting] + step[:, waiting] / 2**halvings
        reached = likelihood.take(waiting)(tried)
        better = reached >= value[waiting] - 1e-13 * np.abs(value[waiting])
        point[:, waiting[better]], value[waiting[better]] = tried[:, better], reached[better]
        if not len(waiting := waiting[~better]):
            break
    return point, value, ~np.isin(np.arange(len(value)), waiting)


def contour(likelihood: Likelihood, peak: Peak, free: bool) -> tuple[Floats, Mask]:
    """Return points around each peak, by coordinate, ray and series, and which rays never met the contour.

    On it twice the log-likelihood has fallen by 3.84. The range of any figure along it is that figure's
    likelihood-ratio interval (Meeker and Escobar, Statistical Methods for Reliability Data, 1998, ch. 8).
    """
    angle = 2 * np.pi * np.arange(RAYS)[:, None] / RAYS
    (by_level, mixed), (_, by_steepness) = peak.curvature.transpose(1, 2, 0)
    across = 1 / np.sqrt(by_level)
    if not free:
        sides = np.array([[across, -across], np.zeros((2, len(across)))])
        reach = _reach(likelihood, peak, sides)[(np.cos(angle[:, 0]) < 0).astype(int)]
        rays = np.array([across * np.cos(angle), np.zeros_like(reach)])
    else:
        rise = np.cos(angle) / np.sqrt(by_steepness - mixed**2 / by_level)
        rays = np.array([across * np.sin(angle) - mixed / by_level * rise, rise])
        reach = _reach(likelihood, peak, rays)
    return peak.point[:, None] + rays * reach, reach > 0.99 * _FURTHEST


def _reach(likelihood: Likelihood, peak: Peak, rays: Floats) -> Floats:
    """Return how far along each ray the contour lies. Small data takes many rays in one pass."""
    reach = np.empty(rays.shape[1:])
    for chosen in chunks(len(reach), max(_ROWS_AT_ONCE // likelihood.rows, 1)):
        series = np.tile(np.arange(len(likelihood)), chosen.stop - chosen.start)
        tiled, way = likelihood.take(series), rays[:, chosen].reshape(2, -1)

        def excess(
            sought: Indices,
            far: Floats,
            series: Indices = series,
            tiled: Likelihood = tiled,
            way: Floats = way,
        ) -> Floats:
            reached = tiled.take(sought)(peak.point[:, series[sought]] + way[:, sought] * np.exp(far))
            fall = np.maximum(peak.value[series[sought]] - reached, 1e-30)
            return np.asarray(np.log(2 * fall / SCORE**2) / 2)

        ones = np.ones(len(series))
        bracket, far = (np.log(0.01) * ones, np.log(_FURTHEST) * ones), np.log(SCORE) * ones
        # With much data the peak is all but a paraboloid, and one step from that lands on the contour.
        missed = excess(np.arange(len(series)), far)
        far -= np.clip(missed, -0.3, 0.3)
        if np.abs(missed).max() > _NEARLY:
            far, _ = find_roots(excess, bracket, far, ones, 3e-4)
        reach[chosen] = np.exp(far).reshape(-1, len(likelihood))
    return reach
