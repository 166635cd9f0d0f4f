"""A programme that cannot be dated: which craft lacks how many hours and when, and what to drop or buy."""

import numpy as np

from maintopt.arrays import Indices, groups_of
from maintopt.problems.programme.evaluation import Plan
from maintopt.problems.programme.formulation.jobs import Cycles, Work
from maintopt.problems.programme.formulation.options import undated_load
from maintopt.problems.programme.report import tables, text, warnings
from maintopt.result import Highlight, Result, Scalar, Story
from maintopt.solvers.levelling.bounds import Windows
from maintopt.wording import count_of, listing, number, shorten

_MOST_LINES = 8


def least_shortfall(cycles: Cycles) -> float:
    """Return hours that the crafts lack in any phases: a free task is due once in each stretch of its
    interval.
    """
    tasks, horizon = cycles.tasks, cycles.tasks.horizon
    known = cycles.dated[~cycles.free[cycles.dated]]
    work = Work(cycles, known, tasks.asset[known], cycles.due(known, np.zeros(len(known))))
    # A job that another task may include is not sure to be done, and nor is one in a season.
    sure = ~np.isin(np.arange(len(tasks)), list(tasks.included_by))
    own = sure[work.task]
    task, first, last, counts = [work.task[own]], [work.due[own]], [work.due[own]], [np.ones(own.sum())]
    free = np.flatnonzero(cycles.free & sure & np.array([not each for each in tasks.seasons], dtype=bool))
    for interval in np.unique(tasks.interval[free]).tolist():
        alike = free[tasks.interval[free] == interval]
        if interval < horizon.length and not horizon.months_in(interval):
            starts = ends = np.arange(len(horizon))
            jobs = np.floor(np.diff(horizon.edges) / interval + 1e-9)
        else:
            stretch = (
                (horizon.months_in(interval) * 30.5 + 1.5) * horizon.day
                if horizon.months_in(interval)
                else interval
            )
            edges = np.arange(int(horizon.edges[-1] / stretch + 1e-9) + 1) * stretch
            starts, ends = (
                horizon.containing(edges[:-1]),
                horizon.containing(edges[1:] - 1e-6 * horizon.length),
            )
            jobs = np.ones(len(starts))
        task.append(np.repeat(alike, len(starts)))
        for listed, values in ((first, starts), (last, ends), (counts, jobs)):
            listed.append(np.tile(values, len(alike)))
    own_task, starts, ends, jobs = map(np.concatenate, (task, first, last, counts))
    starts, ends = (
        (starts - tasks.tolerance[own_task]).clip(min=0),
        (ends + tasks.tolerance[own_task]).clip(max=len(horizon) - 1),
    )
    open_before = np.append(0, np.cumsum(~tasks.forbidden))
    hours = tasks.crews.hours.T[own_task] * (jobs * (open_before[ends + 1] > open_before[starts]))[:, None]
    least = Windows(starts, ends, hours, undated_load(tasks), ~tasks.forbidden).least_excess(
        tasks.crews.capacity
    )
    return float(least[np.isinf(tasks.crews.overtime_cost)].sum())


def no_open_period(plan: Plan) -> Result:
    """Return the result where some jobs cannot move out of the forbidden periods."""
    tasks, stuck = plan.tasks, np.flatnonzero(plan.skipped)
    blocking = np.isin(np.arange(len(tasks)), plan.work.task[stuck])
    headline = (
        f"The programme cannot be dated: {count_of(len(stuck), 'job')} of "
        f"{count_of(int(blocking.sum()), 'task')} "
        f"cannot move out of {tasks.horizon.tell(np.unique(plan.work.due[stuck]).tolist(), 3)}, where work "
        "is forbidden."
    )
    lead = [
        f"The tasks: {listing([tasks.labels[at] for at in np.flatnonzero(blocking)])}.",
        "To leave those jobs out and date the rest, set skip_forbidden to true. Or widen their tolerance.",
    ]
    content = {
        "forbidden_jobs": tables.skipped_jobs(plan, "Jobs with no open period"),
        "items": tables.undated_items(tasks, blocking),
    }
    summary: dict[str, Scalar] = {
        **tasks.horizon.summary(),
        "blocking": int(blocking.sum()),
        "within_limits": False,
    }
    story = Story(text.title(tasks), text.with_caveats(headline, tasks), lead)
    return Result("programme", "infeasible", summary, story, content, warnings=warnings.of_input(tasks))


def work_does_not_fit(plan: Plan, before: Plan, least: float) -> Result:
    """Return the result of the nearest plan.

    It is proven impossible if ``least`` hours are lacking in any.
    """
    tasks, crews, short = plan.tasks, plan.tasks.crews, plan.shortfall
    proven, hours = least > 1e-6, float(short.sum())
    crafts = [at for at in np.argsort(-short.sum(axis=1), kind="stable").tolist() if short[at].any()]
    lacks = [
        f"{crews.names[at]} lacks {text.hours(short[at].sum())} in "
        f"{tasks.horizon.tell(np.flatnonzero(short[at]).tolist(), 2)}"
        for at in crafts
    ]
    opening = "The work does not fit" if proven else "No dates were found that fit, though some may exist"
    headline = (
        f"{opening}: in the nearest plan, "
        f"{listing(lacks, 2, width=200)}{' crafts lack hours too' * (len(lacks) > 2)}."
    )
    dropped = _first_to_drop(plan)
    lead = [_what_to_buy(plan, at) for at in crafts[:_MOST_LINES]]
    if len(dropped):
        names = listing(list(dict.fromkeys(tasks.labels[at] for at in plan.work.task[dropped].tolist())), 3)
        lead.append(
            f"Or drop {count_of(len(dropped), 'job')} in those {tasks.horizon.word}s, starting with {names}."
        )
    if proven:
        lead.append(
            f"Any dates within the tolerances lack at least {text.hours(min(least, hours))}. Others may "
            f"lack them in other {tasks.horizon.word}s."
        )
    lead += [
        *text.overdue(plan),
        "To date the work all the same, give an overtime_cost. A wider tolerance may also help.",
    ]
    summary: dict[str, Scalar] = {
        **tasks.horizon.summary(),
        "shortfall_hours": hours,
        "least_shortfall_hours": min(least, hours),
        "within_limits": False,
    }
    in_short = (crews.hours.T[plan.work.task[plan.jobs]] * (short > 0).T[plan.period[plan.jobs]]).any(axis=1)
    content = {
        "shortfall": tables.shortfall(plan),
        "drop_first": tables.job_list(
            plan,
            dropped,
            "Jobs to drop first",
            "The most frequent work comes first, since one missed job of it matters least. Work with a "
            "max_interval comes last.",
        ),
        "items": tables.undated_items(
            tasks, np.isin(np.arange(len(tasks)), plan.work.task[plan.jobs[in_short]])
        ),
        "load": crews.table(tasks.horizon, plan.load, before=before.load, shortfall=short),
    }
    highlights = [
        Highlight(
            f"Lacking: {crews.names[at]}",
            text.hours(short[at].sum()),
            f"in {count_of(int(np.count_nonzero(short[at])), tasks.horizon.word)}",
        )
        for at in crafts[:4]
    ]
    story = Story(
        text.title(tasks),
        text.with_caveats(headline, tasks),
        lead,
        highlights,
        crews.charts(tasks.horizon, plan.load, "The nearest plan", before.load),
    )
    return Result(
        "programme",
        "infeasible" if proven else "unknown",
        summary,
        story,
        content,
        warnings=warnings.of_input(tasks),
    )


def _what_to_buy(plan: Plan, craft: int) -> str:
    tasks, short = plan.tasks, plan.shortfall[craft]
    needed, available = plan.load[craft].sum(), tasks.crews.capacity[craft][~tasks.forbidden].sum()
    line = (
        f"For {tasks.crews.names[craft]}, buy {text.hours(short.sum())}: at most {number(short.max())} "
        f"in one {tasks.horizon.word}, {tasks.horizon.tell([int(short.argmax())])}."
    )
    in_all = (
        f" Its work comes to {text.hours(needed)} in all, and it has {number(available)}, so no other "
        "dates would help."
    )
    own = plan.work.task[plan.jobs]
    largest = int(own[tasks.crews.hours[craft, own].argmax()]) if len(own) else None
    if (
        largest is not None
        and (size := tasks.crews.hours[craft, largest]) > tasks.crews.capacity[craft].max()
    ):
        line += (
            f" One job of {shorten(tasks.labels[largest])} takes {text.hours(size)}, which is more than "
            f"any {tasks.horizon.word} has: split it into tasks with dates of their own."
        )
    return line + in_all * bool(needed > available)


def _first_to_drop(plan: Plan) -> Indices:
    """Return jobs that would clear the shortfall, with the most hours freed for the least harm."""
    tasks, dropped = plan.tasks, []
    required = np.isfinite(tasks.column("max_interval"))
    for period, own in groups_of(plan.period[plan.jobs]):
        short, jobs = plan.shortfall[:, period].copy(), plan.jobs[own]
        if not short.any():
            continue
        task = plan.work.task[jobs]
        hours = tasks.crews.hours.T[task]
        worth = np.minimum(hours, short).sum(axis=1) / tasks.interval[task]
        for at in np.lexsort((-worth, required[task])).tolist():
            if (hours[at] * (short > 1e-9)).any():
                short -= hours[at]
                dropped.append(jobs[at])
            elif short.max() <= 1e-9:
                break
    return np.array(dropped, dtype=np.intp)
