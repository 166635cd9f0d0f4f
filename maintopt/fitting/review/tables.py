"""The tables of a review."""

from dataclasses import replace
from typing import Any

import numpy as np

from maintopt.arrays import Floats, Indices, picked
from maintopt.fitting.laws import named, worded
from maintopt.fitting.orders.tables import dates_of, row_tables
from maintopt.fitting.review.bad_actors import REPEAT_DAYS, Ranking
from maintopt.fitting.review.findings import Findings
from maintopt.fitting.review.history import AMOUNTS, History
from maintopt.fitting.statistics.frequencies import MONTH
from maintopt.inputs.units import SECONDS
from maintopt.result import Cells, Column, Content, Table
from maintopt.wording import frequency


def review_tables(found: Findings) -> dict[str, Table]:
    """Return the tables, in the order in which a page shows them."""
    tables = {"items": _assets(found)}
    if found.parts:
        spellings = ["; ".join(own) or None for own in found.named.spellings]
        note = (
            "Parts found in the text are shown with their spellings. Merge or rename them with "
            "rename_parts in the map."
        )
        tables["parts"] = _ranked(
            "Parts", found.parts, [(worded("written_as"), spellings)], note * (found.named.source == "text")
        )
    if found.codes:
        tables["codes"] = _ranked(
            "Codes", found.codes, [(worded("description"), found.code_descriptions)], ""
        )
    tables |= {"programme": _programme(found), "repeats": _repeats(found), "backtest": _backtest(found)}
    return tables | {"lives": found.lives, "data_quality": _quality(found), **_reading(found.history)}


def frequencies_of(intervals: Floats) -> Any:
    """Write some standard intervals as words, and None for the work that has none."""
    values, which = np.unique(intervals, return_inverse=True)
    words = [
        None if np.isnan(days) else frequency(days, round(days / MONTH) * (days % MONTH == 0))
        for days in values.tolist()
    ]
    return picked(words, which)


def _share(key: str, label: str, detail: int = 1) -> Column:
    return Column(key, label, style="percent", detail=detail)


def _in_order(content: Content, order: Indices) -> Content:
    return [
        (column, cells[order] if isinstance(cells, np.ndarray) else picked(cells, order))
        for column, cells in content
    ]


def _losses(ranking: Ranking, detail: int) -> Content:
    history, by = ranking.history, ranking.ranked_by
    return [
        (Column("unplanned", "Unplanned", "orders", detail=detail), ranking.count),
        *(
            (named(key, history.unit(key), detail if key == by else 1), np.round(ranking.total(key), 2))
            for key in AMOUNTS
        ),
        (_share("share", f"Share of {by}", detail), ranking.shares),
        (worded("trend", detail), ranking.trend),
    ]


def _assets(found: Findings) -> Table:
    history, forecast, finest = found.history, found.forecast, found.finest
    repeated = history.asset[finest.repeats.order] if finest else None
    content: Content = [
        (Column("name", "Asset", style="text", detail=0), history.windows.names),
        (worded("description"), history.asset_descriptions),
        (worded("in_service", 0), history.in_service.tolist()),
        *_losses(found.assets, 0),
        (
            named("repeats", "orders", 2),
            np.full(history.size, np.nan)
            if repeated is None
            else np.bincount(repeated, minlength=history.size),
        ),
        (Column("last_year", "Last year", "orders", detail=0), forecast.last_year),
        (Column("forecast", "Next year", "orders", detail=0), np.round(forecast.assets.mean, 1)),
        (Column("forecast_low", "90 % from", "orders", detail=0), forecast.assets.low),
        (Column("forecast_high", "90 % up to", "orders", detail=0), forecast.assets.high),
        (named("planned", "orders", 2), np.bincount(history.asset[history.planned], minlength=history.size)),
        (worded("first_order", 2, dated=True), dates_of(history.windows.activity.first)),
        (worded("last_order", dated=True), dates_of(history.windows.activity.last)),
    ]
    note = (
        "Counts and amounts are those of all the unplanned orders on record. A trend is over all of them too."
    )
    return Table.of("Assets: the worst first", _in_order(content, found.assets.worst_first), note)


def _ranked(title: str, ranking: Ranking, about: Content, note: str) -> Table:
    loss = ranking.loss
    mean = Column(
        "mean_loss",
        f"Mean {loss.key}" if loss else "Mean loss",
        ranking.history.unit(loss.key) if loss else "",
    )
    content: Content = [
        (Column("name", title[:-1], style="text"), ranking.names),
        *_losses(ranking, 1),
        (mean, ranking.mean_loss),
        (worded("pattern"), ranking.pattern),
        (named("repeats", "orders"), np.bincount(ranking.repeats.part, minlength=len(ranking.names))),
        *about,
    ]
    return Table.of(f"{title}: the worst first", _in_order(content, ranking.worst_first), note)


def _programme(found: Findings) -> Table:
    history, own = found.history, found.programme
    described = [
        None if text == task else text for text, task in zip(own.labels["description"], own.task, strict=True)
    ]
    with np.errstate(all="ignore"):
        on_time = own.on_time / own.due
    sources = history.sources
    content: Content = [
        (worded("asset"), picked(history.windows.names, own.asset)),
        (worded("task"), own.task),
        (worded("description"), described),
        (Column("frequency", "Frequency", style="text", blank="no rhythm"), frequencies_of(own.interval)),
        (
            named("interval", sources.unit_label, 2),
            own.interval * SECONDS["day"] / SECONDS[sources.time_unit or "day"],
        ),
        (worded("months"), own.months),
        (_share("confidence", "Sureness"), np.minimum(np.round(own.confidence, 2), 0.99)),
        (worded("last_done", dated=True), dates_of(own.last_done)),
        (worded("active"), own.active.tolist()),
        (named("orders"), own.orders),
        (named("jobs_per_year"), np.round(own.jobs_per_year, 1)),
        (_share("on_time_share", "On time"), np.round(on_time, 2)),
        (named("cost", history.unit("cost")), own.cost),
        (named("labour", "hours"), own.labour),
        *((worded(key, 2), own.labels[key]) for key in ("craft", "pm_number", "job_plan", "code")),
    ]
    note = (
        "Sureness is the chance of that frequency, given the dates. Cost and labour are the medians of "
        "the latest orders."
    )
    order = np.lexsort((np.isnan(own.interval), ~own.active))
    return Table.of("Programme: what is done today", _in_order(content, order), note)


def _repeats(found: Findings) -> Table:
    history, ranking = found.history, found.finest
    order, part, days = ranking.repeats if ranking else (history.rows[:0], history.rows[:0], history.day[:0])
    content: Content = [
        (worded("asset"), picked(history.windows.names, history.asset[order])),
        (
            Column("part", "Part" if ranking is found.parts else "Code", style="text"),
            picked(ranking.names if ranking else [], part),
        ),
        (worded("date", dated=True), dates_of(history.day[order])),
        (Column("days_since", "Since the last", "days"), days),
        (named("cost", history.unit("cost")), history.cost[order]),
        (worded("description"), picked([*history.tasks.names, None], history.tasks.codes[order])),
    ]
    title = f"Repeat repairs: the same again within {REPEAT_DAYS} days, the latest first"
    return Table.of(title, _in_order(content, np.argsort(-history.day[order], kind="stable")))


def _backtest(found: Findings) -> Table:
    past = found.forecast.backtests

    def column(key: str) -> Floats:
        return np.array([getattr(each, key) for each in past], dtype=float)

    content: Content = [
        (Column("date", "Made on", style="text", dated=True), dates_of(column("day"))),
        (named("forecast", "orders"), np.round(column("forecast"), 1)),
        (Column("forecast_low", "90 % from", "orders"), column("low")),
        (Column("forecast_high", "90 % up to", "orders"), column("high")),
        (named("outcome", "orders"), column("outcome")),
        (Column("last_year", "As last year", "orders"), np.round(column("last_year"), 1)),
        (worded("in_range"), [each.in_range for each in past]),
        (named("assets"), column("assets")),
        (named("assets_in_range"), column("assets_in_range")),
        (Column("error", "Mean miss", "orders an asset"), column("error")),
        (Column("last_year_error", "Mean miss, as last year", "orders an asset"), column("last_year_error")),
    ]
    note = (
        "Each is the forecast of the next year's unplanned orders from the records up to that day, for "
        "the assets that stayed in service."
    )
    return Table.of("Backtest: the same forecast in past years", content, note)


def _quality(found: Findings) -> Table:
    content: Content = [
        (worded("finding"), [each.finding for each in found.quality]),
        (named("count"), [each.amount for each in found.quality]),
        (worded("detail"), [each.detail for each in found.quality]),
        (Column("spoils", "What it spoils", style="text"), [each.spoils for each in found.quality]),
    ]
    return Table.of("Data quality", content, "The count is of orders; for a gap in the records, of days.")


def _reading(history: History) -> dict[str, Table]:
    """Return what each column, type and row was taken for."""
    sources, orders, types = history.sources, history.orders, history.orders.types
    roles = [{at: key for key, at in each.columns.items()} for each in sources.each]
    columns: list[tuple[str, Cells]] = [
        (
            "file",
            [
                each.sheet.name if len(roles) > 1 else None
                for each in sources.each
                for _ in each.sheet.headings
            ],
        ),
        ("heading", [heading for each in sources.each for heading in each.sheet.headings]),
        (
            "role",
            [
                own.get(at, "not used")
                for own, each in zip(roles, sources.each, strict=True)
                for at in range(len(each.sheet.headings))
            ],
        ),
    ]
    content: Content = [
        (worded("type"), types.names),
        (named("rows"), types.counts),
        (worded("meaning"), types.meanings),
        (worded("grounds"), [each or "the map" for each in types.grounds]),
    ]
    used = np.argsort(-types.counts, kind="stable")[: np.count_nonzero(types.counts)]
    note = "Correct one with --set types.TYPE=planned, unplanned or other."
    ledger = row_tables(orders)
    accounting = ledger["accounting"]
    return {
        "columns": Table.of(
            "Columns: how each was read",
            [(worded(key), cells) for key, cells in columns],
            "Correct one with --column ROLE=HEADING.",
        ),
        "types": Table.of("Order types: how each was read", _in_order(content, used), note),
        "accounting": replace(
            accounting, columns=tuple(replace(each, detail=1) for each in accounting.columns)
        ),
        "rows": ledger["rows"],
    }
