"""Why each part has the interval that it has, in words."""

from typing import Any

import numpy as np

from maintopt.arrays import Floats, Mask, first_that_holds
from maintopt.problems.intervals.formulation import idle_parts, objective_measure
from maintopt.problems.intervals.parts import COST, Parts


def _at(interval: Floats, bound: Floats) -> Mask:
    return np.isclose(interval, bound, rtol=1e-9, atol=0) & (interval < np.inf)


def bounds_reached(parts: Parts, interval: Floats) -> Any:
    """Return the key of the bound that each part's interval rests on, or None."""
    cases = [
        (_at(interval, parts.column("max_interval")), "max_interval"),
        (_at(interval, parts.risk_cap), "max_failure_probability"),
        (_at(interval, parts.shortest), "min_interval"),
        (parts.listed & (interval < np.inf), "allowed_intervals"),
    ]
    return first_that_holds(cases, None)


def at_trusted_age(parts: Parts, interval: Floats) -> Mask:
    """Return the parts whose search ended at its default cap."""
    ends = parts.trusted_age.copy()
    owners, allowed = parts.allowed
    ends[owners] = np.where(parts.trusted_age[owners] < np.inf, allowed, np.inf)
    return _at(interval, ends) & (parts.trusted_age <= parts.stated_cap)


def reasons(parts: Parts, interval: Floats, own_best: Floats | None, limits: str) -> Any:
    """Return a reason for each part. ``limits`` names those that bind, as in 'the labour limit'."""
    objective = objective_measure(parts.problem)
    by_cost = idle_parts(parts) | (objective == COST)
    per_pm, per_failure = (
        np.where(by_cost, each[COST], each[objective]) for each in (parts.per_pm, parts.per_failure)
    )
    own = interval if own_best is None or not limits else np.where(idle_parts(parts), interval, own_best)
    never, moved = interval == np.inf, ~np.isclose(interval, own, rtol=0.005, atol=0)
    # A best interval that so few parts live to is run to failure in all but name.
    if (doubtful := np.flatnonzero(never & moved)).size:
        rates = [parts.price(each[doubtful], doubtful).rate[objective] for each in (own, interval)]
        moved[doubtful] = rates[0] < rates[1] * (1 - 1e-6)
    shared = np.full(len(parts), parts.is_coupled)
    no_better = never & (per_pm >= per_failure) & ~parts.under("minimal_repair")
    cases = [
        (never & parts.inspected & ~moved, "Inspections cost more than they save"),
        (never & (parts.hazard_peak == 0) & ~parts.inspected, "Its failure rate does not rise with age"),
        (never & moved, f"No room for its PM within {limits}"),
        (never & shared, "Its PM does not pay at its place in the structure"),
        (never & (per_failure == 0) & by_cost, "Its failures cost nothing"),
        (never & (per_failure == 0), "Its failures cause no downtime"),
        (no_better & by_cost, "PM costs no less than a failure"),
        (no_better, "PM takes no less time than a repair"),
        (never & parts.listed, "No allowed interval beats run to failure"),
        (never & (parts.shortest > 0), "From min_interval on, PM gains nothing"),
        (never, "It wears too little for PM to pay"),
        (at_trusted_age(parts, interval), "Longest that its law is trusted for"),
        (_at(interval, parts.column("max_interval")), "Held at its max_interval"),
        (_at(interval, parts.risk_cap), "Held at its max_failure_probability"),
        (_at(interval, parts.shortest), "Held at its min_interval"),
        (moved & (own == np.inf), f"PM only to keep {limits}"),
        (moved & (interval < own), f"Shortened to keep {limits}"),
        (moved, f"Lengthened to keep {limits}"),
        (parts.listed, "Best of the allowed intervals"),
        (shared, f"Best at its place in the structure{f', within {limits}' * bool(limits)}"),
        (by_cost, "Its own cheapest interval"),
    ]
    return first_that_holds(cases, "Its own most available interval")
