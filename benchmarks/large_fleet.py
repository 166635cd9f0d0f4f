"""CSV to JSON as a whole process, against one plain bisection over the same fleet."""

import multiprocessing
import re
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.measure import MAINTOPT, Usage, run_process


def prepare(count: int, policies: Sequence[str], table: Path) -> tuple[float, float]:
    """Write a fleet. Return its limit, and the CPU seconds of 45 bisection steps for the best ages."""
    import numpy as np
    from scipy import special

    from benchmarks.fleets import binding_availability, weibull_fleet

    fleet = weibull_fleet(count, policies)
    fleet.to_csv(table, index=False)
    shape, ratio = (
        fleet["shape"].to_numpy(),
        (fleet.pm_cost / (fleet.failure_cost - fleet.pm_cost)).to_numpy(),
    )
    seconds = []
    for _ in range(3 if count <= 100_000 else 1):
        started = time.process_time()
        mean, low, high = special.gamma(1 + 1 / shape), np.zeros(count), np.full(count, 10.0)
        for _ in range(45):
            age = (low + high) / 2
            hazard = age**shape
            past = (
                shape * hazard / age * mean * special.gammainc(1 / shape, hazard) + np.expm1(-hazard) > ratio
            )
            low, high = np.where(past, low, age), np.where(past, age, high)
        seconds.append(time.process_time() - started)
    return binding_availability(fleet), min(seconds)


def measure(count: int, policies: Sequence[str], repeats: int) -> Usage:
    """Solve one fleet, and print how that compares."""
    with tempfile.TemporaryDirectory() as folder:
        table, plan = Path(folder, "fleet.csv"), Path(folder, "plan.json")
        # Elsewhere, because a child's peak memory starts from its parent's.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            limit, baseline = pool.submit(prepare, count, policies, table).result()
        command = [MAINTOPT, "solve", str(table), "--set", f"limits.availability={limit}", "-o", str(plan)]
        usage = run_process(command, repeats)
        with plan.open() as stream:
            outcome = re.findall(r'"(?:status|gap)":"?([^",]+)', stream.read(300))
    print(
        f"  {count:>9,} parts, {'+'.join(policies)}: {usage.cpu:.2f} s CPU, {usage.megabytes:.0f} MB, "
        f"{outcome[0]}, gap {float(outcome[1]):.0e}; "
        f"bisection {baseline:.2f} s; ratio {usage.cpu / baseline:.1f}",
        flush=True,
    )
    return usage


def run() -> None:
    """The targets: at most 6 times the bisection; a million parts at most 12 times that, under 2 GB."""
    small = measure(100_000, ["age"], repeats=3)
    measure(100_000, ["age", "block", "minimal_repair"], repeats=3)
    large = measure(1_000_000, ["age"], repeats=1)
    print(f"  a million parts take {large.cpu / small.cpu:.1f} times as long as 100,000")
