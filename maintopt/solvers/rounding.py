"""Turns a mixture of plans, which nobody can carry out, into single plans that are nearly as good."""

from itertools import product
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.solvers.menu import Menu, read_all, weigh
from maintopt.solvers.prices import Dual, Mixture, find_prices
from maintopt.solvers.pricing import Plan
from maintopt.solvers.search import Search

_MOST_JUMPS = 200
_SAMPLES = 65


class Jump(NamedTuple):
    """An item that the mixture puts at several places in one piece.

    ``middle`` is the position that uses about what the mixture does; ``cuts`` split the jump evenly.
    """

    item: int
    piece: int
    middle: float
    cuts: Floats


def round_pieces(search: Search, menu: Menu, mixture: Mixture) -> None:
    """Give each item one of the pieces that the mixture has for it, in proportion, and polish the plan."""
    shares, plans = zip(*mixture.shares, strict=True)
    pieces = np.array([plan.piece for plan in plans])
    items = np.flatnonzero((pieces != pieces[0]).any(axis=0))
    if not len(items):
        blend(search, menu, mixture)
        return
    values = np.array([read_all(menu.curves, items, plan.position[items]).value for plan in plans])
    size = weigh(mixture.prices, np.ptp(values, axis=0))
    reached = np.concatenate([[0.0], np.cumsum(size)]) / max(size.sum(), 1e-300)
    for place in (reached[1:], reached[:-1]):
        source = np.minimum(np.searchsorted(np.cumsum(shares), place), len(plans) - 1)
        chosen = pieces[0].copy()
        chosen[items] = pieces[source, items]
        polish(search, menu.take(chosen), mixture.prices)
        if search.done:
            return


def polish(search: Search, menu: Menu, prices: Floats) -> tuple[Dual, list[Jump]]:
    """Find the best plan on a menu that has one piece for each item, or the jumps that hide it."""
    if menu.discrete:
        plan = Plan(menu.position, np.arange(len(menu.owner)), menu.reading.value.sum(axis=1))
        search.offer(plan, prices)
        return Dual(float(plan.total[0]) if search.fits(plan.total) else np.inf, prices), []
    dual = find_prices(search, menu, prices)
    return dual, blend(search, menu, dual.mixture) if dual.mixture else []


def blend(search: Search, menu: Menu, mixture: Mixture) -> list[Jump]:
    """Try plans that lie between those of a mixture, all of which give each item the same piece."""
    if len(mixture.shares) == 1 or mixture.bound >= search.objective * (1 - search.tolerance):
        return []
    plans = [plan for _, plan in mixture.shares]
    for inside, outside in product(plans, plans):
        if search.fits(inside.total) and not search.fits(outside.total):
            _walk_to_limit(search, menu, inside, outside, mixture.prices)
    jumps = _find_jumps(menu, mixture)
    if jumps and not search.closes(mixture.bound):
        items, middles = np.array([jump.item for jump in jumps]), np.array([jump.middle for jump in jumps])
        find_prices(search, menu.pin(items, middles), mixture.prices)
    return jumps


def _walk_to_limit(search: Search, menu: Menu, inside: Plan, outside: Plan, prices: Floats) -> None:
    """Offer the last feasible plan on the way from a feasible plan to an infeasible one."""
    items = np.flatnonzero(inside.position != outside.position)
    start, end = inside.position[items], outside.position[items]
    rest = inside.total - read_all(menu.curves, items, start).value.sum(axis=1)
    low, high = 0.0, 1.0
    while (high - low) * abs(outside.total[0] - inside.total[0]) > search.tolerance * inside.total[0] / 4:
        search.clock.check()
        if (share := (low + high) / 2) in (low, high):
            return
        moved = np.clip(start * (end / start) ** share, np.minimum(start, end), np.maximum(start, end))
        total = rest + read_all(menu.curves, items, moved).value.sum(axis=1)
        if (total[1:] > search.capacity).any():
            high = share
            continue
        low, position = share, inside.position.copy()
        position[items] = moved
        search.offer(Plan(position, inside.piece, total), prices)


def _find_jumps(menu: Menu, mixture: Mixture) -> list[Jump]:
    shares, plans = zip(*mixture.shares, strict=True)
    positions = np.array([plan.position for plan in plans])
    items = np.flatnonzero(positions.max(axis=0) > positions.min(axis=0) * (1 + 1e-9))
    values = np.array([read_all(menu.curves, items, row[items]).value for row in positions])
    size = weigh(mixture.prices, np.ptp(values, axis=0))
    largest = np.argsort(-size, kind="stable")[:_MOST_JUMPS]
    chosen: Indices = items[largest[size[largest] > 0.05 * size.max(initial=0.0)]]
    jumps = []
    for item in chosen:
        samples = np.geomspace(positions[:, item].min(), positions[:, item].max(), _SAMPLES)
        value = menu.curves.read(np.full(_SAMPLES, item), samples).value
        travelled = np.concatenate([[0.0], np.cumsum(weigh(mixture.prices, np.abs(np.diff(value))))])
        mixed = np.dot(shares, np.interp(positions[:, item], samples, travelled))
        marks = [mixed, *(travelled[-1] * np.array([0.25, 0.5, 0.75]))]
        cuts = np.clip(np.exp(np.interp(marks, travelled, np.log(samples))), samples[0], samples[-1])
        jumps.append(Jump(int(item), int(plans[0].piece[item]), float(cuts[0]), cuts))
    return jumps
