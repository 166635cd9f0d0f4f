"""The further policies again, by plain sums and quadrature. It shares no code with maintopt."""

import itertools
import math

import numpy as np
from scipy import integrate, optimize, stats

from tests.plants import part, weibull


def law(life):
    return stats.weibull_min(life["shape"], scale=life["scale"])


def valve(name="valve", scale=400, shape=1.5, **keys):
    keys = {"policy": "failure_finding", "inspection_cost": 1, "failure_cost": 3} | keys
    return {"name": name, "life": weibull(scale, shape)} | keys


def bearing(name="bearing", scale=100, shape=1.6, **keys):
    own = {"policy": "on_condition", "delay": weibull(12, 2), "inspection_cost": 0.1, "failure_cost": 12}
    return part(name, weibull(scale, shape), **own | keys)


def _lasting(life, ages):
    return np.exp(-((np.asarray(ages) / life["scale"]) ** life["shape"]))


def _tests(own, interval):
    return np.arange(int(law(own["life"]).isf(1e-14) / interval) + 2) * interval


def cycle(own, interval, discount=0.0):
    """Return a cycle's uptime, PMs, failures, inspections and hidden time."""
    life, policy = law(own["life"]), own.get("policy", "age")

    def integral(function, end):
        return integrate.quad(function, 0, end, epsabs=1e-12, limit=200)[0]

    if policy in ("age", "minimal_repair"):
        end, shape, scale = min(interval, life.isf(1e-16)), own["life"]["shape"], own["life"]["scale"]

        def running(age):
            return math.exp(-discount * age - (policy == "age") * (age / scale) ** shape)

        failures = integral(lambda age: running(age) * shape / scale * (age / scale) ** (shape - 1), end)
        return integral(running, end), running(end), failures, 0, 0
    starts = _tests(own, interval)
    count = _lasting(own["life"], starts).sum()
    if policy == "failure_finding":
        return life.mean(), 0, 1, count, count * interval - life.mean()

    def missed(delay):
        return count - _lasting(own["life"], starts + interval - delay).sum()

    if isinstance(delay := own["delay"], dict):
        scale, shape = delay["scale"], delay["shape"]
        failed = integral(
            lambda y: missed(y) * _lasting(delay, y) * shape / scale * (y / scale) ** (shape - 1), interval
        )
        lingered = integral(lambda y: missed(y) * _lasting(delay, y), interval)
    else:
        failed, lingered = missed(min(delay, interval)), integral(missed, min(delay, interval))
    return life.mean() + lingered, 1 - failed, failed, count - failed, 0


def rates(own, interval, downtime_cost=0.0, discount=0.0):
    """Return the cost and the downtime per operating time."""

    def per_uptime(rate):
        uptime, *counts, hidden = cycle(own, interval, rate)
        down = (
            np.dot(counts, [own.get(f"{key}_duration", 0) for key in ("pm", "repair", "inspection")]) + hidden
        )
        cost = np.dot(counts, [own.get(f"{key}_cost", 0) for key in ("pm", "failure", "inspection")])
        return (cost + downtime_cost * down) / uptime, down / uptime

    plain = per_uptime(0.0)
    return (per_uptime(discount)[0] if discount else plain[0]), plain[1]


def best(own, **keys):
    """Return one part's least cost and its interval."""
    grid = np.geomspace(0.5, 800, 40)
    at = int(np.argmin([rates(own, each, **keys)[0] for each in grid]))
    ends = grid[max(at - 1, 0)], grid[min(at + 1, 39)]
    found = optimize.minimize_scalar(lambda t: rates(own, t, **keys)[0], bounds=ends, options={"xatol": 1e-8})
    return found.fun, found.x


def works(block, up):
    """Return the chance that a structure works, in which no name comes twice."""
    if isinstance(block, str):
        return up[block]
    ((sort, inner),) = block.items()
    members = [works(each, up) for each in (inner["of"] if sort == "k_of_n" else inner)]
    needed = inner["k"] if sort == "k_of_n" else 1 if sort == "parallel" else len(members)
    return sum(
        math.prod(each if state else 1 - each for each, state in zip(members, states, strict=True))
        for states in itertools.product((0, 1), repeat=len(members))
        if sum(states) >= needed
    )


def by_calendar(problem, intervals, known=None):
    """Return the cost and the availability. Hidden parts' intervals must be whole numbers."""
    known, parts = {} if known is None else known, problem["components"]
    tested = [
        round(t) for own, t in zip(parts, intervals, strict=True) if own.get("policy") == "failure_finding"
    ]
    # The midpoint rule, on steps that no test falls within.
    moments = np.arange(0.5, math.lcm(*tested) * 8) / 8 if tested and "structure" in problem else None
    up, cost = {}, 0.0
    for own, interval in zip(parts, intervals, strict=True):
        if (key := (own["name"], interval)) not in known:
            known[key] = rates(own, interval)
        rate, down = known[key]
        cost, up[own["name"]] = cost + rate / (1 + down), 1 / (1 + down)
        if own.get("policy") == "failure_finding" and moments is not None:
            since = np.arange(0.5, interval * 8) / 8
            sums = _lasting(own["life"], _tests(own, interval)[:, None] + since).sum(axis=0)
            up[own["name"]] *= np.resize(sums, len(moments)) * interval / law(own["life"]).mean()
    availability = np.mean(works(problem.get("structure", {"series": list(up)}), up))
    return cost + problem.get("downtime_cost", 0) * (1 - availability), availability
