"""Redundancy on networks, against published records: python -m benchmarks.networks FILE

Each line of the file is JSON with a ``name``, a ``problem``, its ``record`` and the ``seconds`` that took.
"""

import json
import sys
from pathlib import Path

import maintopt
from benchmarks.measure import machine, time_call


def run(path: Path) -> None:
    """The targets: every record matched within 10 s, and a proof for as many as can be had."""
    sizes: dict[int, list[tuple[float, float, bool, bool]]] = {}
    for instance in map(json.loads, path.read_text().splitlines()):
        problem = instance["problem"] | {"trade_off": "none"}
        seconds, result = time_call(lambda problem=problem: maintopt.solve(problem, gap=1e-9, time_limit=10))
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
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(machine())
    run(Path(sys.argv[1]))
