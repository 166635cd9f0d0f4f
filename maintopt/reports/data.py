"""JSON and CSV, written a chunk of rows at a time so that memory does not grow with the fleet."""

import csv
import io
from typing import Any, BinaryIO

import numpy as np
import orjson

from maintopt.arrays import chunks
from maintopt.result import Result, Table
from maintopt.wording import as_text

_ROWS_AT_ONCE = 1024


def write_json(result: Result, stream: BinaryIO) -> None:
    """Write the whole result as strict JSON."""
    outline = result.outline()
    report = outline.pop("report")
    stream.write(orjson.dumps(outline)[:-1] + b',\n"items":')
    _write_rows(result.content["items"], stream)
    stream.write(b',\n"tables":{')
    for number, name in enumerate(name for name in result.content if name != "items"):
        stream.write(b"," * bool(number) + orjson.dumps(name) + b":")
        _write_rows(result.content[name], stream)
    stream.write(b'},\n"report":' + orjson.dumps(report) + b"}\n")


def _write_rows(table: Table, stream: BinaryIO) -> None:
    """Encode each column at once and weave the cells into rows, which is twice as fast as a dict a row."""
    keys = [orjson.dumps(column.key) for column in table.columns]
    row = [part for key in keys for part in (b",%s:" % key, b"")]
    row[0] = b"},\n{%s:" % keys[0]
    stream.write(b"[")
    for rows in chunks(len(table), _ROWS_AT_ONCE):
        parts = row * (rows.stop - rows.start)
        for place, column in enumerate(table.columns):
            parts[2 * place + 1 :: len(row)] = _encode(table.cells[column.key][rows])
        stream.write(b"".join(parts)[0 if rows.start else 2 :])
    stream.write(b"}]" if len(table) else b"]")


def _encode(cells: Any) -> list[bytes]:
    """orjson writes null for a number that is not finite, so the cells need no cleaning."""
    if isinstance(cells, np.ndarray) and cells.dtype.kind == "f":
        return orjson.dumps(np.ascontiguousarray(cells), option=orjson.OPT_SERIALIZE_NUMPY)[1:-1].split(b",")
    # Indented, each cell has a line of its own, whatever commas it holds.
    indented = orjson.dumps(list(cells), option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_INDENT_2)
    if b"\n    " in indented:
        return [orjson.dumps(cell) for cell in cells]
    return indented[4:-2].split(b",\n  ")


def write_csv(result: Result, stream: BinaryIO) -> None:
    """Write the items, under their keys."""
    write_table(result.content["items"], stream)


def write_table(table: Table, stream: BinaryIO) -> None:
    """Write any table as CSV."""
    texts = [column.key for column in table.columns if column.style == "text"]
    # Excel needs the byte-order mark to read UTF-8, and other programs trip on it: so only where it matters.
    is_plain = all(as_text(cell).isascii() for key in texts for cell in (key, *table.cells[key]))
    text = io.TextIOWrapper(stream, encoding="utf-8" if is_plain else "utf-8-sig", newline="")
    writer = csv.writer(text)
    writer.writerow(_defused(column.key) for column in table.columns)
    for rows in chunks(len(table), _ROWS_AT_ONCE):
        cells = {column.key: table.values(column.key, rows) for column in table.columns}
        cells |= {key: [_defused(cell) for cell in cells[key]] for key in texts}
        writer.writerows(zip(*cells.values(), strict=True))
    text.detach()


def _defused(cell: Any) -> Any:
    """Keep a spreadsheet from running a user's text as a formula."""
    cell = as_text(cell) if isinstance(cell, list | dict) else cell
    return f"'{cell}" if is_formula(cell) else cell


def is_formula(cell: Any) -> bool:
    """Return whether a spreadsheet would run a cell of a CSV file."""
    return isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r"))
