"""``evaluate``: from parts with capacities to the result."""

import math

import numpy as np

from maintopt.arrays import Floats
from maintopt.errors import InputError
from maintopt.evaluators.capacities import Output
from maintopt.problems.capacity import story
from maintopt.problems.capacity.formulation import Plant
from maintopt.problems.capacity.schema import CapacityProblem
from maintopt.problems.capacity.tables import item_table, output_table
from maintopt.problems.kind import Lists
from maintopt.problems.over_time import Attempts
from maintopt.result import Result, Scalar, Story

# The gain of each part takes the whole work again, so it is left out past this many parts times levels.
_MOST_GAINS = 200_000
_NO_GAINS = "The criticality of each part is left out, since there are too many parts or levels of output."


def evaluate(problem: CapacityProblem, lists: Lists) -> Result:
    """Work out the output in the long run, and at the mission time."""
    plant, attempt, time = Plant.of(problem, lists), Attempts(), problem.mission_time
    steady = plant.joined(plant.steady)
    parts = None if time is None else attempt("the figures at mission_time", lambda: plant.at(time), None)
    point = plant.joined(parts) if parts else Output(steady.levels, np.full(steady.chances.shape, np.nan))
    figures = _figures(steady, problem.demand) | {"full_output": float(steady.levels[-1])}
    figures |= {f"point_{key}": value for key, value in _figures(point, problem.demand).items()}
    figures["downtime_per_year"] = figures["unavailability"] * (plant.units.per_year or math.nan)
    gains = _gains(plant, steady)
    left_out = bool(np.isnan(gains).any()) and figures["shortfall"] > 0
    told = Story(
        problem.title or "Capacity",
        story.headline(plant, figures),
        story.lead(plant, figures, gains),
        story.highlights(plant, figures),
        story.charts(plant, steady, gains),
        story.assumptions(plant),
    )
    summary: dict[str, Scalar] = {
        **figures,
        "demand": problem.demand,
        "mission_time": time,
        "time_unit": problem.time_unit,
    }
    content = {"items": item_table(plant, gains), "outputs": output_table(plant, steady, point)}
    warnings = [*story.cautions(plant, figures), *attempt.warnings, *[_NO_GAINS] * left_out]
    return Result("capacity", "evaluated", summary, told, content, figures["availability"], warnings=warnings)


def _figures(output: Output, demand: float) -> dict[str, float]:
    known = math.nan if np.isnan(output.chances).any() else 1.0
    figures = (*output.meets(demand), output.levels @ output.chances, output.shortfall(demand))
    keys = ("availability", "unavailability", "mean_output", "shortfall")
    return {key: float(each[0]) * known for key, each in zip(keys, figures, strict=True)}


def _gains(plant: Plant, steady: Output) -> Floats:
    """Return the share of the shortfall that would go if a part, with all its units, never failed."""
    demand, count = plant.problem.demand, len(plant)
    if count * max(len(steady.levels), 10 * count) > _MOST_GAINS or not (lost := steady.shortfall(demand)[0]):
        return np.full(count, np.nan)
    # Each part is perfect in a case of its own.
    cases = [Output(each.levels, np.repeat(each.chances, count, axis=1)) for each in plant.steady]
    for part, each in enumerate(cases):
        each.chances[:, part] = each.levels == each.levels[-1]
    try:
        return np.asarray((1 - plant.joined(cases).shortfall(demand) / lost).clip(0, 1))
    except InputError:
        return np.full(count, np.nan)
