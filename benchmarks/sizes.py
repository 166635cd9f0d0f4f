"""Every kind at a usual size, at ten times that and past its limit, under a cap on memory and time."""

import json
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.allocations import catalogue_problem
from benchmarks.calendars import plant
from benchmarks.docks import fleet_problem
from benchmarks.measure import MAINTOPT, run_process

_MOST_BYTES, _MOST_SECONDS = 4 << 30, 180


def _parts(count: int, **keys: Any) -> list[dict[str, Any]]:
    random = np.random.default_rng(0)
    scales, shapes = random.uniform(2000, 20_000, count).round(), random.uniform(1.5, 4, count).round(2)
    return [
        {"name": f"part {at}", "life": {"distribution": "weibull", "scale": scale, "shape": shape}, **keys}
        for at, (scale, shape) in enumerate(zip(scales.tolist(), shapes.tolist(), strict=True))
    ]


def _in_groups(count: int, size: int) -> dict[str, Any]:
    names = [f"part {at}" for at in range(count)]
    return {"series": [{"parallel": names[at : at + size]} for at in range(0, count, size)]}


def _intervals(count: int) -> dict[str, Any]:
    parts = _parts(count, pm_cost=500, failure_cost=3000, pm_labour=4, repair_labour=6)
    return {"components": parts, "limits": {"labour_rate": count * 0.00095}}


def _rejuvenation(count: int) -> dict[str, Any]:
    stops = {
        "recovery": {"duration": 1, "cost_rate": 6000},
        "rejuvenation": {"duration": 0.1, "cost_rate": 1500},
    }
    return {"services": _parts(count), "limits": {"restart_downtime_rate": count * 2e-5}} | stops


def _coincidence(count: int) -> dict[str, Any]:
    return {"systems": _parts(count, service_duration=2000 / count)}


def _states(count: int) -> dict[str, Any]:
    steps = [(at, at + 1, 0.01) for at in range(count - 1)] + [(at + 1, at, 0.011) for at in range(count - 1)]
    return {
        "mission_time": 1000,
        "states": [{"name": at, "up": at < 20} for at in range(count)],
        "transitions": [{"from": source, "to": target, "rate": rate} for source, target, rate in steps],
    }


def _ageing(count: int) -> dict[str, Any]:
    lives = [
        {
            "part": each["name"],
            "level": level,
            "life": each["life"] | {"scale": each["life"]["scale"] / level},
        }
        for each in _parts(count)
        for level in (1, 2, 3)
    ]
    parts = [{"name": each["name"]} for each in _parts(count)]
    return {"mission_time": 500, "components": parts, "lives": lives, "structure": _in_groups(count, 2)}


def _capacity(count: int) -> dict[str, Any]:
    parts = [each | {"capacity": 40 + at % 7} for at, each in enumerate(_parts(count, repair_duration=90))]
    return {"demand": 340, "components": parts, "structure": _in_groups(count, 10)}


def _spares(count: int) -> dict[str, Any]:
    parts = [{"name": at, "failure_rate": 1e-4 * (1 + at % 90), "count": 1 + at % 7} for at in range(count)]
    return {"target": 0.98, "lead_time": 900, "components": parts}


# Each kind's maker, its usual count of entries, and a count past its limit if that is below a table's.
KINDS: dict[str, tuple[Callable[[int], dict[str, Any]], int, int | None]] = {
    "intervals": (_intervals, 1000, None),
    "calendar": (lambda count: plant(count, count // 20, 2000, 0.12 * count, "age"), 100, 42_000),
    "opportunistic": (
        lambda count: {
            "horizon": 20_000,
            "setup_cost": 2000,
            "components": _parts(count, pm_cost=50, failure_cost=4000),
        },
        10,
        5001,
    ),
    "rejuvenation": (_rejuvenation, 1000, None),
    "system": (
        lambda count: {"mission_time": 500, "components": _parts(count), "structure": _in_groups(count, 2)},
        200,
        100_002,
    ),
    "redundancy": (catalogue_problem, 50, 20_001),
    "coincidence": (_coincidence, 20, 2001),
    "booking": (lambda count: fleet_problem(count, 365, 1 + count // 100), 100, 20_001),
    "states": (_states, 1000, 500_001),
    "ageing": (_ageing, 50, 2002),
    "capacity": (_capacity, 50, 2010),
    "spares": (_spares, 1000, None),
}


def _measured(kind: str, count: int) -> tuple[float, float, str]:
    """Return the CPU seconds and the megabytes from JSON to HTML, and how it ended."""
    with tempfile.TemporaryDirectory() as folder:
        source, page, ending = (Path(folder, name) for name in ("problem.json", "plan.html", "status"))
        source.write_text(json.dumps(KINDS[kind][0](count) | {"kind": kind}))
        command = [MAINTOPT, "solve", str(source), "--gap", "0.01", "-o", str(page)]
        usage = run_process([sys.executable, "-m", "benchmarks.sizes", str(ending), *command])
        status = int(ending.read_text())
        told = f"a page of {page.stat().st_size / 2**20:.1f} MB" if status == 0 else f"exit {status}"
        return usage.cpu, usage.megabytes, "refused" if status == 2 else told


def run() -> None:
    """The baseline of each kind is its own usual size."""
    for kind, (_, usual, past) in KINDS.items():
        small, large = _measured(kind, usual), _measured(kind, 10 * usual)
        print(f"  {kind}: {usual:,} take {small[0]:.1f} s and {small[1]:.0f} MB;", end=" ")
        print(f"{10 * usual:,} take {large[0] / small[0]:.1f} times the CPU and", end=" ")
        print(f"{large[1] / small[1]:.1f} times the memory ({large[2]})", end="")
        if past:
            seconds, megabytes, ending = _measured(kind, past)
            print(f"; {past:,}: {ending} in {seconds:.1f} s and {megabytes:.0f} MB", end="")
        print(flush=True)


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (_MOST_SECONDS, _MOST_SECONDS))
    Path(sys.argv[1]).write_text(str(subprocess.run(sys.argv[2:]).returncode))
