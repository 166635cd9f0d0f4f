"""A fleet's conflicts as a subject of study."""

from typing import ClassVar

import numpy as np

from maintopt.problems import subject
from maintopt.problems.coincidence.formulation import Risk
from maintopt.problems.coincidence.play import CONFLICT, ConflictPlay
from maintopt.problems.coincidence.schema import CoincidenceProblem
from maintopt.problems.subject import Figure
from maintopt.result import Result


class Subject(subject.Subject[CoincidenceProblem]):
    """See ``problems.subject``."""

    chooses: ClassVar = False

    @property
    def objective(self) -> Figure:
        return CONFLICT

    def beside(self) -> list[Figure]:
        return [Figure("threshold_time", "Time to act", self.units.times)]

    def uncertain(self) -> list[str]:
        return self.given("systems", "life", "age", "service_duration")

    def play(self, plan: str, result: Result | None, horizon: float | None) -> ConflictPlay:
        return ConflictPlay(
            Risk(self.problem, self.lists["systems"], np.flatnonzero(self.lists["systems"].sound)), horizon
        )
