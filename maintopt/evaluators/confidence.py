"""Intervals of 95 % confidence for what was estimated from runs."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from maintopt.arrays import Floats

_TAIL = 0.025


def share_interval(hits: ArrayLike, runs: int) -> tuple[Floats, Floats]:
    """Return Clopper and Pearson's interval of a chance, which holds even where no run had a hit."""
    seen = np.asarray(hits, dtype=float)
    low = special.betaincinv(np.maximum(seen, 1), runs - seen + 1, _TAIL)
    high = special.betaincinv(seen + 1, np.maximum(runs - seen, 1), 1 - _TAIL)
    return np.where(seen > 0, low, 0.0), np.where(seen < runs, high, 1.0)


def mean_margin(total: ArrayLike, squares: ArrayLike, runs: int) -> Floats:
    """Return half the width of Student's interval of a mean, from a sum and a sum of squares."""
    spread = np.maximum(np.asarray(squares) - np.asarray(total) ** 2 / runs, 0.0) / (runs - 1)
    margin: Floats = special.stdtrit(runs - 1, 1 - _TAIL) * np.sqrt(spread / runs)
    return margin


def jackknife_margin(left_out: Floats) -> Floats:
    """Return half the width of an interval, from a figure with each section of the runs left out in turn."""
    if (count := len(left_out)) < 2:
        return np.full(left_out.shape[1:], np.nan)
    margin: Floats = special.stdtrit(count - 1, 1 - _TAIL) * np.sqrt(count - 1) * left_out.std(axis=0)
    return margin
