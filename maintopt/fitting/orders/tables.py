"""The tables of a fit to work orders: the parts, and the lives that their laws rest on."""

from typing import Any

import numpy as np

from maintopt.arrays import Floats, first_that_holds, picked
from maintopt.fitting import verdicts
from maintopt.fitting.laws import Laws, cost_columns, named, worded
from maintopt.fitting.orders.pools import Pools
from maintopt.fitting.orders.reading import Orders
from maintopt.fitting.orders.spells import Spells
from maintopt.fitting.repairs.process import Process
from maintopt.fitting.sources import Sources
from maintopt.fitting.statistics.comparison import Comparison
from maintopt.inputs.units import SECONDS
from maintopt.result import Content, Table

_NOTE = "Age is the operating time since the last renewal. Costs and durations are means of the booked ones."


def dates_of(days: Floats) -> Any:
    """Write some days as dates, with None for the unknown."""
    values, which = np.unique(days, return_inverse=True)
    written = np.nan_to_num(values).astype("M8[D]").astype(str).astype(object)
    return np.where(np.isnan(values), np.array(None), written)[which]


def row_tables(orders: Orders) -> dict[str, Table]:
    """Return the count of each fate, and every line with its own, its asset and its date."""
    assets = picked([*orders.assets.names, None], orders.assets.codes)
    return orders.ledger.tables([("asset", assets), ("date", dates_of(orders.day))])


def booked_means(spells: Spells, pools: Pools, time_unit: str) -> dict[str, Floats]:
    """Return each series' mean costs, durations and labour, over the jobs that have any."""
    jobs, size = spells.jobs, len(pools.names)
    series, duration = pools.series[jobs.position], jobs.hours * SECONDS["hour"] / SECONDS[time_unit]
    means = {}
    for key, own, values in (
        ("pm_cost", ~jobs.failed, jobs.cost),
        ("failure_cost", jobs.failed, jobs.cost),
        ("pm_duration", ~jobs.failed, duration),
        ("repair_duration", jobs.failed, duration),
        ("pm_labour", ~jobs.failed, jobs.labour),
        ("repair_labour", jobs.failed, jobs.labour),
    ):
        own = own & ~np.isnan(values)
        count = np.bincount(series[own], minlength=size)
        means[key] = np.bincount(series[own], values[own], size) / np.where(count, count, np.nan)
    return means


def law_table(
    sources: Sources, spells: Spells, pools: Pools, comparison: Comparison, process: Process | None
) -> Table:
    """Return each law once, however many parts share it."""
    laws, unit = Laws.ranked(comparison), sources.unit_label
    means = booked_means(spells, pools, sources.time_unit or "day")
    content: Content = [
        (worded("name", 0), picked(pools.names, laws.series)),
        *laws.life(unit, 0),
    ]
    content += process.columns(laws.series, unit, 1) if process else [*laws.figures(unit), *laws.ranking()]
    content += [each for each in laws.trust(unit) if each[0].key != "plausible_laws"]
    content += [
        (named(key, sources.currency or ""), means[key][laws.series]) for key in ("pm_cost", "failure_cost")
    ]
    return Table.of("Laws", content, "Shape low and high are the ends of its 95 % interval.", "failures_seen")


def part_table(
    sources: Sources, spells: Spells, pools: Pools, comparison: Comparison, process: Process | None
) -> Table:
    """Return a row for each part of each asset that is still in service."""
    positions, unit = spells.positions, sources.unit_label
    own = np.flatnonzero(~spells.windows.retired[positions.asset])
    series, current = pools.series[own], spells.current[own]
    laws = Laws.chosen(comparison, series)
    means = {
        key: each[series] for key, each in booked_means(spells, pools, sources.time_unit or "day").items()
    }
    # A row with a law in it would be planned on.
    lacking = (comparison.of_chosen(comparison.judged[0]) == verdicts.NO_DATA)[series]
    life = [
        (column, cells if column.style == "text" else np.where(lacking, np.nan, cells))
        for column, cells in laws.life(unit)
    ]
    content: Content = [
        (worded("name", 0), picked(pools.items, own)),
        *life,
        *([(worded("policy", 2), ["minimal_repair"] * len(own))] if process else []),
        *cost_columns(sources, len(own), means),
        *((named(key, unit), means[key]) for key in ("pm_duration", "repair_duration")),
        *(
            (named(key, "hours"), means[key])
            for key in ("pm_labour", "repair_labour")
            if sources.has("labour")
        ),
        (named("age", unit, 0), (spells.length * spells.pace)[current]),
        *([(named("usage_per_day", unit, 2), spells.pace[current])] if spells.windows.part_time else []),
        (worded("last_renewal", dated=True), dates_of(spells.start[current])),
        (worded("as_of", 2, dated=True), dates_of(spells.end[current])),
        (worded("asset_name", 2), picked(spells.windows.names, positions.asset[own])),
        (worded("pooled_as", 2), picked(pools.names, series)),
        *laws.trust(unit, 2),
    ]
    return Table.of("Parts", content, _NOTE, "age")


def life_table(sources: Sources, spells: Spells, pools: Pools) -> Table:
    """Return every spell, and what the fit made of it."""
    going = np.zeros(len(spells.position), dtype=bool)
    going[spells.current] = True
    unused = [
        (np.isnan(spells.start), "no: its start is unknown"),
        (~spells.usable, "no: it was not watched"),
    ]
    content: Content = [
        (worded("name", 2), picked(pools.items, spells.position)),
        (worded("group", 2), picked(pools.names, pools.series[spells.position])),
        (worded("start_date", 2, dated=True), dates_of(spells.start)),
        (worded("end_date", 2, dated=True), dates_of(spells.end)),
        (named("entry", sources.unit_label, 2), spells.entry * spells.pace),
        (named("time", sources.unit_label, 2), spells.length * spells.pace),
        (
            worded("ended_by", 2),
            first_that_holds([(spells.failed, "failure"), (going, "still running")], "renewal"),
        ),
        (worded("used", 2), first_that_holds(unused, "yes")),
    ]
    return Table.of("Lives", content)
