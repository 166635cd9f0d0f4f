"""``solve`` and ``evaluate``: from the parts to a result whose every figure the evaluators have priced."""

from dataclasses import replace

import numpy as np

from maintopt.arrays import Floats
from maintopt.problems.component import BEST
from maintopt.problems.figures import checked_bound, status_and_gap, with_proof
from maintopt.problems.intervals import story
from maintopt.problems.intervals.appraisal import Appraisal
from maintopt.problems.intervals.cautions import cautions
from maintopt.problems.intervals.charts import charts
from maintopt.problems.intervals.formulation import (
    Formulation,
    Outcome,
    capacities,
    cheapen_idle_parts,
    idle_parts,
    linearised,
    objective_measure,
)
from maintopt.problems.intervals.infeasible import without_plan
from maintopt.problems.intervals.limits import NOUNS, Standing, limit_table, standings, tighten
from maintopt.problems.intervals.parts import COST, Parts
from maintopt.problems.intervals.reasons import reasons
from maintopt.problems.intervals.rounding import with_whole_days
from maintopt.problems.intervals.schema import IntervalsProblem
from maintopt.problems.intervals.searches import search_of
from maintopt.problems.intervals.selection import weigh_policies
from maintopt.problems.intervals.tables import item_table, tasks, title_of
from maintopt.problems.intervals.uncertainty import Doubt, doubt_of
from maintopt.problems.kind import Lists
from maintopt.problems.settings import Settings
from maintopt.result import Cells, Result, Status, Story

# Pricing the plan again and writing it out take about this long, which the search must leave.
_SECONDS_PER_PART = 1.5e-5
_MOST_PARTS_TO_ADVISE_LATE = 20_000
_NO_RANGES = "The time limit left no time for the ranges within 1 %."
_NOT_ROUNDED = "Solve with a start_date, such as --set start_date=2027-01-04."


def solve(problem: IntervalsProblem, lists: Lists, settings: Settings) -> Result:
    """Choose the intervals."""
    parts, clock = Parts.of(problem, lists), settings.clock
    clock.report("Pricing the options", 0.1)
    spare = min(_SECONDS_PER_PART * len(parts), clock.remaining / 3)
    settings = replace(settings, clock=clock.within(clock.remaining - max(spare, 0.0)))
    formulation = search_of(parts, objective_measure(problem), capacities(parts))
    outcome = formulation.solve(settings)
    provenance = {"backend": settings.backend.used}
    if outcome.interval is None:
        return replace(without_plan(parts, settings, outcome.bound), provenance=provenance)

    clock.report("Checking the plan", 0.8)
    stated, (parts, interval) = parts, cheapen_idle_parts(parts, outcome, settings)
    appraisal = Appraisal(parts, interval, planned=True)
    limits = standings(parts, appraisal.totals)
    status, objective, bound, gap = _verdict(appraisal, limits, outcome, settings.gap)
    limits = [tighten(each, parts, appraisal.totals, (formulation, outcome), settings) for each in limits]
    binding = [NOUNS[each.measure] for each in limits if each.binding]
    words = "" if not binding else f"the {binding[0]} limit" if len(binding) == 1 else "the limits"
    # A structure's search ends when it has done what it can.
    exhausted, choices = parts.is_coupled and clock.remaining > 0, bool((parts.stated_policy == BEST).any())
    late = clock.remaining <= 0 and len(parts) > _MOST_PARTS_TO_ADVISE_LATE
    own = formulation if isinstance(formulation, Formulation) and not choices else None
    near = [np.full(len(parts), np.nan)] * 2 if late else _ranges(parts, own, interval, outcome)
    # The menus of a large fleet would otherwise stay in memory beside its result.
    del formulation, own
    why = reasons(parts, appraisal.interval, outcome.own_best, words)
    doubt = doubt_of(parts, appraisal.interval, outcome, settings)
    tables = {}
    if choices:
        tables["policies"], why = weigh_policies(stated, appraisal, outcome.prices, why)
    result = _result(appraisal, limits, (near[0], near[1], why), doubt)
    result = replace(result, content={**result.content, **tables})
    result = with_whole_days(result, appraisal, settings) if problem.start_date else result
    warnings = [*[_NO_RANGES] * late, *result.warnings]
    result = replace(result, warnings=warnings, provenance=provenance, objective=objective)
    return with_proof(result, status, bound, gap, exhausted=exhausted)


def _ranges(
    parts: Parts, formulation: Formulation | None, interval: Floats, outcome: Outcome
) -> list[Floats]:
    """Return the ends of the intervals within 1 % of each part's best."""
    ends = (formulation or linearised(parts, interval)).ranges(interval, outcome.prices)
    return [np.where(idle_parts(parts), np.nan, end) for end in ends]


def evaluate(problem: IntervalsProblem, lists: Lists) -> Result:
    """Price each part's ``current_interval``."""
    parts = Parts.of(problem, lists).today
    unstated = np.isnan(parts.column("current_interval"))
    result = priced(parts, parts.column("current_interval", np.inf))
    notes = parts.warn([(unstated, "no current_interval, so priced as run to failure.")])
    return replace(result, warnings=[*notes, *result.warnings])


def priced(parts: Parts, interval: Floats) -> Result:
    """Return the result of any intervals."""
    appraisal = Appraisal(parts, interval, planned=False)
    return _result(appraisal, standings(parts, appraisal.totals), None)


def _verdict(
    appraisal: Appraisal, limits: list[Standing], outcome: Outcome, wanted: float
) -> tuple[Status, float, float | None, float | None]:
    """Return the status, objective, bound and gap, once the evaluators have borne the solver out."""
    parts = appraisal.parts
    measure = objective_measure(parts.problem)
    total = float(appraisal.totals[measure])
    # Where the objective is all but 0, the error of the search is measured by what a PM would add to it.
    error = 1e-11 * float((parts.per_pm[measure] / parts.fleet.mean_life).sum())
    least = checked_bound(total, outcome.bound, all(each.kept for each in limits), error)
    if parts.is_coupled and least == 0 < total:
        return "feasible", parts.stated(measure, total), None, None
    spent, floor = (total, least) if measure == COST else map(parts.system.unavailability, (total, least))
    status, gap = status_and_gap(spent, floor, wanted)
    return status, parts.stated(measure, total), parts.stated(measure, least), gap


def _result(
    appraisal: Appraisal,
    limits: list[Standing],
    advice: tuple[Floats, Floats, Cells] | None,
    doubt: Doubt | None = None,
) -> Result:
    parts = appraisal.parts
    content = {"items": item_table(appraisal, advice, doubt), "tasks": tasks(appraisal, _NOT_ROUNDED)}
    if limits:
        content["limits"] = limit_table(limits, objective_measure(parts.problem), appraisal.units)
    told = Story(
        title_of(parts),
        story.headline(appraisal),
        [*story.lead(appraisal, limits), *(story.on_doubt(appraisal, doubt) if doubt else [])],
        story.highlights(appraisal),
        charts(appraisal, advice and advice[:2]),
        story.assumptions(parts, doubt is not None),
    )
    measure = objective_measure(parts.problem)
    objective = parts.stated(measure, appraisal.totals[measure])
    return Result(
        "intervals",
        "evaluated",
        appraisal.summary()
        | {"within_limits": all(each.kept for each in limits) and not appraisal.outside.any()},
        told,
        content,
        objective,
        warnings=[*(doubt.notes if doubt else []), *cautions(appraisal)],
    )
