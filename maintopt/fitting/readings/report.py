"""The result of fitting a trend to readings."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from maintopt.arrays import Floats
from maintopt.fitting import verdicts
from maintopt.fitting.charts import MOST_CHARTS, area, line
from maintopt.fitting.laws import cost_columns, doubts, named, span, tally, verdict_columns, with_ends, worded
from maintopt.fitting.readings.reading import Readings, read_readings
from maintopt.fitting.readings.trend import Trend, equivalent_ages
from maintopt.fitting.sources import Sources, fingerprint
from maintopt.fitting.statistics.likelihood import SCORE
from maintopt.lifetimes import InverseGaussian
from maintopt.result import Chart, Content, Highlight, Result, Series, Story, Table
from maintopt.wording import count_of, listing, number, shorten

_MOST_RUNS_DRAWN = 20
_NOTE = (
    "Mean and sd are of the time from new to the limit. Extrapolation is that mean over "
    "the longest run. Age is the one at which the law gives the same near risk as the last reading does."
)
_ASSUMED = (
    "The level is a Wiener process with a steady drift, fitted by maximum likelihood, so its time to the "
    "limit has the inverse Gaussian law. Jitter in the readings is told apart from wandering of the level.",
    "Each run starts from new, at age 0 or at its first date, and the units of a group drift alike.",
    "Intervals are 95 % ones, and cover the doubt about the drift. They do not cover a trend that changes.",
)


def fit_readings(sources: Sources) -> Result:
    """Fit each group's drift, and give each unit a life and an age."""
    readings, times = read_readings(sources), sources.times
    trends = [Trend(readings, series) for series in range(len(readings.names))]
    items = _items(sources, readings, trends)
    verdict, advice, names = items.cells["fit_verdict"], items.cells["advice"], readings.units
    lead = f"Fitted by maximum likelihood to {count_of(len(readings.time), 'reading')}"
    lead += f" of {count_of(len(readings.unit), 'run')}" * (len(readings.unit) > 1)
    lead += f", after a warm-up of {number(readings.warm_up)} {times}." if readings.warm_up else "."
    lone = items.records()[0] if len(names) == 1 else None
    story = Story(
        sources.settings.map.title or "Time to a limit, from readings",
        _headline(lone, times) if lone else tally(verdict, "unit"),
        [lead],
        _highlights(lone, times) if lone and lone["mean"] else [],
        [_chart(trend, len(trends), _heading(sources), times) for trend in trends[:MOST_CHARTS]],
        _ASSUMED,
    )
    warnings = doubts(names, verdict, advice)
    if len(past := np.flatnonzero(np.asarray(items.cells["time_to_limit"]) == 0)):
        warnings.append(
            f"{listing([names[at] for at in past])}: the last reading is at the limit, or past it."
        )
    fitted = {int(readings.series[at]) for at in np.flatnonzero(np.asarray(verdict) == verdicts.FITTED)}
    summary = {
        "units": len(names),
        "readings": len(readings.time),
        "groups": len(trends),
        "groups_fitted": len(fitted),
    }
    hashed = fingerprint(sources.settings, readings.run, readings.time, readings.level, readings.limit)
    return Result(
        "fit",
        "evaluated",
        summary,
        story,
        {"items": items},
        warnings=warnings,
        provenance={"problem_hash": hashed},
    )


def _heading(sources: Sources) -> str:
    return shorten(sources.each[0].sheet.headings[sources.each[0].columns["reading"]], 40)


def _items(sources: Sources, readings: Readings, trends: Sequence[Trend]) -> Table:
    own, unit, count = [trends[at] for at in readings.series], sources.unit_label, len(readings.units)
    now = readings.level[readings.last[np.searchsorted(readings.unit, np.arange(count), "right") - 1]]
    distance = np.array([trend.side for trend in own]) * (readings.limit - now)
    mean, sd = np.array(
        [trend.life(limit) for trend, limit in zip(own, readings.limit, strict=True)]
    ).transpose(1, 2, 0)
    left, left_sd = np.array(
        [trend.passage(each) for trend, each in zip(own, distance, strict=True)]
    ).transpose(1, 2, 0)
    judged = [trend.judge(each, sources.times) for trend, each in zip(own, mean[0], strict=True)]
    verdict, advice = np.array(judged, dtype=object).T
    early, age = _outlook(mean[0], sd[0], left[0], left_sd[0])
    left[:, distance <= 0] = 0.0
    rate, margin, wandering, jitter = np.array([trend.drift for trend in own]).T
    watched, per = np.array([trend.watched for trend in own]), f"per {sources.time_unit or 'time unit'}"
    plausible = [
        None if np.isnan(each[0]) else verdicts.write_laws(each, other)
        for each, other in zip(mean.T, sd.T, strict=True)
    ]
    content: Content = [
        (worded("name", 0), readings.units),
        (worded("distribution", 2), ["inverse_gaussian"] * count),
        *with_ends("mean", mean[[0, 2, 1]], unit, 0, 1),
        (named("sd", unit, 0), sd[0]),
        (named("age", unit), age),
        *with_ends("time_to_limit", left[[0, 2, 1]], unit, 0),
        (named("b10_to_limit", unit), early),
        (named("extrapolation", "times", 0), mean[0] / np.where(watched > 0, watched, np.nan)),
        *with_ends("drift", (rate, rate - margin, rate + margin), per, 0),
        (named("wandering", detail=2), wandering),
        (named("jitter", detail=2), jitter),
        (named("last_reading"), now),
        (named("limit"), readings.limit),
        (named("watched", unit, 2), watched),
        *verdict_columns(verdict, advice, plausible),
        *cost_columns(sources, count),
    ]
    return Table.of("Lives", content, f"Times are in {sources.times}. {_NOTE}")


def _outlook(mean: Floats, sd: Floats, left: Floats, left_sd: Floats) -> tuple[Floats, Floats]:
    """Return the time in which each unit has a tenth's chance of reaching the limit, and its age to match."""
    early, age = np.full((2, len(mean)), np.nan)
    found, going = ~np.isnan(mean), ~np.isnan(mean + left)
    early[found] = 0.0
    early[going] = InverseGaussian(left[going], left_sd[going]).quantile(0.1)
    age[found] = equivalent_ages(InverseGaussian(mean[found], sd[found]), early[found])
    return early, age


def _headline(row: Mapping[str, Any], times: str) -> str:
    if row["mean"] is None:
        return f"{row['fit_verdict'].capitalize()}. {row['advice']}"
    text = f"The limit is reached about {number(row['mean'], 3)} {times} after a start"
    far = f", which is {number(row['extrapolation'], 2)} times the span of the readings" * (
        row["extrapolation"] > 1
    )
    doubt = "" if row["fit_verdict"] == verdicts.FITTED else f" That is {row['fit_verdict']}."
    return f"{text}{far}.{doubt}"


def _highlights(row: Mapping[str, Any], times: str) -> list[Highlight]:
    figures = [("Mean time to the limit", "mean", times), ("From the last reading", "time_to_limit", times)]
    return [
        Highlight(
            label, f"{number(row[key], 3)} {unit}", f"95 %: {span([row[f'{key}_low'], row[f'{key}_high']])}"
        )
        for label, key, unit in figures
    ]


def _chart(trend: Trend, count: int, heading: str, times: str) -> Chart:
    readings, runs = trend.readings, trend.readings.runs_of(trend.series)
    limit, (start, level) = float(readings.limit[readings.unit[runs]].mean()), trend.start
    end = float(np.fmax(trend.life(limit)[0][0] * 1.1, readings.time[readings.rows_of(trend.series)].max()))
    ages, marks = np.linspace(start, end, 80), []
    if trend.found:
        drift, elapsed = trend.drift, ages - start
        reach = np.sqrt(
            (drift.margin * elapsed) ** 2 + SCORE**2 * (drift.wandering**2 * elapsed + drift.jitter**2)
        )
        middle = level + drift.rate * elapsed
        marks = [*area("95 % of runs", ages, middle - reach, middle + reach), line("Trend", ages, middle)]
    for at, (first, last) in enumerate(
        zip(readings.first[runs][-_MOST_RUNS_DRAWN:], readings.last[runs][-_MOST_RUNS_DRAWN:], strict=True)
    ):
        rows = slice(first, last + 1)
        marks.append(line("" if at else "Readings", readings.time[rows], readings.level[rows], "observed"))
    marks.append(Series("Limit", [0.0, end], [limit, limit], "level"))
    group = (
        ""
        if count == 1
        else "Readings and their trend" + f", for the first {MOST_CHARTS}" * (count > MOST_CHARTS)
    )
    title = shorten(readings.names[trend.series]) if group else "Readings and their trend"
    return Chart(title, f"Time since the start ({times})", heading, marks, group)
