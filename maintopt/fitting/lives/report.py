"""The result of fitting lives."""

import numpy as np

from maintopt.fitting import verdicts
from maintopt.fitting.charts import life_charts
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
from maintopt.fitting.lives.causes import causes_table
from maintopt.fitting.lives.reading import Lives, read_lives
from maintopt.fitting.sources import Sources, fingerprint
from maintopt.fitting.statistics.comparison import CLEAR_LEAD, Comparison
from maintopt.inputs.labels import distinct
from maintopt.result import Column, Content, Highlight, Result, Story, Table
from maintopt.wording import count_of, number

_CHOICE = (
    "The chosen law is the Weibull, unless another with two parameters has an AICc lower by over "
    f"{CLEAR_LEAD:g}: a smaller lead is no evidence, and the exponential would hide what is left open about "
    "wear."
)
_INDEPENDENT = (
    "Units fail independently, and none was taken out or left unwatched because it was about to fail."
)


def fit_lives(sources: Sources) -> Result:
    """Fit laws to each group and cause."""
    lives, asked = read_lives(sources), sources.settings.map
    seen, names, times = lives.seen, lives.names, sources.times
    comparison = Comparison.of(seen, asked.distribution, asked.shape)
    verdict, advice = map(comparison.of_chosen, comparison.judged)
    content = {
        "items": _items(sources, lives, comparison),
        "confidence": confidence_table(comparison, names, times),
    }
    if lives.causes:
        content["causes"] = causes_table(lives, comparison, times)
    content["survival"] = _survival_table(comparison, names, times)
    group = distinct(lives.groups)[1]
    units, failures = int(seen.units[np.unique(group, return_index=True)[1]].sum()), int(seen.failures.sum())
    noun = "cause" if lives.causes else "group"
    story = Story(
        asked.title or "Lives fitted by maximum likelihood",
        _headline(comparison, verdict[0], times) if len(names) == 1 else tally(verdict, noun),
        [
            f"Fitted by maximum likelihood to {count_of(units, 'unit')}, of which {failures:,} failed.",
            *wear_lines(comparison, names),
        ],
        _highlights(comparison, times) if len(names) == 1 else [],
        life_charts(comparison, names, times),
        [METHOD, *[_CHOICE] * (len(comparison.laws) > 1), _INDEPENDENT],
    )
    fitted = int(np.count_nonzero(verdict == verdicts.FITTED))
    summary = {"units": units, "failures": failures, "groups": len(names), "groups_fitted": fitted}
    hashed = fingerprint(sources.settings, seen.series, seen.entry, seen.low, seen.high, seen.count)
    warnings = doubts(names, verdict, advice)
    return Result(
        "fit", "evaluated", summary, story, content, warnings=warnings, provenance={"problem_hash": hashed}
    )


def _items(sources: Sources, lives: Lives, comparison: Comparison) -> Table:
    laws, unit = Laws.ranked(comparison), sources.unit_label
    labels = {"name": lives.names} | ({"group": lives.groups} if sources.has("group") else {})
    labels |= {"cause": lives.causes} if lives.causes else {}
    content: Content = [
        (worded(key, 0 if key == "name" else 2), np.array(own, dtype=object)[laws.series])
        for key, own in labels.items()
    ]
    content += [*laws.life(unit), *laws.figures(unit), *laws.ranking(), *laws.trust(unit, 2)]
    content.append((named("units_seen", detail=2), lives.seen.units[laws.series].astype(np.int64)))
    note = f"Best first by AICc. Times are in {sources.times}. B10 is the age by which a tenth have failed."
    return Table.of("Laws", [*content, *cost_columns(sources, len(laws.law))], note)


def _survival_table(comparison: Comparison, names: list[str], times: str) -> Table:
    observed = comparison.survival
    figures = {"at_risk": observed.at_risk, "failures": observed.failures, "survival": observed.survival}
    figures |= dict(zip(("survival_low", "survival_high"), observed.interval(), strict=True))
    content: Content = [
        (worded("name", 2), np.array(names, dtype=object)[observed.series]),
        (Column("time", "Age", times, detail=2), observed.time),
        *((named(key, detail=2), cells) for key, cells in figures.items()),
    ]
    return Table.of("Kaplan-Meier survival", content)


def _headline(comparison: Comparison, verdict: str, times: str) -> str:
    law = comparison.laws[comparison.chosen[0]]
    if not law.found[0] or (comparison.seen.fits_one_age[0] and comparison.shape is None):
        return f"{verdict.capitalize()}. {comparison.of_chosen(comparison.judged[1])[0]}"
    family = law.family
    told = [f"{family.spread} {number(law.spread.value[0])}"] * bool(family.spread)
    told.insert(family.spread == "shape", f"{family.size} {number(law.size.value[0])}")
    text = f"{family.name.capitalize()} life with {' and '.join(told)}{f' {times}' * (family.size != 'mu')}"
    return (
        f"{text}."
        if verdict == verdicts.FITTED
        else f"{text}, but {'that is ' * (verdict == verdicts.THIN)}{verdict}."
    )


def _highlights(comparison: Comparison, times: str) -> list[Highlight]:
    law = comparison.laws[comparison.chosen[0]]
    if comparison.of_chosen(comparison.judged[0])[0] != verdicts.FITTED:
        return []
    figures = [("A tenth fail by", law.quantile(0.1), times), ("Half fail by", law.quantile(0.5), times)]
    figures += [("Weibull shape", comparison.weibull.spread, "")] * (comparison.shape is None)
    return [
        Highlight(
            label, f"{number(ranged.value[0])} {unit}".strip(), f"95 %: {span([end[0] for end in ranged])}"
        )
        for label, ranged, unit in figures
        if np.isfinite(ranged.value[0])
    ]
