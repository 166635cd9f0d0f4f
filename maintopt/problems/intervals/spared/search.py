"""Plans from the fronts of the structure, improved and polished."""

import math
from collections.abc import Mapping

import numpy as np

from maintopt.arrays import Floats, Indices, chunks, offsets
from maintopt.problems.intervals.formulation import Outcome
from maintopt.problems.intervals.parts import COST, LABOUR, Parts
from maintopt.problems.intervals.spared.bounds import bound_of
from maintopt.problems.intervals.spared.goal import Goal
from maintopt.problems.intervals.spared.grid import Grid
from maintopt.problems.intervals.spared.polish import polish
from maintopt.problems.settings import Settings
from maintopt.solvers.search import ROUNDING, SMALLEST_GAP

_MOST_PLANS, _MOST_WORK, _WORK_OF_A_STEP = 2_000_000, 3e8, 2e7
_NOT_WORTH_PM, _MOST_NEIGHBOURS = 1e-6, 24


class Spared:
    """Has the ``solve`` of a ``Formulation``."""

    def __init__(self, parts: Parts, objective: int, capacity: Mapping[int, float]) -> None:
        assert parts.layout is not None
        self._parts, self._layout, self._objective = parts, parts.layout, objective
        self._capacity, self._grid = dict(capacity), Grid.of(parts)
        self._first = offsets(np.bincount(self._grid.part))

    def solve(self, settings: Settings, changed: Mapping[int, float] | None = None) -> Outcome:
        """Search for the best intervals, with some capacities changed if given."""
        capacity = np.array([{**self._capacity, **(changed or {})}.get(each, math.inf) for each in range(3)])
        ceiling, capacity[self._objective] = capacity[self._objective] * (1 + ROUNDING), math.inf
        clock, gap = settings.clock.with_grace(), max(settings.gap, SMALLEST_GAP)
        goal = Goal(
            self._grid, self._layout, self._parts.problem.downtime_cost, self._objective, capacity, clock
        )
        self._start(goal)
        clock.report("Proving the plan", 0.6)
        bound = goal.value if self._enumerate(goal) else bound_of(goal, gap)
        if goal.options is None or goal.value > ceiling:
            return Outcome(None, math.inf if bound > ceiling else bound)
        self._leave_out_idle_pm(goal)
        items = self._grid.menu.knot_owner[goal.options]
        each, curves = self._parts.candidates()[1], self._grid.menu.curves
        positions = curves.typical.copy()
        positions[items] = goal.position
        interval = each.intervals_at(positions)[items]
        prices = {
            measure: float(goal.prices[measure]) for measure in self._capacity if measure != self._objective
        }
        bound = min(bound, goal.value)
        return Outcome(
            interval, bound, goal.value, bound >= goal.value * (1 - gap), each.policy[items], prices
        )

    def _start(self, goal: Goal) -> None:
        """Polish the best few plans of the fronts, which may lie in different valleys."""
        plans = np.vstack([self._grid.plans(self._layout.diagram, each) for each in self._spends(goal)])
        if not self._grid.menu.discrete:
            plans = np.vstack([plans, self._least(np.array([1.0, 0.0, 0.0]))])
        totals = goal.totals(plans)
        order, seen = goal.ranked(totals), set()
        for plan in plans[order[:40]]:
            if (valley := self._valley(plan)) in seen:
                continue
            seen.add(valley)
            goal.offer(plan)
            goal.offer(improved := self._improved(goal, plan))
            polish(goal, improved)
            if len(seen) >= 3 or goal.clock.remaining <= 0:
                break
        self._try_neighbours(goal)

    def _least(self, weights: Floats) -> Indices:
        value = weights @ self._grid.value
        return np.lexsort((value, self._grid.part))[self._first[:-1]]

    def _valley(self, plan: Indices) -> bytes:
        menu = self._grid.menu
        return np.array(
            [menu.knot_piece[plan], np.rint(np.log(np.minimum(menu.position[plan], 1e300)) / 2)]
        ).tobytes()

    def _spends(self, goal: Goal) -> list[Floats]:
        """Return the mixes of cost and labour to build fronts on."""
        if goal.capacity[LABOUR] == math.inf and self._objective != LABOUR:
            return [np.array([1.0, 0.0, 0.0])]
        usual = self._grid.value[:, self._least(np.array([1.0, 0.0, 0.0]))].sum(axis=1)
        worth = usual[COST] / max(usual[LABOUR], 1e-300) or 1.0
        return [np.array([1.0, 0.0, min(worth * each, 1e100)]) for each in (0, 0.1, 0.3, 1, 3, 10, 100, 1e5)]

    def _improved(self, goal: Goal, plan: Indices) -> Indices:
        """Change one part's option, or two parts' listed ones, for as long as that gains."""
        grid, menu = self._grid, self._grid.menu
        points = np.flatnonzero(np.diff(menu.first)[menu.knot_piece] == 1)
        sparse = np.union1d(points, np.append(grid.open_cells()[::4], self._first[1:] - 1))
        moves = [np.column_stack([sparse, sparse])]
        if len(points) ** 2 * goal.work < _WORK_OF_A_STEP:
            moves.append(np.column_stack([points[each] for each in np.triu_indices(len(points), 1)]))
        pairs = np.vstack(moves)
        for _ in range(50 if len(pairs) * goal.work < _WORK_OF_A_STEP else 0):
            plans = np.tile(plan, (len(pairs) + 1, 1))
            np.put_along_axis(plans[1:], grid.part[pairs], pairs, axis=1)
            if not (best := goal.ranked(goal.totals(plans))[0]) or goal.clock.remaining <= 0:
                break
            plan = plans[best]
        return plan

    def _try_neighbours(self, goal: Goal) -> None:
        """Under a limit, a part's other policy or listed interval may only pay once the rest have moved."""
        menu, grid = self._grid.menu, self._grid
        if goal.options is None or menu.discrete or not (goal.capacity < np.inf).any():
            return
        pieces = menu.knot_piece[goal.options]
        near = np.concatenate([pieces - 1, pieces + 1]).clip(0, len(menu.owner) - 1)
        near = near[
            (grid.owner[menu.owner[near]] == np.tile(np.arange(len(pieces)), 2))
            & (near != np.tile(pieces, 2))
        ]
        for piece in near if len(near) <= _MOST_NEIGHBOURS else ():
            own, plan = np.arange(menu.first[piece], menu.first[piece + 1]), goal.options.copy()
            plan[grid.part[own[0]]] = own[grid.value[COST, own].argmin()]
            if goal.clock.remaining > 0:
                polish(goal, plan)

    def _enumerate(self, goal: Goal) -> bool:
        """Try every plan that could beat the best, if they are few enough. Return whether that was done."""
        sizes = np.diff(self._first)
        if not self._grid.menu.discrete or np.log(sizes).sum() > math.log(
            min(_MOST_PLANS, _MOST_WORK / goal.work)
        ):
            return False
        strides = np.cumprod([1, *sizes[:-1]])
        for rows in chunks(int(sizes.prod()), max(int(_WORK_OF_A_STEP / 10 / goal.work), 1)):
            if goal.clock.remaining <= 0:
                return False
            plans = self._first[:-1] + np.arange(rows.start, rows.stop)[:, None] // strides % sizes
            most = min(
                goal.capacity[COST] * (1 + ROUNDING), goal.value if goal.objective == COST else math.inf
            )
            if len(plans := plans[self._grid.value[COST, plans].sum(axis=1) <= most]):
                for plan in plans[goal.ranked(goal.totals(plans))[:3]]:
                    goal.offer(plan)
        return True

    def _leave_out_idle_pm(self, goal: Goal) -> None:
        """Run to failure the parts whose PM gains next to nothing."""
        assert goal.options is not None
        menu, value = self._grid.menu, goal.value
        ends = np.flatnonzero(np.append(menu.knot_owner[1:] != menu.knot_owner[:-1], True))
        ends = ends[self._parts.candidates()[1].intervals_at(menu.position[ends]) == np.inf]
        for end in ends:
            options, position, part = goal.options.copy(), goal.position.copy(), self._grid.part[end]
            own = menu.curves.read(menu.knot_owner[options[[part]]], position[[part]]).value[:, 0]
            if (
                position[part] < menu.position[end]
                and (self._grid.value[:, end] <= own * (1 + _NOT_WORTH_PM)).all()
            ):
                options[part], position[part] = end, menu.position[end]
                before, goal.value = goal.value, value * (1 + _NOT_WORTH_PM)
                goal.value = goal.value if goal.offer(options, position) else before
