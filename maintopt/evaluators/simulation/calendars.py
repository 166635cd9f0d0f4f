"""A calendar of PMs played out: the failures that come in each stretch between two of them."""

from dataclasses import dataclass

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, chunks
from maintopt.evaluators.simulation.chance import Keys, branch, streams
from maintopt.evaluators.simulation.failures import times_to_failure
from maintopt.evaluators.simulation.tallies import Sketch, Tally
from maintopt.lifetimes.lives import Lives

_AT_ONCE = 400_000


@dataclass(frozen=True, eq=False)
class Calendar:
    """Times are the calendar's, and ages are in a part's own use, which goes at its ``pace``.

    ``edges`` bound the periods and ``months`` the spans to report. ``certain`` is the spend of each of those
    that no failure changes.
    """

    keys: Keys
    lives: Lives
    age: Floats
    pace: Floats
    renews: Mask
    stops: Mask
    failure_cost: Floats
    edges: Floats
    factor: Floats
    months: Floats
    certain: Floats
    work: float

    def play(self, seed: int, runs: Indices) -> Tally:
        """Play some consecutive runs."""
        count, spans = len(self.keys), len(self.certain)
        part, step = np.nonzero(np.column_stack([np.ones(count, dtype=bool), self.stops]))
        start = self.edges[np.maximum(step - 1, 0)]
        end = np.where(np.diff(part, append=-1) == 0, np.roll(start, -1), self.edges[-1])
        # Two plans meet the same lives in a part's first stretch, and again after its first PM, and so on.
        keys = streams(
            seed, runs, branch(self.keys[part], np.arange(len(part)) - np.searchsorted(part, part))
        ).ravel()
        failures = np.zeros(len(runs) * count)
        costs = np.zeros(len(runs) * count)
        spend = np.zeros(len(runs) * spans)
        for rows in chunks(len(keys), _AT_ONCE):
            run, stretch = np.divmod(np.arange(rows.start, rows.stop), len(part))
            age = np.where(step[stretch] == 0, self.age[part[stretch]], 0.0)
            which, time = self._failures(keys[rows], part[stretch], age, start[stretch], end[stretch])
            run, failed = run[which], part[stretch[which]]
            cost = self.failure_cost[failed] * self.factor[np.searchsorted(self.edges, time, "right") - 1]
            np.add.at(failures, run * count + failed, 1.0)
            np.add.at(costs, run * count + failed, cost)
            np.add.at(spend, run * spans + np.searchsorted(self.months, time, "right") - 1, cost)
        by_month = spend.reshape(len(runs), spans) + self.certain
        spends = np.column_stack([by_month, by_month.sum(axis=1)])
        sums = {"failures": failures.reshape(-1, count), "costs": costs.reshape(-1, count), "spends": spends}
        return Tally.of(runs, sums, Sketch.of(spends))

    def _failures(
        self, keys: Keys, part: Indices, age: Floats, now: Floats, end: Floats
    ) -> tuple[Indices, Floats]:
        """Return the stretch and the time of every failure in some stretches."""
        going, found, turn = np.arange(len(part)), [], 0
        while len(going):
            own = part[going]
            left = times_to_failure(self.lives.take(own), age, keys[going], turn)
            now, age = now + left / self.pace[own], np.where(self.renews[own], 0.0, age + left)
            within = now < end[going]
            going, now, age = going[within], now[within], age[within]
            found.append((going, now))
            turn += 1
        return np.concatenate([each for each, _ in found]), np.concatenate([time for _, time in found])
