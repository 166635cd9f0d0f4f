"""Made-up services, and the restart model again from scipy.stats and plain sums."""

import numpy as np
from scipy import integrate, signal, stats

from tests import oracle

SIGNS = {"cost": 1, "availability": -1, "cost_effectiveness": -1, "discounted_cost": 1}


def service(**keys):
    stops = {"recovery": {"duration": 5, "cost_rate": 50}, "rejuvenation": {"duration": 2, "cost_rate": 40}}
    return {"kind": "rejuvenation"} | stops | keys


def masses(life, length):
    steps = np.arange(length)
    if life["distribution"] == "geometric":
        return stats.geom.pmf(steps + 1, life["p"])
    if life["distribution"] == "negative_binomial":
        return stats.nbinom.pmf(steps - life["successes"], life["successes"], life["p"])
    return np.diff(oracle.law(life).cdf(steps), prepend=0)


def figures(keys, triggers, uptime, failed, discounted=None):
    """Return every objective and rate at some triggers, by the formulas as the chapter has them."""
    (mu_a, c_s), (mu_c, c_p) = (
        (keys[stop]["duration"], keys[stop]["cost_rate"]) for stop in ("recovery", "rejuvenation")
    )
    lasted = 1 - failed
    length, spent = uptime + mu_a * failed + mu_c * lasted, c_s * mu_a * failed + c_p * mu_c * lasted
    found = {"trigger": triggers, "cost": spent / length, "availability": uptime / length}
    found |= {"cost_effectiveness": uptime / spent, "restart_downtime": mu_c * lasted / length}
    if discounted:
        gamma, (early, late) = keys["discount_factor"], discounted
        z_a, z_c = gamma**mu_a, gamma**mu_c
        spent = c_s * (1 - z_a) * early + c_p * (1 - z_c) * late
        found["discounted_cost"] = gamma / (1 - gamma) * spent / (1 - z_a * early - z_c * late)
    return found


def in_steps(keys, pmf=None, length=1500):
    """Try every step. The last stands for never."""
    if pmf is None:
        pmf = masses(keys["life"], length)
        if "degradation" in keys and keys.get("policy") != "aperiodic":
            pmf = np.convolve(pmf, masses(keys["degradation"], length))[:length]
    steps, gamma = np.arange(len(pmf)), keys.get("discount_factor", 0.5)
    failed, lead, worth = pmf.cumsum(), 0, gamma**steps
    if keys.get("policy") == "aperiodic":
        stage = masses(keys["degradation"], length)
        lead, worth = stage @ steps, worth * (stage @ worth)
    uptime = lead + np.concatenate([[0], (1 - failed).cumsum()[:-1]])
    discounted = ((worth * pmf).cumsum(), worth * (1 - failed)) if "discount_factor" in keys else None
    return figures(keys, steps, uptime, failed, discounted)


def in_time(keys, points=60_001):
    """Try a fine grid of times, adding the stages by the midpoint rule. The last stands for never."""
    stages = [oracle.law(keys[key]) for key in ("life", "degradation") if key in keys]
    times = np.linspace(0, sum(stage.isf(1e-9) for stage in stages), points)
    failed, lead = stages[0].cdf(times), 0
    if keys.get("policy") == "aperiodic":
        lead = stages[1].mean()
    elif len(stages) > 1:
        within = signal.fftconvolve(stages[0].cdf(times + times[1] / 2), np.diff(stages[1].cdf(times)))
        failed = np.concatenate([[0], within[: points - 1]]).clip(0, 1)
    return figures(keys, times, lead + integrate.cumulative_trapezoid(1 - failed, times, initial=0), failed)


def best(found, objective, limits=None):
    """Return the place of the best trigger that keeps the limits, or None."""
    limits = limits or {}
    kept = (found["availability"] >= limits.get("availability", 0)) & (
        found["cost"] <= limits.get("cost_rate", np.inf)
    )
    return int(np.where(kept, SIGNS[objective] * found[objective], np.inf).argmin()) if kept.any() else None
