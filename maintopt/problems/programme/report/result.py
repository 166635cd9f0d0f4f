"""Puts the result of a dated programme together."""

import numpy as np

from maintopt.arrays import Floats
from maintopt.problems.figures import paired
from maintopt.problems.programme.evaluation import LongRun, Plan
from maintopt.problems.programme.report import tables, text, warnings
from maintopt.problems.programme.report.dates import Dates
from maintopt.result import Chart, Mark, Result, Scalar, Status, Story

_MOST_ROWS_DRAWN = 70


def result_of(
    plan: Plan, before: Plan | None = None, least_peak: Floats | None = None, proven: bool = False
) -> Result:
    """Return the result of a plan. One with nothing ``before`` it was evaluated, and not searched for."""
    tasks, crews, dates, long_run = plan.tasks, plan.tasks.crews, Dates(plan), LongRun(plan.tasks)
    broken = long_run.broken_limits()
    headline = (
        text.headline(plan, before)
        + f" The present intervals pass {'a limit' if len(broken) == 1 else 'the limits'} of the problem."
        * bool(broken)
    )
    story = Story(
        text.title(tasks),
        text.with_caveats(headline, tasks),
        text.lead(dates, before),
        text.highlights(plan, least_peak, proven),
        [
            *crews.charts(
                tasks.horizon,
                plan.load,
                "The plan" if before else "Each job when due",
                before.load if before else None,
            ),
            *_year(plan),
        ],
        text.assumptions(tasks),
    )
    content = {
        "crafts": tables.crafts(plan, before, least_peak),
        **({"shortfall": tables.shortfall(plan)} if plan.shortfall.any() else {}),
        **({"forbidden_jobs": tables.skipped_jobs(plan, "Jobs left out")} if plan.skipped.any() else {}),
        "items": tables.items(dates, long_run.job_rate),
        **({"work_list": tables.work_list(dates)} if len(plan.jobs) else {}),
        "load": crews.table(tasks.horizon, plan.load, **({"before": before.load} if before else {})),
        "events": dates.events(),
        "tasks": dates.recurring(),
    }
    summary = _summary(plan, long_run) | {"peak_before": before.load.sum(axis=0).max() if before else None}
    if before:
        summary["within_limits"] = not broken
    # With modes, the cost per time would have to include their failures.
    objective = None if "modes" in tasks.lists else long_run.spend_rate
    status: Status = (
        "evaluated"
        if before is None
        else "optimal"
        if proven and objective is not None and not broken
        else "feasible"
    )
    bound, gap = (objective, 0.0) if status == "optimal" else (None, None)
    return Result(
        "programme", status, summary, story, content, objective, bound, gap, warnings.of_plan(plan, long_run)
    )


def _summary(plan: Plan, long_run: LongRun) -> dict[str, Scalar]:
    tasks, crews, shift = plan.tasks, plan.tasks.crews, plan.shift[plan.jobs]
    is_timed = crews.unit == "hours"
    return {
        **tasks.horizon.summary(),
        "assets": len(np.unique(tasks.asset)),
        "tasks": len(tasks),
        "jobs": len(plan.jobs),
        "visits": int(plan.visits[0].sum()),
        "overdue": int(np.isfinite(plan.work.missed).sum()),
        "moved": np.count_nonzero(shift),
        "periods_moved": int(np.abs(shift).sum()),
        "split_visits": plan.splits,
        "jobs_left_out": int(plan.skipped.sum()),
        "hours": plan.load.sum() if is_timed else None,
        "overtime_hours": crews.overtime(plan.load).sum(),
        "shortfall_hours": plan.shortfall.sum(),
        "peak": plan.load.sum(axis=0).max(),
        "spend": plan.spend,
        "spend_rate": long_run.spend_rate,
        "labour_rate": long_run.labour_rate.sum() if is_timed else None,
    }


def _year(plan: Plan) -> list[Chart]:
    """Return the jobs by task and period; for a larger programme by asset, and for a very large one not at
    all.
    """
    tasks, task = plan.tasks, plan.work.task[plan.jobs]
    by_task = len(np.unique(task)) <= _MOST_ROWS_DRAWN
    ranks = np.lexsort((tasks.interval, tasks.asset))
    keys, firsts, row = np.unique(
        np.argsort(ranks)[task] if by_task else tasks.asset[task], return_index=True, return_inverse=True
    )
    if not 0 < len(keys) <= _MOST_ROWS_DRAWN:
        return []
    series, moved = [], plan.shift[plan.jobs] != 0
    marks: list[tuple[str, Mark]] = [("When due", "span"), ("Moved", "marked_span")]
    for own, (label, mark) in zip((~moved, moved), marks, strict=True):
        rows, periods = np.divmod(
            np.unique((row * len(tasks.horizon) + plan.period[plan.jobs])[own]), len(tasks.horizon)
        )
        series += paired(label, rows, periods + 0.12, periods + 0.88, mark)
    closed = np.flatnonzero(tasks.forbidden).astype(float)
    series += paired("Forbidden", 0 * closed, closed, closed + 1, "shade")
    label, ticks = tasks.horizon.axis()
    names = [(tasks.labels if by_task else tasks.asset_names)[at] for at in task[firsts].tolist()]
    return [
        Chart(
            "The jobs of each " + ("task" if by_task else "asset"),
            label,
            "",
            series,
            leads=True,
            rows=names,
            x_ticks=ticks,
        )
    ]
