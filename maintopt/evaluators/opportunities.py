"""The compact model: each part alone, against one Weibull law that stands for the failures of all the others.

The winning ratio, and the three simpler stand-ins, are those of Volovoi and Valenzuela Vega (2012).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from maintopt.arrays import Floats, chunks, of_others
from maintopt.evaluators.shared_stops import Group
from maintopt.lifetimes import Weibull
from maintopt.lifetimes.lives import Lives
from maintopt.roots import bisect_logs

_SHAPES = (0.05, 200.0)
_STEPS = np.concatenate([np.geomspace(1e-9, 0.02, 200, endpoint=False), np.linspace(0.02, 1, 600)])


class Compact(NamedTuple):
    """Each part's stand-in, and its failures, opportunities and scheduled renewals against that."""

    shape: Floats
    scale: Floats
    counts: Floats


@dataclass(frozen=True, eq=False)
class Opportunities:
    """``shapes`` has each Weibull part's shape, and NaN for any other law. ``pause`` may raise to stop."""

    group: Group
    shapes: Floats
    interval: float
    horizon: float
    pause: Callable[[], None]

    @property
    def _age(self) -> float:
        return min(self.interval, self.horizon)

    @cached_property
    def _own(self) -> Floats:
        return np.asarray(self.group.each(np.array([self._age]))[0, 0].clip(1e-250, 1e6))

    @cached_property
    def _others(self) -> Floats:
        """The cumulative hazard of all the others at the interval."""
        return of_others(np.add, self._own)

    def by_winning_ratio(self) -> Compact:
        """Match the chance that the others fail first, if both they and the part fail in the interval."""
        failed, others = -np.expm1(-self._own), -np.expm1(-self._others)
        ratio = np.empty(len(failed))
        for rows in chunks(len(failed), 256):
            wins = self.shapes[rows, None] / (self.shapes[rows, None] + self.shapes)
            if np.isnan(wins).any():
                wins = np.where(np.isnan(wins), self._masses[:, rows].T @ self._reached, wins)
            wins[np.arange(len(wins)), np.arange(rows.start, rows.stop)] = 0.0
            ratio[rows] = -np.expm1(np.log1p(-(wins * failed).clip(max=1 - 1e-16)).sum(axis=1)) / others[rows]
        shape = self.shapes * (1 - ratio) / ratio.clip(1e-9)
        if len(own := np.flatnonzero(np.isnan(shape))):

            def wins_at(shape: Floats) -> Floats:
                reached = -np.expm1(-self._others[own] * _STEPS[:, None] ** shape) / others[own]
                return np.asarray((self._masses[:, own] * _between(reached)).sum(axis=0))

            shape[own] = _shape_at(wins_at, ratio[own])
        return self._matched(shape.clip(*_SHAPES))

    def scale_matched(self) -> Compact:
        """An exponential law with the same chance of an opportunity within the interval."""
        return self._matched(np.ones(len(self._own)))

    def balanced(self, start: Compact) -> Compact:
        """An exponential law under which each part's opportunities equal the others' failures."""
        found = start
        for _ in range(40):
            factor = found.counts[1].clip(1e-300) / of_others(np.add, found.counts[0]).clip(1e-300)
            if np.abs(factor - 1).max() < 1e-6:
                break
            # More opportunities mean fewer failures, so a full step would overshoot.
            found = self._against(found.shape, (found.scale * factor**0.75).clip(1e-150, 1e150))
        return found

    def moment_matched(self) -> Compact:
        """A Weibull law with the mean and the variance of the others' first failure."""
        ends = np.sort(self.group.lives.gather(lambda life, _: life.horizon()))
        ages = np.geomspace(self.group.marks[0] * 1e-6, ends[1], 4000)[:, None]
        lasting = np.exp(-of_others(np.add, self.group.each(ages[:, 0])[0].T).T) * np.log(ages[1] / ages[0])
        mean = (ages * lasting).sum(axis=0)
        square = 2 * (ages / mean * (ages / mean * lasting)).sum(axis=0)
        shape = _shape_at(
            lambda at: special.gammaln(1 + 2 / at) - 2 * special.gammaln(1 + 1 / at), np.log(square)
        )
        return self._against(shape, mean / special.gamma(1 + 1 / shape))

    @cached_property
    def _shares(self) -> Floats:
        """By step and part: the chance of having failed, given a failure within the interval."""
        return np.asarray(
            (np.expm1(-self.group.each(_STEPS * self._age)[0]) / np.expm1(-self._own)).clip(0, 1)
        )

    @cached_property
    def _masses(self) -> Floats:
        return np.diff(self._shares, axis=0, prepend=0.0)

    @cached_property
    def _reached(self) -> Floats:
        return _between(self._shares)

    def _matched(self, shape: Floats) -> Compact:
        return self._against(shape, self._age * np.exp((-np.log(self._others) / shape).clip(-300, 300)))

    def _against(self, shape: Floats, scale: Floats) -> Compact:
        counts, rivals = np.empty((3, len(shape))), Weibull(scale, shape)
        for parts, life in self.group.lives.groups:
            for slot, part in enumerate(parts.tolist()):
                self.pause()
                pair = [
                    (np.array([0]), life.take(np.array([slot]))),
                    (np.array([1]), rivals.take(np.array([part]))),
                ]
                found = Group(Lives(pair)).counts(self.interval, self.horizon)
                counts[:, part] = *found.failures, found.scheduled
        return Compact(shape, scale, counts)


def _between(values: Floats) -> Floats:
    """Return the mean of each row and the one before it, which for the first is 0."""
    return values - np.diff(values, axis=0, prepend=0.0) / 2


def _shape_at(falling: Callable[[Floats], Floats], wanted: Floats) -> Floats:
    low, high = np.array(_SHAPES)[:, None] * np.ones(len(wanted))
    return bisect_logs(lambda shape: falling(shape) < wanted, (low, high), 36)
