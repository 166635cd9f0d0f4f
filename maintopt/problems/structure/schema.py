"""The keys of a structure."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from pydantic import Field, TypeAdapter
from pydantic_core import core_schema

from maintopt.inputs.models import Model


class KOfN(Model):
    k: int = Field(ge=1, description="Give how many must work.")
    of: list[str | int | Structure]


class Links(Model):
    source: str | int
    sink: str | int
    directed: bool = Field(description="Give true if an edge carries only from its first node, else false.")
    edges: list[list[str | int | Structure]] = Field(
        description="Give each as [from, to], or [from, to, part]."
    )
    junctions: list[str | int] = Field(
        [], description="Nodes that cannot fail, and that no block's edge names."
    )


class Consecutive(Model):
    k: int = Field(ge=1, description="Give how many neighbours must fail together to stop it.")
    of: list[str | int | Structure]
    circular: bool = False


class SlidingWindow(Model):
    window: int = Field(ge=1, description="Give how many neighbours make a window.")
    demand: float = Field(gt=0, description="Give what the working members of a window must add up to.")
    of: list[str | int | Structure]
    capacities: list[float] | None = Field(None, description="One for each member; 1 if left out.")
    k: int = Field(1, ge=1, description="It fails once so many windows miss the demand.")
    circular: bool = False


class Standby(Model):
    of: list[str | int | Structure] = Field(description="List the members in the order of their use.")
    k: int = Field(1, ge=1, description="How many must run.")
    switch_reliability: float | str = Field(1, description="The chance that one switching works.")
    dormancy: float | str = Field(0, description="How fast a spare ages as it waits: 0 is cold, and 1 hot.")


class LoadSharing(Model):
    of: list[str | int]
    k: int = Field(1, ge=1, description="How many must work.")
    exponent: float = Field(1, ge=0, description="A unit's hazard is multiplied by its load to this power.")


class Structure(Model):
    """A block has one of these keys."""

    series: list[str | int | Structure] | None = None
    parallel: list[str | int | Structure] | None = None
    k_of_n: KOfN | None = None
    paths: list[list[str | int | Structure]] | None = None
    network: Links | None = None
    consecutive: Consecutive | None = None
    sliding_window: SlidingWindow | None = None
    standby: Standby | None = None
    load_sharing: LoadSharing | None = None


@dataclass(frozen=True)
class Structured:
    """Marks a problem's structure. It is read against the list's names, so pydantic only describes it."""

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.any_schema()

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        return handler(TypeAdapter(str | int | Structure).core_schema)
