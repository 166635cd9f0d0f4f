"""A survival curve that can only be worked out over its body, continued at both ends and tabulated."""

import math
from collections.abc import Callable

import numpy as np

from maintopt.arrays import Floats
from maintopt.errors import OutOfReach
from maintopt.lifetimes.tabulated import Curve, tabulate

_STEP = 1e-3


def time_at_level(
    cumulative_hazard: Callable[[Floats], Floats], level: float, typical: float, rounds: int = 11
) -> float:
    """Return when a cumulative hazard reaches a level, without asking it about much later times."""

    def reached(time: float) -> bool:
        return bool(cumulative_hazard(np.array([time]))[0] >= level)

    low = high = typical
    while not reached(high):
        if (high := (low := high) * (1.3 if high < 50 * typical else 8)) > 1e200:
            return math.inf
    while low > 1e-280 and reached(low):
        low, high = low / 30, low
    for _ in range(rounds):
        times = np.geomspace(low, high, 17)
        past = int(np.clip(np.count_nonzero(cumulative_hazard(times) < level), 1, 16))
        low, high = times[past - 1], times[past]
    return float(high)


def tabulate_body(
    cumulative_hazard: Callable[[Floats], Floats],
    typical: float,
    levels: tuple[float, float],
    accuracy: Callable[[], float],
    final_hazard: float | None = None,
) -> Curve:
    """Tabulate a cumulative hazard between two of its levels, to the accuracy that it turns out to have.

    Before them it is a power of t. So it is after them if the final hazard is known to be 0 or infinite; else
    the hazard stays as it was.
    """
    start, end = (time_at_level(cumulative_hazard, level, typical, 4) for level in levels)
    if not 1e-270 < start < end * (1 - _STEP) < math.inf:
        raise OutOfReach("the survival curve has a step, or does not run from 1 to 0")
    first, after, before, last = cumulative_hazard(
        np.array([start, start * (1 + _STEP), end * (1 - _STEP), end])
    )
    if not (first < after and before < last < math.inf):
        raise OutOfReach("the survival curve has a step")
    early, late = math.log(after / first) / math.log1p(_STEP), math.log(before / last) / math.log1p(-_STEP)
    hazard = (last - before) / (end * _STEP)
    as_power = final_hazard in (0, math.inf)

    def whole(times: Floats) -> Floats:
        inside = (times > start) & (times < end)
        with np.errstate(over="ignore"):
            tail = last * (times / end) ** late if as_power else last + hazard * (times - end)
            found = np.where(times <= start, first * (times / start) ** early, tail)
        if inside.any():
            found[inside] = cumulative_hazard(times[inside])
        return np.asarray(found)

    final = (math.inf if late > 1 else 0.0) if as_power else hazard
    return tabulate(whole, final, accuracy(), (start, end))
