"""The tables of a system with capacities."""

import numpy as np

from maintopt.arrays import Floats
from maintopt.evaluators.capacities import Output
from maintopt.problems.capacity.formulation import Plant
from maintopt.problems.figures import carried_columns
from maintopt.result import Column, Content, Table


def item_table(plant: Plant, gains: Floats) -> Table:
    """Return a row for each part."""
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


def output_table(plant: Plant, steady: Output, point: Output) -> Table:
    """Return a row for each level of the system's output."""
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
