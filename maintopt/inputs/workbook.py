"""Spreadsheet workbooks."""

import copy
import io
import itertools
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

from python_calamine import CalamineError, CalamineWorkbook

from maintopt.errors import InputError
from maintopt.inputs.corrections import Row
from maintopt.inputs.files import MEGABYTE, refuse
from maintopt.inputs.grid import TITLE_ROWS, assemble, filled_rows, find_header
from maintopt.inputs.headings import Vocabulary
from maintopt.inputs.ods import survey_ods
from maintopt.inputs.sheet import Sheet
from maintopt.inputs.survey import Survey
from maintopt.inputs.xlsx import survey_xlsx
from maintopt.wording import listing, suggestion

_MOST_UNPACKED_MEGABYTES = 1024
_SAVE_AGAIN = "Open it, remove any password, and save it again as xlsx or CSV."
_DAMAGE = (
    *(CalamineError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError, expat.ExpatError),
    *(LookupError, OSError, EOFError, OverflowError, RuntimeError, ValueError),
)


def read_workbook(content: bytes, name: str, vocabulary: Vocabulary, wanted: str | None) -> Sheet:
    """Read the named sheet, or else the one that holds the table."""
    try:
        surveys = _survey(content, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        title, notes = _choose_sheet(book, name, vocabulary, wanted)
        source = book.get_sheet_by_name(title)
        rows: list[list[Any]] = source.to_python(skip_empty_area=False)
    except InputError:
        raise
    except _DAMAGE as error:
        refuse(name, f"cannot be read as a workbook ({error})", _SAVE_AGAIN)
    survey = surveys.get(title) or Survey(f"{name} [{title}]")
    for (row, column), text in survey.unseen.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    _spread_merged(rows, source.merged_cell_ranges or survey.merged)
    width = max(map(len, rows), default=0)
    padded = (cells + [""] * (width - len(cells)) for cells in rows)
    sheet = assemble(enumerate(padded, start=1), vocabulary, survey.name, all_text=False)
    if not surveys and any(
        "" in cells for heading, cells in zip(sheet.headings, sheet.columns, strict=True) if heading
    ):
        notes.append(
            f"{name}: in this format an error such as #DIV/0! reads as an empty cell, and some cells are "
            "empty. Save it as xlsx to have them told apart."
        )
    return replace(sheet, notes=[*notes, *sheet.notes], from_workbook=True)


def sheet_names(content: bytes) -> list[str]:
    """Return the names of a workbook's sheets; none for any other file, or for one that would be refused."""
    try:
        return list(_survey(content, "") or CalamineWorkbook.from_filelike(io.BytesIO(content)).sheet_names)
    except _DAMAGE:
        return []


def _choose_sheet(book: Any, name: str, vocabulary: Vocabulary, wanted: str | None) -> tuple[str, list[str]]:
    titles: list[str] = book.sheet_names
    if wanted is not None:
        same = [title for title in titles if title.strip().casefold() == wanted.casefold()]
        if not same:
            refuse(name, f"has no sheet '{wanted}'", suggestion(wanted, titles))
        return same[0], []
    if len(titles) == 1:
        return titles[0], []
    if titles[0] == "Summary" and _is_report(book):
        return titles[1], []
    scores = {title: find_header(_head(book, title), vocabulary)[0] for title in titles}
    best = max(scores.values())
    likely = [title for title in titles if scores[title] >= max(best - 2, best * 0.7, 1)] or titles[:1]
    if len(likely) > 1:
        remedy = (
            f"Name one as the table's 'sheet', as in {{path: ..., sheet: {likely[0]}}}, or --set "
            "LIST.sheet=NAME."
        )
        refuse(name, f"has tables on several sheets ({listing(likely)})", remedy)
    others = [title for title in titles if title != likely[0] and scores[title] > 1]
    return likely[0], [
        f"{name}: sheet '{likely[0]}' was read, and not {listing(others, joint='or')}."
    ] * bool(others)


def _is_report(book: Any) -> bool:
    """A workbook that maintopt wrote has its items on the sheet after the summary."""
    rows = book.get_sheet_by_index(0).to_python(nrows=500)
    return any(re.match(r"Status: \w+\. maintopt ", str(cells[0])) for cells in rows if cells)


def _head(book: Any, title: str) -> Iterator[Row]:
    rows = book.get_sheet_by_name(title).to_python(nrows=4 * TITLE_ROWS)
    return itertools.islice(filled_rows(enumerate(rows)), TITLE_ROWS)


def _spread_merged(rows: list[list[Any]], ranges: list[Any]) -> None:
    """A cell that is merged downwards holds for each of its rows."""
    for (top, left), (bottom, _) in ranges:
        for cells in rows[top + 1 : bottom + 1]:
            if left < min(len(cells), len(rows[top])) and any(cell != "" for cell in cells):
                cells[left] = rows[top][left]


def check_unpacked(archive: zipfile.ZipFile, name: str, most_megabytes: float) -> None:
    """Refuse a workbook by the sizes that it declares, before any of it is unpacked."""
    if sum(member.file_size for member in archive.infolist()) > most_megabytes * MEGABYTE:
        refuse(name, f"unpacks to more than {most_megabytes:,g} MB", "Save the table as CSV.")


def _survey(content: bytes, name: str) -> dict[str, Survey]:
    """Refuse a workbook that is too large, and survey its sheets if they are markup."""
    if not content.startswith(b"PK"):
        return {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_unpacked(archive, name, _MOST_UNPACKED_MEGABYTES)
        for member in archive.infolist():
            _check_declared_size(archive, member, name)
        if "xl/workbook.xml" in archive.namelist():
            return survey_xlsx(archive, name)
        return survey_ods(archive, name) if "content.xml" in archive.namelist() else {}


def _check_declared_size(archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str) -> None:
    """zipfile stops at the size that a member declares, where the workbook's reader might unpack it all."""
    unbounded, size = copy.copy(member), 0
    unbounded.file_size += 4 * MEGABYTE
    with archive.open(unbounded) as stream:
        while piece := stream.read(MEGABYTE):
            if (size := size + len(piece)) > member.file_size:
                message = (
                    f"is larger than it declares, and may unpack to more than {_MOST_UNPACKED_MEGABYTES:,} MB"
                )
                refuse(name, message, _SAVE_AGAIN)
