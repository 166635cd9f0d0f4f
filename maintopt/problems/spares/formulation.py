"""The parts of a problem, as demands on a stock."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats
from maintopt.evaluators.stock import Demands
from maintopt.problems.kind import Lists
from maintopt.problems.rows import Rows
from maintopt.problems.spares.schema import SparesProblem


@dataclass(frozen=True, eq=False)
class Store(Rows[SparesProblem]):
    """The sound parts of a problem."""

    @classmethod
    def of(cls, problem: SparesProblem, lists: Lists) -> "Store":
        """Return them."""
        return cls(problem, lists["components"], np.flatnonzero(lists["components"].sound))

    def setting(self, key: str) -> Floats:
        """Return each part's value of a key, or else the problem's."""
        return self.column(key, np.nan if (shared := getattr(self.problem, key)) is None else shared)

    @cached_property
    def rate(self) -> Floats:
        """One unit's failures per time. A rate per year holds whatever the unit of the plan that gave it."""
        yearly = self.column("failures_per_year") / (self.units.per_year or np.nan)
        return np.where(np.isnan(yearly), self.column("failure_rate"), yearly)

    @cached_property
    def demands(self) -> Demands:
        """Those of all of each part's units, over its lead time or its mission."""
        count, uses = self.column("count", 1.0), self.column("uses")
        mean = np.where(
            np.isnan(uses), self.rate * self.setting("lead_time"), uses * self.column("failure_probability")
        )
        return Demands(mean * count, uses * count, self.column("dud_probability", 0.0))
