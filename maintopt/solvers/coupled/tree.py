"""Branch and bound, best bound first, on a batch of nodes at a time."""

import contextlib
import heapq
import itertools
import math

import numpy as np

from maintopt.arrays import Floats, chunks, spans
from maintopt.solvers.clock import OutOfTime
from maintopt.solvers.coupled.cells import Cells
from maintopt.solvers.coupled.goal import Goal, Pick
from maintopt.solvers.coupled.improving import Improver
from maintopt.solvers.coupled.nodes import Findings, Nodes, tighten

_STEPS, _ROOT_STEPS = 4, 60
_CELLS_AT_ONCE = 30_000
# A search with more than this open is too far from a proof to reach one, and ends with the gap that it has.
_MOST_OPEN_CELLS = 12_000_000
# For so many rounds a search among points aims at the very best plan, which is seldom much more work.
_EXACT_ROUNDS = 100
_FEW_CELLS = 12


def search(goal: Goal, gap: float, start: Pick | None = None) -> None:
    """Leave the best plan and a bound in the goal. An infinite bound proves that no plan keeps the limits."""
    _Tree(goal, gap).run(start)


class _Tree:
    def __init__(self, goal: Goal, gap: float) -> None:
        self._goal, self._gap, self._cells = goal, gap, Cells(goal)
        self._improver = Improver(goal)
        self._open: list[tuple[float, int, Nodes]] = []
        self._ticks, self._rounds, self._open_cells = itertools.count(), 0, 0
        # What holds for every plan that has been ruled out, and for the nodes that are being worked on.
        self._closed, self._working = math.inf, -math.inf

    def run(self, start: Pick | None) -> None:
        goal, clock = self._goal, self._goal.clock
        with contextlib.suppress(OutOfTime):
            goal.clock = clock.with_grace()
            root = self._root()
            self._improver.start(start)
            self._round(root, _ROOT_STEPS)
            goal.clock = clock
            while self._open and self._open_cells < _MOST_OPEN_CELLS:
                self._round(self._pop(), _STEPS)
        goal.clock, goal.bound = clock, self._bound

    @property
    def _bound(self) -> float:
        return min(self._goal.value, self._closed, self._working, *(each[0] for each in self._open[:1]))

    def _root(self) -> Nodes:
        cells = self._cells
        counts = np.bincount(self._goal.options.owner[cells.option])
        root = Nodes(counts[None], np.arange(cells.count), *np.full((4, 1), -np.inf))
        # The first tangent is near each item's least reliable options, where small budgets leave it.
        failed = np.maximum.reduceat(cells.features[0, -1], root.starts).clip(max=-1e-3) - 1
        tangent = np.stack([failed, np.log(-np.expm1(failed))], axis=1)
        return root._replace(tangent=tangent[None], prices=np.ones((1, len(cells.features) - 2)))

    def _limits(self) -> Floats:
        """Return the scaled limits, with the objective's such that only plans worth having are within it."""
        goal = self._goal
        gap = 1e-10 if self._cells.ends == 1 and self._rounds < _EXACT_ROUNDS else self._gap
        # Where failure is all but certain, it is the chance of success that has to be right.
        wanted = goal.value - (gap if goal.objective else max(gap * min(-goal.value, 1), 1e-11))
        self._closed = min(self._closed, wanted)
        limits = goal.capacity / goal.scale
        own = math.exp(min(wanted, 300)) / goal.scale[goal.objective] if goal.objective else wanted
        limits[goal.objective] = min(limits[goal.objective], own)
        # No risk passes 1, and a finite number stands in where there is no limit.
        return np.append(min(limits[0], 1e-9), np.minimum(limits[1:], 1e100))

    def _pop(self) -> Nodes:
        self._working, batches, size = self._open[0][0], [], 0
        while self._open and size < _CELLS_AT_ONCE:
            batches.append(heapq.heappop(self._open)[2])
            size += len(batches[-1].cells)
        self._open_cells -= size
        return Nodes.joined(batches)

    def _round(self, nodes: Nodes, steps: int) -> None:
        goal, cells, findings = self._goal, self._cells, None
        for step in range(steps):
            goal.clock.check()
            if len(nodes.bound):
                nodes, findings = tighten(nodes, goal, cells, self._limits(), step < 2, step == steps - 1)
                self._working = max(self._working, nodes.bound.min(initial=math.inf))
                if cells.ends > 1 and step % 10 == 9:
                    nodes = self._refined(nodes)
        self._rounds += 1
        if findings and len(nodes.bound):
            first = nodes.cells[nodes.starts].reshape(nodes.counts.shape)
            picked = np.where(nodes.counts == 1, first, findings.favourite).T
            self._improver.consider(cells.option[picked], cells.span[:, picked].mean(axis=0), nodes.prices)
            self._branch(self._refined(nodes) if cells.ends > 1 else nodes, findings)
        self._working = math.inf
        if goal.best and math.isfinite(gap := goal.value - self._bound):
            done = math.log(min(max(gap, self._gap), 1)) / math.log(min(self._gap, 0.5))
            goal.clock.report(f"Searching, within {-math.expm1(-gap):.2%} of the best", 0.2 + 0.6 * done)

    def _refined(self, nodes: Nodes) -> Nodes:
        """Halve the cells of the items that have few left."""
        halved = self._cells.can_halve(nodes.cells) & (nodes.by_cell(nodes.counts * 1.0) <= _FEW_CELLS)
        first = nodes.cells.copy()
        first[halved] = self._cells.halves(nodes.cells[halved])
        counts = np.add.reduceat(halved + 1, nodes.starts).reshape(nodes.counts.shape)
        return nodes._replace(counts=counts, cells=spans(first, halved + 1))

    def _branch(self, nodes: Nodes, findings: Findings) -> None:
        """Part each node's most restless item into the cells below its mean chance and those above."""
        settled = (nodes.counts == 1).all(axis=1)
        if self._cells.ends > 1:
            self._closed = min(
                self._closed, nodes.bound[settled & self._has_stretch(nodes)].min(initial=math.inf)
            )
        item = np.where(nodes.counts > 1, findings.unrest, -np.inf).argmax(axis=1)
        chosen = nodes.by_cell((np.arange(nodes.counts.shape[1]) == item[:, None]) * 1.0) > 0
        below = self._cells.features[0][:, nodes.cells].mean(axis=0) < nodes.by_cell(findings.middle)
        lopsided = (
            np.add.reduceat(below, nodes.starts, dtype=np.intp).reshape(nodes.counts.shape) % nodes.counts
            == 0
        )
        early = spans(0 * nodes.starts, nodes.counts.ravel()) < nodes.by_cell(nodes.counts / 2)
        below = np.where(nodes.by_cell(lopsided * 1.0) > 0, early, below)
        children = Nodes.joined([nodes.keeping(~chosen | below), nodes.keeping(~chosen | ~below)])
        order = np.flatnonzero(~np.tile(settled, 2))
        order = order[np.argsort(children.bound[order], kind="stable")]
        size = max(_CELLS_AT_ONCE // 4 * len(children.bound) // len(children.cells), 1)
        for batch in (children.take(order[own]) for own in chunks(len(order), size)):
            heapq.heappush(self._open, (float(batch.bound[0]), next(self._ticks), batch))
            self._open_cells += len(batch.cells)

    def _has_stretch(self, nodes: Nodes) -> np.ndarray:
        span = self._cells.span[:, nodes.cells]
        found: np.ndarray = np.logical_or.reduceat(span[1] > span[0], nodes.starts[:: nodes.counts.shape[1]])
        return found
