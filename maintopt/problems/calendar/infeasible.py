"""The result of a calendar that cannot be, with what stands in its way."""

import numpy as np

from maintopt.arrays import Mask
from maintopt.problems.calendar import story
from maintopt.problems.calendar.appraisal import Appraisal
from maintopt.problems.calendar.charts import load_charts
from maintopt.problems.calendar.parts import WITHIN, Parts
from maintopt.problems.calendar.tables import breach_table, title_of
from maintopt.result import Column, Content, Highlight, Result, Scalar, Story, Table
from maintopt.solvers.paths.shortage import Shortage
from maintopt.wording import count_of, listing, number

_MOST_LINES = 8


def blocking_table(parts: Parts, blocking: Mask, detail: int = 2) -> Table:
    """Return the items of a result with no plan."""
    content: Content = [
        (Column("name", "Name", style="text", detail=detail), parts.names),
        (Column("blocking", "In the way", style="text", detail=detail), blocking.tolist()),
    ]
    return Table.of("Parts", content)


def own_rules_clash(parts: Parts, stuck: Mask) -> Result:
    """Return the result where some parts have no calendar even alone."""
    own = np.flatnonzero(stuck).tolist()
    headline = f"No calendar exists: the rules of {listing([parts.names[at] for at in own])} cannot be kept."
    lead = [f"{parts.names[at][:60]}: {_why(parts, at)}" for at in own[:_MOST_LINES]]
    summary: dict[str, Scalar] = {
        "blocking": len(own),
        "parts": len(parts),
        "time_unit": parts.problem.time_unit,
    }
    return Result(
        "calendar",
        "infeasible",
        summary,
        Story(title_of(parts), headline, lead),
        {"items": blocking_table(parts, stuck)},
    )


def _why(parts: Parts, part: int) -> str:
    horizon, cap = parts.horizon, parts.stated_cap[part] * WITHIN
    if cap < parts.pace[part] * np.diff(horizon.edges).max():
        return (
            f"its longest interval is shorter than a {horizon.word}. Use shorter periods, or allow a longer "
            "one."
        )
    every = Appraisal(parts, ~parts.forbidden)
    if len(late := np.flatnonzero(every.age[part] > cap)):
        return f"it passes its longest interval in {horizon.tell([int(late[0])])}, where PM is forbidden."
    return (
        "no gaps of whole periods lie between its shortest and longest intervals. Widen those, or use "
        "shorter periods."
    )


def work_does_not_fit(parts: Parts, shortage: Shortage) -> Result:
    """Return the result where the PMs that the rules force need more than there is."""
    closest = Appraisal(parts, shortage.stops)
    short = closest.excess - closest.overtime
    crafts, hours = [parts.crews.names[at] for at in np.flatnonzero(short.any(axis=1))], float(short.sum())
    clash = any(each.rule == "exclusive" for each in closest.breaches)
    lack = f"the {listing(crafts)} lack{'s' * (len(crafts) == 1)} {number(hours)} hours"
    reasons = [*[lack] * bool(crafts), *["exclusive parts would have to stop together"] * clash]
    headline = f"No calendar exists: {' and '.join(reasons)}, even with only the PMs that the rules force."
    lead = story.broken(closest)
    if overdue := int(parts.overdue.sum()):
        lead.append(f"Past the longest interval already, and so due at once: {count_of(overdue, 'part')}.")
    lead.append(
        "That is the nearest calendar, and others may lack as much in other periods. "
        + ("Add hours, give overtime_cost, or loosen" if crafts else "Loosen")
        + " a max_interval or a fixed period."
    )
    blocking = ((parts.crews.hours.T @ short) * closest.stops).sum(axis=1) > 0
    for members in parts.exclusive:
        blocking[members] |= (closest.stops[members] & (closest.stops[members].sum(axis=0) > 1)).any(axis=1)
    least = None if clash else min(shortage.least, hours)
    summary: dict[str, Scalar] = {
        "hours_short": hours,
        "least_hours_short": least,
        "blocking": int(blocking.sum()),
    }
    proven = f"no calendar lacks under {number(least, 3)}" if least else ""
    told = Story(
        title_of(parts),
        headline,
        lead,
        [Highlight("Hours short", number(hours), proven)] * bool(crafts),
        load_charts(closest),
    )
    content = {
        "breaches": breach_table(closest, "What the nearest calendar lacks"),
        "items": blocking_table(parts, blocking),
    }
    return Result(
        "calendar",
        "infeasible",
        summary | {"parts": len(parts), "time_unit": parts.problem.time_unit},
        told,
        content,
    )
