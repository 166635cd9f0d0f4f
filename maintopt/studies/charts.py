"""The charts of a study."""

from collections.abc import Callable, Sequence

import numpy as np

from maintopt.arrays import Floats, Mask
from maintopt.problems.figures import paired
from maintopt.problems.subject import CURRENT
from maintopt.result import Chart, Mark, Series
from maintopt.studies.findings import Findings, shown_value
from maintopt.wording import percent, shorten

_MOST_LINES, _MOST_PANELS, _MOST_ROWS, _MOST_TICKS = 8, 12, 30, 10


def charts(findings: Findings) -> list[Chart]:
    """Return the charts of each part that the study has."""
    figure, found = findings.figure, []
    if findings.axis:
        title = "Which choice wins" if len(findings.grid) > 1 else f"{figure.label} over the sweep"
        found += _along_sweep(
            findings, title, figure.axis, lambda rows: findings.value[rows], mark_winner=True
        )
    elif len(findings.grid) > 1:
        found.append(_side_by_side(findings))
    if findings.swings:
        found.append(_tornado(findings))
    if findings.reading.study.robustness:
        found += _regrets(findings)
    if len(findings.of_part("frontier")) > 1:
        found += _frontier(findings)
    return [chart for chart in found if any(np.isfinite(each.y).any() for each in chart.series)]


def _along_sweep(
    findings: Findings,
    title: str,
    label: str,
    values: Callable[[Sequence[int]], Floats],
    mark_winner: bool = False,
) -> list[Chart]:
    """Draw a line for each scenario in a panel for each setting of the other keys, or one line for each."""
    key, scale, grid = findings.axis or "", findings.figure.scale, findings.grid
    swept = [findings.points[each].swept[key] for each in findings.lines[0]]
    numbers = findings.numbers(key)
    x = (np.arange(len(swept)) if numbers is None else np.sort(numbers)).astype(float).tolist()
    is_plain = all(isinstance(each, int | float) for each in swept)
    ticks = (
        []
        if is_plain and numbers is not None
        else [(at, shorten(shown_value(each), 18)) for at, each in zip(x, swept, strict=True)]
    )

    def setting(line: Sequence[int]) -> str:
        return ", ".join(f"{name} = {shown_value(value)}" for name, value in findings.others(line[0]).items())

    def panel(line: Sequence[int], heading: str, group: str) -> Chart:
        series = [
            Series(findings.points[own[0]].name, x, (scale * values(own[line].tolist())).tolist(), "points")
            for own in grid[: 3 * _MOST_LINES]
        ]
        if mark_winner:
            best = np.where(findings.winners[line] >= 0, findings.value[findings.winners[line]], np.nan)
            missed = [
                (at, scale * findings.value[row])
                for own in grid
                for at, row in zip(x, own[line], strict=True)
                if not findings.rows[row].keeps_limits and np.isfinite(findings.value[row])
            ]
            series.append(Series("The best that keeps the limits", x, (scale * best).tolist(), "trail"))
            series += (
                [Series("Misses a limit", [at for at, _ in missed], [y for _, y in missed], "other")]
                if 0 < len(missed) < 200
                else []
            )
        step = 1 + len(ticks) // (4 if group else _MOST_TICKS)
        return Chart(heading, key, label, series, group, leads=not group, x_ticks=ticks[::step])

    lines = findings.lines.tolist()
    if len(grid) == 1:
        shown = [
            lines[at] for at in np.unique(np.linspace(0, len(lines) - 1, _MOST_LINES).round().astype(int))
        ]
        series = [
            Series(setting(line) or findings.figure.label, x, (scale * values(line)).tolist(), "points")
            for line in shown
        ]
        cut = f": {len(shown)} of {len(lines):,} settings" * (len(shown) < len(lines))
        return [
            Chart(
                title + cut, key, label, series, leads=True, x_ticks=ticks[:: 1 + len(ticks) // _MOST_TICKS]
            )
        ]
    if len(lines) == 1:
        return [panel(lines[0], title, "")]
    cut = f": the first {_MOST_PANELS} of {len(lines):,} settings" * (len(lines) > _MOST_PANELS)
    return [panel(line, setting(line), title + cut) for line in lines[:_MOST_PANELS]]


def _side_by_side(findings: Findings) -> Chart:
    """Bars from 0; or the differences from the winner, where the runs or the nines would hide them."""
    figure, own = (
        findings.figure,
        np.argsort(findings.badness[findings.grid[:, 0]], kind="stable")[:_MOST_ROWS],
    )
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
    change, rows = percent(findings.reading.change), range(len(swings))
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
    if findings.axis:
        return _along_sweep(
            findings, title, figure.axis, lambda rows: np.array([findings.regret(row) for row in rows])
        )
    own = [row for row in range(len(findings.rows)) if np.isfinite(findings.regret(row))]
    own = sorted(own, key=findings.regret, reverse=True)[:_MOST_ROWS]
    lost, rows = np.array([findings.regret(row) for row in own]) * figure.scale, np.arange(len(own))
    keeps = np.array([bool(findings.rows[row].fixed_within_limits) for row in own], dtype=bool)
    series = [
        *paired("It keeps the limits", rows[keeps], 0 * lost[keeps], lost[keeps], "span"),
        *paired("It misses a limit", rows[~keeps], 0 * lost[~keeps], lost[~keeps], "marked_span"),
    ]
    return [
        Chart(title, figure.axis, "", series, leads=True, rows=[findings.points[row].name for row in own])
    ]


def _frontier(findings: Findings) -> list[Chart]:
    if (frontier := findings.reading.subject.frontier()) is None:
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
