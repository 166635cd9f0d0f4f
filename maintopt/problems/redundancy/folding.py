"""Folds each block of a series into one item, whose options are those of its subsystems taken together.

A series of small blocks is then a series like any other, which prices solve at any length.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.evaluators.structures.decision import Decision
from maintopt.evaluators.structures.diagram import Gate
from maintopt.evaluators.structures.gates import Series
from maintopt.problems.redundancy.options import Catalogue
from maintopt.solvers.clock import Clock
from maintopt.solvers.coupled.goal import MOST_LOSS
from maintopt.solvers.fronts import undominated

_MOST_COMBINED, _MOST_KEPT = 600_000, 10_000


class Folded(NamedTuple):
    """A block's options: their measures, and in a column for each, the catalogue's options that make it."""

    value: Floats
    options: Indices


class _TooMany(Exception):
    """A block has too many options to list."""


def fold(catalogue: Catalogue, clock: Clock) -> list[Folded] | None:
    """Return the blocks of the series; None if the structure is no series, or some block is too large."""
    diagram, first = catalogue.subsystems.diagram, catalogue.first
    if catalogue.subsystems.designed.any() or not (diagram.gates and isinstance(diagram.gates[-1], Series)):
        return None
    if any(
        math.prod(np.diff(first)[gate.inputs[gate.inputs < len(first) - 1]].tolist()) > _MOST_COMBINED
        for gate in diagram.gates
        if isinstance(gate, Decision)
    ):
        return None
    signals = [
        Folded(catalogue.value[:, start:stop], np.arange(start, stop)[None])
        for start, stop in pairwise(first)
    ]
    try:
        for gate in diagram.gates[:-1]:
            inputs = [signals[each] for each in gate.inputs]
            # A series or a parallel can take in its members one at a time, which keeps the lists short.
            while len(inputs) > 1:
                clock.check()
                taken = len(inputs) if isinstance(gate, Decision) else 2
                inputs[:taken] = [_combined(gate, inputs[:taken], catalogue.weighed)]
            signals.append(inputs[0])
    except _TooMany:
        return None
    return [signals[each] for each in diagram.gates[-1].inputs]


def _combined(gate: Gate, inputs: Sequence[Folded], weighed: Indices) -> Folded:
    sizes = [each.value.shape[1] for each in inputs]
    if math.prod(sizes) > _MOST_COMBINED:
        raise _TooMany
    places = [np.arange(math.prod(sizes)) // math.prod(sizes[:at]) % size for at, size in enumerate(sizes)]
    value = np.zeros((len(inputs[0].value), len(places[0])))
    for each, own in zip(inputs, places, strict=True):
        value += each.value[:, own]
    value[0] = gate.loss(
        np.array([each.value[0, own] for each, own in zip(inputs, places, strict=True)])
    ).clip(max=MOST_LOSS)
    if len(kept := undominated(value[np.append(0, weighed)], _MOST_KEPT)) > _MOST_KEPT:
        raise _TooMany
    return Folded(
        value[:, kept],
        np.vstack([each.options[:, own[kept]] for each, own in zip(inputs, places, strict=True)]),
    )
