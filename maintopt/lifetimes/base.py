"""What every lifetime offers."""

import copy
from abc import ABC, abstractmethod
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from maintopt.arrays import Floats, Indices, Mask


class OverParts:
    """Something whose every attribute is an array over parts, or another of its sort."""

    def take(self, parts: Indices) -> Self:
        """Return the laws of some of the parts."""
        chosen = copy.copy(self)
        for name, each in vars(self).items():
            setattr(
                chosen, name, each.take(parts) if isinstance(each, OverParts) else np.atleast_1d(each)[parts]
            )
        return chosen


class Lifetime(OverParts, ABC):
    """The time to failure of one part, or of an array of parts that follow one family of laws.

    Ages broadcast against the parameters. Everything derives from the cumulative hazard, which stays
    accurate where the failure or the survival probability is too small for the other to show it.
    """

    # The relative error that a method built on this law should not try to get under.
    accuracy: float = 1e-9
    # The relative noise in its cumulative hazard, where that is read from a table.
    tolerance: float = 0.0

    @property
    @abstractmethod
    def mean(self) -> Floats:
        """The mean life."""

    @property
    @abstractmethod
    def hazard_peak(self) -> Floats:
        """The age up to which the hazard rises: 0 if it never does, infinity if it always does."""

    @property
    @abstractmethod
    def final_hazard(self) -> Floats:
        """The limit of the hazard at great age."""

    @property
    @abstractmethod
    def form(self) -> Floats:
        """One number that fixes the law up to its time scale; a step of 1 changes its spread about e-fold."""

    @abstractmethod
    def of_form(self, form: Floats) -> "Lifetime":
        """Return this family's laws of these forms that have a mean of 1."""

    @abstractmethod
    def _cumulative_hazard(self, age: Floats) -> Floats: ...

    @abstractmethod
    def _hazard(self, age: Floats) -> Floats: ...

    @abstractmethod
    def _restricted_mean(self, age: Floats) -> Floats: ...

    @abstractmethod
    def _age_at(self, cumulative_hazard: Floats) -> Floats: ...

    def _pdf(self, age: Floats) -> Floats:
        """Return the density at finite ages above 0, for a quadrature. A law may have a quicker form."""
        cumulative, hazard = self.wear(age)
        return np.asarray(np.minimum(hazard, 1e300) * np.exp(-cumulative))

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        """Return H = -ln R."""
        with np.errstate(all="ignore"):
            return self._cumulative_hazard(_ages(age))

    def hazard(self, age: ArrayLike) -> Floats:
        """Return the rate of failure among the parts that reach this age."""
        ages = _ages(age)
        with np.errstate(all="ignore"):
            return np.where(ages == np.inf, self.final_hazard, self._hazard(ages))

    def restricted_mean(self, age: ArrayLike) -> Floats:
        """Return the mean time worked up to this age: the integral of the survival curve."""
        ages = _ages(age)
        with np.errstate(all="ignore"):
            return np.where(ages == np.inf, self.mean, self._restricted_mean(ages))

    def age_at(self, cumulative_hazard: ArrayLike) -> Floats:
        """Return the age at which the cumulative hazard reaches a level."""
        with np.errstate(all="ignore"):
            return self._age_at(np.asarray(cumulative_hazard, dtype=float))

    def wear(self, age: Floats) -> tuple[Floats, Floats]:
        """Return the cumulative hazard and the hazard together, at finite ages above 0."""
        with np.errstate(all="ignore"):
            return self._cumulative_hazard(age), self._hazard(age)

    def sf(self, age: ArrayLike) -> Floats:
        """Return the probability of surviving past this age."""
        return np.exp(-self.cumulative_hazard(age))

    def cdf(self, age: ArrayLike) -> Floats:
        """Return the probability of failing by this age."""
        return -np.expm1(-self.cumulative_hazard(age))

    def pdf(self, age: ArrayLike) -> Floats:
        """Return the density of failure at this age."""
        survival = self.sf(age)
        return np.where((survival > 0) & (np.asarray(age) >= 0), self.hazard(age), 0.0) * survival

    def quantile(self, probability: ArrayLike) -> Floats:
        """Return the age by which this share of parts has failed."""
        with np.errstate(divide="ignore"):
            return self.age_at(-np.log1p(-np.asarray(probability, dtype=float)))

    def outlook(self, age: Floats) -> tuple[Floats, Floats, Floats]:
        """Return what ``wear`` does, and the restricted mean."""
        return *self.wear(age), self.restricted_mean(age)

    def hazard_turns(self) -> tuple[Indices, Floats]:
        """Return parts and ages, each part's in order, between which that part's hazard is monotone."""
        peak = self.hazard_peak
        parts = np.flatnonzero((peak > 0) & (peak < np.inf))
        return parts, peak[parts]

    @property
    def ages(self) -> Mask:
        """Whether the hazard ever rises."""
        return self.hazard_peak > 0

    @property
    def never_falls(self) -> Mask:
        """Whether the hazard only ever rises or stays level."""
        constant = np.isclose(self.hazard(self.mean), self.final_hazard, rtol=1e-12, atol=0)
        never_falls: Mask = np.isinf(self.hazard_peak) | constant
        return never_falls

    def horizon(self) -> Floats:
        """Return an age past which too few parts live to change any figure."""
        return self.age_at(np.where(self.final_hazard > 0, 45.0, 200.0))

    def discount(self, factor: Floats) -> Floats:
        """Return the mean of ``factor ** life``, by the trapezoid rule in ln H."""
        level = np.exp(np.arange(-36, 4, 0.125))[:, None]
        mean: Floats = (0.125 * level * np.exp(-level) * factor ** self.age_at(level)).sum(axis=0)
        return mean


def positive_arrays(**parameters: ArrayLike) -> list[Floats]:
    """Broadcast parameters against each other, and refuse any that is not a finite number above 0."""
    arrays = np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in parameters.values()))
    for name, array in zip(parameters, arrays, strict=True):
        if (bad := ~((array > 0) & (array < np.inf))).any():
            raise ValueError(f"{name} must be a finite number above 0, not {array[bad].flat[0]}")
    return list(arrays)


def _ages(age: ArrayLike) -> Floats:
    return np.asarray(age, dtype=np.float64).clip(min=0.0)
