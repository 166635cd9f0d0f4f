"""The lives of a fleet whose parts follow different families of laws."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from maintopt.arrays import Floats, Indices, members_among
from maintopt.lifetimes.base import Lifetime


@dataclass(frozen=True)
class Lives:
    """Groups that cover a fleet: the places of some parts in it, and their laws in that order."""

    groups: Sequence[tuple[Indices, Lifetime]]

    def __len__(self) -> int:
        return sum(len(parts) for parts, _ in self.groups)

    @property
    def tolerance(self) -> float:
        """The greatest among the laws."""
        return max((life.tolerance for _, life in self.groups), default=0.0)

    def gather(self, figure: Callable[[Lifetime, Indices], Floats]) -> Floats:
        """Return a figure for every part, from a function of a group's laws and places."""
        values = np.empty(len(self))
        for parts, life in self.groups:
            values[parts] = figure(life, parts)
        return values

    def take(self, parts: Indices) -> "Lives":
        """Return the lives of some parts, which may repeat. The groups need cover no other parts."""
        groups, size = [], 1 + max(each.max(initial=0) for each in (parts, *(own for own, _ in self.groups)))
        for members, life in self.groups:
            own, places = members_among(members, size, parts)
            if len(own):
                groups.append((own, life.take(places)))
        return Lives(groups)

    def at(self, figure: Callable[[Lifetime, Floats], Floats], points: ArrayLike) -> Floats:
        """Return a figure at points whose last axis runs over the parts."""
        points = np.asarray(points, dtype=float)
        points = np.broadcast_to(points, (*points.shape[:-1], len(self)))
        values = np.empty(points.shape)
        for parts, life in self.groups:
            values[..., parts] = figure(life, points[..., parts])
        return values
