"""Every way to fill each subsystem that could be part of a best design."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices, offsets
from maintopt.errors import InputError
from maintopt.evaluators.spares import loss_and_slope, no_units, tally_loss, with_unit
from maintopt.evaluators.structures.chances import vote_loss
from maintopt.problems.redundancy.appraisal import MOST_MIXES, Layout, cold_losses, cold_queues
from maintopt.problems.redundancy.demand import demand_losses
from maintopt.problems.redundancy.subsystems import Subsystems
from maintopt.problems.unit import typed_loss
from maintopt.solvers.clock import Clock
from maintopt.solvers.coupled.goal import MOST_LOSS, Pick
from maintopt.solvers.fronts import undominated
from maintopt.solvers.menu import Reading

_MOST_CANDIDATES, _MOST_PER_SUBSYSTEM, _MOST_OPTIONS = 400_000, 20_000, 3_000_000
_MOST_COMPARISONS = 8_000_000_000
# Fewer partial mixes than this are not worth thinning.
_THINNED_FROM = 600


@dataclass(frozen=True, eq=False)
class Catalogue:
    """The options, in order of subsystem. ``counts`` has, for each subsystem, its options' units by type.

    An option of a design is a count of units, and a stretch of the logarithm of one unit's loss.
    """

    subsystems: Subsystems
    counts: list[Indices]
    value: Floats
    weighed: Indices

    @cached_property
    def first(self) -> Indices:
        """The first option of each subsystem, and then their number."""
        return offsets(np.array([len(each) for each in self.counts]))

    @cached_property
    def owner(self) -> Indices:
        """The subsystem of each option."""
        return np.repeat(np.arange(len(self.counts)), np.diff(self.first))

    @cached_property
    def span(self) -> Floats:
        """The two ends of each option's stretch; 0 for a mix."""
        ends = np.log(typed_loss(self.subsystems.reliability_range[::-1]))
        return np.where(self.subsystems.designed, ends, 0.0)[:, self.owner]

    @cached_property
    def _units(self) -> Indices:
        return np.concatenate([each.sum(axis=1) for each in self.counts])

    def read(self, option: Indices, at: Floats) -> Reading:
        """Return every measure of some options."""
        subsystems, value = self.subsystems, self.value.take(option, axis=1)
        rise, fall = np.zeros((2, *value.shape))
        if len(own := np.flatnonzero(subsystems.designed[self.owner[option]])):
            owner, units, unit_loss = self.owner[option[own]], self._units[option[own]], np.exp(at[own])
            loss, rise[0, own] = loss_and_slope(subsystems.required[owner], units, unit_loss)
            value[0, own] = loss
            uses = subsystems.design_uses(owner, units, unit_loss)
            value[subsystems.design_measures[:, None], own] = uses
            fall[subsystems.design_measures[0], own] = subsystems.bought.beta[owner] * uses[0]
        return Reading(value, rise, fall)

    def layout(self, pick: Pick) -> Layout:
        """Return the design that has an option for each subsystem."""
        subsystems = self.subsystems
        counts = np.zeros(len(subsystems.rows), dtype=np.intp)
        for types, own, place in zip(
            subsystems.members, self.counts, pick.option - self.first[:-1], strict=True
        ):
            counts[types] = own[place]
        least, most = typed_loss(subsystems.reliability_range[::-1])
        return Layout(counts, np.where(subsystems.designed, np.clip(np.exp(pick.at), least, most), np.nan))


def smallest_uses(subsystems: Subsystems) -> Floats:
    """Return the least that each subsystem can use of each resource, taken alone."""
    uses = np.full((len(subsystems.resources), len(subsystems)), np.inf)
    for row, own in zip(uses, subsystems.uses, strict=True):
        np.minimum.at(row, subsystems.owner, own * subsystems.fewest[subsystems.owner])
    return subsystems.with_designs(uses, subsystems.fewest, typed_loss(subsystems.reliability_range[0]))


def build_catalogue(subsystems: Subsystems, limits: Floats, weighed: Indices, clock: Clock) -> Catalogue:
    """Return the options within some limits that no other beats in the loss and the ``weighed`` measures."""
    smallest = smallest_uses(subsystems)
    room = (limits[1:] * (1 + 1e-9) - smallest.sum(axis=1))[:, None].clip(min=0) + smallest * (1 + 1e-9)
    found: list[tuple[Indices, Floats]] = []
    total = 0
    for number, types in enumerate(subsystems.members):
        clock.check()
        builder = _Builder(subsystems, number, room[:, number], weighed, clock)
        counts, loss = builder.mixed() if subsystems.mixes[number] else builder.alike()
        value = np.vstack([np.minimum(loss, MOST_LOSS), subsystems.uses[:, types] @ counts.T])
        kept = np.arange(len(counts)) if subsystems.designed[number] else builder.front(value, counts)
        found.append((counts[kept].astype(np.int16), value[:, kept]))
        if (total := total + len(kept)) > _MOST_OPTIONS:
            raise builder.too_many()
    return Catalogue(
        subsystems, [counts for counts, _ in found], np.hstack([value for _, value in found]), weighed
    )


class _Builder:
    """The options of one subsystem, as counts by option and type with their losses."""

    def __init__(
        self, subsystems: Subsystems, number: int, room: Floats, weighed: Indices, clock: Clock
    ) -> None:
        self._clock = clock
        self._subsystems, self._number, self._room, self._weighed = subsystems, number, room, weighed
        self._types = subsystems.members[number]
        self._uses = subsystems.uses[:, self._types]
        self._needed, self._fewest = int(subsystems.required[number]), int(subsystems.fewest[number])
        self._most, self._comparisons = int(subsystems.most[number]), _MOST_COMPARISONS

    def alike(self) -> tuple[Indices, Floats]:
        subsystems, units = self._subsystems, np.arange(self._fewest, self._most + 1)
        counts = np.kron(np.eye(len(self._types), dtype=np.intp), units[:, None]).astype(np.intp)
        if subsystems.problem.demand:
            return counts, demand_losses(subsystems, self._types, counts, self._clock)
        if subsystems.cold[self._number]:
            losses = [cold_losses(subsystems, each, self._most)[-len(units) :] for each in self._types]
            return counts, np.concatenate(losses)
        return counts, vote_loss(self._needed, units, subsystems.unit_loss[self._types, None]).ravel()

    def mixed(self) -> tuple[Indices, Floats]:
        if self._subsystems.problem.demand:
            counts = np.array(self._every_mix())
            loss = demand_losses(self._subsystems, self._types, counts, self._clock)
        elif self._subsystems.cold[self._number]:
            mixes = self._every_mix()
            counts, loss = np.array(mixes), cold_queues(self._subsystems, self._types, mixes).losses
        else:
            counts, loss = self._voting()
        enough = counts.sum(axis=1) >= self._fewest
        return counts[enough], loss[enough]

    def front(self, value: Floats, counts: Indices) -> Indices:
        """Return the options that fit and are not beaten. If none fits, the search is left to say so."""
        fits = (value[1:] <= self._room[:, None]).all(axis=0)
        rows = np.flatnonzero(fits | ~fits.any())
        # Of options that are equal in what counts, the one with the fewest units is kept.
        rows = rows[np.argsort(counts[rows].sum(axis=1), kind="stable")]
        return rows[self._undominated(value[np.append(0, self._weighed)][:, rows])]

    def too_many(self) -> InputError:
        message = "allows too many different mixes to weigh"
        remedy = "Lower it, drop some choices, or set mixing: false."
        return InputError([self._subsystems.fault(self._number, "max_units", message, remedy)])

    def _undominated(self, values: Floats) -> Indices:
        most = min(self._comparisons / values.size, _MOST_PER_SUBSYSTEM)
        if len(kept := undominated(values, most)) > most:
            raise self.too_many()
        self._comparisons -= values.size * len(kept)
        return kept

    def _voting(self) -> tuple[Indices, Floats]:
        """Add one type after another, dropping the partial mixes that another beats whatever is added."""
        counts, tally = np.zeros((1, len(self._types)), dtype=np.intp), no_units(self._needed)
        for place, loss in enumerate(self._subsystems.unit_loss[self._types]):
            self._clock.check()
            if len(counts) > _THINNED_FROM:
                units = counts.sum(axis=1)
                rows = [
                    np.cumsum(tally[:-1], axis=0),
                    self._uses[self._weighed - 1] @ counts.T,
                    # Fewer units are only a merit where max_units stops a mix before the limits do.
                    units * (self._uses.min(axis=1) * self._most <= self._room).all(),
                    -units.clip(max=self._fewest),
                ]
                kept = self._undominated(np.vstack(rows))
                counts, tally = counts[kept], tally[:, kept]
            grown, size = [(counts, tally)], len(counts)
            while len(counts):
                counts = counts + (np.arange(len(self._types)) == place)
                units = counts.sum(axis=1)
                fits = (units <= self._most) & (
                    (self._uses @ counts.T <= self._room[:, None]).all(axis=0)
                    | (counts[:, place] == units) & (units <= self._fewest)
                )
                counts, tally = counts[fits], with_unit(tally[:, fits], loss)
                grown.append((counts, tally))
                if (size := size + len(counts)) * (
                    self._needed + len(self._types)
                ) > 30 * _MOST_CANDIDATES or size > _MOST_CANDIDATES:
                    raise self.too_many()
            counts, tally = np.vstack([each for each, _ in grown]), np.hstack([each for _, each in grown])
        return counts, tally_loss(tally)

    def _every_mix(self) -> list[tuple[int, ...]]:
        types = len(self._types)
        if math.comb(self._most + types, types) > MOST_MIXES:
            raise self.too_many()
        chosen = (
            itertools.combinations_with_replacement(range(types), units) for units in range(1, self._most + 1)
        )
        return [tuple(map(each.count, range(types))) for each in itertools.chain.from_iterable(chosen)]
