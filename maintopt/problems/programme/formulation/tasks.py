"""Each task of each asset, with its interval, its hours and the tasks that include it."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.inputs.labels import label_key
from maintopt.inputs.records import Records
from maintopt.inputs.units import SECONDS
from maintopt.model.time.crews import Crews, craft_columns, hours_by_craft
from maintopt.model.time.periods import Periods
from maintopt.model.time.units import Units
from maintopt.model.work.identity import task_ids
from maintopt.problems.kind import Lists
from maintopt.problems.programme.formulation.assets import OF_A_CLASS, Assets, texts
from maintopt.problems.programme.schema.keys import ProgrammeProblem


@dataclass(frozen=True, eq=False)
class Tasks:
    """The tasks in the order of their rows, with a class's row once for each of its assets.

    A PM list may give a task a row for each craft. ``rows`` has the first of those, and ``further`` pairs
    each other row with its task.
    """

    problem: ProgrammeProblem
    lists: Lists
    assets: Assets
    rows: Indices
    asset: Indices
    further: Indices

    @classmethod
    def of(cls, problem: ProgrammeProblem, lists: Lists) -> "Tasks":
        """Take the rows that are sound."""
        records, assets = lists["tasks"], Assets.of(lists)
        names, classes = (list(map(label_key, texts(records, key))) for key in ("name", "class"))
        of_row, members, numbers = assets.of_row.tolist(), assets.by_class(), texts(records, "pm_number")
        own = set(zip(of_row, names, strict=True))
        places: dict[tuple[int, str, str], int] = {}
        firsts: list[tuple[int, int]] = []
        further: list[tuple[int, int]] = []
        for row in np.flatnonzero(records.sound).tolist():
            is_class = of_row[row] == OF_A_CLASS
            for asset in members.get(classes[row], ()) if is_class else [of_row[row]]:
                if assets.each[asset].is_sound and not (is_class and (asset, names[row]) in own):
                    task = places.setdefault((asset, names[row], label_key(numbers[row])), len(firsts))
                    firsts += [(row, asset)] * (task == len(firsts))
                    further += [(row, task)] * (firsts[task][0] != row)
        rows, asset_of = np.array(firsts, dtype=np.intp).reshape(-1, 2).T
        return cls(problem, lists, assets, rows, asset_of, np.array(further, dtype=np.intp).reshape(-1, 2))

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def records(self) -> Records:
        """The table of tasks, with the labour that its durations give."""
        records = self.lists["tasks"]
        by_craft = [records.given(key) for key in craft_columns(records, "labour").values()]
        worked_out = np.where(
            np.any(by_craft, axis=0), np.nan, records["duration_hours"] * records.numbers("people", 1)
        )
        return records.with_values(
            {"labour": np.where(records.given("labour"), records["labour"], worked_out)}
        )

    @property
    def units(self) -> Units:
        """The problem's units."""
        return Units(self.problem.time_unit, self.problem.currency)

    @cached_property
    def horizon(self) -> Periods:
        """The periods."""
        return Periods(self.problem)

    @cached_property
    def forbidden(self) -> Mask:
        """The periods in which no job is done."""
        return self.horizon.mask(self.problem.forbidden)

    def column(self, key: str, default: float = np.nan) -> Floats:
        """Return a field's numbers."""
        return self.records.numbers(key, default)[self.rows]

    def text(self, key: str) -> list[str]:
        """Return a field's text, or the asset's where the task has none."""
        own = [cell or "" for cell in self.records[key][self.rows].tolist()]
        if key not in ("equipment", "site", "location"):
            return own
        return [
            cell or getattr(self.assets.each[at], key)
            for cell, at in zip(own, self.asset.tolist(), strict=True)
        ]

    @cached_property
    def names(self) -> list[str]:
        """Each task's own name."""
        return self.text("name")

    @cached_property
    def asset_names(self) -> list[str]:
        """Each task's asset."""
        return [self.assets.each[at].label for at in self.asset.tolist()]

    @cached_property
    def labels(self) -> list[str]:
        """The two together."""
        return [f"{asset}: {name}" for asset, name in zip(self.asset_names, self.names, strict=True)]

    @cached_property
    def ids(self) -> list[str]:
        """Each task's id."""
        known_by = [
            number or name for number, name in zip(self.text("equipment"), self.asset_names, strict=True)
        ]
        return task_ids(self.text("site"), known_by, self.names, self.text("pm_number"))

    @cached_property
    def order(self) -> Indices:
        """The tasks by asset and then by id, so that the order of the rows has no effect on the plan."""
        return np.lexsort((np.array(self.ids, dtype=str), self.asset))

    @cached_property
    def active(self) -> Mask:
        """The tasks that are still done, on assets that are in service."""
        in_service = np.array([each.in_service for each in self.assets.each], dtype=bool)[self.asset]
        return np.asarray(
            np.array([each is not False for each in self.records["active"][self.rows]], dtype=bool)
            & in_service
        )

    @cached_property
    def meters(self) -> dict[int, tuple[str, str | None]]:
        """For each task that goes by a meter: its use between jobs, and in a day."""
        own = np.flatnonzero(self.records.given("meter_interval")[self.rows])
        found: dict[int, tuple[str, Any]] = {}
        for task, row in zip(own.tolist(), self.rows[own].tolist(), strict=True):
            between, asset = self.records["meter_interval"][row], self.assets.each[self.asset[task]]
            # Where times are in hours, an asset runs all day unless it is said otherwise, as in other kinds.
            all_day = "24 h" if between.endswith(" h") and self.horizon.day > 1 else None
            found[task] = (
                between,
                self.records["usage_per_day"][row]
                or asset.usage_per_day
                or self.problem.usage_per_day
                or all_day,
            )
        return found

    @cached_property
    def wanted_interval(self) -> Floats:
        """The interval by the calendar or by the meter, whichever is sooner; NaN if there is neither."""
        by_meter = np.full(len(self), np.nan)
        for task, (between, daily) in self.meters.items():
            days = float(between.split()[0]) / float((daily or "nan").split()[0])
            by_meter[task] = (np.floor(days + 1e-9) if days >= 1 else days) * self.horizon.day
        return np.asarray(np.fmin(self.column("current_interval"), by_meter))

    @cached_property
    def interval(self) -> Floats:
        """The interval that is planned on; infinite for a task that gets no dates."""
        interval = np.fmin(self.wanted_interval, self.column("max_interval", np.inf))
        return np.where(self.active, interval, np.inf)

    @cached_property
    def undated_rate(self) -> Floats:
        """The jobs per time of the work that has no interval."""
        per_time = SECONDS[self.problem.time_unit or "year"] / SECONDS["year"]
        return np.asarray(
            self.column("jobs_per_year", 0.0) * per_time * (self.active & np.isinf(self.interval))
        )

    @cached_property
    def seasons(self) -> list[tuple[int, ...]]:
        """Each task's months; none for a task that is done all year."""
        return [
            each if each and len(each) < 12 else () for each in self.records["months"][self.rows].tolist()
        ]

    @cached_property
    def tolerance(self) -> Indices:
        """The periods by which each task's jobs may move."""
        share, interval = self.column("tolerance", self.problem.tolerance), self.interval.clip(max=1e15)
        return np.asarray(
            np.floor(share * interval / self.horizon.length + 1e-9)
            .clip(max=len(self.horizon))
            .astype(np.intp)
        )

    def moments(self, key: str) -> Floats:
        """Return a column of days as times on the horizon, on which months have their own lengths."""
        times, timeline = self.column(key), self.horizon.timeline
        if not (timeline.start and timeline.by_months):
            return times
        distinct, which = np.unique(times, return_inverse=True)
        moments = map(timeline.moment, distinct.tolist())
        return np.array([timeline.elapsed(each) if each else np.nan for each in moments], dtype=float)[which]

    def _summed(self, values: Floats) -> Floats:
        summed = values[self.rows]
        np.add.at(summed, self.further[:, 1], values[self.further[:, 0]])
        return summed

    @cached_property
    def cost(self) -> Floats:
        """Of one job."""
        return self._summed(self.records.numbers("cost", 0.0))

    @cached_property
    def crews(self) -> Crews:
        """The crafts, with each task's hours. Where no task has any, each job counts as one."""
        by_craft = {name: self._summed(own) for name, own in hours_by_craft(self.records, "labour").items()}
        if by_craft or self.problem.capacity is not None:
            return Crews.of(self.problem, self.horizon, dict(sorted(by_craft.items())), np.arange(len(self)))
        return Crews.of(self.problem, self.horizon, {"": np.ones(len(self))}, np.arange(len(self)))._replace(
            unit="jobs"
        )

    @cached_property
    def included_by(self) -> dict[int, list[int]]:
        """For each task that others include, those others, whether directly or by way of a third."""
        places, direct = defaultdict(list), defaultdict(set)
        including = np.flatnonzero(self.records.given("includes")[self.rows]).tolist()
        for task in np.flatnonzero(np.isin(self.asset, self.asset[including])).tolist():
            places[self.asset[task], label_key(self.names[task])].append(task)
        for task in including:
            for name in self.records["includes"][self.rows[task]]:
                for other in places.get((self.asset[task], label_key(name)), ()):
                    direct[other].add(task)
        found = {}
        for task, others in direct.items():
            reached, fresh = set(), others
            while fresh:
                reached |= fresh
                fresh = set().union(*(direct.get(each, ()) for each in fresh)) - reached
            found[task] = sorted(reached, key=lambda each: (self.interval[each], self.names[each]))
        return found
