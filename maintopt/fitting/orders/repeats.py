"""Rows that say again what another has said."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from maintopt.arrays import Floats, Indices, combinations
from maintopt.fitting.sources import Sources
from maintopt.inputs.labels import labels_of
from maintopt.inputs.values import squash


def coded(values: Floats) -> Indices:
    """Return the same code for equal numbers, and for all blanks."""
    return np.unique(values, return_inverse=True)[1]


def exact_repeats(sources: Sources, rows: Indices, understood: Sequence[Indices]) -> Indices:
    """Return those of some rows that equal an earlier one in every column.

    ``understood`` holds the codes of the dates and numbers, which two exports may write differently.
    """
    rows, key = _shared(rows, combinations(*(codes[rows] for codes in understood))[1])
    read = ("date", "cost", "extra_cost", "duration", "labour")
    tables = [
        {
            squash(each.address(at)) or str(at): cells
            for at, cells in enumerate(each.sheet.columns)
            if at not in map(each.columns.get, read)
        }
        for each in sources.each
    ]
    for heading in dict.fromkeys(heading for table in tables for heading in table):
        if len(rows):
            cells = [
                _picked(table.get(heading), own)
                for table, own in zip(tables, sources.rows_within(rows), strict=True)
            ]
            rows, key = _shared(rows, combinations(key, labels_of(*cells).codes)[1])
    return np.delete(rows, combinations(key)[0])


def _shared(rows: Indices, key: Indices) -> tuple[Indices, Indices]:
    shared = np.bincount(key)[key] > 1
    return rows[shared], key[shared]


def _picked(cells: Any, rows: Indices) -> list[Any]:
    return [""] * len(rows) if cells is None else list(map(list(cells).__getitem__, rows.tolist()))
