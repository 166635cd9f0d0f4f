"""Many nodes of the search at once, and the bound that tightens them.

The log of the risk is convex in the items' log chances, as is the log of any sum of their products. So
each tangent lies below it everywhere, and is a sum over the items: with prices on the limits, its least value
is each item's least. The point of tangency and the prices are moved towards a soft version of that minimum,
which keeps them from jumping. Wherever they stand, the bound holds.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from maintopt.arrays import Floats, Indices, Mask, least_in_runs, offsets, spans
from maintopt.solvers.coupled.cells import Cells
from maintopt.solvers.coupled.goal import Goal

Scalar = TypeVar("Scalar", bound=np.generic)

_ROUNDING = 1e-13
# The most that a log chance of the point of tangency moves in one step.
_STRIDE = 0.5
# Beyond this, a share of a limit only says that a cell is out of the question.
_HUGE = 1e30


class Nodes(NamedTuple):
    """For each node: how many cells each item has left, and then what it has learnt.

    ``cells`` lists them all, by node and item. ``floor`` is a bound on the log of the risk within the limits,
    and ``bound`` one on the log of the objective.
    """

    counts: Indices
    cells: Indices
    tangent: Floats
    prices: Floats
    floor: Floats
    bound: Floats

    @classmethod
    def joined(cls, batches: Sequence["Nodes"]) -> "Nodes":
        """Put batches end to end."""
        return cls(*map(np.concatenate, zip(*batches, strict=True)))

    @property
    def starts(self) -> Indices:
        """Where the cells of each node's each item start."""
        return offsets(self.counts.ravel())[:-1]

    def take(self, nodes: Indices) -> "Nodes":
        """Return some of the nodes."""
        sizes = self.counts.sum(axis=1)
        cells = self.cells[spans(offsets(sizes)[nodes], sizes[nodes])]
        return Nodes(self.counts[nodes], cells, *(each[nodes] for each in self[2:]))

    def keeping(self, kept: Mask) -> "Nodes":
        """Return the nodes with only some of their cells."""
        counts = np.add.reduceat(kept, self.starts, dtype=np.intp).reshape(self.counts.shape)
        return self._replace(counts=counts, cells=self.cells[kept])

    def by_cell(self, values: NDArray[Scalar]) -> NDArray[Scalar]:
        """Return a value for each cell, from one for each node, or for each node and item."""
        return np.repeat(values.ravel(), self.counts.ravel() if values.ndim > 1 else self.counts.sum(axis=1))


class Step(NamedTuple):
    """Whether a step also screens the cells and ends a round, and a factor on how soft its minimum is."""

    screens: bool
    last: bool
    softness: float = 1.0


class Findings(NamedTuple):
    """By node and item: the cell of least priced value, where to part the cells, and the unrest.

    Cells are parted at the middle of their log chances of failing, or else of their options' numbers. Unrest
    is about what the bound loses by an item's being spread over several cells.
    """

    favourite: Indices
    by_option: Mask
    middle: Floats
    unrest: Floats


class _SoftMinimum(NamedTuple):
    """Each node's warmth, each cell's weight at that warmth, and the features' means and variances."""

    warmth: Floats
    weight: Floats
    mean: Floats
    spread: Floats


def tighten(
    nodes: Nodes, goal: Goal, cells: Cells, limits: Floats, step: Step
) -> tuple[Nodes, Findings | None]:
    """Take one step. Return the nodes and cells that may hold a plan within ``limits``, which are scaled."""
    starts, shape = nodes.starts, nodes.counts.shape
    features = cells.features.take(nodes.cells, axis=2).clip(-_HUGE, _HUGE)
    risk, *shares = goal.coupling.loss_and_shares(*np.exp(nodes.tangent.T[::-1]))
    slopes = np.array(shares[::-1]).transpose(0, 2, 1)
    priced = sum(
        nodes.by_cell(weight) * row for weight, row in zip([*slopes, *nodes.prices.T], features, strict=True)
    )
    reduced = np.min(priced, axis=0)
    least = np.minimum.reduceat(reduced, starts).reshape(shape)
    reduced -= (item_least := nodes.by_cell(least))
    offset = np.log(risk) - np.einsum("fni,nif->n", slopes, nodes.tangent)
    charged = (nodes.prices * limits[1:]).sum(axis=1)
    value = offset + least.sum(axis=1) - charged - _ROUNDING * (charged + np.abs(least).sum(axis=1))
    kept = reduced <= nodes.by_cell(limits[0] - value)
    floor = np.maximum(nodes.floor, value)
    if step.screens:
        floor = np.maximum(floor, _screen(nodes, goal, features, limits, kept))

    warmth = (
        step.softness
        * np.clip(limits[0] - floor, 1e-10, 0.5)
        * (4 / np.maximum((nodes.counts > 1).sum(axis=1), 10))
    )
    weight = np.exp((item_least - priced) / nodes.by_cell(warmth))
    soft = _SoftMinimum(warmth, weight, *_moments(nodes, features, weight))
    tangent, prices = _towards(nodes, soft, slopes, limits, step.softness)

    bound = np.maximum(nodes.bound, _objective_bound(nodes, goal, limits, value) if goal.objective else floor)
    left = nodes._replace(tangent=tangent, prices=prices, floor=floor, bound=bound).keeping(kept)
    alive = np.flatnonzero((left.counts > 0).all(axis=1) & (floor <= limits[0]))
    if not step.last:
        return left.take(alive), None
    run = np.repeat(np.arange(len(starts)), nodes.counts.ravel())
    favourite = nodes.cells[least_in_runs(reduced, starts, run)].reshape(shape)
    by_option, middle, unrest = _partings(nodes, cells, soft, slopes, features[0])
    return left.take(alive), Findings(favourite[alive], by_option[alive], middle[alive], unrest[alive])


def _towards(
    nodes: Nodes, soft: _SoftMinimum, slopes: Floats, limits: Floats, softness: float
) -> tuple[Floats, Floats]:
    """Return the next tangents and prices. Each takes a Newton step, as if the others stood still."""
    warmth, _, mean, spread = soft
    pace = 1 / (1 + (slopes * spread[:2]).sum(axis=0) / warmth[:, None])
    pace = np.minimum(pace, softness * _STRIDE / np.abs(mean[0] - nodes.tangent[:, :, 0]).clip(min=1e-9))
    tangent = nodes.tangent + pace[:, :, None] * (mean[:2].transpose(1, 2, 0) - nodes.tangent)
    stiffness = max((len(limits) - 1) / 1.5, 1) * spread[2:].sum(axis=2).T / warmth[:, None] + 1e-12
    reach = softness * (0.1 * nodes.prices.sum(axis=1, keepdims=True) + 0.1)
    change = np.clip((mean[2:].sum(axis=2).T - limits[1:]) / stiffness, -reach, reach)
    return tangent, (nodes.prices + change).clip(0, 1e9)


def _partings(
    nodes: Nodes, cells: Cells, soft: _SoftMinimum, slopes: Floats, failed: Floats
) -> tuple[Mask, Floats, Floats]:
    """Return all of the ``Findings`` but the favourite. ``failed`` has the cells' log chances of failing."""
    (warmth, weight, mean, spread), starts, shape = soft, nodes.starts, nodes.counts.shape
    apart = slopes[1] * (np.log(-np.expm1(mean[0].clip(max=-1e-300))) - mean[1])
    extent = np.maximum.reduceat(failed.max(axis=0), starts) - np.minimum.reduceat(failed.min(axis=0), starts)
    unrest = apart + slopes[0] * ((1 - slopes[0]) * spread[0] / 2 + 1e-3 * extent.reshape(shape))
    if cells.ends == 1:
        return np.zeros(shape, dtype=bool), mean[0], unrest
    # Two stretches can give the same chance for different uses, so no parting by chance tells them apart.
    (option,), (variety,) = _moments(nodes, cells.option[None, None, nodes.cells].astype(float), weight)
    by_option = (variety > 0.02) & (nodes.counts > 1) & cells.is_stretch
    unrest = unrest + by_option * np.minimum(variety, 1) * warmth[:, None]
    return by_option, np.where(by_option, option, mean[0]), unrest


def _moments(nodes: Nodes, features: Floats, weight: Floats) -> tuple[Floats, Floats]:
    """Return each feature's weighted mean and variance, by node and item."""

    def total(values: Floats) -> Floats:
        return np.add.reduceat(values.sum(axis=-2), nodes.starts, axis=-1).reshape(-1, *nodes.counts.shape)

    weighted, whole = weight * features, total(weight)
    mean = total(weighted) / whole
    return mean, (total(weighted * features) / whole - mean**2).clip(min=0)


def _screen(nodes: Nodes, goal: Goal, features: Floats, limits: Floats, kept: Mask) -> Floats:
    """Strike the cells that leave the other items too little. Return the risk with every item at its best."""
    starts, shape = nodes.starts, nodes.counts.shape
    for use, limit in zip(features[2:].min(axis=1), limits[1:], strict=True):
        least = np.minimum.reduceat(use, starts).reshape(shape)
        kept &= use <= nodes.by_cell(least + limit * (1 + _ROUNDING) - least.sum(axis=1, keepdims=True))
    failed = np.minimum.reduceat(features[0].min(axis=0), starts).reshape(shape).T
    working = np.maximum.reduceat(features[1].max(axis=0), starts).reshape(shape).T
    return np.log(goal.coupling.loss(np.exp(working), np.exp(failed))) - _ROUNDING


def _objective_bound(nodes: Nodes, goal: Goal, limits: Floats, value: Floats) -> Floats:
    """Return the log of the least limit on the objective at which the priced risk would be low enough."""
    price = nodes.prices[:, goal.objective - 1]
    least = limits[goal.objective] + (value - limits[0]) / price.clip(min=1e-100)
    found: Floats = np.log((least * goal.scale[goal.objective]).clip(min=1e-300))
    return found
