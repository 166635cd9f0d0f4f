"""The keys of a ``system`` problem."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import Field

from maintopt.inputs.quantities import Quantities, Quantity
from maintopt.inputs.values import Headings, Text
from maintopt.problems.kind import PART_NAMES, Listed, Problem
from maintopt.problems.structure import Structured
from maintopt.problems.unit import Unit

_RISK = Quantity(
    "share", most=1 - 1e-12, open_below=True, advice="Give a chance between 0 and 1, such as 5 %."
)


_COUNTS = Headings(
    (
        "quantity",
        "qty",
        "number of units",
        "no of units",
        "unit count",
        "qty installed",
        "quantity installed",
    ),
    hints=("units", "n", "number", "installed"),
)


class Part(Unit):
    """One part of a diagram, or a count of like ones."""

    name: Annotated[str, Text(), PART_NAMES]
    count: Annotated[float | str | None, Quantity(least=1, most=1e6), _COUNTS] = Field(
        None, description="The name stands for so many like units, which fail independently; 1 if left out."
    )


class SystemProblem(Problem):
    """How reliable a structure of parts is, and which of them matter."""

    kind: Literal["system"] = "system"
    mission_time: Annotated[float | None, Quantity("time")] = Field(None, description="How long it must run.")
    risk_limit: Annotated[float, _RISK] = Field(0.1, description="A chance of failure whose time is wanted.")
    times: Annotated[Sequence[float] | None, Quantities(Quantity("time"))] = Field(
        None, description="The times of the table of reliability; if left out, they span the system's life."
    )
    max_cut_sets: int = Field(100, ge=0, le=10_000, description="How many minimal cut sets to list.")
    components: Annotated[Any, Listed(Part)] = Field(description="The parts, or a table of them.")
    structure: Annotated[Any, Structured()] = Field(None, description="All in series if left out.")
