"""Ten years of a plant in series, on one core, against RePyability's compiled engine."""

import time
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
    for count, runs, peer_runs in ((10, 60_000, 20_000), (1000, 600, 50)):
        fleet = weibull_fleet(count)
        fleet["current_interval"] = (fleet["scale"] / 2).round()
        diagram = peer_plant(fleet, fleet["current_interval"])
        peer = partial(
            diagram.availability, _HORIZON, engine="numba", seed=0, control_variate=False, conditional=False
        )
        started = time.perf_counter()
        with warnings.catch_warnings(action="ignore"):
            peer(mc_samples=2)
            ready = time.perf_counter() - started
            # Only what its further runs take is counted, so that no set-up counts against it.
            theirs, its = time_call(partial(peer, mc_samples=peer_runs + 2))
            theirs -= time_call(partial(peer, mc_samples=2))[0]

        # Both draw the length of every stop.
        for key in ("pm_duration", "repair_duration"):
            fleet = fleet.rename(columns={key: f"{key}_mean"}).assign(
                **{f"{key}_distribution": "exponential"}
            )
        play = partial(maintopt.simulate, fleet, plan="current", horizon=_HORIZON, runs=runs, workers=1)
        ours, result = time_call(play, repeats=2)
        summary = result.summary
        renewals = (summary["pm_rate"] + summary["failure_rate"]) * _HORIZON
        rates = renewals * runs / ours, renewals * peer_runs / theirs
        print(f"  {count:,} parts: {rates[0] / 1e6:.1f} million renewals a second, RePyability", end=" ")
        print(f"{rates[1] / 1e6:.2f} after {ready:.0f} s to start: {rates[0] / rates[1]:.1f} times.", end=" ")
        print(
            f"Availability {summary['availability']:.4f}, and "
            f"{its.system_uptime / (peer_runs + 2) / _HORIZON:.4f}",
            flush=True,
        )
