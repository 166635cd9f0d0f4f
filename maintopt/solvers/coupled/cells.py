"""The options as the search sees them: points, and stretches that are halved as it closes in."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from maintopt.arrays import Floats, Indices, Mask, run_starts, spans
from maintopt.solvers.coupled.goal import Goal, log_chances

_FIRST_WIDTH = 0.6
_NARROWEST = 1e-7


class Cells:
    """A growing table of cells. ``features`` is by feature, end and cell; a point has one end if all do.

    The features are the two log chances, and then each later measure as a share of its scale. Those measures
    are taken on a tangent, so no sum of features with weights of 0 or more is lower anywhere
    inside a cell than at both of its ends.
    """

    def __init__(self, goal: Goal) -> None:
        self._goal, options = goal, goal.options
        self.ends = 2 if (options.high > options.low).any() else 1
        self.is_stretch = (options.high > options.low)[run_starts(options.owner)]
        counts = np.ceil((options.high - options.low) / _FIRST_WIDTH).clip(min=1).astype(np.intp)
        self.option = np.repeat(np.arange(len(counts)), counts)
        step = ((options.high - options.low) / counts)[self.option]
        place = spans(0 * counts, counts)
        self.span = options.low[self.option] + step * np.array([place, place + 1])
        self.features = self._features(self.option, self.span)
        self._halves = np.zeros(len(self.option), dtype=np.intp)
        self.count = len(self.option)

    def can_halve(self, cells: Indices) -> Mask:
        """Return which of some cells are wide enough to halve."""
        wide: Mask = self.span[1, cells] - self.span[0, cells] > _NARROWEST
        return wide

    def halves(self, cells: Indices) -> Indices:
        """Return the first half of each cell; the second is the next."""
        new = np.unique(cells[self._halves[cells] == 0])
        if len(new):
            low, high = self.span[:, new]
            span = (
                np.array([[low, (low + high) / 2], [(low + high) / 2, high]])
                .transpose(0, 2, 1)
                .reshape(2, -1)
            )
            rows = slice(self.count, self.count + 2 * len(new))
            if rows.stop > len(self.option):
                self.option, self._halves = _longer(self.option, rows.stop), _longer(self._halves, rows.stop)
                self.span, self.features = _longer(self.span, rows.stop), _longer(self.features, rows.stop)
            self.option[rows], self.span[:, rows] = np.repeat(self.option[new], 2), span
            self.features[:, :, rows] = self._features(self.option[rows], span)
            self._halves[new], self.count = np.arange(rows.start, rows.stop, 2), rows.stop
        return self._halves[cells]

    def _features(self, option: Indices, span: Floats) -> Floats:
        points = np.vstack([span, span.mean(axis=0)])
        value, rise, fall = np.stack([self._goal.options.read(option, each) for each in points], axis=2)
        # Over a wide cell the middle's tangent can sink far below 0, and the lower end's cannot.
        touch = np.where(2 * value[1:, :2].min(axis=1) >= value[1:, 2], 2, value[1:, :2].argmin(axis=1))[
            :, None
        ]
        height, slope, at = (
            np.take_along_axis(each, touch, axis=1) for each in (value[1:], (rise - fall)[1:], points[None])
        )
        uses = (height + slope * (span - at)) / self._goal.scale[1:, None, None]
        return np.concatenate([log_chances(value[0, :2]), uses])[:, : self.ends]


def _longer(table: NDArray[Any], more: int) -> NDArray[Any]:
    return np.pad(table, [(0, 0)] * (table.ndim - 1) + [(0, more)])
