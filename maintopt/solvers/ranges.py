"""How far each item can move from its position before its weighted value grows by a given share."""

import numpy as np

from maintopt.arrays import Floats, Indices, chunks, least_in_runs
from maintopt.roots import find_roots
from maintopt.solvers.menu import Menu, read_all, weigh
from maintopt.solvers.pricing import lean

_TOLERANCE = 2e-5


def near_ranges(menu: Menu, weights: Floats, position: Floats, share: float) -> tuple[Floats, Floats]:
    """Return the ends of the unbroken run of options, around each position, that stay within the share."""
    value = weigh(weights, read_all(menu.curves, np.arange(len(position)), position).value)
    level = value * (1 + share)
    owner, place, priced = _landmarks(menu, weights)
    starts = np.searchsorted(owner, np.arange(len(position)))
    has_curve = np.bincount(menu.knot_owner[:-1][menu.opens_cell], minlength=len(position)) > 0
    too_dear = priced > level[owner]
    ends = []
    for side in (-1, 1):
        distance = side * (np.log(np.minimum(place, 1e300)) - np.log(np.minimum(position, 1e300))[owner])
        walls = np.where(too_dear & (distance > 0), distance, np.inf)
        wall = least_in_runs(walls, starts, owner)
        last = least_in_runs(np.where(distance < walls[wall][owner], -distance, np.inf), starts, owner)
        passed = distance[last] > 0
        end = np.where(passed, place[last], position)
        items = np.flatnonzero(has_curve & (walls[wall] < np.inf) & (place[wall] < np.inf) & (end < np.inf))
        for rows in chunks(len(items)):
            own = items[rows]
            end[own] = _cross(menu, weights, own, (end[own], place[wall[own]]), value[own], share)
        ends.append(end)
    return ends[0], ends[1]


def _landmarks(menu: Menu, weights: Floats) -> tuple[Indices, Floats, Floats]:
    """Return the owner, position and weighted value of every knot, and of every peak between two knots."""
    rising = weigh(weights, menu.reading.rise) > weigh(weights, menu.reading.fall)
    cells = np.flatnonzero(menu.opens_cell & rising[:-1] & ~rising[1:])
    items = menu.knot_owner[cells]

    def falling(active: Indices, point: Floats) -> Floats:
        reading = read_all(menu.curves, items[active], np.exp(point))
        return -lean(weigh(weights, reading.rise), weigh(weights, reading.fall))

    low, high = np.log(menu.position[cells]), np.log(menu.position[cells + 1])
    peaks = np.exp(find_roots(falling, (low, high), low + 0.3, np.ones(len(cells)), 1e-3)[0])
    heights = weigh(weights, read_all(menu.curves, items, peaks).value)
    return (
        np.insert(menu.knot_owner, cells + 1, items),
        np.insert(menu.position, cells + 1, peaks),
        np.insert(weigh(weights, menu.reading.value), cells + 1, heights),
    )


def _cross(
    menu: Menu, weights: Floats, items: Indices, between: tuple[Floats, Floats], value: Floats, share: float
) -> Floats:
    """Return where the weighted value passes the level, between a position within it and one beyond."""
    inside, outside = np.log(between[0]), np.log(between[1])
    side = np.sign(outside - inside)

    def excess(active: Indices, distance: Floats) -> Floats:
        reading = menu.curves.read(items[active], np.exp(inside[active] + side[active] * distance))
        with np.errstate(all="ignore"):
            growth = np.maximum(weigh(weights, reading.value) / value[active] - 1, 0)
        # Near a minimum the value is a parabola, so its square root is nearly a line.
        root: Floats = np.sqrt(np.fmin(growth, 1e6) / share)
        return root - 1

    bracket = np.zeros(len(items)), np.abs(outside - inside)
    distance, _ = find_roots(excess, bracket, np.full(len(items), 0.14), np.full(len(items), 7.0), _TOLERANCE)
    crossing: Floats = np.exp(inside + side * distance)
    return crossing
