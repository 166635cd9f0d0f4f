"""Closes the gap on a menu of points by meeting in the middle (Horowitz and Sahni 1974).

A plan passes the priced bound by the reduced costs of its options, plus the worth of what it leaves unused.
So a plan within some reach of the bound has few costly options, and all but fills each priced limit. The ways
to spend that reach are listed for each half of the items, and a tree finds the pairs that fill the limits.
The reach grows until it takes in a plan, which is then the best. Under several limits this is far faster
than a MILP, whose relaxation sees nothing of the worth left unused.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, chunks, groups_of, least_in_runs
from maintopt.solvers.menu import Menu, weigh
from maintopt.solvers.prices import Dual
from maintopt.solvers.pricing import Plan
from maintopt.solvers.search import ROUNDING, Search

_MOST_VALUES = 4_000_000
_MOST_PAIRS = 4_000_000
_MOST_ITEMS = 2000


class _TooMany(Exception):
    """The lists have outgrown what is quicker than a MILP."""


def meet_halves(search: Search, menu: Menu, root: Dual) -> None:
    """Raise the bound and improve the plan, as far as lists of a modest size allow."""
    meeting = _Meeting(search, menu, root)
    ranked = np.sort(meeting.reduced)[len(menu.item_pieces) :]
    everything = float(
        np.maximum.reduceat(meeting.reduced, menu.item_pieces).sum() + root.weights[1:] @ search.capacity
    )
    reach = max(float(ranked[:4].max(initial=0.0)) / 8, 1e-8 * abs(root.bound), 1e-30 * everything, 1e-300)
    while not search.done:
        reach = min(reach, search.objective - root.bound)
        try:
            size = meeting.explore(reach + 4 * ROUNDING * float(meeting.worth))
        except _TooMany:
            return
        search.prove(min(search.objective, root.bound + reach if reach < everything else math.inf))
        if reach >= min(everything, search.objective - root.bound):
            return
        reach *= 2.0 if size < 100 else 1.4 if size < 10_000 else 1.15


class _Ways(NamedTuple):
    """Changes to some items: their reduced cost, what they add to each measure, and the last step of each."""

    cost: Floats
    added: Floats
    step: Indices


class _Meeting:
    def __init__(self, search: Search, menu: Menu, root: Dual) -> None:
        self._search, self._menu, self._weights = search, menu, root.weights
        value, priced = menu.reading.value, weigh(root.weights, menu.reading.value)
        self._base = least_in_runs(priced, menu.item_pieces, menu.owner)
        self.reduced = priced - priced[self._base][menu.owner]
        self._added = value - value[:, self._base][:, menu.owner]
        self._total, self.worth = value[:, self._base].sum(axis=1), priced[self._base].sum()
        self._steps: list[Indices] = []

    def explore(self, reach: float) -> int:
        """Offer the best plan within a reach of the bound, and return the size of the lists."""
        owner = self._menu.owner
        pieces = np.setdiff1d(np.flatnonzero(self.reduced <= reach), self._base, assume_unique=True)
        items = [pieces[own] for _, own in groups_of(owner[pieces])] if len(pieces) else []
        if len(items) > _MOST_ITEMS:
            raise _TooMany
        # The costly items go first, since they keep the lists short.
        items.sort(key=lambda own: -self.reduced[own].min())
        self._steps = [np.full((2, 1), -1)]
        halves = self._list(items[::2], reach), self._list(items[1::2], reach)
        for first, second in self._pairs(*halves, reach):
            totals = self._total[:, None] + halves[0].added[:, first] + halves[1].added[:, second]
            fits = np.flatnonzero(
                (totals[1:] <= self._search.capacity[:, None] * (1 + ROUNDING / 2)).all(axis=0)
            )
            if len(fits) and totals[0, (best := fits[totals[0, fits].argmin()])] < self._search.objective:
                self._offer([halves[0].step[first[best]], halves[1].step[second[best]]])
        return len(halves[0].cost) + len(halves[1].cost)

    def _list(self, items: list[Indices], reach: float) -> _Ways:
        ways, thinned = _Ways(np.zeros(1), np.zeros((len(self._total), 1)), np.zeros(1, dtype=np.intp)), 32
        count = sum(each.shape[1] for each in self._steps)
        for pieces in items:
            self._search.clock.check()
            near = np.flatnonzero(ways.cost <= reach - self.reduced[pieces].min())
            if len(near) * len(pieces) > 10 * _MOST_VALUES:
                raise _TooMany
            parent, piece = np.nonzero(ways.cost[near, None] + self.reduced[pieces] <= reach)
            parent, piece = near[parent], pieces[piece]
            if (len(ways.cost) + len(parent)) * len(self._total) > _MOST_VALUES or count > 2 * _MOST_VALUES:
                raise _TooMany
            self._steps.append(np.array([ways.step[parent], piece]))
            ways = _Ways(
                np.append(ways.cost, ways.cost[parent] + self.reduced[piece]),
                np.hstack([ways.added, ways.added[:, parent] + self._added[:, piece]]),
                np.append(ways.step, np.arange(count, count := count + len(parent))),
            )
            if len(ways.cost) > 2 * thinned:
                ways = self._distinct(ways)
                thinned = len(ways.cost)
        return ways

    def _distinct(self, ways: _Ways) -> _Ways:
        """Of ways that use the same, as those of like items do, keep the best."""
        use = np.rint(ways.added[1:] / (self._search.capacity[:, None] * ROUNDING / 8 + 1e-300))
        order = np.lexsort([ways.added[0], *use])
        kept = order[np.append(True, np.diff(use[:, order]).any(axis=0))]
        return _Ways(ways.cost[kept], ways.added[:, kept], ways.step[kept])

    def _pairs(self, one: _Ways, other: _Ways, reach: float) -> Iterator[tuple[Indices, Indices]]:
        """Yield pairs that take in all those which leave no limit with more than the reach's worth unused."""
        if len(one.cost) * len(other.cost) <= 100_000:
            first, second = np.nonzero(one.cost[:, None] + other.cost <= reach)
            yield first, second
            return
        from scipy.spatial import KDTree

        prices, room = self._weights[1:, None], (self._search.capacity - self._total[1:])[:, None]
        pairs = 0
        # One of the two halves spends at most half the reach, and the dearer one leaves little to go unused.
        for dear, cheap, swapped in ((one, other, False), (other, one, True)):
            for low, high in pairwise(reach * np.array([0, 0.5, 0.7, 0.85, 1 + 1e-9])):
                own = np.flatnonzero((dear.cost >= low) & (dear.cost < high))
                others = np.flatnonzero(cheap.cost <= min(high, reach - low))
                half = (reach - low) / 2
                tree = KDTree((prices * cheap.added[1:, others]).T, balanced_tree=False)
                for rows in chunks(len(own), 50_000):
                    self._search.clock.check()
                    wanted = KDTree(
                        (prices * (room - dear.added[1:, own[rows]]) - half).T, balanced_tree=False
                    )
                    radius = half * (1 + 1e-9) + ROUNDING * self.worth
                    if (pairs := pairs + wanted.count_neighbors(tree, radius, p=np.inf)) > _MOST_PAIRS:
                        raise _TooMany
                    found = wanted.sparse_distance_matrix(tree, radius, p=np.inf, output_type="ndarray")
                    pair = own[rows][found["i"]], others[found["j"]]
                    yield pair[::-1] if swapped else pair

    def _offer(self, ends: list[int]) -> None:
        menu, steps, pieces = self._menu, np.hstack(self._steps), self._base.copy()
        for step in ends:
            while step > 0:
                step, piece = steps[:, step]
                pieces[menu.owner[piece]] = piece
        self._search.offer(
            Plan(menu.position[pieces], pieces, menu.reading.value[:, pieces].sum(axis=1)), self._weights
        )
