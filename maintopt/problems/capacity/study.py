"""A system with capacities as a subject of study."""

from typing import ClassVar

from maintopt.errors import Fault, InputError
from maintopt.evaluators.simulation.chance import Listed, keys_of
from maintopt.evaluators.simulation.outputs import Outputs
from maintopt.problems import subject
from maintopt.problems.capacity.formulation import Plant
from maintopt.problems.capacity.schema import CapacityProblem
from maintopt.problems.sampled import Sampled
from maintopt.problems.subject import Figure
from maintopt.result import Result


class Subject(subject.Subject[CapacityProblem]):
    """See ``problems.subject``."""

    chooses: ClassVar = False

    @property
    def objective(self) -> Figure:
        return Figure.chance("availability", "Availability")

    def beside(self) -> list[Figure]:
        unit = self.problem.capacity_unit or ""
        return [
            Figure("mean_output", "Mean output", unit, more_is_better=True),
            Figure("shortfall", "Mean shortfall", unit),
        ]

    def uncertain(self) -> list[str]:
        return [*self.given("components", "life", "repair_duration"), "demand"]

    def play(self, plan: str, result: Result | None, horizon: float | None) -> Sampled:
        if horizon:
            raise InputError(
                [Fault("is not used: this kind is drawn in the long run", "Leave it out.", key="horizon")]
            )
        plant = Plant.of(self.problem, self.lists)
        drawn = Listed([each.levels for each in plant.steady], [each.chances[:, 0] for each in plant.steady])
        outputs = Outputs(plant.structure, drawn, keys_of(plant.names), plant.counts, self.problem.demand)
        assumptions = ["Each unit's output is drawn at its own chances in the long run."]
        return Sampled(outputs, [self.objective, *self.beside()], ["availability"], plant.names, assumptions)
