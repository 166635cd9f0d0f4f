"""Today's programme: each asset's recurring tasks, and how often each is meant to be done."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, combinations, offsets, run_starts, steps_in_runs
from maintopt.fitting.orders.activity import distinct_days
from maintopt.fitting.orders.jobs import name_ranks
from maintopt.fitting.review.history import History
from maintopt.fitting.statistics.frequencies import MONTH, YEAR, allowance, estimate_frequencies
from maintopt.inputs.dates import MONTHS
from maintopt.inputs.labels import labels_of

OTHER_WORK = "Other planned work"
_KEYS = ("pm_number", "job_plan", "code")
# A text that comes fewer times than this on an asset, with no rhythm, is no task of its own.
_FEWEST_ORDERS = 3
# A task's usual cost and hours are those of its latest orders.
_LATEST_ORDERS = 12
_IN_SEASON = 0.9
# A task of which fewer of the jobs are done than this is not kept to its frequency, whatever the gaps fit.
_LEAST_DONE = 0.4
_RECENT_DAYS = 2 * YEAR
_MONTHS = [name[:3].title() for name in MONTHS]


@dataclass(frozen=True, eq=False)
class Programme:
    """An entry for each task of each asset, in the order of their names. Times are in days.

    ``of_order`` is each order's entry, or -1 for an unplanned one. ``labels`` are what each entry's latest
    order says in some columns.
    """

    asset: Indices
    task: list[str]
    of_order: Indices
    labels: dict[str, list[str | None]]
    interval: Floats
    confidence: Floats
    months: list[str | None]
    last_done: Floats
    active: Mask
    orders: Indices
    jobs_per_year: Floats
    due: Floats
    on_time: Floats
    cost: Floats
    labour: Floats

    def __len__(self) -> int:
        return len(self.asset)

    @property
    def recurring(self) -> Mask:
        """The tasks that are still done, and at a standard frequency."""
        return self.active & ~np.isnan(self.interval)


def find_programme(history: History) -> Programme:
    """Group the planned orders into tasks, and estimate the frequency of each."""
    own = np.flatnonzero(history.planned)
    names, task, source, peer = _tasks(history, own)
    asset, day = history.asset[own], history.day[own]
    first, series = combinations(asset, task)
    found = estimate_frequencies(*distinct_days(series, day), peer[first], source[first] == 0)
    stray = np.isnan(found.interval) & (np.bincount(series) < _FEWEST_ORDERS) & (source[first] == len(_KEYS))
    task = np.where(stray[series], names.index(OTHER_WORK), task)
    first, entry = combinations(name_ranks(history.windows.names)[asset], name_ranks(names)[task])
    other = task[first] == names.index(OTHER_WORK)
    merged = np.bincount(entry, stray[series], len(first)) > 0
    interval, confidence, due, done, on_time = (
        np.where(merged, np.nan, each[series[first]]) for each in found
    )
    size, of_order = len(first), np.full(len(history.rows), -1)
    of_order[own] = entry

    owner, days = distinct_days(entry, day)
    last = days[offsets(np.bincount(owner, minlength=size))[1:] - 1]
    seasons = _seasons(owner, days, interval, last)
    seasonal = np.array([each is not None for each in seasons], dtype=bool)
    lapsed = ~seasonal & (due > 10) & (done < _LEAST_DONE * due)
    interval, confidence = (np.where(lapsed, np.nan, each) for each in (interval, confidence))
    due, on_time = (np.where(seasonal | lapsed, np.nan, each) for each in (due, on_time))
    if history.sources.has("due"):
        due, on_time = _against_due_dates(history, own, entry, interval, (due, on_time))
    active = history.in_service[asset[first]] & _going_on(owner, days, interval, last, history.end)
    since = np.maximum(history.end - _RECENT_DAYS, history.watched[0][asset[first]])
    lately = np.bincount(entry, day >= since[entry], size) * YEAR / np.maximum(history.end - since, MONTH)
    in_season = np.array([_length(each) / 12 for each in seasons])
    labels = {key: history.latest(key, of_order, size, history.planned) for key in (*_KEYS, "craft")}
    labels["description"] = _descriptions(history, of_order, size)
    for key in (*_KEYS, "description"):
        labels[key] = [
            None if mixed else each for each, mixed in zip(labels[key], other.tolist(), strict=True)
        ]
    return Programme(
        asset[first],
        [names[at] for at in task[first].tolist()],
        of_order,
        labels,
        interval,
        confidence,
        seasons,
        last,
        active,
        np.bincount(entry, minlength=size),
        active * np.where(np.isnan(interval), lately, in_season * YEAR / interval),
        due,
        on_time,
        *_usual(history, own, entry, size),
    )


def _tasks(history: History, own: Indices) -> tuple[list[str], Indices, Indices, Indices]:
    """Return the tasks' names, and for some orders: the task, the column it came from, and its peers."""
    columns = [*map(history.labels, _KEYS), history.tasks]
    every = labels_of([OTHER_WORK], *(each.names for each in columns))
    starts = offsets(np.array([1, *(len(each.names) for each in columns)]))[1:]
    codes = np.stack(
        [
            np.where(each.codes[own] >= 0, np.append(every.codes, 0)[start + each.codes[own]], -1)
            for each, start in zip(columns, starts, strict=False)
        ]
    )
    source = np.where((codes >= 0).any(axis=0), (codes >= 0).argmax(axis=0), len(_KEYS))
    task = np.maximum(codes[source, np.arange(len(own))], 0)
    # A PM number belongs to one asset, so its peers are known by the next of the columns.
    peer = codes[1:][(codes[1:] >= 0).argmax(axis=0), np.arange(len(own))]
    return every.names, task, source, np.where(peer >= 0, peer, task)


def _descriptions(history: History, of_order: Indices, size: int) -> list[str | None]:
    coded = history.latest("code_description", of_order, size, history.planned)
    written = history.latest_of(history.tasks, of_order, size, history.planned)
    return [first or second for first, second in zip(coded, written, strict=True)]


def _going_on(owner: Indices, days: Floats, interval: Floats, last: Floats, end: float) -> Mask:
    """Return the tasks whose silence a few skips, or a pause like their own earlier ones, would explain."""
    gaps = np.where(last[owner] - days < 3 * YEAR, steps_in_runs(owner, days), 0)
    pause = 1.2 * np.minimum(np.maximum.reduceat(gaps, run_starts(owner)), YEAR) if len(owner) else last
    skips = np.where(interval > 5 * MONTH, 2.4, 3.5) * interval
    # A pause that came before a change to more often says nothing of today, unless it may be a season.
    pause = np.where(pause > 4 * MONTH, pause, 0)
    return np.asarray(
        end - last <= np.where(np.isnan(interval), YEAR, np.maximum(np.maximum(skips, pause), MONTH))
    )


def _seasons(owner: Indices, days: Floats, interval: Floats, last: Floats) -> list[str | None]:
    """Return the months of each task that has paused over the same months in each of its last years."""
    size, recent = len(interval), last[owner] - days < 5 * YEAR
    owner, days = owner[recent], days[recent]
    gaps = steps_in_runs(owner, days)
    long = (gaps > np.maximum(3.3 * interval[owner], 3 * MONTH)) & (gaps < YEAR)
    pausing = (np.bincount(owner, long, size) >= 2) & (interval <= 2 * MONTH)
    own = pausing[owner]
    month = days[own].astype("M8[D]").astype("M8[M]").astype(np.intp) % 12
    counts = np.bincount(owner[own] * 12 + month, minlength=12 * size).reshape(size, 12)
    found: list[str | None] = [None] * size
    for at in np.flatnonzero(pausing).tolist():
        # The shortest run of months that holds nearly all its jobs, since a late one may fall just past it.
        running = np.cumsum(np.concatenate([[0], counts[at], counts[at]]))
        held = running[np.arange(1, 13)[:, None] + np.arange(12)] - running[:12]
        length = int((held.max(axis=1) >= _IN_SEASON * counts[at].sum()).argmax()) + 1
        if 12 - length >= max(3, 2.2 * interval[at] / MONTH):
            first = int(held[length - 1].argmax())
            found[at] = f"{_MONTHS[first]}-{_MONTHS[(first + length - 1) % 12]}"
    return found


def _length(season: str | None) -> int:
    first, last = map(_MONTHS.index, (season or "Jan-Dec").split("-"))
    return (last - first) % 12 + 1


def _against_due_dates(
    history: History, own: Indices, entry: Indices, interval: Floats, by_gaps: tuple[Floats, Floats]
) -> tuple[Floats, Floats]:
    """Count the jobs that were on time by the export's own due dates."""
    due = np.floor(history.orders.due[history.rows[own]])
    dated = ~np.isnan(due) & (history.day[own] > history.end - np.fmax(_RECENT_DAYS, 3 * interval[entry]))
    timely = history.day[own] <= due + allowance(interval)[entry]
    size = len(interval)
    count, on_time = (np.bincount(entry, each, size) for each in (dated, dated & timely))
    known = (count > 0) & ~np.isnan(interval)
    return np.where(known, count, by_gaps[0]), np.where(known, on_time, by_gaps[1])


def _usual(history: History, own: Indices, entry: Indices, size: int) -> tuple[Floats, Floats]:
    """Return the median cost and labour of each task's latest orders that have any."""
    latest = np.argsort(entry * (np.ptp(history.day) + 1) - history.day[own], kind="stable")
    found: list[Any] = []
    for booked in (history.cost[own], history.labour[own]):
        kept = latest[booked[latest] > 0]
        counts = np.bincount(entry[kept], minlength=size)
        place = np.arange(len(kept)) - offsets(counts)[entry[kept]]
        table = np.full((size, _LATEST_ORDERS), np.nan)
        recent = place < _LATEST_ORDERS
        table[entry[kept[recent]], place[recent]] = booked[kept[recent]]
        table.sort(axis=1)
        counts, rows = np.minimum(counts, _LATEST_ORDERS), np.arange(size)
        found.append((table[rows, (counts - 1) // 2] + table[rows, counts // 2]) / 2)
    return found[0], found[1]
