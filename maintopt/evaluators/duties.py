"""A structure whose conditions change: in modes that switch at random, or in phases that follow a plan."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, offsets
from maintopt.evaluators.compounds import is_exponential, mixed_loss
from maintopt.evaluators.simulation.diagrams import lasts
from maintopt.evaluators.states.kernel import memoryless, rates_of
from maintopt.evaluators.states.model import Moves, StateModel
from maintopt.evaluators.structures.assembly import Assembly
from maintopt.evaluators.structures.blocks import Block, Vote, in_lines, spread
from maintopt.evaluators.structures.diagram import Diagram
from maintopt.evaluators.structures.logic import TooLarge
from maintopt.evaluators.structures.stage import Stage
from maintopt.lifetimes import Lifetime
from maintopt.lifetimes.continued import tabulate_body
from maintopt.lifetimes.tabulated import Curve, tabulate

MOST_STATES = 200_000
_MOST_VALUES, _MOST_STRETCHES = 30_000_000, 100_000


class NoExactForm(Exception):
    """Says why, as the end of a sentence."""


def stage_curve(stage: Stage, counts: Indices) -> Curve:
    """Return the survival curve of a structure that stays in one stage. It may raise ``TooLarge``."""
    assembly = Assembly(stage.structure, counts)
    diagram = Diagram(assembly.structure, assembly.counts)
    final = np.zeros(len(counts))
    for own, life in stage.lives.groups:
        final[own] = life.final_hazard * stage.load

    def loss(times: Floats) -> Floats:
        return diagram.loss_over(
            times, lambda some: stage.hazard_by(some * stage.load, len(counts))[assembly.owner]
        )

    if np.isfinite(diagram.loss(np.where(stage.ageing(len(counts)), np.inf, 0.0)[assembly.owner, None])[0]):
        raise NoExactForm("in one of its modes it cannot fail")
    return tabulate(loss, diagram.final_hazard(final[assembly.owner]), stage.lives.tolerance)


def mixture_loss(shares: Floats, lives: Sequence[Lifetime | None], times: Floats) -> Floats:
    """Return the loss of a system that spends its whole life in one mode, drawn by the shares of time."""
    losses = [0 * times if life is None else life.cumulative_hazard(times) for life in lives]
    return mixed_loss(np.log(shares[shares > 0]), np.array(losses)[shares > 0])


def switching_model(stages: Sequence[Stage], counts: Indices, modes: StateModel) -> StateModel:
    """Return the state model of a structure under modes that switch, or raise ``NoExactForm``."""
    if not all(is_exponential(life) for stage in stages for _, life in stage.lives.groups):
        raise NoExactForm("some lives are not exponential")
    rates = np.zeros((len(stages), len(counts)))
    for row, stage in zip(rates, stages, strict=True):
        for own, life in stage.lives.groups:
            row[own] = stage.load / life.mean
    in_series = all(
        _single_points(stage, counts)[row > 0].all() for row, stage in zip(rates, stages, strict=True)
    )
    if np.isnan(modes.moves.clocks.rate).any():
        if not in_series:
            raise NoExactForm("it has spares, and the stays in its modes are not exponential")
        return replace(modes, failure_rate=rates @ counts)
    chain, mode = _with_picks(modes)
    if in_series:
        return replace(chain, failure_rate=rates[mode] @ counts)
    return _with_failed_units([stages[each] for each in mode], counts, chain, rates[mode])


def _with_picks(modes: StateModel) -> tuple[StateModel, Indices]:
    """Return a Markov chain whose states are a mode with the way out that was picked, and their modes."""
    moves = modes.moves
    split = ~np.isnan(moves.probability) & ~memoryless(moves, len(modes))[moves.source]
    whole = np.setdiff1d(np.arange(len(modes)), moves.source[split])
    mode, chance = (
        np.append(moves.source[split], whole),
        np.append(moves.probability[split], np.ones(len(whole))),
    )
    leaving = np.zeros((len(modes), len(modes)))
    np.add.at(leaving, (moves.source[~split], moves.target[~split]), rates_of(moves)[0, ~split])
    leaving = leaving[mode]
    leaving[np.arange(split.sum()), moves.target[split]] += moves.clocks.rate[split]
    rates = leaving[:, mode] * chance
    source, target = np.nonzero(rates)
    chain = Moves.at_rates(source, target, rates[source, target])
    return StateModel(modes.up[mode], modes.start[mode] * chance, chain, np.zeros(len(mode))), mode


def _single_points(stage: Stage, counts: Indices) -> Mask:
    assembly = Assembly(stage.structure, counts)
    alone = Diagram(assembly.structure, assembly.counts).single_points
    return np.isin(np.arange(len(counts)), np.setdiff1d(assembly.owner, assembly.owner[~alone]))


def _with_failed_units(
    stages: Sequence[Stage], counts: Indices, modes: StateModel, rates: Floats
) -> StateModel:
    """A state is a mode, and how many units of each part have failed; in a line, which."""
    apart = np.isin(np.arange(len(counts)), [part for stage in stages for part in in_lines(stage.structure)])
    part = np.repeat(np.arange(len(counts)), np.where(apart, counts, 1))
    units = np.where(apart, 1, counts)[part]
    if (size := sum(np.log10(units + 1)) + math.log10(len(stages))) > math.log10(MOST_STATES):
        told = f"{round(10**size):,}" if size < 12 else f"about 1e{size:.0f}"
        raise NoExactForm(f"its chain would have {told} states, past the limit of {MOST_STATES:,}")
    each, strides = int(np.prod(units + 1)), np.cumprod(np.append(1, units + 1))[:-1]
    if each * int(counts.sum()) > _MOST_VALUES:
        raise NoExactForm(f"it has {counts.sum():,} units in each of {each:,} states, past the limit")
    states = np.arange(each)
    failed = states // strides[:, None] % (units[:, None] + 1)
    working = np.vstack([np.arange(count)[:, None] >= row for count, row in zip(units, failed, strict=True)])
    up = np.concatenate(
        [lasts(stage.structure, working.astype(float), offsets(counts)) > 0 for stage in stages]
    )
    rate = rates[:, part, None] * (units[:, None] - failed)
    mode, factor, state = np.nonzero(rate)
    moves = Moves.at_rates(
        mode * each + state, mode * each + state + strides[factor], rate[mode, factor, state]
    )
    switch = modes.moves
    source, target = ((own[:, None] * each + states).ravel() for own in (switch.source, switch.target))
    moves += Moves.at_rates(source, target, np.repeat(switch.clocks.rate, each))
    return StateModel(up, np.kron(modes.start, np.eye(1, each)[0]), moves, np.zeros(len(up)))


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
        if int(self.counts.sum()) * len(self.stages) ** 2 > _MOST_STRETCHES * 10:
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
