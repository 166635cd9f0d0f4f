"""Decides which column of a sheet holds which field, in what unit, and with which decimal mark."""

import re
from dataclasses import dataclass, field
from typing import Any

from maintopt.errors import Fault
from maintopt.inputs.columns import text_of
from maintopt.inputs.dates import DATE, Moment, day_comes_first
from maintopt.inputs.headings import Match, Vocabulary
from maintopt.inputs.models import key_of
from maintopt.inputs.numbers import Unreadable, marks_shown
from maintopt.inputs.quantities import Quantities, Quantity
from maintopt.inputs.sheet import HEADER_ROW, Sheet, column_letters
from maintopt.inputs.units import time_unit_of
from maintopt.inputs.values import Context, Origin, Reader, Text, is_blank, squash, tidy

_ROUND_THOUSANDS = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}\.[0-9]{2}0(?![0-9])")


@dataclass
class Layout:
    """The column and context of each field that a sheet gives, and the columns that it carries besides."""

    time_unit: str | None
    columns: dict[str, int] = field(default_factory=dict)
    contexts: dict[str, Context] = field(default_factory=dict)
    carried: dict[str, int] = field(default_factory=dict)
    currencies: set[str] = field(default_factory=set)
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # Fields whose whole column is at fault, so that their cells need no faults of their own.
    broken: set[str] = field(default_factory=set)


def lay_out(sheet: Sheet, vocabulary: Vocabulary, time_unit: str | None, origin: Origin | None) -> Layout:
    """Match a sheet's columns to fields. Without a ``time_unit``, one that the table gives is adopted."""
    layout = Layout(time_unit)
    matches = _match_columns(sheet, vocabulary, layout)
    _carry_others(sheet, vocabulary, layout)
    quantities = {key: _quantity(match.field.reader) for key, match in matches.items()}
    timed = [key for key, quantity in quantities.items() if quantity and quantity.dimension == "time"]
    units = {time_unit_of(matches[key].unit or "") for key in timed}
    if time_unit is None and (stated := _stated_unit(sheet, layout)):
        layout.time_unit = stated
    elif time_unit is None and timed and None not in units:
        layout.time_unit = time_unit_of(matches[timed[0]].unit or "")
    elif time_unit is None and len(units - {None}) == 1:
        layout.time_unit = (units - {None}).pop()
        layout.notes.append(
            f"{sheet.name}: some headings give times in {layout.time_unit}s, so all times were read in that "
            "unit. Give time_unit if the others are in another."
        )
    numeric = {
        key: each.field.reader for key, each in matches.items() if isinstance(each.field.reader, Quantity)
    }
    marks = _decimal_marks(sheet, numeric, layout)
    _check_qualifiers(sheet, layout)
    dated = [key for key, reader in numeric.items() if isinstance(reader, Moment)]
    day_first = day_comes_first("\n".join(text_of(sheet.columns[layout.columns[key]]) for key in dated))
    for key, match in matches.items():
        mark = marks.get(key, marks[""])
        context = Context(layout.time_unit, match.unit, mark, layout.currencies, origin, day_first)
        layout.contexts[key] = context
        if (quantity := quantities[key]) and match.unit:
            _check_unit(sheet, key, quantity, layout)
    return layout


def _quantity(reader: Reader) -> Quantity | None:
    return reader.each if isinstance(reader, Quantities) else reader if isinstance(reader, Quantity) else None


def _heading_fault(sheet: Sheet, column: int, message: str, remedy: str) -> Fault:
    return Fault(message, remedy, key=sheet.headings[column], **sheet.place(HEADER_ROW, column))


def _match_columns(sheet: Sheet, vocabulary: Vocabulary, layout: Layout) -> dict[str, Match]:
    found = [
        (match, column) for column, text in enumerate(sheet.headings) if (match := vocabulary.match(text))
    ]
    matches: dict[str, Match] = {}
    for match, column in sorted(found, key=lambda each: (each[0].rank, each[1])):
        key = match.field.key
        if key not in matches:
            matches[key], layout.columns[key] = match, column
        elif not isinstance(match.field.reader, Text) or match.rank == matches[key].rank:
            first = layout.columns[key]
            message = f"gives {key} again, after '{sheet.headings[first]}' in column {column_letters(first)}"
            layout.faults.append(_heading_fault(sheet, column, message, "Remove or rename one of them."))
    return {key: matches[key] for key in vocabulary.fields if key in matches}


def _carry_others(sheet: Sheet, vocabulary: Vocabulary, layout: Layout) -> None:
    edited = {key_of(edit.path) for edit in sheet.edits}
    missing = {key for key, each in vocabulary.fields.items() if each.required} - {*layout.columns, *edited}
    for column, heading in enumerate(sheet.headings):
        if column in layout.columns.values() or (not heading and all(map(is_blank, sheet.columns[column]))):
            continue
        name = heading or f"column {column_letters(column)}"
        layout.carried[f"{name} ({column_letters(column)})" if name in layout.carried else name] = column
        meant = None if vocabulary.match(heading) else vocabulary.near_miss(heading)
        if meant in missing:
            message = f"is not a known heading, and there is no column for {meant}"
            layout.faults.append(_heading_fault(sheet, column, message, f"Did you mean '{meant}'?"))
            layout.broken.add(meant)
        elif meant and not (meant == "name" and meant in layout.columns):
            # Beside the names, a column that is like one of their many headings is one of its own.
            layout.notes.append(f"{sheet.name}: the column '{heading}' is not used. Did you mean '{meant}'?")
    for key in sorted(missing - layout.broken) if len(sheet) or not sheet.inline else ():
        place: dict[str, Any] = sheet.place(HEADER_ROW, None) | {"key": key}
        layout.faults.append(Fault("has no column", f"Add one headed '{key}'.", **place))
    layout.broken |= missing


def _stated_unit(sheet: Sheet, layout: Layout) -> str | None:
    """Return the one unit that a column headed time_unit gives, if it gives just one."""
    columns = [column for heading, column in layout.carried.items() if squash(heading) == "timeunit"]
    cells = {str(cell) for column in columns for cell in sheet.columns[column] if not is_blank(cell)}
    units = set(map(time_unit_of, cells))
    return units.pop() if len(units) == 1 else None


def _check_qualifiers(sheet: Sheet, layout: Layout) -> None:
    """A column of currencies or time units is not applied to the numbers, so it must agree with them."""
    for heading, column in layout.carried.items():
        if (word := squash(heading)) not in ("currency", "unit", "units", "timeunit", "uom"):
            continue
        cells = {tidy(cell) for cell in sheet.columns[column] if isinstance(cell, str) and not is_blank(cell)}
        units = {time_unit_of(cell) for cell in cells}
        if word == "currency":
            layout.currencies |= cells
        elif None not in units and units - {layout.time_unit}:
            message = "gives units of time that would not be applied to the numbers"
            remedy = "Give time_unit if all rows have one unit; else type each in its cell, as in '90 days'."
            if len(units) == 1 and layout.time_unit:
                remedy = f"Make the problem's time_unit {units.pop()}, as in this column."
            layout.faults.append(_heading_fault(sheet, column, message, remedy))


def _decimal_marks(sheet: Sheet, keys: dict[str, Quantity], layout: Layout) -> dict[str, str | None]:
    """Return each column's mark, and the table's under "": by its own numbers, the table's, or custom."""
    if sheet.mark:
        return {"": sheet.mark}
    texts = {key: text_of(sheet.columns[layout.columns[key]]) for key in keys}
    texts |= {key: DATE.sub("", texts[key]) for key in keys if isinstance(keys[key], Moment)}
    has_commas = any("," in text for text in texts.values())
    if sheet.usual_mark == "." and not has_commas:
        return {"": "."}
    shown = {key: marks_shown(text) for key, text in texts.items()}
    shown[""] = set().union(*shown.values())
    if not shown[""] and sheet.usual_mark:
        layout.notes.append(
            f"{sheet.name}: commas in numbers were read as thousands separators. "
            "If they are decimal marks, give the table's 'decimal'."
        )
        return {"": sheet.usual_mark}
    either = {key: marks or shown[""] for key, marks in shown.items()}
    for key, quantity in keys.items():
        # A typed shape of 2.5 is too little to turn a scale of 9.000 into 9, where either mark is usual.
        doubted = not sheet.usual_mark and not shown[key] and quantity.dimension in ("time", "money")
        if doubted and either[key] == {"."} and _ROUND_THOUSANDS.search(texts[key]):
            either[key] = set()
    return {key: next(iter(marks)) if len(marks) == 1 else None for key, marks in either.items()}


def _check_unit(sheet: Sheet, key: str, quantity: Quantity, layout: Layout) -> None:
    context, column = layout.contexts[key], layout.columns[key]
    try:
        quantity.factor(context.column_unit, context)
        shares = quantity.dimension == "share" and sheet.from_workbook
        if shares and any(isinstance(cell, float) and 0 < cell < 1 for cell in sheet.columns[column]):
            # A cell that shows 5 % holds 0.05, and its format cannot be seen from here.
            remedy = "Take the % out of the heading, and format the cells as percentages."
            raise Unreadable("has numbers below 1, which may or may not be in per cent", remedy)
    except Unreadable as error:
        layout.faults.append(_heading_fault(sheet, column, error.message, error.remedy))
        layout.broken.add(key)
