"""Reads the names and values in a structure, and keeps its faults."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

from maintopt.arrays import Indices
from maintopt.inputs.models import Model
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.phrases import UNKNOWN_KEY
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.values import Context, Flag, Text
from maintopt.inputs.yaml_text import KeyPath
from maintopt.problems.kind import Lists
from maintopt.problems.references import spelt_like
from maintopt.wording import listing, suggestion

MOST_ENTRIES = 1_000_000
MOST_FAULTS = 200


def filled(given: Any) -> bool:
    return given is not None and not (isinstance(given, str | list | tuple) and not given)


class GiveUp(Exception):
    """The structure is too large or too faulty to read on."""


class Cursor:
    """``used`` collects the parts that are named."""

    def __init__(self, lists: Lists, key: str, names: Sequence[str | None], counts: Indices) -> None:
        self._lists, self._key, self._names, self._counts = lists, key, names, counts.tolist()
        self._parts = {name: part for part, name in enumerate(names) if name is not None}
        self._faults, self._top = 0, tuple[str | int, ...](["structure"])
        self.used: set[int] = set()

    def _part(self, given: Any, path: KeyPath, listed: bool, nodes: set[Any] | None = None) -> int:
        if (name := self._value(Text(), given, path)) is None:
            return 0
        if (part := self._parts.get(name)) is None:
            others = (
                [*itertools.islice(self._parts, 2000), *filter(None, nodes or ())]
                if self._faults < 20
                else []
            )
            match = spelt_like(name, others)
            self.used.add(self._parts.get(match or "", -1))
            remedy = f"Add it to {self._key}" + (", or to junctions." if nodes else ", or correct it here.")
            message = f"is not the name of any of the {self._key}"
            return self._reject(path, message, f"Did you mean '{match}'?" if match else remedy, name)
        self.used.add(part)
        if self._counts[part] > 1 and not listed:
            remedy = f"Say how they join, as in {{parallel: [{name}]}}."
            self._reject(path, f"stands for {self._counts[part]:,} units", remedy, name)
        return part

    def _list(self, given: Any, path: KeyPath) -> Sequence[Any]:
        given = given.tolist() if hasattr(given, "tolist") else given
        if isinstance(given, list | tuple) and given:
            return given
        self._pardon(given)
        is_empty = given is None or isinstance(given, list | tuple)
        remedy = "List its members in brackets, as in [pump, valve]."
        self._reject(path, "is empty" if is_empty else "is not a list", remedy, None if is_empty else given)
        return []

    def _has_keys(self, given: Any, path: KeyPath, schema: type[Model]) -> bool:
        before, fields = self._faults, schema.model_fields
        if not isinstance(given, Mapping):
            self._reject(path, "is not a set of keys", f"Give {listing(list(fields))}.", given)
        else:
            for key in (str(key) for key in given if key not in fields):
                self._reject((*path, key), UNKNOWN_KEY, suggestion(key, list(fields)))
            for key in (
                key for key, field in fields.items() if field.is_required() and given.get(key) is None
            ):
                self._reject((*path, key), "is missing", fields[key].description or "Add it.")
        if self._faults > before:
            self._pardon(given)
        return self._faults == before

    def _value(self, reader: Text | Flag | Quantity, given: Any, path: KeyPath) -> Any:
        try:
            if not filled(given) and not isinstance(given, list | tuple):
                raise Unreadable("is empty", "Fill it in, or remove it.")
            return reader.read(given, Context())
        except Unreadable as error:
            self._reject(path, error.message, error.remedy, given)
            return None

    def _pardon(self, given: Any) -> None:
        """Count the names in a faulty block as used, so that they bring no further faults."""
        pending = [given]
        for each in pending:
            if isinstance(each, Mapping | list | tuple):
                pending += each.values() if isinstance(each, Mapping) else each
            else:
                self.used.update(
                    self._parts.get(name.strip(), -1) for name in (str(each), *str(each).split(","))
                )
            if len(pending) > MOST_ENTRIES:
                return

    def _reject(self, path: KeyPath, message: str, remedy: str, value: object = None) -> int:
        self._lists.reject(path, message, remedy, value)
        self._faults += 1
        if self._faults >= MOST_FAULTS:
            self._lists.reject(self._top, f"was not read past its first {MOST_FAULTS} faults", "Mend those.")
            raise GiveUp
        return 0

    def _whole(self, given: Mapping[str, Any], path: KeyPath, key: str, most: int, of: str) -> int:
        """Return a count that may be no more than some other, and 1 if it is left out or at fault."""
        if given.get(key) is None or not (value := self._value(Quantity(least=1), given[key], (*path, key))):
            return 1
        if value % 1:
            self._reject((*path, key), "is not a whole number", "Round it.", given[key])
        elif value > most:
            self._reject((*path, key), f"is above {of}", f"Give a {key} from 1 to {most:,}.", given[key])
        return int(value) if value <= most else 1

    def _optional(
        self, reader: Flag | Quantity, given: Mapping[str, Any], path: KeyPath, usual: float
    ) -> Any:
        found = None if given.get(str(path[-1])) is None else self._value(reader, given[str(path[-1])], path)
        return usual if found is None else found
