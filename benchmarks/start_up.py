"""Small jobs as whole processes, against importing relife."""

import sys
from pathlib import Path

from benchmarks.measure import MAINTOPT, run_process

_PROBLEMS = Path(__file__).parents[1] / "problems" / "intervals"


def run() -> None:
    """The target: a small solve is quicker than the import."""
    peer = run_process([sys.executable, "-c", "import relife.lifetime_models, relife.policies"], repeats=5)
    print(f"  import relife: {peer.wall:.2f} s")
    for label, arguments in (
        ("--help", ["--help"]),
        ("solve, 3 parts", ["solve", str(_PROBLEMS / "duarte-soares.yaml")]),
        ("solve, 25 parts from xlsx", ["solve", str(_PROBLEMS / "pump-station.yaml")]),
    ):
        usage = run_process([MAINTOPT, *arguments], repeats=5)
        print(f"  {label}: {usage.wall:.2f} s; ratio {usage.wall / peer.wall:.2f}")
