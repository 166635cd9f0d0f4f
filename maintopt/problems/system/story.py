"""What a system's report says and draws."""

import math
from collections.abc import Mapping
from itertools import compress

import numpy as np

from maintopt.arrays import Mask
from maintopt.evaluators.structures.chances import chances
from maintopt.problems.joints import drawn
from maintopt.problems.over_time import CHART_POINTS, survival_chart
from maintopt.problems.sketch import sketch
from maintopt.problems.system.formulation import System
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
    if system.beliefs.any:
        return (
            f"The system works with a chance between {percent(figures['belief'])} and "
            f"{percent(figures['plausibility'])}."
        )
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
    if not math.isnan(figures["belief"]):
        found.append(Highlight("Belief", percent(figures["belief"]), "the least that the evidence allows"))
        found.append(Highlight("Plausibility", percent(figures["plausibility"]), "the most"))
    if system.life:
        found.append(Highlight("Mean time to failure", system.units.time(figures["mttf"]), "with no repairs"))
        reached = system.units.time(figures["threshold_time"])
        found.append(Highlight(f"Risk reaches {percent(figures['threshold'])} at", reached))
    if not math.isnan(figures["availability"]):
        down = figures["downtime_per_year"]
        remark = (
            f"unavailability {number(figures['unavailability'])}"
            if math.isnan(down)
            else f"down {system.units.time(down)} per year"
        )
        found.append(
            Highlight("Availability", chance(figures["availability"], figures["unavailability"]), remark)
        )
    return found


def lead(system: System, figures: Figures, alone: Mask) -> list[str]:
    """Say which parts matter."""
    lines, shares = [], np.nan_to_num(system.importance.criticality)
    if len(system) > 1 and shares.max() > 0:
        top, harm = _most_critical(system), "downtime" if system.by_availability else "risk"
        lines.append(
            f"Most critical: {listing([system.all_names[part] for part in top])}. Making one such unit "
            f"perfect would remove {percent(shares.max(), 2)} of the system's {harm}."
        )
    if alone.any():
        opening = "Any one of these" if alone[len(system) :].any() else "One failure alone"
        lines.append(f"{opening} stops the system: {listing(list(compress(system.all_names, alone)))}.")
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
    joints = [joint for joint, _ in system.layout.joints]
    dependent = joints or system.assembly.causes
    lines = [
        "Parts fail independently, but for the common causes and the blocks that say otherwise."
        if dependent
        else "Parts fail independently: no common cause, and no extra load on those that are left."
    ]
    if any(joint.standby for joint in joints):
        lines.append(
            "Each spare in standby takes one switching, and the block fails with the first that does."
        )
    if not all(joint.standby for joint in joints):
        lines.append("Units that share a load take equal shares, and their hazards follow it at once.")
    if system.beliefs.any:
        lines.append("Importances and cut sets are at the low end of each interval.")
    if system.problem.structure is None:
        lines.append("No structure was given, so all the parts are in series.")
    if not system.by_availability:
        running = "" if joints else " spares run from the start,"
        lines.append(f"For reliability, all parts start new,{running} and nothing is repaired.")
    if not math.isnan(figures["availability"]):
        lines.append(
            "For availability, every part is repaired at once, as new, and the others age meanwhile."
        )
    return [*lines, "The figures are exact for the diagram, and not simulated."]


def idle_parts(system: System) -> list[str]:
    """Warn of parts that the structure names to no effect, which is often a slip."""
    idle = system.assembly.by_name(system.diagram.matters.astype(float))[: len(system)] == 0
    if system.counts.max() > 1:
        idle &= np.bincount(system.assembly.name, system.diagram.matters, len(system))[: len(system)] == 0
    return system.warn([(idle, "cannot affect the system, as the structure is written.")])


def cautions(system: System, figures: Figures) -> list[str]:
    """Say why a figure that the user may expect is missing."""
    lifeless, unrepaired, unrated = (
        np.isnan(each[: len(system)]) for each in (system.mean_lives, system.steady, system.mission)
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
    if system.layout.joints and not unrepaired.all():
        found.append(
            "The availability of standby or load sharing hangs on how it is repaired: use kind states."
        )
    found += system.beliefs.warnings()
    importance = system.importance
    if (np.isnan(importance.fussell_vesely) & ~np.isnan(importance.criticality)).any():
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
    key += " Common causes are not drawn." * bool(system.assembly.causes)
    found = [
        sketch(drawn(system.layout, len(system)), label, _most_critical(system) if shares.any() else [], key)
    ]
    if system.life:
        times = np.linspace(0, span_of(system, system.life), CHART_POINTS)
        curve = Series("Reliability", times.tolist(), (100 * system.life.sf(times)).tolist())
        lasting = float(system.life.sf(system.time))
        found.append(survival_chart(system.problem, [curve], system.threshold_time, lasting))
    if len(system) > 1 and shares.any():
        top = np.argsort(-shares, kind="stable")[:_MOST_BARS]
        bars = Series(
            "Criticality", [system.all_names[part] for part in top], (100 * shares[top]).tolist(), "bars"
        )
        found.append(Chart("The most critical parts", "Criticality of one unit (%)", "", [bars]))
    return found


def _most_critical(system: System) -> list[int]:
    shares = np.nan_to_num(system.importance.criticality)
    top: list[int] = np.flatnonzero(shares >= shares.max() * 0.99).tolist()
    return top
