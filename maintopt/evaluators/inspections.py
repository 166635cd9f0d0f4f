"""Parts that are inspected at an interval: for a failure that is hidden, or for a defect before it is one.

The second is the delay-time model of Christer. Both rest on where, between two inspections, a life ends.
"""

from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev, legendre
from scipy import special

from maintopt.arrays import Floats, Indices, chunks, groups_of
from maintopt.evaluators.log_tables import Integrals, LogTable, Panels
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
# Nothing is worth anything after so many times 1 / rate.
_FORGOTTEN = 40.0
_POINTS, _WEIGHTS = legendre.leggauss(8)
_NODES, _SMOOTH = chebyshev.chebpts2(21), 1e-13
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))


def spread_of(lives: Lives) -> Floats:
    """Return about a standard deviation of each life, as a share of its median."""
    return lives.gather(lambda life, _: (life.quantile(0.84) - life.quantile(0.16)) / 2 / life.quantile(0.5))


class Phases:
    """Where lives end, between inspections that are counted from when the part was new.

    With a ``rate`` of discount, each period counts at its worth as it begins, and ``mean`` is discounted too.
    """

    def __init__(self, lives: Lives, rate: float = 0.0) -> None:
        self.lives, self.rate, self.spread = lives, rate, spread_of(lives)
        self.horizon = lives.gather(lambda life, _: life.horizon())
        self._worked = _discounted_run(lives, self.horizon, rate) if rate else None
        self.mean = lives.gather(lambda life, _: life.mean)
        if self._worked:
            self.mean = self._worked.up_to(np.arange(len(lives)), self.horizon)[0]
        # Beyond so many inspections, a law is smooth from one to the next.
        self._terms = (8 * np.ceil(np.clip(1 / self.spread, 2, 1 / NARROWEST))).astype(np.intp)

    def survivors(self, parts: Indices, interval: Floats, since: Floats) -> Floats:
        """Return the sum of R(k t + s) over k from 0, less the mean life over t, which would swamp it."""
        found = np.empty(len(parts))
        # A long interval reaches the horizon in a few terms, and leaves no tail. Powers of 2 make few groups.
        reaching = 2 ** np.ceil(np.log2(np.maximum(self.horizon[parts] / interval, 1)))
        counts = np.minimum(reaching, self._terms[parts]).astype(np.intp)
        for members, life in self.lives.take(parts).groups:
            for terms, own in groups_of(counts[members]):
                tail = _TAIL if (reaching[members[own]] > terms).any() else _TAIL[:0]
                for some in (own[rows] for rows in chunks(len(own), 60_000 // (terms + len(tail)))):
                    at, law = members[some], life.take(some)
                    starts = np.arange(terms + len(tail))[:, None] * interval[at]
                    end = terms * interval[at] + since[at]
                    lasting = law.sf(starts + since[at]) * (np.exp(-self.rate * starts) if self.rate else 1.0)
                    worked = self._up_to(parts[at], end, since[at]) if self.rate else law.restricted_mean(end)
                    found[at] = lasting[:terms].sum(axis=0) + np.einsum("k,kp->p", tail, lasting[terms:])
                    found[at] -= worked / interval[at]
        return found

    def survivors_at(self, parts: Indices, interval: Floats, row: Indices, since: Floats) -> Floats:
        """Return ``survivors`` at many times: each column of ``since`` is for the part in its ``row``.

        Past its first term the sum is mostly smooth in s, and a short series then stands in for it.
        """

        def summed(rows: Indices, times: Floats) -> Floats:
            each = np.tile(rows, len(times))
            return self.survivors(parts[each], interval[each], times.ravel()).reshape(times.shape)

        def first_term(rows: Indices, times: Floats) -> Floats:
            return self.lives.take(parts[rows]).at(lambda life, age: life.sf(age), times)

        every, nodes = np.arange(len(parts)), interval * (_NODES[:, None] + 1) / 2
        series = _TO_SERIES @ (summed(every, nodes) - first_term(every, nodes))
        smooth = (np.abs(series[-3:]).max(axis=0) < _SMOOTH)[row]
        found, own, times = np.empty(since.shape), row[smooth], since[:, smooth]
        later = chebyshev.chebval(2 * times / interval[own] - 1, series[:, own], tensor=False)
        found[:, smooth] = first_term(own, times) + later
        if not smooth.all():
            found[:, ~smooth] = summed(row[~smooth], since[:, ~smooth])
        return found

    def _up_to(self, parts: Indices, end: Floats, since: Floats) -> Floats:
        """Return the mean life less the integral of the later terms, at their worth ``since`` earlier."""
        assert self._worked is not None
        worked, matters = self._worked.up_to(parts, end)[0], self.rate * end < _FORGOTTEN
        later = np.expm1(self.rate * since * matters) * (self.mean[parts] - worked)
        return np.where(matters, worked - later, self.mean[parts])

    def ended(self, parts: Indices, interval: Floats, since: Floats) -> Floats:
        """Return the chance that a life ends within so long of the inspection before it."""
        return (self.survivors(parts, interval, 0 * since) - self.survivors(parts, interval, since)).clip(
            0, 1
        )

    @cached_property
    def cuts(self) -> Floats:
        """By level and part, the ages between which a life is smooth."""
        return self.lives.at(lambda life, level: life.age_at(level), _LEVELS)


def _discounted_run(lives: Lives, horizon: Floats, rate: float) -> Integrals:
    def lasting(parts: Indices, ages: Floats) -> Floats:
        return np.asarray(lives.take(parts).at(lambda life, at: life.sf(at), ages) * np.exp(-rate * ages))[
            None
        ]

    middle, end = lives.gather(lambda life, _: life.quantile(0.5)), np.minimum(horizon, 2 * _FORGOTTEN / rate)
    first = np.minimum(middle, 1 / rate)
    return Integrals(lasting, Panels.between(first * 1e-12, first / 100, middle, end), 1e-15)


def failure_finding(phases: Phases) -> LogTable:
    """Tabulate PMs, failures, tests and hidden time, per unit of working time."""
    mean, horizon = phases.mean, phases.horizon

    def rates(parts: Indices, interval: Floats) -> Floats:
        excess, span = phases.survivors(parts, interval, 0 * interval) / mean[parts], phases.rate * interval
        tests, worth = 1 / interval + excess, special.exprel(-span)
        found = phases.ended(parts, interval, interval) if phases.rate else 1.0
        hidden = excess * interval * worth + np.where(span < 1e-5, span * (span / 6 - 0.5), worth - 1)
        return np.array([0 * interval, np.exp(-span) * found / mean[parts], np.exp(-span) * tests, hidden])

    # Discounting takes what comes late to nothing, which no logarithm could follow.
    faint = 1e-9 * bool(phases.rate)
    floor = np.array([1 / mean, faint / mean, faint / mean, faint + 0 * mean])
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
    mean = phases.mean
    run = _discounted_run(delays.laws, delays.horizon, phases.rate) if phases.rate else None

    def rates(parts: Indices, interval: Floats) -> Floats:
        # No later inspection is worth anything, and beside it the times that matter would be rounded away.
        interval = np.minimum(interval, 2 * _FORGOTTEN / phases.rate) if phases.rate else interval
        found, failed, lingered, passed = np.hstack(
            [_cycle(phases, delays, run, parts[own], interval[own]) for own in chunks(len(parts), 512)]
        )
        return np.asarray(np.array([found, failed, passed + found, 0 * failed]) / (mean[parts] + lingered))

    # A fixed delay allows no failure up to a point, which no logarithm could follow.
    floor = np.array(
        [1 / mean, np.where(delays.is_fixed, 1.0, 1e-3 if run else 1e-6) / mean, 0.1 / mean, 1 + 0 * mean]
    )
    panels = Panels.between(np.minimum(mean, delays.mean), delays.mean, mean, phases.horizon + delays.horizon)
    return LogTable(rates, panels, floor, 3e-8)


def _cycle(phases: Phases, delays: Delays, run: Integrals | None, parts: Indices, interval: Floats) -> Floats:
    """Return the chances of a find and of a failure, the time with the defect, and the tests passed.

    A defect with the delay y is missed if it arises within t - y of an inspection.
    """
    row, start, end = _stretches(phases, delays, parts, interval)
    delay, weight = start + (end - start) * (_POINTS[:, None] + 1) / 2, (end - start) * _WEIGHTS[:, None] / 2
    own, rate, before = parts[row], phases.rate, interval[row] - delay
    whole, laws = phases.survivors(parts, interval, 0 * interval), delays.laws.take(own)
    missed = (whole[row] - phases.survivors_at(parts, interval, row, before)).clip(0, 1)
    lasting = np.where(
        delays.is_fixed[own], delay < delays.fixed[own], laws.at(lambda life, y: life.sf(y), delay)
    )
    # Each stretch gets its exact mass, which a density that is infinite at 0 would not give it.
    density = weight * laws.at(lambda life, y: life.pdf(y), delay) + 1e-300
    mass = np.diff(laws.at(lambda life, y: life.cdf(y), [start, end]), axis=0)[0]

    def summed(terms: Floats) -> Floats:
        return np.bincount(row, terms.sum(axis=0), len(parts)).astype(float)

    failed = summed(mass * density * missed / density.sum(axis=0))
    lingered = summed(weight * lasting * missed)
    if (fixed := delays.is_fixed[parts]).any():
        left = np.maximum(interval - delays.fixed[parts], 0.0)[fixed]
        failed[fixed] = phases.ended(parts[fixed], interval[fixed], left)
    passed = np.maximum(whole + phases.mean[parts] / interval - 1, 0.0)
    if run is None:
        return np.array([1 - failed.clip(0, 1), failed.clip(0, 1), lingered, passed])
    # So far all is priced as if it came at the next inspection. This adds what coming sooner is worth.
    capped = np.fmin(delay, delays.fixed[own])
    lasted = run.up_to(np.tile(own, len(delay)), delay.ravel().clip(1e-300))[0].reshape(delay.shape)
    lasted = np.where(delays.is_fixed[own], capped * special.exprel(-rate * capped), lasted)
    sooner, late = rate * weight * np.exp(-rate * before) * missed, np.exp(-rate * interval)
    over = np.where(lasting < 1, 1 - np.exp(-rate * delay) * lasting - rate * lasted, 0.0)
    found = late * (phases.ended(parts, interval, interval) - failed)
    return np.array(
        [found, late * failed + summed(sooner * over), late * lingered + summed(sooner * lasted), passed]
    )


def _stretches(
    phases: Phases, delays: Delays, parts: Indices, interval: Floats
) -> tuple[Indices, Floats, Floats]:
    """Return the stretches of the delay over which all is smooth: each one's row, start and end."""
    cuts = phases.cuts[:, parts]
    # A narrow life ends at much the same place after an inspection, whichever that is.
    phase = np.where(cuts[6] - cuts[3] < 3 * interval, cuts % interval, cuts)
    marks = [_SHARES * interval, delays.cuts[:, parts], interval - phase]
    marks += (
        [interval - _LEVELS[5:] / phases.rate, _LEVELS[5:] / phases.rate + 0 * interval]
        if phases.rate
        else []
    )
    edges = np.sort(np.vstack(marks).clip(0, interval).T)
    row, at = np.nonzero(np.diff(edges) > 1e-14 * edges[:, 1:])
    return row, edges[row, at], edges[row, at + 1]
