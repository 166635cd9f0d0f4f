"""The work in a result, for the reports that hand it to another system."""

import json
import uuid
from typing import Any, TypeAlias

from maintopt.errors import Fault, InputError
from maintopt.result import Result

Row: TypeAlias = dict[str, Any]


def dated_work(result: Result) -> list[Row]:
    """Return the rows of the table ``events``."""
    if "events" not in result.content:
        remedy = (
            "Leave out '-orders', for recurring PM." if "tasks" in result.content else "Write another format."
        )
        raise InputError([Fault("would be empty: this result has no dated work", remedy)])
    rows = result.content["events"].records()
    if any(row["start_date"] is None for row in rows):
        raise InputError([Fault("needs dates, and the problem has none", "Give it a start_date.")])
    return rows


def recurring_work(result: Result) -> list[Row]:
    """Return the rows of the table ``tasks``, whose note says why if they have no dates."""
    if (table := result.content.get("tasks")) is None:
        raise InputError([Fault("would be empty: this result has no dated work", "Write another format.")])
    if table.note:
        raise InputError([Fault("needs whole intervals and due dates, and this result has none", table.note)])
    return table.records()


def title_of(row: Row) -> str:
    """Return what to call a piece of work."""
    return f"{row['task'].capitalize()}: {row['name']}"


def task_id(plant: str, row: Row) -> str:
    """Return the id that a task has in every plan of one title."""
    return str(uuid.uuid5(uuid.NAMESPACE_URL, json.dumps(["maintopt", "task", plant, row["name"]])))
