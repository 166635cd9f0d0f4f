"""A fleet's conflicts as a subject of study, and played out."""

import math
from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from maintopt.arrays import Floats
from maintopt.evaluators.simulation.chance import keys_of
from maintopt.evaluators.simulation.first_failures import FirstFailures
from maintopt.problems import subject
from maintopt.problems.coincidence.risk import Risk
from maintopt.problems.coincidence.schema import CoincidenceProblem
from maintopt.problems.subject import Figure, Play, Played, Told, estimate_columns
from maintopt.result import Column, Content, Result, Scalar, Table

_CONFLICT = Figure.chance("conflict_probability", "Chance of a conflict", more_is_better=False)


class Subject(subject.Subject[CoincidenceProblem]):
    """See ``problems.subject``."""

    chooses: ClassVar = False

    @property
    def objective(self) -> Figure:
        return _CONFLICT

    def beside(self) -> list[Figure]:
        return [Figure("threshold_time", "Time to act", self.units.times)]

    def uncertain(self) -> list[str]:
        return self.given("systems", "life", "age", "service_duration")

    def play(self, plan: str, result: Result | None, horizon: float | None) -> "ConflictPlay":
        return ConflictPlay(
            Risk(self.problem, self.lists["systems"], np.flatnonzero(self.lists["systems"].sound)), horizon
        )


class ConflictPlay(Play):
    """With a horizon, only the conflicts that are opened by then count."""

    counted = watched = (_CONFLICT.key,)

    def __init__(self, risk: Risk, horizon: float | None) -> None:
        self._risk, self.horizon = risk, horizon
        self.experiment = FirstFailures(
            keys_of(risk.names), risk.survivors, risk.service, horizon or math.inf
        )
        self.figures = [_CONFLICT, Figure("expected_wait", "Expected wait, in all", risk.units.times)]

    def compute(self, sums: Mapping[str, Floats]) -> dict[str, Floats]:
        waits = sums["wait"] / sums["runs"][:, None]
        return {
            _CONFLICT.key: sums["conflict"] / sums["runs"],
            "expected_wait": waits.sum(axis=1),
            "waits": waits,
        }

    def formulas(self, result: Result) -> Mapping[str, Scalar]:
        exact = self._risk.exact if self.horizon else None
        whole = result.objective if result.summary["method"] == "exact" and not self.horizon else None
        return {_CONFLICT.key: float(exact.opened_by(np.array([self.horizon]))[0]) if exact else whole}

    def tell(self, played: Played) -> Told:
        wait = Figure("", "Expected wait", self._risk.units.times)
        content: Content = [
            (Column("name", "Name", style="text"), self._risk.names),
            *estimate_columns(wait, played.estimates["waits"], "expected_wait", 1),
        ]
        headline = (
            f"By simulation, the chance of a queue at the unit is {_CONFLICT.tell(played[_CONFLICT.key])}."
        )
        assumptions = [
            "Only first failures count. To follow a fleet through its renewals, simulate a booking."
        ]
        return Told(
            headline, {"items": Table.of("Systems", content, "", "expected_wait")}, assumptions=assumptions
        )
