"""A mixed-integer linear program, which is what the backends solve."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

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
