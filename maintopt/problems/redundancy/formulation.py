"""Chooses a design: by prices and MILP in series, and by branch and bound on any other structure."""

import contextlib
import math
from functools import partial
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, run_starts
from maintopt.evaluators.structures.chain import Chain
from maintopt.evaluators.structures.logic import TooLarge
from maintopt.problems.redundancy.appraisal import Layout, with_rounding
from maintopt.problems.redundancy.folding import Folded, fold
from maintopt.problems.redundancy.options import Catalogue
from maintopt.problems.redundancy.series import SeriesCurves
from maintopt.problems.settings import Settings
from maintopt.problems.structure import too_large
from maintopt.solvers.choice import choose
from maintopt.solvers.clock import Clock, OutOfTime
from maintopt.solvers.coupled.goal import Goal, Options, Pick
from maintopt.solvers.coupled.tree import search
from maintopt.solvers.menu import Reading
from maintopt.solvers.search import SMALLEST_GAP


class Outcome(NamedTuple):
    """A design, if one was found, and a bound on its objective; an infinite one proves that there is none."""

    layout: Layout | None
    bound: float


class Formulation:
    """The options of a problem, to be chosen among under any limits. An item is a subsystem or a block."""

    def __init__(self, catalogue: Catalogue, clock: Clock) -> None:
        subsystems, self._catalogue = catalogue.subsystems, catalogue
        self._options = Options(catalogue.owner, catalogue.span[0], catalogue.span[1], catalogue.read)
        self._blocks: list[Folded] | None = None
        self._chain: Chain | None = None
        if not subsystems.in_series:
            with contextlib.suppress(OutOfTime):
                self._blocks = fold(catalogue, clock.within(clock.remaining / 2))
        if self._blocks:
            self._options = _points(self._blocks)
        elif not subsystems.in_series:
            try:
                self._chain = Chain(subsystems.structure)
            except TooLarge:
                raise too_large(subsystems.lists) from None
        every, read = np.arange(len(self._options.owner)), self._options.read
        self._least = np.minimum(read(every, self._options.low).value, read(every, self._options.high).value)

    @property
    def adds_up(self) -> bool:
        """Whether the items are in series, so that their losses add up and a backend can choose."""
        return self._chain is None

    def solve(self, objective: int, limits: Floats, settings: Settings) -> Outcome:
        """Have least of one measure, with each within its limit."""
        whole, capacity, starts = self._options, with_rounding(limits), run_starts(self._options.owner)
        least = np.minimum.reduceat(self._least, starts, axis=1)
        room = least + (capacity * (1 + 1e-13) - least.sum(axis=1))[:, None]
        kept = np.flatnonzero((self._least <= room[:, whole.owner])[int(not self.adds_up) :].all(axis=0))
        if len(run_starts(whole.owner[kept])) < len(starts):
            return Outcome(None, math.inf)
        # A limit of 0 has been kept by leaving options out.
        rows = np.union1d(np.flatnonzero((capacity > 0) & (capacity < np.inf)), [0, objective])
        capacity = np.where(capacity > 0, capacity, np.inf)[rows]

        def read(option: Indices, at: Floats) -> Reading:
            reading = whole.read(kept[option], at)
            return reading if len(rows) == len(limits) else Reading(*(each[rows] for each in reading))

        options = Options(whole.owner[kept], whole.low[kept], whole.high[kept], read)
        method = _in_series if self._chain is None else partial(_coupled, self._chain)
        pick, bound = method(options, int(np.searchsorted(rows, objective)), capacity, settings)
        return Outcome(pick and self._layout(Pick(kept[pick.option], pick.at)), bound)

    def _layout(self, pick: Pick) -> Layout:
        if self._blocks:
            places = zip(self._blocks, pick.option - run_starts(self._options.owner), strict=True)
            option = np.sort(np.concatenate([block.options[:, place] for block, place in places]))
            pick = Pick(option, np.zeros(len(option)))
        return self._catalogue.layout(pick)


def _points(blocks: list[Folded]) -> Options:
    value = np.hstack([block.value for block in blocks])
    owner = np.repeat(np.arange(len(blocks)), [block.value.shape[1] for block in blocks])

    def read(option: Indices, at: Floats) -> Reading:
        return Reading(value.take(option, axis=1), level := np.zeros((len(value), len(option))), level)

    return Options(owner, np.zeros(len(owner)), np.zeros(len(owner)), read)


def _in_series(
    options: Options, objective: int, capacity: Floats, settings: Settings
) -> tuple[Pick | None, float]:
    limited = np.flatnonzero((capacity < np.inf) & (np.arange(len(capacity)) != objective))
    curves = SeriesCurves(options, np.append(objective, limited))
    found = choose(
        curves.menu(),
        capacity[limited],
        settings.gap,
        settings.backend,
        settings.clock,
        capacity[objective],
        by_planes=len(limited) > 1,
    )
    return found.best and curves.pick(np.arange(len(curves.typical)), found.best.position), found.bound


def _coupled(
    chain: Chain, options: Options, objective: int, capacity: Floats, settings: Settings
) -> tuple[Pick | None, float]:
    goal = Goal(options, chain, objective, np.append(np.log(capacity[0]), capacity[1:]), settings.clock)
    search(goal, 0.999 * max(settings.gap, SMALLEST_GAP))
    return goal.best, math.exp(goal.bound) if goal.bound > -600 else 0.0
