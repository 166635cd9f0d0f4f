"""A plan that is being worked on, in which one item at a time takes its best path given the others."""

from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.solvers.clock import Clock
from maintopt.solvers.paths.network import Network

_MOST_SWEEPS = 40
_RISE, _DRIFT, _CALM, _MOST_RISES = 1.5, 1.1, 60, 300


class Terms(NamedTuple):
    """What a draft is charged, by step: for each set-up, each unit of a resource, and each unit too many."""

    setup: Floats
    price: Floats
    fine: Floats


class Draft:
    """Each item's stops, with the loads and the counts that they make."""

    def __init__(self, network: Network, stops: Mask) -> None:
        self.network, self.stops = network, stops.copy()
        self.own = network.own_costs(stops)
        self.load = network.use @ stops
        self.count = network.members @ stops
        self._hard = np.isinf(network.excess_cost)[:, None]
        self._noise = 1e-10 * np.abs(self.own) + 1e-12

    @property
    def overfull(self) -> Mask:
        """Where a hard limit is broken."""
        return np.asarray((self.load > self.network.room) & self._hard)

    def true_terms(self) -> Terms:
        """Return the terms of the problem itself."""
        network = self.network
        return Terms(
            network.setup,
            np.zeros_like(self.load),
            np.broadcast_to(network.excess_cost[:, None], self.load.shape),
        )

    def tolls(self, terms: Terms, items: Indices | int) -> Floats:
        """Return what a stop of each of some items would add in each step, with the others as they are."""
        network, stops = self.network, self.stops[items]
        group, (resources, amounts) = network.group[items], network.needs
        toll: Floats = terms.setup[group] * (self.count[group] == stops)
        for resource, own in zip(resources[items].T, amounts[items].T, strict=True):
            amount = own[..., None]
            over = np.minimum(self.load[resource] - network.room[resource] + amount * ~stops, amount)
            toll += amount * terms.price[resource] + np.where(over > 0, terms.fine[resource], 0.0) * over
        return toll

    def move(self, item: int, stops: Mask, own: float) -> None:
        """Give an item other stops."""
        change, (resources, amounts) = stops - self.stops[item].astype(float), self.network.needs
        self.count[self.network.group[item]] += change
        for resource, amount in zip(resources[item].tolist(), amounts[item].tolist(), strict=True):
            self.load[resource] += amount * change
        self.stops[item], self.own[item] = stops, own

    def sweep(self, terms: Terms, items: Indices | None = None) -> Indices:
        """Move the items that gain by it, those that gain most first. Return all that stood to gain."""
        own = np.arange(len(self.network)) if items is None else items
        toll = self.tolls(terms, own)
        best = self.network.respond(toll, items)
        gain = self.own[own] + np.where(self.stops[own], toll, 0.0).sum(axis=1) - best.value
        keen = np.flatnonzero(gain > self._noise[own])
        for at in keen[np.argsort(-gain[keen], kind="stable")].tolist():
            item = int(own[at])
            now = self.tolls(terms, item)
            if (
                self.own[item] + now[self.stops[item]].sum() - best.own[at] - now[best.stops[at]].sum()
                > self._noise[item]
            ):
                self.move(item, best.stops[at], best.own[at])
        return own[keen]

    def settle(self, terms: Terms, clock: Clock) -> None:
        """Sweep until no item gains."""
        items = None
        for _ in range(_MOST_SWEEPS):
            keen = self.sweep(terms, items)
            if clock.remaining <= 0 or (items is None and not len(keen)):
                return
            items = keen if len(keen) else None

    def repair(self, terms: Terms, clock: Clock) -> bool:
        """Raise the fines on overloads, up to their true cost. Return whether hard limits are kept."""
        network, (resources, amounts) = self.network, self.network.needs
        most = network.excess_cost[:, None] - terms.price
        fine = np.minimum(terms.fine, most)
        for turn in range(_MOST_RISES):
            if not (rising := (self.load > network.room) & (fine < most)).any() or clock.remaining <= 0:
                break
            involved = ((rising[resources] & self.stops[:, None]).any(axis=2) & (amounts > 0)).any(axis=1)
            self.sweep(terms._replace(fine=fine), np.flatnonzero(involved))
            # In the end the others rise too, or an overload would only wander from step to step.
            fine = np.minimum(
                fine * np.where(self.load > network.room, _RISE, _DRIFT if turn > _CALM else 1.0), most
            )
        return not self.overfull.any()
