"""Calendars that no solver chose: each part at an interval of its own, and those made by hand."""

from collections import Counter
from typing import Any

import numpy as np

from maintopt.arrays import Floats, Mask
from maintopt.inputs.records import Records
from maintopt.problems.calendar.parts import WITHIN, Parts
from maintopt.problems.kind import Lists
from maintopt.wording import listing

WHEN_KEYS = ("dates", "periods", "date", "period")


def at_intervals(parts: Parts, interval: Floats, heeds_rules: bool) -> Mask:
    """Give each part its PM in the period that starts nearest to when it is due, and in its fixed ones.

    If it ``heeds_rules``, it waits out a forbidden period, or goes early to keep its longest interval.
    """
    edges, count = parts.horizon.edges, len(parts.horizon)
    allowed = ~parts.forbidden if heeds_rules else np.ones(parts.fixed.shape, dtype=bool)
    chances = np.column_stack([np.where(allowed, edges[:-1], edges[-1]), np.full(len(parts), edges[-1])])
    following = np.minimum.accumulate(chances[:, ::-1], axis=1)[:, ::-1]
    stops, age = parts.fixed.copy(), parts.age.copy()
    for period in range(count):
        use = parts.pace * (edges[period + 1] - edges[period])
        due = age + use / 2 >= interval
        if heeds_rules:
            due &= age * WITHIN >= parts.shortest
            due |= age + parts.pace * (following[:, period + 1] - edges[period]) > parts.stated_cap * WITHIN
        stops[:, period] |= due & allowed[:, period]
        age = np.where(stops[:, period], 0.0, age) + use
    return stops


def own_intervals(parts: Parts) -> Mask:
    """Return the calendar in which each part keeps its own best interval, and shares nothing on purpose."""
    return at_intervals(parts, parts.long_run.best[0], heeds_rules=True)


def by_hand(parts: Parts, lists: Lists) -> tuple[Mask, Mask]:
    """Return the calendar that the problem states, and the parts for which it states nothing."""
    if (plan := lists.get("plan")) is not None:
        stops, places = np.zeros_like(parts.fixed), {name: at for at, name in enumerate(parts.names)}
        for name, marked, sound in zip(
            plan["part"], parts.horizon.masks(whens_of(plan)), plan.sound, strict=True
        ):
            if sound and name in places:
                stops[places[name]] |= marked
        named = set(plan["part"][plan.sound])
        return stops, np.array([name not in named for name in parts.names])
    listed, interval = parts.records.given("periods")[parts.rows], parts.column("current_interval")
    ruled = at_intervals(parts, np.nan_to_num(interval, nan=np.inf, posinf=np.inf), heeds_rules=False)
    stops = np.where(listed[:, None], parts.horizon.masks(parts.records["periods"][parts.rows]), ruled)
    return stops, ~listed & np.isnan(interval) & ~parts.fixed.any(axis=1)


def whens_of(plan: Records) -> list[Any]:
    """Return each row's periods. A date comes before a number, since it is the date that people edit."""
    dates, numbers = _when_keys(plan)
    return [date or number or () for date, number in zip(plan[dates], plan[numbers], strict=True)]


def _when_keys(plan: Records) -> tuple[str, ...]:
    """Beside lists of PMs, a column of single dates is some other date of the part's."""
    return WHEN_KEYS[:2] if any(plan.given(key).any() for key in WHEN_KEYS[:2]) else WHEN_KEYS[2:]


def plan_cautions(parts: Parts, plan: Records) -> list[str]:
    """Return a warning for what a work list says that has no effect."""
    (dates, numbers), masks = _when_keys(plan), parts.horizon.masks
    differs = (
        (masks(plan[dates]) != masks(plan[numbers])).any(axis=1) & plan.given(dates) & plan.given(numbers)
    )
    seen = Counter(
        (name, period)
        for name, whens in zip(plan["part"], whens_of(plan), strict=True)
        for when in whens
        for period in parts.horizon.span(when)
    )
    twice = [name for (name, _), count in seen.items() if count > 1]
    cases = [
        (plan["part"][differs].tolist(), f"the plan's '{dates}' is used, and its '{numbers}' differs."),
        (twice, f"the plan has two PMs in one {parts.horizon.word}, and they count as one."),
    ]
    found = [f"{listing(list(map(str, dict.fromkeys(names))))}: {text}" for names, text in cases if names]
    unused = "The parts' own periods are not used, since there is a plan."
    return found + [unused] * bool(parts.records.given("periods").any())


def states_a_calendar(lists: Lists) -> bool:
    """Return whether the problem says what is done today."""
    records = lists["components"]
    return "plan" in lists or bool((records.given("periods") | records.given("current_interval")).any())
