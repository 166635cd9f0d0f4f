"""The objectives side by side: each one's best trigger, its curve, and the total-time-on-test plot."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats
from maintopt.evaluators.rejuvenation import Measure, tangent_origin
from maintopt.problems.rejuvenation.formulation import MEASURES, as_stated, optimise
from maintopt.problems.rejuvenation.limits import limits_of
from maintopt.problems.rejuvenation.services import Figures, Services
from maintopt.problems.rejuvenation.tables import LABELS, objective_column
from maintopt.problems.settings import Settings
from maintopt.result import Chart, Column, Content, Series, Table

_MOST_SERVICES = 12
_POINTS = 120


class Comparison(NamedTuple):
    """The table of objectives, and the charts."""

    table: Table
    charts: list[Chart]


def compare_objectives(services: Services, figures: Figures, settings: Settings, mark: str) -> Comparison:
    """Compare the objectives for the services that weigh most in this one. ``mark`` names their triggers."""
    weight = figures.rate[MEASURES[services.problem.objective]] * services.replicas
    heaviest = np.argsort(-weight, kind="stable")[:_MOST_SERVICES]
    some = services if len(services) <= _MOST_SERVICES else replace(services, rows=services.rows[heaviest])
    marked = figures if some is services else some.price(figures.trigger[heaviest])
    limits = [limit for limit in limits_of(some) if limit.each is not None or len(services) == 1]
    best = {}
    for name, measure in MEASURES.items():
        if (
            _has_meaning(some, measure)
            and (found := optimise(some, measure, limits, settings).trigger) is not None
        ):
            best[name] = some.price(found)
    if len(services) > 1:
        group = f"{LABELS[services.problem.objective]} against the trigger"
        curves = [_curve(some, each, services.problem.objective, marked, mark) for each in range(len(some))]
        charts = [
            replace(chart, title=name, group=group) for chart, name in zip(curves, some.names, strict=True)
        ]
        charts.insert(
            0, _time_on_test(some, 0 if some is not services else int(heaviest[0]), marked, mark, settings)
        )
    else:
        charts = [_time_on_test(some, 0, marked, mark, settings)]
        charts += [_curve(some, 0, name, marked, mark, best) for name in best or [services.problem.objective]]
    return Comparison(_table(some, best, len(services)), charts)


def _has_meaning(services: Services, measure: Measure) -> bool:
    stops = services.stops
    least_cost = np.minimum(stops.recovery_cost_rate, stops.restart_cost_rate).min()
    if measure == Measure.DISCOUNTED_COST and np.isnan(stops.factor).any():
        return False
    return measure == Measure.DOWNTIME or bool(
        least_cost > 0 or (least_cost == 0 and measure != Measure.COST_PER_UPTIME)
    )


def _table(services: Services, best: dict[str, Figures], count: int) -> Table:
    rows = [(service, name) for service in range(len(services)) for name in best]
    detail, units = int(count > 1), services.units
    content: Content = [
        (
            Column("name", "Service", style="text", detail=1 if count > 1 else 2),
            [services.names[each] for each, _ in rows],
        ),
        (Column("objective", "Best for", style="text", detail=detail), [name for _, name in rows]),
        (
            Column("trigger", "Trigger", units.times, detail=detail, blank="never"),
            [best[name].trigger[each] for each, name in rows],
        ),
    ]
    for objective, measure in MEASURES.items():
        values = np.array([as_stated(measure, best[name].rate[measure])[each] for each, name in rows])
        content.append(
            (
                objective_column(
                    services, objective, "cost_rate" if objective == "cost" else objective, detail=detail
                ),
                values,
            )
        )
    note = "For one replica, each within its own limits"
    note += (
        "." if count == 1 else f" but not the shared ones, for the {len(services)} services that weigh most."
    )
    return Table.of("The objectives side by side", content, note)


def _triggers(services: Services, service: int, marks: list[float]) -> Floats:
    mean = float(services.price(np.array([np.inf]), np.array([service])).cycle.uptime[0])
    longest = max([2 * mean, *(1.5 * each for each in marks if each < np.inf)])
    if observed := services.observed.get(service):
        longest = min(longest, float(observed.times[-1]))
    triggers = np.linspace(0, longest, _POINTS)
    return np.union1d(
        np.floor(triggers) if services.in_steps else triggers, [each for each in marks if each < np.inf]
    )


def _curve(
    services: Services,
    service: int,
    objective: str,
    marked: Figures,
    mark: str,
    best: dict[str, Figures] | None = None,
) -> Chart:
    measure, column = MEASURES[objective], objective_column(services, objective, objective)
    own = [float(best[objective].trigger[service])] if best and objective in best else []
    points = [float(marked.trigger[service]), *own]
    triggers = np.append(_triggers(services, service, points), np.inf)
    rate = services.price(triggers, np.full(len(triggers), service)).rate[measure]
    shown = as_stated(measure, rate) * (100 if column.style == "percent" else 1)
    at = np.searchsorted(triggers, points)
    # Always restarting is so much worse that it would flatten the part of the curve that matters.
    kept = np.flatnonzero(np.isfinite(shown) & (rate <= 1.5 * max(rate[-1], *rate[at])) & (triggers < np.inf))
    series = [
        Series("Value", triggers[kept].tolist(), shown[kept].tolist()),
        Series("Never restarting", [0.0, float(triggers[-2])], [float(shown[-1])] * 2, "level"),
    ]
    for place, label in zip(at, (mark, "Best for this objective"), strict=False):
        point = [float(min(triggers[place], triggers[-2]))], [float(shown[place])]
        series.append(Series(label, *point, "chosen" if label == mark else "other"))
    unit = "%" if column.style == "percent" else column.unit
    label = f"{column.label} ({unit})"
    return Chart(
        column.label, f"Trigger ({services.units.times})", label, series, "Each objective against the trigger"
    )


def _time_on_test(services: Services, service: int, marked: Figures, mark: str, settings: Settings) -> Chart:
    """The optimum without limits is where a line from a point set by the stops touches this curve."""
    objective = services.problem.objective
    objective = "cost" if objective == "discounted_cost" else objective
    free = optimise(services, MEASURES[objective], [], settings).trigger
    points = [float(marked.trigger[service]), np.inf if free is None else float(free[service])]
    triggers = _triggers(services, service, points)
    triggers = np.union1d(triggers, [*np.ceil(triggers[-1] * np.geomspace(1.05, 8, 20)), np.inf])
    cycle = services.price(triggers, np.full(len(triggers), service)).cycle
    x, y = cycle.failed, cycle.uptime / cycle.uptime[-1]
    series = [Series("Scaled total time on test", x.tolist(), y.tolist())]
    chosen, touch = np.searchsorted(triggers, points)
    origin = tangent_origin(MEASURES[objective], services.stops.take(service), cycle.uptime[-1])
    left, bottom = map(float, origin)
    held_back = 0 < services.earliest[service] > points[1] / 1.001 - services.in_steps
    if -5 < left < x[touch] and -5 < bottom < y[touch] and not held_back:
        reach = min((1.05 - bottom) / (y[touch] - bottom), (1 - left) / (x[touch] - left))
        ends = (
            [left, float(left + reach * (x[touch] - left))],
            [bottom, float(bottom + reach * (y[touch] - bottom))],
        )
        series.append(Series(f"Steepest tangent for {LABELS[objective].lower()}", *ends, "level"))
    series.append(Series(mark, [float(x[chosen])], [float(y[chosen])], "chosen"))
    title = f"Total time on test: {services.names[service]}"
    return Chart(
        title, "Share of runs that fail before the trigger", "Mean uptime, over the mean life", series
    )
