"""Chooses where each free cycle starts, so that the load is level before any job is moved."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.solvers.clock import Clock
from maintopt.solvers.levelling.form import ROUNDING

# For an item: the resources that it needs, and its load on those by phase, resource and period.
Loads: TypeAlias = Callable[[int], tuple[Indices, Floats]]

_MOST_SWEEPS, _PATIENCE = 12, 60
# A load within this share of its mean in every period is level enough.
_LEVEL = 0.002
# The loads that are looked at before the search for a fit gives up.
_MOST_LOOKS = 60_000


class Phases:
    """A phase for each of some items, which come largest first.

    One that is past an item's last counts on from its first. ``usual`` is the load by resource and period if
    all the work were spread evenly.
    """

    def __init__(self, loads: Loads, count: int, other_load: Floats, usual: Floats) -> None:
        self._loads, self._other_load, self._usual = loads, other_load, usual
        self.chosen = np.zeros(count, dtype=np.intp)
        self.load = other_load.copy()

    def level(self, clock: Clock) -> None:
        """Minimise the squared distance from an even load, one item at a time."""
        total = self._usual.sum(axis=1, keepdims=True).clip(min=1e-12)
        share, scale = self._usual / total, (self._usual.shape[1] / total[:, 0]) ** 2
        # A peak that no phase can lower must not make the other periods look short of work.
        uneven = self._other_load - share * np.minimum(self._other_load, 2 * self._usual).sum(
            1, keepdims=True
        )
        for sweep in range(_MOST_SWEEPS):
            changed = 0
            for item, before in enumerate(self.chosen.tolist()):
                if clock.remaining <= 0:
                    # With no time to choose, the phases take turns.
                    self.chosen[item:] += np.arange(item, len(self.chosen)) * (not sweep)
                    return
                rows, loads = self._loads(item)
                # Set against the mean over its phases, no phase gains by having fewer jobs in the horizon.
                own = loads - share[rows] * (loads.sum(axis=(0, 2)) / len(loads))[:, None]
                own += uneven[rows] - own[before] if sweep else uneven[rows]
                distance = np.einsum("frp,frp,r->f", own, own, scale[rows])
                # Of phases that only rounding tells apart, the first is taken.
                best = int((distance <= distance.min() * (1 + 1e-9) + 1e-12).argmax())
                if not sweep or distance[best] < distance[before] * (1 - 1e-9):
                    self.load[rows] += loads[best] - loads[before] * bool(sweep)
                    self.chosen[item], uneven[rows], changed = best, own[best], changed + 1
            if changed <= 0.002 * len(self.chosen) or (uneven.max(axis=1) ** 2 * scale).max() < _LEVEL**2:
                return

    def fit(self, capacity: Floats, clock: Clock) -> bool:
        """Lower the excess over a capacity by the breakout method, and return whether none is left."""
        limit = np.maximum(capacity, self._other_load) * (1 + ROUNDING) + 1e-9
        scale = 1 / self._usual.mean(axis=1, keepdims=True).clip(min=1e-12)
        weights, random = np.ones(limit.shape) * scale, np.random.default_rng(0)
        best, lowest, waited, looks = (self.chosen.copy(), self.load.copy()), np.inf, 0, 0
        while True:
            if (excess := float(((self.load - limit).clip(min=0) * scale).sum())) < lowest * (1 - 1e-9):
                best, lowest, waited = (self.chosen.copy(), self.load.copy()), excess, 0
            if not excess or waited > _PATIENCE or looks > _MOST_LOOKS or clock.remaining <= 0:
                break
            for item in random.permutation(len(self.chosen))[: _MOST_LOOKS // 4].tolist():
                rows, loads = self._loads(item)
                before, over = loads[self.chosen[item]], self.load[rows] - limit[rows]
                if (before[over > 0] > 0).any():
                    cost = np.einsum("frp,rp->f", (loads + (over - before)).clip(min=0), weights[rows])
                    if cost.min() < cost[self.chosen[item]] * (1 - 1e-9):
                        self.chosen[item] = cost.argmin()
                        self.load[rows] += loads[self.chosen[item]] - before
                looks += 1
            weights += (self.load > limit) * scale * random.uniform(0.5, 1.5, limit.shape)
            waited += 1
        self.chosen, self.load = best
        return not lowest
