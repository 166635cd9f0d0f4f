"""What is wrong with the records, how much of them it touches, and which answers it spoils."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, combinations
from maintopt.fitting.orders.fates import REASONS, Fate
from maintopt.fitting.review.history import AMOUNTS, History
from maintopt.inputs.stamps import date_of
from maintopt.wording import count_of, listing, number, whole_percent

DEFAULT_VALUE, CODING_CHANGE, NO_RECORDS = "default value", "change in coding", "gap in the records"
_FEWEST_ORDERS = 20
_SMALLEST_BATCH = 8
_LEFT_OUT = {
    Fate.REPEAT: (
        "exact repeats",
        "Nothing here, since each counts once. Totals taken from the export are too high.",
    ),
    Fate.SAME_ORDER: ("repeated order numbers", "Nothing here, since the lines of an order count as one."),
    Fate.NO_ASSET: ("no asset", "Counts and costs by asset are too low."),
    Fate.NO_DATE: ("no date", "Counts are too low, and tasks seem to have been skipped."),
    Fate.FUTURE: ("dated in the future", "If the dates are mistyped, counts are too low."),
    Fate.OPEN: (
        "not done",
        "If the work was done and not closed, counts are too low and tasks seem overdue.",
    ),
    Fate.EXCLUDED: ("tasks of other orders", "Nothing, if their hours and costs are also on their orders."),
    Fate.BAD: ("skipped rows", "Counts and costs are too low."),
    Fate.OTHER: ("other types", "Their hours and costs are in no total."),
}


class Finding(NamedTuple):
    """One thing wrong. ``amount`` counts orders, or for a gap its days. A ``grave`` one leads the report."""

    finding: str
    amount: int
    detail: str
    spoils: str
    grave: bool = False


def default_value(booked: Floats, planned: Mask) -> tuple[float, int] | None:
    """Return the value above 0 that fills most of a column, with its count, if there is one.

    The commonest task's standard hours may do so too, so it must also fill the repairs, or nearly all.
    """
    values, counts = np.unique(booked[booked > 0], return_counts=True)
    if counts.sum() < _FEWEST_ORDERS or 2 * counts.max() <= counts.sum():
        return None
    value, repairs = float(values[counts.argmax()]), booked[~planned & (booked > 0)]
    varied = len(repairs) > 0 and np.mean(repairs == value) < 0.4
    return None if varied and counts.max() < 0.8 * counts.sum() else (value, int(counts.max()))


def check_quality(history: History, task: Indices) -> list[Finding]:
    """Return the findings, the grave ones first. ``task`` is each planned order's, and -1 for the others."""
    found = [
        *_amounts(history),
        *_gaps(history),
        *_share_changes(history),
        *_code_changes(history),
        *_batches(history, task),
        *_left_out(history),
    ]
    return sorted(found, key=lambda each: not each.grave)


def _left_out(history: History) -> Iterator[Finding]:
    counts = np.bincount(history.orders.ledger.fate, minlength=len(Fate))
    for fate, (finding, spoils) in _LEFT_OUT.items():
        if count := int(counts[fate]):
            detail = f"Left out {count_of(count, 'row')}{', each' * (count > 1)} because {REASONS[fate]}."
            yield Finding(
                finding, count, detail, spoils, count > 0.05 * counts.sum() and fate != Fate.SAME_ORDER
            )


def _amounts(history: History) -> Iterator[Finding]:
    for key in AMOUNTS:
        booked, unit = getattr(history, key), " h" * (key != "cost")
        if np.isnan(booked).all():
            continue
        if found := default_value(booked, history.planned):
            detail = (
                f"The {key} is {number(found[0])}{unit} in "
                f"{whole_percent(found[1] / (booked > 0).sum())} of the orders that give one: a "
                "default, and no measurement."
            )
            spoils = f"Totals of {key} count orders and little else" + ", and so does the load by craft" * (
                key == "labour"
            )
            yield Finding(DEFAULT_VALUE, found[1], detail, f"{spoils}.", grave=True)
        # Planned work often stops nothing, so its downtime may well be 0.
        own = ~history.planned if key == "downtime" else np.ones(len(booked), dtype=bool)
        if count := int(np.count_nonzero(own & ~(booked > 0) & ~(booked < 0))):
            detail = (
                f"{count_of(count, 'order')} of {own.sum():,} {'has' if count == 1 else 'have'} a {key} "
                "of 0, or none."
            )
            yield Finding(
                f"no {key}", count, detail, f"Totals of {key} are too low.", bool(count > 0.2 * own.sum())
            )
        if count := int(np.count_nonzero(booked < 0)):
            detail = f"The {key} is below 0 in {count_of(count, 'order')}, as in a credit."
            yield Finding(
                f"negative {key}", count, detail, "They are taken off the totals, and are in no mean."
            )


def _gaps(history: History) -> Iterator[Finding]:
    if len(history.gaps):
        spans = [f"{date_of(before + 1)} to {date_of(after - 1)}" for before, after in history.gaps]
        days = int((np.diff(history.gaps) - 1).sum())
        spoils = "Totals are too low, and tasks seem skipped. Trends and the forecast leave these days out."
        grave = days > 0.05 * (history.end - history.start)
        yield Finding(NO_RECORDS, days, f"There is no order at all from {listing(spans)}.", spoils, grave)
    stray = (history.day > history.end) | (history.day < history.start)
    if count := int(stray.sum()):
        dates = listing(list(map(date_of, np.unique(history.day[stray]))))
        detail = f"The records run from {date_of(history.start)} to {date_of(history.end)}, but for {dates}."
        yield Finding(
            "stray dates", count, detail, "They count in the totals, and not in trends or the forecast."
        )


def _batches(history: History, task: Indices) -> Iterator[Finding]:
    """A batch is far more orders at one moment than the plant's busy moments have."""
    moment, batched = history.orders.moment[history.rows], np.zeros(len(history.rows), dtype=bool)
    for stamps in (history.day, moment) if (moment % 1).any() else (history.day,):
        _, which, counts = np.unique(stamps, return_inverse=True, return_counts=True)
        busy = np.quantile(counts, 0.95)
        batched |= (counts >= max(_SMALLEST_BATCH, 2.5 * busy, busy + 5 * np.sqrt(busy)))[which]
    if batched.any():
        days, counts = np.unique(history.day[batched], return_counts=True)
        detail = (
            f"{count_of(int(batched.sum()), 'order')} were closed together on "
            f"{count_of(len(days), 'day')}, {counts.max():,} of them on "
            f"{date_of(days[counts.argmax()])}."
        )
        spoils = (
            "Their dates are those of the paperwork, so intervals and the on-time share look worse "
            "than they were."
        )
        yield Finding("closed in a batch", int(batched.sum()), detail, spoils, bool(batched.mean() > 0.1))
    own = task >= 0
    if twice := int(own.sum()) - len(combinations(task[own], history.day[own].astype(np.intp))[0]):
        detail = f"{count_of(twice, 'planned order')} had the asset, the task and the day of another."
        yield Finding(
            "doubled orders", twice, detail, "The planned share is too high. Frequencies count each day once."
        )


def _years(history: History) -> tuple[Indices, int]:
    years = history.day.astype("M8[D]").astype("M8[Y]").astype(np.intp) + 1970
    return years - years.min(), int(years.min())


def _share_changes(history: History) -> Iterator[Finding]:
    """Machines do not fail a fifth as often from one year to the next, but plants do recode their work."""
    year, first = _years(history)
    orders, unplanned = np.bincount(year), np.bincount(year, ~history.planned)
    with np.errstate(all="ignore"):
        odds = (unplanned + 0.5) / (orders - unplanned + 0.5)
        jump = np.abs(np.diff(np.log(odds)))
        variance = 1 / (unplanned + 0.5) + 1 / (orders - unplanned + 0.5)
    jumped = (jump > np.log(3)) & (jump > 3.5 * np.sqrt(variance[1:] + variance[:-1]))
    if len(at := np.flatnonzero(jumped & (np.minimum(orders[1:], orders[:-1]) >= 2 * _FEWEST_ORDERS))):
        shares = [whole_percent(each) for each in unplanned / np.maximum(orders, 1)]
        steps = [
            f"from {shares[each]} in {first + each} to {shares[each + 1]} in {first + each + 1}"
            for each in at
        ]
        spoils = "Trends and the forecast, if it was the coding that changed and not the machines."
        yield Finding(
            CODING_CHANGE,
            int(orders[at + 1].sum()),
            f"The unplanned share of orders jumps {listing(steps, 3)}.",
            spoils,
            grave=True,
        )


def _code_changes(history: History) -> Iterator[Finding]:
    """A type or code in common use starts or stops, where many more orders would have had it."""
    types = history.orders.types
    columns = {"type": (types.names, types.of_row[history.rows]), "code": history.labels("code")[:2]}
    days = history.day[history.in_order]
    for key, (names, codes) in columns.items():
        codes = codes[history.in_order] % (len(names) + 1)
        counts = np.bincount(codes, minlength=len(names))[: len(names)]
        changes: list[tuple[int, str]] = []
        for at in np.flatnonzero(counts >= max(_FEWEST_ORDERS, 0.01 * len(codes))).tolist():
            own: Mask = codes == at
            first, last = np.flatnonzero(own)[[0, -1]]
            rate = counts[at] / (last - first + 1)
            for missed, span, words in (
                (first, days[first] - days[0], f"starts on {date_of(days[first])}"),
                (len(codes) - 1 - last, days[-1] - days[last], f"stops on {date_of(days[last])}"),
            ):
                if rate >= 0.05 and missed * rate >= _FEWEST_ORDERS and span > 400 - 300 * (key == "type"):
                    changes.append((int(counts[at]), f"{names[at][:30]} {words}"))
        if changes:
            detail = f"The {key} {listing([text for _, text in sorted(changes, reverse=True)], 4)}."
            spoils = (
                f"Trends by {key}. A task that was only renamed is listed as one that stopped and one "
                "that began."
            )
            yield Finding(CODING_CHANGE, max(changes)[0], detail, spoils)
