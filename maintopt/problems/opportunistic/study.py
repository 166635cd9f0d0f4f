"""Shared stops as a subject of study."""

import math
from functools import cached_property
from typing import ClassVar

import numpy as np

from maintopt.errors import InputError
from maintopt.problems import subject
from maintopt.problems.opportunistic.formulation import Parts
from maintopt.problems.opportunistic.plan import of_practice, priced
from maintopt.problems.opportunistic.play import SharedPlay
from maintopt.problems.opportunistic.practices import Apart, by_threshold
from maintopt.problems.opportunistic.schema import OpportunisticProblem
from maintopt.problems.opportunistic.story import WORDS
from maintopt.problems.subject import (
    CURRENT,
    Figure,
    Variant,
    decisions,
)
from maintopt.result import Result, Table
from maintopt.solvers.clock import Clock

_MOST_STOPS = 100_000


class Subject(subject.Subject[OpportunisticProblem]):
    """See ``problems.subject``."""

    rules: ClassVar = {
        "run_to_failure": "Together, at failures only",
        "apart": WORDS["apart"],
        "threshold": WORDS["threshold"],
    }

    @cached_property
    def _parts(self) -> Parts:
        return Parts.of(self.problem, self.lists)

    @property
    def objective(self) -> Figure:
        return Figure("cost", "Cost", self.units.costs)

    def beside(self) -> list[Figure]:
        return [Figure("failures", "Failures")]

    def baselines(self) -> list[Variant]:
        found = [Variant(name, rule) for rule, name in self.rules.items()]
        found += [Variant("Today's interval", CURRENT)] * (self.problem.interval is not None)
        return [*found, Variant("Together, at the best interval")]

    def uncertain(self) -> list[str]:
        return self.given("components", "life", "pm_cost", "failure_cost") + ["setup_cost"] * bool(
            self.problem.setup_cost
        )

    def by_rule(self, rule: str) -> Result:
        parts = self._parts
        if rule == "run_to_failure":
            return priced(parts, math.inf)
        apart = Apart.of(parts, Clock())
        if rule == "apart":
            ages = apart.interval, np.full(len(parts), np.inf)
            return of_practice(parts, rule, ages, (apart.failures, apart.pms), float(apart.cost.sum()), [])
        if (found := by_threshold(parts, apart, Clock())) is None:
            raise self._too_long()
        ages = found.experiment.interval, found.experiment.threshold
        return of_practice(parts, rule, ages, (found.failures, found.pms), found.cost, [])

    def price(self, items: Table) -> Result:
        return priced(self._parts, decisions(items, "interval", self._parts.names)[0] or math.inf)

    def play(self, plan: str, result: Result | None, horizon: float | None) -> SharedPlay:
        assert result is not None
        if horizon and not math.isclose(horizon, self.problem.horizon):
            raise self.lists.refusal(
                ("horizon",), "is not the one to play", "Set the problem's own.", horizon
            )
        items = result.content["items"]
        failures, pms = (np.array(items.values(key)) for key in ("failures", "pms"))
        stops = float(
            (failures + pms).max() if result.summary["practice"] == "together" else (failures + pms).sum()
        )
        if stops > _MOST_STOPS:
            raise self._too_long()
        return SharedPlay(self._parts, result, stops)

    def _too_long(self) -> InputError:
        message = "holds too many stops of too many parts to simulate"
        return self.lists.refusal(("horizon",), message, "Give a shorter one.", self.problem.horizon)
