"""The parts as arrays, and what their stops cost."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats
from maintopt.evaluators.shared_stops import Counts, Group
from maintopt.lifetimes.lives import Lives
from maintopt.problems.kind import Lists
from maintopt.problems.life import continuous, times_to_failure
from maintopt.problems.opportunistic.schema import OpportunisticProblem
from maintopt.problems.rows import Rows


@dataclass(frozen=True, eq=False)
class Parts(Rows[OpportunisticProblem]):
    """Some sound parts, which are renewed together."""

    @classmethod
    def of(cls, problem: OpportunisticProblem, lists: Lists) -> "Parts":
        """Return them all."""
        return cls(problem, lists["components"], np.flatnonzero(lists["components"].sound))

    def alone(self, part: int) -> "Parts":
        """Return one part, which has its stops to itself."""
        return replace(self, rows=self.rows[part : part + 1])

    def column(self, key: str, default: float = np.nan) -> Floats:
        """Only the parts' own rows are read, since each of thousands may be taken alone."""
        return np.asarray(np.nan_to_num(self.records[key][self.rows], nan=default))

    @cached_property
    def group(self) -> Group:
        """The evaluator."""
        return Group(Lives(continuous(times_to_failure(self.records, self.rows))))

    @property
    def shapes(self) -> Floats:
        """The shape of each life that is a Weibull; NaN for the others."""
        law = self.records.codes(
            "distribution", ["weibull", "exponential"], -self.records.has("distribution")
        )
        plain = (law >= 0) & ~self.records.given("degradation_distribution")
        return np.where(plain[self.rows], self.column("shape", 1.0), np.nan)

    @cached_property
    def scheduled_cost(self) -> float:
        """What a stop on schedule costs."""
        return self.problem.setup_cost + float(self.column("pm_cost").sum())

    @cached_property
    def failure_costs(self) -> Floats:
        """What a stop costs when each part has caused it."""
        return self.scheduled_cost - self.column("pm_cost") + self.column("failure_cost")

    def counts(self, interval: float, checked: bool = False) -> Counts:
        """Return the failures and the stops up to the horizon."""
        return self.group.counts(interval, self.problem.horizon, checked)

    def cost(self, counts: Counts) -> float:
        """Return what some counts cost."""
        return float(counts.failures @ self.failure_costs) + counts.scheduled * self.scheduled_cost

    @property
    def bounds(self) -> tuple[float, float]:
        """The shortest and the longest interval allowed."""
        return self.problem.min_interval or 0.0, self.problem.max_interval or math.inf

    def allows(self, interval: float) -> bool:
        """Return whether an interval is within the bounds. One that outlasts the horizon is none."""
        shortest, longest = self.bounds
        return shortest <= interval * (1 + 1e-12) and min(interval, self.problem.horizon) <= longest * (
            1 + 1e-12
        )
