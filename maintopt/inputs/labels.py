"""A column of names that repeat, as the distinct names and each row's place among them."""

from collections.abc import Sequence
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
    listed = cells.tolist() if isinstance(cells, np.ndarray) else list(cells)
    try:
        places = dict.fromkeys(listed, 0)
    except TypeError:
        return distinct([str(cell) for cell in listed])
    places = dict(zip(places, range(len(places)), strict=True))
    return list(places), np.fromiter(map(places.__getitem__, listed), np.intp, len(listed))


def label_key(name: str) -> str:
    """Return what the spellings of one name have in common. A spreadsheet drops a number's leading zeros."""
    return name.lstrip("0") if name.isdecimal() else " ".join(name.casefold().split())


def labels_of(*columns: Sequence[Any]) -> Labels:
    """Read some columns, laid end to end."""
    names: list[str] = []
    places: dict[str, int] = {}
    respelt: dict[str, str] = {}
    codes, reader, context = [], Text(), Context()
    for column in columns:
        cells, which = distinct(column)
        own = np.full(len(cells), -1)
        for number, cell in enumerate(cells):
            # An asset may well be called NA.
            if (
                name := reader.read(cell, context) if isinstance(cell, str) or not is_blank(cell) else ""
            ).strip("- "):
                own[number] = place = places.setdefault(label_key(name), len(names))
                if place == len(names):
                    names.append(name)
                elif name != names[place]:
                    respelt[name] = names[place]
        codes.append(own[which])
    return Labels(names, np.concatenate(codes), list(respelt.items()))
