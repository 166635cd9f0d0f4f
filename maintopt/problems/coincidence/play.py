"""A fleet's first failures played out."""

import math
from collections.abc import Mapping

import numpy as np

from maintopt.arrays import Floats
from maintopt.evaluators.simulation.chance import keys_of
from maintopt.evaluators.simulation.first_failures import FirstFailures
from maintopt.problems.coincidence.formulation import Risk
from maintopt.problems.subject import Figure, Play, Played, Told, estimate_columns
from maintopt.result import Column, Content, Result, Scalar, Table

CONFLICT = Figure.chance("conflict_probability", "Chance of a conflict", more_is_better=False)


class ConflictPlay(Play):
    """With a horizon, only the conflicts that are opened by then count."""

    counted = watched = (CONFLICT.key,)

    def __init__(self, risk: Risk, horizon: float | None) -> None:
        self._risk, self.horizon = risk, horizon
        self.experiment = FirstFailures(
            keys_of(risk.names), risk.survivors, risk.service, horizon or math.inf
        )
        self.figures = [CONFLICT, Figure("expected_wait", "Expected wait, in all", risk.units.times)]

    def compute(self, sums: Mapping[str, Floats]) -> dict[str, Floats]:
        waits = sums["wait"] / sums["runs"][:, None]
        return {
            CONFLICT.key: sums["conflict"] / sums["runs"],
            "expected_wait": waits.sum(axis=1),
            "waits": waits,
        }

    def formulas(self, result: Result) -> Mapping[str, Scalar]:
        exact = self._risk.exact if self.horizon else None
        whole = result.objective if result.summary["method"] == "exact" and not self.horizon else None
        return {CONFLICT.key: float(exact.opened_by(np.array([self.horizon]))[0]) if exact else whole}

    def tell(self, played: Played) -> Told:
        wait = Figure("", "Expected wait", self._risk.units.times)
        content: Content = [
            (Column("name", "Name", style="text"), self._risk.names),
            *estimate_columns(wait, played.estimates["waits"], "expected_wait", 1),
        ]
        headline = (
            f"By simulation, the chance of a queue at the unit is {CONFLICT.tell(played[CONFLICT.key])}."
        )
        assumptions = [
            "Only first failures count. To follow a fleet through its renewals, simulate a booking."
        ]
        return Told(
            headline, {"items": Table.of("Systems", content, "", "expected_wait")}, assumptions=assumptions
        )
