"""A programme as a subject of study."""

from maintopt.errors import Fault, InputError
from maintopt.problems import subject
from maintopt.problems.programme.schema.keys import ProgrammeProblem
from maintopt.problems.subject import CURRENT, Figure, Play, Variant
from maintopt.result import Result


class Subject(subject.Subject[ProgrammeProblem]):
    """See ``problems.subject``."""

    caveat = (
        "Both keep every task's interval, so they cost the same in the long run, and differ in their load."
    )

    @property
    def objective(self) -> Figure:
        return Figure.rate("spend_rate", "Planned spend", self.units, self.units.costs)

    def beside(self) -> list[Figure]:
        return [
            Figure("peak", "Peak load", "hours"),
            Figure("shortfall_hours", "Lacking", "hours"),
            Figure("overtime_hours", "Overtime", "hours"),
            Figure("moved", "Moved", "jobs"),
        ]

    def baselines(self) -> list[Variant]:
        return [Variant("Each job when due", CURRENT), Variant("Optimum")]

    def uncertain(self) -> list[str]:
        return self.given("tasks", "cost", "current_interval")

    def play(self, plan: str, result: Result | None, horizon: float | None) -> Play:
        message, remedy = "has dates, and nothing left to chance", "Use solve, or compare for other crews."
        raise InputError([Fault(message, remedy, key="kind", value="programme")])
