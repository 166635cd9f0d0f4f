"""The tables of a system's result."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Mask
from maintopt.evaluators.structures.chances import chances
from maintopt.evaluators.structures.cuts import CutSet, CutSets
from maintopt.evaluators.structures.logic import TooLarge
from maintopt.evaluators.structures.signature import MOST_UNITS, signature
from maintopt.lifetimes import Lifetime
from maintopt.problems.figures import carried_columns
from maintopt.problems.over_time import reliability_columns, table_times
from maintopt.problems.structure import too_large
from maintopt.problems.system.formulation import System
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
    names: Content = [
        (Column("name", "Name", style="text", detail=0), system.names),
        (Column("count", "Units", detail=0 if system.counts.max() > 1 else 2), system.counts),
    ]
    content = [*names, *((column, cells[: len(system)]) for column, cells in content)]
    if system.beliefs.any:
        ends = zip(("belief", "plausibility"), chances(system.beliefs.losses)[0], strict=True)
        content[2] = content[2][0], np.where(np.isnan(system.beliefs.losses[0]), content[2][1], np.nan)
        content[3:3] = [
            (Column(key, key.capitalize(), style="percent", detail=0), each) for key, each in ends
        ]
    when = "" if system.by_availability or not len(system.lives) else f" at {units.time(system.time)}"
    note = (
        f"For one unit{when}. Criticality is the share of the system's failures that a perfect one avoids; "
        "Birnbaum, the chance that the system hangs on it; Fussell-Vesely, the share of failures in which a "
        "minimal cut set with it has failed."
    )
    return Table.of("Parts", carried_columns(system.records, system.rows, content), note, "criticality")


def block_table(system: System) -> Table:
    """Return a row for each joint, and for the common failure of each beta factor."""
    assembly, own = system.assembly, slice(len(system), None)
    means = np.append(system.mean_lives, np.full(len(system.all_names) - len(system.mean_lives), np.nan))
    working = chances(assembly.by_name(assembly.inputs(system.losses)))[0]
    word = "availability" if system.by_availability else "reliability"
    content: Content = [
        (Column("name", "Name", style="text", detail=0), system.all_names[own]),
        (Column(word, word.capitalize(), style="percent", detail=0), working[own]),
        (Column("mttf", "Mean life", system.units.times, detail=0), means[own]),
        (Column("criticality", "Criticality", style="percent", detail=0), system.importance.criticality[own]),
    ]
    return Table.of("Dependent parts", content)


def signature_table(system: System) -> Table:
    """Return the chance that the system fails at each count of failed units, were they all alike."""
    if len(system.all_names) > len(system) or system.assembly.causes:
        message = "is only for parts that fail independently"
        raise system.lists.refusal(("signature",), message, "Leave it out.")
    if (units := int(system.counts.sum())) > MOST_UNITS:
        message = f"would be of {units:,} units, past the limit of {MOST_UNITS}"
        raise system.lists.refusal(("signature",), message, "Leave it out.")
    try:
        fails, lasts = signature(system.layout.structures[0], system.counts)
    except TooLarge:
        raise too_large(system.lists) from None
    content: Content = [
        (Column("failed_units", "Failed units", detail=0), list(range(1, units + 1))),
        (Column("signature", "It fails at this one", style="percent", detail=0), fails),
        (Column("tail_signature", "It outlasts this one", style="percent", detail=0), lasts),
    ]
    return Table.of("Signature", content, "As if all units had one law. It does not depend on which.")


def cut_set_table(system: System) -> Cuts:
    """Return the smallest minimal cut sets."""
    alone = system.assembly.by_name(system.diagram.single_points.astype(float)) > 0
    try:
        graph = CutSets(system.diagram, system.assembly.inputs(system.losses))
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
        name, units = system.all_names[system.assembly.name[leaves.part[leaf]]], leaves.units[leaf]
        copy = leaves.copy[leaf] or system.assembly.copy[leaves.part[leaf]]
        failing = units - leaves.needed[leaf] + 1
        which = (
            "" if units == 1 else f" (all {units})" if failing == units else f" (any {failing} of {units})"
        )
        found.append(f"{name} #{copy}" if copy else name + which)
    return found


def span_of(system: System, life: Lifetime) -> float:
    """Return a time that takes in nearly all of the system's life, and the mission."""
    end = min(float(life.quantile(0.99)), 5 * float(life.mean))
    return max(end, 1.05 * system.threshold_time, min(1.05 * system.time, 10 * end))


def time_table(system: System, life: Lifetime) -> Table:
    """Return reliability at the times that were asked for, or else at round ones."""
    times, detail = table_times(system.problem, span_of(system, life))
    content: Content = [
        *reliability_columns(system.units, times, chances(system.loss_over(times)), detail),
        (Column("hazard", "Failure rate", system.units.rate(told=False)), life.hazard(times)),
    ]
    return Table.of("Reliability over time", content)
