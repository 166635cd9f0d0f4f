"""Exact figures by recursion over the subsets of a fleet: 2^n terms in place of n! nested integrals."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, chunks
from maintopt.evaluators.coincidence.overlaps import TOLERANCE, Overlaps
from maintopt.evaluators.coincidence.panels import Panels

MOST_SYSTEMS = 14
_MOST_VALUES = 70_000_000
_TRIAL_DEPTH = 4
_ACCURACY = 1e-7


class Exact(NamedTuple):
    """The density with which the first conflict opens, and the expected count of chains of each length."""

    panels: Panels
    opening: Floats
    chains: Floats

    def opened_by(self, times: Floats) -> Floats:
        """Return the chance that the earlier failure of some conflict has happened by each time."""
        return self.panels.integral(np.zeros(len(times)), times)(self.opening[:, None])[:, 0].clip(0.0, 1.0)


def by_subsets(overlaps: Overlaps) -> Exact | None:
    """Return the exact figures, unless the fleet is too large or they fail their own check."""
    count = len(overlaps.fleet)
    # The kinks of small subsets are the sharp ones, so a few levels settle the panels cheaply.
    depth, tolerance = min(count, _TRIAL_DEPTH), TOLERANCE
    while count <= MOST_SYSTEMS and len(overlaps.panels) << count <= _MOST_VALUES:
        panels, nodes = overlaps.panels, overlaps.panels.nodes
        open_services = [panels.integral(nodes - each, nodes) for each in overlaps.duration]
        linked = _levels(overlaps.density, open_services, depth)[1]
        ended = [panels.integral(0 * nodes, nodes - each) for each in overlaps.duration]
        clear, apart = _levels(overlaps.density, ended, depth)
        chains, spaced = panels.weights @ linked, panels.weights @ apart
        watched = [linked / np.maximum(chains, 1e-3), apart / np.maximum(spaced, 1.0), _first_pair(overlaps)]
        if depth == count:
            watched.append((opening := _opening(overlaps, clear))[:, None])
        del clear
        finer = panels.split((doubt := panels.doubt(np.hstack(watched))) > tolerance)
        if depth == count:
            # A conflict and none are worked out apart, so that they must add up to 1 is a real check.
            adds_up = abs(panels.weights @ opening + spaced[count] - 1) < _ACCURACY
            costly = len(panels) << count > _MOST_VALUES / 50
            if adds_up and doubt.max() <= tolerance * (100 if costly else 1):
                return Exact(panels, opening, chains.clip(min=0.0))
            if len(finer) == len(panels) and (tolerance := tolerance / 30) < 1e-13:
                return None
        depth = count if len(finer) == len(panels) else depth
        overlaps = replace(overlaps, panels=finer)
    return None


def _levels(
    density: Floats, steps: Sequence[Callable[[Floats], Floats]], depth: int
) -> tuple[Floats, Floats]:
    """Run X(S) = sum over i in S of step_i(f_i X(S - i)), from X() = 1, up to subsets of some size.

    Returns X for each subset, by its bits, and for each size the sum of what its steps were given.
    """
    nodes, count = density.shape
    table, given = np.zeros((1 << count, nodes)), np.zeros((nodes, depth + 1))
    table[0] = 1.0
    sizes = np.bitwise_count(np.arange(1 << count))
    for size in range(depth):
        level = np.flatnonzero(sizes == size)
        for system, step in enumerate(steps):
            without = level[level & (1 << system) == 0]
            for rows in chunks(len(without), 32):
                values = np.multiply(table[without[rows]].T, density[:, system, None], order="C")
                given[:, size + 1] += values.sum(axis=1)
                table[without[rows] | (1 << system)] += step(values).T
    return table, given


def _survival_after(overlaps: Overlaps, system: int) -> Floats:
    return overlaps.fleet.sf(overlaps.panels.nodes[:, None] + overlaps.duration[system])


def _first_pair(overlaps: Overlaps) -> Floats:
    """Return, for each system, the density that it fails and some other does during its service."""
    count = len(overlaps.fleet)
    rivals = [
        np.delete(overlaps.survival - _survival_after(overlaps, system), system, axis=1).sum(axis=1)
        for system in range(count)
    ]
    found: Floats = overlaps.density * np.array(rivals).T / count
    return found


def _opening(overlaps: Overlaps, clear: Floats) -> Floats:
    """A system fails with the unit free and no conflict so far, and not all the rest outlast its service."""
    count, total = len(overlaps.fleet), np.zeros(len(overlaps.panels))
    for system in range(count):
        others = clear.reshape(-1, 2, 1 << system, len(total))[:, 0]
        both = overlaps.survival, _survival_after(overlaps, system)
        for nodes in chunks(len(total), 64):
            own = others[..., nodes].reshape(1 << (count - 1), -1)
            now, later = (_with_rest_alive(own, np.delete(each[nodes], system, axis=1)) for each in both)
            total[nodes] += overlaps.density[nodes, system] * (now - later)
    return total


def _with_rest_alive(table: Floats, survival: Floats) -> Floats:
    """Return the sum over subsets of their entry times the survival of every system outside them."""
    for own in survival.T[::-1]:
        half = len(table) // 2
        table = table[:half] * own + table[half:]
    found: Floats = table[0]
    return found
