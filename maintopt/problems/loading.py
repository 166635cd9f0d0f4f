"""From whatever a user hands over to a checked problem and its rows, or to all the faults at once."""

import hashlib
import itertools
import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import orjson

from maintopt.errors import Fault, InputError
from maintopt.inputs.documents import DOCUMENT_SUFFIXES, Document, read_document
from maintopt.inputs.headings import Vocabulary
from maintopt.inputs.models import Model, fields_of, shown, validate
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.overrides import override, split_edits
from maintopt.inputs.records import Records
from maintopt.inputs.sheet import Sheet
from maintopt.inputs.tables import TableFile, frame_of, read_table, sheet_of_entries, sheet_of_frame
from maintopt.inputs.units import distinct_currencies
from maintopt.inputs.values import Context
from maintopt.problems.kind import TIME_UNIT, Kind, Problem, Verb
from maintopt.problems.registry import KIND_OF_A_BARE_TABLE, KINDS, kind_named
from maintopt.result import Column, Table
from maintopt.wording import count_of, listing, nearest

_MOST_FAULTS = 1000
_SKIPS_IN_WARNINGS = 20


@dataclass(frozen=True)
class Loaded:
    """A problem that is fit to work on. Its sound rows are those of ``records.sound``."""

    kind: Kind[Any]
    problem: Problem
    records: Records
    notes: list[str]
    tables: dict[str, Table]
    files: list[str]

    def typed(self) -> Problem:
        """Return the problem with its list as a DataFrame of the values as they were understood."""
        records, keys = self.records, [field.key for field in fields_of(self.kind.entry)]
        columns = {key: records[key] for key in keys if records.given(key).any()} | records.carried()
        frame = frame_of(columns, records.sound, self.notes, self.files)
        return self.problem.model_copy(update={self.kind.list_key: frame})

    def fingerprint(self) -> str:
        """Return a hash of what the problem says, whatever file format it came in."""
        keys = self.problem.model_dump(
            exclude={self.kind.list_key, "title"}, exclude_none=True, warnings=False
        )
        digest = hashlib.sha256(repr(sorted(keys.items())).encode())
        for field in fields_of(self.kind.entry):
            if (self.records.given(field.key) & self.records.sound).any():
                column = self.records[field.key][self.records.sound]
                digest.update(field.key.encode())
                digest.update(orjson.dumps(column.tolist()) if column.dtype == object else column.tobytes())
        return digest.hexdigest()


def load_problem(source: Any, overrides: Mapping[str, Any], skip_bad_rows: bool, verb: Verb | None) -> Loaded:
    """Read and check a problem."""
    document = _document_of(source)
    kind = _kind_of(document, overrides)
    plain, edits = split_edits(overrides, kind.list_key)
    for key, value in plain.items():
        override(document, key, value, kind.list_key)
    vocabulary = Vocabulary(fields_of(kind.entry))
    time_unit, records = _time_unit(document), None
    faults: list[Fault] = []
    try:
        if (sheet := _sheet_of(document, kind.list_key, vocabulary)) is not None:
            sheet = replace(sheet, edits=edits)
            records = Records(sheet, vocabulary, time_unit)
    except InputError as error:
        faults += error.faults
    context = Context(records.time_unit if records is not None else time_unit)
    problem, own_faults = validate(kind.problem, document.data, document, context)
    faults[:0] = own_faults
    if records is None:
        raise InputError(faults)
    kind.check(None if records.faults else problem, records, verb)
    currencies = distinct_currencies(records.currencies | context.currencies)
    if len(currencies) > 1:
        message = f"has money in {listing(currencies)}"
        faults.append(Fault(message, "Convert it all to one currency.", file=records.sheet.name))
    _raise_any([*faults, *records.faults], records, skip_bad_rows)
    assert problem is not None
    currency = problem.currency or next(iter(currencies), None)
    update = {"time_unit": records.time_unit, "currency": currency}
    notes, tables = _skipped(records)
    files = [str(Path(file).resolve()) for file in (document.path, *records.sheet.files) if file]
    problem = problem.model_copy(update=update | {"kind": document.data["kind"]})
    return Loaded(
        kind, problem, records, [*dict.fromkeys([*document.notes, *records.notes]), *notes], tables, files
    )


def _is_frame(value: Any) -> bool:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def _document_of(source: Any) -> Document:
    is_path = isinstance(source, str | os.PathLike)
    if is_path and Path(source).suffix.lower() in DOCUMENT_SUFFIXES:
        document = read_document(Path(source))
    elif is_path or _is_frame(source):
        list_key = kind_named(KIND_OF_A_BARE_TABLE).list_key
        document = Document({"kind": KIND_OF_A_BARE_TABLE, list_key: source})
    elif isinstance(source, Problem | Mapping):
        document = Document(
            {key: dict(each) if isinstance(each, Model) else each for key, each in dict(source).items()}
        )
    else:
        raise TypeError(f"A problem is a path, a dict, a typed problem or a DataFrame, not {type(source)}.")
    if not isinstance(document.data, dict):
        remedy = f"Start from what 'maintopt init {KIND_OF_A_BARE_TABLE}' prints."
        raise InputError([Fault("is not a problem, which is a set of keys", remedy, file=str(document.path))])
    return document


def _kind_of(document: Document, overrides: Mapping[str, Any]) -> Kind[Any]:
    name = overrides.get("kind", document.data.get("kind"))
    if name is None:
        typed = nearest("kind", (str(key) for key in document.data if key != "kind"), cutoff=0.7)
        remedy = f"Is '{typed}' a misspelling of it?" if typed else f"Add one: {listing(KINDS, joint='or')}."
        raise InputError([Fault("is missing", remedy, key="kind", **document.place((typed or "kind",)))])
    try:
        kind = kind_named(shown(name))
    except InputError as error:
        raise InputError(
            replace(each, key="kind", **document.place(("kind",))) for each in error.faults
        ) from None
    document.data = {**document.data, "kind": shown(name).strip().lower()}
    return kind


def _time_unit(document: Document) -> str | None:
    """Return the unit before the problem is checked, since its other keys are read in it."""
    given = document.data.get("time_unit")
    try:
        return None if given is None else TIME_UNIT.read(given, Context())
    except Unreadable:
        # The check reports this. Any unit will do meanwhile, and keeps it from causing further faults.
        return "hour"


def _sheet_of(document: Document, key: str, vocabulary: Vocabulary) -> Sheet | None:
    source = document.data.get(key)
    if source is None:
        return None
    if _is_frame(source):
        return sheet_of_frame(source)
    if isinstance(source, list | tuple):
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


def _raise_any(faults: list[Fault], records: Records, skip_bad_rows: bool) -> None:
    if not faults and (records.sound.all() or (skip_bad_rows and records.sound.any())):
        return
    listed = [fault for _, fault in itertools.islice(records.row_faults(), _MOST_FAULTS)]
    raise InputError([*faults, *listed], records.row_fault_count - len(listed))


def _skipped(records: Records) -> tuple[list[str], dict[str, Table]]:
    """Return warnings about the rows that were skipped, and a table of them all."""
    faults = [fault for _, fault in records.row_faults()]
    if not faults:
        return [], {}
    count = int(np.count_nonzero(~records.sound))
    notes = [
        f"Skipped {count_of(count, 'bad row')} of {len(records):,}. The figures and the limits cover the "
        "other rows only; the table 'skipped' lists every fault.",
        *(f"Skipped {fault}" for fault in faults[:_SKIPS_IN_WARNINGS]),
    ]
    content = [
        (
            Column(key, label, style="number" if key == "line" else "text"),
            [getattr(each, name) for each in faults],
        )
        for key, label, name in (
            ("name", "Name", "item"),
            ("line", "Line", "line"),
            ("cell", "Cell", "cell"),
            ("key", "Column", "key"),
            ("value", "Value", "value"),
            ("fault", "Fault", "message"),
            ("remedy", "Remedy", "remedy"),
        )
    ]
    return notes, {"skipped": Table.of("Skipped rows", content)}
