"""What the items of every kind have in common."""

from dataclasses import dataclass
from functools import cached_property
from typing import Generic

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.inputs.records import Records
from maintopt.problems.figures import Units
from maintopt.problems.kind import ProblemType


@dataclass(frozen=True, eq=False)
class Rows(Generic[ProblemType]):
    """Some sound rows of a problem's list."""

    problem: ProblemType
    records: Records
    rows: Indices

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def units(self) -> Units:
        """The problem's units."""
        return Units(self.problem.time_unit, self.problem.currency)

    @cached_property
    def names(self) -> list[str]:
        """Each item's name."""
        return list(self.records["name"][self.rows])

    def column(self, key: str, default: float = np.nan) -> Floats:
        """Return a field's numbers."""
        return self.records.numbers(key, default)[self.rows]
