"""Reads a whole column at once: by NumPy where its cells are plain numbers, else each distinct cell once."""

import re
from collections import defaultdict
from typing import Any, TypeAlias

import numpy as np

from maintopt.arrays import Floats
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.values import Context, Quantity, Reader, Text, is_blank, tidy

# The rows at fault, by message and remedy.
Objections: TypeAlias = defaultdict[tuple[str, str], list[int]]

_PLAIN = b"0123456789eE+-\n "


def text_of(cells: Any) -> str:
    """Return the text cells of a column, one to a line."""
    if isinstance(cells, np.ndarray):
        return ""
    try:
        return "\n".join(cells)
    except TypeError:
        return "\n".join(cell for cell in cells if isinstance(cell, str))


def empty_column(reader: Reader, length: int) -> Any:
    """Return a column of blanks: NaN for quantities, and None for all else."""
    return np.full(length, np.nan) if isinstance(reader, Quantity) else np.full(length, None, dtype=object)


def read_column(cells: Any, reader: Reader, context: Context) -> tuple[Any, Objections]:
    """Return a column's values, blank where a cell is blank or at fault, and what is at fault."""
    objections: Objections = defaultdict(list)
    values = empty_column(reader, len(cells))
    rows: Any = range(len(cells))
    if isinstance(reader, Quantity) and reader.dimension != "share":
        if (plain := _plain_numbers(cells, context.mark)) is not None:
            plain = plain * reader.factor(context.column_unit, context) + 0.0
            admitted = reader.admits(plain)
            values[admitted] = plain[admitted]
            rows = np.flatnonzero(~admitted & ~np.isnan(plain)).tolist()
    elif isinstance(reader, Text) and _is_clean_text(cells):
        values[:] = cells
        rows = []
    cells = cells.tolist() if isinstance(cells, np.ndarray) and rows else cells
    known: dict[str, Any] = {}
    for row in rows:
        cell = cells[row]
        if type(cell) is not str:
            value = _read_cell(cell, reader, context)
        elif (value := known.get(cell, known)) is known:
            value = known[cell] = _read_cell(cell, reader, context)
        if isinstance(value, Unreadable):
            objections[value.message, value.remedy].append(row)
        elif value is not None:
            values[row] = value
    return values, objections


def _read_cell(cell: Any, reader: Reader, context: Context) -> Any:
    # A part may well be called NA.
    if (not tidy(cell)) if isinstance(reader, Text) and isinstance(cell, str) else is_blank(cell):
        return None
    try:
        return reader.read(cell, context)
    except Unreadable as error:
        return error.with_traceback(None)


def _is_clean_text(cells: Any) -> bool:
    if isinstance(cells, np.ndarray) or set(map(type, cells)) != {str}:
        return False
    text = "\0".join(["", *cells, ""])
    return text.isascii() and not re.search(r"\0[\s\0]|\0(?<=\s\0)", text)


def _plain_numbers(cells: Any, mark: str | None) -> Floats | None:
    if isinstance(cells, np.ndarray):
        return cells.astype(float)
    kinds = set(map(type, cells))
    try:
        if kinds <= {float, int, type(None)}:
            return np.array(cells, dtype=float)
        if kinds != {str}:
            return None
        text = "\n".join(cells)
        if not text.isascii() or text.encode().translate(None, _PLAIN + (mark or "").encode()):
            return None
        if mark == "," and len(cells) != len(cells := text.replace(",", ".").split("\n")):
            return None
        return np.array([cell or "nan" for cell in cells] if "" in cells else cells, dtype=float)
    except (ValueError, OverflowError):
        return None
