"""Each item's best option when the limits are replaced by prices."""

from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, chunks, least_in_runs
from maintopt.roots import find_roots
from maintopt.solvers.clock import Clock
from maintopt.solvers.menu import Menu, weigh


class Plan(NamedTuple):
    """A position for each item, the piece that it lies in, and the total of each measure."""

    position: Floats
    piece: Indices
    total: Floats


def lean(rise: Floats, fall: Floats) -> Floats:
    """Return a number with the sign of the slope that is close to linear in the log of the position."""
    with np.errstate(all="ignore"):
        return np.where(rise > 0, np.log(rise / fall), -np.inf)


class Pricer:
    """Minimises weighted values over a menu. It remembers each cell's last root, as the next start."""

    def __init__(self, menu: Menu, clock: Clock, tolerance: float = 1e-9) -> None:
        self.menu = menu
        self._clock = clock
        self._tolerance = tolerance
        # The share by which a least value may be too high, for a root that is off on the steepest curve.
        self.error = 1e3 * tolerance**2
        # Few cells ever hold a root, so each is given a place in the memory only when it first does.
        self._place = np.full(len(menu.position), -1)
        self._memory = np.empty((2 + 3 * len(menu.reading.value), 0))

    def best_plan(self, weights: Floats) -> Plan:
        """Return the plan of least weighted value."""
        menu = self.menu
        priced, inner = self._price_knots(weights)
        knots = least_in_runs(priced, menu.first[menu.item_pieces], menu.knot_owner)
        position, value = self._options_at(knots, inner)
        return Plan(position, menu.knot_piece[knots], value.sum(axis=1))

    def best_of_pieces(self, weights: Floats) -> tuple[Floats, Floats]:
        """Return each piece's position of least weighted value, and a floor under that value."""
        menu = self.menu
        priced, inner = self._price_knots(weights)
        knots = least_in_runs(priced, menu.first[:-1], menu.knot_piece)
        return self._options_at(knots, inner)[0], priced[knots] * (1 - self.error)

    def _options_at(self, knots: Indices, inner: Indices) -> tuple[Floats, Floats]:
        position, value = self.menu.position[knots], self.menu.reading.value.take(knots, axis=1)
        holds_root = np.zeros(len(self.menu.position), dtype=bool)
        holds_root[inner] = True
        moved = np.flatnonzero(holds_root[knots])
        places = self._place[knots[moved]]
        # The logarithm and back may step one float outside the cell.
        ends = self.menu.position[knots[moved] + 1]
        position[moved] = np.clip(np.exp(self._memory[0, places]), position[moved], ends)
        for row, remembered in zip(value, self._memory[2:], strict=False):
            row[moved] = remembered[places]
        return position, value

    def _price_knots(self, weights: Floats) -> tuple[Floats, Indices]:
        """Return the weighted value at each knot, and the cells where a root inside stands in for it."""
        reading = self.menu.reading
        priced = weigh(weights, reading.value)
        if self.menu.discrete:
            self._clock.check()
            return priced, np.empty(0, dtype=np.intp)
        rising = weigh(weights, reading.rise) > weigh(weights, reading.fall)
        cells = np.flatnonzero(self.menu.opens_cell & rising[1:] & ~rising[:-1])
        self._remember(cells[self._place[cells] < 0])
        least = np.empty(len(cells))
        self._clock.check()
        for rows in chunks(len(cells)):
            least[rows] = self._find_least(cells[rows], weights)
            self._clock.check()
        better = least <= priced[cells]
        priced[cells[better]] = least[better]
        return priced, cells[better]

    def _remember(self, cells: Indices) -> None:
        if len(cells):
            self._place[cells] = self._memory.shape[1] + np.arange(len(cells))
            fresh = np.zeros((len(self._memory), len(cells)))
            fresh[0], fresh[1] = np.log(self.menu.curves.typical[self.menu.knot_owner[cells]]), 2.0
            self._memory = np.hstack([self._memory, fresh])

    def _find_least(self, cells: Indices, weights: Floats) -> Floats:
        """Return the least weighted value inside each cell.

        A column of the memory holds the root's logarithm, the derivative of the lean, and the reading there.
        """
        menu, places = self.menu, self._place[cells]
        memory = self._memory.take(places, axis=1)
        value, rise, fall = memory[2:].reshape(3, len(weights), -1)
        items = menu.knot_owner[cells]

        def lean_at(active: Indices, point: Floats) -> Floats:
            reading = menu.curves.read(items[active], np.exp(point))
            rows = slice(None) if len(active) == len(items) else active
            value[:, rows], rise[:, rows], fall[:, rows] = reading
            return lean(weigh(weights, reading.rise), weigh(weights, reading.fall))

        # The last reading, under the new weights, gives a first Newton step for nothing.
        step = lean(weigh(weights, rise), weigh(weights, fall)) / memory[1]
        start = memory[0] - np.where(np.isfinite(step), np.clip(step, -3, 3), 0.0)
        bracket = np.log(menu.position[cells]), np.log(menu.position[cells + 1])
        start = np.where(start < bracket[1], start, np.maximum(bracket[1] - 0.5, sum(bracket) / 2))
        memory[0], memory[1] = find_roots(lean_at, bracket, start, memory[1], self._tolerance)
        for row, found in zip(self._memory, memory, strict=True):
            row[places] = found
        return weigh(weights, value)
