"""The dates of a plan's jobs, and of its tasks as work that repeats."""

import datetime
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, picked
from maintopt.model.time.periods import Periods
from maintopt.model.time.timeline import day_of_month, whole_months
from maintopt.model.work.identity import job_suffix
from maintopt.model.work.tables import Event, Repeats, event_columns, task_table
from maintopt.problems.programme.evaluation import Plan
from maintopt.problems.programme.formulation.due_dates import NEXT_DUE, Cycle
from maintopt.result import Column, Table
from maintopt.wording import count_of


def dates_of(horizon: Periods, times: Floats) -> Any:
    """Return some times in ISO 8601; None where a time is missing, or the problem has no dates."""
    distinct, which = np.unique(times, return_inverse=True)
    known = dict(zip(horizon.edges.tolist(), horizon.dates, strict=True))

    def written(time: float) -> str | None:
        if time in known or not (horizon.timeline.start and abs(time / horizon.day) < 1e6):
            return known.get(time)
        if abs(time / horizon.day - round(time / horizon.day)) < 1e-7 and len(horizon.dates[0] or "") == 10:
            return str(horizon.days(time))
        moment = horizon.timeline.start + datetime.timedelta(minutes=round(time / horizon.day * 1440))
        return moment.isoformat(" ", "minutes")

    return picked([written(each) for each in distinct.tolist()], which)


@dataclass(frozen=True, eq=False)
class Dates:
    """When each job of a plan is done. Most have their whole period to be done in."""

    plan: Plan

    @cached_property
    def _span(self) -> tuple[Floats, Floats]:
        """Frequent work has its own day, and so has work whose ``max_interval`` leaves no days to spare."""
        plan, tasks, horizon = self.plan, self.plan.tasks, self.plan.tasks.horizon
        start, end = horizon.edges[plan.period], horizon.edges[plan.period + 1]
        interval, day = tasks.interval[plan.work.task], horizon.day if horizon.timeline.start else np.inf
        own_day = plan.work.frequent | np.isfinite(tasks.column("max_interval"))[plan.work.task]
        into = plan.work.time - horizon.edges[plan.work.due]
        if horizon.timeline.start:
            into = np.where(interval < day, into, np.floor(into / day + 1e-7) * day)
        length = np.minimum(interval, day)
        start = np.where(
            own_day & (into > 1e-9 * horizon.length),
            np.where(start + into < end, start + into, end - np.minimum(length, end - start)),
            start,
        )
        return start, np.where(own_day, np.minimum(start + length, end), end)

    @property
    def start(self) -> Floats:
        """When each job may start."""
        return self._span[0]

    @cached_property
    def due(self) -> Floats:
        """When each job was due."""
        return np.fmin(self.plan.work.missed, self.plan.work.time)

    @cached_property
    def first(self) -> Floats:
        """When each task is next done, which may be past the horizon."""
        plan, found = self.plan, np.full(len(self.plan.tasks), np.nan)
        found[plan.work.entries] = [each.following for each in plan.work.dues]
        own = plan.jobs[np.diff(plan.work.task[plan.jobs], prepend=-1) != 0]
        found[plan.work.task[own]] = self.start[own]
        return found

    def notes(self, own: Indices) -> Any:
        """Return what to know of some jobs: their hours, and why they are not on their due dates."""
        plan, tasks = self.plan, self.plan.tasks
        hours = tasks.crews.notes() if tasks.crews.unit == "hours" else [""] * len(tasks)
        return _joined(picked(hours, plan.work.task[own]), self.remarks(own))

    def remarks(self, own: Indices) -> Any:
        """Return the second part of that alone."""
        plan, tasks = self.plan, self.plan.tasks
        shifts, which = np.unique(plan.shift[own], return_inverse=True)
        moved = [
            f"{count_of(abs(each), tasks.horizon.word)} {'late' if each > 0 else 'early'}" * bool(each)
            for each in shifts.tolist()
        ]
        remarks = np.where(np.isfinite(plan.work.missed[own]), "overdue", picked(moved, which))
        included = np.full(len(plan.period), "", dtype=object)
        for job in np.flatnonzero(plan.carrier != np.arange(len(plan.period))).tolist():
            included[plan.carrier[job]] += (
                f"{', ' if included[plan.carrier[job]] else 'includes '}{tasks.names[plan.work.task[job]]}"
            )
        return _joined(remarks, included[own])

    def events(self) -> Table:
        """Return a row for each job, by date."""
        plan, tasks, horizon = self.plan, self.plan.tasks, self.plan.tasks.horizon
        own = plan.jobs[np.argsort(self.start[plan.jobs], kind="stable")]
        task, (start, end) = plan.work.task[own], (each[own] for each in self._span)
        ids, assets, names = (picked(each, task) for each in (tasks.ids, tasks.asset_names, tasks.names))
        distinct, which = np.unique(start, return_inverse=True)
        dates = dates_of(horizon, distinct)
        suffixes = np.array(list(map(job_suffix, dates, distinct.tolist())), dtype=object)
        crafts = [
            ", ".join(name for name, hours in zip(tasks.crews.names, each, strict=True) if hours) or None
            for each in tasks.crews.hours.T.tolist()
        ]
        cells = {
            "id": ids + suffixes[which],
            "name": assets,
            "task": names,
            "status": np.full(len(own), "planned", dtype=object),
            "start": start,
            "end": end,
            "start_date": dates[which],
            "end_date": dates_of(horizon, end),
            "resource": picked(crafts, task),
            "cost": tasks.cost[task],
            "note": self.notes(own),
            "task_id": ids,
        }
        further = [
            (Column("period", "Period", detail=2), plan.period[own]),
            (Column("due_period", "Due in period", detail=2), plan.work.due[own]),
            (Column("due_date", "Due", style="text", detail=2, dated=True), dates_of(horizon, self.due[own])),
            (
                Column("hours", "Labour", "hours", detail=2),
                tasks.crews.hours.sum(axis=0)[task] * (1.0 if tasks.crews.unit == "hours" else np.nan),
            ),
        ]
        return Table.of(
            "Events", [*event_columns(tasks.units, [cells[key] for key in Event._fields]), *further]
        )

    @cached_property
    def _repeats(self) -> tuple[Indices, Floats, Mask]:
        """The tasks that repeat, each one's interval in whole months or days, and which of the two."""
        tasks = self.plan.tasks
        own = np.flatnonzero(np.abs(self.first / tasks.horizon.day) < 1e6)
        days = tasks.interval[own] / tasks.horizon.day
        months = whole_months(days)
        return own, np.where(months > 0, months, np.floor(days + 1e-7).clip(min=1)), months > 0

    @cached_property
    def departing(self) -> Mask:
        """The tasks whose jobs are not all in the periods that plain repeats from the first of them give."""
        plan, tasks, found = self.plan, self.plan.tasks, np.zeros(len(self.plan.tasks), dtype=bool)
        if not tasks.horizon.timeline.start or not tasks.problem.time_unit:
            return found
        own, count, in_months = self._repeats
        intervals = np.where(in_months, tasks.interval[own], count * tasks.horizon.day)
        ends = np.searchsorted(plan.work.entry[plan.jobs], np.arange(len(plan.work.entries) + 1))
        entry, periods = np.zeros(len(tasks), dtype=np.intp), plan.period[plan.jobs]
        entry[plan.work.entries] = np.arange(len(plan.work.entries))
        for task, at, interval, first in zip(
            own.tolist(), entry[own].tolist(), intervals.tolist(), self.first[own].tolist(), strict=True
        ):
            repeats = plan.work.cycles.dates.of(Cycle(interval, (), first, NEXT_DUE)).periods
            found[task] = repeats.tobytes() != periods[ends[at] : ends[at + 1]].tobytes()
        return found

    def recurring(self) -> Table:
        """Return the tasks as an asset system keeps them: a whole interval, from the plan's first date."""
        tasks, horizon = self.plan.tasks, self.plan.tasks.horizon
        is_dated = bool(horizon.timeline.start and tasks.problem.time_unit)
        own = self._repeats[0] if is_dated else np.flatnonzero(np.isfinite(tasks.interval))
        ids, assets, names = (picked(each, own) for each in (tasks.ids, tasks.asset_names, tasks.names))
        repeats: Repeats | str = "Give the problem a start_date and a time_unit."
        if is_dated:
            days = horizon.days(self.first[own])
            repeats = Repeats.of(*self._repeats[1:], days.astype(str).tolist(), day_of_month(days), ids)
        duration = np.nan_to_num(tasks.column("duration_hours", 0.0)[own] * horizon.day / 24)
        table = task_table(
            tasks.units,
            assets,
            names,
            tasks.interval[own],
            ["fixed"] * len(own),
            duration,
            tasks.cost[own],
            repeats,
        )
        agrees = Column("as_planned", "Repeats as planned", style="text", detail=2)
        return table.with_cells(task_id=ids).with_column(agrees, (~self.departing[own]).tolist())


def _joined(first: Any, second: Any) -> Any:
    both = np.flatnonzero((first != "") & (second != ""))
    joined = np.where(second == "", first, second)
    joined[both] = first[both] + "; " + second[both]
    return joined
