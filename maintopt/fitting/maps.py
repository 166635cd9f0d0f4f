"""The map: what a table's columns and words mean, and what the table itself cannot say."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from maintopt.errors import Fault, InputError
from maintopt.fitting.statistics.families import FAMILIES
from maintopt.inputs.documents import Document, read_document
from maintopt.inputs.files import exists
from maintopt.inputs.models import Model, shown, validate
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.overrides import Overrides, override
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.stamps import days_of
from maintopt.inputs.values import TIME_UNIT, Context, Flag, Reader, Text, Unread, Word, squash
from maintopt.inputs.yaml_text import parse_yaml
from maintopt.wording import listing

ALL = "all"
MEANINGS = ("failure", "renewal", "neither", "planned", "unplanned", "other")
STATES = ("done", "cancelled", "open")
FIRST_ORDER, LAST_ORDER = -float("inf"), float("inf")

_FOLDER = Path(__file__).parent / "orders" / "maps"
BUILT_IN = {"sap-pm": ("sappm", "sap"), "maximo": ("maximo",), "odoo": ("odoo",)}
_NAMED = ("columns", "types", "statuses", "files", "parts", "rename_parts", "assets")


@dataclass(frozen=True, eq=False)
class _Several(Reader):
    """One value, or a list of them."""

    each: Reader

    def read(self, cell: Any, context: Context) -> tuple[Any, ...]:
        entries = cell if isinstance(cell, list | tuple) else [cell]
        return tuple(dict.fromkeys(self.each.read(entry, context) for entry in entries if entry is not None))

    def json_schema(self) -> dict[str, Any]:
        return {"anyOf": [self.each.json_schema(), {"type": "array", "items": self.each.json_schema()}]}


@dataclass(frozen=True, eq=False)
class _Day(Reader):
    """A date, as days since 1970, or a word for the day of each asset's own first or last order."""

    word: str = ""
    stands_for: float = 0.0

    def read(self, cell: Any, context: Context) -> float:
        if self.word and squash(str(cell)) == squash(self.word):
            return self.stands_for
        if not (day := days_of(cell) // 1) > -1e9:
            raise Unreadable("is not a date", "Write it as 2027-03-31.")
        return day

    def json_schema(self) -> dict[str, Any]:
        return {"type": "string", "examples": ["2021-03-31", *filter(None, [self.word])]}


_Headings = Annotated[tuple[str, ...] | None, _Several(Text())]
_Installed = Annotated[float | None, _Day("first_order", FIRST_ORDER)]
_Until = Annotated[float | None, _Day("last_order", LAST_ORDER)]
_Hours = Annotated[float | None, Quantity("hours", most=24, open_below=True)]
_Money = Annotated[float | None, Quantity("money")]


class _Reading(Model):
    columns: dict[str, _Headings] = Field(
        {}, description="For a role, its heading, or several to try in turn."
    )
    sheet: Annotated[str | None, Text()] = Field(None, description="The sheet of a workbook.")
    encoding: Annotated[str | None, Text()] = Field(None, description="Such as cp1250.")
    decimal: Annotated[str | None, Word((".", ","), {"point": ".", "comma": ","})] = None
    day_first: Annotated[bool | None, Flag()] = Field(None, description="Whether 03/04/2020 is in April.")


class FileMap(_Reading):
    """What holds for one file only."""

    every_row: Annotated[str | None, Word(MEANINGS)] = Field(None, description="For a file with no types.")


class Asset(Model):
    """What holds for one asset only."""

    installed: _Installed = None
    retired: _Until = Field(None, description="Its history ends here, and it has no row in the parts table.")
    in_service: Annotated[bool | None, Flag()] = Field(
        None, description="In place of what its orders suggest."
    )
    hours_per_day: _Hours = None
    parts: _Headings = Field(None, description="The parts that it has, even if no order names them.")


class Map(_Reading):
    """How to read some tables for ``fit`` and ``review``."""

    format: Literal[1] = 1
    title: Annotated[str | None, Text()] = None
    based_on: Annotated[str | None, Word(tuple(BUILT_IN), {"sap": "sap-pm"})] = Field(
        None, description="A built-in map that this one adds to."
    )
    data: Annotated[str | None, Word(("lives", "repairs", "readings", "orders"))] = Field(
        None, description="What the rows are; told from the columns if left out."
    )
    files: dict[str, FileMap] = Field({}, description="By file name, in which * stands for any text.")
    time_unit: Annotated[str | None, TIME_UNIT] = None
    currency: Annotated[str | None, Text()] = None
    distribution: Annotated[tuple[str, ...], _Several(Word((*FAMILIES, ALL), {"exp": "exponential"}))] = ()
    shape: Annotated[float | None, Quantity(least=0.05, most=500)] = Field(None, description="To hold fixed.")
    pm_cost: _Money = Field(None, description="Where the data gives none.")
    failure_cost: _Money = Field(None, description="Where the data gives none.")
    limit: Annotated[float | None, Quantity(least=-1e18)] = Field(
        None, description="The reading that is a failure."
    )
    warm_up: Annotated[Any, Unread()] = Field(None, description="The time to leave out as each run starts.")
    types: dict[str, Annotated[str | None, Word(MEANINGS)]] = Field(
        {}, description="What each order type means."
    )
    statuses: dict[str, Annotated[str | None, Word(STATES)]] = Field({}, description="Likewise each status.")
    parts: dict[str, _Headings] = Field(
        {}, description="For a part, the words that name it in a description."
    )
    rename_parts: dict[str, Annotated[str | None, Text()]] = Field(
        {}, description="For a part that was found, the name to count it under; blank if it is no part."
    )
    assets: dict[str, Asset] = Field({}, description="By name, in which * stands for any text.")
    installed: _Installed = Field(None, description="When every part was new.")
    observed_from: Annotated[float | None, _Day()] = Field(
        None, description="When failures began to be recorded."
    )
    observed_until: _Until = Field(None, description="The day of the export; the last order's if left out.")
    hours_per_day: _Hours = Field(None, description="The operating hours in a day.")
    after_failure: Annotated[str, Word(("renewed", "repaired"))] = "renewed"
    group_by: Annotated[str | None, Word(("part", "asset", "asset_and_part", "all"))] = Field(
        None, description="What shares a law: part if there are parts, and else asset."
    )
    merge_within: Annotated[float, Quantity(most=365)] = Field(
        0.0, description="Orders on one part up to so many days apart are one job."
    )


@dataclass(frozen=True)
class Settings:
    """A checked map, and the document in which to place its faults."""

    map: Map
    document: Document

    def fault(self, path: tuple[str, ...], message: str, remedy: str, value: object = None) -> Fault:
        """Return a fault in a key."""
        found = None if value is None else shown(value)
        return _placed(Fault(message, remedy, key=".".join(path), value=found, **self.document.place(path)))

    def gives(self, key: str) -> bool:
        """Return whether a key was given."""
        return key in self.map.model_fields_set


def built_in_text(name: str) -> str:
    """Return a built-in map as it is written."""
    return (_FOLDER / f"{name}.yaml").read_text(encoding="utf-8")


def read_map(source: str | os.PathLike[str] | Mapping[str, Any] | None, overrides: Overrides) -> Settings:
    """Read a map from a file, a dict or a built-in name, set some keys, and check it."""
    if source is None or isinstance(source, Mapping):
        document = Document(dict(source or {}))
    elif name := next((name for name, words in BUILT_IN.items() if squash(str(source)) in words), None):
        document = Document({"based_on": name})
    elif isinstance(source, str) and not (Path(source).suffix or exists(Path(source))):
        remedy = f"Give the path of a file, or one of {listing(list(BUILT_IN), joint='or')}."
        raise InputError([Fault("is no map", remedy, "--map", value=source)])
    else:
        document = read_document(Path(source))
    if not isinstance(document.data, dict):
        remedy = "Run fit without a map, to get one that is ready to edit."
        raise InputError([Fault("is not a map, which is a set of keys", remedy, str(document.path))])
    document.data = _tidied(document.data)
    for key, value in overrides:
        override(document, key, value, ())
    document.data = _tidied(document.data)
    checked, faults = validate(Map, document.data, document, Context())
    if checked is None:
        raise InputError(map(_placed, faults))
    if checked.based_on:
        base = parse_yaml(built_in_text(checked.based_on), checked.based_on)
        merged = {key: base[key] | (document.data.get(key) or {}) for key in _NAMED if base.get(key)}
        checked = Map.model_validate(
            base | {k: v for k, v in document.data.items() if v is not None} | merged
        )
    if ALL in checked.distribution:
        every = [name for name, family in FAMILIES.items() if not checked.shape or family.spread == "shape"]
        checked = checked.model_copy(update={"distribution": tuple(every)})
    settings = Settings(checked, document)
    if checked.shape and (
        others := [each for each in checked.distribution if FAMILIES[each].spread != "shape"]
    ):
        message = f"is not a parameter of the {others[0]} law"
        raise InputError(
            [settings.fault(("shape",), message, "Use it with weibull or gamma.", checked.shape)]
        )
    return settings


def _placed(fault: Fault) -> Fault:
    """These keys have options of their own, so a fault in one need not have come from --set."""
    own = (fault.key or "").partition(".")[0] in (
        "columns",
        "distribution",
        "shape",
        "data",
        "limit",
        "warm_up",
    )
    return replace(fault, file=None) if own and fault.file == "--set" else fault


def _tidied(data: dict[str, Any]) -> dict[str, Any]:
    """Make the user's own keys text. Types may also be listed under their meaning, and statuses likewise."""
    tidied = dict(data)
    for key in (key for key in _NAMED if isinstance(data.get(key), Mapping)):
        tidied[key], meanings = {}, {"types": MEANINGS, "statuses": STATES}.get(key, ())
        for name, value in data[key].items():
            if (
                name in meanings
                and value is not None
                and not (isinstance(value, str) and squash(value) in meanings)
            ):
                entries = value if isinstance(value, list | tuple) else [value]
                for entry in map(shown, entries):
                    # One that stands under two meanings is then refused as neither of them.
                    other = tidied[key].get(entry)
                    tidied[key][entry] = f"{other} and {name}" if other not in (None, name) else name
            else:
                tidied[key][shown(name)] = value
    return tidied
