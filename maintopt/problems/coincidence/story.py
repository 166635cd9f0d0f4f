"""What the report of a fleet's conflicts says and shows."""

import math

import numpy as np

from maintopt.evaluators.coincidence.subsets import MOST_SYSTEMS
from maintopt.inputs.values import is_blank, squash
from maintopt.problems.coincidence.formulation import WORTH_AVOIDING, Estimate, Risk
from maintopt.problems.figures import paired
from maintopt.result import Chart, Highlight, Series, Story
from maintopt.wording import count_of, number, percent, shorten

_MOST_STAPLES = 40


def story(risk: Risk) -> Story:
    """Return the verdict, and the figures behind it."""
    assumptions = [
        "Systems fail independently, and only the first failure of each counts.",
        "One unit serves the failures in their order, each for a fixed time. Nothing is serviced before "
        "it fails.",
    ]
    title = risk.problem.title or "Conflicts at the maintenance unit"
    return Story(title, _headline(risk), _lead(risk), _highlights(risk), _charts(risk), assumptions)


def cautions(risk: Risk) -> list[str]:
    """Return what the user should know."""
    found = risk.doubtful_ages()
    carried = {squash(key): cells for key, cells in risk.records.carried().items()}
    down = np.array(
        [not is_blank(cell) for cell in carried.get("remainingduration", [None] * len(risk.records))]
    )
    down |= np.isin([squash(str(cell)) for cell in carried.get("status", [""])], ["failed", "inprogress"])
    found += risk.warn(
        [(down[risk.rows], "down now, but taken as running. The queue of today is not counted.")]
    )
    if risk.pairs is None:
        found.append("The lives are too narrow or too extreme to integrate, so there is no table of pairs.")
    if not risk.exact and risk.problem.method == "auto" and len(risk) <= MOST_SYSTEMS:
        found.append("The exact method could not reach its accuracy on these lives, so Monte Carlo was used.")
    if risk.conflict.low < risk.problem.threshold < risk.conflict.high:
        found.append(
            "The threshold lies within the confidence interval, so the verdict is open. Give more runs."
        )
    return found


def _chance(estimate: Estimate) -> str:
    """Neither runs nor integrals can show that a chance is exactly 0 or 1."""
    if estimate.value < 1e-9:
        return f"under {percent(max(1e-7, np.nan_to_num(estimate.high)), 2)}"
    if estimate.value > 1 - 1e-6:
        return f"over {percent(estimate.low if estimate.low < 1 - 1e-6 else 1 - 1e-6, 1)}"
    return percent(estimate.value, 3 if estimate.value <= 0.5 else 2)


def _headline(risk: Risk) -> str:
    if len(risk) == 1:
        return "One system has the unit to itself, and never queues."
    verdict = "can pay" if risk.can_pay else "has little to gain"
    return (
        f"The chance of a queue at the unit is {_chance(risk.conflict)}. Adaptive operation {verdict} here."
    )


def _highlights(risk: Risk) -> list[Highlight]:
    conflict, crossing, time = risk.conflict, risk.threshold_time, risk.units.time
    sampled = f"{percent(conflict.low, 2)} to {percent(conflict.high, 2)}, from {risk.tally.runs:,} runs"
    between = (
        f"{number(crossing.low)} to {number(crossing.high)} {risk.units.times}"
        if crossing.high < math.inf
        else ""
    )
    return [
        Highlight("Chance of a conflict", _chance(conflict), "exact" if risk.exact else sampled),
        Highlight(
            f"It reaches {percent(risk.problem.threshold)} in",
            time(crossing.value) if crossing.value < math.inf else "never",
            between,
        ),
        Highlight(
            "Expected wait, in all", time(risk.wait.value), f"{percent(risk.wait_share, 2)} on top of service"
        ),
        Highlight("Load on the unit", percent(risk.load, 2), "in the long run"),
    ]


def _lead(risk: Risk) -> list[str]:
    threshold, share = percent(risk.problem.threshold), percent(risk.wait_share, 2)
    if risk.can_pay:
        lines = [
            f"A conflict is likelier than the threshold of {threshold}, and waiting adds {share} to the "
            f"time out of service. Book or derate within {risk.units.time(risk.threshold_time.value)}; a "
            "problem of kind booking says who, and weighs what it costs."
        ]
    elif risk.conflict.value < risk.problem.threshold:
        lines = [f"The chance of a conflict never reaches the threshold of {threshold}."]
    else:
        lines = [
            f"Waiting adds only {share} to the time out of service; under {percent(WORTH_AVOIDING)} it is "
            "seldom worth running slower for."
        ]
    if risk.load >= 1:
        lines.append(
            "The fleet brings more work than one unit can do, so no order of service clears the queue."
        )
    if risk.can_pay and not any(life.ages.any() for _, life in risk.survivors.lives.groups):
        lines.append(
            "No system wears out, so early service gains nothing: only derating while the unit is busy can."
        )
    if risk.pairs is not None and (both := risk.pairs + risk.pairs.T).max() > 1e-9:
        first, second = (shorten(risk.names[each]) for each in divmod(int(both.argmax()), len(risk)))
        lines.append(f"The likeliest pair is {first} and {second}, at {_chance(Estimate(both.max()))}.")
    return lines


def _charts(risk: Risk) -> list[Chart]:
    times, threshold = np.linspace(0, risk.span, 161), 100 * risk.problem.threshold
    series = [Series("Chance of a conflict", times.tolist(), (100 * risk.opened_by(times)[0]).tolist())]
    if risk.conflict.value > risk.problem.threshold / 5:
        series.append(Series("Threshold", [0.0, risk.span], [threshold] * 2, "level"))
    if risk.threshold_time.value < math.inf:
        series.append(Series("Time to act", [risk.threshold_time.value], [threshold], "chosen"))
    axis = f"Time from now ({risk.units.times})"
    return [Chart("How the risk builds up", axis, "Chance (%)", series, leads=True), _staples(risk, axis)]


def _staples(risk: Risk, axis: str) -> Chart:
    """Rakowsky's staple graph: each service begins at the expected failure, and overlaps are conflicts."""
    order = np.argsort(risk.survivors.mean, kind="stable")[:_MOST_STAPLES]
    start, rows = risk.survivors.mean[order], np.arange(len(order))
    end = start + risk.service[order]
    quartiles = risk.survivors.take(order).time_at(-np.log([[0.75], [0.25]]))
    busy_until = np.minimum(np.maximum.accumulate(end)[:-1], end[1:])
    clashes = start[1:] < busy_until
    series = [
        *paired("Service, from the expected failure", rows, start, end, "staple"),
        *paired("Half of its failures fall here", rows, quartiles[0], quartiles[1], "thin_span"),
        *paired("Overlap", np.zeros(clashes.sum()), start[1:][clashes], busy_until[clashes], "shade"),
    ]
    title = "Staple diagram" + f": the first {count_of(len(order), 'system')} to fail" * (
        len(order) < len(risk)
    )
    return Chart(title, axis, "", series, leads=True, rows=[risk.names[each] for each in order])
