"""The course of a Markov chain: the mean of some figures of its state, at any time."""

import math

import numpy as np
from scipy import linalg, sparse, special

from maintopt.arrays import Floats
from maintopt.errors import OutOfReach
from maintopt.evaluators.states.elimination import Elimination, without_loops

MOST_SQUARED = 300
_TERMS = 25
_MOST_STEPS, _STEP_WORK = 20_000, 1e9
_SPAN, _MOST_VECTORS = 100.0, 120


def _poisson(steps: Floats, mean: Floats | float) -> Floats:
    return np.asarray(np.exp(special.xlogy(steps, mean) - mean - special.gammaln(steps + 1)))


_STEPS = np.arange(float(_TERMS))
_FIRST_WEIGHTS = _poisson(_STEPS, 1 / 8)


class Squared:
    """A small chain. The chances over a short time are squared again and again, with no term negative."""

    accuracy, resolution = 1e-11, 1e-30
    edges = np.empty(0)

    def __init__(self, rates: Floats, start: Floats, figures: Floats) -> None:
        """``rates`` has none from a state to itself."""
        self._pace = 1.05 * float((leaving := rates.sum(axis=1)).max()) or 1.0
        terms = np.empty((_TERMS, *rates.shape))
        terms[0] = np.eye(len(start))
        terms[1] = rates / self._pace + np.diag(1 - leaving / self._pace)
        known = 2
        while known < _TERMS:
            more = min(known - 1, _TERMS - known)
            np.matmul(terms[1 : more + 1], terms[known - 1], out=terms[known : known + more])
            known += more
        self._early, self._figures = start @ terms, figures
        self._powers, self._settled = [np.einsum("k,kij->ij", _FIRST_WEIGHTS, terms)], False

    def at(self, times: Floats) -> Floats:
        """Return a row for each time."""
        whole, rest = np.divmod(np.minimum(times * self._pace * 8, 1e300), 1.0)
        chances = _poisson(_STEPS, rest[:, None] / 8) @ self._early
        places = int(whole.max(initial=0.0)).bit_length()
        while len(self._powers) < places and not self._settled:
            self._square()
        for power in self._powers[:places]:
            # Where the last power has settled, it stands for all the higher ones.
            odd = whole > 0 if power is self._powers[-1] else whole % 2 > 0
            chances[odd], whole = chances[odd] @ power, whole // 2
        return chances @ self._figures

    def _square(self) -> None:
        square = self._powers[-1] @ self._powers[-1]
        # Rows that sum to 1 keep rounding from passing for a slow leak.
        square = np.where(square > 1e-290, square / square.sum(axis=1, keepdims=True), 0.0)
        self._settled = bool((np.abs(square - self._powers[-1]) <= 1e-14 * square).all())
        self._powers.append(square)


class Stepped:
    """A large chain: step by step until its shape has settled, and where that is too far off, projected."""

    edges = np.empty(0)

    def __init__(self, rates: sparse.csr_array, start: Floats, figures: Floats) -> None:
        figures = np.column_stack([figures, np.ones(len(start))])
        self._rates, self._start, self._figures = without_loops(rates), start, figures
        # Uniformisation: the chain as steps that come at one pace.
        self._pace = 1.05 * float((leaving := self._rates.sum(axis=1)).max()) or 1.0
        steps = self._rates / self._pace + sparse.diags_array(1 - leaving / self._pace)
        self._step, self._live = sparse.csr_array(steps.T), leaving > 0
        # The figures in the states that are left again, and then in those that are not.
        self._split = np.vstack([figures.T * self._live, figures.T * ~self._live])
        self._chances, self._history = start, [self._split @ start]
        self._most = int(min(_MOST_STEPS, _STEP_WORK / self._step.nnz))
        self._settled, self._projections = math.inf, dict[int, _Projection | None]()
        self._decay, self._sink = 0.0, np.zeros(figures.shape[1])
        self.accuracy, self.resolution, self._first = 1e-10, 1e-30, self._most / 4 / self._pace

    def at(self, times: Floats) -> Floats:
        """Return a row for each time."""
        return np.array([self._at(time) for time in times.tolist()]).reshape(len(times), -1)

    def _at(self, time: float) -> Floats:
        while len(self._history) <= min(
            needed := _last_step(min(time, self._settled) * self._pace), self._most
        ):
            self._advance()
        if needed >= len(self._history):
            try:
                return self._projected(time)
            except OutOfReach:
                if self._most * self._step.nnz > 10 * _STEP_WORK or self._most > 10 * _MOST_STEPS:
                    raise
                self._most *= 20
                return self._at(time)
        mean = min(time, self._settled) * self._pace
        first = max(int(mean - 12 * math.sqrt(mean)), 0)
        weights = _poisson(np.arange(float(first), needed + 1), mean)
        live, dead = (weights / weights.sum() @ np.array(self._history[first : needed + 1])).reshape(2, -1)
        worn = self._decay * max(time - self._settled, 0.0)
        found: Floats = (
            live[:-1] * math.exp(-worn) + dead[:-1] - math.expm1(-worn) * live[-1] * self._sink[:-1]
        )
        return found

    def _advance(self) -> None:
        for _ in range(32):
            before, self._chances = self._chances, np.asarray(self._step @ self._chances)
            self._history.append(self._split @ self._chances)
        self._chances[self._chances < 1e-280] = 0.0
        live = self._chances * self._live
        telling = (live > 1e-30 * live.sum()) | ((live > before) & (before > 1e-270))
        with np.errstate(all="ignore"):
            steady = not telling.any() or np.ptp(live[telling] / before[telling]) < 5e-15
        if steady and self._settled == math.inf:
            # From here on every chance falls at one rate: that of the flow into the final states.
            flow = (live @ self._rates) * ~self._live
            if flow.any():
                self._decay, self._sink = flow.sum() / live.sum(), flow @ self._figures / flow.sum()
            self._settled = (math.sqrt(len(self._history) + 36) + 6) ** 2 / self._pace
            self._most = max(self._most, _last_step(self._settled * self._pace))

    def _projected(self, time: float) -> Floats:
        window = max(math.floor(math.log(time / self._first, _SPAN)), 0)
        if window not in self._projections:
            self._projections[window], first = None, self._first * _SPAN**window
            self._projections[window] = _Projection(self._rates, self._start, self._figures[:, :-1], first)
        if (projection := self._projections[window]) is None:
            raise OutOfReach
        self.accuracy, self.resolution = 1e-7, max(self.resolution, projection.resolution)
        found: Floats = projection.at(np.array([time]))[0]
        return found


def _last_step(mean: float) -> int:
    return int(min(mean + 12 * math.sqrt(mean) + 100, 1e18))


class _Projection:
    """Arnoldi's method on the resolvent, over one span of times."""

    def __init__(self, rates: sparse.csr_array, start: Floats, figures: Floats, first: float) -> None:
        self._shift = 0.5 / first
        resolvent = Elimination(rates, np.full(len(start), self._shift))
        basis, small = np.zeros((_MOST_VECTORS + 1, len(start))), np.zeros((_MOST_VECTORS + 1, _MOST_VECTORS))
        basis[0], probes = start / (norm := np.linalg.norm(start)), first * np.geomspace(1, _SPAN, 9)
        last, largest = np.array(np.inf), np.abs(figures).max(axis=0)
        for size in range(1, _MOST_VECTORS + 1):
            vector = self._shift * resolvent.times(basis[size - 1])
            for _ in range(2):
                small[:size, size - 1] += (along := basis[:size] @ vector)
                vector -= along @ basis[:size]
            small[size, size - 1] = length = np.linalg.norm(vector)
            if size % 8 == 0 or length < 1e-14:
                self._reduce(small[:size, :size], norm * basis[:size] @ figures)
                found, self.resolution = self.at(probes), 1e-13 if size < _MOST_VECTORS / 2 else 1e-8
                floor = self.resolution * largest
                found = np.where(np.abs(found) <= 2 * largest, found, np.nan)
                if length < 1e-14 or (np.abs(found - last) <= 1e-8 * np.abs(found) + floor).all():
                    return
                last = found
            basis[size] = vector / length
        raise OutOfReach

    def _reduce(self, small: Floats, figures: Floats) -> None:
        """Leave out the modes that are long over by the first time. Their rates would swamp the others'."""
        form, turn, slow = linalg.schur(
            small, sort=lambda real, imaginary: math.hypot(real, imaginary) > 1e-4
        )
        self._first = turn[0, :slow]
        if slow < len(small):
            coupling = linalg.solve_sylvester(form[:slow, :slow], -form[slow:, slow:], form[:slow, slow:])
            self._first = self._first + coupling @ turn[0, slow:]
        self._growth = self._shift * (np.eye(slow) - np.linalg.inv(form[:slow, :slow]))
        self._figures = turn[:, :slow].T @ figures

    def at(self, times: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return np.array(
                [linalg.expm(time * self._growth) @ self._first @ self._figures for time in times]
            )
