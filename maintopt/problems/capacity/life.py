"""The time until a system with capacities falls short, as a life."""

import math
from dataclasses import replace

from maintopt.evaluators.capacities import MOST_STATES, TooManyLevels, whole_chain
from maintopt.evaluators.states.first_failure import FirstFailure
from maintopt.evaluators.states.model import Clocks
from maintopt.lifetimes.tabulated import Curve
from maintopt.problems.capacity.formulation import Plant
from maintopt.problems.capacity.schema import CapacityProblem
from maintopt.problems.kind import Lists
from maintopt.wording import listing


def survival(problem: CapacityProblem, lists: Lists) -> Curve:
    """Return the curve of the time until the output first misses the demand, with repairs going on."""
    plant, parts = Plant.of(problem, lists), []
    for name, each in zip(plant.names, plant.models, strict=True):
        if each is None or not each[0].is_markov:
            message = (
                f"cannot be a life, since {listing([name])} does not fail and get repaired at constant rates"
            )
            raise lists.refusal(("components",), message, "Give exponential lives, or Markov models.")
        if (model := each[0].model).failure_rate.any() or each[0].failure_rates[1]:
            message = (
                f"cannot be a life, since {listing([name])} has failures that lead to no state, and so to "
                "no output"
            )
            raise lists.refusal(("components",), message, "Give those a state that is down.")
        parts.append(
            (
                replace(
                    model,
                    moves=replace(model.moves, clocks=Clocks.at_rates(model.moves.clocks.rate / each[2])),
                ),
                each[1],
            )
        )
    try:
        chain = whole_chain(plant.structure, parts, plant.counts, problem.demand)[0]
    except TooManyLevels as error:
        message = f"would make a chain of {error.args[0]} states as a life, past the limit of {MOST_STATES:,}"
        raise lists.refusal(("components",), message, "Join parts that stand in series.") from None
    if chain.start[~chain.up].any() or (life := FirstFailure(chain)).moments.mean == math.inf:
        message = "is missed from the start, or may never be, so the system cannot be a life"
        raise lists.refusal(("demand",), message, "Change it.", problem.demand)
    return life.curve()
