"""A state model as a subject of study."""

from functools import cached_property
from typing import ClassVar

import numpy as np

from maintopt.evaluators.simulation.paths import Paths, Walk
from maintopt.problems import subject
from maintopt.problems.sampled import Sampled, no_mission
from maintopt.problems.states.appraisal import Appraisal
from maintopt.problems.states.schema import StatesProblem
from maintopt.problems.states.story import main_figure
from maintopt.problems.subject import Figure
from maintopt.result import Result


class Subject(subject.Subject[StatesProblem]):
    """See ``problems.subject``."""

    chooses: ClassVar = False

    @cached_property
    def _appraisal(self) -> Appraisal:
        return Appraisal(self.problem, self.lists)

    def _figures(self) -> dict[str, Figure]:
        figures = [
            Figure.chance("availability", "Availability"),
            Figure.chance("reliability", "Reliability"),
            Figure("mttf", "Mean time to failure", self.units.times, more_is_better=True),
            Figure.chance("never_fails", "Chance of no failure"),
            Figure("mean_reward", "Mean reward", more_is_better=True),
        ]
        return {each.key: each for each in figures}

    @property
    def objective(self) -> Figure:
        return self._figures()[main_figure(self._appraisal)]

    def beside(self) -> list[Figure]:
        return [each for each in list(self._figures().values())[:3] if each != self.objective]

    def uncertain(self) -> list[str]:
        moves = self.lists["transitions"]
        keys = {"rate": "rate", "duration": "duration", "scale": "life", "mean": "life", "mu": "life"}
        found = [
            f"transitions.{row}.{key}"
            for row in range(min(len(moves), 30))
            for column, key in keys.items()
            if moves[column][row] > 0
        ]
        return list(dict.fromkeys(found))

    def play(self, plan: str, result: Result | None, horizon: float | None) -> Sampled:
        appraisal, time = self._appraisal, horizon or self.problem.mission_time
        if not time:
            raise no_mission(self.lists)
        model, reward = appraisal.model, appraisal.reward
        walk = Walk(model.moves, model.start)
        paths = Paths(
            walk, model.up, model.failure_rate, np.zeros(len(model)) if reward is None else reward, time
        )
        figures = [
            Figure.chance("reliability", "Reliability"),
            Figure.chance("mission_availability", "Availability over the mission"),
            Figure.chance("point_availability", "Availability at its end"),
        ]
        if reward is not None and reward.min() >= 0:
            figures.append(Figure("mission_reward", "Mean reward over the mission", more_is_better=True))
        assumptions = ["In each state every clock is drawn, and the first to run out decides the next state."]
        counted, own = ("reliability", "point_availability"), time == self.problem.mission_time
        return Sampled(paths, figures, counted, appraisal.names, assumptions, time, own)
