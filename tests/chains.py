"""Small state models, and their figures by plain linear algebra."""

import numpy as np
from scipy import linalg

import maintopt


def model(transitions, down=("down",), **keys):
    """Return a problem from (from, to, time, more keys). A number is a rate, and a law a life."""
    names = list(dict.fromkeys(name for each in transitions for name in each[:2]))
    listed = [
        {"from": source, "to": target}
        | ({"rate": time} if not isinstance(time, dict) else time if "duration" in time else {"life": time})
        | dict(*more)
        for source, target, time, *more in transitions
    ]
    states = [{"name": name, "up": name not in down} for name in names]
    return {"kind": "states", "states": states, "transitions": listed} | keys


def gamma(shape, scale):
    return {"distribution": "gamma", "shape": shape, "scale": scale}


def by_matrices(rates, up, time):
    """Return the figures of an irreducible chain that starts in its first state."""
    generator = rates - np.diag(rates.sum(axis=1))
    shares = linalg.null_space(generator.T)[:, 0]
    inner, count = generator[np.ix_(up, up)], len(up)
    mean = np.linalg.solve(-inner, np.ones(up.sum()))
    summed = linalg.expm(np.block([[generator, up[:, None]], [np.zeros((1, count + 1))]]) * time)
    return {
        "availability": shares[up].sum() / shares.sum(),
        "mttf": mean[0],
        "life_sd": np.sqrt(2 * np.linalg.solve(-inner, mean)[0] - mean[0] ** 2),
        "reliability": linalg.expm(inner * time)[0].sum(),
        "point_availability": summed[0, :count][up].sum(),
        "mission_availability": summed[0, -1] / time,
    }


def assert_simulation_agrees(problem, runs=20_000):
    estimates = maintopt.simulate(problem, runs=runs, workers=1).tables["estimates"]
    margin = estimates["high"] - estimates["low"] + 1e-12
    assert (abs(estimates["value"] - estimates["formula"]) <= margin).all(), estimates
