"""Closes the gap that prices leave where items jump between options.

This is Geoffrion's generalised Benders decomposition (1972). A MILP picks one piece for each item; prices
then give the best plan within those pieces, and a cut. Each cut charges a piece its true least weighted
value, so the MILP's bound holds for the continuous problem and not for a grid. A piece that an item still
jumps within is split.
"""

import math

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.solvers.menu import Menu
from maintopt.solvers.prices import Dual
from maintopt.solvers.rounding import Jump, polish
from maintopt.solvers.search import ROUNDING, Search
from maintopt.solvers.selection import Engine, Selection

_FIRST_CORE = 150
_LARGEST_CORE = 200_000
# The MILP counts the gap that it has to close as so many units.
_UNITS = 100.0


def reduced_costs(menu: Menu, least: Floats) -> Floats:
    """Return what taking each piece adds to the bound, given each piece's least weighted value."""
    return least - np.minimum.reduceat(least, menu.item_pieces)[menu.owner]


def close_gap(search: Search, menu: Menu, root: Dual, engine: Engine) -> None:
    """Search ever larger cores of the pieces that the prices leave open, until the gap is closed."""
    reduced = reduced_costs(menu, search.pricer(menu).best_of_pieces(root.weights)[1])
    ranked = np.sort(reduced)[len(menu.item_pieces) :]
    size = _FIRST_CORE
    while not search.done and size <= _LARGEST_CORE:
        # A plan that takes any piece outside the core costs at least the bound plus this.
        beyond = ranked[ranked > ranked[:size].max(initial=0.0)]
        wanted = search.objective - root.bound
        threshold = min(wanted, *beyond[:1], math.inf)
        core = _Core(search, menu.take(np.flatnonzero(reduced < threshold)), root, engine)
        core.solve(outside=root.bound + threshold)
        if threshold == wanted:
            return
        size *= 4


class _Core:
    """The master problem over some pieces."""

    def __init__(self, search: Search, menu: Menu, root: Dual, engine: Engine) -> None:
        self._search, self._menu, self._root, self._engine = search, menu, root, engine
        self._pricer = search.pricer(menu)
        self._weights: list[Floats] = []
        self._least = np.empty((0, len(menu.owner)))
        # Choices of pieces that are fully explored: a row marks the pieces of each, and they share a bound.
        self._explored = np.empty((0, len(menu.owner)), dtype=bool)
        self._explored_bound = math.inf
        for weights in self._first_cuts():
            self._add_cut(weights)

    def solve(self, outside: float) -> None:
        """Find the core's best plan. ``outside`` is a bound on the plans that leave the core."""
        search, inside = self._search, self._root.bound
        while True:
            pieces, bound = self._choose_pieces()
            inside = max(inside, bound)
            search.prove(min(inside, self._explored_bound, outside))
            if pieces is None or search.closes(inside):
                search.clock.check()
                return
            self._explore(pieces)
            search.prove(min(inside, self._explored_bound, outside))
            if search.closes(inside):
                return

    def _first_cuts(self) -> list[Floats]:
        """Return the root's prices, each measure alone, and prices around the root's."""
        prices = self._root.weights
        cuts = [prices, *np.eye(len(prices))]
        if not self._menu.discrete:
            for limit in np.flatnonzero(prices)[1:]:
                for factor in (0.4, 0.8, 0.95, 0.99, 1.01, 1.05, 1.25, 2.5):
                    cuts.append(prices * np.where(np.arange(len(prices)) == limit, factor, 1.0))
        return cuts

    def _add_cut(self, weights: Floats) -> None:
        if not any(np.array_equal(weights, known) for known in self._weights):
            self._weights.append(weights)
            self._least = np.vstack([self._least, self._pricer.best_of_pieces(weights)[1]])

    def _choose_pieces(self) -> tuple[Indices | None, float]:
        """Solve the master problem: return a piece for each item, and a bound on the unexplored plans."""
        search, menu, base = self._search, self._menu, self._root.bound
        counts = np.diff(menu.item_pieces, append=len(menu.owner))
        is_open = counts > 1
        is_open[0] |= not is_open.any()
        columns, settled = np.flatnonzero(is_open[menu.owner]), np.flatnonzero(~is_open[menu.owner])
        group = np.repeat(np.arange(is_open.sum()), counts[is_open])
        reduced = reduced_costs(menu, self._least[0])[columns]
        span = search.objective - base if search.best else max(abs(base), reduced.max(), 1e-300) / 100
        unit = span / _UNITS

        weights = np.array(self._weights)
        soft = weights[:, 0] > 0
        rows = self._least[:, columns] * (1 - ROUNDING)
        room = weights[:, 1:] @ search.capacity * (1 + ROUNDING)
        room -= self._least[:, settled].sum(axis=1) * (1 - ROUNDING)
        rows[soft], room[soft] = (rows[soft] - reduced) / unit, (room[soft] + base) / unit
        explored = self._explored[self._explored[:, settled].all(axis=1)][:, columns]
        selection = Selection.scaled(
            group,
            np.minimum(reduced / unit, 1e8),
            np.vstack([rows[1:], explored]),
            np.concatenate([room[1:], np.full(len(explored), group[-1] + 0.5)]),
            np.concatenate([soft[1:], np.zeros(len(explored), dtype=bool)]),
            min(0.3 * search.gap * search.objective / span, 0.3),
        )
        # Some time is kept back, to turn the solver's last choice of pieces into a plan.
        answer = self._engine.select(selection, search.clock.within(0.9 * search.clock.remaining))
        if answer.columns is None:
            return None, base + answer.bound * unit
        pieces = menu.item_pieces.copy()
        pieces[is_open] = columns[answer.columns]
        # The solver's own tolerances are taken off its bound.
        return pieces, base + (answer.bound - 1e-6 * _UNITS) * unit

    def _explore(self, pieces: Indices) -> None:
        """Find the best plan within these pieces, and stop the master from being misled by them again."""
        search = self._search
        chosen = self._menu.take(pieces)
        dual, jumps = polish(search, chosen, self._root.weights)
        if not chosen.discrete:
            self._add_cut(dual.weights)
        close_enough = dual.bound >= search.objective * (1 - search.gap / 2)
        if close_enough or not self._split([jump._replace(piece=int(pieces[jump.piece])) for jump in jumps]):
            self._explored = np.vstack([self._explored, np.isin(np.arange(len(self._menu.owner)), pieces)])
            self._explored_bound = min(self._explored_bound, max(dual.bound, self._root.bound))

    def _split(self, jumps: list[Jump]) -> bool:
        """Split the pieces that items jump within; return whether any could be."""
        menu, plan = self._menu, {}
        ends = menu.position[menu.first[:-1]], menu.position[menu.first[1:] - 1]
        for jump in jumps:
            low, high = ends[0][jump.piece], ends[1][jump.piece]
            cuts = jump.cuts[(jump.cuts > low * (1 + 1e-9)) & (jump.cuts < high * (1 - 1e-9))]
            if len(cuts) and jump.piece not in plan:
                # Identical items would each take their turn at misleading the master, so split them too.
                twins = np.flatnonzero((ends[0] == low) & (ends[1] == high))
                twins = twins[
                    np.isclose(self._least[0, twins], self._least[0, jump.piece], rtol=1e-9, atol=0)
                ]
                plan.update(dict.fromkeys(twins.tolist(), cuts))
        if not plan:
            return False
        children, parents = menu.cut(list(plan), list(plan.values()))
        pricer = self._search.pricer(children)
        least = np.array([pricer.best_of_pieces(weights)[1] for weights in self._weights])
        self._menu, order = menu.replace(parents, children)
        self._least = np.hstack([self._least, least])[:, order]
        self._explored = np.hstack([self._explored, self._explored[:, parents]])[:, order]
        self._drop_hopeless()
        return True

    def _drop_hopeless(self) -> None:
        """Drop the pieces that no plan better than the best so far can take."""
        search, menu = self._search, self._menu
        floor = np.minimum.reduceat(self._least[0], menu.item_pieces).sum()
        room = search.objective - search.dual_value(self._root.weights, float(floor))
        kept = np.flatnonzero(reduced_costs(menu, self._least[0]) <= max(room, 0.0))
        self._menu = menu.take(kept)
        self._least = self._least[:, kept]
        self._explored = self._explored[:, kept]
        self._explored_bound = min(self._explored_bound, search.objective)
        self._pricer = search.pricer(self._menu)
