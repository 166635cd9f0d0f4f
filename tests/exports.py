"""Made-up exports of work orders, whose programme and failure rates are known."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

import maintopt

END = pd.Timestamp("2025-06-30")
TASKS = ["Grease bearings", "Vibration survey", "Oil sample", "Inspect guards", "Test trip", "Clean cooler"]
FAULTS = ["Seal leaking", "Brg noisy", "Replace drive belt", "Motor tripped", "Valve stuck", "Repair guard"]
INTERVALS = [7, 14, 30.4375, 60.875, 91.3125, 182.625, 365.25]


@dataclass(frozen=True)
class Habits:
    """How a plant keeps to its programme. ``late`` is the mean delay, as a share of the interval."""

    late: float = 0.08
    skipped: float = 0.1
    doubled: float = 0.05
    changed: float = 0.2
    floating: bool = False


def task_days(random, interval, days, habits):
    """Return the days before the end on which a task was done. Its frequency may have been another."""
    now, found, earlier = -days + random.uniform(0, interval), [], interval
    change = -max(random.uniform(0.25, 0.6) * days, 5 * interval)
    if random.random() < habits.changed:
        place = INTERVALS.index(interval)
        earlier = INTERVALS[np.clip(place + random.choice([-2, -1, 1, 2]), 0, len(INTERVALS) - 1)]
    while now < 0:
        step = earlier if now < change else interval
        done = now + random.exponential(habits.late * step) + random.uniform(-1, 1)
        if random.random() > habits.skipped:
            found += [done, *[done + random.uniform(0, 3)] * (random.random() < habits.doubled)]
            now = done if habits.floating else now
        now += step
    return [day for day in found if day < 0]


def repair_days(random, rates, cluster):
    """Return the days of some repairs, given each year's rate. Each brings ``cluster`` more on average."""
    years = np.repeat(np.arange(-len(rates) + 1, 1), random.poisson(np.asarray(rates) / (1 + cluster)))
    first = 365 * (years - random.random(len(years)))
    after = np.repeat(first, random.poisson(cluster, len(first)))
    return np.append(first, after + random.exponential(6, len(after)))


def made_up_export(seed, assets=20, years=5, habits=None, rate=6.0, cluster=0.5, swing=0.0, shared=0.0):
    """Return the orders, each task's present interval, and each asset's unplanned orders in the next year.

    Rates differ between assets, and from year to year by ``swing`` on each and by ``shared`` on all.
    """
    random, rows, truth, outcome = np.random.default_rng(seed), [], {}, {}
    common = np.exp(shared * random.standard_normal(years + 1))
    for asset in (f"P-{100 + number}" for number in range(assets)):
        for task in random.choice(TASKS, 4, replace=False):
            truth[asset, task] = interval = float(random.choice(INTERVALS))
            days = task_days(random, interval, 365 * years, habits or Habits())
            rows += [(asset, day, "PM", task, 2.0, 80.0) for day in days]
        rates = random.gamma(2, rate / 2) * common * np.exp(swing * random.standard_normal(years + 1))
        days = repair_days(random, rates, cluster) + 365
        outcome[asset] = int(np.count_nonzero((days > 0) & (days <= 365)))
        for day in days[days <= 0]:
            hours = round(random.gamma(2, 2), 1)
            rows.append((asset, day, "CM", random.choice(FAULTS), hours, round(hours * 90 + 20, 2)))
    columns = ["Equipment", "Actual finish", "Work type", "Description", "Labor hours", "Total cost"]
    table = pd.DataFrame(rows, columns=columns).sample(frac=1, random_state=seed).reset_index(drop=True)
    table["Actual finish"] = (END + pd.to_timedelta(np.ceil(table["Actual finish"]), "D")).dt.strftime(
        "%Y-%m-%d"
    )
    table.insert(0, "Work order", [f"WO{100000 + row}" for row in range(len(table))])
    return table, truth, outcome


def share_recovered(result, truth):
    """Return the share of some tasks that a review lists as active, at their true interval."""
    found = {(row.asset, row.task): row for row in result.tables["programme"].itertuples()}
    right = [
        key in found and found[key].active and abs(found[key].interval / interval - 1) < 0.01
        for key, interval in truth.items()
    ]
    return float(np.mean(right))


def orders_on(*rows):
    """Return some orders, each given as its asset, its day from the end, its type and its text."""
    table = pd.DataFrame(rows, columns=["asset", "date", "type", "description"])
    return table.assign(date=END + pd.to_timedelta(np.floor(table.date), "D"))


def forecast_scores(seeds, **plant):
    """Return how often the range holds for an asset and for a fleet, and the miss over last year's."""
    held, fleet, errors = [], [], []
    for seed in range(seeds):
        table, _, outcome = made_up_export(seed, rate=15, **plant)
        result = maintopt.review(table)
        items, summary = result.items, result.summary
        counts = items.name.map(outcome)
        held += counts.between(items.forecast_low, items.forecast_high).tolist()
        fleet.append(summary["forecast_low"] <= counts.sum() <= summary["forecast_high"])
        errors.append([(items[key] - counts).abs().mean() for key in ("forecast", "last_year")])
    return np.mean(held), np.mean(fleet), np.divide(*np.mean(errors, axis=0))
