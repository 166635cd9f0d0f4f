"""A study of 1,000 points on one core and on two, and memory against the count of runs."""

import json
import tempfile
from pathlib import Path

from benchmarks.measure import MAINTOPT, run_process

_PLANT = Path(__file__).parents[1] / "problems/intervals/pump-station.yaml"


def run() -> None:
    """The target: at least 1.7 times faster on two cores."""
    sweep = {
        "downtime_cost": {"from": 10, "to": 200, "points": 40},
        "components.*.failure_cost": {"from": "x 0.5", "to": "x 2", "points": 25},
    }
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder, "study.json")
        study.write_text(json.dumps({"kind": "study", "problem": str(_PLANT), "sweep": sweep}))
        command, set_free = [MAINTOPT, "compare", str(study)], ["--set", "limits=null"]
        one, two, dask = (
            run_process([*command, *set_free, *options]).wall
            for options in (["--workers", "1"], ["--workers", "2"], ["--workers", "2", "--executor", "dask"])
        )
    print(
        f"  one core {one:.1f} s; two {two:.1f} s, {one / two:.2f} times faster; Dask {dask:.1f} s, "
        f"{one / dask:.2f}"
    )
    for runs in (2000, 200_000):
        usage = run_process([MAINTOPT, "simulate", str(_PLANT), "--runs", str(runs), "--workers", "1"])
        print(f"  {runs:,} runs of 25 parts: {usage.wall:.1f} s, {usage.megabytes:.0f} MB", flush=True)
