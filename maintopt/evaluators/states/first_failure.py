"""The time until a state model first fails."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from maintopt.arrays import Floats
from maintopt.evaluators.states.model import StateModel
from maintopt.evaluators.states.process import Course, Process
from maintopt.evaluators.states.visits import SLIGHT, Visits, reached
from maintopt.evaluators.structures.chances import loss_of
from maintopt.lifetimes.continued import tabulate_body, time_at_level
from maintopt.lifetimes.tabulated import Curve


class Moments(NamedTuple):
    """Of the time to failure: the chances that there is none and that there is one, its mean and spread."""

    never: float
    ever: float
    mean: float
    deviation: float


class FirstFailure:
    """The time until a model first fails. Any figure may raise ``OutOfReach``."""

    def __init__(self, model: StateModel) -> None:
        self.process = Process(model.until_failure())

    @cached_property
    def moments(self) -> Moments:
        """They need no more than the moments of the stays."""
        process, start = self.process, self.process.model.start
        doomed = reached(sparse.csr_array(process.jumps.T), ~process.model.up)
        states = np.flatnonzero(doomed & process.model.up)
        jumps, safe = process.jumps[states], float(start[~doomed].sum())
        saved, lost = jumps @ (1.0 * ~doomed), jumps @ (1.0 * ~process.model.up)
        visits = Visits(jumps[:, states], saved + lost + SLIGHT)
        counts = visits.starting(start[states])
        never, ever = safe + float(counts @ saved), float(start[-1] + counts @ lost)
        if never > 0 or counts.sum() * SLIGHT > 1e-12:
            return Moments(never, ever if never + ever > 1 - 1e-9 else 1 - never, math.inf, math.inf)
        stay = process.stay[states]
        mean = float(counts @ stay)
        if mean == 0:
            return Moments(0.0, 1.0, 0.0, 0.0)
        later = visits.starting(counts @ process.between(process.stays.timed)[states][:, states] / mean)
        square = counts @ process.stays.square[states] / mean + 2 * later @ stay
        spread = float(square) / mean - 1
        return Moments(0.0, 1.0, mean, mean * math.sqrt(spread) if spread > 1e-14 else 0.0)

    @cached_property
    def course(self) -> Course:
        """The chances of having lasted, and of having failed."""
        up = self.process.model.up
        return self.process.course(np.column_stack([up, ~up]).astype(float), np.full(2, 1e-13))

    def loss(self, times: Floats) -> Floats:
        """Return -ln R at some times."""
        working, failed = self.course.at(times).clip(0, 1).T
        return loss_of(working, failed)

    def time_to(self, risk: float) -> float:
        """Return when the chance of a failure reaches a level; infinity if it never does."""
        moments, stay, level = self.moments, self.process.stay, -math.log1p(-risk)
        if moments.ever <= risk:
            return math.inf
        if self.loss(np.zeros(1))[0] >= level:
            return 0.0
        typical = moments.mean * level if moments.mean < math.inf else float(stay[stay < np.inf].max())
        return time_at_level(self.loss, level, typical)

    def curve(self) -> Curve:
        """Return the survival curve, which must start at 1 and end at 0."""
        exact = self.process.is_markov
        levels = (1e-25, 200.0) if exact and self.course.accuracy < 1e-10 else (1e-10, 16.0)
        return tabulate_body(
            self.loss, self.moments.mean, levels, lambda: self.course.accuracy * (1 if exact else 10)
        )
