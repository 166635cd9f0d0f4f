"""Runs the benchmarks named on the command line, or all of them."""

import importlib
import sys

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
    "booking",
    "calendars",
    "policies",
    "simulation",
    "studies",
    "fitting",
    "service",
)

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"No benchmark is called {', '.join(unknown)}; choose from {', '.join(BENCHMARKS)}.")
print(machine())
for name in sys.argv[1:] or BENCHMARKS:
    benchmark = importlib.import_module(f"benchmarks.{name}")
    print(f"\n{name}: {benchmark.__doc__.splitlines()[0]}", flush=True)
    benchmark.run()
