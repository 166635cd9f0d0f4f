"""Kind ``states``: a Markov or semi-Markov model."""

from maintopt.problems.kind import Kind
from maintopt.problems.states.checks import check
from maintopt.problems.states.formulation import rewarded, survival
from maintopt.problems.states.plan import evaluate
from maintopt.problems.states.schema import State, StatesProblem, Transition

KIND = Kind(
    problem=StatesProblem,
    lists={"states": State, "transitions": Transition},
    most_rows={"states": (500_000, "Lump like states, or use kind system or capacity.")},
    check=check,
    solve=lambda problem, lists, settings: evaluate(problem, lists),
    evaluate=evaluate,
    survival=survival,
    state_model=rewarded,
)
