"""The options of the parts on a grid, and what the structure can reach with them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices, groups_of
from maintopt.evaluators.structures.decision import Decision
from maintopt.evaluators.structures.diagram import Diagram
from maintopt.evaluators.structures.gates import Series
from maintopt.problems.intervals.menu import build_menu
from maintopt.problems.intervals.parts import COST, DOWNTIME, LABOUR, Parts
from maintopt.solvers.fronts_of_gates import Front, Gate, hull_of_sum, merged
from maintopt.solvers.menu import Knots, Menu

_PLAN_POINTS, _PLANS = 10_000, 150
# Where the measures trade against each other, cells are cut down to this width in ln t.
_WIDTH = 0.03


@dataclass(frozen=True, eq=False)
class Grid:
    """Each knot of ``menu`` is an option. Its items are policies, and ``owner`` gives the part of each."""

    menu: Menu
    owner: Indices

    @classmethod
    def of(cls, parts: Parts) -> "Grid":
        """Return the grid of every policy that the parts may take."""
        owner, each = parts.candidates()
        grid = cls(build_menu(each, [COST, DOWNTIME, LABOUR], general=True)[0], owner)
        for _ in range(2):
            cells = grid.open_cells()
            widths = np.log(grid.menu.position[cells + 1] / grid.menu.position[cells])
            counts = np.clip(np.ceil(widths / _WIDTH), 1, 8).astype(np.intp)
            cell, step = np.nonzero(np.arange(1, 8) < counts[:, None])
            grid = grid.cut(
                cells[cell], grid.menu.position[cells[cell]] * np.exp((step + 1) * (widths / counts)[cell])
            )
        return grid

    @cached_property
    def part(self) -> Indices:
        """The part of each option."""
        return self.owner[self.menu.knot_owner]

    @property
    def value(self) -> Floats:
        """The cost, the loss and the labour of each option."""
        return self.menu.reading.value

    def open_cells(self) -> Indices:
        """Return the cells along which no end is the better in every measure."""
        slope = self.menu.reading.rise - self.menu.reading.fall
        ends = np.vstack([slope[:, :-1], slope[:, 1:]])
        faint = 1e-9 * np.vstack([self.value[:, :-1], self.value[:, 1:]])
        return np.flatnonzero(self.menu.opens_cell & (ends > faint).any(axis=0) & (ends < -faint).any(axis=0))

    def cut(self, cells: Indices, positions: Floats) -> "Grid":
        """Return the grid with further knots, in order, inside some cells."""
        menu = self.menu
        knots = Knots(menu.knot_owner, menu.position, np.append(True, ~menu.opens_cell))
        return Grid(Menu.from_knots(menu.curves, knots.insert(cells, positions)), self.owner)

    def around(self, pieces: Indices, positions: Floats, count: int) -> "Grid":
        """Return a grid that is finest near a plan, since there a corner's error is not made up for."""
        steps = np.exp(0.012 * np.tan(np.linspace(-1, 1, count) * (np.pi / 2 - 0.004)))
        cells, cuts = [np.empty(0, dtype=np.intp)], [np.empty(0)]
        for piece, position in zip(pieces, positions, strict=True):
            knots, near = self.menu.knots(piece), position * steps
            cuts.append(near[(near > knots[0]) & (near < knots[-1])])
            cells.append(self.menu.first[piece] + np.searchsorted(knots, cuts[-1]) - 1)
        return self.cut(np.concatenate(cells), np.concatenate(cuts))

    def corners(self, weights: Floats) -> Floats:
        """Return a floor under a weighted measure for each option, and for the cell that it opens."""
        menu = self.menu
        value, slope = weights @ self.value, weights @ (menu.reading.rise - menu.reading.fall)
        floor, cells = value.copy(), np.flatnonzero(menu.opens_cell)
        width = np.log(menu.position[cells + 1] / menu.position[cells])
        dip = np.maximum(np.minimum(-slope[cells], slope[cells + 1]), 0.0) * width
        floor[cells] = np.maximum(np.minimum(value[cells], value[cells + 1]) - dip, 0.0)
        return floor

    def plans(self, diagram: Diagram, weights: Floats) -> Indices:
        """Return plans from the surest to the cheapest by a weighted spend: the options of each, by part."""
        cost, loss = weights @ self.value, self.value[DOWNTIME]
        leaves = [Front.of(loss[own], cost[own], own[:, None]) for _, own in groups_of(self.part)]
        blocks = modules(diagram, leaves, _PLAN_POINTS)
        found = [hull_of_sum(blocks, _PLANS).picks]
        if len(blocks) <= 64:
            # The hull passes over the plans that lie in a hollow of the front.
            adding = Gate(lambda losses: losses.sum(axis=0), True)
            found.append(merged(adding, blocks, _PLAN_POINTS).thinned(2 * _PLANS).picks)
        return np.sort(np.vstack([each for each in found if each is not None]), axis=1)

    def leaves(self, weights: Floats) -> list[Front]:
        """Return, for each part, the corners of spend and loss that none of its options passes under."""
        cost, loss = self.corners(weights), self.corners(np.eye(3)[DOWNTIME])
        return [Front.of(loss[own], cost[own]) for _, own in groups_of(self.part)]


def blocks_of(diagram: Diagram) -> list[Indices]:
    """Return the parts in each of the blocks that ``modules`` gives."""
    under = [np.array([part]) for part in diagram.leaves.part]
    for gate in diagram.gates:
        under.append(np.unique(np.concatenate([under[each] for each in gate.inputs])))
    top = diagram.top - len(diagram.leaves.part)
    return [
        under[each] for each in (diagram.gates[top].inputs if _has_series_top(diagram) else [diagram.top])
    ]


def _has_series_top(diagram: Diagram) -> bool:
    top = diagram.top - len(diagram.leaves.part)
    return top >= 0 and isinstance(diagram.gates[top], Series)


def modules(diagram: Diagram, leaves: list[Front], points: int) -> list[Front]:
    """Return the fronts of the blocks that stand in series at the top."""
    fronts = [leaves[part] for part in diagram.leaves.part]
    for number, gate in enumerate(diagram.gates, start=len(fronts)):
        inputs = [fronts[each] for each in gate.inputs]
        if number == diagram.top and _has_series_top(diagram):
            return inputs
        fronts.append(merged(Gate(gate.loss, not isinstance(gate, Decision)), inputs, points))
    return [fronts[diagram.top]]
