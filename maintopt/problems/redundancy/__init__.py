"""Kind ``redundancy``: how many units of which type each subsystem should have."""

from maintopt.inputs.nesting import Nesting
from maintopt.problems.kind import Kind
from maintopt.problems.redundancy.checks import check
from maintopt.problems.redundancy.plan import evaluate, solve
from maintopt.problems.redundancy.schema import Choice, RedundancyProblem, Subsystem, resources_named

KIND = Kind(
    problem=RedundancyProblem,
    lists={"subsystems": Subsystem},
    check=check,
    solve=solve,
    evaluate=evaluate,
    nesting=Nesting("choices", Choice, "choice"),
    own_names=resources_named,
    takes_states=lambda data: data.get("demand") is not None,
)
