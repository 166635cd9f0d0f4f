"""A fleet of systems that share a maintenance unit, as problems give it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np
from pydantic import Field

from maintopt.arrays import Floats, Indices
from maintopt.inputs.models import Model
from maintopt.inputs.records import Records
from maintopt.inputs.values import Headings, Text
from maintopt.lifetimes.survivors import Survivors
from maintopt.problems.fields import POSITIVE_TIME, TIME
from maintopt.problems.kind import PART_NAMES, ProblemType
from maintopt.problems.life import Life
from maintopt.problems.life_checks import check_time_to_failure, require_continuous
from maintopt.problems.rows import Rows
from maintopt.problems.unit import lives_of

# Cumulative hazards: of an age that one in a thousand reach, and of one that floats cannot tell from none.
_RARE, _UNREACHED = 6.9, 700.0

SYSTEM_NAMES = Headings(("system", "system name", "vehicle", "machine", *PART_NAMES.words))
_AGES = Headings(
    ("current age", "age now", "time since service", "time since last service"),
    hints=(
        "running hours",
        "operating hours",
        "hours",
        "hours run",
        "usage",
        "last service",
        "since service",
    ),
)
_SERVICES = Headings(("service time", "pm duration", "pm time"), hints=("duration", "ttr", "mttr"))


class System(Model):
    """One system of a fleet. A time may be text with a unit, such as ``90 days``."""

    name: Annotated[str, Text(), SYSTEM_NAMES]
    life: Life
    age: Annotated[float | str | None, TIME, _AGES] = Field(
        None, description="How much of its life it has used; 0 if left out."
    )
    service_duration: Annotated[float | str, POSITIVE_TIME, _SERVICES] = Field(
        description="How long one service holds the maintenance unit."
    )


def survivors_of(records: Records, rows: Indices) -> Survivors:
    """Return what is left of the lives of some sound rows."""
    return Survivors(lives_of(records, rows), records.numbers("age", 0.0)[rows])


def check_systems(records: Records) -> None:
    """Reject the rows whose life is no law, or whose age it cannot reach."""
    check_time_to_failure(records, np.ones(len(records), dtype=bool))
    require_continuous(records, np.ones(len(records), dtype=bool))
    if not records.faults and len(rows := np.flatnonzero(records.sound)):
        beyond = rows[survivors_of(records, rows).worn > _UNREACHED]
        message = "is far past any age that this life reaches"
        records.reject(beyond, "age", message, "Check that the age and the life are in one unit.")
    if not records.has("age"):
        records.notes.append(f"{records.sheet.name} has no 'age' column, so every system is new.")


@dataclass(frozen=True, eq=False)
class Fleet(Rows[ProblemType]):
    """The sound rows of a problem's systems."""

    @cached_property
    def survivors(self) -> Survivors:
        """What is left of each life."""
        return survivors_of(self.records, self.rows)

    @cached_property
    def service(self) -> Floats:
        """Each system's service duration."""
        return self.column("service_duration")

    def doubtful_ages(self) -> list[str]:
        """Return warnings of ages that are missing among others, or that the life makes unlikely."""
        blank = self.records.blank("age")[self.rows]
        return self.warn(
            [
                (blank & ~blank.all(), "no age is given, so taken as new."),
                (
                    self.survivors.worn > _RARE,
                    "older than 999 in 1,000 get under this life, so its figures rest on the law's far tail.",
                ),
            ]
        )
