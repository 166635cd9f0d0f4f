"""Faults that lie between the cells of a row, or between the keys."""

import numpy as np

from maintopt.problems.kind import Lists, Verb
from maintopt.problems.life_checks import check_time_to_failure, require_continuous
from maintopt.problems.opportunistic.formulation import Parts
from maintopt.problems.opportunistic.schema import OpportunisticProblem

_MOST_CYCLES = 1e7
_UNUSED = dict.fromkeys(["age", "lastpm", "lastrenewal"], "all parts start new")
_UNUSED |= dict.fromkeys(["pmduration", "repairduration", "downtimecost"], "count downtime in the costs")
_UNUSED |= dict.fromkeys(
    ["policy", "currentinterval", "maxfailureprobability"], "the parts have one interval"
)


def check(problem: OpportunisticProblem | None, lists: Lists, verb: Verb | None) -> None:
    """Reject what contradicts itself, or has no answer."""
    records = lists["components"]
    check_time_to_failure(records, np.ones(len(records), dtype=bool))
    for prefix in ("", "degradation_"):
        require_continuous(records, np.ones(len(records), dtype=bool), prefix)
    records.notes += records.unused_columns(_UNUSED)
    if problem is not None and not records.faults and records.sound.any():
        _check_keys(Parts.of(problem, lists), lists, verb)


def _check_keys(parts: Parts, lists: Lists, verb: Verb | None) -> None:
    problem, (shortest, longest) = parts.problem, parts.bounds
    if shortest > longest:
        lists.reject(("min_interval",), "is above max_interval", "Swap them, or change one.", shortest)
    elif problem.allowed_intervals and not any(map(parts.allows, problem.allowed_intervals)):
        lists.reject(("allowed_intervals",), "has no entry within the bounds", "Add one, or loosen those.")
    if verb == "evaluate" and problem.interval is None:
        lists.reject(("interval",), "is missing", "Give today's interval, or 'never'.")
    if verb == "solve" and not (parts.scheduled_cost or shortest or problem.allowed_intervals):
        message = (
            "is needed: a stop on schedule is free, so the cost keeps falling as the interval shrinks to 0"
        )
        lists.reject(("min_interval",), message, "Give it, or a setup_cost or pm_cost above 0.")
    given = [problem.interval, problem.max_interval, *(problem.allowed_intervals or ())]
    if problem.horizon > _MOST_CYCLES * min(float(parts.group.marks[2]), *(each or np.inf for each in given)):
        message = f"is over {_MOST_CYCLES:,.0f} times an interval, or the time between failures"
        lists.reject(("horizon",), message, "Check the units.", problem.horizon)
