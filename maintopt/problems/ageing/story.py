"""What the report of an ageing structure says and draws."""

import math

import numpy as np

from maintopt.evaluators.structures.chances import chances
from maintopt.problems.ageing.formulation import Ageing
from maintopt.problems.ageing.tables import Findings
from maintopt.problems.over_time import CHART_POINTS, survival_chart
from maintopt.result import Chart, Highlight, Series
from maintopt.wording import chance, listing, percent


def headline(findings: Findings) -> str:
    """Return the main figure in a sentence."""
    ageing, figures, time = findings.ageing, findings.figures, findings.units.time
    if findings.critical.inexact:
        return "There is no exact figure for these modes: simulate them."
    if not math.isnan(figures["reliability"]):
        lasts = (
            "completes its mission" if ageing.sort == "phase" else f"lasts {time(figures['mission_time'])}"
        )
        return (
            f"The system {lasts} with a chance of {chance(figures['reliability'], figures['unreliability'])}."
        )
    if not math.isfinite(reached := figures["threshold_time"]):
        return "The risk of a failure is not found to reach its limit."
    risk = f"falling below level {ageing.critical + 1}" if ageing.levels > 1 else "a failure"
    return f"The risk of {risk} reaches {percent(figures['threshold'])} after {time(reached)}."


def highlights(findings: Findings) -> list[Highlight]:
    """Return the figures that it has."""
    figures, time, found = findings.figures, findings.units.time, []
    if not math.isnan(figures["reliability"]):
        value = chance(figures["reliability"], figures["unreliability"])
        found.append(Highlight("Reliability", value, f"over {time(figures['mission_time'])}"))
    if math.isfinite(figures["mttf"]):
        found.append(
            Highlight(
                "Mean time to failure",
                time(figures["mttf"]),
                f"standard deviation {time(figures['life_sd'])}",
            )
        )
    if math.isfinite(reached := figures["threshold_time"]):
        found.append(Highlight(f"Risk reaches {percent(figures['threshold'])} at", time(reached)))
    if math.isfinite(mixed := figures.get("mixture_mttf", math.nan)):
        found.append(Highlight("Mean life by the mixture", time(mixed), "as if it kept to one mode for life"))
    return found


def lead(findings: Findings) -> list[str]:
    """Say how far off the mixture is, or which phase is the riskiest."""
    ageing, figures = findings.ageing, findings.figures
    if (
        math.isfinite(excess := figures.get("mixture_mttf", math.nan) / figures["mttf"] - 1)
        and abs(excess) > 1e-4
    ):
        way = "overstates" if excess > 0 else "understates"
        return [
            f"Mixing the modes' own curves, as is often done, {way} the mean life by "
            f"{percent(abs(excess), 2)}."
        ]
    if ageing.sort == "phase" and len(ageing.durations) > 1 and figures["unreliability"] > 0:
        risks = np.diff(chances(findings.critical.exact.loss(np.cumsum(ageing.durations)))[1], prepend=0.0)
        share = percent(risks.max() / risks.sum(), 2)
        return [
            f"Of the failures, {share} come in the phase {listing([ageing.stage_names[risks.argmax()]])}."
        ]
    return []


def assumptions(ageing: Ageing) -> list[str]:
    """Say what the figures rest on."""
    lines = ["All parts start new, and nothing is repaired."]
    lines += ["A block is at a level while enough of its members are at that level or better."] * (
        ageing.levels > 1
    )
    if ageing.sort:
        lines.append(
            f"A part takes its wear, the cumulative hazard, from one {ageing.sort} into the next. It ages "
            "wherever it has a life, also while it is not needed."
        )
    if ageing.sort == "mode" and ageing.problem.start is None:
        lines.append("It starts by entering a mode, drawn by the modes' shares of the time.")
    return lines


def cautions(findings: Findings) -> list[str]:
    """Say why there is no exact figure."""
    return [
        f"There is no exact form, since {reason}. The mixture only holds if the system keeps to one mode for "
        "life; 'maintopt simulate' plays the switching."
        for reason in dict.fromkeys(level.inexact for level in findings.levels if level.inexact)
    ]


def charts(findings: Findings) -> list[Chart]:
    """Return the survival curve of each level."""
    ageing, figures, times = findings.ageing, findings.figures, np.linspace(0, findings.span, CHART_POINTS)
    if ageing.sort == "phase":
        ends = np.cumsum(ageing.durations)
        times = np.union1d(times, np.append(ends, ends[:-1] * (1 + 1e-9)))
    curves = {
        f"Level {at} or better" if ageing.levels > 1 else "Reliability": level.exact
        for at, level in enumerate(findings.levels, start=1)
    }
    curves |= {"By the mixture": findings.critical.mixture} if ageing.sort == "mode" else {}
    values = {label: 100 * chances(life.loss(times))[0] for label, life in curves.items()}
    series = [
        Series(label, times.tolist(), each.tolist(), "points")
        for label, each in values.items()
        if not np.isnan(each).any()
    ]
    problem = ageing.problem.model_copy(update={"mission_time": findings.time})
    return (
        [survival_chart(problem, series, figures["threshold_time"], figures["reliability"])] if series else []
    )
