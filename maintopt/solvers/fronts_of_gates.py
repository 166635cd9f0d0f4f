"""What a tree of gates can reach: the least cost for each loss, merged from its leaves up.

Merging real options gives plans. Merging the best corners of cells of options gives a bound on every plan,
since no gate loses less when one of its inputs loses more.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices


class Gate(NamedTuple):
    """``loss`` takes a row for each input. One that ``folds`` can take its inputs two at a time."""

    loss: Callable[[Floats], Floats]
    folds: bool


class Front(NamedTuple):
    """Points of rising loss and falling cost. For plans, ``picks`` has the options of each, one an item."""

    loss: Floats
    cost: Floats
    picks: Indices | None = None

    @classmethod
    def of(cls, loss: Floats, cost: Floats, picks: Indices | None = None) -> "Front":
        """Return those of some points that no other beats."""
        kept = _unbeaten(loss, cost)
        return cls(loss[kept], cost[kept], None if picks is None else picks[kept])

    def thinned(self, most: int) -> "Front":
        """Return fewer points: some of the plans, or else the best corner of each run of points."""
        if len(self.loss) <= most:
            return self
        if self.picks is not None:
            kept = np.unique(np.linspace(0, len(self.loss) - 1, most).round().astype(np.intp))
            return Front(self.loss[kept], self.cost[kept], self.picks[kept])
        ends = np.linspace(0, len(self.loss), most + 1).astype(np.intp)
        return Front(self.loss[ends[:-1]], self.cost[ends[1:] - 1])

    def hull(self) -> Indices:
        """Return the points that some price on loss makes the best."""
        kept = np.arange(len(self.loss))
        while (above := np.diff(_slopes(np.diff([self.loss[kept], self.cost[kept]]))) <= 0).any():
            kept = kept[~np.concatenate([[False], above, [False]])]
        return kept


def _slopes(steps: Floats) -> Floats:
    """Losses next to 0 can differ by so little that the slope between them overflows."""
    with np.errstate(over="ignore"):
        slopes: Floats = np.maximum(steps[1] / steps[0], -np.finfo(np.float64).max)
    return slopes


def _unbeaten(loss: Floats, cost: Floats) -> Indices:
    order = np.argsort(loss, kind="stable")
    order = order[np.diff(np.minimum.accumulate(cost[order]), prepend=np.inf) < 0]
    return order[np.diff(loss[order], append=np.inf) > 0]


def merged(gate: Gate, fronts: Sequence[Front], points: int) -> Front:
    """Return a gate's front, from no more than so many combinations at a time."""
    if gate.folds and len(fronts) > 2:
        halves = [
            merged(gate, own, points) for own in (fronts[: len(fronts) // 2], fronts[len(fronts) // 2 :])
        ]
        return merged(gate, halves, points)
    if len(fronts) == 1 and gate.folds:
        return fronts[0]
    thin, left = list(fronts), points
    for done, at in enumerate(sorted(range(len(fronts)), key=lambda at: len(fronts[at].loss))):
        thin[at] = fronts[at].thinned(max(int(left ** (1 / (len(fronts) - done))), 1))
        left //= len(thin[at].loss)
    sizes = [len(each.loss) for each in thin]
    strides, numbers = np.cumprod([1, *sizes[:-1]]), np.arange(math.prod(sizes))
    chosen = [numbers // stride % size for stride, size in zip(strides, sizes, strict=True)]
    found = _combined(gate, thin, chosen)
    if found.picks is None or gate.folds:
        return found
    # With many inputs the grid is coarse, so add the plans in which all go equally far along their fronts.
    along = [np.linspace(0, len(each.loss) - 1, 64).round().astype(np.intp) for each in fronts]
    more = _combined(gate, fronts, along)
    assert more.picks is not None
    picks = np.vstack([found.picks, more.picks])
    return Front.of(np.append(found.loss, more.loss), np.append(found.cost, more.cost), picks)


def _combined(gate: Gate, fronts: Sequence[Front], chosen: Sequence[Indices]) -> Front:
    pairs = list(zip(fronts, chosen, strict=True))
    loss = np.minimum(gate.loss(np.array([each.loss[own] for each, own in pairs])), 1e100)
    cost = np.sum([each.cost[own] for each, own in pairs], axis=0)
    kept = _unbeaten(loss, cost)
    picks = [each.picks[own[kept]] for each, own in pairs if each.picks is not None]
    return Front(loss[kept], cost[kept], np.hstack(picks) if picks else None)


def hull_of_sum(fronts: Sequence[Front], most: int = 0) -> Front:
    """Return the lower hull of fronts whose losses add up; of plans, ``most`` points along it."""
    hulls = [each.hull() for each in fronts]
    steps = np.hstack(
        [np.diff([each.loss[own], each.cost[own]]) for each, own in zip(fronts, hulls, strict=True)]
    )
    order = np.argsort(_slopes(steps), kind="stable")
    start = np.sum([[each.loss[0], each.cost[0]] for each in fronts], axis=0)
    # Costs are summed from the cheap end, since the dear one may be so dear as to swamp them.
    loss = start[0] + np.append(0.0, np.cumsum(steps[0, order]))
    cost = sum(each.cost[-1] for each in fronts) - np.append(np.cumsum(steps[1, order][::-1])[::-1], 0.0)
    if not most:
        return Front(loss, cost)
    kept = np.unique(np.linspace(0, len(order), most).round().astype(np.intp))
    turns = np.split(np.argsort(order), np.cumsum([len(own) - 1 for own in hulls])[:-1])
    picks = [
        each.picks[own[np.searchsorted(np.sort(turn), kept)]]
        for each, own, turn in zip(fronts, hulls, turns, strict=True)
        if each.picks is not None
    ]
    return Front(loss[kept], cost[kept], np.hstack(picks))
