"""The renewal function: the expected number of failures by a time, when each one renews the part."""

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from maintopt.arrays import Floats, Indices, chunks, offsets, spans
from maintopt.evaluators.renewal_equation import DEGREE, solve_offsets
from maintopt.lifetimes import Lifetime

# Laws whose forms lie within one band share a table. A band with more distinct forms than this is solved
# at so many Chebyshev nodes and interpolated, so that the cost does not grow with the fleet.
_BAND = 0.25
_FORMS_PER_BAND = 8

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
        self._life = life
        self._mean = life.mean
        form = life.form
        keys, self._band = np.unique(np.floor(form / _BAND), return_inverse=True)
        self._slot = np.empty(len(form), dtype=np.intp)
        self._bands = []
        for band in range(len(keys)):
            parts = np.flatnonzero(self._band == band)
            self._slot[parts] = np.arange(len(parts))
            self._bands.append(_Band(life, form[parts]))

    def read(self, parts: Indices, time: Floats) -> tuple[Floats, Floats]:
        """Return M(t), and t m(t) - M(t) free of cancellation, for finite times above 0."""
        reduced = time / self._mean[parts]
        offset, slope = np.empty((2, len(parts)))
        bands = self._band[parts]
        for number, band in enumerate(self._bands):
            if len(own := np.flatnonzero(bands == number)):
                offset[own], slope[own] = band.read(self._slot[parts[own]], reduced[own])
        return _renewals(self._life.take(parts), time, reduced, offset, slope)

    def turning_points(self) -> tuple[Indices, Floats]:
        """Return the parts and the times at which the renewal density turns, each part's in order."""
        found = []
        for number, band in enumerate(self._bands):
            parts = np.flatnonzero(self._band == number)
            turns = band.turning_points()
            counts = np.array([len(each) for each in turns])
            owners = np.repeat(parts, counts[band.nearest])
            reduced = np.concatenate(turns)[spans(offsets(counts)[band.nearest], counts[band.nearest])]
            found.append((owners, reduced * self._mean[owners]))
        return np.concatenate([owners for owners, _ in found]), np.concatenate([time for _, time in found])


class _Band:
    """The table that some laws of nearly one form share."""

    def __init__(self, family: Lifetime, form: Floats) -> None:
        solved, self.nearest = np.unique(form, return_inverse=True)
        self._mix: Floats | None = None
        if len(solved) > _FORMS_PER_BAND:
            middle, half = (solved[-1] + solved[0]) / 2, (solved[-1] - solved[0]) / 2
            nodes = chebyshev.chebpts1(_FORMS_PER_BAND)
            solved = middle + half * nodes
            self.nearest = np.searchsorted((solved[1:] + solved[:-1]) / 2, form)
            fit = np.linalg.inv(chebyshev.chebvander(nodes, _FORMS_PER_BAND - 1))
            self._mix = chebyshev.chebvander((form - middle) / half, _FORMS_PER_BAND - 1) @ fit
        self._laws = family.of_form(solved)
        self._table = solve_offsets(self._laws)

    def read(self, slots: Indices, reduced: Floats) -> tuple[Floats, Floats]:
        """Return the offset and its slope in ln t, for the band's parts at times in mean lives."""
        offset, slope = np.empty((2, len(slots)))
        for rows in chunks(len(slots), 2048):
            panel, _ = self._table.locate(np.log(reduced[rows]))
            if self._mix is None:
                series = self._table.coefficients[panel, self.nearest[slots[rows]]]
            else:
                series = (self._mix[slots[rows], None, :] @ self._table.coefficients[panel])[:, 0]
            offset[rows], slope[rows] = self._sum_series(series, reduced[rows])
        return offset, slope

    def turning_points(self) -> list[Floats]:
        """Return, for each solved form, the times in mean lives at which its renewal density turns."""
        edges = self._table.edges
        steps = np.arange(32 * (len(edges) - 1)) + 0.5
        reduced = np.exp(np.interp(steps / 32, np.arange(len(edges)), edges))
        panel, _ = self._table.locate(np.log(reduced))
        found = []
        for law in range(self._table.coefficients.shape[1]):
            offset, slope = self._sum_series(self._table.coefficients[panel, law], reduced)
            count, lift = _renewals(self._laws.take(np.array([law])), reduced, reduced, offset, slope)
            found.append(_extremes(reduced, (count + lift) / reduced))
        return found

    def _sum_series(self, series: Floats, reduced: Floats) -> tuple[Floats, Floats]:
        edges, log_time = self._table.edges, np.log(reduced)
        panel, place = self._table.locate(log_time)
        basis = chebyshev.chebvander(place, DEGREE)
        offset = np.einsum("pd,pd->p", basis, series)
        slope = np.einsum("pd,pd->p", basis[:, :-1], series @ _DERIVATIVE.T) * 2 / np.diff(edges)[panel]
        early = log_time < edges[0]
        slope[log_time > edges[-1]] = 0.0
        return np.where(early, 1 - reduced, offset), np.where(early, -reduced, slope)


def _renewals(
    life: Lifetime, time: Floats, reduced: Floats, offset: Floats, slope: Floats
) -> tuple[Floats, Floats]:
    cumulative, hazard = life.wear(time)
    failed, density = -np.expm1(-cumulative), np.minimum(hazard, 1e200) * np.exp(-cumulative)
    ratio = offset + reduced
    return failed * ratio, time * density * ratio + failed * (slope - offset)


def _extremes(x: Floats, y: Floats) -> Floats:
    """Return where a sampled curve turns, ignoring wiggles as small as the table's own error."""
    steps = np.diff(y)
    moving = np.flatnonzero(np.abs(steps) > 1e-8 * np.maximum(y[1:], 1))
    turned = np.flatnonzero(np.diff(np.sign(steps[moving])))
    top = (moving[turned] + moving[turned + 1] + 1) // 2
    # The vertex of the parabola through each turn and its two neighbours.
    with np.errstate(all="ignore"):
        slopes, middles = steps / np.diff(x), (x[1:] + x[:-1]) / 2
        share = np.nan_to_num(slopes[top - 1] / (slopes[top - 1] - slopes[top]), nan=0.5)
    vertex: Floats = middles[top - 1] + np.clip(share, 0, 1) * (middles[top] - middles[top - 1])
    return vertex
