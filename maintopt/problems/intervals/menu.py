"""The parts' intervals as the options that the solvers choose among."""

from collections.abc import Sequence

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, run_starts
from maintopt.problems.intervals.parts import COST, DOWNTIME, LABOUR, Parts
from maintopt.problems.intervals.rates import MOST_FAILURES
from maintopt.solvers.menu import Knots, Menu, Reading

# With no min_interval, the search starts at this share of the typical life.
_FLOOR = 1e-15

# ln(1 + u) is concave, and can put a second minimum between two turning points of the hazard. It takes stops
# about as long as the spread of the life to do so; parts with a tenth of that are searched on a grid too.
_LONG_STOP = 0.1
_GRID_HAZARDS = np.geomspace(1e-8, 40, 72)
_GRID_MEANS = np.geomspace(1.5, 1e5, 16)


class IntervalCurves:
    """Some measures of the parts, the objective first, as functions of their intervals."""

    def __init__(self, parts: Parts, measures: Sequence[int]) -> None:
        self._parts = parts
        self._per_pm, self._per_failure = parts.per_pm[list(measures)], parts.per_failure[list(measures)]
        logged = DOWNTIME in measures and not parts.system.suspended
        self.loss_row = measures.index(DOWNTIME) if logged else None
        self.typical = parts.lives.gather(lambda life, _: life.age_at(0.2))
        # The end of the curve stands for run to failure, so that the approach to it is one piece.
        self._never_from = np.where(
            (parts.longest == np.inf) & ~parts.needs_a_task & ~parts.listed, parts.horizon, np.inf
        )

    def read(self, items: Indices, positions: Floats) -> Reading:
        pms, failures, lift, drag = self._parts.fleet.rates(items, positions)
        if (never := positions >= self._never_from[items]).any():
            pms[never], failures[never] = 0.0, self._parts.fleet.unmaintained_rate[items[never]]
        per_pm, per_failure = self._per_pm.take(items, axis=1), self._per_failure.take(items, axis=1)
        value = per_pm * pms + per_failure * np.minimum(failures, MOST_FAILURES)
        with np.errstate(invalid="ignore"):
            rise = per_failure * lift - per_pm * drag
        if (row := self.loss_row) is not None:
            slope = self._parts.system.loss_slope(value[row])
            value[row] = self._parts.system.loss(value[row])
            rise[row] *= slope
            per_pm[row] *= slope
        return Reading(value, rise, per_pm)

    def never(self) -> tuple[Indices, Floats]:
        """Return the parts that may run to failure at a finite cost, and the position that stands for it."""
        items = np.flatnonzero((self._parts.longest == np.inf) & ~self._parts.needs_a_task)
        return items, self._never_from[items]


class AnyCurves(IntervalCurves):
    """The same under any policy and on either basis. Here ``rise - fall`` is the derivative in ln t."""

    def __init__(self, parts: Parts, measures: Sequence[int], charge: float, stakes: Floats | None) -> None:
        """Each part's loss counts times its stake, and each unit of that adds ``charge`` to its cost."""
        super().__init__(parts, measures)
        self._measures, self._charge = list(measures), charge
        self._stakes = np.ones(len(parts)) if stakes is None else stakes

    def read(self, items: Indices, positions: Floats) -> Reading:
        parts, interval = self._parts, np.where(positions >= self._never_from[items], np.inf, positions)
        value, slope = np.einsum(
            "mrk,drk->dmk", parts.weights[:, :, items], parts.rates.read(items, interval)
        )
        down, spent = value[DOWNTIME].copy(), [COST, LABOUR]
        if parts.by_calendar:
            value[spent] /= 1 + down
            slope[spent] = (slope[spent] - value[spent] * slope[DOWNTIME]) / (1 + down)
        value[DOWNTIME] = parts.system.loss(down) * self._stakes[items]
        slope[DOWNTIME] *= parts.system.loss_slope(down) * self._stakes[items]
        value[COST] += self._charge * value[DOWNTIME]
        slope[COST] += self._charge * slope[DOWNTIME]
        return Reading(value[self._measures], (slope + value)[self._measures], value[self._measures])


def build_menu(
    parts: Parts,
    measures: Sequence[int],
    general: bool = False,
    charge: float = 0.0,
    stakes: Floats | None = None,
) -> tuple[Menu, IntervalCurves]:
    """Return every option of every part."""
    general = general or not parts.is_plain
    curves = AnyCurves(parts, measures, charge, stakes) if general else IntervalCurves(parts, measures)
    failures_count = parts.per_failure[list(measures)].any(axis=0)
    failures_count |= parts.inspected | (parts.by_calendar & parts.per_failure[DOWNTIME].astype(bool))
    endless = parts.needs_a_task & failures_count
    high = np.minimum(parts.longest, parts.horizon)
    low = np.where(parts.shortest > 0, parts.shortest, np.minimum(_FLOOR * curves.typical, high * 1e-6))
    # Where PM can gain nothing, the longest interval is as good as any in every measure.
    flat = (parts.hazard_peak == 0) & (parts.per_pm[measures[0]] == 0) & ~parts.inspected
    curved = ~parts.listed & failures_count & ~flat & (low < high)
    lone = np.flatnonzero(np.where(parts.listed, (parts.longest == np.inf) & ~endless, ~curved))
    lone_position = np.where(endless & ~parts.listed, low, parts.longest)[lone]

    points = Knots.points(*parts.allowed), Knots.points(lone, lone_position)
    return Menu.from_knots(curves, Knots.joined([_knots(parts, curves, curved, low, high), *points])), curves


def _knots(parts: Parts, curves: IntervalCurves, curved: Mask, low: Floats, high: Floats) -> Knots:
    """Return the knots of the curves, each part's in order."""

    def within(owner: Indices, position: Floats) -> tuple[Indices, Floats]:
        kept = curved[owner] & (position > low[owner]) & (position < high[owner])
        return owner[kept], position[kept]

    turn_owner, turn = within(*parts.fleet.turning_points())
    # A curve is convex up to its first turn, so that stretch is a piece of its own.
    first = run_starts(turn_owner)
    grid_owner, grid = within(*_further_knots(parts, curves, curved))
    owner = np.concatenate([turn_owner, grid_owner, turn_owner[first]])
    position = np.concatenate([turn, grid, turn[first]])
    opens = np.arange(len(owner)) >= len(owner) - len(first)
    order = np.lexsort((opens, position, owner))
    items = np.flatnonzero(curved)
    return Knots(
        np.concatenate([items, owner[order], items]),
        np.concatenate([low[items], position[order], high[items]]),
        np.concatenate([np.ones(len(items), dtype=bool), opens[order], np.zeros(len(items), dtype=bool)]),
    )


def _further_knots(parts: Parts, curves: IntervalCurves, curved: Mask) -> tuple[Indices, Floats]:
    if not isinstance(curves, AnyCurves):
        return _grid(parts, curved & (curves.loss_row is not None), _LONG_STOP)
    found = _grid(parts, curved & ~parts.inspected, -1.0), parts.rates.knots()
    return np.concatenate([each for each, _ in found]), np.concatenate([each for _, each in found])


def _grid(parts: Parts, candidates: Mask, share: float) -> tuple[Indices, Floats]:
    """Return further knots for the parts whose stops pass a share of the spread of their lives."""
    owners, positions = [np.empty(0, dtype=np.intp)], [np.empty(0)]
    stop = np.maximum(parts.per_pm[DOWNTIME], parts.per_failure[DOWNTIME])
    for members, life in parts.lives.groups if candidates.any() else ():
        peak = parts.hazard_peak[members]
        spread = np.minimum(life.age_at(1.4) - life.age_at(0.3), peak)
        own = np.flatnonzero(
            candidates[members] & ((share < 0) | ((peak > 0) & (stop[members] > share * spread)))
        )
        chosen = life.take(own)
        ages = np.vstack([chosen.age_at(_GRID_HAZARDS[:, None]), _GRID_MEANS[:, None] * chosen.mean])
        owners.append(np.tile(members[own], len(ages)))
        positions.append(ages.ravel())
    return np.concatenate(owners), np.concatenate(positions)
