"""``solve`` and ``evaluate``: from a fleet to a result whose every figure the evaluators have priced."""

import math
from dataclasses import replace

import numpy as np

from maintopt.problems.booking.appraisal import Appraisal
from maintopt.problems.booking.cautions import cautions
from maintopt.problems.booking.formulation import Formulation
from maintopt.problems.booking.horizon import grid_of
from maintopt.problems.booking.infeasible import with_clash, without_time
from maintopt.problems.booking.rules import rule_appraisals
from maintopt.problems.booking.schema import BookingProblem
from maintopt.problems.booking.slot_grid import NEAR
from maintopt.problems.booking.story import load, story
from maintopt.problems.booking.systems import ANY_MODE, Booking, Systems
from maintopt.problems.booking.tables import tables
from maintopt.problems.figures import checked_bound, status_and_gap, with_proof
from maintopt.problems.kind import Lists
from maintopt.problems.settings import Settings
from maintopt.result import Result, Scalar
from maintopt.solvers.clock import Clock, OutOfTime
from maintopt.solvers.slots.jobs import Placing
from maintopt.solvers.slots.search import place

# The rules and the report take about this long, which the search must leave.
_SECONDS_PER_SYSTEM = 5e-4
_BROKEN = "booked in a way that cannot be kept, and priced all the same. The table 'breaches' says how."


def solve(problem: BookingProblem, lists: Lists, settings: Settings) -> Result:
    """Choose the starts and the modes."""
    systems, clock = Systems.of(problem, lists), settings.clock
    formulation = Formulation(systems, grid_of(systems, lists), clock.with_grace())
    try:
        jobs = formulation.jobs
    except OutOfTime:
        return without_time(systems)
    scale = float(systems.pm_stop.sum())
    searching = clock.within(clock.remaining - min(_SECONDS_PER_SYSTEM * len(systems), clock.remaining / 3))
    placing = Placing(jobs, settings.gap, scale, searching)
    clash = place(placing, settings.backend, formulation.places_of(systems.standing.start))
    provenance = {"backend": settings.backend.used}
    if placing.bound == math.inf:
        named = np.flatnonzero(jobs.compulsory) if clash is None else clash
        return replace(with_clash(formulation, named), provenance=provenance)
    if placing.start is None:
        return replace(without_time(systems), provenance=provenance)

    clock.report("Checking the plan", 0.85)
    plan = Appraisal(systems, formulation.grid, formulation.booking(placing.start), systems.standing.start)
    error = 1e-9 * float(systems.failure_stop.sum() + np.abs(plan.net_cost).sum())
    bound = checked_bound(plan.objective, placing.bound, not plan.breaches, error)
    status, gap = status_and_gap(plan.objective, bound, settings.gap, scale)
    others = {"standing": _as_it_stands(formulation)} if (systems.standing.start < np.inf).any() else {}
    result = _result(formulation, plan, others, planned=True)
    return replace(with_proof(result, status, bound, gap), provenance=provenance)


def evaluate(problem: BookingProblem, lists: Lists) -> Result:
    """Price and check the booking as it stands."""
    systems = Systems.of(problem, lists)
    formulation = Formulation(systems, grid_of(systems, lists), Clock())
    return priced(formulation, _as_it_stands(formulation))


def priced(formulation: Formulation, plan: Appraisal) -> Result:
    """Return the result of any booking."""
    systems, result = plan.systems, _result(formulation, plan, {}, planned=False)
    broken = systems.warn([(np.isin(np.arange(len(systems)), [each for each, _ in plan.breaches]), _BROKEN)])
    return replace(result, warnings=[*broken, *result.warnings])


def _as_it_stands(formulation: Formulation) -> Appraisal:
    """A booking with no mode runs at full load, and one in the past counts as none."""
    systems = formulation.systems
    grid = formulation.grid
    start, course = systems.standing
    start = np.where(start < -NEAR * grid.slot, np.inf, start.clip(min=0.0))
    start = np.where(grid.on_slot(start), grid.time_of(np.rint(start / grid.slot)), start)
    course = np.where(course == ANY_MODE, systems.first_course[:-1], course)
    booking = Booking(np.where(systems.in_progress, 0.0, start), course)
    return Appraisal(systems, grid, booking, systems.previous.start, by_hand=True)


def _result(formulation: Formulation, plan: Appraisal, others: dict[str, Appraisal], planned: bool) -> Result:
    systems, grid = plan.systems, plan.grid
    others = others | rule_appraisals(formulation)
    summary: dict[str, Scalar] = {
        "expected_spend": plan.spend.sum(),
        "expected_failures": plan.failures,
        "net_cost": plan.net_cost.sum(),
        "move_cost": plan.move_cost.sum(),
        "systems": len(systems),
        "booked": int(plan.booked.sum()),
        "derated": int(plan.derated.sum()),
        "moved": int(plan.moved.sum()),
        "breaches": len(plan.breaches),
        "within_limits": not plan.breaches,
        "load": load(plan),
        "horizon": grid.horizon,
        "start_date": grid.date(0.0),
        "time_unit": systems.problem.time_unit,
        "time_zone": plan.grid.timeline.zone,
    }
    told, warnings = story(plan, others, planned), cautions(plan, formulation.jobs.window[1] >= 0)
    return Result(
        "booking", "evaluated", summary, told, tables(plan, others), plan.objective, warnings=warnings
    )
