"""The steps in which each group is set up, improved by annealing.

Once those steps are given, the members' paths are short and independent, so many sets can be priced at once.
Capacity is charged by a smooth penalty, which stands for what it would cost to move single items aside.
"""

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, groups_of
from maintopt.solvers.clock import Clock
from maintopt.solvers.paths.network import Network

# Sets times members times arcs, in one batch.
_WORK, _FEWEST_SETS, _MOST_SETS = 150_000, 6, 60


class _Group:
    """One group's items, with the resources that they use."""

    def __init__(self, network: Network, items: Indices, number: int, price: Floats) -> None:
        use = network.use[:, items]
        self.resources = np.flatnonzero(np.diff(use.indptr))
        self.number, self.use = number, use[self.resources].toarray()
        self._arcs, self._into = network.arcs.take(items, axis=1), network.into
        self._setup = np.append(network.setup[number], 0.0)
        self._toll = np.vstack([price[self.resources].T @ self.use, np.full(len(items), np.inf)])

    def price(self, sets: Mask) -> tuple[Floats, Mask, Floats]:
        """Return each set's cost with the tolls, the steps of it that are used, and the loads in those."""
        (count, steps), width = sets.shape, int(sets.sum(axis=1).max())
        step = np.sort(np.where(sets, np.arange(steps), steps), axis=1)[:, :width].T
        origin = np.vstack([np.zeros(count, dtype=np.intp), np.minimum(step + 1, steps)])
        reach, before = np.zeros((width + 1, count, self.use.shape[1])), []
        for at in range(width):
            ways = reach[: at + 1] + self._arcs[self._into[step[at]] + origin[: at + 1]]
            reach[at + 1] = ways.min(axis=0) + self._toll[step[at]]
            before.append(ways.argmin(axis=0))
        ways = reach + self._arcs[self._into[steps] + origin]
        cost, node = ways.min(axis=0).sum(axis=1), ways.argmin(axis=0)
        used, load = np.zeros((count, steps + 1), dtype=bool), np.zeros((count, steps + 1, len(self.use)))
        for at in range(width - 1, -1, -1):
            stops = node == at + 1
            used[np.arange(count), step[at]] = stops.any(axis=1)
            load[np.arange(count), step[at]] = stops @ self.use.T
            node = np.where(stops, before[at], node)
        return cost + used @ self._setup, used[:, :-1], load[:, :-1].transpose(0, 2, 1)


def _neighbours(opened: Mask, count: int, random: np.random.Generator) -> Mask:
    """Return the set itself, and others in which a run of its steps has slid, or one has come or gone."""
    steps, own = len(opened), np.flatnonzero(opened)
    size, sort = len(own), random.integers(6, size=count)[:, None]
    first = random.integers(max(size, 1), size=(count, 1))
    last = np.where(sort == 0, first, random.integers(max(size, 1), size=(count, 1)))
    order = np.arange(size)
    within = (order >= np.minimum(first, last)) & (order <= np.maximum(first, last))
    moved = own + random.choice([-3, -2, -1, -1, 1, 1, 2, 3], size=(count, 1)) * within * (sort <= 1)
    # When one goes its neighbours close up, and when one comes they make room.
    new = random.integers(steps, size=(count, 1))
    gap, goes, comes = steps / (size + 1), (sort == 2) | (sort == 3), sort >= 4
    away = own - np.where(goes, np.append(own, 0)[first], new)
    pull = np.sign(away) * np.maximum(gap / 2 - np.abs(away) * random.uniform(0, 0.4, (count, 1)), 0)
    moved = moved + np.rint(pull * ((sort == 5) * 1 - (sort == 3))).astype(np.intp)
    moved = np.where(goes & (order == first) | (moved < 0) | (moved >= steps), steps, moved)
    sets = np.zeros((count, steps + 1), dtype=bool)
    np.put_along_axis(sets, np.hstack([moved, np.where(comes, new, steps)]), True, axis=1)
    sets[0, :-1] = opened
    return sets[:, :-1]


def anneal(
    network: Network, opened: Mask, price: Floats, heats: Floats, random: np.random.Generator, clock: Clock
) -> Mask:
    """Return other open steps, after a sweep over the groups at each heat, which is a share of a set-up."""
    opened, load = opened.copy(), np.zeros_like(price)
    groups = [_Group(network, items, number, price) for number, items in groups_of(network.group)]
    loads = [group.price(opened[[group.number]])[2][0] for group in groups]
    for group, own in zip(groups, loads, strict=True):
        load[group.resources] += own
    # Moving aside the whole of a usual stop's load costs about as much as another set-up.
    usual = np.zeros(len(price))
    for group, own in zip(groups, loads, strict=True):
        np.maximum.at(usual, group.resources, (own**2).sum(axis=1) / np.maximum(own.sum(axis=1), 1e-300))
    slope = random.uniform(0.5, 3.5) * network.setup.mean() / np.maximum(usual, 1e-9)[:, None] ** 2
    for heat in heats.tolist():
        for at in random.permutation(len(groups)).tolist():
            group = groups[at]
            own, number = group.resources, group.number
            count = min(_WORK * 2 // (group.use.shape[1] * (int(opened[number].sum()) + 2) ** 2), _MOST_SETS)
            if clock.remaining <= 0 or count < _FEWEST_SETS or not network.setup[number].any():
                continue
            cost, used, tried = group.price(_neighbours(opened[number], count, random))
            over = load[own] - loads[at] - network.room[own] + tried
            marginal = np.clip(price[own] + slope[own] * over, 0.0, network.excess_cost[own, None])
            # The tolls have charged the price, so this is what the penalty adds to that.
            extra = marginal - price[own]
            cost += (extra * over - extra**2 / (2 * slope[own])).sum(axis=(1, 2))
            pick = int(np.argmin(cost - heat * network.setup[number].mean() * random.gumbel(size=count)))
            if cost[pick] < np.inf:
                load[own] += tried[pick] - loads[at]
                opened[number], loads[at] = used[pick], tried[pick]
    return opened
