"""An ageing structure as a subject of study."""

from typing import ClassVar

from maintopt.evaluators.simulation.chance import keys_of
from maintopt.evaluators.simulation.duties import Duty
from maintopt.evaluators.simulation.paths import Walk
from maintopt.problems import subject
from maintopt.problems.ageing.formulation import Ageing
from maintopt.problems.ageing.schema import AgeingProblem
from maintopt.problems.ageing.story import assumptions
from maintopt.problems.joints import joint_names
from maintopt.problems.sampled import Sampled, no_mission
from maintopt.problems.subject import Figure
from maintopt.result import Result

_MOST_UNITS = 100_000


class Subject(subject.Subject[AgeingProblem]):
    """See ``problems.subject``."""

    chooses: ClassVar = False

    @property
    def objective(self) -> Figure:
        if self.problem.mission_time is None and "phases" not in self.lists:
            return Figure("mttf", "Mean time to failure", self.units.times, more_is_better=True)
        return Figure.chance("reliability", "Reliability")

    def beside(self) -> list[Figure]:
        return [Figure("threshold_time", "Risk reaches its limit at", self.units.times, more_is_better=True)]

    def uncertain(self) -> list[str]:
        return [
            each for key in ("components", "lives") if key in self.lists for each in self.given(key, "life")
        ]

    def play(self, plan: str, result: Result | None, horizon: float | None) -> Sampled:
        ageing = Ageing(self.problem, self.lists)
        own = float(ageing.durations.sum()) if ageing.sort == "phase" else self.problem.mission_time
        if not (time := horizon or own):
            raise no_mission(self.lists)
        if ageing.sort == "phase" and own and time > own:
            raise self.lists.refusal(("phases",), "end before the horizon", "Leave that out.")
        if ageing.counts.sum() > _MOST_UNITS:
            message = f"has more than {_MOST_UNITS:,} units to draw"
            raise self.lists.refusal(("components",), message, "Evaluate it.")
        model, keys = ageing.switching.model, keys_of(joint_names(ageing.layout, ageing.names))
        duty = Duty(ageing.stages(ageing.critical), Walk(model.moves, model.start), keys, ageing.counts, time)
        figures = [Figure.chance("reliability", "Reliability")]
        return Sampled(duty, figures, ["reliability"], ageing.names, assumptions(ageing), time, time == own)
