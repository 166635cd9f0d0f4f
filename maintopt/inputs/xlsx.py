"""Surveys the sheets of an xlsx workbook."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np

from maintopt.arrays import Indices
from maintopt.inputs.files import MEGABYTE
from maintopt.inputs.sheet import cell_address
from maintopt.inputs.survey import ERROR, MOST_SPANNED_CELLS, UNCALCULATED, Survey, check_text

_COLUMN, _ROW = re.compile(rb'<c r="([A-Z]{1,3})[0-9]'), re.compile(rb'<c r="[A-Z]{1,3}([0-9]{1,7})"')
_UNUSUAL = (b't="e"', b"t='e'", b":c ", b":c>", b"<c>", b"<c\n", b"<c\t", b"<c\r")
_NO_RESULT = re.compile(rb"<f\b[^<]*+(?:</f>)?+(?!<v>[^<])")
_STRING = re.compile(rb"<(?:\w{1,20}:)?si[ />]")
_STRING_USED = re.compile(rb"""t=["']s["'][^<>]{0,200}>\s*<(?:\w{1,20}:)?v>\s*([0-9]{1,9})""")


def survey_xlsx(archive: zipfile.ZipFile, name: str) -> dict[str, Survey]:
    """Return a survey of each sheet, by its title."""
    lengths, text = _string_lengths(archive, name), 0
    surveys = {}
    for title, member in _sheet_members(archive):
        surveys[title] = Survey(f"{name} [{title}]")
        if not _is_ordinary(_pieces(archive, member)):
            _Walk(surveys[title]).through(_pieces(archive, member))
        for piece in _pieces(archive, member) if len(lengths) else ():
            used = np.array(list(map(int, _STRING_USED.findall(piece))), dtype=np.intp)
            check_text(text := text + int(lengths[used[used < len(lengths)]].sum()), name)
    return surveys


def _sheet_members(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = sheet.attrib[{key.rpartition("}")[2]: key for key in sheet.attrib}["id"]]
        yield sheet.attrib["name"], posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/")


def _string_lengths(archive: zipfile.ZipFile, name: str) -> Indices:
    """Return about how long each of the strings is that the cells share."""
    for member in archive.infolist():
        if member.filename.lower() == "xl/sharedstrings.xml":
            check_text(member.file_size, name)
            xml = archive.read(member)
            starts = np.fromiter(map(re.Match.start, _STRING.finditer(xml)), np.intp)
            return (np.diff(starts, append=len(xml)) - len("<si><t></t></si>")).clip(min=0).astype(np.intp)
    return np.empty(0, dtype=np.intp)


def _pieces(archive: zipfile.ZipFile, member: str) -> Iterator[bytes]:
    """Yield a sheet's markup a few megabytes at a time, cut between rows."""
    rest = b""
    with archive.open(member) as stream:
        while more := stream.read(4 * MEGABYTE):
            piece = rest + more
            cut = piece.rfind(b"row>") + 4 if b"row>" in piece else len(piece)
            yield piece[:cut]
            rest = piece[cut:]
    yield rest


def _is_ordinary(pieces: Iterator[bytes]) -> bool:
    """Return whether a walk would find nothing. For the usual markup that is several times quicker to see."""
    rows = columns = 0
    for piece in pieces:
        numbers = _ROW.findall(piece)
        if len(numbers) != piece.count(b"<c ") or any(mark in piece for mark in _UNUSUAL):
            return False
        if _NO_RESULT.search(piece):
            return False
        rows = max([rows, *map(int, set(numbers))])
        columns = max(
            [columns, *(cell_address(f"{at.decode()}1")[1] + 1 for at in set(_COLUMN.findall(piece)))]
        )
    return rows * columns <= MOST_SPANNED_CELLS


class _Walk:
    """Follows a sheet's elements. A row or a cell with no address comes after the one before it."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._row = self._column = -1
        self._type = self._tag = ""

    def through(self, pieces: Iterator[bytes]) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.CharacterDataHandler = self._start, self._text
        for piece in pieces:
            parser.Parse(piece)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._tag = tag = tag.rpartition(":")[2]
        if tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif tag == "c":
            self._type, address = attributes.get("t", ""), attributes.get("r", "").upper()
            if address and not re.fullmatch("[A-Z]{1,3}[1-9][0-9]{0,6}", address):
                raise ValueError(f"{address[:20]} is no address of a cell")
            self._row, self._column = cell_address(address) if address else (self._row, self._column + 1)
        if tag in ("v", "is", "f") or (tag == "c" and self._type == "e"):
            self._survey.reach(self._row + 1, self._column + 1)
            if self._type == "e" or (tag == "f" and self._type not in ("str", "inlineStr")):
                self._survey.unseen[self._row, self._column] = ERROR if self._type == "e" else UNCALCULATED

    def _text(self, text: str) -> None:
        if self._tag == "v" and self._type != "e" and not text.isspace():
            self._survey.unseen.pop((self._row, self._column), None)
