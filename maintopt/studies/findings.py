"""What the rows of a study show: which choice wins at each point, and where that changes."""

import itertools
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.evaluators.confidence import jackknife_margin
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.values import Context
from maintopt.problems.subject import Figure
from maintopt.studies.outline import Outline
from maintopt.studies.points import Point, Row
from maintopt.studies.schema import Runs
from maintopt.studies.sweeps import number_in, shown_value
from maintopt.wording import listing, shorten


class Change(NamedTuple):
    """Between two neighbouring points of a sweep the winner changes, at about ``crossing``."""

    key: str
    before: int
    after: int
    crossing: float


class Swing(NamedTuple):
    """The rows of one input at its lower and its higher value."""

    key: str
    low: int
    high: int


@dataclass(frozen=True, eq=False)
class Findings:
    """The scenarios' rows come first, scenario by scenario, so they make a grid."""

    outline: Outline
    points: list[Point]
    rows: list[Row]
    runs: Runs | None

    def of_part(self, part: str) -> list[int]:
        """Return the rows of one part of the study."""
        return [at for at, point in enumerate(self.points) if point.part == part]

    @cached_property
    def figure(self) -> Figure:
        """The objective that most rows have. Those with another are not compared."""
        pairs = zip(self.points, self.rows, strict=True)
        met = Counter(
            row.figure
            for point, row in pairs
            if row.figure and row.objective is not None and point.part != "frontier"
        )
        return met.most_common(1)[0][0] if met else self.outline.subject.objective

    @cached_property
    def value(self) -> Floats:
        """Each row's objective, where it is that one."""
        return np.array([row.value if row.figure == self.figure else np.nan for row in self.rows])

    @cached_property
    def size(self) -> Floats:
        """What each row's gap is relative to."""
        return (
            np.minimum(self.value, 1 - self.value) if self.figure.style == "percent" else np.abs(self.value)
        )

    @cached_property
    def grid(self) -> Indices:
        """The row of each scenario, and each combination of the sweep."""
        count = len(self.outline.scenarios)
        return (
            np.array(self.of_part("scenarios"), dtype=np.intp).reshape(count, -1)
            if count
            else np.empty((0, 0), np.intp)
        )

    @cached_property
    def badness(self) -> Floats:
        """The objective as something to have least of; infinite for a row that cannot be chosen."""
        signed = -self.value if self.figure.more_is_better else self.value
        return np.where([row.keeps_limits for row in self.rows] & ~np.isnan(signed), signed, np.inf)

    @cached_property
    def leaders(self) -> Mask:
        """Which rows of the grid are the best at their combination, to within their gaps."""
        badness, size = self.badness[self.grid], self.size[self.grid]
        gaps = np.array([row.gap or 0.0 for row in self.rows])[self.grid] + 1e-9
        least = badness.min(axis=0, initial=np.inf)
        return np.asarray((badness < np.inf) & (badness - np.nan_to_num(gaps * size) <= least))

    @cached_property
    def winners(self) -> Indices:
        """The best row at each combination, or -1.

        A tie goes to the scenario that leads most often, and then to the last: it is no change of winner.
        """
        winners = np.full(self.grid.shape[1], -1)
        for scenario in np.argsort(self.leaders.sum(axis=1), kind="stable"):
            winners = np.where(self.leaders[scenario], self.grid[scenario], winners)
        return winners

    @property
    def best(self) -> int | None:
        """The winner's row, where some scenarios meet at a single point."""
        has_one = self.grid.shape[1] == 1 and len(self.grid) > 1 and self.winners[0] >= 0
        return int(self.winners[0]) if has_one else None

    @property
    def lacking(self) -> dict[str, int]:
        """How many rows have no result, by their status."""
        statuses = Counter(row.status for row in self.rows)
        return {status: statuses[status] for status in ("infeasible", "unknown", "failed")}

    def level_with(self, place: int) -> list[int]:
        """Return the other rows that tie with a winner, or that the runs cannot tell from it."""
        winner, own = int(self.winners[place]), self.grid[:, place].tolist()
        return [
            row
            for row, leads in zip(own, self.leaders[:, place], strict=True)
            if row != winner
            and (leads or (self.runs and self.badness[row] < np.inf and self.is_unclear(row, winner)))
        ]

    def is_unclear(self, row: int, other: int) -> bool:
        """Return whether two rows differ by no more than rounding, or than the runs can show."""
        gap, margin = self.difference(row, other)
        return bool(abs(gap) <= np.nan_to_num(margin) + 1e-9 * self.size[row])

    @cached_property
    def reference(self) -> Indices:
        """What each row is set against, or -1: the winner, the first point, or the unchanged problem."""
        found = np.full(len(self.rows), -1)
        found[self.grid] = self.winners if len(self.grid) > 1 else 0
        own = self.of_part("sensitivity")
        found[own] = own[:1]
        return found

    def difference(self, row: int, other: int) -> tuple[float, float]:
        """Return one row's objective less another's, and half the width of any interval of that."""
        first, second = self.rows[row].left_out, self.rows[other].left_out
        if other < 0:
            return math.nan, math.nan
        played = len(first) == len(second) > 0
        margin = (
            jackknife_margin(np.array(first, dtype=float) - np.array(second, dtype=float))
            if played
            else math.nan
        )
        return float(self.value[row] - self.value[other]), float(margin)

    def regret(self, row: int) -> float:
        """Return what the fixed plan loses against the row's own."""
        fixed = self.rows[row].fixed_objective
        lost = math.nan if fixed is None else fixed - float(self.value[row])
        # The row's own plan is only the best to within its gap.
        lost = 0.0 if abs(lost) <= ((self.rows[row].gap or 0.0) + 1e-8) * self.size[row] else lost
        return -lost if self.figure.more_is_better else lost

    def numbers(self, key: str) -> Floats | None:
        """Return the values of a swept key, where they are numbers in one unit."""
        found = [number_in(each) for each in self.outline.sweep[key]]
        alike = all(found) and len({each and each[1] for each in found}) == 1
        if alike:
            return np.array([each and each[0] for each in found], dtype=float)
        try:
            context = Context(self.outline.loaded.problem.time_unit)
            return np.array([Quantity("time").read(each, context) for each in self.outline.sweep[key]])
        except Unreadable:
            return None

    @cached_property
    def axis(self) -> str | None:
        """The swept key that charts run along: that with the most values, numbers first."""
        return max(
            self.outline.sweep,
            key=lambda key: (self.numbers(key) is not None, len(self.outline.sweep[key])),
            default=None,
        )

    @cached_property
    def lines(self) -> Indices:
        """The combinations along the axis in order, a row for each setting of the other keys."""
        sweep = self.outline.sweep
        if self.axis is None or not len(self.grid):
            return np.empty((0, 0), dtype=np.intp)
        places = np.arange(self.grid.shape[1]).reshape([len(each) for each in sweep.values()])
        lines = np.moveaxis(places, list(sweep).index(self.axis), -1).reshape(-1, len(sweep[self.axis]))
        return (
            lines
            if (numbers := self.numbers(self.axis)) is None
            else lines[:, np.argsort(numbers, kind="stable")]
        )

    def others(self, place: int) -> dict[str, Any]:
        """Return the values of the swept keys but the axis, at one combination."""
        return {key: value for key, value in self.points[place].swept.items() if key != self.axis}

    @cached_property
    def changes(self) -> list[Change]:
        """Each change of winner along the axis."""
        found, width = [], self.grid.shape[1]
        # Where every row failed, nothing is known of the winner.
        known = (np.array([row.status for row in self.rows])[self.grid] != "failed").any(axis=0)
        pairs = (pair for line in self.lines for pair in itertools.pairwise(line[known[line]].tolist()))
        for first, second in pairs:
            before, after = int(self.winners[first]), int(self.winners[second])
            if self.axis and before // width != after // width:
                ends = [number_in(self.points[each].swept[self.axis]) for each in (first, second)]
                with np.errstate(invalid="ignore"):
                    lead = (
                        self.badness[after - second + first] - self.badness[before],
                        self.badness[before - first + second] - self.badness[after],
                    )
                crosses = (
                    min(before, after) >= 0
                    and np.isfinite(lead).all()
                    and sum(lead) > 0
                    and len({each and each[1] for each in ends}) == 1
                )
                low, high = (each[0] if each and crosses else math.nan for each in ends)
                share = float(np.clip(lead[0] / sum(lead), 0, 1)) if crosses else math.nan
                found.append(Change(self.axis, first, second, low + share * (high - low)))
        return found

    @cached_property
    def swings(self) -> list[Swing]:
        """The inputs of the tornado, the one that matters most first."""
        own = self.of_part("sensitivity")
        found = [Swing(*each) for each in zip(self.outline.uncertain, own[1::2], own[2::2], strict=True)]
        return sorted(
            found,
            key=lambda each: (
                -np.nan_to_num(
                    np.abs(self.value[[each.low, each.high]] - self.value[own[0]]), nan=np.inf
                ).max()
            ),
        )

    def name_at(self, place: int) -> str | None:
        """Return the winner's name at one combination."""
        return self.points[winner].name if (winner := self.winners[place]) >= 0 else None

    def listed(self, rows: Sequence[int], most: int = 5) -> str:
        """Return some rows in a sentence."""
        return listing([self.words_for(row) for row in rows], most, width=200)

    def words_for(self, row: int) -> str:
        """Return a row's name, with its values of the sweep."""
        point = self.points[row]
        swept = ", ".join(f"{key} = {shown_value(value)}" for key, value in point.swept.items())
        name = quoted(point.name) if point.part == "scenarios" else point.name
        return name if not swept else swept if len(self.grid) == 1 else f"{name} at {swept}"


def quoted(name: str | None) -> str:
    """Write a scenario's name in a sentence."""
    return f"'{shorten(name)}'" if name else "none"
