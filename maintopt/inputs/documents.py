"""YAML, JSON and TOML documents, and the line on which each key stands."""

import itertools
import json
import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NoReturn

from maintopt.errors import Fault, InputError
from maintopt.inputs.files import decode, read_bytes, refuse
from maintopt.inputs.numbers import MOST_BITS
from maintopt.inputs.yaml_text import (
    MOST_DEPTH,
    MOST_MEGABYTES,
    MOST_VALUES,
    KeyPath,
    parse_yaml,
    refuse_depth,
    refuse_size,
)

DOCUMENT_SUFFIXES = (".yaml", ".yml", ".json", ".toml")
# Text pasted from a web page has no-break spaces where the syntax needs plain ones.
_PASTED_SPACES = re.compile("^ *\u00a0[ \u00a0]*|[:=-]\u00a0+|\u00a0=\u00a0?", re.MULTILINE)
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_DEEP_KEY = re.compile(rf"""(?:\.[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+){{{MOST_DEPTH}}}""")


@dataclass
class Document:
    """Parsed data, with where it came from. ``overridden`` lists the keys that were set from outside."""

    data: Any
    path: Path | None = None
    text: str = ""
    notes: list[str] = field(default_factory=list)
    overridden: list[KeyPath] = field(default_factory=list)
    # A document that is written inside another has that one, and its own keys there.
    outer: "tuple[Document, KeyPath] | None" = None
    # Whether it stands for a table that was given alone.
    is_lone_table: bool = False

    @cached_property
    def _lines(self) -> dict[KeyPath, int]:
        """Lines are only found once something is wrong."""
        if self.path is None:
            return {}
        return (
            _toml_lines(self.text)
            if self.path.suffix.lower() == ".toml"
            else _yaml_lines(self.text, self.path)
        )

    def place(self, keys: KeyPath) -> dict[str, Any]:
        """Return the fields that place a fault at these keys, or at the nearest enclosing ones."""
        if any(keys[: len(path)] == path or path[: len(keys)] == keys for path in self.overridden):
            return {"file": "--set"}
        if self.outer:
            return self.outer[0].place((*self.outer[1], *keys))
        lines = self._lines
        line = next((lines[keys[:end]] for end in range(len(keys), 0, -1) if keys[:end] in lines), None)
        return {"file": self.path and str(self.path), "line": line}


def read_document(path: Path) -> Document:
    """Read a file by its suffix; one with no known suffix is read as YAML."""
    text, notes = decode(read_bytes(path, MOST_MEGABYTES), path)
    text = _PASTED_SPACES.sub(lambda found: found[0].replace("\u00a0", " "), text)
    parse = {".toml": _parse_toml, ".json": _parse_json}.get(path.suffix.lower())
    try:
        data = _within_limits(parse(text, path), path) if parse else parse_yaml(text, path)
    except RecursionError:
        refuse_depth(path)
    return Document(data, path, text, notes)


def _within_limits(data: Any, path: Path) -> Any:
    """Hold data to the limits that YAML is held to as it is built."""
    level, count, depth = [data], 1, 0
    while level:
        if depth > MOST_DEPTH:
            refuse_depth(path)
        held = [each.values() if type(each) is dict else each for each in level if type(each) in (dict, list)]
        if (count := count + sum(map(len, held))) > MOST_VALUES:
            refuse_size(path)
        if any(type(value) is int and value.bit_length() > MOST_BITS for value in level):
            _refuse_digits(path)
        level, depth = list(itertools.chain.from_iterable(held)), depth + 1
    return data


def _refuse_digits(path: Path) -> NoReturn:
    refuse(path, "has a whole number of hundreds of digits", "Give a number no larger than 1e18.")


def _yaml_lines(text: str, path: Path) -> dict[KeyPath, int]:
    """JSON is close enough to YAML for its lines to be found in the same way."""
    lines: dict[KeyPath, int] = {}
    try:
        parse_yaml(text.replace("\t", " "), path, lines)
    except InputError:
        return lines
    return lines


def _parse_json(text: str, path: Path) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(mapping := dict(pairs)) < len(pairs):
            parse_yaml(text.replace("\t", " "), path)
            raise InputError([Fault("has a key twice in one object", "Keep one of them.", file=str(path))])
        return mapping

    try:
        data = json.loads(text, object_pairs_hook=unique, parse_int=lambda n: int(n) if len(n) < 30 else n)
        if _SURROGATE.search(text):
            json.dumps(data, ensure_ascii=False).encode()
        return data
    except UnicodeError:
        refuse(
            path, "has an escape for half a character, such as \\ud83d alone", "Write it whole, or remove it."
        )
    except json.JSONDecodeError as error:
        remedy = "JSON takes double quotes, no comments, and no comma before a closing bracket."
        refuse(path, f"is not valid JSON ({error.msg}, column {error.colno})", remedy, error.lineno)


def _parse_toml(text: str, path: Path) -> Any:
    import tomllib

    # The time that tomllib takes grows with the square of a key's length.
    if deep := _DEEP_KEY.search(text):
        refuse_depth(path, text.count("\n", 0, deep.start()) + 1)
    try:
        return tomllib.loads(text)
    except ValueError as error:
        if not isinstance(error, tomllib.TOMLDecodeError):
            _refuse_digits(path)
        line = re.search(r"line (\d+)", str(error))
        remedy = "Text needs straight quotes, and each key may stand once."
        refuse(path, f"is not valid TOML ({error})", remedy, int(line[1]) if line else None)


def _toml_lines(text: str) -> dict[KeyPath, int]:
    """tomllib keeps no positions, so follow the headers, the keys, and inline tables set one to a line."""
    lines: dict[KeyPath, int] = {}
    counts: dict[KeyPath, int] = {}
    table: KeyPath = ()
    key: KeyPath = ()

    def extend(path: KeyPath, dotted: str) -> KeyPath:
        for name in dotted.split("."):
            path = (*path, *([counts[path] - 1] if path in counts else []), name.strip(" \t\"'"))
        return path

    for number, line in enumerate(text.split("\n"), start=1):
        if header := re.match(r"\s*(\[\[?)([\w .\"'-]+)\]", line):
            key = extend((), header[2])
            table, is_entry = key, header[1] == "[["
        elif assignment := re.match(r"([\w \t.\"'-]+)=", line):
            key, is_entry = extend(table, assignment[1]), False
        else:
            is_entry = line.lstrip().startswith("{")
        lines.setdefault(key, number)
        if is_entry:
            lines[(*key, counts.get(key, 0))] = number
            counts[key] = counts.get(key, 0) + 1
    return lines
