"""What a system's report says and draws."""

import math
from collections.abc import Mapping
from itertools import compress

import numpy as np

from maintopt.arrays import Mask
from maintopt.evaluators.structures.chances import chances
from maintopt.problems.sketch import sketch
from maintopt.problems.system.parts import System
from maintopt.problems.system.tables import span_of
from maintopt.result import Chart, Highlight, Series
from maintopt.wording import chance, count_of, listing, number, percent

Figures = Mapping[str, float]

_MOST_BARS = 20


def headline(system: System, figures: Figures) -> str:
    """Return the main figure in a sentence."""
    if system.by_availability:
        share = chance(figures["availability"], figures["unavailability"])
        return f"The system is available {share} of the time."
    if math.isnan(figures["reliability"]):
        return f"The system lasts {system.units.time(figures['mttf'])} on average."
    lasts = (
        "works"
        if math.isnan(figures["mission_time"])
        else f"lasts {system.units.time(figures['mission_time'])}"
    )
    return f"The system {lasts} with a chance of {chance(figures['reliability'], figures['unreliability'])}."


def highlights(system: System, figures: Figures) -> list[Highlight]:
    """Return the figures that the parts support."""
    found = []
    if not math.isnan(figures["reliability"]):
        value = chance(figures["reliability"], figures["unreliability"])
        found.append(Highlight("Reliability", value, f"chance of failure {number(figures['unreliability'])}"))
    if system.life:
        found.append(Highlight("Mean time to failure", system.units.time(figures["mttf"]), "with no repairs"))
        reached = system.units.time(figures["time_to_risk_limit"])
        found.append(Highlight(f"Risk reaches {percent(figures['risk_limit'])} at", reached))
    if not math.isnan(figures["availability"]):
        down = figures["downtime_per_year"]
        remark = (
            f"unavailability {number(figures['unavailability'])}"
            if math.isnan(down)
            else f"down {system.units.time(down)} a year"
        )
        found.append(
            Highlight("Availability", chance(figures["availability"], figures["unavailability"]), remark)
        )
    return found


def lead(system: System, figures: Figures, alone: Mask) -> list[str]:
    """Say which parts matter."""
    lines, shares = [], system.importance.criticality
    if len(system) > 1 and shares.max() > 0:
        top, harm = _most_critical(system), "downtime" if system.by_availability else "risk"
        lines.append(
            f"Most critical: {listing([system.names[part] for part in top])}. Making one such unit perfect "
            f"would remove {percent(shares.max(), 2)} of the system's {harm}."
        )
    if alone.any():
        lines.append(f"One failure alone stops the system: {listing(list(compress(system.names, alone)))}.")
    elif not math.isnan(size := figures["smallest_cut_set"]):
        lines.append(
            f"No single failure stops the system: it takes at least {count_of(int(size), 'failure')}."
        )
    if (stops := figures["failure_rate"]) > 0:
        units = system.units
        lines.append(
            f"With repairs it stops {number(stops * units.factor)} {units.rate('times')}, "
            f"for {system.units.time(figures['mean_downtime'])} on average."
        )
    return lines


def assumptions(system: System, figures: Figures) -> list[str]:
    """Say what the figures rest on."""
    lines = ["Parts fail independently: no common cause, and no extra load on those that are left."]
    if system.problem.structure is None:
        lines.append("No structure was given, so all the parts are in series.")
    if not system.by_availability:
        lines.append(
            "For reliability, all parts start new, spares run from the start, and nothing is repaired."
        )
    if not math.isnan(figures["availability"]):
        lines.append(
            "For availability, every part is repaired at once, as new, and the others age meanwhile."
        )
    return [*lines, "The figures are exact for the diagram, and not simulated."]


def idle_parts(system: System) -> list[str]:
    """Warn of parts that the structure names to no effect, which is often a slip."""
    return system.warn([(~system.diagram.matters, "cannot affect the system, as the structure is written.")])


def cautions(system: System, figures: Figures) -> list[str]:
    """Say why a figure that the user may expect is missing."""
    lifeless, unrepaired, unrated = (
        np.isnan(each) for each in (system.mean_lives, system.steady, system.mission)
    )
    wanted = not lifeless.all() or bool(system.problem.times)
    cases = [
        (lifeless & wanted, "no life, so the system has no mean time to failure and no curve over time."),
        (
            unrepaired & ~unrepaired.all(),
            "no repair_duration or availability, so the system has no availability.",
        ),
        (
            unrated & ~(unrated & lifeless).all() & lifeless,
            "no reliability or life, so the system has no reliability.",
        ),
    ]
    found = [*idle_parts(system), *system.warn(cases)]
    importance = system.importance
    if np.isnan(importance.fussell_vesely).any() and not np.isnan(importance.criticality).any():
        found.append(
            "The structure is too entangled for some Fussell-Vesely importances, which are left out."
        )
    if math.isnan(figures["minimal_cut_sets"]):
        found.append("The structure is too entangled for its minimal cut sets to be found.")
    return found


def charts(system: System) -> list[Chart]:
    """Return the diagram, the survival curve and the most critical parts."""
    working, failed = chances(system.losses)

    def label(part: int) -> tuple[str, str]:
        units = f"{system.counts[part]:,} units, " * bool(system.counts[part] > 1)
        return system.names[part], units + chance(working[part], failed[part])

    what = "availability" if system.by_availability else "reliability"
    key = f"Each box gives one unit's {what}; the most critical are orange."
    shares = np.nan_to_num(system.importance.criticality)
    found = [sketch(system.structure, label, _most_critical(system) if shares.any() else [], key)]
    if system.life:
        times = np.linspace(0, span_of(system, system.life), 161)
        series = [Series("Reliability", times.tolist(), (100 * system.life.sf(times)).tolist())]
        risk = system.problem.risk_limit
        series.append(
            Series(f"Risk of {percent(risk)}", [system.time_to_risk_limit], [100 * (1 - risk)], "other")
        )
        if (mission := system.problem.mission_time) is not None and mission <= times[-1]:
            series.append(Series("Mission", [mission], [100 * float(system.life.sf(mission))], "chosen"))
        found.append(Chart("Survival curve", f"Time ({system.units.times})", "Reliability (%)", series))
    if len(system) > 1 and shares.any():
        top = np.argsort(-shares, kind="stable")[:_MOST_BARS]
        bars = Series(
            "Criticality", [system.names[part] for part in top], (100 * shares[top]).tolist(), "bars"
        )
        found.append(Chart("The most critical parts", "Criticality of one unit (%)", "", [bars]))
    return found


def _most_critical(system: System) -> list[int]:
    shares = np.nan_to_num(system.importance.criticality)
    top: list[int] = np.flatnonzero(shares >= shares.max() * 0.99).tolist()
    return top
