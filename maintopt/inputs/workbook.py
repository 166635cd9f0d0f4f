"""Spreadsheet workbooks."""

import io
import itertools
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from xml.etree import ElementTree

from maintopt.errors import InputError
from maintopt.inputs.corrections import Row
from maintopt.inputs.files import MEGABYTE, refuse
from maintopt.inputs.grid import TITLE_ROWS, assemble, filled_rows, find_header
from maintopt.inputs.headings import Vocabulary
from maintopt.inputs.sheet import Sheet, cell_address
from maintopt.wording import listing, suggestion

_MOST_UNPACKED_MEGABYTES = 1024
_MOST_SPANNED_CELLS = 30_000_000

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})([0-9]{1,7})"[^>]*(?<!/)>')
_ERROR_CELL = re.compile(rb'<(?:\w+:)?c (?=[^>]*\bt="e")[^>]*?\br="([A-Z]{1,3})([0-9]{1,7})"')
_UNCALCULATED_CELL = re.compile(
    rb'<c (?![^>]*\bt="str")[^>]*?\br="([A-Z]{1,3})([0-9]{1,7})"[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)


def read_workbook(content: bytes, name: str, vocabulary: Vocabulary, wanted: str | None) -> Sheet:
    """Read the named sheet, or else the one that holds the table."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        unseen = _inspect(content, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        title, notes = _choose_sheet(book, name, vocabulary, wanted)
        source = book.get_sheet_by_name(title)
        rows: list[list[Any]] = source.to_python(skip_empty_area=False)
    except InputError:
        raise
    except (CalamineError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError, LookupError, OSError,
            EOFError, RuntimeError, ValueError) as error:  # fmt: skip
        remedy = "Open it, remove any password, and save it again as xlsx or CSV."
        refuse(name, f"cannot be read as a workbook ({error})", remedy)
    for (row, column), text in unseen.get(title, {}).items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    _spread_merged(rows, source.merged_cell_ranges or [])
    width = max(map(len, rows), default=0)
    padded = (cells + [""] * (width - len(cells)) for cells in rows)
    sheet = assemble(enumerate(padded, start=1), vocabulary, f"{name} [{title}]", all_text=False)
    return replace(sheet, notes=[*notes, *sheet.notes], from_workbook=True)


def sheet_names(content: bytes) -> list[str]:
    """Return the names of a workbook's sheets; none for any other file."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        return list(CalamineWorkbook.from_filelike(io.BytesIO(content)).sheet_names)
    except (CalamineError, OSError):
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


def _inspect(content: bytes, name: str) -> dict[str, dict[tuple[int, int], str]]:
    """Refuse a workbook that is too large, and find each sheet's cells that would wrongly read as empty."""
    if not zipfile.is_zipfile(io.BytesIO(content)):
        return {}
    unseen = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_unpacked(archive, name, _MOST_UNPACKED_MEGABYTES)
        for title, member in _sheet_members(archive):
            xml = archive.read(member)
            _check_span(xml, f"{name} [{title}]")
            errors = _ERROR_CELL.findall(xml) if b't="e"' in xml else []
            uncalculated = _UNCALCULATED_CELL.findall(xml) if b"<f" in xml else []
            unseen[title] = {_address(*cell): "#ERROR" for cell in errors}
            unseen[title] |= {_address(*cell): "#FORMULA never calculated" for cell in uncalculated}
    return unseen


def check_unpacked(archive: zipfile.ZipFile, name: str, most_megabytes: float) -> None:
    """Refuse a workbook by the sizes that it declares, before any of it is unpacked."""
    if sum(member.file_size for member in archive.infolist()) > most_megabytes * MEGABYTE:
        refuse(name, f"unpacks to more than {most_megabytes:,g} MB", "Save the table as CSV.")


def _sheet_members(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    if "xl/workbook.xml" not in archive.namelist():
        return
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
        yield sheet.attrib["name"], posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/")


def _check_span(xml: bytes, name: str) -> None:
    """The reader holds every cell between the first and the last, so one stray cell can take gigabytes."""
    widest, tallest = b"", 0
    for cell in _FILLED_CELL.finditer(xml):
        letters = cell[1]
        if (len(letters), letters) > (len(widest), widest):
            widest = letters
        tallest = max(tallest, int(cell[2]))
    if tallest * (_address(widest, b"1")[1] + 1) > _MOST_SPANNED_CELLS:
        message = f"reaches to {widest.decode()}{tallest}, which is more than {_MOST_SPANNED_CELLS:,} cells"
        refuse(name, message, "Clear any stray cell far from the table, or save the table as CSV.")


def _address(letters: bytes, digits: bytes) -> tuple[int, int]:
    return cell_address((letters + digits).decode())
