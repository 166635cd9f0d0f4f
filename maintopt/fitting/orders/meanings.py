"""What the types and the statuses of orders mean."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import TypeVar

import numpy as np

from maintopt.arrays import Indices, Mask
from maintopt.fitting.maps import MEANINGS, STATES
from maintopt.fitting.orders.descriptions import Descriptions
from maintopt.fitting.orders.recognition import OTHER, PLANNED, UNPLANNED, Recognised, by_name, by_orders
from maintopt.fitting.sources import Sources
from maintopt.inputs.labels import label_key
from maintopt.inputs.values import squash

Value = TypeVar("Value")

BLANK, UNKNOWN = "(blank)", -1
_BY_PM_NUMBER = {
    "(no PM number)": Recognised(UNPLANNED, "the export has no types"),
    "(a PM number)": Recognised(PLANNED, "the export has no types"),
}
# So small a share of the orders changes no finding, so it is left out with a warning and no question.
_FEW_UNCLEAR = 0.02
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


@dataclass(frozen=True, eq=False)
class Words:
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


@dataclass(frozen=True, eq=False)
class Types(Words):
    """Also each row's type, the grounds on which a type was recognised, and the rows that look planned."""

    of_row: Indices
    grounds: list[str]
    routine: Mask

    def mean(self, *meanings: str) -> Mask:
        """Return the rows whose type has one of some meanings."""
        return np.array([*(each in meanings for each in MEANINGS), False])[self.code]

    @property
    def unplanned(self) -> Mask:
        """The rows that answer a failure or a fault."""
        return self.mean("failure", UNPLANNED)

    @property
    def planned(self) -> Mask:
        """The rows of planned work, whether or not it renews anything."""
        return self.mean("renewal", PLANNED) | (self.mean("neither") & self.routine)


def types_of(sources: Sources, rows: Mask, texts: Descriptions) -> Types:
    """Return what each order's type means: as the map says of it or its file, or else as recognised."""
    given, has_pm = Lookup(sources.settings.map.types), sources.labels("pm_number", told=False).codes >= 0
    labels, typed = sources.labels("type", told=False), sources.within("type")
    stated = [MEANINGS.index(each.own.every_row) if each.own.every_row else UNKNOWN for each in sources.each]
    own = np.array(stated)[sources.file]
    # In an export with no types, the orders that a PM raised are the planned ones.
    by_pm = ~typed & (own == UNKNOWN) & sources.within("pm_number")
    names = [*labels.names, *(_BY_PM_NUMBER if by_pm.any() else ()), BLANK]
    of_row = np.where(by_pm, len(labels.names) + has_pm, labels.codes % len(names))
    rows = rows & (own == UNKNOWN) & (typed | by_pm)
    counts = np.bincount(of_row[rows], minlength=len(names))
    mapped = [next(iter(given.all_of(name)), None) for name in names]
    heading = next(
        (each.address(each.columns["type"]) for each in sources.each if "type" in each.columns), ""
    )
    found = [_BY_PM_NUMBER.get(name) or by_name(name, heading) for name in names]
    if any(counts[at] and mapped[at] in (None, "neither") and not found[at] for at in range(len(names))):
        shown = by_orders(of_row, len(names), rows, texts, has_pm)
        found = [first or second for first, second in zip(found, shown, strict=True)]
    unclear = [at for at in range(len(names)) if counts[at] and not (mapped[at] or found[at])]
    if not given and counts[unclear].sum() <= _FEW_UNCLEAR * counts.sum():
        found = [
            Recognised(OTHER, "unclear, and rare") if at in unclear else each for at, each in enumerate(found)
        ]
    meanings = [word or (each.meaning if each else None) for word, each in zip(mapped, found, strict=True)]
    code = np.array([MEANINGS.index(each) if each else UNKNOWN for each in meanings])[of_row]
    code = np.where(own == UNKNOWN, code, own)
    # To a map for fit an inspection is 'neither', and it is planned work all the same.
    routine = np.array([bool(each and each.meaning == PLANNED) for each in found])[of_row] & rows
    grounds = ["" if word or not each else each.grounds for word, each in zip(mapped, found, strict=True)]
    return Types(names, counts, meanings, code, of_row, grounds, routine)


def statuses_of(sources: Sources, rows: Mask) -> Words:
    """Return whether each order was done. One in a file with no statuses was."""
    labels, given = sources.labels("status", told=False), Lookup(sources.settings.map.statuses)
    names, within = [*labels.names, BLANK], sources.within("status")
    meanings = [_state(name, given) for name in names]
    counts = np.bincount(labels.codes[rows & within] % len(names), minlength=len(names))
    code = np.array([STATES.index(each) if each else UNKNOWN for each in meanings])[labels.codes]
    return Words(names, counts, meanings, np.where(within, code, STATES.index("done")))


def _state(status: str, given: Lookup[str]) -> str | None:
    """A status may be a list of codes, of which a cancellation outweighs a completion."""
    if whole := given.get(key := label_key(status)):
        return whole
    tokens = {given.get(token) or _CODES.get(token) for token in re.findall(r"\w+", key)}
    listed = next((state for state in _STATUSES if state in tokens), None) if status.isupper() else None
    # 'NOT DONE' is no list of codes.
    plain = None if re.search(r"\b(not|no|non)\b", key) else listed
    return plain or _KNOWN.get(squash(key)) or next(iter(given.all_of(status)), None)
