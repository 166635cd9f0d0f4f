"""What observed runs can support: bootstrap ranges, and warnings where the data is thin or ends soon."""

from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats
from maintopt.evaluators.rejuvenation import Measure
from maintopt.problems.rejuvenation.bootstrap import resample
from maintopt.problems.rejuvenation.formulation import as_stated
from maintopt.problems.rejuvenation.limits import limits_of, own_ceilings
from maintopt.problems.rejuvenation.services import Services
from maintopt.solvers.clock import Clock
from maintopt.wording import listing

# Dohi, Zheng and Okamura's estimates settle from 20 to 25 failures on.
_FEW_FAILURES = 25
_FEW_RUNS = 5
_OFTEN = 0.1

_WARNINGS = {
    "thin": f"the data is too thin to plan on, with fewer than {_FEW_FAILURES} failures.",
    "beyond": "the trigger is at the end of the data, and the best may lie beyond it. Let some runs go on.",
    "unseen": (
        "runs would go on beyond the data, where nothing is known of them. They were taken to fail as the "
        "data ends, so the figures are the worst that the data allows."
    ),
    "sparse": f"fewer than {_FEW_RUNS} observed runs lasted to the trigger, so the data says little of it.",
    "first": (
        f"fewer than {_FEW_RUNS} observed runs failed before the trigger, so its risk of failure is poorly "
        "known, and the figures are likely to be too hopeful."
    ),
    "missed": "the trigger misses a limit in more than 1 resample in 10, so it may miss it in service too.",
    "late": "the time limit left no time for the bootstrap.",
}


class Evidence(NamedTuple):
    """The low and high ends of each service's trigger and objective, NaN where it has none; and warnings."""

    trigger: Floats
    objective: Floats
    warnings: list[str]


def weigh_evidence(
    services: Services, trigger: Floats, weights: dict[Measure, float], clock: Clock
) -> Evidence:
    """Judge the triggers of the services that have data. The first weight is the objective's."""
    triggers, values = np.full((2, 2, len(services)), np.nan)
    named: dict[str, list[str]] = {key: [] for key in _WARNINGS}
    ceilings = own_ceilings(services, limits_of(services))
    for done, (service, runs) in enumerate(services.observed.items()):
        own, last = float(trigger[service]), runs.times[-1]
        holds = {
            "thin": runs.failures.sum() < _FEW_FAILURES,
            "beyond": runs.open_ended and own == last,
            "unseen": runs.open_ended and own > last,
            "sparse": own < last and (runs.failures + runs.censored)[0, runs.times > own].sum() < _FEW_RUNS,
            "first": own <= last and runs.failures[0, runs.times <= own].sum() < _FEW_RUNS,
            "late": bool(services.problem.resamples and done and clock.remaining <= 0),
        }
        if services.problem.resamples and not holds["late"]:
            clock.report("Resampling the runs", 0.8 + 0.1 * done / len(services.observed))
            triggers[:, service], values[:, service], missed = resample(
                services, service, own, weights, ceilings
            )
            holds["missed"] = missed > _OFTEN
        for key in (key for key, held in holds.items() if held):
            named[key].append(services.names[service])
    objective = np.sort(as_stated(next(iter(weights)), values), axis=0)
    return Evidence(
        triggers, objective, [f"{listing(names)}: {_WARNINGS[key]}" for key, names in named.items() if names]
    )
