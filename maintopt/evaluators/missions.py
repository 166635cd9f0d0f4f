"""A structure that goes through phases by a plan, each with conditions of its own."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices, offsets
from maintopt.evaluators.modes import NoExactForm
from maintopt.evaluators.structures.assembly import Assembly
from maintopt.evaluators.structures.blocks import Block, Vote, spread
from maintopt.evaluators.structures.diagram import Diagram
from maintopt.evaluators.structures.logic import TooLarge
from maintopt.evaluators.structures.stage import Stage
from maintopt.lifetimes import Lifetime
from maintopt.lifetimes.continued import tabulate_body
from maintopt.lifetimes.tabulated import Curve

_MOST_MENTIONS = 1_000_000


@dataclass(frozen=True, eq=False)
class Mission:
    """Phases in a row. A part's life is cut into a stretch for each, which it outlasts independently of the
    others once it has begun it. Any figure may raise ``TooLarge``.
    """

    stages: Sequence[Stage]
    durations: Floats
    counts: Indices

    @cached_property
    def _owner(self) -> Indices:
        if int(self.counts.sum()) * len(self.stages) ** 2 > _MOST_MENTIONS:
            raise TooLarge
        return np.repeat(np.arange(len(self.counts)), self.counts)

    @cached_property
    def _diagrams(self) -> dict[int, tuple[Diagram, Indices]]:
        return {}

    def _diagram(self, last: int) -> tuple[Diagram, Indices]:
        """Return the diagram of the phases up to one, and which stretch of which unit each input is."""
        if last not in self._diagrams:
            first, phases = offsets(self.counts).tolist(), len(self.stages)

            def phase(number: int) -> Block:
                def units(part: int) -> list[Block]:
                    starts = range(first[part] * phases, first[part + 1] * phases, phases)
                    return [Vote(None, tuple(range(each, each + number + 1))) for each in starts]

                return spread(self.stages[number].structure, units)

            ones = np.ones(len(self._owner) * phases, dtype=np.intp)
            assembly = Assembly(Vote(None, tuple(map(phase, range(last + 1)))), ones)
            self._diagrams[last] = Diagram(assembly.structure, assembly.counts), assembly.owner
        return self._diagrams[last]

    def _loss(self, last: int, worn: Floats) -> Floats:
        """``worn`` has each part's cumulative hazard when each phase ends, by case."""
        diagram, used = self._diagram(last)
        stretches = np.diff(worn.clip(max=1e300), axis=1, prepend=0.0).clip(min=0)
        return diagram.loss(stretches[self._owner].reshape(-1, worn.shape[2])[used])

    def loss(self, times: Floats) -> Floats:
        """Return -ln R at times within the mission. As one phase ends, the next has not yet begun."""
        ends = np.cumsum(self.durations)
        worn, reached = [], np.zeros((len(self.counts), len(times)))
        for stage, start, duration in zip(self.stages, ends - self.durations, self.durations, strict=True):
            worn.append(reached := stage.worn_on(reached, np.clip(times - start, 0, duration)))
        phase, found = np.searchsorted(ends[:-1] * (1 + 1e-12), times), np.empty(len(times))
        for last in np.unique(phase).tolist():
            found[phase == last] = self._loss(last, np.stack(worn, axis=1)[:, :, phase == last])
        return found

    def repeated_curve(self) -> Curve:
        """Return the curve of one mission after another: exact as each ends, and smooth in between.

        With no repairs, a structure has held in every mission if it holds in the last.
        """
        count, length = len(self.counts), float(self.durations.sum())
        lives = [stage.lives.take(np.flatnonzero(stage.ageing(count))) for stage in self.stages]
        # Each part's age is counted by the law of the last phase in which it ages.
        ages = np.full((len(self.stages), 3, count), np.nan)
        for row, stage, own in zip(ages, self.stages, lives, strict=True):
            row[:, stage.ageing(count)] = own.at(Lifetime.age_at, np.array([[1e-4], [1.0], [8.0]]))
        last = len(self.stages) - 1 - np.isfinite(ages[::-1, 0]).argmax(axis=0)
        pace = ages[last, :, np.arange(count)].T / ages
        if (np.abs(pace / pace[:, :1] - 1) > 1e-8).any():
            raise NoExactForm("some part's laws differ from phase to phase in more than their scale")
        loads = np.array([stage.load for stage in self.stages])
        aged = np.cumsum(np.nan_to_num(pace[:, 0]) * (self.durations * loads)[:, None], axis=0).T[:, :, None]

        def loss(times: Floats) -> Floats:
            missions = times / length
            age = aged * np.minimum(missions, 1) + aged[:, -1:] * np.maximum(missions - 1, 0)
            worn = np.zeros(age.shape)
            for number, stage in enumerate(self.stages):
                for own, life in stage.lives.groups:
                    mine = np.flatnonzero(last[own] == number)
                    worn[own[mine]] = life.take(mine).cumulative_hazard(age[own[mine]].T).T
            return self._loss(len(self.stages) - 1, worn)

        tolerance = max(1e-10, *(stage.lives.tolerance for stage in self.stages))
        return tabulate_body(loss, length, (1e-22, 200.0), lambda: tolerance)
