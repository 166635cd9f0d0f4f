"""The sum of two independent lives in continuous time."""

import numpy as np
from numpy.polynomial import legendre

from maintopt.arrays import Floats, Indices, Mask, chunks
from maintopt.lifetimes.base import Lifetime
from maintopt.roots import find_roots

# The convolution is cut where either stage's cumulative hazard has these values, so that each stretch is
# smooth whether the stage is narrow or spans many decades.
_CUTS = np.array([1e-12, 1e-8, 2e-5, 2e-3, 0.04, 0.25, 0.9, 2.5, 6, 13, 24, 40, 80])[:, None]
_SHARES = np.array([1e-12, 1e-7, 1e-3, 1 / 40, 1 / 6, 1 / 2])[:, None]
_POINTS, _WEIGHTS = legendre.leggauss(8)
_GRID = np.geomspace(1e-10, 30, 64)[:, None]


class TwoStage(Lifetime):
    """One stage and then another, by quadrature: right to about 1e-8 until 1 in 1e15 survive."""

    accuracy = 1e-7

    def __init__(self, first: Lifetime, second: Lifetime) -> None:
        shape = np.broadcast_shapes(np.shape(first.mean), np.shape(second.mean))
        self._first, self._second = (
            stage.take(np.broadcast_to(np.arange(np.size(stage.mean)), shape or 1))
            for stage in (first, second)
        )
        self._cuts = np.stack([self._first.age_at(_CUTS).T, self._second.age_at(_CUTS).T], axis=1)
        # Times are divided by this, which lets the law be rescaled without remaking its stages.
        self._unit = np.ones(shape)

    @property
    def mean(self) -> Floats:
        return self._shaped(self._first.mean + self._second.mean) / self._unit

    @property
    def final_hazard(self) -> Floats:
        return self._shaped(np.minimum(self._first.final_hazard, self._second.final_hazard)) * self._unit

    @property
    def hazard_peak(self) -> Floats:
        peak = np.full(self._unit.size, np.inf)
        parts, ages = self.hazard_turns()
        if len(parts):
            own = np.unique(parts)
            highest = self.take(parts).wear(ages)[1].reshape(len(own), -1).argmax(axis=1)
            peak[own] = ages.reshape(len(own), -1)[np.arange(len(own)), highest]
        return self._shaped(peak)

    @property
    def ages(self) -> Mask:
        """A second stage has yet to begin at age 0, so such a law is always searched as one that ages."""
        return np.ones(self._unit.shape, dtype=bool)

    @property
    def form(self) -> Floats:
        """No one number fixes such a law, so each is a form of its own."""
        return self._shaped(np.arange(self._unit.size, dtype=float))

    def of_form(self, form: Floats) -> "TwoStage":
        chosen = self.take(form.astype(np.intp))
        chosen._unit = chosen._unit * chosen.mean
        return chosen

    def horizon(self) -> Floats:
        return self._shaped(self._first.horizon() + self._second.horizon()) / self._unit

    def outlasted(self, level: float | Floats) -> Floats:
        """Return an age at which the cumulative hazard has passed a level, with no root to find."""
        # The sum is survived no more often than the two stages are together.
        ages = self._first.age_at(level + np.log(2)) + self._second.age_at(level + np.log(2))
        return self._shaped(ages) / self._unit

    def hazard_turns(self) -> tuple[Indices, Floats]:
        """If neither stage's hazard ever falls, nor does the sum's. Any other gets a fine grid."""
        parts = np.flatnonzero(~(self._first.never_falls & self._second.never_falls))
        first, second = (stage.take(parts).age_at(_GRID) for stage in (self._first, self._second))
        ages = np.sort(np.vstack([first + second, first + second[30], first[31] + second]), axis=0)
        return np.repeat(parts, len(ages)), (ages / self._unit.ravel()[parts]).T.ravel()

    def outlook(self, age: Floats) -> tuple[Floats, Floats, Floats]:
        parts, ages = np.broadcast_arrays(self._shaped(np.arange(self._unit.size)), age * self._unit)
        shape, parts, ages = ages.shape, parts.ravel().astype(np.intp), ages.ravel()
        found = np.empty((4, len(ages)))
        with np.errstate(all="ignore"):
            for rows in chunks(len(ages), 128):
                found[:, rows] = self._convolve(parts[rows], np.clip(ages[rows], 1e-250, 1e250))
            failed, survived, density, lived = found.reshape(4, *shape)
            cumulative = np.where(failed < 0.5, -np.log1p(-failed), -np.log(survived))
            hazard = np.where(survived > 1e-290, density / survived * self._unit, self.final_hazard)
        born = ages.reshape(shape) > 0
        return np.where(born, cumulative, 0.0), hazard, np.where(born, lived / self._unit, 0.0)

    def wear(self, age: Floats) -> tuple[Floats, Floats]:
        return self.outlook(age)[:2]

    def _cumulative_hazard(self, age: Floats) -> Floats:
        return np.where(age == np.inf, np.inf, self.outlook(age)[0])

    def _hazard(self, age: Floats) -> Floats:
        return self.outlook(age)[1]

    def _restricted_mean(self, age: Floats) -> Floats:
        return self.outlook(age)[2]

    def _age_at(self, cumulative_hazard: Floats) -> Floats:
        parts, levels = np.broadcast_arrays(self._shaped(np.arange(self._unit.size)), cumulative_hazard)
        ages = np.where(levels > 0, np.inf, 0.0).ravel()
        inside = np.flatnonzero((levels.ravel() > 0) & (levels.ravel() < np.inf))
        law, level = self.take(parts.ravel()[inside].astype(np.intp)), levels.ravel()[inside]
        low = np.maximum(law._first.age_at(level), law._second.age_at(level)).clip(min=1e-250)

        def excess(active: Indices, point: Floats) -> Floats:
            reached: Floats = np.log(law.take(active).wear(np.exp(point))[0] / level[active])
            return reached

        bracket = np.log(low / law._unit), np.log(law.outlasted(level))
        ages[inside] = np.exp(find_roots(excess, bracket, bracket[0], np.full(len(level), 3.0), 1e-11)[0])
        return ages.reshape(levels.shape)

    def _shaped(self, values: np.ndarray) -> Floats:
        return values.reshape(self._unit.shape)

    def _convolve(self, parts: Indices, age: Floats) -> Floats:
        """Return F, R, the density and the restricted mean, by integrating over the first stage's end."""
        cuts = self._cuts[parts].transpose(1, 2, 0)
        early_rows, early, early_weight, _ = _half(age, cuts[0], cuts[1])
        late_rows, late, late_weight, shortest = _half(age, cuts[1], cuts[0])
        row, weight = np.concatenate([early_rows, late_rows]), np.hstack([early_weight, late_weight])
        ended, first_hazard = self._first.take(parts[row]).wear(np.hstack([early, age[late_rows] - late]))
        worn, second_hazard = self._second.take(parts[row]).wear(np.hstack([age[early_rows] - early, late]))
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
        first = self._first.take(parts)
        sums[1] += first.sf(age - shortest)
        sums[3] += first.restricted_mean(age - shortest) + shortest
        return np.asarray(sums, dtype=np.float64)


def _half(age: Floats, own: Floats, other: Floats) -> tuple[Indices, Floats, Floats, Floats]:
    """Return a rule for a stage's durations up to half the age: rows, points, weights, and its start."""
    # Small shares of the age are only needed where it is so young that the stage's own cuts lie beyond it.
    shares = np.where((_SHARES > 0.01) | (age < own[6]), _SHARES * age, age / 2)
    edges = np.vstack([own, np.where(age > other, age - other, age), shares])
    lowest = np.minimum(own[0], shares[0]).clip(min=1e-300)
    edges = np.log(np.sort(np.clip(edges, lowest, age / 2), axis=0)).T
    half = np.diff(edges) / 2
    rows, stretches = np.nonzero(half > 0)
    half = half[rows, stretches]
    points = np.exp(edges[rows, stretches] + half * (_POINTS[:, None] + 1))
    return rows, points, points * half * _WEIGHTS[:, None], lowest
