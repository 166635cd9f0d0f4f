"""Weibull fits beside surpyval, and a million work orders."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import surpyval

import maintopt
from benchmarks.measure import MAINTOPT, run_process, time_call

_MAP = "types: {CM: failure, PM: renewal, INSP: neither}\n"
_READ = "import sys, pandas; pandas.read_csv(sys.argv[1])"


def run() -> None:
    """The targets: 30 times faster on many groups, no slower on one, and the orders within 1.5 GB."""
    maintopt.fit(_lives(1, 50))
    for groups, rows in ((1000, 50), (1, 100_000)):
        _beside_surpyval(_lives(groups, rows), f"{groups:,} x {rows:,} rows")
    with tempfile.TemporaryDirectory() as folder:
        export, mapped, parts = (str(Path(folder, name)) for name in ("orders.csv", "map.yaml", "parts.csv"))
        _orders(1_000_000).to_csv(export, index=False)
        Path(mapped).write_text(_MAP)
        reading = run_process([sys.executable, "-c", _READ, export])
        fitting = run_process([MAINTOPT, "fit", export, "--map", mapped, "-o", parts])
        solving = run_process([MAINTOPT, "solve", parts])
    for name, usage in (("pandas reads a million orders", reading), ("fit", fitting), ("solve", solving)):
        print(f"  {name}: {usage.wall:.1f} s, {usage.megabytes:.0f} MB")


def _beside_surpyval(table: pd.DataFrame, name: str) -> None:
    groups = [(own["time"].to_numpy(), 1 - own["event"].to_numpy()) for _, own in table.groupby("group")]
    ours, result = time_call(lambda: maintopt.fit(table, distribution="weibull"), 3)
    every, _ = time_call(lambda: maintopt.fit(table))
    theirs, models = time_call(
        lambda: [surpyval.Weibull.fit(time, c=censored) for time, censored in groups],
        1 if len(groups) > 1 else 3,
    )
    apart = np.abs(result.items["shape"] / [model.beta for model in models] - 1).max()
    print(
        f"  {name}: {ours:.2f} s; surpyval {theirs:.2f} s, ratio {theirs / ours:.1f}; shapes within "
        f"{apart:.0e}; all five laws {every:.2f} s",
        flush=True,
    )


def _lives(groups: int, rows: int) -> pd.DataFrame:
    random = np.random.default_rng(1)
    scale, shape = (np.repeat(random.uniform(*ends, groups), rows) for ends in ((500, 5000), (0.8, 4)))
    life, watched = scale * random.weibull(shape), scale * random.uniform(0.5, 2, len(scale))
    group = np.repeat(np.arange(groups), rows)
    return pd.DataFrame({"group": group, "time": np.minimum(life, watched), "event": (life <= watched) * 1})


def _orders(count: int) -> pd.DataFrame:
    """Return 2,500 assets with 10 parts each, whose orders have texts and times that hardly repeat."""
    random = np.random.default_rng(2)
    position, life = np.arange(count) // 40, 130 * random.weibull(2.2, count)
    day = np.minimum(life, 150).reshape(-1, 40).cumsum(axis=1).ravel()
    moment = np.datetime64("2008-01-01T00:00") + (day * 1440).astype("m8[m]")
    numbers = np.arange(count).astype(str).astype(object)
    table = {
        "Work order": "WO" + numbers,
        "Asset": "A" + (position // 10).astype(str).astype(object),
        "Part": "part " + (position % 10).astype(str).astype(object),
        "Date": moment,
        "Type": np.where(life < 150, "CM", "PM"),
        "Status": random.choice(["Closed", "Cancelled"], count, p=[0.99, 0.01]),
        "Cost": np.round(np.where(life < 150, 3000, 500) * random.lognormal(0, 0.3, count), 2),
        "Duration": np.round(random.uniform(1, 12, count), 1),
        "Description": "Replaced after report " + numbers,
    }
    return pd.DataFrame(table).sample(frac=1, random_state=3)
