"""The services of a problem as arrays, and what any triggers give them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, groups_of
from maintopt.evaluators.rejuvenation import Measure, Stops, value
from maintopt.evaluators.runs import Cycle, Lead, ListedRuns, ObservedRuns, SmoothRuns, SteppedRuns
from maintopt.inputs.records import Records
from maintopt.lifetimes import Lifetime
from maintopt.lifetimes.discrete import DiscreteLifetime, Law, in_steps
from maintopt.lifetimes.two_stage import TwoStage
from maintopt.problems.kind import Lists
from maintopt.problems.life import Groups, is_discrete, laws_of, times_to_failure
from maintopt.problems.rejuvenation.schema import RejuvenationProblem
from maintopt.problems.rows import Rows

_STOPS = ("recovery", "rejuvenation")
_CELLS_AT_ONCE = 65_536
_MOST_STEPS = 30_000_000
_MOST_CONVOLVED_STEPS = 1_000_000


class Figures(NamedTuple):
    """One replica of each service at its trigger: its run, each measure in a row, and its starts per time."""

    trigger: Floats
    cycle: Cycle
    rate: Floats
    starts: Floats


def counts_steps(problem: RejuvenationProblem, records: Records) -> bool:
    """Return whether time is discrete."""
    if problem.time:
        return problem.time == "discrete"
    laws = is_discrete(records, "distribution") | is_discrete(records, "degradation_distribution")
    return problem.objective == "discounted_cost" or bool(laws.any())


def owners_of_runs(lists: Lists) -> Indices:
    """Return the row of the service that each observed run belongs to, or -1."""
    services, runs = lists["services"], lists["failure_times"]
    lone = 0 if len(services) == 1 else -1
    if not runs.given("service").any():
        return np.full(len(runs), lone)
    rows = {name: row for row, name in enumerate(services["name"])} | {None: lone}
    return np.array([rows.get(name, -1) for name in runs["service"]])


@dataclass(frozen=True, eq=False)
class Services(Rows[RejuvenationProblem]):
    """Some sound services of a problem, under a policy."""

    lists: Lists
    aperiodic: bool

    @classmethod
    def of(cls, problem: RejuvenationProblem, lists: Lists) -> "Services":
        """Return all the sound services, under the problem's policy."""
        records = lists["services"]
        return cls(problem, records, np.flatnonzero(records.sound), lists, problem.policy == "aperiodic")

    @cached_property
    def replicas(self) -> Floats:
        """How many of each service there are."""
        return self.column("replicas", 1.0)

    @cached_property
    def in_steps(self) -> bool:
        """Whether time is discrete."""
        return counts_steps(self.problem, self.records)

    @cached_property
    def stops(self) -> Stops:
        """Each service's stops. A figure that was not given is NaN."""
        factor = self.column("discount_factor") if self.in_steps else np.full(len(self), np.nan)
        timed = []
        for stop in _STOPS:
            fixed = self.column(f"{stop}_duration")
            laws = laws_of(self.records, self.rows, f"{stop}_duration_")
            timed.append(_time_taken(laws, factor, Lead(fixed, factor**fixed)))
        costs = [self._cost_rate(stop, each.mean) for stop, each in zip(_STOPS, timed, strict=True)]
        return Stops(
            timed[0].mean, timed[1].mean, costs[0], costs[1], factor, timed[0].discount, timed[1].discount
        )

    def _cost_rate(self, stop: str, duration: Floats) -> Floats:
        """Return a stop's cost per time, with any fixed cost spread over its mean duration."""
        rate, fixed = self.column(f"{stop}_cost_rate"), self.column(f"{stop}_cost") / duration
        return np.where(np.isnan(fixed), rate, fixed + np.nan_to_num(rate))

    @cached_property
    def earliest(self) -> Floats:
        """The shortest trigger that leaves time for all the replicas to restart in turn."""
        turns = self.replicas / self.column("max_concurrent", np.inf)
        return np.maximum(self.stops.restart * (turns - 1), 0.0) * (not self.aperiodic)

    @cached_property
    def observed(self) -> dict[int, ObservedRuns]:
        """The runs of the services that have data in place of a law."""
        if (runs := self.lists.get("failure_times")) is None:
            return {}
        places = np.full(len(self.records) + 1, -1)
        places[self.rows] = np.arange(len(self))
        owners = np.where(runs.sound, places[owners_of_runs(self.lists)], -1)
        counts = runs.numbers("count", 1.0)
        failed = (runs.codes("event", ["censored"]) < 0) & (runs.codes("censored", ["yes"]) < 0)
        return {
            service: ObservedRuns.of(
                runs["time"][own], failed[own], counts[own], self.in_steps, self.stops.factor[service]
            )
            for service, own in groups_of(owners)
            if service >= 0
        }

    @cached_property
    def laws(self) -> Groups:
        """The law of the time from the start of the clock to a failure, for the services that have one."""
        lawful = np.setdiff1d(np.arange(len(self)), list(self.observed), assume_unique=True)
        found = (laws_of if self.aperiodic else times_to_failure)(self.records, self.rows[lawful])
        return [(lawful[own], law) for own, law in found]

    @cached_property
    def staged(self) -> Mask:
        """Which services have a degradation that could be seen."""
        staged: Mask = self.records.given("degradation_distribution")[self.rows]
        staged[list(self.observed)] = False
        return staged

    @cached_property
    def groups(self) -> list[tuple[Indices, SmoothRuns | ListedRuns]]:
        """The services in groups, each with the evaluator of its runs."""
        groups: list[tuple[Indices, SmoothRuns | ListedRuns]] = []
        groups += [(np.array([service]), runs) for service, runs in self.observed.items()]
        lead = _time_taken(self._stages(), self.stops.factor, Lead(np.zeros(len(self)), np.ones(len(self))))
        for members, law in self.laws:
            if not self.in_steps and isinstance(law, Lifetime):
                groups.append((members, SmoothRuns(law, Lead(*(each[members] for each in lead)))))
                continue
            for own, length in _batches(stepped := in_steps(law)):
                own_lead = Lead(*(each[members[own]] for each in lead))
                runs = SteppedRuns(stepped.take(own), own_lead, self.stops.factor[members[own]], length)
                groups.append((members[own], runs))
        return groups

    def _stages(self) -> Groups:
        """Return the degradations that pass before the clock starts.

        A time to failure is rounded up to a step once: in its life, unless that already counts steps.
        """
        whole, stages = is_discrete(self.records, "distribution")[self.rows], []
        for own, law in laws_of(self.records, self.rows, "degradation_") if self.aperiodic else []:
            for which, each in ((whole[own], in_steps(law)), (~whole[own], law)):
                stages += [(own[which], each.take(np.flatnonzero(which)))] if which.any() else []
        return stages

    def too_many_steps(self) -> tuple[float, int] | None:
        """Return the steps that discrete time would have to tabulate, and the limit, if they pass it."""
        steps = [
            (_steps_needed(law).sum(), isinstance(law, TwoStage)) for _, law in self.laws if self.in_steps
        ]
        total, convolved = sum(count for count, _ in steps), sum(count for count, slow in steps if slow)
        pairs = ((total, _MOST_STEPS), (convolved, _MOST_CONVOLVED_STEPS))
        return next(((count, most) for count, most in pairs if count > most), None)

    @cached_property
    def _places(self) -> tuple[Indices, Indices]:
        group, slot = np.empty((2, len(self)), dtype=np.intp)
        for number, (members, _) in enumerate(self.groups):
            group[members], slot[members] = number, np.arange(len(members))
        return group, slot

    def cycle_and_hazard(self, services: Indices, trigger: Floats) -> tuple[Cycle, Floats]:
        """Return some services' runs at their triggers, and the hazard where they follow smooth laws."""
        found, hazard = np.empty((len(Cycle._fields), len(services))), np.zeros(len(services))
        group, slot = self._places
        for number, own in groups_of(group[services]):
            if isinstance(runs := self.groups[number][1], SmoothRuns):
                found[:, own], hazard[own] = runs.cycle_and_hazard(slot[services[own]], trigger[own])
            else:
                found[:, own] = runs.cycle(slot[services[own]], trigger[own])
        return Cycle(*found), hazard

    def price(self, trigger: Floats, services: Indices | None = None) -> Figures:
        """Return the figures of some services, by default all, at these triggers; infinity is never."""
        services = np.arange(len(self)) if services is None else services
        cycle, stops = self.cycle_and_hazard(services, trigger)[0], self.stops.take(services)
        return Figures(
            trigger, cycle, np.array([value(each, stops, cycle) for each in Measure]), 1 / stops.length(cycle)
        )

    def totals(self, figures: Figures) -> Floats:
        """Return each measure's sum over every replica of every service."""
        totals: Floats = (figures.rate * self.replicas).sum(axis=1)
        return totals


def _time_taken(laws: Groups, factor: Floats, otherwise: Lead) -> Lead:
    """Return the mean and the mean discount of some laws, in place of other figures."""
    mean, discount = otherwise.mean.copy(), otherwise.discount.copy()
    for own, law in laws:
        mean[own] = law.mean
        discount[own] = np.nan if np.isnan(factor[own]).all() else law.discount(factor[own])
    return Lead(mean, discount)


def _steps_needed(law: Law) -> Floats:
    """Return how long a table each law needs in discrete time, rounded up so that many share a length."""
    length: Floats = np.ceil(2 ** (np.ceil(4 * np.log2(in_steps(law).reach() + 1)) / 4))
    return length


def _batches(law: DiscreteLifetime) -> list[tuple[Indices, int]]:
    batches = []
    for length, own in groups_of(_steps_needed(law).astype(np.intp)):
        size = max(_CELLS_AT_ONCE // length, 1)
        batches += [(own[start : start + size], length) for start in range(0, len(own), size)]
    return batches
