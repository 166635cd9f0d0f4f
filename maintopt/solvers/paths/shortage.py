"""Finds the best paths; or, where the stops that cannot be avoided do not fit, by how much."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Mask
from maintopt.solvers.backend import Backend
from maintopt.solvers.clock import Clock
from maintopt.solvers.paths.network import Network
from maintopt.solvers.paths.prices import Prices
from maintopt.solvers.paths.search import Search

_SECONDS_TO_NARROW = 5.0


class Shortage(NamedTuple):
    """The stops that come nearest to fitting, and the least weighted excess that any can have."""

    stops: Mask
    least: float


def find_paths(
    network: Network, known: Sequence[Mask], weight: Floats, gap: float, backend: Backend, clock: Clock
) -> tuple[Search, Shortage | None]:
    """Search a network in which each item has a path, and do no worse than any ``known`` stops that fit.

    ``weight`` is what it counts for to lack a unit of each resource.
    """
    search = Search(network, gap, clock)
    search.start()
    for stops in known:
        search.offer(stops)
    shortage = _least_shortage(network, weight, backend, clock) if search.stops is None else None
    if shortage:
        if shortage.least > 0:
            search.bound = math.inf
            return search, shortage
        search.finish(shortage.stops, np.zeros_like(network.capacity), network.setup)
        search.offer(shortage.stops)
    search.close(backend)
    return search, shortage if search.bound == math.inf else None


def _least_shortage(network: Network, weight: Floats, backend: Backend, clock: Clock) -> Shortage:
    """Only the items that must stop at all take part, and all that costs anything is what they lack."""
    bound_to = np.flatnonzero(network.arcs[network.into[-2]] == np.inf)
    own = replace(
        network, excess_cost=np.where(np.isinf(network.excess_cost), weight, 0.0), capacity=network.room
    ).take(bound_to)
    own = replace(own, arcs=np.where(own.arcs < np.inf, 0.0, np.inf), setup=np.zeros_like(own.setup))
    search = Search(own, 1e-3, clock.quiet().within(0.8 * clock.remaining).with_grace())
    rounding = 1e-6 * own.needs[1].max()
    search.start()
    search.improve(Prices(own, max(search.value, 1e-9)), 2)
    if search.bound > rounding:
        search.clock = search.clock.within(min(search.clock.remaining, _SECONDS_TO_NARROW))
    search.close(backend)
    assert search.stops is not None
    stops = np.zeros((len(network), network.steps), dtype=bool)
    stops[bound_to] = search.stops
    return Shortage(stops, search.bound if search.bound > rounding else 0.0)
