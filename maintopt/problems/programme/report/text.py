"""What the report of a programme says first: its headline, its figures and its findings."""

import numpy as np

from maintopt.arrays import Floats
from maintopt.problems.programme.evaluation import Plan
from maintopt.problems.programme.formulation.tasks import Tasks
from maintopt.problems.programme.report.dates import Dates
from maintopt.result import Highlight
from maintopt.wording import count_of, listing, number, percent, shorten, with_unit


def title(tasks: Tasks) -> str:
    """Return the report's title."""
    return tasks.problem.title or "Maintenance programme"


def hours(amount: float, unit: str = "hours") -> str:
    """Tell an amount of work."""
    return (
        with_unit(number(amount, 3), unit)
        if unit == "hours"
        else f"{number(amount, 2)} job{'s' * (number(amount, 2) != '1')}"
    )


def with_caveats(headline: str, tasks: Tasks) -> str:
    """Add to a headline what it would mislead without."""
    bad_rows = sum(int(np.count_nonzero(~each.sound & ~each.aside)) for each in tasks.lists.values())
    unmeasured = np.count_nonzero(
        (np.isfinite(tasks.interval) | (tasks.undated_rate > 0)) & ~tasks.crews.hours.any(axis=0)
    )
    left_out = [f"{count_of(bad_rows, 'bad row')} of the input"] * bool(bad_rows)
    left_out += [f"the labour of {count_of(int(unmeasured), 'task')} with no hours"] * bool(unmeasured)
    caveats = [f"This leaves out {listing(left_out, width=200)}."] * bool(left_out)
    return " ".join([headline, *caveats, *filter(None, [shorten(tasks.problem.caveat or "", 400)])])


def _span(tasks: Tasks) -> str:
    start = f" from {tasks.horizon.dates[0]}" if tasks.horizon.dates[0] else ""
    return f"the {count_of(len(tasks.horizon), tasks.horizon.word)}{start}"


def headline(plan: Plan, before: Plan | None) -> str:
    """Return what is done, and whether the crews can do it. With nothing ``before``, no job was moved."""
    tasks, crews = plan.tasks, plan.tasks.crews
    assets = count_of(len(np.unique(tasks.asset[plan.work.task[plan.jobs]])), "asset")
    if not len(plan.jobs):
        other = (
            f" Work with no fixed interval comes to {hours(plan.load.sum(), crews.unit)}."
            if plan.load.any()
            else ""
        )
        return f"No task is due in {_span(tasks)}, so no job has a date.{other}"
    jobs = f"{count_of(len(plan.jobs), 'job')} on {assets} {'is' if len(plan.jobs) == 1 else 'are'}"
    opening = f"{jobs} {'dated over' if before else 'due in'} {_span(tasks)}"
    opening += f", and {int(plan.skipped.sum()):,} in forbidden {tasks.horizon.word}s left out" * bool(
        plan.skipped.any()
    )
    if not np.isfinite(crews.capacity).any():
        peak, earlier = plan.load.sum(axis=0).max(), (before or plan).load.sum(axis=0).max()
        down = f", down from {number(earlier, 3)}" * bool(
            float(number(earlier, 3).replace(",", "")) > peak * 1.005
        )
        return (
            f"{opening}. They take {hours(plan.load.sum(), crews.unit)}, and {number(peak, 3)} in the "
            f"busiest {tasks.horizon.word}{down}."
            if crews.unit == "hours"
            else f"{opening}. The busiest {tasks.horizon.word} has {hours(peak, 'jobs')}{down}."
        )
    if plan.shortfall.any():
        periods = count_of(int(plan.shortfall.any(axis=0).sum()), tasks.horizon.word)
        return f"{opening}. If none is moved, the crews lack {hours(plan.shortfall.sum())} in {periods}."
    if (overtime := crews.overtime(plan.load).sum()) > 0:
        return f"{opening}, with {hours(overtime)} of overtime."
    return f"{opening}, within the hours of {'every craft' if len(crews.names) > 1 else 'the crew'}."


def highlights(plan: Plan, least_peak: Floats | None, proven: bool) -> list[Highlight]:
    """Return the figures to lead with."""
    tasks, crews, moved = plan.tasks, plan.tasks.crews, np.abs(plan.shift[plan.jobs])
    visits = count_of(int(plan.visits[0].sum()), "visit")
    found = [
        Highlight(
            "Jobs",
            f"{len(plan.jobs):,}",
            f"of {count_of(len(np.unique(plan.work.task[plan.jobs])), 'task')}, in {visits}",
        )
    ]
    if crews.unit == "hours":
        capacity = crews.capacity[:, ~tasks.forbidden].sum()
        used = (
            f"{percent(plan.load.sum() / capacity, 2)} of the capacity"
            if 0 < capacity < np.inf
            else f"{number(plan.load.sum(axis=0).mean(), 3)} a {tasks.horizon.word} on average"
        )
        found.append(Highlight("Labour", hours(plan.load.sum()), used))
    if plan.spend:
        found.append(
            Highlight("Planned spend", tasks.units.money(plan.spend), "on jobs, visits and any overtime")
        )
    if least_peak is None or not len(plan.jobs):
        return found
    remark = (
        f"by at most {count_of(int(moved.max()), tasks.horizon.word)}; {count_of(plan.splits, 'visit')} split"
        if moved.any()
        else "each is done when due"
    )
    found.append(Highlight("Jobs moved", f"{np.count_nonzero(moved):,}", remark))
    above = plan.load.max(axis=1) / np.where(least_peak > 0, least_peak, np.inf) - 1
    if proven:
        return [*found, Highlight("Distance from the best dates", "none", "proven")]
    distance = (
        f"at most {percent(np.ceil(1000 * above.max() - 1e-6) / 1000, 3)}" if above.max() > 1e-9 else "none"
    )
    return [
        *found,
        Highlight(
            "Distance from the lowest peak", distance, "proven, for the craft that is furthest from it"
        ),
    ]


def overdue(plan: Plan) -> list[str]:
    """Return a line on the tasks that are overdue, if any are."""
    late = np.flatnonzero(np.isfinite(plan.work.missed))
    late = late[np.argsort(plan.work.missed[late], kind="stable")]
    names = listing([plan.tasks.labels[at] for at in plan.work.task[late].tolist()], 3, width=80)
    return [f"Overdue at the start, and so due at once: {count_of(len(late), 'task')} ({names})."] * bool(
        len(late)
    )


def lead(dates: Dates, before: Plan | None) -> list[str]:
    """Return the findings."""
    plan, tasks, crews = dates.plan, dates.plan.tasks, dates.plan.tasks.crews
    lines, word = [], tasks.horizon.word
    for craft in np.argsort(-plan.load.sum(axis=1), kind="stable")[:4].tolist() if len(plan.jobs) else ():
        load = plan.load[craft]
        earlier = f"; before, {number(before.load[craft].max(), 3)}" if before else ""
        name = f"{crews.names[craft][:1].upper()}{crews.names[craft][1:]}"
        lines += [
            f"{name}: {hours(load.mean(), crews.unit)} a {word} on average, and {number(load.max(), 3)} at "
            f"the peak in {tasks.horizon.tell([int(load.argmax())])}{earlier}."
        ] * bool(load.any())
    lines += overdue(plan)
    if free := int(plan.work.cycles.free.sum()):
        how = (
            "their first dates were chosen to level the load. 'Before' starts them all"
            if before
            else "they all start"
        )
        lines.append(
            f"With no last or next date on record: {count_of(free, 'task')}. So {how} in the first {word}."
        )
    if tasks.undated_rate.any():
        work = hours(crews.hours.sum(axis=0) @ tasks.undated_rate * tasks.horizon.edges[-1], crews.unit)
        lines.append(f"Work with no fixed interval gets no dates. It is in the load, spread evenly: {work}.")
    if len(plan.in_forbidden):
        lines.append(f"Due in a forbidden {word}: {count_of(len(plan.in_forbidden), 'job')}.")
    if departing := int(dates.departing.sum()):
        lines.append(
            "The order sheets (FILE.maximo-orders.csv and the like) and the calendar file hold every "
            "date. A sheet of "
            "recurring PM holds only each task's first date, so its later dates differ from the plan's for "
            f"{count_of(departing, 'task')}."
        )
    return lines


def assumptions(tasks: Tasks) -> list[str]:
    """Return what the dates rest on."""
    word = tasks.horizon.word
    return [
        "Every task keeps its present interval. Whether it is worth doing that often is not weighed.",
        f"A job may move by {percent(tasks.problem.tolerance)} of its interval, in whole {word}s, unless "
        "its task says otherwise. Moving one does not move the next.",
        "The load is this planned work alone. Repairs, leave and training must be taken out of the capacity.",
        *["A meter runs at its stated use on every day."] * bool(tasks.meters),
        *[f"A {word} is in season if it starts in one of the task's months."] * any(tasks.seasons),
    ]
