"""YAML, built from the events of libyaml.

Building it here gives the scalars of YAML 1.2 (``1e-5`` is a number; ``no`` and ``12:30`` are text), keeps a
name such as ``007`` as it was typed, finds repeated keys, and bounds what aliases can expand to.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeAlias

from maintopt.errors import Fault, InputError
from maintopt.inputs.files import refuse

KeyPath: TypeAlias = tuple[str | int, ...]

MOST_DEPTH = 220
_MOST_VALUES = 10_000_000

_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_WHOLE = re.compile(r"[-+]?[0-9]{1,30}")
_REAL = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?")
_TEXT_KEYS = ("name", "title", "choice")
# A structure holds names throughout, but for these keys.
_NOT_NAMES = ("k", "directed", "structure")


def parse_yaml(text: str, file: str | Path, lines: dict[KeyPath, int] | None = None) -> Any:
    """Return the data of a document. If ``lines`` is given, it receives the line of every key and entry."""
    import yaml

    try:
        return _Builder(text, str(file), lines).build()
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or getattr(error, "reason", "it cannot be parsed")
        remedy = "Indent with spaces, not tabs; close each bracket; and quote text that holds a colon."
        refuse(file, f"is not valid YAML ({problem})", remedy, mark and mark.line + 1)


class _Builder:
    def __init__(self, text: str, file: str, lines: dict[KeyPath, int] | None) -> None:
        import yaml

        self._events: Iterator[Any] = yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        self._file, self._lines = file, lines
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._values = 0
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
            raise InputError(self._faults)
        return found[0] if found else None

    def _value(self, event: Any, path: KeyPath) -> Any:
        kind, before = type(event).__name__, self._values
        if len(path) > MOST_DEPTH:
            refuse(self._file, f"is nested more than {MOST_DEPTH} deep", "Flatten it.", _line(event))
        if kind == "AliasEvent":
            return self._alias(event)
        self._values += 1
        if kind == "ScalarEvent":
            value = _scalar(event, path)
        else:
            value = self._mapping(path) if kind == "MappingStartEvent" else self._sequence(path)
        if event.anchor:
            self._anchors[event.anchor] = value, self._values - before
        return value

    def _alias(self, event: Any) -> Any:
        if event.anchor not in self._anchors:
            remedy = "Define it first with &, or put the text in quotes."
            refuse(self._file, f"uses *{event.anchor}, which is not defined", remedy, _line(event))
        value, size = self._anchors[event.anchor]
        self._values += size
        if self._values > _MOST_VALUES:
            message = f"has aliases that expand to more than {_MOST_VALUES:,} values"
            refuse(self._file, message, "Keep a long list in a CSV file.", _line(event))
        return value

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
            if self._lines is not None:
                self._lines[(*path, key)] = _line(event)
            value = self._value(next(self._events), (*path, key))
            sources = value if isinstance(value, list) else [value]
            if key == "<<" and all(isinstance(source, dict) for source in sources):
                for source in sources:
                    merged = source | merged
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
    return float(text) if _REAL.fullmatch(text) else _WORDS.get(text.lower(), text)
