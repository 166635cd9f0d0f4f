"""Runs the benchmarks named on the command line, or all of them."""

import importlib
import sys
import traceback
from collections.abc import Sequence

from benchmarks.measure import machine

BENCHMARKS = (
    "large_fleet",
    "against_repyability",
    "start_up",
    "backends",
    "rejuvenation",
    "diagrams",
    "states",
    "redundancy",
    "networks",
    "booking",
    "calendars",
    "programmes",
    "policies",
    "simulation",
    "studies",
    "fitting",
    "review",
    "service",
    "sizes",
)


def run(names: Sequence[str]) -> list[str]:
    """Run some benchmarks, each whatever became of those before it, and return the ones that failed."""
    failed = []
    for name in names:
        print(f"\n{name}:", end=" ", flush=True)
        try:
            benchmark = importlib.import_module(f"benchmarks.{name}")
            print(benchmark.__doc__.splitlines()[0], flush=True)
            benchmark.run()
        except Exception:
            print("failed", flush=True)
            traceback.print_exc()
            failed.append(name)
    return failed


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
        sys.exit(f"No benchmark is called {', '.join(sorted(unknown))}; choose from {', '.join(BENCHMARKS)}.")
    print(machine())
    if failed := run(sys.argv[1:] or BENCHMARKS):
        sys.exit(f"\nFailed: {', '.join(failed)}.")
