"""The tables of a system's result."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Mask
from maintopt.evaluators.structures.chances import chances
from maintopt.evaluators.structures.cuts import CutSet, CutSets
from maintopt.evaluators.structures.logic import TooLarge
from maintopt.lifetimes import Lifetime
from maintopt.problems.figures import carried_columns, round_times
from maintopt.problems.system.parts import System
from maintopt.result import Column, Content, Table
from maintopt.wording import number

_MOST_NAMES = 200_000


class Cuts(NamedTuple):
    """The table of cut sets, how many there are, the least size, and the parts that are one alone."""

    table: Table | None
    total: float
    smallest: float
    alone: Mask


def item_table(system: System, alone: Mask) -> Table:
    """Return a row for each part. Its figures are those of one unit."""
    importance, units, steady = system.importance, system.units, int(system.by_availability)
    working, failed = chances(system.mission)
    content: Content = [
        (Column("name", "Name", style="text", detail=0), system.names),
        (Column("count", "Units", detail=0 if system.counts.max() > 1 else 2), system.counts),
        (Column("reliability", "Reliability", style="percent", detail=steady), working),
        (Column("unreliability", "Unreliability", detail=2), failed),
        (Column("mttf", "Mean life", units.times), system.mean_lives),
        (
            Column("availability", "Availability", style="percent", detail=1 - steady),
            chances(system.steady)[0],
        ),
        (Column("failure_rate", "Stops the system", units.rate("times", told=False), detail=2), system.stops),
        (Column("criticality", "Criticality", style="percent", detail=0), importance.criticality),
        (Column("birnbaum", "Birnbaum", detail=0), importance.birnbaum),
        (Column("fussell_vesely", "Fussell-Vesely", style="percent", detail=0), importance.fussell_vesely),
        (Column("single_point", "Single point of failure", style="text"), alone.tolist()),
    ]
    when = "" if system.by_availability or not len(system.lives) else f" at {units.time(system.time)}"
    note = (
        f"For one unit{when}. Criticality is the share of the system's failures that a perfect one avoids; "
        "Birnbaum, the chance that the system hangs on it; Fussell-Vesely, the share of failures in which a "
        "minimal cut set with it has failed."
    )
    return Table.of("Parts", carried_columns(system.records, system.rows, content), note, "criticality")


def cut_set_table(system: System) -> Cuts:
    """Return the smallest minimal cut sets."""
    alone = system.diagram.single_points
    try:
        graph = CutSets(system.diagram, system.losses)
    except TooLarge:
        return Cuts(None, math.nan, math.nan, alone)
    found, names = [], 0
    for cut in itertools.islice(graph, system.problem.max_cut_sets):
        found.append(cut)
        if (names := names + len(cut.leaves)) > _MOST_NAMES:
            break
    content: Content = [
        (Column("parts", "Fails the system together", style="text"), [_names(system, cut) for cut in found]),
        (Column("size", "Units"), [cut.size for cut in found]),
        (Column("sets", "Sets", detail=1 if system.counts.max() > 1 else 2), [cut.ways for cut in found]),
        (Column("probability", "Probability"), [cut.probability for cut in found]),
    ]
    listed = sum(cut.ways for cut in found)
    share = (
        "All of them" if listed == graph.count < math.inf else f"{_count(listed)} of {_count(graph.count)}"
    )
    table = Table.of("Minimal cut sets", content, f"{share}, the smallest first, and of those the likeliest.")
    return Cuts(table if found else None, graph.count, next(iter(graph)).size, alone)


def _count(ways: float) -> str:
    return number(ways) if ways < math.inf else "over 1e308"


def _names(system: System, cut: CutSet) -> list[str]:
    leaves, found = system.diagram.leaves, []
    for leaf in cut.leaves:
        name, units = system.names[leaves.part[leaf]], leaves.units[leaf]
        failing = units - leaves.needed[leaf] + 1
        which = (
            "" if units == 1 else f" (all {units})" if failing == units else f" (any {failing} of {units})"
        )
        found.append(f"{name} #{leaves.copy[leaf]}" if leaves.copy[leaf] else name + which)
    return found


def span_of(system: System, life: Lifetime) -> float:
    """Return a time that takes in nearly all of the system's life, and the mission."""
    end = min(float(life.quantile(0.99)), 5 * float(life.mean))
    return max(end, 1.05 * system.time_to_risk_limit, min(1.05 * system.time, 10 * end))


def time_table(system: System, life: Lifetime) -> Table:
    """Return reliability at the times that were asked for, or else at round ones."""
    times = np.array(system.problem.times) if system.problem.times else round_times(span_of(system, life))
    working, failed = chances(system.loss_over(times))
    detail = 0 if system.problem.times else 1
    content: Content = [
        (Column("time", "Time", system.units.times, detail=detail), times),
        (Column("reliability", "Reliability", style="percent", detail=detail), working),
        (Column("unreliability", "Chance of failure", detail=detail), failed),
        (Column("hazard", "Failure rate", system.units.rate(told=False)), life.hazard(times)),
    ]
    return Table.of("Reliability over time", content)
