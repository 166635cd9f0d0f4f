"""``solve`` and ``evaluate``: from the parts to a result whose every figure the evaluators have priced."""

from dataclasses import replace

import numpy as np

from maintopt.problems.calendar import infeasible, recurring, story
from maintopt.problems.calendar.appraisal import Appraisal
from maintopt.problems.calendar.cautions import cautions
from maintopt.problems.calendar.charts import charts
from maintopt.problems.calendar.formulation import Formulation
from maintopt.problems.calendar.habits import by_hand, own_intervals, states_a_calendar
from maintopt.problems.calendar.parts import Parts
from maintopt.problems.calendar.schema import CalendarProblem
from maintopt.problems.calendar.tables import tables, title_of
from maintopt.problems.figures import checked_bound, out_of_time, status_and_gap, with_proof
from maintopt.problems.kind import Lists
from maintopt.problems.settings import Settings
from maintopt.result import Result, Story
from maintopt.solvers.clock import Clock
from maintopt.solvers.paths.rhythms import even_stops
from maintopt.solvers.paths.search import Search
from maintopt.solvers.paths.shortage import find_paths
from maintopt.wording import percent

# What the search leaves for pricing the plan and writing it out, and as a share for the repeats.
_SECONDS_PER_CELL, _FOR_REPEATS = 6e-6, 0.1
_ORDERS = "Write the orders: FILE.maximo-orders.csv, FILE.sap-orders.csv or FILE.odoo-orders.csv."


def solve(problem: CalendarProblem, lists: Lists, settings: Settings) -> Result:
    """Choose the periods."""
    parts, clock = Parts.of(problem, lists), settings.clock
    clock.report("Pricing the options", 0.1)
    formulation = Formulation(parts)
    network = formulation.network
    if (stuck := np.isinf(network.alone)).any():
        return infeasible.own_rules_clash(parts, stuck)
    rivals = _rivals(parts, lists, with_today=True)
    clock = clock.within(clock.remaining - min(_SECONDS_PER_CELL * parts.fixed.size, clock.remaining / 4))
    own = clock.within(clock.remaining * (1.0 if recurring.obstacle(parts) else 1 - _FOR_REPEATS))
    known = [each.stops for each in rivals.values()]
    search, shortage = find_paths(
        network, known, formulation.shortage_weights, settings.gap, settings.backend, own
    )
    provenance = {"backend": settings.backend.used}
    if shortage:
        return replace(infeasible.work_does_not_fit(parts, shortage), provenance=provenance)
    if search.stops is None:
        items = infeasible.blocking_table(parts, np.zeros(len(parts), dtype=bool))
        return replace(out_of_time("calendar", title_of(parts), items), provenance=provenance)

    clock.report("Checking the plan", 0.8)
    repeating = None if recurring.obstacle(parts) else _repeating(parts, search, clock)
    plan = Appraisal(parts, search.stops)
    bound = checked_bound(plan.objective, search.bound, not plan.breaches, 1e-9 * plan.expected_spend)
    status, gap = status_and_gap(plan.objective, bound, settings.gap)
    result = _result(plan, rivals, lists, planned=True)
    result = result if recurring.obstacle(parts) else _with_repeats(result, plan, repeating)
    return replace(with_proof(result, status, bound, gap), provenance=provenance)


def evaluate(problem: CalendarProblem, lists: Lists) -> Result:
    """Price and check the calendar that the problem states."""
    parts = Parts.of(problem, lists)
    stops, unstated = by_hand(parts, lists)
    result = priced(Appraisal(parts, stops), lists)
    why = "not in the plan" if "plan" in lists else "no periods and no current_interval"
    notes = parts.warn([(unstated, f"{why}, so priced with no PM.")])
    return replace(result, warnings=[*notes, *result.warnings])


def priced(plan: Appraisal, lists: Lists) -> Result:
    """Return the result of any calendar."""
    return _result(plan, _rivals(plan.parts, lists, with_today=False), lists, planned=False)


def _rivals(parts: Parts, lists: Lists, with_today: bool) -> dict[str, Appraisal]:
    found = {story.OWN: Appraisal(parts, own_intervals(parts))}
    if with_today and states_a_calendar(lists):
        found[story.TODAY] = Appraisal(parts, by_hand(parts, lists)[0])
    return found


def _result(plan: Appraisal, rivals: dict[str, Appraisal], lists: Lists, planned: bool) -> Result:
    parts, summary = plan.parts, plan.summary()
    for key, other in rivals.items():
        summary |= {f"{key}_objective": other.objective, f"saving_on_{key}": other.objective - plan.objective}
        summary[f"{key}_within_limits"] = not other.breaches
    told = Story(
        title_of(parts),
        story.headline(plan, rivals, planned),
        story.lead(plan, rivals, planned),
        story.highlights(plan, rivals),
        charts(plan),
        story.assumptions(parts),
    )
    content = tables(plan) | {"tasks": recurring.no_tasks(parts, recurring.obstacle(parts) or _ORDERS)}
    return Result(
        "calendar", "evaluated", summary, told, content, plan.objective, warnings=cautions(plan, lists)
    )


def _repeating(parts: Parts, search: Search, clock: Clock) -> Appraisal | None:
    """Return the best calendar at even gaps that is found, if the evaluators bear it out."""
    if (stops := even_stops(search, clock.with_grace())) is None:
        return None
    search.offer(stops)
    return None if (found := Appraisal(parts, stops)).breaches else found


def _with_repeats(result: Result, plan: Appraisal, repeating: Appraisal | None) -> Result:
    parts = plan.parts
    if repeating is None:
        tasks = recurring.no_tasks(parts, f"No PM at even gaps was found that keeps the rules. {_ORDERS}")
        line = "No PM at even gaps was found that keeps the rules, so it can only be exported as orders."
        extra = None
    else:
        tasks, extra = recurring.tasks_of(repeating), repeating.objective - plan.objective
        more = (
            f"{parts.units.money(extra)} ({percent(extra / abs(plan.objective), 2)}) more"
            if extra > 1e-9 * abs(plan.objective) > 0
            else "nothing more"
        )
        line = f"As PM that repeats at even gaps, for export, it costs {more}"
        line += ", and keeps every rule up to the calendar's end."
    return replace(
        result,
        content={**result.content, "tasks": tasks},
        summary={**result.summary, "rounding_cost": extra},
        warnings=[*result.warnings, *(recurring.one_offs(repeating) if repeating else ())],
        story=replace(result.story, lead=[*result.story.lead, line]),
    )
