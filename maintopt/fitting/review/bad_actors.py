"""Where the unplanned work falls: by asset, by part and by code."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, first_that_holds, steps_in_runs
from maintopt.fitting.orders.activity import distinct_days
from maintopt.fitting.orders.jobs import name_ranks
from maintopt.fitting.orders.parts import NamedParts
from maintopt.fitting.review.history import AMOUNTS, History
from maintopt.fitting.review.quality import default_value
from maintopt.fitting.statistics.trends import lewis_robinson, significant

WORSENING, IMPROVING, NO_TREND = "worsening", "improving", "none"
REPEAT_DAYS = 30
# An amount ranks the assets only if so many of the unplanned orders have it.
_BOOKED_SHARE = 0.5


class Loss(NamedTuple):
    """The amount that stands for the harm of an unplanned order, and whether it can be ranked by."""

    key: str
    measured: bool


def loss_of(history: History) -> Loss | None:
    """Return the first of cost, downtime and labour that was measured, or else the first that is given."""
    found = []
    for key in AMOUNTS:
        booked = getattr(history, key)[~history.planned]
        if (booked > 0).any():
            found.append(
                Loss(
                    key,
                    bool(np.mean(booked > 0) >= _BOOKED_SHARE)
                    and default_value(booked, np.zeros(len(booked), dtype=bool)) is None,
                )
            )
    return max(found, key=lambda each: each.measured, default=None)


class Repeats(NamedTuple):
    """Unplanned orders on a part that had one shortly before: each order, its part, and the days since."""

    order: Indices
    part: Indices
    days: Floats


@dataclass(frozen=True, eq=False)
class Ranking:
    """Some things, and an entry for each unplanned order that concerns one.

    An order that names several has a ``share`` of its amounts in each.
    """

    history: History
    names: list[str]
    order: Indices
    owner: Indices
    share: Floats
    side: Indices
    loss: Loss | None
    of_assets: bool = False

    @classmethod
    def by_label(
        cls, history: History, names: list[str], codes: Indices, of_assets: bool = False
    ) -> "Ranking":
        """Rank by something of which each order has one at most."""
        own = np.flatnonzero(~history.planned & (codes >= 0))
        return cls(history, names, own, codes[own], np.ones(len(own)), 0 * own, loss_of(history), of_assets)

    @classmethod
    def by_part(cls, history: History, parts: NamedParts) -> "Ranking":
        """Rank by the parts that the orders name."""
        order = np.full(len(history.sources), -1)
        order[history.rows[~history.planned]] = np.flatnonzero(~history.planned)
        parts = parts.only(order[parts.rows] >= 0)
        own = order[parts.rows]
        return cls(
            history, parts.names, own, parts.part, 1 / np.bincount(own)[own], parts.side, loss_of(history)
        )

    @cached_property
    def count(self) -> Indices:
        """How many unplanned orders each has."""
        return np.bincount(self.owner, minlength=len(self.names))

    def total(self, key: str) -> Floats:
        """Return each one's sum of an amount; NaN throughout if the export has none."""
        booked = getattr(self.history, key)
        if np.isnan(booked).all():
            return np.full(len(self.names), np.nan)
        return np.bincount(
            self.owner, np.nan_to_num(booked[self.order]) * self.share, len(self.names)
        ).astype(float)

    @property
    def ranked_by(self) -> str:
        """The key of the loss where that was measured, and else ``orders``."""
        return self.loss.key if self.loss and self.loss.measured else "orders"

    @cached_property
    def measure(self) -> Floats:
        """Each one's amount of what they are ranked by."""
        return self.count.astype(float) if self.ranked_by == "orders" else self.total(self.ranked_by)

    @cached_property
    def worst_first(self) -> Indices:
        """Their order. Every asset is listed, and any other thing only if it has an unplanned order."""
        order = np.lexsort((name_ranks(self.names), -self.count, -self.measure))
        return order if self.of_assets else order[self.count[order] > 0]

    @cached_property
    def shares(self) -> Floats:
        """Each one's share of the measure over all the unplanned orders."""
        by, unplanned = self.ranked_by, ~self.history.planned
        whole = unplanned.sum() if by == "orders" else np.nansum(getattr(self.history, by)[unplanned])
        return np.asarray(self.measure / (whole if whole > 0 else np.nan))

    @cached_property
    def mean_loss(self) -> Floats:
        """The mean loss of an order, among those that have one booked."""
        booked = getattr(self.history, self.loss.key)[self.order] if self.loss else 0.0 * self.order
        count = np.bincount(self.owner, booked > 0, len(self.names))
        total = np.bincount(self.owner, np.where(booked > 0, booked, 0) * self.share, len(self.names))
        return total / np.where(count > 0, count, np.nan)

    @cached_property
    def limits(self) -> tuple[float, float]:
        """Knights' limits (2001): the mean count of one thing, and the mean loss of one order."""
        known = ~np.isnan(self.mean_loss)
        if not known.any():
            return np.nan, np.nan
        return float(self.count[known].mean()), float(
            np.average(self.mean_loss[known], weights=self.count[known])
        )

    @cached_property
    def pattern(self) -> Any:
        """Whether each is chronic (often), acute (dear each time), or both."""
        measured = self.ranked_by != "orders"
        chronic, acute = (
            (self.count > self.limits[0]) & measured,
            (self.mean_loss > self.limits[1] * (1 + 1e-9)) & measured,
        )
        return first_that_holds(
            [(chronic & acute, "acute and chronic"), (chronic, "chronic"), (acute, "acute")], None
        )

    @cached_property
    def trend(self) -> Any:
        """Whether each one's orders come more or less often than they did, on a clock of time watched."""
        history, (since, until) = self.history, self.history.watched
        day, asset = history.day[self.order], history.asset[self.order]
        own: Mask = (day >= since[asset]) & (day <= until[asset])
        days = np.arange(history.start, max(until.max(), history.end) + 2)
        pace = np.ones(len(days))
        if not self.of_assets:
            # A part fails more often in a fleet that has grown, and that is no trend in the part.
            pace = 1.0 * np.searchsorted(np.sort(since), days, "right") - np.searchsorted(
                np.sort(until), days
            )
        for before, after in history.gaps:
            pace[(days > before) & (days < after)] = 0
        clock = np.cumsum(pace)
        series, at = distinct_days(self.owner[own], day[own])
        ends = (
            (since, until)
            if self.of_assets
            else np.repeat([[history.start], [history.end]], len(self.names), 1)
        )
        score, chance = lewis_robinson(
            series, *(np.interp(each, days, clock) for each in (at, ends[0], ends[1]))
        )
        found = significant(chance)
        return first_that_holds([(found & (score > 0), WORSENING), (found, IMPROVING)], NO_TREND)

    @cached_property
    def repeats(self) -> Repeats:
        """The orders that came within ``REPEAT_DAYS`` of an earlier day's on the same part and side."""
        day, asset = self.history.day[self.order], self.history.asset[self.order]
        position = (asset * len(self.names) + self.owner) * (self.side.max(initial=0) + 1) + self.side
        ranked = np.lexsort((day, position))
        days = steps_in_runs(position[ranked], day[ranked])
        again = (days > 0) & (days <= REPEAT_DAYS)
        return Repeats(self.order[ranked[again]], self.owner[ranked[again]], days[again])
