"""Kind ``opportunistic``: whether and how often to renew parts together, since they share their stops."""

from pathlib import Path

from maintopt.problems.kind import Kind
from maintopt.problems.opportunistic.checks import check
from maintopt.problems.opportunistic.plan import evaluate, solve
from maintopt.problems.opportunistic.schema import OpportunisticComponent, OpportunisticProblem

KIND = Kind(
    problem=OpportunisticProblem,
    lists={"components": OpportunisticComponent},
    check=check,
    solve=solve,
    evaluate=evaluate,
    subject=f"{__name__}.study",
    template=Path(__file__).with_name("template.yaml").read_text(encoding="utf-8"),
)
