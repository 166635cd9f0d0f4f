"""Small fleets, and their bookings by brute force on SciPy's laws. It shares no code with maintopt."""

import functools
import math

import numpy as np
from hypothesis import strategies as st

from tests.oracle import law
from tests.plants import lognormal, weibull

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)


def tug(name, life=None, **keys):
    plain = {"age": 50, "service_duration": 2, "pm_cost": 900, "failure_cost": 9000}
    return {"name": name, "life": life or weibull(120, 3)} | plain | keys


def dock(*systems, **keys):
    return {"kind": "booking", "time_unit": "day", "horizon": 20, "systems": list(systems)} | keys


def _integral(function, times):
    """Return the integral from the first of some times to each."""
    half = np.diff(times)[:, None] / 2
    pieces = (function(times[:-1, None] + half * (_NODES + 1)) * _WEIGHTS * half).sum(axis=1)
    return np.concatenate([[0], np.cumsum(pieces)])


@functools.cache
def _worth(life, pm, failure):
    life = law(dict(life))
    ages = np.concatenate([[0], np.geomspace(1e-6, 1, 6000) * life.isf(1e-13)])
    rates = (pm * life.sf(ages) + failure * life.cdf(ages))[1:] / _integral(life.sf, ages)[1:]
    return min(rates.min(), failure / life.mean())


def options(system, problem):
    """Return each start that the rules allow, None for no booking, with its cost in the best mode."""

    def get(key, default=0):
        return system.get(key, problem.get(key, default))

    slot, horizon, life, age = problem.get("slot", 1), problem["horizon"], law(system["life"]), get("age")
    repair = get("repair_duration", system["service_duration"])
    pm = system["pm_cost"] + get("downtime_cost") * system["service_duration"]
    failure = system["failure_cost"] + get("downtime_cost") * (repair + get("failure_wait"))
    worth = _worth(tuple(system["life"].items()), pm, failure)
    held = held_for(system, problem)
    starts = [
        start
        for start in np.arange(0, horizon - held + 1e-9, slot).tolist()
        if get("earliest") <= start <= get("latest", math.inf)
        and not any(start < end and start + held > begin for begin, end in problem.get("closed", []))
        and (not get("frozen") or start == system["start"])
    ]
    if "remaining_duration" in system:
        return {0.0: 0.0}
    if system.get("status") == "failed":
        return {start: system["failure_cost"] + get("downtime_cost") * (repair + start) for start in starts}
    beyond = max(horizon, get("earliest")) + np.append(0, np.geomspace(1e-6, 8, 6000) * life.isf(1e-13))
    times = np.unique(
        np.concatenate([[0], np.geomspace(1e-7, 1, 40), np.arange(0, horizon, 0.5), starts, beyond])
    )
    costs = []
    for mode in [{"ageing_rate": 1, "cost_rate": 0}, *get("derating", [])]:

        def alive(time, rate=mode["ageing_rate"]):
            return life.sf(age + rate * time) / life.sf(age)

        worked = _integral(alive, times)
        costs.append(failure * (1 - alive(times)) + pm * alive(times) + (mode["cost_rate"] - worth) * worked)
    least = np.min(costs, axis=0)
    found = {start: least[np.searchsorted(times, start)] for start in starts}
    if "latest" not in system and not get("frozen"):
        found[None] = least[times >= beyond[0]].min()
    moving = get("move_cost") if "start" in system else 0
    return {start: cost + moving * (start != system.get("start")) for start, cost in found.items()}


def held_for(system, problem):
    work = system.get("repair_duration") if system.get("status") == "failed" else None
    slot = problem.get("slot", 1)
    return math.ceil(system.get("remaining_duration", work or system["service_duration"]) / slot) * slot


def best_cost(problem, names=None):
    """Return the least cost over every booking of some systems; infinity if none keeps the rules."""
    slot = problem.get("slot", 1)
    states = {(0,) * int(problem["horizon"] // slot): 0.0}
    for system in (each for each in problem["systems"] if names is None or each["name"] in names):
        held, after = held_for(system, problem), {}
        for start, cost in options(system, problem).items():
            for load, so_far in states.items():
                new = tuple(
                    count + (start is not None and start <= at * slot < start + held)
                    for at, count in enumerate(load)
                )
                if max(new) <= problem.get("units", 1):
                    after[new] = min(after.get(new, math.inf), so_far + cost)
        states = after
    return min(states.values(), default=math.inf)


LIVES = [
    weibull(30, 3),
    weibull(60, 1.6),
    weibull(25, 0.8),
    lognormal(30, 0.35),
    lognormal(40, 0.9),
    {"distribution": "gamma", "shape": 5, "scale": 6},
    {"distribution": "normal", "mean": 30, "sd": 8},
    {"distribution": "exponential", "mean": 30},
]
MODES = [
    {"name": "slow", "ageing_rate": 0.5, "cost_rate": 60},
    {"name": "crawl", "ageing_rate": 0.2, "cost_rate": 130},
]


@st.composite
def docks(draw, most=4):
    """Draw a problem that uses any of the keys, and may have no plan."""

    def some(**choices):
        return {
            key: draw(st.sampled_from(each)) for key, each in choices.items() if draw(st.integers(0, 3)) == 3
        }

    systems = []
    for number in range(draw(st.integers(1, most))):
        keys = some(
            earliest=[1, 4, 14],
            latest=[4, 7, 30],
            repair_duration=[1, 4],
            downtime_cost=[10, 300],
            failure_wait=[2],
            derating=[[], MODES[:1], MODES],
            pm_cost=[100, 10_000],
        )
        keys |= draw(
            st.sampled_from(
                [{}] * 5
                + [{"start": 2}, {"start": 6}, {"start": 4, "frozen": True}, {"remaining_duration": 2.5}]
                + [{"status": "failed", "downtime_cost": 200, "earliest": 0}]
            )
        )
        keys["earliest"] = min(keys.get("earliest", 0), keys.get("latest", math.inf))
        age, work = draw(st.sampled_from([0, 8, 15, 30, 65])), draw(st.sampled_from([1, 2, 2.5, 4]))
        systems.append(
            tug(f"tug {number}", draw(st.sampled_from(LIVES)), age=age, service_duration=work, **keys)
        )
    keys = some(units=[2], slot=[2], closed=[[[5, 7]], [[4.5, 5], [9, 40]]], move_cost=[80], derating=[MODES])
    return dock(*systems, horizon=draw(st.sampled_from([9, 12])), **keys)
