"""The whole search: price first, fix what the prices settle, and hand the small rest to a MILP."""

import contextlib
from dataclasses import replace

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.solvers.backend import Backend
from maintopt.solvers.clock import Clock, OutOfTime
from maintopt.solvers.halves import meet_halves
from maintopt.solvers.menu import Menu, read_all, weigh
from maintopt.solvers.options import MOST_ITEMS, pick_options
from maintopt.solvers.planes import cut_planes
from maintopt.solvers.prices import find_prices
from maintopt.solvers.pricing import Plan
from maintopt.solvers.proof import close_gap
from maintopt.solvers.rounding import round_pieces
from maintopt.solvers.search import LIMIT_TOLERANCE, ROUNDING, SMALLEST_GAP, Search


def choose(
    menu: Menu,
    capacity: Floats,
    gap: float,
    backend: Backend,
    clock: Clock,
    ceiling: float,
    by_planes: bool = False,
) -> Search:
    """Minimise measure 0 with the total of each later measure within its capacity.

    A ``ceiling`` on the objective itself shapes no plan: the best one keeps it, or none does. The first
    prices are found one limit inside another or, ``by_planes``, all at once, which suits many limits.
    """
    start = Search(capacity, gap, clock, by_planes=by_planes)
    search, ceiling = _search(menu, start, backend), ceiling * (1 + ROUNDING)
    if search.bound <= ceiling < search.objective < np.inf:
        search = _search(menu, replace(start, gap=0.0), backend)
    if search.objective > ceiling:
        search.best, search.bound = None, np.inf if search.bound > ceiling else search.bound
    return search


def _search(menu: Menu, start: Search, backend: Backend) -> Search:
    # The reported gap is worked out afresh from the evaluators, so a little of it is left for rounding.
    search, clock = replace(start, gap=0.999 * max(start.gap, SMALLEST_GAP)), start.clock
    _run(search, menu, backend, clock)
    if not search.done and clock.remaining > 0:
        # Limits that leave a single feasible point cannot be met in floats, so they get a hair of room.
        eased = replace(search, capacity=start.capacity * (1 + LIMIT_TOLERANCE / 2), bound=0.0)
        _run(eased, menu, backend, clock)
        return eased if eased.done or search.best is None else search
    return search


def _run(search: Search, menu: Menu, backend: Backend, clock: Clock) -> None:
    search.clock = clock.with_grace()
    with contextlib.suppress(OutOfTime):
        root = cut_planes(search, menu) if search.by_planes else find_prices(search, menu, whole=True)
        if root.mixture is None:
            return
        if len(root.mixture.shares) > 1:
            round_pieces(search, menu, root.mixture)
        search.clock = clock
        if (
            menu.discrete
            and not search.done
            and not (backend.picks_options and len(menu.item_pieces) <= MOST_ITEMS)
        ):
            meet_halves(search, menu, root)
        if backend.picks_options:
            pick_options(search, menu, root, root.mixture, backend)
        if not search.done:
            close_gap(search, menu, root, backend)


def prefer(
    search: Search, menu: Menu, items: Indices, positions: Floats, share: float, ceiling: float
) -> None:
    """Move items to preferred positions where that adds less than a share of their own weighted value.

    Only as many are moved as the limits and the objective's ceiling allow, and the gap if it was closed.
    """
    if search.best is None:
        return
    plan = search.best
    own = read_all(menu.curves, items, plan.position[items]).value
    added = read_all(menu.curves, items, positions).value - own
    loss = weigh(search.prices, added)
    near = np.flatnonzero(np.abs(loss) <= share * weigh(search.prices, own + added))
    near = near[np.argsort(loss[near], kind="stable")]
    near = near[plan.position[items[near]] != positions[near]]
    totals = plan.total[:, None] + np.cumsum(added[:, near], axis=1)
    dearest = min(search.bound / (1 - search.gap) if search.done else np.inf, ceiling)
    within_gap = totals[0] <= max(dearest, plan.total[0] * (1 + 1e-15))
    allowed = np.flatnonzero(
        within_gap & (totals[1:] <= np.maximum(search.capacity, plan.total[1:])[:, None]).all(axis=0)
    )
    count = allowed[-1] + 1 if len(allowed) else 0
    if count:
        position = plan.position.copy()
        position[items[near[:count]]] = positions[near[:count]]
        search.best = Plan(position, plan.piece, totals[:, count - 1])
    if count < len(near) and len(search.capacity):
        # A limit that binds has no room for even this little, so the other items must make some.
        pinned = menu.pin(items[near], positions[near])
        again = Search(search.capacity, search.gap, search.clock.quiet(), bound=search.bound)
        with contextlib.suppress(OutOfTime):
            root = find_prices(again, pinned, search.prices)
            if root.mixture and len(root.mixture.shares) > 1:
                round_pieces(again, pinned, root.mixture)
        if again.best and again.objective <= min(dearest, search.objective * (1 + share)):
            search.best, search.prices = again.best, again.prices
