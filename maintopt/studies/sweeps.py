"""The values of a sweep, as they are typed and as they are shown."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from maintopt.inputs.numbers import NUMBER

MOST_POINTS = 100_000


def number_in(value: Any) -> tuple[float, str] | None:
    """Return the one number in a value as it was typed, and what stands around it with {} in its place."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value), "{}"
    found = list(NUMBER.finditer(value)) if isinstance(value, str) and "{" not in value else []
    try:
        return (float(found[0][0]), value.replace(found[0][0], "{}", 1)) if len(found) == 1 else None
    except ValueError:
        return None


def values_of(given: Any) -> list[Any]:
    """Return the values of a list or of ``{from, to, points}``; none if it is neither."""
    given = given.tolist() if hasattr(given, "tolist") else given
    if isinstance(given, list | tuple | range):
        return list(given) if len(given) <= MOST_POINTS else []
    if not (isinstance(given, Mapping) and set(given) == {"from", "to", "points"}):
        return []
    low, high, count = number_in(given["from"]), number_in(given["to"]), given["points"]
    low = (0.0, high[1]) if low == (0, "{}") and high else low
    if not (low and high and low[1] == high[1] and isinstance(count, int) and 2 <= count <= MOST_POINTS):
        return []
    values = [float(f"{each:.10g}") for each in np.linspace(low[0], high[0], count)]
    if low[1] == "{}":
        return [int(each) if each.is_integer() else each for each in values]
    return [low[1].replace("{}", np.format_float_positional(each, trim="-")) for each in values]


def shown_value(value: Any) -> str:
    """Write a swept value."""
    return "nothing" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)
