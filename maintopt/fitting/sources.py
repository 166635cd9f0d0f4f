"""The rows of several tables as one run of rows, or all their faults at once."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, offsets
from maintopt.errors import Fault, InputError
from maintopt.fitting.maps import Settings
from maintopt.fitting.roles import Role, Source
from maintopt.inputs.files import refuse
from maintopt.inputs.labels import Labels, labels_of
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.records import Records
from maintopt.inputs.refusals import raise_any, skipped
from maintopt.inputs.stamps import read_stamps
from maintopt.inputs.units import distinct_currencies, time_unit_of
from maintopt.result import Table
from maintopt.wording import listing

MOST_SERIES = 100_000


@dataclass(eq=False)
class Sources:
    """Some tables laid end to end. ``records`` is empty until they are read."""

    each: Sequence[Source]
    settings: Settings
    skip_bad_rows: bool
    records: list[Records] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)
    time_unit: str | None = None
    currency: str | None = None
    labelled: dict[tuple[int | None, ...], Labels] = field(default_factory=dict)

    def __len__(self) -> int:
        return sum(len(source.sheet) for source in self.each)

    def __getitem__(self, key: str) -> Any:
        return np.concatenate([records[key] for records in self.records])

    @property
    def sound(self) -> Mask:
        """The rows that are used."""
        return np.concatenate([records.sound for records in self.records])

    @property
    def times(self) -> str:
        """The label of a time: its unit, or what its heading calls it."""
        first = self.each[0]
        heading = first.sheet.headings[first.columns["time"]] if "time" in first.columns else ""
        named = first.unit_of("time") or (heading if heading.lower() in ("km", "miles", "cycles") else None)
        return f"{self.time_unit}s" if self.time_unit else named or "time units"

    @property
    def unit_label(self) -> str:
        """The label of a time in a table of parts, where only a unit of time can be read back."""
        return f"{self.time_unit}s" if self.time_unit else ""

    @property
    def stem(self) -> str:
        """A name for data that has no groups."""
        files = self.each[0].sheet.files
        return self.settings.map.title or (Path(files[0]).stem if files and len(self.each) == 1 else "all")

    def series(self, key: str) -> tuple[list[str], Indices]:
        """Return the names in a role's column, which no row may leave blank; one name if there is none."""
        if not self.has(key):
            return [self.stem], np.zeros(len(self), dtype=np.intp)
        names, codes, _ = self.labels(key)
        self.reject(codes < 0, key, "is missing", "Fill it in.")
        return names, codes

    def has(self, key: str) -> bool:
        """Return whether any table has a column for a role."""
        return any(key in source.columns for source in self.each)

    def within(self, key: str) -> Mask:
        """Return the rows whose table has a column for a role."""
        return np.repeat([key in each.columns for each in self.each], [len(each.sheet) for each in self.each])

    def read(self, roles: Sequence[Role], needed: Sequence[str]) -> None:
        """Find the columns, unless that has been done, and read them."""
        for source in self.each:
            if not source.columns:
                source.assign(roles, needed)
        if faults := [*self.faults, *(fault for source in self.each for fault in source.faults)]:
            raise InputError(dict.fromkeys(faults))
        stated = [
            time_unit_of(each.unit_of(key) or "") for each in self.each for key in ("time", "entry", "upper")
        ]
        self.time_unit = self.settings.map.time_unit or next(filter(None, stated), None)
        self.records = [source.records(roles, self.time_unit) for source in self.each]

    def numbers(self, key: str, default: float) -> Floats:
        """Return a column of numbers, with a default in place of its blanks."""
        return np.concatenate([records.numbers(key, default) for records in self.records])

    def codes(self, key: str, choices: Sequence[str]) -> Indices:
        """Return each row's place among some words, or -1."""
        return np.concatenate([records.codes(key, choices) for records in self.records])

    def blank(self, key: str) -> Mask:
        """Return the rows that leave a role out."""
        return np.concatenate([records.blank(key) for records in self.records])

    def labels(self, key: str, told: bool = True) -> Labels:
        """Return the names in a role's column."""
        if not self.has(key):
            return Labels([], np.full(len(self), -1), [])
        columns = tuple(source.columns.get(key) for source in self.each)
        if (found := self.labelled.get(columns)) is None:
            found = self.labelled[columns] = labels_of(*(source.cells(key) for source in self.each))
        self.notes += found.notes(f"the {key}") * told
        return found

    def dates(self, key: str, local: bool = True, rows: Mask | None = None) -> Floats:
        """Return days since 1970, and reject those of some rows that hold no date."""
        found = []
        for source, records, own in zip(self.each, self.records, self.split(rows), strict=True):
            try:
                days, objections = read_stamps(source.cells(key), source.own.day_first, local)
            except Unreadable as error:
                source.reject(key, error.message, error.remedy)
                found.append(np.zeros(len(records)))
                continue
            for reason, faulty in objections.items():
                records.reject(np.array(faulty)[own[faulty]], key, *reason)
            found.append(days)
        return np.concatenate(found)

    @cached_property
    def starts(self) -> Indices:
        """Where each table's rows start, and then the total."""
        return offsets(np.array([len(source.sheet) for source in self.each]))

    @cached_property
    def file(self) -> Indices:
        """Each row's table."""
        return np.repeat(np.arange(len(self.each)), np.diff(self.starts))

    def rows_within(self, rows: Indices) -> list[Indices]:
        """Cut some rows, in order, into those of each table, as it counts them."""
        pieces = np.split(rows, np.searchsorted(rows, self.starts[1:-1]))
        return [own - start for own, start in zip(pieces, self.starts, strict=False)]

    def set_aside(self, rows: Mask) -> None:
        """Leave some rows out, and with them any fault that they have."""
        for records, own in zip(self.records, self.split(rows), strict=True):
            records.set_aside(own)

    def split(self, rows: Mask | None) -> list[Mask]:
        """Cut a mask into each table's part; all the rows if there is none."""
        return np.split(np.ones(len(self), dtype=bool) if rows is None else rows, self.starts[1:-1])

    def reject(self, rows: Mask, key: str, message: str, remedy: str) -> None:
        """Record a fault in one role of some rows."""
        for records, own in zip(self.records, self.split(rows), strict=True):
            records.reject(own, key, message, remedy)

    def refuse(self, message: str, remedy: str) -> NoReturn:
        """Raise a fault in the tables as a whole."""
        refuse(self.each[0].sheet.name, message, remedy)

    def check_size(self, count: int, what: str) -> None:
        """Refuse more series than the limit."""
        if count > MOST_SERIES:
            remedy = "Check that the column names groups and not single units, or split the table."
            self.refuse(f"has {count:,} {what}, which is more than the limit of {MOST_SERIES:,}", remedy)

    def settle(self) -> None:
        """Raise every fault so far, or else note the rows that are skipped."""
        currencies = distinct_currencies(set().union(*(records.currencies for records in self.records)))
        if len(currencies) > 1:
            message = f"has money in {listing(currencies)}"
            self.faults.append(Fault(message, "Convert it all to one currency.", self.each[0].sheet.name))
        self.currency = self.settings.map.currency or next(iter(currencies), None)
        faults = [*self.faults, *(fault for source in self.each for fault in source.faults)]
        raise_any(faults, self.records, self.skip_bad_rows)
        skips, self.tables = skipped(self.records)
        self.notes += skips

    def warnings(self) -> list[str]:
        """Return what was said of the tables as they were read."""
        own = [note for records in self.records for note in records.notes]
        told = [note for source in self.each for note in source.notes]
        return list(
            dict.fromkeys([*self.settings.document.notes, *self._guesses(), *own, *told, *self.notes])
        )

    def _guesses(self) -> list[str]:
        """Return a sentence for each table in which a column's role was guessed."""
        return [
            f"{each.sheet.name}: going by the headings, "
            + listing([f"'{each.address(each.columns[key])}' is the {key}" for key in each.guessed], 12)
            + ". If not, give --column ROLE=HEADING."
            for each in self.each
            if each.guessed
        ]


def fingerprint(settings: Settings, *arrays: Any) -> str:
    """Return a hash of the map and of what was read, whatever format it came in."""
    digest = hashlib.sha256(repr(settings.map.model_dump(exclude={"title"}, warnings=False)).encode())
    for array in arrays:
        digest.update(np.ascontiguousarray(array).tobytes())
    return digest.hexdigest()
