"""A way of renewing played out with random lives."""

import math
from collections.abc import Mapping

import numpy as np

from maintopt.arrays import Floats
from maintopt.problems.figures import carried_columns
from maintopt.problems.opportunistic.formulation import Parts
from maintopt.problems.opportunistic.practices import experiment
from maintopt.problems.opportunistic.story import ASSUMPTIONS
from maintopt.problems.subject import (
    Figure,
    Play,
    Played,
    Told,
    estimate_columns,
)
from maintopt.result import Column, Content, Result, Table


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
            "ten.",
            {"items": Table.of("Parts", carried_columns(parts.records, parts.rows, content), "", "failures")},
            summary={f"cost_{key}": each for key, each in zip(("p10", "p50", "p90"), levels, strict=True)},
            assumptions=ASSUMPTIONS[:3],
        )
