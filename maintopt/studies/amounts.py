"""Differences between figures, in words."""

import math

from maintopt.problems.subject import Figure
from maintopt.wording import number, with_unit


def amount(figure: Figure, size: float, margin: float = math.nan) -> str:
    """Write the size of a difference. That between two percentages is in points, and no share of either."""
    digits, unit = (3, "percentage points") if figure.style == "percent" else (4, figure.unit)
    told = [number(each * figure.scale, digits) for each in (size, margin) if math.isfinite(each)]
    return with_unit(" \u00b1 ".join(told), unit)


def excess(figure: Figure, difference: float, margin: float = math.nan) -> str:
    """Write by how much one figure lies above or below another."""
    return f"{amount(figure, abs(difference), margin)} {'more' if difference > 0 else 'less'}"
