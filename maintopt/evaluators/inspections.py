"""Parts that are inspected at an interval: for a failure that is hidden, or for a defect before it is one.

The second is the delay-time model of Christer. Both rest on where, between two inspections, a life ends.
"""

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from maintopt.arrays import Floats, Indices, chunks, groups_of
from maintopt.evaluators.log_tables import LogTable, Panels
from maintopt.lifetimes import Lifetime
from maintopt.lifetimes.lives import Lives

# A life that is narrower than this share of its median takes too many terms.
NARROWEST = 0.03

# Gregory's rule: a sum is its integral, plus these times the differences of its first terms.
_GREGORY = (1 / 2, -1 / 12, 1 / 24, -19 / 720, 3 / 160, -863 / 60480, 275 / 24192, -33953 / 3628800)
_ORDERS = np.arange(len(_GREGORY))
_TAIL = np.array(_GREGORY) @ (
    special.comb(_ORDERS[:, None], _ORDERS) * (-1.0) ** (_ORDERS[:, None] + _ORDERS)
)
_LEVELS = np.array([1e-9, 1e-5, 1e-3, 0.03, 0.25, 0.9, 2.5, 6, 12, 24])[:, None]
_SHARES = np.concatenate([[0, 0.5, 1], 4.0 ** -np.arange(1, 7), 1 - 4.0 ** -np.arange(1, 5)])[:, None]
_POINTS, _WEIGHTS = legendre.leggauss(8)


def spread_of(lives: Lives) -> Floats:
    """Return about a standard deviation of each life, as a share of its median."""
    return lives.gather(lambda life, _: (life.quantile(0.84) - life.quantile(0.16)) / 2 / life.quantile(0.5))


class Phases:
    """Where lives end, between inspections that are counted from when the part was new."""

    def __init__(self, lives: Lives) -> None:
        self.lives, self.mean = lives, lives.gather(lambda life, _: life.mean)
        self.spread = spread_of(lives)
        # Beyond so many inspections, a law is smooth from one to the next.
        self._terms = (8 * np.ceil(np.clip(1 / self.spread, 2, 1 / NARROWEST))).astype(np.intp)

    def survivors(self, parts: Indices, interval: Floats, since: Floats) -> Floats:
        """Return the sum of R(k t + s) over k from 0, less the mean life over t, which would swamp it."""
        found = np.empty(len(parts))
        for members, life in self.lives.take(parts).groups:
            for terms, own in groups_of(self._terms[parts[members]]):
                for some in (own[rows] for rows in chunks(len(own), 60_000 // terms)):
                    at = members[some]
                    found[at] = _sum(life.take(some), terms, interval[at], since[at])
        return found

    def ended(self, parts: Indices, interval: Floats, since: Floats) -> Floats:
        """Return the chance that a life ends within so long of the inspection before it."""
        return (self.survivors(parts, interval, 0 * since) - self.survivors(parts, interval, since)).clip(
            0, 1
        )

    def horizon(self) -> Floats:
        """Return an age that no life passes."""
        return self.lives.gather(lambda life, _: life.horizon())


def _sum(life: Lifetime, terms: int, interval: Floats, since: Floats) -> Floats:
    lasting = life.sf(np.arange(terms + len(_TAIL))[:, None] * interval + since)
    head = lasting[:terms].sum(axis=0) + np.einsum("k,kp->p", _TAIL, lasting[terms:])
    return np.asarray(head - life.restricted_mean(terms * interval + since) / interval)


def failure_finding(phases: Phases) -> LogTable:
    """Tabulate PMs, failures, tests and hidden time, per unit of working time."""
    mean = phases.mean

    def rates(parts: Indices, interval: Floats) -> Floats:
        excess = phases.survivors(parts, interval, 0 * interval) / mean[parts]
        return np.array([0 * interval, 1 / mean[parts], 1 / interval + excess, excess * interval])

    floor = np.array([1 / mean, 0 * mean, 0 * mean, 0 * mean])
    horizon = phases.horizon()
    return LogTable(rates, Panels.between(mean, horizon, 100 * horizon, 1e12 * horizon), floor, 1e-8)


class Delays:
    """How long a defect takes to become a failure: a ``fixed`` time, or where that is NaN one of the laws."""

    def __init__(self, fixed: Floats, laws: Lives) -> None:
        """``laws`` has one for every part, which is not used where the time is fixed."""
        self.fixed, self.laws, self.is_fixed = fixed, laws, ~np.isnan(fixed)
        self.mean = np.where(self.is_fixed, fixed, laws.gather(lambda life, _: life.mean))
        self.cuts = np.where(self.is_fixed, fixed, laws.at(lambda life, level: life.age_at(level), _LEVELS))
        self.horizon = np.where(self.is_fixed, fixed, laws.gather(lambda life, _: life.horizon()))


def on_condition(phases: Phases, delays: Delays) -> LogTable:
    """Tabulate the same, where the lives are the times to a defect and no failure is hidden."""
    mean, onset_cuts = phases.mean, phases.lives.at(lambda life, level: life.age_at(level), _LEVELS)

    def rates(parts: Indices, interval: Floats) -> Floats:
        failed, lingered, passed = np.hstack(
            [_cycle(phases, delays, onset_cuts, parts[own], interval[own]) for own in chunks(len(parts), 512)]
        )
        counts = np.array([1 - failed, failed, passed + 1 - failed, 0 * failed])
        return np.asarray(counts / (mean[parts] + lingered))

    # A fixed delay allows no failure up to a point, which no logarithm could follow.
    floor = np.array([1 / mean, np.where(delays.is_fixed, 1.0, 1e-6) / mean, 0.1 / mean, 1 + 0 * mean])
    panels = Panels.between(
        np.minimum(mean, delays.mean), delays.mean, mean, phases.horizon() + delays.horizon
    )
    return LogTable(rates, panels, floor, 3e-8)


def _cycle(phases: Phases, delays: Delays, onset_cuts: Floats, parts: Indices, interval: Floats) -> Floats:
    """Return the chance of a failure, the mean time run with the defect, and the inspections before it.

    A defect with the delay y is missed if it arises within t - y of an inspection.
    """
    cuts = onset_cuts[:, parts]
    # A narrow life ends at much the same place after an inspection, whichever that is.
    phase = np.where(cuts[6] - cuts[3] < 3 * interval, cuts % interval, cuts)
    edges = np.sort(
        np.vstack([_SHARES * interval, delays.cuts[:, parts], interval - phase]).clip(0, interval).T
    )
    row, at = np.nonzero(np.diff(edges) > 1e-14 * edges[:, 1:])
    start, end, own = edges[row, at], edges[row, at + 1], parts[row]
    delay, weight = start + (end - start) * (_POINTS[:, None] + 1) / 2, (end - start) * _WEIGHTS[:, None] / 2
    whole, laws = phases.survivors(parts, interval, 0 * interval), delays.laws.take(own)
    later = phases.survivors(np.tile(own, 8), np.tile(interval[row], 8), (interval[row] - delay).ravel())
    missed = (whole[row] - later.reshape(delay.shape)).clip(0, 1)
    lasting = np.where(
        delays.is_fixed[own], delay < delays.fixed[own], laws.at(lambda life, y: life.sf(y), delay)
    )
    # Each stretch gets its exact mass, which a density that is infinite at 0 would not give it.
    density = weight * laws.at(lambda life, y: life.pdf(y), delay) + 1e-300
    mass = np.diff(laws.at(lambda life, y: life.cdf(y), [start, end]), axis=0)[0]
    failed = np.bincount(row, mass * (density * missed).sum(axis=0) / density.sum(axis=0), len(parts))
    if (fixed := delays.is_fixed[parts]).any():
        left = np.maximum(interval - delays.fixed[parts], 0.0)[fixed]
        failed[fixed] = phases.ended(parts[fixed], interval[fixed], left)
    lingered = np.bincount(row, (weight * lasting * missed).sum(axis=0), len(parts))
    return np.array([failed.clip(0, 1), lingered, np.maximum(whole + phases.mean[parts] / interval - 1, 0.0)])
