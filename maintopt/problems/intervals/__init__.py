"""Kind ``intervals``: how often to renew or inspect each part."""

from maintopt.problems.component import Component
from maintopt.problems.intervals.checks import check
from maintopt.problems.intervals.plan import evaluate, solve
from maintopt.problems.intervals.schema import IntervalsProblem
from maintopt.problems.kind import Kind

KIND = Kind(
    problem=IntervalsProblem,
    lists={"components": Component},
    check=check,
    solve=solve,
    evaluate=evaluate,
)
