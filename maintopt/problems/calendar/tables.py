"""The tables of a calendar: by period, by part, by PM, by craft and by month."""

from itertools import pairwise
from typing import Any

import numpy as np

from maintopt.arrays import offsets
from maintopt.evaluators.policies import POLICIES
from maintopt.model.work.identity import job_suffix
from maintopt.model.work.tables import TASK_ID, Event, event_table
from maintopt.problems.calendar.appraisal import Appraisal
from maintopt.problems.calendar.parts import Parts
from maintopt.problems.figures import carried_columns
from maintopt.result import Column, Content, Table
from maintopt.wording import listing

SPENDS = {"pm": "PM", "setup": "Set-ups", "overtime": "Overtime", "failure": "Failures"}
_MOST_NAMES, _MOST_CRAFTS = 12, 6


def tables(plan: Appraisal) -> dict[str, Table]:
    """Return them all, in the order in which they are read."""
    found = {"breaches": breach_table(plan)} if plan.breaches else {}
    found |= {"periods": _periods(plan), "months": _months(plan), "items": items(plan), "work": _work(plan)}
    return found | {
        "load": plan.parts.crews.table(plan.parts.horizon, plan.load),
        "events": event_table(plan.parts.units, _events(plan)),
    }


def title_of(parts: Parts) -> str:
    """Return the title of the reports."""
    return parts.problem.title or "Maintenance calendar"


def _names(parts: Parts) -> Any:
    return np.array(parts.names, dtype=object)


def _groups(parts: Parts) -> Any:
    return np.array([name or None for name in parts.groups[0]], dtype=object)[parts.groups[1]]


def items(plan: Appraisal) -> Table:
    """Return a row for each part."""
    parts, money, counts = plan.parts, plan.parts.units.costs, plan.stops.sum(axis=1)
    starts, every = offsets(counts).tolist(), np.nonzero(plan.stops)[1].tolist()
    periods = [every[start:end] for start, end in pairwise(starts)]
    dated, dates = bool(parts.problem.start_date), parts.horizon.dates
    use = parts.units.times if (parts.pace <= 1 + 1e-9).all() else "of use"
    pm, failure = plan.pm_spend.sum(axis=1), plan.failure_spend.sum(axis=1)
    content: Content = [
        (Column("name", "Name", style="text"), parts.names),
        (Column("group", "Group", style="text"), _groups(parts)),
        (
            Column("policy", "Policy", style="text", detail=2),
            np.array(list(POLICIES), dtype=object)[parts.policy],
        ),
        (Column("periods", "Periods", style="text", detail=2 if dated else 1), periods),
        (
            Column("dates", "Dates", style="text"),
            [[dates[at] for at in own] if dated else None for own in periods],
        ),
        (Column("pms", "PMs"), counts),
        (Column("age", "Age at the start", use), parts.age),
        (Column("own_interval", "Own best interval", use, blank="no PM"), parts.long_run.best[0]),
        (Column("expected_failures", "Expected failures"), plan.failures.sum(axis=1)),
        (Column("expected_spend", "Expected spend", money), pm + failure),
        (Column("pm_spend", "PM spend", money, detail=2), pm),
        (Column("failure_spend", "Failure spend", money, detail=2), failure),
        (Column("end_age", "Age at the end", use, detail=2), plan.age[:, -1]),
        (Column("end_charge", "End charge", money, detail=2), plan.end_charge),
        (TASK_ID, parts.task_ids),
    ]
    note = "A part's spend leaves out the set-ups and the overtime, which are shared."
    return Table.of("Parts", carried_columns(parts.records, parts.rows, content), note, "expected_spend")


def _periods(plan: Appraisal) -> Table:
    parts, own = plan.parts, np.flatnonzero(plan.stops.any(axis=0))
    names, crews = _names(parts), parts.crews
    busy = np.flatnonzero(plan.load.any(axis=1))
    content: Content = [
        *parts.horizon.columns(own, 0),
        (Column("pms", "PMs", detail=0), plan.stops.sum(axis=0)[own]),
    ]
    for place, craft in enumerate(busy.tolist()):
        name = crews.names[craft]
        detail = 0 if place < 3 else 1 if place < _MOST_CRAFTS else 2
        content.append(
            (
                Column(f"hours_{name}", name[:1].upper() + name[1:], "hours", detail=detail),
                plan.load[craft, own],
            )
        )
    planned = sum(plan.spend[key][own] for key in ("pm", "setup", "overtime"))
    content += [
        (Column("planned_spend", "Planned spend", parts.units.costs, detail=0), np.asarray(planned)),
        (
            Column("parts", "Parts", style="text", detail=0),
            [listing(names[plan.stops[:, at]].tolist(), _MOST_NAMES) for at in own],
        ),
    ]
    return Table.of(f"Work by {parts.horizon.word}", content)


def _months(plan: Appraisal) -> Table:
    spend, money = plan.spend_by_month, plan.parts.units.costs
    content: Content = [(Column("month", "Month", style="text"), plan.parts.horizon.months.names)]
    content += [
        (Column(f"{key}_spend", label, money, detail=1 if spend[key].any() else 2), spend[key])
        for key, label in SPENDS.items()
    ]
    content.append((Column("expected_spend", "In all", money), np.sum(list(spend.values()), axis=0)))
    return Table.of("Spend by month", content, "The spend on failures is an expected one.")


def _work(plan: Appraisal) -> Table:
    parts, (period, part) = plan.parts, np.nonzero(plan.stops.T)
    # The table by period names the parts itself, unless there are too many.
    detail = 1 if plan.stops.sum(axis=0).max() > _MOST_NAMES else 2
    content: Content = [
        *parts.horizon.columns(period, detail),
        (Column("name", "Name", style="text", detail=detail), _names(parts)[part]),
        (Column("group", "Group", style="text", detail=detail), _groups(parts)[part]),
        (Column("hours", "Labour", "hours", detail=detail), parts.crews.hours.sum(axis=0)[part]),
        (Column("cost", "Cost", parts.units.costs, detail=detail), plan.pm_spend[part, period]),
    ]
    return Table.of("Work list", content)


def breach_table(plan: Appraisal, title: str = "Rules that are broken") -> Table:
    """Return a row for each rule that is broken in each period."""
    rules, names, periods, hours = zip(*plan.breaches, strict=True)
    content: Content = [
        *plan.parts.horizon.columns(np.array(periods), 0),
        (Column("rule", "Rule", style="text", detail=0), rules),
        (Column("name", "For", style="text", detail=0), names),
        (Column("hours_short", "Short by", "hours", detail=0), np.array(hours)),
    ]
    return Table.of(title, content)


def _events(plan: Appraisal) -> list[Event]:
    parts, horizon, groups = plan.parts, plan.parts.horizon, _groups(plan.parts)
    edges, notes = horizon.edges.tolist(), parts.crews.notes()
    suffixes = list(map(job_suffix, horizon.dates, edges))
    return [
        Event(
            parts.task_ids[part] + suffixes[period],
            parts.names[part],
            "renew",
            "planned",
            edges[period],
            edges[period + 1],
            horizon.dates[period],
            horizon.dates[period + 1],
            groups[part],
            float(plan.pm_spend[part, period]),
            notes[part],
            parts.task_ids[part],
        )
        for period, part in np.argwhere(plan.stops.T).tolist()
    ]
