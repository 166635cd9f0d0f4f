"""The Gantt chart of a booking, and the load on its units."""

import datetime
import math

import numpy as np

from maintopt.arrays import Floats, Mask
from maintopt.problems.booking.appraisal import Appraisal
from maintopt.problems.booking.slot_grid import SlotGrid
from maintopt.problems.figures import paired
from maintopt.result import Chart, Mark, Series

_MOST_ROWS, _MOST_CLOSURES, _MOST_TICKS = 40, 120, 9
_TICK_HOURS = (1, 3, 6, 12, 24, 48, 168, 336)


def charts(plan: Appraisal) -> list[Chart]:
    """Return both charts, where anything is booked."""
    return [_gantt(plan), _load(plan)] if plan.booked.any() else []


def _gantt(plan: Appraisal) -> Chart:
    systems, count = plan.systems, int(plan.booked.sum())
    own = np.argsort(plan.start, kind="stable")[: min(count, _MOST_ROWS)]
    start, end, rows = plan.start[own], plan.end[own], np.arange(len(own), dtype=float)
    reach = _reach(plan, float(end.max())) if count <= _MOST_ROWS else float(end.max())

    def spans(label: str, which: Mask, low: Floats, high: Floats, mark: Mark) -> list[Series]:
        return paired(label, rows[which], low[which], high[which].clip(max=reach), mark)

    fixed = (systems.frozen | ~systems.running)[own]
    ideal = np.where(systems.running, systems.ideal[0], np.inf)[own]
    series = [
        *spans("Service", ~fixed, start, end, "span"),
        *spans("In progress, frozen or failed", fixed, start, end, "marked_span"),
        *spans("Derated", plan.derated[own], 0 * start, start, "thin_span"),
        *_closed(plan.grid, reach),
    ]
    if (shown := ideal <= reach).any():
        series.append(Series("Ideal start", ideal[shown].tolist(), rows[shown].tolist(), "other"))
    title = "Who goes in when" + f": the first {len(own)} of {count:,}" * (len(own) < count)
    label, ticks = _axis(plan, reach)
    return Chart(
        title, label, "", series, leads=True, rows=[systems.names[each] for each in own], x_ticks=ticks
    )


def _load(plan: Appraisal) -> Chart:
    start, end = np.sort(plan.start[plan.booked]), np.sort(plan.end[plan.booked])
    reach = _reach(plan, float(end[-1]))
    times = np.unique(np.concatenate([[0.0, reach], start, end]).clip(max=reach))
    load = np.searchsorted(start, times, "right") - np.searchsorted(end, times, "right")
    series = [
        Series("Jobs", times.tolist(), load.astype(float).tolist(), "steps"),
        Series("Units", [0.0, reach], [plan.systems.problem.units] * 2, "level"),
        *_closed(plan.grid, reach),
    ]
    label, ticks = _axis(plan, reach)
    return Chart("Load on the unit", label, "Jobs at once", series, leads=True, x_ticks=ticks)


def _reach(plan: Appraisal, last: float) -> float:
    """Return where a chart ends: at the horizon, unless that would leave it mostly empty."""
    horizon = plan.grid.horizon
    return (
        min(horizon if horizon < 2 * last else 1.1 * last, 2 * horizon)
        if last <= horizon
        else min(last, 2 * horizon)
    )


def _closed(grid: SlotGrid, reach: float) -> list[Series]:
    closures = grid.closures[grid.closures[:, 0] < reach].clip(max=reach)
    if len(closures) > _MOST_CLOSURES:
        closures = closures[np.diff(closures)[:, 0] > np.median(np.diff(closures)) * 1.01][:_MOST_CLOSURES]
    return paired("Closed", np.zeros(len(closures)), closures[:, 0], closures[:, 1], "shade")


def _axis(plan: Appraisal, reach: float) -> tuple[str, list[tuple[float, str]]]:
    """Return the time axis's label, and its ticks where they are dates: on hours, days, Mondays or months."""
    origin, last = plan.grid.timeline.moment(0), plan.grid.timeline.moment(reach)
    if origin is None or last is None or last - origin < datetime.timedelta(hours=2):
        return f"Time from now ({plan.systems.units.times})", []
    hour, midnight = datetime.timedelta(hours=1), origin.replace(hour=0, minute=0, second=0)
    hours = (last - origin) / hour
    if step := next((each for each in _TICK_HOURS if hours / each < _MOST_TICKS), None):
        first = midnight - datetime.timedelta(days=origin.weekday() * (step >= 168))
        moments = [first + step * count * hour for count in range(_MOST_TICKS + 26)]
        form = "%d %b %H:%M" if step < 24 else "%a %d %b"
    else:
        step, month = math.ceil(hours / 730 / _MOST_TICKS), origin.year * 12 + origin.month - 1
        months = (month + step * count for count in range(_MOST_TICKS + 2))
        moments = [midnight.replace(year=each // 12, month=each % 12 + 1, day=1) for each in months]
        form = "%b %Y"
    ticks = [
        ((each - origin) / hour / hours * reach, each.strftime(form))
        for each in moments
        if origin <= each <= last
    ]
    return f"Date, from {plan.grid.when(0)}", ticks
