"""Opens the tables, and decides which column of each has which role."""

import os
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatch
from pathlib import Path
from typing import Any, NamedTuple

from maintopt.errors import Fault, InputError
from maintopt.fitting.maps import FileMap, Settings
from maintopt.inputs.headings import Match, Vocabulary
from maintopt.inputs.models import Field
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.records import Records
from maintopt.inputs.sheet import HEADER_ROW, Sheet
from maintopt.inputs.tables import TableFile, is_frame, read_table, sheet_of_frame
from maintopt.inputs.units import CURRENCY, time_unit_of
from maintopt.inputs.values import Headings, Reader, Unread, squash
from maintopt.wording import listing, suggestion

_REMARK = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]][\s*:]*", re.DOTALL)
_OCCURRENCE = re.compile(r"(.+?)\s*#([1-9][0-9]{0,2})", re.DOTALL)
AS_IT_IS = Unread()


class Role(NamedTuple):
    """What a column may be for. ``guesses`` are other headings for it, best first, with bars between them.

    ``hints`` are headings that only might mean it. They are pointed out, and not used.
    """

    key: str
    reader: Reader = AS_IT_IS
    guesses: str = ""
    hints: str = ""


def _forms(heading: str) -> list[tuple[str, str | None]]:
    """Return the words that a heading may stand for, each with the unit that it then gives."""
    forms: list[tuple[str, str | None]] = []
    heading = unicodedata.normalize("NFKC", heading)
    if remark := _REMARK.fullmatch(heading):
        forms.append((squash(remark[1]), remark[2].strip()))
    stem, last = (["", *re.split(r"[\s_]+(?:in[\s_])?(?=[^\s_]+$)", heading.strip())])[-2:]
    unit = last if (time_unit_of(last) and (stem or len(last) > 2)) or CURRENCY.fullmatch(last) else None
    forms += [(squash(stem), unit)] * bool(stem and unit)
    return [(squash(heading), forms[0][1] if forms else unit), *forms]


@dataclass(eq=False)
class Source:
    """One table, what the map says of it, and the column that each role has."""

    sheet: Sheet
    own: FileMap
    settings: Settings
    columns: dict[str, int] = field(default_factory=dict)
    guessed: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def find(self, heading: str) -> list[int]:
        """Return the columns with a heading, in any case or spacing, or with a unit. ``Text#2`` is one."""
        headings = [each[:200] for each in self.sheet.headings]
        found = [at for at, each in enumerate(headings) if each == heading]
        found = found or [at for at, each in enumerate(headings) if squash(each) == squash(heading) != ""]
        found = found or [
            at for at, each in enumerate(headings) if squash(heading) in dict(_forms(each)) and each
        ]
        if not found and (numbered := _OCCURRENCE.fullmatch(heading)):
            return self.find(numbered[1])[int(numbered[2]) - 1 :][:1]
        return found

    def address(self, column: int) -> str:
        """Return what a map would call a column."""
        heading = self.sheet.headings[column]
        same = self.find(heading)
        return f"{heading}#{same.index(column) + 1}" if len(same) > 1 else heading

    def offers(self, role: Role) -> bool:
        """Return whether a role is named in the map, or has a heading here."""
        return bool(self.own.columns.get(role.key) or any(map(self.find, _words(role))))

    def assign(self, roles: Sequence[Role], needed: Sequence[str]) -> None:
        """Give each role its column: the map's, else the one named after it, else a guess that is told."""
        keys = [role.key for role in roles]
        for key in (key for key in self.own.columns if key not in keys):
            self.faults.append(
                self.settings.fault(("columns", key), "is no role here", suggestion(key, keys))
            )
        for key, headings in self.own.columns.items():
            if key in keys and headings and not self._take(key, headings) and len(headings) == 1:
                message = f"is not a heading of {self.sheet.name}"
                remedy = suggestion(headings[0], [each.lower() for each in self.sheet.headings if each])
                if self.settings.map.based_on is None or key in self.settings.document.data.get(
                    "columns", {}
                ):
                    self.faults.append(self.settings.fault(("columns", key), message, remedy, headings[0]))
                    needed = [each for each in needed if each != key]
        # A role that the map leaves empty has no column.
        free = [role for role in roles if self.own.columns.get(role.key, True)]
        for role in (role for role in free if role.key not in self.columns):
            self._take(role.key, [role.key])
        for role in (role for role in free if role.key not in self.columns):
            if self._take(role.key, _words(role)):
                self.guessed.append(role.key)
        for role in (role for role in roles if role.key not in self.columns):
            hinted = [at for word in role.hints.split("|") if word for at in self.find(word)]
            if spare := [self.address(at) for at in hinted if at not in self.columns.values()]:
                self.notes.append(
                    f"{self.sheet.name}: the column '{spare[0]}' is not used. If it is the {role.key}, "
                    f"give --column '{role.key}={spare[0]}'."
                )
            if role.key in needed:
                self.lacks(role.key)

    @property
    def unused(self) -> list[str]:
        """The headings of the columns that have no role."""
        return [
            each for at, each in enumerate(self.sheet.headings) if each and at not in self.columns.values()
        ]

    def lacks(self, key: str) -> None:
        """Record that a role has no column."""
        spare = self.unused
        remedy = f"Name one with --column {key}=HEADING" + (
            f": {listing(spare, 12, 'or')}." if spare else "."
        )
        self.faults.append(Fault("has no column", remedy, key=key, **self.sheet.place(HEADER_ROW, None)))

    def reject(self, key: str, message: str, remedy: str) -> None:
        """Record a fault in a role's whole column."""
        column = self.columns[key]
        place = self.sheet.place(HEADER_ROW, column)
        self.faults.append(Fault(message, remedy, key=self.sheet.headings[column], **place))

    def cells(self, key: str) -> Any:
        """Return a role's cells as they are; blanks if it has no column."""
        return self.sheet.columns[self.columns[key]] if key in self.columns else [""] * len(self.sheet)

    def unit_of(self, key: str) -> str | None:
        """Return the unit that a role's heading gives, of whatever sort."""
        return _forms(self.sheet.headings[self.columns[key]][:200])[0][1] if key in self.columns else None

    def records(self, roles: Sequence[Role], time_unit: str | None) -> Records:
        """Read the columns that have roles."""
        fields = {role.key: Field((role.key,), role.reader, False, Headings(())) for role in roles}
        matches = {
            self.address(at): Match(fields[key], self._known_unit(key, fields[key].reader), 0)
            for key, at in self.columns.items()
        }
        places, whole = list(self.columns.values()), self.sheet
        sheet = replace(
            whole,
            headings=list(matches),
            columns=[whole.columns[at] for at in places],
            place=lambda row, column: whole.place(row, None if column is None else places[column]),
        )
        return Records(sheet, _Assigned(fields, matches), time_unit)

    def _known_unit(self, key: str, reader: Reader) -> str | None:
        unit, dimension = self.unit_of(key) or "", reader.dimension if isinstance(reader, Quantity) else ""
        timed = dimension in ("time", "hours") and time_unit_of(unit)
        return unit if timed or (dimension == "money" and CURRENCY.search(unit)) else None

    def _take(self, key: str, headings: Sequence[str]) -> bool:
        for heading in headings:
            if found := [at for at in self.find(heading) if at not in self.columns.values()]:
                self.columns[key], cells = found[0], self.sheet.columns
                if any(list(cells[at]) != list(cells[found[0]]) for at in found[1:]):
                    if key == "description":
                        self.notes.append(
                            f"{self.sheet.name}: the first '{heading}' is taken as the {key}, and not "
                            f"'{self.address(found[1])}'."
                        )
                    else:
                        remedy = f"Say which is the {key}, as in --column '{key}={self.address(found[1])}'."
                        self.reject(key, f"heads {len(found)} columns that differ", remedy)
                return True
        return False


class _Assigned(Vocabulary):
    """Headings whose fields have been settled."""

    def __init__(self, fields: Mapping[str, Field], matches: Mapping[str, Match]) -> None:
        super().__init__(fields.values())
        self._matches = matches

    def match(self, heading: str) -> Match | None:
        return self._matches.get(heading)


class _Sought(Vocabulary):
    """Every heading that might have a role, for finding the row of headings."""

    def __init__(self, words: Sequence[str]) -> None:
        super().__init__(Field((word,), AS_IT_IS, False, Headings(())) for word in words if squash(word))

    def match(self, heading: str) -> Match | None:
        found = (self._known.get(word) for word, _ in _forms(heading[:200]))
        return next((Match(each[0], None, 0) for each in found if each), None)


def _words(role: Role) -> list[str]:
    return [role.key, *filter(None, role.guesses.split("|"))]


def open_sources(tables: Sequence[Any], settings: Settings, roles: Sequence[Role]) -> list[Source]:
    """Read each table, with the faults of all."""
    sources, faults, used = [], [], set()
    common = {key: getattr(settings.map, key) for key in FileMap.model_fields if key != "every_row"}
    for number, table in enumerate(tables, start=1):
        is_path = isinstance(table, str | os.PathLike)
        name = os.fspath(table) if is_path else f"table {number}"
        own = dict(common)
        for pattern, given in settings.map.files.items():
            if any(
                fnmatch(each.lower(), pattern.lower()) or each == pattern for each in (name, Path(name).name)
            ):
                used.add(pattern)
                own |= {key: value for key, value in given if value is not None}
                own["columns"] = common["columns"] | given.columns
        mapped = FileMap.model_construct(**own)
        named = [
            _OCCURRENCE.sub(r"\1", each) for headings in mapped.columns.values() for each in headings or ()
        ]
        sought = _Sought(
            [*(role.key for role in roles), *(word for role in roles for word in _words(role)), *named]
        )
        try:
            if is_path:
                file = TableFile(
                    path=name, sheet=mapped.sheet, encoding=mapped.encoding, decimal=mapped.decimal
                )
                sheet = read_table(file, Path(), sought)
            else:
                sheet = replace(sheet_of_frame(_frame(table), sought), name=name)
            sources.append(Source(sheet, mapped, settings))
        except InputError as error:
            faults += [
                replace(each, remedy=each.remedy.replace("LIST.sheet", "sheet")) for each in error.faults
            ]
    paths = [Path(file).resolve() for source in sources for file in source.sheet.files]
    for path in {path for path in paths if paths.count(path) > 1}:
        faults.append(Fault("is given twice", "Give each file once.", str(path)))
    if faults:
        raise InputError(faults)
    unused = [pattern for pattern in settings.map.files if pattern not in used]
    sources[0].notes += [f"The map's files include {listing(unused)}, but no such table was given."] * bool(
        unused
    )
    return sources


def _frame(table: Any) -> Any:
    if is_frame(table):
        return table
    if not isinstance(table, Mapping):
        raise TypeError(f"A table is a path, a DataFrame or a dict of columns, not {type(table)}.")
    import pandas as pd

    try:
        return pd.DataFrame(dict(table))
    except ValueError as error:
        raise InputError(
            [Fault(f"is no table ({error})", "Give columns of one length.", "The dict")]
        ) from None
