"""Outputs of independent parts, joined by universal generating functions (Frenkel et al. 2018)."""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.evaluators.states.kernel import rates_of
from maintopt.evaluators.states.model import Moves, StateModel
from maintopt.evaluators.structures.blocks import Block, Vote

MOST_TERMS, MOST_STATES = 20_000_000, 200_000
# An output that is this close to a demand meets it: 0.1 + 0.7 is under 0.8 in floats.
_CLOSE = 1 - 1e-11


class TooManyLevels(Exception):
    """It holds the size that was needed."""


class Output(NamedTuple):
    """Levels in rising order, with a row of chances for each and a column for each case."""

    levels: Floats
    chances: Floats

    @classmethod
    def of(cls, levels: Floats, chances: Floats) -> "Output":
        """Return an output from levels in any order, which may repeat."""
        order = np.argsort(levels, kind="stable")
        levels = levels[order]
        starts = np.flatnonzero(np.concatenate([[True], levels[:-1] < levels[1:] * (1 - 1e-13)]))
        return cls(levels[starts], np.add.reduceat(chances[order], starts))

    def plus(self, other: "Output") -> "Output":
        """Return the output of two side by side."""
        if (terms := len(self.levels) * other.chances.size) > MOST_TERMS:
            raise TooManyLevels(terms)
        chances = (self.chances[:, None] * other.chances).reshape(-1, self.chances.shape[1])
        return Output.of((self.levels[:, None] + other.levels).ravel(), chances)

    def least(self, other: "Output") -> "Output":
        """Return the output of two in a row. Where they are level, the first is the one that limits."""
        terms = [
            self.chances * _tails(other.chances)[np.searchsorted(other.levels, self.levels)],
            other.chances * _tails(self.chances)[np.searchsorted(self.levels, other.levels, "right")],
        ]
        levels = np.concatenate([self.levels, other.levels])
        kept = levels <= min(self.levels[-1], other.levels[-1])
        return Output.of(levels[kept], np.concatenate(terms)[kept])

    def times(self, count: int, join: Callable[["Output", "Output"], "Output"]) -> "Output":
        """Return the output of so many like units."""
        if count == 1:
            return self
        half = self.times(count // 2, join)
        return join(join(half, half), self) if count % 2 else join(half, half)

    def meets(self, demand: float) -> tuple[Floats, Floats]:
        """Return the chances of meeting a demand, and of not."""
        enough = np.searchsorted(self.levels, demand * _CLOSE)
        return self.chances[enough:].sum(axis=0).clip(max=1), self.chances[:enough].sum(axis=0).clip(max=1)

    def shortfall(self, demand: float) -> Floats:
        """Return the mean of the demand that is not met."""
        return np.asarray(np.where(self.levels < demand * _CLOSE, demand - self.levels, 0.0) @ self.chances)


def _tails(chances: Floats) -> Floats:
    return np.concatenate([np.cumsum(chances[::-1], axis=0)[::-1], 0 * chances[:1]])


def output_of(block: Block, parts: Sequence[Output], counts: Indices) -> Output:
    """Return the output of series and parallels in which no part stands twice."""
    if isinstance(block, int):
        return parts[block]
    assert isinstance(block, Vote)
    join = Output.least if block.needed is None else Output.plus
    members = (
        parts[each].times(int(counts[each]), join)
        if isinstance(each, int)
        else output_of(each, parts, counts)
        for each in block.members
    )
    return reduce(join, members)


def flow_of(block: Block, units: Sequence[Sequence[Floats]]) -> Floats:
    """Return that in some cases, from the output of each unit of each part."""
    if isinstance(block, int):
        return units[block][0]
    assert isinstance(block, Vote)
    members = (
        unit
        for each in block.members
        for unit in (units[each] if isinstance(each, int) else [flow_of(each, units)])
    )
    return reduce(np.minimum if block.needed is None else np.add, members)


def whole_chain(
    block: Block, parts: Sequence[tuple[StateModel, Floats]], counts: Indices, demand: float
) -> tuple[StateModel, Floats]:
    """Return the chain of all units together and its outputs, from each part's own chain and levels."""
    if (
        digits := sum(count * math.log10(len(model)) for (model, _), count in zip(parts, counts, strict=True))
    ) > math.log10(MOST_STATES):
        raise TooManyLevels(f"{round(10**digits):,}" if digits < 12 else f"about 1e{digits:.0f}")
    states, stride = np.arange(round(10**digits)), 1
    start, units, moves = np.ones(len(states)), list[list[Floats]](), []
    for (model, levels), count in zip(parts, counts.tolist(), strict=True):
        units.append([])
        for _ in range(count):
            own = states // stride % len(model)
            start, first = start * model.start[own], states[own == 0]
            units[-1].append(levels[own])
            rates = rates_of(model.moves)
            outcome, move = np.nonzero(rates)
            ends = (
                each[:, None] * stride + first
                for each in (model.moves.source[move], model.moves.ends[outcome, move])
            )
            moves.append((*(each.ravel() for each in ends), np.repeat(rates[outcome, move], len(first))))
            stride *= len(model)
    flow = flow_of(block, units)
    chain = Moves.at_rates(*map(np.concatenate, zip(*moves, strict=True)))
    return StateModel(flow >= demand * _CLOSE, start, chain, np.zeros(len(states))), flow
