"""Rows that say again what another has said."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from maintopt.arrays import Floats, Indices, combinations, repeated
from maintopt.fitting.sources import Sources
from maintopt.inputs.labels import labels_of
from maintopt.inputs.packed import SEPARATOR, PackedText
from maintopt.inputs.values import squash
from maintopt.wording import count_of

if TYPE_CHECKING:
    from maintopt.fitting.orders.reading import Orders

_LONGEST_ORDER_DAYS = 31
_ROUNDED = re.compile(r"[0-9][.,]?[0-9]*[eE]\+[0-9]+")


def coded(values: Floats) -> Indices:
    """Return the same code for equal numbers, and for all blanks."""
    return np.unique(values, return_inverse=True)[1]


def exact_repeats(sources: Sources, rows: Indices, understood: Sequence[Any]) -> Indices:
    """Return those of some rows that equal an earlier one in every column.

    ``understood`` holds the assets, dates and numbers as they were read, which two exports may write
    differently. The first two rule out most rows quickly.
    """
    rows = rows[repeated(1e5 * understood[0][rows] + np.round(understood[1][rows], 3))]
    rows, key = _shared(rows, combinations(*(coded(each[rows]) for each in understood))[1])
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
    return (
        [""] * len(rows)
        if cells is None or not len(rows)
        else list(map(list(cells).__getitem__, rows.tolist()))
    )


def order_numbers(sources: Sources) -> Indices:
    """Return a code for each order's number; -1 for none, and it may be for one that stands only once."""
    found, columns = np.full(len(sources), -1), [each.cells("order") for each in sources.each]
    if not sources.has("order"):
        return found
    rows, texts = (
        np.arange(len(found)),
        [each.text for each in columns if isinstance(each, PackedText) and len(each)],
    )
    if len(texts) == len(columns) and (text := SEPARATOR.join(texts)).isascii() and "+" not in text:
        # Naming a million numbers is slow, so only those that may be spellings of one are named.
        alike = re.sub("\x000+", SEPARATOR, SEPARATOR + "".join(text.lower().split())).split(SEPARATOR)[1:]
        rows = np.flatnonzero(repeated(np.fromiter(map(hash, alike), np.int64, len(alike))))
    names, found[rows], _ = labels_of(*map(_picked, columns, sources.rows_within(rows)))
    if lost := [at for at, name in enumerate(names) if "+" in name and _ROUNDED.fullmatch(name)]:
        sources.notes.append(
            f"Order numbers such as {names[lost[0]]} have lost digits in a spreadsheet, and are not used."
        )
    return np.where(np.isin(found, lost), -1, found)


def once_each(
    sources: Sources, orders: "Orders", rows: Indices, position: Indices
) -> tuple[Indices, Floats, Indices]:
    """Return which of some rows to keep, their days, and their orders. An order's lines have its first day.

    Of an order that several files hold, the last file's lines count, and of those, one for each cost.
    """
    day, numbers = orders.day[rows], orders.number[rows]
    kept = (numbers < 0) | (np.bincount(numbers + 1)[numbers + 1] == 1)
    numbered, of_order = np.flatnonzero(~kept), np.arange(len(rows))
    own, file = rows[numbered], sources.file[rows[numbered]]
    number = combinations(orders.number[own], position[numbered], orders.failed[own].astype(np.intp))[1]
    order = _told_apart(sources, number, day[numbered])
    latest, earliest = np.zeros(len(order), dtype=np.intp), np.full(len(order), np.inf)
    np.maximum.at(latest, order, file)
    current = np.flatnonzero(file == latest[order])
    np.minimum.at(earliest, order[current], day[numbered[current]])
    day[numbered] = earliest[order]
    lines = current[combinations(order[current], coded(orders.cost[own[current]]))[0]]
    of_order[numbered] = len(rows) + order
    kept[numbered[lines]] = True
    return np.flatnonzero(kept), day, of_order


def _told_apart(sources: Sources, number: Indices, day: Floats) -> Indices:
    """Return each line's order. A number that comes again much later has been used again."""
    lines = np.lexsort((day, number))
    same = np.diff(number[lines], prepend=-1) == 0
    reused = same & (np.diff(day[lines], prepend=0) > _LONGEST_ORDER_DAYS)
    if count := int(reused.sum()):
        sources.notes.append(
            f"{count_of(count, 'row')} had the number of an order over {_LONGEST_ORDER_DAYS} days earlier, "
            "and counted as another order."
        )
    order = np.empty_like(number)
    order[lines] = np.cumsum(~same | reused) - 1
    return order
