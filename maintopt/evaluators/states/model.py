"""A state model as plain data."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, members_among
from maintopt.lifetimes import Exponential, Lifetime

# Where a move that goes wrong leads, if to no state: it counts as a failure, and the model goes on.
PASSING = -1


@dataclass(frozen=True, eq=False)
class Clocks:
    """A time for each move: ``fixed``, or exponential at a ``rate``, or by a law. The others are NaN."""

    fixed: Floats
    rate: Floats
    laws: Sequence[tuple[Indices, Lifetime]] = ()

    @classmethod
    def at_rates(cls, rate: Floats) -> "Clocks":
        """Return exponential times."""
        return cls(np.full(len(rate), np.nan), rate)

    @classmethod
    def at_once(cls, count: int) -> "Clocks":
        """Return times of 0."""
        return cls(np.zeros(count), np.full(count, np.nan))

    def __add__(self, other: "Clocks") -> "Clocks":
        laws = [*self.laws, *((own + len(self.rate), law) for own, law in other.laws)]
        return Clocks(np.append(self.fixed, other.fixed), np.append(self.rate, other.rate), laws)

    def take(self, moves: Indices) -> "Clocks":
        """Return the times of some moves."""
        laws = [(members_among(members, len(self.rate), moves), law) for members, law in self.laws]
        return Clocks(
            self.fixed[moves], self.rate[moves], [(own, law.take(at)) for (own, at), law in laws if len(own)]
        )

    @cached_property
    def random(self) -> list[tuple[Indices, Lifetime]]:
        """The laws, with the exponential ones among them."""
        own = np.flatnonzero(self.rate > 0)
        return [*self.laws, *([(own, Exponential(1 / self.rate[own]))] if len(own) else [])]


@dataclass(frozen=True, eq=False)
class Moves:
    """The moves out of a state race. Those with a ``probability`` run as one, which is picked on entering.

    A move leads to its ``target`` with the chance ``success``, provided that the task which it ``needs``,
    begun on entering, is over; and else to ``otherwise``.
    """

    source: Indices
    target: Indices
    clocks: Clocks
    probability: Floats
    success: Floats
    needs: Clocks
    otherwise: Indices

    @classmethod
    def at_rates(cls, source: Indices, target: Indices, rate: Floats) -> "Moves":
        """Return the moves of a Markov chain."""
        count = len(rate)
        sure = np.full(count, np.nan), np.ones(count), Clocks.at_once(count)
        return cls(source, target, Clocks.at_rates(rate), *sure, target)

    def __len__(self) -> int:
        return len(self.source)

    def __add__(self, other: "Moves") -> "Moves":
        return Moves(
            *(
                own + vars(other)[name] if isinstance(own, Clocks) else np.append(own, vars(other)[name])  # type: ignore[arg-type]
                for name, own in vars(self).items()
            )
        )

    def take(self, moves: Indices) -> "Moves":
        """Return some of them."""
        return Moves(*(each.take(moves) for each in vars(self).values()))

    @property
    def ends(self) -> Indices:
        """Where each leads if it goes well, and in a second row if it does not."""
        return np.array([self.target, np.where(self.otherwise == PASSING, self.target, self.otherwise)])


@dataclass(frozen=True, eq=False)
class StateModel:
    """``start`` is each state's chance at time 0. A failure at a state's ``failure_rate`` takes no time."""

    up: Mask
    start: Floats
    moves: Moves
    failure_rate: Floats

    def __len__(self) -> int:
        return len(self.up)

    def until_failure(self) -> "StateModel":
        """Return the model of the up states, and of one more that any failure leads to for good."""
        last = int(self.up.sum())
        # The entry at the end serves PASSING.
        place = np.append(np.where(self.up, np.cumsum(self.up) - 1, last), last)
        moves = self.moves.take(np.flatnonzero(self.up[self.moves.source]))
        moves = replace(
            moves, **{key: place[getattr(moves, key)] for key in ("source", "target", "otherwise")}
        )
        risky = np.flatnonzero(self.up & (self.failure_rate > 0))
        moves += Moves.at_rates(place[risky], np.full(len(risky), last), self.failure_rate[risky])
        start = np.append(self.start[self.up], self.start[~self.up].sum())
        return StateModel(np.arange(last + 1) < last, start, moves, np.zeros(last + 1))
