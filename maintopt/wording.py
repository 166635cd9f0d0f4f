"""Numbers and names as people read them."""

import difflib
import math
import re
from collections.abc import Iterable, Mapping, Sequence

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
# Only the units that reports bring themselves: a user's own, such as Rs, stays as it is.
_PLURAL = re.compile(r"\b(second|minute|hour|day|week|month|year|unit|spare|point)s\b")


def number(value: float, digits: int = 4) -> str:
    """Write a number to so many significant digits, without rounding its whole part."""
    if value == 0:
        return "0"
    if not 1e-5 <= abs(value) < 1e15:
        return f"{value:.{digits - 1}e}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def percent(share: float, digits: int = 3) -> str:
    """Write a share as a percentage; near 100 % it is the shortfall that keeps its digits."""
    if 0.5 < share < 1:
        digits = min(digits + 2 + math.floor(-math.log10(1 - share)) - 1, 14)
    return f"{number(100 * share, digits)} %"


def whole_percent(share: float) -> str:
    """Write a share in whole per cents. One that is neither all nor none is not rounded to either."""
    return f"{min(max(round(100 * share), int(share > 0)), 100 - int(share < 1))} %"


def chance(working: float, failed: float) -> str:
    """Write a chance as a percentage, or by its shortfall where that would be lost among the nines."""
    return f"1 - {number(failed, 3)}" if 0 < failed < 1e-9 else percent(working)


def with_unit(figure: str, unit: str) -> str:
    """Write a figure with its unit, which may be none: ``1 hour per year``, ``2 hours per year``."""
    unit = _PLURAL.sub(r"\1", unit, count=1) if figure == "1" else unit
    return f"{figure} {unit}".strip()


def count_of(count: int, noun: str) -> str:
    """Write a count with its noun: ``1 part``, ``1,200 parts``."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some_of(count: int, total: int, noun: str) -> str:
    """Write a count out of several: ``2 of 5 parts``, ``both parts``, ``all 5 parts``."""
    if count < total:
        return f"{count:,} of {count_of(total, noun)}"
    return f"both {noun}s" if total == 2 else f"all {count_of(total, noun)}"


def listing(words: Sequence[str], most: int = 5, joint: str = "and", width: int = 60) -> str:
    """Write a list in prose, cut short after ``most`` entries, and each entry to a width."""
    shown = [shorten(word, width) for word in words[:most]]
    if len(words) > most:
        shown.append(f"{len(words) - most:,} more")
    return f" {joint} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def as_text(cell: object) -> str:
    """Write a cell in one line. It may hold a list of names, or names with their counts."""
    if isinstance(cell, Mapping):
        return "; ".join(f"{count} \u00d7 {name}" for name, count in cell.items())
    return "; ".join(map(str, cell)) if isinstance(cell, list) else str(cell)


def shorten(text: str, width: int = 60) -> str:
    """Cut text to a width, in the middle: long names often differ only in the tag at their end."""
    tail = (width - 3) * 2 // 5
    return text if len(text) <= width else f"{text[: width - 3 - tail]}...{text[len(text) - tail :]}"


def printable(text: str) -> str:
    """Blank out the characters that would steer a terminal or break a document."""
    return _UNPRINTABLE.sub(" ", text)


def nearest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """Return the known word that this one may be a misspelling of."""
    return next(iter(difflib.get_close_matches(word[:100].lower(), list(known), 1, cutoff)), None)


def suggestion(word: str, known: Sequence[str]) -> str:
    """Return a remedy for a word that is none of the known ones."""
    if match := nearest(word, known):
        return f"Did you mean '{match}'?"
    return f"Use {listing(known, most=30, joint='or')}."


def frequency(days: float, months: int = 0) -> str:
    """Write how often something comes, from its interval in days or, if that is given, in whole months."""
    if months:
        count, unit = (months, "month") if months % 12 else (months // 12, "year")
    elif days >= 7 and abs(days / 7 - round(days / 7)) < 1e-9:
        count, unit = round(days / 7), "week"
    else:
        return "daily" if number(days) == "1" else f"every {number(days)} days"
    return f"{unit}ly" if count == 1 else "quarterly" if months == 3 else f"every {count:,} {unit}s"
