"""How far a trigger that was estimated from data, and its value, could be from the truth."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy import special

from maintopt.arrays import Floats, run_starts
from maintopt.evaluators.rejuvenation import Measure, value
from maintopt.evaluators.runs import Cycle, ObservedRuns
from maintopt.problems.rejuvenation.menu import Ceilings, admitted
from maintopt.problems.rejuvenation.services import Services

_TAILS = (0.025, 0.975)
# More distinct times than this are pooled for resampling. A pool is then far narrower than the range.
_MOST_TIMES = 2000
_RESAMPLES_AT_ONCE = 100
_FAILURES_TO_RESAMPLE = 5


class Spread(NamedTuple):
    """The 95 % ranges of a trigger and of its measure, and the share of resamples where it misses a limit."""

    trigger: Floats
    value: Floats
    missed: float


def resample(
    services: Services, service: int, trigger: float, weights: Mapping[Measure, float], ceilings: Ceilings
) -> Spread:
    """Resample one service's runs, and find the best trigger of each resample at these weights.

    The first weight is the objective's. The range of the value is that of the planned trigger. A trigger
    looks better on the data that chose it than it is, so the worse end is widened by what the resamples show
    of that.
    """
    problem, observed, objective = services.problem, services.observed[service], next(iter(weights))
    pooled, member, planned = _pool(observed, trigger), np.array([[service]]), np.array([trigger])
    stops, counts = services.stops.take(member), np.concatenate([pooled.failures[0], pooled.censored[0]])
    random = np.random.default_rng([problem.seed, int(services.rows[service])])

    def objective_of(cycle: Cycle) -> Floats:
        return value(objective, stops, cycle)

    chosen, at_plan, optimism, kept = [], [], [], []
    for done in range(0, problem.resamples, _RESAMPLES_AT_ONCE):
        size = min(_RESAMPLES_AT_ONCE, problem.resamples - done)
        failures, censored = np.hsplit(
            random.multinomial(int(counts.sum()), counts / counts.sum(), size).astype(float), 2
        )
        again = ObservedRuns(pooled.times, failures, censored, pooled.in_steps, pooled.factor)
        triggers, cycle = again.options
        priced = sum(weight * value(each, stops, cycle) for each, weight in weights.items() if weight)
        priced = np.where(admitted(services, member, triggers, cycle, ceilings), priced, np.inf)
        # Past a resample's last failure every trigger is the same as never, which comes last.
        best = (
            len(triggers)
            - 1
            - np.argmax(priced[:, ::-1] <= priced.min(axis=1)[:, None] * (1 + 1e-12), axis=1)
        )
        rows = np.flatnonzero(np.isfinite(priced[np.arange(size), best]))
        chosen.append(triggers[best[rows]])
        optimism.append(objective_of(pooled.cycles(chosen[-1]))[0] - objective_of(cycle)[rows, best[rows]])
        at_plan.append(objective_of(again.cycles(planned))[:, 0])
        kept.append(admitted(services, member, planned, again.cycles(planned), ceilings)[:, 0])

    low, high = np.quantile(np.concatenate([*chosen, planned]), _TAILS, method="inverted_cdf")
    # A resample cannot put a failure where the data has none, so a range that only reaches up is mirrored.
    low = min(low, trigger * trigger / high) if 0 < high < np.inf else low
    estimate = float(objective_of(observed.cycles(planned))[0, 0])
    values = np.concatenate(at_plan) * (
        estimate / (float(objective_of(pooled.cycles(planned))[0, 0]) or np.inf)
    )
    least, most = np.quantile(values, _TAILS, method="inverted_cdf")
    bias = max(float(np.concatenate([*optimism, [0.0]]).mean()), 0.0)
    worst = max(max(most, estimate) + bias, *objective_of(_unlucky(observed, trigger))[0])
    if observed.failures[0, observed.times <= trigger].sum() < _FAILURES_TO_RESAMPLE and trigger < np.inf:
        # Too few to resample, so rule out only the triggers that would lose even if no run ever failed.
        ages = trigger * np.geomspace(1e-6, 1, 2000)
        flawless = Cycle(ages, 0 * ages, 1 + 0 * ages, 0 * ages, observed.factor**ages)
        low = min(low, ages[np.argmax(objective_of(flawless)[0] <= worst)])
    high = np.inf if observed.open_ended and high >= observed.times[-1] else high
    return Spread(
        np.array([min(low, trigger), max(high, trigger)]),
        np.array([min(least, estimate), worst]),
        1 - float(np.concatenate(kept).mean()),
    )


def _unlucky(runs: ObservedRuns, trigger: float) -> Cycle:
    """Return the run at a trigger, with the chance of failure at its upper Clopper-Pearson limit.

    Where few runs failed before the trigger, resamples understate that chance: with none, they all say 0.
    """
    cycle, passed = runs.cycles(np.array([trigger])), runs.times <= trigger
    failed, lasted = runs.failures[0, passed].sum(), (runs.failures + runs.censored)[0, ~passed].sum()
    lasted += runs.censored[0, runs.times == trigger].sum()
    if not lasted:
        return cycle
    more = special.betaincinv(failed + 1, lasted, _TAILS[1]) - failed / (failed + lasted)
    share = np.minimum(more / cycle.lasted, 1.0)
    moved, discounted = share * cycle.lasted, share * cycle.discounted_lasted
    return Cycle(
        cycle.uptime,
        cycle.failed + moved,
        cycle.lasted - moved,
        cycle.discounted_failed + discounted,
        cycle.discounted_lasted - discounted,
    )


def _pool(runs: ObservedRuns, trigger: float) -> ObservedRuns:
    """Move neighbouring times to the first of them, keeping those on either side of the trigger apart."""
    if len(runs.times) <= _MOST_TIMES:
        return runs
    starts = run_starts(np.arange(len(runs.times)) * _MOST_TIMES // len(runs.times) + (runs.times > trigger))
    starts = np.union1d(starts, len(runs.times) - 1)
    failures, censored = (
        np.add.reduceat(counts, starts, axis=1) for counts in (runs.failures, runs.censored)
    )
    return ObservedRuns(runs.times[starts], failures, censored, runs.in_steps, runs.factor)
