"""The result of fitting histories of repairs."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from maintopt.fitting import verdicts
from maintopt.fitting.charts import count_charts
from maintopt.fitting.laws import (
    METHOD,
    Laws,
    confidence_table,
    cost_columns,
    doubts,
    named,
    span,
    tally,
    wear_lines,
    worded,
)
from maintopt.fitting.repairs.process import MINIMAL, TESTS, Process, trends
from maintopt.fitting.repairs.reading import Repairs, read_repairs
from maintopt.fitting.sources import Sources, fingerprint
from maintopt.fitting.statistics.recurrence import overhaul
from maintopt.result import Content, Highlight, Result, Story, Table
from maintopt.wording import count_of, listing, number

_NO_COSTS = (
    "For an overhaul interval, give the cost of an overhaul and of a repair: --set pm_cost=AMOUNT "
    "--set failure_cost=AMOUNT."
)
_TRENDS = {
    "worsening": "Repairs come ever more often",
    "improving": "Repairs come ever less often",
    "none shown": "The Laplace test shows no trend in the repairs",
}


def fit_repairs(sources: Sources) -> Result:
    """Fit the power law to each group, test it, and find its overhaul interval."""
    repairs, asked, times = read_repairs(sources), sources.settings.map, sources.times
    names, histories = repairs.names, repairs.histories
    process = Process.of(histories, sources.settings)
    comparison, items = process.comparison, _items(sources, repairs, process)
    verdict, advice = map(comparison.of_chosen, comparison.judged)
    content = {"items": items, "confidence": confidence_table(comparison, names, times)}
    content |= {"units": _unit_table(repairs, times), "mean_count": process.count_table(names, times)}
    seen = f"{count_of(len(histories.time), 'repair')} of {count_of(len(repairs.units), 'unit')}"
    lead = [f"The power law is fitted by maximum likelihood to {seen}.", *wear_lines(comparison, names)]
    story = Story(
        asked.title or "Repair histories",
        _headline(items.records()[0], times) if len(names) == 1 else tally(verdict, "group"),
        lead + [_NO_COSTS] * (asked.pm_cost is None or asked.failure_cost is None),
        _highlights(items.records()[0]) if len(names) == 1 else [],
        count_charts(comparison, process.counts, names, times),
        [MINIMAL, METHOD, TESTS, "The units of a group share one law."],
    )
    warnings = [*doubts(names, verdict, advice), *process.cautions(names)]
    if len(
        far := np.flatnonzero(
            np.nan_to_num(items.cells["overhaul_interval"], posinf=0) > comparison.seen.oldest
        )
    ):
        text = "the overhaul interval lies past the oldest age seen, so it rests on the trend going on."
        warnings.append(f"{listing([names[at] for at in far])}: {text}")
    summary = {"units": len(repairs.units), "failures": len(histories.time), "groups": len(names)}
    summary["groups_fitted"] = int(np.count_nonzero(verdict == verdicts.FITTED))
    hashed = fingerprint(
        sources.settings, histories.series, histories.entry, histories.end, histories.unit, histories.time
    )
    return Result(
        "fit", "evaluated", summary, story, content, warnings=warnings, provenance={"problem_hash": hashed}
    )


def _items(sources: Sources, repairs: Repairs, process: Process) -> Table:
    series, unit, asked = np.arange(len(repairs.names)), sources.unit_label, sources.settings.map
    laws, law = Laws.chosen(process.comparison, series), process.comparison.laws[0]
    costs = [np.full(len(series), cost or np.nan) for cost in (asked.pm_cost, asked.failure_cost)]
    interval, rate = overhaul(law.size.value, law.spread.value, *costs)
    # A blank is only given a meaning where it can have just one.
    never = "" if np.isnan(interval).any() else "never"
    content: Content = [
        (worded("name", 0), repairs.names),
        *laws.life(unit),
        *process.columns(series, unit, 0),
        (named("overhaul_interval", unit, 0, never), interval),
        (named("overhaul_cost_rate", f"per {sources.time_unit or 'time unit'}"), rate),
        (named("unbiased_overhaul_interval", unit, 2), overhaul(*process.unbiased, *costs)[0]),
        (named("units_seen"), np.bincount(repairs.histories.series)),
        *laws.trust(unit, 1),
        *cost_columns(sources, len(series)),
    ]
    return Table.of("Power laws", content, f"Times are in {sources.times}.")


def _unit_table(repairs: Repairs, times: str) -> Table:
    histories = repairs.histories
    score = histories.laplace()[1]
    content: Content = [
        (worded("unit"), repairs.units),
        (
            worded("group", 1 if histories.size > 1 else 2),
            np.array(repairs.names, dtype=object)[histories.series],
        ),
        (named("entry", times, 1 if histories.entry.any() else 2), histories.entry),
        (named("end", times), histories.end),
        (named("repairs"), histories.repairs),
        (named("laplace_score"), score),
        (worded("trend"), trends(np.where(histories.repairs >= 4, score, np.nan))),
    ]
    return Table.of("Units", content, "A unit's own trend is judged from four repairs on.", "repairs")


def _headline(row: Mapping[str, Any], times: str) -> str:
    if row["shape"] is None:
        return f"{row['fit_verdict'].capitalize()}. {row['advice']}"
    law = f"power law has shape {number(row['shape'])} and scale {number(row['scale'])} {times}"
    text = f"{_TRENDS[row['trend']]}: the {law}." if row["trend"] else f"The {law}."
    if row["fit_verdict"] != verdicts.FITTED:
        return f"{text} That is {row['fit_verdict']}."
    if row["overhaul_interval"]:
        doubt = ", though the data cannot show that it pays" * (row["wear_out"] == verdicts.UNPROVEN)
        return f"{text} Overhaul every {number(row['overhaul_interval'])} {times}{doubt}."
    return f"{text} No overhaul pays." if row["shape"] <= 1 else text


def _highlights(row: Mapping[str, Any]) -> list[Highlight]:
    ends = span([row[key] or np.nan for key in ("shape_low", "shape_high")])
    figures = [
        ("Shape", row["shape"], f"95 %: {ends}" if ends else "given"),
        ("Laplace score", row["laplace_score"], f"trend: {row['trend']}"),
        ("Test of fit, p-value", row["fit_p_value"], f"power law {row['power_law']}"),
    ]
    return [
        Highlight(label, number(value, 3), remark) for label, value, remark in figures if value is not None
    ]
