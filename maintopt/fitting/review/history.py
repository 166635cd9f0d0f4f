"""The orders that were done, once each, and what is known of their assets."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.fitting.orders.activity import BUSY_DAYS, last_busy_day
from maintopt.fitting.orders.fates import Fate
from maintopt.fitting.orders.reading import Orders
from maintopt.fitting.orders.repeats import once_each
from maintopt.fitting.orders.windows import Windows
from maintopt.fitting.sources import Sources
from maintopt.inputs.labels import Labels

AMOUNTS = ("cost", "downtime", "labour")
# A stretch with no orders is a gap in the records if it is this long, this many times the usual longest
# wait, and would have held this many days with orders.
_SHORTEST_GAP, _TIMES_USUAL, _DAYS_MISSED = 30, 3, 15


@dataclass(frozen=True, eq=False)
class History:
    """An entry for each order, whose ``rows`` are its first lines. Amounts are NaN where none was booked."""

    sources: Sources
    orders: Orders
    windows: Windows
    rows: Indices
    asset: Indices
    day: Floats
    planned: Mask
    cost: Floats
    downtime: Floats
    labour: Floats

    @classmethod
    def of(cls, sources: Sources, orders: Orders, windows: Windows) -> "History":
        """Join the lines of each order, and settle every row that is left."""
        ledger = orders.ledger
        lines = np.flatnonzero(ledger.open)
        if not len(lines):
            sources.refuse(
                "has no planned or unplanned order that was done", "Check the map's types and statuses."
            )
        kept, day, of_line = once_each(sources, orders, lines, orders.assets.codes[lines])
        _, first, order = np.unique(of_line[kept], return_index=True, return_inverse=True)
        amounts = []
        for booked in (each[lines[kept]] for each in (orders.cost, orders.hours, orders.labour)):
            given = np.bincount(order, ~np.isnan(booked)) > 0
            amounts.append(np.where(given, np.bincount(order, np.nan_to_num(booked)), np.nan))
        rows = lines[kept[first]]
        ledger.settle(rows[orders.failed[rows]], Fate.UNPLANNED)
        ledger.settle(rows, Fate.PLANNED)
        ledger.settle(lines, Fate.SAME_ORDER)
        asset, planned = orders.assets.codes[rows], ~orders.failed[rows]
        return cls(sources, orders, windows, rows, asset, day[kept[first]], planned, *amounts)

    @property
    def size(self) -> int:
        """How many assets there are."""
        return len(self.windows.names)

    @property
    def in_service(self) -> Mask:
        """Which assets are still there."""
        return ~self.windows.retired

    @property
    def end(self) -> float:
        """The day on which the records end."""
        return self.windows.end

    @cached_property
    def days(self) -> Floats:
        """The days that have orders, up to the end."""
        days = np.unique(self.orders.day[self.orders.done])
        return days[days <= self.end]

    @cached_property
    def start(self) -> float:
        """The day on which the records start, but for any few strays long before the rest."""
        return float(-last_busy_day(-self.days[::-1]))

    @cached_property
    def gaps(self) -> Floats:
        """The last day before and the first day after each stretch that has no records."""
        days = self.days[self.days >= self.start]
        if len(days) < BUSY_DAYS:
            return np.zeros((0, 2))
        waits = np.diff(days)
        usual = np.quantile(waits, 0.9)
        long = waits > max(
            _SHORTEST_GAP, _TIMES_USUAL * usual, _DAYS_MISSED * np.minimum(waits, 3 * usual).mean()
        )
        return np.stack([days[:-1][long], days[1:][long]], axis=1)

    @cached_property
    def watched(self) -> tuple[Floats, Floats]:
        """The first and last day on which each asset's orders would have been recorded.

        An asset is taken to have been there from the start, unless its first order is too late for that.
        """
        first, last = self.windows.activity.first, self.windows.activity.last
        done = self.orders.done & (self.orders.assets.codes >= 0)
        waits = np.bincount(self.orders.assets.codes[done], minlength=self.size) - 1
        with np.errstate(all="ignore"):
            new = (1 + (first - self.start) / (last - first + 30)) ** -waits.astype(float) < 0.01
        since = np.fmax(np.where(new, first, self.start), self.windows.installed)
        return since, np.maximum(np.minimum(self.windows.until, self.end), since)

    @cached_property
    def tasks(self) -> Labels:
        """The orders' texts, without their dates and numbers."""
        found = self.orders.texts.tasks
        return found._replace(codes=found.codes[self.rows])

    @cached_property
    def asset_descriptions(self) -> list[str | None]:
        """What each asset is called, if the export says."""
        return self.latest("asset_name", self.asset, self.size)

    def unit(self, key: str) -> str:
        """Return the unit of one of the ``AMOUNTS``."""
        return self.sources.currency or "" if key == "cost" else "hours"

    def labels(self, key: str) -> Labels:
        """Return the names in a role's column, and each order's place among them."""
        found = self.sources.labels(key, told=False)
        return found._replace(codes=found.codes[self.rows])

    def latest(self, key: str, owner: Indices, size: int, among: Mask | None = None) -> list[str | None]:
        """Return, for each owner of some orders, what the latest of them says in a role's column."""
        if not self.sources.has(key):
            return [None] * size
        return self.latest_of(self.labels(key), owner, size, among)

    def latest_of(self, labels: Labels, owner: Indices, size: int, among: Mask | None) -> list[str | None]:
        """Return, for each owner of some orders, the label of the latest that has one."""
        names, codes, _ = labels
        found = np.full(size, -1)
        own = self.in_order[((codes >= 0) & (True if among is None else among))[self.in_order]]
        found[owner[own]] = codes[own]
        return [names[code] if code >= 0 else None for code in found.tolist()]

    @cached_property
    def in_order(self) -> Indices:
        """The orders by day."""
        return np.argsort(self.day, kind="stable")
