"""The result where there is no plan: which jobs clash, and why."""

import numpy as np

from maintopt.arrays import Indices, first_that_holds
from maintopt.problems.booking.appraisal import Appraisal
from maintopt.problems.booking.cautions import OFF_THE_SLOTS
from maintopt.problems.booking.formulation import Formulation
from maintopt.problems.booking.slot_grid import NEAR
from maintopt.problems.booking.story import title_of
from maintopt.problems.booking.systems import Booking, Systems
from maintopt.problems.figures import out_of_time
from maintopt.result import Column, Content, Result, Story, Table
from maintopt.wording import count_of, listing, shorten

_MOST_SENTENCES = 10


def without_time(systems: Systems) -> Result:
    """Return the result of a search that the clock ended first."""
    names = Table.of("Systems", [(Column("name", "Name", style="text", detail=1), systems.names)])
    return out_of_time("booking", title_of(systems), names)


def with_clash(formulation: Formulation, clash: Indices) -> Result:
    """Return the result that names jobs which cannot all be done."""
    systems, jobs = formulation.systems, formulation.jobs
    names = [systems.names[each] for each in clash]
    if (jobs.window[1][clash] < 0).all():
        headline = f"No plan exists: {listing(names)} must be booked, and cannot be."
        lead = [_why_no_start(formulation, int(each)) for each in clash[:_MOST_SENTENCES]]
    else:
        headline = f"No plan exists: the jobs of {listing(names, 8)} cannot all fit."
        lead = _why_crowded(formulation, clash)
    summary = {"blocking": len(clash), "systems": len(systems), "time_unit": systems.problem.time_unit}
    story = Story(title_of(systems), headline, lead)
    return Result("booking", "infeasible", summary, story, _tables(formulation, clash))


def _why_no_start(formulation: Formulation, system: int) -> str:
    systems, grid = formulation.systems, formulation.grid
    name, standing, latest = shorten(systems.names[system]), systems.standing.start, systems.window[1][system]
    work = systems.units.time(systems.work[system])
    if systems.frozen[system]:
        start = np.where(np.arange(len(systems)) == system, standing, np.inf)
        alone = Appraisal(systems, grid, Booking(start, systems.first_course[:-1]), start)
        faults = listing([text for each, text in alone.breaches if each == system])
        remedy = "Move it, or unfreeze it." if grid.on_slot(standing)[system] else OFF_THE_SLOTS
        return f"{name} is frozen at {grid.when(standing[system])}, and so {faults}. {remedy}"
    if latest < -NEAR * grid.slot:
        return f"{name} had to start by {grid.when(latest)}, which has passed. Give it a new latest."
    if (grid.pauses(int(formulation.length[system])) == np.inf).all():
        remedy = "Set weekends to paused" if systems.problem.weekends == "closed" else "Lengthen the horizon"
        return f"{name} needs {work}, and the unit is never open so long within the horizon. {remedy}."
    return (
        f"{name} has no slot in its window from which {work} are open before the horizon. Widen the window."
    )


def _why_crowded(formulation: Formulation, clash: Indices) -> list[str]:
    systems, grid, jobs = formulation.systems, formulation.grid, formulation.jobs
    first, end = jobs.window[0][clash].min(), (jobs.window[1] + jobs.length)[clash].max()
    need, room = (count * grid.slot for count in (jobs.length[clash].sum(), (end - first) * jobs.units))
    opening, closing = grid.time_of([grid.open[first], grid.open[end - 1] + 1]).tolist()
    stretch = f"from {grid.when(opening)} to {grid.when(closing)}"
    has = "the unit has" if jobs.units == 1 else f"{count_of(jobs.units, 'unit')} have"
    lines = [
        f"They need {systems.units.time(need)} of work {stretch}, and {has} {systems.units.time(room)}."
        if need > room
        else f"No order of them fits their windows and the open time {stretch}.",
        "Widen a window, unfreeze a booking, or add a unit. Other jobs may clash too once these fit.",
    ]
    if (systems.failed & (systems.own("downtime_cost") == 0))[clash].any():
        lines.append(
            "A failed system with no downtime_cost takes the unit next. Give it one, and it may wait."
        )
    return lines


def _tables(formulation: Formulation, clash: Indices) -> dict[str, Table]:
    systems, when = formulation.systems, formulation.grid.when
    (earliest, latest), standing = systems.window, systems.standing.start
    cases = [(systems.in_progress, "in progress"), (systems.failed, "has failed"), (systems.frozen, "frozen")]
    why = first_that_holds([*cases, (latest < np.inf, "has a latest start")], "is due")
    earliest, latest = (np.where(systems.frozen, standing, each)[clash] for each in (earliest, latest))
    windows = [
        when(low)
        if low == high
        else f"by {when(high)}"
        if high < low
        else f"from {when(low)}" + (f" to {when(high)}" if high < np.inf else "")
        for low, high in zip(
            earliest.tolist(), np.where(systems.in_progress[clash], 0.0, latest).tolist(), strict=True
        )
    ]
    listed: Content = [
        (Column("name", "Name", style="text", detail=0), [systems.names[each] for each in clash]),
        (Column("reason", "Compulsory as it", style="text", detail=0), why[clash]),
        (Column("window", "Must start", style="text", detail=0), windows),
        (Column("duration", "Work", systems.units.times, detail=0), systems.work[clash]),
    ]
    items: Content = [
        (Column("name", "Name", style="text", detail=2), systems.names),
        (
            Column("blocking", "In the way", style="text", detail=2),
            np.isin(np.arange(len(systems)), clash).tolist(),
        ),
    ]
    return {"items": Table.of("Systems", items), "clashes": Table.of("Jobs that clash", listed)}
