"""A redundancy design as a subject of study."""

from functools import cached_property

from maintopt.errors import Fault, InputError
from maintopt.problems import subject
from maintopt.problems.redundancy.appraisal import Appraisal
from maintopt.problems.redundancy.current import current_layout
from maintopt.problems.redundancy.plan import priced
from maintopt.problems.redundancy.play import DesignPlay, planned_layout
from maintopt.problems.redundancy.schema import RedundancyProblem
from maintopt.problems.redundancy.subsystems import Subsystems
from maintopt.problems.subject import (
    CURRENT,
    Figure,
    Frontier,
    Variant,
)
from maintopt.result import Result, Table


class Subject(subject.Subject[RedundancyProblem]):
    """See ``problems.subject``."""

    @cached_property
    def _subsystems(self) -> Subsystems:
        return Subsystems.of(self.problem, self.lists)

    def _figures(self) -> list[Figure]:
        """Return the figure of each measure: the chance, and then each resource."""
        subsystems = self._subsystems
        uses = [
            Figure(f"uses_{name}", name.capitalize(), subsystems.unit_of(measure))
            for measure, name in enumerate(subsystems.resources, start=1)
        ]
        return [Figure.chance(subsystems.measure, subsystems.measure.capitalize()), *uses]

    @property
    def objective(self) -> Figure:
        return self._figures()[self._subsystems.objective]

    def beside(self) -> list[Figure]:
        return [each for each in self._figures() if each != self.objective][:3]

    def baselines(self) -> list[Variant]:
        subsystems = self._subsystems
        fewest = zip(range(len(subsystems)), subsystems.fewest.tolist(), strict=True)
        alike = len(set(subsystems.fewest.tolist())) == 1
        bare = (
            {"subsystems.*.max_units": int(subsystems.fewest[0])}
            if alike
            else {f"subsystems.{at}.max_units": each for at, each in fewest}
        )
        unswitched = dict.fromkeys(["switch_reliability", "subsystems.*.switch_reliability"])
        # Today's design would only be found to break the lower max_units.
        found = [
            Variant("Fewest units", overrides={**bare, "subsystems.*.units": None, "subsystems.*.mix": None})
        ]
        found += [Variant("Current design", CURRENT)] * (current_layout(subsystems) is not None)
        found += [Variant("No mixing", overrides={"subsystems.*.mixing": False})] * bool(
            subsystems.may_mix.any()
        )
        found += [Variant("All active", overrides={"subsystems.*.standby": "active", **unswitched})] * bool(
            subsystems.cold.any()
        )
        return [*found, Variant("Optimum")]

    def uncertain(self) -> list[str]:
        limits = [f"limits.{name}" for name in self.problem.limits if name in self._subsystems.resources]
        return limits + ["mission_time"] * bool(self.problem.mission_time)

    def frontier(self) -> Frontier | None:
        subsystems, figures = self._subsystems, self._figures()
        names = [name.lower() for name in subsystems.resources]
        if not names:
            return None
        measure = subsystems.objective or 1 + (names.index("cost") if "cost" in names else 0)
        resource, limit = subsystems.resources[measure - 1], f"limits.{subsystems.measure}"
        free = {f"limits.{name}": None for name in self.problem.limits if name.lower() == resource.lower()}
        cheapest = free | {"objective": resource, limit: 1e-12}
        surest = free | {"objective": subsystems.measure, limit: None}
        return Frontier(figures[measure], figures[0], limit, cheapest, surest)

    def price(self, items: Table) -> Result:
        return priced(Appraisal(subsystems := self._subsystems, planned_layout(subsystems, items)))

    def play(self, plan: str, result: Result | None, horizon: float | None) -> DesignPlay:
        assert result is not None
        if horizon:
            raise InputError([Fault("is the mission_time in this kind", "Set that key.", key="horizon")])
        return DesignPlay(self._subsystems, result.content["items"])
