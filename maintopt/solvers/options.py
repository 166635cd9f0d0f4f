"""Finds a plan by tabulating options, picking among them by MILP, and polishing the pick with prices."""

import numpy as np

from maintopt.arrays import Floats, Indices, least_in_runs, run_starts
from maintopt.solvers.menu import Menu, read_all, weigh
from maintopt.solvers.prices import Dual, Mixture
from maintopt.solvers.proof import reduced_costs
from maintopt.solvers.rounding import polish
from maintopt.solvers.search import Search
from maintopt.solvers.selection import Engine, Selection

MOST_ITEMS = 60
_MOST_PIECES = 6
_SECONDS_WHEN_DONE = 3.0
_STEPS = np.exp([-0.5, -0.15, -0.04, 0.0, 0.04, 0.15, 0.5])


def pick_options(search: Search, menu: Menu, root: Dual, mixture: Mixture, engine: Engine) -> None:
    """Let the MILP place the items that prices settle least firmly; the others keep their priced option."""
    positions, least = search.pricer(menu).best_of_pieces(root.weights)
    reduced = reduced_costs(menu, least)
    held = mixture.shares[-1][1]
    reduced_elsewhere = reduced.copy()
    reduced_elsewhere[held.piece] = np.inf
    firmness = np.minimum.reduceat(reduced_elsewhere, menu.item_pieces)
    items = np.sort(np.argsort(firmness, kind="stable")[:MOST_ITEMS])

    ends = np.append(menu.item_pieces, len(menu.owner))
    found = [
        _tabulate(
            menu, ends[item] + np.argsort(reduced[ends[item] : ends[item + 1]])[:_MOST_PIECES], positions
        )
        for item in items
    ]
    found = [
        (np.append(pieces, held.piece[item]), np.append(places, held.position[item]))
        for item, (pieces, places) in zip(items, found, strict=True)
    ]
    piece, position = map(np.concatenate, zip(*found, strict=True))
    group = np.repeat(np.arange(len(items)), [len(pieces) for pieces, _ in found])
    value = read_all(menu.curves, items[group], position).value
    rest = held.total - read_all(menu.curves, items, held.position[items]).value.sum(axis=1)

    # Options far dearer than an item's best, at these prices, would only spoil the scaling.
    priced = weigh(root.weights, value)
    best = least_in_runs(priced, run_starts(group), group)
    scale = max(float(held.total[0]), 1e-300)
    kept = np.flatnonzero(priced - priced[best][group] <= 10 * scale)
    selection = Selection.scaled(
        group[kept],
        value[0, kept] / max(float(value[0, best].sum()), scale * 1e-6) * 1e4,
        value[1:, kept],
        search.capacity * (1 + 1e-12) - rest[1:],
        np.zeros(len(search.capacity), dtype=bool),
        max(search.gap, 1e-3),
    )
    seconds = min(search.clock.remaining / 2, _SECONDS_WHEN_DONE if search.done else np.inf)
    answer = engine.select(selection, search.clock.within(seconds))
    if answer.columns is not None:
        pieces = held.piece.copy()
        pieces[items] = piece[kept[answer.columns]]
        polish(search, menu.take(pieces), root.weights)


def _tabulate(menu: Menu, pieces: Indices, best: Floats) -> tuple[Indices, Floats]:
    """Return options around the best position of each of one item's pieces, and the piece of each."""
    places = [np.unique(np.clip(best[piece] * _STEPS, *menu.knots(piece)[[0, -1]])) for piece in pieces]
    return np.repeat(pieces, [len(each) for each in places]), np.concatenate(places)
