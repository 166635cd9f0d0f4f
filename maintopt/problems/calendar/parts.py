"""The parts of a calendar as arrays, with the rules and the shared costs that bear on them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.evaluators.stretches import LongRun, Stretches
from maintopt.inputs.labels import label_key, labels_of
from maintopt.model.time.crews import Crews, hours_by_craft
from maintopt.model.time.periods import Periods
from maintopt.model.time.readers import is_by_name
from maintopt.model.time.timeline import month_spans
from maintopt.problems.calendar.schema import CalendarProblem
from maintopt.problems.components import Components
from maintopt.problems.kind import Lists

OTHERS = "*"
# Dates and converted units can leave an age this far past a limit that it is meant to equal.
WITHIN = 1 + 1e-9


@dataclass(frozen=True, eq=False)
class Parts(Components[CalendarProblem]):
    """Arrays by part and period have the parts first."""

    @classmethod
    def of(cls, problem: CalendarProblem, lists: Lists) -> "Parts":
        """Return all the sound parts."""
        return cls(problem, lists["components"], np.flatnonzero(lists["components"].sound))

    @cached_property
    def horizon(self) -> Periods:
        """The periods."""
        return Periods(self.problem)

    def in_months(self, key: str) -> Floats:
        """Return the bounds that are whole months, where periods are the calendar's own; 0 for the others."""
        if not (self.problem.start_date and self.horizon.whole("month")):
            return np.zeros(len(self))
        months = self.column(key, 0.0) / self.day * 12 / 365
        whole = (np.abs(months - np.rint(months)) < 1e-9) & (np.abs(self.pace - 1) < 1e-9) & (months < 1e4)
        return np.rint(months) * whole

    @cached_property
    def shortest(self) -> Floats:
        """A bound of three months allows every quarter, whatever its days."""
        months = self.in_months("min_interval")
        return np.where(months > 0, month_spans(months)[0] * self.day, self.column("min_interval", 0.0))

    @cached_property
    def stated_cap(self) -> Floats:
        """Likewise."""
        months = self.in_months("max_interval")
        own = np.where(months > 0, month_spans(months)[1] * self.day, self.column("max_interval", np.inf))
        return np.minimum(own, self.risk_cap)

    @cached_property
    def crews(self) -> Crews:
        """The crafts."""
        return Crews.of(self.problem, self.horizon, hours_by_craft(self.records, "pm_labour"), self.rows)

    @cached_property
    def stretches(self) -> Stretches:
        """The evaluator of failures. Under both age and block, a failure renews the part."""
        return Stretches(self.lives, ~self.under("minimal_repair"), self.age)

    @cached_property
    def long_run(self) -> LongRun:
        """The evaluator of each part's own interval, and of the charge at the end."""
        return LongRun(self.stretches, self.per_pm[0], self.per_failure[0], self.shortest, self.stated_cap)

    @cached_property
    def before_any_pm(self) -> Floats:
        """The expected failures up to the start of each period, and the end of the last, with no PM."""
        return self.stretches.from_today(
            np.arange(len(self))[:, None], self.pace[:, None] * self.horizon.edges
        )

    @cached_property
    def untouched_charge(self) -> Floats:
        """The charge at the end, with no PM."""
        return self.long_run.charge_untouched(self.pace * self.horizon.edges[-1])

    @cached_property
    def factor(self) -> Floats:
        """Each period's factor on costs."""
        return self.horizon.values(self.problem.cost_factor)

    @cached_property
    def groups(self) -> tuple[list[str], Indices]:
        """The groups' names, with '' for the parts that have none, and each part's group."""
        names, codes, _ = labels_of(self.records["group"][self.rows])
        return [*names, *[""] * bool((codes < 0).any())], np.where(codes < 0, len(names), codes)

    @cached_property
    def setup(self) -> Floats:
        """The cost of a set-up, by group and period."""
        given, horizon = self.problem.setup_cost, self.horizon
        own = (
            {label_key(name): each for name, each in given.items()} if is_by_name(given) else {OTHERS: given}
        )
        values = {name: horizon.values(each) for name, each in ({OTHERS: 0.0} | own).items()}
        costs = np.array([values.get(label_key(name), values[OTHERS]) for name in self.groups[0]])
        return np.asarray(costs * ~horizon.mask(self.problem.shutdowns))

    @cached_property
    def forbidden(self) -> Mask:
        """Where there may be no PM."""
        return self.horizon.masks(self.records["forbidden"][self.rows]) | self.horizon.mask(
            self.problem.forbidden
        )

    @cached_property
    def fixed(self) -> Mask:
        """Where there must be one."""
        return self.horizon.masks(self.records["fixed"][self.rows])

    @cached_property
    def overdue(self) -> Mask:
        """The parts that start past their longest interval, and so have PM at once."""
        return self.age > self.stated_cap * WITHIN

    @cached_property
    def exclusive(self) -> list[Indices]:
        """The parts in each list, less any that were skipped."""
        places = {name: at for at, name in enumerate(self.names)}
        lists = [[places[name] for name in each if name in places] for each in self.problem.exclusive]
        return [np.array(each, dtype=np.intp) for each in lists if len(each) > 1]
