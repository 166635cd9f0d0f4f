"""The figures and tables of a design."""

from dataclasses import replace

import numpy as np

from maintopt.evaluators.structures.chances import chances
from maintopt.problems.figures import carried_columns
from maintopt.problems.redundancy.appraisal import Appraisal
from maintopt.problems.redundancy.options import smallest_uses
from maintopt.result import Column, Content, Scalar, Table


def summary_of(appraisal: Appraisal, today: Appraisal | None) -> dict[str, Scalar]:
    """Return the system's figures, and today's beside them if those are known."""
    subsystems, word = appraisal.subsystems, appraisal.subsystems.measure

    def figures(of: Appraisal) -> dict[str, Scalar]:
        uses = zip(subsystems.resources, of.totals[1:], strict=True)
        return {word: of.chances[0], f"un{word}": of.chances[1], "units": of.units.sum()} | {
            f"uses_{name}": use for name, use in uses
        }

    known = {f"current_{key}": value for key, value in figures(today).items()} if today else {}
    problem = subsystems.problem
    return (
        figures(appraisal)
        | known
        | {
            "subsystems": len(subsystems),
            "within_limits": bool(appraisal.kept.all()),
            "mission_time": problem.mission_time,
            "time_unit": problem.time_unit,
        }
    )


def mixes_of(appraisal: Appraisal) -> list[dict[str, int] | None]:
    """Return each subsystem's count of each named choice that it holds."""
    names, counts = appraisal.subsystems.choices, appraisal.layout.counts.tolist()
    return [
        {name: counts[each] for each in types.tolist() if counts[each] and (name := names[each])} or None
        for types in appraisal.subsystems.members
    ]


def item_table(appraisal: Appraisal) -> Table:
    """Return a row for each subsystem."""
    subsystems, word = appraisal.subsystems, appraisal.subsystems.measure
    working, failed = chances(appraisal.losses)
    orders = [
        [subsystems.choices[each] for each in appraisal.orders.get(number, ())] or None
        for number in range(len(subsystems))
    ]
    content: Content = [
        (Column("name", "Name", style="text", detail=0), subsystems.names),
        (Column("units", "Units", detail=0), appraisal.units),
        (
            Column("required", "Required", detail=0 if subsystems.required.max() > 1 else 2),
            subsystems.required,
        ),
        (
            Column("standby", "Standby", style="text", detail=1 if subsystems.cold.any() else 2),
            np.where(subsystems.cold, "cold", "active").tolist(),
        ),
        (Column("mix", "Mix", style="text", detail=0), mixes_of(appraisal)),
        (Column("order", "Order of use", style="text", detail=0), orders),
        (
            Column(
                f"unit_{word}", f"Unit {word}", style="percent", detail=int(not subsystems.designed.any())
            ),
            chances(appraisal.unit_loss)[0],
        ),
        (Column(word, word.capitalize(), style="percent", detail=0), working),
        (Column(f"un{word}", f"Un{word}", detail=2), failed),
        (Column("criticality", "Criticality", style="percent", detail=0), appraisal.criticality),
    ]
    for measure, (name, uses) in enumerate(zip(subsystems.resources, appraisal.uses, strict=True), start=1):
        content.append(
            (Column(f"uses_{name}", name[:1].upper() + name[1:], subsystems.unit_of(measure)), uses)
        )
    # A table's other columns are taken from the row of the type that the subsystem has most of.
    rows = subsystems.rows[[types[appraisal.layout.counts[types].argmax()] for types in subsystems.members]]
    note = "Criticality is the share of the system's failures that a perfect subsystem would avoid."
    return Table.of("Design", carried_columns(subsystems.records, rows, content), note, "criticality")


def limit_table(appraisal: Appraisal) -> Table:
    """Return each resource's use beside its limit, and any target. The report tells them in its own way."""
    subsystems = appraisal.subsystems
    rows = slice(0 if subsystems.target else 1, None)
    limits = np.append(subsystems.target or np.inf, subsystems.limits[1:])
    totals = np.append(appraisal.chances[0], appraisal.totals[1:])
    with np.errstate(all="ignore"):
        shares = np.where(np.isfinite(subsystems.limits), appraisal.totals / subsystems.limits, np.nan)
    content: Content = [
        (Column("name", "Limit on", style="text"), [subsystems.measure, *subsystems.resources][rows]),
        (
            Column("unit", "Unit", style="text"),
            ["share", *(subsystems.unit_of(each) or None for each in range(1, len(limits)))][rows],
        ),
        (Column("limit", "Limit"), limits[rows]),
        (Column("value", "Value"), totals[rows]),
        (Column("share_used", "Share used", style="percent"), shares[rows]),
        (
            Column("smallest", "The smallest design needs"),
            np.append(np.nan, smallest_uses(subsystems).sum(axis=1))[rows],
        ),
        (Column("kept", "Kept", style="text"), appraisal.kept[rows].tolist()),
    ]
    return Table.of("Limits", [(replace(column, detail=2), cells) for column, cells in content])
