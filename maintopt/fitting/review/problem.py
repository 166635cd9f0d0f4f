"""Today's programme as a problem of kind ``programme``, for the year after the records end."""

import json

import numpy as np

from maintopt.arrays import picked
from maintopt.fitting.laws import named, worded
from maintopt.fitting.orders.tables import dates_of
from maintopt.fitting.review.findings import Findings
from maintopt.fitting.review.quality import default_value
from maintopt.fitting.review.tables import frequencies_of
from maintopt.inputs.labels import label_key
from maintopt.inputs.stamps import date_of
from maintopt.result import Attachment, Content, Table
from maintopt.wording import number, printable

# Day 0, the first of January 1970, was a Thursday.
_FIRST_MONDAY = 4


def next_year(found: Findings) -> tuple[Attachment, dict[str, Table]]:
    """Return the problem, and the tables that it names."""
    history, sources = found.history, found.history.sources
    start = history.end + 7 - (history.end - _FIRST_MONDAY) % 7
    usual = default_value(history.labour, history.planned)
    caveat = "The frequencies were estimated from past orders"
    caveat += f", and most hours are the export's default of {number(usual[0])} h a job." if usual else "."
    crafts = sorted(set(filter(None, found.programme.labels["craft"])))[:3]
    crew = f"{{{', '.join(f'{_quoted(each)}: 40' for each in crafts)}}}" if crafts else "40"
    lines = [
        f"# The programme that maintopt review found in the orders up to {date_of(history.end)}.",
        "# Check the frequencies in the table of tasks, and then run maintopt solve on this file.",
        "kind: programme",
        "format: 1",
        f"title: {_quoted(sources.settings.map.title or f'Maintenance programme from {date_of(start)}')}",
        "time_unit: day",
        *([f"currency: {_quoted(sources.currency)}"] if sources.currency else []),
        f"start_date: {date_of(start)}",
        "periods: 52",
        "period_length: week",
        "tolerance: 0.1          # a job may move by this share of its interval",
        "after_overdue: restart  # an overdue task is done soon, and counts again from then",
        f"caveat: {_quoted(caveat)}",
        "# The export gives no crews, so the load is levelled. To hold it to yours, give their hours a week:",
        f"# capacity: {crew}",
    ]
    tables = {"programme_assets": _assets(found), "programme_tasks": _tasks(found)}
    lists = {key: f"programme_{key}" for key in ("assets", "tasks")}
    return Attachment("\n".join(lines) + "\n", lists), tables


def _quoted(text: str) -> str:
    return json.dumps(printable(text), ensure_ascii=False)


def _table(title: str, content: Content) -> Table:
    """Leave out the columns that are blank throughout."""
    filled = [
        (column, cells)
        for column, cells in content
        if column.key == "name" or any(cell is not None and cell == cell for cell in cells)
    ]
    return Table.of(title, filled)


def _assets(found: Findings) -> Table:
    history = found.history
    own = np.flatnonzero(history.in_service)
    names = picked(history.windows.names, own)
    content: Content = [(worded("name", 2), names)]
    for key, role in (
        ("equipment", "asset"),
        ("description", "asset_name"),
        ("class", "asset_class"),
        ("site", "site"),
    ):
        content.append((worded(key, 2), picked(history.latest(role, history.asset, history.size), own)))
    return _table("Next year's assets", content)


def _tasks(found: Findings) -> Table:
    programme = found.programme
    own = np.flatnonzero(programme.active & (programme.jobs_per_year > 0))
    labels, dated = programme.labels, ~np.isnan(programme.interval[own])
    names = []
    for at in own.tolist():
        task, text = programme.task[at], labels["description"][at]
        names.append(task if not text or label_key(text) == label_key(task) else f"{task} {text}")
    content: Content = [
        (worded("asset", 2), picked(found.history.windows.names, programme.asset[own])),
        (worded("name", 2), names),
        (worded("current_interval", 2), frequencies_of(programme.interval[own])),
        (worded("months", 2), picked(programme.months, own)),
        (worded("last_done", 2, dated=True), dates_of(np.where(dated, programme.last_done[own], np.nan))),
        (
            named("jobs_per_year", detail=2),
            np.where(dated, np.nan, np.round(programme.jobs_per_year[own], 2)),
        ),
        (named("labour", "hours", 2), np.round(programme.labour[own], 4)),
        (named("cost", found.history.sources.currency or "", 2), np.round(programme.cost[own], 2)),
        *((worded(key, 2), picked(labels[key], own)) for key in ("craft", "pm_number", "job_plan")),
    ]
    return _table("Next year's tasks", content)
