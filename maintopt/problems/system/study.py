"""A block diagram as a subject of study."""

from typing import ClassVar

from maintopt.errors import Fault, InputError
from maintopt.problems import subject
from maintopt.problems.subject import Figure
from maintopt.problems.system.formulation import System
from maintopt.problems.system.play import DiagramPlay
from maintopt.problems.system.schema import SystemProblem
from maintopt.result import Result

_MOST_UNITS = 2_000_000


class Subject(subject.Subject[SystemProblem]):
    """See ``problems.subject``."""

    chooses: ClassVar = False

    @property
    def objective(self) -> Figure:
        return DiagramPlay(System.of(self.problem, self.lists), None).objective

    def uncertain(self) -> list[str]:
        own = self.given("components", "life", "unreliability", "repair_duration")
        return own + ["mission_time"] * bool(self.problem.mission_time)

    def play(self, plan: str, result: Result | None, horizon: float | None) -> DiagramPlay:
        system = System.of(self.problem, self.lists)
        if horizon and len(system.own_lives) < len(system):
            message = "cannot change the mission, for which some parts give a plain reliability"
            raise InputError([Fault(message, "Leave it out, or give every part a life.", key="horizon")])
        if system.counts.sum() > _MOST_UNITS:
            raise self.lists.refusal(
                ("components",), f"has more than {_MOST_UNITS:,} units to draw", "Evaluate it."
            )
        return DiagramPlay(system, horizon)
