"""The calendar model again, by enumeration and scipy.stats. It shares no code with maintopt."""

import functools
import itertools
import json

import numpy as np
from scipy import optimize, special

from tests import oracle


def part(name="seal", scale=100, shape=2.5, **keys):
    life = {"distribution": "weibull", "scale": scale, "shape": shape}
    return {
        "name": name,
        "life": life,
        "policy": "minimal_repair",
        "pm_cost": 10,
        "failure_cost": 60,
        "age": 0,
    } | keys


def calendar(*parts, **keys):
    return {"kind": "calendar", "periods": 8, "period_length": 20, "components": list(parts), **keys}


def dated(*parts, **keys):
    return calendar(
        *parts, **{"time_unit": "day", "start_date": "2027-01-04", "period_length": "week"} | keys
    )


def random_plant(seed, parts=3, periods=5):
    """Return a small plant with a random choice of every rule."""
    random = np.random.default_rng(seed)

    def sometimes(chance, **keys):
        return keys if random.random() < chance else {}

    def by_period(*values):
        return random.choice(values, periods).tolist()

    components = []
    for at in range(parts):
        own = part(f"p{at}", random.uniform(50, 140), random.uniform(0.8, 3.5), pm_cost=random.uniform(3, 25))
        own |= sometimes(0.7, age=random.uniform(0, 50)) | sometimes(0.5, group=f"g{random.integers(2)}")
        life = {"distribution": "gamma", "shape": int(random.integers(2, 7)), "scale": random.uniform(10, 25)}
        own |= sometimes(0.4, life=life, policy=str(random.choice(["age", "block"])))
        own["pm_labour"] = {"fitter": int(random.integers(1, 7))} | sometimes(0.4, electrician=2)
        barred, fixed = random.permutation(periods)[:2].tolist()
        own |= sometimes(0.3, forbidden=[barred]) | sometimes(0.2, fixed=[fixed])
        components.append(own | sometimes(0.3, max_interval=random.uniform(50, 90)))
    keys = sometimes(0.8, setup_cost=by_period(0, 12, 12)) | sometimes(0.5, cost_factor=by_period(1, 1, 1.6))
    keys |= sometimes(0.3, capacity=8) or {"capacity": {"fitter": by_period(3, 7, 9), "electrician": 2}}
    keys |= sometimes(0.3, overtime_cost=random.uniform(0.5, 4)) | sometimes(0.4, exclusive=[["p0", "p1"]])
    return calendar(*components, periods=periods, **keys)


def _counts(own, age):
    """Return the expected failures within a time, from an age. A gamma law's phases make those exact."""
    law = oracle.law(own["life"])
    if own["policy"] == "minimal_repair":
        return lambda time: law.logsf(age) - law.logsf(age + time)
    shape, scale = own["life"]["shape"], own["life"]["scale"]
    done = np.arange(shape)
    chance = (age / scale) ** done / special.factorial(done)
    needed = np.arange(1, 60)[:, None] * shape - done
    return lambda time: (
        (special.gammainc(needed, np.asarray(time)[..., None, None] / scale) @ chance).sum(axis=-1)
        / chance.sum()
    )


def _least(curve, low, high):
    if high <= low:
        return float(curve(low))
    grid = np.linspace(low, high, 300)
    at = int(np.argmin(values := curve(grid)))
    near = optimize.minimize_scalar(
        curve, bounds=(grid[max(at - 1, 0)], grid[min(at + 1, 299)]), method="bounded"
    )
    return min(float(near.fun), float(values[at]))


@functools.cache
def _end_charge(text, age, untouched):
    own = json.loads(text)
    fresh, cap, (pm, failure) = (
        _counts(own, 0.0),
        own.get("max_interval", np.inf),
        (own["pm_cost"], own["failure_cost"]),
    )
    patched, life = own["policy"] == "minimal_repair", own["life"]
    if patched and cap == np.inf and life["shape"] <= 1:
        return pm
    best = (
        life["scale"] * (pm / failure / (life["shape"] - 1)) ** (1 / life["shape"])
        if patched and life["shape"] > 1
        else 0
    )
    far = (
        cap
        if cap < np.inf
        else max(3 * best, 10 * oracle.law(life).mean())
        if patched
        else 10 * oracle.law(life).mean()
    )
    rate = _least(lambda time: (pm + failure * fresh(time)) / time, 0.01, far)
    rate = min(rate, failure / oracle.law(life).mean()) if cap == np.inf and not patched else rate
    start = own["age"] * untouched
    counts, end = _counts(own, start), cap if cap < np.inf else age + far
    return _least(
        lambda time: pm + failure * (counts(time - start) - counts(age - start)) - rate * (time - age),
        age,
        end,
    )


def own_cost(problem, own, periods):
    """Return a part's cost with its end charge; infinity if it breaks one of its own rules."""
    length, cap = problem["period_length"], own.get("max_interval", np.inf)
    factors = np.broadcast_to(problem.get("cost_factor", 1), problem["periods"])
    if set(own.get("fixed", ())) - set(periods) or set(own.get("forbidden", ())) & set(periods):
        return np.inf
    cost, age, time, counts = 0.0, own["age"], 0.0, _counts(own, own["age"])
    for period, factor in enumerate(factors):
        if period in periods:
            cost, age, time, counts = cost + factor * own["pm_cost"], 0.0, 0.0, _counts(own, 0.0)
        cost += factor * own["failure_cost"] * float(counts(time + length) - counts(time))
        time += length
        if age + time > cap:
            return np.inf
    return cost + _end_charge(json.dumps(own), age + time, not periods)


def brute_force(problem):
    """Return the least cost, and the fewest hours short of any calendar that keeps the other rules."""
    parts, count = problem["components"], problem["periods"]
    sets = np.array(list(itertools.product([0, 1], repeat=count)))
    picks = np.indices([len(sets)] * len(parts)).reshape(len(parts), -1)
    stops = dict(zip((own["name"] for own in parts), sets[picks], strict=True))
    costs = [
        np.array([own_cost(problem, own, np.flatnonzero(each).tolist()) for each in sets]) for own in parts
    ]
    total = sum(cost[pick] for cost, pick in zip(costs, picks, strict=True))
    for group in {own.get("group") for own in parts}:
        opened = sum(stops[own["name"]] for own in parts if own.get("group") == group) > 0
        total += opened @ np.broadcast_to(problem.get("setup_cost", 0), count)
    for names in problem.get("exclusive", ()):
        total[(sum(stops[name] for name in names) > 1).any(axis=1)] = np.inf
    capacity, short = problem["capacity"], 0
    for craft, hours in capacity.items() if isinstance(capacity, dict) else [(None, capacity)]:
        needs = [own["pm_labour"].get(craft, 0) if craft else sum(own["pm_labour"].values()) for own in parts]
        short += np.maximum(
            sum(need * each for need, each in zip(needs, stops.values(), strict=True)) - hours, 0
        ).sum(axis=1)
    fewest = short[total < np.inf].min(initial=10**6)
    if "overtime_cost" in problem:
        return (total + problem["overtime_cost"] * short).min(), 0
    return total[short == 0].min(), fewest
