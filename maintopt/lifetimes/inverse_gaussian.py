"""The inverse Gaussian law: the time that a Wiener process with drift takes to reach a limit."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from maintopt.arrays import Floats, Indices, Mask
from maintopt.lifetimes.base import Lifetime, positive_arrays
from maintopt.roots import bisect_logs, find_roots

# Past this score the two terms of the survival curve cancel, and their asymptotic series is more exact.
_FAR_TAIL = 30.0
_SERIES = (1.0, -1.0, 3.0, -15.0, 105.0, -945.0, 10395.0)


class InverseGaussian(Lifetime):
    """The first passage time with this mean and standard deviation (Chhikara and Folks, 1989)."""

    def __init__(self, mean: ArrayLike, sd: ArrayLike) -> None:
        self._mean, self.sd = positive_arrays(mean=mean, sd=sd)

    def of_form(self, form: Floats) -> "InverseGaussian":
        return InverseGaussian(1.0, np.exp(-form))

    @property
    def form(self) -> Floats:
        return np.log(self._ratio)

    @property
    def mean(self) -> Floats:
        return self._mean

    @property
    def hazard_peak(self) -> Floats:
        # At the peak the hazard equals -f'/f. It lies between the mode and 2/3 of ratio**2 mean lives.
        ratio = self._ratio
        mode = 1 / (np.hypot(1, 1.5 / ratio**2) + 1.5 / ratio**2)

        def falls(reduced: Floats) -> Mask:
            slope = 1.5 / reduced + ratio**2 / 2 * (1 - 1 / reduced**2)
            return ~(self.wear(reduced * self._mean)[1] * self._mean > slope)

        return self._mean * bisect_logs(falls, (mode, ratio**2 / 1.5), 40)

    @property
    def final_hazard(self) -> Floats:
        return self._ratio**2 / (2 * self._mean)

    @property
    def _ratio(self) -> Floats:
        return self._mean / self.sd

    def wear(self, age: Floats) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):
            score, mirrored, root = self._scores(age)
            density = np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi)
            failed = density * (_mills(np.abs(score)) + _mills(mirrored))
            # The survival over the normal density, once the score is above 0.
            left = np.asarray(_mills(np.abs(score)) - _mills(mirrored))
            if (far := np.asarray(score > _FAR_TAIL)).any():
                stretch = np.log1p(2 * np.broadcast_to(self._ratio / root, far.shape)[far] / score[far])
                left[far] = sum(
                    -term * np.expm1(-power * stretch) / score[far] ** power
                    for term, power in zip(_SERIES, range(1, 15, 2), strict=True)
                )
            pace = self._ratio / (root * age)
            cumulative = np.where(
                score > 0, score**2 / 2 - np.log(left / np.sqrt(2 * np.pi)), -np.log1p(-failed)
            )
            hazard = pace * np.where(score > 0, 1 / left, density / (1 - failed))
            return np.where(age == np.inf, np.inf, cumulative), np.where(age > 0, hazard, 0.0)

    def _scores(self, age: Floats) -> tuple[Floats, Floats, Floats]:
        root = np.sqrt(age / self._mean)
        return np.asarray((age - self._mean) / (self.sd * root)), self._ratio * (root + 1 / root), root

    def _cumulative_hazard(self, age: Floats) -> Floats:
        return self.wear(age)[0]

    def _hazard(self, age: Floats) -> Floats:
        return self.wear(age)[1]

    def _restricted_mean(self, age: Floats) -> Floats:
        score, mirrored, _ = self._scores(age)
        reflected = np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi) * _mills(mirrored)
        return np.asarray(age * np.exp(-self.wear(age)[0]) + self._mean * (special.ndtr(score) - reflected))

    def _age_at(self, cumulative_hazard: Floats) -> Floats:
        mean, ratio, level = np.broadcast_arrays(self._mean, self._ratio, cumulative_hazard)
        reduced, inside = np.where(level > 0, np.inf, level * 0), (level > 0) & (level < np.inf)
        standard, target = InverseGaussian(1.0, 1 / ratio[inside]), -special.ndtri_exp(-level[inside])

        def age_of(score: Floats, parts: Indices) -> Floats:
            return np.asarray(np.exp(2 * np.arcsinh(score * standard.sd[parts] / 2)))

        def excess(parts: Indices, score: Floats) -> Floats:
            reached = standard.take(parts).wear(age_of(score, parts))[0]
            return np.asarray((-special.ndtri_exp(-reached) - target[parts]) / size[parts])

        # The normal term alone fails too few, and with its mirror image in full too many.
        size = np.maximum(np.abs(target), 1.0)
        low = special.ndtri(-np.expm1(-level[inside]) / 2)
        score, _ = find_roots(excess, (low, target), target - 0.1 * standard.sd, 1 / size, 1e-13)
        reduced[inside] = age_of(score, np.arange(len(score)))
        return np.asarray(mean * reduced)


def _mills(score: Floats) -> Floats:
    """Return the standard normal tail over its density."""
    ratio: Floats = np.sqrt(np.pi / 2) * special.erfcx(score / np.sqrt(2))
    return ratio
