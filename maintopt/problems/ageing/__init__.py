"""Kind ``ageing``: a structure that ages through levels, under modes that switch, or over phases."""

from maintopt.problems.ageing.checks import check
from maintopt.problems.ageing.plan import evaluate, survival
from maintopt.problems.ageing.schema import AgeingComponent, AgeingProblem, OperatingMode, OwnLife, Phase
from maintopt.problems.kind import Kind
from maintopt.problems.transitions import Move

KIND = Kind(
    problem=AgeingProblem,
    lists={
        "components": AgeingComponent,
        "lives": OwnLife,
        "modes": OperatingMode,
        "transitions": Move,
        "phases": Phase,
    },
    most_rows={
        "components": (2000, "Give like parts one row and a count."),
        "lives": (100_000, "Give fewer."),
        "modes": (50, "Join like modes."),
        "transitions": (1000, "Give fewer."),
        "phases": (50, "Join like phases."),
    },
    check=check,
    solve=lambda problem, lists, settings: evaluate(problem, lists),
    evaluate=evaluate,
    survival=survival,
)
