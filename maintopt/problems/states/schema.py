"""The keys of a ``states`` problem."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field

from maintopt.inputs.models import Model
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.values import Flag, Headings, Text
from maintopt.problems.fields import CHANCE, RATE, Typed
from maintopt.problems.kind import Listed
from maintopt.problems.life import Life, TimeOrLaw
from maintopt.problems.over_time import OverTime
from maintopt.problems.transitions import Move, Start


class State(Model):
    """One state of the system."""

    name: Annotated[str, Text(), Headings(("state", "state name"))]
    up: Annotated[bool | str | None, Flag(), Headings(("working",))] = Field(
        None, description="Whether the system works in it; true if left out."
    )
    reward: Annotated[Typed, Quantity("money", least=-1e18), Headings(("capacity", "output"))] = Field(
        None, description="What it yields, such as an output: a plain number; 0 if left out."
    )
    failure_rate: Annotated[Typed, RATE] = Field(
        None, description="Of failures in it that end the life, but take no time and change no state."
    )


class Transition(Move):
    """A transition, which may go wrong."""

    success: Annotated[Typed, CHANCE] = Field(
        None, description="The chance that it goes well; 1 if left out."
    )
    needs: Annotated[Typed | Life, TimeOrLaw("time")] = Field(
        None,
        description=(
            "The time of a task that begins on entering the state. If that is not over, it goes wrong."
        ),
    )
    otherwise: Annotated[str | None, Text()] = Field(
        None,
        description="Where it leads if it goes wrong. If left out, that is a failure which takes no time.",
    )


class StatesProblem(OverTime):
    """How a system moves between states: its availability, and its time to failure."""

    kind: Literal["states"] = "states"
    start: Annotated[Mapping[str, float] | str | None, Start()] = Field(
        None, description="The state at time 0, or several with their chances; the first if left out."
    )
    states: Annotated[Any, Listed(State)] = Field(description="The states, or a table of them.")
    transitions: Annotated[Any, Listed(Transition)] = Field(
        description="The transitions, or a table of them."
    )
