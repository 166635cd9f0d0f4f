"""Matches the headings that people write to the fields of a schema."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from maintopt.inputs.models import Field
from maintopt.inputs.quantities import Quantities, Quantity
from maintopt.inputs.units import CURRENCY, time_unit_of
from maintopt.inputs.values import squash, tidy
from maintopt.wording import nearest

_BRACKETED = re.compile(r"(.*?)[(\[]([^()\[\]]*)[)\]][\s*:]*", re.DOTALL)
_TRAILING = re.compile(r"(.*?)[\s_,/]+(?:in[\s_])?([^\s_,/]+)", re.DOTALL)


class Match(NamedTuple):
    """The field that a heading names, the unit that it gives, and its rank: 0 for the field's own name."""

    field: Field
    unit: str | None
    rank: int


class Vocabulary:
    """The headings of some fields."""

    def __init__(self, fields: Iterable[Field]) -> None:
        self.fields = {field.key: field for field in fields}
        self._known: dict[str, tuple[Field, int]] = {}
        for field in self.fields.values():
            self._known[squash("".join(field.path))] = field, 0
            for rank, word in enumerate([field.key, *field.headings.words]):
                self._known[squash(word)] = field, rank

    def match(self, heading: str) -> Match | None:
        """Return what a heading means, if it is known."""
        text = unicodedata.normalize("NFKC", tidy(heading))
        if len(text) > 100:
            return None
        if (bracketed := _BRACKETED.fullmatch(text)) and (inner := self.match(bracketed[1])):
            remark = bracketed[2].strip()
            same = self._known.get(squash(remark), [None])[0] is inner.field
            idle = same or remark.lower() in ("", "-", "optional", "required")
            has_units = isinstance(inner.field.reader, Quantity | Quantities)
            return inner._replace(unit=remark) if has_units and not idle else inner
        trailing = _TRAILING.fullmatch(text)
        unit = trailing[2] if trailing else ""
        has_unit = unit == "%" or time_unit_of(unit) or CURRENCY.fullmatch(unit)
        if trailing and has_unit and (known := self._known.get(squash(trailing[1]))):
            field, rank = known
            if isinstance(field.reader, Quantity | Quantities):
                return Match(field, unit, rank)
        known = self._known.get(squash(text))
        return known and Match(known[0], None, known[1])

    def score(self, row: Sequence[Any]) -> int:
        """Return how many different fields a row's cells name."""
        matches = (self.match(cell) for cell in row if isinstance(cell, str) and cell)
        return len({match.field.key for match in matches if match})

    def near_miss(self, heading: str) -> str | None:
        """Return the field that an unknown heading may have been meant for."""
        word = squash(re.sub(r"[(\[].*", "", heading[:100]))
        for field in self.fields.values():
            if word in map(squash, field.headings.hints):
                return field.key
        # The word for the opposite of a field is no misspelling of it.
        if word.removeprefix("un") in self._known:
            return None
        if word == "currency":
            return None
        # Nor is an end of its interval of confidence.
        if re.sub("(low|high)$", "", word) in self._known:
            return None
        # MTTR, MTTF and MTBF differ by a letter, and none is a misspelling of another.
        if match := nearest(
            word, (known for known in self._known if len(known) > 2 and known[:2] != "mt"), cutoff=0.75
        ):
            return self._known[match][0].key
        within = [
            key
            for key in self.fields
            if min(len(word), len(key)) > 5 and (word in squash(key) or squash(key) in word)
        ]
        return within[0] if within else None
