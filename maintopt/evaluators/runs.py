"""How a run ends when it is cut off at a trigger: from a law, in steps or not, or from observed runs."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.lifetimes import Lifetime
from maintopt.lifetimes.discrete import DiscreteLifetime


class Cycle(NamedTuple):
    """One run: its mean length, the chances that it fails or lasts, and those chances discounted."""

    uptime: Floats
    failed: Floats
    lasted: Floats
    discounted_failed: Floats
    discounted_lasted: Floats


class Lead(NamedTuple):
    """A stage before the clock starts, for each service: its mean, and the mean of its discount."""

    mean: Floats
    discount: Floats


class SmoothRuns:
    """Runs that follow laws in continuous time, where nothing is discounted."""

    def __init__(self, life: Lifetime, lead: Lead) -> None:
        self.life, self._lead = life, lead

    def cycle_and_hazard(self, slots: Indices, trigger: Floats) -> tuple[Cycle, Floats]:
        """Return some services' runs at their triggers, and the hazard there."""
        inside = np.flatnonzero((trigger > 0) & (trigger < np.inf))
        cumulative, hazard = np.where(trigger > 0, np.inf, 0.0), np.zeros(len(slots))
        uptime = np.where(trigger > 0, self.life.mean[slots], 0.0)
        if len(inside):
            cumulative[inside], hazard[inside], uptime[inside] = self.life.take(slots[inside]).outlook(
                trigger[inside]
            )
        unknown = np.full(len(slots), np.nan)
        return Cycle(
            uptime + self._lead.mean[slots], -np.expm1(-cumulative), np.exp(-cumulative), unknown, unknown
        ), hazard

    def cycle(self, slots: Indices, trigger: Floats) -> Cycle:
        """Return some services' runs at their triggers; an infinite one is never."""
        return self.cycle_and_hazard(slots, trigger)[0]


class ListedRuns(ABC):
    """Runs for which only a list of triggers is worth trying."""

    @property
    @abstractmethod
    def options(self) -> tuple[Floats, Cycle]:
        """The triggers, never being the last, and the runs at them with a row for each service."""

    @abstractmethod
    def cycle(self, slots: Indices, trigger: Floats) -> Cycle:
        """Return some services' runs at any triggers."""


class SteppedRuns(ListedRuns):
    """Runs that follow laws in whole steps, tabulated for so many of them."""

    def __init__(self, life: DiscreteLifetime, lead: Lead, factor: Floats, length: int) -> None:
        masses = life.masses(length + 1)
        masses[:, -1] = 0.0
        failed = masses.cumsum(axis=1)
        failed[:, -1] = 1.0
        lasted = np.maximum(1 - failed, 0.0)
        uptime = lasted.cumsum(axis=1) - lasted
        uptime[:, -1] = life.mean
        discounted = [np.broadcast_to(np.nan, masses.shape)] * 2
        if not np.isnan(factor).all():
            worth = lead.discount[:, None] * np.exp(np.log(factor)[:, None] * np.arange(length + 1))
            discounted = [(masses * worth).cumsum(axis=1), lasted * worth]
        self._table = Cycle(uptime + lead.mean[:, None], failed, lasted, *discounted)
        self._triggers = np.append(np.arange(length, dtype=float), np.inf)

    @property
    def options(self) -> tuple[Floats, Cycle]:
        return self._triggers, self._table

    def cycle(self, slots: Indices, trigger: Floats) -> Cycle:
        steps = np.minimum(trigger, len(self._triggers) - 1).astype(np.intp)
        return Cycle(*(table[slots, steps] for table in self._table))


class ObservedRuns(ListedRuns):
    """One service's runs by the estimate of Kaplan and Meier (1958), or several resamples of them.

    Runs that outlast the data are taken to fail as it ends, which can only make never restarting look worse.
    """

    def __init__(
        self, times: Floats, failures: Floats, censored: Floats, in_steps: bool, factor: float
    ) -> None:
        """``times`` are distinct and rising. The counts at each have a row for each resample."""
        self.times, self.failures, self.censored = times, failures, censored
        self.in_steps, self.factor = in_steps, factor
        at_risk = (failures + censored)[:, ::-1].cumsum(axis=1)[:, ::-1]
        start = np.ones((len(failures), 1))
        # Column j of these holds from just after time j - 1 to just before time j.
        self._lasted = np.hstack([start, (1 - failures / np.maximum(at_risk, 1)).cumprod(axis=1)])
        self._uptime = np.hstack(
            [0 * start, (self._lasted[:, :-1] * np.diff(times, prepend=0.0)).cumsum(axis=1)]
        )
        self._discounted = np.broadcast_to(np.nan, self._lasted.shape)
        if not np.isnan(factor):
            self._discounted = np.hstack([0 * start, (-np.diff(self._lasted) * factor**times).cumsum(axis=1)])

    @classmethod
    def of(cls, times: Floats, failed: Mask, counts: Floats, in_steps: bool, factor: float) -> "ObservedRuns":
        """Count the runs that ended at each time, from rows that each stand for ``counts`` of them."""
        distinct, which = np.unique(times, return_inverse=True)
        failures, censored = (np.bincount(which, counts * each).astype(float) for each in (failed, ~failed))
        return cls(distinct, failures[None], censored[None], in_steps, factor)

    @property
    def open_ended(self) -> bool:
        """Whether the longest run had not failed, so that nothing is known of what follows."""
        return bool(self._lasted[0, -1] > 0)

    @cached_property
    def options(self) -> tuple[Floats, Cycle]:
        """Between two failures a later trigger is better in every way, so try just before each."""
        passed = np.flatnonzero(self.failures.any(axis=0) & (self.times > 0))
        before = self.times[passed] - 1 if self.in_steps else np.nextafter(self.times[passed], 0)
        ends = [self.times[-1], np.inf] if self.censored[:, -1].any() else [np.inf]
        triggers = np.concatenate([before, ends])
        return triggers, self._at(np.concatenate([passed, np.full(len(ends), len(self.times))]), triggers)

    def cycle(self, slots: Indices, trigger: Floats) -> Cycle:
        return Cycle(*(rows[0] for rows in self.cycles(trigger)))

    def cycles(self, trigger: Floats) -> Cycle:
        """Return the runs at some triggers, with a row for each resample."""
        return self._at(np.searchsorted(self.times, trigger, side="right"), trigger)

    def _at(self, passed: Indices, trigger: Floats) -> Cycle:
        end = self.times[-1] + self.in_steps
        since = np.minimum(trigger, end) - np.where(passed > 0, self.times[passed - 1], 0.0)
        running, beyond = self._lasted.take(passed, axis=1), trigger > self.times[-1]
        uptime, lasted = self._uptime.take(passed, axis=1) + running * since, np.where(beyond, 0.0, running)
        if np.isnan(self.factor):
            unknown = np.broadcast_to(np.nan, lasted.shape)
            return Cycle(uptime, 1 - lasted, lasted, unknown, unknown)
        worth = self.factor ** np.minimum(trigger, end)
        return Cycle(
            uptime,
            1 - lasted,
            lasted,
            self._discounted[:, passed] + (running - lasted) * worth,
            lasted * worth,
        )
