"""The charts of a fit: probability plots, survival, and mean counts of repairs."""

from collections.abc import Sequence

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.fitting.statistics.comparison import Comparison
from maintopt.fitting.statistics.recurrence import MeanCount
from maintopt.fitting.statistics.survival import Survival
from maintopt.result import Chart, Mark, Series
from maintopt.wording import number, shorten

MOST_CHARTS = 12
_MOST_POINTS = 300
_SHARES = np.array([1e-9, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.03, 0.1, 0.3, 0.632, 0.9, 0.999, 1 - 1e-7])
_BAND = "95 % band"


def _thinned(rows: Indices) -> Indices:
    """Return no more rows than a chart can show. The first few stand far apart on a logarithmic axis."""
    if len(rows) <= _MOST_POINTS:
        return rows
    return rows[np.union1d(np.arange(20), np.linspace(0, len(rows) - 1, _MOST_POINTS).astype(int))]


def line(label: str, x: Floats, y: Floats, mark: Mark = "line") -> Series:
    """Return a series of the points that exist."""
    kept = _thinned(np.flatnonzero(np.isfinite(x + y)))
    return Series(label, x[kept].tolist(), y[kept].tolist(), mark)


def area(label: str, x: Floats, low: Floats, high: Floats) -> list[Series]:
    """Return the area between two curves, unless there is none."""
    under, over = line("", x + 0 * high, low), line("", x + 0 * low, high)
    return [Series(label, [*under.x, *over.x[::-1]], [*under.y, *over.y[::-1]], "area")] * bool(under.x)


def _stairs(label: str, x: Floats, y: Floats, start: tuple[float, float], end: float) -> Series:
    steps = line(label, x, y)
    across, up = np.repeat([start[0], *steps.x, end], 2)[1:-1], np.repeat([start[1], *steps.y], 2)
    return Series(label, across.tolist(), up.tolist(), "observed")


def _shown(comparison: Comparison) -> list[int]:
    """Return the series to draw: those with the most failures."""
    found = np.flatnonzero(comparison.any_found)
    return sorted(found[np.argsort(-comparison.seen.failures[found], kind="stable")[:MOST_CHARTS]].tolist())


def _heading(title: str, comparison: Comparison) -> str:
    more = np.count_nonzero(comparison.any_found) > MOST_CHARTS
    return f"{title}, for the {MOST_CHARTS} with the most failures" if more else title


def life_charts(comparison: Comparison, names: Sequence[str], times: str) -> list[Chart]:
    """Return a probability plot for each series, and for a lone one its survival too."""
    if len(shown := _shown(comparison)) == 1:
        title = "Probability plot" + f": {shorten(names[shown[0]])}" * (len(names) > 1)
        return [_paper(comparison, shown[0], title, times, ""), _survival(comparison, shown[0], times)]
    group = _heading("Probability plots", comparison)
    return [_paper(comparison, series, shorten(names[series]), times, group) for series in shown]


def _paper(comparison: Comparison, series: int, title: str, times: str, group: str) -> Chart:
    """On Weibull paper, where that law is a straight line and its shape is the slope."""
    law, seen, observed = comparison.law_of(series), comparison.seen, comparison.survival
    own = observed.series == series
    time, survival = observed.time[own], observed.survival[own]
    # Each failure stands in the middle of its step. The law supplies what came before any unit was watched.
    unseen = law.cumulative_hazard(np.array([series]), seen.first_entry[[series]])
    with np.errstate(all="ignore"):
        dots = np.log(unseen - np.log((survival + np.append(1.0, survival[:-1])) / 2))
        ages = np.geomspace(time.min() / 1.5, 1.5 * seen.oldest[series], 60)
        band = np.log(np.clip(law.band(series, ages), 1e-12, 1e3))
        others = [
            (each.family.name, np.log(each.cumulative_hazard(np.full(len(ages), series), ages)))
            for each in comparison.laws
            if each is not law and each.found[series] and not group
        ]
    x, heights = np.log(ages), np.log(-np.log1p(-_SHARES))
    reach = np.append(dots[np.isfinite(dots)], np.interp(np.log(time[0]), x, band[0]))
    first = max(int(np.searchsorted(heights, reach.min() - 0.3)) - 1, 0)
    last = min(int(np.searchsorted(heights, reach.max() + 0.3)), len(heights) - 1)
    ticks = list(range(first, last + 1))
    ticks = [*ticks[:-1:2], last] if group and len(ticks) > 6 else ticks
    marks = [
        *area(_BAND, x, band[1], band[2]),
        line("Fitted law" if group else law.family.name, x, band[0]),
        line("Failures", np.log(time), dots, "dots"),
        *(line(name, x, y, "faint") for name, y in others),
    ]
    y_ticks = [(float(heights[at]), number(100 * _SHARES[at], 7)) for at in ticks]
    x_ticks = _round_ages(ages[0], ages[-1], 4 if group else 10)
    return Chart(title, f"Age ({times})", "Failed (%)", marks, group, x_ticks=x_ticks, y_ticks=y_ticks)


def _round_ages(low: float, high: float, most: int) -> list[tuple[float, str]]:
    decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)) + 1)
    for steps in ([1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1, 3], [1]):
        ages = np.outer(decades, steps).ravel()
        if len(ages := ages[(ages >= low) & (ages <= high)]) <= most:
            break
    return [(float(np.log(age)), number(age)) for age in ages[:: -(-len(ages) // most) or 1]]


def _survival(comparison: Comparison, series: int, times: str) -> Chart:
    law, seen, observed = comparison.law_of(series), comparison.seen, comparison.survival
    own = _thinned(np.flatnonzero(observed.series == series))
    start = seen.first_entry[series]
    end = seen.oldest[series]
    observed = Survival(observed.series[own], *(each[own] for each in observed[1:]))
    ages, time = np.linspace(start, end, 120), observed.time
    hazard = law.cumulative_hazard(np.full(len(ages), series), ages)
    low, high = (np.repeat(100 * each, 2) for each in observed.interval())
    edges = np.repeat([*time, end], 2)[1:-1]
    name = "Turnbull" if seen.total(seen.between)[series] else "Kaplan-Meier"
    marks = [
        *area(f"{_BAND} of {name}", edges, low, high),
        _stairs(name, time, 100 * observed.survival, (start, 100.0), end),
        line(law.family.name, ages, 100 * np.exp(hazard[0] - hazard)),
    ]
    title = f"Survival, of the units that reached {number(start)} {times}" if start else "Survival"
    return Chart(title, f"Age ({times})", "Still working (%)", marks)


def count_charts(comparison: Comparison, counts: MeanCount, names: Sequence[str], times: str) -> list[Chart]:
    """Return each series' mean count of repairs, beside its power law."""
    shown, seen, charts = _shown(comparison), comparison.seen, []
    group = _heading("Mean count of repairs", comparison) if len(names) > 1 else ""
    for series in shown:
        own = _thinned(np.flatnonzero(counts.series == series))
        start = seen.first_entry[series]
        end = seen.oldest[series]
        ages, time = np.linspace(start, end, 120), counts.time[own]
        expected = comparison.laws[0].cumulative_hazard(np.full(len(ages), series), ages)
        low, high = (np.repeat(each[own], 2) for each in counts.mean[1:])
        marks = [
            *area(_BAND, np.repeat([*time, end], 2)[1:-1], low, high),
            _stairs("Observed", time, counts.mean.value[own], (start, 0.0), end),
            line("Power law", ages, expected - expected[0]),
        ]
        title = shorten(names[series]) if group else "Mean count of repairs"
        charts.append(Chart(title, f"Age ({times})", "Repairs for each unit", marks, group))
    return charts
