"""What a state model's report says and draws."""

import math

import numpy as np

from maintopt.problems.over_time import CHART_POINTS, survival_chart
from maintopt.problems.states.appraisal import Appraisal
from maintopt.result import Chart, Highlight, Series
from maintopt.wording import chance, listing, number, percent

_MOST_BARS = 20


def main_figure(appraisal: Appraisal) -> str:
    """Return the key of the figure that says most. Without repairs, the long run says nothing."""
    # A study asks this at each point, and the long run is far cheaper than the figures over time.
    if appraisal.shares @ ~appraisal.model.up > 0 and appraisal.process.failure_rates[0] > 0:
        return "availability"
    figures = appraisal.figures
    if appraisal.can_fail and not math.isnan(figures["reliability"]):
        return "reliability"
    if math.isfinite(figures["mttf"]):
        return "mttf"
    return (
        "never_fails" if appraisal.can_fail else "availability" if appraisal.reward is None else "mean_reward"
    )


def span_of(appraisal: Appraisal) -> float:
    """Return the time that the table and the chart cover; 0 if there is nothing to follow."""
    figures = appraisal.figures
    if appraisal.problem.mission_time:
        return appraisal.problem.mission_time
    span = 2 * figures["mttf"] if math.isfinite(figures["mttf"]) else 5 * figures["threshold_time"]
    return float(f"{span:.1e}") if math.isfinite(span + figures["threshold_time"]) else 0.0


def headline(appraisal: Appraisal) -> str:
    """Return the main figure in a sentence."""
    figures, time, key = appraisal.figures, appraisal.units.time, main_figure(appraisal)
    if math.isnan(figures[key]):
        return "The model's main figures are out of reach."
    if key == "availability":
        return f"The system is available {chance(figures[key], figures['unavailability'])} of the time."
    if key == "reliability":
        odds = chance(figures[key], figures["unreliability"])
        return f"The system lasts {time(figures['mission_time'])} with a chance of {odds}."
    if key == "mttf":
        return f"The system lasts {time(figures[key])} on average."
    if key == "mean_reward":
        return f"The mean reward is {number(figures[key])}."
    return f"The system never fails with a chance of {chance(figures[key], appraisal.moments.ever)}."


def highlights(appraisal: Appraisal) -> list[Highlight]:
    """Return the figures that the model has."""
    figures, time, found = appraisal.figures, appraisal.units.time, []
    if figures["mean_downtime"] > 0:
        down = figures["downtime_per_year"]
        remark = "in the long run" if math.isnan(down) else f"down {time(down)} per year"
        found.append(
            Highlight("Availability", chance(figures["availability"], figures["unavailability"]), remark)
        )
    if appraisal.can_fail and not math.isnan(figures["reliability"]):
        value = chance(figures["reliability"], figures["unreliability"])
        found.append(Highlight("Reliability", value, f"no failure in {time(figures['mission_time'])}"))
    if math.isfinite(figures["mttf"]):
        spread = f"standard deviation {time(figures['life_sd'])}"
        found.append(Highlight("Mean time to failure", time(figures["mttf"]), spread))
    if math.isfinite(reached := figures["threshold_time"]):
        found.append(Highlight(f"Risk reaches {percent(figures['threshold'])} at", time(reached)))
    if not math.isnan(figures["mean_reward"]):
        found.append(Highlight("Mean reward", number(figures["mean_reward"]), "in the long run"))
    return found


def lead(appraisal: Appraisal) -> list[str]:
    """Say how it stops, and how the mission goes."""
    figures, units, lines = appraisal.figures, appraisal.units, []
    if figures["failure_rate"] > 0:
        stop = (
            f", and a stop lasts {units.time(down)} on average"
            if (down := figures["mean_downtime"]) > 0
            else ""
        )
        often = f"{number(figures['failure_rate'] * units.factor)} {units.rate('times')}"
        lines.append(f"In the long run it fails {often}{stop}.")
    if len(down_shares := appraisal.shares[~appraisal.model.up]) > 1 and figures["mean_downtime"] > 0:
        worst = np.flatnonzero(~appraisal.model.up)[down_shares.argmax()]
        share = percent(down_shares.max() / down_shares.sum(), 2)
        lines.append(f"Of the downtime, {share} is spent in {listing([appraisal.names[worst]])}.")
    if not appraisal.model.up.all() and not math.isnan(mean := figures["mission_availability"]):
        last = chance(figures["point_availability"], figures["point_unavailability"])
        lines.append(f"It is up {percent(mean)} of the mission, and at its end with a chance of {last}.")
    return lines


def assumptions(appraisal: Appraisal) -> list[str]:
    """Say what the figures rest on."""
    lines = [
        "All rates are constant, so what comes next hangs on the state alone."
        if appraisal.process.is_markov
        else "Every transition starts all clocks afresh: no age is carried from one state into the next.",
        "Reliability and the mean time to failure count the repairs that come before the first failure.",
    ]
    passing = (
        appraisal.model.failure_rate.any()
        or appraisal.figures["failure_rate"] > 0 == appraisal.figures["unavailability"]
    )
    lines += ["A failure that leads to no state ends the life, but costs no availability."] * bool(passing)
    return [*lines, "The figures are worked out from the model, and not simulated."]


def cautions(appraisal: Appraisal) -> list[str]:
    """Say which figures are missing, rough, or not what they seem."""
    figures, model, found = appraisal.figures, appraisal.model, appraisal.attempt.warnings
    if not appraisal.can_fail:
        found.append("The system cannot fail: no state with 'up: false' is ever reached.")
    elif figures["never_fails"] > 0 and main_figure(appraisal) != "never_fails":
        found.append(
            f"It never fails with a chance of {percent(figures['never_fails'])}, so it has no mean life."
        )
    final = np.flatnonzero((appraisal.process.stay == np.inf) & (appraisal.shares > 0))
    if len(final) and not (
        model.up[final].all() or main_figure(appraisal) in ("mttf", "reliability", "never_fails")
    ):
        names = listing([appraisal.names[each] for each in final])
        found.append(f"{names}: never left, so the long run is a mean over the ways that it may end.")
    if (accuracy := max((each.accuracy for each in appraisal.courses), default=0)) > 2e-6:
        found.append(f"The figures over time are only right to about {accuracy:.0e} of themselves.")
    resolution = max((each.resolution for each in appraisal.courses), default=0)
    rare = [key for key in ("unreliability", "point_unavailability") if figures[key] < 1e3 * resolution]
    if rare and resolution > 1e-17 and appraisal.can_fail:
        found.append(f"{listing(rare)}: too small for the method, which is right to about {resolution:.0e}.")
    return found


def charts(appraisal: Appraisal) -> list[Chart]:
    """Return the survival curve, the chance of being down, and where the time goes."""
    problem, figures, found, what = appraisal.problem, appraisal.figures, [], "the charts"
    times, axis = np.linspace(0, span_of(appraisal), CHART_POINTS), f"Time ({appraisal.units.times})"
    if times[-1] and appraisal.can_fail and not np.isnan(lasting := appraisal.lasting(times, what)[0]).any():
        curve = Series("Reliability", times.tolist(), (100 * lasting).tolist())
        found.append(survival_chart(problem, [curve], figures["threshold_time"], figures["reliability"]))
    if (
        problem.mission_time
        and figures["mean_downtime"] > 0
        and not math.isnan(figures["point_availability"])
    ):
        series = [
            Series("At that time", times.tolist(), (100 * appraisal.running(times, what)[1]).tolist()),
            Series("In the long run", [0, times[-1]], [100 * figures["unavailability"]] * 2, "level"),
        ]
        found.append(Chart("The chance of being down", axis, "Unavailability (%)", series))
    if np.count_nonzero(appraisal.shares > 0) > 1 or not found:
        top = np.argsort(-np.nan_to_num(appraisal.shares), kind="stable")[:_MOST_BARS]
        shares = (100 * np.nan_to_num(appraisal.shares[top])).tolist()
        bars = Series("Share", [appraisal.names[each] for each in top], shares, "bars")
        found.append(Chart("Where the time goes", "Share of the time in the long run (%)", "", [bars]))
    return found
