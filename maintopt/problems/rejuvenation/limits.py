"""The limits of a problem: each service's own ceilings, and the totals that they share."""

from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Mask
from maintopt.evaluators.rejuvenation import Measure
from maintopt.model.time.units import Units
from maintopt.problems.rejuvenation.services import Figures, Services
from maintopt.solvers.search import HALF_STEP, LIMIT_TOLERANCE
from maintopt.wording import number, percent

_TOTALS = {
    "cost_rate": Measure.COST,
    "downtime_rate": Measure.DOWNTIME,
    "restart_downtime_rate": Measure.RESTART_DOWNTIME,
}
_NOUNS = {"cost_rate": "cost", "downtime_rate": "downtime", "restart_downtime_rate": "restart downtime"}


class Limit(NamedTuple):
    """One limit: on the total of a measure, or with ``each``, on its value for each service."""

    key: str
    measure: Measure
    total: float
    each: Floats | None = None

    @property
    def noun(self) -> str:
        """What is limited."""
        return _NOUNS.get(self.key, self.key)

    def unit(self, units: Units) -> str:
        """Return the unit of the limit as it is computed."""
        of = units.costs if self.measure == Measure.COST else units.times
        return "share" if self.each is not None else units.rate(of, told=False)

    def missed_by(self, services: Services, figures: Figures) -> Mask:
        """Return the services that miss the limit; for a total, all or none."""
        if self.each is not None:
            missed: Mask = figures.rate[self.measure] > self.each * (1 + LIMIT_TOLERANCE)
            return missed
        return np.full(
            len(services), services.totals(figures)[self.measure] > self.total * (1 + LIMIT_TOLERANCE)
        )

    def stated(self, services: Services, figures: Figures) -> tuple[float, float]:
        """Return the limit and the value as a user states them; for availability, of the tightest service."""
        if self.each is None:
            return self.total, float(services.totals(figures)[self.measure])
        tightest = int(np.argmax(figures.rate[self.measure] - self.each))
        return round(1 - float(self.each[tightest]), 15), 1 - float(figures.rate[self.measure, tightest])

    def tell(self, units: Units, value: float) -> str:
        """Write a value of this limit with its unit."""
        if self.each is not None:
            return percent(value)
        if self.measure == Measure.COST:
            return units.spend(value)
        return f"{number(value * units.factor)} {units.rate(units.times)}"


def limits_of(services: Services) -> list[Limit]:
    """Return the limits that a problem states."""
    stated = services.problem.limits
    least = np.fmax(services.column("min_availability"), stated.availability or np.nan)
    each = np.where(np.isnan(least), np.inf, 1 - least + HALF_STEP)
    found = [Limit("availability", Measure.DOWNTIME, np.inf, each)] if (each < np.inf).any() else []
    totals = {key: getattr(stated, key) for key in _TOTALS}
    return found + [Limit(key, _TOTALS[key], total) for key, total in totals.items() if total is not None]


def own_ceilings(services: Services, limits: list[Limit]) -> list[tuple[Measure, Floats]]:
    """Return the ceilings that each service must keep by itself. A lone service has nobody to share with."""
    return [
        (limit.measure, limit.total / services.replicas if limit.each is None else limit.each)
        for limit in limits
        if limit.each is not None or len(services) == 1
    ]
