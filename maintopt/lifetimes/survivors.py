"""What is left of the lives of parts that have already reached some age."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.lifetimes.lives import Lives

# Past this cumulative hazard, a difference of two restricted means keeps too few digits.
_WORN = 6.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)


@dataclass(frozen=True, eq=False)
class Survivors:
    """Times count from now, and the last axis of any array of them runs over the parts."""

    lives: Lives
    age: Floats

    def __len__(self) -> int:
        return len(self.age)

    def take(self, parts: Indices) -> "Survivors":
        """Return some of the parts, which may repeat."""
        return Survivors(self.lives.take(parts), self.age[parts])

    @cached_property
    def worn(self) -> Floats:
        """The cumulative hazard that each has come through."""
        return self.lives.at(lambda life, age: life.cumulative_hazard(age), self.age)

    @cached_property
    def mean(self) -> Floats:
        """The mean time to failure."""
        return self.restricted_mean(np.inf)

    def cumulative_hazard(self, time: Floats | float) -> Floats:
        """Return -ln of the chance of lasting so long."""
        reached = self.lives.at(lambda life, age: life.cumulative_hazard(age), self.age + time)
        return np.maximum(reached - self.worn, 0.0)

    def sf(self, time: Floats | float) -> Floats:
        """Return the chance of lasting so long."""
        return np.exp(-self.cumulative_hazard(time))

    def hazard(self, time: Floats | float) -> Floats:
        """Return the rate of failure at a time."""
        return self.lives.at(lambda life, age: life.hazard(age), self.age + time)

    def time_at(self, level: Floats | float) -> Floats:
        """Return when the cumulative hazard from now reaches a level."""
        reached = self.lives.at(lambda life, total: life.age_at(total), self.worn + level)
        return np.maximum(reached - self.age, 0.0)

    def restricted_mean(self, time: Floats | float) -> Floats:
        """Return the mean time worked up to a time."""
        before, after = (
            self.lives.at(lambda life, age: life.restricted_mean(age), self.age + each) for each in (0, time)
        )
        found: Floats = (after - before) * np.exp(np.minimum(self.worn, _WORN))
        if len(old := np.flatnonzero(self.worn > _WORN)):
            found[..., old] = self.take(old)._by_quadrature(np.broadcast_to(time, found.shape)[..., old])
        return np.clip(found, 0.0, time)

    def _by_quadrature(self, time: Floats) -> Floats:
        """Average the time of failure over the cumulative hazard at failure, which is exponential."""
        level = self.cumulative_hazard(time)
        half = np.minimum(level, 50.0) / 2
        total: Floats = np.where(level < 50, time, 0.0) * np.exp(-level)
        for node, weight in zip(_NODES + 1, _WEIGHTS, strict=True):
            total += weight * half * np.exp(-half * node) * self.time_at(half * node)
        return total
