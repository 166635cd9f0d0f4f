"""Every figure of a state model. One that is out of reach, or that the model does not have, is NaN."""

import math
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats
from maintopt.evaluators.states.first_failure import FirstFailure, Moments
from maintopt.evaluators.states.markov import MOST_SQUARED
from maintopt.evaluators.states.process import Course, mean_up_to
from maintopt.model.time.units import Units
from maintopt.problems.kind import Lists
from maintopt.problems.over_time import Attempts
from maintopt.problems.states.formulation import rewarded
from maintopt.problems.states.schema import StatesProblem

# A semi-Markov model of more states than this is not followed state by state.
_MOST_FOLLOWED = 30


class Appraisal:
    """The figures over time are the chances of being up and down, the reward, and each state's chance."""

    def __init__(self, problem: StatesProblem, lists: Lists) -> None:
        self.problem, self.records, self.attempt = problem, lists["states"], Attempts()
        self.process, self.reward = rewarded(problem, lists)
        self.model, self.names = self.process.model, list(self.records["name"])
        self.life, self.units = FirstFailure(self.model), Units(problem.time_unit, problem.currency)
        self.courses: list[Course] = []

    @cached_property
    def shares(self) -> Floats:
        """The share of time in each state, in the long run."""
        return self.attempt("the long run", lambda: self.process.shares, np.full(len(self.model), np.nan))

    @cached_property
    def visits(self) -> Floats:
        """The visits to each per time."""
        return self.shares if np.isnan(self.shares).any() else self.process.visits

    @cached_property
    def moments(self) -> Moments:
        """Those of the time to the first failure."""
        return self.attempt("the mean time to failure", lambda: self.life.moments, Moments(*[math.nan] * 4))

    @property
    def can_fail(self) -> bool:
        """Whether there is a time to failure to speak of."""
        return self.moments.ever != 0

    @cached_property
    def _figures(self) -> Floats:
        up, count = self.model.up, len(self.model)
        each = np.eye(count, count * (count <= (MOST_SQUARED if self.process.is_markov else _MOST_FOLLOWED)))
        return np.column_stack([up, ~up, np.zeros(count) if self.reward is None else self.reward, each])

    @cached_property
    def _course(self) -> Course:
        floor = np.abs(self._figures).max(axis=0) + 1e-300
        floor[:2] = 1e-3, 1e-13
        self.courses.append(self.process.course(self._figures, floor))
        return self.courses[-1]

    def running(self, times: Floats, what: str) -> Floats:
        """Return the figures at some times, with a row for each figure."""
        missing = np.full((len(times), self._figures.shape[1]), np.nan)
        return self._clipped(self.attempt(what, lambda: self._course.at(times), missing).T)

    def lasting(self, times: Floats, what: str) -> Floats:
        """Return the chances of no failure, and of one, by some times."""
        if not self.can_fail:
            return np.array([np.ones(len(times)), np.zeros(len(times))])
        found = self.attempt(what, lambda: self.life.course.at(times), np.full((len(times), 2), np.nan))
        if not np.isnan(found).any() and self.life.course not in self.courses:
            self.courses.append(self.life.course)
        return np.asarray(found.T.clip(0, 1))

    @cached_property
    def at_mission(self) -> Floats:
        """The figures when the mission ends."""
        if self.problem.mission_time is None:
            return np.full(self._figures.shape[1], np.nan)
        return self.running(np.array([self.problem.mission_time]), "the point availability")[:, 0]

    @cached_property
    def figures(self) -> dict[str, float]:
        """The numbers of the summary."""
        problem, up, shares, moments = self.problem, self.model.up, self.shares, self.moments
        time, per_year = problem.mission_time, self.units.per_year or math.nan
        stops, passing = (math.nan, math.nan) if np.isnan(shares).any() else self.process.failure_rates
        working, down = min(float(shares @ up), 1.0), min(float(shares @ ~up), 1.0)
        lasted = (
            np.full(2, np.nan) if time is None else self.lasting(np.array([time]), "the reliability")[:, 0]
        )
        mean, rewarded = self._mission_means(), math.nan if self.reward is None else 1.0
        return {
            "availability": working,
            "unavailability": down,
            "downtime_per_year": down * per_year,
            "failure_rate": stops + passing,
            "failures_per_year": (stops + passing) * per_year,
            "mean_uptime": working / stops if stops else math.nan,
            "mean_downtime": down / stops if stops else math.nan,
            "mttf": moments.mean,
            "life_sd": moments.deviation,
            "never_fails": min(moments.never, 1.0),
            "threshold": problem.threshold,
            "threshold_time": self.attempt(
                "the time to the threshold", lambda: self.life.time_to(problem.threshold), math.nan
            ),
            "mission_time": math.nan if time is None else time,
            "reliability": lasted[0],
            "unreliability": lasted[1],
            "point_availability": self.at_mission[0],
            "point_unavailability": self.at_mission[1],
            "mission_availability": mean[0],
            "mean_reward": float(shares @ self._figures[:, 2]) * rewarded,
            "point_reward": self.at_mission[2] * rewarded,
            "mission_reward": mean[2] * rewarded,
        }

    def _mission_means(self) -> Floats:
        if (time := self.problem.mission_time) is None or np.isnan(self.at_mission).any():
            return np.full(3, np.nan)
        what, missing = "the means over the mission", np.full(3, np.nan)
        return self._clipped(self.attempt(what, lambda: mean_up_to(self._course, time), missing))

    @staticmethod
    def _clipped(figures: Floats) -> Floats:
        """Rounding may leave a chance just outside its range."""
        clipped = figures.clip(0, 1)
        clipped[2] = figures[2]
        return clipped
