"""The MILP: a flow along each item's arcs, with a binary for each stop and each set-up."""

import math
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from maintopt.arrays import Floats, Indices, Mask
from maintopt.solvers.backend import Backend
from maintopt.solvers.clock import Clock
from maintopt.solvers.paths.network import Network
from maintopt.solvers.paths.prices import Claims
from maintopt.solvers.program import Program

Matrix: TypeAlias = "sparse.csr_array[np.float64]"

_SCALE = 1e4


def solve_core(
    network: Network, kept: Mask, known: float, span: float, slack: float, backend: Backend, clock: Clock
) -> tuple[Mask | None, float]:
    """Return the best stops that the backend finds along some arcs, and its bound on any along those.

    ``known`` is the cost of some plan, ``span`` about the size of the costs that are at stake, and ``slack``
    the distance at which to stop.
    """
    arc, item = np.nonzero(kept)
    step = np.searchsorted(network.into, arc, "right") - 1
    origin, cost = arc - network.into[step], network.arcs[arc, item]
    # Taking each item's least cost out keeps the solver's tolerances small beside what is left.
    floors = network.reach(np.where(kept, network.arcs, np.inf), np.zeros((len(network), network.steps)))[-1]
    cost = cost - floors[item] * (origin == 0)
    program, stops = _program(network, item, origin, step, cost)
    scale, floor = _SCALE / span, float(floors.sum())
    cutoff = (known - floor) * scale + 1e-3
    program = replace(program, cost=program.cost * scale, gap=min(slack / span, 0.5), cutoff=cutoff)
    values, bound = backend.solve(program, clock)
    bound = min(bound, cutoff)
    if values is None:
        return None, floor + bound / scale
    found = np.zeros(len(network) * network.steps, dtype=bool)
    found[stops] = values[len(arc) : len(arc) + len(stops)] > 0.5
    return found.reshape(len(network), -1), floor + bound / scale


def _program(
    network: Network, item: Indices, origin: Indices, step: Indices, cost: Floats
) -> tuple[Program, Indices]:
    """Return the program in arcs, stops, set-ups and excesses; and each stop's item and step."""
    steps, arcs = network.steps, np.arange(len(item))
    enters, leaves = step < steps, origin > 0
    heads, tails = (item * steps + step)[enters], (item * steps + origin - 1)[leaves]
    stops = np.union1d(heads, tails)
    one = sparse.eye_array(len(stops), format="csr")
    arrivals, departures = (
        _ones(np.searchsorted(stops, ends), arcs[own], (len(stops), len(arcs)))
        for ends, own in ((heads, enters), (tails, leaves))
    )
    sources = _ones(item[~leaves], arcs[~leaves], (len(network), len(arcs)))
    claimed, opens, setup = _set_up_rows(network, stops)
    loads, excesses, room, excess_cost = _capacity_rows(network, stops)
    blocks: Any = [
        [sources, None, None, None],
        [arrivals, -one, None, None],
        [departures, -one, None, None],
        [None, claimed, -opens, None],
        [None, loads, None, -excesses],
    ]
    rows, flows = sparse.csr_array(sparse.block_array(blocks)), len(network) + 2 * len(stops)
    costs = [cost, np.zeros(len(stops)), setup, excess_cost]
    binary = np.repeat([False, True, True, False], list(map(len, costs)))
    limits = np.concatenate([np.ones(len(network)), np.zeros(2 * len(stops) + claimed.shape[0]), room])
    return Program(np.concatenate(costs), binary, rows, limits, np.arange(len(limits)) < flows, 0.0), stops


def _set_up_rows(network: Network, stops: Indices) -> tuple[Matrix, Matrix, Floats]:
    """No claim on a group's set-up may pass it. Return the claims, their set-ups, and what those cost."""
    claims, steps = Claims(network), network.steps
    hard = np.isinf(network.excess_cost)[claims.resource, None]
    filled = sparse.diags_array((claims.scale * hard).ravel()) @ _by_step(claims.use, steps)[:, stops]
    own = _ones(stops, np.arange(len(stops)), (len(network) * steps, len(stops)))
    claimed = sparse.csr_array(sparse.vstack([own, filled]))
    setups = (claims.group[:, None] * steps + np.arange(steps)).ravel()
    rows = np.flatnonzero((claimed.sum(axis=1) > 0) & (network.setup.ravel()[setups] > 0))
    used, which = np.unique(setups[rows], return_inverse=True)
    return (
        claimed[rows],
        _ones(np.arange(len(rows)), which, (len(rows), len(used))),
        network.setup.ravel()[used],
    )


def _capacity_rows(network: Network, stops: Indices) -> tuple[Matrix, Matrix, Floats, Floats]:
    """Return the loads that could be too much, their excesses, their room, and what the excesses cost."""
    loads, capacity = _by_step(network.use, network.steps)[:, stops], network.capacity.ravel()
    rows = np.flatnonzero(loads.sum(axis=1) > network.room.ravel())
    cost = np.repeat(network.excess_cost, network.steps)[rows]
    soft = np.flatnonzero(cost < math.inf)
    return loads[rows], _ones(soft, np.arange(len(soft)), (len(rows), len(soft))), capacity[rows], cost[soft]


def _by_step(use: Matrix, steps: int) -> Matrix:
    return sparse.csr_array(sparse.kron(use, sparse.eye_array(steps), format="csr"))


def _ones(rows: Indices, columns: Indices, shape: tuple[int, int]) -> Matrix:
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=shape)
