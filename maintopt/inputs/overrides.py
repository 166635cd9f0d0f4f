"""Sets keys of a document from outside, by dotted path."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from pydantic import BaseModel

from maintopt.errors import Fault, InputError
from maintopt.inputs.documents import Document
from maintopt.inputs.models import Field
from maintopt.inputs.phrases import NO_PATH, NOTHING_CALLED
from maintopt.inputs.quantities import Scaled
from maintopt.inputs.sheet import Edit
from maintopt.inputs.yaml_text import MOST_DEPTH, parse_yaml

# Keys with their values, in order. A key may come again, to multiply what it was set to.
Overrides: TypeAlias = Sequence[tuple[str, Any]]


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """Read each ``KEY=VALUE``. A list or a mapping is written as in YAML."""
    values, faults = {}, []
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not (key and equals):
            remedy = "Write it as KEY=VALUE, such as limits.availability=0.98."
            faults.append(Fault("is not an assignment", remedy, "--set", value=assignment))
        elif text[:1] in ("[", "{", '"', "'") or text.lower() in ("", "null"):
            values[key] = parse_yaml(text, f"--set {key}")
        else:
            values[key] = text
    if faults:
        raise InputError(faults)
    return values


def parse_headings(assignments: Iterable[str]) -> dict[str, str]:
    """Read each ``ROLE=HEADING``. A heading is taken as it is typed, and an empty one means no column."""
    headings: dict[str, str] = {}
    faults = []
    for assignment in assignments:
        role, equals, heading = (part.strip() for part in assignment.partition("="))
        if not (role and equals):
            remedy = "Write it as ROLE=HEADING, such as time=hours."
            faults.append(Fault("is not an assignment", remedy, "--column", value=assignment))
        elif headings.setdefault(role.lower(), heading) != heading:
            faults.append(Fault("gives a role again", "Keep one of the two.", "--column", value=assignment))
    if faults:
        raise InputError(faults)
    return headings


def split_edits(overrides: Overrides, list_key: str, fields: Iterable[Field]) -> tuple[Overrides, list[Edit]]:
    """Tell the overrides of the document from those of the entries of its list, which may be in a table."""
    plain, edits = [], []
    groups = {field.path[0] for field in fields}
    for key, value in overrides:
        first, *rest = key.split(".")
        if first == list_key and len(rest) > 1:
            # A name may hold dots, so the field starts at the first known key, or else is the last.
            start = next((at for at in range(1, len(rest)) if rest[at] in groups), len(rest) - 1)
            edits.append(Edit(".".join(rest[:start]), tuple(rest[start:]), value))
        else:
            plain.append((key, value))
    return plain, edits


def override(document: Document, key: str, value: Any, list_keys: Iterable[str]) -> None:
    """Set one key, copying what lies on its path so that the caller's data stays as it was."""
    path = key.split(".")
    if len(path) > MOST_DEPTH or not all(path):
        raise InputError([Fault(NO_PATH, "Write one such as limits.availability.", "--set", key=key)])
    table = document.data.get(path[0])
    if path[0] in list_keys and len(path) > 1 and isinstance(table, str | os.PathLike):
        document.data = {**document.data, path[0]: {"path": table}}
    document.data = _with(document.data, path, value, key)
    document.overridden.append(tuple(path))


def _with(data: Any, path: list[str], value: Any, key: str) -> Any:
    if not path:
        return _scaled(data, value)
    step, *rest = path
    data = dict(data) if isinstance(data, BaseModel) else data
    if data is None or isinstance(data, Mapping):
        return {**(data or {}), step: _with((data or {}).get(step), rest, value, key)}
    entries = list(enumerate(data)) if isinstance(data, list | tuple) else []
    places = {at for at, _ in entries if step in ("*", str(at))} or {
        at
        for at, entry in entries
        if isinstance(entry, Mapping | BaseModel) and str(dict(entry).get("name")) == step
    }
    if places:
        return [_with(entry, rest, value, key) if at in places else entry for at, entry in entries]
    remedy = "Set the whole value; in a list, give a name, a number counted from 0, or *."
    raise InputError([Fault(f"{NOTHING_CALLED} '{step}' to set", remedy, "--set", key=key)])


def _scaled(before: Any, value: Any) -> Any:
    """Return a new value. A factor on a set of keys, such as a life, multiplies the times among them."""
    if not isinstance(scaled := Scaled.of(value, before), Scaled) or not isinstance(before, Mapping):
        return scaled
    if not (times := {"scale", "mean", "sd"} & set(before)):
        return Scaled.of(value)
    return {key: Scaled.of(value, each) if key in times else each for key, each in before.items()}
