"""JSON and CSV, written a chunk of rows at a time so that memory does not grow with the fleet."""

import csv
import io
from itertools import repeat
from typing import Any, BinaryIO

import orjson

from maintopt.arrays import chunks
from maintopt.result import Result, Table

_ROWS_AT_ONCE = 2048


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
    keys = [column.key for column in table.columns]
    stream.write(b"[")
    for rows in chunks(len(table), _ROWS_AT_ONCE):
        # orjson writes null for a number that is not finite, so the cells need no cleaning.
        cells: list[Any] = [table.cells[key][rows] for key in keys]
        plain = (each.tolist() if hasattr(each, "tolist") else each for each in cells)
        records = list(map(dict, map(zip, repeat(keys), zip(*plain, strict=True))))
        stream.write(b"," * bool(rows.start))
        stream.write(memoryview(orjson.dumps(records, option=orjson.OPT_SERIALIZE_NUMPY))[1:-1])
    stream.write(b"]")


def write_csv(result: Result, stream: BinaryIO) -> None:
    """Write the items, under their keys."""
    table = result.content["items"]
    texts = [column.key for column in table.columns if column.style == "text"]
    # Excel needs the byte-order mark to read UTF-8, and other programs trip on it: so only where it matters.
    is_plain = all(str(cell).isascii() for key in texts for cell in (key, *table.cells[key]))
    text = io.TextIOWrapper(stream, encoding="utf-8" if is_plain else "utf-8-sig", newline="")
    writer = csv.writer(text)
    writer.writerow(_as_text(column.key) for column in table.columns)
    for rows in chunks(len(table), _ROWS_AT_ONCE):
        cells = {column.key: table.values(column.key, rows) for column in table.columns}
        cells |= {key: [_as_text(cell) for cell in cells[key]] for key in texts}
        writer.writerows(zip(*cells.values(), strict=True))
    text.detach()


def _as_text(cell: Any) -> Any:
    """Keep a spreadsheet from running a user's text as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell
