"""The plan that was issued, and the ids that a later plan takes over from it."""

import datetime
import os
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from maintopt.errors import Fault, InputError
from maintopt.inputs.documents import Document, read_document
from maintopt.inputs.files import beside
from maintopt.model.work.identity import first_release_task_id, revision_of, task_ids_of
from maintopt.model.work.references import references_of
from maintopt.result import Result, Table
from maintopt.wording import count_of

_Row: TypeAlias = dict[str, Any]

_REMEDY = "Name the file that '-o FILE.json' wrote when the plan was issued."


@dataclass(frozen=True, eq=False)
class Issued:
    """An earlier result. ``tasks`` gives each task's id there, by the one that a first plan gives it."""

    result: Result
    tasks: dict[str, str]
    jobs: list[_Row]
    file: Path | None

    @classmethod
    def read(cls, source: Any, document: Document) -> "Issued":
        """Read the value of a problem's key ``issued``: a path, a result, or the data of one."""
        path = None
        if isinstance(source, str | os.PathLike):
            is_beside = document.path and ("issued",) not in document.overridden
            path = beside(document.path.parent if document.path and is_beside else Path(), os.fspath(source))
            source = read_document(path).data if path.suffix.lower() == ".json" else None
        try:
            result = source if isinstance(source, Result) else Result.from_dict(source)
            if result.kind == document.data["kind"] and {"tasks", "events"} & set(result.content):
                return cls(result, *_work_of(result), path)
            message = f"is not a plan of kind {document.data['kind']}"
        except (AttributeError, LookupError, TypeError, ValueError):
            message = "is not a stored result"
        place = document.place(("issued",))
        raise InputError([Fault(message, _REMEDY, key="issued", value=str(path) if path else None, **place)])


def _work_of(result: Result) -> tuple[dict[str, str], list[_Row]]:
    """Return the ids of a result's tasks, and its jobs under those. The first release stated no task ids."""
    items, events = result.content["items"], result.content.get("events")
    if "task_id" in items.cells:
        first, kept = (
            items.values("first_task_id" if "first_task_id" in items.cells else "task_id"),
            items.values("task_id"),
        )
    else:
        first = task_ids_of(items.values("name"), references_of(items))
        kept = [first_release_task_id(result.story.title, name) for name in items.values("name")]
    by_name = dict(zip(items.values("name"), kept, strict=True))
    jobs = [{"task_id": by_name.get(row["name"])} | row for row in (events.records() if events else [])]
    if not all(isinstance(job["id"], str) and _days(job, "start") <= _days(job, "end") for job in jobs):
        raise ValueError("A job has no id, or ends before it starts.")
    return dict(zip(first, kept, strict=True)), jobs


def with_issued_ids(result: Result, issued: Issued) -> Result:
    """Give a plan's tasks and jobs the ids that they were issued under, and cancel the jobs that it drops."""
    content, items = dict(result.content), result.content["items"]
    if "task_id" not in items.cells:
        return result
    first = items.values("task_id")
    kept = dict(zip(first, first, strict=True)) | _numbered_since(items, issued) | issued.tasks
    for name in (name for name, table in content.items() if "task_id" in table.cells):
        content[name] = content[name].with_cells(
            task_id=[kept[each] for each in content[name].values("task_id")]
        )
    column = next(each for each in items.columns if each.key == "task_id")
    content["items"] = content["items"].with_column(
        replace(column, key="first_task_id", label="First task id"), first
    )
    known = len(set(issued.tasks.values()).intersection(kept[each] for each in first))
    line = f"{known:,} of {count_of(len(first), 'task')} keep the ids of the issued plan."
    if "events" in content:
        content["events"], moved, cancelled = _with_issued_jobs(content["events"], issued, result.summary)
        line += f" Of its jobs, {moved:,} moved and {cancelled:,} are cancelled."
    return replace(result, content=content, story=replace(result.story, lead=[*result.story.lead, line]))


def _numbered_since(items: Table, issued: Issued) -> dict[str, str]:
    """Return the issued ids of the tasks that had only a name then, and have gained the plant's numbers."""
    before = issued.result.content["items"]
    known, kept = references_of(before), list(issued.tasks.values())
    if len(kept) != len(before):
        return {}
    present = set(items.values("task_id"))
    bare = {
        name: kept[at]
        for at, (name, first) in enumerate(zip(before.values("name"), issued.tasks, strict=True))
        if first not in present
        and not known["pm_number"][at]
        and known["equipment"][at] in ("", name.partition(": ")[0])
    }
    pairs = zip(items.values("name"), items.values("task_id"), strict=True)
    return {first: bare.pop(name) for name, first in pairs if name in bare and first not in issued.tasks}


def _with_issued_jobs(events: Table, issued: Issued, summary: Mapping[str, Any]) -> tuple[Table, int, int]:
    """Return the events under their lasting ids, and how many issued jobs were moved and cancelled."""
    rows, before, now = events.records(), defaultdict(list), defaultdict(list)
    horizon = {
        "start": 0.0,
        "end": summary["horizon"],
        "start_date": summary["start_date"],
        "end_date": summary["end_date"],
    }
    if any(bool(job["start_date"]) != bool(horizon["start_date"]) for job in issued.jobs):
        raise InputError(
            [
                Fault(
                    "cannot be matched, since only one of the two plans has dates",
                    "Give both a start_date.",
                    key="issued",
                )
            ]
        )
    start, end = _days(horizon, "start"), _days(horizon, "end")
    for job in issued.jobs:
        if job["status"] != "cancelled" and _days(job, "end") > start and _days(job, "start") < end:
            before[job["task_id"]].append(job)
    revision, moved, cancelled = revision_of(job["id"] for job in issued.jobs), 0, []
    for row in rows:
        row["id"] += revision
        now[row["task_id"]].append(row)
    for task, jobs in before.items():
        pairs = _nearest_pairs(jobs, now[task])
        for old, new in pairs.items():
            now[task][new]["id"] = jobs[old]["id"]
            moved += _days(jobs[old], "start") != _days(now[task][new], "start")
        cancelled += [_cancelled(job, events) for at, job in enumerate(jobs) if at not in pairs]
    cells = {key: [row[key] for row in (*rows, *cancelled)] for key in events.cells}
    return events.with_cells(**cells), moved, len(cancelled)


def _nearest_pairs(before: list[_Row], now: list[_Row]) -> dict[int, int]:
    """Pair a task's issued jobs with its new ones: on the same date, or else with the least movement."""
    old, new = (np.array([_days(job, "start") for job in jobs]) for jobs in (before, now))
    if np.array_equal(old, new):
        return {at: at for at in range(len(old))}
    from scipy.optimize import linear_sum_assignment

    apart = np.abs(old[:, None] - new)
    rows, columns = linear_sum_assignment(apart - (apart == 0) * (1 + apart.sum()))
    return dict(zip(rows.tolist(), columns.tolist(), strict=True))


def _cancelled(job: _Row, events: Table) -> _Row:
    """Its times and its period counted from the start of the issued plan, so only its dates are kept."""
    kept = (
        "id",
        "task_id",
        "name",
        "task",
        "start_date",
        "end_date",
        *(() if job["start_date"] else ("start", "end")),
    )
    return (
        dict.fromkeys(events.cells)
        | {key: job[key] for key in kept}
        | {"status": "cancelled", "note": "No longer planned."}
    )


def _days(job: _Row, key: str) -> float:
    """Return when a job starts or ends: in days where it has dates, and else in its plan's own time."""
    if (date := job[f"{key}_date"]) is None:
        return float(job[key])
    moment = datetime.datetime.fromisoformat(date).replace(tzinfo=None)
    return (moment - datetime.datetime.min) / datetime.timedelta(days=1)
