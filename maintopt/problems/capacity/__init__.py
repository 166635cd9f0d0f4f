"""Kind ``capacity``: what a structure of parts with capacities yields, and how often that meets a demand."""

from maintopt.problems.capacity.checks import check
from maintopt.problems.capacity.life import survival
from maintopt.problems.capacity.plan import evaluate
from maintopt.problems.capacity.schema import CapacityComponent, CapacityProblem
from maintopt.problems.kind import Kind

KIND = Kind(
    problem=CapacityProblem,
    lists={"components": CapacityComponent},
    most_rows={"components": (2000, "Give like parts one row and a count.")},
    check=check,
    solve=lambda problem, lists, settings: evaluate(problem, lists),
    evaluate=evaluate,
    survival=survival,
    takes_states=lambda data: True,
)
