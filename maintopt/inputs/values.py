"""Readers of values. Each marks a field of a schema, and reads that field from a key or from a cell."""

import datetime
import math
import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from pydantic_core import core_schema

from maintopt.inputs.numbers import MOST_BITS, Unreadable
from maintopt.inputs.units import SECONDS, TIME_WORDS
from maintopt.wording import suggestion

# What a report writes where the user has a value to supply.
TO_FILL = "fill in"
_BLANKS = frozenset(["", "-", "--", "\u2013", "\u2014", "n/a", "na", "null", "nan", "\\n", TO_FILL])


class Origin(Protocol):
    """What a problem's dates count from."""

    def time_of(self, date: datetime.date, whole_day: bool = False) -> float:
        """Return a date as a time in the problem's unit. With ``whole_day``, a plain one lasts to its end."""


@dataclass
class Context:
    """What is needed to read a value: the problem's unit, its column's unit, and the decimal mark.

    ``currencies`` collects those that are met.
    """

    time_unit: str | None = None
    column_unit: str | None = None
    mark: str | None = "."
    currencies: set[str] = field(default_factory=set)
    origin: Origin | None = None
    day_first: bool | None = None
    # The use in a unit of calendar time, where the problem's times count use.
    pace: float = 1.0


class NeedsContext(Unreadable):
    """A value can only be read with another key of its problem."""


class NeedsTimeUnit(NeedsContext):
    """A duration has a unit, and the problem has none to convert it to."""

    def __init__(self) -> None:
        super().__init__(
            "has a unit, but the problem has no time_unit for plain numbers to be in",
            "Give time_unit in the problem, or with --set time_unit=hour.",
        )


def squash(text: str) -> str:
    """Reduce a word or a heading to its letters and digits, in lower case."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def _word_of(text: str) -> str:
    """Squash a word. A number keeps its signs, so that -1, .1 and <1 do not pass for 1, though 1.0 does."""
    if (word := squash(text)) and not word.isdecimal():
        return word
    return re.sub(r"^\+?([0-9]+)(?:[.,]0+)?$", r"\1", unicodedata.normalize("NFKC", text))


def tidy(text: str) -> str:
    """Trim text, including the invisible characters that pasting leaves behind."""
    return text.strip().strip("\u200b\ufeff\u200e\u200f").strip()


def is_blank(cell: object) -> bool:
    """Return whether a cell holds nothing, or one of the usual signs for nothing."""
    if isinstance(cell, str):
        return tidy(cell).lower() in _BLANKS
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


@dataclass(frozen=True)
class Headings:
    """Other headings under which a table may give a field, and ``hints``: those that only might mean it."""

    words: tuple[str, ...]
    hints: tuple[str, ...] = ()
    # Headings of a nested field that need no word for what it is nested in.
    alone: tuple[str, ...] = ()


class Reader(ABC):
    """Reads one kind of value, for pydantic as well as for tables."""

    @abstractmethod
    def read(self, cell: Any, context: Context) -> Any:
        """Return the value in a cell that is not blank, or raise ``Unreadable``."""

    @abstractmethod
    def json_schema(self) -> dict[str, Any]:
        """Describe the values that may be given."""

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        def validate(value: Any, info: core_schema.ValidationInfo) -> Any:
            try:
                return None if value is None else self.read(value, info.context or Context())
            except NeedsContext:
                if info.context:
                    raise
                # A model that is built by hand is read again when its problem, and so its unit, is known.
                return value

        return core_schema.with_info_plain_validator_function(validate)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return self.json_schema()


@dataclass(frozen=True, eq=False)
class Text(Reader):
    """Any text. A number is taken as it would be typed."""

    def read(self, cell: Any, context: Context) -> str:
        if isinstance(cell, Mapping | list | tuple):
            raise Unreadable("is not plain text", "Put it in quotes.")
        if isinstance(cell, int) and cell.bit_length() > MOST_BITS:
            raise Unreadable("is too large", "Put it in quotes.")
        text = str(int(cell)) if isinstance(cell, float) and cell.is_integer() else tidy(str(cell))
        if text.isascii():
            return text
        # Names are matched between lists, and a no-break space looks like any other.
        return unicodedata.normalize("NFC", text.encode(errors="replace").decode()).replace("\xa0", " ")

    def json_schema(self) -> dict[str, Any]:
        return {"type": ["string", "number"]}


@dataclass(frozen=True, eq=False)
class Names(Reader):
    """Some names: a list, or one cell with semicolons between them."""

    def read(self, cell: Any, context: Context) -> tuple[str, ...]:
        entries = (
            cell.split(";") if isinstance(cell, str) else cell if isinstance(cell, list | tuple) else [cell]
        )
        if not (names := [Text().read(each, context) for each in entries if each is not None]) or not any(
            names
        ):
            raise Unreadable("names nothing", "Write it as [pump, valve], or in a cell as pump; valve.")
        return tuple(dict.fromkeys(filter(None, names)))

    def json_schema(self) -> dict[str, Any]:
        return {"anyOf": [{"type": "array", "items": Text().json_schema()}, Text().json_schema()]}


@dataclass(frozen=True, eq=False)
class Unread(Reader):
    """Marks a value that is kept as it is, to be read once more is known."""

    def read(self, cell: Any, context: Context) -> Any:
        return cell

    def json_schema(self) -> dict[str, Any]:
        return {}


@dataclass(frozen=True, eq=False)
class Named(Reader):
    """Marks a mapping whose keys are the user's own. In a list, each of those is a column of its own."""

    each: Reader

    def read(self, cell: Any, context: Context) -> dict[str, Any]:
        if not isinstance(cell, Mapping):
            raise Unreadable("is not a set of names with their amounts", "Write it as {cost: 12, weight: 3}.")
        return {str(key): self.each.read(value, context) for key, value in cell.items() if value is not None}

    def json_schema(self) -> dict[str, Any]:
        return {"type": "object", "additionalProperties": self.each.json_schema()}


@dataclass(frozen=True, eq=False)
class Word(Reader):
    """One of some words, in any case or spacing, or a synonym of one."""

    choices: tuple[str, ...]
    synonyms: Mapping[str, str] = field(default_factory=dict)

    def read(self, cell: Any, context: Context) -> str:
        text = "" if isinstance(cell, Mapping | list | tuple) else Text().read(cell, context)
        known = {_word_of(word): choice for word, choice in self.synonyms.items()}
        known |= {_word_of(choice): choice for choice in self.choices}
        if (choice := known.get(_word_of(text))) is None:
            raise Unreadable("is not one of the choices", suggestion(text, self.choices))
        return choice

    def json_schema(self) -> dict[str, Any]:
        return {"enum": [*self.choices, *self.synonyms]}


@dataclass(frozen=True, eq=False)
class Flag(Reader):
    """True or false, in any of the usual words."""

    def read(self, cell: Any, context: Context) -> bool:
        word = _word_of(Text().read(cell, context))
        if word not in ("true", "yes", "y", "1", "false", "no", "n", "0"):
            raise Unreadable("is neither true nor false", "Give true or false.")
        return word in ("true", "yes", "y", "1")

    def json_schema(self) -> dict[str, Any]:
        return {"type": ["boolean", "string", "integer"]}


TIME_UNIT = Word(tuple(SECONDS), {word: unit for word, unit in TIME_WORDS.items() if word != unit})
