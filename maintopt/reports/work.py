"""The work in a result, for the reports that hand it to another system."""

from typing import Any, TypeAlias

from maintopt.errors import Fault, InputError
from maintopt.model.work.identity import first_release_task_id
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
    rows = table.records()
    if "task_id" not in table.cells:
        # The first release stored no ids, and exported under these.
        return [row | {"task_id": first_release_task_id(result.story.title, row["name"])} for row in rows]
    return rows


def title_of(row: Row) -> str:
    """Return what to call a piece of work."""
    return f"{row['task'][:1].upper()}{row['task'][1:]}: {row['name']}"
