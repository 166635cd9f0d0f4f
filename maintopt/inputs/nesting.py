"""Entries that hold a list of their own, or keys that the user names, laid out as rows and columns."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pydantic import BaseModel

from maintopt.inputs.documents import Document
from maintopt.inputs.files import refuse
from maintopt.inputs.headings import Vocabulary
from maintopt.inputs.models import Field, Model, shown
from maintopt.inputs.phrases import UNKNOWN_KEY
from maintopt.inputs.sheet import MOST_ROWS, Flaw, Sheet
from maintopt.inputs.tables import sheet_of_entries
from maintopt.inputs.values import Headings, Named, squash, tidy
from maintopt.inputs.yaml_text import KeyPath
from maintopt.wording import suggestion

MOST_NAMES = 50
# These start the path of a key that is no column, and say which of the two entries it stands in.
_INNER, _OUTER = "<inner>", "<outer>"


def with_names(fields: Iterable[Field], names: Sequence[str], headings: Iterable[str] = ()) -> list[Field]:
    """Return fields with one for each name in place of each that is ``Named``.

    Such a field has the heading ``uses_cost``; for the ``names`` given, ``cost`` will do too.
    """
    plain, headings = list(fields), list(headings)
    taken = {squash(word) for field in plain for word in (field.key, *field.headings.words)}
    found = [field for field in plain if not isinstance(field.reader, Named)]
    for field in plain:
        if isinstance(field.reader, Named):
            stem = re.compile(rf"{field.key}[ _.]+(.*?)\s*(?:[(\[].*)?", re.IGNORECASE | re.DOTALL)
            met = (match[1] for heading in headings if (match := stem.fullmatch(tidy(heading)[:200])))
            distinct: dict[str, str] = {}
            for name in (*names, *met):
                if squash(name) and squash(re.split(r"[(\[]", name)[0]) not in distinct:
                    distinct.setdefault(squash(name), name)
            for word, name in list(distinct.items())[:MOST_NAMES]:
                bare = (name,) if name in names and word not in taken else ()
                found.append(Field((*field.path, name), field.reader.each, False, Headings(bare)))
    return found


@dataclass(frozen=True)
class Nesting:
    """An entry's own list: its ``key``, the schema of its entries, and the column that their names go to.

    Each inner entry is a row. The outer entry's name is on all of them, and its other keys on the first.
    """

    key: str
    entry: type[Model]
    name_key: str

    def sheet(
        self, entries: Sequence[Any], document: Document, key: str, fields: list[Field], names: Sequence[str]
    ) -> tuple[Sheet, Vocabulary]:
        """Return the rows of a list in a document, and the vocabulary that their keys call for."""
        rows: list[Any] = []
        origins: list[KeyPath] = []
        flaws: list[Flaw] = []
        for number, entry in enumerate(entries):
            for origin, row, own_flaws in self._rows(_keys_of(entry), len(rows)):
                rows.append(row)
                origins.append((number, *origin))
                flaws += own_flaws
            if len(rows) > MOST_ROWS:
                refuse(document.path, f"has more than {MOST_ROWS:,} {self.key}", "Split it.")
        named = [field.key for field in fields if isinstance(field.reader, Named)]
        held = ((each, row.get(each)) for row in rows if isinstance(row, dict) for each in named)
        met = dict.fromkeys(str(name) for _, inner in held if isinstance(inner, Mapping) for name in inner)
        vocabulary = Vocabulary(with_names(fields, [*names, *met] or ["cost"]))

        def locate(row: int, within: KeyPath) -> KeyPath:
            origin = origins[row]
            if within[:1] in ((_INNER,), (_OUTER,)):
                return (*(origin if within[0] == _INNER else origin[:1]), *within[1:])
            if within[:1] == (self.name_key,) and origin[1:]:
                return (*origin, "name")
            inner = not within or (within[0] != "name" and within[0] in self.entry.model_fields)
            return (*(origin if inner else origin[:1]), *within)

        sheet = sheet_of_entries(rows, document, key, vocabulary, locate)
        own = [each._replace(remedy=self._remedy(each, fields)) for each in sheet.flaws]
        return replace(sheet, flaws=[*own, *flaws]), vocabulary

    def _remedy(self, flaw: Flaw, fields: list[Field]) -> str:
        """The list's own key is no column, but may well be what a stray key was meant for."""
        if len(flaw.path) != 1 or flaw.message != UNKNOWN_KEY:
            return flaw.remedy
        known = dict.fromkeys([self.key, *(field.path[0] for field in fields if field.key != self.name_key)])
        return suggestion(flaw.path[0], list(known))

    def _rows(self, entry: Any, first: int) -> list[tuple[KeyPath, Any, list[Flaw]]]:
        """Return an entry's rows, each with its path within the entry and its flaws."""
        if not isinstance(entry, dict) or (listed := entry.pop(self.key, None)) is None:
            return [((), entry, [])]
        if not isinstance(listed, list | tuple) or not listed:
            message, remedy = f"are '{shown(listed)}' and not a list", "List at least one, each after a dash."
            return [((), entry, [Flaw(first, f"has {self.key} that {message}", remedy)])]
        known = list(self.entry.model_fields)
        shared = [key for key in entry if key != "name" and key in (*known, self.name_key)]
        found: list[tuple[KeyPath, Any, list[Flaw]]] = []
        for number, inner in enumerate(map(_keys_of, listed)):
            row = (
                {"name": entry.get("name")}
                if number
                else {key: entry[key] for key in entry if key not in shared}
            )
            flaws = []
            if not isinstance(inner, dict):
                flaws.append(
                    Flaw(
                        first + number,
                        f"is '{shown(inner)}' and not a set of keys",
                        "Give keys such as name.",
                    )
                )
            for key, value in inner.items() if isinstance(inner, dict) else ():
                if key in known:
                    row[self.name_key if key == "name" else key] = value
                else:
                    remedy = suggestion(str(key), known)
                    flaws.append(Flaw(first + number, f"{UNKNOWN_KEY} here", remedy, (_INNER, str(key))))
            found.append(((self.key, number), row, flaws))
        remedy = f"Give it in each of the {self.key}."
        found[0][2].extend(
            Flaw(first, f"cannot stand beside {self.key}", remedy, (_OUTER, key)) for key in shared
        )
        return found


def _keys_of(entry: Any) -> Any:
    """Return a mapping or a model as a new dict, less the keys that it leaves empty."""
    if not isinstance(entry, Mapping | BaseModel):
        return entry
    return {key: value for key, value in dict(entry).items() if value is not None}
