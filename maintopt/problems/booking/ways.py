"""Ways of booking as time goes by: the simple rules, and planning afresh."""

import math
from dataclasses import dataclass

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.evaluators.bookings import Courses
from maintopt.evaluators.simulation.dock import Orders, Situation
from maintopt.problems.booking.slot_grid import NEAR, SlotGrid
from maintopt.problems.booking.systems import Systems
from maintopt.solvers.slots.jobs import LEFT_OUT, Jobs
from maintopt.solvers.slots.search import quick_placing

# A plan is made afresh at least so often within its own horizon.
_REVIEWS = 6


def first_window(systems: Systems) -> tuple[Floats, Floats]:
    """Return the window of each system's first job. That of a frozen one is its booking."""
    earliest, latest = (np.where(systems.frozen, systems.standing.start, each) for each in systems.window)
    return earliest, latest


@dataclass(frozen=True, eq=False)
class Rule:
    """Each system asks for a slot some time after it came back, and runs at full load until then."""

    first: Floats
    later: Floats
    slot: float
    step: float = math.inf
    work: float = 0.0

    @classmethod
    def of(cls, systems: Systems, rule: str) -> "Rule":
        """Return one of ``RULES``."""
        fleet, never, best_age = systems.survivors, np.full(len(systems), np.inf), systems.replacement[0]
        first, later = {
            "first_fail_first_served": (never, never),
            "expected_failure_time": (fleet.mean, fleet.lives.gather(lambda life, _: life.mean)),
            "own_best_age": (best_age - fleet.age, best_age),
        }[rule]
        return cls(np.clip(first, *first_window(systems)), later, systems.problem.slot)

    def orders(self, situation: Situation) -> Orders:
        """Return what each system asks for."""
        wanted = np.where(situation.since > 0, situation.since + self.later, self.first)
        start = np.where(situation.running, np.rint(wanted / self.slot) * self.slot, np.inf)
        return Orders(start, np.ones(len(start)), np.zeros(len(start)))


@dataclass(frozen=True, eq=False)
class Replanning:
    """Books afresh over a horizon that rolls on, by the sequencing search alone and from the last plan.

    A window cannot be promised once failures take the unit, so here it is a steep cost and not a rule.
    """

    courses: Courses
    first_course: Indices
    turning_ages: Floats
    length: Indices
    downtime_cost: Floats
    move_cost: Floats
    window: tuple[Floats, Floats]
    frozen_until: float
    open_times: Floats
    pauses: Floats
    pause_row: Indices
    slot: float
    horizon: float
    units: int

    @classmethod
    def of(cls, systems: Systems, grid: SlotGrid, horizon: float) -> "Replanning":
        """Return the way of planning a ``horizon`` ahead, anywhere on a longer grid."""
        (turning, ages), length = systems.courses.turning_ages, grid.slots_for(systems.service)
        table = np.full((np.bincount(turning, minlength=1).max() + 2, len(systems.owner)), np.inf)
        # Beside each age at which a cost turns stand never, and as soon as may be.
        table[-1] = 0.0
        table[np.arange(len(turning)) - np.searchsorted(turning, turning), turning] = ages
        lengths, row = np.unique(length, return_inverse=True)
        return cls(
            systems.courses,
            systems.first_course,
            table,
            length,
            systems.own("downtime_cost"),
            systems.own("move_cost"),
            first_window(systems),
            systems.problem.frozen_until or 0.0,
            grid.time_of(grid.open),
            np.array([grid.pauses(each) for each in lengths.tolist()]),
            row,
            grid.slot,
            horizon,
            int(systems.problem.units),
        )

    @property
    def step(self) -> float:
        """The longest time between two plans."""
        return math.ceil(self.horizon / self.slot / _REVIEWS) * self.slot

    @property
    def work(self) -> float:
        """About how much one plan takes."""
        return 8000 + len(self.length) * 1000 + len(self.courses.worth) * self.horizon / self.slot * 2

    def orders(self, situation: Situation) -> Orders:
        """Return the best booking that is found from now on."""
        now, near, count = situation.now, NEAR * self.slot, len(self.length)
        first, last = np.searchsorted(self.open_times, [now - near, now + self.horizon - self.slot + near])
        times, owner = self.open_times[first:last], np.repeat(np.arange(count), np.diff(self.first_course))
        pause = self.pauses[self.pause_row, first:last].T
        fits = (pause < np.inf) & (np.arange(len(times))[:, None] + self.length <= len(times))
        courses = self.courses.at_ages(situation.age[owner])
        beyond = np.maximum((self.turning_ages - courses.survivors.age) / courses.ageing_rate, self.horizon)
        starts = np.vstack(
            [np.broadcast_to((times - now).clip(min=0)[:, None], (len(times), len(owner))), beyond]
        )
        surcharge = np.vstack(
            [(np.where(fits, pause, 0.0) * self.downtime_cost)[:, owner], np.zeros(beyond.shape)]
        )
        by_course = courses.cost(starts, surcharge)
        by_course = np.vstack([by_course[: len(times)], by_course[len(times) :].min(axis=0)])
        cost = np.minimum.reduceat(by_course, self.first_course[:-1], axis=1) + self._charges(
            situation, times
        )
        cost[:-1][~fits] = np.inf
        place = self._placed(situation, times, cost.T)
        own = by_course[place[owner], np.arange(len(owner))]
        course = np.lexsort((own, owner))[self.first_course[:-1]]
        return Orders(np.append(times, np.inf)[place], courses.ageing_rate[course], courses.cost_rate[course])

    def _charges(self, situation: Situation, times: Floats) -> Floats:
        """Return what moving a booking or missing a window adds to each start, and last to none."""
        near = NEAR * self.slot
        booked = situation.booked
        stake = self.courses.failure_cost[self.first_course[:-1]]
        start, end = np.append(times, np.inf)[:, None], situation.now + self.horizon
        stands: Mask = (booked >= situation.now - near) & (booked < end)
        moving = np.where(stands, self.move_cost + stake * (booked < situation.now + self.frozen_until), 0.0)
        charges = moving * (np.abs(start - np.where(stands, booked, 0.0)) > near)
        earliest, latest = (
            np.where(situation.since > 0, free, each)
            for free, each in zip((0, np.inf), self.window, strict=True)
        )
        late = (np.minimum(start, end) - latest - near).clip(min=0.0) / self.slot
        return np.where(start < earliest - near, np.inf, charges + stake * np.ceil(late))

    def _placed(self, situation: Situation, times: Floats, cost: Floats) -> Indices:
        near, place = NEAR * self.slot, np.full(len(cost), LEFT_OUT)
        if not len(
            own := np.flatnonzero(
                situation.running & (cost[:, :-1].min(axis=1, initial=np.inf) < cost[:, -1])
            )
        ):
            return place
        taken = np.searchsorted(times, np.array(situation.taken).reshape(-1, 2) - near)
        taken = taken[taken[:, 1] > taken[:, 0]]
        table = np.vstack([cost[own], np.where(np.arange(len(times) + 1) == taken[:, :1], 0.0, np.inf)])
        leaving, table[:, -1] = table[:, -1].copy(), np.inf
        jobs = Jobs(table, np.append(self.length[own], np.diff(taken)), leaving, self.units)
        before = np.searchsorted(times, situation.booked[own] - near)
        place[own] = quick_placing(
            jobs, np.append(np.where(before < len(times), before, LEFT_OUT), taken[:, 0])
        )[: len(own)]
        return place
