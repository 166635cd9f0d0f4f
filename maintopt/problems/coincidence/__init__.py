"""Kind ``coincidence``: the risk that the failures of a fleet meet at its one maintenance unit."""

from maintopt.problems.coincidence.checks import check
from maintopt.problems.coincidence.plan import evaluate
from maintopt.problems.coincidence.schema import CoincidenceProblem
from maintopt.problems.fleet import System
from maintopt.problems.kind import Kind

KIND = Kind(
    problem=CoincidenceProblem,
    lists={"systems": System},
    most_rows={"systems": (2000, "Split the fleet by the units that serve it.")},
    check=check,
    # There is nothing to choose, so solving is evaluating.
    solve=lambda problem, lists, settings: evaluate(problem, lists),
    evaluate=evaluate,
)
