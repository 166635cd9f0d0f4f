"""A series system as a menu: there the subsystems' losses add up, like their uses."""

import numpy as np

from maintopt.arrays import Floats, Indices, offsets, run_starts
from maintopt.solvers.coupled.goal import Options, Pick
from maintopt.solvers.menu import Knots, Menu, Reading

# A position is the exponential of a number within this of 0.
_REACH = 600.0


class SeriesCurves:
    """Some measures of the options, the objective first.

    A menu knows an option by one position, so each subsystem's options are laid side by side along the
    logarithm of that, with a gap between each stretch and the next.
    """

    def __init__(self, options: Options, measures: Indices) -> None:
        self._options, self._measures = options, measures
        starts = run_starts(options.owner)
        self._counts = np.diff(starts, append=len(options.owner))
        self._first = offsets(self._counts)
        self._pitch = (options.high - options.low)[starts] + 1
        self._squeeze = np.maximum(self._pitch * self._counts / (2 * _REACH), 1)
        self.typical = self._position(starts, options.high[starts])

    def read(self, items: Indices, positions: Floats) -> Reading:
        return Reading(*(each[self._measures] for each in self._options.read(*self.pick(items, positions))))

    def pick(self, items: Indices, positions: Floats) -> Pick:
        """Return the option and the parameter that each position stands for."""
        along = np.log(positions) * self._squeeze[items] + self._pitch[items] * self._counts[items] / 2
        place = ((along + 0.5) // self._pitch[items]).astype(np.intp)
        option = self._first[items] + place
        low, high = self._options.low[option], self._options.high[option]
        return Pick(option, np.clip(low + along - place * self._pitch[items], low, high))

    def menu(self) -> Menu:
        """Return the menu. Loss is convex in a unit's, and so is cost, so a stretch needs no inner knots."""
        options = self._options
        every, wide = np.arange(len(options.owner)), np.flatnonzero(options.high > options.low)
        knots = Knots.points(options.owner, self._position(every, options.low))
        ends = self._position(wide, options.high[wide])
        owner = np.insert(knots.owner, wide + 1, options.owner[wide])
        position = np.insert(knots.position, wide + 1, ends)
        return Menu.from_knots(self, Knots(owner, position, np.insert(knots.opens, wide + 1, False)))

    def _position(self, option: Indices, at: Floats) -> Floats:
        item = self._options.owner[option]
        along = (
            (option - self._first[item] - self._counts[item] / 2) * self._pitch[item]
            + at
            - self._options.low[option]
        )
        position: Floats = np.exp(along / self._squeeze[item])
        return position
