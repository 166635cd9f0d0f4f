"""Kind ``opportunistic``: whether and how often to renew parts together, since they share their stops."""

from maintopt.problems.kind import Kind
from maintopt.problems.opportunistic.checks import check
from maintopt.problems.opportunistic.plan import evaluate, solve
from maintopt.problems.opportunistic.schema import OpportunisticComponent, OpportunisticProblem

KIND = Kind(
    problem=OpportunisticProblem,
    lists={"components": OpportunisticComponent},
    most_rows={"components": (5000, "Plan each assembly by itself.")},
    check=check,
    solve=solve,
    evaluate=evaluate,
)
