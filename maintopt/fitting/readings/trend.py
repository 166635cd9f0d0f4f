"""What one series of readings says of the time to its limit, and how far to trust that."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from maintopt.arrays import Floats
from maintopt.fitting import verdicts
from maintopt.fitting.readings.reading import Readings
from maintopt.fitting.statistics.comparison import FURTHEST_REACH
from maintopt.fitting.statistics.ranges import nearest_law
from maintopt.fitting.statistics.wiener import Drift, fit_drift
from maintopt.lifetimes import InverseGaussian
from maintopt.wording import number

_FEWEST_STEPS, _FEWEST_TO_PLAN = 2, 5
_JUMP_SCORE = 10.0
_TOO_FEW = "There are fewer than three readings. Take more, or pool like units."
_NO_DRIFT = "The readings show no sure drift towards the limit. Watch for longer, or leave out a warm-up."
_AWAY = "The readings drift away from the limit. Check the limit, and give each new start its own run."
_FEW = f"There are fewer than {_FEWEST_TO_PLAN + 1} readings. Take more, or pool like units."
_JUMP = (
    "One jump, {when} into a run, is a large part of the change. Leave out a start with --warm-up, and "
    "mark restarts with --column run=HEADING."
)
_UNLIKE = "The runs drift at different rates, so the true spread is wider. Fit each unit as its own group."
_FAR = (
    "The life is {times} times as long as the longest run, so it rests on the trend going on unchanged. "
    "Watch for longer."
)


@dataclass(frozen=True, eq=False)
class Trend:
    """One series. Distances and ``speed`` count towards the limit, whether that lies above or below."""

    readings: Readings
    series: int

    @cached_property
    def drift(self) -> Drift:
        """The fitted process; all NaN if there are too few readings."""
        rise, span, run, _ = self._steps
        if len(rise) < _FEWEST_STEPS:
            return Drift(np.nan, np.nan, np.nan, np.nan)
        return fit_drift(rise, span, np.append(run[1:] == run[:-1], False))

    @cached_property
    def start(self) -> tuple[float, float]:
        """The mean time and level of the runs' first readings."""
        first = self.readings.first[self.readings.runs_of(self.series)]
        return float(self.readings.time[first].mean()), float(self.readings.level[first].mean())

    @cached_property
    def side(self) -> float:
        """1 if the limit lies above the start, and -1 if below."""
        limit = self.readings.limit[self.readings.unit[self.readings.runs_of(self.series)]]
        return 1.0 if limit.mean() > self.start[1] else -1.0

    @property
    def speed(self) -> Floats:
        """The drift towards the limit, and the ends of its interval."""
        rate, margin = self.side * self.drift.rate, self.drift.margin
        return np.array([rate, rate - margin, rate + margin])

    @property
    def found(self) -> bool:
        """Whether the readings surely drift towards the limit."""
        return bool(self.speed[1] > 0)

    @cached_property
    def watched(self) -> float:
        """The length of the longest run."""
        readings, runs = self.readings, self.readings.runs_of(self.series)
        spans = readings.time[readings.last[runs]] - readings.time[readings.first[runs]]
        return float(spans.max()) + readings.warm_up

    def passage(self, distance: float, delay: float = 0.0) -> tuple[Floats, Floats]:
        """Return the mean and the deviation of the time to cover a distance, at each ``speed``."""
        if not (self.found and distance > 0):
            return np.full(3, np.nan), np.full(3, np.nan)
        mean = distance / self.speed + delay
        # The level wandered before it was first read, too.
        spread = self.drift.wandering * np.sqrt(mean - min(delay, self.readings.warm_up)) / self.speed
        return nearest_law("inverse_gaussian", mean, spread)

    def life(self, limit: float) -> tuple[Floats, Floats]:
        """Likewise of the time from the start of a run to a limit."""
        return self.passage(self.side * (limit - self.start[1]), self.start[0])

    def judge(self, mean: float, times: str) -> tuple[str, str | None]:
        """Return the verdict on a life of this mean, and what would help."""
        if len(self._steps[0]) < _FEWEST_STEPS:
            return verdicts.NO_DATA, _TOO_FEW
        found = not np.isnan(mean)
        if (when := self._jump()) is not None:
            return verdicts.UNFIT if found else verdicts.NO_FIT, _JUMP.format(when=f"{number(when)} {times}")
        if not found:
            return (
                (verdicts.NO_FIT, _AWAY) if self.speed[2] < 0 or self.found else (verdicts.NO_DATA, _NO_DRIFT)
            )
        if len(self._steps[0]) < _FEWEST_TO_PLAN:
            return verdicts.THIN, _FEW
        if mean > FURTHEST_REACH * self.watched:
            return verdicts.UNFIT, _FAR.format(times=number(mean / self.watched, 2))
        return (verdicts.UNFIT, _UNLIKE) if self._runs_differ() else (verdicts.FITTED, None)

    @cached_property
    def _steps(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The rise, the span, the run and the end of each step between two readings."""
        readings, rows = self.readings, self.readings.rows_of(self.series)
        run, time = readings.run[rows].astype(float), readings.time[rows]
        same = np.diff(run) == 0
        return np.diff(readings.level[rows])[same], np.diff(time)[same], run[1:][same], time[1:][same]

    def _jump(self) -> float | None:
        """Return when a step stands far out from the others, and does much to the drift."""
        rise, span, _, time = self._steps
        left = rise - np.median(rise / span) * span
        size = np.abs(left) / np.sqrt(span)
        at = int(size.argmax())
        # A spike that the next reading takes back is jitter.
        lasting = abs(left[max(at - 1, 0) : at + 2].sum())
        others = np.sqrt((np.delete(size, at) ** 2).mean())
        stands_out = len(rise) >= _FEWEST_TO_PLAN and size[at] > _JUMP_SCORE * others
        return float(time[at]) if stands_out and lasting > abs(rise.sum() - left[at]) / 3 else None

    def _runs_differ(self) -> bool:
        """Test the runs' own drifts for more spread than the wandering explains, at the 1 % level."""
        readings, runs, drift = self.readings, self.readings.runs_of(self.series), self.drift
        first, last = readings.first[runs], readings.last[runs]
        rise, span = (each[last] - each[first] for each in (readings.level, readings.time))
        if (count := np.count_nonzero(span)) < 2 or drift.wandering == 0:
            return False
        variance = drift.wandering**2 * span + 2 * drift.jitter**2
        excess = ((rise - drift.rate * span)[span > 0] ** 2 / variance[span > 0]).sum()
        return bool(special.chdtrc(count - 1, excess) < 0.01)


def equivalent_ages(life: InverseGaussian, left: Floats) -> Floats:
    """Return the ages at which a life has a tenth's chance of ending within the times ``left``."""
    low = np.zeros(len(left))
    high = np.minimum(life.quantile(1 - 1e-9), np.maximum(life.hazard_peak, life.mean))
    for _ in range(50):
        age = (low + high) / 2
        early = life.cumulative_hazard(age + left) - life.cumulative_hazard(age) < -np.log(0.9)
        low, high = np.where(early, age, low), np.where(early, high, age)
    return low
