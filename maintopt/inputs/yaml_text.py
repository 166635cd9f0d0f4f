"""YAML, built from the events of libyaml.

Building it here gives the scalars of YAML 1.2 (``1e-5`` is a number; ``no`` and ``12:30`` are text), keeps a
name such as ``007`` as it was typed, finds repeated keys, and bounds what aliases can expand to.
"""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple, NoReturn, TypeAlias

from maintopt.errors import Fault, InputError
from maintopt.inputs.files import MEGABYTE, MOST_FAULTS, refuse

KeyPath: TypeAlias = tuple[str | int, ...]

MOST_DEPTH = 220
MOST_VALUES = 10_000_000
MOST_MEGABYTES = 64

_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_WHOLE = re.compile(r"[-+]?[0-9]{1,30}")
_REAL = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?")
_TEXT_KEYS = ("name", "title", "choice")
# A structure holds names throughout, but for these keys.
_NOT_NAMES = ("k", "directed", "structure")


def parse_yaml(text: str, file: str | Path, lines: dict[KeyPath, int] | None = None) -> Any:
    """Return the data of a document. If ``lines`` is given, it receives the line of every key and entry."""
    import yaml

    # Each of these stands before a value, and building so many would take a minute.
    if max(text.count(",") + text.count("- "), text.count(": ")) > MOST_VALUES:
        refuse_size(file)
    try:
        return _Builder(text, str(file), lines).build()
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = str(getattr(error, "problem", None) or getattr(error, "reason", "it cannot be parsed"))
        if "nesting depth" in problem:
            refuse_depth(file, mark and mark.line + 1)
        remedy = "Indent with spaces, not tabs; close each bracket; and quote text that holds a colon."
        refuse(file, f"is not valid YAML ({problem})", remedy, mark and mark.line + 1)


def refuse_depth(file: str | Path, line: int | None = None) -> NoReturn:
    """Refuse a document, of any format, that is nested too deep."""
    refuse(file, f"is nested more than {MOST_DEPTH} deep", "Flatten it.", line)


def refuse_size(file: str | Path, line: int | None = None) -> NoReturn:
    """Refuse a document, of any format, that has too many values."""
    refuse(file, f"has more than {MOST_VALUES:,} values", "Keep a long list in a CSV file.", line)


class _Anchor(NamedTuple):
    """A value, and what each alias of it adds to the document."""

    value: Any
    values: int
    characters: int
    depth: int


class _Builder:
    def __init__(self, text: str, file: str, lines: dict[KeyPath, int] | None) -> None:
        import yaml

        self._events: Iterator[Any] = yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        self._file, self._lines = file, lines
        self._anchors: dict[str, _Anchor] = {}
        self._values = self._characters = self._deepest = 0
        self._faults: list[Fault] = []

    def build(self) -> Any:
        found: list[Any] = []
        for event in self._events:
            if type(event).__name__ == "DocumentStartEvent":
                data = self._value(next(self._events), ())
                if found and data is not None:
                    refuse(self._file, "holds a second document", "Keep one to a file.", _line(event))
                found += [data] if data is not None else []
        if self._faults:
            raise InputError(self._faults[:MOST_FAULTS], len(self._faults[MOST_FAULTS:]))
        return found[0] if found else None

    def _value(self, event: Any, path: KeyPath) -> Any:
        if type(event).__name__ == "AliasEvent":
            return self._alias(event, len(path))
        if not event.anchor:
            return self._node(event, path)
        values, characters, deepest = self._values, self._characters, self._deepest
        self._deepest = 0
        value = self._node(event, path)
        self._anchors[event.anchor] = _Anchor(
            value, self._values - values, self._characters - characters, self._deepest - len(path)
        )
        self._deepest = max(self._deepest, deepest)
        return value

    def _node(self, event: Any, path: KeyPath) -> Any:
        if len(path) > self._deepest:
            self._descend(len(path), event)
        self._values += 1
        if self._values > MOST_VALUES:
            refuse_size(self._file, _line(event))
        if (kind := type(event).__name__) == "ScalarEvent":
            self._characters += len(event.value)
            return _scalar(event, path)
        return self._mapping(path) if kind == "MappingStartEvent" else self._sequence(path)

    def _descend(self, depth: int, event: Any) -> None:
        if depth > MOST_DEPTH:
            refuse_depth(self._file, _line(event))
        self._deepest = max(self._deepest, depth)

    def _alias(self, event: Any, depth: int) -> Any:
        if (anchor := self._anchors.get(event.anchor)) is None:
            remedy = "Define it first with &, or put the text in quotes."
            refuse(self._file, f"uses *{event.anchor}, which is not defined", remedy, _line(event))
        self._descend(depth + anchor.depth, event)
        self._values += anchor.values
        self._characters += anchor.characters
        if self._values > MOST_VALUES or self._characters > MOST_MEGABYTES * MEGABYTE:
            limit = f"{MOST_VALUES:,} values" if self._values > MOST_VALUES else f"{MOST_MEGABYTES} MB"
            message = f"has aliases that expand to more than {limit}"
            refuse(self._file, message, "Keep a long list in a CSV file.", _line(event))
        return anchor.value

    def _sequence(self, path: KeyPath) -> list[Any]:
        entries: list[Any] = []
        # In [2,190, 4,380] the commas with no space after them are not meant to separate.
        commas: list[bool] = []
        last = None
        while type(event := next(self._events)).__name__ != "SequenceEndEvent":
            if self._lines is not None:
                self._lines[(*path, len(entries))] = _line(event)
            entries.append(self._value(event, (*path, len(entries))))
            if last is not None and type(entries[-1]) is type(entries[-2]) is int:
                tight = event.start_mark.index == last.end_mark.index + 1
                if not tight or (entries[-2] < 1000 and event.end_mark.index - event.start_mark.index == 3):
                    commas.append(tight)
            last = event
        if len(set(commas)) > 1:
            message = "has a list whose commas could also be thousands separators"
            self._faults.append(Fault(message, "Write it as [2190, 4380].", self._file, _line(event)))
        return entries

    def _mapping(self, path: KeyPath) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while type(event := next(self._events)).__name__ != "MappingEndEvent":
            if type(event).__name__ != "ScalarEvent":
                refuse(
                    self._file, "has a key that is not plain text", "Write it as key: value.", _line(event)
                )
            key = event.value
            self._characters += len(key)
            if self._lines is not None:
                self._lines[(*path, key)] = _line(event)
            value = self._value(next(self._events), (*path, key))
            sources = value if isinstance(value, list) else [value]
            if key == "<<" and all(isinstance(source, dict) for source in sources):
                for source in sources:
                    merged |= {name: each for name, each in source.items() if name not in merged}
                continue
            if key in own:
                self._faults.append(Fault("is given twice", "Keep one.", self._file, _line(event), key=key))
            own[key] = value
        return merged | own


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _scalar(event: Any, path: KeyPath) -> Any:
    text: str = event.value
    if event.style or event.tag == "tag:yaml.org,2002:str" or (text and path and path[-1] in _TEXT_KEYS):
        return text
    if text and "structure" in path and path[-1] not in _NOT_NAMES:
        return text
    if _WHOLE.fullmatch(text):
        return int(text)
    # One that overflows stays text, so that its fault shows it as it was typed.
    if _REAL.fullmatch(text) and math.isfinite(value := float(text)):
        return value
    return _WORDS.get(text.lower(), text)
