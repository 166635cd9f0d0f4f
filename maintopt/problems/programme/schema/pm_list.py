"""A PM list as SAP, Maximo or a planner's spreadsheet lays it out, made into the table of tasks."""

import datetime
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from maintopt.inputs.documents import Document
from maintopt.inputs.frequencies import WithoutUnit, is_frequency_unit, is_metered
from maintopt.inputs.headings import Vocabulary
from maintopt.inputs.models import shown
from maintopt.inputs.numbers import NUMBER, Unreadable
from maintopt.inputs.sheet import Sheet, column_letters
from maintopt.inputs.units import time_unit_of
from maintopt.inputs.values import Context, is_blank, squash, tidy
from maintopt.problems.programme.schema.keys import TASK_TYPE

MOST_TASKS = 500_000

_UNITS = (
    "frequnit",
    "frequencyunit",
    "frequencyunits",
    "cycleunit",
    "intervalunit",
    "zeieh",
    "unit",
    "units",
    "uom",
    "einheit",
)
_WORK_UNITS = ("workunit", "unitforwork", "arbeh")
_STATUSES = ("status", "pmstatus", "systemstatus")
_STOPPED = re.compile(
    r"\b(inactive|inak|dlfl|draft|deleted|obsolete|suspended|disabled|retired|cancell?ed)\b", re.I
)
_NO_DATE = re.compile(r"0{1,4}[-./]?00[-./]?0{2,4}")
_LIVES = {"scale", "shape", "eta", "beta", "distribution", "mtbf", "mttf", "failurecost"}


def keys_for(sheet: Sheet, vocabulary: Vocabulary) -> dict[str, Any] | None:
    """Return the other keys of a programme, if a table is a PM list: weeks, from next Monday."""
    known = {match.field.key for heading in sheet.headings if (match := vocabulary.match(heading))}
    words = {squash(heading.partition("(")[0]) for heading in sheet.headings}
    has_assets = known & {"asset", "equipment", "location"} or {"name", "task"} <= words
    if words & _LIVES or not (has_assets and known & {"name", "pm_number", "job_plan"}):
        return None
    if not known & {"current_interval", "meter_interval"}:
        return None
    today = datetime.date.today()
    return {"time_unit": "day", "start_date": today + datetime.timedelta(days=7 - today.weekday())}


def as_tasks(sheet: Sheet, vocabulary: Vocabulary, document: Document, time_unit: str | None) -> Sheet:
    """Return a sheet with each thing in the column that the schema has for it."""
    table = _Table(sheet, vocabulary)
    if not sheet.inline:
        _name_columns(table)
        _join_units(table, _WORK_UNITS, "labour")
        _join_units(table, _UNITS, "current_interval")
        _read_status(table)
        for key in ("last_done", "next_due"):
            table.change(key, lambda cell: None if _NO_DATE.fullmatch(shown(cell).strip()) else cell)
    _move_meters(table, time_unit)
    if (
        document.is_lone_table
        and ("time_unit",) not in document.overridden
        and not table.unit("current_interval")
    ):
        table.change("current_interval", lambda cell: WithoutUnit(shown(cell)) if _is_plain(cell) else cell)
    return table.sheet()


class _Table:
    """A sheet while its columns are rearranged. A new column's faults are placed in the one that it came
    from.
    """

    def __init__(self, sheet: Sheet, vocabulary: Vocabulary) -> None:
        self._sheet, self._vocabulary = sheet, vocabulary
        self.headings, self.columns = list(sheet.headings), list(sheet.columns)
        self._origins, self._notes = list(range(len(self.columns))), list(sheet.notes)

    def find(self, key: str) -> int | None:
        found = [
            (match.rank, at)
            for at, each in enumerate(self.headings)
            if (match := self._vocabulary.match(each)) and match.field.key == key
        ]
        return min(found)[1] if found else None

    def headed(self, *words: str) -> list[int]:
        return [at for word in words for at, each in enumerate(self.headings) if squash(each) == word]

    def unit(self, key: str) -> str | None:
        at = self.find(key)
        return None if at is None or not (match := self._vocabulary.match(self.headings[at])) else match.unit

    def change(self, key: str, of_cell: Callable[[Any], Any]) -> None:
        if (at := self.find(key)) is not None:
            self.columns[at] = [of_cell(cell) for cell in self.columns[at]]

    def add(self, heading: str, cells: Any, origin: int) -> None:
        self.headings.append(heading)
        self.columns.append(cells)
        self._origins.append(origin)

    def note(self, text: str) -> None:
        self._notes.append(f"{self._sheet.name}: {text}")

    def sheet(self) -> Sheet:
        def place(row: int, column: Any) -> dict[str, Any]:
            return self._sheet.place(row, self._origins[column] if isinstance(column, int) else column)

        return replace(
            self._sheet, headings=self.headings, columns=self.columns, notes=self._notes, place=place
        )


def _name_columns(table: _Table) -> None:
    seen: Counter[str] = Counter()
    for at, heading in enumerate(table.headings):
        seen[word := squash(heading)] += 1
        # SAP heads the task's text, the equipment's and the location's all alike.
        if word in ("description", "unit") and seen[word] > 1:
            table.headings[at] = f"{heading} {column_letters(at)}"
            if (
                word == "description"
                and seen[word] == 2
                and (first := table.headed(word)[0]) == table.find("name")
            ):
                table.note(
                    f"of the columns '{heading}', the first ({column_letters(first)}) was taken for the task."
                )
    if table.headed("task") and table.headed("name") and table.find("asset") is None:
        table.headings[table.headed("name")[0]] = "Asset name"
    if table.find("name") is None:
        numbers = [own for key in ("job_plan", "pm_number") if (own := table.find(key)) is not None]
        for at in numbers[:1]:
            table.add("name", table.columns[at], at)
    if table.find("craft") is None and (team := table.find("team")) is not None:
        table.add("craft", table.columns[team], team)
    if (kind := table.find("type")) is not None and not any(
        map(_is_task_type, set(map(str, table.columns[kind])))
    ):
        table.headings[kind] = "Order type" if table.find("order_type") is None else "Listed as"


def _is_task_type(text: str) -> bool:
    try:
        return bool(TASK_TYPE.read(text, Context()))
    except Unreadable:
        return False


def _is_plain(cell: Any) -> bool:
    return not is_blank(cell) and bool(NUMBER.fullmatch(tidy(shown(cell))))


def _join_units(table: _Table, headings: tuple[str, ...], key: str) -> None:
    """Write each number with the unit that stands beside it. SAP heads the unit of the hours 'Unit' too."""
    if (at := table.find(key)) is None:
        return
    named = [
        each
        for each in range(len(table.headings))
        if squash(re.sub(" [A-Z]{1,2}$", "", table.headings[each])) in headings
    ]
    for unit in sorted(
        named, key=lambda each: (each != at + 1, squash(table.headings[each]).startswith("unit"))
    ):
        if unit - 1 in (table.find("labour"), table.find("duration_hours")) and unit != at + 1:
            continue
        words = {shown(cell) for cell in table.columns[unit] if not is_blank(cell)}
        if any(is_frequency_unit(word) or time_unit_of(word) for word in words):
            _join(table, at, unit)
            break
    for other in ("labour", "duration_hours") if key == "current_interval" else ():
        if (
            (hours := table.find(other)) is not None
            and hours + 1 in named
            and table.headings[hours + 1].lower().startswith("unit")
        ):
            _join(table, hours, hours + 1)


def _join(table: _Table, at: int, unit: int) -> None:
    def joined(cell: Any, word: Any) -> Any:
        if not _is_plain(cell):
            return cell
        return WithoutUnit(shown(cell)) if is_blank(word) else f"{shown(cell).strip()} {shown(word).strip()}"

    table.columns[at] = list(map(joined, table.columns[at], table.columns[unit]))
    # A column with no heading and no cells is not carried into the result.
    table.headings[unit], table.columns[unit] = "", [None] * len(table.columns[unit])


def _read_status(table: _Table) -> None:
    for at in table.headed(*_STATUSES)[:1] if table.find("active") is None else ():
        table.add(
            "active", ["false" if _STOPPED.search(shown(cell)) else "" for cell in table.columns[at]], at
        )


def _move_meters(table: _Table, time_unit: str | None) -> None:
    """An interval in hours or kilometres is use on a meter.

    With no time_unit, a heading's hours become that.
    """
    if (at := table.find("current_interval")) is None:
        return
    cells = list(table.columns[at])
    if is_metered(f"1 {(unit := table.unit('current_interval'))}") and time_unit:
        cells = [f"{shown(cell)} {unit}" if _is_plain(cell) else cell for cell in cells]
        table.headings[at] = "current_interval"
    metered = {cell for cell in {each for each in cells if isinstance(each, str)} if is_metered(cell)}
    if metered and table.find("meter_interval") is None:
        table.add("meter_interval", [None] * len(cells), at)
    if (meter := table.find("meter_interval")) is None:
        return
    table.columns[meter] = meters = list(table.columns[meter])
    for row, cell in enumerate(cells):
        if isinstance(cell, str) and cell in metered and is_blank(meters[row]):
            meters[row], cells[row] = cell, None
        # Maximo gives a frequency of 0 to a PM that goes by its meter alone.
        elif not is_blank(meters[row]) and re.fullmatch(r"0( \w+)?", shown(cell).strip()):
            cells[row] = None
    table.columns[at] = cells
