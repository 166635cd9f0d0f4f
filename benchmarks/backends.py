"""The two backends beside each other, where prices alone leave a gap."""

import maintopt
from benchmarks.fleets import binding_availability, weibull_fleet
from benchmarks.measure import time_call


def run() -> None:
    """Every part chooses among six intervals, which makes the problem a multiple-choice knapsack."""
    for count in (50, 1000, 20_000):
        fleet = weibull_fleet(count, ["age", "block", "minimal_repair"])
        problem = {
            "kind": "intervals",
            "limits": {"availability": binding_availability(fleet)},
            "allowed_intervals": [365, 730, 1460, 2190, 4380, 8760],
            "components": fleet,
        }
        for backend in ("scipy", "pyomo"):
            seconds, result = time_call(lambda: maintopt.solve(problem, solver=backend, gap=1e-6))  # noqa: B023
            print(
                f"  {count:>6,} parts, {backend}: {seconds:.2f} s, {result.status}, "
                f"cost {result.objective:.6f}, gap {result.gap:.0e}",
                flush=True,
            )
