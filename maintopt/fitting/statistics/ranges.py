"""The laws that a problem takes. An estimate outside them is no life to plan on."""

import numpy as np

from maintopt.arrays import Floats

_SPREADS = {"weibull": (0.05, 500), "gamma": (0.05, 1e5), "lognormal": (0.002, 5), "exponential": (1, 1)}
_RELATIVE_SPREADS = {"normal": (1.001e-3, 1e6), "inverse_gaussian": (1.001e-3, 9.99)}
FITTED_LAWS = (*_SPREADS, *_RELATIVE_SPREADS)


def nearest_law(name: str, size: Floats, spread: Floats) -> tuple[Floats, Floats]:
    """Return the nearest sizes and spreads that are within range."""
    size = np.clip(size, *((-40.0, 40.0) if name == "lognormal" else (1e-15, 1e17)))
    least, most = _SPREADS.get(name) or np.outer(_RELATIVE_SPREADS[name], size)
    return size, np.clip(spread, least, np.minimum(most, 1e18))
