"""Some triggers played out."""

from collections.abc import Mapping

import numpy as np

from maintopt.arrays import Floats
from maintopt.errors import Fault, InputError
from maintopt.evaluators.simulation.chance import Times, keys_of
from maintopt.evaluators.simulation.restarts import CYCLES, Restarts, observed_law
from maintopt.model.time.units import Units
from maintopt.problems.figures import carried_columns
from maintopt.problems.life import is_discrete, laws_of
from maintopt.problems.rejuvenation.services import Services
from maintopt.problems.subject import FEW_FAILURES, Figure, Play, Played, Told, estimate_columns
from maintopt.result import Column, Content, Table
from maintopt.wording import number

_MOST_CYCLES = 20_000_000


def figures_of(units: Units) -> dict[str, Figure]:
    """Return how to tell each objective, and then the other figures."""
    effectiveness = f"{units.times} up per {units.currency or 'cost unit'}"
    return {
        "cost": Figure.rate("cost_rate", "Cost", units, units.costs),
        "availability": Figure.chance("availability", "Availability"),
        "cost_effectiveness": Figure(
            "cost_effectiveness", "Cost-effectiveness", effectiveness, more_is_better=True
        ),
        "discounted_cost": Figure("discounted_cost", "Discounted cost", units.costs),
        "failures": Figure.rate("failure_rate", "Failures", units),
        "restarts": Figure.rate("restart_rate", "Restarts", units),
        "downtime": Figure.rate("downtime_rate", "Downtime", units, units.times),
        "restart_downtime": Figure.rate("restart_downtime_rate", "Restart downtime", units, units.times),
    }


class RestartsPlay(Play):
    """One replica of each service is played, and stands for them all."""

    least_runs = 200

    def __init__(self, services: Services, trigger: Floats, horizon: float | None) -> None:
        self._services, self._trigger, self.horizon = services, trigger, horizon
        self.experiment = _restarts_of(services, trigger, horizon)
        figures = figures_of(services.units)
        self.figures = [figures.pop(services.problem.objective), *figures.values()]
        self.watched = (self.figures[0].key, "availability")

    def compute(self, sums: Mapping[str, Floats]) -> dict[str, Floats]:
        replicas, time = self._services.replicas, sums["up"] + sums["down"]
        rates = {
            "cost": "cost",
            "failure": "failures",
            "restart": "restarts",
            "downtime": "down",
            "restart_downtime": "restart_down",
        }
        found = {f"{key}_rate": sums[name] / time @ replicas for key, name in rates.items()}
        found["availability"] = sums["up"] / time @ replicas / replicas.sum()
        found["cost_effectiveness"] = replicas.sum() / (sums["cost"] / sums["up"] @ replicas)
        if "discounted" in sums:
            found["discounted_cost"] = (
                sums["discounted"]
                / (sums["runs"][:, None] if self.horizon else sums["worth_lost"])
                @ replicas
            )
        return found | {"costs": sums["cost"] / time, "availabilities": sums["up"] / time}

    def tell(self, played: Played) -> Told:
        services, units, first = self._services, self._services.units, self.figures[0]
        cost = Figure("", "Cost", units.rate(units.costs, told=False))
        content: Content = [
            (Column("name", "Service", style="text"), services.names),
            (Column("trigger", "Trigger", units.times, blank="never"), self._trigger),
            *estimate_columns(cost, played.estimates["costs"], "cost_rate", 1),
            *estimate_columns(
                Figure.chance("", "Availability"), played.estimates["availabilities"], "availability", 1
            ),
        ]
        span = f"Over {units.time(self.horizon)} from a fresh start" if self.horizon else "In the long run"
        items = Table.of(
            "Services",
            carried_columns(services.records, services.rows, content),
            "For one replica.",
            "cost_rate",
        )
        few = played.sums["failures"] < FEW_FAILURES
        remark = "the runs met few failures or none, so the intervals may miss their risk."
        return Told(
            f"{span}, {first.label.lower()} comes to {first.tell(played[first.key])}.",
            {"items": items},
            summary={"long_run": not self.horizon, "services": len(services)},
            assumptions=["A stop leaves a service as new. Replicas do not wait for each other."],
            warnings=services.warn([(few & (self._trigger > 0), remark)]),
        )


def _restarts_of(services: Services, trigger: Floats, horizon: float | None) -> Restarts:
    records, rows, nothing = services.records, services.rows, np.zeros(len(services))
    lawful = np.setdiff1d(np.arange(len(services)), list(services.observed))
    stage, life = (
        Times.of(nothing, [(lawful[own], law) for own, law in laws_of(records, rows[lawful], prefix)])
        for prefix in ("degradation_", "")
    )
    seen = [
        # What outlasts the data lasts through its last moment, and then fails.
        (
            np.array([service]),
            observed_law(
                runs.times, runs.failures[0], runs.censored[0], np.nextafter(runs.times[-1], np.inf)
            ),
        )
        for service, runs in services.observed.items()
    ]
    durations = (
        Times.of(services.column(f"{stop}_duration", 0.0), laws_of(records, rows, f"{stop}_duration_"))
        for stop in ("recovery", "rejuvenation")
    )
    cycles = CYCLES + (horizon or 0.0) * float(services.price(trigger).starts.max())
    if cycles * (len(services) + 50) > _MOST_CYCLES:
        message = f"would take about {number(cycles, 2)} cycles for each service in one run"
        raise InputError([Fault(message, "Give a shorter one, or none for the long run.", key="horizon")])
    return Restarts(
        keys_of(services.names),
        stage,
        Times(nothing, [*life.groups, *seen]),
        trigger,
        services.aperiodic,
        services.in_steps,
        is_discrete(records, "distribution")[rows],
        (next(durations), next(durations)),
        np.array([services.stops.recovery_cost_rate, services.stops.restart_cost_rate]),
        services.stops.factor,
        horizon,
        2 * cycles * len(services),
    )
