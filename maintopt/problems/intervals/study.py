"""Intervals as a subject of study."""

from typing import ClassVar

import numpy as np

from maintopt.problems import subject
from maintopt.problems.intervals.parts import Parts
from maintopt.problems.intervals.plan import priced
from maintopt.problems.intervals.play import PlantPlay, main_figures
from maintopt.problems.intervals.schema import IntervalsProblem
from maintopt.problems.subject import CURRENT, Figure, Frontier, Variant, decisions
from maintopt.result import Result, Table

_POLICIES = {"age": "All by age", "block": "All by block", "minimal_repair": "All by minimal repair"}


class Subject(subject.Subject[IntervalsProblem]):
    """See ``problems.subject``."""

    rules: ClassVar = {"run_to_failure": "Run to failure"}
    caveat: ClassVar = (
        "A policy also says what a repair does: under age and block it renews the part, at the same "
        "failure_cost. So a single policy can beat the stated ones, and is only a choice if the parts can "
        "be repaired that way."
    )

    @property
    def _parts(self) -> Parts:
        return Parts(self.problem, self.lists["components"], np.flatnonzero(self.lists["components"].sound))

    @property
    def objective(self) -> Figure:
        return main_figures(self.units)[self.problem.objective == "availability"]

    def beside(self) -> list[Figure]:
        return [
            main_figures(self.units)[self.problem.objective != "availability"],
            Figure.rate("failure_rate", "Failures", self.units),
        ]

    def baselines(self) -> list[Variant]:
        found = [Variant("Run to failure", "run_to_failure")]
        found += [Variant("Current practice", CURRENT)] * bool(
            self.lists["components"].given("current_interval").any()
        )
        found += [
            Variant(name, overrides={"components.*.policy": policy}) for policy, name in _POLICIES.items()
        ]
        return [*found, Variant("Optimum of the stated policies")]

    def uncertain(self) -> list[str]:
        own = self.given(
            "components", "life", "pm_cost", "failure_cost", "pm_duration", "repair_duration", "downtime_cost"
        )
        return own + ["downtime_cost"] * bool(self.problem.downtime_cost)

    def frontier(self) -> Frontier:
        cheapest = {"objective": "cost", "limits.availability": None, "limits.cost_rate": None}
        cost, availability = main_figures(self.units)
        return Frontier(
            cost, availability, "limits.availability", cheapest, cheapest | {"limits.availability": 1}
        )

    def by_rule(self, rule: str) -> Result:
        # A part that is only ever patched has no long-run cost, so running to failure renews it.
        self.lists["components"].fill("policy", self.lists["components"].sound, "age")
        return priced(self._parts, np.full(len(self._parts), np.inf))

    def price(self, items: Table) -> Result:
        return priced(parts := self._parts, self._intervals(parts, items))

    def play(self, plan: str, result: Result | None, horizon: float | None) -> PlantPlay:
        assert result is not None
        parts, items = self._parts, result.content["items"]
        return PlantPlay(parts, self._intervals(parts, items), items, horizon, self.problem.objective)

    @staticmethod
    def _intervals(parts: Parts, items: Table) -> np.ndarray:
        return np.array([each or np.inf for each in decisions(items, "interval", parts.names)])
