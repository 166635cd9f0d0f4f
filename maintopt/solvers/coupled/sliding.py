"""The best parameters near those of a plan, with its options as they are."""

import warnings
from functools import lru_cache
from typing import Any

import numpy as np

from maintopt.arrays import Floats
from maintopt.solvers.coupled.goal import Goal, Pick, log_chances

_MOST_ITEMS = 150


def slide(goal: Goal, pick: Pick) -> None:
    """Offer what SLSQP finds along the plan's stretches."""
    options = goal.options
    free = np.flatnonzero(options.high[pick.option] > options.low[pick.option])
    if not 0 < len(free) <= _MOST_ITEMS:
        return
    from scipy import optimize

    at, low, high = pick.at.copy(), options.low[pick.option[free]], options.high[pick.option[free]]

    @lru_cache(1)
    def measures(parameters: bytes) -> tuple[Floats, Floats]:
        goal.clock.check()
        at[free] = np.clip(np.frombuffer(parameters), low, high)
        logs, slopes = _logs_and_slopes(goal, Pick(pick.option, at))
        # SLSQP misreads a gradient that is not contiguous.
        return logs, np.ascontiguousarray(slopes[:, free])

    limits = np.append(goal.capacity[0], np.log(goal.capacity[1:]))
    logs, slopes = measures(pick.at[free].tobytes())
    if (logs > limits)[~slopes.any(axis=1)].any():
        return
    rows = np.flatnonzero(np.isfinite(limits) & slopes.any(axis=1))
    # SLSQP keeps a limit only to within its tolerance, so it aims a hair inside.
    room = {
        "type": "ineq",
        "fun": lambda point: limits[rows] - 1e-11 - measures(point.tobytes())[0][rows],
        "jac": lambda point: -measures(point.tobytes())[1][rows],
    }
    settings: Any = {
        "method": "SLSQP",
        "x0": pick.at[free],
        "fun": lambda point: measures(point.tobytes())[0][goal.objective],
        "jac": lambda point: measures(point.tobytes())[1][goal.objective],
        "bounds": optimize.Bounds(low, high),
        "constraints": [room] * bool(len(rows)),
        "options": {"ftol": 1e-12, "maxiter": 100},
    }
    with warnings.catch_warnings(action="ignore"):
        found = optimize.minimize(**settings)
    at[free] = np.clip(np.nan_to_num(found.x), low, high)
    goal.offer(pick.option[:, None], at[:, None])


def _logs_and_slopes(goal: Goal, pick: Pick) -> tuple[Floats, Floats]:
    """Return the logarithm of each total, and its derivative in each item's parameter."""
    value, rise, fall = goal.options.read(*pick)
    failed, working = np.exp(log_chances(value[0]))
    risk, working_share, failed_share = goal.coupling.loss_and_shares(working[:, None], failed[:, None])
    totals = np.append(risk, value[1:].sum(axis=1)).clip(min=1e-300)
    slopes = (rise - fall) / np.append(1.0, totals[1:])[:, None]
    slopes[0] *= failed_share[:, 0] * working / failed - working_share[:, 0]
    return np.log(totals), slopes
