"""Parts that are all renewed when any fails, or when they reach an age together, up to a horizon.

These are the coupled renewal equations of Volovoi and Valenzuela Vega (2012). The count of renewals jumps at
each multiple of the interval, so it is kept as polynomials on the same panels in each. One interval's values
then give the next one's through a matrix, whose power reaches any horizon.
"""

import math
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, legendre

from maintopt.arrays import Floats, Indices, chunks
from maintopt.evaluators.log_tables import LogTable, Panels
from maintopt.lifetimes.lives import Lives
from maintopt.lifetimes.two_stage import TwoStage
from maintopt.roots import bisect_logs

# A renewal this close to the end, as a share of the horizon, is not done.
AT_THE_END = 1e-9
ACCURACY = 1e-6

_DEGREE, _GRADING, _MOST_PANELS, _FEW_PARTS = 7, 3.0, 160, 8
_PLACES = chebyshev.chebpts1(_DEGREE + 1)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_PLACES, _DEGREE))
_POINTS, _WEIGHTS = legendre.leggauss(5)
_LEVELS = np.array([1e-3, 0.17, 0.7, 1.8, 40.0])


class Counts(NamedTuple):
    """Each part's expected failures, and the expected renewals on schedule. ``error`` is a relative one."""

    failures: Floats
    scheduled: float
    error: float = math.nan

    @property
    def opportunities(self) -> Floats:
        """How often each part is renewed because another has failed."""
        return np.asarray(np.maximum(self.failures.sum() - self.failures, 0.0))


class Group:
    """Some parts that are always equally old."""

    def __init__(self, lives: Lives) -> None:
        self.lives = lives

    def each(self, ages: Floats) -> Floats:
        """Return each part's cumulative hazard and hazard, by age and part."""
        found = np.empty((2, len(ages), len(self.lives)))
        for parts, life in self.lives.groups:
            found[:, :, parts] = life.wear(np.maximum(ages, 1e-300)[:, None])
        return np.fmin(found, 1e100)

    def wear(self, ages: Floats) -> Floats:
        """Return the same for the first failure among them."""
        # A life in two stages takes an integral at each age, so even one is quicker read from a table.
        staged = any(isinstance(life, TwoStage) for _, life in self.lives.groups)
        if len(self.lives) <= _FEW_PARTS and not staged:
            return np.asarray(self.each(ages).sum(axis=2))
        ages = np.maximum(ages, 1e-300)
        value, slope = self._table.read(np.zeros(len(ages), dtype=np.intp), ages)[:, 0]
        return np.array([value, np.maximum(slope, 0.0) / ages])

    def _summed(self, ages: Floats) -> Floats:
        width = max(1_000_000 // len(self.lives), 1)
        return np.concatenate([self.each(ages[own])[0].sum(axis=1) for own in chunks(len(ages), width)])

    @cached_property
    def _table(self) -> LogTable:
        panels = Panels.between(*self.marks[[0, 2, 4], None])
        return LogTable(lambda _, ages: self._summed(ages)[None], panels, np.full((1, 1), 1e-20), 1e-10)

    @cached_property
    def marks(self) -> Floats:
        """About the ages by which the first failure has come in 0.1 %, 16 %, 50 %, 84 % and all of cases."""
        shares = _LEVELS[:, None] * np.array([1 / len(self.lives), 1.0])[:, None, None]
        low, high = self.lives.at(lambda life, level: life.age_at(level), shares).min(axis=2).clip(1e-200)
        return bisect_logs(lambda ages: self._summed(ages) > _LEVELS, (low, high), 16)

    def counts(self, interval: float, horizon: float, checked: bool = False) -> Counts:
        """Return the counts. If ``checked``, the panels are halved until that changes nothing."""
        # No cycle outlasts this, so any longer interval is the same as none.
        period = min(interval, horizon, float(self.marks[-1]))
        width = max(float(self.marks[3] - self.marks[1]) / 2, float(self.marks[2]) / 500)
        even = (
            4 if self.marks[3] > 8 * self.marks[1] else int(np.clip(math.ceil(1.3 * period / width), 4, 64))
        )
        depth = math.ceil(math.log(1e5 * max(period / self.marks[2], 1.0) / even, _GRADING))
        found = self._solved(period, horizon, even, min(depth, 60))
        while checked and not found.error < ACCURACY / 3 and even <= _MOST_PANELS / 2:
            even, rough = 2 * even, np.append(found.failures, found.scheduled)
            found = self._solved(period, horizon, even, min(depth, 60))
            fine = np.append(found.failures, found.scheduled)
            found = found._replace(
                error=float((np.abs(fine - rough) / (fine + 1e-6 * fine.sum() + 1e-300)).max())
            )
        return found if period == interval else found._replace(scheduled=0.0)

    def _solved(self, period: float, horizon: float, even: int, depth: int) -> Counts:
        rule, lasting = _mesh_rule(even, depth), math.exp(-float(self.wear(np.array([period]))[0, 0]))
        size = rule.size
        both = rule.matrix(self._masses(rule, period))
        step = np.eye(size + 1)
        step[:size] = np.linalg.solve(
            np.eye(size) - both[:, :size],
            np.column_stack([both[:, size:] + lasting * np.eye(size), np.ones(size)]),
        )
        whole = max(math.ceil(horizon / period * (1 - AT_THE_END)) - 1, 0)
        before = _applied(step, whole, np.eye(size + 1)[-1])
        renewals = np.append((step @ before)[:size], before[:size])
        phase = min(horizon / period - whole, 1.0)
        last = _Rule.of(_edges(even, depth), np.array([phase]))
        weights = self._masses(last, period) * last.values(renewals)
        hazards = self.each(period * last.ages.ravel())[1] + 1e-300
        failures = weights.ravel() @ (hazards / hazards.sum(axis=1, keepdims=True))
        return Counts(
            np.maximum(failures, 0.0), lasting * _value_at(before[:size], _edges(even, depth), phase)
        )

    def _masses(self, rule: "_Rule", period: float) -> Floats:
        """Each stretch gets its exact chance, which a density that is infinite at 0 would not give it."""
        cumulative, hazard = self.wear(period * rule.ages.ravel()).reshape(2, *rule.ages.shape)
        start, end = self.wear(period * rule.ends.ravel())[0].reshape(rule.ends.shape) * (rule.ends > 0)
        density = _WEIGHTS * hazard * np.exp(-cumulative) + 1e-300
        chance = -np.exp(-start) * np.expm1(np.minimum(start - end, 0.0))
        return np.asarray(density * (chance / density.sum(axis=1))[:, None])


def _applied(step: Floats, times: int, values: Floats) -> Floats:
    """Return a matrix's power times a vector, by squaring only while that is the quicker."""
    while times > len(step) // 4:
        values, step, times = step @ values if times % 2 else values, step @ step, times // 2
    for _ in range(times):
        values = step @ values
    return values


def _edges(even: int, depth: int) -> Floats:
    """In shares of the interval. After each multiple of it, the count may rise like a root of the time."""
    return np.concatenate(
        [[0.0], _GRADING ** -np.arange(depth, 0, -1.0) / even, np.arange(1, even + 1) / even]
    )


def _basis(edges: Floats, panel: Indices, phase: Floats) -> Floats:
    place = 2 * (phase - edges[panel, None]) / np.diff(edges)[panel, None] - 1
    return np.asarray(chebyshev.chebvander(place.clip(-1, 1), _DEGREE) @ _TO_SERIES)


def _value_at(values: Floats, edges: Floats, phase: float) -> float:
    panel = np.searchsorted(edges, [phase]).clip(1) - 1
    return float(_basis(edges, panel, np.array([[phase]]))[0, 0] @ values.reshape(-1, _DEGREE + 1)[panel[0]])


class _Rule(NamedTuple):
    """For some times, the stretches of a cycle's length to integrate over, and where each looks back to.

    ``panel`` counts those of the same interval, and then those of the one before.
    """

    size: int
    target: Indices
    panel: Indices
    ends: Floats
    ages: Floats
    basis: Floats

    @classmethod
    def of(cls, edges: Floats, phases: Floats) -> "_Rule":
        back = phases[:, None] - edges
        cuts = np.sort(np.hstack([edges + 0 * back, back + (back < 0)]), axis=1)
        target, at = np.nonzero(np.diff(cuts) > 0)
        ends = np.array([cuts[target, at], cuts[target, at + 1]])
        ages = ends[0, :, None] + np.diff(ends, axis=0).T * (_POINTS + 1) / 2
        earlier = ends.mean(axis=0) > phases[target]
        phase = phases[target, None] - ages + earlier[:, None]
        panel = np.searchsorted(edges, phase[:, 2]).clip(1, len(edges) - 1) - 1
        return cls(
            len(phases), target, panel + earlier * (len(edges) - 1), ends, ages, _basis(edges, panel, phase)
        )

    def matrix(self, masses: Floats) -> Floats:
        """Return the weights of both intervals' values in the integral at each node."""
        columns = (self.target * 2 * self.size + self.panel * (_DEGREE + 1))[:, None] + np.arange(_DEGREE + 1)
        terms = np.einsum("sq,sqd->sd", masses, self.basis)
        return (
            np.bincount(columns.ravel(), terms.ravel(), 2 * self.size**2).astype(float).reshape(self.size, -1)
        )

    def values(self, renewals: Floats) -> Floats:
        """Return the count of renewals that each point looks back to."""
        return np.asarray(np.einsum("sqd,sd->sq", self.basis, renewals.reshape(-1, _DEGREE + 1)[self.panel]))


def _mesh_rule(even: int, depth: int) -> _Rule:
    return (_small_rule if even <= 32 else _small_rule.__wrapped__)(even, depth)


@lru_cache(maxsize=24)
def _small_rule(even: int, depth: int) -> _Rule:
    edges = _edges(even, depth)
    return _Rule.of(edges, (edges[:-1, None] + np.diff(edges)[:, None] * (_PLACES + 1) / 2).ravel())
