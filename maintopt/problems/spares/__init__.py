"""Kind ``spares``: the least stock of each part that meets a target."""

from maintopt.problems.kind import Kind
from maintopt.problems.spares.checks import check
from maintopt.problems.spares.plan import evaluate, solve
from maintopt.problems.spares.schema import SparesComponent, SparesProblem

KIND = Kind(
    problem=SparesProblem,
    lists={"components": SparesComponent},
    check=check,
    solve=solve,
    evaluate=evaluate,
)
