"""The sorts of value that keys of several kinds take, so that each is read alike everywhere."""

from typing import Annotated, Any, TypeAlias

from pydantic import Field

from maintopt.inputs.dates import TimeZone
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.values import Unread

# A number in a list's entry, which may be typed as text with a unit.
Typed: TypeAlias = float | str | None

MONEY = Quantity("money")
RATE = Quantity("rate")
TIME = Quantity("time")
POSITIVE_TIME = Quantity("time", open_below=True)
CHANCE = Quantity("share", most=1)
POSITIVE_CHANCE = Quantity("share", most=1, open_below=True)

TimeZoneKey: TypeAlias = Annotated[
    str | None,
    TimeZone(),
    Field(description="The plant's, such as Europe/Berlin. Without it, a date is in the plant's own time."),
]
IssuedKey: TypeAlias = Annotated[
    Any,
    Unread(),
    Field(description="The result that was issued, or its path. Its tasks and jobs keep their ids."),
]
