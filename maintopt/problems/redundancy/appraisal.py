"""What a design gives and uses, by the evaluators alone."""

import itertools
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.errors import InputError
from maintopt.evaluators.spares import mixed_loss
from maintopt.evaluators.standby import Queues, like_losses
from maintopt.evaluators.structures.chances import chances, vote_loss
from maintopt.evaluators.sums import Unresolved
from maintopt.problems.redundancy.demand import demand_losses
from maintopt.problems.redundancy.subsystems import Subsystems
from maintopt.solvers.search import LIMIT_TOLERANCE

# The most mixes of unlike cold spares, each of which is a convolution.
MOST_MIXES = 20_000


class Layout(NamedTuple):
    """A design: the units of each type, and a unit's loss in each subsystem that chooses that."""

    counts: Indices
    unit_loss: Floats


@dataclass(frozen=True, eq=False)
class Appraisal:
    """The figures of one design."""

    subsystems: Subsystems
    layout: Layout

    @cached_property
    def units(self) -> Indices:
        """Each subsystem's count of units."""
        return np.bincount(self.subsystems.owner, self.layout.counts).astype(np.intp)

    @cached_property
    def unlike(self) -> Mask:
        """Which subsystems hold more than one type."""
        return np.bincount(self.subsystems.owner, self.layout.counts > 0) > 1

    @cached_property
    def unit_loss(self) -> Floats:
        """The loss of one unit, in the subsystems whose units are alike."""
        subsystems, held = self.subsystems, np.flatnonzero(self.layout.counts)
        found = np.empty(len(subsystems))
        found[subsystems.owner[held]] = subsystems.unit_loss[held]
        return np.where(subsystems.designed, self.layout.unit_loss, np.where(self.unlike, np.nan, found))

    @cached_property
    def _priced(self) -> tuple[Floats, dict[int, list[int]]]:
        subsystems, orders = self.subsystems, {}
        losses = vote_loss(subsystems.required, self.units, self.unit_loss)
        for number in np.flatnonzero(
            self.unlike | subsystems.cold | bool(subsystems.problem.demand)
        ).tolist():
            types = subsystems.members[number]
            types = types[self.layout.counts[types] > 0]
            counts, needed = self.layout.counts[types], int(subsystems.required[number])
            if subsystems.problem.demand:
                losses[number] = demand_losses(subsystems, types, counts[None])[0]
            elif not subsystems.cold[number]:
                losses[number] = mixed_loss(needed, counts, subsystems.unit_loss[types])
            elif len(types) == 1:
                losses[number] = cold_losses(subsystems, types[0], counts[0])[-1]
            else:
                mixes = list(itertools.product(*(range(count + 1) for count in counts)))[1:]
                queues = cold_queues(subsystems, types, mixes)
                losses[number], orders[number] = queues.losses[-1], types[queues.order(mixes[-1])].tolist()
        return losses, orders

    @property
    def losses(self) -> Floats:
        """Each subsystem's loss."""
        return self._priced[0]

    @property
    def orders(self) -> dict[int, list[int]]:
        """The types in the order in which to run them, for each subsystem with unlike cold spares."""
        return self._priced[1]

    @cached_property
    def uses(self) -> Floats:
        """What each subsystem uses, by resource."""
        subsystems = self.subsystems
        uses = np.zeros((len(subsystems.resources), len(subsystems)))
        for row, own in zip(uses, subsystems.uses, strict=True):
            row += np.bincount(subsystems.owner, own * self.layout.counts)
        return subsystems.with_designs(uses, self.units, self.layout.unit_loss)

    @cached_property
    def totals(self) -> Floats:
        """The system's loss, and then its use of each resource."""
        return np.append(self.subsystems.diagram.loss(self.losses[:, None]), self.uses.sum(axis=1))

    @property
    def chances(self) -> tuple[float, float]:
        """The system's chances of working and of not."""
        working, failed = chances(self.totals[0])
        return float(working), float(failed)

    @cached_property
    def kept(self) -> Mask:
        """Which measures are within their limits."""
        # Two workings of a cold subsystem may use different panels.
        tolerance = np.append(
            1e-6 if self.subsystems.cold.any() else LIMIT_TOLERANCE, [LIMIT_TOLERANCE] * len(self.uses)
        )
        kept: Mask = self.totals <= with_rounding(self.subsystems.limits) * (1 + tolerance)
        return kept

    @cached_property
    def criticality(self) -> Floats:
        """The share of the system's failures that a perfect subsystem would avoid."""
        failed = chances(self.losses)[1]
        return np.minimum(
            self.subsystems.diagram.birnbaum(self.losses) * failed / (self.chances[1] or np.nan), 1
        )


def with_rounding(limits: Floats) -> Floats:
    """Return limits that a design which meets them exactly is within, whatever the rounding of its sums."""
    eased = limits * (1 + 1e-12)
    # A target near 1 that was itself computed is only known to a step between floats.
    eased[0] += min(1.2e-16, 1e-4 * eased[0])
    return eased


def cold_losses(subsystems: Subsystems, place: int, most_units: int) -> Floats:
    """Return the losses of one type in cold standby, with each count of units from those required up."""
    number = subsystems.owner[place]
    needed, time = int(subsystems.required[number]), subsystems.problem.mission_time or np.nan
    try:
        return like_losses(subsystems.lives[place], needed, most_units, subsystems.switch[number], time)
    except Unresolved:
        raise _too_narrow(subsystems, place) from None


def cold_queues(subsystems: Subsystems, types: Indices, mixes: list[tuple[int, ...]]) -> Queues:
    """Return the evaluator of some mixes of one subsystem's types in cold standby."""
    switch, time = subsystems.switch[subsystems.owner[types[0]]], subsystems.problem.mission_time or np.nan
    try:
        return Queues([subsystems.lives[each] for each in types], mixes, switch, time)
    except Unresolved:
        raise _too_narrow(subsystems, types[0]) from None


def _too_narrow(subsystems: Subsystems, place: int) -> InputError:
    message = "is cold, with lives too narrow beside the mission time for their sum to be worked out"
    remedy = "Give a gamma law of the same mean and spread, with mixing: false."
    return InputError([subsystems.fault(subsystems.owner[place], "standby", message, remedy)])
