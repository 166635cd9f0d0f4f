"""Random numbers that depend only on the seed, the run, the item's name and the count of its draws.

So runs can be shared out in any way, and two plans meet the same lives. Each stream is a SplitMix64 (Steele,
Lea and Flood 2014), which unlike NumPy's generators can be read at any place, for many streams at once.
"""

import copy
import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from maintopt.arrays import Floats, Indices, members_among, offsets
from maintopt.lifetimes import Lifetime
from maintopt.lifetimes.discrete import DiscreteLifetime, Law

Keys: TypeAlias = NDArray[np.uint64]

_STEP = np.uint64(0x9E3779B97F4A7C15)
_ONE = np.float64(1).view(np.uint64)


def _mixed(state: Keys) -> Keys:
    mixed = state ^ (state >> np.uint64(30))
    mixed *= np.uint64(0xBF58476D1CE4E5B9)
    mixed ^= mixed >> np.uint64(27)
    mixed *= np.uint64(0x94D049BB133111EB)
    mixed ^= mixed >> np.uint64(31)
    return mixed


def keys_of(names: Iterable[str]) -> Keys:
    """Return a key for each name."""
    digests = (hashlib.blake2b(name.encode(errors="replace"), digest_size=8).digest() for name in names)
    return np.frombuffer(b"".join(digests), dtype="<u8").astype(np.uint64)


def branch(keys: Keys, number: int | Indices) -> Keys:
    """Return the keys of other streams, one for each number."""
    return _mixed(keys ^ _mixed(np.atleast_1d(number).astype(np.uint64) + _STEP))


def streams(seed: int, runs: Indices, keys: Keys) -> Keys:
    """Return the stream of each run, by row, and each key."""
    return _mixed(branch(_mixed(np.array([seed], dtype=np.uint64)), runs)[:, None] + keys)


def levels(keys: Keys, count: int | Indices) -> Floats:
    """Return the draw of some number from each stream: the cumulative hazard at which a life ends."""
    bits = _mixed(keys + np.atleast_1d(count + 1).astype(np.uint64) * _STEP)
    # The bits become the fraction of a float between 1 and 2, which leaves a share that is never 0 or 1.
    bits >>= np.uint64(12)
    bits |= _ONE
    share = bits.view(np.float64)
    share -= 1 - 2.0**-53
    return np.negative(np.log(share, out=share), out=share)


class Drawable(Protocol):
    """Laws over some items, as far as drawing needs them."""

    def take(self, parts: Indices) -> Self:
        """Return the laws of some items."""

    def age_at(self, cumulative_hazard: Floats, /) -> Floats:
        """Return the times that some levels draw. The last axis runs over the items."""


class Listed:
    """Laws that each take one of a list of values."""

    def __init__(self, values: Sequence[Floats], masses: Sequence[Floats]) -> None:
        self._values, self._which = np.concatenate(values), np.arange(len(values))
        self._last = offsets(np.array([len(each) for each in values]))[1:] - 1
        # The tables lie end to end, each raised by its number, so that one search serves them all.
        self._reached = np.concatenate([at + np.cumsum(each).clip(max=1) for at, each in enumerate(masses)])

    @classmethod
    def of_steps(cls, law: DiscreteLifetime) -> "Listed":
        """Return laws that count whole steps."""
        masses = [law.take(np.array([at])).masses(int(end) + 1)[0] for at, end in enumerate(law.reach())]
        return cls([np.arange(len(each), dtype=float) for each in masses], masses)

    def take(self, parts: Indices) -> Self:
        chosen = copy.copy(self)
        chosen._which = self._which[parts]
        return chosen

    def age_at(self, cumulative_hazard: Floats, /) -> Floats:
        place = np.searchsorted(self._reached, self._which - np.expm1(-cumulative_hazard), side="right")
        return self._values[np.minimum(place, self._last[self._which])]


@dataclass(frozen=True, eq=False)
class Times:
    """A time for each item: fixed, or drawn from the law of the group that has it."""

    fixed: Floats
    groups: Sequence[tuple[Indices, Drawable]] = ()

    @classmethod
    def of(cls, fixed: Floats, laws: Sequence[tuple[Indices, Law]]) -> "Times":
        """Return times from laws of any sort."""
        return cls(
            fixed, [(own, law if isinstance(law, Lifetime) else Listed.of_steps(law)) for own, law in laws]
        )

    def take(self, items: Indices) -> "Times":
        """Return the times of some items, which may repeat."""
        groups = []
        for members, law in self.groups:
            own, places = members_among(members, len(self.fixed), items)
            if len(own):
                groups.append((own, law.take(places)))
        return Times(self.fixed[items], groups)

    @cached_property
    def _has_one_law(self) -> bool:
        return len(self.groups) == 1 and np.array_equal(self.groups[0][0], np.arange(len(self.fixed)))

    def draw(self, keys: Keys, count: int | Indices) -> Floats:
        """Return a draw from each stream. The last axis runs over the items."""
        return self.at(levels(keys, count)) if self.groups else self.fixed

    def at(self, level: Floats) -> Floats:
        """Return the times that some levels draw."""
        if self._has_one_law:
            return self.groups[0][1].age_at(level)
        times = np.broadcast_to(self.fixed, level.shape).copy()
        for own, law in self.groups:
            times[..., own] = law.age_at(level[..., own])
        return times
