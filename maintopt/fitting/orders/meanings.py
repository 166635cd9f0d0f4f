"""What the types, the statuses and the descriptions of orders mean."""

import re
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple, TypeVar

import numpy as np

from maintopt.arrays import Indices, Mask, offsets, spans
from maintopt.fitting.maps import MEANINGS, STATES
from maintopt.fitting.sources import Sources
from maintopt.inputs.labels import Labels, label_key, labels_of
from maintopt.inputs.values import squash
from maintopt.wording import listing

Value = TypeVar("Value")

BLANK, UNKNOWN = "(blank)", -1
# Statuses, unlike types, are much the same everywhere. The capitals are SAP's and Maximo's codes.
_STATUSES = {
    "cancelled": "cancelled|canceled|rejected|void|deleted|CAN|DLFL|DLT|NCMP|L\u00d6VM",
    "done": "done|complete|completed|closed|finished|repaired|scrap|"
    "COMP|CLOSE|TECO|CLSD|CNF|NOCO|TABG|ABGS|R\u00dcCK",
    "open": "open|new|new request|created|released|planned|scheduled|approved|pending|in progress|on hold|"
    "WAPPR|APPR|WSCH|WMATL|WPCOND|INPRG|CRTD|REL|PCNF|OSNO|NOPR|EROF|FREI",
}
_KNOWN = {squash(word): state for state, words in _STATUSES.items() for word in words.split("|")}
_CODES = {
    label_key(word): state
    for state, words in _STATUSES.items()
    for word in words.split("|")
    if word.isupper()
}


class Lookup(dict[str, Value]):
    """Values by name, in any case or spacing. A name may have * in it, and one without comes first."""

    def __init__(self, given: Mapping[str, Value | None]) -> None:
        super().__init__({label_key(name): value for name, value in given.items() if value is not None})
        self._patterns = [(name.replace("[", "[[]"), value) for name, value in self.items() if "*" in name]

    def all_of(self, name: str) -> list[Value]:
        """Return the values that hold for a name, the most particular first."""
        key = label_key(name)
        matched = [(pattern == "*", value) for pattern, value in self._patterns if fnmatchcase(key, pattern)]
        return [
            *([self[key]] if key in self else []),
            *(value for _, value in sorted(matched, key=lambda each: each[0])),
        ]


class Words(NamedTuple):
    """The words in a column with their counts, each one's meaning if it has one, and each row's as a code."""

    names: list[str]
    counts: Indices
    meanings: list[str | None]
    code: Indices

    @property
    def unknown(self) -> list[int]:
        """The words that rows use and that have no meaning, commonest first."""
        order = np.argsort(-self.counts, kind="stable").tolist()
        return [at for at in order if self.counts[at] and not self.meanings[at]]


def _words(labels: Labels, rows: Mask, meanings: list[str | None], choices: Sequence[str]) -> Words:
    names = [*labels.names, BLANK]
    counts = np.bincount(labels.codes[rows] % len(names), minlength=len(names))
    codes = np.array([choices.index(each) if each else UNKNOWN for each in meanings])
    return Words(names, counts, meanings, codes[labels.codes])


def types_of(sources: Sources, rows: Mask) -> Words:
    """Return what the map says each order's type means, or all the rows of its file. Nothing is guessed."""
    labels, given = sources.labels("type", told=False), Lookup(sources.settings.map.types)
    whole = np.array(
        [MEANINGS.index(each.own.every_row) if each.own.every_row else UNKNOWN for each in sources.each]
    )
    meanings = [next(iter(given.all_of(name)), None) for name in [*labels.names, BLANK]]
    own = whole[sources.file]
    words = _words(labels, rows & (own == UNKNOWN) & sources.within("type"), meanings, MEANINGS)
    return words._replace(code=np.where(own == UNKNOWN, words.code, own))


def statuses_of(sources: Sources, rows: Mask) -> Words:
    """Return whether each order was done. One in a file with no statuses was."""
    labels, given = sources.labels("status", told=False), Lookup(sources.settings.map.statuses)
    meanings = [_state(name, given) for name in [*labels.names, BLANK]]
    words = _words(labels, rows & sources.within("status"), meanings, STATES)
    return words._replace(code=np.where(sources.within("status"), words.code, STATES.index("done")))


def _state(status: str, given: Lookup[str]) -> str | None:
    """A status may be a list of codes, of which a cancellation outweighs a completion."""
    if whole := given.get(key := label_key(status)):
        return whole
    tokens = {given.get(token) or _CODES.get(token) for token in re.findall(r"\w+", key)}
    listed = next((state for state in _STATUSES if state in tokens), None) if status.isupper() else None
    # 'NOT DONE' is no list of codes.
    plain = None if re.search(r"\b(not|no|non)\b", key) else listed
    return plain or _KNOWN.get(squash(key)) or next(iter(given.all_of(status)), None)


def parts_of(sources: Sources, rows: Indices) -> tuple[list[str], Indices, Indices]:
    """Return the parts' names, and each of some rows once for each part that it names, with that part."""
    keywords = sources.settings.map.parts
    if not (keywords or sources.has("part")):
        return [""], rows, np.zeros(len(rows), dtype=np.intp)
    if not keywords:
        names, codes, _ = sources.labels("part")
        return names, rows[codes[rows] >= 0], codes[rows][codes[rows] >= 0]
    texts, codes, _ = labels_of(
        *(each.cells("part" if "part" in each.columns else "description") for each in sources.each)
    )
    words = [
        (label_key(word), at) for at, (name, own) in enumerate(keywords.items()) for word in own or [name]
    ]
    # Of two that start alike, the longer counts.
    words = sorted((each for each in words if each[0].strip("*")), key=lambda each: -len(each[0]))
    choices = "|".join(f"({_pattern(word)})" for word, _ in words) or "(?!)"
    sought = re.compile(rf"(?<![^\W_])(?:{choices})(?:e?s|e?n)?(?![^\W_])")
    found = [
        sorted({words[(match.lastindex or 0) - 1][1] for match in sought.finditer(label_key(text))})
        for text in [*texts, ""]
    ]
    counts = np.array(list(map(len, found)))
    named = np.array([part for own in found for part in own], dtype=np.intp)
    own = codes[rows] % len(found)
    missed = np.bincount(own, minlength=len(found))[:-1] * (counts[:-1] == 0)
    if commonest := [f"'{texts[at][:40]}'" for at in np.argsort(-missed, kind="stable")[:3] if missed[at]]:
        sources.notes.append(
            f"No part is named in {listing(commonest)}. If one should be, add its word to parts."
        )
    return list(keywords), np.repeat(rows, counts[own]), named[spans(offsets(counts)[own], counts[own])]


def _pattern(word: str) -> str:
    """A star at either end stands for the rest of a word."""
    rest = r"\w{0,60}"
    return rest * word.startswith("*") + re.escape(word.strip("*")) + rest * word.endswith("*")
