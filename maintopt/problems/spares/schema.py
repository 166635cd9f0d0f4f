"""The keys of a ``spares`` problem."""

from typing import Annotated, Any, Literal

from pydantic import Field

from maintopt.inputs.models import Model
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.values import Headings, Text
from maintopt.problems.fields import CHANCE, MONEY, RATE, TIME, Typed
from maintopt.problems.kind import PART_NAMES, Listed, Problem
from maintopt.problems.unit import Count

_TARGET = Quantity("share", most=1 - 1e-12, open_below=True, advice="Give a chance under 1, such as 98 %.")


class SparesComponent(Model):
    """A part that fails at a rate, or that is used some times in a mission and may fail at each."""

    name: Annotated[str, Text(), PART_NAMES]
    count: Count = None
    failure_rate: Annotated[Typed, RATE] = Field(None, description="Of one unit, per time.")
    failures_per_year: Annotated[Typed, Quantity()] = Field(None, description="Likewise, as a plan gives it.")
    lead_time: Annotated[Typed, TIME, Headings(("delivery time",))] = Field(
        None, description="In place of the problem's."
    )
    uses: Annotated[Typed, Quantity(least=1, most=1e12)] = Field(
        None, description="Of one unit, in a mission."
    )
    failure_probability: Annotated[Typed, CHANCE] = Field(None, description="At each of the uses.")
    dud_probability: Annotated[Typed, Quantity("share", most=0.9)] = Field(
        None, description="The chance that a spare does not work, so that the next is taken."
    )
    target: Annotated[Typed, _TARGET, Headings(("service level",))] = Field(
        None, description="In place of the problem's."
    )
    unit_cost: Annotated[Typed, MONEY, Headings(("price", "unit price"))] = Field(
        None, description="Of one spare."
    )
    current_stock: Annotated[
        Typed, Quantity(most=1e9), Headings(("on hand", "in stock"), hints=("stock",))
    ] = Field(None, description="What is held today.")


class SparesProblem(Problem):
    """How many spares of each part to hold."""

    kind: Literal["spares"] = "spares"
    target: Annotated[float | None, _TARGET] = Field(
        None, description="The least chance that a part's stock is enough."
    )
    lead_time: Annotated[float | None, TIME] = Field(None, description="From an order to its delivery.")
    components: Annotated[Any, Listed(SparesComponent)] = Field(
        description="The parts: a list, a table, or a stored plan."
    )
