"""What a unit with a capacity yields: at each of its levels, with the chance of that."""

from typing import Annotated, TypeAlias

import numpy as np
from pydantic import Field

from maintopt.arrays import Floats, Indices, Mask
from maintopt.evaluators.capacities import Output
from maintopt.evaluators.states.process import Rewarded
from maintopt.evaluators.structures.chances import chances
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.records import Records
from maintopt.inputs.values import Headings
from maintopt.problems.fields import Typed
from maintopt.problems.unit import own_states

Capacity: TypeAlias = Annotated[
    Typed,
    Quantity(open_below=True),
    Headings(("output", "rating")),
    Field(description="What one unit yields while it works. A state model's rewards say that in its place."),
]
Demand: TypeAlias = Annotated[float, Quantity(open_below=True)]


def rewarded_rows(records: Records) -> Mask:
    """Return the rows whose state model gives their output, and reject those where that makes no sense."""
    found = np.zeros(len(records), dtype=bool)
    for row, inner in own_states(records, np.arange(len(records))).items():
        if inner.states and inner.states.reward is not None:
            found[row], own = True, np.array([row])
            if (inner.states.reward < 0).any() or inner.states.reward[~inner.states.process.model.up].any():
                message = "has a reward below 0, or one in a state that is down"
                records.reject(own, "state_model", message, "Give each state its output as its reward.")
    remedy = "Keep one of the two."
    records.reject(
        found & records.given("capacity"), "capacity", "is given beside a state model's rewards", remedy
    )
    return found


def levels_of(states: Rewarded, capacity: float) -> Floats:
    """Return the output in each state of a model."""
    return np.where(states.process.model.up, capacity, 0.0) if states.reward is None else states.reward


def steady_outputs(records: Records, rows: Indices, losses: Floats, capacity: Floats) -> list[Output]:
    """Return each unit's output in the long run, or else at the chances that some losses stand for."""
    models, odds = own_states(records, rows), np.array(chances(losses)[::-1])
    return [
        Output.of(levels_of(states, capacity[place]), states.process.shares[:, None])
        if (states := models[place].states if place in models else None)
        else Output(np.array([0.0, capacity[place]]), odds[:, place, None])
        for place in range(len(rows))
    ]
