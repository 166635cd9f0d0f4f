"""The tables of a study: one tidy table of every point, and what follows from it."""

import itertools
from typing import Any

import numpy as np

from maintopt.arrays import Floats
from maintopt.result import Column, Content, Table
from maintopt.studies.findings import Findings
from maintopt.studies.sweeps import shown_value

_MOST_PAIRS = 20_000


def tables(findings: Findings) -> dict[str, Table]:
    """Return the tables that have any rows."""
    found = {"items": _items(findings), "changes": _changes(findings), "differences": _differences(findings)}
    return {name: table for name, table in found.items() if len(table)}


def _cells(key: str, label: str, values: list[Any], detail: int, unit: str = "") -> tuple[Column, list[Any]]:
    """Return values as numbers where all are, and else as text."""
    known = [each for each in values if each is not None]
    if all(isinstance(each, int | float) and not isinstance(each, bool) for each in known):
        return Column(key, label, unit, detail=detail), values
    plain = [
        each if each is None or isinstance(each, str | bool | int | float) else shown_value(each)
        for each in values
    ]
    return Column(key, label, style="text", detail=detail), plain


def _items(findings: Findings) -> Table:
    points, rows, figure, outline = findings.points, findings.rows, findings.figure, findings.outline
    several = len(findings.grid) > 1
    mixed = len({point.part for point in points}) > 1
    # A frontier's own objective is its cost, whatever the study compares by.
    own = [row.summary.get(figure.key) if row.objective is not None else None for row in rows]
    value = np.where(
        [point.part == "frontier" for point in points], np.array(own, dtype=float), findings.value
    )
    content: Content = [
        (
            Column("name", "Name", style="text", detail=2 * (len({each.name for each in points}) == 1)),
            [each.name for each in points],
        ),
        (Column("part", "Part", style="text", detail=1 if mixed else 2), [each.part for each in points]),
        *(
            _cells(key, key, [each.swept.get(key) for each in points], 0, outline.unit_of(key))
            for key in outline.sweep
        ),
        (Column("status", "Status", style="text", detail=0), [each.status for each in rows]),
        (Column("objective", "Objective", detail=2), [each.objective for each in rows]),
        *(
            (Column(key, key.capitalize(), detail=2), [getattr(each, key) for each in rows])
            for key in ("bound", "gap")
        ),
        (figure.column("value", detail=0), value * figure.factor),
    ]
    content += _difference_columns(findings, value)
    content += _robustness_columns(findings) if outline.study.robustness else []
    content += _summary_columns(findings, {column.key for column, _ in content})
    won = set(findings.winners.tolist())
    reasons = [
        row.reason or ("Misses a limit" if row.objective is not None and not row.keeps_limits else None)
        for row in rows
    ]
    content += [
        (
            Column("best", "Wins", style="text", detail=1 if several else 2),
            [at in won if point.part == "scenarios" else None for at, point in enumerate(points)],
        ),
        (Column("reason", "Remark", style="text", detail=0), reasons),
    ]
    note = (
        "Every point met the same lives. The ranges of the differences are of 95 %." if findings.runs else ""
    )
    return Table.of("Points", content, note)


def _difference_columns(findings: Findings, value: Floats) -> Content:
    figure, several = findings.figure, len(findings.grid) > 1
    difference, margin = np.array([findings.difference(*each) for each in enumerate(findings.reference)]).T
    # A tie can differ in its last digits.
    difference[np.abs(difference) < 1e-13 * np.abs(value)] = 0.0
    label = "Over the winner" if several and not findings.swings else "Difference"
    content: Content = []
    content += figure.columns(
        "difference", difference, label, 0 if several or findings.swings or findings.runs else 2
    )
    for end, words, sign in (("low", "At least", -1), ("high", "At most", 1)) if findings.runs else ():
        content += figure.columns(f"difference_{end}", difference + sign * margin, words, 0)
    return content


def _robustness_columns(findings: Findings) -> Content:
    figure, rows = findings.figure, findings.rows
    fixed = np.array([each.fixed_objective for each in rows], dtype=float)
    regret = np.array([findings.regret(at) for at in range(len(rows))])
    keeps = Column("fixed_within_limits", "It keeps the limits", style="text", detail=0)
    return [
        *figure.columns("fixed_objective", fixed, "With the fixed plan", 1),
        *figure.columns("regret", regret, "That loses", 0),
        (keeps, [each.fixed_within_limits for each in rows]),
    ]


def _summary_columns(findings: Findings, taken: set[str]) -> Content:
    """A figure whose key the table already has gets ``summary_`` before it."""
    summaries = [row.summary for row in findings.rows]
    content: Content = []
    keys = dict.fromkeys(key for summary in summaries for key in summary)
    beside = {each.key: each for each in findings.outline.subject.beside() if each.key != findings.figure.key}
    for key in keys:
        name = f"summary_{key}" if key in {*taken, "best", "reason"} else key
        values = [each.get(key) for each in summaries]
        if key in beside:
            content += beside[key].columns(
                name,
                np.array(values, dtype=float),
                detail=int(key != next(iter(beside)) or set(values) <= {1.0, None}),
            )
        else:
            content.append(_cells(name, name, values, 2))
    return content


def _changes(findings: Findings) -> Table:
    changes, points = findings.changes, findings.points
    unit = findings.outline.unit_of(findings.axis) if findings.axis else ""
    content: Content = [
        *(
            _cells(
                key,
                key,
                [findings.others(each.before)[key] for each in changes],
                0,
                findings.outline.unit_of(key),
            )
            for key in findings.outline.sweep
            if key != findings.axis
        ),
        (Column("swept_key", "As this goes", style="text", detail=0), [each.key for each in changes]),
        _cells("from", "From", [points[each.before].swept[each.key] for each in changes], 0, unit),
        _cells("to", "To", [points[each.after].swept[each.key] for each in changes], 0, unit),
        (Column("crossing", "At about", unit, detail=0), [each.crossing for each in changes]),
        (
            Column("before", "The winner was", style="text", detail=0, blank="no plan"),
            [findings.name_at(each.before) for each in changes],
        ),
        (
            Column("after", "And becomes", style="text", detail=0, blank="no plan"),
            [findings.name_at(each.after) for each in changes],
        ),
    ]
    return Table.of(
        "Where the winner changes", content, "A crossing is read off straight lines between the two points."
    )


def _differences(findings: Findings) -> Table:
    """Set every played scenario against every other."""
    every = (
        (pair for own in findings.grid.T.tolist() for pair in itertools.combinations(own, 2))
        if findings.runs
        else ()
    )
    pairs, points, figure = list(itertools.islice(every, _MOST_PAIRS)), findings.points, findings.figure
    value, margin = np.array([findings.difference(*each) for each in pairs]).reshape(-1, 2).T
    content: Content = [
        (Column("first", "First", style="text", detail=2), [points[first].name for first, _ in pairs]),
        (
            Column("second", "Less the second", style="text", detail=2),
            [points[second].name for _, second in pairs],
        ),
        *(
            _cells(
                key, key, [points[first].swept[key] for first, _ in pairs], 2, findings.outline.unit_of(key)
            )
            for key in findings.outline.sweep
        ),
        *figure.columns("difference", value, "Difference", 2),
        *figure.columns("difference_low", value - margin, "At least", 2),
        *figure.columns("difference_high", value + margin, "At most", 2),
    ]
    return Table.of("Differences", content)
