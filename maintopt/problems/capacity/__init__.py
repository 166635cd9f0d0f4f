"""Kind ``capacity``: what a structure of parts with capacities yields, and how often that meets a demand."""

from pathlib import Path

from maintopt.problems.capacity.checks import check
from maintopt.problems.capacity.plan import evaluate, survival
from maintopt.problems.capacity.schema import CapacityComponent, CapacityProblem
from maintopt.problems.kind import Kind

KIND = Kind(
    problem=CapacityProblem,
    lists={"components": CapacityComponent},
    check=check,
    solve=lambda problem, lists, settings: evaluate(problem, lists),
    evaluate=evaluate,
    subject=f"{__name__}.study",
    template=Path(__file__).with_name("template.yaml").read_text(encoding="utf-8"),
    survival=survival,
    takes_states=lambda data: True,
)
