"""A plant of parts in series, played out: its stops, its downtime, and its spend in each period."""

from dataclasses import dataclass

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.evaluators.simulation.parts import Parts
from maintopt.evaluators.simulation.stops import stops_apart, stops_in_line, stops_with_crews
from maintopt.evaluators.simulation.tallies import Sketch, Tally

_ROUNDING = 1e-10


@dataclass(frozen=True, eq=False)
class Plant:
    """``costs`` has rows for a PM, a failure, and a time down.

    With ``long_run`` the parts' sums are over whole cycles that began as new, which by Wald's identity have
    no bias from the start or the horizon. Else they are over the horizon. The spend always is.
    """

    parts: Parts
    costs: Floats
    suspended: bool
    crews: int | None
    horizon: float
    period: float
    periods: int
    long_run: bool
    stops: float

    @property
    def work(self) -> float:
        """About how much one run takes, from about how many ``stops`` it has."""
        return self.stops * (5 + len(self.parts) / 100 if self.crews else 1) + 20

    def play(self, seed: int, runs: Indices) -> Tally:
        """Play some runs."""
        if self.suspended:
            stops = stops_in_line(self.parts, seed, runs, self.horizon, self.long_run)
        elif self.crews:
            stops = stops_with_crews(self.parts, self.crews, seed, runs, self.horizon)
        else:
            stops = stops_apart(self.parts, seed, runs, self.horizon, self.long_run)
        # A PM that falls on the end of a period belongs to the next, whatever rounding makes of its time.
        within = np.flatnonzero(stops.start < self.horizon * (1 - _ROUNDING))
        lane, start, failed = stops.lane[within], stops.start[within], stops.failed[within]
        end, run = np.minimum(stops.end[within], self.horizon), lane // len(self.parts)
        line_down = (
            np.zeros(len(runs)) if self.long_run else _time_covered(run, start, end, len(runs), self.horizon)
        )
        spend = self._spend(run, lane - run * len(self.parts), start, end - start, failed, len(runs))
        if stops.fresh is not None:
            own = stops if stops.fresh.all() else stops.take(np.flatnonzero(stops.fresh))
            assert own.worked is not None
            sums = self._by_part(own.lane, own.failed, len(runs), down=own.end - own.start, up=own.worked)
        else:
            waits = {} if stops.wait is None else {"wait": np.minimum(stops.wait[within], end - start)}
            sums = self._by_part(lane, failed, len(runs), down=end - start, **waits)
            stopped = (
                np.broadcast_to(line_down[:, None], sums["down"].shape) if self.suspended else sums["down"]
            )
            sums["up"] = self.horizon - stopped
        return Tally.of(runs, sums | {"line_down": line_down, "spend": spend}, Sketch.of(spend))

    def _by_part(self, lane: Indices, failed: np.ndarray, runs: int, **amounts: Floats) -> dict[str, Floats]:
        lanes = runs * len(self.parts)
        counts = np.bincount(2 * lane + failed, minlength=2 * lanes).astype(float)
        sums = {"pms": counts[::2], "failures": counts[1::2]}
        sums |= {name: np.bincount(lane, each, lanes).astype(float) for name, each in amounts.items()}
        return {name: each.reshape(runs, -1) for name, each in sums.items()}

    def _spend(
        self, run: Indices, part: Indices, start: Floats, down: Floats, failed: np.ndarray, runs: int
    ) -> Floats:
        """Return each run's spend in each period, and last in all. A stop is paid for when it begins."""
        cost = self.costs.take(part + failed * len(self.parts))
        cost += self.costs[2][part] * down if self.costs[2].any() else 0.0
        period = np.minimum((start * ((1 + _ROUNDING) / self.period)).astype(np.intp), self.periods)
        width = self.periods + 1
        spend = np.bincount(run * width + period, cost, runs * width).astype(float).reshape(runs, width)
        spend[:, -1] = spend.sum(axis=1)
        return spend


def _time_covered(run: Indices, start: Floats, end: Floats, runs: int, horizon: float) -> Floats:
    """Return how long any stop of each run lasts: their sum, less what an earlier one already covers."""
    shift = run * (2 * horizon)
    # Sorting is the dearest step, and sorting numbers is far quicker than finding their order. So each stop's
    # place rides along in the last bits of its start.
    last_bits = (1 << len(run).bit_length()) - 1
    order = np.sort((start + shift).view(np.int64) & ~last_bits | np.arange(len(run))) & last_bits
    starts, ends = (start + shift).take(order), (end + shift).take(order)
    overlap = np.minimum(np.maximum.accumulate(ends)[:-1], ends[1:]) - starts[1:]
    # The shift costs digits, so it is only trusted with the overlaps.
    both = np.flatnonzero(overlap > 0)
    twice = np.bincount(run[order[both + 1]], overlap[both], runs)
    covered: Floats = np.clip(np.bincount(run, end - start, runs) - twice, 0.0, horizon)
    return covered
