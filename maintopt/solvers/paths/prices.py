"""Prices that let each item find its own path, and so give a bound.

Each resource has a price in each step, and each set-up is shared out among those who could cause it. They
rise by the volume algorithm (Barahona and Anbil, Mathematical Programming 87, 2000), whose running mean of
the paths also comes near the best fractional plan.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from maintopt.arrays import Floats, Mask
from maintopt.solvers.clock import Clock
from maintopt.solvers.paths.network import Network

_MEMORY, _MISSES, _SHORTEST_STRIDE = 0.05, 5, 1e-6
_PRICE_WEIGHT = 3.0


class Claims:
    """What shows that a group is set up: each member's stop, and the share that it fills of a resource."""

    def __init__(self, network: Network) -> None:
        self._network, total = network, sparse.coo_array(network.use @ network.members.T)
        fills = total.data > network.capacity.min(axis=1, initial=np.inf)[total.row]
        fills &= (network.setup.sum(axis=1) > 0)[total.col]
        resource, group = total.row[fills].astype(np.intp), total.col[fills].astype(np.intp)
        self.use = sparse.csr_array(network.use[resource].multiply(network.members[group]))
        self.resource, self.group = resource, np.append(network.group, group)
        room = network.room[resource]
        self.scale = 1 / np.where(room > 0, room, np.inf)
        # As if each row had the length of an item's own.
        own = room**2 / self.use.power(2).sum(axis=1)[:, None]
        self.weight = np.vstack([np.ones((len(network), network.steps)), own])
        self._by_item, count = self.use.T.tocsr(), len(self.group)
        self._members: Any = sparse.csr_array((np.ones(count), (self.group, np.arange(count))))

    def of(self, stops: Floats) -> Floats:
        """Return each claim by step. What is bought beyond a capacity is no part of one."""
        if not len(self.scale):
            return stops
        bought = (
            np.maximum(self._network.use @ stops - self._network.room, 0.0)
            * (self._network.excess_cost < np.inf)[:, None]
        )
        return np.vstack([stops, self.scale * (self.use @ stops - bought[self.resource])])

    def within(self, share: Floats) -> tuple[Floats, Floats]:
        """Return shares that price no resource above its excess cost, and what is left of that."""
        most, items = self._network.excess_cost[:, None] + 0 * self._network.room, self.use.shape[1]
        if np.isinf(most[self.resource]).all():
            return share, most
        taken = np.zeros_like(most)
        np.add.at(taken, self.resource, self.scale * share[items:])
        kept = np.divide(most, taken, out=np.ones_like(most), where=taken > most)
        return np.vstack([share[:items], share[items:] * kept[self.resource]]), np.maximum(most - taken, 0.0)

    def toll(self, share: Floats) -> Floats:
        """Return what some shares add to each item's stops."""
        items = self.use.shape[1]
        return share[:items] + self._by_item @ (self.scale * share[items:]) if len(self.scale) else share

    def level(self, values: Floats, active: Mask) -> Floats:
        """Return the weighted mean of some values, in each group and step."""
        weight = self.weight * active
        return np.asarray(self._members @ (weight * values) / np.maximum(self._members @ weight, 1e-300))

    def shared_out(self, wanted: Floats, setup: Floats) -> Floats:
        """Return the nearest shares that are not negative and add up to the set-ups (Michelot, 1986)."""
        for _ in range(4):
            active = wanted > 0
            excess = (self._members @ (wanted * active) - setup) / np.maximum(
                self._members @ (self.weight * active), 1e-300
            )
            wanted = (wanted - self.weight * excess[self.group]) * active
        wanted = np.maximum(wanted, 0.0)
        return np.asarray(wanted * (setup / np.maximum(self._members @ wanted, 1e-300))[self.group])


@dataclass(frozen=True, eq=False)
class Point:
    """Prices and their caps by resource and step, shares by claim and step, and what follows from them."""

    price: Floats
    most: Floats
    share: Floats
    toll: Floats
    stops: Mask
    value: float


class Prices:
    """The best prices so far, and the mean stops around them."""

    def __init__(
        self, network: Network, span: float, price: Floats | None = None, extra: Floats | float = 0.0
    ) -> None:
        """``span`` is about how far the bound may rise. Stops also pay ``extra``, by item and step."""
        self.network, self.claims, self._extra = network, Claims(network), extra
        self._by_item, self._span, self._stride = network.use.T.tocsr(), span, 0.1
        self._weight = _PRICE_WEIGHT / np.maximum(network.use.power(2).sum(axis=1), 1e-300)[:, None]
        share = self.claims.shared_out(
            self.claims.weight * (1 + network.setup)[self.claims.group], network.setup
        )
        self.best = self._at(np.zeros_like(network.capacity) if price is None else price, share)
        self.mean_stops = self.best.stops.astype(float)
        # Each item's path from some recent step, so that together they come near the mean loads.
        self.sample, self._random = self.best.stops.copy(), np.random.default_rng(0)

    @property
    def settled(self) -> bool:
        """Whether the steps have become too short to matter."""
        return self._stride < _SHORTEST_STRIDE

    def stir(self) -> None:
        """Go on with longer steps."""
        self._stride = max(self._stride, 300 * _SHORTEST_STRIDE)

    def _at(self, price: Floats, share: Floats) -> Point:
        share, most = self.claims.within(share)
        price = np.clip(price, 0.0, most)
        toll = self.claims.toll(share) + self._by_item @ price + self._extra
        stops, values, _ = self.network.respond(toll)
        return Point(price, most, share, toll, stops, float(values.sum() - (price * self.network.room).sum()))

    def raise_bound(self, rounds: int, enough: float, clock: Clock) -> None:
        """Take some steps, or stop at a value that is ``enough``."""
        network, claims, misses = self.network, self.claims, 0
        shares = bool(network.setup.any())
        for _ in range(rounds):
            best = self.best
            if best.value >= enough or self.settled or clock.remaining <= 0:
                return
            over = network.use @ self.mean_stops - network.room
            over *= ((best.price > 0) | (over > 0)) & ((best.price < best.most) | (over < 0))
            length = float((self._weight * over**2).sum())
            if shares:
                claimed = claims.of(self.mean_stops)
                unpaid = claimed - claims.level(claimed, best.share > 0)[claims.group]
                unpaid *= ((best.share > 0) | (unpaid > 0)) & (network.setup > 0)[claims.group]
                length += float(np.einsum("ij,ij,ij", claims.weight, unpaid, unpaid))
            step = self._stride * self._span / max(length, 1e-3)
            share = (
                claims.shared_out(best.share + step * claims.weight * unpaid, network.setup)
                if shares
                else best.share
            )
            tried = self._at(best.price + step * self._weight * over, share)
            self.mean_stops += _MEMORY * (tried.stops - self.mean_stops)
            drawn = self._random.random(len(network)) < _MEMORY
            self.sample[drawn] = tried.stops[drawn]
            if tried.value > best.value + 1e-13 * abs(best.value):
                self.best, misses = tried, 0
                self._stride = min(self._stride * 1.3, 2.0)
            elif (misses := misses + 1) >= _MISSES:
                self._stride, misses = self._stride * 0.66, 0

    def whole_price(self) -> Floats:
        """Return the resources' prices, with what groups that fill one pay for it through set-ups."""
        network, claims = self.network, self.claims
        paid = claims.use.sum(axis=1) * (claims.scale * self.best.share[len(network) :]).mean(axis=1)
        mean = np.bincount(claims.resource, paid, len(network.room)) / np.maximum(
            network.use.sum(axis=1), 1e-300
        )
        return np.asarray(np.minimum(self.best.price + mean[:, None], network.excess_cost[:, None]))

    def mean_openings(self) -> Floats:
        """Return, by group and step, how much of its set-up the mean stops use."""
        return self.claims.level(self.claims.of(self.mean_stops), self.best.share > 0)
