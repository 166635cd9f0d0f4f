"""Programmes of 50,000 tasks over 52 weeks: each craft's peak beside a lower bound and the peak before."""

import json
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import MAINTOPT, run_process

_CRAFTS = ["fitter", "electrician", "instruments", "lubrication", "inspection"]
_FREQUENCIES = {
    "weekly": 7,
    "2 weeks": 14,
    "monthly": 30,
    "quarterly": 91,
    "6 months": 182,
    "yearly": 365,
    "2 years": 730,
}
_SHARES = [0.04, 0.03, 0.18, 0.3, 0.2, 0.2, 0.05]
_START = np.datetime64("2027-01-04")


def pm_list(count: int, per_asset: int, dated: bool, seed: int = 0) -> pd.DataFrame:
    """Return a made-up PM list. Its dates, if it has any, crowd into some months, as real ones do."""
    random = np.random.default_rng(seed)
    which = random.choice(len(_SHARES), count, p=_SHARES)
    days = np.array(list(_FREQUENCIES.values()))[which]
    tasks = {
        "asset": [f"A-{at // per_asset}" for at in range(count)],
        "task": [f"task {at % per_asset}" for at in range(count)],
        "frequency": np.array(list(_FREQUENCIES))[which],
        "craft": random.choice(_CRAFTS, count, p=[0.4, 0.25, 0.2, 0.1, 0.05]),
        "hours": np.ceil(4 * random.lognormal(np.log(days) / 2 - 1.5, 0.6)) / 4,
    }
    share = np.where(random.random(count) < 0.3, random.normal(0.3, 0.04, count) % 1, random.random(count))
    return pd.DataFrame(tasks | ({"next due": _START + (share * days).astype(int)} if dated else {}))


# The tasks of an asset, whether they have dates, and the capacity as a share of the peak with nothing moved.
_CASES = {
    "no dates, 5 tasks an asset": (5, False, None),
    "no dates, 1 task an asset": (1, False, None),
    "with dates, 5 tasks an asset": (5, True, None),
    "with dates, 1 task an asset": (1, True, None),
    "with dates, and crews 20 % short of the peak": (5, True, 0.8),
}


def run() -> None:
    """The time includes reading the list and writing every job as JSON."""
    with tempfile.TemporaryDirectory() as folder:
        table, path, answer = (Path(folder, name) for name in ("tasks.csv", "plant.json", "plan.json"))
        for name, (per_asset, dated, share) in _CASES.items():
            pm_list(50_000, per_asset, dated).to_csv(table, index=False)
            problem = {
                "kind": "programme",
                "time_unit": "day",
                "start_date": str(_START),
                "tasks": str(table),
            }
            path.write_text(json.dumps(problem))
            as_due = run_process([MAINTOPT, "evaluate", str(path), "-o", str(answer)])
            if share:
                crafts = json.loads(answer.read_text())["tables"]["crafts"]
                path.write_text(
                    json.dumps(
                        problem | {"capacity": {each["craft"]: share * each["peak"] for each in crafts}}
                    )
                )
            usage = run_process([MAINTOPT, "solve", str(path), "-o", str(answer)])
            result = json.loads(answer.read_text())
            crafts, summary = pd.DataFrame(result["tables"]["crafts"]), result["summary"]
            above = (
                f"peaks at most {(crafts.peak / crafts.least_peak - 1).max():.2%} above their bounds, and "
                * (not share)
            )
            print(
                f"  {name}: {summary['jobs']:,} jobs in {usage.wall:.1f} s ({usage.wall / as_due.wall:.1f} "
                "times "
                f"evaluate) and {usage.megabytes:.0f} MB; "
                f"{above}{(crafts.peak / crafts.peak_before).mean():.2f} of the "
                f"peaks before; {summary['moved']:,} moved, {summary['split_visits']:,} visits split",
                flush=True,
            )
