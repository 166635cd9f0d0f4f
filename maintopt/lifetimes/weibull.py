"""The Weibull law, and the exponential law as its special case."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from maintopt.arrays import Floats
from maintopt.lifetimes.base import Lifetime, positive_arrays


class Weibull(Lifetime):
    """R(t) = exp(-(t / scale) ** shape)."""

    def __init__(self, scale: ArrayLike, shape: ArrayLike) -> None:
        self.scale, self.shape = positive_arrays(scale=scale, shape=shape)
        self._mean: Floats = self.scale * special.gamma(1 + 1 / self.shape)

    @staticmethod
    def from_mean(mean: ArrayLike, shape: ArrayLike) -> "Weibull":
        """Return the law with this mean life."""
        means, shapes = positive_arrays(mean=mean, shape=shape)
        return Weibull(means / special.gamma(1 + 1 / shapes), shapes)

    def of_form(self, form: Floats) -> "Weibull":
        return self.from_mean(1.0, np.exp(form))

    @property
    def form(self) -> Floats:
        return np.log(self.shape)

    @property
    def mean(self) -> Floats:
        return self._mean

    @property
    def hazard_peak(self) -> Floats:
        return np.where(self.shape > 1, np.inf, 0.0)

    @property
    def final_hazard(self) -> Floats:
        return np.where(self.shape == 1, 1 / self.scale, self.hazard_peak)

    def wear(self, age: Floats) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):
            cumulative = self._cumulative_hazard(age)
            return cumulative, self.shape * cumulative / age

    def _cumulative_hazard(self, age: Floats) -> Floats:
        return np.power(age / self.scale, self.shape)

    def _hazard(self, age: Floats) -> Floats:
        return self.shape / self.scale * np.power(age / self.scale, self.shape - 1)

    def _restricted_mean(self, age: Floats) -> Floats:
        cumulative = self._cumulative_hazard(age)
        # With a steep shape the cumulative hazard underflows at ages that are far from 0.
        return np.where(cumulative < 1e-17, age, self._mean * special.gammainc(1 / self.shape, cumulative))

    def _age_at(self, cumulative_hazard: Floats) -> Floats:
        return self.scale * np.power(cumulative_hazard, 1 / self.shape)


class Exponential(Weibull):
    """R(t) = exp(-t / mean): a part that does not age."""

    def __init__(self, mean: ArrayLike) -> None:
        super().__init__(positive_arrays(mean=mean)[0], 1.0)

    def _restricted_mean(self, age: Floats) -> Floats:
        return -self.scale * np.expm1(-age / self.scale)

    def _age_at(self, cumulative_hazard: Floats) -> Floats:
        return self.scale * cumulative_hazard
