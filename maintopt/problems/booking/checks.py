"""Faults that lie between the cells of a row, between the lists, or with the problem's calendar."""

import datetime

import numpy as np

from maintopt.inputs.records import Records
from maintopt.inputs.units import SECONDS
from maintopt.problems.booking.modes import FULL_LOAD
from maintopt.problems.booking.schema import BookingProblem
from maintopt.problems.booking.systems import ANY_MODE, Systems
from maintopt.problems.fleet import check_systems
from maintopt.problems.kind import Lists, Verb
from maintopt.wording import listing, suggestion

_UNUSED = dict.fromkeys(
    ["ageingrate", "agingrate", "costrate", "deratingageingrate", "deratingcostrate", "deratingname"],
    "give modes in a column 'derating', as in 'slow: 0.5 at 14'",
)


def check(problem: BookingProblem | None, lists: Lists, verb: Verb | None) -> None:
    """Reject what contradicts itself. What only cannot be kept is left for the solve to find."""
    records = lists["systems"]
    check_systems(records)
    _check_rows(records)
    records.notes += records.unused_columns(_UNUSED)
    if plan := lists.get("previous_plan"):
        _check_plan(plan, records)
    if problem is not None:
        _check_calendar(problem, lists)
        if records.sound.any():
            _check_bookings(Systems.of(problem, lists), lists, verb)


def _check_rows(records: Records) -> None:
    status, remains = records.codes("status", ["running", "failed", "in_progress"]), "remaining_duration"
    records.reject(
        (status == 2) & records.blank(remains), remains, "is missing", "Say how much work is left."
    )
    records.reject(
        (status >= 0) & (status < 2) & records.given(remains),
        remains,
        "is only for a job in progress",
        "Clear it, or make the status in_progress.",
    )
    records.reject(
        records["earliest"] > records["latest"], "latest", "is before earliest", "Change one of them."
    )


def _check_plan(plan: Records, records: Records) -> None:
    # A stored result has many columns, and none of them is a misspelling.
    plan.notes[:] = [note for note in plan.notes if "is not used. Did you mean" not in note]
    if not (plan.has("start") or plan.has("start_date")):
        plan.reject_table(
            "start", "has no column", "Add one, or name the result of a booking that has a plan."
        )
    known = set(records["name"])
    if strangers := [name for name in plan["name"] if name and name not in known]:
        plan.notes.append(
            f"{listing(strangers)}: in the previous plan but not among the systems, so left out."
        )


def _check_calendar(problem: BookingProblem, lists: Lists) -> None:
    unit = problem.time_unit or lists["systems"].time_unit
    if (
        isinstance(closed := lists.document.data.get("closed"), list)
        and len(problem.closed) == len(closed) == 2
    ):
        (_, first_ends), (second_starts, _) = problem.closed
        if first_ends < second_starts and not any(isinstance(each, list | tuple | dict) for each in closed):
            lists["systems"].notes.append(
                "closed lists two single days. For the time between, write [[from, to]]."
            )
    if problem.units % 1:
        lists.reject(("units",), "is not a whole number", "Round it.", problem.units)
    if problem.start_date and not unit:
        lists.reject(("time_unit",), "is needed with a start_date", "Give it, such as day.")
    if problem.horizon and problem.horizon < problem.slot * (1 - 1e-9):
        lists.reject(
            ("horizon",), "is shorter than one slot", "Lengthen it, or give a smaller slot.", problem.horizon
        )
    if problem.weekends != "open" and not problem.start_date:
        lists.reject(("weekends",), "cannot be told without a start_date", "Give one.", problem.weekends)
    elif problem.weekends != "open" and unit and problem.slot * SECONDS[unit] > SECONDS["day"] * (1 + 1e-9):
        lists.reject(
            ("weekends",),
            "cannot be told in slots longer than a day",
            "Give 'slot: 1 day'.",
            problem.weekends,
        )
    elif problem.weekends == "open" and tuple(problem.weekend_days) != ("saturday", "sunday"):
        lists.reject(
            ("weekend_days",), "has no effect while weekends are open", "Set weekends to closed or paused."
        )
    if problem.start_date and unit and SECONDS[unit] >= SECONDS["day"]:
        serial = (problem.start_date.date() - datetime.date(1899, 12, 30)).days
        for records, key in (
            (each, key) for each in lists.values() for key in ("earliest", "latest", "start")
        ):
            if records.has(key):
                message, remedy = "looks like a spreadsheet's number for a date", "Format the cell as a date."
                records.reject(np.abs(records[key] - serial) < 3660, key, message, remedy)


def _check_bookings(systems: Systems, lists: Lists, verb: Verb | None) -> None:
    records, rows, start = systems.records, systems.rows, systems.standing.start
    message, remedy = "is 0, which makes constant servicing free", "Give it, or a downtime_cost."
    records.reject(rows[systems.pm_stop == 0], "pm_cost", message, remedy)
    for system in np.flatnonzero(records.given("mode")[rows] & (systems.stated_course == ANY_MODE)):
        known = [*(mode["name"] for mode in systems.modes[system]), FULL_LOAD]
        remedy = suggestion(records["mode"][rows[system]], known)
        records.reject(rows[system : system + 1], "mode", "is not one of this system's modes", remedy)
    strange = (systems.column("unit") % 1 > 0) | (systems.column("unit") > systems.problem.units)
    records.reject(
        rows[strange], "unit", "is not one of the units", f"Give one from 1 to {systems.problem.units:g}."
    )
    remedy = "Give its start, here or in a previous_plan."
    records.reject(rows[systems.frozen & (start == np.inf)], "frozen", "has no booking to keep", remedy)
    remedy = (
        "If the job has begun, give remaining_duration; if it is done, set the age and clear the booking."
    )
    records.reject(
        rows[systems.frozen & (start < 0)], "frozen", "keeps a booking that lies in the past", remedy
    )
    if verb == "evaluate" and systems.previous_plan is None and not records.given("start").any():
        records.reject_table(
            "start", "is given for no system", "Give the booking to price, or run solve to get one."
        )
    if systems.problem.elapsed is not None and systems.previous_plan is None:
        lists.reject(
            ("elapsed",), "has no previous_plan to shift", "Remove it: a system's own start counts from now."
        )
