"""Prices and checks a booking, whoever made it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.evaluators.bookings import Outcome
from maintopt.problems.booking.slot_grid import NEAR, SlotGrid
from maintopt.problems.booking.systems import Booking, Systems
from maintopt.solvers.slots.queues import units_as_wished
from maintopt.wording import listing


def unbooked(systems: Systems, grid: SlotGrid, stated: Indices) -> tuple[Booking, Floats]:
    """Return each system's best booking past the horizon, where the unit is taken as free, and its cost."""
    return systems.best_from(np.maximum(systems.window[0], grid.horizon), stated)


def waiting_cost(systems: Systems, own: Indices | slice, wait: Floats) -> Floats:
    """Return the cost of a failure that has happened, with some further wait for its repair."""
    return systems.column("failure_cost")[own] + systems.own("downtime_cost")[own] * (
        systems.repair[own] + wait
    )


def moves(
    systems: Systems,
    grid: SlotGrid,
    before: Floats,
    start: Floats | float,
    own: Indices | slice = slice(None),
) -> Mask:
    """Return which starts move or drop a booking that could still be kept."""
    near = NEAR * grid.slot
    stands = systems.running[own] & (before >= -near) & (before < np.inf)
    with np.errstate(invalid="ignore"):
        kept = (np.abs(start - before) <= near) | ((before >= grid.horizon - near) & np.isinf(start))
    moved: Mask = stands & ~kept
    return moved


@dataclass(frozen=True, eq=False)
class Appraisal:
    """A booking, and the starts that it takes the place of. Where it states no mode, the best is taken.

    A system that is not booked is priced at its best start past the horizon, or at ``later`` if that is
    given.
    """

    systems: Systems
    grid: SlotGrid
    booking: Booking
    before: Floats
    later: Floats | None = None
    by_hand: bool = False

    @property
    def start(self) -> Floats:
        """Each start; infinite for none."""
        return self.booking.start

    @cached_property
    def booked(self) -> Mask:
        """Which systems have a job."""
        return self.start < np.inf

    @cached_property
    def end(self) -> Floats:
        """When each job frees its unit."""
        return self.grid.end_of(self.start, self.systems.work)

    @cached_property
    def pause(self) -> Floats:
        """How long each job stands idle over weekends."""
        held = self.grid.slots_for(self.systems.work) * self.grid.slot
        idle = np.where(self.booked, self.end - np.where(self.booked, self.start, 0.0) - held, 0.0)
        return np.where(idle > NEAR * self.grid.slot, idle, 0.0)

    @cached_property
    def _priced(self) -> tuple[Indices, Floats]:
        systems, owner = self.systems, self.systems.owner
        start = self.start if self.later is None else np.where(self.booked, self.start, self.later)
        cost = systems.courses.cost(start[owner], (self.pause * systems.own("downtime_cost"))[owner])
        course = systems.cheapest(cost, self.booking.course)
        if self.later is not None:
            return course, cost[course]
        beyond, least = unbooked(systems, self.grid, self.booking.course)
        return np.where(self.booked, course, beyond.course), np.where(self.booked, cost[course], least)

    @property
    def course(self) -> Indices:
        """The course that each system runs."""
        return np.where(self.systems.running, self._priced[0], self.systems.first_course[:-1])

    @property
    def derated(self) -> Mask:
        """Which systems run at less than full load."""
        derated: Mask = self.course != self.systems.first_course[:-1]
        return derated

    @cached_property
    def _until(self) -> Floats:
        return np.where(self.booked, self.start, self.grid.horizon)

    @cached_property
    def _outcome(self) -> Outcome:
        return self.systems.courses.take(self.course).outcome(self._until)

    @property
    def failure_probability(self) -> Floats:
        """The chance that a running system fails before its booking, or with none within the horizon."""
        return np.where(self.systems.running, self._outcome.failed, np.nan)

    def _or_settled(self, values: Floats) -> Floats:
        systems = self.systems
        waited = waiting_cost(systems, slice(None), self._until + self.pause)
        return np.select([systems.in_progress, systems.failed], [0.0, waited], values)

    @cached_property
    def spend(self) -> Floats:
        """The expected spend on each system's next stop and on derating, within the horizon."""
        systems = self.systems
        surcharge = np.where(self.booked, self.pause * systems.own("downtime_cost"), -systems.pm_stop)
        return self._or_settled(systems.courses.take(self.course).spend(self._outcome, surcharge))

    @cached_property
    def net_cost(self) -> Floats:
        """Each system's share of the objective, before any cost of moving."""
        return self._or_settled(self._priced[1])

    @cached_property
    def moved(self) -> Mask:
        """Which bookings were moved or dropped."""
        return moves(self.systems, self.grid, self.before, self.start)

    @property
    def move_cost(self) -> Floats:
        """What each move costs."""
        return self.moved * self.systems.own("move_cost")

    @property
    def objective(self) -> float:
        """The net cost of the whole booking, moves included."""
        return float(self.net_cost.sum() + self.move_cost.sum())

    @property
    def failures(self) -> float:
        """The expected failures of running systems before their services."""
        return float(np.nansum(self.failure_probability))

    @cached_property
    def unit(self) -> Floats:
        """The unit of each job, from 1: the one that it had, where that is free."""
        unit, own, units = np.full(len(self.systems), np.nan), self.booked, int(self.systems.problem.units)
        had = np.nan_to_num(self.systems.standing_unit[own]).astype(np.intp) - 1
        order = np.where(self.systems.in_progress, -1.0, self.start)[own]
        unit[own] = 1 + units_as_wished(
            order, self.start[own], self.end[own] - NEAR * self.grid.slot, had, units
        )
        return unit

    @cached_property
    def breaches(self) -> list[tuple[int, str]]:
        """Each rule that the booking breaks: the system, and what is wrong."""
        systems, grid, near = self.systems, self.grid, NEAR * self.grid.slot
        (earliest, latest), start, chosen = systems.window, self.start, self.booked & ~systems.in_progress
        first, last = (
            np.floor(each / grid.slot + shift).clip(0, grid.slots).astype(np.intp)
            for each, shift in ((start, NEAR), (self.end, 1 - NEAR))
        )
        barred = np.concatenate([[0], np.cumsum(grid.barred)])
        elsewhere = np.abs(self.unit - systems.column("unit")) > 0
        cases = [
            (chosen & ~grid.on_slot(start), "does not start on a slot"),
            (chosen & (self.end > grid.horizon + near), "ends after the horizon"),
            (chosen & (barred[last] > barred[first]), "runs while the unit is closed"),
            (chosen & (barred[last] == barred[first]) & grid.is_weekend(first), "starts on a weekend"),
            (chosen & (start < earliest - near), "starts before its earliest"),
            (chosen & (start > latest + near), "starts after its latest"),
            (self.by_hand & elsewhere & (self.unit <= systems.problem.units), "finds its own unit taken"),
            (~self.booked & (latest < np.inf), "has a latest start, and is not booked"),
            (~self.booked & systems.failed, "has failed, and is not booked"),
            (
                systems.frozen & moves(systems, grid, systems.standing.start, start),
                "is frozen, and has moved",
            ),
        ]
        found = [(int(system), text) for which, text in cases for system in np.flatnonzero(which)]
        for system in np.flatnonzero(self.unit > systems.problem.units):
            holding = (start <= start[system] + near) & (self.end > start[system] + near)
            others = [systems.names[each] for each in np.flatnonzero(holding)[:6] if each != system]
            found.append((int(system), f"finds no unit free, beside {listing(others)}"))
        return sorted(found)
