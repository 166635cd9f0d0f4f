"""Recurring work and dated work, in the one shape that each has in every kind."""

import json
import uuid
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.problems.figures import Units
from maintopt.result import Cells, Column, Content, Table


class Repeats(NamedTuple):
    """Each task's interval as a whole number of days, weeks, months or years, and when it is next due."""

    frequency: Indices
    unit: Any
    next_due: Cells

    @classmethod
    def of(cls, count: Floats | Indices, in_months: Any, next_due: Cells) -> "Repeats":
        """Take counts of days or of months, and use the next larger unit where that is whole too."""
        whole, size = np.rint(count).astype(np.intp), np.where(in_months, 12, 7)
        larger = whole % size == 0
        units = np.array(["day", "week", "month", "year"], dtype=object)[
            2 * np.asarray(in_months, dtype=int) + larger
        ]
        return cls(np.where(larger, whole // size, whole), units, next_due)


def task_table(
    units: Units,
    name: Cells,
    task: Cells,
    interval: Cells,
    schedule: Cells,
    duration: Cells,
    cost: Cells,
    repeats: Repeats | str = "Export a plan of kind intervals, calendar or booking.",
) -> Table:
    """Return recurring work.

    A ``fixed`` schedule counts from when the task was last due; a ``floating`` one from the last renewal.
    Where there are no ``repeats``, a sentence in their place says how to get some.
    """
    frequency, unit, due = [[None] * len(name)] * 3 if isinstance(repeats, str) else repeats
    content: list[tuple[Column, Cells]] = [
        (Column("name", "Name", style="text", detail=2), name),
        (Column("task", "Task", style="text", detail=2), task),
        (Column("interval", "Interval", units.times, detail=2), interval),
        (Column("time_unit", "Unit", style="text", detail=2), [units.time_unit] * len(name)),
        (Column("schedule", "Schedule", style="text", detail=2), schedule),
        (Column("duration", "Duration", units.times, detail=2), duration),
        (Column("cost", "Cost", units.costs, detail=2), cost),
        (Column("frequency", "Frequency", detail=2), frequency),
        (Column("frequency_unit", "Frequency unit", style="text", detail=2), unit),
        (Column("next_due", "Next due", style="text", detail=2, dated=True), due),
    ]
    return Table.of("Tasks", content, repeats if isinstance(repeats, str) else "")


class Event(NamedTuple):
    """One piece of dated work.

    Its ``id`` is the same in every plan that has it; it ends just before ``end``.
    """

    id: str
    name: str
    task: str
    status: Literal["planned", "in_progress", "cancelled"]
    start: float
    end: float
    start_date: str | None
    end_date: str | None
    resource: str | None
    cost: float
    note: str


def event_id(*words: str) -> str:
    """Return the id that some words always give."""
    return str(uuid.uuid5(uuid.NAMESPACE_URL, json.dumps(["maintopt", *words])))


def event_table(units: Units, events: Sequence[Event]) -> Table:
    """Return dated work."""
    numbers = {"start": units.times, "end": units.times, "cost": units.costs}
    content: Content = [
        (
            Column(
                key,
                key.replace("_", " ").capitalize(),
                numbers.get(key, ""),
                "number" if key in numbers else "text",
                2,
                dated=key.endswith("_date"),
            ),
            [event[place] for event in events],
        )
        for place, key in enumerate(Event._fields)
    ]
    return Table.of("Events", content)
