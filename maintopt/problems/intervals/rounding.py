"""The plan in the whole days that an asset system takes, within the same limits."""

import contextlib
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, groups_of
from maintopt.evaluators.same_days import NoCommonPeriod
from maintopt.problems.components import SAME
from maintopt.problems.intervals.appraisal import Appraisal
from maintopt.problems.intervals.formulation import capacities, objective_measure
from maintopt.problems.intervals.limits import standings
from maintopt.problems.intervals.parts import COST, DOWNTIME, Parts
from maintopt.problems.intervals.searches import search_of
from maintopt.problems.intervals.tables import tasks
from maintopt.problems.settings import Settings
from maintopt.problems.tasks import Repeats
from maintopt.result import Result
from maintopt.wording import listing, percent

_DAYS_IN_A_MONTH = 365 / 12
_LONGEST_DAYS = 36_500
_AS_IF_NEW = "no age or last_pm, so due as if new."
_OVERDUE = "already past its interval, so due at once."
# First the two days on either side of each interval, and then some further off.
_FACTORS = ([1.0], [0.7, 0.85, 0.93, 0.97, 0.99, 1.0, 1.01, 1.03, 1.07, 1.15, 1.4])


@dataclass(frozen=True, eq=False)
class _Whole(Parts):
    """Parts that choose among a row of ``options`` each. NaN is no option, and a part with none has no PM."""

    options: Floats

    @cached_property
    def listed(self) -> Mask:
        return np.ones(len(self), dtype=bool)

    @cached_property
    def allowed(self) -> tuple[Indices, Floats]:
        given = ~np.isnan(self.options)
        return np.nonzero(given)[0], self.options[given]

    @cached_property
    def longest(self) -> Floats:
        return np.asarray(np.nan_to_num(np.fmax.reduce(self.options, axis=1), nan=np.inf))


def with_whole_days(result: Result, plan: Appraisal, settings: Settings) -> Result:
    """Add the rounded intervals to the tasks, and say what the rounding costs."""
    parts, units = plan.parts, plan.units
    found = _rounded(plan, replace(settings, clock=settings.clock.quiet().with_grace()))
    if isinstance(found, str):
        content = {**result.content, "tasks": tasks(plan, found)}
        return replace(
            result, content=content, warnings=[*result.warnings, f"The plan cannot be exported. {found}"]
        )
    own, per_day = found.interval < np.inf, parts.pace * parts.day
    days, in_months = (found.interval / per_day)[own], _in_months(found.interval / per_day)[own]
    # Inspections are taken to have kept to their interval since the part was new.
    since = np.where(parts.inspected, parts.age % found.interval, parts.age)
    left = np.floor(np.maximum(found.interval - since, 0.0) / per_day + 1e-6)[own]
    left = _staggered(left, days, found.spared_stops[own])
    assert parts.problem.start_date is not None
    due = (np.datetime64(parts.problem.start_date.date()) + left.astype("m8[D]")).astype(str).astype(object)
    repeats = Repeats.of(np.where(in_months, days / _DAYS_IN_A_MONTH, days), in_months, due)
    extra = 0.0 if found.totals[COST] == plan.totals[COST] else found.totals[COST] - plan.totals[COST]
    availability = parts.stated(DOWNTIME, found.totals[DOWNTIME])
    change = (
        "nothing more"
        if abs(extra) <= 1e-9 * plan.totals[COST]
        else f"{units.spend(abs(extra))} {'more' if extra > 0 else 'less'}"
    )
    line = f"In whole days, for export, the plan costs {change}"
    line += f", at {percent(availability)} availability" * bool(found.totals[DOWNTIME])
    line += ", and keeps every limit." if capacities(parts) else "."
    summary = {
        "rounded_cost_rate": found.totals[COST],
        "rounded_availability": availability,
        "rounding_cost_rate": extra,
    }
    return replace(
        result,
        content={**result.content, "tasks": tasks(found, repeats)},
        summary={**result.summary, **summary},
        story=replace(result.story, lead=[*result.story.lead, line]),
        warnings=[
            *result.warnings,
            *parts.warn([(own & ~parts.has_age, _AS_IF_NEW), (since > found.interval + per_day, _OVERDUE)]),
        ],
    )


def _staggered(left: Floats, days: Floats, spared: Mask) -> Floats:
    """Bring forward the spared parts that would first be due on one day, evenly over their interval."""
    left, places = left.copy(), np.flatnonzero(spared)
    for _, same in groups_of(left[places].astype(np.intp)) if len(places) else ():
        own = places[same]
        step = np.floor(np.arange(len(own)) * days[own] / len(own))
        # Parts that are due already cannot be brought forward, so they follow one another.
        left[own] = np.where(step <= left[own], left[own] - step, left[own] + np.arange(len(own)))
    return left


def _in_months(days: Floats) -> Mask:
    months = np.nan_to_num(days, posinf=0.5) / _DAYS_IN_A_MONTH
    return np.asarray((np.abs(months - np.rint(months)) < 1e-9) & (months > 0.5))


def _rounded(plan: Appraisal, settings: Settings) -> Appraisal | str:
    """Return the best plan in whole days, or why there is none."""
    parts = plan.parts
    for factors in _FACTORS:
        options = _options(parts, plan.interval, np.array(factors))
        if (stuck := np.isnan(options).all(axis=1) & (plan.interval < np.inf)).any():
            names = listing([parts.names[at] for at in np.flatnonzero(stuck)])
            return f"No whole number of days lies within the bounds on the interval of {names}. Widen those."
        whole = _Whole(
            parts.problem, parts.records, parts.rows, parts.shelf, parts.layout, parts.policy, options
        )
        with contextlib.suppress(NoCommonPeriod):
            interval = (
                search_of(whole, objective_measure(parts.problem), capacities(parts)).solve(settings).interval
            )
            rounded = None if interval is None else Appraisal(parts, interval, planned=True)
            if rounded and all(each.kept for each in standings(parts, rounded.totals)):
                return rounded
    return (
        "No intervals in whole days were found that keep the limits. Loosen a limit a little, or give more "
        "time."
    )


def _options(parts: Parts, interval: Floats, factors: Floats) -> Floats:
    per_day = (parts.pace * parts.day)[:, None]
    days = np.where(interval < np.inf, interval, np.nan)[:, None] / per_day
    near = np.hstack([np.floor(days * factors + 1e-9), np.ceil(days * factors - 1e-9)]).clip(1, _LONGEST_DAYS)
    # An interval that is a whole number of months, or a listed one of whole days, stays as it is.
    stays = _in_months(np.nan_to_num(days)) | (parts.listed[:, None] & (np.abs(days - np.rint(days)) < 1e-9))
    options = np.sort(np.where(stays & (days <= _LONGEST_DAYS), days, near) * per_day, axis=1)
    within = (options * SAME**2 >= parts.shortest[:, None]) & (options <= parts.stated_cap[:, None] * SAME**3)
    return np.where(within & (np.diff(options, prepend=0) > 0), options, np.nan)
