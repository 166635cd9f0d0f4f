"""Booking crowded units as a whole process, against a plain time-indexed MILP; and exact conflicts."""

import json
import tempfile
from functools import partial
from pathlib import Path

import maintopt
from benchmarks.docks import fleet_problem, plain_milp
from benchmarks.measure import MAINTOPT, run_process, time_call

# Systems, slots, units, the gap asked for, and the seconds that the plain MILP is given.
_CASES = (
    (60, 165, 1, 1e-4, 30),
    (400, 1095, 1, 1e-3, 30),
    (400, 1095, 1, 1e-4, 0),
    (400, 1095, 3, 5e-3, 30),
    (400, 1095, 3, 1e-4, 0),
    (4000, 1095, 10, 1e-3, 0),
    (4000, 10_950, 1, 1e-3, 0),
)


def run() -> None:
    """The targets: 400 systems to 0.1 % in 5 s, or with 3 units to 0.5 % in 30 s; 4,000 within 2 GB."""
    for count, slots, units, gap, patience in _CASES:
        problem = fleet_problem(count, slots, units)
        with tempfile.TemporaryDirectory() as folder:
            source, target = Path(folder, "problem.json"), Path(folder, "result.json")
            source.write_text(json.dumps(problem))
            usage = run_process([MAINTOPT, "solve", str(source), "--gap", str(gap), "-o", str(target)])
            stored = json.loads(target.read_text())
        print(f"  {count:,} systems, {slots:,} slots, {units} units: {usage.wall:.1f} s,", end=" ")
        print(f"{usage.megabytes:.0f} MB, gap {stored['gap']:.1e}", end="")
        if patience:
            seconds, plain = time_call(partial(plain_milp, problem, gap, patience))
            found = "no plan" if plain.x is None else f"{plain.fun / stored['objective'] - 1:+.2%} on ours"
            print(f"; a plain MILP {seconds:.0f} s, {found}", end="")
        print(flush=True)
    for count in (8, 14, 2000):
        keys = ("name", "life", "age", "service_duration")
        systems = [
            {key: each[key] for key in keys} for each in fleet_problem(count, 15 * count, 1, 9)["systems"]
        ]
        seconds, result = time_call(partial(maintopt.evaluate, {"kind": "coincidence", "systems": systems}))
        print(f"  conflicts of {count:,} systems: {seconds:.1f} s, {result.summary['method']}")
