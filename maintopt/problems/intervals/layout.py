"""The availability of parts in a structure, from each part's own."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.evaluators.inspections import Phases
from maintopt.evaluators.same_days import CommonPeriod
from maintopt.evaluators.structures.blocks import Block
from maintopt.evaluators.structures.diagram import Diagram

MOST_LOSS = 600.0


@dataclass(frozen=True, eq=False)
class Layout:
    """A loss is -ln of an availability. ``hidden`` lists the parts whose tests fall together, if any do."""

    structure: Block
    diagram: Diagram
    hidden: Indices
    phases: Phases | None

    @cached_property
    def is_sum(self) -> bool:
        """Whether the parts' losses simply add up."""
        return bool(self.diagram.single_points.all()) and self.phases is None

    def swings(self, parts: Indices, intervals: Floats) -> tuple[Floats, Floats]:
        """Return how some hidden parts' losses move over their common period, and each moment's weight."""
        if self.phases is None:
            return np.zeros((0, 1)), np.ones(1)
        period = CommonPeriod(intervals, float((self.phases.spread * self.phases.mean).min()))
        return period.swings(self.phases, np.searchsorted(self.hidden, parts), intervals), period.weights

    def averaged(self, losses: Floats, swings: Floats, weights: Floats) -> Floats:
        """Return the whole's loss in some cases. ``swings`` is by hidden part, case and moment."""
        if self.phases is None:
            return self.diagram.loss(losses)
        moments = np.repeat(losses[:, :, None], len(weights), axis=2)
        moments[self.hidden] = np.maximum(moments[self.hidden] + swings, 0.0)
        whole = self.diagram.loss(moments.reshape(len(losses), -1)).reshape(-1, len(weights))
        return np.asarray(-np.log1p(np.maximum(np.expm1(-whole) @ weights, -1 + 1e-16)))

    def loss(self, losses: Floats, intervals: Floats) -> float:
        """Return the whole's loss under one plan."""
        swings, weights = self.swings(self.hidden, intervals[self.hidden])
        return float(self.averaged(losses[:, None], swings[:, None], weights)[0])

    def stakes(self, losses: Floats) -> Floats:
        """Return what a little more of each part's loss adds to the whole's, leaving the swings out."""
        own = np.minimum(losses, MOST_LOSS)
        whole = min(float(self.diagram.loss(own[:, None])[0]), MOST_LOSS)
        return np.asarray(np.minimum(self.diagram.birnbaum(own) * np.exp(whole - own), 1.0))
