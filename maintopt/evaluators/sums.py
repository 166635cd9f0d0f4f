"""The chance that several lives, one after another, are all over by a time.

That chance is kept for all earlier times too, as a polynomial on each of a run of panels. Adding a life is
a product with that life's matrix. Every term is positive, so small chances keep their digits.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.polynomial import chebyshev, legendre

from maintopt.arrays import Floats, Indices, run_starts
from maintopt.lifetimes import Lifetime

# How many lives there are of each type.
Mix: TypeAlias = tuple[int, ...]

_DEGREES = (9, 13)
_MOST_HALVINGS = 3


class Unresolved(Exception):
    """The lives are too narrow beside the time for the panels to follow them."""


def all_over(lives: Sequence[Lifetime], mixes: Sequence[Mix], time: float) -> Floats:
    """Return the chance for each mix. Every mix with one life fewer must come before it.

    The panels are halved until two degrees agree to 1e-6; the higher is then good to about 1e-8.
    """
    for halvings in range(_MOST_HALVINGS + 1):
        rules = [(_rule if halvings else _first_rule)(halvings, degree) for degree in _DEGREES]
        rough, fine = (_chances(rule, lives, mixes, time) for rule in rules)
        if np.allclose(rough, fine, rtol=1e-6, atol=1e-17):
            return fine.clip(0, 1)
    raise Unresolved


class _Rule(NamedTuple):
    """Nodes, in shares of the time, and the stretches of the last life over which each node integrates."""

    nodes: Floats
    lasted: Floats
    weights: Floats
    basis: Floats
    # The stretches that begin at 0, where the density may be infinite, and their lengths.
    youngest: Indices
    lengths: Floats
    # Where the stretches of one node in one panel start, and that block's number in the matrix.
    starts: Indices
    blocks: Indices


def _rule(halvings: int, degree: int) -> _Rule:
    parts = 2**halvings
    graded = 2.5 ** -np.concatenate([np.arange(1, 5 * parts) / parts, np.arange(5, 22)]) / 8
    edges = np.concatenate([[0.0], graded[::-1], np.linspace(1 / 8, 1, 7 * parts + 1)])
    places = chebyshev.chebpts2(degree + 1)
    nodes = (edges[:-1, None] + np.diff(edges)[:, None] * (places + 1) / 2).reshape(-1, 1)
    cuts = np.sort(np.hstack([np.minimum(edges, nodes), np.maximum(nodes - edges, 0)]), axis=1)
    node, stretch = np.nonzero(np.diff(cuts) > 1e-14 * nodes)
    start, half = cuts[node, stretch], np.diff(cuts)[node, stretch] / 2
    points, weights = legendre.leggauss(degree * 3 // 4 + 1)
    lasted = start[:, None] + half[:, None] * (points + 1)
    panel = np.searchsorted(edges, nodes[node, 0] - start - half) - 1
    place = 2 * (nodes[node] - lasted - edges[panel, None]) / np.diff(edges)[panel, None] - 1
    basis = chebyshev.chebvander(place, degree) @ np.linalg.inv(chebyshev.chebvander(places, degree))
    block, youngest = node * (len(edges) - 1) + panel, np.flatnonzero(start == 0)
    starts = run_starts(block)
    return _Rule(
        nodes[:, 0],
        lasted,
        half[:, None] * weights,
        basis,
        youngest,
        2 * half[youngest],
        starts,
        block[starts],
    )


_first_rule = lru_cache(_rule)


def _matrix(rule: _Rule, life: Lifetime, time: float) -> Floats:
    cumulative, hazard = life.wear(rule.lasted * time)
    mass = np.minimum(hazard, 1e300) * np.exp(-cumulative) * rule.weights * time
    mass[rule.youngest] = (
        life.cdf(rule.lengths * time)[:, None] * rule.weights[rule.youngest] / rule.lengths[:, None]
    )
    matrix = np.zeros((len(rule.nodes) ** 2 // rule.basis.shape[2], rule.basis.shape[2]))
    matrix[rule.blocks] = np.add.reduceat(np.einsum("sq,sqd->sd", mass, rule.basis), rule.starts)
    return matrix.reshape(len(rule.nodes), -1)


def _chances(rule: _Rule, lives: Sequence[Lifetime], mixes: Sequence[Mix], time: float) -> Floats:
    matrices: dict[int, Floats] = {}
    over: dict[Mix, Floats] = {}
    for mix in mixes:
        last = next(place for place, count in enumerate(mix) if count)
        if sum(mix) == 1:
            over[mix] = lives[last].cdf(rule.nodes * time)
            continue
        if last not in matrices:
            matrices[last] = _matrix(rule, lives[last], time)
        over[mix] = np.einsum("ij,j->i", matrices[last], over[without(mix, last)])
    return np.array([over[mix][-1] for mix in mixes])


def without(mix: Mix, place: int) -> Mix:
    """Return a mix with one life fewer of a type."""
    return (*mix[:place], mix[place] - 1, *mix[place + 1 :])
