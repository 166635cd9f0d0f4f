"""Shared stops as a subject of study."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import ClassVar

import numpy as np

from maintopt.arrays import Floats
from maintopt.errors import InputError
from maintopt.problems import subject
from maintopt.problems.figures import carried_columns
from maintopt.problems.opportunistic.parts import Parts
from maintopt.problems.opportunistic.plan import of_practice, priced
from maintopt.problems.opportunistic.practices import Apart, by_threshold, experiment
from maintopt.problems.opportunistic.schema import OpportunisticProblem
from maintopt.problems.opportunistic.story import ASSUMPTIONS, WORDS
from maintopt.problems.subject import (
    CURRENT,
    Figure,
    Play,
    Played,
    Told,
    Variant,
    decisions,
    estimate_columns,
)
from maintopt.result import Column, Content, Result, Table
from maintopt.solvers.clock import Clock

_MOST_STOPS = 100_000


class SharedPlay(Play):
    """Any practice, from the ages in its result's items."""

    watched = ("cost",)

    def __init__(self, parts: Parts, result: Result, stops: float) -> None:
        self._parts, self._items, self.horizon = parts, result.content["items"], parts.problem.horizon
        interval, threshold = (
            np.array([math.inf if each is None else each for each in self._items.values(key)])
            for key in ("interval", "earliest_age")
        )
        self.experiment = experiment(parts, interval, threshold, stops, result.summary["practice"] != "apart")
        self.least_batch = int(np.clip(2e6 / self.experiment.work, 1, 1000))
        self.figures = [
            Figure("cost", "Cost", parts.units.costs),
            Figure("failures", "Failures"),
            Figure("scheduled", "Stops on schedule"),
        ]

    def compute(self, sums: Mapping[str, Floats]) -> dict[str, Floats]:
        each = sums["failures"] / sums["runs"][:, None]
        return {"each": each, "failures": each.sum(axis=1)} | {
            key: sums[key] / sums["runs"] for key in ("cost", "scheduled")
        }

    def tell(self, played: Played) -> Told:
        assert played.sketch is not None
        parts, levels = self._parts, played.sketch.quantiles(0, np.array([0.1, 0.5, 0.9]))
        content: Content = [
            (Column("name", "Name", style="text"), parts.names),
            *estimate_columns(Figure("", "Failures"), played.estimates["each"], "failures", 1),
            (Column("formula_failures", "By the formula"), self._items.values("failures")),
        ]
        money = parts.units.money
        return Told(
            f"The cost is {money(played['cost'])} on average, and within {money(levels[2])} nine times in "
            f"ten.",
            {"items": Table.of("Parts", carried_columns(parts.records, parts.rows, content), "", "failures")},
            summary={f"cost_{key}": each for key, each in zip(("p10", "p50", "p90"), levels, strict=True)},
            assumptions=ASSUMPTIONS[:3],
        )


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
            raise InputError(
                [self.lists.fault(("horizon",), "is not the one to play", "Set the problem's own.", horizon)]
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
        return InputError(
            [self.lists.fault(("horizon",), message, "Give a shorter one.", self.problem.horizon)]
        )
