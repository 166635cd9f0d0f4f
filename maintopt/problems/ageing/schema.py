"""The keys of an ``ageing`` problem."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field

from maintopt.inputs.models import Model
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.values import Context, Headings, Reader, Text
from maintopt.problems.fields import POSITIVE_TIME, Typed
from maintopt.problems.kind import PART_NAMES, Listed
from maintopt.problems.life import Life
from maintopt.problems.over_time import OverTime
from maintopt.problems.structure import Structured
from maintopt.problems.transitions import Move, Start
from maintopt.problems.unit import Count

MOST_LEVELS = 20
_LEVEL = Quantity(
    least=1, most=MOST_LEVELS, advice=f"Levels count from 1, the worst that works, up to {MOST_LEVELS}."
)


class _OwnStructure(Reader):
    """Keeps a structure as it is, to be read against the names of the parts."""

    def read(self, cell: Any, context: Context) -> Any:
        return cell

    def json_schema(self) -> dict[str, Any]:
        return {"type": ["string", "object"]}


class AgeingComponent(Model):
    """One part, or a count of like ones."""

    name: Annotated[str, Text(), PART_NAMES]
    count: Count = None
    life: Life | None = Field(None, description="Its life wherever the list of lives gives none.")


class OwnLife(Model):
    """A part's life at one level, in one mode or phase, or both."""

    part: Annotated[str, Text(), Headings(("name", "component"))]
    level: Annotated[Typed, _LEVEL] = Field(
        None, description="The life is the time at this level or a better one."
    )
    mode: Annotated[str | None, Text()] = None
    phase: Annotated[str | None, Text()] = None
    life: Life


class OperatingMode(Model):
    """One set of conditions."""

    name: Annotated[str, Text()]
    load: Annotated[Typed, Quantity("share", most=1e9, advice="Give a factor from 0 up, such as 1.5.")] = (
        Field(None, description="How many times as fast the parts age in it; 1 if left out.")
    )
    structure: Annotated[Any, _OwnStructure()] = Field(None, description="In place of the problem's.")


class Phase(OperatingMode):
    """One set of conditions, for a set time."""

    duration: Annotated[float | str, POSITIVE_TIME]


class AgeingProblem(OverTime):
    """How long a structure stays at each level, where its conditions may change."""

    kind: Literal["ageing"] = "ageing"
    critical_level: Annotated[float, _LEVEL] = Field(1.0, description="To fall below this is to fail.")
    components: Annotated[Any, Listed(AgeingComponent)] = Field(description="The parts, or a table of them.")
    lives: Annotated[Any, Listed(OwnLife)] = Field(None, description="Their lives by level, mode or phase.")
    structure: Annotated[Any, Structured()] = Field(None, description="All in series if left out.")
    modes: Annotated[Any, Listed(OperatingMode)] = Field(
        None, description="Conditions that switch at random."
    )
    transitions: Annotated[Any, Listed(Move)] = Field(None, description="Between the modes.")
    start: Annotated[Mapping[str, float] | str | None, Start()] = Field(
        None, description="The first mode; if left out, each by its share of the time."
    )
    phases: Annotated[Any, Listed(Phase)] = Field(None, description="Conditions that follow one another.")
