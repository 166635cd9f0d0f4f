"""Faults that lie between the cells of a row, or between a row and the problem."""

import numpy as np

from maintopt.arrays import Mask
from maintopt.evaluators.inspections import NARROWEST, spread_of
from maintopt.evaluators.same_days import MOST_TESTS, CommonPeriod, NoCommonPeriod
from maintopt.problems.component import ON_CONDITION
from maintopt.problems.components import SAME, check_components
from maintopt.problems.intervals.formulation import idle_parts, limited_measures, objective_measure
from maintopt.problems.intervals.parts import COST, DOWNTIME, Parts
from maintopt.problems.intervals.schema import IntervalsProblem
from maintopt.problems.kind import Lists, Verb
from maintopt.problems.structure import read_structure
from maintopt.wording import percent

_MOST_OPTIONS = 20_000_000


def check(problem: IntervalsProblem | None, lists: Lists, verb: Verb | None) -> None:
    """Reject the rows that contradict themselves, or that the verb has no answer for."""
    records = lists["components"]
    check_components(lists)
    if len(records) and records.has("name"):
        read_structure(lists, "components", np.arange(len(records)), np.ones(len(records), dtype=np.intp))
    if problem is None or records.faults or lists.faults or not records.sound.any():
        return
    if problem.structure is not None and not records.sound.all():
        return
    parts = Parts.of(problem, lists)
    parts.check_dates(lists)
    _check_basis(problem, lists)
    _check_inspections(parts, lists, verb)
    own_lists = records["allowed_intervals"][parts.rows[parts.listed]]
    if sum(len(own or problem.allowed_intervals or ()) for own in own_lists) > _MOST_OPTIONS:
        message = f"give more than {_MOST_OPTIONS:,} options over all the parts"
        records.reject_table("allowed_intervals", message, "Shorten the list, or leave it out.")
    elif verb == "evaluate":
        _check_current(parts.today)
    else:
        _check_bounds(parts)
        if verb == "solve":
            _check_free_pm(parts)


def _reject(parts: Parts, which: Mask, key: str, message: str, remedy: str) -> None:
    parts.records.reject(parts.rows[which & parts.records.sound[parts.rows]], key, message, remedy)


def _check_basis(problem: IntervalsProblem, lists: Lists) -> None:
    if problem.structure is not None and problem.basis == "operating":
        lists.reject(
            ("basis",),
            "cannot go with a structure, which is priced by the calendar",
            "Leave it out.",
            "operating",
        )
    if problem.ageing == "suspended" and (problem.structure is not None or problem.basis == "calendar"):
        message = "cannot go with a structure or the calendar basis, where each part runs on by itself"
        lists.reject(("ageing",), message, "Leave one of the two out.", "suspended")


def _check_inspections(parts: Parts, lists: Lists, verb: Verb | None) -> None:
    owner, policy = parts.shelf.alternatives
    watched = parts.today.inspected | np.isin(np.arange(len(parts)), owner[policy >= ON_CONDITION])
    if not watched.any():
        return
    message = (
        f"is so narrow that its spread is under {percent(NARROWEST)} of its median, too narrow to plan "
        "inspections for"
    )
    _reject(
        parts, watched & (spread_of(parts.onsets) < NARROWEST), "distribution", message, "Renew it by age."
    )
    problem, current, layout = parts.problem, parts.column("current_interval"), parts.layout
    if verb == "evaluate":
        message = "must be a time: a hidden failure that is never tested for is never found"
        _reject(
            parts,
            parts.hidden & ~(current < np.inf),
            "current_interval",
            message,
            "Give today's interval of tests.",
        )
    elif verb == "solve":
        matters = problem.downtime_cost > 0 or DOWNTIME in (
            objective_measure(problem),
            *limited_measures(problem),
        )
        endless = parts.hidden & ~parts.listed & (parts.stated_cap == np.inf) & (parts.downtime_cost == 0)
        message = "is needed: nothing says what a hidden failure costs, so it would never be tested for"
        _reject(
            parts,
            endless & (not matters),
            "downtime_cost",
            message,
            "Give it, limits.availability or max_interval.",
        )
    if layout is not None and layout.phases is not None:
        _check_common_period(parts, lists, verb)


def _check_common_period(parts: Parts, lists: Lists, verb: Verb | None) -> None:
    current = parts.column("current_interval")
    if verb != "evaluate":
        message = (
            "is needed: in a structure, tests that fall on the same days are priced over their common period"
        )
        _reject(
            parts,
            parts.hidden & ~parts.listed,
            "allowed_intervals",
            message,
            "List some, such as 3 months; 1 year.",
        )
    listed = parts.allowed[1][parts.hidden[parts.allowed[0]]] if verb != "evaluate" else np.empty(0)
    try:
        if len(intervals := np.append(listed, current[parts.hidden & (current < np.inf)])):
            CommonPeriod(intervals)
    except NoCommonPeriod:
        message = (
            f"has hidden failures whose intervals do not come round together within {MOST_TESTS:,} tests"
        )
        lists.reject(
            ("structure",), message, "Use intervals, today's too, that are multiples of one another."
        )


def _check_bounds(parts: Parts) -> None:
    _reject(
        parts,
        (parts.shortest > parts.risk_cap * SAME**2) | (parts.risk_cap < 1e-100),
        "max_failure_probability",
        "is passed before the shortest interval allowed",
        "Raise it, or lower min_interval.",
    )
    can_wait = (parts.longest == np.inf) & ~parts.needs_a_task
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
    measures += [DOWNTIME] * (parts.pays_as_a_whole and COST in measures)
    owner, each = parts.candidates()
    costless = (
        each.inspected & ~each.per_inspection[measures].any(axis=0) & (each.shortest == 0) & ~each.listed
    )
    costless &= each.hidden | (each.per_failure[measures] > each.per_pm[measures]).any(axis=0)
    message = "is needed: nothing in the objective or the limits holds this part's inspections back"
    remedy = "Give min_interval, an inspection_cost or inspection_duration above 0, or limits.cost_rate."
    _reject(parts, np.bincount(owner, costless, len(parts)) > 0, "min_interval", message, remedy)
    free = ~parts.per_pm[measures].any(axis=0) & parts.per_failure[measures].any(axis=0)
    # A part that cannot affect availability is planned for least cost instead.
    free |= idle_parts(parts) & (parts.per_pm[COST] == 0) & (parts.per_failure[COST] > 0)
    free &= (parts.hazard_peak > 0) & (parts.shortest == 0) & ~parts.listed & ~parts.inspected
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
