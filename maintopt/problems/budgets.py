"""The spend of each period of a simulation, as percentiles: what a planner is asked to budget."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats
from maintopt.problems.subject import Estimate, Figure, Played, estimate_columns
from maintopt.result import Chart, Column, Content, Scalar, Series

NOTE = "Spend stays within its P90 in nine runs out of ten."
_SHARES = {"p10": 0.1, "p50": 0.5, "p90": 0.9}
_MOST_TICKS = 14


class Budget(NamedTuple):
    """``levels`` has a row for each percentile, with a column for each period and a last for them all."""

    levels: Floats
    mean: Estimate
    currency: str

    @classmethod
    def of(cls, played: Played, currency: str) -> "Budget":
        """Read runs whose sketch, and whose estimate ``spends``, are by period and then for the whole."""
        assert played.sketch is not None
        spends, shares = played.estimates["spends"], np.array(list(_SHARES.values()))
        levels = np.array([played.sketch.quantiles(at, shares) for at in range(len(spends.value))]).T
        return cls(levels, Estimate(*(each[:-1] for each in spends)), currency)

    def columns(self, detail: int) -> Content:
        """Return each period's percentiles and mean."""
        content: Content = [
            (Column(key, key.upper(), self.currency, detail=detail), own[:-1])
            for key, own in zip(_SHARES, self.levels, strict=True)
        ]
        return content + estimate_columns(Figure("", "Mean", self.currency), self.mean, "mean", 1)

    def chart(self, word: str, names: Sequence[str]) -> Chart:
        """Return the percentiles over periods that have these names."""
        places = list(map(float, range(len(names))))
        series = [
            Series(key.upper(), places, own[:-1].tolist(), "points")
            for key, own in zip(_SHARES, self.levels, strict=True)
        ]
        ticks = list(zip(places, names, strict=True))[:: 1 + len(names) // _MOST_TICKS]
        spend = f"Spend ({self.currency})"
        return Chart(f"Budget by {word}", word.capitalize(), spend, series[::-1], leads=True, x_ticks=ticks)

    @property
    def summary(self) -> dict[str, Scalar]:
        """The percentiles of the whole spend."""
        return {f"spend_{key}": own for key, own in zip(_SHARES, self.levels[:, -1], strict=True)}
