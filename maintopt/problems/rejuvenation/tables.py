"""The figures of a result: a row for each service, the totals, and the recurring tasks."""

from typing import Any

import numpy as np

from maintopt.arrays import Floats, Mask, first_that_holds
from maintopt.evaluators.rejuvenation import Measure
from maintopt.inputs.units import SECONDS
from maintopt.model.work.tables import task_table
from maintopt.problems.figures import carried_columns
from maintopt.problems.rejuvenation.evidence import Evidence
from maintopt.problems.rejuvenation.formulation import MEASURES, as_stated, total_as_stated
from maintopt.problems.rejuvenation.services import Figures, Services
from maintopt.problems.rejuvenation.stagger import most_at_once
from maintopt.result import Column, Content, Scalar, Table

LABELS = {
    "cost": "Cost",
    "availability": "Availability",
    "cost_effectiveness": "Cost-effectiveness",
    "discounted_cost": "Discounted cost",
}
# What a lone service's row adds to the summary.
_OWN_KEYS = (
    "trigger",
    "trigger_low",
    "trigger_high",
    "objective_low",
    "objective_high",
    "runtime_max_sec",
    "reason",
)


def objective_column(
    services: Services, objective: str, key: str, label: str = "", detail: int = 1
) -> Column:
    """Return a column for values of an objective, with its unit."""
    units = services.units
    unit = {
        "cost": units.rate(units.costs, told=False),
        "cost_effectiveness": f"{units.times} up per {units.currency or 'cost unit'}",
        "discounted_cost": units.costs,
    }
    if objective in ("cost", "discounted_cost") and services.replicas.max() > 1:
        label = label or f"{LABELS[objective]} of each"
    if objective == "availability":
        return Column(key, label or LABELS[objective], style="percent", detail=detail)
    return Column(key, label or LABELS[objective], unit[objective], detail=detail)


def runtime_max_sec(services: Services, trigger: Floats) -> Floats:
    """Return the triggers in seconds, rounded down, where a timer from the start can keep them."""
    if services.aperiodic or not services.problem.time_unit:
        return np.full(len(trigger), np.nan)
    seconds = trigger * SECONDS[services.problem.time_unit]
    rounded = np.where(seconds >= 100, np.floor(seconds), np.floor(seconds * 1000) / 1000)
    return np.where(rounded > 0, rounded, np.nan)


def reasons(services: Services, trigger: Floats, unlimited: Floats | None) -> Any:
    """Say why each service has its trigger. ``unlimited`` is its best one with no limits, if known."""
    if unlimited is None:
        return ["Best within the limits"] * len(services)
    objective = MEASURES[services.problem.objective]
    per_restart, per_failure = services.stops.charges(objective)
    never, moved = trigger == np.inf, ~np.isclose(trigger, unlimited, rtol=1e-4, atol=0)
    observed, ageless = np.zeros((2, len(services)), dtype=bool)
    observed[list(services.observed)] = True
    for members, law in services.laws:
        ageless[members] = ~law.ages
    no_better: Mask = never & (per_restart >= per_failure)
    cases = [
        (never & moved, "No room for its restarts within the limits"),
        (no_better & (objective == Measure.DOWNTIME), "A restart takes no less time than a recovery"),
        (no_better, "A restart costs no less than a recovery"),
        (never & ageless, "Its failure rate does not rise with age"),
        (never & observed, "Its runs show too little ageing for restarts to pay"),
        (never, "It ages too little for restarts to pay"),
        (moved & (unlimited == np.inf), "Restarted only to keep the limits"),
        (moved & (trigger < unlimited), "Brought forward to keep the limits"),
        (moved, "Delayed to keep the limits"),
        ((trigger == 0) & services.aperiodic, "Once degraded, it is not worth running on"),
        (trigger == 0, "Restarting costs less per time than running does"),
        (
            (trigger > 0)
            & (trigger < services.earliest + (1 if services.in_steps else 1e-9 * services.earliest)),
            "As soon as its replicas can take turns",
        ),
    ]
    return first_that_holds(cases, f"Best for {LABELS[services.problem.objective].lower()}")


def item_table(services: Services, figures: Figures, evidence: Evidence, why: Any | None) -> Table:
    """Return a row for each service. Its figures are those of one replica."""
    units, objective, trigger = services.units, services.problem.objective, figures.trigger
    # A lone service's figures lead the report, so the terminal need not repeat them.
    main = int(len(services) == 1)
    content: Content = [
        (Column("name", "Service", style="text", detail=main), services.names),
        (
            Column("replicas", "Replicas", detail=1 if services.replicas.max() > 1 else 2),
            services.replicas.astype(int),
        ),
        (Column("trigger", "Trigger", units.times, detail=main, blank="never"), _whole(services, trigger)),
    ]
    if services.observed or not np.isnan(evidence.trigger).all():
        content += [
            (Column("trigger_low", "95 % from", units.times), evidence.trigger[0]),
            (Column("trigger_high", "95 % up to", units.times), evidence.trigger[1]),
            (
                objective_column(services, objective, "objective_low", f"{LABELS[objective]} from", 2),
                evidence.objective[0],
            ),
            (
                objective_column(services, objective, "objective_high", f"{LABELS[objective]} up to", 2),
                evidence.objective[1],
            ),
        ]
    for name, measure in MEASURES.items():
        detail = main if name in (objective, "availability") else 1 if name == "cost" else 2
        column = objective_column(services, name, "cost_rate" if name == "cost" else name, detail=detail)
        content.append((column, as_stated(measure, figures.rate[measure])))
    for key, yearly, label, unit, rate in _rates(services, figures):
        if key != "cost_rate":
            shown = key.endswith(("restart_rate", "failure_rate")) and not units.per_year
            content.append((Column(key, label, units.rate(unit, told=False), detail=1 if shown else 2), rate))
        if units.per_year:
            content.append(
                (
                    Column(yearly, label, units.rate(unit), detail=2 if "time" in key else 1),
                    rate * units.per_year,
                )
            )
    content += [
        (Column("failure_probability", "Runs that fail", style="percent"), figures.cycle.failed),
        (Column("most_at_once", "Restarting at once", detail=2), most_at_once(services, trigger)),
        (
            Column("runtime_max_sec", "RuntimeMaxSec", "seconds", "text"),
            _plain_seconds(runtime_max_sec(services, trigger)),
        ),
    ]
    if why is not None:
        content.append((Column("reason", "Why", style="text", detail=main), why))
    note = "The figures are those of one replica." if services.replicas.max() > 1 else ""
    ranked = "cost_rate" if np.isfinite(figures.rate[Measure.COST]).all() else "downtime_rate"
    return Table.of("Services", carried_columns(services.records, services.rows, content), note, ranked)


def summary(services: Services, figures: Figures, items: Table) -> dict[str, Scalar]:
    """Return the totals over every replica; for a lone service, its own trigger too."""
    totals, per_year = services.totals(figures), services.units.per_year
    found: dict[str, Scalar] = {
        key: items.values(key)[0] for key in _OWN_KEYS if len(services) == 1 and key in items.cells
    }
    found |= {
        name: total_as_stated(services, each, totals[each])
        for name, each in MEASURES.items()
        if name != "cost"
    }
    for key, yearly, _, _, rate in _rates(services, figures):
        found[key] = total = float((rate * services.replicas).sum())
        found |= {yearly: total * per_year} if per_year else {}
    return found | {
        "services": len(services),
        "services_restarted": int(np.count_nonzero(figures.trigger < np.inf)),
        "time": "discrete" if services.in_steps else "continuous",
        "time_unit": services.problem.time_unit,
    }


def tasks(services: Services, trigger: Floats) -> Table:
    """Return the restarts that go by the clock."""
    own = np.flatnonzero((trigger < np.inf) & (not services.aperiodic))
    duration, cost = services.stops.restart[own], services.stops.charges(Measure.COST)[0][own]
    names = [services.names[each] for each in own]
    return task_table(
        services.units, names, ["restart"] * len(own), trigger[own], ["floating"] * len(own), duration, cost
    )


def _rates(services: Services, figures: Figures) -> list[tuple[str, str, str, str | None, Floats]]:
    """Return the rates that add up over replicas: key, key per year, label, unit and values."""
    times, rate = services.units.times, figures.rate
    return [
        ("cost_rate", "cost_per_year", "Cost", services.units.costs, rate[Measure.COST]),
        ("restart_rate", "restarts_per_year", "Restarts", None, figures.starts * figures.cycle.lasted),
        ("failure_rate", "failures_per_year", "Failures", None, figures.starts * figures.cycle.failed),
        ("downtime_rate", "downtime_per_year", "Downtime", times, rate[Measure.DOWNTIME]),
        (
            "restart_downtime_rate",
            "restart_downtime_per_year",
            "Restart downtime",
            times,
            rate[Measure.RESTART_DOWNTIME],
        ),
    ]


def _whole(services: Services, trigger: Floats) -> Any:
    """In discrete time a trigger is a count, and is stored as one."""
    return (
        [int(each) if each < np.inf else None for each in trigger.tolist()] if services.in_steps else trigger
    )


def _plain_seconds(seconds: Floats) -> list[float | None]:
    return [
        None if not np.isfinite(each) else int(each) if each.is_integer() else each
        for each in seconds.tolist()
    ]
