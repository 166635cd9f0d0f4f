"""The tables of a result: a row for each part, and the recurring tasks."""

import numpy as np

from maintopt.arrays import Floats
from maintopt.model.work.tables import TASK_ID, Repeats, task_table
from maintopt.problems.component import POLICY_NAMES
from maintopt.problems.figures import carried_columns
from maintopt.problems.intervals.appraisal import Appraisal
from maintopt.problems.intervals.parts import COST, DOWNTIME, LABOUR, Parts
from maintopt.problems.intervals.uncertainty import Doubt
from maintopt.result import Cells, Column, Content, Table

_NEVER = "run to failure"
_NOTE = (
    "Within 1 %: the intervals at which the part costs at most 1 % more, counting what it uses of any limit "
    "that binds. Moving within that range can still break such a limit."
)
_WHOLE_NOTE = "A part's cost and saving leave out the downtime of the system, which is paid for as a whole."
_TASKS = np.array(["renew", "renew", "renew", "inspect", "test"], dtype=object)
_DOUBT_NOTE = "Data allows: the best interval under each law within the fit's 95 % confidence region."


def title_of(parts: Parts) -> str:
    """Return the title of the reports."""
    return parts.problem.title or "Maintenance intervals"


def name_columns(parts: Parts) -> Content:
    """Return the columns that every table of parts starts with."""
    detail = 0 if parts.inspected.any() else 1
    return [
        (Column("name", "Name", style="text", detail=0), parts.names),
        (
            Column("policy", "Policy", style="text", detail=detail),
            np.array(POLICY_NAMES, dtype=object)[parts.policy],
        ),
    ]


def item_table(
    appraisal: Appraisal, advice: tuple[Floats, Floats, Cells] | None, doubt: Doubt | None
) -> Table:
    """Return a row for each part. A plan's ``advice`` is the ends of the near range, and the reasons."""
    parts, figures, units = appraisal.parts, appraisal.figures, appraisal.units
    content = name_columns(parts)
    content.append((Column("interval", "Interval", units.times, detail=0, blank=_NEVER), figures.interval))
    if units.per_year and units.per_year > 365:
        days = figures.interval / (parts.pace * parts.day)
        content.append((Column("interval_days", "That is", "days"), days))
    content += doubt.columns(units.times) if doubt else []
    if advice:
        # Never and not known are both null, so a blank is only given a meaning where it can have just one.
        today = appraisal.current.figures.interval
        no_end, never = (
            "" if np.isnan(each).any() else word for each, word in ((advice[1], "no end"), (today, "never"))
        )
        content += [
            (Column("interval_low", "Within 1 % from", units.times), advice[0]),
            (Column("interval_high", "Within 1 % up to", units.times, blank=no_end), advice[1]),
            (Column("current_interval", "Today", units.times, blank=never), today),
        ]
    availability = 1 / (1 + figures.rate[DOWNTIME])
    unavailability = -np.expm1(-np.log1p(figures.rate[DOWNTIME]))
    content += _rate_columns(appraisal, unavailability, advice is not None)
    risk = parts.lives.gather(lambda life, own: life.cdf(figures.interval[own]))
    content += [
        (Column("availability", "Availability", style="percent", detail=2), availability),
        (
            Column("failure_probability", "Chance of failing in an interval", style="percent", detail=2),
            np.where(parts.inspected, np.nan, risk),
        ),
    ]
    if parts.hidden.any():
        unready = np.where(parts.hidden, unavailability, np.nan)
        content.append(
            (Column("probability_of_failure_on_demand", "Fails on demand", style="percent"), unready)
        )
    if discount := parts.problem.discount_rate:
        content.append((Column("present_value", "Present value", units.costs), figures.rate[COST] / discount))
    if advice:
        content.append((Column("reason", "Why", style="text", detail=0), advice[2]))
    if parts.problem.start_date:
        content.append((TASK_ID, parts.task_ids))
    note = " ".join(
        [_NOTE] * bool(advice) + [_DOUBT_NOTE] * bool(doubt) + [_WHOLE_NOTE] * parts.pays_as_a_whole
    )
    return Table.of("Parts", carried_columns(parts.records, parts.rows, content), note, "cost_rate")


def _rate_columns(appraisal: Appraisal, unavailability: Floats, planned: bool) -> Content:
    """Return each rate per year, if that is known, and then as it is computed."""
    parts, figures, units = appraisal.parts, appraisal.figures, appraisal.units
    on_current = planned and appraisal.current.count > 0
    down = (unavailability if parts.by_calendar else figures.rate[DOWNTIME]) * parts.use
    rates = [
        ("cost_rate", "cost", "Cost", units.costs, 0, figures.rate[COST]),
        ("pm_rate", "pms", "PMs", None, 1 if planned else 0, figures.pms),
        ("failure_rate", "failures", "Failures", None, 1 if planned else 0, figures.failures),
        ("downtime_rate", "downtime", "Downtime", units.times, 1 if planned else 0, down),
        ("labour_rate", "labour", "Labour", "hours", 2, figures.rate[LABOUR]),
    ]
    rates += [("inspection_rate", "inspections", "Inspections", None, 1, figures.inspections)] * bool(
        parts.inspected.any()
    )
    if planned:
        key, detail = "saving_on_current", 0 if on_current else 1
        rates.append((key, key, "Saving on today", units.costs, detail, appraisal.current.saving))
    key, detail = "saving_on_run_to_failure", 0 if planned and not on_current else 1
    rates.append((key, key, "Saving on run to failure", units.costs, detail, appraisal.unmaintained.saving))
    if parts.inspected.any():
        # The page has no room for these beside the inspections.
        crowded = ("pm_rate", "downtime_rate", "saving_on_run_to_failure")
        rates = [(*each[:4], 2 if each[0] in crowded and each[4] else each[4], each[5]) for each in rates]
    content: Content = []
    if per_year := units.per_year:
        for _, key, label, unit, detail, values in rates:
            content.append(
                (Column(f"{key}_per_year", label, units.rate(unit), detail=detail), values * per_year)
            )
    for key, _, label, unit, detail, values in rates:
        content.append(
            (Column(key, label, units.rate(unit, told=False), detail=2 if per_year else detail), values)
        )
    return content


def tasks(appraisal: Appraisal, repeats: Repeats | str) -> Table:
    """Return the task of every part that has any."""
    parts = appraisal.parts
    own = np.flatnonzero(appraisal.interval < np.inf)
    return task_table(
        appraisal.units,
        name=parts.records["name"][parts.rows[own]],
        task=_TASKS[parts.policy[own]],
        interval=appraisal.interval[own],
        schedule=np.array(["fixed", "floating"], dtype=object)[parts.under("age")[own].astype(int)],
        duration=np.where(parts.inspected, parts.per_inspection[DOWNTIME], parts.per_pm[DOWNTIME])[own],
        cost=np.where(parts.inspected, parts.column("inspection_cost"), parts.column("pm_cost"))[own],
        repeats=repeats,
    )
