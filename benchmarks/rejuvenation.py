"""Restart schedules in process: many observed times against a sort, and many services against one."""

import numpy as np
import pandas as pd

import maintopt
from benchmarks.measure import time_call

_STOPS = {"recovery": {"duration": 2, "cost_rate": 5000}, "rejuvenation": {"duration": 0.2, "cost_rate": 500}}


def _laws(count: int) -> dict[str, dict[str, object]]:
    """Return the columns of made-up services that all differ, for each sort of law."""
    random = np.random.default_rng(0)
    weibull = {
        "distribution": "weibull",
        "scale": random.uniform(200, 800, count),
        "shape": random.uniform(1.5, 4, count),
    }
    staged = {"degradation_distribution": "exponential", "degradation_mean": random.uniform(50, 300, count)}
    stepped = {
        "distribution": "negative_binomial",
        "successes": random.integers(5, 15, count),
        "p": random.uniform(0.2, 0.5, count),
        "degradation_distribution": "geometric",
        "degradation_p": random.uniform(0.2, 0.5, count),
    }
    humped = {"distribution": "lognormal", "mean": weibull["scale"], "sigma": random.uniform(0.2, 0.5, count)}
    return {
        "Weibull": weibull,
        "exponential + Weibull": weibull | staged,
        "two discrete stages": stepped,
        "exponential + lognormal": humped | staged,
    }


def _time_fleet(columns: dict[str, object], count: int) -> tuple[float, maintopt.Result]:
    """Solve under a limit of nine tenths of the restart downtime that the services would choose."""
    services = pd.DataFrame({"name": [f"service {number}" for number in range(count)], **columns})
    problem = {"kind": "rejuvenation", **_STOPS, "services": services}
    limits = {
        "restart_downtime_rate": 0.9
        * maintopt.solve(problem, time_limit=600).summary["restart_downtime_rate"]
    }
    problem |= {"limits": limits}
    return time_call(lambda: maintopt.solve(problem, time_limit=600), repeats=5 if count == 1 else 1)


def run() -> None:
    """The targets: within 10 times the sort, bootstrap aside; 10,000 services within 100 times one."""
    random = np.random.default_rng(0)
    times = random.exponential(240, 1_000_000) + 400 * random.weibull(3, 1_000_000)
    sort, _ = time_call(lambda: np.sort(times, kind="stable"), repeats=3)
    problem = {"kind": "rejuvenation", **_STOPS, "failure_times": times}
    plain, _ = time_call(lambda: maintopt.solve(problem | {"resamples": 0}), repeats=3)
    whole, _ = time_call(lambda: maintopt.solve(problem), repeats=3)
    print(f"  a million times: {plain:.2f} s, or {whole:.2f} s with the bootstrap;", end=" ")
    print(f"a stable sort {sort:.3f} s; ratio {plain / sort:.1f}", flush=True)
    for name in _laws(1):
        (one, _), (many, result) = (_time_fleet(_laws(count)[name], count) for count in (1, 10_000))
        print(f"  {name}: 10,000 services {many:.2f} s, {result.status};", end=" ")
        print(f"one {one:.3f} s; ratio {many / one:.0f}", flush=True)
