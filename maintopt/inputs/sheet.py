"""A table's cells before they are understood, and where each one stands."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

MOST_ROWS = 2_000_000
MOST_COLUMNS = 1000
HEADER_ROW = -1


class Edit(NamedTuple):
    """A value set from outside: for the rows of this number or name, or ``*`` for all."""

    rows: str
    path: tuple[str, ...]
    value: Any

    @property
    def address(self) -> str:
        """Its dotted path within the list."""
        return ".".join([self.rows, *self.path])


class Flaw(NamedTuple):
    """Something wrong with a whole row, or with one of its keys."""

    row: int
    message: str
    remedy: str
    path: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Sheet:
    """Headings and columns of raw cells.

    Attributes
    ----------
    place
        Gives the fields of a fault that say where a row stands, or its cell in a column. In a document,
        the path of a key may stand for the column.
    mark
        The decimal mark, where the format or the user states it.
    usual_mark
        The mark to assume where no number shows it; None where either is as likely.
    inline
        Whether the rows are the entries of a list in a document.
    from_workbook
        Whether the cells have formats that cannot be seen here.
    lines
        Each row's line, if the rows came from a file.
    left_out
        The lines that hold something but are no rows, each with what it was taken for.
    caveat
        A sentence without which a headline about these rows would mislead.
    """

    headings: Sequence[str]
    columns: Sequence[Any]
    length: int
    place: Callable[[int, Any], dict[str, Any]]
    name: str
    notes: Sequence[str] = ()
    flaws: Sequence[Flaw] = ()
    mark: str | None = None
    usual_mark: str | None = None
    inline: bool = False
    from_workbook: bool = False
    edits: Sequence[Edit] = ()
    files: Sequence[str] = ()
    lines: Sequence[int] = ()
    left_out: Sequence[tuple[int, str]] = ()
    caveat: str = ""

    def __len__(self) -> int:
        return self.length

    def take(self, rows: Sequence[int]) -> "Sheet":
        """Return some of the rows, which keep their places in the file."""
        moved = {row: at for at, row in enumerate(rows)}
        return replace(
            self,
            columns=[[cells[row] for row in rows] for cells in map(list, self.columns)],
            length=len(rows),
            place=lambda row, column: self.place(row if row == HEADER_ROW else rows[row], column),
            flaws=[flaw._replace(row=moved[flaw.row]) for flaw in self.flaws if flaw.row in moved],
            lines=[self.lines[row] for row in rows] if self.lines else (),
        )


def cell_address(cell: str) -> tuple[int, int]:
    """Return the row and the column, counted from 0, of a cell such as ``D3``."""
    letters = cell.rstrip("0123456789")
    column = sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
    return int(cell[len(letters) :]) - 1, column - 1


def column_letters(column: int) -> str:
    """Return a spreadsheet's name for a column that is counted from 0."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
