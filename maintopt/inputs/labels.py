"""A column of names that repeat, as the distinct names and each row's place among them."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from maintopt.arrays import Indices
from maintopt.inputs.values import Context, Text, is_blank
from maintopt.wording import count_of


class Labels(NamedTuple):
    """Names in the order of their first rows. A blank row's code is -1.

    ``respelt`` pairs each spelling that was taken for an earlier name with that name.
    """

    names: list[str]
    codes: Indices
    respelt: list[tuple[str, str]]

    def notes(self, what: str) -> list[str]:
        """Return a warning if any spellings were joined."""
        if not self.respelt:
            return []
        other, name = self.respelt[0]
        return [
            f"{count_of(len(self.respelt), 'spelling')} of {what} differed from another only in case, spaces "
            f"or leading zeros, and counted as the same: '{other[:60]}' as '{name[:60]}'."
        ]


def distinct(cells: Any) -> tuple[list[Any], Indices]:
    """Return the distinct cells in the order of their first rows, and each row's place among them."""
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "fiu":
        _, first, which = np.unique(cells, return_index=True, return_inverse=True)
        return cells[np.sort(first)].tolist(), np.argsort(np.argsort(first))[which]
    listed = cells.tolist() if isinstance(cells, np.ndarray) else list(cells)
    try:
        places = dict.fromkeys(listed, 0)
    except TypeError:
        return distinct([str(cell) for cell in listed])
    places = dict(zip(places, range(len(places)), strict=True))
    return list(places), np.fromiter(map(places.__getitem__, listed), np.intp, len(listed))


@lru_cache(4096)
def label_key(name: str) -> str:
    """Return what the spellings of one name have in common. A spreadsheet drops a number's leading zeros."""
    name = name if name.isascii() else unicodedata.normalize("NFKC", name)
    return name.lstrip("0") if name.isdecimal() else " ".join(name.casefold().split())


def labels_of(*columns: Sequence[Any]) -> Labels:
    """Read some columns, laid end to end."""
    spellings: list[str] = []
    rows = []
    for column in columns:
        cells, which = distinct(column)
        rows.append(which + len(spellings))
        spellings += [cell.strip() if type(cell) is str and cell.isascii() else _name(cell) for cell in cells]
    filled = np.flatnonzero([name.strip("- ") != "" for name in spellings])
    spellings, codes = [spellings[at] for at in filled.tolist()], np.full(len(spellings), -1)
    codes[filled] = places = distinct(map(label_key, spellings))[1]
    names = [spellings[at] for at in np.unique(places, return_index=True)[1].tolist()]
    pairs = zip(spellings, places.tolist(), strict=True) if len(names) < len(spellings) else ()
    respelt = {name: names[at] for name, at in pairs if name != names[at]}
    return Labels(names, codes[np.concatenate(rows)], list(respelt.items()))


def _name(cell: Any) -> str:
    # An asset may well be called NA.
    return Text().read(cell, Context()) if isinstance(cell, str) or not is_blank(cell) else ""
