"""Cells that a user corrects without saving the table again, and the rows as the reader met them."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from maintopt.inputs.sheet import cell_address, column_letters
from maintopt.wording import shorten

Row: TypeAlias = tuple[int, Sequence[Any]]


@dataclass
class Corrections:
    """``cells`` has, for a table's name as faults give it, the new text of cells such as ``D3``.

    If ``seen`` is a dict, it receives each table's rows. ``made`` tells of each correction that took effect.
    """

    cells: Mapping[str, Mapping[str, str]]
    seen: dict[str, list[Row]] | None = None
    made: dict[tuple[str, str], str] = field(default_factory=dict)

    @contextlib.contextmanager
    def used(self) -> Iterator[None]:
        """Read tables with these corrections."""
        token = _corrections.set(self)
        try:
            yield
        finally:
            _corrections.reset(token)

    def warnings(self) -> list[str]:
        """Say what was read in place of what, so that a plan can be traced to its file."""
        return [
            self.made.get((name, cell), f"{name} has no cell {cell} that was read, so it was not corrected.")
            for name, cells in self.cells.items()
            for cell in cells
        ]

    def applied(self, rows: Iterator[Row], name: str) -> Iterator[Row]:
        """Yield the rows of one table, all widened if a correction lies to their right."""
        by_line: dict[int, dict[int, str]] = {}
        for cell, text in self.cells.get(name, {}).items():
            row, column = cell_address(cell)
            by_line.setdefault(row + 1, {})[column] = text
        width = max((max(own) + 1 for own in by_line.values()), default=0)
        for line, given in rows:
            cells = [*given, *[""] * (width - len(given))]
            for column, text in by_line.get(line, {}).items():
                cell, before = f"{column_letters(column)}{line}", shorten(str(cells[column]))
                self.made[name, cell] = (
                    f"{name}, cell {cell}: '{shorten(text)}' is used in place of '{before}'."
                )
                cells[column] = text
            yield line, cells


_corrections: ContextVar[Corrections | None] = ContextVar("corrections", default=None)


def corrected(rows: Iterator[Row], name: str) -> Iterator[Row]:
    """Return a table's rows under the corrections that are in use, if any."""
    if (corrections := _corrections.get()) is None:
        return rows
    rows = corrections.applied(rows, name) if name in corrections.cells else rows
    if corrections.seen is None:
        return rows
    corrections.seen[name] = list(rows)
    return iter(corrections.seen[name])
