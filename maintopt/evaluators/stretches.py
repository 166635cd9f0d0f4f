"""A part between two PMs on a calendar: its expected failures, and the charge for its age at the end."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, chunks, least_in_runs, run_starts
from maintopt.evaluators.policies import POLICIES, Fleet
from maintopt.lifetimes.lives import Lives

Curve: TypeAlias = Callable[[Indices, Floats], Floats]

_MOST_FAILURES = 1e30
_NOT_WORTH_PM = 1e-6
# The tanh-sinh rule on (0, 1), which does not mind that both ends of the integrand are singular.
_STEPS = np.arange(-11, 12) / 4.4
_SHARES = 1 / (1 + np.exp(-np.pi * np.sinh(_STEPS)))
_WEIGHTS = np.cosh(_STEPS) * _SHARES * (1 - _SHARES) / (np.cosh(_STEPS) * _SHARES * (1 - _SHARES)).sum()
_HAZARDS = np.geomspace(1e-12, 30, 45)
_LIVES = np.arange(1, 81) / 8
_GOLDEN, _GOLDEN_STEPS = (5**0.5 - 1) / 2, 22
_PARTS_AT_ONCE = 2000


@dataclass(frozen=True, eq=False)
class Stretches:
    """Parts that a failure ``renews``, or leaves as old as they were. Times are in each part's own use."""

    lives: Lives
    renews: Mask
    age: Floats

    @cached_property
    def fleet(self) -> Fleet:
        """The parts' long-run rates, under PM at a fixed interval."""
        block, patched = (list(POLICIES).index(name) for name in ("block", "minimal_repair"))
        return Fleet(self.lives, np.where(self.renews, block, patched))

    def from_new(self, parts: Indices, time: Floats) -> Floats:
        """Return the expected failures within some times of a PM. The two broadcast."""
        parts, time = np.broadcast_arrays(parts, time)
        counts, inside = np.zeros(time.size), np.flatnonzero(time > 0)
        own, spans = parts.ravel()[inside], time.ravel()[inside]
        for rows in chunks(len(inside), 65_536):
            counts[inside[rows]] = self.fleet.rates(own[rows], spans[rows]).failure * spans[rows]
        return np.fmin(counts, _MOST_FAILURES).reshape(time.shape)

    def from_today(self, parts: Indices, time: Floats) -> Floats:
        """Likewise from today, for parts that have reached their ages."""
        parts, time = np.broadcast_arrays(parts, time)
        counts, own, spans = np.empty(time.size), parts.ravel(), time.ravel()
        aged = self.age[own] > 0
        counts[~aged] = self.from_new(own[~aged], spans[~aged])
        for rows in chunks(len(old := np.flatnonzero(aged)), 8192):
            counts[old[rows]] = self._delayed(own[old[rows]], spans[old[rows]])
        return counts.reshape(time.shape)

    def _delayed(self, parts: Indices, time: Floats) -> Floats:
        """Where a failure renews, average what follows the first one over the time at which that comes."""
        lives, age = self.lives.take(parts), self.age[parts]
        worn, reached = lives.at(lambda life, at: life.cumulative_hazard(at), [age, age + time])
        counts: Floats = np.clip(reached - worn, 0.0, _MOST_FAILURES)
        if len(own := np.flatnonzero(self.renews[parts] & (counts > 1e-12))):
            failed = -np.expm1(-counts[own])
            level = worn[own] - np.log1p(-_SHARES[:, None] * failed)
            first = lives.take(own).at(lambda life, total: life.age_at(total), level) - age[own]
            counts[own] = failed * (1 + _WEIGHTS @ self.from_new(parts[own], time[own] - first.clip(min=0)))
        return counts


class Valleys(NamedTuple):
    """The places at which some parts' curves may be least, in order of part."""

    part: Indices
    place: Floats
    value: Floats


@dataclass(frozen=True, eq=False)
class LongRun:
    """What the parts cost if each is left to its own best interval, between ``shortest`` and ``longest``."""

    stretches: Stretches
    pm_cost: Floats
    failure_cost: Floats
    shortest: Floats
    longest: Floats

    @cached_property
    def best(self) -> tuple[Floats, Floats]:
        """Each part's interval, infinite for no PM, and its cost per time."""

        def rate(parts: Indices, time: Floats) -> Floats:
            failures = self.stretches.from_new(parts, time)
            return (self.pm_cost[parts] + self.failure_cost[parts] * failures) / time

        found = _valleys(
            rate, np.arange(len(self.pm_cost)), lambda parts: self._grid(parts, self.shortest[parts])
        )
        least = least_in_runs(found.value, run_starts(found.part), found.part)
        unmaintained = np.where(self.failure_cost > 0, self.stretches.fleet.unmaintained_rate, 0.0)
        never = np.where(self.longest == np.inf, self.failure_cost * unmaintained, np.inf)
        worth = found.value[least] < never * (1 - _NOT_WORTH_PM)
        return np.where(worth, found.place[least], np.inf), np.minimum(found.value[least], never)

    def charge(self, age: Floats) -> Floats:
        """Return, by part and then any axis, the charge for ending at some ages since a PM.

        It is the least that the stretch can still cost, its PM included, beyond the long-run rate.
        """
        parts = np.arange(len(age))
        found = self._troughs
        now = self._excess(parts[:, None], age)
        least = np.where(age >= np.minimum(self.shortest, self.longest)[:, None], now, np.inf)
        ahead = np.where(found.place[:, None] >= age[found.part], found.value[:, None], np.inf)
        least = np.minimum(least, np.minimum.reduceat(ahead, run_starts(found.part)))
        return np.asarray(self.pm_cost[:, None] + (least - now))

    def charge_untouched(self, time: Floats) -> Floats:
        """Likewise for parts that have had no PM in some time from today."""
        age = self.stretches.age
        charge = self.charge((age + time)[:, None])[:, 0]
        if not len(own := np.flatnonzero(self.stretches.renews & (age > 0) & (age + time < self.longest))):
            return charge

        def excess(parts: Indices, later: Floats) -> Floats:
            return (
                self.failure_cost[parts] * self.stretches.from_today(parts, later)
                - self.best[1][parts] * later
            )

        def grid(parts: Indices) -> Floats:
            lives = np.concatenate([[0.0], _LIVES[:24], _LIVES[25:48:2], [30.0]])
            later = time[parts, None] + lives * self.stretches.fleet.mean_life[parts, None]
            # The first life may end within a moment, or have most of its length still to go.
            steps = (
                self._grid(parts, age[parts] + time[parts], _HAZARDS[24::3], _LIVES[:0]) - age[parts, None]
            )
            least = np.maximum(time[parts], self.shortest[parts] - age[parts])
            return np.sort(np.hstack([later, steps])).clip(least[:, None], (self.longest - age)[parts, None])

        found = _valleys(excess, own, grid)
        charge[own] = (
            self.pm_cost[own]
            + np.minimum.reduceat(found.value, run_starts(found.part))
            - excess(own, time[own])
        )
        return charge

    @cached_property
    def _troughs(self) -> Valleys:
        return _valleys(
            self._excess, np.arange(len(self.pm_cost)), lambda own: self._grid(own, self.shortest[own])
        )

    def _excess(self, parts: Indices, time: Floats) -> Floats:
        return self.failure_cost[parts] * self.stretches.from_new(parts, time) - self.best[1][parts] * time

    def _grid(
        self, parts: Indices, least: Floats, hazards: Floats = _HAZARDS, lives: Floats = _LIVES
    ) -> Floats:
        """Return times close enough together to show every valley: by hazard, by mean lives, and far out."""
        own, mean = self.stretches.lives.take(parts), self.stretches.fleet.mean_life[parts]
        early = own.at(lambda life, level: life.age_at(level), hazards[:, None])
        furthest = np.where(self.stretches.renews[parts], 1e3 * mean, self.stretches.fleet.horizon()[parts])
        furthest = np.where(
            self.longest[parts] < np.inf, self.longest[parts], np.minimum(furthest, 1e9 * mean)
        )
        late = np.geomspace(np.minimum(10 * mean, furthest), furthest, max(len(lives) // 2, 2))
        times = np.sort(np.vstack([early, lives[:, None] * mean, late]), axis=0)
        return np.asarray(times.clip(np.maximum(least, 1e-30 * mean), np.maximum(furthest, least)).T)


def _valleys(curve: Curve, parts: Indices, grid_of: Callable[[Indices], Floats]) -> Valleys:
    """Return each part's local minima on its grid, refined by golden sections, and the grid's ends."""
    found = []
    for rows in chunks(len(parts), _PARTS_AT_ONCE):
        own, grid = parts[rows], grid_of(parts[rows])
        value = curve(own[:, None], grid)
        padded = np.pad(value, ((0, 0), (1, 1)), "edge")
        before, after = padded[:, :-2], padded[:, 2:]
        clear = np.maximum(before, after) - value > 1e-10 * np.abs(value)
        row, at = np.nonzero((value <= before) & (value <= after) & clear)
        low, high = grid[row, np.maximum(at - 1, 0)], grid[row, np.minimum(at + 1, grid.shape[1] - 1)]
        found.append((own[row], *_golden(curve, own[row], low, high)))
        every = np.arange(len(own))
        found += [(own, grid[every, at], value[every, at]) for at in (0, -1, value.argmin(axis=1))]
    part, place, value = map(np.concatenate, zip(*found, strict=True))
    order = np.argsort(part, kind="stable")
    return Valleys(part[order], place[order], value[order])


def _golden(curve: Curve, parts: Indices, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    inner = low + _GOLDEN * (high - low)
    value = curve(parts, inner)
    for _ in range(_GOLDEN_STEPS):
        other = low + high - inner
        tried = curve(parts, other)
        better = tried < value
        inner, dropped = np.where(better, other, inner), np.where(better, inner, other)
        low, high = np.where(dropped < inner, dropped, low), np.where(dropped > inner, dropped, high)
        value = np.minimum(value, tried)
    return inner, value
