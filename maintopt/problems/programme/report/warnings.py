"""What a planner should know of a programme's input and of its dates."""

import numpy as np

from maintopt.arrays import Indices, Mask
from maintopt.problems.programme.evaluation import LongRun, Plan
from maintopt.problems.programme.formulation.assets import OF_A_CLASS
from maintopt.problems.programme.formulation.tasks import Tasks
from maintopt.wording import count_of, listing, number


def _about(tasks: Tasks, cases: list[tuple[Mask | Indices, str]]) -> list[str]:
    found = [
        (np.flatnonzero(which) if which.dtype == bool else np.unique(which), text) for which, text in cases
    ]
    return [
        f"{listing([tasks.labels[at] for at in own.tolist()], 3, width=80)}: {text}"
        for own, text in found
        if len(own)
    ]


def of_input(tasks: Tasks) -> list[str]:
    """Return the warnings that hold whatever the dates."""
    dated, document, found = np.isfinite(tasks.interval), tasks.lists.document, []
    if document.is_lone_table and ("start_date",) not in document.overridden:
        found.append(
            f"The table was read as a PM list, and planned from next Monday, {tasks.horizon.dates[0]}. For "
            "another day, set start_date."
        )
    if tasks.crews.unit != "hours" and len(tasks):
        found.append(
            "No task gives hours of work, so the load is a count of jobs. Add the columns 'hours' and "
            "'craft'."
        )
    if len(tasks.further):
        found.append(
            "Rows that give the same task for another craft were joined to it, with their hours and costs "
            f"added up: {len(tasks.further):,}."
        )
    unsound = (
        np.array([not each.is_sound for each in tasks.assets.each] + [False] * 3)[tasks.assets.of_row]
        & tasks.records.sound
    )
    if unsound.any():
        found.append(
            f"Left out with the skipped rows of their assets: {count_of(int(unsound.sum()), 'task')}."
        )
    unused = (tasks.assets.of_row == OF_A_CLASS) & tasks.records.sound
    unused[np.concatenate([tasks.rows, tasks.further[:, 0]])] = False
    if unused.any():
        found.append(
            f"{listing(tasks.records['name'][unused].tolist())}: not used, since every asset of its class "
            "has a row of its own."
        )
    if "modes" in tasks.lists or tasks.problem.allowed_intervals:
        found.append(
            "Failure modes and allowed_intervals are checked, but not weighed: every task keeps its "
            "interval, and no failures are priced."
        )
    has_usage = (
        tasks.records.given("usage_per_day")[tasks.rows] & ~tasks.records.given("meter_interval")[tasks.rows]
    )
    return found + _about(
        tasks,
        [
            (~tasks.active, "not active, or its asset is not in service, so it gets no jobs."),
            (tasks.active & ~dated & (tasks.undated_rate == 0), "it has no interval, so it gets no jobs."),
            (
                dated & (tasks.wanted_interval > tasks.interval * (1 + 1e-9)),
                "its interval passes its max_interval, so it is planned at the max_interval.",
            ),
            (
                dated & (tasks.column("last_done") > 0),
                "last_done is after the start, so it has no jobs before then.",
            ),
            (
                dated & has_usage & (tasks.horizon.day > 1),
                "its interval counts calendar time. For running hours, give it as the meter_interval.",
            ),
            (dated & ~tasks.crews.hours.any(axis=0), "it gives no hours, so it is not in the load."),
        ],
    )


def of_plan(plan: Plan, long_run: LongRun) -> list[str]:
    """Return those, and the ones that the dates give rise to."""
    tasks, work = plan.tasks, plan.work
    longest, late = tasks.column("max_interval", np.inf), np.flatnonzero(np.isfinite(work.missed))
    passed = work.task[late][
        (work.missed[late] + longest[work.task[late]] - tasks.interval[work.task[late]]) < 0
    ]
    again = late[~np.append(work.is_first[1:], True)[late]]
    soon = work.task[again][work.time[again + 1] - work.time[again] < tasks.interval[work.task[again]] / 2]
    soon = soon[tasks.interval[soon] > 6 * tasks.horizon.length]
    limits = [
        f"limits.{key} is {number(most * tasks.units.factor)}, and the present intervals take "
        f"{number(value * tasks.units.factor)} {tasks.units.rate()}."
        for key, most, value in long_run.broken_limits()
    ]
    cases: list[tuple[Mask | Indices, str]] = [
        (passed, "already past its max_interval when the plan starts."),
        (
            work.cycles.free & (longest < np.inf),
            "it has a max_interval and no last_done, so its first date may come too late.",
        ),
        (
            soon,
            "overdue, and due again within half an interval. To count from the start instead, set "
            "after_overdue to restart.",
        ),
        (
            work.task[plan.skipped & (longest[work.task] < np.inf)],
            "a job in a forbidden period is left out, so its max_interval is passed.",
        ),
    ]
    return [*limits, *of_input(tasks), *_about(tasks, cases)]
