"""The charts of a study."""

from collections.abc import Sequence

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.problems.figures import paired
from maintopt.problems.subject import CURRENT
from maintopt.result import Chart, Mark, Series
from maintopt.studies.findings import Findings
from maintopt.studies.sweeps import shown_value
from maintopt.wording import percent, shorten

_MOST_LINES, _MOST_PANELS, _MOST_ROWS, _MOST_TICKS, _MOST_CROSSES = 8, 12, 30, 24, 200


def charts(findings: Findings) -> list[Chart]:
    """Return the charts of each part that the study has."""
    figure, found = findings.figure, []
    if findings.axis:
        title = "Which choice wins" if len(findings.grid) > 1 else f"{figure.label} over the sweep"
        found += _along_sweep(findings, title, figure.axis, findings.value, mark_winner=True)
    elif len(findings.grid) > 1:
        found.append(_side_by_side(findings))
    if findings.swings:
        found.append(_tornado(findings))
    if findings.outline.study.robustness:
        found += _regrets(findings)
    if len(findings.of_part("frontier")) > 1:
        found += _frontier(findings)
    return [chart for chart in found if any(np.isfinite(each.y).any() for each in chart.series)]


def _along_sweep(
    findings: Findings, title: str, label: str, values: Floats, mark_winner: bool = False
) -> list[Chart]:
    """Draw a line for each scenario in a panel for each setting of the other keys, or one line for each."""
    (x, x_label, ticks), lines, grid = _sweep_axis(findings), findings.lines, findings.grid

    def curve(name: str, rows: Indices) -> Series:
        return Series(name, x, (findings.figure.scale * values[rows]).tolist(), "points")

    def setting(line: Indices) -> str:
        return ", ".join(f"{name} = {shown_value(value)}" for name, value in findings.others(line[0]).items())

    def panel(line: Indices, heading: str, group: str) -> Chart:
        series = [curve(findings.points[own[0]].name, own[line]) for own in grid[: 3 * _MOST_LINES]]
        series += _verdicts(findings, line, x) if mark_winner else []
        return Chart(heading, x_label, label, series, group, leads=not group, x_ticks=ticks)

    if len(grid) == 1:
        shown = lines[np.unique(np.linspace(0, len(lines) - 1, _MOST_LINES).round().astype(int))]
        series = [curve(setting(line) or findings.figure.label, line) for line in shown]
        cut = f": {len(shown)} of {len(lines):,} settings" * (len(shown) < len(lines))
        return [Chart(title + cut, x_label, label, series, leads=True, x_ticks=ticks)]
    if len(lines) == 1:
        return [panel(lines[0], title, "")]
    cut = f": the first {_MOST_PANELS} of {len(lines):,} settings" * (len(lines) > _MOST_PANELS)
    return [panel(line, setting(line), title + cut) for line in lines[:_MOST_PANELS]]


def _sweep_axis(findings: Findings) -> tuple[list[float], str, list[tuple[float, str]]]:
    """Return the places of the swept values, the label, and ticks where the values are not plain numbers."""
    key = findings.axis or ""
    swept, numbers = [findings.points[each].swept[key] for each in findings.lines[0]], findings.numbers(key)
    x = (np.arange(len(swept)) if numbers is None else np.sort(numbers)).astype(float).tolist()
    if numbers is not None and all(isinstance(each, int | float) for each in swept):
        return x, f"{key} ({unit})" if (unit := findings.outline.unit_of(key)) else key, []
    ticks = [(at, shorten(shown_value(each), 18)) for at, each in zip(x, swept, strict=True)]
    return x, key, ticks[:: 1 + len(ticks) // _MOST_TICKS]


def _verdicts(findings: Findings, line: Indices, x: list[float]) -> list[Series]:
    """Return the trail of the winners along a line of the sweep, and marks on the rows that miss a limit."""
    value, winners = findings.figure.scale * findings.value, findings.winners[line]
    best = np.where(winners >= 0, value[winners], np.nan)
    missed = [
        (at, value[row])
        for own in findings.grid
        for at, row in zip(x, own[line], strict=True)
        if not findings.rows[row].keeps_limits and np.isfinite(value[row])
    ]
    found = [Series("The best that keeps the limits", x, best.tolist(), "trail")]
    if 0 < len(missed) < _MOST_CROSSES:
        found.append(Series("Misses a limit", [at for at, _ in missed], [y for _, y in missed], "other"))
    return found


def _side_by_side(findings: Findings) -> Chart:
    """Bars from 0; or the differences from the winner, where the runs or the nines would hide them."""
    figure = findings.figure
    own = np.argsort(findings.badness[findings.grid[:, 0]], kind="stable")[:_MOST_ROWS]
    difference, margin = (
        np.array([findings.difference(row, findings.reference[row]) for row in own]).T * figure.scale
    )
    relative = bool(findings.runs or figure.style == "percent") and findings.winners[0] >= 0
    value, rows = difference if relative else findings.value[own] * figure.scale, np.arange(len(own))
    keeps, wins = findings.badness[own] < np.inf, own == findings.winners[0]
    sorts: list[tuple[str, Mask, Mark]] = [
        ("Wins", wins, "marked_span"),
        ("Keeps the limits", keeps & ~wins, "span"),
        ("Misses a limit", ~keeps, "thin_span"),
    ]
    series = [
        each
        for label, which, mark in sorts
        for each in paired(label, rows[which], 0 * value[which], value[which], mark)
    ]
    if findings.runs:
        series += paired("95 % confidence", rows, value - margin, value + margin, "range")
    label = f"{figure.axis}, less the winner's" if relative else figure.axis
    return Chart(
        "Which choice wins", label, "", series, leads=True, rows=[findings.points[row].name for row in own]
    )


def _tornado(findings: Findings) -> Chart:
    figure, swings = findings.figure, findings.swings[:_MOST_ROWS]
    middle = np.full(len(swings), findings.value[findings.of_part("sensitivity")[0]] * figure.scale)
    change, rows = percent(findings.outline.change), range(len(swings))
    lower, higher = (
        findings.value[[getattr(each, end) for each in swings]] * figure.scale for end in ("low", "high")
    )
    series = [
        *paired(f"{change} lower", rows, middle, lower, "span"),
        *paired(f"{change} higher", rows, middle, higher, "marked_span"),
    ]
    if len(lost := np.flatnonzero(np.isnan(lower + higher))):
        series.append(Series("One way leaves no plan", middle[lost].tolist(), lost.tolist(), "other"))
    return Chart(
        "Which inputs matter", figure.axis, "", series, leads=True, rows=[each.key for each in swings]
    )


def _regrets(findings: Findings) -> list[Chart]:
    title, figure = "What the fixed plan loses against planning anew", findings.figure
    regret = np.array([findings.regret(row) for row in range(len(findings.rows))])
    label = figure._replace(label="Loss").axis
    if findings.axis:
        return _along_sweep(findings, title, label, regret)
    own = np.argsort(-regret, kind="stable")[: min(np.isfinite(regret).sum(), _MOST_ROWS)]
    lost, rows = regret[own] * figure.scale, np.arange(len(own))
    keeps = np.array([bool(findings.rows[row].fixed_within_limits) for row in own], dtype=bool)
    series = [
        *paired("It keeps the limits", rows[keeps], 0 * lost[keeps], lost[keeps], "span"),
        *paired("It misses a limit", rows[~keeps], 0 * lost[~keeps], lost[~keeps], "marked_span"),
    ]
    return [Chart(title, label, "", series, leads=True, rows=[findings.points[row].name for row in own])]


def _frontier(findings: Findings) -> list[Chart]:
    if (frontier := findings.outline.subject.frontier()) is None:
        return []

    def series(label: str, rows: Sequence[int], mark: Mark) -> list[Series]:
        figures = frontier.chance, frontier.cost
        pairs = [
            [findings.rows[row].summary.get(each.key) for each in figures]
            for row in rows
            if findings.rows[row].objective is not None
        ]
        x, y = (np.array(pairs, dtype=float).reshape(-1, 2) * [each.scale for each in figures]).T.tolist()
        return [Series(label, x, y, mark)] * bool(x)

    today = [
        row
        for row in findings.of_part("scenarios")
        if findings.points[row].plan == CURRENT and not findings.axis
    ]
    found = [
        *series("The least cost", findings.of_part("frontier"), "points"),
        *series("Today", today, "other"),
    ]
    return [
        Chart(
            f"What {frontier.chance.label.lower()} costs",
            frontier.chance.axis,
            frontier.cost.axis,
            found,
            leads=True,
        )
    ]
