"""Kind ``spares``: the least stock of each part that meets a target."""

from pathlib import Path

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
    subject=f"{__name__}.study",
    template=Path(__file__).with_name("template.yaml").read_text(encoding="utf-8"),
)
