"""The plan in the whole days that an asset system takes, within the same limits."""

import contextlib
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, groups_of
from maintopt.evaluators.same_days import NoCommonPeriod
from maintopt.model.time.timeline import Days, Timeline, add_months, day_of_month, whole_months
from maintopt.model.work.tables import Repeats
from maintopt.problems.components import SAME
from maintopt.problems.intervals.appraisal import Appraisal
from maintopt.problems.intervals.formulation import capacities, objective_measure
from maintopt.problems.intervals.limits import standings
from maintopt.problems.intervals.parts import COST, DOWNTIME, Parts
from maintopt.problems.intervals.searches import search_of
from maintopt.problems.intervals.tables import tasks
from maintopt.problems.settings import Settings
from maintopt.result import Result
from maintopt.wording import listing, percent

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
    own = found.interval < np.inf
    # Inspections are taken to have kept to their interval since the part was new.
    since = np.where(parts.inspected, parts.age % found.interval, parts.age)
    repeats, overdue = _repeats(found, since)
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
        "time_zone": Timeline.of(parts.problem, parts.day).zone,
    }
    return replace(
        result,
        content={**result.content, "tasks": tasks(found, repeats)},
        summary={**result.summary, **summary},
        story=replace(result.story, lead=[*result.story.lead, line]),
        warnings=[
            *result.warnings,
            *parts.warn([(own & ~parts.has_age, _AS_IF_NEW), (overdue, _OVERDUE)]),
        ],
    )


def _repeats(found: Appraisal, since: Floats) -> tuple[Repeats, Mask]:
    """Return when each task is next due and how it repeats, and which parts are overdue."""
    parts, own = found.parts, np.flatnonzero(found.interval < np.inf)
    origin = Timeline.of(parts.problem, parts.day).start
    assert origin is not None
    start, per_day = np.datetime64(origin.date()), (parts.pace * parts.day)[own]
    days, gone = found.interval[own] / per_day, since[own] / per_day
    months, left = whole_months(days), np.floor(days - gone + 1e-6)
    # Months count by the calendar, from the day of the last PM.
    last = start - np.ceil(np.where(months > 0, parts.age[own] / per_day, 0.0).clip(max=3e5) - 1e-6).astype(
        "m8[D]"
    )
    dated = (months > 0) & (parts.records.given("last_pm")[parts.rows] | (parts.age == 0))[own]
    left = np.where(
        dated, (_next_by_months(last, months, start, parts.inspected[own]) - start).astype(float), left
    )
    overdue = np.zeros(len(parts), dtype=bool)
    overdue[own] = left < np.where(dated, 0, -1)
    ahead = _staggered(np.maximum(left, 0.0), days, found.spared_stops[own])
    due = start + ahead.astype("m8[D]")
    day = day_of_month(np.where(dated & (ahead == left), last, due))
    ids = [parts.task_ids[at] for at in own]
    return Repeats.of(
        np.where(months > 0, months, days), months > 0, due.astype(str).astype(object), day, ids
    ), overdue


def _next_by_months(last: Days, months: Indices, start: np.datetime64, kept_up: Mask) -> Days:
    """Return the date some months after the last. Tasks that were ``kept_up`` are never overdue."""
    elapsed = (start.astype("M8[M]") - last.astype("M8[M]")).astype(np.intp)
    steps = np.maximum(elapsed // np.maximum(months, 1) * kept_up, 1)
    steps += kept_up & (add_months(last, steps * months) < start)
    return add_months(last, steps * months)


def _staggered(left: Floats, days: Floats, spared: Mask) -> Floats:
    """Bring forward the spared parts that would first be due on one day, evenly over their interval."""
    left, places = left.copy(), np.flatnonzero(spared)
    for _, same in groups_of(left[places].astype(np.intp)) if len(places) else ():
        own = places[same]
        step = np.floor(np.arange(len(own)) * days[own] / len(own))
        # Parts that are due already cannot be brought forward, so they follow one another.
        left[own] = np.where(step <= left[own], left[own] - step, left[own] + np.arange(len(own)))
    return left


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
    stays = (whole_months(days) > 0) | (parts.listed[:, None] & (np.abs(days - np.rint(days)) < 1e-9))
    options = np.sort(np.where(stays & (days <= _LONGEST_DAYS), days, near) * per_day, axis=1)
    within = (options * SAME**2 >= parts.shortest[:, None]) & (options <= parts.stated_cap[:, None] * SAME**3)
    return np.where(within & (np.diff(options, prepend=0) > 0), options, np.nan)
