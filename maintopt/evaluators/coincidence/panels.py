"""Integrals over time on Gauss panels, which are split until they resolve what is integrated."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse

from maintopt.arrays import Floats, Mask

_ORDER = 8
_NODES, _WEIGHTS = legendre.leggauss(_ORDER)
# From the values at a panel's nodes to their Legendre series, and to the series of their integral.
_SERIES = np.linalg.inv(legendre.legvander(_NODES, _ORDER - 1))
_INTEGRAL = legendre.legint(_SERIES, lbnd=-1)


class Panels:
    """A function is given by its values at ``nodes``, along the first axis."""

    def __init__(self, edges: Floats) -> None:
        self.edges, self._half = edges, np.diff(edges)[:, None] / 2
        self.nodes: Floats = (edges[:-1, None] + self._half * (_NODES + 1)).ravel()
        self.weights: Floats = (self._half * _WEIGHTS).ravel()

    def __len__(self) -> int:
        return len(self.nodes)

    def integral(self, low: Floats, high: Floats) -> Callable[[Floats], Floats]:
        """Return what takes functions, a column each, to their integrals between each pair of times."""
        (start, before), (end, after) = self._partial(low), self._partial(high)
        inside = after - before

        def integrate(values: Floats) -> Floats:
            whole = np.zeros((len(self.edges), values.shape[1]))
            np.cumsum(np.asarray(self.totals @ values), axis=0, out=whole[1:])
            found: Floats = whole[end]
            if start.any():
                found -= whole[start]
            found += np.asarray(inside @ values)
            return found

        return integrate

    def doubt(self, values: Floats) -> Floats:
        """Return for each panel the size of the last terms in the integral of any of some functions."""
        series = _SERIES[-2:] @ values.reshape(len(self._half), _ORDER, -1)
        found: Floats = np.abs(series).sum(axis=1).max(axis=1) * self._half[:, 0] / _ORDER
        return found

    def split(self, which: Mask) -> "Panels":
        """Return these panels with some cut in two: on a log scale, where they span one."""
        low, high = self.edges[:-1][which], self.edges[1:][which]
        far = np.where(low > 0, np.sqrt(low) * np.sqrt(high), high / 4)
        return Panels(np.union1d(self.edges, np.where(high > 4 * low, far, (low + high) / 2)))

    @cached_property
    def totals(self) -> "sparse.csr_array[np.float64]":
        """What takes functions to their integrals over each panel."""
        starts = np.arange(0, len(self) + 1, _ORDER)
        return sparse.csr_array((self.weights, np.arange(len(self)), starts))

    def _partial(self, times: Floats) -> "tuple[np.ndarray, sparse.csr_array[np.float64]]":
        """Return the panel of each time, and the weights of the integral from that panel's start."""
        times = np.clip(times, self.edges[0], self.edges[-1])
        panel = np.clip(np.searchsorted(self.edges, times) - 1, 0, len(self._half) - 1)
        half = self._half[panel]
        weights = legendre.legvander((times - self.edges[panel]) / half[:, 0] - 1, _ORDER) @ _INTEGRAL * half
        weights[times == self.edges[0]] = 0.0
        columns = (panel[:, None] * _ORDER + np.arange(_ORDER)).ravel()
        matrix = sparse.csr_array(
            (weights.ravel(), columns, np.arange(0, len(columns) + 1, _ORDER)), shape=(len(times), len(self))
        )
        matrix.eliminate_zeros()
        return panel, matrix
