"""Any calendar, priced and checked by the evaluators. None of its figures comes from a solver."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.problems.calendar.parts import WITHIN, Parts
from maintopt.result import Scalar
from maintopt.wording import listing


class Breach(NamedTuple):
    """A rule that is broken: its key, for whom, in which period, and for a capacity by how many hours."""

    rule: str
    name: str
    period: int
    hours: float = np.nan


@dataclass(frozen=True, eq=False)
class Appraisal:
    """``stops`` marks the PMs, by part and period."""

    parts: Parts
    stops: Mask

    @cached_property
    def last(self) -> Indices:
        """The latest PM so far, by part and period; -1 before any."""
        return np.maximum.accumulate(np.where(self.stops, np.arange(self.stops.shape[1]), -1), axis=1)

    @cached_property
    def age(self) -> Floats:
        """The use since the last PM, as each period ends."""
        parts, edges = self.parts, self.parts.horizon.edges
        since = (edges[1:] - edges[np.maximum(self.last, 0)]) * parts.pace[:, None]
        return np.asarray(since + parts.age[:, None] * (self.last < 0))

    @cached_property
    def age_at_start(self) -> Floats:
        """Likewise as each begins, before any PM in it."""
        return np.column_stack([self.parts.age, self.age[:, :-1]])

    @cached_property
    def failures(self) -> Floats:
        """The expected failures, by part and period."""
        parts = self.parts
        since = parts.stretches.from_new(np.arange(len(parts))[:, None], self.age * (self.last >= 0))
        so_far = np.where(self.last < 0, parts.before_any_pm[:, 1:], since)
        return np.where(self.stops, so_far, np.diff(so_far, prepend=0.0))

    @cached_property
    def pm_spend(self) -> Floats:
        """By part and period."""
        return np.asarray(self.stops * self.parts.per_pm[0][:, None] * self.parts.factor)

    @cached_property
    def failure_spend(self) -> Floats:
        """Likewise."""
        return np.asarray(self.failures * self.parts.per_failure[0][:, None] * self.parts.factor)

    @cached_property
    def opened(self) -> Mask:
        """The set-ups, by group and period."""
        opened, (part, period) = np.zeros(self.parts.setup.shape, dtype=bool), np.nonzero(self.stops)
        opened[self.parts.groups[1][part], period] = True
        return opened

    @cached_property
    def load(self) -> Floats:
        """The hours of PM, by craft and period."""
        return self.parts.crews.hours @ self.stops

    @cached_property
    def excess(self) -> Floats:
        """Those beyond the capacity."""
        return self.parts.crews.excess(self.load)

    @cached_property
    def overtime(self) -> Floats:
        """Those of them that can be bought."""
        return self.parts.crews.overtime(self.load)

    @cached_property
    def spend(self) -> dict[str, Floats]:
        """Each sort of spend, by period."""
        return {
            "pm": self.pm_spend.sum(axis=0),
            "setup": (self.parts.setup * self.opened).sum(axis=0),
            "overtime": self.parts.crews.overtime_spend(self.load),
            "failure": self.failure_spend.sum(axis=0),
        }

    @cached_property
    def spend_by_month(self) -> dict[str, Floats]:
        """Work is paid for as its period starts, and failures are spread over theirs."""
        months = self.parts.horizon.months
        found = {
            key: np.bincount(months.first, own, len(months.names)).astype(float)
            for key, own in self.spend.items()
        }
        return found | {"failure": months.share @ self.spend["failure"]}

    @cached_property
    def end_charge(self) -> Floats:
        """Each part's charge for the age at which it ends."""
        renewed = self.last[:, -1] >= 0
        return np.where(
            renewed, self.parts.long_run.charge(self.age[:, -1:])[:, 0], self.parts.untouched_charge
        )

    @property
    def expected_spend(self) -> float:
        """All that is spent within the calendar."""
        return float(sum(each.sum() for each in self.spend.values()))

    @property
    def objective(self) -> float:
        """That, and the charge at the end."""
        return self.expected_spend + float(self.end_charge.sum())

    @cached_property
    def breaches(self) -> list[Breach]:
        """Every rule that is broken, in order of period. An age that is too great counts once a stretch."""
        parts, stops = self.parts, self.stops
        old = self.age > parts.stated_cap[:, None] * WITHIN
        after_fixed = np.take_along_axis(parts.fixed, np.maximum(self.last, 0), axis=1) | (self.last < 0)
        given = parts.fixed & np.column_stack([np.ones(len(parts), dtype=bool), after_fixed[:, :-1]])
        cases = {
            "forbidden": stops & parts.forbidden,
            "fixed": ~stops & parts.fixed,
            "max_interval": old & (stops | np.diff(old, prepend=False)),
            "min_interval": stops & ~given & (self.age_at_start * WITHIN < parts.shortest[:, None]),
        }
        found = [
            Breach(rule, parts.names[at], period)
            for rule, own in cases.items()
            for at, period in np.argwhere(own).tolist()
        ]
        short = self.excess - self.overtime
        found += [
            Breach("capacity", parts.crews.names[at], period, short[at, period])
            for at, period in np.argwhere(short).tolist()
        ]
        for members in parts.exclusive:
            for period in np.flatnonzero(stops[members].sum(axis=0) > 1).tolist():
                found.append(
                    Breach(
                        "exclusive",
                        listing([parts.names[at] for at in members[stops[members, period]]]),
                        period,
                    )
                )
        return sorted(found, key=lambda each: each.period)

    def summary(self) -> dict[str, Scalar]:
        """Return the figures of the whole calendar."""
        parts = self.parts
        return {
            "expected_spend": self.expected_spend,
            **{f"{key}_spend": own.sum() for key, own in self.spend.items()},
            "end_charge": self.end_charge.sum(),
            "expected_failures": self.failures.sum(),
            "pms": int(self.stops.sum()),
            "setups": int(self.opened.sum()),
            "labour_hours": self.load.sum(),
            "overtime_hours": self.overtime.sum(),
            "parts": len(parts),
            "parts_with_pm": int(self.stops.any(axis=1).sum()),
            **parts.horizon.summary(),
            "within_limits": not self.breaches,
        }
