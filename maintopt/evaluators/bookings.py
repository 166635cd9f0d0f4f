"""What it costs to book a system for a time: its expected spend, less the worth of the life that it uses."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, least_in_runs, run_starts
from maintopt.lifetimes.lives import Lives
from maintopt.lifetimes.survivors import Survivors
from maintopt.roots import find_roots

# The cumulative hazards between which a best age is sought.
_YOUNGEST, _OLDEST = 1e-15, 800.0


def best_ages(lives: Lives, pm_cost: Floats, failure_cost: Floats) -> tuple[Floats, Floats]:
    """Return each best age of replacement, infinite for never, and its cost per operating time."""

    def figures(parts: Indices, age: Floats) -> tuple[Floats, Floats, Floats]:
        own = lives.take(parts)
        return (
            own.at(lambda life, at: life.cdf(at), age),
            own.at(lambda life, at: life.hazard(at), age),
            own.at(lambda life, at: life.restricted_mean(at), age),
        )

    def slope(parts: Indices, age: Floats) -> Floats:
        failed, hazard, worked = figures(parts, age)
        return (failure_cost - pm_cost)[parts] / pm_cost[parts] * (
            np.minimum(hazard * worked, 1e100) - failed
        ) - 1

    parts, age = _minima(lives, slope)
    parts, age = _in_order(
        np.append(parts, np.arange(len(lives))), np.append(age, np.full(len(lives), np.inf))
    )
    failed, _, worked = figures(parts, age)
    rate = (pm_cost[parts] * (1 - failed) + failure_cost[parts] * failed) / worked
    best = least_in_runs(rate, run_starts(parts), parts)
    return age[best], rate[best]


class Outcome(NamedTuple):
    """Up to a booking: the chance of failing first, and the mean time run."""

    failed: Floats
    worked: Floats


@dataclass(frozen=True, eq=False)
class Courses:
    """Systems that each run in one mode until they stop. The last axis of times runs over them.

    ``worth`` is a system's least long-run cost per operating time, which is what a unit of its life is worth.
    """

    survivors: Survivors
    pm_cost: Floats
    failure_cost: Floats
    worth: Floats
    ageing_rate: Floats
    cost_rate: Floats

    def take(self, courses: Indices) -> "Courses":
        """Return some of the courses, which may repeat."""
        arrays = self.pm_cost, self.failure_cost, self.worth, self.ageing_rate, self.cost_rate
        return Courses(self.survivors.take(courses), *(each[courses] for each in arrays))

    def at_ages(self, age: Floats) -> "Courses":
        """Return the same courses from other ages."""
        return replace(self, survivors=replace(self.survivors, age=age))

    def outcome(self, start: Floats | float) -> Outcome:
        """Return what is expected up to a start, which may be infinite."""
        ageing = self.ageing_rate * start
        failed = -np.expm1(-self.survivors.cumulative_hazard(ageing))
        return Outcome(failed, self.survivors.restricted_mean(ageing) / self.ageing_rate)

    def spend(self, outcome: Outcome, surcharge: Floats | float = 0.0) -> Floats:
        """Return the expected spend on the first stop and on derating.

        ``surcharge`` adds to the PM's cost.
        """
        stop = self.failure_cost * outcome.failed + (self.pm_cost + surcharge) * (1 - outcome.failed)
        spend: Floats = stop + self.cost_rate * outcome.worked
        return spend

    def cost(self, start: Floats | float, surcharge: Floats | float = 0.0) -> Floats:
        """Return the cost of booking for a start."""
        outcome = self.outcome(start)
        return self.spend(outcome, surcharge) - self.worth * outcome.worked

    def best_from(self, time: Floats) -> tuple[Floats, Floats]:
        """Return the cheapest start from a time on, with the unit to itself, and its cost."""
        each, (turning, age) = np.arange(len(time)), self.turning_ages
        inner = np.maximum((age - self.survivors.age[turning]) / self.ageing_rate[turning], time[turning])
        courses, start = _in_order(
            np.concatenate([each, turning, each]), np.concatenate([time, inner, np.full(len(time), np.inf)])
        )
        cost = self.take(courses).cost(start)
        best = least_in_runs(cost, run_starts(courses), courses)
        return start[best], cost[best]

    @cached_property
    def turning_ages(self) -> tuple[Indices, Floats]:
        """Where the cost stops falling: the risk of running on now outweighs the life that it gains."""
        lives, stake = self.survivors.lives, (self.failure_cost - self.pm_cost) * self.ageing_rate

        def slope(courses: Indices, age: Floats) -> Floats:
            hazard = np.minimum(lives.take(courses).at(lambda life, at: life.hazard(at), age), 1e100)
            risk: Floats = stake[courses] * hazard + self.cost_rate[courses]
            return risk / np.maximum(self.worth[courses], 1e-100) - 1

        return _minima(lives, slope)


def _in_order(owner: Indices, points: Floats) -> tuple[Indices, Floats]:
    order = np.lexsort((points, owner))
    return owner[order], points[order]


def _minima(lives: Lives, slope: Callable[[Indices, Floats], Floats]) -> tuple[Indices, Floats]:
    """Return the ages at which a slope turns positive, given that it is monotone wherever the hazard is."""
    each = np.arange(len(lives))
    low, middle, high = lives.at(lambda life, level: life.age_at(level), [[_YOUNGEST], [0.7], [_OLDEST]])
    found = [(each, np.maximum(low, 1e-15 * middle)), (each, high)]
    found += [
        (members[parts], ages) for members, life in lives.groups for parts, ages in [life.hazard_turns()]
    ]
    owner, knots = _in_order(*(np.concatenate(each) for each in zip(*found, strict=True)))
    rising = slope(owner, knots) > 0
    cells = np.flatnonzero((np.diff(owner) == 0) & rising[1:] & ~rising[:-1])
    parts, bracket = owner[cells], (np.log(knots[cells]), np.log(knots[cells + 1]))

    def lean(active: Indices, point: Floats) -> Floats:
        return np.arcsinh(slope(parts[active], np.exp(point)))

    return parts, np.exp(find_roots(lean, bracket, np.log(middle[parts]), np.ones(len(cells)), 1e-11)[0])
