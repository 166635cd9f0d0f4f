"""Items that each stop at some of a row of steps, and the cheapest paths through those."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, offsets

if TYPE_CHECKING:
    from scipy import sparse

# Sums of loads may pass a capacity by this share, through rounding alone.
TOLERANCE = 1e-9


class Response(NamedTuple):
    """Some items' cheapest paths: their stops by item and step, and their costs with tolls and without."""

    stops: Mask
    value: Floats
    own: Floats


@dataclass(frozen=True, eq=False)
class Network:
    """The problem.

    Attributes
    ----------
    arcs
        By arc and item, the cost of going from one stop to the next; infinite where that is not allowed.
        The arcs into step t begin at ``into[t]``: that from the source, and then one from each earlier step.
        The step after the last is the sink.
    group, setup
        Each item's group, and by group and step the cost of its having any stop.
    use, capacity, excess_cost
        By resource and item, what a stop takes; by resource and step, what there is; and by resource, the
        cost of each unit beyond that, which is infinite for a hard limit.
    """

    arcs: Floats
    group: Indices
    setup: Floats
    use: "sparse.csr_array[np.float64]"
    capacity: Floats
    excess_cost: Floats

    def __len__(self) -> int:
        return len(self.group)

    @property
    def steps(self) -> int:
        """How many steps there are."""
        return int(self.setup.shape[1])

    @cached_property
    def into(self) -> Indices:
        """Where the arcs into each step begin."""
        return offsets(np.arange(1, self.steps + 2))

    @cached_property
    def members(self) -> "sparse.csr_array[np.float64]":
        """By group and item, 1 for a member."""
        from scipy import sparse

        entries = np.ones(len(self)), (self.group, np.arange(len(self)))
        return sparse.csr_array(entries, shape=(len(self.setup), len(self)))

    @cached_property
    def needs(self) -> tuple[Indices, Floats]:
        """Each item's resources and amounts, by item, filled up with amounts of 0."""
        by_item = self.use.T.tocsr()
        counts = np.diff(by_item.indptr)
        filled = np.arange(counts.max(initial=0)) < counts[:, None]
        resource, amount = np.zeros(filled.shape, dtype=np.intp), np.zeros(filled.shape)
        resource[filled], amount[filled] = by_item.indices, by_item.data
        return resource, amount

    @cached_property
    def room(self) -> Floats:
        """The capacities, with the tolerance on the hard ones."""
        return self.capacity * (1 + TOLERANCE * np.isinf(self.excess_cost)[:, None])

    @cached_property
    def alone(self) -> Floats:
        """Each item's least cost if it shared nothing; infinite if it has no path."""
        return np.asarray(self.reach(self.arcs, np.zeros((len(self), self.steps)))[-1])

    def take(self, items: Indices) -> "Network":
        """Return the problem of some items alone."""
        groups, group = np.unique(self.group[items], return_inverse=True)
        use = self.use[:, items]
        used = np.flatnonzero(np.diff(use.indptr))
        arcs, setup = self.arcs.take(items, axis=1), self.setup[groups]
        return Network(arcs, group, setup, use[used], self.capacity[used], self.excess_cost[used])

    def arcs_of(self, stops: Mask) -> tuple[Indices, Indices]:
        """Return the arcs that some stops use, and the item of each."""
        item, step = np.nonzero(np.column_stack([stops, np.ones(len(self), dtype=bool)]))
        origin = np.where(np.diff(item, prepend=-1) == 0, np.roll(step, 1) + 1, 0)
        return self.into[step] + origin, item

    def own_costs(self, stops: Mask) -> Floats:
        """Return what each item's arcs cost."""
        arc, item = self.arcs_of(stops)
        return np.bincount(item, self.arcs[arc, item]).astype(float)

    def cost(self, stops: Mask) -> float:
        """Return the whole cost of some stops; infinite if they break a hard limit."""
        over = np.maximum(self.use @ stops - self.room, 0.0).sum(axis=1)
        shared = self.setup[self.members @ stops > 0].sum() + over[over > 0] @ self.excess_cost[over > 0]
        return float(self.own_costs(stops).sum() + shared)

    def reach(self, arcs: Floats, toll: Floats) -> Floats:
        """Return, by node and item, the least cost from the source. ``toll`` is by item and step."""
        reach, into = np.zeros((self.steps + 2, len(toll))), self.into.tolist()
        reach[1:-1] = toll.T
        for step in range(self.steps + 1):
            reach[step + 1] += np.minimum.reduce(reach[: step + 1] + arcs[into[step] : into[step + 1]])
        return reach

    def respond(self, toll: Floats, items: Indices | None = None) -> Response:
        """Return the cheapest paths of some items, or of all, when each stop also pays a toll."""
        arcs = self.arcs if items is None else self.arcs.take(items, axis=1)
        reach, origins = self.reach(arcs, toll), np.arange(self.steps + 1)
        stops, own = np.zeros(toll.shape, dtype=bool), np.zeros(len(toll))
        going, step = np.arange(len(toll)), np.full(len(toll), self.steps)
        while len(going):
            # An origin past the step is read as the last one before it, which argmin has met already.
            origin = np.minimum(origins[: step.max() + 1, None], step)
            ways = arcs.take((self.into[step] + origin) * len(toll) + going)
            best = (ways + reach.take(origin * len(toll) + going)).argmin(axis=0)
            own[going] += ways[best, np.arange(len(going))]
            going, step = going[best > 0], best[best > 0] - 1
            stops[going, step] = True
        return Response(stops, reach[-1], own)

    def detours(self, toll: Floats) -> Floats:
        """Return, by arc and item, what the cheapest path through that arc adds to the cheapest of all."""
        reach, into = self.reach(self.arcs, toll), self.into.tolist()
        rest, detour = np.full_like(reach, np.inf), np.empty_like(self.arcs)
        rest[-1] = 0.0
        for step in range(self.steps, -1, -1):
            onward = (
                self.arcs[into[step] : into[step + 1]]
                + rest[step + 1]
                + (toll[:, step] if step < self.steps else 0)
            )
            np.minimum(rest[: step + 1], onward, out=rest[: step + 1])
            detour[into[step] : into[step + 1]] = reach[: step + 1] + onward - reach[-1]
        return detour
