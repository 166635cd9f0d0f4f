"""YAML, JSON and TOML documents, and the line on which each key stands."""

import json
import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from maintopt.errors import Fault, InputError
from maintopt.inputs.files import decode, read_bytes, refuse
from maintopt.inputs.yaml_text import MOST_DEPTH, KeyPath, parse_yaml

DOCUMENT_SUFFIXES = (".yaml", ".yml", ".json", ".toml")
_MOST_MEGABYTES = 64
# Text pasted from a web page has no-break spaces where the syntax needs plain ones.
_PASTED_SPACES = re.compile("^ *\u00a0[ \u00a0]*|[:=-]\u00a0+|\u00a0=\u00a0?", re.MULTILINE)
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")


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
    text, notes = decode(read_bytes(path, _MOST_MEGABYTES), path)
    text, suffix = (
        _PASTED_SPACES.sub(lambda found: found[0].replace("\u00a0", " "), text),
        path.suffix.lower(),
    )
    try:
        data = (_parse_toml if suffix == ".toml" else _parse_json if suffix == ".json" else parse_yaml)(
            text, path
        )
    except RecursionError:
        refuse(path, f"is nested more than {MOST_DEPTH} deep", "Flatten it.")
    return Document(data, path, text, notes)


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

    try:
        return tomllib.loads(text)
    except ValueError as error:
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
