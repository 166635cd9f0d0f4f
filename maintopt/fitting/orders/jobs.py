"""Orders gathered into jobs: one failure or renewal of one part of one asset."""

import re
from dataclasses import dataclass

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, combinations, least_in_runs
from maintopt.fitting.orders.fates import Fate
from maintopt.fitting.orders.meanings import parts_of
from maintopt.fitting.orders.reading import Orders
from maintopt.fitting.orders.repeats import coded
from maintopt.fitting.orders.windows import Windows
from maintopt.fitting.sources import Sources
from maintopt.inputs.labels import label_key
from maintopt.wording import count_of, listing

_LONGEST_ORDER_DAYS = 31


@dataclass(frozen=True, eq=False)
class Positions:
    """Each part of each asset. With no parts, each asset is one whose name is empty."""

    parts: list[str]
    asset: Indices
    part: Indices


@dataclass(frozen=True, eq=False)
class Jobs:
    """In order of position and day. A cost, a duration or labour is NaN where none above 0 was booked."""

    position: Indices
    first_day: Floats
    last_day: Floats
    failed: Mask
    renews: Mask
    cost: Floats
    hours: Floats
    labour: Floats


def gather_jobs(sources: Sources, orders: Orders, windows: Windows) -> tuple[Positions, Jobs]:
    """Return the positions and their jobs, and settle every row that is left."""
    ledger = orders.ledger
    parts, rows, part = parts_of(sources, np.flatnonzero(ledger.open))
    shares = np.bincount(rows, minlength=len(sources))
    ledger.settle(shares == 0, Fate.NO_PART)
    if several := int(np.count_nonzero(shares > 1)):
        sources.notes.append(
            f"{count_of(several, 'order')} named several parts. Each counts for all, with its cost shared "
            "evenly."
        )
    positions, position = _positions(sources, windows, parts, orders.assets.codes[rows], part)
    kept, day = _once_each(sources, orders, rows, position)
    ledger.settle(np.bincount(rows[kept], minlength=len(sources)) == 0, Fate.SAME_ORDER)
    if again := int(np.count_nonzero(ledger.fate == Fate.SAME_ORDER)):
        sources.notes.append(
            f"{count_of(again, 'row')} gave an order's number again, with the same cost or in an earlier "
            "file. Its cost counts once."
        )
    order = kept[np.lexsort((day[kept], position[kept]))]
    rows, position, day = rows[order], position[order], day[order]
    opens = (np.diff(position, prepend=-1) != 0) | (
        np.diff(day, prepend=0) > sources.settings.map.merge_within
    )
    starts, job, failed = np.flatnonzero(opens), np.cumsum(opens) - 1, orders.failed[rows]
    # A failure that was also booked as a replacement is one event, and it is a failure.
    leaders = (
        least_in_runs(np.arange(len(rows)) - float(len(rows)) * failed, starts, job) if len(rows) else starts
    )
    ledger.settle(rows[leaders[failed[leaders]]], Fate.FAILURE)
    ledger.settle(rows[leaders], Fate.RENEWAL)
    ledger.settle(rows, Fate.SAME_JOB)
    renews = (np.bincount(job, ~failed) > 0) | (sources.settings.map.after_failure == "renewed")
    totals = (
        np.bincount(job, np.nan_to_num(each[rows] / shares[rows]))
        for each in (orders.cost, np.maximum(orders.hours, 0), np.maximum(orders.labour, 0))
    )
    last = np.append(starts[1:], len(rows))[: len(starts)] - 1
    booked = [np.where(each > 0, each, np.nan) for each in totals]
    return positions, Jobs(position[starts], day[starts], day[last], failed[leaders], renews, *booked)


def _positions(
    sources: Sources, windows: Windows, parts: list[str], asset: Indices, part: Indices
) -> tuple[Positions, Indices]:
    """What no order names is there if the map lists it as a part, or it is an asset with a known start."""
    places = {label_key(name): at for at, name in enumerate(parts)}
    listed = [(at, name) for at, own in enumerate(windows.parts) for name in own]
    if strays := list(dict.fromkeys(name for _, name in listed if label_key(name) not in places)):
        sources.notes.append(f"{listing(strays)}: among an asset's parts in the map, but no order names it.")
    more = [(at, places[label_key(name)]) for at, name in listed if label_key(name) in places]
    more += [(at, 0) for at in np.flatnonzero(windows.installed < windows.until).tolist() if parts == [""]]
    all_assets, all_parts = np.concatenate(
        [[asset, part], np.array(more, dtype=np.intp).reshape(-1, 2).T], axis=1
    )
    if not len(all_assets):
        remedy = "Check the map's types, statuses and parts against the export."
        sources.refuse("has no failure or renewal that can be used", remedy)
    # By name, so that the order of the rows changes nothing.
    first, position = combinations(_ranks(windows.names)[all_assets], _ranks(parts)[all_parts])
    return Positions(parts, all_assets[first], all_parts[first]), position[: len(asset)]


def _ranks(names: list[str]) -> Indices:
    keys = [re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.casefold()) for name in names]
    return np.argsort(sorted(range(len(keys)), key=keys.__getitem__))


def _once_each(sources: Sources, orders: Orders, rows: Indices, position: Indices) -> tuple[Indices, Floats]:
    """Return which of some rows to keep, and their days. The lines of one order all have its first day.

    Of an order that several files hold, the last file's lines count, and of those, one for each cost.
    """
    day, numbered = orders.day[rows], np.flatnonzero(orders.number[rows] >= 0)
    own, file = rows[numbered], sources.file[rows[numbered]]
    number = combinations(orders.number[own], position[numbered], orders.failed[own].astype(np.intp))[1]
    order = _told_apart(sources, number, day[numbered])
    latest, earliest = np.zeros(len(order), dtype=np.intp), np.full(len(order), np.inf)
    np.maximum.at(latest, order, file)
    current = np.flatnonzero(file == latest[order])
    np.minimum.at(earliest, order[current], day[numbered[current]])
    day[numbered] = earliest[order]
    lines = current[combinations(order[current], coded(orders.cost[own[current]]))[0]]
    kept = orders.number[rows] < 0
    kept[numbered[lines]] = True
    return np.flatnonzero(kept), day


def _told_apart(sources: Sources, number: Indices, day: Floats) -> Indices:
    """Return each line's order. A number that comes again much later has been used again."""
    lines = np.lexsort((day, number))
    same = np.diff(number[lines], prepend=-1) == 0
    reused = same & (np.diff(day[lines], prepend=0) > _LONGEST_ORDER_DAYS)
    if count := int(reused.sum()):
        sources.notes.append(
            f"{count_of(count, 'row')} had the number of an order over {_LONGEST_ORDER_DAYS} days earlier, "
            "and counted as another order."
        )
    order = np.empty_like(number)
    order[lines] = np.cumsum(~same | reused) - 1
    return order
