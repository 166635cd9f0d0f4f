"""What the doubt about a fitted law does to its part's interval."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from maintopt.arrays import Floats, first_that_holds, run_starts
from maintopt.fitting import verdicts
from maintopt.lifetimes.lives import Lives
from maintopt.problems.fitted import fit_column, unproven_wear
from maintopt.problems.intervals.formulation import Formulation, Outcome, idle_parts, objective_measure
from maintopt.problems.intervals.parts import COST, DOWNTIME, Parts
from maintopt.problems.intervals.reasons import at_trusted_age
from maintopt.problems.life import continuous
from maintopt.problems.plausible import EDITED, LATE, Plausible
from maintopt.problems.settings import Settings
from maintopt.result import Column, Content

NOT_SHOWN, NEVER = "not shown", "no"
_UNPROVEN = "The data cannot show that PM pays"
_NO_RANGES = (
    "With discounting or on the calendar basis, the fitted laws are taken as exact, and get no range."
)
_BEYOND = "the interval lies past the oldest age in the data, so it rests on the law holding beyond that."


class Doubt(NamedTuple):
    """For each part: the range of its best interval, and what the data shows. ``notes`` are warnings."""

    low: Floats
    high: Floats
    pays: Any
    evidence: Any
    notes: list[str]

    def columns(self, times: str) -> Content:
        """Return the columns for the table of parts."""
        never = "" if np.isnan(self.low).any() else "no PM"
        return [
            (Column("interval_fit_low", "Data allows from", times, detail=0, blank=never), self.low),
            (Column("interval_fit_high", "Data allows up to", times, detail=0, blank=never), self.high),
            (Column("pm_pays", "PM pays", style="text"), self.pays),
            (Column("evidence", "Evidence", style="text", detail=2), self.evidence),
        ]


@dataclass(frozen=True, eq=False)
class _Plausible(Parts):
    """Parts repeated, each time with another law. One cost stands for the objective and the limits."""

    laws: Lives
    costs: Floats
    cap: Floats

    @cached_property
    def lives(self) -> Lives:
        return self.laws

    @cached_property
    def per_pm(self) -> Floats:
        return np.vstack([self.costs[0], np.zeros((2, len(self)))])

    @cached_property
    def per_failure(self) -> Floats:
        return np.vstack([self.costs[1], np.zeros((2, len(self)))])

    @cached_property
    def stated_cap(self) -> Floats:
        return self.cap


def doubt_of(parts: Parts, interval: Floats, outcome: Outcome, settings: Settings) -> Doubt | None:
    """Plan each fitted part again under the laws that its data also allows; None if no part was fitted."""
    if (laws := Plausible.of(parts.records, parts.rows)) is None:
        return None
    if parts.by_calendar or parts.problem.discount_rate:
        return _without_ranges(parts)
    staged = parts.records.given("degradation_distribution")[parts.rows] | parts.has_delay | parts.inspected
    edited = laws.edited | (staged & np.isin(np.arange(len(parts)), laws.owner))
    laws = laws.take(~staged[laws.owner])
    owner = laws.owner
    low, high, notes = np.full(len(parts), np.nan), np.full(len(parts), np.nan), []
    known = np.bincount(owner, minlength=len(parts)) > 0
    if len(owner):
        found = _best_intervals(parts, interval, outcome, laws, settings)
        if found is None:
            notes.append(LATE)
        else:
            starts = run_starts(owner)
            own = np.where(at_trusted_age(parts, interval), np.inf, interval)[known]
            low[known] = np.minimum(np.minimum.reduceat(found, starts), own)
            high[known] = np.maximum(np.maximum.reduceat(found, starts), own)
    wear = np.where(known, fit_column(parts.records, "wear_out")[parts.rows], "")
    # A shape of 1 lies within the contour, if between the laws that are listed.
    open_ended = (wear == verdicts.UNPROVEN) & (parts.stated_cap == np.inf) & ~np.isnan(high)
    high[open_ended] = np.inf
    cases = [
        (wear == verdicts.UNPROVEN, NOT_SHOWN, f"{_UNPROVEN}: the shape's interval includes 1"),
        (wear == verdicts.NONE, NEVER, "The data shows failures early in life, and no wear"),
        (low == np.inf, NEVER, "PM does not pay under any law that the data allows"),
        (high == np.inf, NOT_SHOWN, f"{_UNPROVEN}: it allows laws under which no PM is best"),
        (wear == verdicts.ASSUMED, "assumed", "The shape was given, and not found in the data"),
        (high < parts.stated_cap, "shown", "PM pays under every law that the data allows"),
    ]
    pays = first_that_holds([(holds, word) for holds, word, _ in cases], None)
    evidence = first_that_holds([(holds, text) for holds, _, text in cases], None)
    doubts = [(evidence == text, f"t{text[1:]}.") for _, word, text in cases if word == NOT_SHOWN]
    beyond = known & (interval > parts.oldest_seen * 1.001) & (interval < np.inf)
    return Doubt(
        low, high, pays, evidence, [*notes, *parts.warn([*doubts, (beyond, _BEYOND), (edited, EDITED)])]
    )


def _without_ranges(parts: Parts) -> Doubt:
    unproven = unproven_wear(parts.records)[parts.rows]
    notes = [_NO_RANGES, *parts.warn([(unproven, f"t{_UNPROVEN[1:]}: the shape's interval includes 1.")])]
    nothing = np.full(len(parts), np.nan)
    return Doubt(nothing, nothing, np.where(unproven, NOT_SHOWN, np.array(None)), [None] * len(parts), notes)


def _best_intervals(
    parts: Parts, interval: Floats, outcome: Outcome, laws: Plausible, settings: Settings
) -> Floats | None:
    owner = laws.owner
    weights = np.zeros((3, len(parts)))
    for measure, price in ({objective_measure(parts.problem): 1.0} | outcome.prices).items():
        weights[measure] = price
    weights[DOWNTIME] *= parts.system.loss_slope(np.nan_to_num(parts.price(interval).rate[DOWNTIME]))
    weights[COST, idle_parts(parts)] = 1.0
    costs = np.array([(weights * each).sum(axis=0) for each in (parts.per_pm, parts.per_failure)])
    lives = Lives(continuous(laws.groups()))
    plausible = _Plausible(
        parts.problem,
        parts.records,
        parts.rows[owner],
        parts.shelf,
        None,
        parts.policy[owner],
        lives,
        costs[:, owner],
        parts.stated_cap[owner],
    )
    if settings.clock.remaining <= 0:
        return None
    found = Formulation(plausible, COST, {}).solve(replace(settings, clock=settings.clock.quiet())).interval
    return None if found is None else np.where(at_trusted_age(plausible, found), np.inf, found)
