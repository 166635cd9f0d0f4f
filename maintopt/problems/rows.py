"""What the items of every kind have in common."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.inputs.records import Records
from maintopt.model.time.units import Units
from maintopt.model.work.identity import task_ids_of_rows
from maintopt.problems.kind import ProblemType
from maintopt.wording import listing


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

    @cached_property
    def task_ids(self) -> list[str]:
        """The id of each item's one task."""
        return task_ids_of_rows(self.records, self.rows)

    def column(self, key: str, default: float = np.nan) -> Floats:
        """Return a field's numbers."""
        return self.records.numbers(key, default)[self.rows]

    def warn(self, cases: Sequence[tuple[Mask, str]]) -> list[str]:
        """Return a warning for each case that holds for any item, led by those items' names."""
        return [
            f"{listing([self.names[item] for item in np.flatnonzero(which)])}: {text}"
            for which, text in cases
            if which.any()
        ]


def require_whole(records: Records, *keys: str) -> None:
    """Reject the rows that give a fraction in any of some columns of counts."""
    for key in keys:
        records.reject(records[key] % 1 > 0, key, "is not a whole number", "Round it.")
