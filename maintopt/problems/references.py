"""Columns that name the entries of another list."""

from collections.abc import Iterable, Sequence

import numpy as np

from maintopt.arrays import Indices
from maintopt.inputs.records import Records
from maintopt.wording import nearest

_MOST_HINTS, _MOST_SPELLINGS = 20, 2000


def spelt_like(name: str, known: Iterable[str]) -> str | None:
    """Return the name that one may be a misspelling of, whatever the case of either."""
    spelt = {each.lower(): each for each in known}
    return spelt.get(nearest(name, spelt) or "")


class Index:
    """The places of a list's entries, by name. ``what`` is the key of that list."""

    def __init__(self, names: Sequence[str | None], what: str) -> None:
        self._places, self._what = {name: place for place, name in enumerate(names) if name is not None}, what
        self._hints = 0

    def get(self, name: str | None) -> int:
        """Return an entry's place, or -1."""
        return self._places.get(name or "", -1)

    def objection(self, name: str) -> tuple[str, str]:
        """Return the message and the remedy for a name that no entry has."""
        self._hints += 1
        known = list(self._places)[:_MOST_SPELLINGS] if self._hints <= _MOST_HINTS else []
        match = spelt_like(name, known)
        remedy = f"Did you mean '{match}'?" if match else f"Add it to {self._what}, or correct it here."
        return f"is not the name of any of the {self._what}", remedy

    def places(self, records: Records, key: str) -> Indices:
        """Return the place that each row of a column names, or -1; and reject the names that are unknown."""
        if not (given := records.given(key)).any():
            return np.full(len(records), -1)
        found = np.fromiter((self._places.get(name, -1) for name in records[key]), np.intp, len(records))
        unknown: dict[str, list[int]] = {}
        for row in np.flatnonzero(given & (found < 0)).tolist():
            unknown.setdefault(records[key][row], []).append(row)
        for name, rows in unknown.items():
            records.reject(np.array(rows), key, *self.objection(name))
        return found
