"""The problem of a call to fit or review: its tables, and its map."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import Field

from maintopt.errors import InputError
from maintopt.inputs.documents import DOCUMENT_SUFFIXES, Document, read_document
from maintopt.inputs.models import Model, validate
from maintopt.inputs.values import Context
from maintopt.service.calls import Call
from maintopt.service.refusals import reject

_Cell = str | float | int | bool | None


class FitInput(Model):
    """The records to fit or review."""

    tables: list[str | dict[str, list[_Cell]] | list[dict[str, _Cell]]] = Field(
        min_length=1, description="Each is the name of an upload, an object of columns, or a list of rows."
    )
    map: str | dict[str, Any] | None = Field(
        None, description="A map, the name of an uploaded one, or sap-pm, maximo or odoo."
    )


def fit_input(call: Call) -> tuple[list[Any], Any]:
    """Return the tables and the map. With no problem, every upload is a table, but for one map."""
    named = call.options.get("map")
    if call.problem is None or (isinstance(call.problem, str) and not _is_document(call.problem)):
        maps = [name for name in call.files if _is_document(name)]
        if len(maps) > 1 and not named:
            reject("options.map", "is needed, since several uploads could be the map", "Name one.")
        tables = [name for name in call.files if name not in maps and name != named]
        return tables if call.problem is None else [call.problem], named or next(iter(maps), None)
    document = read_document(Path(call.problem)) if isinstance(call.problem, str) else Document(call.problem)
    data = document.data
    # One table may stand alone.
    is_table = isinstance(data, list) or (
        isinstance(data, Mapping) and data and not {"tables", "map"} & set(data)
    )
    read, faults = validate(FitInput, {"tables": [data]} if is_table else data, document, Context())
    if read is None:
        if any((each.key or "").startswith("tables.") for each in faults):
            remedy = 'Write each as {"time": [410, 520]}, as [{"time": 410}], or as the name of an upload.'
            reject("tables", "has an entry that is no table of plain cells", remedy)
        raise InputError(faults)
    if named and read.map:
        reject("options.map", "is given in the body too", "Keep one of the two.")
    return [_columns(each) if isinstance(each, list) else each for each in read.tables], named or read.map


def _is_document(name: str) -> bool:
    return Path(name).suffix.lower() in DOCUMENT_SUFFIXES


def _columns(rows: list[dict[str, _Cell]]) -> dict[str, list[_Cell]]:
    keys = dict.fromkeys(key for row in rows for key in row)
    if len(keys) > 1000:
        reject("tables", "has more than 1,000 columns", "Remove those that are not needed.")
    return {key: [row.get(key) for row in rows] for key in keys}
