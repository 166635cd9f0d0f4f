"""The five families in coordinates that suit a search.

Ages are measured against a pivot, a typical age of failure. ``level`` says how far the law has got at the
pivot, and ``steepness`` is the logarithm of its shape. In these two the likelihood is near a round bowl even
under heavy censoring, where in scale and shape it is a long curved valley.
"""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, TypeAlias

import numpy as np
from scipy import special

from maintopt.arrays import Floats
from maintopt.lifetimes import Exponential, Gamma, Lognormal, Normal, Weibull

Terms: TypeAlias = tuple[Floats, ...]

_LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)


class Family(ABC):
    """A family of laws. ``size`` and ``spread`` are its keys in a ``life``, and ``law`` takes those two."""

    name: ClassVar[str]
    size: ClassVar[str]
    spread: ClassVar[str | None]
    law: ClassVar[Any]

    def abscissa(self, ratio: Floats) -> Floats:
        """Return what the other methods take for an age, from its ratio to the pivot."""
        return np.log(ratio)

    def terms(self, level: Floats, steepness: Floats) -> Terms:
        """Return what is worked out once for a law, and not once for each row."""
        return level, np.exp(steepness), steepness

    @abstractmethod
    def start(self, hazard: Floats, width: Floats) -> tuple[Floats, Floats]:
        """Guess a law from the cumulative hazard at the pivot, and the spread of the logarithms of ages."""

    @abstractmethod
    def log_density(self, at: Floats, *terms: Floats) -> Floats:
        """Return the logarithm of the density of the ratio."""

    @abstractmethod
    def log_survival(self, at: Floats, *terms: Floats) -> Floats:
        """Return ln R."""

    @abstractmethod
    def quantile(self, share: float, level: Floats, steepness: Floats) -> Floats:
        """Return the ratio by which a share has failed."""

    @abstractmethod
    def parameters(self, level: Floats, steepness: Floats, pivot: Floats) -> tuple[Floats, Floats]:
        """Return the size and the spread."""


class _Weibull(Family):
    name, size = "weibull", "scale"
    spread: ClassVar[str | None] = "shape"
    law: ClassVar[Any] = staticmethod(Weibull)

    def start(self, hazard: Floats, width: Floats) -> tuple[Floats, Floats]:
        return np.log(hazard), -np.log(width)

    def log_density(self, at: Floats, *terms: Floats) -> Floats:
        # In place, since most of a fit's time is spent here.
        score = terms[1] * at
        score += terms[0]
        score -= np.exp(score)
        score -= at
        score += terms[2]
        return score

    def log_survival(self, at: Floats, *terms: Floats) -> Floats:
        return -np.exp(terms[1] * at + terms[0])

    def quantile(self, share: float, level: Floats, steepness: Floats) -> Floats:
        ratio: Floats = np.exp((np.log(-np.log1p(-share)) - level) * np.exp(-steepness))
        return ratio

    def parameters(self, level: Floats, steepness: Floats, pivot: Floats) -> tuple[Floats, Floats]:
        return pivot * np.exp(-level * np.exp(-steepness)), np.exp(steepness)


class _Exponential(_Weibull):
    name, size, spread = "exponential", "mean", None
    law = staticmethod(lambda mean, _: Exponential(mean))


class _Lognormal(Family):
    name, size, spread = "lognormal", "mu", "sigma"
    law: ClassVar[Any] = staticmethod(Lognormal)

    def start(self, hazard: Floats, width: Floats) -> tuple[Floats, Floats]:
        return -special.ndtri_exp(-np.minimum(hazard, 5.0)), -np.log(width)

    def log_density(self, at: Floats, *terms: Floats) -> Floats:
        found: Floats = terms[2] - _LOG_ROOT_TWO_PI - (terms[1] * at + terms[0]) ** 2 / 2 - at
        return found

    def log_survival(self, at: Floats, *terms: Floats) -> Floats:
        return special.log_ndtr(-(terms[1] * at + terms[0]))

    def quantile(self, share: float, level: Floats, steepness: Floats) -> Floats:
        return np.exp((special.ndtri(share) - level) * np.exp(-steepness))

    def parameters(self, level: Floats, steepness: Floats, pivot: Floats) -> tuple[Floats, Floats]:
        sigma = np.exp(-steepness)
        return np.log(pivot) - level * sigma, sigma


class _Normal(_Lognormal):
    """Cut off at 0, as in a problem."""

    name, size, spread = "normal", "mean", "sd"
    law = staticmethod(Normal)

    def abscissa(self, ratio: Floats) -> Floats:
        return ratio - 1

    def terms(self, level: Floats, steepness: Floats) -> Terms:
        slope = np.exp(steepness)
        kept = special.log_ndtr(slope - level)
        return level, slope, steepness - _LOG_ROOT_TWO_PI - kept, kept

    def start(self, hazard: Floats, width: Floats) -> tuple[Floats, Floats]:
        return super().start(hazard, np.expm1(np.minimum(width, 5.0)))

    def log_density(self, at: Floats, *terms: Floats) -> Floats:
        return terms[2] - (terms[1] * at + terms[0]) ** 2 / 2

    def log_survival(self, at: Floats, *terms: Floats) -> Floats:
        return super().log_survival(at, *terms) - terms[3]

    def quantile(self, share: float, level: Floats, steepness: Floats) -> Floats:
        _, slope, _, kept = self.terms(level, steepness)
        ratio: Floats = 1 - (special.ndtri_exp(np.log1p(-share) + kept) + level) / slope
        return ratio

    def parameters(self, level: Floats, steepness: Floats, pivot: Floats) -> tuple[Floats, Floats]:
        sd = pivot * np.exp(-steepness)
        return pivot - level * sd, sd


class _Gamma(Family):
    name, size, spread = "gamma", "scale", "shape"
    law = staticmethod(lambda scale, shape: Gamma(shape, scale))

    def terms(self, level: Floats, steepness: Floats) -> Terms:
        """The logarithm of the pivot over the mean, the shape, and the density's constant."""
        shape = np.exp(steepness)
        # Stirling's series, where the exact form would cancel.
        stirling = steepness / 2 - _LOG_ROOT_TWO_PI - 1 / (12 * shape) + 1 / (360 * shape**3)
        exact = shape * (steepness - 1) - special.gammaln(shape)
        return level * np.sqrt(shape + 1) / shape, shape, np.where(shape > 200, stirling, exact)

    def start(self, hazard: Floats, width: Floats) -> tuple[Floats, Floats]:
        shape = np.maximum(1 / width, 1 / width**2)
        reduced = special.gammaincinv(shape, -np.expm1(-np.minimum(hazard, 5.0)))
        return np.log(np.maximum(reduced, 1e-300) / shape) * shape / np.sqrt(shape + 1), np.log(shape)

    def log_density(self, at: Floats, *terms: Floats) -> Floats:
        beyond = at + terms[0]
        return terms[1] * (beyond - np.expm1(beyond)) + terms[2] - at

    def log_survival(self, at: Floats, *terms: Floats) -> Floats:
        shape, reduced = np.broadcast_arrays(terms[1], terms[1] * np.exp(at + terms[0]))
        # The lower integral is several times quicker, and exact enough until the far tail.
        failed = special.gammainc(shape, reduced)
        found, late = np.log1p(-failed), failed > 0.999
        found[late] = np.log(special.gammaincc(shape[late], reduced[late]))
        return np.asarray(found)

    def quantile(self, share: float, level: Floats, steepness: Floats) -> Floats:
        beyond, shape, _ = self.terms(level, steepness)
        return np.asarray(special.gammaincinv(shape, share) / shape * np.exp(-beyond))

    def parameters(self, level: Floats, steepness: Floats, pivot: Floats) -> tuple[Floats, Floats]:
        beyond, shape, _ = self.terms(level, steepness)
        return pivot * np.exp(-beyond) / shape, shape


FAMILIES: dict[str, Family] = {
    each.name: each for each in (_Weibull(), _Exponential(), _Lognormal(), _Gamma(), _Normal())
}
WEIBULL, EXPONENTIAL = FAMILIES["weibull"], FAMILIES["exponential"]
