"""Surveys the sheets of an OpenDocument workbook, which may state any cell or row once with a count."""

import zipfile
from xml.parsers import expat

from maintopt.inputs.files import refuse
from maintopt.inputs.survey import ERROR, MOST_SPANNED_CELLS, Survey, check_text


def survey_ods(archive: zipfile.ZipFile, name: str) -> dict[str, Survey]:
    """Return a survey of each sheet, by its title."""
    walk, parser = _Walk(name), expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler = walk.start, walk.text
    with archive.open("content.xml") as stream:
        parser.ParseFile(stream)
    # Unlike an xlsx workbook's, all the sheets are held at once.
    if sum(each.rows * each.columns for each in walk.surveys.values()) > MOST_SPANNED_CELLS:
        message = f"has more than {MOST_SPANNED_CELLS:,} cells over all its sheets"
        refuse(name, message, "Save the table as CSV.")
    return walk.surveys


class _Walk:
    """Follows the elements. The rows and columns are those that the latest row and cell stand for."""

    def __init__(self, name: str) -> None:
        self.surveys: dict[str, Survey] = {}
        self._name, self._survey = name, Survey(name)
        self._rows = self._columns = range(0)
        self._text = self._copies = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            title = attributes.get("table:name", "")
            self._survey = self.surveys[title] = Survey(f"{self._name} [{title}]")
            self._rows = range(0)
        elif tag == "table:table-row":
            self._rows = _after(self._rows, attributes.get("table:number-rows-repeated"))
            self._columns = range(0)
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._columns = _after(self._columns, attributes.get("table:number-columns-repeated"))
            self._cell(attributes)
        elif tag == "text:s":
            self._count(int(attributes.get("text:c", 1)))

    def text(self, text: str) -> None:
        if not text.isspace():
            self._count(len(text))

    def _count(self, size: int) -> None:
        self._text += size * self._copies
        check_text(self._text, self._name)

    def _cell(self, attributes: dict[str, str]) -> None:
        has_value = "office:value-type" in attributes or "office:value" in attributes
        self._copies = has_value * len(self._rows) * len(self._columns)
        if not has_value:
            return
        survey, top, left = self._survey, self._rows.start, self._columns.start
        survey.reach(self._rows.stop, self._columns.stop)
        if "office:string-value" in attributes:
            self._count(len(attributes["office:string-value"]))
        if attributes.get("calcext:value-type") == "error":
            survey.unseen |= {(row, column): ERROR for row in self._rows for column in self._columns}
        if (rows := int(attributes.get("table:number-rows-spanned", 1))) > 1:
            survey.merged.append(((top, left), (top + rows - 1, left)))


def _after(last: range, count: str | None) -> range:
    return range(last.stop, last.stop + max(int(count or 1), 1))
