"""The life of a unit that any of several causes can end."""

import numpy as np

from maintopt.arrays import Floats, offsets
from maintopt.fitting.laws import named, worded
from maintopt.fitting.lives.reading import Lives
from maintopt.fitting.statistics.comparison import Comparison
from maintopt.inputs.labels import distinct
from maintopt.result import Column, Content, Table

_AGES = 2000
_NOTE = (
    "The lives are those of the whole unit, with the causes acting independently. A group in which any cause "
    "has no law has no figures."
)


def causes_table(lives: Lives, comparison: Comparison, times: str) -> Table:
    """Return each cause's share of the failures in the long run, and the life of its group's units."""
    group = distinct(lives.groups)[1]
    sizes = np.bincount(group)
    starts = offsets(sizes)
    figures = np.full((4, len(group)), np.nan)
    complete = np.flatnonzero(np.bincount(group, ~comparison.any_found) == 0)
    reach = [
        comparison.of_chosen([law.quantile(share).value for law in comparison.laws])
        for share in (1e-7, 1 - 1e-9)
    ]
    for own in complete:
        series = np.arange(*starts[own : own + 2])
        ages = np.geomspace(max(reach[0][series].min(), 1e-100), reach[1][series].min(), _AGES)
        hazards = np.array([_hazard(comparison, each, ages) for each in series.tolist()])
        figures[:, series] = _together(ages, hazards)
    content: Content = [
        (worded("group", 0 if len(sizes) > 1 else 2), lives.groups),
        (worded("cause", 0), lives.causes or []),
        (Column("share", "Share of failures", style="percent", detail=0), figures[0]),
        (named("unit_b10", times, 0), figures[1]),
        (named("unit_b50", times, 0), figures[2]),
        (named("unit_expected_life", times, 0), figures[3]),
    ]
    return Table.of("All causes together", content, _NOTE)


def _hazard(comparison: Comparison, series: int, ages: Floats) -> Floats:
    return comparison.law_of(series).cumulative_hazard(np.full(len(ages), series), ages)


def _together(ages: Floats, hazards: Floats) -> Floats:
    total = np.maximum(hazards.sum(axis=0), 1e-300)
    survival, steps = np.exp(-total), np.diff(hazards)
    shares = (steps / np.maximum(steps.sum(axis=0), 1e-300)) @ -np.diff(survival)
    b10, b50 = np.exp(np.interp(np.log(-np.log([0.9, 0.5])), np.log(total), np.log(ages)))
    mean = ages[0] + np.trapezoid(survival * ages, np.log(ages))
    return np.array(np.broadcast_arrays(shares / shares.sum(), b10, b50, mean))
