"""A formatted workbook: the summary on one sheet, and each table on its own."""

import math
import tempfile
from datetime import datetime
from functools import cache
from typing import Any, BinaryIO

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from maintopt.arrays import chunks
from maintopt.errors import Fault, InputError
from maintopt.reports.view import footer, has_content
from maintopt.result import Result, Scalar, Table
from maintopt.wording import as_text, printable

_MOST_ROWS = 1_048_575
_BLUE = "#1D5F8A"


def write_workbook(result: Result, stream: BinaryIO) -> None:
    """Write the workbook. Text is always written as text, so none of it can become a formula or a link."""
    if max(map(len, result.content.values())) > _MOST_ROWS:
        raise InputError(
            [Fault(f"would need more than the {_MOST_ROWS:,} rows of a sheet", "Write CSV or JSON.")]
        )
    with tempfile.TemporaryDirectory() as scratch:
        book = xlsxwriter.Workbook(stream, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        style = cache(lambda **properties: book.add_format(properties))
        _write_summary(result, book.add_worksheet("Summary"), style)
        for table in {"items": result.content["items"], **result.content}.values():
            _write_table(table, book.add_worksheet(table.title.partition(":")[0][:31]), style)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None


def write_plain_sheet(table: Table, stream: BinaryIO) -> None:
    """Write one table under its keys and with no formats, for another program to read."""
    if len(table) > _MOST_ROWS:
        raise InputError([Fault(f"would need more than the {_MOST_ROWS:,} rows of a sheet", "Write CSV.")])
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet(table.title)
        for number, column in enumerate(table.columns):
            for row, value in enumerate([column.key, *table.values(column.key)]):
                _write_cell(sheet, row, number, value, None)


def _write_summary(result: Result, sheet: Any, style: Any) -> None:
    story = result.story
    sheet.hide_gridlines(2)
    sheet.set_column(0, 2, 36)
    sheet.fit_to_pages(1, 0)
    rows = iter(range(_MOST_ROWS))

    def paragraph(text: str, size: int = 11, **properties: Any) -> None:
        row = next(rows)
        sheet.set_row(row, 1.4 * size * math.ceil((len(text) + 1) * size / 1150))
        cell = style(text_wrap=True, valign="top", font_size=size, **properties)
        sheet.merge_range(row, 0, row, 2, "", cell)
        sheet.write_string(row, 0, printable(text), cell)

    paragraph(story.title, font_color=_BLUE, bold=True)
    paragraph(story.headline, 14, bold=True)
    next(rows)
    for each, row in zip(story.highlights, rows, strict=False):
        for column, text in enumerate([each.label, each.value, each.remark]):
            sheet.write_string(row, column, printable(text), style(bold=column == 1, bottom=4))
    for heading, lines in (
        ("", story.lead),
        ("Warnings", result.warnings),
        ("What this rests on", story.assumptions),
    ):
        if lines:
            next(rows)
            for line in [heading] * bool(heading) + list(lines):
                paragraph(line, bold=line is heading)
    next(rows)
    paragraph("Figures", bold=True)
    figures = {"objective": result.objective, "bound": result.bound, "gap": result.gap, **result.summary}
    for (key, value), row in zip(
        (each for each in figures.items() if each[1] is not None), rows, strict=False
    ):
        sheet.write_string(row, 0, key)
        _write_cell(sheet, row, 1, value, style(align="right", num_format=_summary_digits(value)))
    next(rows)
    paragraph(footer(result), 9)


def _write_table(table: Table, sheet: Any, style: Any) -> None:
    shown = [column for column in table.columns if has_content(table, column) or not len(table)]
    columns = sorted(shown, key=lambda column: column.detail == 2)
    sheet.set_row(0, 48)
    for number, column in enumerate(columns):
        align = "left" if column.style == "text" else "right"
        heading = printable(column.label + (f" ({column.unit})" if column.unit else ""))
        head = style(bold=True, font_color="white", bg_color=_BLUE, text_wrap=True, valign="top", align=align)
        sheet.write_string(0, number, heading, head)
        widest = max((len(column.show(value)) for value in table.values(column.key, slice(200))), default=0)
        sheet.set_column(number, number, min(max(widest + 2, 14), 48))
    for rows in chunks(len(table)):
        cells = zip(*(table.values(column.key, rows) for column in columns), strict=True)
        for row, values in enumerate(cells, start=rows.start + 1):
            for number, (column, value) in enumerate(zip(columns, values, strict=True)):
                if column.dated and value and not (moment := datetime.fromisoformat(value)).tzinfo:
                    digits = "yyyy-mm-dd hh:mm" if ":" in value else "yyyy-mm-dd"
                    sheet.write_datetime(row, number, moment, style(num_format=digits, align="left"))
                elif column.style == "text":
                    _write_cell(sheet, row, number, value, None)
                else:
                    digits = _percent_digits(value) if column.style == "percent" else _digits(value)
                    shape = style(num_format=digits, align="right")
                    _write_cell(sheet, row, number, (column.blank or None) if value is None else value, shape)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(table), len(columns) - 1)
    sheet.set_landscape()
    sheet.repeat_rows(0)
    sheet.fit_to_pages(1, 0)
    sheet.print_area(0, 0, len(table), (sum(column.detail < 2 for column in columns) or len(columns)) - 1)


def _percent_digits(share: float | None) -> str:
    """Three decimals would show a reliable system as one that cannot fail."""
    nearest_end = min(share, 1 - share) if share else 0.0
    return f"0.{'0' * (min(math.ceil(-math.log10(nearest_end)), 14) if 0 < nearest_end < 1e-3 else 3)}%"


def _summary_digits(value: Scalar) -> str:
    """The summary does not say which of its figures are chances, so any that may be one keeps its nines."""
    if not isinstance(value, float):
        return "General"
    if 0.01 < value < 1:
        return "0.000000#########" if value > 0.9999 else "0.000000"
    return _digits(value)


def _digits(value: float | None) -> str:
    size = abs(value or 0)
    if size >= 100 or not size:
        return "#,##0"
    return "0.00" if size >= 1 else "0.0000" if size >= 0.01 else "0.00E+00"


def _write_cell(sheet: Any, row: int, column: int, value: Any, shape: Any) -> None:
    value = as_text(value) if isinstance(value, list | dict) else value
    if isinstance(value, bool):
        sheet.write_string(row, column, "yes" if value else "no", shape)
    elif isinstance(value, str):
        # In this mode the library takes text that is wrapped in <r> tags for markup.
        sheet.write_string(
            row, column, printable(value) + " " * value.startswith("<r>") * value.endswith("</r>"), shape
        )
    elif value is not None:
        sheet.write_number(row, column, value, shape)
