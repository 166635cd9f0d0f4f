"""Spared pairs against RePyability, inspections, and the compact model of shared stops."""

import warnings
from typing import Any

import numpy as np

import maintopt
from benchmarks.against_repyability import peer_plant
from benchmarks.fleets import weibull_fleet
from benchmarks.measure import time_call
from maintopt.evaluators.opportunities import Opportunities
from maintopt.evaluators.shared_stops import Group
from maintopt.lifetimes.lives import Lives


def run() -> None:
    """The targets: 30 times faster and no dearer, and a time that is linear in the parts."""
    _spared()
    _inspected()
    for count in (250, 1000, 4000):
        random = np.random.default_rng(0)
        law = maintopt.Weibull(random.uniform(30, 60, count) * count**0.33, random.uniform(2.5, 3.5, count))
        each = Opportunities(Group(Lives([(np.arange(count), law)])), law.shape, 10.0, 100.0, lambda: None)
        seconds = time_call(each.by_winning_ratio)[0]
        print(
            f"  the compact model of {count:,} parts: {seconds:.1f} s, {1000 * seconds / count:.1f} ms each",
            flush=True,
        )


def _spared() -> None:
    """Ten single parts and ten pairs in series, under a limit that binds."""
    fleet = weibull_fleet(30)
    names = fleet["name"].tolist()
    stages = [[name] for name in names[:10]] + [names[at : at + 2] for at in range(10, 30, 2)]
    structure = {"series": [{"parallel": stage} for stage in stages]}
    problem: dict[str, Any] = {"kind": "intervals", "structure": structure, "components": fleet}
    cheapest, surest = (
        maintopt.solve(problem | {"objective": each}).summary["availability"]
        for each in ("cost", "availability")
    )
    problem["limits"] = {"availability": (limit := (cheapest + surest) / 2)}
    ours, result = time_call(lambda: maintopt.solve(problem), repeats=3)
    diagram = peer_plant(fleet, fleet["scale"] / 2, stages)
    with warnings.catch_warnings(action="ignore"):
        theirs, plan = time_call(lambda: diagram.optimal_replacement_intervals(min_availability=limit))
    today = fleet.assign(current_interval=fleet["name"].map(plan.intervals))
    priced = maintopt.evaluate(problem | {"components": today}).summary
    print(
        f"  30 parts: maintopt {ours:.2f} s to a gap of {result.gap:.4%}, RePyability {theirs:.0f} s: "
        f"{theirs / ours:.0f} times faster"
    )
    print(
        f"  its plan is {priced['cost_rate'] / result.objective - 1:+.3%} dearer, at "
        f"{priced['availability']:.7f} for {limit:.7f}",
        flush=True,
    )


def _inspected() -> None:
    fleet = weibull_fleet(200)
    fleet = fleet.assign(inspection_cost=fleet["pm_cost"] / 20)
    delays = {"delay_distribution": "weibull", "delay_scale": fleet["scale"] / 10, "delay_shape": 2}
    for policy, more in (("age", {}), ("failure_finding", {}), ("on_condition", delays), ("best", delays)):
        problem = {
            "kind": "intervals",
            "policy": policy,
            "downtime_cost": 1,
            "components": fleet.assign(policy=policy, **more),
        }
        print(
            f"  200 parts under {policy}: {time_call(lambda own=problem: maintopt.solve(own))[0]:.2f} s",
            flush=True,
        )
