"""The keys of a study."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import Field

from maintopt.inputs.models import Model
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.values import Flag, Text

_SHARE = Quantity("share", least=1e-6, most=0.99, advice="Give a share between 0 and 1, such as 5 %.")


class Runs(Model):
    """How a simulation is run."""

    runs: int | None = Field(
        None, ge=1, le=10**12, description="If left out, as many as the precision needs."
    )
    horizon: Annotated[float | None, Quantity("time", open_below=True, by_calendar=True)] = Field(
        None, description="The time to play from today."
    )
    seed: int = Field(0, ge=0, lt=2**63)
    precision: Annotated[float | None, _SHARE] = Field(
        None, description="Half the width of the 95 % confidence intervals, as a share of the figures."
    )


class Scenario(Model):
    """The problem with some keys changed."""

    name: Annotated[str, Text()]
    set: dict[str, Any] = Field({}, description="Values by dotted key. 'x 1.2' multiplies what is there.")
    plan: Annotated[str, Text()] = Field("best", description="best, current, or one of the kind's rules.")


class Sensitivity(Model):
    """Each of some inputs moved down and up, one at a time."""

    keys: Sequence[str] = Field((), description="Dotted keys; the kind's main inputs if left out.")
    change: Annotated[float, _SHARE] = 0.2


class Study(Model):
    """Scenarios and sweeps over one problem, with a row for each point."""

    kind: Literal["study"] = "study"
    format: Literal[1] = Field(1, description="The version of the format.")
    title: Annotated[str | None, Text()] = None
    problem: Any = Field(description="A problem, or its path relative to this file.")
    baselines: Annotated[bool | None, Flag()] = Field(
        None,
        description="Put the kind's simple alternatives among the scenarios; true if nothing else is asked.",
    )
    scenarios: Sequence[Scenario] = ()
    sweep: dict[str, Any] = Field(
        {},
        description="For each dotted key, a list of values or {from, to, points}. Every combination is run.",
    )
    frontier: int | None = Field(
        None, ge=2, le=1000, description="How many points of cost against availability."
    )
    sensitivity: Sensitivity | None = Field(None, description="A tornado; give {} for the usual one.")
    robustness: Annotated[bool, Flag()] = Field(
        False, description="At each point, also price the best plan of the unchanged problem."
    )
    simulate: Runs | None = Field(
        None, description="Play every point out with the same runs; give {} for the usual ones."
    )
