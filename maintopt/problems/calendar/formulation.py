"""A calendar as the solver takes it: an arc for each stretch between two PMs, and each rule as a method."""

from functools import cached_property

import numpy as np
from scipy import sparse

from maintopt.arrays import Floats, Indices, offsets
from maintopt.problems.calendar.parts import WITHIN, Parts
from maintopt.solvers.paths.network import Network


class Formulation:
    """The resources are the crafts that have limits, and then the exclusive lists."""

    def __init__(self, parts: Parts) -> None:
        self._parts, crews = parts, parts.crews
        self.crafts = np.flatnonzero((crews.capacity < crews.hours.sum(axis=1)[:, None]).any(axis=1))
        self._into = offsets(np.arange(1, len(parts.horizon) + 2))

    @cached_property
    def network(self) -> Network:
        """The whole problem."""
        parts, crews, lists = self._parts, self._parts.crews, self._parts.exclusive
        arcs = self._costs()
        self._keep_gaps(arcs)
        self._keep_periods(arcs)
        members = np.concatenate([np.empty(0, dtype=np.intp), *lists])
        rows = offsets(np.array(list(map(len, lists)), dtype=np.intp))
        apart = sparse.csr_array((np.ones(len(members)), members, rows), shape=(len(lists), len(parts)))
        hours = crews.hours[self.crafts]
        capacity = np.minimum(crews.capacity[self.crafts], hours.sum(axis=1)[:, None])
        return Network(
            arcs,
            parts.groups[1],
            parts.setup,
            sparse.csr_array(sparse.vstack([sparse.csr_array(hours), apart])),
            np.vstack([capacity, np.ones((len(lists), len(parts.horizon)))]),
            np.append(crews.overtime_cost[self.crafts], np.full(len(lists), np.inf)),
        )

    @property
    def shortage_weights(self) -> Floats:
        """Return what it counts for to lack an hour, and far more to stop exclusive parts together."""
        clash = 100 * max(float(self._parts.crews.hours.sum(axis=0).max()), 1.0)
        return np.append(np.ones(len(self.crafts)), np.full(len(self._parts.exclusive), clash))

    def _out_of(self, origin: int) -> Indices:
        """Return the arcs from the source, which is 0, or from a PM in the period before this number."""
        return self._into[origin:-1] + origin

    def _costs(self) -> Floats:
        parts, edges = self._parts, self._parts.horizon.edges
        pm, arcs = parts.factor[:, None] * parts.per_pm[0], np.empty((self._into[-1], len(parts)))
        # Periods of one length, or of a few, have few distinct gaps.
        gaps = np.maximum(edges - edges[:, None], 0.0)
        _, first, which = np.unique(np.rint(gaps / edges[-1] * 1e11), return_index=True, return_inverse=True)
        counts = parts.stretches.from_new(np.arange(len(parts)), gaps.ravel()[first, None] * parts.pace)
        charges = parts.long_run.charge(parts.pace[:, None] * (edges[-1] - edges[:-1])).T
        for origin in range(len(edges)):
            start = max(origin - 1, 0)
            failures = counts[which.reshape(gaps.shape)[start, start:]] if origin else parts.before_any_pm.T
            weighted = np.cumsum(np.diff(failures, axis=0) * parts.factor[start:, None], axis=0)
            weighted = weighted if origin else np.vstack([np.zeros(len(parts)), weighted])
            ends = np.vstack([pm[origin:], charges[start] if origin else parts.untouched_charge])
            arcs[self._out_of(origin)] = weighted * parts.per_failure[0] + ends
        return arcs

    def _keep_gaps(self, arcs: Floats) -> None:
        """No age passes the longest interval, and no PM that is free to choose comes before the shortest."""
        parts, edges, fixed = self._parts, self._parts.horizon.edges, self._parts.fixed.T
        for origin in range(len(edges)):
            age = (edges[origin:, None] - edges[max(origin - 1, 0)]) * parts.pace + parts.age * (origin == 0)
            barred = age > parts.stated_cap * WITHIN
            barred[0] &= origin > 0
            given = fixed[origin:] & (fixed[origin - 1] if origin else True)
            barred[:-1] |= (age[:-1] * WITHIN < parts.shortest) & ~given
            arcs[self._out_of(origin)] += np.where(barred, np.inf, 0.0)

    def _keep_periods(self, arcs: Floats) -> None:
        """No arc ends in a forbidden period, or passes over a fixed one."""
        parts = self._parts
        passed = np.vstack([np.zeros(len(parts)), np.cumsum(parts.fixed.T, axis=0)])
        forbidden = np.vstack([parts.forbidden.T, np.zeros(len(parts), dtype=bool)])
        for origin in range(len(passed)):
            arcs[self._out_of(origin)] += np.where(
                forbidden[origin:] | (passed[origin:] > passed[origin]), np.inf, 0.0
            )
