"""The rows of a list, read against a schema a column at a time, with every fault kept."""

import copy
import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.errors import Fault
from maintopt.inputs.columns import empty_column, read_column
from maintopt.inputs.edits import Editor
from maintopt.inputs.headings import Vocabulary
from maintopt.inputs.layout import lay_out
from maintopt.inputs.models import Field, shown
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.sheet import HEADER_ROW, Flaw, Sheet
from maintopt.inputs.units import SECONDS, time_unit_of
from maintopt.inputs.values import Context, Origin, Text, is_blank, squash


class _Rejection(NamedTuple):
    rows: Indices
    key: str | tuple[str, ...]
    message: str
    remedy: str


class Records:
    """The values of each field, by row. A blank is NaN in a column of numbers, and None in any other.

    ``faults`` concern the table as a whole. Faults of rows are kept apart, so that those rows can be skipped.
    """

    def __init__(
        self,
        sheet: Sheet,
        vocabulary: Vocabulary,
        time_unit: str | None,
        inner: tuple[str, str] | None = None,
        origin: Origin | None = None,
        is_work: bool = False,
    ) -> None:
        """Where an entry spans several rows, ``inner`` gives the key of its own list, and of their names.

        A list that ``is_work`` may be empty, and its names may repeat.
        """
        self.sheet = sheet
        self.fields, self._origin = vocabulary.fields, origin
        # Why no row may be skipped, if that is so.
        self.indivisible: str | None = None
        self._layout = layout = lay_out(sheet, vocabulary, time_unit, origin)
        self.time_unit, self.currencies = layout.time_unit, layout.currencies
        self.carried_headings = list(layout.carried)
        self.faults, self.notes = layout.faults, [*sheet.notes, *layout.notes]
        self.sound: Mask = np.ones(len(sheet), dtype=bool)
        # The rows that are neither used nor at fault.
        self.aside: Mask = np.zeros(len(sheet), dtype=bool)
        self._rejections: list[_Rejection] = []
        self._values: dict[str, Any] = {}
        self._unread: dict[str, Mask] = {}
        self._edited: dict[str, dict[int, Any]] = {}
        self._silenced = np.zeros(len(sheet), dtype=bool)
        self._note_flaws()
        self._named = "name" in vocabulary.fields
        self.defaulted: dict[str, Mask] = {}
        self._read_all(inner)
        for key in (key for key, field in vocabulary.fields.items() if field.required):
            self.reject(self.blank(key), key, "is missing", "Fill it in.")
        if not (len(self) or is_work):
            self.reject_table(None, "has no entries", "Add at least one.")
        if self._named and not (inner or is_work):
            self.reject_repeats(self["name"].tolist(), "name")

    def __len__(self) -> int:
        return len(self.sheet)

    def __getitem__(self, key: str) -> Any:
        if key not in self._values:
            blank = empty_column(self.fields[key].reader, 1)
            self._values[key] = np.broadcast_to(blank, len(self))
        return self._values[key]

    def numbers(self, key: str, default: float) -> Floats:
        """Return a column of numbers, with a default in place of its blanks."""
        return np.where(np.isnan(self[key]), default, self[key])

    def with_values(self, values: Mapping[str, Floats]) -> "Records":
        """Return a copy in which some columns of numbers are others."""
        other = copy.copy(self)
        other._values = self._values | dict(values)
        return other

    def round(self, key: str) -> None:
        """Make a column whole, which converting its units may have left a float away from that."""
        self._values[key] = np.rint(self[key])

    def fill(self, key: str, rows: Mask | Indices, value: Any) -> None:
        """Put a value that was worked out into some rows, or an array with one for each."""
        if key not in self.defaulted:
            self._values[key], self.defaulted[key] = self[key].copy(), np.zeros(len(self), dtype=bool)
        self._values[key][rows] = value if isinstance(value, np.ndarray) else np.array([value], dtype=object)

    def place(self, row: int, key: str) -> dict[str, Any]:
        """Return the fields of a fault that say where a row's value stands."""
        if row in self._edited.get(key, {}):
            return {"file": "--set", "key": key}
        if (column := self._layout.columns.get(key)) is not None:
            return {"key": self.sheet.headings[column]} | self.sheet.place(row, column)
        return {"key": key} | self.sheet.place(row, None)

    def unit_of(self, key: str) -> str | None:
        """Return the unit that a column's heading gives."""
        return self._layout.contexts[key].column_unit if key in self._layout.contexts else None

    def in_calendar_units(self, key: str) -> Mask:
        """Return the rows whose time was written in days, weeks, months or years."""
        if not self.has(key):
            return np.zeros(len(self), dtype=bool)
        column = self._layout.columns.get(key)
        cells = dict(enumerate(() if column is None else self.sheet.columns[column])) | self._edited.get(
            key, {}
        )
        headed = time_unit_of(self.unit_of(key) or "")
        found = np.full(len(self), SECONDS.get(headed or "", 0) >= SECONDS["day"])
        for row, cell in cells.items():
            if isinstance(cell, str) and (words := re.findall("[a-z]+", cell.lower())):
                units = [SECONDS[unit] for unit in map(time_unit_of, words) if unit]
                found[row] = max(units, default=0) >= SECONDS["day"] or words[-1].endswith("ly")
        return np.asarray(found & self.given(key))

    def codes(self, key: str, choices: Sequence[str], default: int = -1) -> Indices:
        """Return each row's place among some words, with a default where it is blank."""
        codes = np.full(len(self), default)
        for code, choice in enumerate(choices if self.has(key) else []):
            codes[self[key] == choice] = code
        return codes

    def has(self, key: str) -> bool:
        """Return whether there is a column for a field at all."""
        return key in self._layout.columns or key in self._edited or key in self.defaulted

    def given(self, key: str) -> Mask:
        """Return which rows have a sound value for a field."""
        if not self.has(key):
            return np.zeros(len(self), dtype=bool)
        numeric = isinstance(self.fields[key].reader, Quantity)
        given: Mask = ~np.isnan(self[key]) if numeric else np.not_equal(self[key], np.array(None))
        return given

    def blank(self, key: str) -> Mask:
        """Return which rows leave a field out, as opposed to giving it or getting it wrong."""
        return ~self.given(key) & ~self._unread.get(key, np.False_) & (key not in self._layout.broken)

    def take_defaults(self, defaults: "Records") -> None:
        """Fill blanks from a record of one row. A law is only taken whole, by rows that give none of it."""
        fields = self.fields.values()
        laws = {field.path[:-1] for field in fields if field.path[-1] == "distribution"}
        groups: dict[tuple[str, ...], list[str]] = {}
        for field in fields:
            groups.setdefault(field.path[:-1] if field.path[:-1] in laws else field.path, []).append(
                field.key
            )
        for keys in groups.values():
            rows = np.logical_and.reduce([self.blank(key) for key in keys])
            for key in keys:
                if defaults.given(key)[0]:
                    self._values[key] = np.where(rows, defaults[key], self[key])
                    self.defaulted[key] = rows
                elif not defaults.blank(key)[0]:
                    self._mark_unread(key, np.flatnonzero(rows).tolist())

    def unused_columns(self, reasons: Mapping[str, str]) -> list[str]:
        """Return a warning for each carried column whose squashed heading has a reason not to be used."""
        return [
            f"The column '{heading}' is not used: {reasons[squash(heading)]}."
            for heading in self.carried_headings
            if squash(heading) in reasons
        ]

    def beside(self, heading: str) -> list[Any] | None:
        """Return one column that is no field's, by its heading in any case or spacing, or with a unit."""
        stems = ((squash(name.partition("(")[0]), at) for name, at in self._layout.carried.items())
        columns = [at for stem, at in stems if stem == squash(heading)]
        return list(self.sheet.columns[columns[0]]) if columns else None

    def carried(self) -> dict[str, list[Any]]:
        """Return the columns that are no field's, as plain values."""
        columns = {name: self.sheet.columns[column] for name, column in self._layout.carried.items()}
        return {name: [_plain(cell) for cell in cells] for name, cells in columns.items()}

    def reject(self, rows: Mask | Indices, key: str | tuple[str, ...], message: str, remedy: str) -> None:
        """Record a fault in one field of some rows."""
        found = np.flatnonzero(rows) if rows.dtype == bool else rows.astype(np.intp)
        if len(found := found[~self._silenced[found]]):
            self.sound[found] = False
            self._rejections.append(_Rejection(found, key, message, remedy))

    def set_aside(self, rows: Mask) -> None:
        """Leave some rows out, and with them any fault that they have."""
        self._withdraw(rows, None)
        self.aside |= rows
        self._silenced |= rows
        self.sound &= ~rows

    def explain_blanks(self, rows: Mask, key: str, message: str, remedy: str) -> None:
        """Say better why some rows lack a field that they need."""
        self._withdraw(blank := rows & self.blank(key), key)
        if len(self) > 1 and blank.all():
            self.faults.append(Fault(message, remedy, **self.place(HEADER_ROW, key)))
        else:
            self.reject(blank, key, message, remedy)

    def _withdraw(self, rows: Mask, key: str | None) -> None:
        self._rejections = [
            each._replace(rows=each.rows[~rows[each.rows]]) if key in (None, each.key) else each
            for each in self._rejections
        ]

    def reject_table(self, key: str | None, message: str, remedy: str) -> None:
        """Record a fault that skipping rows cannot mend."""
        place: dict[str, Any] = self.sheet.place(HEADER_ROW, None) | ({"key": key} if key else {})
        self.faults.append(Fault(message, remedy, **place))

    @property
    def row_fault_count(self) -> int:
        """How many faults the rows have."""
        return sum(len(rejection.rows) for rejection in self._rejections)

    def row_faults(self) -> Iterator[tuple[int, Fault]]:
        """Yield each fault with its row, in the order of the rows."""
        if not self._rejections:
            return
        rows = np.concatenate([rejection.rows for rejection in self._rejections])
        which = np.repeat(np.arange(len(self._rejections)), [len(each.rows) for each in self._rejections])
        for index in np.argsort(rows, kind="stable"):
            yield int(rows[index]), self._fault(int(rows[index]), self._rejections[which[index]])

    def _fault(self, row: int, rejection: _Rejection) -> Fault:
        key, cell = rejection.key, None
        place = self.sheet.place(row, key or None) if isinstance(key, tuple) else self.place(row, key)
        if isinstance(key, str) and row in self._edited.get(key, {}):
            cell = self._edited[key][row]
        elif isinstance(key, str) and (column := self._layout.columns.get(key)) is not None:
            cell = self.sheet.columns[column][row]
        value = (
            None
            if cell is None or cell == "" or (is_blank(cell) and not isinstance(cell, str))
            else shown(cell)
        )
        item = self["name"][row] if self._named else None
        return Fault(rejection.message, rejection.remedy, item=item, value=value, **place)

    def _note_flaws(self) -> None:
        alike: dict[Flaw, list[int]] = {}
        for flaw in self.sheet.flaws:
            alike.setdefault(flaw._replace(row=0), []).append(flaw.row)
        for flaw, rows in alike.items():
            self.reject(np.array(rows), flaw.path, flaw.message, flaw.remedy)
            # What a flaw leaves missing or out of place follows from it, and is no further fault.
            for field in self.fields.values():
                beside = field.path[: len(flaw.path) - 1] == flaw.path[:-1]
                meant = (
                    beside and any(f"'{step}'" in flaw.remedy for step in field.path)
                ) or f"'{'.'.join(field.path)}'" in flaw.remedy
                if meant or field.path[: len(flaw.path)] == flaw.path:
                    self._mark_unread(field.key, rows)
        self._silenced[[flaw.row for flaw in self.sheet.flaws if not flaw.path]] = True

    def _mark_unread(self, key: str, rows: list[int]) -> None:
        if key not in self._unread:
            self._unread[key] = np.zeros(len(self), dtype=bool)
        self._unread[key][rows] = True

    def _read_all(self, inner: tuple[str, str] | None) -> None:
        """Names come first, since edits go by them; and factors last, since they multiply what was read."""
        if self._named:
            self._read(self.fields["name"])
        if inner and self.sheet.edits:
            self._read(self.fields[inner[1]])
        editor = Editor(self, inner)
        self._edited = editor.cells()
        for field in self.fields.values():
            if field.key != "name" or "name" in self._edited:
                self._read(field)
        for key, values in editor.products():
            self._values[key] = values

    def _read(self, field: Field) -> None:
        key, edits = field.key, self._edited.get(field.key, {})
        if key in self._layout.columns and key not in self._layout.broken:
            cells = self.sheet.columns[self._layout.columns[key]]
            self._values[key], objections = read_column(cells, field.reader, self._layout.contexts[key])
            for reason, rows in objections.items():
                self._object(key, [row for row in rows if row not in edits], *reason)
        if edits:
            context = Context(self.time_unit, currencies=self.currencies, origin=self._origin)
            edited = np.array(list(edits))
            values, objections = read_column(list(edits.values()), field.reader, context)
            self._values[key] = self[key].copy()
            self._values[key][edited] = values
            for reason, rows in objections.items():
                self._object(key, edited[rows].tolist(), *reason)

    def _object(self, key: str, rows: list[int], message: str, remedy: str) -> None:
        self._mark_unread(key, rows)
        self.reject(np.array(rows, dtype=np.intp), key, message, remedy)

    def reject_repeats(self, names: Sequence[Hashable], key: str) -> None:
        """Reject each row whose name an earlier one has."""
        if len(set(names)) < len(names):
            first: dict[Hashable, int] = {}
            for row, name in enumerate(names):
                if name is not None and (earlier := first.setdefault(name, row)) != row:
                    line = self.sheet.place(earlier, None).get("line")
                    message = f"is also the name {f'on line {line}' if line else f'of entry {earlier}'}"
                    self.reject(np.array([row]), key, message, "Give each its own name.")


def _plain(cell: Any) -> str | float | int | bool | None:
    if isinstance(cell, np.generic):
        cell = cell.item()
    if isinstance(cell, float):
        return (
            None if not np.isfinite(cell) else int(cell) if cell.is_integer() and abs(cell) < 1e15 else cell
        )
    if cell is None or (isinstance(cell, int) and abs(cell) < 2**63):
        return cell
    return Text().read(str(cell), Context()) or None
