"""When each asset was watched, and how much it runs."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from maintopt.arrays import Floats, Mask
from maintopt.fitting.maps import FIRST_ORDER, LAST_ORDER
from maintopt.fitting.orders.activity import BUSY_DAYS, Activity, last_busy_day
from maintopt.fitting.orders.fates import Fate
from maintopt.fitting.orders.meanings import Lookup
from maintopt.fitting.orders.reading import Orders
from maintopt.fitting.sources import Sources
from maintopt.inputs.labels import label_key
from maintopt.inputs.stamps import date_of, days_of
from maintopt.inputs.units import SECONDS
from maintopt.wording import count_of, listing

# A silence so many times the longest after it is no chance.
_SILENCE = 5
_FEWEST_ORDERS = 5
_STALE_DAYS, _LEFT_OPEN_DAYS = 30, 90
_FIRST_ORDER = (
    "With installed: first_order, every part counts as new at its asset's first order. If the parts were "
    "older, the first lives are too short and the shapes too low: then leave installed out."
)


@dataclass(frozen=True, eq=False)
class Windows:
    """Days since 1970, for each asset. ``pace`` is its operating time in a day."""

    names: list[str]
    installed: Floats
    until: Floats
    retired: Mask
    pace: Floats
    parts: list[tuple[str, ...]]
    part_time: bool
    watched_from: float
    activity: Activity
    #: The day of the export, or else that of its last order but for any strays.
    end: float


def find_windows(sources: Sources, orders: Orders, for_lives: bool = True) -> Windows:
    """Return the windows, and settle the orders outside them. Some warnings matter only ``for_lives``."""
    given, ledger, today = sources.settings.map, orders.ledger, days_of(date.today())
    names, lookup = _asset_names(sources, orders), Lookup(given.assets)
    entries = [lookup.all_of(name) for name in names]

    def stated(key: str, otherwise: Any = None) -> list[Any]:
        values = ((getattr(each, key) for each in own) for own in entries)
        return [next((value for value in own if value is not None), otherwise) for own in values]

    dated = given.observed_until not in (None, LAST_ORDER)
    horizon = given.observed_until if dated and given.observed_until is not None else today
    counted = _counted(sources, orders, horizon, today)
    activity = Activity.of(orders.assets.codes[counted], orders.day[counted], len(names))
    first, last = activity.first, activity.last
    end = horizon if dated else float(np.nanmax(last))
    installed, retired = (
        np.array(each, dtype=float) for each in (stated("installed", given.installed), stated("retired"))
    )
    sources.notes += [_FIRST_ORDER] * bool((installed == FIRST_ORDER).any())
    installed = np.where(installed == FIRST_ORDER, first, installed)
    until = np.fmin(
        np.where(retired == LAST_ORDER, last, retired), last if given.observed_until == LAST_ORDER else end
    )
    until = np.where(np.isnan(until), end, until)
    in_service = np.array(stated("in_service"), dtype=float)
    days = np.unique(orders.day[counted])
    busy_until = _without_strays(orders, counted, days)
    silent = activity.silent(busy_until) & np.isnan(retired) & np.isnan(in_service)
    if silent.any():
        sources.notes.append(_silence(names, last, silent))
    left = silent | ((in_service == 0) & np.isnan(retired))
    until = np.where(left, np.fmin(last, until), until)
    ledger.settle(orders.day > until[orders.assets.codes], Fate.LATE)
    ledger.settle(orders.day < installed[orders.assets.codes], Fate.EARLY)
    if for_lives and not dated and busy_until < today - _STALE_DAYS:
        sources.notes.append(
            f"The history ends on {date_of(busy_until)}, so the ages are those of that day. If it is "
            "complete up to "
            "a later one, give that as observed_until."
        )
    if for_lives:
        _note_early_installation(sources, days, installed)
        _note_late_end(sources, days, float(until.max()), today, busy_until, dated)
    _note_open_failures(sources, orders, end)
    hours = np.array(stated("hours_per_day", given.hours_per_day), dtype=float)
    pace, watched_from = _pace(sources, hours, names, for_lives), _watched_from(sources, orders)
    part_time = bool((hours < 24).any())
    gone, parts = left | (retired <= end), stated("parts", ())
    return Windows(
        names,
        installed,
        until,
        gone,
        pace,
        parts,
        part_time,
        watched_from,
        activity,
        end if dated else busy_until,
    )


def _asset_names(sources: Sources, orders: Orders) -> list[str]:
    """Return the assets of the orders, and then those that only the map names."""
    known, mapped = set(map(label_key, orders.assets.names)), sources.settings.map.assets
    unseen = [name for name in mapped if "*" not in name and label_key(name) not in known]
    if unseen:
        sources.notes.append(f"{listing(unseen)}: in the map's assets, but in no order. Check the spelling.")
    return [*orders.assets.names, *unseen]


def _counted(sources: Sources, orders: Orders, horizon: float, today: float) -> Mask:
    """Return the orders that were done by the horizon, and settle those of the future."""
    orders.ledger.settle(orders.day > max(today, horizon), Fate.FUTURE)
    if not (counted := orders.done & (orders.day <= horizon)).any():
        sources.refuse("has no order that was done", "Check the statuses, the dates and observed_until.")
    return counted


def _without_strays(orders: Orders, counted: Mask, days: Floats) -> float:
    """Return the last day of the records. A late order is no stray on an asset that seldom has any."""
    end, asset, day = last_busy_day(days), orders.assets.codes[counted], orders.day[counted]
    seldom = np.bincount(asset, day <= end)[asset[day > end]] < _FEWEST_ORDERS
    return float(days[-1]) if seldom.any() else end


def _silence(names: list[str], last: Floats, silent: Mask) -> str:
    who = listing([f"{names[at][:40]} ({date_of(last[at])})" for at in np.flatnonzero(silent)])
    return (
        f"{who}: the orders stop long before the others', so each is taken to have left service then, and "
        "gets no plan. If one is only idle, give it in_service: true under the map's assets."
    )


def _note_early_installation(sources: Sources, days: Floats, installed: Floats) -> None:
    earliest = np.fmin.reduce(installed)
    if (
        len(days) >= BUSY_DAYS
        and sources.settings.map.observed_from is None
        and days[0] - earliest > _SILENCE * np.diff(days).max()
    ):
        sources.notes.append(
            f"The first order is dated {date_of(days[0])}, long after the installation on "
            f"{date_of(earliest)}. If the export only starts then, leave installed out: the first lives come "
            "out too long."
        )


def _note_late_end(
    sources: Sources, days: Floats, end: float, today: float, busy_until: float, dated: bool
) -> None:
    """One mistyped date, or a late observed_until, would add a long time without failures to every life."""
    days = np.unique(np.append(days, end))
    if end > today:
        sources.notes.append(
            f"observed_until is in the future, and all the time up to {date_of(end)} counts as running."
        )
    if (at := int(np.searchsorted(days, last_busy_day(days) if dated else busy_until))) < len(days) - 1:
        outcome = (
            "that counts as running without a failure. If the history ends earlier, say when with "
            "observed_until: the lives come out too long"
            if dated
            else "the history is taken to end before that. If it goes on, say until when with observed_until"
        )
        sources.notes.append(
            f"There is no order at all from {date_of(days[at])} to {date_of(days[at + 1])}, and {outcome}."
        )


def _note_open_failures(sources: Sources, orders: Orders, end: float) -> None:
    stale = orders.failed & (orders.ledger.fate == Fate.OPEN) & (orders.day < end - _LEFT_OPEN_DAYS)
    if count := int(stale.sum()):
        sources.notes.append(
            f"Dropped {count_of(count, 'failure order')} still open after {_LEFT_OPEN_DAYS} days or more. If "
            "the work was done, mark that status as done in the map's statuses: without them the lives come "
            "out too long."
        )


def _watched_from(sources: Sources, orders: Orders) -> float:
    """Return the day from which failures were recorded. A file of nothing else may start late."""
    if (stated := sources.settings.map.observed_from) is not None:
        return stated
    apart = np.array([each.own.every_row == "failure" for each in sources.each])[sources.file]
    failures, others = orders.ledger.open & orders.failed, orders.day[orders.ledger.open & ~orders.failed]
    days = np.unique(orders.day[failures])
    if len(days) < 3 or not apart[failures].all() or not (others < days[0] - np.diff(days).max()).any():
        return -np.inf
    sources.notes.append(
        f"Renewals go back to {date_of(others.min())}, but the failures only to {date_of(days[0])}, so lives "
        "count as watched from that day. If failures were recorded before it, give observed_from."
    )
    return float(days[0])


def _pace(sources: Sources, hours: Floats, names: list[str], for_lives: bool) -> Floats:
    stated = ~np.isnan(hours)
    sources.time_unit = sources.settings.map.time_unit or ("hour" if stated.any() and for_lives else "day")
    if stated.any() and not stated.all():
        others = listing([names[at] for at in np.flatnonzero(~stated)])
        sources.notes.append(f"{others}: no hours_per_day, so taken to run for all 24.")
    return np.where(stated, hours, 24.0) * (SECONDS["hour"] / SECONDS[sources.time_unit])
