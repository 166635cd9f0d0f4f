"""The keys of a ``system`` problem."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import Field

from maintopt.inputs.models import Model
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.values import Flag, Names, Text
from maintopt.problems.fields import CHANCE, Typed
from maintopt.problems.kind import PART_NAMES, Listed
from maintopt.problems.over_time import OverTime
from maintopt.problems.structure import Structured
from maintopt.problems.unit import Count, Unit


class SystemComponent(Unit):
    """One part of a diagram, or a count of like ones."""

    name: Annotated[str, Text(), PART_NAMES]
    count: Count = None
    reliability_low: Annotated[Typed, CHANCE] = Field(
        None, description="In place of reliability: an interval."
    )
    reliability_high: Annotated[Typed, CHANCE] = None


class CommonCause(Model):
    """Something that fails several parts at once. It gives one of ``cause`` and ``beta``."""

    parts: Annotated[Sequence[str] | str, Names()]
    cause: Annotated[str | None, Text()] = Field(
        None, description="The component whose failure is the shock."
    )
    beta: Annotated[Typed, Quantity("share", most=0.999)] = Field(
        None, description="The share of the failures of like parts that strike them all."
    )


class Evidence(Model):
    """What one source says: of a part, as an interval; or of any question, as a mass on some answers."""

    about: Annotated[str, Text()] = Field(
        description="A part, whose answers are works and fails; or a question."
    )
    source: Annotated[str, Text()]
    reliability_low: Annotated[Typed, CHANCE] = None
    reliability_high: Annotated[Typed, CHANCE] = None
    one_of: Annotated[Sequence[str] | str | None, Names()] = Field(
        None, description="The answer is among these."
    )
    mass: Annotated[Typed, CHANCE] = Field(None, description="A source's masses on one question sum to 1.")


class SystemProblem(OverTime):
    """How reliable a structure of parts is, and which of them matter."""

    kind: Literal["system"] = "system"
    signature: Annotated[bool, Flag()] = Field(False, description="Whether to work out the signature.")
    max_cut_sets: int = Field(100, ge=0, le=10_000, description="How many minimal cut sets to list.")
    components: Annotated[Any, Listed(SystemComponent)] = Field(description="The parts, or a table of them.")
    structure: Annotated[Any, Structured()] = Field(None, description="All in series if left out.")
    common_causes: Annotated[Any, Listed(CommonCause)] = None
    evidence: Annotated[Any, Listed(Evidence)] = Field(None, description="Joined by Dempster's rule.")
