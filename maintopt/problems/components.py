"""Some sound parts of a problem as arrays, whether their intervals or their dates are to be planned."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.evaluators.inspections import Delays
from maintopt.inputs.stamps import SERIAL_OF_EPOCH, days_of
from maintopt.inputs.units import SECONDS
from maintopt.lifetimes import Exponential, Lifetime
from maintopt.lifetimes.delayed import Delayed
from maintopt.lifetimes.lives import Lives
from maintopt.lifetimes.two_stage import TwoStage
from maintopt.problems.component import AGE, BEST, FAILURE_FINDING, POLICY_NAMES
from maintopt.problems.kind import Lists, ProblemType
from maintopt.problems.life import Groups, continuous, laws_of, times_to_failure
from maintopt.problems.life_checks import check_duration, check_time_to_failure, require_continuous
from maintopt.problems.policy_checks import check_policies, hidden_parts, stated_policies
from maintopt.problems.rows import Rows

# Converting a unit can leave an interval one float outside a bound that it is meant to equal.
SAME = 1 + 1e-12

_OTHER_AGE = "the age is counted from last_pm up to start_date, and the age that was given is not used."
_IN_USE = (
    "usage_per_day is more than a day, so the life, the age and any intervals are taken to be in its own "
    "unit, such as km, even where they are labelled as times. If it means hours, write it as '16 h'."
)
_OF_USE = ("current_interval", "min_interval", "max_interval", "age")
_RUNNING = (
    "its {} counts running time, so at its usage_per_day it lasts longer on the calendar. If calendar "
    "time was "
    "meant, give the running hours in it."
)


@dataclass(frozen=True, eq=False)
class Components(Rows[ProblemType]):
    """The problem has the keys ``downtime_cost``, ``start_date`` and ``usage_per_day``."""

    @cached_property
    def lives(self) -> Lives:
        """Each part's time to failure, which takes in any delay."""
        if not self.has_delay.any():
            return self.onsets
        delays, groups = self.delays, list[tuple[Indices, Lifetime]]()
        for parts, life in self.onsets.groups:
            plain, fixed = np.flatnonzero(~self.has_delay[parts]), np.flatnonzero(delays.is_fixed[parts])
            groups += [(parts[plain], life.take(plain))] * bool(len(plain))
            groups += [(parts[fixed], Delayed(life.take(fixed), delays.fixed[parts[fixed]]))] * bool(
                len(fixed)
            )
            drawn = np.flatnonzero(self.has_delay[parts] & ~delays.is_fixed[parts])
            for own, delay in delays.laws.take(parts[drawn]).groups:
                groups.append((parts[drawn[own]], TwoStage(life.take(drawn[own]), delay)))
        return Lives(groups)

    @cached_property
    def onsets(self) -> Lives:
        """Each part's time until it fails or, if it has a delay, until a defect shows."""
        return Lives(continuous(times_to_failure(self.records, self.rows)))

    @cached_property
    def has_delay(self) -> Mask:
        """The parts that give warning of a failure."""
        return (self.records.given("delay") | self.records.given("delay_distribution"))[self.rows]

    @cached_property
    def delays(self) -> Delays:
        """Their delays."""
        others = np.flatnonzero(~self.records.given("delay_distribution")[self.rows])
        unused = [(others, Exponential(np.ones(len(others))))] * bool(len(others))
        return Delays(self.column("delay"), Lives([*continuous(self.stop_laws("delay")), *unused]))

    def policy_codes(self, key: str) -> Indices:
        """Return each part's place in ``POLICY_NAMES`` by a column; -1 where that is blank."""
        return self.records.codes(key, POLICY_NAMES)[self.rows]

    @cached_property
    def stated_policy(self) -> Indices:
        """Each part's policy as it is given."""
        return stated_policies(self.records, getattr(self.problem, "policy", None))[self.rows]

    @cached_property
    def hidden(self) -> Mask:
        """The parts whose failures stay unseen until a test."""
        return hidden_parts(self.records, getattr(self.problem, "policy", None))[self.rows]

    @cached_property
    def policy(self) -> Indices:
        """Each part's place in ``POLICY_NAMES``. Until one is chosen, the best is the plainest that fits."""
        return np.where(
            self.stated_policy == BEST, np.where(self.hidden, FAILURE_FINDING, AGE), self.stated_policy
        )

    def under(self, policy: str) -> Mask:
        """Return which parts have a policy."""
        same: Mask = self.policy == POLICY_NAMES.index(policy)
        return same

    @cached_property
    def per_pm(self) -> Floats:
        """What one PM adds to the cost, the downtime and the labour."""
        return self._per_event("pm_cost", "pm_duration", "pm_labour")

    @cached_property
    def per_failure(self) -> Floats:
        """Likewise one failure."""
        return self._per_event("failure_cost", "repair_duration", "repair_labour")

    @cached_property
    def shortest(self) -> Floats:
        """Each part's ``min_interval``."""
        return self.column("min_interval", 0.0)

    @cached_property
    def risk_cap(self) -> Floats:
        """The interval at which each part reaches its ``max_failure_probability``."""
        if not self.records.has("max_failure_probability"):
            return np.full(len(self), np.inf)
        probability = self.column("max_failure_probability", 1.0)
        return self.lives.gather(lambda life, own: life.quantile(probability[own])) / SAME

    @cached_property
    def stated_cap(self) -> Floats:
        """The longest interval that each part's own bounds allow."""
        return np.minimum(self.column("max_interval", np.inf), self.risk_cap)

    def stop_laws(self, duration: str) -> Groups:
        """Return the laws of the parts whose stops of one sort take a random time."""
        has_any = self.records.given(f"{duration}_distribution").any()
        return laws_of(self.records, self.rows, f"{duration}_") if has_any else []

    def _per_event(self, cost: str, duration: str, labour: str) -> Floats:
        downtime = self.column(duration, 0.0)
        for own, law in self.stop_laws(duration):
            downtime[own] = law.mean
        return np.array(
            [self.column(cost, 0.0) + self.downtime_cost * downtime, downtime, self.column(labour, 0.0)]
        )

    @property
    def downtime_cost(self) -> Floats:
        """What each part is charged for a unit of time that it is down."""
        return self.column("downtime_cost", self._shared("downtime_cost"))

    @cached_property
    def day(self) -> float:
        """A calendar day in the problem's unit; NaN if that is not known."""
        return SECONDS["day"] / SECONDS[self.problem.time_unit] if self.problem.time_unit else np.nan

    @cached_property
    def pace(self) -> Floats:
        """How much of its life each part uses in a unit of calendar time."""
        return np.nan_to_num(
            self.column("usage_per_day", self._shared("usage_per_day") or np.nan) / self.day, nan=1.0
        )

    @cached_property
    def age(self) -> Floats:
        """Each part's age at the start."""
        return np.where(np.isnan(self._dated_age), self.column("age", 0.0), self._dated_age)

    @property
    def has_age(self) -> Mask:
        """The parts whose age is given, one way or the other."""
        return ~np.isnan(np.fmax(self._dated_age, self.column("age")))

    def usage_cautions(self) -> list[str]:
        """Return the warnings about ages and usage."""
        differs = (
            np.abs(self._dated_age - self.column("age")) > 0.01 * self._dated_age + 2 * self.day * self.pace
        )
        # A fit gives both, and its age is that of an earlier day.
        differs &= self.records.beside("fit_verdict") is None
        part_time = self.pace * SAME < 1
        dated = [(self._written_as_dates(key, part_time), _RUNNING.format(key)) for key in _OF_USE]
        return self.warn([(differs, _OTHER_AGE), (self.pace > SAME, _IN_USE), *dated])

    def _written_as_dates(self, key: str, among: Mask) -> Mask:
        return among & self.records.in_calendar_units(key)[self.rows] if among.any() else among

    def check_dates(self, lists: Lists) -> None:
        """Reject the dates and the usage that the problem's other keys leave without a meaning."""
        records, problem = self.records, self.problem
        if not problem.time_unit:
            for key in (key for key in ("start_date", "usage_per_day") if self._shared(key)):
                lists.reject((key,), "needs a time_unit", "Give one, such as day.")
            if records.given("usage_per_day").any():
                records.reject_table(
                    "usage_per_day", "needs a time_unit", "Give one in the problem, such as day."
                )
        for key in _OF_USE:
            message = "is a time, but with a usage_per_day above a day this part counts a unit of its own"
            remedy = (
                "Give a plain number in that unit, such as km. If usage_per_day means hours, write '16 h'."
            )
            records.reject(self.rows[self._written_as_dates(key, self.pace > SAME)], key, message, remedy)
        remedy = "Give the last PM that was done, or a later start_date."
        records.reject(self.rows[self._days_since_pm <= -1], "last_pm", "is after start_date", remedy)

    @cached_property
    def _days_since_pm(self) -> Floats:
        start = days_of(self._shared("start_date")) if self._shared("start_date") else np.nan
        return start + SERIAL_OF_EPOCH - self.column("last_pm")

    @cached_property
    def _dated_age(self) -> Floats:
        return np.maximum(self._days_since_pm, 0.0) * self.day * self.pace

    def _shared(self, key: str) -> Any:
        return getattr(self.problem, key)


def check_components(lists: Lists) -> None:
    """Reject the rows that contradict themselves."""
    records = lists["components"]
    check_policies(lists)
    check_time_to_failure(records, np.ones(len(records), dtype=bool))
    for prefix in ("", "degradation_", "delay_"):
        require_continuous(records, np.ones(len(records), dtype=bool), prefix)
    for key in ("pm_duration", "repair_duration", "delay"):
        check_duration(records, key)
    crossed = records["min_interval"] > records["max_interval"] * SAME
    records.reject(crossed, "min_interval", "is above max_interval", "Swap them, or change one.")
