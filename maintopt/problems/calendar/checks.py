"""Faults that lie between the keys of a calendar, or between those and a row."""

from typing import Any

import numpy as np

from maintopt.inputs.labels import label_key
from maintopt.inputs.records import Records
from maintopt.model.time.checks import check_crafts, check_lists_by_period, check_periods
from maintopt.model.time.periods import Periods
from maintopt.model.time.readers import THROUGH, is_by_name
from maintopt.problems.calendar.habits import WHEN_KEYS
from maintopt.problems.calendar.parts import OTHERS, Parts
from maintopt.problems.calendar.schema import BY_PERIOD, CalendarProblem
from maintopt.problems.components import check_components
from maintopt.problems.kind import Lists, Verb
from maintopt.problems.policy_checks import hidden_parts
from maintopt.problems.references import spelt_like
from maintopt.wording import suggestion

_MOST_ARCS = 60_000_000


def check(problem: CalendarProblem | None, lists: Lists, verb: Verb | None) -> None:
    """Reject what contradicts itself."""
    records = lists["components"]
    check_components(lists)
    inspected = np.isin(records["policy"], ["on_condition", "failure_finding"]) | hidden_parts(records, None)
    remedy = "Plan this part with the kind intervals, and take its hours out of the capacity."
    records.reject(inspected, "policy", "means inspections, and a calendar plans renewals", remedy)
    records.reject(
        records.given("delay"), "delay", "is fixed, which a calendar cannot take", "Give it as a law."
    )
    if problem is None or records.faults or not records.sound.any():
        return
    parts = Parts.of(problem, lists)
    parts.check_dates(lists)
    if check_periods(parts.horizon, lists.reject):
        _check_size(parts, lists)
    if lists.faults:
        return
    check_lists_by_period(parts.horizon, BY_PERIOD, lists.reject)
    check_crafts(problem, records, "pm_labour", lists.reject)
    _check_groups(parts, lists)
    _check_names(problem, lists)
    _check_rows(parts)


def _check_size(parts: Parts, lists: Lists) -> None:
    count = len(parts.horizon)
    if len(parts) > (most := _MOST_ARCS // ((count + 1) * (count + 2) // 2)):
        message = f"has {len(parts):,} parts, and over {count:,} periods the limit is {most:,}"
        lists.reject(("components",), message, "Use fewer or longer periods, or split the plant.")


def _check_groups(parts: Parts, lists: Lists) -> None:
    if not is_by_name(given := parts.problem.setup_cost):
        return
    priced, named = set(map(label_key, given)), [each for each in set(parts.records["group"]) if each]
    for name in (
        name for name in given if name != OTHERS and label_key(name) not in set(map(label_key, named))
    ):
        remedy = (
            suggestion(name, sorted(named))
            if named
            else "Give the parts a group; by period, add a 'usual' cost."
        )
        lists.reject(("setup_cost", name), "is no part's group", remedy)
    names, group = parts.groups
    unpriced = np.array([label_key(name) not in priced and OTHERS not in priced for name in names])[group]
    remedy = f"Add its group to setup_cost, or add '{OTHERS}' there for all the others."
    parts.records.reject(parts.rows[unpriced], "group", "has no setup_cost", remedy)


def _check_names(problem: CalendarProblem, lists: Lists) -> None:
    names = set(filter(None, lists["components"]["name"]))

    def remedy(name: str) -> str:
        match = spelt_like(name, sorted(names)[:5000])
        return f"Did you mean '{match}'?" if match else "Use a name from the components."

    strays = [(at, name) for at, each in enumerate(problem.exclusive) for name in each if name not in names]
    for at, name in strays[:20]:
        lists.reject(("exclusive", at), "is no part", remedy(name), name)
    if (plan := lists.get("plan")) is not None:
        unknown = np.array([name is not None and name not in names for name in plan["part"]], dtype=bool)
        plan.reject(unknown, "part", "is no part", "Use a name from the components.")
        if not any(map(plan.has, WHEN_KEYS)):
            plan.reject_table("date", "has no column", "Add one headed 'date', or 'period'.")
        for key in WHEN_KEYS:
            _check_single(plan, key, Periods(problem))


def _check_rows(parts: Parts) -> None:
    records, rows = parts.records, parts.rows
    for key in ("fixed", "periods"):
        _check_single(records, key, parts.horizon)
    both = (parts.fixed & parts.forbidden).any(axis=1)
    records.reject(
        rows[both], "fixed", "has a period that is also forbidden", "Take it out of one of the two."
    )
    if not parts.problem.start_date:
        dated = records.given("last_pm") & records.blank("age")
        records.reject(
            dated, "last_pm", "is a date, but the problem has no start_date", "Give start_date, or the age."
        )
    worn = parts.lives.at(lambda life, age: life.cumulative_hazard(age), parts.age)
    for key, own in (("last_pm", records.given("last_pm")[rows]), ("age", ~records.given("last_pm")[rows])):
        records.reject(
            rows[own & ~(worn < 1e12)], key, "is far past any life of this law", "Check the units."
        )
    tight = parts.shortest > parts.risk_cap * (1 + 1e-9)
    message, remedy = "is passed before the shortest interval allowed", "Raise it, or lower min_interval."
    records.reject(rows[tight | (parts.risk_cap < 1e-100)], "max_failure_probability", message, remedy)


def _check_single(records: Records, key: str, horizon: Periods) -> None:
    """A range of dates could mean a PM in each of its periods, or one in any."""

    def is_vague(when: Any) -> bool:
        return THROUGH in str(when) and "-" in str(when) and len(horizon.span(when)) > 1

    vague = np.array([any(map(is_vague, cell or ())) for cell in records[key]], dtype=bool)
    records.reject(vague, key, "has a range of dates over several periods", "Give one date for each PM.")
