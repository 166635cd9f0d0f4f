"""A member whose strength is uncertain, and which meets one peak of load after another (Kudzys 2007)."""

from typing import Annotated, Any, Literal

from pydantic import Field

from maintopt.evaluators.strength import MOST_SPREAD, Loads, strength_curve
from maintopt.inputs.models import Model
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.values import Text
from maintopt.lifetimes.tabulated import Curve
from maintopt.problems.fields import RATE
from maintopt.problems.kind import Form, Listed, Lists, Problem, Verb

_POSITIVE = Quantity(open_below=True)


class _Load(Model):
    mean: Annotated[float | str, Quantity()] = Field(
        description="Of its greatest value in a period, which has a Gumbel law."
    )
    sd: Annotated[float | str, _POSITIVE]
    rate: Annotated[float | str, Quantity("rate", open_below=True)] = Field(
        description="The periods per time."
    )
    label: Annotated[str | None, Text()] = None


class _StressStrength(Problem):
    kind: Literal["stress_strength"] = "stress_strength"
    mean: Annotated[float, _POSITIVE] = Field(description="Of the strength when new, which has a normal law.")
    sd: Annotated[float, Quantity()]
    decline: Annotated[float, RATE] = Field(0.0, description="The strength that is lost per time.")
    loads: Annotated[Any, Listed(_Load)]


def _check(problem: _StressStrength | None, lists: Lists, verb: Verb | None) -> None:
    loads = lists["loads"]
    if problem:
        message = f"is less than 1/{MOST_SPREAD} of the strength's"
        loads.reject(
            loads["sd"] * MOST_SPREAD < problem.sd, "sd", message, "Check that both are in one unit."
        )


def _survival(problem: _StressStrength, lists: Lists) -> Curve:
    loads = Loads(*(lists["loads"][key] for key in Loads._fields))
    return strength_curve(problem.mean, problem.sd, problem.decline, loads)


FORM = Form(
    problem=_StressStrength,
    lists={"loads": _Load},
    most_rows={"loads": (20, "Give fewer.")},
    check=_check,
    survival=_survival,
)
