"""Faults that lie between the cells of a row, or between a row and the problem."""

import numpy as np

from maintopt.arrays import Mask
from maintopt.problems.components import SAME, check_components
from maintopt.problems.intervals.formulation import idle_parts, limited_measures, objective_measure
from maintopt.problems.intervals.parts import COST, Parts
from maintopt.problems.intervals.schema import IntervalsProblem
from maintopt.problems.kind import Lists, Verb

_MOST_OPTIONS = 20_000_000


def check(problem: IntervalsProblem | None, lists: Lists, verb: Verb | None) -> None:
    """Reject the rows that contradict themselves, or that the verb has no answer for."""
    records = lists["components"]
    check_components(records)
    if problem is None or records.faults or not records.sound.any():
        return
    parts = Parts(problem, records, np.flatnonzero(records.sound))
    parts.check_dates(lists)
    own_lists = records["allowed_intervals"][parts.rows[parts.listed]]
    if sum(len(own or problem.allowed_intervals or ()) for own in own_lists) > _MOST_OPTIONS:
        message = f"give more than {_MOST_OPTIONS:,} options over all the parts"
        records.reject_table("allowed_intervals", message, "Shorten the list, or leave it out.")
    elif verb == "evaluate":
        _check_current(parts)
    else:
        _check_bounds(parts)
        if verb == "solve":
            _check_free_pm(parts)


def _reject(parts: Parts, which: Mask, key: str, message: str, remedy: str) -> None:
    parts.records.reject(parts.rows[which & parts.records.sound[parts.rows]], key, message, remedy)


def _check_bounds(parts: Parts) -> None:
    _reject(
        parts,
        (parts.shortest > parts.risk_cap * SAME**2) | (parts.risk_cap < 1e-100),
        "max_failure_probability",
        "is passed before the shortest interval allowed",
        "Raise it, or lower min_interval.",
    )
    can_wait = (parts.longest == np.inf) & ~parts.worsens
    _reject(
        parts,
        parts.listed & ~can_wait & (np.bincount(parts.allowed[0], minlength=len(parts)) == 0),
        "allowed_intervals",
        "has no entry within this part's min_interval, max_interval and max_failure_probability",
        "Add an interval that they allow, or loosen them.",
    )
    # Under minimal repair a steep law gives more failures than a float can count.
    if (bounded := parts.worsens & (parts.listed | (parts.shortest > 0))).any():
        least = parts.shortest.copy()
        least[parts.allowed[0][::-1]] = parts.allowed[1][::-1]
        hopeless = bounded & (parts.lives.gather(lambda life, own: life.cumulative_hazard(least[own])) > 1e20)
        message = "leaves the part failing without pause, so far is it past its life"
        for key, which in (("allowed_intervals", parts.listed), ("min_interval", ~parts.listed)):
            _reject(parts, hopeless & which, key, message, "Allow a shorter interval, and check the units.")


def _check_free_pm(parts: Parts) -> None:
    measures = [objective_measure(parts.problem), *limited_measures(parts.problem)]
    free = ~parts.per_pm[measures].any(axis=0) & parts.per_failure[measures].any(axis=0)
    # A part that cannot affect availability is planned for least cost instead.
    free |= idle_parts(parts) & (parts.per_pm[COST] == 0) & (parts.per_failure[COST] > 0)
    free &= (parts.hazard_peak > 0) & (parts.shortest == 0) & ~parts.listed
    costless = parts.per_pm[COST] == 0
    message = "is needed: this part's PM is free, so its cost keeps falling as the interval shrinks to 0"
    _reject(parts, free & costless, "min_interval", message, "Give min_interval, or a pm_cost above 0.")
    message = (
        "is needed: this part's PM takes no time, so availability keeps rising as the interval shrinks to 0"
    )
    remedy = "Give min_interval, a pm_duration above 0, or limits.cost_rate."
    _reject(parts, free & ~costless, "min_interval", message, remedy)


def _check_current(parts: Parts) -> None:
    never = parts.column("current_interval", np.inf) == np.inf
    _reject(
        parts,
        never & (parts.worsens | parts.fades) & (parts.per_failure[COST] > 0),
        "current_interval",
        "is needed: under minimal_repair, this law gives no long-run cost for a part that is never renewed",
        "Give the time between its renewals, even if that is the life of the plant.",
    )
