"""The ids of tasks and jobs, from which the exports make their UIDs and PM numbers.

A task is known by its site, its asset and its own name, or by the plant's PM number. A title, the horizon
and the order of the rows play no part. In a first plan a job is known by its task and its date.
"""

import hashlib
import json
import uuid
from collections import Counter
from collections.abc import Iterable, Sequence

from maintopt.arrays import Indices
from maintopt.inputs.labels import label_key
from maintopt.inputs.records import Records
from maintopt.model.work.references import References, references_in

_NO_MARKS = str.maketrans("", "", "-: ")


def task_ids(
    sites: Sequence[str], assets: Sequence[str], names: Sequence[str], pm_numbers: Sequence[str]
) -> list[str]:
    """Return the id of each task. A PM number that several tasks share, as in SAP, is not enough alone."""
    # A spreadsheet may have dropped a number's leading zeros.
    site, asset, number = ([label_key(each) or each for each in own] for own in (sites, assets, pm_numbers))
    sharing = Counter(zip(site, number, strict=True))
    return [
        _id_of("pm", at, pm) if pm and sharing[at, pm] == 1 else _id_of("task", at, on, name, pm)
        for at, on, name, pm in zip(site, asset, names, number, strict=True)
    ]


def task_ids_of_rows(records: Records, rows: Indices, site: str = "") -> list[str]:
    """Return the ids of some rows that have one task each. ``site`` is for those that name none."""
    carried = records.carried()
    known = references_in(carried, lambda heading: [carried[heading][row] for row in rows], len(rows))
    return task_ids_of(records["name"][rows].tolist(), known, site)


def task_ids_of(names: Sequence[str], known: References, site: str = "") -> list[str]:
    """Return the ids of tasks from their names and their references."""
    return task_ids([each or site for each in known["site"]], known["equipment"], names, known["pm_number"])


def job_suffix(date: str | None, start: float) -> str:
    """Return what follows the task's id in a job's: the date, or the time where there are no dates."""
    return f"-{date[:19].translate(_NO_MARKS) if date else format(start, '.10g')}"


def revision_of(issued_ids: Iterable[str]) -> str:
    """Return what ends the id of a job that is added to an issued plan.

    A job that was moved keeps the id of its first date. Without this, a later job on that date would take it.
    """
    return "-" + hashlib.sha256(" ".join(sorted(issued_ids)).encode()).hexdigest()[:6]


def first_release_task_id(title: str, name: str) -> str:
    """Return the id that the first release exported a recurring task under."""
    return _id_of("task", title, name)


def first_release_booking_id(fleet: str, name: str) -> str:
    """Return the id that the first release gave every booking of a system."""
    return _id_of("booking", fleet, name)


def _id_of(*words: str) -> str:
    return str(uuid.uuid5(uuid.NAMESPACE_URL, json.dumps(["maintopt", *words])))
