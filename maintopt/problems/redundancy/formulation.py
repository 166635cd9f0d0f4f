"""Chooses a design: by prices and MILP in series, and by branch and bound on any other structure."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, run_starts
from maintopt.evaluators.structures.chances import log_failure
from maintopt.evaluators.structures.decision import Decision
from maintopt.evaluators.structures.logic import Allowance, TooLarge
from maintopt.problems.redundancy.appraisal import Layout, with_rounding
from maintopt.problems.redundancy.options import Catalogue
from maintopt.problems.redundancy.series import SeriesCurves
from maintopt.problems.settings import Settings
from maintopt.problems.structure import too_large
from maintopt.solvers.choice import choose
from maintopt.solvers.coupled.goal import Goal, Options, Pick
from maintopt.solvers.coupled.tree import search
from maintopt.solvers.menu import Reading
from maintopt.solvers.search import SMALLEST_GAP


class Outcome(NamedTuple):
    """A design, if one was found, and a bound on its objective; an infinite one proves that there is none."""

    layout: Layout | None
    bound: float


@dataclass(frozen=True, eq=False)
class Formulation:
    """The options of a problem, to be chosen among under any limits."""

    catalogue: Catalogue

    def solve(self, objective: int, limits: Floats, settings: Settings) -> Outcome:
        """Have least of one measure, with each within its limit."""
        catalogue, capacity = self.catalogue, with_rounding(limits)
        in_series = catalogue.subsystems.in_series
        least = np.minimum.reduceat(catalogue.least, catalogue.first[:-1], axis=1)
        room = least + (capacity - least.sum(axis=1))[:, None] + 1e-13 * capacity[:, None]
        kept = np.flatnonzero((catalogue.least <= room[:, catalogue.owner])[int(not in_series) :].all(axis=0))
        if len(run_starts(catalogue.owner[kept])) < len(catalogue.counts):
            return Outcome(None, math.inf)
        order = np.arange(len(catalogue.counts)) if in_series else self._decision.inputs
        item = np.argsort(order)[catalogue.owner[kept]]
        kept, item = kept[np.argsort(item, kind="stable")], np.sort(item)
        # A limit of 0 has been kept by leaving options out.
        rows = np.flatnonzero(
            ((capacity > 0) & (capacity < np.inf)) | np.isin(np.arange(len(limits)), [0, objective])
        )
        options = Options(
            item, *catalogue.span[:, kept], lambda option, at: _rows(catalogue.read(kept[option], at), rows)
        )
        method = self._in_series if in_series else self._coupled
        pick, bound = method(options, int(np.searchsorted(rows, objective)), capacity[rows], settings)
        if pick is None:
            return Outcome(None, bound)
        back = np.argsort(order)
        return Outcome(catalogue.layout(Pick(kept[pick.option][back], pick.at[back])), bound)

    @cached_property
    def _decision(self) -> Decision:
        """The whole structure as one decision diagram, whose terms the search takes tangents of."""
        try:
            return Decision.of(self.catalogue.subsystems.structure, Allowance())
        except TooLarge:
            raise too_large(self.catalogue.subsystems.lists) from None

    def _in_series(
        self, options: Options, objective: int, capacity: Floats, settings: Settings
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
        self, options: Options, objective: int, capacity: Floats, settings: Settings
    ) -> tuple[Pick | None, float]:
        limits = np.append(log_failure(capacity[0]) if capacity[0] < np.inf else np.inf, capacity[1:])
        goal = Goal(options, self._decision, objective, limits, settings.clock)
        search(goal, 0.999 * max(settings.gap, SMALLEST_GAP))
        if objective or goal.bound == math.inf:
            return goal.best, math.exp(goal.bound) if goal.bound > -690 else 0.0
        return goal.best, float(
            -log_failure(np.array(max(-goal.bound, 0.0)))
        ) if goal.bound > -math.inf else 0.0


def _rows(reading: Reading, rows: Indices) -> Reading:
    return reading if len(rows) == len(reading.value) else Reading(*(each[rows] for each in reading))
