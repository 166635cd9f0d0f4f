"""Lives that are problems of their own, such as a block diagram in place of a law."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from maintopt.errors import InputError
from maintopt.inputs.documents import DOCUMENT_SUFFIXES, Document, read_document
from maintopt.inputs.files import beside
from maintopt.inputs.models import Model
from maintopt.inputs.records import Records
from maintopt.lifetimes.tabulated import Curve
from maintopt.problems.kind import Problem
from maintopt.problems.life import INNER_KINDS, InnerProblem

if TYPE_CHECKING:
    from maintopt.evaluators.states.process import Rewarded

_MOST_LEVELS = 8
_MOST_LIVES = 1000


@dataclass(frozen=True, eq=False)
class InnerLife:
    """A document that is a life. ``scale`` converts its times to those of the problem that uses it."""

    survival: Callable[[], Curve]
    states: "Rewarded | None"
    scale: float
    typed: Callable[[], Problem]
    fingerprint: str
    notes: list[str]
    files: list[str]
    names: list[str]

    @cached_property
    def curve(self) -> Curve:
        """Its survival curve."""
        return self.survival()

    def __str__(self) -> str:
        return self.fingerprint


def as_problems(columns: Mapping[str, Any]) -> dict[str, Any]:
    """Return columns with each inner life as its typed problem, which can be read again from anywhere."""
    found = dict(columns)
    for key in (key for key in columns if key.endswith(tuple(INNER_KINDS)) and columns[key].dtype == object):
        typed = {life: life.typed() for life in dict.fromkeys(columns[key]) if isinstance(life, InnerLife)}
        found[key] = np.fromiter(map(typed.get, columns[key]), object)
    return found


class InnerLives:
    """Reads the inner lives of one problem, and theirs in turn, each only once."""

    def __init__(self, load: Callable[[Document, str, str | None, "InnerLives", bool], InnerLife]) -> None:
        self._load = load
        # The cells are kept too, so that no other object can take the identity of one.
        self._known: dict[tuple[object, str | None], tuple[Any, InnerLife | None]] = {}
        self._open: list[object] = []

    def resolve(self, records: Records, document: Document, takes_states: bool) -> list[str]:
        """Put an ``InnerLife`` in place of each cell that names one, and return the files that were read."""
        files = []
        for field in [each for each in records.fields.values() if isinstance(each.reader, InnerProblem)]:
            key, name = field.key, field.path[-1]
            if not (given := records.given(key)).any():
                continue
            family = key.removesuffix(name) + "distribution"
            if not records.has(family) and key == name and not given.all():
                records.fill(family, ~given & ~records.blank("shape"), "weibull")
                records.notes.append(
                    f"{records.sheet.name} has no 'distribution' column, so every law is a Weibull."
                )
            records.fill(family, given & records.blank(family), name)
            for rows in _alike(records[key], np.flatnonzero(given)):
                if life := self._life(records, rows, key, document, takes_states):
                    records.fill(key, np.array(rows), life)
                    records.notes += life.notes
                    files += life.files
        return files

    def _life(
        self, records: Records, rows: list[int], key: str, outer: Document, takes_states: bool
    ) -> InnerLife | None:
        cell, place = records[key][rows[0]], records.place(rows[0], key)
        is_path = isinstance(cell, str | os.PathLike)
        holder = None if place.get("file") == "--set" else next(iter(records.sheet.files), outer.path)
        path = beside(Path(holder).parent if holder else Path(), os.fspath(cell)) if is_path else None
        identity: object = os.path.realpath(path) if path and "\0" not in str(path) else id(cell)
        identity, name = (identity, records.fields[key].path[-1]), records.fields[key].path[-1]
        if refusal := self._refusal(identity, path):
            records.reject(np.array(rows), key, *refusal)
            return None
        if (identity, records.time_unit) not in self._known:
            self._known[identity, records.time_unit] = cell, None
            self._open.append(identity)
            keys = tuple(int(step) if step.isdecimal() else step for step in place["key"].split("."))
            try:
                document = read_document(path) if path else _inline(cell, outer, keys)
                if not isinstance(document.data, dict):
                    records.reject(np.array(rows), key, "is not a problem", "Give one that is a set of keys.")
                    return None
                life = self._load(document, name, records.time_unit, self, takes_states)
                self._known[identity, records.time_unit] = cell, life
            except InputError as error:
                within = "" if path else f"{place['key']}."
                records.faults += [replace(each, key=each.key and within + each.key) for each in error.faults]
            finally:
                self._open.pop()
        if (found := self._known[identity, records.time_unit][1]) is None:
            records.reject(
                np.array(rows[:1]), key, "cannot be used", "Mend the faults that are listed for it."
            )
        return found

    def _refusal(self, identity: object, path: Path | None) -> tuple[str, str] | None:
        if path and path.suffix.lower() not in DOCUMENT_SUFFIXES:
            return (
                "is not the path of a problem file",
                "Name a YAML, JSON or TOML file. A column of drawings or remarks needs another heading.",
            )
        if identity in self._open:
            return "is part of itself", "Name another diagram."
        if len(self._open) >= _MOST_LEVELS:
            return f"lies more than {_MOST_LEVELS} diagrams deep", "Write some of them as one."
        if len(self._known) >= _MOST_LIVES and not any(identity == known for known, _ in self._known):
            return f"is past the limit of {_MOST_LIVES:,} different diagrams", "Let like parts name one file."
        return None


def _alike(cells: Any, rows: Any) -> list[list[int]]:
    groups: dict[object, list[int]] = {}
    for row in rows.tolist():
        groups.setdefault(cells[row] if isinstance(cells[row], str) else id(cells[row]), []).append(row)
    return list(groups.values())


def _inline(cell: Any, outer: Document, keys: tuple[str | int, ...]) -> Document:
    data = {key: dict(each) if isinstance(each, Model) else each for key, each in dict(cell).items()}
    return Document(data, outer.path, outer=(outer, keys))
