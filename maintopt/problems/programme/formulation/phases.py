"""The phases open to an asset whose tasks have no dates on record, and the load that each would bring."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np

from maintopt.arrays import Floats, Indices, groups_of
from maintopt.problems.programme.formulation.due_dates import ANY, Cycle
from maintopt.problems.programme.formulation.jobs import Cycles, Work
from maintopt.problems.programme.formulation.options import load_of_tasks, undated_load
from maintopt.solvers.clock import Clock
from maintopt.solvers.levelling.phases import Phases

_Anchors: TypeAlias = tuple[float, ...]

# Of more phases than this, an asset is offered every second or third.
_MOST_PHASES = 64
_CACHED_NUMBERS = 20_000_000
_GOLDEN = (math.sqrt(5) - 1) / 2


class _Rhythm(NamedTuple):
    """What decides a task's jobs by phase: its interval, season, tolerance and including tasks."""

    interval: float
    season: tuple[int, ...]
    tolerance: int
    within: tuple[tuple[float, tuple[int, ...]], ...]


class _Item(NamedTuple):
    """An asset's free tasks, and the times at which they may all be due together."""

    rhythms: tuple[_Rhythm, ...]
    hours: tuple[tuple[float, ...], ...]
    anchors: _Anchors


@dataclass(eq=False)
class FreePhases:
    """The assets that have free tasks, the busiest first."""

    cycles: Cycles

    def __post_init__(self) -> None:
        tasks, cycles = self.cycles.tasks, self.cycles
        size = _MOST_PHASES * len(tasks.horizon)
        self._jobs = lru_cache(_CACHED_NUMBERS // size)(self._jobs_by_phase)
        self._loads = lru_cache(_CACHED_NUMBERS // size // min(len(tasks.crews.names), 4))(
            self._loads_by_phase
        )
        free = cycles.dated[cycles.free[cycles.dated]]
        groups = [(asset, free[own]) for asset, own in groups_of(tasks.asset[free])]
        # What makes a load uneven is the jobs that do not come in every period.
        weight = tasks.crews.hours.sum(axis=0) * (tasks.interval > tasks.horizon.length * (1 + 1e-9))
        self.assets = sorted(groups, key=lambda each: -weight[each[1]].sum())

    def choose(self, clock: Clock) -> Floats:
        """Return a phase for each asset, as the time at which its free tasks are all due."""
        tasks, found = self.cycles.tasks, np.zeros(len(self.cycles.tasks.assets.each))
        if not self.assets:
            return found
        items, own = self._items(), self.cycles.dated[~self.cycles.free[self.cycles.dated]]
        known = Work(self.cycles, own, tasks.asset[own], self.cycles.due(own, np.zeros(len(own))))
        done = known.carrier == np.arange(len(known.due))
        other_load = load_of_tasks(tasks, known.task[done], known.due[done]) + undated_load(tasks)
        search = Phases(lambda at: self._loads(items[at]), len(items), other_load, self._usual())
        search.level(clock)
        if clock.remaining > 0:
            search.fit(np.where(tasks.forbidden, np.inf, tasks.crews.capacity), clock)
        for (asset, _), item, chosen in zip(self.assets, items, search.chosen.tolist(), strict=True):
            found[asset] = item.anchors[chosen % len(item.anchors)]
        return found

    def every_phase(self, own: Indices) -> Floats:
        """Return the start of each period within the longest interval of some tasks."""
        horizon = self.cycles.tasks.horizon
        # A year is a day over 52 weeks, and a phase on that day would leave a yearly task out of the plan.
        count = round(self.cycles.tasks.interval[own].max() / horizon.length)
        return horizon.stepped(0.0, horizon.length, np.arange(max(count, 1)))

    def _usual(self) -> Floats:
        """Return each craft's work, spread over the periods as its capacity is."""
        tasks = self.cycles.tasks
        capacity, lengths = tasks.crews.capacity, np.diff(tasks.horizon.edges)
        limited = np.asarray(np.isfinite(capacity).all(axis=1) & capacity.any(axis=1))
        shape = np.where(limited[:, None], capacity, lengths) * ~tasks.forbidden
        hours = tasks.crews.hours @ (1 / tasks.interval + tasks.undated_rate) * lengths.sum()
        return np.asarray(shape * (hours / shape.sum(axis=1).clip(min=1e-12))[:, None])

    @cached_property
    def _leading(self) -> dict[int, int]:
        """For each asset that has tasks with dates, the one with the longest interval."""
        tasks, dated = self.cycles.tasks, self.cycles.dated
        own = dated[~self.cycles.free[dated] & (tasks.interval[dated] > tasks.horizon.length * (1 + 1e-9))]
        own = own[np.argsort(tasks.interval[own], kind="stable")]
        return dict(zip(tasks.asset[own].tolist(), own.tolist(), strict=True))

    def _items(self) -> list[_Item]:
        tasks, items = self.cycles.tasks, []
        intervals, tolerance, hours = (
            tasks.interval.tolist(),
            tasks.tolerance.tolist(),
            tasks.crews.hours.T.tolist(),
        )
        every: dict[float, _Anchors] = {}
        dealt: Counter[float] = Counter()
        for asset, own in self.assets:
            rhythms = []
            for task in own.tolist():
                others = (each for each in tasks.included_by.get(task, ()) if self.cycles.free[each])
                within = tuple((intervals[each], tasks.seasons[each]) for each in others)
                rhythms.append(_Rhythm(intervals[task], tasks.seasons[task], tolerance[task], within))
            if (longest := max(each.interval for each in rhythms)) not in every:
                every[longest] = tuple(self.every_phase(own).tolist())
            anchors = self._with_dated_work(asset, longest) or self._share_of(every[longest], dealt[longest])
            dealt[longest] += 1
            if tasks.forbidden.any():
                anchors = self._clear_of_forbidden(rhythms, anchors, every[longest])
            items.append(_Item(tuple(rhythms), tuple(tuple(hours[task]) for task in own.tolist()), anchors))
        return items

    def _with_dated_work(self, asset: int, longest: float) -> _Anchors:
        """An asset's free tasks join the visits of one that has dates."""
        if (task := self._leading.get(asset)) is None:
            return ()
        (due,) = self.cycles.due(np.array([task]), np.zeros(1))
        times = np.append(due.times, due.following)
        horizon = self.cycles.tasks.horizon
        if round(longest / horizon.length) <= len(horizon):
            times = times[times < horizon.edges[-1]]
        return tuple(times[times < times[:1] + longest * 0.99][:_MOST_PHASES].tolist())

    def _share_of(self, anchors: _Anchors, turn: int) -> _Anchors:
        """Cycles that outlast the horizon are dealt over the years, or this one would look too easy."""
        count = len(self.cycles.tasks.horizon)
        if len(anchors) > count:
            first = int(turn * _GOLDEN % 1 * len(anchors)) // count * count
            anchors = anchors[first : first + count]
        step = -(-len(anchors) // _MOST_PHASES)
        return anchors[turn % step :: step]

    def _clear_of_forbidden(self, rhythms: list[_Rhythm], anchors: _Anchors, every: _Anchors) -> _Anchors:
        """Keep the phases with the fewest jobs that cannot move out of the forbidden periods."""
        offered = [anchors, every[: 2 * len(self.cycles.tasks.horizon)]]
        stuck = [np.sum([self._jobs(each, own)[1] for each in rhythms], axis=0) for own in offered]
        at = int(stuck[1].min() < stuck[0].min())
        kept = np.array(offered[at])[stuck[at] == stuck[at].min()]
        return tuple(kept[:: -(-len(kept) // _MOST_PHASES)].tolist())

    def _jobs_by_phase(self, rhythm: _Rhythm, anchors: _Anchors) -> tuple[Floats, Floats]:
        """Return a task's jobs by phase and period, and by phase those with no open period in reach."""
        forbidden = self.cycles.tasks.forbidden

        def counts(interval: float, season: tuple[int, ...]) -> Floats:
            dues = (self.cycles.dates.of(Cycle(interval, season, anchor, ANY)) for anchor in anchors)
            return np.array([np.bincount(due.periods, minlength=len(forbidden)) for due in dues], dtype=float)

        jobs = counts(rhythm.interval, rhythm.season)
        if rhythm.within:
            jobs = (jobs - np.max([counts(*each) for each in rhythm.within], axis=0)).clip(min=0)
        at, open_before = np.arange(len(forbidden)), np.append(0, np.cumsum(~forbidden))
        walled = open_before.take(at + rhythm.tolerance + 1, mode="clip") == open_before.take(
            at - rhythm.tolerance, mode="clip"
        )
        return jobs, jobs @ walled

    def _loads_by_phase(self, item: _Item) -> tuple[Indices, Floats]:
        hours = np.array(item.hours)
        crafts = np.flatnonzero(hours.any(axis=0))
        jobs = np.array([self._jobs(each, item.anchors)[0] for each in item.rhythms])
        loads = hours[:, crafts].T @ jobs.reshape(len(jobs), -1)
        return crafts, loads.reshape(len(crafts), *jobs.shape[1:]).transpose(1, 0, 2)
