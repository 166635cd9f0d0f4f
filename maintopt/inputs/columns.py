"""Reads a whole column at once: by NumPy where its cells are plain numbers, else each distinct cell once."""

from collections import defaultdict
from typing import Any, TypeAlias

import numpy as np
import orjson

from maintopt.arrays import Floats
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.packed import SEPARATOR, PackedText
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.values import Context, Reader, Text, Unread, Word, is_blank, tidy

# The rows at fault, by message and remedy.
Objections: TypeAlias = defaultdict[tuple[str, str], list[int]]

_PLAIN = b"0123456789eE+- \0"


def text_of(cells: Any) -> str:
    """Return the text cells of a column, kept apart, for searching."""
    if isinstance(cells, np.ndarray):
        return ""
    return (
        cells.text
        if isinstance(cells, PackedText)
        else "\n".join(cell for cell in cells if isinstance(cell, str))
    )


def empty_column(reader: Reader, length: int) -> Any:
    """Return a column of blanks: NaN for quantities, and None for all else."""
    return np.full(length, np.nan) if isinstance(reader, Quantity) else np.full(length, None, dtype=object)


def read_column(cells: Any, reader: Reader, context: Context) -> tuple[Any, Objections]:
    """Return a column's values, blank where a cell is blank or at fault, and what is at fault."""
    objections: Objections = defaultdict(list)
    if isinstance(reader, Unread):
        return cells, objections
    values = empty_column(reader, len(cells))
    rows: Any = range(len(cells))
    if isinstance(reader, Quantity) and reader.dimension != "share" and reader.takes_numbers_as_given:
        if (plain := _plain_numbers(cells, context.mark)) is not None:
            with np.errstate(over="ignore"):
                plain = plain * reader.factor(context.column_unit, context) + 0.0
            admitted = reader.admits(plain)
            values[admitted] = plain[admitted]
            rows = np.flatnonzero(~admitted & ~np.isnan(plain)).tolist()
    elif isinstance(reader, Text) and _is_clean_text(cells):
        values[:], rows = list(cells), []
    elif isinstance(reader, Word) and isinstance(cells, PackedText):
        cells = cells.split()
        words = {cell: _read_cell(cell, reader, context) for cell in set(cells)}
        if not any(isinstance(word, Unreadable) for word in words.values()):
            values[:], rows = list(map(words.get, cells)), []
    elif isinstance(cells, np.ndarray) and isinstance(reader, Word):
        distinct, which = np.unique(cells, return_inverse=True)
        read = [_read_cell(cell, reader, context) for cell in distinct.tolist()]
        if not any(isinstance(word, Unreadable) for word in read):
            values, rows = np.array(read, dtype=object)[which], []
    if rows:
        cells = cells.tolist() if isinstance(cells, np.ndarray) else list(cells)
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


def _packed(cells: Any) -> str | None:
    """Return the cells with ``SEPARATOR`` between them, if all are text that is free of it."""
    if isinstance(cells, PackedText):
        return cells.text if len(cells) else None
    if isinstance(cells, np.ndarray) or set(map(type, cells)) != {str}:
        return None
    text = SEPARATOR.join(cells)
    return text if text.count(SEPARATOR) == len(cells) - 1 else None


def _is_clean_text(cells: Any) -> bool:
    text = _packed(cells)
    if text is None or not text.isascii():
        return False
    edged = f"{SEPARATOR}{text}{SEPARATOR}"
    untidy = [SEPARATOR * 2, f" {SEPARATOR}", f"{SEPARATOR} ", "\t", "\n", "\r"]
    return not any(each in edged for each in untidy)


def _plain_numbers(cells: Any, mark: str | None) -> Floats | None:
    if isinstance(cells, np.ndarray):
        return cells.astype(float)
    try:
        if (text := _packed(cells)) is None:
            return np.array(cells, dtype=float) if set(map(type, cells)) <= {float, int, type(None)} else None
        if not text.isascii() or text.encode().translate(None, _PLAIN + (mark or "").encode()):
            return None
        # A JSON parser reads numbers several times faster than float() does, and as exactly.
        listed = f",{text.replace(',', '.').replace(SEPARATOR, ',')},"
        listed = listed.replace(",,", ",null,").replace(",,", ",null,")
        numbers = np.array(orjson.loads(f"[{listed[1:-1]}]"), dtype=float)
    except (ValueError, OverflowError):
        return None
    return numbers if len(numbers) == len(cells) else None
