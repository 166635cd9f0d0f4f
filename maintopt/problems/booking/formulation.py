"""The cost of every system at every start: the problem as the solver takes it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, chunks, groups_of, run_starts, spans
from maintopt.problems.booking.appraisal import moves, unbooked, waiting_cost
from maintopt.problems.booking.slot_grid import NEAR, SlotGrid
from maintopt.problems.booking.systems import ANY_MODE, Booking, Systems
from maintopt.solvers.clock import Clock
from maintopt.solvers.slots.jobs import LEFT_OUT, Jobs
from maintopt.solvers.slots.queues import queue

_CELLS_AT_ONCE = 200_000


@dataclass(frozen=True, eq=False)
class Formulation:
    """A job for each system, on the open slots. Making the jobs may raise ``OutOfTime``."""

    systems: Systems
    grid: SlotGrid
    clock: Clock

    @cached_property
    def held_course(self) -> Indices:
        """A frozen booking keeps a mode that its system states."""
        return np.where(self.systems.frozen, self.systems.stated_course, ANY_MODE)

    @cached_property
    def length(self) -> Indices:
        """The open slots that each job holds. One in progress goes on whatever is closed."""
        systems, grid = self.systems, self.grid
        end = grid.end_of(np.zeros(len(systems)), systems.work)
        under_way = np.searchsorted(grid.open, end / grid.slot - NEAR)
        return np.where(systems.in_progress, under_way, grid.slots_for(systems.work).clip(max=grid.slots + 1))

    @cached_property
    def jobs(self) -> Jobs:
        """The jobs, with what is settled as their only starts."""
        systems, times = self.systems, self.grid.time_of(self.grid.open)
        cost = np.full((len(systems), len(times) + 1), np.inf)
        booked, done = np.flatnonzero(~systems.in_progress), 0
        for length, members in groups_of(self.length[booked]):
            pause = self.grid.pauses(length)
            fits = np.flatnonzero(pause < np.inf)
            for rows in chunks(len(members), max(_CELLS_AT_ONCE // (len(fits) + 1), 1)):
                self.clock.check()
                own = booked[members[rows]]
                cost[own[:, None], fits] = self._costs(own, times[fits, None], pause[fits, None]).T
                self.clock.report("Pricing the starts", 0.1 + 0.2 * (done := done + len(own)) / len(booked))
        holds = systems.in_progress & (self.length > 0)
        cost[holds, 0] = 0.0
        leaving = unbooked(systems, self.grid, self.held_course)[1]
        leaving += systems.own("move_cost") * moves(systems, self.grid, systems.standing.start, np.inf)
        jobs = Jobs(cost, self.length.clip(min=1), leaving, int(systems.problem.units))
        leaving[systems.in_progress] = 0.0
        leaving[holds | systems.failed | systems.frozen | (systems.window[1] < np.inf) | self._due(jobs)] = (
            np.inf
        )
        return self._with_failures_next(jobs)

    def _costs(self, own: Indices, start: Floats, pause: Floats) -> Floats:
        """Return the cost of some systems, a column each, in the best of their modes."""
        systems, near = self.systems, NEAR * self.grid.slot
        courses = spans(systems.first_course[own], np.diff(systems.first_course)[own])
        owner = systems.owner[courses]
        cost = systems.courses.take(courses).cost(start, pause * systems.own("downtime_cost")[owner])
        cost[:, (self.held_course[owner] != ANY_MODE) & (self.held_course[owner] != courses)] = np.inf
        cost = np.minimum.reduceat(cost, run_starts(owner), axis=1) if len(courses) > len(own) else cost
        cost = np.where(systems.failed[own], waiting_cost(systems, own, start + pause), cost)
        standing, (earliest, latest) = systems.standing.start[own], systems.window
        moved = moves(systems, self.grid, standing, start, own)
        outside = (
            (start < earliest[own] - near) | (start > latest[own] + near) | (moved & systems.frozen[own])
        )
        return np.where(outside, np.inf, cost + moved * systems.own("move_cost")[own])

    def _due(self, jobs: Jobs) -> Mask:
        """Without a horizon, every system is booked that gains from a service and can have one."""
        systems = self.systems
        has_start = jobs.window[1] >= 0
        due: Mask = (
            systems.running & (systems.ideal[0] < np.inf) & has_start & (systems.problem.horizon is None)
        )
        return due

    def first_in_line(self, jobs: Jobs) -> list[int]:
        """Return the jobs that no rule can put off: those in progress, the frozen, and the failed."""
        systems = self.systems
        urgency = systems.own("downtime_cost") / systems.work
        failed = [each for each in np.argsort(-urgency, kind="stable") if systems.failed[each]]
        return [
            *np.flatnonzero(systems.in_progress & jobs.compulsory),
            *np.flatnonzero(systems.frozen),
            *failed,
        ]

    def _with_failures_next(self, jobs: Jobs) -> Jobs:
        """With no cost of downtime a failed system could wait for ever, so it takes the unit next."""
        if not (unpriced := self.systems.failed & (self.systems.own("downtime_cost") == 0)).any():
            return jobs
        start = queue(jobs, self.first_in_line(jobs), np.zeros(len(jobs), dtype=np.intp))
        for job in np.flatnonzero(unpriced & (start != LEFT_OUT)):
            jobs.cost[job, np.arange(jobs.slots + 1) != start[job]] = np.inf
        return Jobs(jobs.cost, jobs.length, jobs.leaving, jobs.units)

    def starts(self, places: Indices) -> Floats:
        """Return the times of the solver's places."""
        times = np.append(self.grid.time_of(self.grid.open), np.inf)[places]
        return np.where(self.systems.in_progress, 0.0, times)

    def booking(self, places: Indices) -> Booking:
        """Return the booking at some places, with its modes left for the appraisal to choose."""
        return Booking(self.starts(places), self.held_course)

    def places_of(self, start: Floats) -> Indices:
        """Return the first place from each of some starts on; ``LEFT_OUT`` for none."""
        place = np.searchsorted(self.grid.open, start / self.grid.slot - NEAR)
        return np.where(place < len(self.grid.open), place, LEFT_OUT)
