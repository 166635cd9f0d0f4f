"""The normal law, cut off at 0, and the lognormal law."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from maintopt.arrays import Floats, Mask
from maintopt.lifetimes.base import Lifetime, positive_arrays


class Lognormal(Lifetime):
    """The logarithm of the life is normal, with mean ``mu`` and standard deviation ``sigma``."""

    def __init__(self, mu: ArrayLike, sigma: ArrayLike) -> None:
        arrays: Sequence[Floats] = np.broadcast_arrays(
            np.asarray(mu, dtype=float), *positive_arrays(sigma=sigma)
        )
        self.mu, self.sigma = arrays
        if not np.isfinite(self.mu).all():
            raise ValueError("mu must be a finite number")

    @staticmethod
    def from_mean(mean: ArrayLike, sigma: ArrayLike) -> "Lognormal":
        """Return the law with this mean life."""
        means, sigmas = positive_arrays(mean=mean, sigma=sigma)
        return Lognormal(np.log(means) - sigmas**2 / 2, sigmas)

    def of_form(self, form: Floats) -> "Lognormal":
        return self.from_mean(1.0, np.exp(form))

    @property
    def form(self) -> Floats:
        return np.log(self.sigma)

    @property
    def mean(self) -> Floats:
        return np.exp(self.mu + self.sigma**2 / 2)

    @property
    def hazard_peak(self) -> Floats:
        # The peak solves r(z) - z = sigma, r being the standard normal hazard. The left side is convex and
        # falls, so Newton's method converges from the left.
        score = -self.sigma
        for _ in range(60):
            hazard = _standard_hazard(score)
            excess = hazard - score
            score = score + (excess - self.sigma) / (1 - hazard * excess)
            if (excess < self.sigma * (1 + 1e-7)).all():
                break
        return np.exp(self.mu + self.sigma * score)

    @property
    def final_hazard(self) -> Floats:
        return np.zeros_like(self.mu)

    def _score(self, age: Floats) -> Floats:
        return (np.log(age) - self.mu) / self.sigma

    def _cumulative_hazard(self, age: Floats) -> Floats:
        return 0.0 - special.log_ndtr(-self._score(age))

    def _hazard(self, age: Floats) -> Floats:
        return np.where(age > 0, _standard_hazard(self._score(age)) / (self.sigma * age), 0.0)

    def _pdf(self, age: Floats) -> Floats:
        return _density(self._score(age)) / (self.sigma * age)

    def _restricted_mean(self, age: Floats) -> Floats:
        score = self._score(age)
        return self.mean * special.ndtr(score - self.sigma) + age * special.ndtr(-score)

    def _age_at(self, cumulative_hazard: Floats) -> Floats:
        return np.exp(self.mu - self.sigma * special.ndtri_exp(-cumulative_hazard))


class Normal(Lifetime):
    """A normal law, cut off at 0 and rescaled. ``mean`` and ``sd`` are those of the law before the cut."""

    def __init__(self, mean: ArrayLike, sd: ArrayLike) -> None:
        self.centre, self.sd = positive_arrays(mean=mean, sd=sd)

    def of_form(self, form: Floats) -> "Normal":
        ratio = np.maximum(np.sinh(form), 1e-300)
        mean = ratio + _standard_hazard(-ratio)
        return Normal(ratio / mean, 1 / mean)

    @property
    def form(self) -> Floats:
        return np.arcsinh(self._ratio)

    @property
    def mean(self) -> Floats:
        return self.centre + self.sd * _standard_hazard(-self._ratio)

    @property
    def hazard_peak(self) -> Floats:
        return np.full_like(self.sd, np.inf)

    @property
    def final_hazard(self) -> Floats:
        return self.hazard_peak

    @property
    def _ratio(self) -> Floats:
        return self.centre / self.sd

    def _cumulative_hazard(self, age: Floats) -> Floats:
        uncut = special.log_ndtr((self.centre - age) / self.sd)
        cumulative = np.asarray(special.log_ndtr(self._ratio) - uncut)
        young, failed, _ = self._near_zero(age)
        cumulative[young] = -np.log1p(-failed)
        return cumulative

    def _hazard(self, age: Floats) -> Floats:
        return _standard_hazard((age - self.centre) / self.sd) / self.sd

    def _restricted_mean(self, age: Floats) -> Floats:
        ratio, score = self._ratio, (age - self.centre) / self.sd
        kept = special.ndtr(ratio)
        lost = (self.sd * (_loss(-score) - _loss(ratio)) - age * special.ndtr(-ratio)) / kept
        lived = np.where(score < 0, age - lost, self.mean - self.sd * _loss(score) / kept)
        young, _, lost_share = self._near_zero(age)
        lived[young] = np.broadcast_to(age, young.shape)[young] * (1 - lost_share)
        return lived

    def _age_at(self, cumulative_hazard: Floats) -> Floats:
        score = -special.ndtri_exp(special.log_ndtr(self._ratio) - cumulative_hazard)
        age = self.centre + self.sd * score
        # Near 0 that sum cancels, but there the hazard barely changes: start from it, and correct once.
        linear = cumulative_hazard / self._hazard(np.zeros_like(age))
        age = np.where(linear * (1 + self._ratio) < 1e-6 * self.sd, linear, age)
        step = (cumulative_hazard - self._cumulative_hazard(age)) / self._hazard(age)
        return np.where(cumulative_hazard > 0, np.where(np.isfinite(step), age + step, age), 0.0)

    def _near_zero(self, age: Floats) -> tuple[Mask, Floats, Floats]:
        """Find the ages at which the closed forms cancel; give F there, and its mean up to that age."""
        ratio, reduced = np.broadcast_arrays(self._ratio, age / self.sd)
        young = reduced * (1 + ratio) < 0.01
        ratio, reduced = ratio[young], reduced[young]
        share = (1 + np.sqrt(0.6) * np.array([[-1.0], [0.0], [1.0]])) / 2
        weight = np.array([[5.0], [8.0], [5.0]]) / 18
        mass = weight * reduced * _density(share * reduced - ratio) / special.ndtr(ratio)
        return young, mass.sum(axis=0), (mass * (1 - share)).sum(axis=0)


def _density(score: Floats) -> Floats:
    density: Floats = np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi)
    return density


def _standard_hazard(score: Floats) -> Floats:
    with np.errstate(over="ignore", divide="ignore"):
        hazard: Floats = np.sqrt(2 / np.pi) / special.erfcx(score / np.sqrt(2))
    return hazard


def _loss(score: Floats) -> Floats:
    """Return the mean of max(Z - score, 0) for a standard normal Z."""
    return _density(score) - score * special.ndtr(-score)
