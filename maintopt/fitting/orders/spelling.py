"""Folds the plurals, abbreviations and misspellings in some texts into the words that they stand for."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from maintopt.fitting.orders.vocabulary import FLUIDS, GENERAL, NO_PART, PARTS, SHORT_FORMS

_KNOWN = PARTS | FLUIDS | GENERAL | NO_PART
_SHORTEST_MISSPELT, _SHORTEST_STEM, _LONGEST_WORD = 5, 3, 30
# Two unknown words that are about as common as each other are two words.
_RARER = 2
# An abbreviation is sought among so many of the commonest words that start with its letter.
_MOST_CANDIDATES = 200


def fold_spellings(counts: Mapping[str, int]) -> dict[str, str]:
    """Return the standard spelling of each word, given how often each is used."""
    ranked = sorted({*counts, *_KNOWN}, key=lambda word: (word not in _KNOWN, -counts.get(word, 0), word))
    by_letter: dict[str, list[str]] = defaultdict(list)
    for word in sorted(counts, key=lambda word: (-counts[word], word)):
        if len(by_letter[word[0]]) < _MOST_CANDIDATES and (word in _KNOWN or counts[word] > 1):
            by_letter[word[0]].append(word)
    by_deletion: dict[str, str] = {}
    folded: dict[str, str] = {}
    for word in ranked:
        folded[word] = SHORT_FORMS.get(word, word)
        if len(word) > _LONGEST_WORD or word in SHORT_FORMS:
            continue
        if word not in _KNOWN:
            folded[word] = (
                _singular(word, counts)
                or _in_full(word, by_letter[word[0]], counts)
                or _corrected(word, by_deletion, counts)
                or word
            )
        if folded[word] == word:
            for key in _deletions(word):
                by_deletion.setdefault(key, word)
    # A word may have been folded into one that was folded in its turn, as brgs is by way of brg.
    for _ in range(2):
        folded = {word: folded.get(other, SHORT_FORMS.get(other, other)) for word, other in folded.items()}
    return folded


def _singular(word: str, counts: Mapping[str, int]) -> str | None:
    stems = (word[:-1], word[:-2] * word.endswith("es"), (word[:-3] + "y") * word.endswith("ies"))
    found = (
        each for each in stems if each in _KNOWN or each in SHORT_FORMS or (len(each) > 2 and each in counts)
    )
    return next(found, None) if word.endswith("s") and not word.endswith("ss") else None


def _in_full(word: str, candidates: list[str], counts: Mapping[str, int]) -> str | None:
    """An abbreviation is a word's first letters, as in alt, or some of its consonants, as in fltr."""
    if len(word) < _SHORTEST_STEM:
        return None
    consonants = word.isascii() and not set(word[1:]) & set("aeiou")
    for other in candidates:
        letters = iter(other)
        # A long word that starts another, as 'filter' does 'filterhead', is seldom short for it.
        cut = other.startswith(word) and len(other) > len(word) + 1 and (len(word) < 5 or other in _KNOWN)
        squeezed = consonants and len(other) > len(word) and all(letter in letters for letter in word)
        inflected = other.endswith(("ed", "ing", "ly", "s")) and other not in PARTS
        if (cut or squeezed) and not inflected and counts[other] * 20 >= counts[word]:
            return other
    return None


def _corrected(word: str, by_deletion: Mapping[str, str], counts: Mapping[str, int]) -> str | None:
    """Two words a letter apart have a deletion in common (Garbe's symmetric delete)."""
    near = (by_deletion[key] for key in _deletions(word) if key in by_deletion)
    for other in sorted(set(near), key=lambda each: (-counts.get(each, 0), each)):
        swapped = sorted(other) == sorted(word)
        long_enough = max(len(word), len(other)) >= _SHORTEST_MISSPELT or (swapped and other in PARTS)
        # Short words that differ in one letter are different words: track and truck.
        long_enough &= swapped or len(word) != len(other) or len(word) > _SHORTEST_MISSPELT
        commoner = counts.get(other, 0) >= _RARER * counts[word] or (other in _KNOWN and len(other) > 6)
        if other[0] == word[0] and long_enough and (commoner or (swapped and other in _KNOWN)):
            return other
    return None


def _deletions(word: str) -> Iterator[str]:
    yield word
    if len(word) > _SHORTEST_STEM:
        yield from (word[:at] + word[at + 1 :] for at in range(len(word)))
