"""The power law of some histories, with its tests, as columns and words."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from maintopt.arrays import Floats, Indices, first_that_holds
from maintopt.errors import InputError
from maintopt.fitting.laws import named, with_ends, worded
from maintopt.fitting.maps import Settings
from maintopt.fitting.statistics.comparison import Comparison
from maintopt.fitting.statistics.recurrence import LEVEL, TREND_SCORE, FitTest, Histories, MeanCount
from maintopt.result import Column, Content, Table
from maintopt.wording import listing

MINIMAL = (
    "A repair leaves a unit as old as it was, and an overhaul makes it new: the policy minimal_repair. The "
    "expected repairs by an age are (age / scale) to the power of the shape."
)
TESTS = "The Laplace test of trend and the Cramer-von Mises test of fit are both at the 10 % level."
# Of many sound fits one in ten would fail the test, so a law is only called unfit on stronger evidence.
_UNFIT_LEVEL = 0.01
_REJECTED = (
    "The repairs do not follow a power law. Look in their mean count for a change of duty, or for bursts."
)


@dataclass(frozen=True, eq=False)
class Process:
    """Histories, and the power law of each series."""

    histories: Histories
    comparison: Comparison
    test: FitTest

    @classmethod
    def of(cls, histories: Histories, settings: Settings) -> "Process":
        """Fit the power law, whose intensity is a Weibull hazard."""
        if others := [name for name in settings.map.distribution if name != "weibull"]:
            message = "is no law for repairs, which get the power law"
            raise InputError([settings.fault(("distribution",), message, "Leave it out.", others[0])])
        test = histories.fit_test()
        comparison = Comparison.of(histories.observations, ["weibull"], settings.map.shape)
        unfit = [(test.chance < _UNFIT_LEVEL, _REJECTED)]
        return cls(histories, replace(comparison, unfit=unfit, process=True), test)

    @cached_property
    def counts(self) -> MeanCount:
        """The mean cumulative function."""
        return self.histories.mean_count()

    @cached_property
    def score(self) -> Floats:
        """The Laplace score of each series."""
        return self.histories.laplace()[0]

    @cached_property
    def unbiased(self) -> tuple[Floats, Floats]:
        """The scale and the shape with the bias of a small count taken out."""
        seen, histories = self.comparison.seen, self.histories
        shape = np.where(self.comparison.found[0] & (self.comparison.shape is None), self.test.shape, np.nan)
        with np.errstate(all="ignore"):
            ends = np.array([histories.end, histories.entry]) / seen.oldest[histories.series]
            exposure = np.bincount(histories.series, np.subtract(*ends ** shape[histories.series]), seen.size)
            return seen.oldest * (exposure / seen.failures) ** (1 / shape), shape

    def columns(self, series: Indices, unit: str, detail: int) -> Content:
        """Return the policy and the tests, for each of some series."""
        test = self.test
        fits = first_that_holds([(test.chance < LEVEL, "rejected"), (test.chance >= LEVEL, "accepted")], None)
        content: list[tuple[Column, Any]] = [
            (worded("policy", 2), np.full(len(self.score), "minimal_repair", dtype=object)),
            (named("unbiased_shape", detail=detail + 1), self.unbiased[1]),
            (named("unbiased_scale", unit, 2), self.unbiased[0]),
            (named("laplace_score", detail=detail + 1), self.score),
            (named("laplace_p_value", detail=2), 2 * special.ndtr(-np.abs(self.score))),
            (worded("trend", detail), trends(self.score)),
            (named("cramer_von_mises", detail=2), test.statistic),
            (named("cramer_von_mises_limit", detail=2), test.limit),
            (named("fit_p_value", detail=detail + 1), test.chance),
            (worded("power_law", detail), fits),
        ]
        return [(column, cells[series]) for column, cells in content]

    def count_table(self, names: Sequence[str], times: str) -> Table:
        """Return the mean cumulative function."""
        counts = self.counts
        content: Content = [
            (worded("name", 2), np.array(names, dtype=object)[counts.series]),
            (Column("time", "Age", times, detail=2), counts.time),
            (named("at_risk", detail=2), counts.at_risk),
            (named("repairs", detail=2), counts.repairs),
            *with_ends("mean_count", counts.mean, "", 2),
        ]
        return Table.of("Mean cumulative function", content)

    def cautions(self, names: Sequence[str]) -> list[str]:
        """Return a warning about the laws that fail their test, though not by enough to be called unfit."""
        doubted = np.flatnonzero((self.test.chance < LEVEL) & (self.test.chance >= _UNFIT_LEVEL))
        text = (
            "the power law fails its test of fit at the 10 % level. Compare it with the mean count of "
            "repairs."
        )
        return [f"{listing([names[at] for at in doubted.tolist()])}: {text}"] * bool(len(doubted))


def trends(score: Floats) -> Any:
    """Return what some Laplace scores say."""
    cases = [(score > TREND_SCORE, "worsening"), (score < -TREND_SCORE, "improving")]
    return first_that_holds([*cases, (np.isfinite(score), "none shown")], None)
