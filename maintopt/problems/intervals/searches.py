"""Which search a problem takes."""

from collections.abc import Mapping
from typing import Protocol

from maintopt.problems.intervals.formulation import Formulation, Outcome
from maintopt.problems.intervals.parts import COST, Parts
from maintopt.problems.settings import Settings


class Search(Protocol):
    """The options of some parts, for one objective under limits on other measures."""

    def solve(self, settings: Settings, changed: Mapping[int, float] | None = None) -> Outcome:
        """Search for the best intervals, with some capacities changed if given."""


def search_of(parts: Parts, objective: int, capacity: Mapping[int, float]) -> Search:
    """Return the strongest search that fits."""
    if parts.is_coupled:
        from maintopt.problems.intervals.spared.search import Spared

        return Spared(parts, objective, capacity)
    if parts.pays_as_a_whole and COST in (objective, *capacity):
        from maintopt.problems.intervals.line import Line

        return Line(parts, objective, capacity)
    return Formulation(parts, objective, capacity)
