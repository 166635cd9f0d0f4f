"""What the free text of orders says: the task, the sort of work, and the part that it was done on."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from itertools import groupby, pairwise
from typing import Any, NamedTuple

import numpy as np

from maintopt.arrays import Indices, Mask
from maintopt.fitting.orders import vocabulary as known
from maintopt.fitting.orders.spelling import fold_spellings
from maintopt.inputs.labels import Labels, distinct, labels_of

_LONGEST_TEXT, _LONGEST_NAME = 200, 3
_MONTH = (
    "jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|"
    "oct(?:ober)?|nov(?:ember)?|dec(?:ember)?"
)
_UNITS = (
    "h|hrs?|hours?|hourly|km|miles|d|days?|w|wks?|weeks?|weekly|m|mths?|months?|monthly|y|yrs?|years?|yearly"
)
# The 500 h service and the 1,000 h service are two tasks, so such a number stays.
_DATED = re.compile(
    rf"(?<![\w/.:#-])(?:(?P<kept>[0-9][0-9,]{{0,5}}[ -]?(?:{_UNITS}))(?![\w/])|(?:{_MONTH})\b|"
    r"(?:(?:week|wk|no\.?|ref\.?|wo) ?)?[^\s0-9]{0,20}[0-9]\S*)",
    re.IGNORECASE,
)
_LEFT_OVER = re.compile(r"[(\[][\s,.:;/#-]*[)\]]|(?<!\S)[,.:;/#()\[\]\u2013-]+(?!\S)")
_TOKEN = re.compile(r"[^\W\d_]+|[,;:()]|\s-\s|\.\s")
_SHAPES = str.maketrans("123456789", "000000000")
# With more numbers than these, they are readings of a meter and not names of services.
_MOST_SERVICES = 8
_TROUBLE = known.RENEWING | known.FAILED | known.SYMPTOMS | known.REPAIRING
_UNDERSTOOD_SHARE = 0.3
_FEWEST_ORDERS, _USUAL_SHARE = 3, 0.7


class FoundParts(NamedTuple):
    """The parts, each row's part or -1, each row's side or 0, and the spellings of each part."""

    names: list[str]
    codes: Indices
    side: Indices
    sides: list[str]
    spellings: list[list[str]]


class Descriptions:
    """A column of free text. Each text is read once, however many orders have it.

    ``of_assets`` are the words in the assets' own names, which are taken for a part only as a last resort.
    """

    def __init__(self, columns: Sequence[Any], of_assets: Collection[str] = ()) -> None:
        self._columns, self._of_assets = columns, of_assets

    @cached_property
    def tasks(self) -> Labels:
        """The texts without their dates and numbers."""
        plain: list[str] = []
        rows = []
        for column in self._columns:
            cells, which = distinct(column)
            rows.append(which + len(plain))
            plain += _without_numbers(["" if cell is None or cell != cell else str(cell) for cell in cells])
        names, codes, _ = labels_of(plain)
        bare = [" ".join(_DATED.sub("", name).split()) or name for name in names]
        variants = Counter(bare)
        merged = labels_of(
            [b if variants[b] > _MOST_SERVICES else a for a, b in zip(names, bare, strict=True)]
        )
        return Labels(merged.names, np.append(merged.codes, -1)[codes][np.concatenate(rows)], [])

    @property
    def given(self) -> Mask:
        """The rows that have any words."""
        return self.tasks.codes >= 0

    @cached_property
    def understood(self) -> bool:
        """Whether there are texts, and enough of them use known words for work, faults or parts."""
        return bool(
            self.say(_TROUBLE | known.ROUTINE | known.PARTS).sum() > _UNDERSTOOD_SHARE * self.given.sum()
        )

    def say(self, words: frozenset[str]) -> Mask:
        """Return the rows that use any of some words."""
        found = np.array([*(not words.isdisjoint(own) for own in self._folded), False])
        return found[self.tasks.codes]

    def parts(self, rows: Mask) -> FoundParts:
        """Find the part that each of some rows names: the first run of nouns that enough orders share."""
        counts = np.bincount(self.tasks.codes[rows & self.given], minlength=len(self.tasks.names)).tolist()
        runs = [list(_nouns(own)) if count else [] for own, count in zip(self._folded, counts, strict=True)]
        support: Counter[tuple[str, ...]] = Counter()
        for own, count in zip(runs, counts, strict=True):
            for name in {name for run in own for name in _names_in(run)}:
                support[name] += count
        fewest = max(_FEWEST_ORDERS, min(sum(counts) // 1000, 20))
        chosen = [self._choose(own, support, fewest) for own in runs]
        fuller = _fuller_names(chosen, counts)
        names, codes, _ = labels_of([_written(fuller.get(name, name)) for name in chosen])
        spellings: list[Counter[str]] = [Counter() for _ in names]
        for at in np.flatnonzero(codes >= 0).tolist():
            typed = dict(zip(self._folded[at], self._tokens[at], strict=True))
            spellings[codes[at]][" ".join(typed[word] for word in chosen[at])] += counts[at]
        sides = labels_of([" ".join(sorted(known.SIDES.intersection(own))) for own in self._folded])
        return FoundParts(
            names,
            np.where(rows, np.append(codes, -1)[self.tasks.codes], -1),
            np.append(sides.codes + 1, 0)[self.tasks.codes],
            ["", *sides.names],
            [[word for word, _ in own.most_common(8)] for own in spellings],
        )

    def _choose(
        self, runs: list[tuple[str, ...]], support: Counter[tuple[str, ...]], fewest: int
    ) -> tuple[str, ...]:
        found = [
            name for run in runs for name in _names_in(run) if support[name] >= fewest or _is_known(name)
        ]
        return min(
            found, key=lambda name: name[-1] in known.FLUIDS or name[-1] in self._of_assets, default=()
        )

    @cached_property
    def _counts(self) -> list[int]:
        return list(np.bincount(self.tasks.codes[self.given], minlength=len(self.tasks.names)).tolist())

    @cached_property
    def _tokens(self) -> list[list[str]]:
        """Each text's words. 'Gear box' is one, and 'greaseline' is two if the plant also writes it so."""
        split = [_TOKEN.findall(re.sub("['\u2019]", "", name.casefold())) for name in self.tasks.names]
        pairs = {pair for own in split for pair in pairwise(own) if min(map(len, pair)) > 2}
        apart = {a + b: (a, b) for a, b in sorted(pairs) if a + b not in known.NO_PART}
        return [_paired([each for word in own for each in apart.get(word, (word,))]) for own in split]

    @cached_property
    def _folded(self) -> list[list[str]]:
        counts: Counter[str] = Counter()
        for own, count in zip(self._tokens, self._counts, strict=True):
            for word in own:
                counts[word] += count
        folded = fold_spellings(counts)
        return [_with_verb([folded[word] for word in own]) for own in self._tokens]


def words_in(names: Sequence[str]) -> set[str]:
    """Return the words of some names."""
    return set(_TOKEN.findall(" ".join(names).casefold()))


def _without_numbers(texts: list[str]) -> list[str]:
    """Texts that differ only in their digits lose the same characters, so only one of them is searched."""
    shapes, which = distinct([text[:_LONGEST_TEXT].translate(_SHAPES) for text in texts])
    plain = [_stripped(shape) for shape in shapes]
    return [
        _stripped(text[:_LONGEST_TEXT]) if "0" in plain[at] else plain[at]
        for text, at in zip(texts, which.tolist(), strict=True)
    ]


def _stripped(text: str) -> str:
    text = _LEFT_OVER.sub(" ", _DATED.sub(lambda found: found["kept"] or " ", text))
    return " ".join(text.split()).strip(",.:;-#/ ")


def _paired(words: list[str]) -> list[str]:
    joined, skip = [], False
    for first, second in pairwise([*words, ""]):
        if skip:
            skip = False
            continue
        both = known.PAIRS.get(f"{first} {second}")
        if not both and min(len(first), len(second)) > 2 and first + second in known.PARTS:
            both = first + second
        joined.append(both or first)
        skip = bool(both)
    return joined


def _with_verb(words: list[str]) -> list[str]:
    """In 'grease bearings' the first word is the work, and in 'grease line broken' it is of the part."""
    is_work = words[:1] in (["grease"], ["lube"]) and _TROUBLE.isdisjoint(words)
    return ["regrease", *words[1:]] if is_work else words


def _is_noun(word: str) -> bool:
    verb = len(word) > 4 and word.endswith(("ed", "ing", "ly")) and word not in known.GENERAL
    return word in known.PARTS or (len(word) > 2 and word.isalpha() and not (verb or word in known.NO_PART))


def _is_known(name: tuple[str, ...]) -> bool:
    return len(name) == 1 and name[0] in known.PARTS


def _nouns(words: list[str]) -> Iterator[tuple[str, ...]]:
    """Yield each run of nouns. A side within one, as in 'boom left cylinder', does not end it."""
    for is_noun, run in groupby((word for word in words if word not in known.SIDES), _is_noun):
        own = [word for word in dict.fromkeys(run) if word not in known.GENERAL] if is_noun else []
        while len(own) > 1 and own[-1] in known.FLUIDS:
            own.pop()
        if own:
            yield tuple(own)


def _names_in(run: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    """Yield the names that a run may hold, best first. In English the thing itself comes last."""
    for end in range(len(run), 0, -1):
        yield from (run[start:end] for start in range(max(end - _LONGEST_NAME, 0), end))


def _fuller_names(chosen: list[tuple[str, ...]], counts: list[int]) -> dict[tuple[str, ...], tuple[str, ...]]:
    """Where nearly every seal that is named in full is a 'mechanical seal', so is a plain 'seal'."""
    orders: Counter[tuple[str, ...]] = Counter()
    for name, count in zip(chosen, counts, strict=True):
        orders[name] += count
    longer = defaultdict(list)
    for name in (name for name in orders if len(name) > 1):
        longer[name[1:]].append(name)
    found = {}
    for short, names in longer.items():
        best = max(names, key=lambda name: (orders[name], name))
        if orders[best] >= max(_USUAL_SHARE * sum(map(orders.__getitem__, names)), orders[short] / 3):
            found[short] = best
    return {short: found.get(best, best) for short, best in found.items()}


def _written(name: tuple[str, ...]) -> str:
    text = " ".join(name).replace("airconditioner", "air conditioner")
    return re.sub(r"\boring\b", "o-ring", text) + " system" * (text in known.FLUIDS)
