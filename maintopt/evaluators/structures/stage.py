"""One set of conditions, as plain data."""

from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Mask
from maintopt.evaluators.structures.blocks import Block
from maintopt.lifetimes.lives import Lives


class Stage(NamedTuple):
    """A mode or a phase. Parts age ``load`` times as fast as their lives say; with no life, not at all."""

    structure: Block
    lives: Lives
    load: float

    def ageing(self, count: int) -> Mask:
        """Return which of so many parts have a life."""
        found = np.zeros(count, dtype=bool)
        for own, _ in self.lives.groups:
            found[own] = True
        return found

    def hazard_by(self, ages: Floats, count: int) -> Floats:
        """Return the cumulative hazard of each of so many parts, at some ages."""
        found = np.zeros((count, len(ages)))
        for own, life in self.lives.groups:
            found[own] = life.cumulative_hazard(ages[:, None]).T
        return found

    def worn_on(self, worn: Floats, times: Floats) -> Floats:
        """Return cumulative hazards by part and case, after more time. Each goes on from its like age."""
        found = worn.copy()
        for own, life in self.lives.groups:
            age = np.where(worn[own].T > 0, life.age_at(worn[own].T.clip(1e-300, 1e300)), 0.0)
            found[own] = np.maximum(life.cumulative_hazard(age + self.load * times[:, None]).T, worn[own])
        return found
