"""When and how each state is left: the kernel of a semi-Markov process, and rules to integrate it."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from maintopt.arrays import Floats, Indices, Mask, chunks, run_starts
from maintopt.evaluators.graded import cuts_of, rule_between
from maintopt.evaluators.states.model import Clocks, Moves

_STATES_AT_ONCE = 64


class Stays(NamedTuple):
    """By outcome and move, its chance, and that times the mean stay. By state, the stay's mean square."""

    chance: Floats
    timed: Floats
    square: Floats


class Kernel:
    """The moves out of some states, counted from 0. An outcome is 0 if a move goes well, and else 1."""

    def __init__(self, moves: Moves, states: int) -> None:
        self.moves, self._picked = moves, ~np.isnan(moves.probability)
        places = moves.source, np.arange(len(moves))
        self._racing, self._picking = (
            sparse.csr_array((weights, places), shape=(states, len(moves)))
            for weights in (1.0 * ~self._picked, np.nan_to_num(moves.probability))
        )
        self._picks = self._picking.sum(axis=1) > 0

    @cached_property
    def cuts(self) -> Floats:
        """The times between which every density is smooth."""
        clocks = self.moves.clocks, self.moves.needs
        laws = [law for each in clocks for _, law in each.random]
        cuts = cuts_of(laws, np.concatenate([each.fixed for each in clocks]))
        lasting = self._race(cuts * (1 + 1e-12))[0][self.moves.source].max(axis=0, initial=0.0)
        return cuts[: np.count_nonzero(lasting > 1e-90) + 1]

    def at(self, times: Floats) -> tuple[Floats, Floats]:
        """Return each state's chance of lasting to some times, and the density of each outcome and move."""
        lasting, leaving, hazard = self._race(times)
        return lasting, leaving * hazard * self._outcomes(times)

    @cached_property
    def atoms(self) -> tuple[Indices, Floats]:
        """The moves that take a fixed time, and the chance of each of their outcomes."""
        moves = np.flatnonzero(self.moves.clocks.fixed >= 0)
        times, which = np.unique(self.moves.clocks.fixed[moves], return_inverse=True)
        return moves, (self._race(times)[1] * self._outcomes(times))[:, moves, which]

    def stays(self) -> Stays:
        """Integrate over the whole of each stay."""
        times, weights = (each.ravel() for each in rule_between(self.cuts[:-1], self.cuts[1:]))
        mass = self.at(times)[1] * weights
        moments = np.array([mass.sum(axis=2), mass @ times, (mass * times) @ times])
        moves, chance = self.atoms
        moments[:, :, moves] += chance * self.moves.clocks.fixed[moves] ** np.arange(3)[:, None, None]
        # What the rule misses is shared out, so that no chance leaks away over many visits.
        moments /= np.bincount(self.moves.source, moments[0].sum(axis=0))[self.moves.source]
        square = np.bincount(self.moves.source, moments[2].sum(axis=0)).astype(float)
        return Stays(moments[0], moments[1], square)

    def _race(self, times: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the chance of lasting; by move, that of its being open until then, and its hazard."""
        worn, hazard = _wear(self.moves.clocks, times)
        worn[self.moves.clocks.fixed[:, None] < times] = 1e300
        racing, own = np.exp(-(self._racing @ worn)), np.exp(-worn)
        lasting, source = racing * np.where(self._picks[:, None], self._picking @ own, 1.0), self.moves.source
        picked = racing[source] * self.moves.probability[:, None] * own
        return lasting, np.where(self._picked[:, None], picked, lasting[source]), hazard

    def _outcomes(self, times: Floats) -> Floats:
        success = self.moves.success[:, None]
        if (self.moves.needs.fixed == 0).all():
            return np.broadcast_to([success, 1 - success], (2, len(success), len(times)))
        worn = _wear(self.moves.needs, times)[0]
        worn[self.moves.needs.fixed[:, None] <= times] = np.inf
        return np.array([-success * np.expm1(-worn), 1 - success + success * np.exp(-worn)])


def _wear(clocks: Clocks, times: Floats) -> Floats:
    found = np.zeros((2, len(clocks.rate), len(times)))
    for own, law in clocks.random:
        wear = np.broadcast_arrays(*law.wear(np.maximum(times, 1e-300)[:, None]))
        found[:, own] = np.fmin(wear, 1e300).transpose(0, 2, 1)
    found[0][:, times == 0] = 0.0
    return found


def memoryless(moves: Moves, states: int) -> Mask:
    """Return the states that are left at constant rates, whatever the time spent in them."""
    rate, picked = moves.clocks.rate, ~np.isnan(moves.probability)
    least = np.full(states, np.inf)
    np.fmin.at(least, moves.source[picked], rate[picked])
    remembers = np.isnan(rate) | (moves.needs.fixed != 0) | (picked & (rate != least[moves.source]))
    return np.asarray(np.bincount(moves.source, remembers, states) == 0)


def rates_of(moves: Moves) -> Floats:
    """Return the rate of each outcome and move, where its state is memoryless."""
    rate = moves.clocks.rate * np.nan_to_num(moves.probability, nan=1.0)
    return np.array([rate * moves.success, rate * (1 - moves.success)])


def stays_of(moves: Moves, states: int) -> Stays:
    """Return the stays of a whole model: by closed forms where there are any."""
    rates = rates_of(moves)
    with np.errstate(divide="ignore"):
        mean = 1 / np.bincount(moves.source, rates.sum(axis=0), states)
    found = Stays(rates * mean[moves.source], rates * mean[moves.source] ** 2, 2 * mean**2)
    others = np.flatnonzero(~memoryless(moves, states)[moves.source])
    others = others[np.argsort(moves.source[others], kind="stable")]
    starts = np.append(run_starts(moves.source[others]), len(others))
    for some in chunks(len(starts) - 1, _STATES_AT_ONCE):
        own = moves.take(rows := others[starts[some.start] : starts[some.stop]])
        sources, place = np.unique(own.source, return_inverse=True)
        stays = Kernel(replace(own, source=place), len(sources)).stays()
        found.chance[:, rows], found.timed[:, rows], found.square[sources] = stays
    return found
