"""The course of a semi-Markov process, from its Markov renewal equations.

The mean of each figure, from each state, is a polynomial in ln t on each of a run of panels, found by
collocation. Panels may be far longer than a stay, so a repair of an hour beside a life of years costs little.
"""

import heapq
import math
from collections import defaultdict

import numpy as np
from numpy.polynomial import chebyshev
from scipy import sparse

from maintopt.arrays import Floats, Indices, run_starts
from maintopt.errors import OutOfReach
from maintopt.evaluators.graded import convolution_rule
from maintopt.evaluators.states.kernel import Kernel

MOST_STATES, MOST_MOVES = 100, 600
_SIZE = 13
_NODES = chebyshev.chebpts2(_SIZE)
_FIT = np.linalg.inv(chebyshev.chebvander(_NODES, _SIZE - 1))
# The end nodes are moved inwards, to stay on their own side of a jump.
_INWARDS = 1 + 1e-13 * (np.eye(_SIZE)[0] - np.eye(_SIZE)[-1])
# After so many attempts at a panel, the tolerance is this.
_EASING = ((0, 1e-9), (400, 1e-7), (900, 1e-5))
_MOST_ATTEMPTS, _MOST_WORK = 2500, 1.5e8
_NARROWEST, _MOST_ROUNDING = 1e-9, 1e-4


class Renewed:
    """``figures`` has a row for each state. Each is right to a share of its size, or of its ``floor``."""

    resolution = 1e-18

    def __init__(
        self, kernel: Kernel, start: Floats, figures: Floats, floor: Floats, briefest: float
    ) -> None:
        """``briefest`` is the shortest mean stay above 0."""
        if len(start) > MOST_STATES or len(kernel.moves) > MOST_MOVES:
            raise OutOfReach
        self._kernel, self._start, self._figures, self._floor = kernel, start, figures, floor
        self._rounding, self._briefest, moves = 0.0, briefest, kernel.moves
        # The share of a time within which next to none of the chance of a random move by then lies.
        shapes = [
            np.min(np.log(law.age_at(1e-14) / law.age_at(1.0) + 1e-300)) for _, law in moves.clocks.random
        ]
        self._depth = math.exp(min(shapes, default=0.0))
        self._breaks = _Breaks(kernel, len(start))
        # Outcomes that join the same two states are one arc.
        pairs, arc = np.unique((moves.source * len(start) + moves.ends).ravel(), return_inverse=True)
        self._source, self._target = np.divmod(pairs, len(start))
        self._merge = sparse.csr_array((np.ones(len(arc)), (arc, np.arange(len(arc)))))
        self._atom_arcs = arc.reshape(2, -1)[:, kernel.atoms[0]]
        self._logs, self._width = [math.log(briefest) - 36], 4.0
        # The first panel is all earlier time, in which only the moves that take none have happened.
        self._series = np.zeros((64, len(start), _SIZE, figures.shape[1]))
        self._series[0, :, 0] = self._at_first()
        self._largest = np.abs(self._series[0, :, 0])
        self._attempts, self._work, self.accuracy = 0, 0, _EASING[0][1]

    @property
    def edges(self) -> Floats:
        """The times between which the figures are smooth, as far as they have been worked out."""
        return np.exp(self._logs)

    def at(self, times: Floats) -> Floats:
        """Return a row for each time. At a jump it is the value just after."""
        times = np.maximum(times * (1 + 1e-13), 1e-300)
        while self._logs[-1] < math.log(times.max()):
            self._extend()
        panel, basis = self._locate(times, self._logs)
        return np.asarray(np.einsum("td,s,tsdf->tf", basis, self._start, self._series[panel], optimize=True))

    def _at_first(self) -> Floats:
        (moves, chance), count = self._kernel.atoms, len(self._start)
        instant, matrix = self._kernel.moves.clocks.fixed[moves] == 0, np.zeros((count, count))
        arcs = self._atom_arcs[:, instant]
        np.add.at(matrix, (self._source[arcs], self._target[arcs]), chance[:, instant])
        staying = (1 - matrix.sum(axis=1))[:, None] * self._figures
        return np.asarray(np.linalg.solve(np.eye(count) - matrix, staying), dtype=np.float64)

    def _extend(self) -> None:
        left, self._attempts = self._logs[-1], self._attempts + 1
        if self._attempts > _MOST_ATTEMPTS or self._work > _MOST_WORK or self._rounding > _MOST_ROUNDING:
            raise OutOfReach
        right = min(left + self._width, math.log(self._breaks.after(math.exp(left))))
        values, visits = self._collocate([*self._logs, right])
        series, size = _FIT @ values, np.abs(values)
        # Rounding adds up over the visits that a panel spans.
        noise = 2e-15 * visits
        tolerance = max(each for attempts, each in _EASING if attempts < self._attempts) + noise
        # So does that of the times themselves, in a panel that is narrow and steep.
        jitter = 4e-15 * (abs(left) + 1) / (right - left) * np.abs(series[:, 1])
        scale = size.min(axis=1) + 1e-3 * size.max(axis=1) + 1e-5 * self._largest + self._floor
        error = float((np.abs(series[:, -2:]).max(axis=1) / (scale * tolerance + jitter)).max())
        if not math.isfinite(error):
            raise OutOfReach
        if accepted := error <= 1 or right - left <= 1.1 * _NARROWEST:
            if len(self._logs) == len(self._series):
                self._series = np.concatenate([self._series, 0 * self._series])
            self._series[len(self._logs)], self._rounding = series, self._rounding + noise
            self.accuracy = max(self.accuracy, tolerance, self._rounding)
            self._logs.append(right)
            self._largest = np.maximum(self._largest, size.max(axis=1))
        width = (right - left) * float(np.clip(0.8 * (error + 1e-30) ** -0.1, 0.2, 3))
        # A panel that a break cut short says nothing against the width that was meant.
        cut_short = accepted and right < left + self._width
        self._width = float(np.clip(max(width, self._width * cut_short), _NARROWEST, 4.0))

    def _collocate(self, logs: list[float]) -> tuple[Floats, float]:
        """Return the figures by state at the last panel's nodes, and the visits that this panel spans."""
        times = np.exp(logs[-2] + (logs[-1] - logs[-2]) * (_NODES + 1) / 2) * _INWARDS
        lasting, count = self._kernel.at(times)[0], len(self._start)
        node, panel, weights = self._weights(times, logs, lasting)
        known, last = lasting[:, :, None] * self._figures[:, None], panel == len(logs) - 1
        earlier = np.einsum(
            "abd,badf->abf", weights[:, ~last], self._series[panel[~last, None], self._target]
        )
        np.add.at(known, (self._source[:, None], node[~last]), earlier)
        matrix = np.eye(count * _SIZE).reshape(count, _SIZE, count, _SIZE)
        matrix[self._source[:, None], node[last], self._target[:, None]] -= weights[:, last] @ _FIT
        sides = np.column_stack([known.reshape(count * _SIZE, -1), np.ones(count * _SIZE)])
        solved = np.linalg.solve(matrix.reshape(count * _SIZE, -1), sides)
        return np.asarray(solved[:, :-1].reshape(known.shape), np.float64), float(np.abs(solved[:, -1]).max())

    def _weights(self, times: Floats, logs: list[float], lasting: Floats) -> tuple[Indices, Indices, Floats]:
        """Return pairs of a node and a panel, and what each arc takes of that panel's coefficients."""
        kernel, edges = self._kernel, np.exp(logs)
        near = edges[(edges > 1e-12 * times[0]) & (edges > times[0] - kernel.cuts[-1])]
        cuts = kernel.cuts[
            max(np.searchsorted(kernel.cuts, min(times[0], self._briefest) * self._depth) - 1, 0) :
        ]
        node, stay, rest, weight = convolution_rule(times, cuts, np.append(near, times[-1]), cuts[-1])
        density = kernel.at(stay.ravel())[1].reshape(2 * len(kernel.moves), -1)
        mass = np.asarray(self._merge @ density) * weight.ravel()
        self._work += stay.size * (len(kernel.moves) + 3)
        panel, basis = self._locate(rest, logs, rest.mean(axis=1, keepdims=True))
        weights = (mass.reshape(len(mass), *stay.shape).transpose(1, 0, 2) @ basis).transpose(1, 0, 2)

        moves, chance = kernel.atoms
        atom, at = np.nonzero((left := times - kernel.moves.clocks.fixed[moves, None]) > 0)
        atom_panel, basis = self._locate(left[atom, at], logs)
        sudden = np.zeros((len(mass), len(atom), _SIZE))
        np.add.at(sudden, (self._atom_arcs[:, atom], np.arange(len(atom))), chance[:, atom, None] * basis)

        block = np.append(node, at) * len(logs) + np.append(panel, atom_panel)
        order = np.argsort(block, kind="stable")
        starts = run_starts(block[order])
        node, panel = np.divmod(block[order[starts]], len(logs))
        weights = np.concatenate([weights, sudden], axis=1)[:, order]
        weights = np.add.reduceat(weights, starts, axis=1) if len(starts) else weights
        # The chances must add up exactly, or what the rule misses would leak away over many visits.
        total = np.zeros(lasting.shape)
        np.add.at(total, (self._source[:, None], node), weights[:, :, 0])
        factor = np.divide(1 - lasting, total, out=np.ones(total.shape), where=total > 1e-3)
        return node, panel, weights * factor[self._source[:, None], node][:, :, None]

    @staticmethod
    def _locate(times: Floats, logs: list[float], like: Floats | None = None) -> tuple[Indices, Floats]:
        edges = np.array([logs[0] - 1, *logs])
        panel = np.searchsorted(edges[1:-1], np.log(times if like is None else like))
        place = 2 * (np.log(times) - edges[panel]) / (edges[panel + 1] - edges[panel]) - 1
        return panel, np.asarray(chebyshev.chebvander(np.where(panel > 0, place, 0.0), _SIZE - 1), np.float64)


class _Breaks:
    """When a figure, or one of its first derivatives, can jump: at the sums of fixed times on a path."""

    _SMOOTH, _SLIGHT = 4, 1e-12

    def __init__(self, kernel: Kernel, states: int) -> None:
        moves, (atoms, chance) = kernel.moves, kernel.atoms
        sudden = dict(zip(atoms.tolist(), chance.sum(axis=0).tolist(), strict=True))
        fixed: defaultdict[int, set[float]] = defaultdict(set)
        for clocks in (moves.clocks, moves.needs):
            for source, time in zip(moves.source.tolist(), clocks.fixed.tolist(), strict=True):
                fixed[source].add(time if time > 0 else 0.0)
        self._before: defaultdict[int, set[tuple[int, float, int, float]]] = defaultdict(set)
        for move, (source, *ends) in enumerate(zip(moves.source.tolist(), *moves.ends.tolist(), strict=True)):
            for end in ends:
                self._before[end] |= (
                    {(source, float(moves.clocks.fixed[move]), 0, sudden[move])}
                    if move in sudden
                    else {(source, time, 1, 1.0) for time in fixed[source] | {0.0}}
                )
        self._waiting = [(0.0, 0, -1.0, state) for state in range(states)]
        self._seen: dict[tuple[str, int], int] = {}

    def after(self, now: float) -> float:
        """Return the next one."""
        while self._waiting and self._waiting[0][0] <= now * (1 + 1e-11):
            time, order, weight, state = heapq.heappop(self._waiting)
            if self._seen.get(key := (f"{time:.10e}", state), self._SMOOTH + 1) > order:
                self._seen[key] = order
                for source, delay, smoother, chance in self._before[state]:
                    if order + smoother <= self._SMOOTH and -weight * chance > self._SLIGHT:
                        heapq.heappush(
                            self._waiting, (time + delay, order + smoother, weight * chance, source)
                        )
        return self._waiting[0][0] if self._waiting else math.inf
