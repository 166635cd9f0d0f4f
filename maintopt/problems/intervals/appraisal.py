"""Some intervals priced by the evaluators, beside today's and beside run to failure."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Mask
from maintopt.model.time.units import Units
from maintopt.problems.component import AGE, BEST, ON_CONDITION
from maintopt.problems.components import SAME
from maintopt.problems.intervals.parts import COST, DOWNTIME, LABOUR, Figures, Parts
from maintopt.result import Scalar


@dataclass(frozen=True, eq=False)
class Baseline:
    """Another practice, and what the plan saves on it. A saving is NaN where the practice has no price."""

    figures: Figures
    saving: Floats
    # What the system's own downtime costs under this practice, and under the plan.
    lost_output: tuple[float, float] = (0.0, 0.0)

    @cached_property
    def count(self) -> int:
        """How many parts can be compared."""
        return int(np.count_nonzero(~np.isnan(self.saving)))

    @property
    def complete(self) -> bool:
        """Whether all can."""
        return self.count == len(self.saving)

    @property
    def total_saving(self) -> float:
        """The saving on those parts; NaN if there are none."""
        return (
            float(np.nansum(self.saving)) + self.lost_output[0] - self.lost_output[1]
            if self.count
            else np.nan
        )

    @property
    def total_cost(self) -> float:
        """What those parts cost under this practice."""
        return float(self.figures.rate[COST, ~np.isnan(self.saving)].sum()) + self.lost_output[0]


@dataclass(frozen=True, eq=False)
class Appraisal:
    """Every figure that a result reports. None of them comes from a solver."""

    parts: Parts
    interval: Floats
    planned: bool

    @property
    def units(self) -> Units:
        """The problem's units."""
        return self.parts.units

    @cached_property
    def figures(self) -> Figures:
        """Each part's figures."""
        return self.parts.price(self.interval)

    @cached_property
    def totals(self) -> Floats:
        """The sum behind each measure."""
        return self.totals_of(self.figures)

    @cached_property
    def current(self) -> Baseline:
        """Today's intervals."""
        return self._baseline(self.parts.today, self.parts.column("current_interval"))

    @cached_property
    def unmaintained(self) -> Baseline:
        """Running every part to failure."""
        parts = self.parts
        by_age = (parts.policy == ON_CONDITION) | ((parts.stated_policy == BEST) & ~parts.hidden)
        return self._baseline(
            parts.under_policies(np.where(by_age, AGE, parts.policy)), np.full(len(parts), np.inf)
        )

    @property
    def outside(self) -> Mask:
        """Which intervals break their parts' own bounds."""
        return (self.interval * SAME < self.parts.shortest) | (
            self.interval > self.parts.stated_cap * SAME**2
        )

    @property
    def spared_stops(self) -> Mask:
        """The parts whose PMs take time, and stop the system only if another part is down too."""
        parts = self.parts
        stops = (self.interval < np.inf) & ~parts.inspected & (parts.per_pm[DOWNTIME] > 0)
        return np.asarray(stops & (~parts.layout.diagram.single_points if parts.layout else False))

    @property
    def unready(self) -> float:
        """The mean chance that the system would fail on a demand, if only its hidden parts were ever down."""
        rate = np.where(self.parts.hidden, self.figures.rate, 0.0)
        return self.parts.system.unavailability(self.totals_of(self.figures._replace(rate=rate))[DOWNTIME])

    def totals_of(self, figures: Figures) -> Floats:
        """Return the sum behind each measure, for any figures of all the parts."""
        return self.parts.totals(figures)

    def summary(self) -> dict[str, Scalar]:
        """Return the figures of the whole system."""
        system, totals = self.parts.system, self.totals
        rates = {
            ("cost_rate", "cost"): totals[COST],
            ("labour_rate", "labour"): totals[LABOUR],
            ("pm_rate", "pms"): self.figures.pms.sum(),
            ("failure_rate", "failures"): self.figures.failures.sum(),
        }
        summary: dict[str, Scalar] = {"availability": system.availability(totals[DOWNTIME])}
        summary["basis"] = "calendar" if self.parts.by_calendar else "operating"
        if self.parts.inspected.any():
            rates["inspection_rate", "inspections"] = self.figures.inspections.sum()
        if self.parts.hidden.any():
            summary["probability_of_failure_on_demand"] = self.unready
        if self.parts.by_calendar:
            rates["downtime_cost_rate", "downtime_cost"] = self.parts.lost_output(totals[DOWNTIME])
        if discount := self.parts.problem.discount_rate:
            summary["present_value"] = totals[COST] / discount
        baselines = {"current": self.current} if self.planned else {}
        for name, baseline in (baselines | {"run_to_failure": self.unmaintained}).items():
            whole = self.totals_of(baseline.figures) if baseline.complete else np.full(3, np.nan)
            rates[f"{name}_cost_rate", f"{name}_cost"] = whole[COST]
            rates[f"saving_on_{name}", f"saving_on_{name}"] = baseline.total_saving
            summary[f"{name}_availability"] = system.availability(whole[DOWNTIME])
            summary[f"parts_compared_with_{name}"] = baseline.count
        scheduled = int(np.count_nonzero(self.interval < np.inf))
        summary |= {"parts": len(self.parts), "parts_with_pm": scheduled, "time_unit": self.units.time_unit}
        summary = {key: float(rate) for (key, _), rate in rates.items()} | summary
        if per_year := self.units.per_year:
            summary |= {f"{key}_per_year": float(rate) * per_year for (_, key), rate in rates.items()}
            summary["downtime_per_year"] = system.unavailability(totals[DOWNTIME]) * per_year
        return summary

    def _baseline(self, parts: Parts, interval: Floats) -> Baseline:
        figures, lost = parts.price(interval), (0.0, 0.0)
        cost = np.where(np.isfinite(figures.rate[COST]), figures.rate[COST], np.nan)
        saving = cost - self.figures.rate[COST]
        if parts.pays_as_a_whole:
            # A part that cannot be compared keeps to the plan.
            rate, kept = (
                np.where(np.isnan(cost), *pair)
                for pair in ((self.figures.rate, figures.rate), (self.interval, interval))
            )
            loss = self.totals_of(figures._replace(rate=rate, interval=kept))[DOWNTIME]
            lost = parts.lost_output(loss), parts.lost_output(self.totals[DOWNTIME])
        return Baseline(figures, np.where(np.abs(saving) < 1e-12 * cost, 0.0, saving), lost)
