"""The part that each order names, and whether the order made it new."""

import re
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from maintopt.arrays import Indices, Mask, offsets, spans
from maintopt.fitting.orders import vocabulary
from maintopt.fitting.orders.reading import Orders
from maintopt.fitting.orders.recognition import only_looks
from maintopt.fitting.sources import Sources
from maintopt.inputs.labels import label_key, labels_of
from maintopt.wording import listing


@dataclass(frozen=True, eq=False)
class NamedParts:
    """An entry for each part that each order names. With no parts, each asset is one whose name is empty.

    ``side`` is an entry's place among ``sides``, the first of which is none.
    """

    source: Literal["map", "column", "text", "none"]
    names: list[str]
    spellings: list[list[str]]
    rows: Indices
    part: Indices
    side: Indices
    sides: list[str]

    def only(self, kept: Mask) -> "NamedParts":
        """Return some of the entries."""
        return replace(self, rows=self.rows[kept], part=self.part[kept], side=self.side[kept])


def find_parts(sources: Sources, orders: Orders, in_text: bool) -> NamedParts:
    """Return the parts of the open orders: by the map's words, else their column, else ``in_text``."""
    rows = np.flatnonzero(orders.ledger.open)
    if sources.settings.map.parts:
        return _by_keywords(sources, rows)
    none = np.zeros(len(rows), dtype=np.intp)
    if sources.has("part"):
        names, codes, _ = sources.labels("part")
        return _renamed(
            sources, NamedParts("column", names, [[] for _ in names], rows, codes[rows], none, [""])
        )
    if in_text and orders.texts.given.any() and not orders.texts.understood:
        sources.notes.append(
            "The descriptions hardly use the English words for work and faults, so no parts were "
            "sought in them. Give each part's words as parts in the map."
        )
    elif in_text and orders.texts.understood:
        # A round that names every part of a machine says nothing of which of them fail.
        telling = orders.ledger.open & (orders.failed | orders.types.mean("renewal") | says_renewed(orders))
        names, codes, side, sides, spellings = orders.texts.parts(telling)
        found = _renamed(sources, NamedParts("text", names, spellings, rows, codes[rows], side[rows], sides))
        if len(found.names) > 1 and 3 * orders.failed[found.rows].sum() >= orders.failed[rows].sum():
            return found
    return NamedParts("none", [""], [[]], rows, none, none, [""])


def says_renewed(orders: Orders) -> Mask:
    """Return the orders whose text tells of a replacement, or of a failure that no repair is said to mend."""
    say = orders.texts.say
    ended = orders.failed & say(vocabulary.FAILED) & ~say(vocabulary.REPAIRING | vocabulary.ROUTINE)
    perhaps = say(vocabulary.CONDITIONAL) & say(vocabulary.ROUTINE)
    return np.asarray((say(vocabulary.RENEWING) & ~perhaps) | ended)


def renewing(sources: Sources, orders: Orders, parts: NamedParts) -> Mask:
    """Return the orders that made their part new.

    The map's word for a type holds, unless the part is known only from a text that tells of lesser work.
    """
    types, say = orders.types, orders.texts.say
    stated = types.mean("failure", "renewal")
    looks = np.array(list(map(only_looks, types.names)))[types.of_row]
    if orders.texts.given.any() and not orders.texts.understood:
        # Most planned work renews nothing, and here its texts cannot tell which does.
        looks |= types.mean("planned")
    recognised = types.mean("planned", "unplanned") & ~looks
    if not orders.texts.understood or not (recognised.any() or parts.source == "text"):
        return np.asarray(stated | recognised)
    said, lesser = says_renewed(orders), say(vocabulary.REPAIRING | vocabulary.ROUTINE)
    if parts.source == "text":
        return np.asarray((stated & (said | ~lesser)) | (recognised & said))
    patched = orders.failed & (sources.settings.map.after_failure == "repaired")
    return np.asarray(stated | (recognised & (said | patched | ~orders.texts.given)))


def _renamed(sources: Sources, found: NamedParts) -> NamedParts:
    """Apply the map's corrections, and drop the entries with no part."""
    given = {label_key(name): other for name, other in sources.settings.map.rename_parts.items()}
    if strays := sorted(set(given) - set(map(label_key, found.names))):
        sources.notes.append(f"{listing(strays)}: in the map's rename_parts, but no such part was found.")
    names, codes, _ = labels_of([given.get(label_key(name), name) or "" for name in found.names])
    spellings: list[list[str]] = [[] for _ in names]
    for at in np.flatnonzero(codes >= 0).tolist():
        spellings[codes[at]] += found.spellings[at]
    part = np.append(codes, -1)[found.part]
    return replace(found, names=names, spellings=spellings, part=part).only(part >= 0)


def _by_keywords(sources: Sources, rows: Indices) -> NamedParts:
    keywords = sources.settings.map.parts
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
    part = named[spans(offsets(counts)[own], counts[own])]
    spellings = [list(each or ()) for each in keywords.values()]
    return NamedParts("map", list(keywords), spellings, np.repeat(rows, counts[own]), part, 0 * part, [""])


def _pattern(word: str) -> str:
    """A star at either end stands for the rest of a word."""
    rest = r"\w{0,60}"
    return rest * word.startswith("*") + re.escape(word.strip("*")) + rest * word.endswith("*")
