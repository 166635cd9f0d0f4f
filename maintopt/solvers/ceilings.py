"""Cuts items' curves down to the stretches on which a measure of their own stays under a ceiling."""

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.roots import find_roots
from maintopt.solvers.menu import Curves, Knots, read_all
from maintopt.solvers.pricing import lean
from maintopt.solvers.search import ROUNDING

# A crossing is sought this far inside the ceiling, so that the root found is on the right side.
_MARGIN = 2e-11


def keep_under(knots: Knots, curves: Curves, ceiling: Floats) -> Knots:
    """Return the stretches on which the curves' first measure is within each item's ceiling."""

    def slope(items: Indices, position: Floats) -> Floats:
        reading = read_all(curves, items, position)
        return lean(reading.rise[0], reading.fall[0])

    def excess(items: Indices, position: Floats) -> Floats:
        with np.errstate(all="ignore"):
            over: Floats = np.log(read_all(curves, items, position).value[0] / ceiling[items])
        return np.where(np.isnan(over), -np.inf, over + _MARGIN)

    # With its turns as knots the measure is monotone in each cell, and so crosses at most once there.
    for function in (slope, excess):
        above = function(knots.owner, knots.position) > 0
        cells = np.flatnonzero(
            ~knots.opens[1:] & (above[1:] != above[:-1]) & (ceiling[knots.owner[1:]] < np.inf)
        )
        items, sign = knots.owner[cells], np.where(above[cells], -1.0, 1.0)
        bracket = np.log(knots.position[cells]), np.log(knots.position[cells + 1])

        def crossing(active: Indices, point: Floats) -> Floats:
            return sign[active] * function(items[active], np.exp(point))  # noqa: B023

        start = np.log(curves.typical[items])
        knots = knots.insert(
            cells, np.exp(find_roots(crossing, bracket, start, np.ones(len(cells)), 1e-14)[0])
        )
    kept = excess(knots.owner, knots.position) <= _MARGIN + ROUNDING
    opens = knots.opens | ~np.roll(kept, 1)
    return Knots(knots.owner[kept], knots.position[kept], opens[kept])
