"""A life that ends a fixed time after another would."""

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.lifetimes.base import Lifetime


class Delayed(Lifetime):
    """Nothing fails before the ``delay`` is over."""

    def __init__(self, life: Lifetime, delay: Floats) -> None:
        self._life, self._delay = life, delay

    @property
    def mean(self) -> Floats:
        return self._life.mean + self._delay

    @property
    def hazard_peak(self) -> Floats:
        return self._life.hazard_peak + self._delay

    @property
    def final_hazard(self) -> Floats:
        return self._life.final_hazard

    @property
    def form(self) -> Floats:
        raise TypeError("A renewal function cannot follow the kink of a delayed life.")

    def of_form(self, form: Floats) -> Lifetime:
        raise TypeError("A delayed life has no form.")

    def hazard_turns(self) -> tuple[Indices, Floats]:
        parts, ages = self._life.hazard_turns()
        return np.append(np.arange(len(self._delay)), parts), np.append(
            self._delay, self._delay[parts] + ages
        )

    def _cumulative_hazard(self, age: Floats) -> Floats:
        return self._life.cumulative_hazard(age - self._delay)

    def _hazard(self, age: Floats) -> Floats:
        return np.where(age > self._delay, self._life.hazard(age - self._delay), 0.0)

    def _restricted_mean(self, age: Floats) -> Floats:
        return np.minimum(age, self._delay) + self._life.restricted_mean(age - self._delay)

    def _age_at(self, cumulative_hazard: Floats) -> Floats:
        return self._life.age_at(cumulative_hazard) + self._delay
