"""``evaluate``: from a system to its result."""

import math

import numpy as np
from scipy import special

from maintopt.evaluators.graded import deviation
from maintopt.lifetimes.tabulated import Curve
from maintopt.problems.kind import Lists
from maintopt.problems.system import story
from maintopt.problems.system.formulation import System
from maintopt.problems.system.schema import SystemProblem
from maintopt.problems.system.tables import (
    block_table,
    cut_set_table,
    item_table,
    signature_table,
    time_table,
)
from maintopt.result import Result, Scalar, Story


def survival(problem: SystemProblem, lists: Lists) -> Curve:
    """Return the curve of the time to the system's first failure."""
    system = System.of(problem, lists)
    lists["components"].notes += story.idle_parts(system)
    return system.curve


def evaluate(problem: SystemProblem, lists: Lists) -> Result:
    """Work out every figure that the parts support."""
    system = System.of(problem, lists)
    cuts = cut_set_table(system)
    figures = _figures(system) | {"minimal_cut_sets": cuts.total, "smallest_cut_set": cuts.smallest}
    content = {"items": item_table(system, cuts.alone)}
    if cuts.table is not None:
        content["cut_sets"] = cuts.table
    if system.life:
        content["over_time"] = time_table(system, system.life)
    if len(system.all_names) > len(system):
        content["blocks"] = block_table(system)
    if problem.signature:
        content["signature"] = table = signature_table(system)
        figures["mean_failed_units"] = float(np.dot(table.cells["failed_units"], table.cells["signature"]))
    if system.beliefs.fused:
        content["evidence"] = system.beliefs.table()
    summary: dict[str, Scalar] = {key: _whole(key, value) for key, value in figures.items()}
    told = Story(
        problem.title or "System reliability",
        story.headline(system, figures),
        story.lead(system, figures, cuts.alone),
        story.highlights(system, figures),
        story.charts(system),
        story.assumptions(system, figures),
    )
    objective = figures["availability" if system.by_availability else "reliability"]
    summary["time_unit"] = problem.time_unit
    objective = figures["belief"] if system.beliefs.any and not system.by_availability else objective
    objective = figures["mttf"] if math.isnan(objective) else objective
    return Result(
        "system", "evaluated", summary, told, content, objective, warnings=story.cautions(system, figures)
    )


def _figures(system: System) -> dict[str, float]:
    problem, life = system.problem, system.life
    timeless = life is not None and problem.mission_time is None
    reliability = (math.nan, math.nan) if timeless else system.chances_of(system.mission)
    availability, stops = system.chances_of(system.steady), float(system.stops.sum())
    belief = plausibility = math.nan
    if system.beliefs.any:
        hopeful = system.chances_of(system.mission_at(system.time, hopeful=True))
        belief, plausibility, reliability = reliability[0], hopeful[0], (math.nan, math.nan)
    per_year = system.units.per_year or math.nan
    return {
        "reliability": reliability[0],
        "unreliability": reliability[1],
        "reliability_index": -float(special.ndtri(reliability[1])),
        "belief": belief,
        "plausibility": plausibility,
        "mission_time": math.nan if problem.mission_time is None else problem.mission_time,
        "mttf": float(life.mean) if life else math.nan,
        "life_sd": deviation(life) if life else math.nan,
        "threshold": problem.threshold if life else math.nan,
        "threshold_time": system.threshold_time,
        "availability": availability[0],
        "unavailability": availability[1],
        "failure_rate": stops,
        "mean_downtime": availability[1] / stops if stops else math.nan,
        "failures_per_year": stops * per_year,
        "downtime_per_year": availability[1] * per_year,
        "parts": float(np.sum(system.counts)),
    }


def _whole(key: str, value: float) -> float | int:
    return int(value) if key in ("parts", "minimal_cut_sets", "smallest_cut_set") and value < 2**53 else value
