"""The tables of a programme's result, but for the two that every kind shares."""

from typing import Any

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, first_that_holds, picked
from maintopt.inputs.dates import MONTHS
from maintopt.model.time.timeline import whole_months
from maintopt.model.work.references import HEADINGS
from maintopt.model.work.tables import TASK_ID
from maintopt.problems.figures import carried_columns
from maintopt.problems.programme.evaluation import Plan
from maintopt.problems.programme.formulation.tasks import Tasks
from maintopt.problems.programme.report.dates import Dates, dates_of
from maintopt.result import Column, Content, Table
from maintopt.wording import count_of, frequency


def _texts(key: str, label: str, cells: Any, detail: int = 1, dated: bool = False) -> tuple[Column, Any]:
    return Column(key, label, style="text", detail=detail, dated=dated), [cell or None for cell in cells]


def _frequencies(tasks: Tasks) -> Any:
    """Return each task's interval in words, or why it has none."""
    lengths, which = np.unique(tasks.interval, return_inverse=True)
    days = lengths / tasks.horizon.day
    told = [
        frequency(days[at], int(whole_months(days[at])))
        if tasks.problem.time_unit
        else f"every {tasks.units.time(each)}"
        for at, each in enumerate(lengths[np.isfinite(lengths)].tolist())
    ]
    found = picked([*told, ""], which)
    for task, (between, _) in tasks.meters.items():
        found[task] += f" ({between.replace('.0 ', ' ').removesuffix('.0')} on the meter)"
    for task in (task for task, season in enumerate(tasks.seasons) if season):
        found[task] += f", in {_season(tasks.seasons[task])}"
    why = first_that_holds(
        [(~tasks.active, "not active"), (tasks.undated_rate > 0, "no fixed interval")], "not done"
    )
    return np.where(np.isfinite(tasks.interval), found, why)


def _season(months: tuple[int, ...]) -> str:
    firsts = [each for each in months if (each - 2) % 12 + 1 not in months]
    lasts = [
        next(at % 12 + 1 for at in range(first - 1, first + 12) if (at + 1) % 12 + 1 not in months)
        for first in firsts
    ]
    runs = (
        dict.fromkeys(MONTHS[each - 1][:3].capitalize() for each in pair)
        for pair in zip(firsts, lasts, strict=True)
    )
    return ", ".join(map("-".join, runs))


def _items(tasks: Tasks, figures: Content, detail: int) -> Table:
    content: Content = [
        _texts("name", "Name", tasks.labels, 2),
        _texts("asset", "Asset", tasks.asset_names, detail),
        _texts("task", "Task", tasks.names, detail),
        _texts("frequency", "Frequency", _frequencies(tasks), detail),
        (Column("interval", "Interval", tasks.units.times, detail=2), tasks.interval),
        *figures,
        *(
            _texts(
                key,
                "PM number" if key == "pm_number" else key.replace("_", " ").capitalize(),
                cells,
                max(detail, 1) if key == "pm_number" else 2,
            )
            for key in HEADINGS
            if any(cells := tasks.text(key))
        ),
        (TASK_ID, tasks.ids),
    ]
    return Table.of("Tasks of each asset", carried_columns(tasks.records, tasks.rows, content))


def items(dates: Dates, job_rate: Floats) -> Table:
    """Return a row for each task of each asset."""
    plan, tasks = dates.plan, dates.plan.tasks
    task, hours = plan.work.task[plan.jobs], tasks.crews.hours.sum(axis=0)
    figures: Content = [
        _texts("last_done", "Last done", dates_of(tasks.horizon, tasks.moments("last_done")), dated=True),
        _texts("next_due", "First date", dates_of(tasks.horizon, dates.first), 0, dated=True),
        (Column("jobs", "Jobs", "in the plan", detail=0), np.bincount(task, minlength=len(tasks))),
        (
            Column("moved", "Moved", "jobs"),
            np.bincount(task, plan.shift[plan.jobs] != 0, len(tasks)).astype(np.intp),
        ),
        (
            Column("hours", "Labour", "hours a job"),
            np.where((hours > 0) & (tasks.crews.unit == "hours"), hours, np.nan),
        ),
        (Column("cost", "Cost", f"{tasks.units.costs} a job"), np.where(tasks.cost > 0, tasks.cost, np.nan)),
        (Column("job_rate", "Jobs", tasks.units.rate(told=False), detail=2), job_rate),
    ]
    return _items(tasks, figures, 0)


def undated_items(tasks: Tasks, blocking: Mask) -> Table:
    """Return the items of a result that has no plan."""
    return _items(tasks, [(Column("blocking", "In the way", style="text", detail=2), blocking.tolist())], 2)


def crafts(plan: Plan, before: Plan | None, least_peak: Floats | None) -> Table:
    """Return each craft's hours, and its peak."""
    crews, horizon, load = plan.tasks.crews, plan.tasks.horizon, plan.load
    weekly, missing = f"{crews.unit} per {horizon.word}", np.full(len(load), np.nan)
    overtime, busiest = crews.overtime(load).sum(axis=1), load.argmax(axis=1)
    content: Content = [
        _texts("craft", "Craft", crews.names, 0),
        (Column("hours", "Work", crews.unit, detail=0), load.sum(axis=1)),
        (Column("capacity", "Capacity", "hours", detail=0), crews.capacity.sum(axis=1)),
        (Column("overtime", "Overtime", "hours", detail=0), overtime if overtime.any() else missing),
        (Column("mean", "Mean", weekly), load.mean(axis=1)),
        (
            Column("peak_before", "Peak before", weekly, detail=0),
            before.load.max(axis=1) if before else missing,
        ),
        (Column("peak", "Peak", weekly, detail=0), load.max(axis=1)),
        (Column("least_peak", "No peak is below", weekly), missing if least_peak is None else least_peak),
        (Column("peak_period", "Peak in", "period", detail=2), busiest),
        _texts("peak_date", "Peak on", picked(horizon.dates, busiest), dated=True),
    ]
    return Table.of("Load by craft", content, rank_by="hours")


def shortfall(plan: Plan) -> Table:
    """Return a row for each craft and period that lacks hours."""
    crews, (period, craft) = plan.tasks.crews, np.nonzero(plan.shortfall.T)
    figures = {
        "hours": ("Needed", plan.load),
        "capacity": ("Capacity", crews.capacity),
        "shortfall": ("Lacking", plan.shortfall),
    }
    content: Content = [
        _texts("craft", "Craft", picked(crews.names, craft), 0),
        *plan.tasks.horizon.columns(period, 0),
        *(
            (Column(key, label, "hours", detail=0), values[craft, period])
            for key, (label, values) in figures.items()
        ),
    ]
    return Table.of("Hours lacking", content, rank_by="shortfall")


def job_list(plan: Plan, own: Indices, title: str, note: str = "") -> Table:
    """Return some jobs, each with its period."""
    tasks, task = plan.tasks, plan.work.task[own]
    content: Content = [
        *tasks.horizon.columns(plan.period[own], 1),
        _texts("name", "Asset", picked(tasks.asset_names, task)),
        _texts("task", "Task", picked(tasks.names, task)),
        _texts("frequency", "Frequency", _frequencies(tasks)[task]),
        _texts(
            "labour",
            "Labour",
            picked(tasks.crews.notes(), task) if tasks.crews.unit == "hours" else [None] * len(task),
        ),
    ]
    return Table.of(title, content, note)


def skipped_jobs(plan: Plan, title: str) -> Table:
    """Return the jobs that cannot move out of a forbidden period."""
    own = np.flatnonzero(plan.skipped)
    return job_list(plan, own[np.argsort(plan.period[own], kind="stable")], title)


def work_list(dates: Dates) -> Table:
    """Return a period's jobs to print: by craft, with a row for each craft that a job needs."""
    plan, tasks, horizon = dates.plan, dates.plan.tasks, dates.plan.tasks.horizon
    wanted = (
        np.flatnonzero(horizon.mask(tasks.problem.work_list))
        if tasks.problem.work_list
        else np.unique(plan.period[plan.jobs])[:1]
    )
    own = plan.jobs[np.isin(plan.period[plan.jobs], wanted)]
    hours = tasks.crews.hours[:, plan.work.task[own]]
    craft, at = np.nonzero(np.vstack([hours, ~hours.any(axis=0)]))
    order = np.lexsort(
        (dates.start[own[at]], tasks.asset[plan.work.task[own[at]]], craft, plan.period[own[at]])
    )
    craft, job = craft[order], own[at[order]]
    task, is_timed = plan.work.task[job], tasks.crews.unit == "hours"

    def of_task(cells: list[str]) -> Any:
        return picked(cells, task)

    numbers = [
        number * (number != name)
        for number, name in zip(tasks.text("equipment"), tasks.asset_names, strict=True)
    ]
    content: Content = [
        _texts("craft", "Craft", picked([*tasks.crews.names, ""], craft) * is_timed),
        (Column("period", "Period", detail=1 + bool(horizon.timeline.start)), plan.period[job]),
        _texts("date", "From", dates_of(horizon, dates.start[job]), dated=True),
        _texts("name", "Asset", of_task(tasks.asset_names)),
        _texts("equipment", "Equipment", of_task(numbers)),
        _texts("task", "Task", of_task(tasks.names)),
        _texts("pm_number", "PM number", of_task(tasks.text("pm_number"))),
        (
            Column("hours", "Labour", "hours"),
            np.vstack([tasks.crews.hours, np.full(len(tasks), np.nan)])[craft, task]
            * (1.0 if is_timed else np.nan),
        ),
        _texts("note", "Note", dates.remarks(job)),
        (Column("done", "Done", style="text"), ["\u2610"] * len(job)),
    ]
    title = f"Work list: {horizon.tell(wanted.tolist(), 2)}" if len(wanted) else "Work list"
    note = (
        f"{count_of(len(own), 'job')}. To list another {horizon.word}, give its date or its number as "
        "work_list."
    )
    return Table.of(title, content, note)
