"""Parts that are renewed at intervals, and what one stop does to one of them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.evaluators.simulation.chance import Keys, Times, levels
from maintopt.evaluators.simulation.failures import times_to_failure
from maintopt.lifetimes.lives import Lives
from maintopt.lifetimes.two_stage import stages_of

# The durations are drawn from far along each part's stream, where its lives never reach.
_DURATIONS = 1 << 40


class Stops(NamedTuple):
    """Every stop of some runs. A lane is one part in one run, counted run by run.

    ``worked`` is the operating time before the stop, and ``fresh`` says that its cycle began as new. They
    are only kept where cycles are finished. A stop that stands ``aside`` is no PM and no repair: it is so
    many ``tests``, or time failed unseen.
    """

    lane: Indices
    start: Floats
    end: Floats
    failed: Mask
    worked: Floats | None = None
    fresh: Mask | None = None
    wait: Floats | None = None
    tests: Floats | None = None
    aside: Mask | None = None
    # Under discounting: what the stop's cost is multiplied by, and what ``worked`` comes to.
    worth: Floats | None = None
    worth_up: Floats | None = None

    @classmethod
    def joined(cls, found: "Sequence[Stops]") -> "Stops":
        """Return some stops together. A column that only some have is 0 for the others."""
        columns: list[Any] = []
        for column in zip(*found, strict=True):
            sort = next((each.dtype for each in column if each is not None), None)
            pairs = zip(found, column, strict=True)
            filled = [np.zeros(len(own.lane), sort) if each is None else each for own, each in pairs]
            columns.append(None if sort is None else np.concatenate(filled))
        return cls(*columns)

    def where(self, kept: Mask) -> "Stops":
        """Return the stops that a mask keeps, with no copy if it keeps all."""
        return self if kept.all() else self.take(np.flatnonzero(kept))

    def take(self, which: Indices) -> "Stops":
        """Return some of the stops."""
        columns: list[Any] = [None if each is None else each.take(which) for each in self]
        return Stops(*columns)


@dataclass(frozen=True, eq=False)
class Parts:
    """Each part has a virtual age, which sets its hazard, and a clock, which brings its PM at ``interval``.

    A repair keeps the share ``kept`` of the wear: of that since the last stop, or where it is ``cumulative``
    of all of it (Kijima's 1989 types I and II). The clock follows the age ``by_age``, and else runs on.
    """

    keys: Keys
    lives: Lives
    age: Floats
    interval: Floats
    by_age: Mask
    kept: Floats
    cumulative: Mask
    pm: Times
    repair: Times

    def __len__(self) -> int:
        return len(self.age)

    def take(self, parts: Indices) -> "Parts":
        """Return some parts, which may repeat."""
        return Parts(*(getattr(self, each.name).take(parts) for each in fields(self)))

    @cached_property
    def renews(self) -> bool:
        """Whether every stop leaves every part as new."""
        return bool(self.by_age.all() and not self.kept.any())

    def life_left(self, age: Floats, keys: Keys, count: int | Indices) -> Floats:
        """Return the time to the next failure from some virtual ages."""
        return times_to_failure(self.lives, age, keys, count)

    def next_stop(self, age: Floats, clock: Floats, keys: Keys, count: int) -> tuple[Mask, Floats]:
        """Return whether each part's next stop is a failure, and how long it works until then."""
        if age.any() or clock.any() or self._worn_at_pm is None:
            life, due = self.life_left(age, keys, count), self.interval - clock
            return life < due, np.minimum(life, due).clip(min=0.0)
        # A law's inverse is the dearest part of a draw, and only those that fail need it.
        level, worked = levels(keys, count), self.interval.copy()
        own = np.flatnonzero(failed := level < self._worn_at_pm)
        worked[own] = np.minimum(self.lives.groups[0][1].take(own).age_at(level[own]), worked[own])
        return failed, worked

    @cached_property
    def _worn_at_pm(self) -> Floats | None:
        """The cumulative hazard at each interval, if the lives are of one family and one stage."""
        (_, life), *others = self.lives.groups
        return None if others or len(stages_of(life)) > 1 else life.cumulative_hazard(self.interval)

    def duration(self, failed: Mask, keys: Keys, count: int | Indices) -> Floats:
        """Return how long some stops take."""
        if not (self.pm.groups or self.repair.groups):
            return np.where(failed, self.repair.fixed, self.pm.fixed)
        level = levels(keys, count + _DURATIONS)
        return np.where(failed, self.repair.at(level), self.pm.at(level))

    def after(
        self, failed: Mask, worked: Floats, age: Floats, clock: Floats, is_first: Mask | bool
    ) -> tuple[Floats, Floats]:
        """Return the virtual ages and the clocks after some stops. Today's age is all wear since the last."""
        age = np.where(self.cumulative | is_first, self.kept * age, age) + self.kept * worked
        return age * failed, np.where(self.by_age, age, clock + worked) * failed
