"""The share that survives, estimated with no law.

This is Kaplan and Meier's estimate (1958), with late entry. Failures between two ages are shared among the
ages of failure until the estimate agrees with itself, which is Turnbull's (1976).
"""

from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.fitting.statistics.likelihood import SCORE
from maintopt.fitting.statistics.observations import Observations, covering, running_totals, shared_order

_MOST_ROUNDS = 2000
# Rows times rounds: a million inspections get 100 rounds.
_MOST_WORK = 100_000_000


class Survival(NamedTuple):
    """A row for each age of failure in each series. ``error`` is Greenwood's, of ln R."""

    series: Indices
    time: Floats
    at_risk: Floats
    failures: Floats
    survival: Floats
    error: Floats

    def interval(self) -> tuple[Floats, Floats]:
        """Return a 95 % interval at each age. It is taken on ln(-ln R), so it stays between 0 and 1."""
        with np.errstate(all="ignore"):
            stretch = np.exp(SCORE * self.error / -np.log(self.survival))
            return self.survival**stretch, self.survival ** (1 / stretch)


def survival_of(seen: Observations) -> Survival:
    """Estimate each series' survival, given that a unit reached the first age at which any was watched."""
    seen = seen.by_age()
    failed = seen.failed
    entry, low, high = shared_order(
        (seen.series, seen.entry), (seen.series, seen.low), (seen.series, seen.high)
    )
    support, row = np.unique(high[failed], return_index=True)
    series, time, length = seen.series[failed][row], seen.high[failed][row], len(support)
    first, past_low = np.searchsorted(support, entry, "right"), np.searchsorted(support, low, "right")
    last = np.searchsorted(support, high[failed])
    # A unit that fails as it enters was at risk for that instant.
    first[failed] = np.minimum(first[failed], last)
    watched = covering(first[~failed], past_low[~failed], seen.count[~failed], length)
    watched += covering(
        first[failed], np.searchsorted(series, series[last], "right"), seen.count[failed], length
    )
    vague = seen.between[failed]
    deaths = np.bincount(last[~vague], seen.count[failed][~vague], length).astype(float)
    if vague.any():
        ranges = past_low[seen.between], last[vague] + 1, seen.count[seen.between]
        deaths = _share_out(series, watched, deaths, *ranges)
    at_risk, hazard = _hazards(series, watched, deaths)
    ended = running_totals((hazard >= 1).astype(float), series) > 0
    hazard[hazard >= 1] = 0.0
    survival = np.where(ended, 0.0, np.exp(running_totals(np.log1p(-hazard), series)))
    variance = running_totals(hazard / np.maximum(at_risk - deaths, 1e-3), series)
    # Greenwood's formula would take the shared-out failures for known ones.
    unknown = ended | (seen.total(seen.between) > 0)[series]
    error = np.where(unknown, np.nan, np.sqrt(np.maximum(variance, 0.0)))
    kept = deaths > 1e-6
    return Survival(series[kept], *(each[kept] for each in (time, at_risk, deaths, survival, error)))


def _hazards(series: Indices, watched: Floats, deaths: Floats) -> tuple[Floats, Floats]:
    at_risk = np.maximum(watched - running_totals(deaths, series) + deaths, deaths)
    hazard = deaths / np.maximum(at_risk, 1e-9)
    return at_risk, np.where(hazard > 1 - 1e-9, 1.0, hazard)


def _share_out(
    series: Indices, watched: Floats, known: Floats, first: Indices, past: Indices, count: Floats
) -> Floats:
    """Return the failures expected at each age, those within ranges being shared by the estimate itself."""
    mass, deaths = 1 / np.bincount(series)[series], known
    for _ in range(min(_MOST_ROUNDS, _MOST_WORK // (len(series) + len(count)))):
        before = np.concatenate([[0.0], np.cumsum(mass)])
        share = count / np.maximum(before[past] - before[first], 1e-9)
        last, deaths = deaths, known + mass * np.maximum(covering(first, past, share, len(series)), 0.0)
        if np.abs(deaths - last).max() < 1e-7:
            break
        # Some chance is left after each age, for the units that enter later.
        hazard = np.minimum(_hazards(series, watched, deaths)[1], 1 - 1e-4)
        lost = np.log1p(-hazard)
        mass = hazard * np.exp(running_totals(lost, series) - lost)
    return deaths
