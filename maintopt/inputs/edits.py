"""Which rows and fields of a list an override names."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from maintopt.arrays import Indices
from maintopt.inputs.models import Field
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.sheet import Edit


def rows_called(address: str, count: int, names: Any, inner: tuple[str, Any] | None) -> Indices:
    """Return the rows of an entry that goes by its name, its number or ``*``, or of one inside it.

    Where an entry spans several rows, ``inner`` gives the key of its own list, and each row's name in that.
    """
    outer, found, within = address.partition(f".{inner[0]}.") if inner else (address, "", "")
    rows = np.arange(count) if outer == "*" else np.flatnonzero(names == outer)
    entries = list(dict.fromkeys(names)) if inner else range(count)
    if (place := _place_of(outer, len(entries))) is not None:
        rows = np.flatnonzero(names == entries[place]) if inner else np.array([place])
    if not (inner and found) or within == "*":
        return rows
    if (place := _place_of(within, len(rows))) is not None and outer != "*":
        return rows[place : place + 1]
    return rows[np.flatnonzero(inner[1][rows] == within)]


def scalable(fields: Mapping[str, Field], edit: Edit) -> dict[str, Quantity]:
    """Return the quantity that an edit names, with the times under it: a life's, or a law's for it."""
    return {
        key: reader
        for key, field in fields.items()
        if isinstance(reader := field.reader, Quantity)
        and field.path[: len(edit.path)] == edit.path
        and (field.path == edit.path or reader.dimension == "time" or reader.logarithmic)
    }


def _place_of(word: str, count: int) -> int | None:
    is_number = word.isdecimal() and len(word) < 10 and str(int(word)) == word
    return int(word) if is_number and int(word) < count else None
