"""How often each thing happens to a part, under any policy, and how that changes with its interval."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, offsets, spans
from maintopt.evaluators import inspections
from maintopt.evaluators.discounting import discounted
from maintopt.evaluators.log_tables import LogTable
from maintopt.evaluators.policies import Fleet
from maintopt.problems.component import AGE, BEST, BLOCK, FAILURE_FINDING, ON_CONDITION
from maintopt.problems.components import Components
from maintopt.problems.intervals.schema import IntervalsProblem

# The rows of some rates. From WORTH on they come again, at their present worth.
PMS, FAILURES, INSPECTIONS, HIDDEN, WORTH = range(5)
MOST_FAILURES = 1e60


@dataclass(frozen=True, eq=False)
class Shelf(Components[IntervalsProblem]):
    """All of a problem's parts, with the tables that their policies need. Each is made once, when wanted."""

    @cached_property
    def alternatives(self) -> tuple[Indices, Indices]:
        """The policies that each part may take: each one's part, in order, and itself."""
        best, defects = self.stated_policy == BEST, self.has_delay
        # Age beats block wherever it is free to take any interval.
        hemmed = self.records.given("allowed_intervals")[self.rows] | bool(self.problem.allowed_intervals)
        hemmed |= self.shortest > 0
        evident = best & ~self.hidden
        watched = evident & defects & self.records.given("inspection_cost")[self.rows]
        watched &= ~self.records.given("max_failure_probability")[self.rows]
        owner, rank = np.nonzero(
            np.column_stack([np.ones(len(self), bool), evident & hemmed & ~defects, watched])
        )
        return owner, np.choose(rank, [self.policy[owner], BLOCK, ON_CONDITION])

    @cached_property
    def today(self) -> Indices:
        """Each part's policy as things stand."""
        return np.where((given := self.policy_codes("current_policy")) < 0, self.policy, given)

    @cached_property
    def _tables(self) -> dict[tuple[int, float], tuple[Indices, LogTable]]:
        return {}

    def phases(self, rows: Indices) -> inspections.Phases:
        """Return the evaluator of some rows that are inspected."""
        return inspections.Phases(Shelf(self.problem, self.records, rows).onsets)

    def table(self, policy: int, rate: float) -> tuple[Indices, LogTable]:
        """Return the rows that may take a policy, and the table of their rates at a rate of discount."""
        if (policy, rate) not in self._tables:
            owner, policies = self.alternatives
            rows = self.rows[np.union1d(owner[policies == policy], np.flatnonzero(self.today == policy))]
            # A part that runs to failure is priced by age.
            rows = self.rows[~self.hidden] if policy == AGE else rows
            self._tables[policy, rate] = (
                rows,
                Shelf(self.problem, self.records, rows)._tabulated(policy, rate),
            )
        return self._tables[policy, rate]

    def _tabulated(self, policy: int, rate: float) -> LogTable:
        if policy == FAILURE_FINDING:
            return inspections.failure_finding(inspections.Phases(self.onsets, rate))
        if policy == ON_CONDITION:
            return inspections.on_condition(inspections.Phases(self.onsets, rate), self.delays)
        codes = np.full(len(self), policy)
        return discounted(self.lives, Fleet(self.lives, codes), codes == AGE, rate)


@dataclass(frozen=True, eq=False)
class Rates:
    """The rates of some ``rows`` under a policy each, per unit of operating time."""

    shelf: Shelf
    rows: Indices
    policy: Indices
    fleet: Fleet

    @cached_property
    def tabled(self) -> list[tuple[bool, Mask, Indices, LogTable]]:
        """For each table: whether it is discounted, its parts, every part's place in it, and itself."""
        found, discount = [], self.shelf.problem.discount_rate or 0.0
        for policy in np.unique(self.policy).tolist():
            for rate in [0.0] * (policy >= ON_CONDITION) + [discount] * bool(discount):
                rows, table = self.shelf.table(policy, rate)
                found.append((bool(rate), self.policy == policy, np.searchsorted(rows, self.rows), table))
        return found

    def read(self, parts: Indices, interval: Floats) -> Floats:
        """Return the rates, and their derivatives in the logarithm of the interval."""
        found = np.zeros((2, 2 * WORTH, len(parts)))
        renewed = np.flatnonzero(self.policy[parts] < ON_CONDITION)
        own, times = parts[renewed], interval[renewed]
        pms, failures, lift, drag = self.fleet.rates(own, times)
        failures = np.minimum(failures, MOST_FAILURES)
        with np.errstate(all="ignore"):
            factor = np.where(self.policy[own] == AGE, times * pms * (pms + failures), pms)
            slopes = np.nan_to_num(factor * np.array([-1 - drag, lift]), posinf=MOST_FAILURES)
        found[0, :2, renewed], found[1, :2, renewed] = np.array([pms, failures]).T, slopes.T
        for is_discounted, members, places, table in self.tabled:
            at = np.flatnonzero(members[parts])
            read = table.read(places[parts[at]], interval[at])
            found[:, WORTH * is_discounted : WORTH * is_discounted + read.shape[1], at] = read
        if not self.shelf.problem.discount_rate:
            found[:, WORTH:] = found[:, :WORTH]
        if (never := np.flatnonzero((interval == np.inf) & (self.policy[parts] != FAILURE_FINDING))).size:
            found[0, np.array([PMS, INSPECTIONS, WORTH + PMS, WORTH + INSPECTIONS])[:, None], never] = 0.0
        return found

    def knots(self) -> tuple[Indices, Floats]:
        """Return parts and intervals that follow every turn of the tables."""
        found = [(np.empty(0, dtype=np.intp), np.empty(0))]
        for _, members, places, table in self.tabled:
            owner, times = table.knots()
            parts, first = np.flatnonzero(members), offsets(np.bincount(owner))
            counts = np.diff(first)[places[parts]]
            found.append((np.repeat(parts, counts), times[spans(first[places[parts]], counts)]))
        return np.concatenate([each for each, _ in found]), np.concatenate([each for _, each in found])
