"""A review of 1,000,000 orders, beside what pandas takes to read them and parse their dates."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import maintopt
from benchmarks.measure import MAINTOPT, run_process
from tests.exports import Habits, forecast_scores, made_up_export, share_recovered

_ASSETS, _YEARS = 5000, 5
_TASKS = {
    "Grease bearings": 14,
    "Monthly inspection": 30.44,
    "Vibration survey": 91.3,
    "Oil sample": 182.6,
    "Calibrate sensors": 365.25,
}
_FAULTS = ["replace", "repair", "leaking", "c/o", "broken", "noisy", "failed"]
_PARTS = [
    "seal",
    "brg",
    "bearing",
    "hyd hose",
    "drive belt",
    "motor",
    "valve",
    "L/H roller",
    "R/H roller",
    "cyl",
]
_STYLES = {"ISO dates": "%Y-%m-%d %H:%M", "US dates": "%m/%d/%y %H:%M"}
_HABITS = {
    "usual habits": (Habits(), 5),
    "3 years of records": (Habits(), 3),
    "each job counted from the last": (Habits(floating=True), 5),
    "15 % late on average": (Habits(late=0.15), 5),
    "25 % skipped and 15 % doubled": (Habits(skipped=0.25, doubled=0.15), 5),
    "80 % changed": (Habits(changed=0.8), 5),
}
_PLANTS = {
    "steady rates": {"cluster": 0},
    "clusters": {"cluster": 2},
    "rates that swing": {"swing": 0.4, "shared": 0.2},
}
_PANDAS = "import sys, pandas as pd; pd.to_datetime(pd.read_csv(sys.argv[1])['finished'], format=sys.argv[2])"


def export(count: int, seed: int = 0) -> pd.DataFrame:
    """Return made-up orders: each has its own number, a time of day, and a text that names its asset."""
    random, days, tables = np.random.default_rng(seed), 365 * _YEARS, []
    for task, interval in _TASKS.items():
        due = interval * (np.arange(days // interval) + random.random((_ASSETS, 1)))
        asset, job = np.nonzero(random.random(due.shape) > 0.25 - 0.15 * (interval > 14))
        done = due[asset, job] + random.exponential(0.07 * interval, len(job))
        tables.append(pd.DataFrame({"asset": asset, "day": done, "type": "PM", "text": task})[done < days])
    left = count - sum(map(len, tables))
    texts = np.char.add(np.char.add(random.choice(_PARTS, left), " "), random.choice(_FAULTS, left))
    repairs = {"asset": random.integers(0, _ASSETS, left), "day": random.uniform(0, days, left)}
    table = pd.concat([*tables, pd.DataFrame(repairs | {"type": "CM", "text": texts})]).sort_values("day")
    asset = "P-" + table.asset.astype(str)
    return pd.DataFrame(
        {
            "work order": [f"WO{1_000_000 + row}" for row in range(count)],
            "equipment": asset.to_numpy(),
            "finished": pd.Timestamp("2020-01-01") + pd.to_timedelta(table.day.to_numpy(), "D"),
            "work type": table.type.to_numpy(),
            "status": "CLOSE",
            "description": (table.text + " " + asset).to_numpy(),
            "labor hours": np.ceil(4 * random.gamma(2, 1, count)) / 4,
            "total cost": random.gamma(2, 150, count).round(2),
        }
    )


def run() -> None:
    """Both are whole commands, with their imports. The review writes next year's programme."""
    table = export(1_000_000)
    with tempfile.TemporaryDirectory() as folder:
        path, programme = Path(folder, "orders.csv"), Path(folder, "programme.yaml")
        for name, style in _STYLES.items():
            table.to_csv(path, index=False, date_format=style)
            theirs, ours = (
                min((run_process(command) for _ in range(3)), key=lambda usage: usage.wall)
                for command in (
                    [sys.executable, "-c", _PANDAS, str(path), style],
                    [MAINTOPT, "review", str(path), "-o", str(programme)],
                )
            )
            print(
                f"  {name}: {ours.wall:.1f} s and {ours.megabytes:.0f} MB, which is "
                f"{ours.wall / theirs.wall:.1f} times pandas ({theirs.wall:.1f} s)",
                flush=True,
            )
    _accuracy()


def _accuracy() -> None:
    """Set what a review finds beside what the made-up plants were given."""
    for name, (habits, years) in _HABITS.items():
        table, truth, _ = made_up_export(1, 250, years, habits)
        print(
            f"  {name}: {share_recovered(maintopt.review(table), truth):.1%} of the frequencies", flush=True
        )
    for name, plant in _PLANTS.items():
        held, fleet, miss = forecast_scores(100, **plant)
        print(
            f"  {name}: the range held for {held:.0%} of the assets and {fleet:.0%} of the fleets; the "
            f"mean miss is {miss:.2f} of 'as last year'",
            flush=True,
        )
