"""A play whose figures are plain means over its runs."""

from collections.abc import Mapping, Sequence

from maintopt.arrays import Floats
from maintopt.errors import InputError
from maintopt.evaluators.simulation.tallies import Experiment
from maintopt.problems.kind import Lists
from maintopt.problems.subject import Figure, Play, Played, Told
from maintopt.result import Column, Result, Scalar, Table


class Sampled(Play):
    """The experiment's sums have the keys of the figures. ``counted`` ones are of runs that are yes or no."""

    def __init__(
        self,
        experiment: Experiment,
        figures: Sequence[Figure],
        counted: Sequence[str],
        names: Sequence[str],
        assumptions: Sequence[str],
        horizon: float | None = None,
        comparable: bool = True,
    ) -> None:
        """Unless it is ``comparable``, the formulas are for another time than the runs."""
        self.experiment, self.figures, self.counted, self.horizon = experiment, figures, counted, horizon
        self.watched, self._comparable = [figures[0].key], comparable
        self._names, self._assumptions = names, assumptions

    def compute(self, sums: Mapping[str, Floats]) -> dict[str, Floats]:
        return {each.key: sums[each.key] / sums["runs"] for each in self.figures}

    def formulas(self, result: Result) -> Mapping[str, Scalar]:
        return result.summary if self._comparable else {}

    def tell(self, played: Played) -> Told:
        first = self.figures[0]
        items = Table.of("Items", [(Column("name", "Name", style="text", detail=2), self._names)])
        headline = f"By simulation, the {first.label.lower()} is {first.tell(played[first.key])}."
        return Told(headline, {"items": items}, assumptions=self._assumptions)


def no_mission(lists: Lists) -> InputError:
    """Return the refusal of runs that have no time to cover."""
    return lists.refusal(("mission_time",), "is needed to simulate", "Give one above 0, or a horizon.")
