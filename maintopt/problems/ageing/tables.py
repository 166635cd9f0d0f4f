"""The figures and tables of an ageing structure."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats
from maintopt.evaluators.structures.chances import chances
from maintopt.model.time.units import Units
from maintopt.problems.ageing.appraisal import Level, Survival
from maintopt.problems.ageing.formulation import Ageing
from maintopt.problems.figures import carried_columns
from maintopt.problems.over_time import reliability_columns, table_times
from maintopt.result import Column, Content, Table


@dataclass(frozen=True, eq=False)
class Findings:
    """A problem with each of its levels, the worst first."""

    ageing: Ageing
    levels: list[Level]

    @property
    def units(self) -> Units:
        """The problem's units."""
        return Units(self.ageing.problem.time_unit, None)

    @property
    def critical(self) -> Level:
        """The level below which the system has failed."""
        return self.levels[self.ageing.critical]

    @property
    def time(self) -> float | None:
        """How long the mission is."""
        ageing = self.ageing
        return float(ageing.durations.sum()) if ageing.sort == "phase" else ageing.problem.mission_time

    @property
    def span(self) -> float:
        """The time that the table and the chart cover."""
        if self.ageing.sort == "phase":
            return self.time or 0.0
        lives = (self.levels[0].exact, self.levels[0].mixture)
        ends = [each for life in lives for each in (life.mean + 2.5 * life.deviation, 3 * life.reached)]
        return max(next(filter(math.isfinite, ends), 1.0), 1.05 * (self.time or 0))

    def figures_of(self, life: Survival) -> dict[str, float]:
        """Return the figures of one survival curve."""
        working, failed = chances(math.nan if self.time is None else life.loss(np.array([self.time]))[0])
        moments = {"mttf": life.mean, "life_sd": life.deviation, "threshold_time": life.reached}
        return {"reliability": float(working), "unreliability": float(failed)} | moments

    @cached_property
    def figures(self) -> dict[str, float]:
        """The numbers of the summary."""
        mixture = self.figures_of(self.critical.mixture) if self.ageing.sort == "mode" else {}
        return (
            self.figures_of(self.critical.exact)
            | {f"mixture_{key}": value for key, value in mixture.items()}
            | {
                "mission_time": math.nan if self.time is None else self.time,
                "threshold": self.ageing.problem.threshold,
            }
        )


def tables_of(findings: Findings) -> dict[str, Table]:
    """Return every table."""
    ageing = findings.ageing
    tables = {"items": _parts(findings), "levels": _levels(findings)}
    if ageing.sort:
        tables[f"{ageing.sort}s"] = _modes(findings) if ageing.sort == "mode" else _phases(findings)
    times, detail = table_times(ageing.problem, findings.span)
    times = (
        times
        if ageing.problem.times or ageing.sort != "phase"
        else np.append(times[times < findings.span], findings.span)
    )
    content = reliability_columns(findings.units, times, chances(findings.critical.exact.loss(times)), detail)
    others = {
        f"level_{at}": level.exact for at, level in enumerate(findings.levels, start=1) if ageing.levels > 1
    }
    for key, life in (
        others | ({"mixture": findings.critical.mixture} if ageing.sort == "mode" else {})
    ).items():
        column = Column(
            f"{key}_reliability", key.replace("_", " ").capitalize(), style="percent", detail=detail
        )
        content.append((column, chances(life.loss(times))[0]))
    return tables | {"over_time": Table.of("Reliability over time", content)}


def _parts(findings: Findings) -> Table:
    ageing = findings.ageing
    means = np.full((len(ageing.stage_names), len(ageing.names)), np.inf)
    for stage, row in enumerate(means):
        for own, life in ageing.lives(ageing.critical, stage).groups:
            row[own] = life.mean
    content: Content = [
        (Column("name", "Name", style="text", detail=2), ageing.names),
        (Column("count", "Units", detail=2), ageing.part_counts),
        (Column("mttf", "Mean life", findings.units.times, detail=2), means.min(axis=0)),
    ]
    note = (
        "At the critical level"
        + f", and the shortest of any {ageing.sort} before its load" * bool(ageing.sort)
        + "."
    )
    return Table.of(
        "Parts", carried_columns(ageing.lists["components"], np.arange(len(means[0])), content), note
    )


def _levels(findings: Findings) -> Table:
    times, detail = findings.units.times, 0 if len(findings.levels) > 1 else 2
    labels = {"mttf": "At it or better", "time_at_level": "At it", "life_sd": "Standard deviation"}
    labels |= {"threshold_time": "Risk reaches its limit at", "reliability": "Lasts the mission"}
    content: Content = [(Column("level", "Level", detail=detail), list(range(1, len(findings.levels) + 1)))]
    for sort in ("exact", "mixture")[: 1 + (findings.ageing.sort == "mode")]:
        rows = [findings.figures_of(getattr(level, sort)) for level in findings.levels]
        cells: dict[str, Floats] = {key: np.array([row[key] for row in rows]) for key in rows[0]}
        with np.errstate(invalid="ignore"):
            cells["time_at_level"] = -np.diff(cells["mttf"], append=0.0)
        for key, label in labels.items():
            name, shown = (
                (key, detail) if sort == "exact" else (f"mixture_{key}", max(detail, 1 + (key != "mttf")))
            )
            label = label if sort == "exact" else f"{label}, by the mixture"
            is_chance = key == "reliability"
            column = Column(
                name, label, "" if is_chance else times, "percent" if is_chance else "number", shown
            )
            content.append((column, cells[key]))
    return Table.of(
        "Levels", content, "Mean times. The highest level is as new, and below level 1 nothing works."
    )


def _modes(findings: Findings) -> Table:
    process, times = findings.ageing.switching, findings.units.times
    means = [float(life.mean) if life else math.inf for life in findings.critical.in_modes]
    content: Content = [
        (Column("name", "Mode", style="text", detail=0), findings.ageing.stage_names),
        (Column("probability", "Share of the time", style="percent", detail=0), process.shares),
        (Column("mean_stay", "Mean stay", times, detail=0, blank="for good"), process.stay),
        (Column("mttf", "Mean life, were it the only mode", times, detail=0, blank="no end"), means),
    ]
    return Table.of("Modes", content)


def _phases(findings: Findings) -> Table:
    ends, times = np.cumsum(findings.ageing.durations), findings.units.times
    working, failed = chances(findings.critical.exact.loss(ends))
    content: Content = [
        (Column("name", "Phase", style="text", detail=0), findings.ageing.stage_names),
        (Column("end", "Ends at", times, detail=0), ends),
        (Column("reliability", "Lasts to its end", style="percent", detail=0), working),
        (
            Column("failure_probability", "Fails in it", style="percent", detail=0),
            np.diff(failed, prepend=0.0),
        ),
    ]
    return Table.of("Phases", content, "A part that failed unnoticed fails the first phase that needs it.")
