"""Functions of a time that are dear to work out, kept for many items as Chebyshev panels in its logarithm."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.polynomial import chebyshev, legendre

from maintopt.arrays import Floats, Indices, chunks, run_starts

# From items and a time for each, to a row for each function.
Sampler: TypeAlias = Callable[[Indices, Floats], Floats]

_DEGREE, _MOST_HALVINGS, _MOST_PANELS = 14, 26, 2000
# The ends are nodes, so that neighbouring panels meet exactly.
_NODES = chebyshev.chebpts2(_DEGREE + 1)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE)).T
_TO_SLOPE = chebyshev.chebder(np.eye(_DEGREE + 1)).T
_POINTS, _WEIGHTS = legendre.leggauss(10)
_BELOW = np.array([-40.0, -12.0, -5.0, -2.0, 0.0])


@dataclass(frozen=True, eq=False)
class Panels:
    """Stretches of ln t, in order of item and then of time."""

    owner: Indices
    low: Floats
    high: Floats

    @classmethod
    def between(cls, first: Floats, *marks: Floats) -> "Panels":
        """Return panels that start far below a time, with edges at some others. The last is their end."""
        edges = np.column_stack([np.log(first)[:, None] + _BELOW, *map(np.log, marks)])
        edges = np.sort(np.minimum(edges, edges[:, -1:]), axis=1)
        owner, at = np.nonzero(np.diff(edges) > 1e-9)
        return cls(owner, edges[owner, at], edges[owner, at + 1])

    @cached_property
    def _keys(self) -> np.ndarray:
        """Complex numbers sort by their real part first."""
        return self.owner + 1j * self.low

    @cached_property
    def first(self) -> Indices:
        """Each item's first panel."""
        return run_starts(self.owner)

    def find(self, items: Indices, log_time: Floats) -> Indices:
        """Return the panel of each time; an item's first or last for one outside."""
        return np.maximum(np.searchsorted(self._keys, items + 1j * log_time) - 1, self.first[items])

    def resolved(
        self, sample: Sampler, scale: Callable[[Floats], Floats], tolerance: float
    ) -> "tuple[Panels, Floats]":
        """Halve the panels until each series ends within the tolerance times a scale of its values.

        Also returns the series, by panel and function. Halving stops where only noise is left.
        """
        owner, low, high, before = self.owner, self.low, self.high, np.full(len(self.owner), np.inf)
        done = []
        for halvings in range(_MOST_HALVINGS + 1):
            times = np.exp(low[:, None] + (high - low)[:, None] * (_NODES + 1) / 2)
            values = sample(np.repeat(owner, len(_NODES)), times.ravel()).reshape(-1, *times.shape)
            series = values @ _TO_SERIES
            error = (np.abs(series[..., -3:]).max(axis=2) / scale(values)).max(axis=0)
            rough = (error > tolerance) & ((error < before / 1.5) | (error > 300 * tolerance))
            rough &= (halvings < _MOST_HALVINGS) & (np.bincount(owner)[owner] < _MOST_PANELS)
            done.append((owner[~rough], low[~rough], high[~rough], series.transpose(1, 0, 2)[~rough]))
            if not rough.any():
                break
            middle = (low + high)[rough] / 2
            owner, before = np.tile(owner[rough], 2), np.tile(error[rough], 2)
            low, high = np.append(low[rough], middle), np.append(middle, high[rough])
        owner, low, high, series = map(np.concatenate, zip(*done, strict=True))
        order = np.lexsort((low, owner))
        return Panels(owner[order], low[order], high[order]), series[order]


class LogTable:
    """Functions that are never negative. Each is kept to a share of itself plus its ``floor``, by item."""

    def __init__(self, sample: Sampler, panels: Panels, floor: Floats, tolerance: float) -> None:
        def logged(items: Indices, times: Floats) -> Floats:
            return np.log(np.maximum(sample(items, times), 0.0) + floor[:, items])

        self._floor = floor
        self.panels, self._series = panels.resolved(
            logged, lambda values: np.ones(values.shape[:2]), tolerance
        )

    def read(self, items: Indices, times: Floats) -> Floats:
        """Return the values, and their derivatives in ln t. Past the table they stay as at its end."""
        found = np.empty((2, len(self._floor), len(items)))
        for rows in chunks(len(items), 4096):
            log_time, floor = np.log(np.minimum(times[rows], 1e300)), self._floor[:, items[rows]]
            panel = self.panels.find(items[rows], log_time)
            half = (self.panels.high - self.panels.low)[panel] / 2
            place = (log_time - self.panels.low[panel]) / half - 1
            basis, series = chebyshev.chebvander(place.clip(-1, 1), _DEGREE), self._series[panel]
            slope = np.einsum("kfd,kd->fk", series @ _TO_SLOPE, basis[:, :-1]) / half * (place < 1 + 1e-9)
            value = np.exp(np.einsum("kfd,kd->fk", series, basis) + slope * half * np.minimum(place + 1, 0))
            # What is left of the floor after the logarithm and back is rounding.
            found[0, :, rows] = np.where(value > floor * (1 + 1e-13), value - floor, 0.0)
            found[1, :, rows] = value * slope * (found[0, :, rows] > 0)
        return found

    def knots(self, each: int = 6) -> tuple[Indices, Floats]:
        """Return items and times that are close enough to follow every turn of the functions."""
        panels = self.panels
        places = panels.low[:, None] + (panels.high - panels.low)[:, None] * np.arange(each) / each
        return np.repeat(panels.owner, each), np.exp(places.ravel())


class Integrals:
    """The integrals of some functions that are never negative, from 0 up to any time."""

    def __init__(self, sample: Sampler, panels: Panels, negligible: float) -> None:
        """Below ``negligible`` a function need not be followed."""
        self._sample = sample

        def weighted(items: Indices, times: Floats) -> Floats:
            return (sample(items, times) + negligible) * times

        self._panels = own = panels.resolved(weighted, lambda values: values.max(axis=2), 1e-9)[0]
        within = self._over(own.owner, own.low, own.high)
        # A running sum over all items at once would lose the small ones' digits.
        self._before = np.zeros_like(within)
        for first, end in zip(own.first, [*own.first[1:], len(own.owner)], strict=True):
            self._before[:, first + 1 : end] = np.cumsum(within[:, first : end - 1], axis=1)

    def up_to(self, items: Indices, times: Floats) -> Floats:
        """Return the integrals, which stop growing at the end of the panels."""
        panel = self._panels.find(items, log_time := np.log(times))
        low, high = self._panels.low[panel], self._panels.high[panel]
        return np.asarray(self._before[:, panel] + self._over(items, low, np.clip(log_time, low, high)))

    def _over(self, items: Indices, low: Floats, high: Floats) -> Floats:
        half = (high - low)[:, None] / 2
        times = np.exp(low[:, None] + half * (_POINTS + 1))
        values = self._sample(np.repeat(items, len(_POINTS)), times.ravel()).reshape(-1, *times.shape)
        return np.asarray((values * times * half) @ _WEIGHTS)
