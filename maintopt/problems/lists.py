"""Reads the lists of a problem, wherever each is kept."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from maintopt.errors import Fault, InputError
from maintopt.inputs.dates import Date, TimeZone
from maintopt.inputs.documents import Document
from maintopt.inputs.headings import Vocabulary
from maintopt.inputs.models import fields_of, shown, validate
from maintopt.inputs.nesting import with_names
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.phrases import NOT_GIVEN
from maintopt.inputs.records import Records
from maintopt.inputs.sheet import Edit, Sheet
from maintopt.inputs.tables import (
    TableFile,
    is_frame,
    read_table,
    sheet_of_entries,
    sheet_of_frame,
    sheet_of_result,
)
from maintopt.inputs.values import TIME_UNIT, Context, Named, Origin
from maintopt.model.time.readers import PERIOD_LENGTH
from maintopt.model.time.timeline import Timeline
from maintopt.problems.fitted import rows_to_plan
from maintopt.problems.kind import Form, Lists
from maintopt.result import Result


@dataclass
class ReadLists:
    """The records of the lists that could be read, the problem's other keys, and the faults so far."""

    time_unit: str | None
    other_keys: dict[str, Any]
    lists: Lists
    faults: list[Fault] = field(default_factory=list)
    complete: bool = True
    origin: Origin | None = None


def read_lists(
    document: Document, kind: Form[Any], edits: Mapping[str, list[Edit]], time_unit: str | None = None
) -> ReadLists:
    """Read every list. With no time unit of its own or from outside, a table's headings may supply one."""
    read = ReadLists(_time_unit(document) or time_unit, dict(document.data), Lists(document))
    read.origin = _origin(document, kind, read.time_unit)
    for key in kind.lists:
        if isinstance(entries := document.data.get(key), list | tuple):
            _check_length(kind, key, len(entries), document)
    for key in kind.lists:
        try:
            sheet, vocabulary = sheet_and_vocabulary(document, kind, key)
            sheet = None if sheet is None else rows_to_plan(sheet, vocabulary)
            if sheet is not None and key == kind.list_key:
                sheet = kind.prepare(sheet, vocabulary, document, read.time_unit)
        except InputError as error:
            read.faults += error.faults
            read.complete = False
            continue
        if sheet is not None:
            _check_length(kind, key, len(sheet), document)
            read.lists[key] = Records(
                replace(sheet, edits=edits[key]),
                vocabulary,
                read.time_unit,
                (kind.nesting.key, kind.nesting.name_key) if kind.nesting else None,
                read.origin,
                key in kind.work_lists,
            )
            read.time_unit = read.lists[key].time_unit
        elif edits[key]:
            read.faults.append(
                Fault(f"{NOT_GIVEN}, so it has no entries to set", "Set the key itself.", "--set", key=key)
            )
    if kind.lone_item:
        _read_lone_item(document, kind, read)
    read.complete &= kind.list_key in read.lists
    return read


def _check_length(kind: Form[Any], key: str, count: int, document: Document) -> None:
    most, remedy = kind.most_rows.get(key, (count, ""))
    if count > most:
        # Finding the key's line would take another pass over a file that is huge.
        message, file = f"has {count:,} entries, past the limit of {most:,}", document.path
        raise InputError([Fault(message, remedy, str(file) if file else None, key=key)])


def _read_lone_item(document: Document, kind: Form[Any], read: ReadLists) -> None:
    entry = kind.lists[kind.list_key]
    keys = {key: read.other_keys.pop(key) for key in entry.model_fields if key in read.other_keys}
    vocabulary = Vocabulary(fields_of(entry))
    sheet = sheet_of_entries([keys | {"name": keys.get("name") or kind.lone_item}], document, "", vocabulary)
    lone = Records(sheet, vocabulary, read.time_unit)
    if document.data.get(kind.list_key) is None:
        others = {key: read.lists.pop(key) for key in list(read.lists)}
        read.lists.update({kind.list_key: lone, **others})
        return
    read.faults += [replace(fault, item=None) for _, fault in lone.row_faults()]
    if items := read.lists.get(kind.list_key):
        items.take_defaults(lone)
        items.currencies.update(lone.currencies)


def _time_unit(document: Document) -> str | None:
    """Return the unit before the problem is checked, since its other keys are read in it."""
    given = document.data.get("time_unit")
    try:
        return None if given is None else TIME_UNIT.read(given, Context())
    except Unreadable:
        # The check reports this. Any unit will do meanwhile, and keeps it from causing further faults.
        return "hour"


def _origin(document: Document, kind: Form[Any], time_unit: str | None) -> Timeline | None:
    """Likewise the timeline, by which dates become times."""
    data = document.data
    if (given := data.get("start_date")) is None:
        return None
    try:
        zone = TimeZone().read(data["time_zone"], Context()) if data.get("time_zone") else None
        step = PERIOD_LENGTH.read(data.get(kind.step_key) or 1, Context(time_unit))
        return Timeline(Date().read(given, Context()), zone, time_unit, step)
    except Unreadable:
        return Timeline(datetime(1900, 1, 1, tzinfo=UTC), None, time_unit, 1.0)


def sheet_and_vocabulary(document: Document, kind: Form[Any], key: str) -> tuple[Sheet | None, Vocabulary]:
    """Read a list's cells. The fields that are the user's own are only known once those have been seen."""
    fields, names = list(fields_of(kind.lists[key])), kind.own_names(document.data)
    source, own = document.data.get(key), kind.problem.model_fields[key]
    if isinstance(source, list | tuple) and not source and not own.is_required() and key != kind.list_key:
        return None, Vocabulary(fields)
    if kind.nesting and isinstance(source, list | tuple):
        return kind.nesting.sheet(source, document, key, fields, names)
    vocabulary = Vocabulary(with_names(fields, names))
    sheet = _sheet_of(document, key, vocabulary)
    if (
        sheet is None
        or not any(isinstance(field.reader, Named) for field in fields)
        or (sheet.inline and not kind.nesting)
    ):
        return sheet, vocabulary
    return sheet, Vocabulary(with_names(fields, names, sheet.headings))


def _sheet_of(document: Document, key: str, vocabulary: Vocabulary) -> Sheet | None:
    source = document.data.get(key)
    if source is None:
        return None
    if isinstance(source, Result):
        return sheet_of_result({"items": source.content["items"].records()}, key)
    if isinstance(source, Mapping) and "items" in source:
        return sheet_of_result(source, key)
    if is_frame(source):
        return sheet_of_frame(source, vocabulary)
    if hasattr(source, "dtype") and np.ndim(source) == 1:
        values = np.asarray(source)
        # In nanoseconds, NumPy would hand these over as plain integers.
        values = values.astype(f"{values.dtype.kind}8[us]") if values.dtype.kind in "mM" else values
        source = values if values.dtype.kind in "fiu" else values.tolist()
    if isinstance(source, list | tuple) or (isinstance(source, np.ndarray) and source.ndim == 1):
        return sheet_of_entries(source, document, key, vocabulary)
    if isinstance(source, str | os.PathLike):
        source = {"path": os.fspath(source)}
    if not (isinstance(source, Mapping) and "path" in source):
        remedy = "Give a list with a dash before each entry, or the path of a table."
        raise InputError(
            [Fault("is not a list", remedy, key=key, value=shown(source), **document.place((key,)))]
        )
    table, faults = validate(TableFile, source, document, Context(), at=(key,))
    if table is None:
        raise InputError(faults)
    from_file = document.path and not {(key,), (key, "path")} & set(document.overridden)
    return read_table(table, document.path.parent if document.path and from_file else Path(), vocabulary)
