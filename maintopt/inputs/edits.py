"""Applies overrides to the rows of a list: some set cells, and some multiply what the cells hold."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.errors import Fault
from maintopt.inputs.models import key_of
from maintopt.inputs.phrases import NO_ENTRY, NOT_GIVEN, UNKNOWN_KEY
from maintopt.inputs.quantities import Quantity, Scaled
from maintopt.inputs.sheet import Edit
from maintopt.inputs.tables import flatten
from maintopt.wording import listing, nearest, suggestion

if TYPE_CHECKING:
    from maintopt.inputs.records import Records


class Editor:
    """The edits of some records' sheet. What is wrong with one joins the faults of those records."""

    def __init__(self, records: "Records", inner: tuple[str, str] | None) -> None:
        self._records, self._fields, self._inner = records, records.fields, inner

    def cells(self) -> dict[str, dict[int, Any]]:
        """Return the cells that are set, by field and row."""
        cells: dict[str, dict[int, Any]] = {}
        for edit in (edit for edit in self._records.sheet.edits if not self._multiplied(edit)):
            rows = self._rows(edit).tolist()
            for key, value in self._assigned(edit):
                cells.setdefault(key, {}).update(dict.fromkeys(rows, value))
        return cells

    def products(self) -> Iterator[tuple[str, Floats]]:
        """Yield each column that a factor changes. It must be put in place before the next is asked for."""
        records = self._records
        for edit in filter(self._multiplied, records.sheet.edits):
            rows = self._rows(edit)
            scaled = np.zeros(len(rows), dtype=bool)
            for key, reader in self._multiplied(edit).items():
                scaled |= (given := records.given(key)[rows])
                yield key, self._product(edit, key, reader, rows[given])
            if len(rows) and not scaled.any():
                message = f"{NOT_GIVEN} as a number, so it cannot be multiplied"
                self._refuse(edit, message, "Give the value itself.")
            elif not scaled.all() and "name" in self._fields:
                names = listing([str(name) for name in records["name"][rows[~scaled]]])
                records.notes.append(
                    f"{names}: {'.'.join(edit.path)} {NOT_GIVEN} as a number, so it was not multiplied."
                )

    def _refuse(self, edit: Edit, message: str, remedy: str) -> None:
        self._records.faults.append(Fault(message, remedy, "--set", key=edit.address))

    def _rows(self, edit: Edit) -> Indices:
        records = self._records
        names = records["name"] if "name" in self._fields else np.empty(0, dtype=object)
        inner = (self._inner[0], records[self._inner[1]]) if self._inner else None
        if not len(rows := _rows_called(edit.rows, len(records), names, inner)):
            match = nearest(edit.rows, filter(None, names[:5000]))
            remedy = f"Did you mean '{match}'?" if match else "Give a name, a number counted from 0, or *."
            self._refuse(edit, f"{NO_ENTRY} of the list", remedy)
        return rows

    def _assigned(self, edit: Edit) -> Iterator[tuple[str, Any]]:
        """Yield the fields that an edit sets. A whole life replaces the old one, parameters and all."""
        fields = self._fields.values()
        whole = {field.key: None for field in fields if field.path[: len(edit.path)] == edit.path}
        groups = {field.path[:end] for field in fields for end in range(len(field.path))}
        given = {key_of(path): value for path, value in flatten(edit.value, edit.path, groups)}
        around = [field.key for field in fields if field.path == edit.path[:-1][: len(field.path)]]
        for key, value in (whole | given).items():
            if key in self._fields:
                yield key, value
            elif around:
                remedy = f"Set the whole of {around[0]}, or change it where it is written."
                self._refuse(edit, "lies inside one value", remedy)
            else:
                self._refuse(edit, UNKNOWN_KEY, suggestion(key, list(self._fields)))

    def _multiplied(self, edit: Edit) -> dict[str, Quantity]:
        """Return the quantity that a factor is for, with the times under it: a life's, or a law's for it."""
        if not isinstance(Scaled.of(edit.value), Scaled):
            return {}
        return {
            key: reader
            for key, field in self._fields.items()
            if isinstance(reader := field.reader, Quantity)
            and field.path[: len(edit.path)] == edit.path
            and (field.path == edit.path or reader.dimension == "time" or reader.logarithmic)
        }

    def _product(self, edit: Edit, key: str, reader: Quantity, rows: Indices) -> Floats:
        values: Floats = self._records[key].copy()
        factor = Scaled.of(edit.value).factor
        stretches = reader.logarithmic and self._fields[key].path != edit.path
        with np.errstate(all="ignore"):
            values[rows] = values[rows] + np.log(factor) if stretches else values[rows] * factor
        for row in rows[~reader.admits(values[rows])].tolist():
            error = reader.objection(values[row])
            message = f"{error.message} once multiplied by {factor:g}"
            self._records.reject(np.array([row]), key, message, error.remedy)
        return values


def _rows_called(address: str, count: int, names: Any, inner: tuple[str, Any] | None) -> Indices:
    """Return the rows of an entry that goes by its name, its number or ``*``, or of one inside it.

    Where an entry spans several rows, ``inner`` gives the key of its own list, and each row's name in that.
    """
    outer, found, within = address.partition(f".{inner[0]}.") if inner else (address, "", "")
    rows = np.arange(count) if outer == "*" else np.flatnonzero(names == outer)
    entries = list(dict.fromkeys(names)) if inner else range(count)
    if (place := _place_of(outer, len(entries))) is not None:
        rows = np.flatnonzero(names == entries[place]) if inner else np.array([place])
    if not (inner and found) or within == "*":
        return rows
    if (place := _place_of(within, len(rows))) is not None and outer != "*":
        return rows[place : place + 1]
    return rows[np.flatnonzero(inner[1][rows] == within)]


def _place_of(word: str, count: int) -> int | None:
    is_number = word.isdecimal() and len(word) < 10 and str(int(word)) == word
    return int(word) if is_number and int(word) < count else None
