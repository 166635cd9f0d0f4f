"""Finds the table in rows of cells: its headings under any title, and its rows among the empty ones."""

import array
import itertools
import operator
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from maintopt.inputs.corrections import Row, corrected
from maintopt.inputs.files import refuse
from maintopt.inputs.headings import Vocabulary
from maintopt.inputs.packed import SEPARATOR, PackedText
from maintopt.inputs.sheet import HEADER_ROW, MOST_COLUMNS, MOST_ROWS, Flaw, Sheet, column_letters
from maintopt.inputs.units import CURRENCY, time_unit_of
from maintopt.inputs.values import tidy
from maintopt.wording import count_of, listing, shorten

TITLE_ROWS = 50
_ROWS_AT_ONCE = 512
_MOST_CELLS = 40_000_000
_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt):?", re.IGNORECASE)


def find_header(rows: Iterable[Row], vocabulary: Vocabulary) -> tuple[int, int]:
    """Return the score of the first row that names the most fields, and its place among the rows."""
    scores = [vocabulary.score(cells[:MOST_COLUMNS]) for _, cells in rows] or [0]
    return max(scores), scores.index(max(scores))


def filled_rows(rows: Iterable[Row]) -> Iterator[Row]:
    """Yield the rows that hold anything."""
    return (row for row in rows if _any_filled(row[1]))


def assemble(rows: Iterator[Row], vocabulary: Vocabulary, name: str, all_text: bool) -> Sheet:
    """Make a sheet from rows, each with its line number."""
    rows = corrected(rows, name)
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
    for line, cells in head[index + 1 : index + 2]:
        if _is_row_of_units(cells):
            remedy = "Move each into its heading, as in 'Repair duration (h)', and remove the row."
            refuse(name, "has a row of units under its headings", remedy, line)
    body = _Body(list(header), name, all_text)
    body.read(itertools.chain(head[index + 1 :], rows))
    # A line of title is no data, but a row with several cells might be.
    titles = [line for line, cells in head[:index] if sum(map(_is_filled, cells)) > 3]
    body.note(titles, "above the headings", "taken as a title")

    headings, place = [tidy(str(cell)) for cell in header], partial(_place, name, header_line, body.lines)
    left_out = [*((line, "a title") for line, _ in head[:index]), *body.left_out]
    return Sheet(
        headings,
        body.columns(),
        len(body.lines),
        place,
        name,
        body.notes,
        body.flaws,
        lines=body.lines,
        left_out=left_out,
    )


def _place(name: str, header_line: int, lines: Sequence[int], row: int, column: int | None) -> dict[str, Any]:
    line = header_line if row == HEADER_ROW else lines[row]
    return {"file": name, "line": line, "cell": None if column is None else f"{column_letters(column)}{line}"}


def _is_filled(cell: Any) -> bool:
    return not isinstance(cell, str) or bool(tidy(cell))


def _any_filled(cells: Sequence[Any]) -> bool:
    # Counting is many times quicker, and a sheet may have a million empty rows.
    return cells.count("") < len(cells) and any(map(_is_filled, cells))


def _is_row_of_units(cells: Sequence[Any]) -> bool:
    texts = [str(cell).strip("()[] ") for cell in cells]
    has_unit = any(time_unit_of(text) or CURRENCY.fullmatch(text) for text in texts[1:])
    return has_unit and not re.search("[0-9]", "".join(texts))


class _Body:
    """The rows under a header, gathered into columns a block at a time."""

    def __init__(self, header: list[Any], name: str, all_text: bool) -> None:
        self._header, self._name, self._all_text = header, name, all_text
        self._blocks: list[list[Any]] = [[] for _ in header]
        self.lines = array.array("q")
        self.notes: list[str] = []
        self.flaws: list[Flaw] = []
        self.left_out: list[tuple[int, str]] = []
        self._short: list[int] = []
        self._repeats: list[int] = []
        self._padded: dict[int, int] = {}

    def read(self, rows: Iterator[Row]) -> None:
        most = min(MOST_ROWS, _MOST_CELLS // len(self._header))
        # A block is held back until the next has data, because the very last row may be one of totals.
        held: Sequence[Sequence[Any]] = []
        while block := list(itertools.islice(rows, _ROWS_AT_ONCE)):
            if kept := self._tidy(block):
                self._store(held)
                held = kept
            if len(self.lines) > most:
                message = f"has more than {most:,} rows of {len(self._header)} columns"
                refuse(self._name, message, "Split it.", self.lines[most])
        self._store(held[:-1] if len(self.lines) > 1 and self._drop_total(held[-1]) else held)
        # Empty cells past the last heading are harmless if every row has them; otherwise a row has slipped.
        if len(self._padded) + len(self._short) < len(self.lines) - len(self.flaws):
            self.flaws += [self._too_long(row, count) for row, count in self._padded.items()]
        self.left_out += [(line, "the headings again") for line in self._repeats]
        self.note(self._repeats, "repeating the headings", "left out")
        self.note(self._short, "with fewer cells than there are headings", "read as ending in blanks")

    def columns(self) -> list[Any]:
        if self._all_text:
            return [PackedText(SEPARATOR.join(blocks), len(self.lines)) for blocks in self._blocks]
        return [list(itertools.chain.from_iterable(blocks)) for blocks in self._blocks]

    def _store(self, rows: Sequence[Sequence[Any]]) -> None:
        for blocks, cells in zip(self._blocks, zip(*rows, strict=True), strict=False):
            blocks.append(SEPARATOR.join(cells) if self._all_text else cells)

    def _tidy(self, block: list[Row]) -> Sequence[Sequence[Any]]:
        """Return the rows of a block that hold data, each at the header's width, and note their lines."""
        lines, rows = zip(*block, strict=True)
        if self._all_text and set(map(len, rows)) == {len(self._header)}:
            leads = set(map(str.strip, map(operator.itemgetter(0), rows)))
            if leads.isdisjoint(["", self._header[0].strip()]):
                self.lines.extend(lines)
                return rows
        kept = []
        for line, cells in block:
            if mended := self._mend(line, cells):
                self.lines.append(line)
                kept.append(mended)
        return kept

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
        if not _any_filled(cells):
            return []
        if list(cells) == self._header:
            self._repeats.append(line)
            return []
        if _any_filled(cells[width:]):
            self.flaws.append(self._too_long(len(self.lines), len(cells)))
        elif len(cells) > width:
            self._padded[len(self.lines)] = len(cells)
        elif _any_filled(self._header[len(cells) :]):
            self._short.append(line)
        return [*cells[:width], *[""] * (width - len(cells))]

    def _too_long(self, row: int, count: int) -> Flaw:
        message = f"has {count} cells under {len(self._header)} headings"
        return Flaw(row, message, 'Put quotes around any cell that holds the separator, such as "1,200".')

    def _drop_total(self, last: Sequence[Any]) -> bool:
        """Forget the last row if it is one of totals, and return whether it was."""
        if not _TOTAL.fullmatch(tidy(str(next(filter(_is_filled, last), "")))):
            return False
        line = self.lines.pop()
        self.flaws = [flaw for flaw in self.flaws if flaw.row < len(self.lines)]
        self._short = [each for each in self._short if each != line]
        self._padded.pop(len(self.lines), None)
        self.left_out.append((line, "a row of totals"))
        self.note([line], "of totals", "left out")
        return True
