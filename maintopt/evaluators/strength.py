"""The life of a member with one normal strength, under repeated Gumbel loads.

Every peak meets the same strength, so the chances are multiplied for each strength and only then averaged.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from maintopt.arrays import Floats, chunks
from maintopt.evaluators.compounds import mixed_loss
from maintopt.lifetimes.tabulated import Curve, tabulate

# The strength's deviation may be so many times a load's.
MOST_SPREAD = 12
_REACH = 45.0


class Loads(NamedTuple):
    """The mean and the deviation of each load's greatest value in a period, and its periods per time."""

    mean: Floats
    sd: Floats
    rate: Floats


def strength_curve(mean: float, sd: float, decline: float, loads: Loads) -> Curve:
    """Return the survival curve. ``decline`` is the strength that is lost per time."""
    scale = loads.sd * np.sqrt(6) / np.pi
    mode = loads.mean - np.euler_gamma * scale
    # The trapezoid rule is exact to rounding once its step is well within both spreads.
    places = np.arange(-_REACH, _REACH, min(0.25, scale.min() / sd / 5)) if sd else np.zeros(1)
    shares = special.log_softmax(-(places**2) / 2)
    rates = np.log(loads.rate)[:, None] - (mean + sd * places - mode[:, None]) / scale[:, None]

    def loss(times: Floats) -> Floats:
        with np.errstate(over="ignore", divide="ignore"):
            exposure = np.log(times) + np.log(
                special.exprel(np.minimum(decline * times / scale[:, None], 700))
            )
            exposure += np.maximum(decline * times / scale[:, None] - 700, 0)
            return mixed_loss(shares, np.exp(rates[:, :, None] + exposure[:, None]).sum(axis=0))

    final = np.inf if decline else 0.0 if sd else float(np.exp(rates).sum())
    return tabulate(lambda times: np.concatenate([loss(times[own]) for own in chunks(len(times), 64)]), final)
