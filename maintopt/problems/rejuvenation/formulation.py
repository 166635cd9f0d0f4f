"""The best triggers within the limits: the problem as the solvers take it."""

import math
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats
from maintopt.evaluators.rejuvenation import Measure
from maintopt.problems.rejuvenation.limits import Limit, own_ceilings
from maintopt.problems.rejuvenation.menu import FLOOR, build_menu
from maintopt.problems.rejuvenation.schema import OBJECTIVES
from maintopt.problems.rejuvenation.services import Services
from maintopt.problems.settings import Settings
from maintopt.solvers.choice import choose, prefer
from maintopt.solvers.clock import OutOfTime

MEASURES = dict(zip(OBJECTIVES, Measure, strict=False))

_NOT_WORTH_A_RESTART = 1e-6


class Outcome(NamedTuple):
    """The triggers, if any, and a bound on the objective's total; an infinite one proves there are none.

    ``prices`` gives what a unit of each shared measure is worth in the objective.
    """

    trigger: Floats | None
    bound: float
    prices: dict[Measure, float]


def optimise(services: Services, objective: Measure, limits: list[Limit], settings: Settings) -> Outcome:
    """Minimise the total of a measure."""
    shared = {limit.measure: limit.total for limit in limits if limit.each is None and len(services) > 1}
    ceiling = shared.pop(objective, math.inf)
    try:
        menu = build_menu(
            services, [objective, *shared], own_ceilings(services, limits), settings.clock.with_grace()
        )
    except OutOfTime:
        return Outcome(None, 0.0, {})
    if menu is None:
        return Outcome(None, math.inf, {})
    search = choose(
        menu, np.array([*shared.values()]), settings.gap, settings.backend, settings.clock, ceiling
    )
    if search.best is None:
        return Outcome(None, search.bound, {})
    # The ends of a curve are 0 and never in all but name.
    at_floor = search.best.position <= 4 * FLOOR * menu.curves.typical
    for end, which in ((0.0, at_floor), (np.inf, np.ones(len(services), dtype=bool))):
        items = menu.knot_owner[(menu.position == end) & which[menu.knot_owner]]
        prefer(search, menu, items, np.full(len(items), end), _NOT_WORTH_A_RESTART, ceiling)
    return Outcome(
        search.best.position, search.bound, dict(zip(shared, search.root_prices[1:].tolist(), strict=True))
    )


def as_stated(measure: Measure, per_replica: Floats) -> Floats:
    """Return a measure as its objective states it: downtime as availability, and cost per uptime inverted."""
    if measure == Measure.COST_PER_UPTIME:
        with np.errstate(divide="ignore"):
            return 1 / per_replica
    return 1 - per_replica if measure == Measure.DOWNTIME else per_replica


def total_as_stated(services: Services, measure: Measure, total: float) -> float:
    """Return a total as its objective states it. Costs add up; the others are the mean replica's."""
    is_mean = measure in (Measure.DOWNTIME, Measure.COST_PER_UPTIME)
    return float(as_stated(measure, np.array(total / (services.replicas.sum() if is_mean else 1))))
