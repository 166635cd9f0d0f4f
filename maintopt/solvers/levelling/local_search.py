"""Moves jobs out of overloaded periods, by the breakout method (Morris, 1993).

Each hour of excess has a weight. Jobs move while that lowers the weighted excess; then the weights of the
periods that are still overloaded rise, which pushes work on through full periods to those with room.
"""

from collections import defaultdict

import numpy as np

from maintopt.arrays import Floats, Indices, run_starts, spans
from maintopt.solvers.clock import Clock
from maintopt.solvers.levelling.form import ROUNDING, Jobs

# An hour of excess outweighs any movement, and an hour that cannot be bought outweighs overtime.
_EXCESS_WEIGHT, _OVERTIME_SHARE = 1e6, 1e-2
# The rounds without a better assignment after which the search gives up.
_PATIENCE = 150


def relieve(jobs: Jobs, chosen: Indices, least: Floats, clock: Clock) -> Indices:
    """Return an assignment with less excess, and then less movement. ``least`` is an excess to stop at."""
    if not jobs.movable.any():
        return chosen
    search = _Search(jobs, chosen)
    weights, best, lowest, waited = search.base_weights.copy(), chosen, np.inf, 0
    while waited < _PATIENCE and clock.remaining > 0:
        excess = search.over.clip(min=0)
        if (total := float((excess * search.base_weights).sum())) < lowest * (1 - 1e-9):
            waited *= total > 0.995 * lowest
            best, lowest = search.chosen.copy(), total
        if not (open_resources := excess.sum(axis=1) > 1.001 * least + 1e-6).any():
            break
        search.step(weights, moving_back=False)
        # If a sliver of excess raised its weight as fast as a heap, it would bar the heap's way.
        excess = search.over.clip(min=0) * open_resources[:, None]
        rise = excess / excess.max(axis=1, keepdims=True).clip(min=1e-12)
        weights += rise * search.base_weights * search.random.uniform(0.5, 1.5, rise.shape)
        waited += 1
    search = _Search(jobs, best)
    while search.step(search.base_weights, moving_back=True) and clock.remaining > -0.5:
        pass
    return search.chosen


class _Search:
    """An assignment, and how far its load is over the capacity of each resource in each period."""

    def __init__(self, jobs: Jobs, chosen: Indices) -> None:
        self.jobs, self.chosen, self.random = jobs, chosen.copy(), np.random.default_rng(0)
        self.over = jobs.load(chosen) - jobs.capacity * (1 + ROUNDING) - 1e-9
        bought = jobs.overtime_cost < np.inf
        dearest = jobs.overtime_cost[bought].max(initial=0.0) or 1.0
        share = np.where(bought, _OVERTIME_SHARE * (jobs.overtime_cost / dearest).clip(0.01, 1), 1.0)
        usual = np.median(jobs.hours[jobs.hours > 0]) if jobs.hours.any() else 1.0
        self.base_weights = np.repeat(share * _EXCESS_WEIGHT / usual, jobs.periods).reshape(self.over.shape)
        # Most jobs need few of the resources, so each keeps a short list of its own.
        most = max(int(np.count_nonzero(jobs.hours, axis=1).max()), 1)
        resources = np.argsort(jobs.hours == 0, axis=1, kind="stable")[:, :most]
        self._hours = np.ascontiguousarray(np.take_along_axis(jobs.hours, resources, axis=1).T)
        self._rows = np.ascontiguousarray(resources.T * jobs.periods)
        self._least_movement = np.minimum.reduceat(jobs.movement, jobs.starts[:-1])
        self._links: defaultdict[int, list[tuple[int, int, int]]] = defaultdict(list)
        for first, second, gap in zip(*(each.tolist() for each in jobs.links), strict=True):
            self._links[first].append((second, -1, gap))
            self._links[second].append((first, 1, gap))

    def step(self, weights: Floats, moving_back: bool) -> int:
        """Make the moves that gain, and return how many."""
        return self._make(self._promising(weights.ravel(), moving_back), weights.ravel().tolist())

    def _promising(self, weights: Floats, moving_back: bool) -> Indices:
        """Return the options that would gain if taken alone, most relief for the movement first."""
        jobs, over, at = self.jobs, self.over.ravel(), self.jobs.period[self.chosen]
        cells, now = self._rows + at, jobs.movement[self.chosen]
        relief = (weights[cells] * over[cells].clip(0, self._hours)).sum(axis=0)
        own = np.flatnonzero(((relief > 0) | (moving_back & (now > self._least_movement))) & jobs.movable)
        options = spans(jobs.starts[own], np.diff(jobs.starts)[own])
        job = jobs.job[options]
        cells, hours = self._rows[:, job] + jobs.period[options], self._hours[:, job]
        gain = relief[job] - (weights[cells] * (over[cells] + hours).clip(0, hours)).sum(axis=0)
        further = jobs.movement[options] - now[job]
        kept = np.flatnonzero((gain > further + 1e-3) & (options != self.chosen[job]))
        kept = kept[self._keep_links(job[kept], jobs.period[options[kept]], at)]
        merit = (gain[kept] + 1) / further[kept].clip(min=0.5) * self.random.uniform(0.8, 1.2, len(kept))
        order = kept[np.lexsort((-merit, at[job[kept]]))]
        # A period needs only enough candidates to clear its excess, with some to spare.
        source, running = at[job[order]], np.cumsum(relief[job[order]]) - relief[job[order]]
        firsts = run_starts(source)
        first = np.repeat(firsts, np.diff(firsts, append=len(order)))
        needed = (weights * over.clip(min=0)).reshape(self.over.shape).sum(axis=0)[source]
        rank = np.arange(len(order)) - first
        enough = (running - running[first] <= 6 * needed) | (rank < 30) | moving_back
        return np.asarray(options[order[enough][np.argsort(rank[enough], kind="stable")]])

    def _keep_links(self, job: Indices, to: Indices, at: Indices) -> Indices:
        first, second, most = self.jobs.links
        low, high = np.zeros_like(at), np.full_like(at, self.jobs.periods)
        np.minimum.at(high, second, at[first] + most)
        np.maximum.at(low, first, at[second] - most)
        return np.flatnonzero((low[job] <= to) & (to <= high[job]))

    def _make(self, options: Indices, weights: list[float]) -> int:
        """Take each option that still gains after those before it."""
        jobs, over, chosen, made = self.jobs, self.over.ravel().tolist(), self.chosen, set()
        job = jobs.job[options]
        columns = (
            *(options, job, jobs.period[chosen[job]], jobs.period[options]),
            *(
                jobs.movement[chosen[job]] - jobs.movement[options],
                self._rows[:, job].T,
                self._hours[:, job].T,
            ),
        )
        for option, own, source, target, gain, rows, hours in zip(
            *(each.tolist() for each in columns), strict=True
        ):
            if own in made:
                continue
            for row, need in zip(rows, hours, strict=True):
                gain += weights[row + source] * min(max(over[row + source], 0.0), need)
                gain -= weights[row + target] * min(max(over[row + target] + need, 0.0), need)
            links = self._links.get(own, ())
            if gain > 1e-3 and all(
                sign * (target - jobs.period[chosen[other]]) <= most for other, sign, most in links
            ):
                for row, need in zip(rows, hours, strict=True):
                    over[row + source] -= need
                    over[row + target] += need
                chosen[own] = option
                made.add(own)
        self.over = np.reshape(over, self.over.shape)
        return len(made)
