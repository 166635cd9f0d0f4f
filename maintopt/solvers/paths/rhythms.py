"""The same problem, where each item must stop at even gaps from its first stop on."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from scipy import sparse

from maintopt.arrays import Floats, Indices, Mask, offsets, spans
from maintopt.solvers.clock import Clock
from maintopt.solvers.paths.network import Network, Response
from maintopt.solvers.paths.prices import Prices
from maintopt.solvers.paths.search import Search

_TRIES = 4


@dataclass(frozen=True, eq=False)
class Rhythms(Network):
    """An item's choices are no stop, and each first step with each gap that gives other stops."""

    @cached_property
    def choices(self) -> tuple["sparse.csr_array[np.float64]", Floats]:
        """By choice: 1 for each step with a stop, and each item's cost."""
        steps = self.steps
        first, last = np.triu_indices(steps)
        gap = last - first + 1
        counts = np.append(0, -((first - steps) // gap))
        choice = np.repeat(np.arange(len(counts)), counts)
        turn = spans(np.zeros_like(counts), counts)
        step = first[choice - 1] + turn * gap[choice - 1]
        stops = sparse.csr_array((np.ones(len(step)), (choice, step)), shape=(len(counts), steps))
        inner = self.into[step] + np.where(turn > 0, step - gap[choice - 1] + 1, 0)
        final = self.into[steps] + np.append(0, step[offsets(counts)[2:] - 1] + 1)
        places = np.append(choice, np.arange(len(counts))), np.append(inner, final)
        arcs = sparse.csr_array((np.ones(len(places[0])), places), shape=(len(counts), len(self.arcs)))
        return stops, np.asarray(arcs @ self.arcs)

    def respond(self, toll: Floats, items: Indices | None = None) -> Response:
        stops, costs = self.choices
        costs = costs if items is None else costs.take(items, axis=1)
        total = stops @ toll.T + costs
        best, each = total.argmin(axis=0), np.arange(len(toll))
        return Response(stops[best].toarray() > 0, total[best, each], costs[best, each])


def even_stops(found: Search, clock: Clock) -> Mask | None:
    """Return stops at even gaps that keep the limits, near a search's best; None if none are found."""
    network, stops = Rhythms(*(getattr(found.network, each.name) for each in fields(Network))), found.stops
    assert stops is not None
    if np.isinf(network.respond(np.zeros(stops.shape)).value).any():
        return None
    search = Search(network, found.gap, clock.quiet(), bound=found.value)
    price = np.zeros_like(network.capacity) if found.price is None else found.price
    search.follow(network.members @ stops > 0, price)
    if not network.setup.any() and search.stops is not None:
        return search.stops
    # The search's own set-ups may be too uneven to keep, so sets at even gaps are tried too.
    span = found.value - float(network.own_costs(stops).sum())
    prices = Prices(network, max(span, 0.01 * abs(found.value)), price)
    for _ in range(_TRIES):
        if search.going:
            prices.raise_bound(60, search.value, search.clock.within(search.clock.remaining / 2))
            search.follow(_even_openings(network, prices.mean_openings()), prices.best.price)
    return search.stops


def _even_openings(network: Rhythms, mean: Floats) -> Mask:
    """Return, for each group, the steps at even gaps that best match its mean set-ups."""
    stops = network.choices[0]
    counts = np.diff(stops.indptr)[:, None]
    match = stops @ mean.T - np.abs(counts - mean.sum(axis=1)) * 2
    return np.asarray(stops[match.argmax(axis=0)].toarray() > 0)
