"""Calendars of 500 and 5,000 parts, beside the plain MILP."""

import json
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measure import MAINTOPT, run_process
from maintopt.problems.calendar.formulation import Formulation
from maintopt.problems.calendar.parts import Parts
from maintopt.problems.loading import load_problem
from maintopt.solvers.backend import Backend
from maintopt.solvers.clock import Clock
from maintopt.solvers.paths.proof import solve_core


def plant(count: int, groups: int, setup: float, hours: float, policy: str, seed: int = 0) -> dict[str, Any]:
    """Return a year of weeks, with ``hours`` as a share of those that the parts' own intervals would take."""
    random = np.random.default_rng(seed)
    scale, shape = random.uniform(2000, 8000, count), random.uniform(1.8, 3.5, count)
    pm_cost, ratio = random.uniform(100, 800, count), random.uniform(3, 8, count)
    labour, interval = random.integers(2, 11, count), scale * (ratio * (shape - 1)) ** (-1 / shape)
    age, crafts = interval * random.random(count), ["fitter", "electrician"]
    parts = [
        {
            "name": f"part {at}",
            "life": {"distribution": "weibull", "scale": scale[at], "shape": shape[at]},
            "policy": policy,
            "age": age[at],
            "pm_cost": pm_cost[at],
            "failure_cost": pm_cost[at] * ratio[at],
            "pm_labour": {crafts[at % 2]: int(labour[at])},
            "group": f"line {at % groups}",
        }
        for at in range(count)
    ]
    capacity = {
        craft: round(hours * (168 * labour / interval)[at::2].sum()) for at, craft in enumerate(crafts)
    }
    keys = {"kind": "calendar", "time_unit": "hour", "periods": 52, "period_length": 168}
    return keys | {"setup_cost": setup, "capacity": capacity, "components": parts}


# The plant, the gap that is the target, and the seconds for it.
_CASES = {
    "500 parts, capacity binds": ((500, 1, 250, 0.8, "minimal_repair"), 0.005, 30),
    "the same, renewed at failure": ((500, 1, 250, 0.8, "block"), 0.005, 30),
    "500 parts, 25 groups, dear set-ups": ((500, 25, 3000, 1.3, "minimal_repair"), 0.02, 30),
    "the same, and capacity binds": ((500, 25, 3000, 0.9, "minimal_repair"), 0.02, 30),
    "5,000 parts, capacity binds": ((5000, 1, 250, 0.8, "block"), 0.02, 120),
    "5,000 parts, 250 groups": ((5000, 250, 3000, 1.0, "minimal_repair"), 0.02, 120),
}


def run() -> None:
    """Each case is solved to its target, and then for the whole of its time."""
    with tempfile.TemporaryDirectory() as folder:
        path, answer = Path(folder, "plant.json"), Path(folder, "plan.json")
        for name, (arguments, gap, seconds) in _CASES.items():
            path.write_text(json.dumps(problem := plant(*arguments)))
            told = []
            for wanted in (gap, 0.0):
                options = ["--gap", str(wanted), "--time-limit", str(seconds), "-o", str(answer)]
                usage, result = (
                    run_process([MAINTOPT, "solve", str(path), *options]),
                    json.loads(answer.read_text()),
                )
                told.append(f"{result['gap']:.2%} in {usage.wall:.0f} s and {usage.megabytes:.0f} MB")
            plain = f"; plain MILP: {_plain(problem, result['bound'], seconds)}" if seconds <= 30 else ""
            print(f"  {name}: {'; '.join(told)}{plain}", flush=True)


def _plain(problem: dict[str, Any], bound: float, seconds: float) -> str:
    """Give HiGHS every arc through SciPy, whose hand-over is quicker. Building the arcs is not timed."""
    loaded = load_problem(problem, (), False, "solve")
    network = Formulation(Parts.of(loaded.problem, loaded.lists)).network
    stops, _ = solve_core(
        network, network.arcs < np.inf, np.inf, bound, 0.0, Backend("scipy"), Clock().within(seconds)
    )
    return "no plan" if stops is None else f"{1 - bound / network.cost(stops):.1%} from that bound"
