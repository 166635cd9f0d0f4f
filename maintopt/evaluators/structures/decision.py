"""A block whose members share parts, as a decision diagram that is read over arrays."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, chunks, run_starts
from maintopt.evaluators.structures.blocks import Block
from maintopt.evaluators.structures.chances import UNDERFLOW, chances, log_failure, loss_of
from maintopt.evaluators.structures.compiling import compile_failure
from maintopt.evaluators.structures.logic import ALWAYS, NEVER, Allowance, Logic, TooLarge

_VALUES_AT_ONCE = 250_000


class _Sweep(NamedTuple):
    """Levels from the deepest up: each one's input, its nodes' rows, and their children's, low and high."""

    levels: Sequence[tuple[int, slice | Indices, Indices, Indices]]
    size: int
    top: int

    def chance_of(self, end: int, working: Floats, failed: Floats) -> Floats:
        chance = np.empty((self.size, working.shape[1]))
        chance[end], chance[1 - end] = 1.0, 0.0
        for level, rows, low, high in self.levels:
            chance[rows] = chance[low] * working[level] + chance[high] * failed[level]
        return chance

    def deep_loss(self, losses: Floats) -> Floats:
        lasting, failed = np.full((self.size, losses.shape[1]), -np.inf), log_failure(losses)
        lasting[NEVER] = 0.0
        for level, rows, low, high in self.levels:
            lasting[rows] = np.logaddexp(lasting[low] - losses[level], lasting[high] + failed[level])
        found: Floats = -lasting[self.top]
        return found


class Decision:
    """The failure of a block. Arrays over its ``inputs`` have a row for each, and a column for each case."""

    def __init__(self, logic: Logic, root: int, inputs: Sequence[int]) -> None:
        self.logic, self.root, self.inputs = logic, root, np.array(inputs, dtype=np.intp)
        used = np.array(logic.below([root]), dtype=np.intp)
        table = np.array([logic.nodes[number] for number in used], dtype=np.intp).reshape(-1, 3)
        order = np.argsort(-table[:, 0], kind="stable")
        self._size = len(used) + 2
        row = np.concatenate([[NEVER, ALWAYS], np.argsort(order) + 2])
        numbers = np.concatenate([[NEVER, ALWAYS], used])
        level, (low, high) = table[order, 0], row[np.searchsorted(numbers, table[order, 1:].T)]
        self._top = int(row[np.searchsorted(numbers, root)])
        starts = [*run_starts(level).tolist(), len(level)]
        self._levels = [
            (int(level[start]), slice(start + 2, stop + 2), low[start:stop], high[start:stop])
            for start, stop in pairwise(starts)
        ]
        # Decisions of one form are the same function of their inputs.
        self.form = level.tobytes(), low.tobytes(), high.tobytes(), self._top
        self._all = _Sweep(self._levels, self._size, self._top)

    @classmethod
    def of(cls, block: Block, allowance: Allowance) -> "Decision":
        """Compile a block, or raise ``TooLarge``."""
        return cls(*compile_failure(block, allowance))

    def __len__(self) -> int:
        return self._size

    def loss(self, losses: Floats) -> Floats:
        """Return the block's loss from those of its inputs."""
        found = np.empty(losses.shape[1])
        for cases in chunks(len(found), max(_VALUES_AT_ONCE // self._ring.size, 1)):
            working, failed = chances(losses[:, cases])
            down = self._ring.chance_of(ALWAYS, working, failed)[self._ring.top]
            up = 1 - down
            likely = np.flatnonzero(down > 0.5)
            if len(likely):
                up[likely] = self._ring.chance_of(NEVER, working[:, likely], failed[:, likely])[
                    self._ring.top
                ]
            found[cases] = loss_of(up, down)
            if len(rare := np.flatnonzero(up < UNDERFLOW) + cases.start):
                found[rare] = self._ring.deep_loss(losses[:, rare])
        return found

    def birnbaum(self, losses: Floats) -> Floats:
        """Return the chance that each input decides whether the block works."""
        working, failed = chances(losses)
        up, down = (self._all.chance_of(end, working, failed) for end in (NEVER, ALWAYS))
        found = np.zeros(losses.shape)
        for (level, _, low, high), reach in self._reaches(working, failed):
            # The difference is taken between whichever two chances are small.
            swing = np.where(down[high] < 0.5, down[high] - down[low], up[low] - up[high])
            found[level] = (reach * swing).sum(axis=0)
        return found.clip(min=0.0)

    def failure(self, working: Floats, failed: Floats) -> Floats:
        """Return the chance of failure from the inputs' two chances."""
        down: Floats = self._ring.chance_of(ALWAYS, working, failed)[self._ring.top]
        return down.clip(min=UNDERFLOW)

    def failure_and_shares(self, working: Floats, failed: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the chance of failure, and the shares of it in which each input is found working and failed.

        The chance is a sum of products of the two weights, which need not add up to 1.
        """
        down = self._all.chance_of(ALWAYS, working, failed)
        shares = np.zeros((2, *working.shape))
        for (level, _, low, high), reach in self._reaches(working, failed):
            shares[0, level] = np.einsum("nc,nc->c", reach, down[low])
            shares[1, level] = np.einsum("nc,nc->c", reach, down[high])
        total = down[self._top].clip(min=UNDERFLOW)
        return total, shares[0] * working / total, shares[1] * failed / total

    def completion(self, losses: Floats, allowance: Allowance) -> Floats:
        """Return, in one case, the chance that the rest of a minimal cut set with each input has failed."""
        logic = self.logic
        if self._size * len(self.inputs) > 4 * allowance.steps:
            raise TooLarge
        logic.allowance, used = allowance, logic.below([self.root])
        roots = [logic.completing(self.root, used, level) for level in range(len(self.inputs))]
        working, failed = (each.tolist() for each in chances(losses))
        chance = {NEVER: 0.0, ALWAYS: 1.0}
        for number in logic.below(roots):
            level, low, high = logic.nodes[number]
            chance[number] = working[level] * chance[low] + failed[level] * chance[high]
        return np.array([chance[root] for root in roots])

    @property
    def matters(self) -> Mask:
        """Which inputs can ever decide whether the block works."""
        return np.isin(np.arange(len(self.inputs)), [level for level, *_ in self._levels])

    def least_sum(self, costs: Floats) -> Floats:
        """Return the least total cost of some inputs that keep the block working by themselves."""
        least = np.full((self._size, costs.shape[1]), np.inf)
        least[NEVER] = 0.0
        for level, rows, low, high in self._levels:
            least[rows] = np.minimum(costs[level] + least[low], least[high])
        found: Floats = least[self._top]
        return found

    def _reaches(
        self, working: Floats, failed: Floats
    ) -> Iterator[tuple[tuple[int, slice, Indices, Indices], Floats]]:
        """Yield each level from the top, with the chance of reaching each of its nodes."""
        reach = np.zeros((self._size, working.shape[1]))
        reach[self._top] = 1.0
        for each, (children, order, starts) in zip(self._levels[::-1], self._merges[::-1], strict=True):
            level, rows, _, _ = each
            onward = np.concatenate([reach[rows] * working[level], reach[rows] * failed[level]])
            reach[children] += np.add.reduceat(onward[order], starts)
            yield each, reach[rows]

    @cached_property
    def _ring(self) -> _Sweep:
        """A sweep that reuses each row once no later node needs it, so that many cases fit in memory."""
        reach = (
            rows.stop - each[each > ALWAYS].min(initial=rows.start)
            for _, rows, *ends in self._levels
            for each in ends
        )
        length = int(max(reach, default=1))
        row = np.concatenate([[NEVER, ALWAYS], 2 + np.arange(self._size - 2) % length])
        levels = [(level, row[rows], row[low], row[high]) for level, rows, low, high in self._levels]
        return _Sweep(levels, length + 2, int(row[self._top]))

    @cached_property
    def _merges(self) -> list[tuple[Indices, Indices, Indices]]:
        """For each level: its distinct children, and how to sort and group its edges by those."""
        merges = []
        for _, _, low, high in self._levels:
            children = np.concatenate([low, high])
            order = np.argsort(children)
            starts = run_starts(children[order])
            merges.append((children[order[starts]], order, starts))
        return merges
