"""Ten years of a plant in series, on one core, against RePyability's compiled engine."""

import warnings
from functools import partial

import numba

import maintopt
from benchmarks.against_repyability import peer_plant
from benchmarks.fleets import weibull_fleet
from benchmarks.measure import time_call

_HORIZON = 87_600


def run() -> None:
    """The targets: 3 times its renewals a second at 10 parts, and 30 times at 1,000."""
    numba.set_num_threads(1)
    for count, runs in ((10, 40_000), (1000, 1000)):
        fleet = weibull_fleet(count)
        fleet["current_interval"] = (fleet["scale"] / 2).round()
        diagram = peer_plant(fleet, fleet["current_interval"])
        peer = partial(diagram.availability, _HORIZON, engine="numba", seed=0)
        plain = partial(peer, control_variate=False, conditional=False)
        with warnings.catch_warnings(action="ignore"):
            # The first call may compile, which is not counted.
            plain(mc_samples=2)
            theirs, its = time_call(partial(plain, mc_samples=runs))
            usual, _ = time_call(partial(peer, mc_samples=runs))

        # Both draw the length of every stop.
        for key in ("pm_duration", "repair_duration"):
            fleet = fleet.rename(columns={key: f"{key}_mean"}).assign(
                **{f"{key}_distribution": "exponential"}
            )
        play = partial(maintopt.simulate, fleet, plan="current", horizon=_HORIZON, runs=runs, workers=1)
        ours, result = time_call(play, repeats=2)
        millions = (result.summary["pm_rate"] + result.summary["failure_rate"]) * _HORIZON * runs / 1e6
        print(f"  {count:,} parts: {millions / ours:.1f} million renewals a second")
        for name, seconds in (("as it comes", usual), ("with its variance reduction off", theirs)):
            print(
                f"    RePyability {name}: {millions / seconds:.2f}; ours is {seconds / ours:.1f} times that"
            )
        print(
            f"    availability {result.summary['availability']:.4f}, and "
            f"{its.system_uptime / runs / _HORIZON:.4f}"
        )
