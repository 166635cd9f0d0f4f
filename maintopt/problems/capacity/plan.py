"""``evaluate``: from parts with capacities to the result; and the time until they fall short, as a life."""

import math
from dataclasses import replace

import numpy as np

from maintopt.arrays import Floats
from maintopt.errors import InputError
from maintopt.evaluators.capacities import MOST_STATES, Output, TooManyLevels, whole_chain
from maintopt.evaluators.states.first_failure import FirstFailure
from maintopt.evaluators.states.model import Clocks
from maintopt.lifetimes.tabulated import Curve
from maintopt.problems.capacity import story
from maintopt.problems.capacity.formulation import Plant
from maintopt.problems.capacity.schema import CapacityProblem
from maintopt.problems.figures import carried_columns
from maintopt.problems.kind import Lists
from maintopt.problems.over_time import Attempts
from maintopt.result import Column, Content, Result, Scalar, Story, Table
from maintopt.wording import listing

# The gain of each part takes the whole work again, so it is left out past this many parts times levels.
_MOST_GAINS = 200_000


def survival(problem: CapacityProblem, lists: Lists) -> Curve:
    """Return the curve of the time until the output first misses the demand, with repairs going on."""
    plant, parts = Plant.of(problem, lists), []
    for name, each in zip(plant.names, plant.models, strict=True):
        if each is None or not each[0].is_markov:
            message = (
                f"cannot be a life, since {listing([name])} does not fail and get repaired at constant rates"
            )
            raise InputError(
                [lists.fault(("components",), message, "Give exponential lives, or Markov models.")]
            )
        if (model := each[0].model).failure_rate.any() or each[0].failure_rates[1]:
            message = (
                f"cannot be a life, since {listing([name])} has failures that lead to no state, and so to "
                f"no output"
            )
            raise InputError([lists.fault(("components",), message, "Give those a state that is down.")])
        parts.append(
            (
                replace(
                    model,
                    moves=replace(model.moves, clocks=Clocks.at_rates(model.moves.clocks.rate / each[2])),
                ),
                each[1],
            )
        )
    try:
        chain = whole_chain(plant.structure, parts, plant.counts, problem.demand)[0]
    except TooManyLevels as error:
        message = f"would make a chain of {error.args[0]} states as a life, past the limit of {MOST_STATES:,}"
        raise InputError(
            [lists.fault(("components",), message, "Join parts that stand in series.")]
        ) from None
    if chain.start[~chain.up].any() or (life := FirstFailure(chain)).moments.mean == math.inf:
        message = "is missed from the start, or may never be, so the system cannot be a life"
        raise InputError([lists.fault(("demand",), message, "Change it.", problem.demand)])
    return life.curve()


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
    content = {"items": _item_table(plant, gains), "outputs": _output_table(plant, steady, point)}
    warnings = [*story.cautions(plant, figures), *attempt.warnings]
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


def _item_table(plant: Plant, gains: Floats) -> Table:
    unit = plant.problem.capacity_unit or ""
    content: Content = [
        (Column("name", "Name", style="text", detail=0), plant.names),
        (Column("count", "Units", detail=0 if plant.counts.max() > 1 else 2), plant.counts),
        (Column("capacity", "Capacity", unit, detail=0), [each.levels[-1] for each in plant.steady]),
        (
            Column("availability", "At full output", style="percent", detail=0),
            [each.chances[-1, 0] for each in plant.steady],
        ),
        (
            Column("mean_output", "Mean output", unit),
            [each.levels @ each.chances[:, 0] for each in plant.steady],
        ),
        (Column("criticality", "Criticality", style="percent", detail=0), gains),
    ]
    note = (
        "For one unit, in the long run. Criticality is the share of the shortfall that perfect units "
        "would avoid."
    )
    return Table.of("Parts", carried_columns(plant.records, plant.rows, content), note, "criticality")


def _output_table(plant: Plant, steady: Output, point: Output) -> Table:
    content: Content = [(Column("output", "Output", plant.problem.capacity_unit or ""), steady.levels[::-1])]
    for prefix, when, output in (("", "", steady), ("point_", ", at the mission time", point)):
        chance = output.chances[::-1, 0]
        content.append((Column(f"{prefix}probability", f"Just this{when}", style="percent"), chance))
        content.append(
            (
                Column(f"{prefix}availability", f"This or more{when}", style="percent"),
                np.cumsum(chance).clip(max=1),
            )
        )
    return Table.of("Levels of output", content, "", "probability")
