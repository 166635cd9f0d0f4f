"""Made-up fleets that crowd their units, and their booking as a plain time-indexed MILP."""

from typing import Any

import numpy as np
from scipy import optimize, sparse, special


def fleet_problem(
    count: int, slots: int, units: int, longest: int | None = None, seed: int = 0
) -> dict[str, Any]:
    """Return Weibull systems whose work would fill about all of the horizon, most of it due early."""
    random = np.random.default_rng(seed)
    longest = longest or max(round(2 * slots * units / count) - 1, 1)
    systems = []
    for number in range(count):
        scale, cost = random.uniform(0.55, 2.2) * slots, random.uniform(500, 1500)
        systems.append(
            {
                "name": f"system {number}",
                "life": {"distribution": "weibull", "scale": scale, "shape": random.uniform(2, 4)},
                "age": random.uniform(0, 0.45) * scale,
                "service_duration": int(random.integers(1, longest + 1)),
                "pm_cost": cost,
                "failure_cost": cost * random.uniform(4, 10),
            }
        )
    return {"kind": "booking", "time_unit": "day", "horizon": slots, "units": units, "systems": systems}


def _costs(system: dict[str, Any], slots: int) -> np.ndarray:
    """Return the cost of each start, and last that of no booking."""
    scale, shape, age = system["life"]["scale"], system["life"]["shape"], system["age"]
    pm, failure = system["pm_cost"], system["failure_cost"]

    def alive(at: Any) -> Any:
        return np.exp(-((at / scale) ** shape))

    def worked(at: Any) -> Any:
        return scale * special.gamma(1 + 1 / shape) * special.gammainc(1 / shape, (at / scale) ** shape)

    best = optimize.minimize_scalar(
        lambda at: (failure + (pm - failure) * alive(at)) / worked(at), bounds=(1e-3 * scale, 2 * scale)
    )
    at = np.append(age + np.arange(slots), max(age + slots, best.x))
    return failure + ((pm - failure) * alive(at) - best.fun * (worked(at) - worked(age))) / alive(age)


def plain_milp(problem: dict[str, Any], gap: float, seconds: float) -> Any:
    """Give SciPy's HiGHS a binary for every system and start. A closed weekend counts from a Monday."""
    slots, costs, holds = problem["horizon"], [], []
    for system in problem["systems"]:
        length, starts = system["service_duration"], np.arange(slots)
        fits = (starts + length <= slots) & (
            (starts % 7 + length <= 5) | (problem.get("weekends") != "closed")
        )
        kept = np.append(np.flatnonzero(fits), slots)
        costs.append(_costs(system, slots)[kept])
        band = sparse.diags([1.0] * length, -np.arange(length), shape=(slots, slots + 1), format="csc")
        holds.append(band[:, kept])
    one_each = sparse.block_diag([np.ones((1, len(each))) for each in costs])
    constraints = [
        optimize.LinearConstraint(one_each, 1, 1),
        optimize.LinearConstraint(sparse.hstack(holds), ub=problem["units"]),
    ]
    options = {"time_limit": seconds, "mip_rel_gap": gap}
    return optimize.milp(
        np.concatenate(costs), integrality=1, bounds=(0, 1), constraints=constraints, options=options
    )
