"""Faults that lie between the cells of a row, or between the fleet and the problem."""

from maintopt.problems.coincidence.schema import CoincidenceProblem
from maintopt.problems.fleet import check_systems
from maintopt.problems.kind import Lists, Verb

_MOST_DRAWS = 200_000_000


def check(problem: CoincidenceProblem | None, lists: Lists, verb: Verb | None) -> None:
    """Reject the rows that make no system, and more runs than a minute holds."""
    records = lists["systems"]
    check_systems(records)
    if problem and problem.runs and problem.runs * len(records) > _MOST_DRAWS:
        remedy = f"Give at most {_MOST_DRAWS // len(records):,}."
        lists.reject(("runs",), f"is too many for {len(records):,} systems", remedy, problem.runs)
