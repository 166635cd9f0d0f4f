"""Lives that count whole steps, and the sum of any two lives."""

from abc import ABC, abstractmethod
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from maintopt.arrays import Floats, Indices, Mask
from maintopt.lifetimes.base import Lifetime, OverParts, positive_arrays
from maintopt.lifetimes.gamma import Gamma
from maintopt.lifetimes.two_stage import TwoStage

# A table of masses may end where this is the cumulative hazard: about 1 in 1e12 survive.
_REACH = 27.6


class DiscreteLifetime(OverParts, ABC):
    """The step at which a part fails, for one part or a one-dimensional array of them."""

    @property
    @abstractmethod
    def mean(self) -> Floats:
        """The mean life."""

    @abstractmethod
    def reach(self) -> Floats:
        """Return a step that about 1 part in 1e12 outlives, or fewer."""

    @abstractmethod
    def masses(self, length: int) -> Floats:
        """Return the probability of failing at each step from 0, with a row for each part."""

    @property
    def ages(self) -> Mask:
        """Whether the hazard may rise."""
        return np.ones(np.shape(self.mean), dtype=bool)

    def discount(self, factor: Floats) -> Floats:
        """Return the mean of ``factor ** life``."""
        length = int(np.minimum(self.reach(), -_REACH / np.log(np.nan_to_num(factor, nan=0.5))).max()) + 1
        mean: Floats = (self.masses(length) * factor[:, None] ** np.arange(length)).sum(axis=1)
        return mean

    def pmf(self, step: ArrayLike) -> Floats:
        """Return the probability of failing at this step."""
        return np.where(np.asarray(step) % 1 == 0, self._look_up(step, False), 0.0)

    def cdf(self, step: ArrayLike) -> Floats:
        """Return the probability of failing at this step or before."""
        return np.minimum(self._look_up(step, True), 1.0)

    def sf(self, step: ArrayLike) -> Floats:
        """Return the probability of outliving this step, to within about 1e-12."""
        return 1 - self.cdf(step)

    def _look_up(self, step: ArrayLike, cumulative: bool) -> Floats:
        shape = np.shape(self.mean)
        parts, steps = np.broadcast_arrays(np.arange(np.size(self.mean)).reshape(shape), np.floor(step))
        last = int(np.clip(steps.max(), 0, 2 * np.max(self.reach()) + 2))
        table = self.take(np.arange(np.size(self.mean))).masses(last + 1)
        found = (table.cumsum(axis=1) if cumulative else table)[
            parts, np.clip(steps, 0, last).astype(np.intp)
        ]
        return np.where((steps < 0) | ((steps > last) & (not cumulative)), 0.0, found)


Law: TypeAlias = Lifetime | DiscreteLifetime


class NegativeBinomial(DiscreteLifetime):
    """The count of trials up to so many ``successes``, each trial succeeding with probability ``p``."""

    def __init__(self, successes: ArrayLike, p: ArrayLike) -> None:
        self.successes, self.p = positive_arrays(successes=successes, p=p)
        if (self.p > 1).any() or (self.successes % 1).any():
            raise ValueError("p must be at most 1, and successes a whole number")
        self._shift = np.zeros_like(self.p)

    @staticmethod
    def from_mean(mean: ArrayLike, successes: ArrayLike) -> "NegativeBinomial":
        """Return the law with this mean life."""
        means, counts = positive_arrays(mean=mean, successes=successes)
        return NegativeBinomial(counts, counts / means)

    @property
    def mean(self) -> Floats:
        return (self.successes - self._shift * self.p) / self.p

    @property
    def ages(self) -> Mask:
        return self.successes > 1

    def discount(self, factor: Floats) -> Floats:
        each = self.p / (1 - (1 - self.p) * factor)
        mean: Floats = each**self.successes * factor ** (self.successes - self._shift)
        return mean

    def reach(self) -> Floats:
        # The failures before each success are an exponential time rounded down.
        rate = -np.log1p(-np.minimum(self.p, 1 - 1e-15))
        return np.ceil(Gamma(self.successes, 1 / rate).age_at(_REACH)) + self.successes

    def masses(self, length: int) -> Floats:
        successes, p = self.successes[:, None], self.p[:, None]
        misses = np.arange(length) + (self._shift[:, None] - successes).astype(np.intp)
        kept = np.maximum(misses, 0)
        log_factorial = special.gammaln(np.arange(1.0, length + successes.max() + 3))
        ways = log_factorial[kept + successes.astype(np.intp) - 1] - log_factorial[kept]
        chance = kept * np.log1p(-np.minimum(p, 1 - 1e-16)) + (
            successes * np.log(p) - special.gammaln(successes)
        )
        return np.where(misses >= 0, np.exp(ways + chance), 0.0)


class Geometric(NegativeBinomial):
    """The count of failed trials, from 0, before the first success."""

    def __init__(self, p: ArrayLike) -> None:
        super().__init__(1, p)
        self._shift = np.ones_like(self.p)


class RoundedUp(DiscreteLifetime):
    """A life in continuous time, whose failure is noticed at the next whole step."""

    def __init__(self, life: Lifetime) -> None:
        self._life = life

    @property
    def mean(self) -> Floats:
        # The survival is summed while it is steep, and from there integrated by the Euler-Maclaurin formula.
        steps, life = 2048, self._life.take(np.arange(np.size(self._life.mean)))
        ends = np.minimum(self.reach(), steps).max()
        head = life.sf(np.arange(ends)[:, None]).sum(axis=0)
        tail = life.mean - life.restricted_mean(ends) + life.sf(ends) / 2 + life.pdf(ends) / 12
        total: Floats = (head + np.maximum(tail, 0)).reshape(np.shape(self._life.mean))
        return total

    def reach(self) -> Floats:
        life = self._life
        return np.ceil(life.outlasted(_REACH) if isinstance(life, TwoStage) else life.age_at(_REACH)) + 1

    def masses(self, length: int) -> Floats:
        return np.diff(self._life.cdf(np.arange(length, dtype=float)[:, None]).T, prepend=0.0)


class _DiscreteSum(DiscreteLifetime):
    def __init__(self, first: DiscreteLifetime, second: DiscreteLifetime) -> None:
        shape = np.broadcast_shapes(np.shape(first.mean), np.shape(second.mean))
        self._first, self._second = (stage.take(_places(stage, shape)) for stage in (first, second))

    @property
    def mean(self) -> Floats:
        return self._first.mean + self._second.mean

    def reach(self) -> Floats:
        return self._first.reach() + self._second.reach()

    def masses(self, length: int) -> Floats:
        first, second = self._first.masses(length), self._second.masses(length)
        size = 1 << (2 * length - 1).bit_length()
        masses = np.fft.irfft(np.fft.rfft(first, size) * np.fft.rfft(second, size), size)[:, :length]
        # The transform leaves noise where there should be nothing.
        start = (first > 0).argmax(axis=1) + (second > 0).argmax(axis=1)
        return np.where(np.arange(length) < start[:, None], 0.0, np.maximum(masses, 0.0))


def in_steps(life: Law) -> DiscreteLifetime:
    """Return a life as a count of whole steps."""
    return life if isinstance(life, DiscreteLifetime) else RoundedUp(life)


def sum_of(first: Law, second: Law) -> Law:
    """Return the life that is one stage and then another, the two being independent.

    If either counts whole steps then so does the sum, the other being rounded up.
    """
    if isinstance(first, Lifetime) and isinstance(second, Lifetime):
        return TwoStage(first, second)
    return _DiscreteSum(in_steps(first), in_steps(second))


def _places(life: DiscreteLifetime, shape: tuple[int, ...]) -> Indices:
    return np.broadcast_to(np.arange(np.size(life.mean)).reshape(np.shape(life.mean)), shape)
