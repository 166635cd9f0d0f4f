"""Fitted laws as the columns of a table that a problem can read, and as words."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.fitting import verdicts
from maintopt.fitting.sources import Sources
from maintopt.fitting.statistics.comparison import Comparison
from maintopt.fitting.statistics.estimates import Estimates, Ranged
from maintopt.inputs.values import TO_FILL
from maintopt.result import Cells, Column, Content, Table
from maintopt.wording import listing, number

_PARAMETERS = ("scale", "shape", "mean", "sd", "mu", "sigma")
_TIMES = ("scale", "mean", "sd")
METHOD = (
    "The laws are fitted by maximum likelihood. Intervals are 95 % likelihood-ratio intervals, which with "
    "under 10 failures are somewhat too narrow."
)


def named(key: str, unit: str = "", detail: int = 1, blank: str = "") -> Column:
    """Return a column of numbers whose label is its key, so that a workbook is read back like a CSV file."""
    return Column(
        key, key.replace("_", " ").capitalize().replace("Pm", "PM"), unit, detail=detail, blank=blank
    )


def worded(key: str, detail: int = 1, dated: bool = False) -> Column:
    """Likewise a column of text."""
    return Column(key, named(key).label, style="text", detail=detail, dated=dated)


def with_ends(key: str, ranged: Sequence[Floats], unit: str, detail: int, of_ends: int = 2) -> Content:
    """Return the columns of a figure and of the ends of its interval."""
    columns = [named(key, unit, detail), *(named(f"{key}_{end}", unit, of_ends) for end in ("low", "high"))]
    return list(zip(columns, ranged, strict=True))


def cost_columns(sources: Sources, count: int, found: Mapping[str, Floats] | None = None) -> Content:
    """Return the costs that the data gives, else the map's, else blanks to fill in; and the unit of time."""
    content: Content = []
    for key in ("pm_cost", "failure_cost"):
        stated, own = getattr(sources.settings.map, key), (found or {}).get(key, np.full(count, np.nan))
        cells = own if stated is None else np.where(np.isnan(own), stated, own)
        detail = 0 if found else 1 if stated is not None else 2
        content.append((named(key, sources.currency or "", detail, TO_FILL), cells))
    content.append((worded("currency", 2), [sources.currency] * count))
    return [*content, (worded("time_unit", 2), [sources.time_unit] * count)]


def span(ranged: Sequence[float], digits: int = 3) -> str:
    """Write the ends of an interval."""
    low, high = (number(end, digits) if np.isfinite(end) else "" for end in ranged[-2:])
    return f"{low} to {high}" if low and high else f"over {low}" if low else f"under {high}" if high else ""


@dataclass(frozen=True, eq=False)
class Laws:
    """Some of a comparison's laws, as rows: each is one law of one series."""

    comparison: Comparison
    law: Indices
    series: Indices

    @classmethod
    def ranked(cls, comparison: Comparison) -> "Laws":
        """Take every law of each series, best first."""
        series = np.repeat(np.arange(comparison.seen.size), len(comparison.laws))
        return cls(comparison, comparison.order.T.ravel(), series)

    @classmethod
    def chosen(cls, comparison: Comparison, series: Indices) -> "Laws":
        """Take the law to plan on, for each of some series."""
        return cls(comparison, comparison.chosen[series], series)

    def pick(self, figure: Callable[[Estimates], Any]) -> Any:
        """Return each row's own, of figures whose last axis runs over the series."""
        values = np.array([figure(law) for law in self.comparison.laws])
        return np.moveaxis(values, 0, -2)[..., self.law, self.series]

    def life(self, unit: str, ends: int = 2) -> Content:
        """Return the keys of a life. ``ends`` is the level of detail for the interval of a shape."""
        names = np.array([law.family.name for law in self.comparison.laws], dtype=object)
        content: Content = [(worded("distribution", 0), names[self.law])]
        families = [law.family for law in self.comparison.laws]
        for key in (key for key in _PARAMETERS if any(key in (each.size, each.spread) for each in families)):
            ranged = self.pick(partial(_parameter, key))
            content += with_ends(key, ranged, unit * (key in _TIMES), 0, ends if key == "shape" else 2)
        return content

    def figures(self, unit: str) -> Content:
        """Return what follows from a law of lives."""
        return [
            (named("expected_life", unit), self.pick(lambda law: law.mean)),
            *with_ends("b10", self.pick(lambda law: law.quantile(0.1)), unit, 1),
            *with_ends("b50", self.pick(lambda law: law.quantile(0.5)), unit, 2),
        ]

    def ranking(self) -> Content:
        """Return how well each law fits, and which is the one to plan on."""
        comparison, several = self.comparison, len(self.comparison.laws) > 1
        aicc, own = comparison.aicc, (self.law, self.series)
        chosen = (comparison.chosen[self.series] == self.law) & comparison.found[own]
        return [
            (named("log_likelihood", detail=2), self.pick(lambda law: law.log_likelihood)),
            (Column("aicc", "AICc", detail=1), aicc[own]),
            (
                Column("delta_aicc", "Delta AICc", detail=0 if several else 2),
                (aicc - np.fmin.reduce(aicc))[own],
            ),
            (worded("chosen", 0 if several else 2), chosen.tolist()),
        ]

    def trust(self, unit: str, detail: int = 0) -> Content:
        """Return how far each law can be trusted, in the columns that a plan reads back."""
        comparison, own = self.comparison, (self.law, self.series)
        verdict, advice = comparison.judged
        return [
            (named("failures_seen", detail=detail), comparison.seen.failures[self.series].astype(np.int64)),
            (named("oldest_seen", unit, 2), comparison.seen.oldest[self.series]),
            (worded("wear_out", detail), comparison.wear_out[self.series]),
            *verdict_columns(verdict[own], advice[own], self._plausible()),
        ]

    def _plausible(self) -> Cells:
        cells = np.full(self.comparison.found.shape, None, dtype=object)
        for place, law in enumerate(self.comparison.laws):
            series = np.unique(self.series[(self.law == place) & law.found[self.series]])
            sizes, spreads = (
                np.vstack([own.value, around[::2]])[:, series].T.tolist()
                for own, around in zip((law.size, law.spread), law.plausible, strict=True)
            )
            cells[place, series] = list(map(verdicts.write_laws, sizes, spreads))
        return cells[self.law, self.series]


def verdict_columns(verdict: Cells, advice: Cells, plausible: Cells) -> Content:
    """Return the columns by which a plan knows a fit."""
    return [
        (worded("fit_verdict", 0), verdict),
        (worded("advice", 2), advice),
        (worded("plausible_laws", 2), plausible),
    ]


def _parameter(key: str, law: Estimates) -> Sequence[Floats]:
    own = {law.family.size: law.size, law.family.spread: law.spread}
    return own.get(key) or Ranged(*np.full((3, len(law.pivot)), np.nan))


def confidence_table(comparison: Comparison, names: Sequence[str], times: str) -> Table:
    """Return the figures of each law to plan on, with their intervals."""
    laws = Laws.chosen(comparison, np.arange(len(names)))
    figures = {
        f"{key} ({times})" if key in _TIMES else key: laws.pick(partial(_parameter, key))
        for key in _PARAMETERS
    }
    if not comparison.process:
        figures[f"B10 life ({times})"] = laws.pick(lambda law: law.quantile(0.1))
        figures[f"median life ({times})"] = laws.pick(lambda law: law.quantile(0.5))
    values = np.array(list(figures.values()))
    series, figure = np.nonzero(~np.isnan(values[:, 0].T))
    detail = 2 if not len(series) else 0 if len(names) <= 3 else 1
    content: Content = [
        (worded("name", detail), np.array(names, dtype=object)[series]),
        (worded("figure", detail), np.array(list(figures), dtype=object)[figure]),
        (named("estimate", detail=detail), values[figure, 0, series]),
        (Column("low", "95 % from", detail=detail), values[figure, 1, series]),
        (Column("high", "95 % up to", detail=detail), values[figure, 2, series]),
    ]
    note = "Of each law to plan on. An end is blank where the data does not bound it, or the shape was given."
    return Table.of("Confidence intervals", content, note)


def doubts(names: Sequence[str], verdict: Any, advice: Any) -> list[str]:
    """Return a warning for each reason not to trust some laws."""
    found: dict[tuple[str, str], list[str]] = {}
    for series in np.flatnonzero(verdict != verdicts.FITTED).tolist():
        found.setdefault((verdict[series], advice[series]), []).append(names[series])
    return [f"{listing(own)}: {word}. {text}" for (word, text), own in found.items()]


def tally(verdict: Any, noun: str) -> str:
    """Say how many of some series got a law that can be planned on."""
    good = int(np.count_nonzero(verdict == verdicts.FITTED))
    if len(verdict) == 1:
        return f"The {noun} has a law to plan on." if good else f"{verdict[0].capitalize()}."
    if good == len(verdict):
        return f"{'Both' if good == 2 else f'All {good:,}'} {noun}s have a law to plan on."
    some, verb = f"{good:,}" if good else "None", "have" if good > 1 else "has"
    return f"{some} of {len(verdict):,} {noun}s {verb} a law to plan on."


def wear_lines(comparison: Comparison, names: Sequence[str]) -> list[str]:
    """Say which series show wear, which is what makes PM pay."""
    sentences = {
        verdicts.SHOWN: "the failure rate rises with age, since the Weibull shape's interval lies above 1.",
        verdicts.UNPROVEN: "the data cannot show that PM pays, since the shape's interval includes 1.",
        verdicts.NONE: "failures come early and PM adds to them: the shape's interval lies below 1.",
        verdicts.ASSUMED: "the shape was given, so whether PM pays rests on that and not on the data.",
    }
    owners = {
        word: [names[at] for at in np.flatnonzero(comparison.wear_out == word).tolist()] for word in sentences
    }
    if len(names) == 1:
        return [text[0].upper() + text[1:] for word, text in sentences.items() if owners[word]]
    return [f"{listing(owners[word])}: {text}" for word, text in sentences.items() if owners[word]]
