"""A bound on every plan, from the best corner of each cell of the grid."""

import math

import numpy as np

from maintopt.arrays import Floats, chunks, run_starts
from maintopt.problems.intervals.parts import COST, DOWNTIME, LABOUR
from maintopt.problems.intervals.spared.goal import Goal
from maintopt.problems.intervals.spared.grid import Grid, blocks_of, modules
from maintopt.solvers.fronts_of_gates import Front, hull_of_sum
from maintopt.solvers.search import ROUNDING

# Further knots around the plan, and the combinations that one merge may take, in ever finer passes.
_PASSES = ((0, 20_000), (300, 100_000), (1200, 1_500_000))
_MOST_WORK = 3e7


def bound_of(goal: Goal, gap: float) -> float:
    """Return a value that no plan beats: 0 if none is known, and infinity if none keeps the limits."""
    starts = run_starts(goal.grid.part)
    least = [float(np.minimum.reduceat(goal.grid.corners(each), starts).sum()) for each in np.eye(3)]
    if least[COST] > goal.capacity[COST] or least[LABOUR] > goal.capacity[LABOUR]:
        return math.inf
    if goal.objective == LABOUR:
        return least[LABOUR]
    bound = 0.0
    for count, points in _PASSES:
        grid = goal.grid
        if count and goal.options is not None:
            grid = grid.around(grid.menu.knot_piece[goal.options], goal.position, count)
        bound = max(bound, _floor(goal, grid, points))
        is_dear = len(starts) * points > 1_500_000
        if not 0 < bound < min(goal.value * (1 - gap), 1e300) or goal.clock.remaining <= 0 or is_dear:
            break
    return bound


def _floor(goal: Goal, grid: Grid, points: int) -> float:
    """Along each side of the hull the whole cost is concave, so it is least at a corner or at a limit."""
    room = goal.capacity * (1 + ROUNDING)
    worth = goal.prices[LABOUR] / (1.0 if goal.objective == COST else goal.prices[COST] or math.inf)
    if (fronts := _fronts(goal, grid, np.array([1.0, 0.0, worth]), points)) is None:
        return 0.0
    loss, spend, _ = hull_of_sum(fronts)
    if loss[0] > room[DOWNTIME]:
        return math.inf
    ends = np.append(loss[loss < room[DOWNTIME]], min(room[DOWNTIME], loss[-1]))
    cost = np.interp(ends, loss, spend) - goal.downtime_cost * np.expm1(-ends)
    cost -= worth * room[LABOUR] if worth else 0.0
    if goal.objective == COST:
        return float(cost.min()) * (1 - 1e-12)
    if not (within := cost <= room[COST]).any():
        return math.inf
    side = slice(max(int(within.argmax()) - 1, 0), int(within.argmax()) + 1)
    return float(np.interp(-room[COST], -cost[side], ends[side]))


def _fronts(goal: Goal, grid: Grid, weights: Floats, points: int) -> list[Front] | None:
    """The blocks with tests in them are down together, so they count as one, whose options are all tried."""
    layout, leaves = goal.layout, grid.leaves(weights)
    fronts, blocks = modules(layout.diagram, leaves, points), blocks_of(layout.diagram)
    if layout.phases is None:
        return fronts
    tested = [bool(np.isin(each, layout.hidden).any()) for each in blocks]
    others = np.setdiff1d(
        np.concatenate([each for each, own in zip(blocks, tested, strict=True) if own]), layout.hidden
    )
    options, swings, moments = goal.swings
    counts = np.bincount(goal.grid.part[options])[layout.hidden]
    if (spare := math.log(_MOST_WORK / goal.work) - np.log(counts).sum()) < 0:
        return None
    thin = [leaves[part].thinned(int(math.exp(spare / len(others)))) for part in others]
    sizes, value = [*counts, *(len(each.loss) for each in thin)], goal.grid.value[:, options]
    strides, first, found = np.cumprod([1, *sizes[:-1]])[:, None], np.cumsum([0, *counts[:-1]])[:, None], []
    for rows in chunks(math.prod(sizes), max(1_000_000 // goal.work, 1)):
        chosen = np.arange(rows.start, rows.stop) // strides % np.array(sizes)[:, None]
        own, losses = first + chosen[: len(counts)], np.zeros((len(leaves), rows.stop - rows.start))
        losses[layout.hidden], cost = value[DOWNTIME, own], (weights @ value)[own].sum(axis=0)
        for part, front, at in zip(others, thin, chosen[len(counts) :], strict=True):
            losses[part], cost = front.loss[at], cost + front.cost[at]
        # One plan's own moments are not these, and give a loss that differs in its last digits.
        found.append([layout.averaged(losses, swings[own], moments) * (1 - 1e-6), cost])
    loss, cost = np.hstack(found)
    return [Front.of(loss, cost), *(each for each, own in zip(fronts, tested, strict=True) if not own)]
