"""A subsystem of units that all run: unlike ones that vote, and like ones whose reliability is bought."""

from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.evaluators.structures.chances import chances, log_binomial, loss_of, vote_loss

_LARGEST = 1e100


def no_units(needed: int) -> Floats:
    """Return the tally of an empty subsystem.

    A tally has a column for each case: the chances that 0, 1, ... units work, and last that enough do.
    """
    return np.eye(needed + 1, 1)


def with_unit(tally: Floats, loss: float) -> Floats:
    """Return a tally with one more unit."""
    working, failed = chances(loss)
    found = np.concatenate([tally[:-1] * failed, tally[-1:]])
    found[1:] += tally[:-1] * working
    return found


def tally_loss(tally: Floats) -> Floats:
    """Return the subsystem's loss in each case."""
    return loss_of(tally[-1], tally[:-1].sum(axis=0))


def mixed_loss(needed: int, counts: Indices, losses: Floats) -> float:
    """Return the loss of a subsystem with so many units of each type."""
    tally = no_units(needed)
    for loss in np.repeat(losses, counts):
        tally = with_unit(tally, loss)
    return float(tally_loss(tally)[0])


class Bought(NamedTuple):
    """Tillman, Hwang and Kuo's (1977) subsystems, where a more reliable unit costs more."""

    alpha: Floats
    beta: Floats
    volume: Floats
    weight: Floats

    def take(self, which: Indices) -> "Bought":
        """Return some of the subsystems."""
        return Bought(*(each[which] for each in self))

    def uses(self, units: Indices, mean_life: Floats) -> Floats:
        """Return cost, volume and weight in rows. A unit's mean life is -T / ln r."""
        joining = np.exp(units / 4)
        with np.errstate(over="ignore"):
            cost = self.alpha * np.minimum(mean_life**self.beta, _LARGEST) * (units + joining)
        return np.minimum([cost, self.volume * units**2, self.weight * units * joining], _LARGEST)


def loss_and_slope(needed: Indices, units: Indices, unit_loss: Floats) -> tuple[Floats, Floats]:
    """Return the loss of like units, and its derivative in the logarithm of one unit's."""
    loss = vote_loss(needed, units, unit_loss)
    return loss, unit_loss * needed * np.exp(log_binomial(needed, units, unit_loss) + loss)
