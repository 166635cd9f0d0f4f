"""The chance that a stock of spares runs out, where a spare may itself be a dud (Valis 2007)."""

from typing import NamedTuple

import numpy as np
from scipy import special

from maintopt.arrays import Floats, Indices
from maintopt.evaluators.structures.chances import log_binomial

MOST_DEMAND = 1e6
# With duds the demands are summed over, so there may be fewer.
MOST_DEMAND_WITH_DUDS = 1e4


class Demands(NamedTuple):
    """By item: a Poisson count of some ``mean``, or with ``uses`` a binomial one; and the chance of a dud."""

    mean: Floats
    uses: Floats
    dud: Floats

    def beyond(self, items: Indices, count: Floats) -> Floats:
        """Return the chance of more demands than some counts, from 0 up."""
        mean, uses = self.mean[items], self.uses[items]
        binomial = special.betainc(count + 1, np.maximum(uses - count, 1), np.minimum(mean / uses, 1)) * (
            count < uses
        )
        return np.where(np.isnan(uses), special.gammainc(count + 1, mean), binomial)

    def risk(self, stock: Floats) -> Floats:
        """Return the chance that each item's stock is not enough."""
        risk = self.beyond(np.arange(len(stock)), stock)
        for item in np.flatnonzero((self.dud > 0) & (stock > 0)).tolist():
            size, dud = stock[item], self.dud[item]
            reach = 40 * np.sqrt(size * dud * (1 - dud)) + 40
            sound = np.arange(
                max(np.floor(size * (1 - dud) - reach), 0), min(size * (1 - dud) + reach, size) + 0.5
            )
            chance = np.exp(log_binomial(sound, size, -np.log1p(-dud)))
            risk[item] = chance @ self.beyond(np.array([item]), sound) / chance.sum()
        return risk

    def least(self, risk: Floats) -> Floats:
        """Return the least stocks that keep to some risks, by bisection."""
        low = np.full(len(risk), -1.0)
        high = np.ceil((self.mean + 10 * np.sqrt(self.mean) + 40) * 2 / (1 - self.dud))
        while (high - low > 1).any():
            middle = np.where(high - low > 1, (low + high) // 2, high)
            enough = self.risk(middle) <= risk * (1 + 1e-12)
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        return np.asarray(high)
