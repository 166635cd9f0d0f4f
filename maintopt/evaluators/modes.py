"""A structure whose conditions change, in modes that switch at random."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, offsets
from maintopt.evaluators.compounds import is_exponential, mixed_loss
from maintopt.evaluators.simulation.diagrams import lasts
from maintopt.evaluators.states.kernel import memoryless, rates_of
from maintopt.evaluators.states.model import Moves, StateModel
from maintopt.evaluators.structures.assembly import Assembly
from maintopt.evaluators.structures.blocks import in_lines
from maintopt.evaluators.structures.diagram import Diagram
from maintopt.evaluators.structures.stage import Stage
from maintopt.lifetimes import Lifetime
from maintopt.lifetimes.tabulated import Curve, tabulate

MOST_STATES = 200_000
_MOST_VALUES = 30_000_000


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
    mode = np.append(moves.source[split], whole)
    chance = np.append(moves.probability[split], np.ones(len(whole)))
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
