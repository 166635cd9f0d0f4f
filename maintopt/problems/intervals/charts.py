"""The charts of a plan: savings by part, and the cost curves of the dearest parts."""

import numpy as np

from maintopt.arrays import Floats
from maintopt.problems.intervals.appraisal import Appraisal
from maintopt.problems.intervals.formulation import margins
from maintopt.problems.intervals.parts import COST, DOWNTIME, Figures
from maintopt.result import Chart, Mark, Series

_BARS = 20
_CURVES = 12
_POINTS = 70


def charts(appraisal: Appraisal, near: tuple[Floats, Floats] | None) -> list[Chart]:
    """Describe the charts. ``near`` gives the ends of each part's near range."""
    cost = appraisal.figures.rate[COST]
    dearest = np.argsort(-cost, kind="stable")[:_CURVES]
    group = "Cost against interval" + (f", for the {_CURVES} dearest parts" if len(cost) > _CURVES else "")
    charge, stakes = margins(appraisal.parts, appraisal.interval)
    charges = np.full(len(cost), charge) * (1.0 if stakes is None else stakes)
    group += ", with each part's share of the system's downtime" * bool(charge)
    return [_bars(appraisal), *(_curve(appraisal, int(part), near, group, charges[part]) for part in dearest)]


def _bars(appraisal: Appraisal) -> Chart:
    title, values = "Cost by part", appraisal.figures.rate[COST]
    if appraisal.planned and appraisal.current.count:
        title, values = "Saving on today's intervals, by part", appraisal.current.saving
    elif appraisal.planned and appraisal.unmaintained.count:
        title, values = "Saving on run to failure, by part", appraisal.unmaintained.saving
    known = np.flatnonzero(np.isfinite(values))
    shown = known[np.argsort(-np.abs(values[known]), kind="stable")[:_BARS]]
    shown = shown[np.argsort(-values[shown], kind="stable")]
    units, word = appraisal.units, title.split()[0]
    bars = Series(
        word, [appraisal.parts.names[part] for part in shown], (values[shown] * units.factor).tolist(), "bars"
    )
    title += f" (the {_BARS} largest)" if len(known) > _BARS else ""
    return Chart(title, f"{word} ({units.rate(units.costs)})", "", [bars], leads=True)


def _curve(
    appraisal: Appraisal, part: int, near: tuple[Floats, Floats] | None, group: str, charge: float
) -> Chart:
    parts, units = appraisal.parts, appraisal.units

    def cost_of(figures: Figures) -> Floats:
        return np.asarray(figures.rate[COST] + (charge * np.log1p(figures.rate[DOWNTIME]) if charge else 0.0))

    marks: list[tuple[str, Figures, Mark]] = [
        ("Planned" if appraisal.planned else "Today", appraisal.figures, "chosen")
    ]
    marks += [("Today", appraisal.current.figures, "other")] if appraisal.planned else []
    points = [
        (label, float(each.interval[part]), float(cost_of(each)[part]), mark) for label, each, mark in marks
    ]
    finite = [point for point in points if np.isfinite(point[1:3]).all()]
    longest = 2.2 * max([interval for _, interval, _, _ in finite], default=0.0)
    if points[0][1] == np.inf:
        longest = max(longest, 3 * float(parts.fleet.mean_life[part]))
    intervals = np.union1d(np.linspace(0, longest, _POINTS)[1:], [point[1] for point in finite])
    if finite:
        intervals = np.union1d(intervals, finite[0][1] * np.geomspace(0.25, 2, _POINTS // 3))
    cost = cost_of(parts.price(intervals, np.full(len(intervals), part)))
    never = float(cost_of(appraisal.unmaintained.figures)[part])
    # The curve soars toward an interval of 0, which would flatten the part that matters.
    top = max([2 * points[0][2], *(1.1 * point[2] for point in points if np.isfinite(point[2]))])
    kept = np.isfinite(cost) & ((cost <= top) | (top == 0))
    series = [Series("Cost", intervals[kept].tolist(), (cost[kept] * units.factor).tolist())]
    if never <= 1.25 * top:
        series.append(Series("Run to failure", [0.0, longest], [never * units.factor] * 2, "level"))
    if near and near[0][part] < min(near[1][part], longest):
        series.append(
            Series("Within 1 %", [float(near[0][part]), min(float(near[1][part]), longest)], [], "band")
        )
    for label, interval, rate, mark in points:
        if np.isfinite(rate) and (interval < np.inf or never <= 1.25 * top):
            series.append(Series(label, [min(interval, longest)], [rate * units.factor], mark))
    title = parts.names[part] + (" (run to failure)" if points[0][1] == np.inf else "")
    return Chart(title, f"Interval ({units.times})", f"Cost ({units.rate(units.costs)})", series, group)
