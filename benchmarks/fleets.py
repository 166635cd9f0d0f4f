"""Made-up fleets of Weibull parts, and a limit that binds on them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

import maintopt


def weibull_fleet(count: int, policies: Sequence[str] = ("age",), seed: int = 0) -> pd.DataFrame:
    """Return parts that all differ. Their stops shrink as the fleet grows, so the line stays 90 % up."""
    random = np.random.default_rng(seed)
    pm_cost = random.uniform(100, 2000, count)
    repair_duration = random.uniform(20, 100, count) * min(1, 20 / count)
    fleet = {
        "name": [f"part {number}" for number in range(count)],
        "policy": random.choice(policies, count),
        "distribution": "weibull",
        "scale": np.exp(random.uniform(np.log(2000), np.log(40_000), count)).round(1),
        "shape": random.uniform(1.2, 4, count).round(5),
        "pm_cost": pm_cost.round(2),
        "failure_cost": (pm_cost * random.uniform(2, 10, count)).round(2),
        "pm_duration": (repair_duration * random.uniform(0.02, 0.1, count)).round(10),
        "repair_duration": repair_duration.round(10),
    }
    return pd.DataFrame(fleet)


def binding_availability(fleet: pd.DataFrame) -> float:
    """Return the availability halfway between that of the cheapest plan and the most there is."""
    cheapest = maintopt.solve(fleet).summary["availability"]
    most = maintopt.solve(fleet, overrides={"objective": "availability"}).summary["availability"]
    return round((cheapest + most) / 2, 7)
