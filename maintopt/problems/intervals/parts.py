"""The parts of a problem as arrays, and what any intervals cost them."""

import itertools
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, chunks
from maintopt.evaluators.policies import Fleet
from maintopt.evaluators.series import SeriesSystem
from maintopt.problems.components import SAME, Components
from maintopt.problems.fitted import fit_numbers
from maintopt.problems.intervals.schema import IntervalsProblem

# The measures of a plan, and the limit that goes with each.
COST, DOWNTIME, LABOUR = range(3)
LIMITS = ("cost_rate", "availability", "labour_rate")


class Figures(NamedTuple):
    """Per unit of operating time, for each part: PMs, failures, and each measure in a row of ``rate``."""

    interval: Floats
    pms: Floats
    failures: Floats
    rate: Floats


@dataclass(frozen=True, eq=False)
class Parts(Components[IntervalsProblem]):
    """Some sound parts of a problem."""

    @cached_property
    def fleet(self) -> Fleet:
        """The evaluator of the parts' rates."""
        return Fleet(self.lives, self.policy)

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
        return Figures(interval, counts[0], counts[1], self.per_pm.take(parts, axis=1) * counts[0] + failing)

    def shares(self, figures: Figures) -> Floats:
        """Return what each part adds to the sum behind each measure."""
        return np.array([figures.rate[COST], self.system.loss(figures.rate[DOWNTIME]), figures.rate[LABOUR]])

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
