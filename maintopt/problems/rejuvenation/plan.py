"""``solve`` and ``evaluate``: from the services to a result whose every figure the evaluators have priced."""

from dataclasses import replace
from typing import Any

import numpy as np

from maintopt.arrays import Floats
from maintopt.problems.figures import checked_bound, status_and_gap, with_proof
from maintopt.problems.kind import Lists
from maintopt.problems.rejuvenation import story
from maintopt.problems.rejuvenation.comparison import compare_objectives
from maintopt.problems.rejuvenation.evidence import weigh_evidence
from maintopt.problems.rejuvenation.formulation import MEASURES, optimise, total_as_stated
from maintopt.problems.rejuvenation.infeasible import without_plan
from maintopt.problems.rejuvenation.limits import Limit, limits_of
from maintopt.problems.rejuvenation.schema import RejuvenationProblem
from maintopt.problems.rejuvenation.services import Figures, Services
from maintopt.problems.rejuvenation.stagger import offset_table
from maintopt.problems.rejuvenation.tables import LABELS, item_table, reasons, summary, tasks
from maintopt.problems.rejuvenation.uncertainty import with_fitted_ranges
from maintopt.problems.settings import Settings
from maintopt.result import Column, Content, Result, Scalar, Story, Table
from maintopt.solvers.backend import Backend
from maintopt.solvers.clock import Clock

_SECONDS_FOR_A_COMPARISON = 5.0


def solve(problem: RejuvenationProblem, lists: Lists, settings: Settings) -> Result:
    """Choose the triggers."""
    services, objective = Services.of(problem, lists), MEASURES[problem.objective]
    settings.clock.report("Pricing the options", 0.1)
    limits = limits_of(services)
    outcome = optimise(services, objective, limits, settings)
    provenance: dict[str, Scalar] = {"backend": settings.backend.used}
    if outcome.trigger is None:
        return replace(
            without_plan(services, limits, outcome.bound, _aside(settings.clock)), provenance=provenance
        )

    settings.clock.report("Checking the plan", 0.8)
    figures = services.price(outcome.trigger)
    total = float(services.totals(figures)[objective])
    kept = not any(each.missed_by(services, figures).any() for each in limits)
    least = checked_bound(total, outcome.bound, kept)
    status, gap = status_and_gap(total, least, settings.gap)
    unlimited = _unlimited(services, figures, limits, settings.clock)
    why = reasons(services, figures.trigger, unlimited and unlimited.trigger)
    result = _result(services, figures, outcome.prices, (why, unlimited), settings.clock)
    lines, monitored = _monitoring(services, figures, limits, settings.clock)
    told = replace(result.story, lead=[*result.story.lead, *lines])
    return replace(
        with_proof(replace(result, story=told), status, total_as_stated(services, objective, least), gap),
        summary={**result.summary, **monitored},
        provenance={**result.provenance, **provenance},
    )


def evaluate(problem: RejuvenationProblem, lists: Lists) -> Result:
    """Price each service's ``trigger``."""
    services = Services.of(problem, lists)
    result = priced(services, services.column("trigger", np.inf))
    unstated = np.isnan(services.column("trigger"))
    notes = services.warn([(unstated, "no trigger, so priced as never restarted.")])
    return replace(result, warnings=[*notes, *result.warnings])


def priced(services: Services, trigger: Floats) -> Result:
    """Return the result of any triggers."""
    return _result(services, services.price(trigger), {}, None, Clock())


def _aside(clock: Clock) -> Settings:
    """Return the settings of a solve that is only made for comparison."""
    return Settings(
        Backend("scipy"), 1e-5, clock.quiet().within(min(clock.remaining, _SECONDS_FOR_A_COMPARISON))
    )


def _unlimited(services: Services, figures: Figures, limits: list[Limit], clock: Clock) -> Figures | None:
    """Return the figures of the best triggers if there were no limits, or None if time runs out."""
    if not limits:
        return figures
    found = optimise(services, MEASURES[services.problem.objective], [], _aside(clock)).trigger
    return None if found is None else services.price(found)


def _monitoring(
    services: Services, figures: Figures, limits: list[Limit], clock: Clock
) -> tuple[list[str], dict[str, Scalar]]:
    """Solve under the other policy too, and compare."""
    if not services.staged.any() or (clock.remaining <= 0 and len(services) > 1):
        return [], {}
    other = replace(services, aperiodic=not services.aperiodic)
    objective = MEASURES[services.problem.objective]
    if other.too_many_steps():
        return [], {}
    outcome = optimise(other, objective, limits, _aside(clock))
    if outcome.trigger is None:
        policy = "aperiodic" if other.aperiodic else "periodic"
        return [f"The {policy} policy cannot keep the limits."] * (outcome.bound == np.inf), {}
    periodic, aperiodic = (figures, other.price(outcome.trigger))[:: -1 if services.aperiodic else 1]
    # Where neither restarts they are one policy, whatever rounding to steps makes of them.
    if np.isinf([periodic.trigger, aperiodic.trigger]).all():
        periodic = aperiodic = figures
    found: dict[str, Scalar] = {}
    for name, each in (("periodic", periodic), ("aperiodic", aperiodic)):
        found[f"{name}_objective"] = story.value_of(services, each)
        found |= {f"{name}_trigger": float(each.trigger[0])} if len(services) == 1 else {}
    gain = story.value_of(services, aperiodic) - story.value_of(services, periodic)
    found["monitoring_gain"] = -gain if services.problem.objective.endswith("cost") else gain
    return [story.monitoring(services, periodic, aperiodic)], found


def _result(
    services: Services,
    figures: Figures,
    prices: dict[Any, float],
    advice: tuple[Any, Figures | None] | None,
    clock: Clock,
) -> Result:
    """Report some triggers. A plan's ``advice`` is its reasons, and the figures if there were no limits."""
    objective, stated = MEASURES[services.problem.objective], services.column("trigger")
    evidence = weigh_evidence(services, figures.trigger, {objective: 1.0, **prices}, clock)
    evidence = with_fitted_ranges(evidence, services, figures.trigger, _aside(clock)) if advice else evidence
    items = item_table(services, figures, evidence, advice and advice[0])
    comparison = compare_objectives(services, figures, _aside(clock), "Planned" if advice else "Given")
    lines, limit_table = _standings(services, figures, advice and advice[1])
    tables = {
        "items": items,
        "objectives": comparison.table,
        "offsets": offset_table(services, figures.trigger),
    }
    tables |= {"tasks": tasks(services, figures.trigger), "limits": limit_table}

    # Data that ends with runs still going cannot say what never restarting gives.
    is_known = not any(runs.open_ended for runs in services.observed.values())
    never = services.price(np.full(len(services), np.inf)) if is_known else None
    today = services.price(stated) if advice and not np.isnan(stated).any() else None
    baseline = ("today", today) if today else ("if never restarted", never) if never else None
    lone = story.lone_lines(services, figures, evidence, items) if len(services) == 1 else []
    told = Story(
        story.title_of(services),
        story.headline(services, figures, baseline, planned=bool(advice)),
        [*lone, *lines],
        story.highlights(services, figures, never if (figures.trigger < np.inf).any() else None),
        comparison.charts,
        story.assumptions(services),
    )
    others = {"run_to_failure_objective": never, "current_objective": today}
    return Result(
        "rejuvenation",
        "evaluated",
        summary(services, figures, items)
        | {"within_limits": not limit_table or all(limit_table.values("kept"))}
        | {key: each and story.value_of(services, each) for key, each in others.items()},
        told,
        {name: table for name, table in tables.items() if table is not None},
        story.value_of(services, figures),
        warnings=[*story.cautions(services, figures), *evidence.warnings],
        provenance={
            "seed": services.problem.seed if services.observed and services.problem.resamples else None
        },
    )


def _standings(
    services: Services, figures: Figures, unlimited: Figures | None
) -> tuple[list[str], Table | None]:
    """Tell how the triggers stand against each limit. One binds if the unlimited best misses it."""
    lines, rows = [], []
    for limit in limits_of(services):
        (stated, value), kept = limit.stated(services, figures), not limit.missed_by(services, figures).any()
        binds = unlimited and bool(limit.missed_by(services, unlimited).any())
        rows.append((limit.key, limit.unit(services.units), stated, value, kept, binds))
        verdict = "binds" if binds else "is kept" if kept else "is missed"
        told = [limit.tell(services.units, each) for each in (stated, value)]
        whose = "the tightest service's" if limit.each is not None and len(services) > 1 else limit.noun
        lines.append(f"The {limit.noun} limit of {told[0]} {verdict}: {whose} is {told[1]}.")
    if unlimited and any(binds for *_, binds in rows):
        objective = services.problem.objective
        best = story.tell(services, objective, story.value_of(services, unlimited))
        lines.append(f"With no limits, {LABELS[objective].lower()} would be {best}.")
    columns = [
        Column(key, label, style="number" if key in ("limit", "value") else "text", detail=2)
        for key, label in zip(
            ("name", "unit", "limit", "value", "kept", "binding"),
            ("Limit on", "Unit", "Limit", "Value", "Kept", "Binds"),
            strict=True,
        )
    ]
    content: Content = list(zip(columns, zip(*rows, strict=True), strict=False))
    return lines, Table.of("Limits", content) if rows else None
