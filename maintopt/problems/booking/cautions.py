"""Warnings about a booking, and about input that is valid but unlikely to be meant."""

from datetime import timedelta

import numpy as np

from maintopt.arrays import Mask
from maintopt.problems.booking.appraisal import Appraisal
from maintopt.problems.booking.slot_grid import NEAR
from maintopt.problems.booking.systems import ANY_MODE, Systems, plain_starts
from maintopt.problems.fitted import fit_column, unproven_wear

OFF_THE_SLOTS = "Slots count from start_date, so set that to a time at which one begins."
_UNPROVEN = "the data cannot show that PM pays, since the fitted shape's interval includes 1."


def cautions(plan: Appraisal, fits: Mask) -> list[str]:
    """Return what the user should know. ``fits`` says which jobs have any start at all."""
    systems = plan.systems
    return [
        *systems.doubtful_ages(),
        *systems.warn([*_of_plan(plan, fits), *_of_input(plan)]),
        *_of_previous(systems),
    ]


def _of_plan(plan: Appraisal, fits: Mask) -> list[tuple[Mask, str]]:
    systems, horizon, problem = plan.systems, plan.grid.horizon, plan.systems.problem
    due = systems.running & ~plan.booked & (systems.ideal[0] < horizon)
    paused = " Set weekends to paused if a job may stand over one." * (problem.weekends == "closed")
    again = systems.running & (plan.end + systems.replacement[0] < horizon) & (problem.horizon is not None)
    return [
        (due & ~fits, f"due, but too long for any open stretch within its window and the horizon.{paused}"),
        (due & fits, "due within the horizon, but not booked, and priced as if the unit were free after it."),
        (again, "due again within the horizon. Only the next stop is booked and counted."),
        (systems.failed & (systems.window[0] > 0), "failed, and left waiting until earliest."),
    ]


def _aged_since_fit(systems: Systems) -> Mask:
    """Return the systems whose age a fit gave for over a week before the plan starts."""
    days = fit_column(systems.records, "as_of")[systems.rows]
    start = systems.problem.start_date
    recent = str((start - timedelta(days=7)).date()) if start else ""
    return np.array([day[:2] == "20" and day[:10] < recent for day in days], dtype=bool)


def _of_input(plan: Appraisal) -> list[tuple[Mask, str]]:
    systems, grid = plan.systems, plan.grid
    latest, running, standing = systems.window[1], systems.running, systems.standing.start
    past = running & (standing < -NEAR * grid.slot)
    askew = running & ~past & (standing < np.inf) & ~grid.on_slot(standing) & (not plan.by_hand)
    overruled = running & (systems.stated_course != ANY_MODE) & (systems.stated_course != plan.course)
    flagged = systems.records["frozen"][systems.rows].astype(bool)
    rounded = plan.booked & (grid.slots_for(systems.work) * grid.slot > 2 * systems.work)
    return [
        (unproven_wear(systems.records)[systems.rows], _UNPROVEN),
        (
            _aged_since_fit(systems),
            "the age is that of its as_of date, and not of start_date. Bring it up to date.",
        ),
        (past & ~systems.serviced, "booked for a time that has passed. If that was done, set the age."),
        (askew, f"booked for a time at which no slot begins, and so moved. {OFF_THE_SLOTS}"),
        (
            overruled & (standing == np.inf),
            "mode only binds with frozen. To rule derating out, set it to none.",
        ),
        (flagged & systems.failed, "failed, and so no longer frozen. To hold a repair back, give earliest."),
        (
            (latest < np.inf) & (latest >= grid.horizon),
            "latest lies past the horizon, but still makes a booking within it compulsory.",
        ),
        (
            running & (systems.failure_stop <= systems.pm_stop),
            "a failure costs no more than a service. Check the two.",
        ),
        (rounded, "under half a slot of work holds a whole slot. Give a smaller slot."),
    ]


def _of_previous(systems: Systems) -> list[str]:
    problem, plan, found = systems.problem, systems.previous_plan, []
    if problem.frozen_until and np.isinf(systems.standing.start).all():
        found.append("frozen_until has no bookings to keep: none has a start, here or in a previous_plan.")
    if plan is not None:
        plain, dated = plain_starts(plan, problem.time_unit), plan.given("start_date")
        if problem.elapsed is None and (np.isfinite(plain) & ~dated).any():
            found.append(
                "The previous plan's times are taken to count from now. Give elapsed if it is older."
            )
        found += systems.warn([(systems.lost_mode, "its mode in the previous plan is not one that it has.")])
        both = dated & np.isfinite(plain) & np.isfinite(plan["start_date"])
        if both.any() and np.ptp(plan["start_date"][both] - plain[both]) > problem.slot / 100:
            found.append("In the previous plan, start and start_date disagree. The dates were used.")
    return found
