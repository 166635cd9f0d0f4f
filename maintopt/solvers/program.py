"""What a backend is given, a mixed-integer linear program, and what it gives back."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from maintopt.arrays import Floats, Mask

if TYPE_CHECKING:
    from scipy import sparse


@dataclass(frozen=True)
class Program:
    """Minimise ``cost @ z`` for z >= 0, with ``rows @ z`` at most ``room``, and equal in ``exact`` rows."""

    cost: Floats
    binary: Mask
    rows: "sparse.csr_array[np.float64]"
    room: Floats
    exact: Mask
    gap: float
    # What is already known to be within reach. A solver may then pass over all that costs more.
    cutoff: float = math.inf


class Solution(NamedTuple):
    """The best values that were found, if any, and a bound; an infinite one proves that there are none."""

    values: Floats | None = None
    bound: float = -math.inf


class Job(NamedTuple):
    """A program, and what is to solve it. ``solver``, ``executable`` and ``options`` are the profile's."""

    backend: str
    solver: str
    executable: str | None
    options: dict[str, float | int | str | bool]
    program: Program


class Solve(Protocol):
    """The one function of a backend. It may print, hang or crash, since it runs in a child process."""

    def __call__(self, job: Job, deadline: float) -> Solution:
        """Return the best that is found by the deadline, which is in seconds since the epoch.

        The values are checked, but the bound is believed: give none rather than one that may not hold. Raise
        ``InputError`` for a wrong option.
        """
