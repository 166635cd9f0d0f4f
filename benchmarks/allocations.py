"""Made-up redundancy problems of any size, from fixed seeds."""

from itertools import pairwise
from typing import Any

import numpy as np

_RESOURCES = ("cost", "weight", "volume")


def catalogue_problem(count: int, seed: int = 0, room: float = 3.6) -> dict[str, Any]:
    """Return subsystems in series, each of up to 8 units from 4 types, under three limits that all bind."""
    random = np.random.default_rng(seed)
    subsystems, usual = [], np.zeros(3)
    for number in range(count):
        uses = random.uniform(1, 10, (4, 3)).round(2)
        usual += uses.mean(axis=0)
        choices = [
            {"name": f"type {place}", "reliability": round(random.uniform(0.8, 0.99), 3)}
            | {"uses": dict(zip(_RESOURCES, own.tolist(), strict=True))}
            for place, own in enumerate(uses)
        ]
        subsystems.append({"name": f"s{number}", "max_units": 8, "choices": choices})
    limits = dict(zip(_RESOURCES, (0.8 * room * usual).round().tolist(), strict=True))
    return {"kind": "redundancy", "limits": limits, "subsystems": subsystems}


def ladder_problem(rungs: int, seed: int = 0) -> dict[str, Any]:
    """Return two rails and their rungs; one rung makes the bridge. Each edge has up to 3 units of 2 types."""
    random = np.random.default_rng(seed)
    rails = [["in", *(f"{side} {place}" for place in range(rungs)), "out"] for side in ("upper", "lower")]
    ends = [*pairwise(rails[0]), *pairwise(rails[1]), *zip(rails[0][1:-1], rails[1][1:-1], strict=True)]
    edges = [[*each, f"s{number}"] for number, each in enumerate(ends)]
    subsystems = [
        {
            "name": name,
            "max_units": 3,
            "choices": [
                {"name": f"type {place}", "reliability": round(random.uniform(0.6, 0.9), 3)}
                | {"uses": {key: int(random.integers(2, 10)) for key in _RESOURCES[:2]}}
                for place in range(2)
            ],
        }
        for _, _, name in edges
    ]
    return {
        "kind": "redundancy",
        "limits": dict.fromkeys(_RESOURCES[:2], 10 * len(edges)),
        "subsystems": subsystems,
        "structure": {"network": {"source": "in", "sink": "out", "directed": False, "edges": edges}},
    }


def design_problem(count: int, seed: int = 0) -> dict[str, Any]:
    """Return subsystems in series that choose their units' reliability too, under three limits."""
    random = np.random.default_rng(seed)
    subsystems = [
        {
            "name": f"s{number}",
            "max_units": 10,
            "design": {"alpha": random.uniform(1e-6, 3e-5), "beta": 1.5}
            | {"volume": random.uniform(1, 5), "weight": random.uniform(6, 10)},
        }
        for number in range(count)
    ]
    limits = {"volume": 70 * count, "cost": 60 * count, "weight": 135 * count}
    return {"kind": "redundancy", "mission_time": 1000, "limits": limits, "subsystems": subsystems}
