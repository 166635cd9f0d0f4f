"""The sum of two independent lives in continuous time."""

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, chunks, least_in_runs, run_starts
from maintopt.lifetimes.base import Lifetime
from maintopt.lifetimes.convolution import LEVELS, convolve, convolve_with_exponential
from maintopt.lifetimes.weibull import Exponential
from maintopt.roots import find_roots

_GRID = np.geomspace(1e-10, 30, 64)[:, None]
# Hazards this close have met. Behind a brief stage they differ by less than the quadrature's noise.
_MET = 1e-6


class TwoStage(Lifetime):
    """One stage and then another, by quadrature: right to about 1e-8 until 1 in 1e15 survive.

    A very narrow stage, or one whose hazard falls steeply, makes that 5e-7. F may also be out by 1e-12.
    """

    accuracy = 1e-7

    def __init__(self, first: Lifetime, second: Lifetime) -> None:
        shape = np.broadcast_shapes(np.shape(first.mean), np.shape(second.mean))
        self._first, self._second = (
            stage.take(np.broadcast_to(np.arange(np.size(stage.mean)), shape or 1))
            for stage in (first, second)
        )
        self._cuts = np.stack([self._first.age_at(LEVELS).T, self._second.age_at(LEVELS).T], axis=1)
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
            starts, hazard = run_starts(parts), self.take(parts).wear(ages)[1]
            run = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(parts)))
            peak[parts[starts]] = ages[least_in_runs(-hazard, starts, run)]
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
        """If neither stage's hazard ever falls, nor does the sum's.

        Beside an exponential stage the turns can be found. Any other sum gets a fine grid.
        """
        parts = np.flatnonzero(~(self._first.never_falls & self._second.never_falls))
        law = self.take(parts)
        for stage, other in ((law._first, law._second), (law._second, law._first)):
            if len(parts) and isinstance(stage, Exponential):
                own, ages = law._turns_beside_exponential(other)
                return parts[own], ages
        first, second = (stage.age_at(_GRID) for stage in (law._first, law._second))
        ages = np.sort(np.vstack([first + second, first + second[30], first[31] + second]), axis=0)
        return np.repeat(parts, len(ages)), (ages / law._unit).T.ravel()

    def _turns_beside_exponential(self, other: Lifetime) -> tuple[Indices, Floats]:
        """With the rate r, and g the other stage's hazard, h' = (r - h)(g - h), and h stays under r.

        So h turns only where it meets g, and at most once between two turns of g. Those are kept too: where
        h follows g too closely for the quadrature to tell them apart, it turns when g does.
        """
        each, (owner, turns) = np.arange(self._unit.size), other.hazard_turns()
        first, last = self._first.age_at(_GRID[[0, -1]]) + self._second.age_at(_GRID[[0, -1]])
        inside = (turns > first[owner]) & (turns < last[owner])
        owner, ages = np.hstack([each, owner[inside], each]), np.hstack([first, turns[inside], last])
        order = np.argsort(owner, kind="stable")
        owner, points = owner[order], np.log(ages[order])

        def lead(parts: Indices, point: Floats) -> Floats:
            age, unit = np.exp(point), self._unit[parts]
            hazards = self.take(parts).wear(age / unit)[1] / unit, other.take(parts).wear(age)[1]
            # So scaled, a root is not settled where the two hazards merely run together.
            return np.asarray(1e4 * (np.subtract(*np.log(np.clip(hazards, 1e-300, 1e300))) + _MET))

        leads = lead(owner, points)
        cells = np.flatnonzero((owner[1:] == owner[:-1]) & ((leads[1:] > 0) != (leads[:-1] > 0)))
        low, high, rise = points[cells], points[cells + 1], leads[cells + 1] - leads[cells]
        roots, _ = find_roots(
            lambda active, point: lead(owner[cells[active]], point) * np.sign(rise[active]),
            (low, high),
            low - leads[cells] / rise * (high - low),
            np.abs(rise) / (high - low),
            1e-6,
        )
        owner, points = np.insert(owner, cells + 1, owner[cells]), np.insert(points, cells + 1, roots)
        return owner, np.exp(points) / self._unit[owner]

    def outlook(self, age: Floats) -> tuple[Floats, Floats, Floats]:
        parts, ages = np.broadcast_arrays(self._shaped(np.arange(self._unit.size)), age * self._unit)
        shape, parts, ages = ages.shape, parts.ravel().astype(np.intp), ages.ravel()
        found = np.empty((4, len(ages)))
        with np.errstate(all="ignore"):
            for rows in chunks(len(ages), 256):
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
        first, second = self._first.take(parts), self._second.take(parts)
        cuts = self._cuts[parts].transpose(1, 2, 0)
        if isinstance(first, Exponential):
            return convolve_with_exponential(second, first.mean, cuts[1], age)
        if isinstance(second, Exponential):
            return convolve_with_exponential(first, second.mean, cuts[0], age)
        return convolve(first, second, cuts, age)


def stages_of(life: Lifetime) -> list[Lifetime]:
    """Return the laws of independent times that add up to a life; its own if it has no stages."""
    if isinstance(life, TwoStage) and (life._unit == 1).all():
        return stages_of(life._first) + stages_of(life._second)
    return [life]
