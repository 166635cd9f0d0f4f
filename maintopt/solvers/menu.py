"""The options of every item: points, and stretches of a curve."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, chunks, offsets, run_starts, spans


class Reading(NamedTuple):
    """The measures of some options, by measure and option. Measure 0 is the objective, the others limited.

    Values are finite and never negative. For any weights w, the slope of the weighted value has the sign of
    ``w @ rise - w @ fall``, and ``fall`` is never negative. Roots are found fastest where the ratio of the
    two is near a power of the position.
    """

    value: Floats
    rise: Floats
    fall: Floats


class Curves(Protocol):
    """Prices options. A position is above 0, and may be infinite in a piece that is a single point."""

    @property
    def typical(self) -> Floats:
        """A position for each item at which to start looking."""

    def read(self, items: Indices, positions: Floats) -> Reading:
        """Return the measures of these items at these positions."""


def weigh(weights: Floats, measures: Floats) -> Floats:
    """Return each option's weighted sum. BLAS would wake its threads for so thin a product, and spin them."""
    weighted: Floats = np.einsum("m,mk->k", weights, measures)
    return weighted


def read_all(curves: Curves, items: Indices, positions: Floats) -> Reading:
    """Read any number of options, a chunk at a time."""
    measures = len(curves.read(items[:0], positions[:0]).value)
    whole = np.empty((3, measures, len(items)))
    for rows in chunks(len(items)):
        for target, found in zip(whole, curves.read(items[rows], positions[rows]), strict=True):
            target[:, rows] = found
    return Reading(*whole)


class Knots(NamedTuple):
    """Knots in order of owner and position, and whether each is the first of a piece."""

    owner: Indices
    position: Floats
    opens: Mask

    @classmethod
    def points(cls, owner: Indices, position: Floats) -> "Knots":
        """Return knots that each open a piece."""
        return cls(owner, position, np.ones(len(owner), dtype=bool))

    @classmethod
    def joined(cls, found: Sequence["Knots"]) -> "Knots":
        """Merge sets of knots by owner, each owner's staying in the order given."""
        owner, position, opens = map(np.concatenate, zip(*found, strict=True))
        order = np.argsort(owner, kind="stable")
        return cls(owner[order], position[order], opens[order])

    def insert(self, cells: Indices, position: Floats) -> "Knots":
        """Add a knot inside each of some cells."""
        position = np.clip(position, self.position[cells], self.position[cells + 1])
        return Knots(
            np.insert(self.owner, cells + 1, self.owner[cells]),
            np.insert(self.position, cells + 1, position),
            np.insert(self.opens, cells + 1, False),
        )


@dataclass(frozen=True, eq=False)
class Menu:
    """Pieces, in order of the item that owns them. Every item from 0 on owns at least one.

    A piece is a run of rising knots. One knot alone is a point; with more, every position from the first to
    the last is an option. Between two neighbouring knots, which is a *cell*, the slope of any weighted value
    changes sign at most once: that is what makes a least value found by roots the true one.
    """

    curves: Curves
    owner: Indices
    first: Indices
    position: Floats
    reading: Reading

    @classmethod
    def of(cls, curves: Curves, owner: Indices, knot_counts: Indices, position: Floats) -> "Menu":
        """Make a menu from each piece's owner and count of knots, and the knots end to end."""
        reading = read_all(curves, np.repeat(owner, knot_counts), position)
        return cls(curves, owner, offsets(knot_counts), position, reading)

    @classmethod
    def from_knots(cls, curves: Curves, knots: Knots) -> "Menu":
        """Make a menu from knots that say where each piece opens."""
        starts = np.flatnonzero(knots.opens)
        return cls.of(curves, knots.owner[starts], np.diff(starts, append=len(knots.owner)), knots.position)

    @cached_property
    def knot_piece(self) -> Indices:
        """The piece of each knot."""
        return np.repeat(np.arange(len(self.owner)), np.diff(self.first))

    @cached_property
    def knot_owner(self) -> Indices:
        """The item of each knot."""
        return self.owner[self.knot_piece]

    @cached_property
    def item_pieces(self) -> Indices:
        """The first piece of each item."""
        return run_starts(self.owner)

    @cached_property
    def opens_cell(self) -> Mask:
        """For each knot but the last, whether the next one is in the same piece."""
        same: Mask = self.knot_piece[1:] == self.knot_piece[:-1]
        return same

    @property
    def discrete(self) -> bool:
        """Whether every piece is a point."""
        return len(self.position) == len(self.owner)

    def knots(self, piece: int) -> Floats:
        """Return the knots of one piece."""
        return self.position[self.first[piece] : self.first[piece + 1]]

    def take(self, pieces: Indices) -> "Menu":
        """Return a menu of some of the pieces."""
        counts = np.diff(self.first)[pieces]
        knots = spans(self.first[pieces], counts)
        reading = Reading(*(rows.take(knots, axis=1) for rows in self.reading))
        return Menu(self.curves, self.owner[pieces], offsets(counts), self.position[knots], reading)

    def replace(self, parents: Indices, children: "Menu") -> tuple["Menu", Indices]:
        """Put new pieces in place of some old ones.

        Also returns where each piece of the new menu stood, among the old pieces followed by the children.
        """
        joined = Menu(
            self.curves,
            np.concatenate([self.owner, children.owner]),
            np.concatenate([self.first, children.first[1:] + self.first[-1]]),
            np.concatenate([self.position, children.position]),
            Reading(*(np.hstack(pair) for pair in zip(self.reading, children.reading, strict=True))),
        )
        kept = np.delete(np.arange(len(joined.owner)), parents)
        order = kept[np.argsort(joined.owner[kept], kind="stable")]
        return joined.take(order), order

    def pin(self, items: Indices, positions: Floats) -> "Menu":
        """Return this menu with some items held at one position each."""
        points = Menu.of(self.curves, items, np.ones_like(items), positions)
        return self.replace(np.flatnonzero(np.isin(self.owner, items)), points)[0]

    def cut(self, pieces: Sequence[int], cuts: Sequence[Floats]) -> tuple["Menu", Indices]:
        """Return the children that cutting each piece at its positions gives, and the parent of each."""
        parents, runs = [], []
        for piece, inner in zip(pieces, cuts, strict=True):
            knots = self.knots(piece)
            ends = np.union1d(knots[[0, -1]], inner)
            knots = np.union1d(knots, ends)
            runs += [knots[(knots >= ends[k]) & (knots <= ends[k + 1])] for k in range(len(ends) - 1)]
            parents += [piece] * (len(ends) - 1)
        counts = np.array([len(run) for run in runs])
        return Menu.of(self.curves, self.owner[parents], counts, np.concatenate(runs)), np.array(parents)
