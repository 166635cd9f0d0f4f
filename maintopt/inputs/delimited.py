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


def read_delimited(text: str, name: str, vocabulary: Vocabulary) -> Sheet:
    """Read a table, with the separator that it declares or else the one that shows the most headings."""
    if declared := re.match(r'"?sep=([^"\n])"?[^\w\n]*(?=\n)', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda each: _score(text[:50_000], each, vocabulary))
    sheet = assemble(_rows(text, separator, name), vocabulary, name, all_text=True)
    # Where the comma is the decimal mark, spreadsheets do not separate with it.
    return replace(sheet, usual_mark="." if separator == "," else None)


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
        remedy = 'Close each quote, and double a quote that is inside a quoted cell: "6"" valve".'
        refuse(
            name,
            f"has a row that cannot be split into cells ({error})",
            remedy,
            line if '"' in text else reader.line_num,
        )


def _lines(text: str, separator: str) -> Iterator[str]:
    if '" ' in text:
        text = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
    # Through bytes, because a StringIO would hold the whole text at four bytes a character.
    return io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), encoding="utf-8", newline="\n")
