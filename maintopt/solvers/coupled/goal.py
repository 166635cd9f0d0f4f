"""What the stages of one coupled search share: the options, the limits, and the best plan so far."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.solvers.clock import Clock
from maintopt.solvers.menu import Reading

# Losses are held within these, so that every logarithm is finite. No figure can show the difference.
LEAST_LOSS, MOST_LOSS = 1e-60, 700.0


class Coupling(Protocol):
    """The risk from each item's chances of holding and of not. Arrays have a row for each item.

    With the two taken as free weights, its logarithm must be convex and rising in theirs.
    """

    def loss_and_shares(self, working: Floats, failed: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the risk, and its logarithm's derivatives in those of the two weights."""

    def loss(self, working: Floats, failed: Floats) -> Floats:
        """Return the risk alone."""


@dataclass(frozen=True, eq=False)
class Options:
    """Options in order of their item, each a point or else a stretch of a parameter.

    ``read`` gives the measures of some options at some parameters, with ``rise - fall`` as their derivatives.
    Along a stretch the logarithms of both chances must be concave, and the other measures convex.
    """

    owner: Indices
    low: Floats
    high: Floats
    read: Callable[[Indices, Floats], Reading]


class Pick(NamedTuple):
    """An option for each item, and the parameter of each."""

    option: Indices
    at: Floats


def log_chances(loss: Floats) -> Floats:
    """Return the logarithms of the chances of not holding, and of holding."""
    held = np.clip(loss, LEAST_LOSS, MOST_LOSS)
    return np.array([np.log(-np.expm1(-held)), -held])


@dataclass
class Goal:
    """Least of one measure with every measure within its capacity. Here measure 0 is the log of the risk.

    ``value`` and ``bound`` are logarithms of the objective, so that their difference is a relative gap.
    """

    options: Options
    coupling: Coupling
    objective: int
    capacity: Floats
    clock: Clock
    best: Pick | None = None
    value: float = math.inf
    bound: float = -math.inf

    @cached_property
    def scale(self) -> Floats:
        """A usual size of each measure's total."""
        value = self.options.read(np.arange(len(self.options.owner)), self.options.high).value
        usual = (value / np.bincount(self.options.owner)[self.options.owner]).sum(axis=1)
        scale = np.where((self.capacity > 0) & (self.capacity < np.inf), self.capacity, usual)
        return np.append(1.0, np.where(scale > 0, scale, 1.0)[1:])

    def totals(self, option: Indices, at: Floats) -> Floats:
        """Return the measures of some plans, which are the columns of the arguments."""
        value = self.options.read(option.ravel(), at.ravel()).value.reshape(-1, *option.shape)
        failed, working = np.exp(log_chances(value[0]))
        totals: Floats = value.sum(axis=1)
        totals[0] = np.log(self.coupling.loss(working, failed))
        return totals

    def values(self, totals: Floats) -> Floats:
        """Return the logarithm of each plan's objective."""
        values: Floats = np.log(totals[self.objective].clip(min=1e-300)) if self.objective else totals[0]
        return values

    def offer(self, option: Indices, at: Floats) -> Floats:
        """Keep the best of some plans that keep the limits, if it is the best so far; return their totals."""
        totals = self.totals(option, at)
        values = np.where((totals <= self.capacity[:, None]).all(axis=0), self.values(totals), np.inf)
        if values.min() < self.value:
            best = values.argmin()
            self.best, self.value = Pick(option[:, best], at[:, best]), float(values[best])
        return totals

    def excess(self, totals: Floats) -> Floats:
        """Return by how much some totals, by measure along the first axis, pass the limits."""
        found = np.zeros(totals.shape[1:])
        for measure in np.flatnonzero(self.capacity < np.inf):
            found += np.maximum(totals[measure] - self.capacity[measure], 0) / self.scale[measure]
        return found
