"""One menu out of several for each item, where an item takes its option from any one of its own."""

import numpy as np

from maintopt.arrays import Floats, Indices, run_starts
from maintopt.solvers.menu import Curves, Menu, Reading

# A position says which alternative it is by its order of magnitude. Powers of 2 lose no digit.
_FACTORS, _REACH = 2.0 ** np.array([0, 400, -400]), 2.0**199


class Alternatives:
    """The curves of the items. ``owner`` gives, in order, the item of each alternative: three at most."""

    def __init__(self, curves: Curves, owner: Indices) -> None:
        self._curves, self._owner, self._first = curves, owner, run_starts(owner)
        self.typical = curves.typical[self._first]

    def encode(self, alternatives: Indices, positions: Floats) -> Floats:
        """Return the items' positions for some of the alternatives' own."""
        rank = alternatives - self._first[self._owner[alternatives]]
        finite = np.where(positions == np.inf, _REACH, positions.clip(1 / _REACH, _REACH / 2))
        return np.asarray(finite * _FACTORS[rank])

    def decode(self, items: Indices, positions: Floats) -> tuple[Indices, Floats]:
        """Return the alternatives, and their own positions."""
        rank = (positions > 1.5 * _REACH) + 2 * (positions < 0.7 / _REACH)
        own = positions / _FACTORS[rank]
        return self._first[items] + rank, np.where(own > 0.75 * _REACH, np.inf, own)

    def read(self, items: Indices, positions: Floats) -> Reading:
        return self._curves.read(*self.decode(items, positions))

    def menu(self, each: Menu) -> Menu:
        """Return the items' menu, from that of the alternatives."""
        position = self.encode(each.knot_owner, each.position)
        return Menu(self, self._owner[each.owner], each.first, position, each.reading)
