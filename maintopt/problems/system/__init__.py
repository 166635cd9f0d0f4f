"""Kind ``system``: the reliability and availability of a block diagram."""

from maintopt.problems.kind import Kind
from maintopt.problems.system.checks import check
from maintopt.problems.system.plan import evaluate, survival
from maintopt.problems.system.schema import CommonCause, Evidence, SystemComponent, SystemProblem

KIND = Kind(
    problem=SystemProblem,
    lists={"components": SystemComponent, "common_causes": CommonCause, "evidence": Evidence},
    most_rows={
        "components": (100_000, "Give like parts one row and a count."),
        "evidence": (2000, "Give fewer."),
    },
    check=check,
    # There is nothing to choose, so solving is evaluating.
    solve=lambda problem, lists, settings: evaluate(problem, lists),
    evaluate=evaluate,
    survival=survival,
)
