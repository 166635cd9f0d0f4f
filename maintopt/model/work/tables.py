"""Recurring work and dated work, in the one shape that each has in every kind."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from maintopt.arrays import Floats, Indices
from maintopt.model.time.units import Units
from maintopt.result import Cells, Column, Content, Table

TASK_ID = Column("task_id", "Task id", style="text", detail=2)


class Repeats(NamedTuple):
    """Each task's interval as a whole number of days, weeks, months or years, and when it is next due.

    A task that is due on the 28th of February may belong on the 31st, so ``day_of_month`` is stated too.
    """

    frequency: Indices
    unit: Any
    next_due: Cells
    day_of_month: Cells
    task_id: Cells

    @classmethod
    def of(
        cls, count: Floats | Indices, in_months: Any, next_due: Cells, day: ArrayLike, ids: Cells
    ) -> "Repeats":
        """Take counts of days or of months, and use the next larger unit where that is whole too."""
        whole, size = np.rint(count).astype(np.intp), np.where(in_months, 12, 7)
        larger = whole % size == 0
        units = np.array(["day", "week", "month", "year"], dtype=object)[
            2 * np.asarray(in_months, dtype=int) + larger
        ]
        return cls(
            np.where(larger, whole // size, whole), units, next_due, np.where(in_months, day, np.nan), ids
        )


def task_table(
    units: Units,
    name: Cells,
    task: Cells,
    interval: Cells,
    schedule: Cells,
    duration: Cells,
    cost: Cells,
    repeats: Repeats | str = "Export a plan of kind intervals, programme, calendar or booking.",
) -> Table:
    """Return recurring work.

    A ``fixed`` schedule counts from when the task was last due; a ``floating`` one from the last renewal.
    Where there are no ``repeats``, a sentence in their place says how to get some.
    """
    frequency, unit, due, day, ids = [[None] * len(name)] * 5 if isinstance(repeats, str) else repeats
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
        (Column("day_of_month", "Due on", "day of the month", detail=2), day),
        (TASK_ID, ids),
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
    task_id: str


def event_table(units: Units, events: Sequence[Event]) -> Table:
    """Return dated work."""
    return Table.of(
        "Events", event_columns(units, list(zip(*events, strict=True)) or [()] * len(Event._fields))
    )


def event_columns(units: Units, cells: Sequence[Any]) -> Content:
    """Return the columns of dated work, from the cells of each field of ``Event``."""
    numbers = {"start": units.times, "end": units.times, "cost": units.costs}
    content: Content = []
    for key, own in zip(Event._fields, cells, strict=True):
        label, style = key.replace("_", " ").capitalize(), "number" if key in numbers else "text"
        column = Column(key, label, numbers.get(key, ""), cast(Any, style), 2, dated=key.endswith("_date"))
        content.append((column, list(own) if isinstance(own, tuple) else own))
    return content
