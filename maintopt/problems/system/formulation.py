"""The parts of a system with their diagram, and the figures that it gives."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.evaluators.structures.assembly import Assembly
from maintopt.evaluators.structures.chances import chances
from maintopt.evaluators.structures.diagram import Diagram, Importance
from maintopt.evaluators.structures.logic import TooLarge
from maintopt.lifetimes.lives import Lives
from maintopt.lifetimes.tabulated import Curve, Tabulated
from maintopt.problems.joints import joint_names, with_joints
from maintopt.problems.kind import Lists
from maintopt.problems.rows import Rows
from maintopt.problems.structure import Layout, diagram_of, read_layout, too_large
from maintopt.problems.system.beliefs import Beliefs
from maintopt.problems.system.causes import causes_of
from maintopt.problems.system.schema import SystemProblem
from maintopt.problems.unit import lives_of, mission_losses, own_states, steady_losses
from maintopt.wording import listing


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
    def layout(self) -> Layout:
        """The blocks, over the parts' places."""
        causes = self.lists.get("common_causes")
        shocks = set(causes["cause"][causes.given("cause")]) if causes else ()
        layout = read_layout(self.lists, "components", self.rows, self.counts, excused=shocks)
        assert layout is not None
        return layout

    @cached_property
    def assembly(self) -> Assembly:
        """The structure over inputs that fail independently."""
        counts = np.append(self.counts, [1] * len(self.layout.joints)).astype(np.intp)
        try:
            return Assembly(self.layout.structures[0], counts, causes_of(self.lists, self.layout))
        except TooLarge:
            raise too_large(self.lists) from None

    @cached_property
    def diagram(self) -> Diagram:
        """The evaluator of that."""
        return diagram_of(self.lists, self.assembly.structure, self.assembly.counts)

    @cached_property
    def all_names(self) -> list[str]:
        """The names of the parts, then of the joints, and then of the beta factors' common failures."""
        names = joint_names(self.layout, self.names)
        shared = [each for each in self.assembly.causes if each.source is None]
        return names + [f"common to {listing([names[part] for part in each.parts], 3)}" for each in shared]

    @cached_property
    def own_lives(self) -> Lives:
        """The lives of the parts that have one."""
        return lives_of(self.records, self.rows)

    @cached_property
    def lives(self) -> Lives:
        """Those, and the lives of the joints."""
        return with_joints(self.lists, self.layout, self.counts, self.own_lives)

    @cached_property
    def mean_lives(self) -> Floats:
        """The mean life of each part, and then of each joint."""
        means = np.full(len(self) + len(self.layout.joints), np.nan)
        for own, life in self.lives.groups:
            means[own] = life.mean
        return means

    def loss_over(self, times: Floats) -> Floats:
        """Return the system's -ln R at some times. Every part must have a life."""
        return self.assembly.loss_over(self.diagram, self.lives, times)

    @cached_property
    def curve(self) -> Curve:
        """The survival curve. Every part must have a life."""
        return self.assembly.curve(self.diagram, self.lives)

    @cached_property
    def life(self) -> Tabulated | None:
        """The time to the system's first failure, if every part has a life."""
        return Tabulated.of(self.curve) if len(self.own_lives) == len(self) else None

    @cached_property
    def threshold_time(self) -> float:
        """When the chance of a failure reaches the limit."""
        return float(self.life.quantile(self.problem.threshold)) if self.life else math.nan

    @property
    def time(self) -> float:
        """The time at which the parts' reliabilities are taken."""
        return self.threshold_time if self.problem.mission_time is None else self.problem.mission_time

    @cached_property
    def beliefs(self) -> Beliefs:
        """What the intervals and the evidence come to."""
        return Beliefs(self.lists, self.rows)

    def mission_at(self, time: float, hopeful: bool = False) -> Floats:
        """Return -ln R of each part, and then of each joint. Of an interval it is one end."""
        losses = mission_losses(self.records, self.rows, time)
        losses = np.where(np.isnan(losses), self.beliefs.losses[int(hopeful)], losses)
        joints = self.lives.groups[len(self.own_lives.groups) :]
        return np.append(losses, [life.cumulative_hazard(time) if time >= 0 else time for _, life in joints])

    @cached_property
    def mission(self) -> Floats:
        """Those at the system's own time."""
        return self.mission_at(self.time)

    @cached_property
    def steady(self) -> Floats:
        """Each part's -ln A. A joint has none, since that would hang on how it is repaired."""
        return np.append(steady_losses(self.records, self.rows), [np.nan] * len(self.layout.joints))

    @property
    def by_availability(self) -> bool:
        """Whether importance is that to availability, for want of reliabilities."""
        return bool(np.isnan(self.mission).any())

    @property
    def losses(self) -> Floats:
        """The losses by which importance and cut sets are judged."""
        return self.steady if self.by_availability else self.mission

    @cached_property
    def importance(self) -> Importance:
        """The importance of one unit of each name; NaN for a part inside a joint."""
        return Importance(
            *map(self.assembly.by_name, self.diagram.importance(self.assembly.inputs(self.losses)))
        )

    def chances_of(self, losses: Floats) -> tuple[float, float]:
        """Return the system's chances of working and of not."""
        loss = (
            math.nan
            if np.isnan(losses).any()
            else self.diagram.loss(self.assembly.inputs(losses)[:, None])[0]
        )
        working, failed = chances(loss)
        return float(working), float(failed)

    @cached_property
    def stops(self) -> Floats:
        """How often each name, with all its units, stops the system in the long run (Barlow and Proschan)."""
        if np.isnan(self.steady).any():
            return np.full(len(self.all_names), np.nan)
        assembly, rates = self.assembly, 1 / self.mean_lives
        rates[np.isnan(self.column("repair_duration"))] = np.nan
        for place, inner in own_states(self.records, self.rows).items():
            if inner.states:
                rates[place] = (
                    sum(inner.states.process.failure_rates) * np.exp(self.steady[place]) / inner.scale
                )
        steady = assembly.inputs(self.steady)
        each = assembly.counts * self.diagram.birnbaum(steady) * np.exp(-steady) * assembly.inputs(rates)
        return np.bincount(assembly.name, each, len(self.all_names)).astype(float)
