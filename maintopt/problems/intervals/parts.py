"""The parts of a problem as arrays, and what any intervals cost them."""

import itertools
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, chunks
from maintopt.evaluators.policies import Fleet
from maintopt.evaluators.series import SeriesSystem
from maintopt.model.time.units import Units
from maintopt.problems.component import AGE, BEST, ON_CONDITION
from maintopt.problems.components import SAME, Components
from maintopt.problems.fitted import fit_numbers
from maintopt.problems.intervals.layout import MOST_LOSS, Layout
from maintopt.problems.intervals.rates import FAILURES, HIDDEN, INSPECTIONS, PMS, WORTH, Rates, Shelf
from maintopt.problems.intervals.schema import IntervalsProblem
from maintopt.problems.intervals.usage import is_alike, paces
from maintopt.problems.kind import Lists
from maintopt.problems.structure import diagram_of, read_structure

# The measures of a plan, and the limit that goes with each.
COST, DOWNTIME, LABOUR = range(3)
LIMITS = ("cost_rate", "availability", "labour_rate")


class Figures(NamedTuple):
    """For each part: PMs, failures, each measure in a row of ``rate``, inspections, and time failed unseen.

    All are per unit of the problem's basis, but for downtime of both sorts, which is per operating time.
    """

    interval: Floats
    pms: Floats
    failures: Floats
    rate: Floats
    inspections: Floats
    unseen: Floats


@dataclass(frozen=True, eq=False)
class Parts(Components[IntervalsProblem]):
    """Some sound parts of a problem, under the policies that they state or else under those ``chosen``."""

    shelf: Shelf
    layout: Layout | None
    chosen: Indices | None

    @classmethod
    def of(cls, problem: IntervalsProblem, lists: Lists) -> "Parts":
        """Return all the sound parts."""
        records = lists["components"]
        shelf, layout = Shelf(problem, records, rows := np.flatnonzero(records.sound)), None
        if problem.structure is not None:
            counts = np.ones(len(rows), dtype=np.intp)
            block = read_structure(lists, "components", rows, counts)
            assert block is not None
            hidden = np.flatnonzero(shelf.hidden & (shelf.hidden.sum() > 1))
            phases = shelf.phases(rows[hidden]) if len(hidden) else None
            layout = Layout(block, diagram_of(lists, block, counts), hidden, phases)
        return cls(problem, records, rows, shelf, layout, None)

    @cached_property
    def policy(self) -> Indices:
        """Each part's place in ``POLICY_NAMES``."""
        return self._of_shelf(self.shelf.policy) if self.chosen is None else self.chosen

    def _of_shelf(self, values: Indices) -> Indices:
        return values if self.rows is self.shelf.rows else values[np.searchsorted(self.shelf.rows, self.rows)]

    def under_policies(self, policy: Indices | None) -> "Parts":
        """Return the parts under other policies, or these if none differs."""
        return self if policy is None or np.array_equal(policy, self.policy) else replace(self, chosen=policy)

    @cached_property
    def today(self) -> "Parts":
        """The parts under today's policies."""
        return self.under_policies(self._of_shelf(self.shelf.today))

    def candidates(self) -> "tuple[Indices, Parts]":
        """Return the parts once for each policy that they may take, and which part each is."""
        if self.chosen is not None or not (self.stated_policy == BEST).any():
            return np.arange(len(self)), self
        owner, policy = self.shelf.alternatives
        kept = np.isin(self.shelf.rows[owner], self.rows)
        rows = self.shelf.rows[owner[kept]]
        each = replace(self, rows=rows, chosen=policy[kept], layout=None)
        return np.searchsorted(self.rows, rows), each

    @cached_property
    def _paces(self) -> Floats:
        return paces(self.records, self.problem.usage_per_day, self.problem.time_unit)

    @property
    def units(self) -> Units:
        """The problem's units, with the use that all its parts share."""
        pace = float(self._paces[0]) if is_alike(self._paces) else 1.0
        return Units(self.problem.time_unit, self.problem.currency, pace)

    @cached_property
    def use(self) -> Floats:
        """The weight of each part's costs, labour and counts: its use, where that differs between parts."""
        return np.broadcast_to(1.0, len(self)) if is_alike(self._paces) else self.pace

    def _per_event(self, cost: str, duration: str, labour: str) -> Floats:
        each = super()._per_event(cost, duration, labour)
        each[[COST, LABOUR]] *= self.use
        return each

    @property
    def by_calendar(self) -> bool:
        """Whether costs are per calendar time."""
        return self.problem.basis == "calendar" or self.problem.structure is not None

    @property
    def pays_as_a_whole(self) -> bool:
        """Whether there is a cost for the downtime of the system, and not only for that of each part."""
        return self.by_calendar and self.problem.downtime_cost > 0

    @property
    def is_coupled(self) -> bool:
        """Whether the parts' losses do not simply add up."""
        return self.layout is not None and not self.layout.is_sum

    @cached_property
    def inspected(self) -> Mask:
        """The parts whose interval is one of inspections."""
        return self.policy >= ON_CONDITION

    @cached_property
    def is_plain(self) -> bool:
        """Whether every measure is a mix of PMs and failures per operating time, and no more."""
        return not (self.by_calendar or self.problem.discount_rate or self.inspected.any())

    @property
    def downtime_cost(self) -> Floats:
        """On the calendar basis, the problem's is charged to the system."""
        return self.column("downtime_cost", 0.0 if self.by_calendar else self.problem.downtime_cost)

    @cached_property
    def per_inspection(self) -> Floats:
        """What one inspection adds to the cost, the downtime and the labour."""
        return self._per_event("inspection_cost", "inspection_duration", "inspection_labour") * self.inspected

    @cached_property
    def weights(self) -> Floats:
        """What each of the rates adds to each measure, by measure, rate and part."""
        weights = np.zeros((3, 2 * WORTH, len(self)))
        weights[:, PMS] = self.per_pm
        weights[:, FAILURES] = self.per_failure
        weights[:, INSPECTIONS] = self.per_inspection
        weights[COST, HIDDEN], weights[DOWNTIME, HIDDEN] = self.downtime_cost * self.use, 1.0
        weights[COST, WORTH:], weights[COST, :WORTH] = weights[COST, :WORTH], 0.0
        return weights

    @cached_property
    def rates(self) -> Rates:
        """The evaluator of any policy."""
        return Rates(self.shelf, self.rows, self.policy, self.fleet)

    @cached_property
    def fleet(self) -> Fleet:
        """The evaluator of the renewal policies. It takes a part that is inspected as one renewed by age."""
        return Fleet(self.lives, np.where(self.inspected, AGE, self.policy))

    @cached_property
    def horizon(self) -> Floats:
        """The interval past which nothing is left to search."""
        return self.fleet.horizon() * np.where(self.hidden, 1e11, 1.0)

    @cached_property
    def needs_a_task(self) -> Mask:
        """The parts that cannot run to failure at a finite cost."""
        return self.worsens | self.hidden

    def intervals_at(self, positions: Floats) -> Floats:
        """Return the interval that each part's position stands for: the end of a curve is run to failure."""
        return np.where(
            (positions >= self.horizon) & ~self.needs_a_task & ~self.listed, self.longest, positions
        )

    @property
    def system(self) -> SeriesSystem:
        """The evaluator of the line's availability."""
        return SeriesSystem(self.problem.ageing == "suspended")

    @cached_property
    def hazard_peak(self) -> Floats:
        """The age up to which each part's hazard rises."""
        return self.lives.gather(lambda life, _: life.hazard_peak)

    @cached_property
    def _final_hazard(self) -> Floats:
        return self.lives.gather(lambda life, _: life.final_hazard)

    @cached_property
    def worsens(self) -> Mask:
        """Which parts, never renewed, fail ever more often without limit."""
        return self.under("minimal_repair") & np.isinf(self._final_hazard)

    @cached_property
    def fades(self) -> Mask:
        """Which parts, never renewed, would seem to stop failing: an artefact of the law, and no plan."""
        return self.under("minimal_repair") & ~(self._final_hazard > 0)

    @cached_property
    def oldest_seen(self) -> Floats:
        """The oldest age in the data of each part whose law was fitted."""
        return fit_numbers(self.records, "oldest_seen")[self.rows]

    @cached_property
    def trusted_age(self) -> Floats:
        """How far a part that fades is searched when it has no ``max_interval``; infinity for the others."""
        trusted = np.full(len(self), np.inf)
        if (unbounded := self.fades & np.isnan(self.column("max_interval"))).any():
            least = self.shortest.copy()
            owners, allowed = self._allowed_within(self.stated_cap)
            least[owners[::-1]] = allowed[::-1]
            rare = self.lives.gather(lambda life, _: life.quantile(0.999))
            trusted[unbounded] = np.fmax(np.maximum(rare, least), self.oldest_seen)[unbounded]
        return trusted

    @cached_property
    def longest(self) -> Floats:
        """The longest interval to search; infinity where run to failure is an option."""
        return np.minimum(self.stated_cap, self.trusted_age)

    @cached_property
    def listed(self) -> Mask:
        """Which parts choose from a list of intervals."""
        return self.records.given("allowed_intervals")[self.rows] | bool(self.problem.allowed_intervals)

    @cached_property
    def allowed(self) -> tuple[Indices, Floats]:
        """The listed intervals that lie within their parts' bounds: each one's part, in order, and itself."""
        return self._allowed_within(self.longest)

    def price(self, interval: Floats, parts: Indices | None = None) -> Figures:
        """Return the figures of some parts, by default all, at these intervals; NaN where one is NaN."""
        parts = np.arange(len(self)) if parts is None else parts
        if not self.is_plain:
            return self._price_any(interval, parts)
        counts = np.full((2, len(parts)), np.nan)
        known = np.flatnonzero(~np.isnan(interval))
        for rows in chunks(len(known)):
            rates = self.fleet.rates(parts[known[rows]], interval[known[rows]])
            counts[0, known[rows]], counts[1, known[rows]] = rates.pm, rates.failure
        counts[1, self.fades[parts] & (interval == np.inf)] = np.nan
        per_failure = self.per_failure.take(parts, axis=1)
        # Failures that cost nothing cost nothing however many they are.
        with np.errstate(over="ignore"):
            failing = per_failure * np.where(per_failure > 0, counts[1], 0.0)
        rate, none = self.per_pm.take(parts, axis=1) * counts[0] + failing, np.broadcast_to(0.0, len(parts))
        counts *= self.use[parts]
        return Figures(interval, counts[0], counts[1], rate, none, none)

    def _price_any(self, interval: Floats, parts: Indices) -> Figures:
        rates, endless = np.full((2 * WORTH, len(parts)), np.nan), (self.needs_a_task | self.fades)[parts]
        # Failures that cost nothing cost nothing however many they are.
        endless &= self.hidden[parts] | self.per_failure[:, parts].any(axis=0)
        known = np.flatnonzero(~np.isnan(interval) & ~(endless & (interval == np.inf)))
        for rows in (known[own] for own in chunks(len(known))):
            rates[:, rows] = self.rates.read(parts[rows], interval[rows])[0]
        rate = np.einsum("mrk,rk->mk", self.weights[:, :, parts], rates)
        working = 1 / (1 + rate[DOWNTIME]) if self.by_calendar else np.ones(len(parts))
        rate[[COST, LABOUR]] *= working
        pms, failures, inspections = rates[:HIDDEN] * working * self.use[parts]
        figures = Figures(interval, pms, failures, rate, inspections, rates[HIDDEN])
        self._price_endless_patches(figures, parts, endless & (interval == np.inf))
        return figures

    def _price_endless_patches(self, figures: Figures, parts: Indices, never: Mask) -> None:
        """Fill in the parts that may be left to fail ever more often, as that is free or takes no time."""
        each = self.per_failure[:, parts]
        own = never & (self.worsens & ~self.hidden)[parts] & ~each[[COST, DOWNTIME]].all(axis=0)
        each = each[:, own]
        # By the calendar, one repair follows another.
        with np.errstate(divide="ignore"):
            failures = 1 / (each[DOWNTIME] * self.by_calendar)
        rate = each * np.where(each > 0, failures, 0.0)
        rate[DOWNTIME] = np.where(each[DOWNTIME] > 0, np.inf, 0.0)
        figures.rate[:, own], figures.failures[own] = rate, failures * self.use[parts[own]]
        figures.pms[own] = figures.inspections[own] = figures.unseen[own] = 0.0

    def shares(self, figures: Figures) -> Floats:
        """Return what each part adds to the sum behind each measure."""
        loss = self.system.loss(figures.rate[DOWNTIME])
        if self.layout and self.is_coupled and not np.isnan(loss).any():
            # A part that is always down need not stop the whole.
            loss = np.minimum(loss, MOST_LOSS)
            decisive = self.layout.stakes(loss) * loss
            loss = self.layout.loss(loss, figures.interval) * decisive / (decisive.sum() or 1.0)
        return np.array([figures.rate[COST], loss, figures.rate[LABOUR]])

    def totals(self, figures: Figures) -> Floats:
        """Return the sum behind each measure, for any figures of all the parts."""
        totals: Floats = self.shares(figures).sum(axis=1)
        totals[COST] += self.lost_output(totals[DOWNTIME])
        return totals

    def lost_output(self, loss: float) -> float:
        """Return what the system's own downtime costs."""
        return self.problem.downtime_cost * self.system.unavailability(loss) if self.pays_as_a_whole else 0.0

    def stated(self, measure: int, total: float) -> float:
        """Return the sum behind a measure in the terms of its limit."""
        return self.system.availability(total) if measure == DOWNTIME else float(total)

    def _allowed_within(self, longest: Floats) -> tuple[Indices, Floats]:
        parts = np.flatnonzero(self.listed)
        lists = [
            own or self.problem.allowed_intervals or ()
            for own in self.records["allowed_intervals"][self.rows[parts]]
        ]
        owners = np.repeat(parts, [len(each) for each in lists])
        intervals = np.fromiter(itertools.chain.from_iterable(lists), np.float64, len(owners))
        kept = (intervals * SAME >= self.shortest[owners]) & (intervals <= longest[owners] * SAME**2)
        return owners[kept], intervals[kept]
