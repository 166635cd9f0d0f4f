"""The sorts of value that keys of several kinds take, so that each is read alike everywhere."""

from typing import TypeAlias

from maintopt.inputs.quantities import Quantity

# A number in a list's entry, which may be typed as text with a unit.
Typed: TypeAlias = float | str | None

MONEY = Quantity("money")
RATE = Quantity("rate")
TIME = Quantity("time")
POSITIVE_TIME = Quantity("time", open_below=True)
CHANCE = Quantity("share", most=1)
POSITIVE_CHANCE = Quantity("share", most=1, open_below=True)
