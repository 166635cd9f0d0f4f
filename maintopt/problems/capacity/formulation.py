"""The parts of a problem as outputs."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.evaluators.capacities import MOST_TERMS, Output, TooManyLevels, output_of
from maintopt.evaluators.compounds import is_exponential
from maintopt.evaluators.states.model import Clocks, Moves, StateModel
from maintopt.evaluators.states.process import Process
from maintopt.evaluators.structures.blocks import Block
from maintopt.lifetimes import Lifetime
from maintopt.problems.capacity.schema import CapacityProblem
from maintopt.problems.kind import Lists
from maintopt.problems.outputs import levels_of, steady_outputs
from maintopt.problems.rows import Rows
from maintopt.problems.structure import read_structure
from maintopt.problems.unit import life_of_each, own_states, steady_losses


@dataclass(frozen=True, eq=False)
class Plant(Rows[CapacityProblem]):
    """The parts of a checked problem."""

    lists: Lists

    @classmethod
    def of(cls, problem: CapacityProblem, lists: Lists) -> "Plant":
        """Return them all."""
        return cls(problem, lists["components"], np.arange(len(lists["components"])), lists)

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
    def steady(self) -> list[Output]:
        """The output of one unit of each part, in the long run."""
        return steady_outputs(
            self.records, self.rows, steady_losses(self.records, self.rows), self.column("capacity")
        )

    def joined(self, parts: list[Output]) -> Output:
        """Return the system's output from its parts'."""
        try:
            return output_of(self.structure, parts, self.counts)
        except TooManyLevels as error:
            message = (
                f"would have {error.args[0]:,} terms of output in one step, past the limit of {MOST_TERMS:,}"
            )
            remedy = "Round the capacities, so that more of their sums are equal."
            raise self.lists.refusal(("components",), message, remedy) from None

    @cached_property
    def _lives(self) -> dict[int, Lifetime]:
        repaired = np.flatnonzero(self.records.given("repair_duration"))
        return {int(repaired[at]): life for at, life in life_of_each(self.records, repaired).items()}

    @cached_property
    def models(self) -> list[tuple[Process, Floats, float] | None]:
        """Each part's process, its output by state and its time scale; None for a plain availability."""
        inner = own_states(self.records, self.rows)
        capacity = self.column("capacity")
        repair = self.column("repair_duration")
        found: list[tuple[Process, Floats, float] | None] = [None] * len(self)
        for part, life in self._lives.items():
            found[part] = Process(_alternating(life, repair[part])), np.array([capacity[part], 0.0]), 1.0
        for part, each in inner.items():
            found[part] = each.states and (
                each.states.process,
                levels_of(each.states, capacity[part]),
                each.scale,
            )
        return found

    def at(self, time: float) -> list[Output] | None:
        """Return each part's output at a time, if all have a course. It may raise ``OutOfReach``."""
        found, repair = [], self.column("repair_duration")
        for part, model in enumerate(self.models):
            if model is None:
                return None
            process, levels, scale = model
            if part in self._lives and is_exponential(life := self._lives[part]) and repair[part]:
                down = self.steady[part].chances[0] * -np.expm1(-time / life.mean - time / repair[part])
                found.append(Output(levels[::-1], np.array([down, 1 - down])))
            else:
                distinct, which = np.unique(levels, return_inverse=True)
                course = process.course(np.eye(len(distinct))[which], np.full(len(distinct), 1e-9))
                found.append(Output(distinct, course.at(np.array([time / scale])).T.clip(0, 1)))
        return found


def _alternating(life: Lifetime, repair: float) -> StateModel:
    """Return a part that is up for its life, and then down for an exponential time."""
    ends, plain = np.arange(2), is_exponential(life)
    rates = np.array([1 / life.mean.item() if plain else np.nan, 1 / repair if repair else np.nan])
    clocks = Clocks(np.array([np.nan, np.nan if repair else 0.0]), rates, [] if plain else [(ends[:1], life)])
    return StateModel(
        ends == 0, np.eye(1, 2)[0], replace(Moves.at_rates(ends, 1 - ends, rates), clocks=clocks), np.zeros(2)
    )
