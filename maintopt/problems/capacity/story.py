"""What the report of a system with capacities says and draws."""

import math
from collections.abc import Mapping

import numpy as np

from maintopt.arrays import Floats
from maintopt.evaluators.capacities import Output
from maintopt.problems.capacity.formulation import Plant
from maintopt.problems.sketch import sketch
from maintopt.result import Chart, Highlight, Series
from maintopt.wording import chance, listing, number, percent, with_unit

Figures = Mapping[str, float]

_MOST_STEPS = 400


def _amount(plant: Plant, output: float) -> str:
    return with_unit(number(output), plant.problem.capacity_unit or "")


def headline(plant: Plant, figures: Figures) -> str:
    """Return the main figure in a sentence."""
    share = chance(figures["availability"], figures["unavailability"])
    return f"A demand of {_amount(plant, plant.problem.demand)} is met {share} of the time."


def highlights(plant: Plant, figures: Figures) -> list[Highlight]:
    """Return the figures of the long run."""
    down = figures["downtime_per_year"]
    remark = "in the long run" if math.isnan(down) else f"short for {plant.units.time(down)} per year"
    return [
        Highlight("Availability", chance(figures["availability"], figures["unavailability"]), remark),
        Highlight(
            "Mean output",
            _amount(plant, figures["mean_output"]),
            f"of {_amount(plant, figures['full_output'])}",
        ),
        Highlight("Mean shortfall", _amount(plant, figures["shortfall"]), "below the demand"),
    ]


def _most_critical(gains: Floats) -> list[int]:
    top: list[int] = np.flatnonzero(gains >= 0.99 * np.nan_to_num(gains).max(initial=1e-9)).tolist()
    return top


def lead(plant: Plant, figures: Figures, gains: Floats) -> list[str]:
    """Say which parts matter, and how things stand at the mission time."""
    lines = []
    if len(plant) > 1 and (top := _most_critical(gains)):
        names, share = listing([plant.names[part] for part in top]), percent(gains[top[0]], 2)
        lines.append(
            f"Most critical: {names}. Making one such part perfect would remove {share} of the shortfall."
        )
    if not math.isnan(point := figures["point_availability"]):
        when = plant.units.time(plant.problem.mission_time or 0.0)
        lost = _amount(plant, figures["point_shortfall"])
        odds = chance(point, figures["point_unavailability"])
        lines.append(
            f"After {when} it meets the demand with a chance of {odds}, and is {lost} short on average."
        )
    return lines


def assumptions(plant: Plant) -> list[str]:
    """Say what the figures rest on."""
    lines = [
        "Capacities add up in a parallel, and a series yields the least of its members.",
        "Parts fail independently, and each is repaired at once by a crew of its own.",
    ]
    timed = plant.problem.mission_time is not None
    return (
        lines
        + ["For the figures at the mission time, a repair_duration is the mean of an exponential law."]
        * timed
    )


def cautions(plant: Plant, figures: Figures) -> list[str]:
    """Say why a figure is 0 or missing."""
    found = ["The demand is above what the system yields with all parts working."] * (
        figures["full_output"] < plant.problem.demand and not figures["availability"]
    )
    timeless = plant.records.given("availability") & (plant.problem.mission_time is not None)
    spent = np.array([each.chances[-1, 0] == 0 for each in plant.steady])
    cases = [
        (timeless, "only an availability, so the system has no figures at the mission time."),
        (spent, "never at full output in the long run, for want of a repair."),
    ]
    return found + plant.warn(cases)


def charts(plant: Plant, steady: Output, gains: Floats) -> list[Chart]:
    """Return the diagram, and the availability at any demand."""

    def label(part: int) -> tuple[str, str]:
        units = f"{plant.counts[part]:,} \u00d7 " * bool(plant.counts[part] > 1)
        return plant.names[part], units + _amount(plant, plant.steady[part].levels[-1])

    marked = _most_critical(gains)
    key = f"Each box gives one unit's capacity{'; the most critical are orange' * bool(marked)}."
    kept = np.unique(np.linspace(0, len(steady.levels) - 1, _MOST_STEPS).astype(int))
    levels, enough = steady.levels[kept], 100 * np.cumsum(steady.chances[::-1, 0])[::-1][kept]
    demand, unit = plant.problem.demand, plant.problem.capacity_unit
    series = [
        Series("Availability", np.repeat(levels, 2).tolist(), [*np.repeat(enough, 2)[1:].tolist(), 0.0]),
        Series("The demand", [demand], [100 * float(steady.meets(demand)[0][0])], "chosen"),
    ]
    return [
        sketch(plant.structure, label, marked, key),
        Chart(
            "Availability at any demand",
            f"Demand ({unit or 'units of capacity'})",
            "Availability (%)",
            series,
        ),
    ]
