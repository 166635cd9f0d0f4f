"""CSV and TSV files."""

import csv
import io
import itertools
import re
from collections.abc import Iterator
from dataclasses import replace

from maintopt.inputs.corrections import Row
from maintopt.inputs.files import refuse
from maintopt.inputs.grid import TITLE_ROWS, assemble, filled_rows, find_header
from maintopt.inputs.headings import Vocabulary
from maintopt.inputs.sheet import Sheet

_SEPARATORS = ",;\t|"
_MOST_LINES, _LONGEST_LINE = 10_000_000, 1_000_000


def read_delimited(text: str, name: str, vocabulary: Vocabulary) -> Sheet:
    """Read a table, with the separator that it declares or else the one that shows the most headings."""
    _check_lines(text, name)
    if declared := re.match(r'"?sep=([^"\n])"?[^\w\n]*(?=\n)', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda each: _score(text[:50_000], each, vocabulary))
    sheet = assemble(_rows(text, separator, name), vocabulary, name, all_text=True)
    # Where the comma is the decimal mark, spreadsheets do not separate with it.
    return replace(sheet, usual_mark="." if separator == "," else None)


def _check_lines(text: str, name: str) -> None:
    """A line is split whole before its cells are counted, and empty lines count as no rows."""
    if text.count("\n") > _MOST_LINES:
        refuse(name, f"has more than {_MOST_LINES:,} lines", "Remove the empty ones, or split it.")
    start = 0
    while start + _LONGEST_LINE < len(text):
        if (end := text.rfind("\n", start, start + _LONGEST_LINE + 1)) < 0:
            message = f"has a line of more than {_LONGEST_LINE:,} characters"
            refuse(name, message, "Give each row a line of its own.", text.count("\n", 0, start) + 1)
        start = end + 1


def _score(text: str, separator: str, vocabulary: Vocabulary) -> int:
    rows = enumerate(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True))
    try:
        return find_header(itertools.islice(filled_rows(rows), TITLE_ROWS), vocabulary)[0]
    except csv.Error:
        return 0


def _rows(text: str, separator: str, name: str) -> Iterator[Row]:
    # Being strict stops a quote that is never closed from swallowing the rows after it.
    reader = csv.reader(_lines(text, separator), delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        if '"' not in text:
            # Then no row spans lines, and they can be numbered without a loop in Python.
            yield from enumerate(reader, start=1)
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        message = f"has a row that cannot be split into cells ({error})"
        remedy = 'Close each quote, and double a quote that is inside a quoted cell: "6"" valve".'
        if "field limit" in str(error):
            message = f"has a cell of more than {csv.field_size_limit():,} characters"
            remedy = "Close any quote that is open, or shorten the cell."
        refuse(name, message, remedy, line if '"' in text else reader.line_num)


def _lines(text: str, separator: str) -> Iterator[str]:
    if '" ' in text:
        text = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
    # Through bytes, because a StringIO would hold the whole text at four bytes a character.
    return io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), encoding="utf-8", newline="\n")
