"""What the report of a restart schedule says, and what it warns of."""

import numpy as np

from maintopt.evaluators.rejuvenation import Measure
from maintopt.problems.rejuvenation.evidence import Evidence
from maintopt.problems.rejuvenation.formulation import MEASURES, total_as_stated
from maintopt.problems.rejuvenation.services import Figures, Services
from maintopt.problems.rejuvenation.stagger import most_at_once
from maintopt.problems.rejuvenation.tables import LABELS, objective_column
from maintopt.result import Highlight, Table
from maintopt.wording import count_of, number, percent, shorten, some_of, with_unit


def title_of(services: Services) -> str:
    """Return the title of the reports."""
    return services.problem.title or "Restart schedule"


def tell(services: Services, objective: str, value: float) -> str:
    """Write a value of an objective with its unit."""
    if objective == "cost":
        return services.units.spend(value)
    column = objective_column(services, objective, objective)
    return with_unit(column.show(value), column.unit)


def value_of(services: Services, figures: Figures, objective: str | None = None) -> float:
    """Return an objective's value, by default the problem's."""
    measure = MEASURES[objective or services.problem.objective]
    return total_as_stated(services, measure, services.totals(figures)[measure])


def timing(services: Services, trigger: float) -> str:
    """Say when a restart comes."""
    time = with_unit(number(trigger), services.units.times)
    if services.aperiodic:
        return f"{time} after its degradation is seen" if trigger else "as soon as its degradation is seen"
    if not trigger:
        return "again as soon as it has started"
    is_instant_before = services.observed and trigger != round(trigger, 9)
    return f"{'just before' if is_instant_before else 'after'} {time} of running"


def headline(
    services: Services, figures: Figures, baseline: tuple[str, Figures] | None, planned: bool
) -> str:
    """Return the decision, and what it changes against a baseline."""
    restarted, objective = int(np.count_nonzero(figures.trigger < np.inf)), services.problem.objective
    if len(services) > 1:
        decision = f"Restart {some_of(restarted, len(services), 'service')} on a schedule."
    else:
        name = "the service" if services.names[0] == "service" else shorten(services.names[0])
        decision = (
            f"Restart {name} {timing(services, figures.trigger[0])}."
            if restarted
            else f"Never restart {name}."
        )
    values = [
        tell(services, objective, value_of(services, each)) for each in (figures, *(baseline or ())[1:])
    ]
    against = f", against {values[1]} {baseline[0]}" if baseline and values[0] != values[1] else ""
    decision = decision if planned else f"As given: {decision[0].lower()}{decision[1:]}"
    return f"{decision} {LABELS[objective]} is then {values[0]}{against}."


def highlights(services: Services, figures: Figures, never: Figures | None) -> list[Highlight]:
    """Return the main figures, each beside never restarting."""
    found = []
    for objective in dict.fromkeys([services.problem.objective, "cost", "availability"]):
        if np.isfinite(value := value_of(services, figures, objective)):
            remark = (
                f"never restarting {tell(services, objective, value_of(services, never, objective))}"
                if never
                else ""
            )
            found.append(Highlight(LABELS[objective], tell(services, objective, value), remark))
    units, weight = services.units, figures.starts * services.replicas * services.units.factor
    failures, restarts = (
        number(float(weight @ each), 3) for each in (figures.cycle.failed, figures.cycle.lasted)
    )
    return [*found, Highlight("Failures", f"{failures} {units.rate()}", f"and {restarts} planned restarts")]


def lone_lines(services: Services, figures: Figures, evidence: Evidence, items: Table) -> list[str]:
    """Return what there is room to say where there is one service."""
    lines = [
        f"Why: {reason[0].lower()}{reason[1:]}."
        for reason in items.cells.get("reason", [])
        if not reason.startswith("Best for")
    ]
    times, objective = services.units.times, services.problem.objective
    known = evidence.trigger[~np.isnan(evidence.trigger[:, 0]), 0]
    ends = ["never" if each == np.inf else f"{number(each)} {times}" for each in known]
    if ends and not services.observed:
        lines.append(f"The life was fitted, and its data allows a best trigger from {ends[0]} to {ends[1]}.")
    elif ends:
        adds_up = objective in ("cost", "discounted_cost")
        values = [
            tell(services, objective, each * (services.replicas[0] if adds_up else 1))
            for each in evidence.objective[:, 0]
        ]
        lines.append(
            f"By resampling the runs (95 %), the best trigger lies between {ends[0]} and {ends[1]}, and this "
            f"one's {LABELS[objective].lower()} between {values[0]} and {values[1]}."
        )
    if (seconds := items.cells["runtime_max_sec"][0]) is not None:
        lines.append(f"For systemd: RuntimeMaxSec={seconds} with Restart=always.")
    elif services.problem.time_unit and not services.aperiodic and figures.trigger[0] == np.inf:
        lines.append("For systemd: RuntimeMaxSec=infinity, which is the default.")
    if (count := services.replicas[0]) > 1 and (together := most_at_once(services, figures.trigger)[0]) > 0:
        lines.append(f"With the offsets below, at most {together:.0f} of {count:.0f} restart at once.")
    return lines


def assumptions(services: Services) -> list[str]:
    """Return what the figures rest on."""
    found = [
        "A restart or a recovery leaves a service as good as new, and services fail independently.",
        "Figures are long-run averages per calendar time. Only stops cost anything.",
    ]
    if services.in_steps:
        found.append("Time counts whole steps. A failure at the trigger's own step comes before the restart.")
    if services.observed:
        found.append("No law is assumed of the runs; a planned restart tells only that a run lasted so long.")
        failed = count_of(int(sum(runs.failures.sum() for runs in services.observed.values())), "failure")
        others = count_of(int(sum(runs.censored.sum() for runs in services.observed.values())), "run")
        found.append(f"The data holds {failed}, and {others} that did not fail.")
    if services.observed and not services.in_steps:
        found.append(
            "A planned trigger lies the instant before an observed failure; at that very time it would count."
        )
    if services.aperiodic:
        found.append("Degradation is seen at once, and never in error.")
    return found


def cautions(services: Services, figures: Figures) -> list[str]:
    """Return the warnings about some triggers."""
    crowded = most_at_once(services, figures.trigger) > services.column("max_concurrent")
    varying = services.records.given("rejuvenation_duration_distribution")[services.rows]
    mostly_restarting = figures.rate[Measure.RESTART_DOWNTIME] > 0.5
    cases = [
        (
            mostly_restarting & (figures.trigger == 0),
            "a trigger of 0 means always restarting and never serving. Cost is per calendar time, and "
            "restarting costs less per time than running. Give limits.availability.",
        ),
        (
            mostly_restarting & (figures.trigger > 0),
            "most of the time goes on restarts. Check the units, or give limits.availability.",
        ),
        (crowded, "the trigger is too short to keep max_concurrent."),
        (
            varying & (services.column("max_concurrent") < services.replicas) & (figures.trigger < np.inf),
            "the offsets allow for a restart of mean length, so a long one can overlap the next.",
        ),
    ]
    idle = [
        f"limits.{key} can never bind: a plain number is time down per time. Write, say, '8 hours per year'."
        for key in ("downtime_rate", "restart_downtime_rate")
        if (getattr(services.problem.limits, key) or 0) >= services.replicas.sum()
    ]
    return idle + services.warn(cases)


def monitoring(services: Services, periodic: Figures, aperiodic: Figures) -> str:
    """Say what it is worth to see the degradation."""
    objective = services.problem.objective
    before, after = (services.totals(each)[MEASURES[objective]] for each in (periodic, aperiodic))
    if after >= before * (1 - 1e-6):
        return "Monitoring is worth nothing here: starting the clock when degradation is seen does no better."
    values = [tell(services, objective, value_of(services, each)) for each in (aperiodic, periodic)]
    trigger = aperiodic.trigger[0]
    when = (
        ""
        if len(services) > 1
        else f", and restarting {number(trigger)} {services.units.times} later,"
        if trigger
        else ", and restarting at once,"
    )
    aside = " It cannot keep max_concurrent." if services.records.given("max_concurrent").any() else ""
    saved = "downtime" if objective == "availability" else "cost"
    return (
        f"Monitoring is worth {percent(1 - after / before, 2)} of the {saved}: seeing degradation{when} "
        f"gives {values[0]}, against {values[1]} by the clock alone.{aside}"
    )
