"""Redundancy on networks, against trying every design.

``python -m benchmarks.networks FILE`` runs published instances in place of the made-up ones. Each line of the
file is JSON with a ``name``, a ``problem``, its ``record`` and the ``seconds`` that took.
"""

import itertools
import json
import sys
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import maintopt
from benchmarks.allocations import ladder_problem
from benchmarks.measure import machine, time_call

_SEEDS = range(5)


def _solved(problem: dict[str, Any]) -> tuple[float, maintopt.Result]:
    return time_call(lambda: maintopt.solve(problem | {"trade_off": "none"}, gap=1e-9, time_limit=10))


def _works(problem: dict[str, Any], working: set[str]) -> bool:
    network = problem["structure"]["network"]
    links, reached = [set(ends) for *ends, name in network["edges"] if name in working], {network["source"]}
    for _ in links:
        reached = reached.union(*(ends for ends in links if ends & reached))
    return network["sink"] in reached


def _enumerated(problem: dict[str, Any]) -> float:
    """Return the best reliability among all designs, each summed over all states of the subsystems."""
    names, limits = [each["name"] for each in problem["subsystems"]], problem["limits"]
    states = itertools.product((False, True), repeat=len(names))
    reliability = np.array(
        [[float(_works(problem, set(itertools.compress(names, each)))) for each in states]]
    )
    used = np.zeros((1, len(limits)))
    # Each row is a design of the subsystems so far, with its chance of working in each state of the others.
    for entry in problem["subsystems"]:
        counts = itertools.product(range(entry["max_units"] + 1), repeat=len(entry["choices"]))
        mixes = np.array([each for each in counts if 0 < sum(each) <= entry["max_units"]])
        failed = np.prod([1 - each["reliability"] for each in entry["choices"]] ** mixes, axis=1)
        totals = used[:, None] + mixes @ [[each["uses"][key] for key in limits] for each in entry["choices"]]
        design, mix = np.nonzero((totals <= list(limits.values())).all(axis=2))
        down, up = np.split(reliability, 2, axis=1)
        reliability = failed[mix, None] * down[design] + (1 - failed[mix, None]) * up[design]
        used = totals[design, mix]
    return float(reliability.max())


def run() -> None:
    """The target: every design proven best within 10 s."""
    for rungs, enumerable in ((1, True), (2, True), (3, False), (4, False)):
        problems = [ladder_problem(rungs, seed) for seed in _SEEDS]
        ours, results = zip(*map(_solved, problems), strict=True)
        proven = sum(each.status == "optimal" for each in results)
        print(f"  {len(problems[0]['subsystems'])} subsystems: {proven} of {len(problems)} proven,", end=" ")
        print(f"in {sum(ours):.2f} s, the slowest {max(ours):.2f} s", end="")
        if enumerable:
            theirs, best = zip(*(time_call(partial(_enumerated, each)) for each in problems), strict=True)
            apart = np.abs(np.subtract([each.objective for each in results], best)).max()
            print(f"; every design tried in {sum(theirs):.2f} s, and the best differ by {apart:.0e}", end="")
        print(flush=True)


def run_published(path: Path) -> None:
    """The targets: every record matched within 10 s, and a proof for as many as can be had."""
    sizes: dict[int, list[tuple[float, float, bool, bool]]] = {}
    for instance in map(json.loads, path.read_text().splitlines()):
        problem = instance["problem"]
        seconds, result = _solved(problem)
        # The records have nine decimals.
        lead = (result.objective or 0.0) - instance["record"]
        if abs(lead) > 1e-9:
            print(f"  {instance['name']}: {result.objective}, against a record of {instance['record']}")
        row = seconds, instance["seconds"], lead > -1e-9, result.status == "optimal"
        sizes.setdefault(len(problem["subsystems"]), []).append(row)
    for size, rows in sorted(sizes.items()):
        ours, theirs, matched, proven = zip(*rows, strict=True)
        print(
            f"  {size} subsystems: of {len(rows)}, {sum(matched)} reached and {sum(proven)} proven,",
            end=" ",
        )
        print(f"in {sum(ours):.1f} s, the slowest {max(ours):.2f} s; published {sum(theirs):,.1f} s")


if __name__ == "__main__":
    if len(sys.argv) > 2:
        sys.exit(__doc__)
    print(machine())
    if sys.argv[1:]:
        run_published(Path(sys.argv[1]))
    else:
        run()
