"""Warnings about a calendar, and about input that is valid but unlikely to be meant."""

from collections.abc import Mapping

import numpy as np

from maintopt.model.time.checks import by_period
from maintopt.model.time.readers import USUAL
from maintopt.problems.calendar.appraisal import Appraisal
from maintopt.problems.calendar.habits import plan_cautions, whens_of
from maintopt.problems.calendar.parts import Parts
from maintopt.problems.calendar.schema import BY_PERIOD
from maintopt.problems.fitted import unproven_wear
from maintopt.problems.kind import Lists
from maintopt.wording import listing, number, shorten

_UNUSED = {
    "allowed_intervals": "a calendar chooses periods",
    "inspection_cost": "a calendar plans renewals",
    "restoration": "a failure either renews a part or leaves its age",
}


def cautions(plan: Appraisal, lists: Lists) -> list[str]:
    """Return what the user should know."""
    parts, word = plan.parts, plan.parts.horizon.word
    use, hours = parts.pace * parts.horizon.length, parts.crews.hours
    hard = np.isinf(parts.crews.overtime_cost)[:, None]
    most = parts.crews.capacity.max(axis=1)
    too_long = (hours > most[:, None] * (1 + 1e-9)) & hard
    busy = plan.stops.any(axis=1)
    cases = [
        (~parts.has_age, "no age or last_pm, so taken as new at the start."),
        (parts.overdue, f"already past its longest interval, so due in the first {word}."),
        *(
            (
                too_long[at],
                f"its PM takes more than the {number(most[at])} hours that the {shorten(name)} has in any "
                f"{word}, so it cannot be done. Give overtime_cost, or use longer periods.",
            )
            for at, name in enumerate(parts.crews.names)
        ),
        (
            busy & (parts.per_pm[1] > parts.horizon.length * (1 + 1e-9)),
            f"its PM lasts longer than a {word}, but counts only in the one in which it starts. So it may "
            "run into a forbidden period, or overlap a part that it excludes. Use longer periods.",
        ),
        (
            parts.long_run.best[0] < 0.7 * use,
            f"its own best interval is well under a {word}. Use shorter periods.",
        ),
        (
            unproven_wear(parts.records)[parts.rows] & busy,
            "the data cannot show that PM pays: the shape's interval includes 1.",
        ),
    ]
    found = [*parts.warn(cases), *parts.usage_cautions(), *_outside(parts, lists)]
    found += [f"{key} is not used: {why}." for key, why in _UNUSED.items() if parts.records.given(key).any()]
    found += plan_cautions(parts, lists["plan"]) if "plan" in lists else []
    if parts.problem.capacity is not None and not hours.any():
        found.append(
            "No part has a pm_labour, so the capacity plays no part in the plan. Add that column, or give "
            "the hours for all, as in --set 'components.*.pm_labour=3'."
        )
    return found


def _outside(parts: Parts, lists: Lists) -> list[str]:
    """Return a warning for each rule that names periods which the calendar does not have."""
    problem, horizon = parts.problem, parts.horizon
    named = {key: list(getattr(problem, key)) for key in ("shutdowns", "forbidden")}
    for key in ("forbidden", "fixed", "periods"):
        named[f"the parts' {key}"] = [
            when for cell in set(parts.records[key][parts.rows]) for when in cell or ()
        ]
    named["plan"] = (
        [when for cell in set(whens_of(lists["plan"])) for when in cell] if "plan" in lists else []
    )
    longer = []
    for path, value in by_period(problem, BY_PERIOD):
        named[".".join(path)] = (
            [when for when in value if when != USUAL] if isinstance(value, Mapping) else []
        )
        longer += [".".join(path)] * (isinstance(value, tuple) and len(value) > len(horizon))
    found = [f"{listing(longer)}: more entries than there are periods, so the last are not used."] * bool(
        longer
    )
    for key, whens in named.items():
        if strays := sorted({str(when) for when in whens if not horizon.span(when)}):
            found.append(
                f"In {key}, {listing(strays)} lies outside the calendar and has no effect. Periods count "
                "from 0."
            )
    return found
