"""A law as the keys that name it, so that a law made in Python can stand in a problem."""

from typing import Any

import numpy as np

from maintopt.lifetimes.discrete import Geometric, NegativeBinomial
from maintopt.lifetimes.gamma import Gamma
from maintopt.lifetimes.inverse_gaussian import InverseGaussian
from maintopt.lifetimes.normal import Lognormal, Normal
from maintopt.lifetimes.weibull import Exponential, Weibull

# By exact class, since a user's subclass may be another law. Each key has the attribute that holds it.
_KEYS: dict[type, tuple[str, dict[str, str]]] = {
    Weibull: ("weibull", {"scale": "scale", "shape": "shape"}),
    Exponential: ("exponential", {"mean": "scale"}),
    Lognormal: ("lognormal", {"mu": "mu", "sigma": "sigma"}),
    Gamma: ("gamma", {"scale": "scale", "shape": "shape"}),
    Normal: ("normal", {"mean": "centre", "sd": "sd"}),
    InverseGaussian: ("inverse_gaussian", {"mean": "mean", "sd": "sd"}),
    Geometric: ("geometric", {"p": "p"}),
    NegativeBinomial: ("negative_binomial", {"successes": "successes", "p": "p"}),
}
# A list, its entry, that entry's list, its entry, and its life.
_DEEPEST = 5


def keys_of_law(value: Any) -> Any:
    """Return the keys of a law of one part; anything else comes back as it is."""
    if type(value) not in _KEYS or np.size(value.mean) != 1:
        return value
    name, keys = _KEYS[type(value)]
    return {"distribution": name} | {key: getattr(value, held).item() for key, held in keys.items()}


def with_laws_as_keys(data: Any, depth: int = _DEEPEST) -> Any:
    """Return plain data with keys in place of its laws. What holds none is not copied."""
    if not depth or type(data) not in (dict, list, tuple):
        return keys_of_law(data)
    changed = {
        key: new
        for key, old in (data.items() if isinstance(data, dict) else enumerate(data))
        if type(old) not in (str, float, int) and (new := with_laws_as_keys(old, depth - 1)) is not old
    }
    if not changed:
        return data
    return data | changed if isinstance(data, dict) else [changed.get(*each) for each in enumerate(data)]
