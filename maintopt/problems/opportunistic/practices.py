"""The other ways to renew the parts: each by itself, and by a threshold that simulation chooses."""

import itertools
import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, chunks
from maintopt.evaluators.confidence import mean_margin
from maintopt.evaluators.simulation.chance import keys_of
from maintopt.evaluators.simulation.thresholds import Thresholds
from maintopt.problems.opportunistic.formulation import Parts
from maintopt.problems.opportunistic.long_run import LongRun
from maintopt.problems.opportunistic.search import Search
from maintopt.solvers.clock import Clock

_FEW_PARTS, _SOME_PARTS = 6, 100
_SHARES, _HASTES = (0.0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.3, 1.7), (1.0, 0.85, 0.7)
# In parts times stops: of all the trials together, and of the fresh runs.
_WORK, _FEWEST_RUNS, _MOST_RUNS, _MOST_STOPS = 6e6, 64, 3000, 3000


@dataclass(frozen=True, eq=False)
class Apart:
    """Each part renewed by age with stops of its own. ``cheap_age`` is its best age if a set-up were free."""

    interval: Floats
    cheap_age: Floats
    failures: Floats
    pms: Floats
    cost: Floats

    @classmethod
    def of(cls, parts: Parts, clock: Clock) -> "Apart":
        """Plan each part. Among many, each only tries the few intervals that are likeliest to be its best."""
        found, horizon = np.empty((5, len(parts))), parts.problem.horizon
        for part in range(len(parts)):
            clock.check()
            own = parts.alone(part)
            long_run, search = LongRun.of(own), Search(own, 1e-3, clock.quiet())
            age = long_run.best(own.scheduled_cost)
            if len(parts) <= _FEW_PARTS or parts.problem.allowed_intervals:
                search.run()
            else:
                near = [horizon / max(count(horizon / age), 1) for count in (math.floor, math.ceil)]
                for each in [age, *near * (len(parts) <= _SOME_PARTS)]:
                    search.cost(float(np.clip(each, *own.bounds)))
            counts = own.counts(search.best)
            cheap = long_run.best(float(own.column("pm_cost")[0]))
            found[:, part] = search.best, cheap, counts.failures[0], counts.scheduled, own.cost(counts)
        return cls(*found)


class ByThreshold(NamedTuple):
    """``share`` of each part's cheap age is its threshold. ``trials`` has the cost of each share tried."""

    experiment: Thresholds
    share: float
    cost: float
    margin: float
    failures: Floats
    pms: Floats
    trials: Floats


def experiment(
    parts: Parts, interval: Floats, threshold: Floats, stops: float, shared: bool = True
) -> Thresholds:
    """Return a practice ready for runs, from about how many stops it has."""
    costs, problem = (parts.column("pm_cost"), parts.column("failure_cost")), parts.problem
    work = (stops + 1) * (len(parts) + 2)
    return Thresholds(
        keys_of(parts.names),
        parts.group.lives,
        *costs,
        problem.setup_cost,
        problem.horizon,
        interval,
        threshold,
        shared,
        work,
    )


def by_threshold(parts: Parts, apart: Apart, clock: Clock) -> ByThreshold | None:
    """Try each threshold on the same lives, and price the best on fresh ones; None if that is too dear."""
    stops = float((apart.failures + apart.pms).sum())
    alone = experiment(parts, apart.interval, np.full(len(parts), np.inf), stops, shared=False)
    runs = min(int(_WORK / alone.work / len(_SHARES)), _MOST_RUNS)
    if runs < _FEWEST_RUNS or stops > _MOST_STOPS:
        return None
    tried: dict[tuple[float, float], tuple[Thresholds, float]] = {}
    for haste, share in itertools.product(
        _HASTES[: 1 if parts.problem.allowed_intervals or stops > 500 else None], _SHARES
    ):
        if tried and clock.remaining <= 0:
            break
        interval = np.maximum(apart.interval * haste, parts.bounds[0])
        threshold = np.where(apart.cheap_age < np.inf, share * np.minimum(apart.cheap_age, 1e300), np.inf)
        own = replace(alone, interval=interval, threshold=threshold, shared=True)
        tried[haste, share] = own, float(own.by_run(0, np.arange(runs))["cost"].mean())
    (haste, share), (best, _) = min(tried.items(), key=lambda each: each[1][1])
    # Renewing apart has an exact cost, so only the difference from it on the same lives need be simulated.
    fresh, total, squares, counts = 8 * runs, 0.0, 0.0, np.zeros((2, len(parts)))
    for rows in chunks(fresh, 4096):
        numbers = runs + np.arange(rows.start, rows.stop)
        played = best.by_run(0, numbers)
        gain = played["cost"] - alone.by_run(0, numbers)["cost"]
        total, squares = total + float(gain.sum()), squares + float(gain @ gain)
        counts += [played["failures"].sum(axis=0), played["pms"].sum(axis=0)]
    cost = max(float(apart.cost.sum() + total / fresh), 0.0)
    trials = np.array(
        [[key[1], own - tried[haste, share][1] + cost] for key, (_, own) in tried.items() if key[0] == haste]
    )
    return ByThreshold(
        best,
        share,
        cost,
        float(mean_margin(total, squares, fresh)),
        counts[0] / fresh,
        counts[1] / fresh,
        trials.T,
    )
