"""The simple rules that a plan is set beside."""

import numpy as np

from maintopt.arrays import Floats
from maintopt.problems.booking.appraisal import Appraisal
from maintopt.problems.booking.formulation import Formulation
from maintopt.problems.booking.slot_grid import NEAR
from maintopt.problems.booking.systems import Booking
from maintopt.solvers.slots.queues import queue

RULES = {
    "first_fail_first_served": "First fail, first served",
    "expected_failure_time": "Book at the expected failure",
    "own_best_age": "Queue at each own best age",
}


def rule_appraisals(formulation: Formulation) -> dict[str, Appraisal]:
    """Return what each rule comes to at full load, priced as a plan is."""
    systems = formulation.systems
    never = np.full(len(systems), np.inf)
    due = np.maximum(systems.replacement[0] - systems.survivors.age, 0.0)
    wishes = never, systems.survivors.mean, due
    return {key: _queued(formulation, wanted) for key, wanted in zip(RULES, wishes, strict=True)}


def _queued(formulation: Formulation, wanted: Floats) -> Appraisal:
    """Each system asks for the slot nearest its wish, within its window, and takes the first that is free."""
    systems, grid, jobs = formulation.systems, formulation.grid, formulation.jobs
    wanted = np.where(systems.running & ~systems.frozen, np.maximum(wanted, systems.window[0]), 0.0)
    place = np.searchsorted(grid.open, np.rint(wanted / grid.slot) - NEAR)
    bound = systems.window[1] < np.inf
    place = np.where(bound, np.minimum(place, jobs.window[1].clip(min=0)), place)
    ahead = formulation.first_in_line(jobs)
    waiting = systems.running & ~systems.frozen
    # Those with a deadline book first, as anyone would let them.
    order = [each for each in np.lexsort((wanted, place, ~bound)) if waiting[each]]
    start = formulation.starts(queue(jobs, [*ahead, *order], place))
    nothing_before = np.full(len(systems), np.inf)
    booking = Booking(start, systems.first_course[:-1])
    return Appraisal(systems, grid, booking, nothing_before, np.maximum(wanted, grid.horizon))
