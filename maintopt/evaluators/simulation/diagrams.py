"""Block diagrams by Chovanec's two methods: drawn states, and drawn lives joined by max and min."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, offsets
from maintopt.evaluators.simulation.chance import Keys, Listed, Times, branch, levels, streams
from maintopt.evaluators.simulation.tallies import Sketch, Tally
from maintopt.evaluators.structures.blocks import Block, Line, Network, mentions


def lasts(block: Block, units: Floats, first: Indices) -> Floats:
    """Return how long a block lasts in each run, from a row for each unit. States are lives of 0 and 1.

    The units of part p are the rows from ``first[p]`` up to ``first[p + 1]``.
    """
    if isinstance(block, int):
        found: Floats = units[first[block]]
        return found
    if isinstance(block, Network):
        return _longest_lasting_route(block, units, first)
    members = np.vstack(
        [
            units[first[each] : first[each + 1]] if isinstance(each, int) else lasts(each, units, first)
            for each in block.members
        ]
    )
    if isinstance(block, Line):
        sizes = [first[each + 1] - first[each] if isinstance(each, int) else 1 for each in block.members]
        capacity = np.repeat(block.capacities, sizes)
        ends = [
            _meets_until(members[each], capacity[each], block.demand) for each in block.windows(len(members))
        ]
        return np.asarray(np.partition(ends, block.short - 1, axis=0)[block.short - 1])
    place = len(members) - (block.needed or len(members))
    return np.asarray(members.min(axis=0) if place == 0 else np.partition(members, place, axis=0)[place])


def _meets_until(lives: Floats, capacity: Floats, demand: float) -> Floats:
    """Take the longest lasting first, until they meet the demand."""
    order = np.argsort(-lives, axis=0)
    enough = np.cumsum(capacity[order], axis=0) >= demand * (1 - 1e-10)
    return np.asarray(np.where(enough, np.take_along_axis(lives, order, axis=0), 0.0).max(axis=0))


def _longest_lasting_route(network: Network, units: Floats, first: Indices) -> Floats:
    """Spread out from the source, nearest edges first, until no node is found to be reached for longer."""
    distance, sure = network.distances(), np.full(units.shape[1], np.inf)
    nodes = {node: lasts(block, units, first) for node, block in network.parts.items()}
    links = []
    for start, end, block in (edge for edge in network.edges if edge.start in distance):
        holds = sure if block is None else lasts(block, units, first)
        for near, far in [(start, end), (end, start)][: 1 if network.directed else 2]:
            links.append((near, far, np.minimum(holds, nodes.get(far, sure))))
    links.sort(key=lambda link: distance[link[0]])
    reached = {node: np.zeros(units.shape[1]) for node in distance} | {
        network.source: nodes.get(network.source, sure)
    }
    changed = True
    while changed:
        changed = False
        for near, far, holds in links:
            if ((longer := np.minimum(reached[near], holds)) > reached[far]).any():
                reached[far], changed = np.maximum(reached[far], longer), True
        links.reverse()
    return reached[network.sink]


def unit_keys(keys: Keys, counts: Indices) -> Keys:
    """Return a key for each unit of each part."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return branch(keys[owner], np.arange(len(owner)) - offsets(counts)[owner])


@dataclass(frozen=True, eq=False)
class Blocks:
    """A diagram. ``losses`` gives each part's -ln of a chance of working, for each figure drawn by states."""

    structure: Block
    keys: Keys
    counts: Indices
    losses: Mapping[str, Floats]
    lives: Times | None
    mission_time: float | None
    # The share of its law's hazard that each part has.
    share: Floats

    @cached_property
    def work(self) -> float:
        """About how much one run takes."""
        named = sum(int(self.counts[part]) for part in mentions(self.structure))
        return (len(self.losses) / 4 + (self.lives is not None) / 2) * named + 0.5

    def play(self, seed: int, runs: Indices) -> Tally:
        """Play some runs. Each method has draws of its own, so that they check each other."""
        keys, first = streams(seed, runs, unit_keys(self.keys, self.counts)), offsets(self.counts)
        sums, sketch, owner = {}, None, np.repeat(np.arange(len(self.counts)), self.counts)
        for name, loss in self.losses.items():
            working = levels(keys, 1 + (name == "availability")) > loss[owner]
            sums[name] = lasts(self.structure, np.ascontiguousarray(working.T, dtype=float), first)
        if self.lives:
            drawn = self.lives.take(owner).at(levels(keys, 0) / self.share[owner])
            life = lasts(self.structure, np.ascontiguousarray(drawn.T), first)
            sums["life"], sketch = life, Sketch.of(life[:, None])
            sums |= {} if self.mission_time is None else {"lasted": (life > self.mission_time).astype(float)}
        return Tally.of(runs, sums, sketch)


class ColdSpares(NamedTuple):
    """A subsystem whose units are switched in one after another: its place, and their lives in that order."""

    subsystem: int
    lives: Times
    switch: float


@dataclass(frozen=True, eq=False)
class Spared:
    """Subsystems that each need so many of their units. ``loss`` is by unit, where they all run."""

    structure: Block
    keys: Keys
    counts: Indices
    required: Indices
    loss: Floats
    cold: Sequence[ColdSpares]
    mission_time: float
    # Where the units' outputs must add up to a demand: their laws, and that demand.
    outputs: tuple[Listed, float] | None = None

    @property
    def work(self) -> float:
        """About how much one run takes."""
        return float(self.counts.sum()) / 3 + sum(len(each.lives.fixed) for each in self.cold)

    def play(self, seed: int, runs: Indices) -> Tally:
        """Play some runs."""
        keys, first = streams(seed, runs, unit_keys(self.keys, self.counts)), offsets(self.counts)
        working = (
            np.add.reduceat(levels(keys, 0) > self.loss, first[:-1], axis=1, dtype=np.intp) >= self.required
        )
        if self.outputs:
            drawn = self.outputs[0].age_at(levels(keys, 0))
            working = np.add.reduceat(drawn, first[:-1], axis=1) >= self.outputs[1] * (1 - 1e-11)
        for each in self.cold:
            own = keys[:, first[each.subsystem] : first[each.subsystem + 1]]
            working[:, each.subsystem] = self._cold_life(each, own) > self.mission_time
        states = np.ascontiguousarray(working.T, dtype=float)
        return Tally.of(
            runs, {"system": lasts(self.structure, states, np.arange(len(first))), "each": states.T}
        )

    def _cold_life(self, spares: ColdSpares, keys: Keys) -> Floats:
        """A spare takes the place of the unit that fails first, unless the switching fails."""
        lives = spares.lives.draw(keys, 0)
        required = self.required[spares.subsystem]
        runs = np.arange(len(keys))
        switches, ends = -np.expm1(-levels(keys, 1)) < spares.switch, lives[:, :required].copy()
        sound = np.ones(len(keys), dtype=bool)
        for spare in range(required, lives.shape[1]):
            sound &= switches[:, spare]
            ends[runs, ends.argmin(axis=1)] += np.where(sound, lives[:, spare], 0.0)
        found: Floats = ends.min(axis=1)
        return found
