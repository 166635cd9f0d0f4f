"""Parts with a count. Where it can, a whole group of like units becomes one leaf with a binomial chance."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, offsets, spans
from maintopt.evaluators.structures.blocks import Block, Vote, members_of, with_members
from maintopt.evaluators.structures.chances import vote_loss
from maintopt.evaluators.structures.logic import TooLarge

_MOST_COPIES = 100_000


class Leaves(NamedTuple):
    """Independent inputs, in order of part. Each works while ``needed`` of its ``units`` do.

    A group that has to be written out has a leaf for each unit, and ``copy`` counts them from 1.
    """

    part: Indices
    needed: Indices
    units: Indices
    copy: Indices

    def loss(self, losses: Floats) -> Floats:
        """Return the leaves' losses from the parts', each by case."""
        found = losses[self.part]
        if len(groups := np.flatnonzero(self.units > 1)):
            found[groups] = vote_loss(self.needed[groups, None], self.units[groups, None], found[groups])
        return found


def with_leaves(structure: Block, counts: Indices) -> tuple[Block, Leaves]:
    """Return a structure whose numbers are those of leaves."""
    if (counts == 1).all():
        return structure, Leaves(np.arange(len(counts)), counts, counts, 0 * counts)
    needs: defaultdict[int, set[int | None]] = defaultdict(set)
    pending = [structure]
    while pending:
        if not isinstance(block := pending.pop(), int):
            pending += members_of(block)
        if isinstance(block, Vote):
            needed = _needed(block, counts)
            for part in (each for each in block.members if isinstance(each, int) and counts[each] > 1):
                alone = needed == 1 or len(block.members) == 1
                needs[part].add(int(counts[part]) if needed is None else needed if alone else None)
    least, apart = np.ones_like(counts), np.zeros(len(counts), dtype=bool)
    for part, (first, *others) in needs.items():
        apart[part], least[part] = bool(others) or first is None, 1 if others else first or 1
    if counts[apart].sum() > _MOST_COPIES:
        raise TooLarge
    widths = np.where(apart, counts, 1)
    first_leaf, owner = offsets(widths).tolist(), np.repeat(np.arange(len(counts)), widths)
    written = 0

    def rewrite(block: Block) -> Block:
        nonlocal written
        if isinstance(block, int):
            return int(first_leaf[block])
        if not isinstance(block, Vote):
            return with_members(block, rewrite)
        members: list[Block] = []
        for each in block.members:
            members += (
                range(first_leaf[each], first_leaf[each + 1]) if isinstance(each, int) else [rewrite(each)]
            )
            if written + len(members) > 10 * _MOST_COPIES:
                raise TooLarge
        written += len(members)
        return members[0] if len(members) == 1 else Vote(_needed(block, counts), tuple(members))

    copy = spans(apart.astype(np.intp), widths)
    return rewrite(structure), Leaves(owner, least[owner], np.where(apart, 1, counts)[owner], copy)


def _needed(block: Vote, counts: Indices) -> int | None:
    total = sum(counts[each] if isinstance(each, int) else 1 for each in block.members)
    return None if block.needed == total else block.needed
