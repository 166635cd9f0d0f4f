"""The services' triggers as the options that the solvers choose among."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.evaluators.rejuvenation import Measure, Stops, slope, value
from maintopt.evaluators.runs import Cycle, ListedRuns, SmoothRuns
from maintopt.problems.rejuvenation.services import Services
from maintopt.solvers.ceilings import keep_under
from maintopt.solvers.clock import Clock
from maintopt.solvers.menu import Knots, Menu, Reading
from maintopt.solvers.search import ROUNDING

Ceilings = Sequence[tuple[Measure, Floats]]

# Curves start at this share of the mean life; a trigger of 0 is an option of its own.
FLOOR = 1e-13
_LARGEST = 1e60
_GRID_HAZARDS = np.geomspace(1e-5, 20, 48)[:, None]


class TriggerCurves:
    """Some measures of the services, the objective first, as functions of their triggers."""

    def __init__(self, services: Services, measures: Sequence[Measure], weight: Floats, clock: Clock) -> None:
        self._services, self._measures, self._weight = services, measures, weight
        self._clock = clock
        self.typical = np.ones(len(services))
        for members, runs in services.groups:
            if isinstance(runs, SmoothRuns):
                self.typical[members] = runs.life.mean / 2

    def read(self, items: Indices, positions: Floats) -> Reading:
        self._clock.check()
        cycle, hazard = self._services.cycle_and_hazard(items, positions)
        stops, found = self._services.stops.take(items), np.zeros((3, len(self._measures), len(items)))
        for row, measure in enumerate(self._measures):
            found[0, row] = np.minimum(value(measure, stops, cycle), _LARGEST)
            if not self._services.in_steps:
                found[1:, row] = slope(measure, stops, cycle, hazard)
        return Reading(*(found * self._weight[items]))


def build_menu(
    services: Services, measures: Sequence[Measure], ceilings: Ceilings, clock: Clock
) -> Menu | None:
    """Return every option that keeps its service's own ceilings, or None if some service has none.

    Pricing many two-stage lives on their grids is slow enough to need the clock.
    """
    found = [
        _smooth_knots(services, (members, runs), measures, ceilings, clock)
        if isinstance(runs, SmoothRuns)
        else _listed_knots(services, members, runs, measures, ceilings)
        for members, runs in services.groups
    ]
    knots = Knots.joined(found)
    if np.bincount(knots.owner, minlength=len(services)).min() == 0:
        return None
    timed, untimed = (TriggerCurves(services, measures, services.replicas, each) for each in (clock, Clock()))
    return replace(Menu.from_knots(timed, knots), curves=untimed)


def admitted(services: Services, members: Indices, trigger: Floats, cycle: Cycle, ceilings: Ceilings) -> Mask:
    """Return which of some triggers keep the own limits of their services, whose index has their shape."""
    stops: Stops = services.stops.take(members)
    kept = np.broadcast_to(trigger >= services.earliest[members] * (1 - ROUNDING), cycle.uptime.shape)
    for measure, ceiling in ceilings:
        kept = kept & (value(measure, stops, cycle) <= ceiling[members] * (1 + ROUNDING))
    return kept


def _listed_knots(
    services: Services, members: Indices, runs: ListedRuns, measures: Sequence[Measure], ceilings: Ceilings
) -> Knots:
    """Return the triggers that neither the best nor never beats in every measure, and those two."""
    triggers, cycle = runs.options
    allowed = admitted(services, members[:, None], triggers, cycle, ceilings)
    values = [value(measure, services.stops.take(members[:, None]), cycle) for measure in measures]
    rows = np.arange(len(members))
    best = np.where(allowed, np.minimum(values[0], _LARGEST), np.inf).argmin(axis=1)
    kept = np.zeros(allowed.shape, dtype=bool)
    for each in values[1:]:
        kept |= each < each[rows, best, None]
    if len(values) > 1:
        kept &= np.logical_or.reduce(
            [~allowed[:, -1:] | (each < each[:, -1:] * (1 - ROUNDING)) for each in values]
        )
    kept[rows, best] = kept[:, -1] = True
    owners, columns = np.nonzero(kept & allowed)
    return Knots.points(members[owners], triggers[columns])


def _smooth_knots(
    services: Services,
    group: tuple[Indices, SmoothRuns],
    measures: Sequence[Measure],
    ceilings: Ceilings,
    clock: Clock,
) -> Knots:
    """Return each service's curve, cut at the turns of its hazard, and then the triggers 0 and never."""
    members, runs = group
    life, slots = runs.life, np.arange(len(members))
    low = np.maximum(services.earliest[members], FLOOR * life.mean)
    high = np.maximum(life.horizon(), 2 * low)
    owner, position = life.hazard_turns()
    if Measure.COST_PER_UPTIME in measures and len(measures) > 1:
        # Rates per uptime and per calendar time together can have further minima.
        owner = np.concatenate([owner, np.tile(slots, len(_GRID_HAZARDS))])
        position = np.concatenate([position, life.age_at(_GRID_HAZARDS).ravel()])
    inner = np.flatnonzero((position > low[owner]) & (position < high[owner]))
    inner = inner[np.argsort(position[inner], kind="stable")]
    between = Knots(members[owner[inner]], position[inner], np.zeros(len(inner), dtype=bool))
    knots = Knots.joined(
        [Knots.points(members, low), between, Knots(members, high, np.zeros(len(members), dtype=bool))]
    )
    for measure, ceiling in ceilings:
        knots = keep_under(knots, TriggerCurves(services, [measure], np.ones(len(services)), clock), ceiling)
    ends, twice = np.repeat([0.0, np.inf], len(members)), np.tile(slots, 2)
    kept = admitted(services, members[twice], ends, runs.cycle(twice, ends), ceilings)
    return Knots.joined([knots, Knots.points(members[twice][kept], ends[kept])])
