"""``solve`` and ``evaluate``: the common interval, beside the other practices and the compact models."""

import contextlib
import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from maintopt.arrays import Floats
from maintopt.evaluators.shared_stops import ACCURACY, Counts
from maintopt.model.work.tables import task_table
from maintopt.problems.figures import carried_columns, status_and_gap, with_proof
from maintopt.problems.kind import Lists
from maintopt.problems.opportunistic import story
from maintopt.problems.opportunistic.compact import compact_models
from maintopt.problems.opportunistic.formulation import Parts
from maintopt.problems.opportunistic.practices import Apart, by_threshold
from maintopt.problems.opportunistic.schema import OpportunisticProblem
from maintopt.problems.opportunistic.search import Search
from maintopt.problems.opportunistic.tables import other_practices
from maintopt.problems.settings import Settings
from maintopt.result import Column, Content, Highlight, Result, Scalar, Story, Table
from maintopt.solvers.clock import Clock, OutOfTime
from maintopt.wording import number, percent

_LATE = "The time limit left no time for all of the other practices and the compact models."
_TOO_MANY = (
    "There are too many parts and stops to simulate a threshold. Plan a shorter horizon, or fewer parts."
)


def solve(problem: OpportunisticProblem, lists: Lists, settings: Settings) -> Result:
    """Choose the common interval."""
    parts, clock = Parts.of(problem, lists), settings.clock
    # A gap cannot be proven to less than the figures' own error.
    wanted = max(settings.gap, 4 * ACCURACY)
    search = Search(parts, wanted, clock.within(clock.remaining / 2)).run()
    result = _in_full(parts, search.best, search.tried, clock, planned=True)
    assert result.objective is not None
    bound = min(search.bound * (1 - ACCURACY), result.objective)
    status, gap = status_and_gap(result.objective, bound, wanted)
    summary, lead = dict(result.summary), list(result.story.lead)
    if problem.interval is not None:
        today = parts.cost(parts.counts(problem.interval, checked=True))
        summary |= {"current_cost": today, "saving_on_current": today - result.objective}
        lead.insert(
            0,
            f"Today's practice, {story.together(parts, _or_never(parts))}, costs {parts.units.money(today)}.",
        )
    result = replace(result, summary=summary, story=replace(result.story, lead=lead))
    return with_proof(result, status, bound, gap, best="common interval")


def evaluate(problem: OpportunisticProblem, lists: Lists) -> Result:
    """Price the problem's ``interval``."""
    parts = Parts.of(problem, lists)
    return _in_full(parts, _or_never(parts), {}, Clock(), planned=False)


def _or_never(parts: Parts) -> float:
    interval = parts.problem.interval or math.inf
    return interval if interval < parts.problem.horizon else math.inf


def priced(
    parts: Parts, interval: float, more: "Content | None" = None, counts: Counts | None = None
) -> Result:
    """Return the result of one common interval, alone."""
    counts, units = counts or parts.counts(interval, checked=True), parts.units
    cost, count = parts.cost(counts), len(parts)
    content: Content = [
        (Column("opportunities", "Opportunities", detail=0), counts.opportunities),
        *(more or []),
    ]
    pms = counts.opportunities + counts.scheduled
    result = of_practice(
        parts, "together", (np.full(count, interval), np.zeros(count)), (counts.failures, pms), cost, content
    )
    summary = {
        **result.summary,
        "interval": interval,
        "scheduled": counts.scheduled,
        "within_limits": parts.allows(interval),
    }
    headline = (
        f"Renewing {story.together(parts, interval)} costs {units.money(cost)} over "
        f"{units.time(parts.problem.horizon)}."
    )
    highlights = [
        *result.story.highlights,
        Highlight("Stops on schedule", number(counts.scheduled, 3), "expected"),
    ]
    rough = f"The lives are so narrow that the counts are only good to about {counts.error:.0e}."
    return replace(
        result,
        summary=summary,
        story=replace(result.story, headline=headline, highlights=highlights),
        warnings=[rough] * (counts.error > 3 * ACCURACY),
    )


def of_practice(
    parts: Parts,
    practice: str,
    ages: tuple[Floats, Floats],
    counts: tuple[Floats, Floats],
    cost: float,
    more: Content,
) -> Result:
    """Return any practice's result, from each part's interval and threshold, and its failures and PMs."""
    units, (interval, threshold), (failures, pms) = parts.units, ages, counts
    detail = 2 if practice == "together" else 0
    content: Content = [
        (Column("name", "Name", style="text", detail=0), parts.names),
        (Column("interval", "Due at", units.times, detail=detail, blank="never"), interval),
        (Column("earliest_age", "At any stop from", units.times, detail=detail, blank="never"), threshold),
        (Column("failures", "Failures", detail=0), failures),
        (Column("pms", "Renewals before failure", detail=1), pms),
        *more,
    ]
    due, names = np.flatnonzero(interval < np.inf), np.array(parts.names, dtype=object)
    tasks = task_table(
        units,
        names[due],
        ["renew"] * len(due),
        interval[due],
        ["floating"] * len(due),
        np.zeros(len(due)),
        parts.column("pm_cost")[due],
    )
    summary: dict[str, Scalar] = {"cost": cost, "failures": float(failures.sum()), "practice": practice}
    summary |= {
        "parts": len(parts),
        "horizon": parts.problem.horizon,
        "time_unit": units.time_unit,
        "within_limits": True,
    }
    highlights = [
        Highlight(
            "Cost",
            units.money(cost),
            f"over {units.time(parts.problem.horizon)}, {story.WORDS[practice].lower()}",
        ),
        Highlight("Failures", number(float(failures.sum()), 3), "expected"),
    ]
    told = Story(
        story.title_of(parts),
        f"{story.WORDS[practice]}, the parts cost {units.money(cost)}.",
        (),
        highlights,
        (),
        story.ASSUMPTIONS,
    )
    items = Table.of("Parts", carried_columns(parts.records, parts.rows, content), "", "failures")
    return Result("opportunistic", "evaluated", summary, told, {"items": items, "tasks": tasks}, cost)


def _in_full(
    parts: Parts, interval: float, tried: Mapping[float, float], clock: Clock, planned: bool
) -> Result:
    counts = parts.counts(interval, checked=True)
    cost, wanted = parts.cost(counts), len(parts) > 1
    apart = threshold = models = None
    with contextlib.suppress(OutOfTime):
        clock.report("Weighing the other practices", 0.6)
        apart = Apart.of(parts, clock) if wanted else None
        threshold = by_threshold(parts, apart, clock) if apart else None
        clock.report("Fitting the compact models", 0.8)
        models = compact_models(parts, interval, counts, clock) if wanted else None
    more, summary = other_practices(parts, apart, threshold)
    summary["cheapest"] = story.cheapest(cost, apart, threshold) if apart or not wanted else None
    tables = (
        {"comparison": story.practice_table(parts, cost, counts.failures.sum(), apart, threshold)}
        if apart
        else {}
    )
    if models:
        more.append((Column("opportunity_shape", "Others as a Weibull: shape"), models.own.shape))
        more.append((Column("opportunity_scale", "Scale", parts.units.times), models.own.scale))
        summary["compact_error"] = models.error
    result = priced(parts, interval, more, counts)
    first, *lead = story.verdict(parts, cost, apart, threshold) or [""]
    headline = f"{result.story.headline} {first}".strip()
    if planned and summary["cheapest"]:
        headline = story.decision(parts, interval, cost, apart, threshold)
    lead += (
        [f"The compact model is within {percent(models.error, 2)} of the coupled one."]
        if models and not models.warnings
        else []
    )
    charts = [
        story.cost_chart(parts, tried, interval, cost),
        *([story.threshold_chart(parts, threshold)] if threshold else []),
    ]
    notes = [_LATE] * (wanted and not models) + [_TOO_MANY] * bool(apart and not threshold)
    return replace(
        result,
        summary={**result.summary, **summary},
        story=replace(result.story, headline=headline, lead=lead, charts=charts),
        content={**tables, **result.content, **(models.tables if models else {})},
        warnings=[*result.warnings, *notes, *(models.warnings if models else ())],
    )
