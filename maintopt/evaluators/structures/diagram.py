"""A whole diagram: gates over independent inputs, from the leaves up."""

from collections import Counter
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, chunks, run_starts
from maintopt.evaluators.structures.blocks import Block, Vote, with_members
from maintopt.evaluators.structures.chances import chances, log_binomial, vote_loss
from maintopt.evaluators.structures.decision import Decision
from maintopt.evaluators.structures.gates import Parallel, Series
from maintopt.evaluators.structures.leaves import with_leaves
from maintopt.evaluators.structures.logic import Allowance, TooLarge
from maintopt.evaluators.structures.modules import Modules, flattened, is_series

Gate: TypeAlias = Series | Parallel | Decision

_VALUES_AT_ONCE = 4_000_000
_IMPORTANCE_STEPS = 600_000


class Importance(NamedTuple):
    """For one unit of each part. The last two are shares of the system's failures; NaN if it has none."""

    birnbaum: Floats
    criticality: Floats
    fussell_vesely: Floats


class Diagram:
    """A structure over parts that fail independently. Building one may raise ``TooLarge``.

    Signals number the leaves and then the gates. Losses have a row for each part and a column for each case.
    """

    def __init__(self, structure: Block, counts: Indices) -> None:
        block, self.leaves = with_leaves(structure, counts)
        self.gates: list[Gate] = []
        self._plain_votes: set[Decision] = set()
        self._modules, self._allowance = Modules(block), Allowance()
        self.top = self._signal(block)
        self._first_leaf = run_starts(self.leaves.part)

    def loss(self, losses: Floats) -> Floats:
        """Return the system's loss in each case."""
        found: Floats = self.signals(losses)[self.top]
        return found

    def loss_over(self, times: Floats, losses_at: Callable[[Floats], Floats]) -> Floats:
        """Return the system's loss at many times, with only so many of the parts' in memory at once."""
        width = max(_VALUES_AT_ONCE // (len(self.leaves.part) + len(self.gates)), 1)
        return np.concatenate([self.loss(losses_at(times[own])).copy() for own in chunks(len(times), width)])

    def signals(self, losses: Floats) -> Floats:
        """Return the loss of every leaf and gate."""
        return self._upwards(self.leaves.loss(losses), lambda gate, inputs: gate.loss(inputs))

    def final_hazard(self, hazards: Floats) -> float:
        """Return the system's hazard at great age: that of the path whose own is least."""
        own = (hazards[self.leaves.part] * self.leaves.needed)[:, None]
        return float(self._upwards(own, lambda gate, inputs: gate.least_sum(inputs))[self.top, 0])

    def birnbaum(self, losses: Floats) -> Floats:
        """Return, for one case, the chance that one unit of each part decides whether the system works."""
        signals = self.signals(losses[:, None])
        decides = self._downwards(lambda gate: gate.birnbaum(signals[gate.inputs])[:, 0])
        needed, units = self.leaves.needed[self._first_leaf], self.leaves.units[self._first_leaf]
        return decides * np.exp(log_binomial(needed - 1, units - 1, losses))

    def importance(self, losses: Floats) -> Importance:
        """Return the importances in one case. Fussell-Vesely's is NaN where it would take too much work."""
        signals, allowance = self.signals(losses[:, None]), Allowance(_IMPORTANCE_STEPS)
        completes = self._downwards(lambda gate: self._completion(gate, signals[gate.inputs], allowance))
        needed, units = self.leaves.needed[self._first_leaf], self.leaves.units[self._first_leaf]
        spared = units > needed
        completes[spared] *= chances(vote_loss(needed[spared], units[spared] - 1, losses[spared]))[1]
        birnbaum = self.birnbaum(losses)
        share = chances(losses)[1] / (chances(signals[self.top, 0])[1] or np.nan)
        return Importance(birnbaum, np.minimum(birnbaum * share, 1), np.minimum(completes * share, 1))

    @property
    def single_points(self) -> Mask:
        """Which parts stop the system by the failure of one unit: they decide even if all else is sure."""
        return self.birnbaum(np.zeros(len(self._first_leaf))) > 0.5

    @property
    def matters(self) -> Mask:
        """Which parts can ever decide whether the system works."""
        return (
            self._downwards(lambda gate: gate.matters.astype(float) if isinstance(gate, Decision) else 1.0)
            > 0
        )

    def _completion(self, gate: Gate, losses: Floats, allowance: Allowance) -> Floats | float:
        """Return the chance that the rest of some minimal cut set with each input has failed."""
        if isinstance(gate, Series):
            return 1.0
        if isinstance(gate, Parallel) or gate in self._plain_votes:
            # In a vote every cut that takes an input's failure to make is enough.
            rest = chances(gate.loss(losses))[1] + chances(losses)[0] * gate.birnbaum(losses)
            return rest[:, 0]
        try:
            return gate.completion(losses[:, 0], allowance)
        except TooLarge:
            return np.nan

    def _upwards(self, leaves: Floats, combine: Callable[[Gate, Floats], Floats]) -> Floats:
        signals = np.concatenate([leaves, np.empty((len(self.gates), leaves.shape[1]))])
        with np.errstate(over="ignore"):
            for gate, numbers, inputs in self._batches:
                signals[numbers] = combine(gate, signals[inputs].reshape(len(inputs), -1)).reshape(
                    len(numbers), -1
                )
        return signals

    @cached_property
    def _batches(self) -> list[tuple[Gate, Indices, Indices]]:
        """Like gates at one height, lowest first: one of them, their signals, and their inputs by column."""
        height = np.zeros(len(self.leaves.part) + len(self.gates), dtype=np.intp)
        alike: dict[tuple[int, object], dict[int, Gate]] = {}
        for number, gate in enumerate(self.gates, start=len(self.leaves.part)):
            height[number] = height[gate.inputs].max() + 1
            form = gate.form if isinstance(gate, Decision) else type(gate)
            alike.setdefault((int(height[number]), (form, len(gate.inputs))), {})[number] = gate
        return [
            (
                next(iter(gates.values())),
                np.array(list(gates)),
                np.array([each.inputs for each in gates.values()]).T,
            )
            for _, gates in sorted(alike.items(), key=lambda each: each[0][0])
        ]

    def _downwards(self, factors: Callable[[Gate], Floats | float]) -> Floats:
        """Return the product of the gates' factors from the top down to each part."""
        product = np.ones(len(self.leaves.part) + len(self.gates))
        for number, gate in reversed(list(enumerate(self.gates, start=len(self.leaves.part)))):
            product[gate.inputs] = product[number] * factors(gate)
        return product[self._first_leaf]

    def _signal(self, block: Block) -> int:
        """Add the gates of a module, and return its signal."""
        if isinstance(block, int):
            return block
        if isinstance(block, Vote) and (is_series(block) or block.needed == 1):
            block = flattened(block)
            clusters = self._modules.clusters(block)
            if len(block.members) == 1:
                return self._signal(block.members[0])
            if len(clusters) > 1:
                inputs = np.array([self._signal(each) for each in clusters])
                return self._added(Parallel(inputs) if block.needed else Series(inputs))
        reduced = with_members(block, self._reduced)
        gate = Decision.of(reduced, self._allowance)
        if isinstance(reduced, Vote) and Counter(reduced.members) == Counter(gate.inputs.tolist()):
            self._plain_votes.add(gate)
        return self._added(gate)

    def _reduced(self, block: Block) -> Block:
        """Return a block with a signal in place of each module in it."""
        if isinstance(block, int) or self._modules.is_module(block):
            return self._signal(block)
        return with_members(block, self._reduced)

    def _added(self, gate: Gate) -> int:
        self.gates.append(gate)
        return len(self.leaves.part) + len(self.gates) - 1
