"""Many bracketed roots at once.

SciPy's elementwise solver cannot start from a nearby root, and costs milliseconds a call. Prices move a
little at a time over thousands of calls, so a warm start is most of the speed.
"""

from collections.abc import Callable

import numpy as np

from maintopt.arrays import Floats, Indices, Mask


def find_roots(
    function: Callable[[Indices, Floats], Floats],
    bracket: tuple[Floats, Floats],
    start: Floats,
    slope: Floats,
    tolerance: float,
) -> tuple[Floats, Floats]:
    """Find where functions of order 1 cross 0 from below, by secant steps with bisection as a safeguard.

    ``function`` takes the numbers of the roots still sought and a point for each; it may be infinite.
    ``slope`` is a guess at its derivative. Returns the roots, each being the last point at which its
    function was called, and the derivatives there.
    """
    low, high = bracket
    roots, slopes = start.copy(), slope.copy()
    active = np.arange(len(start))
    point = np.where((start > low) & (start < high), start, (low + high) / 2)
    last_point = last_value = point
    for step in range(200):
        value = function(active, point)
        with np.errstate(all="ignore"):
            if step:
                secant = (value - last_value) / (point - last_point)
                slope = np.where((secant > 0) & (secant < np.inf), secant, slope)
            move = value / slope
        below = value < 0
        low, high = np.where(below, point, low), np.where(below, high, point)
        settled: Mask = (np.abs(move) <= tolerance) & (np.abs(value) <= 1e3 * tolerance)
        settled |= high - low <= tolerance
        roots[active], slopes[active] = point, slope
        if settled.all():
            break
        if settled.any():
            going = np.flatnonzero(~settled)
            active, low, high, slope = active[going], low[going], high[going], slope[going]
            point, value, move = point[going], value[going], move[going]
        last_point, last_value, point = point, value, point - move
        trusted = (point > low) & (point < high) & (step < 9 or step % 3 != 0)
        point = np.where(trusted, point, (low + high) / 2)
    return roots, slopes


def bisect_logs(is_past: Callable[[Floats], Mask], bracket: tuple[Floats, Floats], steps: int) -> Floats:
    """Return points just past where a test starts to hold, by halving brackets on a log scale."""
    low, high = np.log(bracket)
    for _ in range(steps):
        past = is_past(np.exp(middle := (low + high) / 2))
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return np.asarray(np.exp(high))
