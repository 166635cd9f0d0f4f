"""Finds the table in rows of cells: its headings under any title, and its rows among the empty ones."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeAlias

from maintopt.inputs.files import refuse
from maintopt.inputs.headings import Vocabulary
from maintopt.inputs.sheet import HEADER_ROW, MOST_COLUMNS, MOST_ROWS, Flaw, Sheet, column_letters
from maintopt.inputs.values import tidy
from maintopt.wording import count_of, listing, shorten

Row: TypeAlias = tuple[int, Sequence[Any]]

TITLE_ROWS = 50
_MOST_CELLS = 40_000_000
_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt):?", re.IGNORECASE)


def find_header(rows: Iterable[Row], vocabulary: Vocabulary) -> tuple[int, int]:
    """Return the score of the first row that names the most fields, and its place among the rows."""
    scores = [vocabulary.score(cells[:MOST_COLUMNS]) for _, cells in rows] or [0]
    return max(scores), scores.index(max(scores))


def filled_rows(rows: Iterable[Row]) -> Iterator[Row]:
    """Yield the rows that hold anything."""
    return (row for row in rows if any(map(_is_filled, row[1])))


def assemble(rows: Iterator[Row], vocabulary: Vocabulary, name: str) -> Sheet:
    """Make a sheet from rows, each with its line number."""
    head = list(itertools.islice(filled_rows(rows), TITLE_ROWS))
    score, index = find_header(head, vocabulary)
    if not score:
        seen = f" (the first is '{shorten(', '.join(map(str, head[0][1][:20])))}')" if head else ""
        remedy = f"Put headings such as {listing(list(vocabulary.fields)[:6], most=6)} above the data."
        refuse(name, f"has no row of known headings{seen}", remedy)
    header_line, header = head[index]
    if len(header) > MOST_COLUMNS:
        refuse(
            name, f"has more than {MOST_COLUMNS:,} columns", "Remove those that are not needed.", header_line
        )
    body = _Body(list(header), name)
    body.read(itertools.chain(head[index + 1 :], rows))
    titles = [line for line, _ in head[:index]]
    body.note(titles, "above the headings", "taken as a title")

    lines = body.lines

    def place(row: int, column: int | None) -> dict[str, Any]:
        line = header_line if row == HEADER_ROW else lines[row]
        return {
            "file": name,
            "line": line,
            "cell": None if column is None else f"{column_letters(column)}{line}",
        }

    columns = [body.cells[column :: len(header)] for column in range(len(header))]
    return Sheet(
        [tidy(str(cell)) for cell in header], columns, len(lines), place, name, body.notes, body.flaws
    )


def _is_filled(cell: Any) -> bool:
    return not isinstance(cell, str) or bool(tidy(cell))


class _Body:
    """The rows under a header, with their cells end to end."""

    def __init__(self, header: list[Any], name: str) -> None:
        self._header, self._name = header, name
        self.cells: list[Any] = []
        self.lines: list[int] = []
        self.notes: list[str] = []
        self.flaws: list[Flaw] = []
        self._short: list[int] = []
        self._repeats: list[int] = []
        self._padded: dict[int, int] = {}

    def read(self, rows: Iterable[Row]) -> None:
        width, first = len(self._header), self._header[0]
        most = min(MOST_ROWS, _MOST_CELLS // width)
        for line, cells in rows:
            lead = cells[0] if len(cells) == width else ""
            if lead in ("", first) or (type(lead) is str and lead.isspace()):
                cells = self._mend(line, cells)
                if not cells:
                    continue
            self.cells += cells
            self.lines.append(line)
            if len(self.lines) > most:
                refuse(self._name, f"has more than {most:,} rows of {width} columns", "Split it.", line)
        self._drop_total()
        # Empty cells past the last heading are harmless if every row has them; otherwise a row has slipped.
        if len(self._padded) + len(self._short) < len(self.lines) - len(self.flaws):
            self.flaws += [
                self._too_long(row, count) for row, count in self._padded.items() if row < len(self.lines)
            ]
        self.note(self._repeats, "repeating the headings", "left out")
        self.note(self._short, "with fewer cells than there are headings", "read as ending in blanks")

    def note(self, lines: Sequence[int], which: str, outcome: str) -> None:
        """Say what became of some lines."""
        if lines:
            where = f"line{'s' * (len(lines) > 1)} {listing([str(line) for line in lines])}"
            verb = "was" if len(lines) == 1 else "were"
            self.notes.append(
                f"{self._name}: {count_of(len(lines), 'row')} {which} ({where}) {verb} {outcome}."
            )

    def _mend(self, line: int, cells: Sequence[Any]) -> list[Any]:
        """Return a row at the header's width, or nothing if it holds no data."""
        width = len(self._header)
        if not any(map(_is_filled, cells)):
            return []
        if list(cells) == self._header:
            self._repeats.append(line)
            return []
        if any(map(_is_filled, cells[width:])):
            self.flaws.append(self._too_long(len(self.lines), len(cells)))
        elif len(cells) > width:
            self._padded[len(self.lines)] = len(cells)
        elif any(map(_is_filled, self._header[len(cells) :])):
            self._short.append(line)
        return [*cells[:width], *[""] * (width - len(cells))]

    def _too_long(self, row: int, count: int) -> Flaw:
        message = f"has {count} cells under {len(self._header)} headings"
        return Flaw(row, message, 'Put quotes around any cell that holds the separator, such as "1,200".')

    def _drop_total(self) -> None:
        last = self.cells[-len(self._header) :]
        filled = [cell for cell in last if _is_filled(cell)]
        if len(self.lines) > 1 and _TOTAL.fullmatch(tidy(str(filled[0]))):
            del self.cells[-len(self._header) :]
            line = self.lines.pop()
            self.flaws = [flaw for flaw in self.flaws if flaw.row < len(self.lines)]
            self._short = [each for each in self._short if each != line]
            self.note([line], "of totals", "left out")
