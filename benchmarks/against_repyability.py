"""50 parts under an availability limit, against RePyability."""

import warnings
from collections.abc import Iterable, Sequence
from itertools import pairwise, product

import pandas as pd
import surpyval
from repyability import RepairableRBD

import maintopt
from benchmarks.fleets import binding_availability, weibull_fleet
from benchmarks.measure import time_call


def peer_plant(
    fleet: pd.DataFrame, intervals: Iterable[float], stages: Sequence[Sequence[str]] = ()
) -> RepairableRBD:
    """Return a fleet as RePyability takes it, with stops of exponential length. Each stage needs one part."""
    parts = {
        part.name: {
            "reliability": surpyval.Weibull.from_params([part.scale, part.shape]),
            "repairability": surpyval.Exponential.from_params([1 / part.repair_duration]),
            "replace_cost": part.failure_cost,
            "preventive": {
                "interval": interval,
                "duration": surpyval.Exponential.from_params([1 / part.pm_duration]),
                "cost": part.pm_cost,
            },
        }
        for part, interval in zip(fleet.itertuples(), intervals, strict=True)
    }
    chain = [["in"], *(stages or [[name] for name in parts]), ["out"]]
    return RepairableRBD([edge for pair in pairwise(chain) for edge in product(*pair)], parts)


def run() -> None:
    """The target: at least 300 times faster, and never dearer."""
    fleet = weibull_fleet(50)
    limit = binding_availability(fleet)
    problem = {"kind": "intervals", "limits": {"availability": limit}, "components": fleet}
    ours, result = time_call(lambda: maintopt.solve(problem), repeats=5)

    diagram = peer_plant(fleet, fleet["scale"] / 2)
    with warnings.catch_warnings(action="ignore"):
        theirs, plan = time_call(lambda: diagram.optimal_replacement_intervals(min_availability=limit))

    # RePyability prices per calendar time and maintopt per operating time, so each prices both plans.
    priced = maintopt.evaluate(fleet.assign(current_interval=fleet["name"].map(plan.intervals))).summary
    intervals = result.items.set_index("name")["interval"].fillna(float("inf")).to_dict()
    by_them = diagram.with_intervals(intervals).expected_cost_rate()
    print(f"  maintopt {ours:.3f} s, RePyability {theirs:.1f} s: {theirs / ours:,.0f} times faster")
    print(
        f"  its plan is {priced['cost_rate'] / result.objective - 1:+.4%} dearer by our evaluator,", end=" "
    )
    print(f"and {plan.cost_rate / by_them - 1:+.4%} by its own")
    print(f"  availability: ours {result.summary['availability']:.7f}, its {priced['availability']:.7f}")
