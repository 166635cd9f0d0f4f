"""Intervals as a subject of study."""

from dataclasses import replace
from typing import ClassVar

import numpy as np

from maintopt.model.time.units import Units
from maintopt.problems import subject
from maintopt.problems.component import POLICY_NAMES
from maintopt.problems.intervals.parts import Parts
from maintopt.problems.intervals.plan import priced
from maintopt.problems.intervals.play import PlantPlay, main_figures
from maintopt.problems.intervals.schema import IntervalsProblem
from maintopt.problems.intervals.usage import common_pace
from maintopt.problems.subject import CURRENT, Figure, Frontier, Variant, decisions
from maintopt.result import Result, Table

_POLICIES = {"age": "All by age", "block": "All by block", "minimal_repair": "All by minimal repair"}
_POLICIES |= {"on_condition": "All on condition", "best": "Each by its best policy"}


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
        return Parts.of(self.problem, self.lists)

    @property
    def units(self) -> Units:
        return replace(super().units, pace=common_pace(self.lists, self.problem.time_unit))

    @property
    def objective(self) -> Figure:
        return main_figures(self.units)[self.problem.objective == "availability"]

    def beside(self) -> list[Figure]:
        return [
            main_figures(self.units)[self.problem.objective != "availability"],
            Figure.rate("failure_rate", "Failures", self.units),
        ]

    def baselines(self) -> list[Variant]:
        parts = self._parts
        found = [Variant("Run to failure", "run_to_failure")] * (not parts.hidden.any())
        found += [Variant("Current practice", CURRENT)] * bool(
            self.lists["components"].given("current_interval").any()
        )
        watched = parts.has_delay & parts.records.given("inspection_cost")[parts.rows]
        able = {"age": ~parts.hidden, "block": ~parts.hidden & ~parts.records.given("delay")[parts.rows]}
        able |= {"minimal_repair": ~parts.hidden & ~parts.has_delay, "on_condition": watched, "best": watched}
        for policy, own in able.items():
            rows = ["*"] if own.all() else parts.rows[own].tolist()
            name = _POLICIES[policy] + ("" if own.all() else ", where that applies")
            found += [Variant(name, overrides={f"components.{row}.policy": policy for row in rows})] * bool(
                rows
            )
        return [*found, Variant("Optimum of the stated policies")]

    def uncertain(self) -> list[str]:
        own = self.given(
            "components",
            "life",
            "pm_cost",
            "failure_cost",
            "pm_duration",
            "repair_duration",
            "downtime_cost",
            "delay",
            "inspection_cost",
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
        if self._parts.hidden.any():
            message = "has failures that are hidden, and those cannot be left to run"
            raise self.lists.refusal(("components",), message, "Use the plan best or current.")
        self.lists["components"].fill("policy", self.lists["components"].sound, "age")
        return priced(self._parts, np.full(len(self._parts), np.inf))

    def price(self, items: Table) -> Result:
        return priced(parts := self._planned(items), self._intervals(parts, items))

    def _planned(self, items: Table) -> Parts:
        """A plan keeps the policies that it chose, and today's keeps today's."""
        parts = self._parts
        codes = np.array([POLICY_NAMES.index(each) for each in decisions(items, "policy", parts.names)])
        owner, policy = parts.shelf.alternatives
        possible = np.bincount(owner, policy == codes[owner], len(parts)).astype(bool) | (
            codes == parts.shelf.today
        )
        return parts.under_policies(np.where(possible, codes, parts.policy))

    def play(self, plan: str, result: Result | None, horizon: float | None) -> PlantPlay:
        assert result is not None
        parts = self._planned(items := result.content["items"])
        return PlantPlay(parts, self._intervals(parts, items), items, horizon, self.problem.objective)

    @staticmethod
    def _intervals(parts: Parts, items: Table) -> np.ndarray:
        return np.array([each or np.inf for each in decisions(items, "interval", parts.names)])
