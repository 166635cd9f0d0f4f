"""Any survival curve as a lifetime: ln H, tabulated as a polynomial in ln t on each of a run of panels."""

import copy
from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.polynomial import chebyshev

from maintopt.arrays import Floats, Indices, Mask, chunks, extremes, offsets, spans
from maintopt.errors import OutOfReach
from maintopt.lifetimes.base import Lifetime
from maintopt.roots import find_roots

_DEGREE = 16
_NODES = chebyshev.chebpts2(_DEGREE + 1)
_FIT = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE)).T
_TOLERANCE = 1e-11
_MOST_PANELS = 1500
_TOO_EXTREME = "the survival curve cannot be tabulated for so extreme a law"
# A table runs between these values of ln H, as far as these values of ln t allow. Past it H is a power of t.
_LEVELS, _LOG_AGES = (-70.0, 28.0), (-500.0, 300.0)
# Panels are cut at these values of ln H too, so that the survival curve is as smooth on each as ln H is.
_CUTS = np.log(np.concatenate([np.geomspace(1e-17, 1, 27), np.arange(2, 40, 2), np.arange(40, 400, 8)]))
# Where H is huge, rounding hides the sign of a slope. Knots here keep that from hiding an earlier optimum.
_LATE = np.log([30, 1e3, 1e5, 1e7])
# The tables are laid end to end, and kept apart by a shift so that one search serves them all.
_SHIFT = 2048.0


class Curve(NamedTuple):
    """One tabulated life. ``series`` has, by panel, those of ln H, its slope, and the time lived."""

    edges: Floats
    levels: Floats
    series: Floats
    mean: float
    final_hazard: float
    hazard_peak: float
    falls: bool
    turns: Floats
    tolerance: float


def tabulate(
    cumulative_hazard: Callable[[Floats], Floats],
    final_hazard: float,
    tolerance: float = _TOLERANCE,
    kinks: Sequence[float] = (),
) -> Curve:
    """Tabulate a cumulative hazard that rises from 0 without end: up to 100, to ten tolerances of itself.

    It need not be smooth at the ages in ``kinks``.
    """

    def level_at(log_age: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(cumulative_hazard(np.exp(log_age).ravel())).reshape(log_age.shape)

    tolerance, (start, end) = max(tolerance, _TOLERANCE), _extent(level_at)
    edges, series = _resolve(level_at, _spaced(np.linspace(start, end, 5), np.log(kinks)), tolerance)
    nodes = _nodes(edges)
    sampled = np.maximum.accumulate((series @ chebyshev.chebvander(_NODES, _DEGREE).T).ravel())
    ages, peak, falls = _turns(edges, series, 1e3 * tolerance)
    cuts = np.interp(_CUTS, sampled, nodes.ravel())
    fine = _spaced(edges, np.concatenate([cuts, np.arange(edges[0], cuts[-1], 2.0)]))
    parent = np.searchsorted(edges, (fine[1:] + fine[:-1]) / 2) - 1
    place = 2 * (_nodes(fine).T - edges[parent]) / np.diff(edges)[parent] - 1
    slopes = chebyshev.chebder(series.T) * 2 / np.diff(edges)
    level, slope = (chebyshev.chebval(place, each[:, parent], tensor=False).T for each in (series.T, slopes))
    survival = np.exp(_nodes(fine) - np.exp(level)) * np.diff(fine)[:, None] / 2
    lived = chebyshev.chebint(survival @ _FIT, lbnd=-1, axis=1)
    before = np.exp(fine[0]) + np.concatenate([[0.0], np.cumsum(lived.sum(axis=1))])
    lived[:, 0] += before[:-1]
    table = np.stack([*(np.pad(each @ _FIT, ((0, 0), (0, 1))) for each in (level, slope)), lived], axis=1)
    turns = np.union1d(ages, np.exp(np.interp(_LATE, sampled, nodes.ravel())))
    return Curve(
        fine,
        np.maximum.accumulate(level[:, 0]),
        table,
        before[-1],
        final_hazard,
        peak,
        falls,
        turns,
        tolerance,
    )


def _nodes(edges: Floats) -> Floats:
    return np.asarray(edges[:-1, None] + np.diff(edges)[:, None] * (_NODES + 1) / 2, dtype=np.float64)


def _spaced(edges: Floats, more: Floats) -> Floats:
    """Return the edges with some more, less any that would make a panel of next to no width."""
    more = np.unique(more[(more > edges[0]) & (more < edges[-1])])
    after = np.searchsorted(edges, more)
    return np.union1d(edges, more[np.minimum(edges[after] - more, more - edges[after - 1]) > 1e-11])


def _extent(level_at: Callable[[Floats], Floats]) -> tuple[float, float]:
    """Return the log ages just outside those at which ln H passes its two ends."""
    brackets = np.array([_LOG_AGES, _LOG_AGES])
    for _ in range(10):
        points = np.linspace(brackets[:, 0], brackets[:, 1], 24, axis=1)
        level = level_at(points)
        past = (level < np.array(_LEVELS)[:, None]).sum(axis=1).clip(1, 23)
        brackets = np.array([row[at - 1 : at + 1] for row, at in zip(points, past, strict=True)])
        if level[0, past[0] - 1] > _LEVELS[0] - 50 and level[1, past[1]] < _LEVELS[1] + 50:
            break
    return brackets[0, 0], brackets[1, 1]


def _resolve(level_at: Callable[[Floats], Floats], edges: Floats, wanted: float) -> tuple[Floats, Floats]:
    """Halve each panel until its last coefficients are negligible. A monotone curve cannot hide a step."""
    starts, width = edges[:-1], np.diff(edges)
    done: list[tuple[Floats, Floats]] = []
    while len(starts):
        if not np.isfinite(levels := level_at(starts[:, None] + width[:, None] * (_NODES + 1) / 2)).all():
            raise OutOfReach(_TOO_EXTREME)
        series = levels @ _FIT
        error = np.abs(series[:, -3:]).max(axis=1) / np.maximum(np.abs(series[:, 0]) / 10, 1)
        # Rounding ln t alone puts this much noise into a steep curve.
        noise = 1e-15 * np.abs(series[:, 1]) / width * (np.abs(starts) + 1)
        # Long after the last part has failed, H only counts minimal repairs, and needs fewer digits.
        lowest = chebyshev.chebval(-1, series.T)
        tolerance = np.maximum(wanted, _TOLERANCE * np.exp(1.5 * np.clip(lowest - 3.5, 0, 10))) + noise
        last = (width < 1e-9) | (len(starts) + sum(len(each) for each, _ in done) > _MOST_PANELS)
        if (last & (error > np.maximum(1e4 * (tolerance - wanted + _TOLERANCE), 10 * wanted))).any():
            raise OutOfReach(_TOO_EXTREME)
        kept = (error <= tolerance) | last
        done.append((starts[kept], series[kept]))
        starts, width = starts[~kept], width[~kept] / 2
        starts, width = np.append(starts, starts + width), np.append(width, width)
    starts, series = map(np.concatenate, zip(*done, strict=True))
    order = np.argsort(starts)
    return np.append(starts[order], edges[-1]), series[order]


def _turns(edges: Floats, series: Floats, noise: float) -> tuple[Floats, float, bool]:
    """Return the ages at which the hazard turns, the end of its last rise, and whether it ever falls."""
    places, width = (np.arange(48) + 0.5) / 24 - 1, np.diff(edges)[:, None]
    log_age = (edges[:-1, None] + width * (places + 1) / 2).ravel()
    slope = chebyshev.chebval(places, chebyshev.chebder(series.T)) * 2 / width
    hazard = (chebyshev.chebval(places, series.T) + np.log(slope.clip(min=1e-300))).ravel() - log_age
    turns = extremes(log_age, hazard, 1e-8)
    steps = np.diff(np.interp([log_age[0], *turns, log_age[-1]], log_age, hazard))
    rises = np.flatnonzero(steps > 10 * noise)
    peak = np.append(np.exp(turns), np.inf)[rises[-1]] if len(rises) else 0.0
    return np.exp(turns), float(peak), bool((steps < -10 * noise).any())


class Tabulated(Lifetime):
    """Lives that each follow one of some curves, with their times multiplied by a ``scale``."""

    def __init__(self, curves: Sequence[Curve], which: Indices, scale: Floats) -> None:
        self.tolerance = max(curve.tolerance for curve in curves)
        self.accuracy = max(1e-8, 10 * self.tolerance)
        self._curves, self._which, self._scale = curves, which, scale
        self._first = offsets(np.array([len(curve.levels) for curve in curves]))
        self._start = np.concatenate([curve.edges[:-1] for curve in curves])
        self._width = np.concatenate([np.diff(curve.edges) for curve in curves])
        self._series = np.concatenate([curve.series for curve in curves])
        shift = _SHIFT * np.repeat(np.arange(len(curves)), np.diff(self._first))
        self._keys = self._start + shift, np.concatenate([curve.levels for curve in curves]) + shift
        self._figures: Floats = np.array(
            [[each.mean, each.final_hazard, each.hazard_peak, each.falls] for each in curves]
        ).T

    @classmethod
    def of(cls, curve: Curve) -> "Tabulated":
        """Return the life of one curve."""
        return cls([curve], np.array(0), np.array(1.0))

    def take(self, parts: Indices) -> Self:
        chosen = copy.copy(self)
        chosen._which, chosen._scale = np.atleast_1d(self._which)[parts], np.atleast_1d(self._scale)[parts]
        return chosen

    @property
    def mean(self) -> Floats:
        return self._figure(0) * self._scale

    @property
    def final_hazard(self) -> Floats:
        return self._figure(1) / self._scale

    @property
    def hazard_peak(self) -> Floats:
        """The end of the hazard's last rise."""
        return self._figure(2) * self._scale

    @property
    def never_falls(self) -> Mask:
        return self._figure(3) < 1

    @property
    def form(self) -> Floats:
        """No one number fixes such a law, so each curve is a form of its own."""
        return self._which.astype(float)

    def of_form(self, form: Floats) -> "Tabulated":
        chosen = copy.copy(self)
        chosen._which = form.astype(np.intp)
        chosen._scale = 1 / self._figures[0, chosen._which]
        return chosen

    def hazard_turns(self) -> tuple[Indices, Floats]:
        counts, which = np.array([len(curve.turns) for curve in self._curves]), np.atleast_1d(self._which)
        parts = np.repeat(np.arange(len(which)), counts[which])
        ages = np.concatenate([curve.turns for curve in self._curves])[
            spans(offsets(counts)[which], counts[which])
        ]
        return parts, ages * np.atleast_1d(self._scale)[parts]

    def outlook(self, age: Floats) -> tuple[Floats, Floats, Floats]:
        which, ages, scale = np.broadcast_arrays(self._which, age, self._scale)
        with np.errstate(all="ignore"):
            # At age 0 the hazard is the limit of a power of t, for which a tiny age stands in.
            log_age = np.log(ages / scale).clip(min=-1e4)
            panel = self._panel(0, which.ravel(), log_age.ravel())
            level, slope, lived = self._read(panel, log_age.ravel()).reshape(3, *ages.shape)
            hazard = slope * np.exp(level - log_age) / scale
            return np.where(ages <= 0, 0.0, np.exp(level)), hazard, np.minimum(lived * scale, ages)

    def wear(self, age: Floats) -> tuple[Floats, Floats]:
        return self.outlook(age)[:2]

    def _cumulative_hazard(self, age: Floats) -> Floats:
        return self.outlook(age)[0]

    def _hazard(self, age: Floats) -> Floats:
        return self.outlook(age)[1]

    def _restricted_mean(self, age: Floats) -> Floats:
        return self.outlook(age)[2]

    def _age_at(self, cumulative_hazard: Floats) -> Floats:
        which, levels, scale = np.broadcast_arrays(self._which, np.log(cumulative_hazard), self._scale)
        wanted = levels.ravel()
        panel = self._panel(1, which.ravel(), wanted)
        low, width, finite = self._start[panel], self._width[panel], np.clip(wanted, -1e3, 1e3)

        def excess(active: Indices, share: Floats) -> Floats:
            over: Floats = self._read(panel[active], low[active] + width[active] * share)[0] - finite[active]
            return over

        ones = np.ones(len(wanted))
        log_age = low + width * find_roots(excess, (0 * ones, ones), ones / 2, ones, 1e-9)[0]
        # One Newton step polishes a root, and reaches one that lies off the table.
        level, slope, _ = self._read(panel, log_age)
        return np.asarray(
            np.exp(log_age + (wanted - level) / slope).reshape(levels.shape) * scale, np.float64
        )

    def _figure(self, row: int) -> Floats:
        found: Floats = self._figures[row, self._which]
        return found

    def _panel(self, by: int, which: Indices, key: Floats) -> Indices:
        found = np.searchsorted(self._keys[by], np.clip(key, -1e3, 1e3) + _SHIFT * which) - 1
        panel: Indices = np.clip(found, self._first[which], self._first[which + 1] - 1)
        return panel

    def _read(self, panel: Indices, log_age: Floats) -> Floats:
        place = 2 * (log_age - self._start[panel]) / self._width[panel] - 1
        inside, found = np.clip(place, -1, 1), np.empty((3, len(panel)))
        for rows in chunks(len(panel), 4096):
            basis = chebyshev.chebvander(inside[rows], _DEGREE + 1)
            found[:, rows] = np.einsum("ksd,kd->sk", self._series[panel[rows]], basis)
        found[1] = found[1].clip(min=1e-300)
        found[0] += found[1] * (place - inside) * self._width[panel] / 2
        return found
