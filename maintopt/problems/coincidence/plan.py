"""``evaluate``: from a fleet to its result."""

import numpy as np

from maintopt.problems.coincidence.formulation import Risk
from maintopt.problems.coincidence.schema import CoincidenceProblem
from maintopt.problems.coincidence.story import cautions, story
from maintopt.problems.coincidence.tables import tables
from maintopt.problems.kind import Lists
from maintopt.result import Result, Scalar


def evaluate(problem: CoincidenceProblem, lists: Lists) -> Result:
    """Work out the chance of a conflict, and what lies behind it."""
    risk = Risk(problem, lists["systems"], np.flatnonzero(lists["systems"].sound))
    summary: dict[str, Scalar] = {}
    for key, estimate in (
        ("conflict_probability", risk.conflict),
        ("threshold_time", risk.threshold_time),
        ("full_chain_probability", risk.full_chain),
        ("expected_wait", risk.wait),
    ):
        summary |= {key: estimate.value, f"{key}_low": estimate.low, f"{key}_high": estimate.high}
    summary |= {
        "threshold": problem.threshold,
        "wait_share": risk.wait_share,
        "load": risk.load,
        "adaptive_operation_can_pay": risk.can_pay,
        "method": "exact" if risk.exact else "monte_carlo",
        "runs": risk.tally.runs,
        "systems": len(risk),
        "time_unit": problem.time_unit,
    }
    return Result(
        "coincidence",
        "evaluated",
        summary,
        story(risk),
        tables(risk),
        risk.conflict.value,
        warnings=cautions(risk),
        provenance={"seed": problem.seed},
    )
