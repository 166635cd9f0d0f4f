"""The gamma law."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from maintopt.arrays import Floats
from maintopt.lifetimes.base import Lifetime, positive_arrays

# Below this survival probability the continued fraction converges in a few terms, and is more accurate.
_FAR_TAIL = 1e-30


class Gamma(Lifetime):
    """The density is proportional to t ** (shape - 1) * exp(-t / scale)."""

    def __init__(self, shape: ArrayLike, scale: ArrayLike) -> None:
        self.shape, self.scale = positive_arrays(shape=shape, scale=scale)

    @staticmethod
    def from_mean(mean: ArrayLike, shape: ArrayLike) -> "Gamma":
        """Return the law with this mean life."""
        means, shapes = positive_arrays(mean=mean, shape=shape)
        return Gamma(shapes, means / shapes)

    def of_form(self, form: Floats) -> "Gamma":
        return self.from_mean(1.0, np.exp(form))

    @property
    def form(self) -> Floats:
        return np.log(self.shape)

    @property
    def mean(self) -> Floats:
        return self.shape * self.scale

    @property
    def hazard_peak(self) -> Floats:
        return np.where(self.shape > 1, np.inf, 0.0)

    @property
    def final_hazard(self) -> Floats:
        return 1 / self.scale

    def wear(self, age: Floats) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):
            shape, reduced = np.broadcast_arrays(self.shape, age / self.scale)
            log_density = special.xlogy(shape - 1, reduced) - reduced - special.gammaln(self.shape)
            failed = special.gammainc(shape, reduced)
            cumulative = np.asarray(-np.log1p(-failed))
            late = failed > 0.9
            cumulative[late] = -np.log(special.gammaincc(shape[late], reduced[late]))
            hazard = np.asarray(np.exp(log_density + cumulative))
            if (far := (cumulative > -np.log(_FAR_TAIL)) & (reduced < np.inf)).any():
                hazard[far] = _tail_hazard(shape[far], reduced[far])
                cumulative[far] = np.log(hazard[far]) - log_density[far]
            return cumulative, hazard / self.scale

    def _cumulative_hazard(self, age: Floats) -> Floats:
        return self.wear(age)[0]

    def _hazard(self, age: Floats) -> Floats:
        return self.wear(age)[1]

    def _restricted_mean(self, age: Floats) -> Floats:
        reduced = age / self.scale
        lived: Floats = self.mean * special.gammainc(self.shape + 1, reduced)
        return lived + age * special.gammaincc(self.shape, reduced)

    def _age_at(self, cumulative_hazard: Floats) -> Floats:
        shape, level = np.broadcast_arrays(self.shape, cumulative_hazard)
        reduced = np.asarray(special.gammaincinv(shape, -np.expm1(-level)))
        late = level > 1
        reduced[late] = special.gammainccinv(shape[late], np.exp(-np.minimum(level[late], 600)))
        # Beyond the smallest survival probability that a float holds, Newton's method takes over.
        if (far := (level > 600) & (level < np.inf)).any():
            standard = Gamma(shape[far], 1.0)
            for _ in range(12):
                cumulative, hazard = standard.wear(reduced[far])
                reduced[far] += (level[far] - cumulative) / hazard
        return np.where(level == np.inf, np.inf, reduced * self.scale)


def _tail_hazard(shape: Floats, reduced: Floats) -> Floats:
    """Return the hazard by Legendre's continued fraction for the incomplete gamma function (DLMF 8.9.2)."""
    tail = np.zeros_like(reduced)
    for term in range(24, 0, -1):
        tail = term * (shape - term) / (reduced + 2 * term + 1 - shape + tail)
    return (reduced + 1 - shape + tail) / reduced
