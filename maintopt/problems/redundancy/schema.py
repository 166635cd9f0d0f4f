"""The keys of a ``redundancy`` problem."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import Field

from maintopt.inputs.models import Model
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.units import CURRENCY
from maintopt.inputs.values import Context, Flag, Headings, Named, Reader, Text, Word, squash, tidy
from maintopt.problems.fields import CHANCE, POSITIVE_TIME, Typed
from maintopt.problems.kind import Listed, Problem
from maintopt.problems.outputs import Capacity
from maintopt.problems.structure import Structured
from maintopt.problems.unit import Unit

MEASURES = ("reliability", "availability")
# What a design uses, in the order of its formulas.
DESIGN_RESOURCES = ("cost", "volume", "weight")
MOST_UNITS = 1000


@dataclass(frozen=True, eq=False)
class _Amount(Quantity):
    """An amount of a resource. It may be money, and a column's heading may give any unit as a label."""

    def read(self, cell: Any, context: Context) -> float:
        is_share = isinstance(cell, str) and tidy(cell).endswith("%") and context.column_unit is None
        return CHANCE.read(cell, context) if is_share else super().read(cell, context)

    def factor(self, unit: str | None, context: Context) -> float:
        return 1.0 if unit == context.column_unit and is_label(unit) else super().factor(unit, context)


def is_label(unit: str | None) -> bool:
    """Return whether a heading's unit only names the amounts. Money is converted, or else refused."""
    return bool(unit) and unit not in ("k", "K") and not CURRENCY.search(unit or "")


class _Mix(Reader):
    """Choices with their counts: a mapping, or text as the reports write it."""

    def read(self, cell: Any, context: Context) -> dict[str, int]:
        if isinstance(cell, str):
            found = [
                re.fullmatch(r"([0-9]+) ?[\u00d7x*] (.+)", tidy(each))
                for each in cell.split(";")
                if tidy(each)
            ]
            cell = {each[2]: each[1] for each in found if each} if all(found) else cell
            cell = cell if len(cell) == len(found) else None
        if not isinstance(cell, Mapping):
            raise Unreadable(
                "is not a mix", "Write it as {small: 2, large: 1}, or in a cell as 2 x small; 1 x large."
            )
        counts = {
            Text().read(name, context): _UNITS_OR_NONE.read(count, context) for name, count in cell.items()
        }
        if any(count % 1 for count in counts.values()):
            raise Unreadable("has a count that is not a whole number", "Round it.")
        return {name: int(count) for name, count in counts.items()}

    def json_schema(self) -> dict[str, Any]:
        return {"type": ["object", "string"], "additionalProperties": _UNITS_OR_NONE.json_schema()}


_AMOUNT = _Amount("money")
_UNITS, _UNITS_OR_NONE = Quantity(least=1, most=MOST_UNITS), Quantity(most=MOST_UNITS)
_BETWEEN = Quantity("share", least=1e-6, most=1 - 1e-15, advice="Give at least 0.000001, and less than 1.")
_STANDBY = Word(("active", "cold"), {"hot": "active", "cold_standby": "cold"})


class Design(Model):
    """Like units whose reliability r is chosen too. n of them cost alpha (-T / ln r)^beta (n + e^(n/4))."""

    alpha: Annotated[Typed, Quantity(), Headings((), alone=("alpha",))] = None
    beta: Annotated[Typed, Quantity(most=10)] = None
    volume: Annotated[Typed, Quantity()] = Field(None, description="n units take this times n^2.")
    weight: Annotated[Typed, Quantity()] = Field(None, description="n units weigh this times n e^(n/4).")
    min_reliability: Annotated[Typed, _BETWEEN] = None
    max_reliability: Annotated[Typed, _BETWEEN] = None


class _Offer(Unit):
    capacity: Capacity = None
    uses: Annotated[Mapping[str, float | str] | None, Named(_AMOUNT)] = Field(
        None, description="What one unit takes of each resource."
    )


class Choice(_Offer):
    """One type of unit in a catalogue."""

    name: Annotated[str | None, Text()] = Field(None, description="Needed where there are several.")


class _Rules(Model):
    """The keys that a subsystem takes from the top of the problem if it leaves them out."""

    min_units: Annotated[Typed, _UNITS] = Field(None, description="As many as are required, if left out.")
    max_units: Annotated[Typed, _UNITS] = Field(None, description="Needed to solve.")
    mixing: Annotated[bool | str | None, Flag()] = Field(
        None, description="Of unlike units; true if left out."
    )
    standby: Annotated[str | None, _STANDBY] = Field(None, description="active if left out.")
    switch_reliability: Annotated[Typed, CHANCE, Headings(("switch probability",))] = Field(
        None, description="The chance that switching to a cold spare works; 1 if left out."
    )
    min_reliability: Annotated[Typed, _BETWEEN] = Field(
        None, description="Of a design's unit; 0.5 if left out."
    )
    max_reliability: Annotated[Typed, _BETWEEN] = Field(None, description="Likewise; 0.999999 if left out.")


RULES = tuple(_Rules.model_fields)


class Subsystem(_Rules, _Offer):
    """A place for units: from ``choices``, of a ``design``, or of the one type that it describes."""

    name: Annotated[str, Text(), Headings(("subsystem", "subsystem name", "stage"))]
    required: Annotated[Typed, _UNITS, Headings(("required units",), hints=("k",))] = Field(
        None, description="How many must work; 1 if left out."
    )
    choices: Sequence[Choice] | None = None
    choice: Annotated[str | None, Text(), Headings(("choice name", "type", "option"))] = Field(
        None, description="In a table a subsystem has a row for each choice, and this names it."
    )
    design: Design | None = None
    units: Annotated[Typed, _UNITS_OR_NONE, Headings(("current units",))] = Field(
        None, description="How many there are today."
    )
    mix: Annotated[Mapping[str, int] | str | None, _Mix()] = Field(None, description="Today's, by choice.")
    unit_reliability: Annotated[Typed, _BETWEEN] = Field(None, description="Today's, in a design.")


class RedundancyProblem(_Rules, Problem):
    """Which units make a system most reliable for its limits, or cheapest for a target."""

    kind: Literal["redundancy"] = "redundancy"
    mission_time: Annotated[float | None, POSITIVE_TIME] = Field(
        None, description="Needed for lives and for designs."
    )
    objective: Annotated[str, Text()] = Field(
        "reliability", description="reliability, availability, or the resource to use least of."
    )
    limits: dict[str, Annotated[float | None, _AMOUNT]] = Field(
        {}, description="The most of each resource, and the least reliability or availability."
    )
    demand: Annotated[float | None, Quantity(open_below=True)] = Field(
        None, description="A subsystem works while the capacities of its working units add up to this."
    )
    trade_off: Annotated[str | None, Text()] = Field(
        None, description="The resource whose budget the trade-off curve varies, or none for no curve."
    )
    subsystems: Annotated[Any, Listed(Subsystem)] = Field(description="The subsystems, or a table of them.")
    structure: Annotated[Any, Structured()] = Field(None, description="All in series if left out.")


def resources_named(data: Mapping[str, Any]) -> list[str]:
    """Return the resources that a table may have columns for: those that the problem names, and the usual."""
    limits = data.get("limits")
    named = [*(limits if isinstance(limits, Mapping) else ()), data.get("objective") or "", *DESIGN_RESOURCES]
    return [tidy(name) for name in named if isinstance(name, str) and squash(name) not in ("", *MEASURES)]
