"""One family's maximum-likelihood law for each series, with intervals for whatever follows from it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.fitting.statistics.families import EXPONENTIAL, Family
from maintopt.fitting.statistics.likelihood import RAYS, Likelihood, Peak, contour, maximise
from maintopt.fitting.statistics.observations import Observations
from maintopt.fitting.statistics.ranges import nearest_law


class Ranged(NamedTuple):
    """A figure and the ends of its 95 % interval. An end that the data does not bound is NaN."""

    value: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class Estimates:
    """A law for each series, all NaN where there is no estimate. ``around`` is its contour of confidence."""

    family: Family
    free: bool
    pivot: Floats
    point: Floats
    log_likelihood: Floats
    around: Floats
    unbounded: Mask

    @property
    def found(self) -> Mask:
        """The series that have an estimate."""
        return ~np.isnan(self.log_likelihood)

    @cached_property
    def plausible(self) -> tuple[Floats, Floats]:
        """The sizes and the spreads along the contour, by ray and series."""
        with np.errstate(all="ignore"):
            return self.family.parameters(self.around[0], self.around[1], self.pivot)

    @cached_property
    def size(self) -> Ranged:
        """The parameter that sets the time scale."""
        plain = self.family.name in ("lognormal", "normal")
        return self._ranged(
            lambda level, steepness: self.family.parameters(level, steepness, self.pivot)[0], plain
        )

    @cached_property
    def spread(self) -> Ranged:
        """The other parameter. One that was fixed has no interval."""
        ranged = self._ranged(
            lambda level, steepness: self.family.parameters(level, steepness, self.pivot)[1]
        )
        return ranged if self.free else Ranged(ranged.value, *np.full((2, len(self.pivot)), np.nan))

    @cached_property
    def mean(self) -> Floats:
        """The mean life."""
        size, spread, means = self.size.value, self.spread.value, np.full(len(self.pivot), np.nan)
        with np.errstate(all="ignore"):
            means[self.found] = self.family.law(size[self.found], spread[self.found]).mean
        return means

    def quantile(self, share: float) -> Ranged:
        """Return the age by which a share has failed."""
        return self._ranged(lambda *point: self.pivot * self.family.quantile(share, *point))

    def cumulative_hazard(self, series: Indices, age: Floats) -> Floats:
        """Return -ln R of some series, each at its own age."""
        with np.errstate(all="ignore"):
            terms = (each[series] for each in self.family.terms(*self.point))
            return -self.family.log_survival(self.family.abscissa(age / self.pivot[series]), *terms)

    def band(self, series: int, ages: Floats) -> Ranged:
        """Return -ln R of one series at some ages, with its interval at each."""
        with np.errstate(all="ignore"):
            at = self.family.abscissa(ages / self.pivot[series])
            around = -self.family.log_survival(at, *self.family.terms(*self.around[:, :, series, None]))
        own = self.cumulative_hazard(np.full(len(ages), series), ages)
        return Ranged(own, around.min(axis=0), around.max(axis=0))

    def _ranged(self, figure: Callable[..., Floats], plain: bool = False) -> Ranged:
        with np.errstate(all="ignore"):
            around = figure(*self.around) if plain else np.log(figure(*self.around))
            ends = -_top(-around, self.unbounded), _top(around, self.unbounded)
            return Ranged(figure(*self.point), *(end if plain else np.exp(end) for end in ends))


def _top(around: Floats, unbounded: Mask) -> Floats:
    """Return the greatest value along each contour, by a parabola through the three highest rays."""
    ray, series = np.argmax(around, axis=0), np.arange(around.shape[1])
    near = (ray + np.array([[-1], [0], [1]])) % RAYS
    before, top, after = around[near, series]
    gain = np.nan_to_num((after - before) ** 2 / (8 * (2 * top - before - after)), posinf=0.0, neginf=0.0)
    return np.where(unbounded[near, series].any(axis=0) | np.isinf(top), np.nan, top + gain)


def estimate(family: Family, seen: Observations, shape: float | None = None) -> Estimates:
    """Fit a family to each series, with its shape held if one is given."""
    shape = 1.0 if family is EXPONENTIAL else shape
    free = shape is None
    possible = (seen.failures > 0) & seen.has_survival & ~(seen.fits_one_age & free)
    pivot, start = _start(family, seen, shape)
    point, value = np.full((2, seen.size), np.nan), np.full(seen.size, np.nan)
    around, unbounded = np.full((2, RAYS, seen.size), np.nan), np.zeros((RAYS, seen.size), dtype=bool)
    if len(series := np.flatnonzero(possible)):
        likelihood = Likelihood.of(family, seen, pivot).take(series)
        peak = maximise(likelihood, start[:, series], free)
        with np.errstate(all="ignore"):
            law = family.parameters(peak.point[0], peak.point[1], pivot[series])
            lawful = np.isclose(nearest_law(family.name, *law), law, rtol=1e-12, atol=0).all(axis=0)
        if len(kept := np.flatnonzero(peak.found & lawful)):
            peak = Peak(peak.point[:, kept], peak.value[kept], peak.curvature[kept], peak.found[kept])
            series = series[kept]
            point[:, series], value[series] = peak.point, peak.value
            around[:, :, series], unbounded[:, series] = contour(likelihood.take(kept), peak, free)
    value -= seen.total(seen.failed & ~seen.between) * np.log(pivot)
    return Estimates(family, free, pivot, point, value, around, unbounded)


def _start(family: Family, seen: Observations, shape: float | None) -> tuple[Floats, Floats]:
    """Return each pivot, and a first guess: the Weibull law with about the failures' own spread."""
    age = np.where(seen.failed, (seen.low + seen.high) / 2, seen.low)
    failures = np.maximum(seen.failures, 1e-300)
    with np.errstate(all="ignore"):
        logs = np.where(seen.failed, np.log(age), 0.0)
        centre = seen.total(logs) / failures
        deviation = np.sqrt(seen.total(seen.failed * (logs - centre[seen.series]) ** 2) / failures)
        # No guess is so steep that the oldest unit would be a marvel.
        width = np.maximum(np.maximum(deviation, (np.log(seen.oldest) - centre) / 3), 1e-9)
        pivot = np.exp(centre)
        if shape is not None:
            width = np.full(seen.size, 1 / shape if family.name != "gamma" else 1 / min(shape, shape**0.5))
        power, own = 1 / width[seen.series], pivot[seen.series]
        exposure = seen.total((age / own) ** power - (seen.entry / own) ** power)
        start = np.array(family.start(np.clip(failures / exposure, 1e-300, 1e20), width))
    if shape is not None:
        start[1] = np.log(shape)
    return pivot, start
