"""What a form needs to show a problem: the keys that can be set, and the cells of its tables."""

import datetime
import functools
import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from maintopt.errors import Fault, InputError
from maintopt.fitting.maps import Map
from maintopt.inputs.corrections import Row
from maintopt.inputs.models import Model, fields_of, shown
from maintopt.inputs.sheet import cell_address
from maintopt.inputs.values import Word
from maintopt.inputs.workbook import sheet_names
from maintopt.problems.documents import document_of
from maintopt.problems.registry import kind_named
from maintopt.service.calls import Call
from maintopt.service.models import OF_RECORDS, Grid, Setting
from maintopt.studies.schema import Study

_FIRST_ROWS, _MOST_ROWS, _MOST_COLUMNS, _MOST_FIELDS = 60, 400, 200, 30
_ROLES = {
    "asset": "Of work orders: the machine. Give only the columns that are not found by their headings.",
    "date": "Of work orders: the day.",
    "type": "Of work orders: the order type.",
    "part": "Of work orders: the component.",
    "description": "Of work orders: the text in which to look for parts.",
    "cost": "Of work orders.",
    "time": "Of lives: how long each lasted.",
    "event": "Of lives: whether it ended in a failure.",
}
_PLAIN = {"string", "number", "integer", "boolean"}


def settings_of(call: Call) -> tuple[str | None, list[Setting]]:
    """Return a call's kind and its plain keys, as far as its problem can be read."""
    try:
        data = {"kind": call.verb} if call.verb in OF_RECORDS else document_of(call.problem).data
        kind = shown(data.get("kind")).strip().lower()
        schema, choices = _described(kind)
    except InputError:
        return None, []
    sheets = _sheet_settings(call, data)
    return kind, sheets + [
        Setting(key=key, description=text, choices=choices.get(key, []), value=_written(value))
        for key, text, value in _keys(schema, schema.get("$defs", {}), data, "")
        if key not in ("kind", "format", *(each.key for each in sheets)) and _fits_a_field(value)
    ]


def _sheet_settings(call: Call, data: Mapping[str, Any]) -> list[Setting]:
    """Return a choice for each workbook that has several sheets."""
    named = {
        f"{key}.sheet": name for key, name in data.items() if isinstance(name, str) and name in call.files
    }
    if call.verb in OF_RECORDS and call.files:
        named = {"sheet": next(iter(call.files))}
    return [
        Setting(key=key, description=f"The sheet of {name} to read.", choices=sheets, value=None)
        for key, name in named.items()
        if len(sheets := sheet_names(call.files[name])) > 1
    ]


def column_settings(tables: Sequence[Grid]) -> list[Setting]:
    """Return a choice among the first table's headings for each main role in a fit."""
    rows = [list(filter(None, cells)) for table in tables[:1] for cells in table.rows.values()]
    headings = list(dict.fromkeys(next((row for row in rows if len(row) > max(map(len, rows)) / 2), [])))
    return [
        Setting(key=f"columns.{role}", description=text, choices=headings, value=None)
        for role, text in _ROLES.items()
        if headings
    ]


@functools.cache
def _described(kind: str) -> tuple[dict[str, Any], dict[str, list[str]]]:
    """A schema lists every spelling of a word, and a form wants one."""
    model: type[Model] = Map if kind in OF_RECORDS else Study if kind == "study" else kind_named(kind).problem
    words = {".".join(each.path): each.reader for each in fields_of(model)}
    choices = {key: list(reader.choices) for key, reader in words.items() if isinstance(reader, Word)}
    return model.model_json_schema(), choices


def _keys(schema: Any, known: Any, data: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, str, Any]]:
    """Yield each key's path, description and value. Tables and laws are too much for one field."""
    for key, own in schema.get("properties", {}).items():
        forms, value, text = list(_forms(own, known)), data.get(key), own.get("description", "")
        is_plain = any("enum" in each or _PLAIN & set(_listed(each.get("type"))) for each in forms)
        inner = next((each for each in forms if "properties" in each), None)
        if inner and ({"path", "distribution"} & set(inner["properties"]) or prefix):
            continue
        if inner and not is_plain:
            yield from _keys(inner, known, value if isinstance(value, Mapping) else {}, f"{key}.")
        elif isinstance(value, Mapping) and (is_plain or key == "limits"):
            for at, (path, each) in enumerate(itertools.islice(_leaves(value, prefix + key), _MOST_FIELDS)):
                yield path, "" if at else text, each
        elif is_plain:
            yield prefix + key, text, value


def _leaves(value: Any, path: str) -> Iterator[tuple[str, Any]]:
    if not isinstance(value, Mapping):
        yield path, value
        return
    for key, each in value.items():
        yield from _leaves(each, f"{path}.{key}")


def _fits_a_field(value: Any) -> bool:
    entries = _listed(value)
    return len(entries) <= _MOST_FIELDS and not any(isinstance(each, list | Mapping) for each in entries)


def _written(value: Any) -> str | None:
    return None if value is None else "; ".join(map(shown, _listed(value)))


def _forms(schema: Any, known: Any) -> Iterator[Any]:
    if "$ref" in schema:
        yield known[schema["$ref"].rpartition("/")[2]]
    elif "anyOf" in schema:
        for each in schema["anyOf"]:
            yield from _forms(each, known)
    else:
        yield schema


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def grids_of(
    seen: Mapping[str, Sequence[Row]], faults: Sequence[Fault], cells: Mapping[str, Mapping[str, str]]
) -> list[Grid]:
    """Return each table's first rows, and those that have a fault or a correction."""
    found = []
    for name, rows in seen.items():
        wanted = {fault.line for fault in faults if fault.file == name}
        wanted |= {cell_address(cell)[0] + 1 for cell in cells.get(name, ())}
        kept = [row for at, row in enumerate(rows) if at < _FIRST_ROWS or row[0] in wanted][:_MOST_ROWS]
        texts = {line: list(map(_text, own[:_MOST_COLUMNS])) for line, own in kept}
        found.append(Grid(name=name, lines=len(rows), rows=texts))
    return found


def _text(cell: Any) -> str:
    is_day = isinstance(cell, datetime.datetime) and cell.time() == datetime.time()
    return str(cell.date()) if is_day else shown(cell)
