"""Kind ``intervals``: how often to renew or inspect each part."""

from maintopt.problems.component import Component
from maintopt.problems.intervals.checks import check
from maintopt.problems.intervals.plan import evaluate, solve
from maintopt.problems.intervals.schema import IntervalsProblem
from maintopt.problems.intervals.usage import common_pace
from maintopt.problems.kind import Kind

KIND = Kind(
    problem=IntervalsProblem,
    lists={"components": Component},
    pace=common_pace,
    check=check,
    solve=solve,
    evaluate=evaluate,
)
