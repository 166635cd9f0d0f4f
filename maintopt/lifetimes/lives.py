"""The lives of a fleet whose parts follow different families of laws."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.lifetimes.base import Lifetime


@dataclass(frozen=True)
class Lives:
    """Groups that cover a fleet: the places of some parts in it, and their laws in that order."""

    groups: Sequence[tuple[Indices, Lifetime]]

    def __len__(self) -> int:
        return sum(len(parts) for parts, _ in self.groups)

    def gather(self, figure: Callable[[Lifetime, Indices], Floats]) -> Floats:
        """Return a figure for every part, from a function of a group's laws and places."""
        values = np.empty(len(self))
        for parts, life in self.groups:
            values[parts] = figure(life, parts)
        return values
