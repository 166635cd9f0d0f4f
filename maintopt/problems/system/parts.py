"""The parts of a system with their diagram, and the figures that it gives."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.evaluators.structures.blocks import Block
from maintopt.evaluators.structures.chances import chances
from maintopt.evaluators.structures.diagram import Diagram, Importance
from maintopt.lifetimes.lives import Lives
from maintopt.lifetimes.tabulated import Curve, Tabulated, tabulate
from maintopt.problems.kind import Lists
from maintopt.problems.rows import Rows
from maintopt.problems.structure import diagram_of, read_structure
from maintopt.problems.system.schema import SystemProblem
from maintopt.problems.unit import lives_of, mission_losses, steady_losses


@dataclass(frozen=True, eq=False)
class System(Rows[SystemProblem]):
    """The sound parts of a problem. A figure that the parts do not support is NaN."""

    lists: Lists

    @classmethod
    def of(cls, problem: SystemProblem, lists: Lists) -> "System":
        """Return the system of a checked problem."""
        return cls(problem, lists["components"], np.flatnonzero(lists["components"].sound), lists)

    @cached_property
    def counts(self) -> Indices:
        """How many units each name stands for."""
        return self.column("count", 1.0).astype(np.intp)

    @cached_property
    def structure(self) -> Block:
        """The blocks, over the parts' places."""
        block = read_structure(self.lists, "components", self.rows, self.counts)
        assert block is not None
        return block

    @cached_property
    def diagram(self) -> Diagram:
        """The evaluator of the structure."""
        return diagram_of(self.lists, self.structure, self.counts)

    @cached_property
    def lives(self) -> Lives:
        """The lives of the parts that have one."""
        return lives_of(self.records, self.rows)

    @cached_property
    def mean_lives(self) -> Floats:
        """Each part's mean life."""
        means = np.full(len(self), np.nan)
        for own, life in self.lives.groups:
            means[own] = life.mean
        return means

    def loss_over(self, times: Floats) -> Floats:
        """Return the system's -ln R at some times. Every part must have a life."""

        def losses_at(some: Floats) -> Floats:
            losses = np.empty((len(self), len(some)))
            for own, life in self.lives.groups:
                losses[own] = life.cumulative_hazard(some[:, None]).T
            return losses

        return self.diagram.loss_over(times, losses_at)

    @cached_property
    def curve(self) -> Curve:
        """The survival curve. Every part must have a life."""
        final = self.diagram.final_hazard(self.lives.gather(lambda life, _: life.final_hazard))
        return tabulate(self.loss_over, final)

    @cached_property
    def life(self) -> Tabulated | None:
        """The time to the system's first failure, if every part has a life."""
        return Tabulated([self.curve], np.array(0), np.array(1.0)) if len(self.lives) == len(self) else None

    @cached_property
    def time_to_risk_limit(self) -> float:
        """When the chance of a failure reaches the limit."""
        return float(self.life.quantile(self.problem.risk_limit)) if self.life else math.nan

    @property
    def time(self) -> float:
        """The time at which the parts' reliabilities are taken."""
        return self.time_to_risk_limit if self.problem.mission_time is None else self.problem.mission_time

    @cached_property
    def mission(self) -> Floats:
        """Each part's -ln R at that time."""
        return mission_losses(self.records, self.rows, self.time)

    @cached_property
    def steady(self) -> Floats:
        """Each part's -ln A."""
        return steady_losses(self.records, self.rows)

    @property
    def by_availability(self) -> bool:
        """Whether importance is that to availability, for want of reliabilities."""
        return bool(np.isnan(self.mission).any())

    @property
    def losses(self) -> Floats:
        """The parts' losses by which importance and cut sets are judged."""
        return self.steady if self.by_availability else self.mission

    @cached_property
    def importance(self) -> Importance:
        """The importance of one unit of each part."""
        return self.diagram.importance(self.losses)

    def chances_of(self, losses: Floats) -> tuple[float, float]:
        """Return the system's chances of working and of not."""
        loss = math.nan if np.isnan(losses).any() else self.diagram.loss(losses[:, None])[0]
        working, failed = chances(loss)
        return float(working), float(failed)

    @cached_property
    def stops(self) -> Floats:
        """How often each part, with all its units, stops the system in the long run (Barlow and Proschan)."""
        if np.isnan(self.steady).any():
            return np.full(len(self), np.nan)
        cycle = self.mean_lives + self.column("repair_duration")
        return self.counts * self.diagram.birnbaum(self.steady) / cycle
