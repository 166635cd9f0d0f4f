"""Prices and checks any dates for a programme's jobs, with no help from the solver."""

import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, groups_of
from maintopt.inputs.labels import label_key
from maintopt.model.time.readers import is_by_name
from maintopt.problems.programme.formulation.jobs import Work
from maintopt.problems.programme.formulation.options import load_of_tasks, undated_load
from maintopt.problems.programme.formulation.tasks import Tasks


@dataclass(frozen=True, eq=False)
class Plan:
    """A period for each job. Those that are ``skipped`` are not done."""

    work: Work
    period: Indices
    skipped: Mask

    @classmethod
    def as_due(cls, work: Work) -> "Plan":
        """Return the plan in which nothing is moved."""
        return cls(work, work.due, np.zeros(len(work.due), dtype=bool))

    @property
    def tasks(self) -> Tasks:
        """The problem's tasks."""
        return self.work.cycles.tasks

    @cached_property
    def carrier(self) -> Indices:
        """For each job, the one that it is done as a part of; itself, if no other includes it."""
        first = self.work.carrier
        return self.work.carriers(self.period, (first == np.arange(len(first))) & ~self.skipped)[first]

    @cached_property
    def jobs(self) -> Indices:
        """The jobs that are done in their own right."""
        return np.flatnonzero((self.carrier == np.arange(len(self.period))) & ~self.skipped)

    @cached_property
    def shift(self) -> Indices:
        """The periods by which each job is later than due."""
        return self.period - self.work.due

    @cached_property
    def load(self) -> Floats:
        """The hours by craft and period."""
        return load_of_tasks(self.tasks, self.work.task[self.jobs], self.period[self.jobs]) + undated_load(
            self.tasks
        )

    @cached_property
    def shortfall(self) -> Floats:
        """Those of them that the crafts lack."""
        return self.tasks.crews.shortfall(self.load)

    @cached_property
    def visits(self) -> Floats:
        """By period: the count of visits, and their cost. An asset has as many as its most frequent task."""
        tasks, count = self.tasks, len(self.tasks.horizon)
        keys, jobs = np.unique(self.work.task[self.jobs] * count + self.period[self.jobs], return_counts=True)
        calls, which = np.unique(tasks.asset[keys // count] * count + keys % count, return_inverse=True)
        visits = np.zeros(len(calls))
        np.maximum.at(visits, which, jobs)
        cost = (
            visits
            * visit_costs(tasks)[calls // count]
            * ~tasks.horizon.mask(tasks.problem.shutdowns)[calls % count]
        )
        return np.array([np.bincount(calls % count, each, count) for each in (visits, cost)], dtype=float)

    @cached_property
    def splits(self) -> int:
        """How many more calls the visits take than if each were done in one period."""
        visit, count = self.work.visit[self.jobs], len(self.tasks.horizon)
        shared = visit >= 0
        return len(np.unique((visit * count + self.period[self.jobs])[shared])) - len(
            np.unique(visit[shared])
        )

    @cached_property
    def spend(self) -> float:
        """On jobs, visits and overtime, within the horizon."""
        tasks = self.tasks
        jobs = (
            tasks.cost[self.work.task[self.jobs]].sum()
            + tasks.cost @ tasks.undated_rate * tasks.horizon.edges[-1]
        )
        return float(jobs + self.visits[1].sum() + tasks.crews.overtime_spend(self.load).sum())

    @cached_property
    def in_forbidden(self) -> Indices:
        """The jobs that stand in a forbidden period."""
        return self.jobs[self.tasks.forbidden[self.period[self.jobs]]]

    def keeps_rules(self) -> bool:
        """Return whether every job is within its tolerance, its season and its ``max_interval``."""
        work, tasks, (low, high, links) = self.work, self.tasks, self.work.statutory
        gaps = (
            (self.period[links.second] - self.period[links.first] <= links.most)
            | self.skipped[links.first]
            | self.skipped[links.second]
        )
        moved = self.jobs[self.shift[self.jobs] != 0]
        seasons = {each: work.cycles.dates.in_season(each) for each in set(tasks.seasons)}
        pairs = zip(work.task[moved].tolist(), self.period[moved].tolist(), strict=True)
        return bool(
            gaps.all()
            and ((low <= self.period) & (self.period <= high)).all()
            and (np.abs(self.shift[moved]) <= tasks.tolerance[work.task[moved]]).all()
            and all(seasons[tasks.seasons[task]][period] for task, period in pairs)
            and not len(self.in_forbidden)
        )


def visit_costs(tasks: Tasks) -> Floats:
    """Return each asset's."""
    return np.array([each.visit_cost for each in tasks.assets.each], dtype=float)


@dataclass(frozen=True, eq=False)
class LongRun:
    """What the tasks take per time, with each asset's tasks in one phase."""

    tasks: Tasks

    @cached_property
    def job_rate(self) -> Floats:
        """Each task's jobs per time, less those that another task includes."""
        tasks = self.tasks
        rate = 1 / tasks.interval
        for task in {*tasks.included_by, *np.flatnonzero([bool(each) for each in tasks.seasons]).tolist()}:
            others = tasks.included_by.get(task, [])
            rate[task] = self._dates_per_time([task, *others]) - self._dates_per_time(others)
        return np.asarray(rate.clip(min=0) + tasks.undated_rate)

    @cached_property
    def spend_rate(self) -> float:
        """On tasks and visits."""
        costs = visit_costs(self.tasks)
        own = np.flatnonzero(costs[self.tasks.asset] > 0)
        visits = sum(
            costs[asset] * self._dates_per_time(own[at].tolist())
            for asset, at in groups_of(self.tasks.asset[own])
        )
        return float(self.tasks.cost @ self.job_rate + visits)

    @cached_property
    def labour_rate(self) -> Floats:
        """Each craft's hours per time."""
        return np.asarray(self.tasks.crews.hours @ self.job_rate)

    def broken_limits(self) -> list[tuple[str, float, float]]:
        """Return the key, the limit and the value of each of the problem's limits that is passed."""
        limits, hours = self.tasks.problem.limits, self.labour_rate * (self.tasks.crews.unit == "hours")
        by_craft = dict(zip(map(label_key, self.tasks.crews.names), hours.tolist(), strict=True))
        found = [("spend_rate", limits.spend_rate, self.spend_rate)]
        if is_by_name(limits.labour_rate):
            found += [
                (f"labour_rate.{name}", most, by_craft.get(label_key(name), 0.0))
                for name, most in limits.labour_rate.items()
            ]
        else:
            found.append(("labour_rate", limits.labour_rate, float(hours.sum())))
        return [
            (key, most, value) for key, most, value in found if most is not None and value > most * (1 + 1e-9)
        ]

    def _dates_per_time(self, own: list[int]) -> float:
        """Return how often any of some tasks is due, month by month where some are seasonal."""
        tasks, year = self.tasks, 365 * self.tasks.horizon.day
        cycles = [
            (float(tasks.interval[task]), tasks.seasons[task])
            for task in own
            if tasks.interval[task] < np.inf
        ]
        if not any(season for _, season in cycles):
            return _union_rate(frozenset(interval for interval, _ in cycles))
        # A task whose interval is longer than its season still comes once in it.
        rare = {
            max(interval, year)
            for interval, season in cycles
            if season and interval > year * len(season) / 12
        }
        usual = [
            (interval, season)
            for interval, season in cycles
            if not season or interval <= year * len(season) / 12
        ]
        months = (
            rare | {interval for interval, season in usual if month in (season or [month])}
            for month in range(1, 13)
        )
        return sum(_union_rate(frozenset(each)) for each in months) / 12


@lru_cache(4096)
def _union_rate(intervals: frozenset[float]) -> float:
    """Return the density of the multiples of some intervals, by inclusion and exclusion: of 4 and 6 it is
    1/3.
    """
    if not intervals:
        return 0.0
    shortest, terms = min(intervals), Counter[Fraction]()
    for step in sorted(Fraction(each / shortest).limit_denominator(10_000) for each in intervals):
        for other, sign in list(terms.items()):
            both = Fraction(
                math.lcm(step.numerator, other.numerator), math.gcd(step.denominator, other.denominator)
            )
            if both < 1e7 and len(terms) < 5000:
                terms[both] -= sign
        terms[step] += 1
    return float(sum(sign / step for step, sign in terms.items())) / shortest
