"""Blocks whose members share no part, so that plain products are exact."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from maintopt.arrays import Floats, Indices, of_others
from maintopt.evaluators.structures.chances import chances, log_failure

# Past this loss, ln(1 - R) underflows, and the chances of lasting simply add up.
_HOPELESS = 600


@dataclass(frozen=True, eq=False)
class Series:
    """Works while all of its inputs do. The methods are those of ``Decision``."""

    inputs: Indices

    def loss(self, losses: Floats) -> Floats:
        found: Floats = losses.sum(axis=0)
        return found

    def birnbaum(self, losses: Floats) -> Floats:
        return of_others(np.multiply, chances(losses)[0])

    def least_sum(self, costs: Floats) -> Floats:
        return self.loss(costs)


@dataclass(frozen=True, eq=False)
class Parallel:
    """Works while any of its inputs does. The methods are those of ``Decision``."""

    inputs: Indices

    def loss(self, losses: Floats) -> Floats:
        found = -log_failure(-log_failure(losses).sum(axis=0))
        if (deep := losses.min(axis=0) > _HOPELESS).any():
            with np.errstate(all="ignore"):
                found[deep] = -special.logsumexp(-losses[:, deep], axis=0)
        return found

    def birnbaum(self, losses: Floats) -> Floats:
        return of_others(np.multiply, chances(losses)[1])

    def least_sum(self, costs: Floats) -> Floats:
        found: Floats = costs.min(axis=0)
        return found
