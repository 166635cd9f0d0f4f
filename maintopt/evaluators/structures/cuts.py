"""The minimal cut sets of a diagram, smallest first and then likeliest first, without listing them all."""

import heapq
import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from maintopt.arrays import Floats
from maintopt.evaluators.structures.chances import log_failure
from maintopt.evaluators.structures.decision import Decision
from maintopt.evaluators.structures.diagram import Diagram
from maintopt.evaluators.structures.gates import Series
from maintopt.evaluators.structures.logic import ALWAYS, NEVER, Allowance

# A set's rank is its size, plus this times its rarity: too little ever to add up to a unit of size.
_RARITY = 1e-9


class CutSet(NamedTuple):
    """Some leaves: how many units must fail, in how many ways, and the chance that those leaves have."""

    leaves: list[int]
    size: int
    ways: float
    probability: float


class CutSets:
    """A graph whose nodes each offer the sets of any one child, or join one set from each.

    Building it may raise ``TooLarge``.
    """

    def __init__(self, diagram: Diagram, losses: Floats) -> None:
        leaves = diagram.leaves
        self._sizes = leaves.units - leaves.needed + 1
        self._logs = log_failure(leaves.loss(losses[:, None])[:, 0])
        self._rank: list[float] = (self._sizes - _RARITY * self._logs.clip(min=-700)).tolist()
        self._ways: list[float] = np.rint(special.comb(leaves.units, self._sizes)).tolist()
        self._nodes: list[tuple[bool, list[int]]] = [(True, [])] * len(self._rank)
        of_signal, allowance = list(range(len(self._rank))), Allowance()
        for gate in diagram.gates:
            inputs = [of_signal[signal] for signal in gate.inputs]
            if isinstance(gate, Decision):
                of_signal.append(self._add_decision(gate, inputs, allowance))
            else:
                of_signal.append(self._add(not isinstance(gate, Series), inputs))
        self._top = of_signal[diagram.top]

    @property
    def count(self) -> float:
        """How many there are."""
        return self._ways[self._top]

    def __iter__(self) -> Iterator[CutSet]:
        """Follow the best way down, and keep each turning not taken for later. Lists are nested pairs."""
        ticks = itertools.count()
        waiting: list[tuple[float, int, Any, Any]] = []
        if self.count:
            waiting.append((self._rank[self._top], next(ticks), ((self._top, 0), None), None))
        while waiting:
            rank, _, pending, chosen = heapq.heappop(waiting)
            while pending:
                (node, turn), pending = pending
                joins, children = self._nodes[node]
                if node < len(self._sizes):
                    chosen = node, chosen
                elif not joins and turn + 1 < len(children):
                    further = self._rank[children[turn + 1]] - self._rank[children[turn]]
                    heapq.heappush(
                        waiting, (rank + further, next(ticks), ((node, turn + 1), pending), chosen)
                    )
                for child in children if joins else [children[turn]]:
                    pending = (child, 0), pending
            yield self._cut_set(chosen)

    def _cut_set(self, chosen: Any) -> CutSet:
        leaves = []
        while chosen:
            leaf, chosen = chosen
            leaves.append(leaf)
        ways = math.prod(self._ways[leaf] for leaf in leaves)
        return CutSet(
            sorted(leaves), int(self._sizes[leaves].sum()), ways, math.exp(self._logs[leaves].sum())
        )

    def _add(self, joins: bool, children: list[int]) -> int:
        ranks, ways = [self._rank[each] for each in children], [self._ways[each] for each in children]
        self._rank.append(sum(ranks) if joins else min(ranks, default=math.inf))
        self._ways.append((math.prod(ways) if all(ways) else 0.0) if joins else sum(ways))
        offered = sorted((each for each in children if self._ways[each]), key=self._rank.__getitem__)
        self._nodes.append((joins, children if joins else offered))
        return len(self._nodes) - 1

    def _add_decision(self, gate: Decision, inputs: list[int], allowance: Allowance) -> int:
        logic = gate.logic
        logic.allowance = allowance
        root = logic.minimal_sets(gate.root)
        node_of = {NEVER: self._add(False, []), ALWAYS: self._add(True, [])}
        for number in logic.below([root]):
            level, low, high = logic.nodes[number]
            node_of[number] = self._add(
                False, [self._add(True, [inputs[level], node_of[high]]), node_of[low]]
            )
        return node_of[root]
