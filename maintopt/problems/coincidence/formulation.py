"""A fleet's risk of conflicts: exact where that can be had, and else from the runs."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats
from maintopt.evaluators.coincidence.overlaps import Overlaps, overlaps_of
from maintopt.evaluators.coincidence.sampling import Tally, sample
from maintopt.evaluators.coincidence.subsets import Exact, by_subsets
from maintopt.evaluators.confidence import mean_margin, share_interval
from maintopt.problems.coincidence.schema import CoincidenceProblem
from maintopt.problems.fleet import Fleet

_DRAWS, _MOST_RUNS = 4_000_000, 200_000
# Below this share of the service time, waiting is too little to be worth running slower for.
WORTH_AVOIDING = 0.05


class Estimate(NamedTuple):
    """A figure, and its interval where it comes from runs."""

    value: float
    low: float = math.nan
    high: float = math.nan


@dataclass(frozen=True, eq=False)
class Risk(Fleet[CoincidenceProblem]):
    """The figures of one problem."""

    @cached_property
    def overlaps(self) -> Overlaps | None:
        """The integrals of pairs, unless the lives are too many and too narrow to resolve."""
        return overlaps_of(self.survivors, self.service)

    @cached_property
    def exact(self) -> Exact | None:
        """The recursion over subsets, where it is asked for and can be run."""
        return by_subsets(self.overlaps) if self.problem.method == "auto" and self.overlaps else None

    @cached_property
    def tally(self) -> Tally:
        """The runs."""
        runs = self.problem.runs or min(round(_DRAWS / len(self), -3), _MOST_RUNS)
        return sample(self.survivors, self.service, int(runs), self.problem.seed)

    @cached_property
    def pairs(self) -> Floats | None:
        """The chance that the system of each column fails within the service time of each row's."""
        return self.overlaps.pairs() if self.overlaps else None

    def opened_by(self, times: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the chance that a conflict has been opened by each time, and its interval."""
        if self.exact:
            return self.exact.opened_by(times), np.full(len(times), np.nan), np.full(len(times), np.nan)
        hits = np.searchsorted(self.tally.openings, times, side="right")
        return hits / self.tally.runs, *share_interval(hits, self.tally.runs)

    @cached_property
    def conflict(self) -> Estimate:
        """The chance of any conflict."""
        return Estimate(*(float(each[0]) for each in self.opened_by(np.array([np.inf]))))

    @cached_property
    def full_chain(self) -> Estimate:
        """The chance that every failure comes within the service time of the one before."""
        if len(self) < 2:
            return Estimate(math.nan)
        if self.exact:
            return Estimate(min(float(self.exact.chains[-1]), 1.0))
        hits, runs = self.tally.full_chains, self.tally.runs
        return Estimate(hits / runs, *map(float, share_interval(hits, runs)))

    def time_of(self, chance: float) -> Estimate:
        """Return when the chance of a conflict reaches a level; infinity if it never does."""
        if self.exact:
            times = self.exact.panels.edges
            for _ in range(8):
                if not (reached := self.exact.opened_by(times) >= chance).any():
                    return Estimate(math.inf if times is self.exact.panels.edges else float(times[-1]))
                first = max(int(reached.argmax()), 1)
                times = np.linspace(times[first - 1], times[first], 33)
            return Estimate(float(times[16]))
        runs, openings = self.tally.runs, np.append(self.tally.openings, np.inf)
        shares = np.array([chance, *share_interval(chance * runs, runs)])
        ranks = np.clip(np.ceil(shares * runs).astype(np.intp) - 1, 0, len(openings) - 1)
        return Estimate(*openings[ranks].tolist())

    @cached_property
    def threshold_time(self) -> Estimate:
        """When the chance of a conflict reaches the threshold."""
        return self.time_of(self.problem.threshold)

    @cached_property
    def span(self) -> float:
        """A time by which nearly all of the risk has built up."""
        late, middle = (self.time_of(share * self.conflict.value).value for share in (0.99, 0.5))
        if self.conflict.value < 1e-9 or not math.isfinite(late):
            return float(np.median(self.survivors.time_at(np.full(1, 3.0))))
        crossing = self.threshold_time.value
        return max(min(late, 8 * middle), 1.1 * crossing if crossing < math.inf else 0.0)

    @cached_property
    def wait(self) -> Estimate:
        """The time that the systems together wait for the unit."""
        tally = self.tally
        total = float(tally.waiting.sum())
        margin = float(mean_margin(total, tally.waiting_squares, tally.runs))
        return Estimate(
            total / tally.runs, max(total / tally.runs - margin, 0.0), total / tally.runs + margin
        )

    @property
    def wait_share(self) -> float:
        """What waiting adds to the time in service."""
        return self.wait.value / float(self.service.sum())

    @cached_property
    def load(self) -> float:
        """The share of its time that the unit would work in the long run, if no system ever waited."""
        lives = self.survivors.lives.gather(lambda life, _: life.mean)
        return float((self.service / (lives + self.service)).sum())

    @property
    def can_pay(self) -> bool:
        """Whether a queue is both likely enough and long enough to be worth steering around."""
        return self.conflict.value >= self.problem.threshold and self.wait_share >= WORTH_AVOIDING
