"""Branch and bound, best bound first, on a batch of nodes at a time."""

import contextlib
import heapq
import itertools
import math
from collections.abc import Sequence

import numpy as np

from maintopt.arrays import Floats, Indices, chunks, spans
from maintopt.solvers.clock import OutOfTime
from maintopt.solvers.coupled.cells import Cells
from maintopt.solvers.coupled.goal import Goal
from maintopt.solvers.coupled.improving import Improver
from maintopt.solvers.coupled.nodes import Findings, Nodes, Step, tighten

_STEPS = (Step(True, False), Step(False, False), Step(False, False), Step(True, True))
# The root's minimum is hardened little by little, since its bound is all that a large problem may get.
_ROOT_STEPS = (
    *(Step(at < 2, False, each) for at, each in enumerate(np.geomspace(1, 0.03, 100))),
    Step(True, True),
)
_CELLS_AT_ONCE = 30_000
# A search with more than this open is too far from a proof to reach one, and ends with the gap that it has.
_MOST_OPEN_CELLS = 12_000_000
# For so many rounds a search among points aims at the very best plan, which is seldom much more work.
_EXACT_ROUNDS = 100
_PATIENT_ROUNDS = 300
_FEW_CELLS = 12


def search(goal: Goal, gap: float) -> None:
    """Leave the best plan and a bound in the goal. An infinite bound proves that no plan keeps the limits."""
    _Tree(goal, gap).run()


class _Tree:
    def __init__(self, goal: Goal, gap: float) -> None:
        self._goal, self._gap, self._cells = goal, gap, Cells(goal)
        self._improver = Improver(goal)
        self._open: list[tuple[float, int, Nodes]] = []
        self._gaps: list[float] = []
        self._ticks, self._rounds, self._open_cells = itertools.count(), 0, 0
        # What holds for every plan that has been ruled out, and for the nodes that are being worked on.
        self._closed, self._working = math.inf, -math.inf

    def run(self) -> None:
        goal, clock = self._goal, self._goal.clock
        with contextlib.suppress(OutOfTime):
            goal.clock = clock.with_grace()
            root = self._root()
            self._improver.start()
            self._round(root, _ROOT_STEPS)
            goal.clock = clock
            patience = clock.within(min(clock.remaining / 6, 1e6))
            while (
                self._open
                and self._open_cells < _MOST_OPEN_CELLS
                and not (self._stalled and patience.remaining < 0)
            ):
                self._round(self._pop(), _STEPS)
        goal.clock, goal.bound = clock, self._bound

    @property
    def _bound(self) -> float:
        return min(self._goal.value, self._closed, self._working, *(each[0] for each in self._open[:1]))

    @property
    def _stalled(self) -> bool:
        """Whether the later half of the work has left nearly all of the gap, so that no proof is in sight."""
        gaps = self._gaps
        return len(gaps) > _PATIENT_ROUNDS and math.inf > gaps[-1] > 0.85 * gaps[len(gaps) // 2]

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
        wanted = goal.value - gap
        self._closed = min(self._closed, wanted)
        limits = goal.capacity / goal.scale
        own = math.exp(min(wanted, 300)) / goal.scale[goal.objective] if goal.objective else wanted
        limits[goal.objective] = min(limits[goal.objective], own)
        # A finite number stands in where there is no limit.
        return np.minimum(limits, 1e100)

    def _pop(self) -> Nodes:
        self._working, batches, size = self._open[0][0], [], 0
        while self._open and size < _CELLS_AT_ONCE:
            batches.append(heapq.heappop(self._open)[2])
            size += len(batches[-1].cells)
        self._open_cells -= size
        return Nodes.joined(batches)

    def _round(self, nodes: Nodes, steps: Sequence[Step]) -> None:
        goal, cells, findings = self._goal, self._cells, None
        for number, step in enumerate(steps):
            goal.clock.check()
            if len(nodes.bound):
                nodes, findings = tighten(nodes, goal, cells, self._limits(), step)
                self._working = max(self._working, nodes.bound.min(initial=math.inf))
                if cells.ends > 1 and number % 10 == 9:
                    nodes = self._refined(nodes)
        self._rounds += 1
        if findings and len(nodes.bound):
            first = nodes.cells[nodes.starts].reshape(nodes.counts.shape)
            picked = np.where(nodes.counts == 1, first, findings.favourite).T
            self._offer(nodes, cells.option[picked], cells.span[:, picked].mean(axis=0))
            self._branch(self._refined(nodes) if cells.ends > 1 else nodes, findings)
        self._working = math.inf
        self._gaps.append(gap := goal.value - self._bound if goal.best else math.inf)
        if math.isfinite(gap):
            done = math.log(min(max(gap, self._gap), 1)) / math.log(min(self._gap, 0.5))
            goal.clock.report(f"Searching, within {-math.expm1(-gap):.2%} of the best", 0.2 + 0.6 * done)

    def _offer(self, nodes: Nodes, option: Indices, at: Floats) -> None:
        """Offer each node's favourite plan. Now and then, make a better one from the most promising node."""
        goal, before = self._goal, self._goal.value
        totals = goal.offer(option, at)
        if goal.best and goal.value < before:
            self._improver.improve(goal.best)
        if self._rounds <= 3 or self._rounds % 8 == 0:
            node = np.argmin(goal.values(totals) + (nodes.prices.sum(axis=1) + 1) * goal.excess(totals))
            self._improver.respond(nodes.tangent[node], nodes.prices[node])

    def _refined(self, nodes: Nodes) -> Nodes:
        """Halve the cells of the items that have few left."""
        halved = self._cells.can_halve(nodes.cells) & (nodes.by_cell(nodes.counts) <= _FEW_CELLS)
        first = nodes.cells.copy()
        first[halved] = self._cells.halves(nodes.cells[halved])
        counts = np.add.reduceat(halved + 1, nodes.starts).reshape(nodes.counts.shape)
        return nodes._replace(counts=counts, cells=spans(first, halved + 1))

    def _branch(self, nodes: Nodes, findings: Findings) -> None:
        """Part each node's most restless item into the cells below its mean chance and those above."""
        settled = (nodes.counts == 1).all(axis=1)
        if self._cells.ends > 1:
            # A point has been priced exactly, but a stretch that is too narrow to halve keeps its bound.
            self._closed = min(self._closed, nodes.bound[settled].min(initial=math.inf))
        item = np.where(nodes.counts > 1, findings.unrest, -np.inf).argmax(axis=1)
        chosen = nodes.by_cell(np.arange(nodes.counts.shape[1]) == item[:, None])
        chance = self._cells.features[0][:, nodes.cells].mean(axis=0)
        below = np.where(
            nodes.by_cell(findings.by_option), self._cells.option[nodes.cells], chance
        ) < nodes.by_cell(findings.middle)
        lopsided = (
            np.add.reduceat(below, nodes.starts, dtype=np.intp).reshape(nodes.counts.shape) % nodes.counts
            == 0
        )
        early = spans(0 * nodes.starts, nodes.counts.ravel()) < nodes.by_cell(nodes.counts / 2)
        below = np.where(nodes.by_cell(lopsided), early, below)
        children = Nodes.joined([nodes.keeping(~chosen | below), nodes.keeping(~chosen | ~below)])
        order = np.flatnonzero(~np.tile(settled, 2))
        order = order[np.argsort(children.bound[order], kind="stable")]
        size = max(_CELLS_AT_ONCE // 4 * len(children.bound) // len(children.cells), 1)
        for batch in (children.take(order[own]) for own in chunks(len(order), size)):
            heapq.heappush(self._open, (float(batch.bound[0]), next(self._ticks), batch))
            self._open_cells += len(batch.cells)
