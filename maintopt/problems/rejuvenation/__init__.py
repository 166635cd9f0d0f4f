"""Kind ``rejuvenation``: when to restart ageing software."""

from maintopt.problems.kind import Kind
from maintopt.problems.rejuvenation.checks import check
from maintopt.problems.rejuvenation.plan import evaluate, solve
from maintopt.problems.rejuvenation.schema import RejuvenationProblem, Run, Service

KIND = Kind(
    problem=RejuvenationProblem,
    lists={"services": Service, "failure_times": Run},
    check=check,
    solve=solve,
    evaluate=evaluate,
    lone_item="service",
)
