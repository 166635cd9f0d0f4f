"""``solve`` and ``evaluate``: from the subsystems to a result that the evaluators have priced."""

import math
from dataclasses import replace

import numpy as np

from maintopt.evaluators.structures.chances import chances
from maintopt.problems.figures import checked_bound, status_and_gap, with_proof
from maintopt.problems.kind import Lists
from maintopt.problems.redundancy import story
from maintopt.problems.redundancy.appraisal import Appraisal
from maintopt.problems.redundancy.current import current_layout
from maintopt.problems.redundancy.formulation import Formulation, Outcome
from maintopt.problems.redundancy.infeasible import below_smallest, without_plan
from maintopt.problems.redundancy.options import build_catalogue
from maintopt.problems.redundancy.schema import RedundancyProblem
from maintopt.problems.redundancy.subsystems import Subsystems
from maintopt.problems.redundancy.tables import item_table, limit_table, summary_of
from maintopt.problems.redundancy.trade_off import TradeOff, trade_off, weighed_measures, widest_limits
from maintopt.problems.settings import Settings
from maintopt.result import Result, Status, Story
from maintopt.solvers.clock import OutOfTime
from maintopt.solvers.coupled.goal import MOST_LOSS

_OWN_SEARCH = "The structure is not a series, so maintopt's own search was used in place of Pyomo."


def solve(problem: RedundancyProblem, lists: Lists, settings: Settings) -> Result:
    """Choose the design."""
    subsystems, clock = Subsystems.of(problem, lists), settings.clock
    clock.report("Pricing the options", 0.1)
    if refusal := below_smallest(subsystems):
        return refusal
    try:
        catalogue = build_catalogue(
            subsystems, widest_limits(subsystems), weighed_measures(subsystems), clock.with_grace()
        )
    except OutOfTime:
        return without_plan(subsystems, None, settings)
    formulation = Formulation(catalogue, clock)
    outcome = formulation.solve(subsystems.objective, subsystems.limits, settings)
    provenance = {"backend": settings.backend.used if formulation.adds_up else "scipy"}
    if outcome.layout is None:
        proven = formulation if outcome.bound == math.inf else None
        return replace(without_plan(subsystems, proven, settings), provenance=provenance)

    clock.report("Tracing the trade-off", 0.8)
    appraisal = _most_reliable_for_its_price(Appraisal(subsystems, outcome.layout), formulation, settings)
    status, bound, gap = _verdict(appraisal, outcome, settings.gap)
    curve = trade_off(
        appraisal,
        formulation,
        settings,
        math.nan if subsystems.objective else min(outcome.bound, appraisal.totals[0]),
    )
    today = current_layout(subsystems)
    result = _result(appraisal, today and Appraisal(subsystems, today), curve)
    notes = [_OWN_SEARCH] * (settings.backend.name == "pyomo" and not formulation.adds_up)
    result = replace(result, warnings=[*notes, *result.warnings], provenance=provenance)
    return with_proof(result, status, bound, gap)


def evaluate(problem: RedundancyProblem, lists: Lists) -> Result:
    """Price the design that the problem gives."""
    subsystems = Subsystems.of(problem, lists)
    layout = current_layout(subsystems)
    assert layout is not None
    return priced(Appraisal(subsystems, layout))


def priced(appraisal: Appraisal) -> Result:
    """Return the result of any design."""
    return _result(appraisal, None, None)


def _most_reliable_for_its_price(
    appraisal: Appraisal, formulation: Formulation, settings: Settings
) -> Appraisal:
    """Several mixes often cost the same least amount, and then the most reliable of them is wanted."""
    subsystems = appraisal.subsystems
    if not subsystems.objective or subsystems.designed.any() or settings.clock.remaining <= 0:
        return appraisal
    limits = np.append(np.inf, subsystems.limits[1:])
    limits[subsystems.objective] = appraisal.totals[subsystems.objective]
    brief = replace(settings, clock=settings.clock.quiet().within(min(settings.clock.remaining / 2, 2)))
    layout = formulation.solve(0, limits, brief).layout
    other = Appraisal(subsystems, layout) if layout else appraisal
    return other if other.totals[0] < appraisal.totals[0] and other.kept.all() else appraisal


def _verdict(appraisal: Appraisal, outcome: Outcome, wanted: float) -> tuple[Status, float, float]:
    """Return the status, bound and gap, once the evaluators have borne the solver out."""
    subsystems = appraisal.subsystems
    total = float(appraisal.totals[subsystems.objective])
    if subsystems.objective:
        least = checked_bound(total, outcome.bound, bool(appraisal.kept.all()))
        status, gap = status_and_gap(total, least, wanted)
        return status, least, gap
    total = min(total, MOST_LOSS)
    error = 1e-50 + 1e-6 * total * subsystems.cold.any()
    least = checked_bound(
        total, min(outcome.bound, total if total > 15 else math.inf), bool(appraisal.kept.all()), error
    )
    working, failed = chances([total, least])
    status, gap = status_and_gap(failed[0], failed[1], wanted)
    return status, float(working[1]), gap


def _result(appraisal: Appraisal, today: Appraisal | None, curve: TradeOff | None) -> Result:
    subsystems, planned = appraisal.subsystems, curve is not None
    content = {"items": item_table(appraisal), "limits": limit_table(appraisal)}
    if curve and curve.points:
        content["trade_off"] = curve.table()
    told = Story(
        story.title_of(subsystems),
        story.headline(appraisal, planned),
        story.lead(appraisal, today, curve),
        story.highlights(appraisal, today),
        story.charts(appraisal, curve),
        story.assumptions(subsystems),
    )
    objective = appraisal.totals[subsystems.objective] if subsystems.objective else appraisal.chances[0]
    warnings = [*story.cautions(appraisal, today, planned), *(curve.warnings if curve else [])]
    return Result(
        "redundancy", "evaluated", summary_of(appraisal, today), told, content, objective, warnings=warnings
    )
