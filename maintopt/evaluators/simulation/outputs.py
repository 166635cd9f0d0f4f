"""Outputs and stocks, drawn unit by unit."""

from dataclasses import dataclass

import numpy as np

from maintopt.arrays import Floats, Indices, offsets
from maintopt.evaluators.simulation.chance import Keys, Listed, levels, streams
from maintopt.evaluators.simulation.diagrams import unit_keys
from maintopt.evaluators.simulation.tallies import Tally
from maintopt.evaluators.structures.blocks import Block, Vote


def _flow(block: Block, units: Floats, first: Indices) -> Floats:
    if not isinstance(block, Vote):
        return np.asarray(units[first[block]])  # type: ignore[index]
    rows = [
        units[first[each] : first[each + 1]] if isinstance(each, int) else _flow(each, units, first)
        for each in block.members
    ]
    return np.asarray(np.vstack(rows).sum(axis=0) if block.needed else np.vstack(rows).min(axis=0))


@dataclass(frozen=True, eq=False)
class Outputs:
    """Parts at a moment in the long run. ``drawn`` has the law of each part's output."""

    structure: Block
    drawn: Listed
    keys: Keys
    counts: Indices
    demand: float

    @property
    def work(self) -> float:
        """About how much one run takes."""
        return float(self.counts.sum())

    def play(self, seed: int, runs: Indices) -> Tally:
        """Play some runs."""
        owner = np.repeat(np.arange(len(self.counts)), self.counts)
        units = self.drawn.take(owner).age_at(
            levels(streams(seed, runs, unit_keys(self.keys, self.counts)), 0)
        )
        flow = _flow(self.structure, units.T, offsets(self.counts))
        enough = flow >= self.demand * (1 - 1e-11)
        return Tally.of(
            runs,
            {
                "availability": enough.astype(float),
                "mean_output": flow,
                "shortfall": ~enough * (self.demand - flow),
            },
        )


@dataclass(frozen=True, eq=False)
class Stores:
    """Stocks over a lead time or a mission. Each demand takes spares until one works."""

    keys: Keys
    stock: Indices
    # The demands come at random with this mean; or where that is NaN, each of some uses brings one by chance.
    mean: Floats
    uses: Floats
    chance: Floats
    dud: Floats

    @property
    def work(self) -> float:
        """About how much one run takes."""
        return 5.0 * len(self.keys)

    def play(self, seed: int, runs: Indices) -> Tally:
        """Play some runs, by the inverse of each law."""
        from scipy import stats

        keys = streams(seed, runs, self.keys)
        first, second = (np.exp(-levels(keys, count)) for count in (0, 1))
        at_random, demands = ~np.isnan(self.mean), np.zeros(keys.shape)
        demands[:, at_random] = stats.poisson.ppf(first[:, at_random], self.mean[at_random])
        demands[:, ~at_random] = stats.binom.ppf(
            first[:, ~at_random], self.uses[~at_random], self.chance[~at_random]
        )
        enough = demands <= stats.binom.ppf(second, self.stock, 1 - self.dud)
        return Tally.of(runs, {"sufficiency": 1.0 * np.all(enough, axis=1)})
