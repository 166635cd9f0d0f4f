"""What the report of a simulation says: each figure with its range, beside formulas and other plans."""

import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from maintopt.problems.subject import Estimate, Figure, Play, Told
from maintopt.result import Chart, Column, Content, Highlight, Result, Scalar, Series, Story, Table
from maintopt.studies.amounts import excess
from maintopt.studies.request import Planned
from maintopt.studies.runs import USUAL_PRECISION, Outcome, difference
from maintopt.studies.schema import Runs
from maintopt.wording import listing, percent

_HIGHLIGHTS = 4


def result_of(
    planned: Planned, runs: Runs, outcomes: Mapping[str, Outcome], play: Play, unfit: Collection[str]
) -> Result:
    """Return the result of the first plan's runs. ``unfit`` names those of the others that miss a limit."""
    outcome, problem = next(iter(outcomes.values())), planned.loaded.problem
    played, told = outcome.played, play.tell(outcome.played)
    summary = summary_of(planned, play, outcome, told)
    figures = [each for each in play.figures if np.isfinite(played.estimates.get(each.key, [np.nan])[0])]
    tables = {
        "estimates": _estimates(figures, summary),
        "running": _running(play.figures[0], outcome),
    }
    lead = [*told.lead]
    if len(outcomes) > 1:
        tables["comparison"] = _comparison(figures, outcomes)
        lead += [
            f"{name}: {_against(figures[0], outcome, other)}{', and it misses a limit' * (name in unfit)}."
            for name, other in list(outcomes.items())[1:]
        ]
    highlights = [
        Highlight(each.label, each.tell(played[each.key]), _between(each, played.estimates[each.key]))
        for each in figures[:_HIGHLIGHTS]
    ]
    highlights.append(
        Highlight("Runs", f"{played.runs:,}", f"seed {runs.seed}; ranges are 95 % confidence intervals")
    )
    subject = f"{planned.label}, played out" if planned.subject.chooses else "Played out"
    title, charts = f"{problem.title}: {subject.lower()}" if problem.title else subject, [*told.charts]
    charts += [_running_chart(play.figures[0], tables["running"], summary)] * (len(tables["running"]) > 1)
    headline = (
        f"{planned.label}: {told.headline[0].lower()}{told.headline[1:]}"
        if planned.subject.chooses
        else told.headline
    )
    return Result(
        problem.kind,
        "evaluated",
        summary | {"plan": planned.plan, "time_unit": problem.time_unit},
        Story(title, headline, lead, highlights, charts, told.assumptions),
        {**tables, **told.tables},
        played[play.figures[0].key],
        warnings=[*warnings_of(planned, play, told), *_shortfall(outcome, runs)],
        provenance={**(planned.result.provenance if planned.result else {}), "seed": runs.seed},
    )


def summary_of(planned: Planned, play: Play, outcome: Outcome, told: Told) -> dict[str, Scalar]:
    """Return each figure with its interval and its formula's value."""
    formulas, summary = play.formulas(planned.result) if planned.result else {}, dict[str, Scalar]()
    for key in (figure.key for figure in play.figures):
        estimate = outcome.played.estimates.get(key, Estimate(*np.full(3, np.nan)))
        summary |= {key + end: float(each) for end, each in zip(("", "_low", "_high"), estimate, strict=True)}
        summary |= {f"formula_{key}": formulas[key]} if key in formulas else {}
    if planned.result and "within_limits" in planned.result.summary:
        summary["within_limits"] = bool(planned.result.summary["within_limits"]) and not told.missed
    runs = {"runs": outcome.played.runs, "precision": outcome.precision, "horizon": play.horizon}
    return {**summary, **runs, **told.summary}


def warnings_of(planned: Planned, play: Play, told: Told) -> list[str]:
    """Return what the plan's result and its runs warn of."""
    missed = [f"Played out, the plan misses {listing(told.missed)}."] * bool(told.missed)
    return [*missed, *(play.cautions(planned.result) if planned.result else ()), *told.warnings]


def _against(figure: Figure, main: Outcome, other: Outcome) -> str:
    value, low, high = map(float, difference(other, main, figure.key))
    if not low * high > 0:
        return f"the runs show no difference in {figure.label.lower()}"
    return f"{figure.label.lower()} is {excess(figure, value, high - value)}"


def _between(figure: Figure, estimate: Estimate) -> str:
    if not np.isfinite(estimate.high):
        return "one run gives no range"
    return (
        f"{figure.tell(float(estimate.low), unit=False)} to {figure.tell(float(estimate.high), unit=False)}"
    )


def _shortfall(outcome: Outcome, runs: Runs) -> list[str]:
    count = outcome.played.runs
    reached = percent(outcome.precision, 2) if outcome.precision < math.inf else None
    state = f"at a precision of {reached}" if reached else "too few to measure the precision"
    if outcome.ran_out_of_time:
        return [f"The time limit ended the runs after {count:,}, {state}. Ask for that many to repeat them."]
    if runs.runs and outcome.precision > (runs.precision or math.inf):
        return [
            f"The {count:,} runs that were asked for end {state}. Leave their count out to reach the "
            "precision."
        ]
    if not runs.runs and outcome.precision > USUAL_PRECISION and not runs.precision:
        return [
            f"The runs stopped after {count:,}, {state}. Ask for a precision, or for more runs, to go on."
        ]
    return []


def _estimates(figures: list[Figure], summary: Mapping[str, Scalar]) -> Table:
    """Each row has its own unit, so people are shown text."""
    keys = [(each.key, f"{each.key}_low", f"{each.key}_high", f"formula_{each.key}") for each in figures]
    values = np.array([[summary.get(key) for key in row] for row in keys], dtype=float).reshape(-1, 4)
    value, low, high, formula = values.T
    slack = 1e-9 * np.abs(value)
    within = np.where(
        np.isnan(formula + low), np.array(None), (low - slack <= formula) & (formula <= high + slack)
    )

    def told(numbers: Any) -> list[str | None]:
        return [
            each.tell(at, False) if np.isfinite(at) else None
            for each, at in zip(figures, numbers, strict=True)
        ]

    shown = [
        ("simulated", "Simulated"),
        ("from", "At least"),
        ("to", "At most"),
        ("formula", "By the formula"),
    ]
    content: Content = [
        (Column("key", "Key", style="text", detail=2), [each.key for each in figures]),
        (Column("name", "Figure", style="text", detail=0), [each.label for each in figures]),
        (Column("unit", "Unit", style="text", detail=0), [each.unit or None for each in figures]),
        *(
            (Column(f"{key}_text", label, style="text", detail=0), told(each))
            for (key, label), each in zip(shown, values.T, strict=True)
        ),
        (Column("within", "Within the range", style="text", detail=0), within.tolist()),
        *(
            (Column(key, f"{key.capitalize()}, unscaled", detail=2), each)
            for key, each in zip(("value", "low", "high", "formula"), values.T, strict=True)
        ),
    ]
    return Table.of(
        "Simulation beside the formulas",
        content,
        "By chance alone, one range in twenty misses the true value.",
    )


def _comparison(figures: list[Figure], outcomes: Mapping[str, Outcome]) -> Table:
    first, main = figures[0], next(iter(outcomes.values()))
    content: Content = [(Column("name", "Plan", style="text", detail=0), list(outcomes))]
    differences = np.array([difference(each, main, first.key) for each in outcomes.values()]).T
    for place, figure in enumerate(figures):
        values = np.array([each.played[figure.key] for each in outcomes.values()])
        content += figure.columns(figure.key, values, detail=int(place >= _HIGHLIGHTS))
        if place == 0:
            labels = {"": "Over the best plan", "_low": "At least", "_high": "At most"}
            for (end, label), each in zip(labels.items(), differences, strict=True):
                content += first.columns(f"difference{end}", each, label, 0)
    note = (
        "Every plan met the same lives, so a difference is known better than either figure. Its range is "
        "of 95 %."
    )
    return Table.of("Beside other plans", content, note)


def _running(figure: Figure, outcome: Outcome) -> Table:
    played = outcome.played
    trace = dict([*played.trace, (played.runs, played.estimates[figure.key])])
    values = np.array(list(trace.values())).T
    content: Content = [(Column("runs", "Runs", detail=2), list(trace))]
    for end, each in zip(("", "_low", "_high"), values, strict=True):
        # As in every table, a rate that is not per year stands under its key.
        key, label = figure.key + end, figure.label + end.replace("_", ", ")
        content.append(
            (figure.column(key, label, 2) if figure.factor == 1 else Column(key, key, detail=2), each)
        )
    return Table.of("Running estimate", content)


def _running_chart(figure: Figure, table: Table, summary: Mapping[str, Scalar]) -> Chart:
    runs, scale = table.values("runs"), figure.scale
    value, low, high = (
        (np.array(table.cells[figure.key + end]) * scale).tolist() for end in ("", "_low", "_high")
    )
    series = [
        Series("95 % confidence", [*runs, *runs[::-1]], [*low, *high[::-1]], "area"),
        Series("Estimate", runs, value),
    ]
    if isinstance(formula := summary.get(f"formula_{figure.key}"), float):
        series.append(Series("By the formula", [0, runs[-1]], [formula * scale] * 2, "level"))
    return Chart("How the estimate settles", "Runs", figure.axis, series)
