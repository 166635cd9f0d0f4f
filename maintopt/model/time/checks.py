"""Faults in a problem's periods and crews, in every kind that has them."""

from collections.abc import Iterable, Mapping
from typing import Any, Protocol

import numpy as np

from maintopt.inputs.labels import label_key
from maintopt.inputs.nesting import MOST_NAMES
from maintopt.inputs.records import Records
from maintopt.inputs.units import SECONDS
from maintopt.inputs.yaml_text import KeyPath
from maintopt.model.time.crews import craft_columns, hours_by_craft
from maintopt.model.time.periods import Periods
from maintopt.model.time.readers import MOST_PERIODS, is_by_name
from maintopt.wording import suggestion

_MOST_YEARS = 200


class Reject(Protocol):
    """Records a fault in a key of the problem."""

    def __call__(self, path: KeyPath, message: str, remedy: str) -> None: ...


def check_periods(horizon: Periods, reject: Reject) -> bool:
    """Reject periods that are not given, or too many. Return whether they are fit to use."""
    problem = horizon.problem
    if missing := [
        key for key in ("periods", "period_length") if not (problem.time_unit or getattr(problem, key))
    ]:
        for key in missing:
            reject((key,), "is missing", "Give it; or give time_unit, for a year of weeks.")
        return False
    count, seconds = len(horizon), horizon.length * SECONDS[problem.time_unit or "second"]
    if count > MOST_PERIODS:
        reject(("periods",), f"would be more than {MOST_PERIODS:,} in a year", "Give how many to plan.")
    elif (
        problem.start_date
        and problem.time_unit
        and not 60 <= seconds <= _MOST_YEARS * SECONDS["year"] / count
    ):
        message = f"is under a minute, or makes the calendar last over {_MOST_YEARS} years"
        reject(("period_length",), message, "Write it with its unit, as in '1 week'.")
    else:
        return True
    return False


def by_period(problem: Any, keys: Iterable[str]) -> list[tuple[tuple[str, ...], Any]]:
    """Return each value of some keys that may change by period, with its path."""
    found: list[tuple[tuple[str, ...], Any]] = []
    for key in keys:
        value = getattr(problem, key)
        found += (
            [((key, name), each) for name, each in value.items()] if is_by_name(value) else [((key,), value)]
        )
    return found


def check_lists_by_period(horizon: Periods, keys: Iterable[str], reject: Reject) -> None:
    """Reject the lists that end before the periods do."""
    for path, value in by_period(horizon.problem, keys):
        if isinstance(value, tuple) and len(value) < len(horizon):
            message = f"has {len(value):,} entries for {len(horizon):,} periods"
            reject(path, message, "Give one for each; or {usual: 40, 8 to 11: 16}.")


def check_crafts(problem: Any, records: Records, labour: str, reject: Reject) -> None:
    """Reject the hours, and the overtime, of a craft that has no capacity where others have one."""
    capacity = problem.capacity
    columns, crafts = craft_columns(records, labour), list(capacity) if is_by_name(capacity) else []
    by_craft = sum(records.numbers(key, 0.0) for key in columns.values()) + np.zeros(len(records))
    differs = (by_craft > 0) & (np.abs(records[labour] - by_craft) > 0.01 * by_craft)
    records.reject(differs, labour, "is not the sum of its crafts' hours", "Keep one of the two.")
    if len({*crafts, *columns, *records["craft"]}) > MOST_NAMES:
        return reject(("capacity",), f"is for {MOST_NAMES} crafts or more", "Join some.")
    if is_by_name(capacity) and not crafts:
        reject(("capacity",), "is empty", "Leave it out for no limit.")
    known = set(map(label_key, crafts))
    for name, hours in hours_by_craft(records, labour).items() if crafts else ():
        if not name and len(crafts) > 1:
            remedy = f"Add a craft, or write it as {{{crafts[0]}: 6}}."
            records.reject(hours > 0, labour, "names no craft, and the capacity is by craft", remedy)
        elif name and label_key(name) not in known:
            remedy = f"{suggestion(name, crafts)} Or give it a capacity, which may be 'unlimited'."
            records.reject(hours > 0, columns.get(name, "craft"), "is for a craft with no capacity", remedy)
    if problem.overtime_cost is not None and capacity is None:
        reject(("overtime_cost",), "needs a capacity to go beyond", "Give one, or leave this out.")
    elif isinstance(problem.overtime_cost, Mapping):
        for name in (name for name in problem.overtime_cost if label_key(name) not in known):
            remedy = (
                suggestion(name, crafts) if crafts else "Give one number, since the capacity names no crafts."
            )
            reject(("overtime_cost", name), "is for a craft with no capacity", remedy)
    return None
