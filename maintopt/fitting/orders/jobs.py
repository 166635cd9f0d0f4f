"""Orders gathered into jobs: one failure or renewal of one part of one asset."""

import re
from dataclasses import dataclass, replace

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, combinations, least_in_runs
from maintopt.fitting.orders.activity import distinct_days
from maintopt.fitting.orders.fates import Fate
from maintopt.fitting.orders.parts import NamedParts, renewing
from maintopt.fitting.orders.reading import Orders
from maintopt.fitting.orders.repeats import once_each
from maintopt.fitting.orders.windows import Windows
from maintopt.fitting.sources import Sources
from maintopt.inputs.labels import label_key
from maintopt.wording import count_of, listing

_SIDED_SHARE = 0.8


@dataclass(frozen=True, eq=False)
class Positions:
    """Each part of each asset. With no parts, each asset is one whose name is empty."""

    parts: list[str]
    asset: Indices
    part: Indices
    sides: list[str]
    side: Indices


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
    #: The order that stands for each.
    row: Indices


def gather_jobs(
    sources: Sources, orders: Orders, windows: Windows, parts: NamedParts
) -> tuple[Positions, Jobs] | None:
    """Return the positions and their jobs, if there are any, and settle every row that is left."""
    ledger = orders.ledger
    ledger.settle(~renewing(sources, orders, parts), Fate.NO_RENEWAL)
    parts = _with_sides(orders, parts.only(ledger.open[parts.rows]))
    rows = parts.rows
    shares = np.bincount(rows, minlength=len(sources))
    ledger.settle(shares == 0, Fate.NO_PART)
    if several := int(np.count_nonzero(shares > 1)):
        sources.notes.append(
            f"{count_of(several, 'order')} named several parts. Each counts for all, with its cost shared "
            "evenly."
        )
    positions, position = _positions(sources, windows, parts, orders.assets.codes[rows])
    if not len(positions.asset):
        return None
    kept, day, _ = once_each(sources, orders, rows, position)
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
    cost, hours, labour = (np.where(each > 0, each, np.nan) for each in totals)
    return positions, Jobs(
        position[starts], day[starts], day[last], failed[leaders], renews, cost, hours, labour, rows[leaders]
    )


def _positions(
    sources: Sources, windows: Windows, named: NamedParts, asset: Indices
) -> tuple[Positions, Indices]:
    """What no order names is there if the map lists it as a part, or it is an asset with a known start."""
    parts, part = named.names, named.part
    places = {label_key(name): at for at, name in enumerate(parts)}
    listed = [(at, name) for at, own in enumerate(windows.parts) for name in own]
    if strays := list(dict.fromkeys(name for _, name in listed if label_key(name) not in places)):
        sources.notes.append(f"{listing(strays)}: among an asset's parts in the map, but no order names it.")
    more = [(at, places[label_key(name)]) for at, name in listed if label_key(name) in places]
    more += [(at, 0) for at in np.flatnonzero(windows.installed < windows.until).tolist() if parts == [""]]
    all_assets, all_parts = np.concatenate(
        [[asset, part], np.array(more, dtype=np.intp).reshape(-1, 2).T], axis=1
    )
    side = np.append(named.side, np.zeros(len(more), dtype=np.intp))
    # By name, so that the order of the rows changes nothing.
    first, position = combinations(
        name_ranks(windows.names)[all_assets], name_ranks(parts)[all_parts], name_ranks(named.sides)[side]
    )
    return Positions(parts, all_assets[first], all_parts[first], named.sides, side[first]), position[
        : len(asset)
    ]


def name_ranks(names: list[str]) -> Indices:
    """Return each name's place in alphabetical order, in which P2 comes before P10."""
    keys = [re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.casefold()) for name in names]
    return np.argsort(sorted(range(len(keys)), key=keys.__getitem__))


def _with_sides(orders: Orders, parts: NamedParts) -> NamedParts:
    """Keep the sides of the parts of which an asset has one on each, and drop those parts' orders with none.

    Two parts' renewals taken as one part's come less regularly than either's, and that is the test.
    """
    size = len(parts.names)
    if not parts.side.any():
        return parts
    position = orders.assets.codes[parts.rows] * size + parts.part

    def spread(rows: Mask, sides: int) -> Floats:
        keys = position[rows] * sides + parts.side[rows] % sides
        series, day = distinct_days(keys, orders.day[parts.rows[rows]])
        within = np.diff(series) == 0
        part, gaps = (series[1:] // sides % size)[within], np.diff(day)[within]
        count, total, squares = (np.bincount(part, gaps**power, size) for power in range(3))
        with np.errstate(all="ignore"):
            return np.where(count > 2, count * squares / total**2, np.nan)

    sided = parts.side > 0
    usual = np.bincount(parts.part, sided, size) >= _SIDED_SHARE * np.bincount(parts.part, minlength=size)
    apart = (usual & ~(spread(sided, len(parts.sides)) > spread(sided, 1)))[parts.part]
    return replace(parts, side=parts.side * apart).only(sided | ~apart)
