"""The model again, from scipy.stats, quadrature and brute force. It shares no code with maintopt."""

import functools

import numpy as np
from scipy import special, stats


def law(life):
    """Return the frozen SciPy distribution of a life."""
    mean, shape, sigma = life.get("mean"), life.get("shape"), life.get("sigma")
    match life["distribution"]:
        case "weibull":
            return stats.weibull_min(shape, scale=life.get("scale") or mean / special.gamma(1 + 1 / shape))
        case "exponential":
            return stats.expon(scale=mean)
        case "lognormal":
            return stats.lognorm(
                sigma, scale=np.exp(life["mu"]) if "mu" in life else mean / np.exp(sigma**2 / 2)
            )
        case "gamma":
            return stats.gamma(shape, scale=life.get("scale") or mean / shape)
        case "inverse_gaussian":
            return stats.invgauss((life["sd"] / mean) ** 2, scale=mean**3 / life["sd"] ** 2)
    return stats.truncnorm(-mean / life["sd"], np.inf, loc=mean, scale=life["sd"])


def _uptime(life, intervals):
    edges = np.unique(np.concatenate([[0], np.geomspace(1e-9, 1, 300) * intervals.max(), intervals]))
    nodes, weights = np.polynomial.legendre.leggauss(12)
    half = np.diff(edges)[:, None] / 2
    pieces = (life.sf(edges[:-1, None] + half * (nodes + 1)) * half) @ weights
    return np.interp(intervals, edges[1:], np.cumsum(pieces))


def _renewals(life, intervals):
    """Sum the convolutions, which for a gamma law are gamma laws."""
    assert life.dist.name in ("gamma", "expon")
    shape = life.args[0] if life.args else 1
    terms = np.arange(1, 40 + 4 * int(intervals.max() / life.mean()))[:, None]
    return special.gammainc(terms * shape, intervals / life.kwds["scale"]).sum(axis=0)


def rates(part, intervals, downtime_cost=0):
    """Return cost, downtime and labour per operating time at some intervals; infinity is run to failure."""
    life, policy = law(part["life"]), part.get("policy", "age")
    intervals = np.asarray(intervals, dtype=float)
    finite = np.where(np.isinf(intervals), life.mean(), intervals)
    if policy == "age":
        pms, failures = np.array([life.sf(finite), life.cdf(finite)]) / _uptime(life, finite)
    else:
        pms = 1 / finite
        failures = (_renewals(life, finite) if policy == "block" else -life.logsf(finite)) / finite
    pms, failures = (
        np.where(np.isinf(intervals), 0, pms),
        np.where(np.isinf(intervals), 1 / life.mean(), failures),
    )
    downtime = pms * part.get("pm_duration", 0) + failures * part.get("repair_duration", 0)
    cost = pms * part["pm_cost"] + failures * part["failure_cost"] + downtime_cost * downtime
    return np.array(
        [cost, downtime, pms * part.get("pm_labour", 0) + failures * part.get("repair_labour", 0)]
    )


def options(part, problem, points):
    """Return the intervals that brute force tries for a part."""
    listed = part.get("allowed_intervals") or problem.get("allowed_intervals")
    low, high = part.get("min_interval", 0), part.get("max_interval", np.inf)
    grid = np.clip(law(part["life"]).mean() * np.geomspace(0.01, 8, points), low, high)
    found = [interval for interval in listed if low <= interval <= high] if listed else list(grid)
    return np.unique(found + [np.inf] * (high == np.inf and part.get("policy") != "minimal_repair"))


def totals(problem, choices):
    """Return the cost, availability and labour of every combination of each part's choices."""
    suspended = problem.get("ageing") == "suspended"
    shares = []
    for part, intervals in zip(problem["components"], choices, strict=True):
        cost, downtime, labour = rates(part, intervals, problem.get("downtime_cost", 0))
        shares.append(np.array([cost, downtime if suspended else np.log1p(downtime), labour]))
    cost, loss, labour = functools.reduce(lambda a, b: (a[:, :, None] + b[:, None]).reshape(3, -1), shares)
    return cost, 1 / (1 + loss) if suspended else np.exp(-loss), labour


def brute_force(problem, points=400):
    """Return the best objective among the plans on a grid that keep the limits, or None."""
    cost, availability, labour = totals(
        problem, [options(part, problem, points) for part in problem["components"]]
    )
    limits = problem.get("limits", {})
    kept = (availability >= limits.get("availability", 0)) & (labour <= limits.get("labour_rate", np.inf))
    kept &= cost <= limits.get("cost_rate", np.inf)
    if not kept.any():
        return None
    return availability[kept].max() if problem.get("objective") == "availability" else cost[kept].min()


def price(problem, result):
    """Return the cost, availability and labour of a result's plan."""
    return [
        float(each[0])
        for each in totals(problem, result.items["interval"].fillna(np.inf).to_numpy()[:, None])
    ]
