"""The commonest MILP here: pick one column from each group, under a few rows."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, least_in_runs, run_starts
from maintopt.solvers.clock import Clock
from maintopt.solvers.program import Program

if TYPE_CHECKING:
    from scipy import sparse


@dataclass(frozen=True)
class Selection:
    """Minimise ``cost @ z + s`` subject to ``rows @ z - soft * s <= room``, with s >= 0.

    z is 1 for one column of each ``group`` and 0 for the others. Groups count from 0, in order.
    """

    group: Indices
    cost: Floats
    rows: "Floats | sparse.csr_array[np.float64]"
    room: Floats
    soft: Mask
    gap: float

    @classmethod
    def scaled(
        cls, group: Indices, cost: Floats, rows: Floats, room: Floats, soft: Mask, gap: float
    ) -> "Selection":
        """Return the same problem with no negative coefficient, and each hard row of order 1000.

        A solver's tolerances are absolute, so this keeps them small beside what each row decides.
        """
        least = np.minimum.reduceat(rows, run_starts(group), axis=1)
        rows, room = rows - least[:, group], room - least.sum(axis=1)
        # A column that alone overfills a hard row is just as forbidden with a smaller coefficient.
        hard = np.where(rows > room[:, None], 2.0, rows / np.maximum(room, 1e-300)[:, None].clip(min=rows))
        hard_room = np.where(room < 0, -1.0, 1.0)
        rows = np.where(soft[:, None], np.minimum(rows, 1e8), 1e3 * hard)
        room = np.where(soft, room, 1e3 * hard_room)
        binding = np.maximum.reduceat(rows, run_starts(group), axis=1).sum(axis=1) > room
        return cls(group, cost, rows[binding], room[binding], soft[binding], gap)

    def as_program(self) -> Program:
        """Return it for a backend, with s as the last variable."""
        from scipy import sparse

        count, groups = len(self.cost), int(self.group[-1]) + 1
        one_each = sparse.csr_array(
            (np.ones(count), (self.group, np.arange(count))), shape=(groups, count + 1)
        )
        limits = sparse.hstack([sparse.csr_array(self.rows), sparse.csr_array(-1.0 * self.soft[:, None])])
        rows = sparse.csr_array(sparse.vstack([one_each, limits]))
        room = np.append(np.ones(groups), self.room)
        binary, exact = np.arange(count + 1) < count, np.arange(len(room)) < groups
        return Program(np.append(self.cost, 1.0), binary, rows, room, exact, self.gap)

    def columns_of(self, values: Floats) -> Indices:
        """Return the column that a solver's values pick in each group."""
        return least_in_runs(-values, run_starts(self.group), self.group)


class Answer(NamedTuple):
    """The chosen column of each group, if any, and a bound; an infinite one proves that none fits."""

    columns: Indices | None = None
    bound: float = -math.inf


class Engine(Protocol):
    """Something that solves selections."""

    def select(self, selection: Selection, clock: Clock) -> Answer:
        """Return the best that is found before the clock runs out."""


def try_every_selection(selection: Selection) -> Answer | None:
    """Solve by enumeration if that is quicker than starting a solver; otherwise return None."""
    starts = run_starts(selection.group)
    counts = np.diff(starts, append=len(selection.group))
    if np.log(counts).sum() > math.log(4e6 / (len(selection.room) + 1)):
        return None
    rows = selection.rows if isinstance(selection.rows, np.ndarray) else selection.rows.toarray()
    table = np.vstack([selection.cost, rows])
    sums = np.concatenate([[0.0], -selection.room])[:, None]
    for start, count in zip(starts, counts, strict=True):
        sums = (sums[:, :, None] + table[:, None, start : start + count]).reshape(len(table), -1)
    value = sums[0] + sums[1:][selection.soft].max(axis=0, initial=0.0)
    value[(sums[1:][~selection.soft] > 1e-9).any(axis=0)] = np.inf
    best = int(value.argmin())
    if value[best] == np.inf:
        return Answer(None, math.inf)
    strides = np.cumprod(counts[::-1])[::-1] // counts
    return Answer(starts + best // strides % counts, float(value[best]))
