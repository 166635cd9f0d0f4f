"""A calendar as PM that repeats at whole intervals, which is what an asset system keeps."""

import numpy as np

from maintopt.model.work.tables import Repeats, task_table
from maintopt.problems.calendar.appraisal import Appraisal
from maintopt.problems.calendar.parts import WITHIN, Parts
from maintopt.result import Table

_LONGEST_YEARS = 100


def obstacle(parts: Parts) -> str | None:
    """Return why a problem's calendar can have no repeats, if it cannot."""
    if not parts.problem.start_date:
        return "Give the problem a start_date."
    whole = parts.horizon.whole("day") or parts.horizon.whole("month")
    return (
        None
        if whole
        else "Use periods of whole days, or write the orders: FILE.maximo-orders.csv and the like."
    )


def one_offs(plan: Appraisal) -> list[str]:
    """Return a warning for the jobs that a sheet of recurring PM can only hold by never repeating them."""
    once = (plan.stops.sum(axis=1) == 1) & np.isinf(plan.parts.long_run.best[0])
    text = f"it needs its one PM and no more, so as recurring PM its cycle is {_LONGEST_YEARS} years."
    return plan.parts.warn([(once, text)])


def no_tasks(parts: Parts, why: str) -> Table:
    """Return the table of a calendar that has none."""
    return task_table(parts.units, [], [], [], [], [], [], why)


def tasks_of(plan: Appraisal) -> Table:
    """Return the tasks of a calendar in which each part's PMs come at even gaps.

    A part with one PM or none goes on at its own interval, as soon as that is past the calendar's end.
    """
    parts, horizon, stops = plan.parts, plan.parts.horizon, plan.stops
    count, months = len(horizon), horizon.whole("month")
    use, counts, own = parts.pace * horizon.length, stops.sum(axis=1), parts.long_run.best[0]
    furthest = max(_LONGEST_YEARS * 365 * parts.day // horizon.length, count)
    # Of calendar months, take the longest that may come.
    most = np.minimum(np.floor(parts.stated_cap * WITHIN / (use * (1.02 if months else 1.0))), furthest)
    stated = parts.in_months("max_interval") * (parts.stated_cap < parts.risk_cap)
    most = np.where(stated > 0, stated // max(months, 1), most)
    usual = np.clip(np.rint(own / use), 1, np.maximum(most, 1))
    due = np.maximum(np.minimum(np.rint((own - parts.age) / use), np.floor(most - parts.age / use)), count)
    first = np.where(counts > 0, stops.argmax(axis=1), due)
    gap = np.where(
        counts > 1, (plan.last[:, -1] - first) / np.maximum(counts - 1, 1), np.maximum(usual, count - first)
    )
    kept = np.flatnonzero((counts > 0) | (own < np.inf))
    dates = {period: str(horizon.moment(period).date()) for period in set(first[kept].astype(int).tolist())}
    size, in_months = months or horizon.whole("day"), np.full(len(kept), bool(months))
    next_due = [dates[period] for period in first[kept].astype(int).tolist()]
    ids = [parts.task_ids[at] for at in kept]
    repeats = Repeats.of(gap[kept] * size, in_months, next_due, horizon.moment(0).day, ids)
    names, each = [parts.names[at] for at in kept], len(kept)
    figures = parts.per_pm[1, kept], parts.column("pm_cost")[kept]
    return task_table(
        parts.units, names, ["renew"] * each, (gap * use)[kept], ["fixed"] * each, *figures, repeats
    )
