"""What the report of a plan says."""

import numpy as np

from maintopt.problems.intervals.appraisal import Appraisal, Baseline
from maintopt.problems.intervals.formulation import objective_measure
from maintopt.problems.intervals.limits import NOUNS, Standing, sentence, standings, tell
from maintopt.problems.intervals.parts import COST, DOWNTIME, LABOUR, Parts
from maintopt.problems.intervals.uncertainty import NEVER, NOT_SHOWN, Doubt
from maintopt.result import Highlight
from maintopt.wording import count_of, listing, number, percent, shorten, some_of, with_unit

_POLICIES = {
    "age": "age: the part is renewed when it fails, or once it has run for the interval since renewal.",
    "block": "block: the part is renewed at every interval, and also whenever it fails in between.",
    "minimal_repair": "minimal_repair: the part is renewed at every interval; a repair keeps its age.",
    "on_condition": (
        "on_condition: each inspection finds any defect that has arisen, and the part is then renewed."
    ),
    "failure_finding": (
        "failure_finding: each test finds a failure if there is one, and leaves a sound part as it is."
    ),
}
_EXACT = "The lives and costs are taken as given, and as exact."
_FITTED = (
    "The costs, the saving and the proof take each fitted law as exact. The range that the data allows shows "
    "how far it may not be, with any limits held at their present prices."
)


def headline(appraisal: Appraisal) -> str:
    """Return the decision and the saving in one sentence or two."""
    parts, units = appraisal.parts, appraisal.units
    if not appraisal.planned:
        availability = percent(parts.stated(DOWNTIME, appraisal.totals[DOWNTIME]))
        stops = f", at {availability} availability" if appraisal.totals[DOWNTIME] else ""
        return f"Today's intervals cost {units.spend(appraisal.totals[COST])}{stops}."
    scheduled = int(np.count_nonzero(appraisal.interval < np.inf))
    if (parts.inspected & (appraisal.interval < np.inf)).any():
        decision = _with_inspections(appraisal)
    elif len(parts) == 1 and scheduled:
        interval = with_unit(number(appraisal.interval[0]), units.times)
        decision = f"Renew {shorten(parts.names[0])} at an interval of {interval}."
    elif 0 < scheduled < len(parts):
        left = len(parts) - scheduled
        decision = f"Renew {count_of(scheduled, 'part')} on a schedule, and run {left:,} to failure."
    elif scheduled:
        decision = f"Renew {some_of(scheduled, len(parts), 'part')} on a schedule."
    else:
        every = count_of(len(parts), "part") if parts.records.sheet.caveat else "every part"
        decision = f"Run {shorten(parts.names[0]) if len(parts) == 1 else every} to failure."
    for baseline, name in (
        (appraisal.current, "today's intervals"),
        (appraisal.unmaintained, "run to failure"),
    ):
        if baseline.count and (scheduled or baseline is appraisal.current):
            return f"{decision} {_saving(appraisal, baseline, name)}"
    return decision


def _with_inspections(appraisal: Appraisal) -> str:
    parts, due = appraisal.parts, appraisal.interval < np.inf
    if len(parts) == 1:
        every = appraisal.units.time(float(appraisal.interval[0]))
        return f"{'Test' if parts.hidden[0] else 'Inspect'} {shorten(parts.names[0])} every {every}."
    tasks = {
        "renew {} on a schedule": due & ~parts.inspected,
        "inspect {}": due & parts.inspected & ~parts.hidden,
        "test {} for hidden failures": parts.hidden,
        "run {} to failure": ~due,
    }
    counts = [(text, int(own.sum())) for text, own in tasks.items() if own.any()]
    told = listing(
        [
            text.format(f"{count:,}" if at else count_of(count, "part"))
            for at, (text, count) in enumerate(counts)
        ]
    )
    return f"{told[0].upper()}{told[1:]}."


def _saving(appraisal: Appraisal, baseline: Baseline, name: str) -> str:
    saving, cost = baseline.total_saving, baseline.total_cost
    share = f" ({percent(abs(saving) / cost, 2)})" if cost else ""
    scope = "" if baseline.complete else f", for the {count_of(baseline.count, 'part')} that can be compared"
    if abs(saving) <= 1e-9 * cost:
        return f"That costs the same as {name}{scope}."
    amount = f"{appraisal.units.spend(abs(saving))}{share}"
    return (
        f"That saves {amount} on {name}{scope}."
        if saving > 0
        else f"That costs {amount} more than {name}{scope}."
    )


def highlights(appraisal: Appraisal) -> list[Highlight]:
    """Return the plan's measures and its failures, each beside today's."""
    parts, units, totals = appraisal.parts, appraisal.units, appraisal.totals
    compared = appraisal.planned and appraisal.current.complete
    today = appraisal.totals_of(appraisal.current.figures) if compared else np.full(3, np.nan)
    found = [
        Highlight(
            NOUNS[measure].capitalize(),
            tell(units, measure, parts.stated(measure, totals[measure])),
            ""
            if np.isnan(today[measure])
            else f"today {tell(units, measure, parts.stated(measure, today[measure]))}",
        )
        for measure in (COST, DOWNTIME, LABOUR)
        if measure == COST or (0 < totals[measure] < np.inf)
    ]
    failures = [
        float(each.failures.sum()) * units.factor for each in (appraisal.figures, appraisal.current.figures)
    ]
    if np.isfinite(failures[0]):
        remark = f"today {number(failures[1], 3)}" if compared and np.isfinite(failures[1]) else ""
        found.append(Highlight("Failures", f"{number(failures[0], 3)} {units.rate()}", remark))
    if parts.hidden.any():
        found.append(Highlight("Failure on demand", number(appraisal.unready, 3), "mean probability"))
    if discount := parts.problem.discount_rate:
        rate = f"at {percent(discount * units.factor)} {units.rate()}"
        found.append(Highlight("Present value", units.money(totals[COST] / discount), rate))
    return found


def lead(appraisal: Appraisal, limits: list[Standing]) -> list[str]:
    """Return what a reader needs next: the limits, and the other practices."""
    parts, units = appraisal.parts, appraisal.units
    lines = [sentence(standing, objective_measure(parts.problem), units) for standing in limits]
    if appraisal.planned and appraisal.current.complete:
        today = standings(parts, appraisal.totals_of(appraisal.current.figures))
        if missed := [NOUNS[standing.measure] for standing in today if not standing.kept]:
            lines.append(f"Today's intervals miss the {listing(missed)} limit{'s' * (len(missed) > 1)}.")
    if parts.layout and np.count_nonzero(appraisal.spared_stops) > 1:
        lines.append("Stagger the PMs of parts that stand in for each other: these figures count on it.")
    if lost := parts.lost_output(appraisal.totals[DOWNTIME]):
        lines.append(f"Of the cost, {units.spend(lost)} is for the time that the system is down.")
    if appraisal.unmaintained.count and (appraisal.current.count or not appraisal.planned):
        saving = _saving(appraisal, appraisal.unmaintained, "run to failure")
        lines.append(saving.replace("That", "The plan" if appraisal.planned else "Today's practice", 1))
    return lines


def on_doubt(appraisal: Appraisal, doubt: Doubt) -> list[str]:
    """Return how much of a plan on fitted laws the data bears out."""
    scheduled = (appraisal.interval < np.inf) & ~np.isnan(doubt.high)
    count = int(scheduled.sum())
    unproven = int(np.count_nonzero(scheduled & np.isin(doubt.pays, [NOT_SHOWN, NEVER])))
    if len(scheduled) == 1 and count and doubt.low[0] < np.inf:
        end = (
            f"{number(doubt.high[0], 3)} {appraisal.units.times}"
            if doubt.high[0] < np.inf
            else "no PM at all"
        )
        return [
            f"The life was fitted, and its data allows a best interval from {number(doubt.low[0], 3)} to "
            f"{end}."
        ]
    text = (
        f"The data cannot show that PM pays for {unproven:,} of the {count_of(count, 'fitted part')} on a "
        "schedule."
    )
    return [text] * bool(unproven)


def assumptions(parts: Parts, fitted: bool = False) -> list[str]:
    """Return what the figures rest on."""
    ageing = (
        "Nothing ages while the line is down."
        if parts.system.suspended
        else "They fail and age independently."
    )
    year = " A year is 365 days of operation." if parts.problem.time_unit and not parts.by_calendar else ""
    if (parts.pace != 1).any():
        year = " Figures per year are for a calendar year, at each part's usage_per_day."
    basis, hidden = "calendar" if parts.by_calendar else "operating", int(parts.hidden.sum())
    return [
        "The system is down when its structure says so. Parts run, fail and stop independently, so the PMs "
        "of a spared pair are taken to be staggered."
        if parts.is_coupled
        else f"The parts are in series: the line is down when any part is. {ageing}",
        f"Intervals count operating time, and figures are long-run averages per {basis} time.{year}",
        *["Tests fall on multiples of their intervals from one common day."]
        * (parts.layout is not None and hidden > 1),
        *[
            "No failure has a cause in common with another, though in spared protection that often "
            "matters most."
        ]
        * (parts.layout is not None and hidden > 1),
        *["Costs are the level rates that have the same present value, for parts that are new today."]
        * bool(parts.problem.discount_rate),
        *["Where a part has a delay, its life is the time to a defect, and it fails that much later."]
        * bool(parts.has_delay.any()),
        f"A renewal leaves a part as good as new. {_FITTED if fitted else _EXACT}",
        *(text for policy, text in _POLICIES.items() if parts.under(policy).any()),
    ]
