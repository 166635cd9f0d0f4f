"""The jobs of a programme: when each is due, how far it may move, and which of them share a visit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, offsets, spans
from maintopt.problems.programme.formulation.due_dates import ANY, LAST_DONE, NEXT_DUE, Cycle, Due, DueDates
from maintopt.problems.programme.formulation.tasks import Tasks
from maintopt.solvers.levelling.form import Links


@dataclass(frozen=True, eq=False)
class Cycles:
    """The date that each task's intervals count from. It is NaN where the task's phase is free."""

    tasks: Tasks
    dates: DueDates
    anchor: Floats
    anchor_is: Indices

    @classmethod
    def of(cls, tasks: Tasks) -> "Cycles":
        """Take each task's next date, or else its last."""
        dates = DueDates(
            tasks.horizon, int(tasks.forbidden.argmin()), tasks.problem.after_overdue == "restart"
        )
        last, following = tasks.moments("last_done"), tasks.moments("next_due")
        longest = tasks.column("max_interval")
        for task in np.flatnonzero(np.isfinite(last + following + longest)).tolist():
            following[task] = min(following[task], float(tasks.horizon.stepped(last[task], longest[task], 1)))
        anchor_is = np.select([np.isfinite(following), np.isfinite(last)], [NEXT_DUE, LAST_DONE], ANY)
        return cls(tasks, dates, np.where(np.isfinite(following), following, last), anchor_is)

    @cached_property
    def dated(self) -> Indices:
        """The tasks that get dates, in the order that they are planned in."""
        return self.tasks.order[np.isfinite(self.tasks.interval[self.tasks.order])]

    @cached_property
    def free(self) -> Mask:
        """Those of them whose phase is free."""
        return np.asarray(np.isfinite(self.tasks.interval) & (self.anchor_is == ANY))

    def due(self, own: Indices, anchors: Floats) -> list[Due]:
        """Return when some tasks are due, with the anchors for those that have none."""
        anchors = np.where(self.free[own], anchors, self.anchor[own])
        seasons = [self.tasks.seasons[task] for task in own.tolist()]
        cycles = zip(
            self.tasks.interval[own].tolist(),
            seasons,
            anchors.tolist(),
            self.anchor_is[own].tolist(),
            strict=True,
        )
        return [self.dates.of(Cycle._make(each)) for each in cycles]

    def work(self, phases: Floats) -> "Work":
        """Return all the jobs, with a phase for each asset."""
        assets = self.tasks.asset[self.dated]
        return Work(self, self.dated, assets, self.due(self.dated, phases[assets]))


@dataclass(frozen=True, eq=False)
class Work:
    """Every job within the horizon, by task and then by date.

    ``entries`` are the tasks, ``dues`` their dates, and ``owners`` their assets. To weigh several phases at
    once, an asset may come again under a new number.
    """

    cycles: Cycles
    entries: Indices
    owners: Indices
    dues: list[Due]

    @cached_property
    def starts(self) -> Indices:
        """Each entry's first job, and then the count of all jobs."""
        return offsets(np.array([len(each.times) for each in self.dues], dtype=np.intp))

    @cached_property
    def entry(self) -> Indices:
        """Each job's entry."""
        return np.repeat(np.arange(len(self.entries)), np.diff(self.starts))

    @cached_property
    def task(self) -> Indices:
        """Each job's task."""
        return self.entries[self.entry]

    @cached_property
    def time(self) -> Floats:
        """When each job is due."""
        return np.concatenate([np.zeros(0), *(each.times for each in self.dues)])

    @cached_property
    def due(self) -> Indices:
        """The period of that."""
        return np.concatenate([np.zeros(0, dtype=np.intp), *(each.periods for each in self.dues)])

    @cached_property
    def is_first(self) -> Mask:
        """The first job of each entry."""
        return np.diff(self.entry, prepend=-1) > 0

    @cached_property
    def missed(self) -> Floats:
        """For a job that is overdue, when it was due; NaN for the others."""
        return np.where(
            self.is_first, np.array([each.missed for each in self.dues], dtype=float)[self.entry], np.nan
        )

    @cached_property
    def frequent(self) -> Mask:
        """The jobs of the tasks that can be due more than once in a period."""
        tasks, again = self.cycles.tasks, ~self.is_first & (np.diff(self.due, prepend=-1) == 0)
        return np.asarray(
            np.isin(self.entry, self.entry[again])
            | (tasks.interval[self.task] < tasks.horizon.length * (1 - 1e-9))
        )

    @cached_property
    def visit(self) -> Indices:
        """A number for each asset and due period. Work that comes in every period ties no other job down."""
        tasks = self.cycles.tasks
        always = self.frequent | (tasks.interval[self.task] <= tasks.horizon.length * (1 + 1e-9))
        return np.where(
            always, -1 - np.arange(len(self.due)), self.owners[self.entry] * len(tasks.horizon) + self.due
        )

    def carriers(self, periods: Indices, among: Mask) -> Indices:
        """Return for each job the one among some that includes it in its period, or else the job itself."""
        tasks, found = self.cycles.tasks, np.arange(len(periods))
        if not (tasks.included_by and len(periods)):
            return found
        places = {
            pair: at for at, pair in enumerate(zip(self.owners.tolist(), self.entries.tolist(), strict=True))
        }
        pairs = [
            (at, places[owner, other])
            for (owner, task), at in places.items()
            for other in tasks.included_by.get(task, ())
            if (owner, other) in places
        ]
        inner, outer = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
        own, outer = (
            spans(self.starts[inner], np.diff(self.starts)[inner]),
            np.repeat(outer, np.diff(self.starts)[inner]),
        )
        hosts = np.flatnonzero(among)
        keys, wanted = (
            self.entry[hosts] * len(tasks.horizon) + periods[hosts],
            outer * len(tasks.horizon) + periods[own],
        )
        order = np.argsort(keys, kind="stable")
        hits = np.isin(wanted, keys)
        own, host = own[hits], hosts[order[np.searchsorted(keys[order], wanted[hits])]]
        # A monthly job stands in for one daily job of its week, and not for all seven.
        nearest = np.lexsort((np.abs(self.time[own] - self.time[host]), self.entry[own], host))
        once = np.sort(
            nearest[
                (np.diff(host[nearest], prepend=-1) != 0)
                | (np.diff(self.entry[own][nearest], prepend=-1) != 0)
            ]
        )
        found[own[once]] = host[once]
        while (found[found] != found).any():
            found = found[found]
        return found

    @cached_property
    def carrier(self) -> Indices:
        """Likewise with each job in its due period."""
        return self.carriers(self.due, np.ones(len(self.due), dtype=bool))

    @cached_property
    def statutory(self) -> tuple[Indices, Indices, Links]:
        """Each job's first and last period by its ``max_interval``, and the gaps that this allows between
        jobs.
        """
        tasks, horizon = self.cycles.tasks, self.cycles.tasks.horizon
        longest, count = tasks.column("max_interval", np.inf)[self.task], len(horizon)
        low, high, own = (
            np.zeros_like(self.due),
            np.full_like(self.due, count - 1),
            np.flatnonzero(longest < np.inf),
        )
        last_done = tasks.moments("last_done")[self.task]
        # With no last job on record, take it to have been one interval before the first.
        previous = np.where(self.is_first, last_done, np.roll(self.time, 1))
        limit, own_limit = self.time + longest - tasks.interval[self.task], self.time.copy()
        for length in np.unique(longest[own]).tolist():
            known = own[(longest[own] == length) & np.isfinite(previous[own])]
            limit[known] = horizon.stepped(previous[known], length, 1)
            own_limit[longest == length] = horizon.stepped(self.time[longest == length], length, 1)
        spare = np.floor((limit[own] - self.time[own]) / horizon.length + 1e-9).clip(0, count).astype(np.intp)
        first = self.is_first[own]
        high[own[first]] = self.due[own[first]] + spare[first]
        # If the last job came too early, the horizon would need one more.
        final = own[np.append(self.is_first[1:], True)[own]]
        needed = np.ceil((horizon.edges[-1] - own_limit[final]) / horizon.length - 1e-9).clip(-count, 0)
        low[final] = self.due[final] + needed.astype(np.intp)
        later = own[~first]
        return low, high, Links(later - 1, later, self.due[later] - self.due[later - 1] + spare[~first])

    def windows(self, strict: bool) -> tuple[Indices, Indices, Links]:
        """Return the same under all of its rules. Unless ``strict``, a job that another includes goes with
        that.
        """
        tasks, (low, high, links) = self.cycles.tasks, self.statutory
        reach = np.where(self.frequent, 0, tasks.tolerance[self.task])
        if not np.isfinite(tasks.crews.capacity).any():
            reach[np.isfinite(self.missed)] = 0
        reach = reach if strict else reach[self.carrier]
        low, high = (
            np.maximum(low, self.due - reach).clip(min=0),
            np.minimum(high, self.due + reach).clip(max=len(tasks.horizon) - 1),
        )
        # The jobs of a task keep their order, and never share a period.
        later = np.flatnonzero(~self.is_first & ~self.frequent & (low <= np.roll(high, 1)))
        links = Links(
            *map(np.concatenate, zip(links, (later, later - 1, np.full(len(later), -1)), strict=True))
        )
        return low, high, links
