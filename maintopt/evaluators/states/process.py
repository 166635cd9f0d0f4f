"""The figures of a state model."""

from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
from scipy import sparse

from maintopt.arrays import Floats
from maintopt.errors import OutOfReach
from maintopt.evaluators.graded import rule_between
from maintopt.evaluators.states.kernel import Kernel, Stays, memoryless, rates_of, stays_of
from maintopt.evaluators.states.markov import MOST_SQUARED, Squared, Stepped
from maintopt.evaluators.states.model import PASSING, StateModel
from maintopt.evaluators.states.semi_markov import Renewed
from maintopt.evaluators.states.visits import lasting_shares, visit_rates

_MOST_STRETCHES = 20_000


class Course(Protocol):
    """The means of some figures over time.

    What has been asked so far is right to the share ``accuracy`` of itself, give or take ``resolution``.
    """

    accuracy: float
    resolution: float

    @property
    def edges(self) -> Floats:
        """Times at which they may jump."""

    def at(self, times: Floats) -> Floats:
        """Return a row for each time, or raise ``OutOfReach``."""


class Process:
    """A model as it runs on. Any figure may raise ``OutOfReach``."""

    def __init__(self, model: StateModel) -> None:
        self.model = model

    @cached_property
    def is_markov(self) -> bool:
        """Whether all states are left at constant rates."""
        return bool(memoryless(self.model.moves, len(self.model)).all())

    @cached_property
    def stays(self) -> Stays:
        """How each state is left."""
        return stays_of(self.model.moves, len(self.model))

    @cached_property
    def jumps(self) -> sparse.csr_array:
        """The chance of each state being the next."""
        return self.between(self.stays.chance)

    @cached_property
    def stay(self) -> Floats:
        """The mean length of a visit to each state; infinity if it is never left."""
        source, count = self.model.moves.source, len(self.model)
        mean = np.bincount(source, self.stays.timed.sum(axis=0), count)
        return np.where(np.bincount(source, minlength=count) > 0, mean, np.inf)

    @cached_property
    def _small_rates(self) -> Floats | None:
        """The rates between the states of a small Markov chain, which a sparse matrix would only slow."""
        moves, count = self.model.moves, len(self.model)
        if count > MOST_SQUARED or not self.is_markov:
            return None
        rates = np.zeros((count, count))
        np.add.at(rates, (moves.source, moves.ends), rates_of(moves))
        np.fill_diagonal(rates, 0.0)
        return rates

    @cached_property
    def _long_run(self) -> tuple[Floats, Floats]:
        if self._small_rates is not None:
            shares = lasting_shares(self._small_rates, self.model.start)
            if shares is not None:
                return shares, shares / self.stay
        final = self.stay == np.inf
        stay = np.where(final, self.stay[~final].max(initial=0.0) or 1.0, self.stay)
        rates = visit_rates(self.jumps, stay, self.model.start)
        return rates * stay, np.where(final, 0.0, rates)

    @property
    def shares(self) -> Floats:
        """The share of time in each state, in the long run."""
        return self._long_run[0]

    @property
    def visits(self) -> Floats:
        """The visits to each state per time, in the long run."""
        return self._long_run[1]

    @cached_property
    def failure_rates(self) -> tuple[float, float]:
        """In the long run: the stops per time, and the failures that take no time."""
        model, moves = self.model, self.model.moves
        flow = self.stays.chance * (self.visits * model.up)[moves.source]
        stopping = ~model.up[moves.ends]
        passing = flow[1][(moves.otherwise == PASSING) & ~stopping[1]].sum()
        return float(flow[stopping].sum()), float(passing + (self.shares * model.up) @ model.failure_rate)

    def between(self, amounts: Floats) -> sparse.csr_array:
        """Return an amount for each outcome and move as a matrix over the states."""
        moves, count = self.model.moves, len(self.model)
        outcome, move = np.nonzero(amounts)
        places = moves.source[move], moves.ends[outcome, move]
        return sparse.csr_array((amounts[outcome, move], places), shape=(count, count))

    def course(self, figures: Floats, floor: Floats) -> Course:
        """Return the course of figures that have a row for each state. Below a floor no digit is needed."""
        model = self.model
        if self._small_rates is not None:
            return Squared(self._small_rates, model.start, figures)
        if self.is_markov:
            return Stepped(self.between(rates_of(model.moves)), model.start, figures)
        briefest = float(self.stay[(self.stay > 0) & (self.stay < np.inf)].min(initial=1e18))
        return Renewed(Kernel(model.moves, len(model)), model.start, figures, floor, briefest)


class Rewarded(NamedTuple):
    """A process, with what each of its states yields if that is known."""

    process: Process
    reward: Floats | None


def mean_up_to(course: Course, time: float) -> Floats:
    """Return the mean of a course's figures from 0 to a time, by halving stretches until it settles."""
    last = course.at(np.array([time]))[0]
    if time == 0:
        return np.asarray(last)
    edges = np.union1d(
        time * np.exp(-np.array([0.0, 1, 2, 4, 7, 11, 16, 22, 28])), course.edges[course.edges < time]
    )

    def integral(starts: Floats, ends: Floats) -> Floats:
        points, weights = rule_between(starts, ends)
        return np.asarray(
            np.einsum("sq,sqf->sf", weights, course.at(points.ravel()).reshape(*points.shape, -1))
        )

    starts, ends, total = edges[:-1], edges[1:], edges[0] * course.at(edges[:1])[0]
    rough = integral(starts, ends)
    tolerance = course.accuracy * np.abs(rough).sum(axis=0) + course.resolution * time
    while 0 < len(starts) <= _MOST_STRETCHES:
        middles = np.sqrt(starts) * np.sqrt(ends)
        early, late = integral(starts, middles), integral(middles, ends)
        on = (np.abs(early + late - rough) > tolerance).any(axis=1)
        total = total + (early + late)[~on].sum(axis=0)
        starts, ends = np.append(starts[on], middles[on]), np.append(middles[on], ends[on])
        rough = np.vstack([early[on], late[on]])
    if len(starts):
        raise OutOfReach
    return np.asarray(total / time)
