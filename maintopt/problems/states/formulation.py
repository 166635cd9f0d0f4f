"""From a checked problem to its state model."""

import math
from dataclasses import replace

import numpy as np

from maintopt.evaluators.states.first_failure import FirstFailure
from maintopt.evaluators.states.model import StateModel
from maintopt.evaluators.states.process import Process, Rewarded
from maintopt.lifetimes.tabulated import Curve
from maintopt.problems.kind import Lists
from maintopt.problems.life import has_law
from maintopt.problems.references import Index
from maintopt.problems.states.schema import StatesProblem
from maintopt.problems.transitions import clocks_of, moves_of, possible, start_of
from maintopt.wording import percent


def model_of(problem: StatesProblem, lists: Lists) -> StateModel:
    """Return the model."""
    states, records = lists["states"], lists["transitions"]
    index = Index(states["name"], "states")
    needs = np.where(has_law(records, "needs_"), np.nan, records.numbers("needs", 0.0))
    moves = replace(
        moves_of(records, index),
        success=records.numbers("success", 1.0),
        needs=clocks_of(records, needs, np.full(len(records), np.nan), "needs_"),
        otherwise=index.places(records, "otherwise"),
    )
    given = problem.start if isinstance(problem.start, dict) else {states["name"][0]: 1.0}
    start, up = start_of(given, index, len(states), lists), np.asarray(states["up"] != np.False_, dtype=bool)
    return StateModel(up, start, possible(moves), states.numbers("failure_rate", 0.0))


def rewarded(problem: StatesProblem, lists: Lists) -> Rewarded:
    """Return the process, with its rewards if it gives any."""
    states = lists["states"]
    reward = states.numbers("reward", 0.0) if states.given("reward").any() else None
    return Rewarded(Process(model_of(problem, lists)), reward)


def survival(problem: StatesProblem, lists: Lists) -> Curve:
    """Return the curve of the time to the first failure."""
    life = FirstFailure(model := model_of(problem, lists))
    if model.start[~model.up].any():
        message = "is down, so the model cannot be a life"
        raise lists.refusal(("start",), message, "Start in a state that is up.")
    if life.moments.mean == math.inf:
        message = (
            f"never fail with a chance of {percent(life.moments.never or 1.0)}, so the model cannot be a life"
        )
        remedy = "Mark the failed states with 'up: false', and let every state lead to one."
        raise lists.refusal(("states",), message, remedy)
    return life.curve()
