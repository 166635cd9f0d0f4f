"""The tables of a booking's result."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from maintopt.arrays import Floats, first_that_holds
from maintopt.model.work.identity import job_suffix, revision_of, task_ids
from maintopt.model.work.tables import TASK_ID, Event, event_table
from maintopt.problems.booking.appraisal import Appraisal
from maintopt.problems.booking.modes import FULL_LOAD
from maintopt.problems.booking.rules import RULES
from maintopt.problems.booking.slot_grid import NEAR
from maintopt.problems.figures import carried_columns
from maintopt.result import Column, Content, Table
from maintopt.wording import percent

LABELS = {"plan": "This booking", "standing": "The booking as it stood", **RULES}


def tables(plan: Appraisal, others: Mapping[str, Appraisal]) -> dict[str, Table]:
    """Return the tables, less those that would say nothing."""
    ids = _job_ids(plan)
    found = {"items": _items(plan, ids), "comparison": _comparison({"plan": plan, **others})}
    found |= {
        name: table for name, table in (("breaches", _breaches(plan)), ("moves", _moves(plan))) if len(table)
    }
    return found | {"events": event_table(plan.systems.units, _events(plan, ids))}


def _timed(plan: Appraisal, key: str, label: str, times: Floats, detail: int, blank: str = "") -> Content:
    """Return a time and its date, of which people see the date if there is one."""
    dated = plan.systems.problem.start_date is not None
    dates = [plan.grid.date(time) for time in times.tolist()]
    return [
        (Column(key, label, plan.systems.units.times, detail=2 if dated else detail, blank=blank), times),
        (
            Column(
                f"{key}_date", f"{label} date", style="text", detail=detail, blank=blank * dated, dated=True
            ),
            dates,
        ),
    ]


def _items(plan: Appraisal, ids: list[str | None]) -> Table:
    systems, units, slot = plan.systems, plan.systems.units, plan.grid.slot
    ideal = np.where(systems.running, systems.ideal[0], np.nan)
    shift = np.where(plan.booked & (ideal < np.inf), plan.start, np.nan) - ideal
    has_modes, money = len(systems.owner) > len(systems), units.costs
    status = first_that_holds([(systems.in_progress, "in_progress"), (systems.failed, "failed")], "running")
    modes = [systems.mode_names[course] for course in plan.course]
    ideal_time, ideal_date = _timed(plan, "ideal_start", "Ideal start", ideal, 1)
    content: Content = [
        (Column("name", "Name", style="text", detail=0), systems.names),
        (Column("status", "Status", style="text", detail=2), status),
        *_timed(plan, "start", "Start", plan.start, 0, "not booked"),
        *_timed(plan, "end", "Back", plan.end, 0),
        (Column("unit", "Unit", detail=0 if systems.problem.units > 1 else 2), plan.unit),
        (Column("mode", "Mode", style="text", detail=0 if has_modes else 2, blank=FULL_LOAD), modes),
        (Column("failure_probability", "Fails first", style="percent", detail=0), plan.failure_probability),
        ideal_time,
        (ideal_date[0], [plan.grid.date(time) for time in (np.rint(ideal / slot) * slot).tolist()]),
        (Column("shift", "From ideal", units.times, detail=0), shift),
        (
            Column("shift_cost", "That costs", money),
            np.where(systems.running, np.maximum(plan.net_cost - systems.ideal[1], 0.0), np.nan),
        ),
        (Column("expected_spend", "Expected spend", money), plan.spend),
        (Column("net_cost", "Net cost", money, detail=2), plan.net_cost),
        (Column("time_unit", "Time unit", style="text", detail=2), [units.time_unit] * len(systems)),
        (Column("reason", "Why", style="text", detail=0), _reasons(plan, shift)),
        (TASK_ID, systems.task_ids),
        (
            Column("job_id", "Job id", style="text", detail=2),
            [job if booked else None for job, booked in zip(ids, plan.booked, strict=True)],
        ),
    ]
    note = (
        "Fails first: the chance of a failure before the booking, or with none within the horizon. The "
        "ideal start is the one that the system would choose with a unit to itself; a negative shift from "
        "it is early."
    )
    table = Table.of("Bookings", carried_columns(systems.records, systems.rows, content), note)
    return replace(table, order_by="start")


def _reasons(plan: Appraisal, shift: Floats) -> list[str]:
    systems, grid = plan.systems, plan.grid
    ideal, (earliest, latest), slot = systems.ideal[0], systems.window, grid.slot
    stays = (plan.before < np.inf) & (plan.before >= 0) & ~plan.moved & (systems.own("move_cost") > 0)
    cases = [
        (systems.in_progress, "In progress"),
        (systems.failed, "Has failed"),
        (systems.frozen, "Frozen"),
        (~plan.booked & (ideal == np.inf), "A service gains nothing"),
        (~plan.booked & (ideal >= grid.horizon), "Due after the horizon"),
        (~plan.booked & (earliest >= grid.horizon), "Due, but its window opens after the horizon"),
        (~plan.booked, "Due, but not booked"),
        ((ideal == 0) & (plan.start == 0), "Due now"),
        (np.abs(shift) < slot, "At its ideal time"),
        (stays, "Stays as booked"),
        (ideal > latest, "Early, for its deadline"),
        (ideal < earliest, "Late, for its window"),
        (ideal == np.inf, "Gains nothing"),
        (shift < 0, "Early"),
    ]
    return list(first_that_holds(cases, "Late"))


def _comparison(all_plans: Mapping[str, Appraisal]) -> Table:
    plans = list(all_plans.values())
    money, net = plans[0].systems.units.costs, np.array([each.net_cost.sum() for each in plans])
    broken = [len({system for system, _ in each.breaches}) for each in plans]
    content: Content = [
        (Column("plan", "Plan", style="text", detail=2), list(all_plans)),
        (Column("name", "Way of booking", style="text", detail=0), [LABELS[key] for key in all_plans]),
        (Column("expected_spend", "Expected spend", money, detail=0), [each.spend.sum() for each in plans]),
        (Column("expected_failures", "Expected failures", detail=0), [each.failures for each in plans]),
        (Column("net_cost", "Net cost", money, detail=0), net),
        (Column("extra_cost", "Over this booking", money, detail=0), net - net[0]),
        (Column("breaches", "Jobs that break a rule", detail=0 if any(broken) else 2), broken),
    ]
    note = (
        "Spend and failures are within the horizon, so putting work off flatters them. Net cost is the fair "
        "measure: the spend on every system's next stop, whenever that falls, less the worth of the life "
        "used. The rules run at full load, and keep the closures, windows and frozen bookings where they can."
    )
    return Table.of("Beside other ways", content, note)


def _breaches(plan: Appraisal) -> Table:
    content: Content = [
        (
            Column("name", "Name", style="text", detail=0),
            [plan.systems.names[each] for each, _ in plan.breaches],
        ),
        (Column("breach", "Its booking", style="text", detail=0), [text for _, text in plan.breaches]),
    ]
    return Table.of("Broken rules", content)


def _changes(plan: Appraisal) -> list[str | None]:
    """Return what happened to each system's booking, if anything did."""
    systems, had = plan.systems, plan.before < np.inf
    with np.errstate(invalid="ignore"):
        differs = had & ~(np.abs(plan.start - plan.before) <= NEAR * plan.grid.slot)
    cases = [
        (systems.in_progress | ~had.any(), None),
        (systems.failed & differs, "failed"),
        (differs & (plan.before < 0) & systems.serviced, "done"),
        (differs & (plan.before < 0), "missed"),
        (differs & plan.booked, "moved"),
        (differs & ~plan.booked, "dropped"),
        (plan.booked & ~had, "new"),
        (np.abs(plan.unit - systems.standing_unit) > 0, "other unit"),
    ]
    return list(first_that_holds(cases, None))


def _moves(plan: Appraisal) -> Table:
    systems, units, costs = plan.systems, plan.systems.units, plan.move_cost
    rows = [
        (systems.names[system], change, plan.before[system], plan.start[system], costs[system])
        for system, change in enumerate(_changes(plan))
        if change
    ]
    rows += [(name, "dropped", start, np.inf, 0.0) for name, start in systems.gone]
    before, start, cost = np.array([row[2:] for row in rows]).reshape(-1, 3).T
    content: Content = [
        (Column("name", "Name", style="text", detail=0), [row[0] for row in rows]),
        (Column("change", "Change", style="text", detail=0), [row[1] for row in rows]),
        *_timed(plan, "previous_start", "Previous start", before, 0, "not booked"),
        *_timed(plan, "start", "Start", start, 0, "not booked"),
        (
            Column("moved_by", "Moved by", units.times, detail=0),
            start - np.where(before < np.inf, before, np.nan),
        ),
        (Column("move_cost", "Cost", units.costs), cost),
    ]
    return replace(Table.of("What moved", content), order_by="start")


def _job_ids(plan: Appraisal) -> list[str | None]:
    """Return the id of each system's booking. One that stands keeps its id, until it has been carried out."""
    systems, grid = plan.systems, plan.grid
    revision = revision_of(systems.issued_ids.values()) if systems.issued_ids else ""
    found: list[str | None] = []
    for at, (name, task) in enumerate(zip(systems.names, systems.task_ids, strict=True)):
        stands = plan.before[at] < np.inf and not systems.serviced[at]
        start = float(plan.before[at] if stands else plan.start[at])
        issued = systems.issued_ids.get(name) if stands or systems.in_progress[at] else None
        found.append(
            issued or (task + job_suffix(grid.date(start), start) + revision if start < np.inf else None)
        )
    return found


def _events(plan: Appraisal, ids: list[str | None]) -> list[Event]:
    """A booking that was dropped stays, as cancelled, so that an import takes it off the calendar."""
    systems, grid, course, risk = plan.systems, plan.grid, plan.course, plan.failure_probability

    def event(job: str | None, task: str, name: str, start: float, end: float) -> Event:
        dates = grid.date(start), grid.date(end)
        job = job or task + job_suffix(dates[0], start)
        return Event(
            job, name, "service", "cancelled", start, end, *dates, None, np.nan, "No longer booked.", task
        )

    dropped = np.flatnonzero(~plan.booked & (plan.before < np.inf) & (plan.before >= 0))
    gone = [(ids[at], systems.task_ids[at], systems.names[at], float(plan.before[at])) for at in dropped]
    for name, start in systems.gone:
        task = task_ids([systems.problem.fleet or ""], [""], [name], [""])[0]
        gone.append((systems.issued_ids.get(name), task, name, start))
    events = [event(*each, each[-1] + grid.slot) for each in gone]
    for system in np.flatnonzero(plan.booked).tolist():
        mode = systems.mode_names[course[system]]
        note = f"Run in mode '{mode}' until then. " * bool(mode)
        note += f"Chance of failing first: {percent(risk[system], 2)}." if systems.running[system] else ""
        events.append(
            event(
                ids[system],
                systems.task_ids[system],
                systems.names[system],
                float(plan.start[system]),
                float(plan.end[system]),
            )._replace(
                task="repair" if systems.failed[system] else "service",
                status="in_progress" if systems.in_progress[system] else "planned",
                resource=f"Unit {plan.unit[system]:.0f}" if systems.problem.units > 1 else None,
                cost=plan.spend[system],
                note=note,
            )
        )
    return sorted(events, key=lambda each: each.start)
