"""The systems of a booking problem: their costs, their modes, and what is already settled."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, least_in_runs, offsets
from maintopt.evaluators.bookings import Courses, best_ages
from maintopt.inputs.records import Records
from maintopt.inputs.units import SECONDS
from maintopt.model.work.identity import first_release_booking_id, task_ids_of_rows
from maintopt.problems.booking.modes import is_full_load
from maintopt.problems.booking.schema import BookingProblem
from maintopt.problems.fleet import Fleet
from maintopt.problems.kind import Lists

ANY_MODE = -1
# A service that would gain less than this share of a failure's cost is not worth a booking.
_NOT_WORTH_SERVICE = 1e-6


class Booking(NamedTuple):
    """Each system's start, infinite for none, and the course that it runs until then."""

    start: Floats
    course: Indices


def plain_starts(plan: Records, time_unit: str | None) -> Floats:
    """Return a previous plan's starts from its own time 0, in a unit."""
    starts = plan.numbers("start", np.inf)
    if not time_unit or plan.unit_of("start"):
        return starts
    seconds: Floats = np.array([SECONDS[each or time_unit] for each in plan["time_unit"]], dtype=float)
    return starts * seconds / SECONDS[time_unit]


@dataclass(frozen=True, eq=False)
class Systems(Fleet[BookingProblem]):
    """A course is one system in one mode. Each system's courses are in a run, with full load first."""

    previous_plan: Records | None

    @classmethod
    def of(cls, problem: BookingProblem, lists: Lists) -> "Systems":
        """Return the sound systems of a problem."""
        return cls(
            problem, lists["systems"], np.flatnonzero(lists["systems"].sound), lists.get("previous_plan")
        )

    def own(self, key: str) -> Floats:
        """Return a key that a system may take from the problem."""
        return self.column(key, getattr(self.problem, key))

    @cached_property
    def failed(self) -> Mask:
        """Which have failed, and wait."""
        return np.isin(self.records.codes("status", ["failed"])[self.rows], 0)

    @cached_property
    def in_progress(self) -> Mask:
        """Which are on a unit now."""
        return self.records.given("remaining_duration")[self.rows]

    @cached_property
    def running(self) -> Mask:
        """Which are at work."""
        return ~self.failed & ~self.in_progress

    @cached_property
    def repair(self) -> Floats:
        """The duration of each repair."""
        return np.where(np.isnan(given := self.column("repair_duration")), self.service, given)

    @cached_property
    def work(self) -> Floats:
        """The duration of the job that each needs."""
        remaining = self.column("remaining_duration")
        return np.select([self.in_progress, self.failed], [remaining, self.repair], self.service)

    @cached_property
    def pm_stop(self) -> Floats:
        """The cost of a stop for service, downtime included."""
        return self.column("pm_cost") + self.own("downtime_cost") * self.service

    @cached_property
    def failure_stop(self) -> Floats:
        """The cost of a failure, downtime included."""
        return self.column("failure_cost") + self.own("downtime_cost") * (
            self.repair + self.own("failure_wait")
        )

    @cached_property
    def replacement(self) -> tuple[Floats, Floats]:
        """Each best age at full load with the unit to itself, and its cost per operating time."""
        return best_ages(self.survivors.lives, self.pm_stop, self.failure_stop)

    @cached_property
    def modes(self) -> list[tuple[dict[str, Any], ...]]:
        """Each system's modes besides full load."""
        return [
            self.problem.derating if each is None else each for each in self.records["derating"][self.rows]
        ]

    @cached_property
    def first_course(self) -> Indices:
        """Each system's course at full load, and then the count of all."""
        return offsets(np.array([len(each) + 1 for each in self.modes]))

    @cached_property
    def owner(self) -> Indices:
        """The system of each course."""
        return np.repeat(np.arange(len(self)), np.diff(self.first_course))

    @cached_property
    def mode_names(self) -> list[str | None]:
        """The mode of each course."""
        return [name for modes in self.modes for name in (None, *(mode["name"] for mode in modes))]

    @cached_property
    def courses(self) -> Courses:
        """Every system in every mode."""
        ageing, running = (
            np.array([value for modes in self.modes for value in (full, *(mode[key] for mode in modes))])
            for key, full in (("ageing_rate", 1.0), ("cost_rate", 0.0))
        )
        own = (each[self.owner] for each in (self.pm_stop, self.failure_stop, self.replacement[1]))
        return Courses(self.survivors.take(self.owner), next(own), next(own), next(own), ageing, running)

    def course_named(self, system: int, name: str | None) -> int:
        """Return the course of a system's mode; ``ANY_MODE`` if it has none of that name."""
        if name is None:
            return ANY_MODE
        known = [mode["name"].casefold() for mode in self.modes[system]]
        place = (
            0
            if is_full_load(name)
            else known.index(name.casefold()) + 1
            if name.casefold() in known
            else None
        )
        return ANY_MODE if place is None else int(self.first_course[system]) + place

    def cheapest(self, cost: Floats, stated: Indices | None = None) -> Indices:
        """Return each system's course of least cost, the first of any that tie; or the one stated."""
        gently = 1e-12 * self.pm_stop[self.owner] * (np.arange(len(cost)) - self.first_course[self.owner])
        best = least_in_runs(cost + gently, self.first_course[:-1], self.owner)
        return best if stated is None else np.where(stated == ANY_MODE, best, stated)

    def best_from(self, time: Floats, stated: Indices | None = None) -> tuple[Booking, Floats]:
        """Return each system's cheapest booking from a time on, with a unit to itself, and its cost."""
        start, cost = self.courses.best_from(time[self.owner])
        course = self.cheapest(cost, stated)
        return Booking(start[course], course), cost[course]

    @cached_property
    def ideal(self) -> tuple[Floats, Floats]:
        """Each system's own best start, infinite if a service would gain nothing, and its cost."""
        best, cost = self.best_from(np.zeros(len(self)))
        gain = self.courses.take(best.course).cost(np.inf) - cost
        return np.where(gain > _NOT_WORTH_SERVICE * self.failure_stop, best.start, np.inf), cost

    @cached_property
    def window(self) -> tuple[Floats, Floats]:
        """The first and last start allowed."""
        earliest = np.where(self.in_progress, 0.0, self.column("earliest", 0.0).clip(min=0.0))
        return earliest, np.where(self.in_progress, np.inf, self.column("latest", np.inf))

    @cached_property
    def plan_starts(self) -> Floats:
        """The start in each row of the previous plan, in this problem's time."""
        if (plan := self.previous_plan) is None:
            return np.empty(0)
        plain = plain_starts(plan, self.problem.time_unit) - (self.problem.elapsed or 0.0)
        return np.where(plan.given("start_date"), plan["start_date"], plain)

    @cached_property
    def _plan_rows(self) -> Indices:
        """Each system's row in the previous plan, or -1."""
        plan = self.previous_plan
        rows = {plan["name"][row]: row for row in np.flatnonzero(plan.sound)} if plan else {}
        return np.array([rows.get(name, -1) for name in self.names])

    def _in_plan(self, key: str, blank: Any) -> Any:
        return np.append(self.previous_plan[key] if self.previous_plan else [], [blank])[self._plan_rows]

    @cached_property
    def previous(self) -> Booking:
        """The bookings of the previous plan."""
        course = np.array([self.course_named(*each) for each in enumerate(self._in_plan("mode", None))])
        return Booking(np.append(self.plan_starts, np.inf)[self._plan_rows], course)

    @property
    def lost_mode(self) -> Mask:
        """Which have a mode in the previous plan that is none of theirs."""
        lost: Mask = self._in_plan("mode", None).astype(bool) & (self.previous.course == ANY_MODE)
        return lost

    @cached_property
    def gone(self) -> list[tuple[str, float]]:
        """The names and starts of the previous plan's coming bookings for systems no longer in the fleet."""
        known, names = set(self.records["name"]), self.previous_plan["name"] if self.previous_plan else []
        listed = zip(names, self.plan_starts.tolist(), strict=True)
        return [(name, start) for name, start in listed if name and name not in known and 0 <= start < np.inf]

    @cached_property
    def task_ids(self) -> list[str]:
        """The id of each system's service. The fleet's name stands in for a site."""
        return task_ids_of_rows(self.records, self.rows, self.problem.fleet or "")

    @cached_property
    def issued_ids(self) -> dict[str, str]:
        """The id of each booking in the previous plan, by its system's name, where that plan gives one."""
        if (plan := self.previous_plan) is None:
            return {}
        names = plan["name"].tolist()
        # A result of the first release has the ideal starts and no ids.
        if not plan.has("job_id") and plan.beside("ideal_start") is not None:
            booked = (
                name for name, start in zip(names, self.plan_starts, strict=True) if name and start < np.inf
            )
            return {name: first_release_booking_id(self.problem.fleet or "", name) for name in booked}
        return {name: job for name, job in zip(names, plan["job_id"], strict=True) if name and job}

    @cached_property
    def standing_unit(self) -> Floats:
        """The unit of each booking as it stands, where that is known."""
        return np.where(np.isnan(own := self.column("unit")), self._in_plan("unit", np.nan), own)

    @cached_property
    def serviced(self) -> Mask:
        """Which bookings lie in the past, and have been carried out to judge by the system's age."""
        done: Mask = self.running & (self.standing.start < 0) & (self.survivors.age <= -self.standing.start)
        return done

    @cached_property
    def stated_course(self) -> Indices:
        """The course of the mode that each system gives itself."""
        return np.array([self.course_named(*each) for each in enumerate(self.records["mode"][self.rows])])

    @cached_property
    def standing(self) -> Booking:
        """The bookings as they stand: a system's own, or else the previous plan's."""
        own = self.column("start")
        start = np.where(np.isnan(own), self.previous.start, own)
        course = np.where(
            np.isnan(own) & (self.stated_course == ANY_MODE), self.previous.course, self.stated_course
        )
        return Booking(np.where(self.in_progress, np.inf, start), course)

    @cached_property
    def frozen(self) -> Mask:
        """Which bookings must stay. A system that has since failed is not held to its old one."""
        start, flags = self.standing.start, self.records["frozen"][self.rows]
        soon = self.running & (start >= 0) & (start < (self.problem.frozen_until or 0.0))
        frozen: Mask = np.where(self.records.given("frozen")[self.rows], flags.astype(bool), soon)
        return frozen & self.running
