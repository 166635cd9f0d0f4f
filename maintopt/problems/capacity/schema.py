"""The keys of a ``capacity`` problem."""

from typing import Annotated, Any, Literal

from pydantic import Field

from maintopt.inputs.values import Text
from maintopt.problems.fields import TIME
from maintopt.problems.kind import PART_NAMES, Listed, Problem
from maintopt.problems.outputs import Capacity, Demand
from maintopt.problems.structure import Structured
from maintopt.problems.unit import Count, Repaired


class CapacityComponent(Repaired):
    """One part, or a count of like ones."""

    name: Annotated[str, Text(), PART_NAMES]
    count: Count = None
    capacity: Capacity = None


class CapacityProblem(Problem):
    """What a system yields, and how often that meets a demand."""

    kind: Literal["capacity"] = "capacity"
    demand: Demand = Field(description="The output that is needed, in the unit of the capacities.")
    capacity_unit: Annotated[str | None, Text()] = Field(
        None, description="A label for output in the reports."
    )
    mission_time: Annotated[float | None, TIME] = Field(
        None, description="A time after a start with all parts new, at which the figures are wanted too."
    )
    components: Annotated[Any, Listed(CapacityComponent)] = Field(
        description="The parts, or a table of them."
    )
    structure: Annotated[Any, Structured()] = Field(
        None, description="Capacities add up in a parallel, and a series yields its least."
    )
