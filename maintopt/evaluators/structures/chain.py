"""A structure as a series of blocks that share no part, each one whole decision diagram.

Its loss is the sum of theirs. The logarithm of that is convex in the logarithms of the parts' two chances,
taken as free weights, which is what a search needs to bound it by tangents.
"""

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.evaluators.structures.blocks import Block, Vote
from maintopt.evaluators.structures.decision import Decision
from maintopt.evaluators.structures.logic import Allowance
from maintopt.evaluators.structures.modules import Modules, flattened, is_series

_ALL_BUT_SURE = 1 - 1e-15


class Chain:
    """Weights have a row for each part and a column for each case. Building one may raise ``TooLarge``."""

    def __init__(self, structure: Block) -> None:
        while isinstance(structure, Vote) and len(structure.members) == 1:
            structure = structure.members[0]
        in_series = isinstance(structure, Vote) and is_series(structure)
        blocks = (
            Modules(structure).clusters(flattened(structure))
            if in_series and isinstance(structure, Vote)
            else [structure]
        )
        alike: dict[object, list[Decision]] = {}
        allowance = Allowance()
        for decision in (Decision.of(block, allowance) for block in blocks):
            alike.setdefault((decision.form, len(decision.inputs)), []).append(decision)
        # Like blocks are read together, as further cases of one.
        self._batches: list[tuple[Decision, Indices]] = [
            (found[0], np.array([each.inputs for each in found]).T) for found in alike.values()
        ]

    def loss(self, working: Floats, failed: Floats) -> Floats:
        """Return the system's loss."""
        total = np.zeros(working.shape[1])
        for decision, inputs in self._batches:
            down = decision.failure(*(each[inputs].reshape(len(inputs), -1) for each in (working, failed)))
            total -= np.log1p(-down.clip(max=_ALL_BUT_SURE)).reshape(-1, len(total)).sum(axis=0)
        return total

    def loss_and_shares(self, working: Floats, failed: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the loss, and its logarithm's derivatives in the logarithms of the two weights."""
        total, shares = np.zeros(working.shape[1]), np.zeros((2, *working.shape))
        for decision, inputs in self._batches:
            down, *own = decision.failure_and_shares(
                *(each[inputs].reshape(len(inputs), -1) for each in (working, failed))
            )
            down = down.clip(max=_ALL_BUT_SURE)
            total -= np.log1p(-down).reshape(-1, len(total)).sum(axis=0)
            shares[:, inputs] = (np.array(own) * down / (1 - down)).reshape(2, *inputs.shape, -1)
        return total, shares[0] / total, shares[1] / total
