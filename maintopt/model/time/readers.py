"""Readers of lists of periods, and of values that change by period, by craft or by group."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from maintopt.inputs.dates import as_moment, read_date
from maintopt.inputs.models import shown
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.quantities import Quantity, Scaled
from maintopt.inputs.units import time_unit_of
from maintopt.inputs.values import Context, Named, NeedsContext, Reader, Text, squash, tidy

# A period's number, a date in ISO 8601, or two of those with THROUGH between them.
When: TypeAlias = int | str
THROUGH, USUAL = " to ", "usual"
MOST_PERIODS = 1100

_RANGE = re.compile(r"\s+(?:to|-|until)\s+|\s*(?:\.\.|\u2013)\s*")
_NUMBERS = re.compile(r"([0-9]{1,4})\s*-\s*([0-9]{1,4})")
_REMEDY = "Give periods by their numbers from 0, or by dates: 4, 2027-03-01, or 2027-08-02 to 2027-08-15."


def _one(cell: Any, context: Context) -> When:
    if (date := read_date(cell, context.day_first)) is not None:
        if context.origin is None:
            raise NeedsContext(
                "has a date, but the problem has no start_date to count from", "Give start_date."
            )
        return as_moment(date).date().isoformat()
    if not re.fullmatch(r"[0-9]{1,4}", text := shown(cell).strip()):
        raise Unreadable("is no period", _REMEDY)
    return int(text)


def read_when(cell: Any, context: Context) -> When:
    """Read one period, or a range of them with both its ends."""
    ends = [cell["from"], cell["to"]] if isinstance(cell, Mapping) and set(cell) == {"from", "to"} else cell
    if isinstance(cell, str):
        ends = list(match.groups()) if (match := _NUMBERS.fullmatch(tidy(cell))) else _RANGE.split(tidy(cell))
    ends = [_one(each, context) for each in (ends if isinstance(ends, list | tuple) else [ends])]
    if len(ends) not in (1, 2) or type(ends[0]) is not type(ends[-1]):
        raise Unreadable("is no range of periods", _REMEDY)
    if ends[0] > ends[-1]:
        raise Unreadable("ends before it starts", "Swap its ends.")
    return ends[0] if len(ends) == 1 else THROUGH.join(map(str, ends))


def _each(entries: Mapping[str, Any], read: Any) -> list[Any]:
    """Read some entries, with the faults of all."""
    found, errors = [], []
    for name, entry in entries.items():
        try:
            found.append(read(entry))
        except NeedsContext:
            raise
        except Unreadable as error:
            errors.append((name, error))
    if errors:
        raise Unreadable.of_entries(errors)
    return found


@dataclass(frozen=True, eq=False)
class _Length(Quantity):
    """A time, or a unit alone."""

    def read(self, cell: Any, context: Context) -> float:
        return super().read(f"1 {cell}" if isinstance(cell, str) and time_unit_of(cell) else cell, context)


@dataclass(frozen=True, eq=False)
class PeriodList(Reader):
    """Some periods: a list, or one cell with semicolons between them."""

    def read(self, cell: Any, context: Context) -> tuple[When, ...]:
        entries = cell.tolist() if hasattr(cell, "tolist") and not hasattr(cell, "astimezone") else cell
        if isinstance(cell, str):
            text = "" if squash(cell) in ("none", "never") else tidy(cell).strip("[]()")
            marks = r"[;|\n, ]" if re.fullmatch(r"[0-9,; ]*", text) else r"[;|\n]|,(?! ?[0-9]{4}(?![-0-9]))"
            entries = [each for each in re.split(marks, text) if each.strip()]
        entries = entries if isinstance(entries, list | tuple) else [entries]
        if len(entries) > 2 * MOST_PERIODS:
            raise Unreadable(f"has more than {2 * MOST_PERIODS:,} entries", "Give ranges.")
        named = {f"'{shown(each).strip()[:40]}'": each for each in entries}
        return tuple(_each(named, lambda each: read_when(each, context)))

    def json_schema(self) -> dict[str, Any]:
        return {
            "type": ["array", "string", "integer"],
            "examples": [[3, "8 to 11", "2027-08-02 to 2027-08-15"]],
        }


@dataclass(frozen=True, eq=False)
class ByPeriod(Reader):
    """One value; a list with one for each period; or the ``usual`` one, and others for some periods."""

    each: Quantity

    def read(self, cell: Any, context: Context) -> Any:
        if isinstance(cell, Scaled) and cell.before is not None:
            return _scaled(self.read(cell.before, context), cell.factor)
        cell = cell.tolist() if hasattr(cell, "tolist") else cell
        if isinstance(cell, list | tuple):
            entries = {
                f"entry {at} ({shown(each)[:40]})": each for at, each in enumerate(cell[: 2 * MOST_PERIODS])
            }
            return tuple(_each(entries, lambda each: self.each.read(each, context)))
        if not isinstance(cell, Mapping):
            return self.each.read(cell, context)
        if USUAL not in cell:
            raise Unreadable("has no usual value", "Write it as {usual: 40, 2027-08-02 to 2027-08-15: 8}.")

        def pair(entry: tuple[Any, Any]) -> tuple[str, float]:
            return USUAL if entry[0] == USUAL else str(read_when(entry[0], context)), self.each.read(
                entry[1], context
            )

        return dict(_each({f"'{shown(key)[:40]}'": (key, value) for key, value in cell.items()}, pair))

    def json_schema(self) -> dict[str, Any]:
        each = self.each.json_schema()
        changing = {"type": "object", "required": [USUAL], "additionalProperties": each}
        return {"anyOf": [each, {"type": "array", "items": each}, changing]}


@dataclass(frozen=True, eq=False)
class ByName(Reader):
    """One value for all, or one for each name."""

    each: Reader

    def read(self, cell: Any, context: Context) -> Any:
        if isinstance(cell, Scaled) and cell.before is not None:
            return _scaled(self.read(cell.before, context), cell.factor)
        if not is_by_name(cell):
            return self.each.read(cell, context)
        given = {Text().read(key, context): value for key, value in cell.items() if value is not None}
        values = _each(
            {f"'{name[:40]}'": value for name, value in given.items()},
            lambda each: self.each.read(each, context),
        )
        return dict(zip(given, values, strict=True))

    def json_schema(self) -> dict[str, Any]:
        return {
            "anyOf": [
                self.each.json_schema(),
                {"type": "object", "additionalProperties": self.each.json_schema()},
            ]
        }


@dataclass(frozen=True, eq=False)
class ByCraft(Named):
    """Beside a plain number's reader, it lets the same key hold a number for each craft."""

    def read(self, cell: Any, context: Context) -> Any:
        return super().read(cell, context) if isinstance(cell, Mapping) else self.each.read(cell, context)

    def json_schema(self) -> dict[str, Any]:
        return {"anyOf": [self.each.json_schema(), super().json_schema()]}


@dataclass(frozen=True, eq=False)
class Names(Reader):
    """Lists of two names or more."""

    def read(self, cell: Any, context: Context) -> tuple[tuple[str, ...], ...]:
        if not (isinstance(cell, list | tuple) and all(isinstance(each, list | tuple) for each in cell)):
            raise Unreadable("is not a list of lists", "Write it as [[pump A, pump B], [fan A, fan B]].")
        found = tuple(tuple(dict.fromkeys(Text().read(name, context) for name in each)) for each in cell)
        if any(len(each) < 2 for each in found):
            raise Unreadable(
                "has a list with fewer than two names", "Name the parts that may not stop together."
            )
        return found

    def json_schema(self) -> dict[str, Any]:
        return {"type": "array", "items": {"type": "array", "items": Text().json_schema(), "minItems": 2}}


PERIOD_LENGTH = _Length("time", open_below=True)
CAPACITY = ByName(ByPeriod(Quantity("hours", words={"unlimited": math.inf})))


def is_by_name(value: Any) -> bool:
    """Return whether a value is a mapping by craft or group, and not by period."""
    return isinstance(value, Mapping) and USUAL not in value


def _scaled(value: Any, factor: float) -> Any:
    if isinstance(value, Mapping):
        return {key: _scaled(each, factor) for key, each in value.items()}
    return tuple(each * factor for each in value) if isinstance(value, tuple) else value * factor
