"""The charts of a calendar: when each part stops, each craft's load, and the spend by month."""

import numpy as np

from maintopt.arrays import Mask
from maintopt.problems.calendar.appraisal import Appraisal
from maintopt.problems.figures import paired
from maintopt.result import Chart, Mark, Series

_MOST_ROWS, _MOST_BARS = 40, 40


def charts(plan: Appraisal) -> list[Chart]:
    """Return them all."""
    months, money = plan.parts.horizon.months.names, plan.parts.units.costs
    spend = Series("Spend", months, np.sum(list(plan.spend_by_month.values()), axis=0).tolist(), "bars")
    by_month = Chart("Expected spend by month", f"Spend ({money})", "", [spend])
    return [
        *[_gantt(plan)] * bool(plan.stops.any()),
        *load_charts(plan),
        *[by_month] * (1 < len(months) <= _MOST_BARS),
    ]


def _cells(label: str, marked: Mask, mark: Mark) -> list[Series]:
    row, period = np.array(np.nonzero(marked), dtype=float)
    return paired(label, row, period + 0.08, period + 0.92, mark)


def _runs(label: str, marked: Mask, mark: Mark) -> list[Series]:
    row, edge = np.array(np.nonzero(np.diff(marked, prepend=False, append=False)), dtype=float)
    return paired(label, row[::2], edge[::2], edge[1::2], mark)


def _gantt(plan: Appraisal) -> Chart:
    """A row for each part that has PM; or, of too many, for each group or for the dearest."""
    parts, (groups, group), horizon = plan.parts, plan.parts.groups, plan.parts.horizon
    own = np.flatnonzero(plan.stops.any(axis=1))
    if len(own) > _MOST_ROWS and 2 < len(groups) <= _MOST_ROWS:
        title = "When each group stops"
        rows = [name or "no group" for name in groups]
        series = _cells("PM", plan.opened, "span")
    else:
        title = "When each part has PM" + f": the {_MOST_ROWS} dearest of {len(own):,}" * (
            len(own) > _MOST_ROWS
        )
        own = own[np.argsort(-plan.pm_spend.sum(axis=1)[own], kind="stable")[:_MOST_ROWS]]
        own = own[np.lexsort((own, group[own]))]
        stops, fixed, rows = plan.stops[own], parts.fixed[own], [parts.names[at] for at in own]
        series = [*_cells("PM", stops & ~fixed, "span"), *_cells("Fixed PM", stops & fixed, "marked_span")]
        series += _runs("Forbidden", parts.forbidden[own], "thin_span")
    series += _runs("Shutdown", horizon.mask(parts.problem.shutdowns)[None], "shade")
    label, ticks = horizon.axis()
    return Chart(title, label, "", series, leads=True, rows=rows, x_ticks=ticks)


def load_charts(plan: Appraisal) -> list[Chart]:
    """Return the hours of each busy craft, against its capacity."""
    return plan.parts.crews.charts(plan.parts.horizon, plan.load, "PM")
