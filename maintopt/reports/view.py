"""The part of a table that a report has room for."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from maintopt.result import Column, Result, Table
from maintopt.wording import printable


class View(NamedTuple):
    """Some columns, their rows as text, and a remark on what is left out."""

    name: str
    title: str
    columns: list[Column]
    rows: list[list[str]]
    note: str
    cut: str


def has_content(table: Table, column: Column) -> bool:
    """Return whether a column has anything to show."""
    cells = table.cells[column.key]
    if isinstance(cells, np.ndarray) and cells.dtype.kind == "f":
        return bool(column.blank or np.isfinite(cells).any())
    return bool(column.blank) or any(cell is not None for cell in cells)


def views(result: Result, detail: int, most_rows: int) -> list[View]:
    """Return the tables that have columns at this level of detail, the items first."""
    found = []
    for name, table in result.content.items():
        if columns := [each for each in table.columns if each.detail <= detail and has_content(table, each)]:
            rows, cut = _choose_rows(table, most_rows)
            cells = [
                [printable(each.show(value)) for value in table.values(each.key, rows)] for each in columns
            ]
            found.append(
                View(name, table.title, columns, list(map(list, zip(*cells, strict=True))), table.note, cut)
            )
    return found


def _choose_rows(table: Table, most: int) -> tuple[Sequence[int], str]:
    rows: Sequence[int] = range(len(table))
    if table.order_by:
        rows = np.argsort(np.array(table.cells[table.order_by], dtype=float), kind="stable").tolist()
    if len(table) <= most:
        return rows, ""
    rest = f"of {len(table):,} rows; the xlsx, CSV and JSON reports hold them all."
    if table.rank_by is None:
        return rows[:most], f"The first {most:,} {rest}"
    label = next(column.label for column in table.columns if column.key == table.rank_by)
    ranks = np.nan_to_num(np.array(table.cells[table.rank_by], dtype=float), nan=-np.inf)
    return np.argsort(-ranks, kind="stable")[:most].tolist(), f"The top {most:,} by '{label}', {rest}"


def footer(result: Result) -> str:
    """Return one line on how the result was made."""
    made = result.provenance
    return (
        f"Status: {result.status}. maintopt {made.get('version')}, {made.get('backend')} backend, "
        f"problem {str(made.get('problem_hash'))[:12]}."
    )
