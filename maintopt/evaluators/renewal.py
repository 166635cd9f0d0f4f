"""The renewal function: the expected number of failures by a time, when each one renews the part."""

import pickle
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from maintopt.arrays import Floats, Indices, chunks, extremes, groups_of, offsets, spans
from maintopt.evaluators.renewal_equation import DEGREE, OffsetTable, solve_offsets
from maintopt.lifetimes import Lifetime

# Laws whose forms lie within one band share a table. A band with more distinct forms than this is solved
# at so many Chebyshev nodes and interpolated, so that the cost does not grow with the fleet.
_BAND = 0.35
_FORMS_PER_BAND = 8
_SHIFT = 2048.0

_DERIVATIVE = chebyshev.chebder(np.eye(DEGREE + 1))


def renewal_function(life: Lifetime, time: ArrayLike) -> Floats:
    """Return the expected number of failures by each time, when every failure renews the part.

    Times broadcast against the parameters of the law. The relative error is about 1e-8.
    """
    shape = np.shape(life.mean)
    if len(shape) > 1:
        raise ValueError("the law's parameters must be numbers or one-dimensional arrays")
    parts, times = np.broadcast_arrays(np.arange(np.prod(shape, dtype=int)).reshape(shape), time)
    counts = np.where(times <= 0, 0.0, times)
    if (inside := (times > 0) & (times < np.inf)).any():
        renewal = Renewal(life.take(np.arange(parts.max() + 1)))
        counts[inside] = renewal.read(parts[inside], counts[inside])[0]
    return counts


class Renewal:
    """The renewal functions of an array of laws, solved once and then read at any times."""

    def __init__(self, life: Lifetime) -> None:
        self._life, self._mean = life, life.mean
        form = life.form
        _, self._band = np.unique(np.floor(form / _BAND), return_inverse=True)
        self._members = [parts for _, parts in groups_of(self._band)]
        self._bands = [_solve_band(life, form[parts]) for parts in self._members]
        self._mix = np.zeros((len(form), max(band.mix.shape[1] for band in self._bands)))
        for parts, band in zip(self._members, self._bands, strict=True):
            self._mix[parts, : band.mix.shape[1]] = band.mix
        # The bands' panels are laid end to end, and kept apart by a shift so that one search serves them all.
        tables = [band.table for band in self._bands]
        self._first = offsets(np.array([len(table.coefficients) for table in tables]))
        self._keys = np.concatenate([table.edges[:-1] + _SHIFT * at for at, table in enumerate(tables)])
        self._start = np.concatenate([table.edges[:-1] for table in tables])
        self._width = np.concatenate([np.diff(table.edges) for table in tables])
        self._coefficients = np.zeros((len(self._start), self._mix.shape[1], DEGREE + 1))
        for first, table in zip(self._first, tables, strict=False):
            panels, forms, _ = table.coefficients.shape
            self._coefficients[first : first + panels, :forms] = table.coefficients

    def read(self, parts: Indices, time: Floats) -> tuple[Floats, Floats]:
        """Return M(t), and t m(t) - M(t) free of cancellation, for finite times above 0."""
        reduced = time / self._mean[parts]
        band, log_time = self._band[parts], np.log(reduced)
        found = np.searchsorted(self._keys, log_time + _SHIFT * band) - 1
        panel = np.maximum(found, self._first[band])
        place = 2 * (log_time - self._start[panel]) / self._width[panel] - 1
        offset, slope = np.empty((2, len(parts)))
        for rows in chunks(len(parts), 2048):
            series = self._mix[parts[rows], None, :] @ self._coefficients.take(panel[rows], axis=0)
            offset[rows], slope[rows] = _sum_series(series[:, 0].T.copy(), np.clip(place[rows], -1, 1))
        # Before the table M is F, and after it the offset is constant.
        early = found < panel
        slope = np.where(early, -reduced, np.where(place > 1 + 1e-9, 0.0, slope * 2 / self._width[panel]))
        return _renewals(self._life.take(parts), time, reduced, np.where(early, 1 - reduced, offset), slope)

    def turning_points(self) -> tuple[Indices, Floats]:
        """Return the parts and the times at which the renewal density turns, each part's in order."""
        found = []
        for parts, band in zip(self._members, self._bands, strict=True):
            turns = _turning_points(band)
            counts = np.array([len(each) for each in turns])
            owners = np.repeat(parts, counts[band.nearest])
            reduced = np.concatenate(turns)[spans(offsets(counts)[band.nearest], counts[band.nearest])]
            found.append((owners, reduced * self._mean[owners]))
        return np.concatenate([owners for owners, _ in found]), np.concatenate([time for _, time in found])


class _Band(NamedTuple):
    """The laws that were solved for some parts, each part's weights on them, and the nearest to each."""

    laws: Lifetime
    table: OffsetTable
    mix: Floats
    nearest: Indices


def _solve_band(family: Lifetime, form: Floats) -> _Band:
    solved, nearest = np.unique(form, return_inverse=True)
    if len(solved) <= _FORMS_PER_BAND:
        mix = np.eye(len(solved))[nearest]
    else:
        middle, half = (solved[-1] + solved[0]) / 2, (solved[-1] - solved[0]) / 2
        nodes = chebyshev.chebpts1(_FORMS_PER_BAND)
        solved = middle + half * nodes
        nearest = np.searchsorted((solved[1:] + solved[:-1]) / 2, form)
        fit = np.linalg.inv(chebyshev.chebvander(nodes, _FORMS_PER_BAND - 1))
        mix = chebyshev.chebvander((form - middle) / half, _FORMS_PER_BAND - 1) @ fit
    laws = family.of_form(solved)
    return _Band(laws, _offsets(pickle.dumps(laws)), mix, nearest)


@lru_cache(maxsize=64)
def _offsets(laws: bytes) -> OffsetTable:
    """The points of a study mostly have the same laws. Their bytes serve as the key."""
    return solve_offsets(pickle.loads(laws))


def _turning_points(band: _Band) -> list[Floats]:
    """Return, for each solved law, the times in mean lives at which its renewal density turns."""
    edges, coefficients = band.table.edges, band.table.coefficients
    places, width = (np.arange(32) + 0.5) / 16 - 1, np.diff(edges)[:, None, None]
    reduced = np.exp(edges[:-1, None, None] + width * (places[:, None] + 1) / 2).reshape(-1, 1)
    offset, slope = _sum_series(coefficients.transpose(2, 0, 1)[:, :, None], places[:, None])
    offset, slope = (each.reshape(len(reduced), -1) for each in (offset, slope * 2 / width))
    count, lift = _renewals(band.laws, reduced, reduced, offset, slope)
    return [
        extremes(reduced[:, 0], density, 1e-8 * np.maximum(density[1:], 1))
        for density in ((count + lift) / reduced).T
    ]


def _sum_series(series: Floats, place: Floats) -> tuple[Floats, Floats]:
    """Return a Chebyshev series, whose degree runs along the first axis, and its derivative."""
    derivative = np.tensordot(_DERIVATIVE, series, axes=1)
    value, slope = (chebyshev.chebval(place, each, tensor=False) for each in (series, derivative))
    return np.asarray(value, dtype=np.float64), np.asarray(slope, dtype=np.float64)


def _renewals(
    life: Lifetime, time: Floats, reduced: Floats, offset: Floats, slope: Floats
) -> tuple[Floats, Floats]:
    cumulative, hazard = life.wear(time)
    failed, density = -np.expm1(-cumulative), np.minimum(hazard, 1e200) * np.exp(-cumulative)
    ratio = offset + reduced
    return failed * ratio, time * density * ratio + failed * (slope - offset)
