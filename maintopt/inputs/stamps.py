"""A long column of dates as an export holds them: text, a spreadsheet's dates, or its serial numbers."""

import datetime
import numbers
import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from maintopt.arrays import Floats
from maintopt.inputs.columns import Objections
from maintopt.inputs.dates import DATE, DATE_REMEDY, Moment, as_moment, read_date
from maintopt.inputs.labels import distinct
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.packed import SEPARATOR, PackedText
from maintopt.inputs.values import Context, is_blank, tidy

_EPOCH = datetime.datetime(1970, 1, 1)
_DAY = 86_400
# A spreadsheet counts days from the end of 1899. These are the years 1954 to 2119.
SERIAL_OF_EPOCH, _SERIALS = 25_569, (20_000, 80_000)
_ISO = re.compile(
    r"(?:19|20)[0-9]{2}-[0-9]{2}-[0-9]{2}(?:[T ][0-9]{2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]{1,6})?)?)?"
)
_NO_DATE = re.compile(r"0{1,4}[-./]?00[-./]?0{2,4}( 00:00(:00)?)?|0|nat|false", re.IGNORECASE)
_DAY_PART = re.compile(r"[0-9]+[-/] ?[0-9]+[-/] ?[0-9]+")
_DAY_ALONE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}")
_CLOCK = re.compile(
    r"(?P<hour>[01]?[0-9]|2[0-3]):(?P<minute>[0-5][0-9])(?::(?P<second>[0-5][0-9]))?(?P<half>[AP]M)?"
    r"(?P<zone>Z|[-+][01][0-9]:[0-5][0-9])?"
)
_MIDNIGHT = re.compile(r"(?<=[ T])24:00(:00)?$")
_NUMBER = re.compile(r"[0-9]{5,13}([.,][0-9]+)?")
_ORDER_REMEDY = "Give day_first: true or false in the map, or with --set day_first=true."


def read_stamps(cells: Any, day_first: bool | None, local: bool) -> tuple[Floats, Objections]:
    """Return days since 1970, NaN where a cell is blank or at fault, and what is at fault.

    If ``local``, a time zone is ignored, so that each moment stays on the day that was written.

    Raises
    ------
    Unreadable
        If the column as a whole leaves the order of day and month in doubt.
    """
    if isinstance(cells, PackedText) and (parted := _days_and_times(cells, local)):
        days, objections = read_stamps(parted[0], day_first, local)
        return days + parted[1], objections
    values, which = distinct(cells)
    days = np.full(len(values), np.nan)
    plain = [at for at, cell in enumerate(values) if type(cell) is str and _ISO.fullmatch(cell)]
    try:
        days[plain] = np.array([values[at] for at in plain], dtype="M8[us]").astype(np.int64) / (1e6 * _DAY)
        others = np.flatnonzero(np.isnan(days)).tolist()
    except ValueError:
        others = list(range(len(values)))
    day_first = _order([values[at] for at in others], day_first)
    faulty: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
    for at in others:
        try:
            days[at] = days_of(values[at], day_first, local)
        except Unreadable as error:
            faulty[error.message, error.remedy].append(at)
    rows = {reason: np.flatnonzero(np.isin(which, own)).tolist() for reason, own in faulty.items()}
    return days[which], defaultdict(list, rows)


def _days_and_times(cells: PackedText, local: bool) -> tuple[list[str], Floats] | None:
    """Part each cell's day from its time, if all have both: each repeats far more than the pairs do."""
    joint = " " if " " in cells.text else "T"
    text = f"{SEPARATOR}{cells.text}{SEPARATOR}".replace(" AM", "AM").replace(" PM", "PM")
    for _ in range(2):
        text = text.replace(SEPARATOR * 2, f"{SEPARATOR}{joint}{SEPARATOR}")
    if text.count(joint) != len(cells):
        return None
    halves = text[1:-1].replace(joint, SEPARATOR).split(SEPARATOR)
    days, (times, which) = halves[::2], distinct(halves[1::2])
    seconds = []
    for clock in (_CLOCK.fullmatch(each or "0:00") for each in times):
        if not clock or (clock["zone"] and not local) or (clock["half"] and not 0 < int(clock["hour"]) <= 12):
            return None
        hour = int(clock["hour"]) % 12 + 12 * (clock["half"] == "PM") if clock["half"] else int(clock["hour"])
        seconds.append(3600 * hour + 60 * int(clock["minute"]) + int(clock["second"] or 0))
    if (
        not all(_DAY_ALONE.fullmatch(day) for day in set(days) - {""})
        or SEPARATOR + joint in SEPARATOR + cells.text
    ):
        return None
    return days, np.array(seconds)[which] / _DAY


def days_of(cell: Any, day_first: bool | None = None, local: bool = True) -> float:
    """Return one cell's days since 1970; NaN if it is blank."""
    if isinstance(cell, str):
        cell = tidy(cell)
        if _NO_DATE.fullmatch(cell):
            return np.nan
        cell = float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else _MIDNIGHT.sub("23:59:59", cell)
    if is_blank(cell) or (isinstance(cell, numbers.Real | datetime.time) and cell in (0, datetime.time())):
        return np.nan
    if isinstance(cell, numbers.Real):
        return _of_number(np.inf if isinstance(cell, int) and abs(cell) > 1e18 else float(cell))
    if (date := read_date(cell, day_first)) is None:
        raise Unreadable("is not a date", DATE_REMEDY)
    moment = as_moment(date)
    # A history lies in the past, so its year 98 is not 2098.
    if moment.year >= 2070 and isinstance(cell, str) and str(moment.year) not in cell:
        moment = moment.replace(year=moment.year - 100)
    offset = datetime.timedelta() if local else moment.utcoffset() or datetime.timedelta()
    return (moment.replace(tzinfo=None) - offset - _EPOCH).total_seconds() / _DAY


@dataclass(frozen=True, eq=False)
class SerialDay(Moment):
    """A date, as a spreadsheet's number for it. So a column of those numbers is read rightly too."""

    least: float = _SERIALS[0] / 2
    most: float = _SERIALS[1]
    advice: str = DATE_REMEDY

    def _convert(self, cell: Any, context: Context) -> float:
        if np.isnan(days := days_of(cell, context.day_first)):
            raise Unreadable("is not a date", DATE_REMEDY)
        return days + SERIAL_OF_EPOCH

    def json_schema(self) -> dict[str, Any]:
        return {"type": ["string", "number"], "examples": ["2026-03-31"]}


def date_of(day: float) -> str:
    """Write days since 1970 as a date."""
    return str(np.datetime64(int(day), "D"))


def _of_number(value: float) -> float:
    if _SERIALS[0] <= value < _SERIALS[1]:
        return value - SERIAL_OF_EPOCH
    if 19_000_101 <= value <= 21_991_231 and value.is_integer():
        digits = str(int(value))
        return days_of(f"{digits[:4]}-{digits[4:6]}-{digits[6:]}")
    # Seconds or milliseconds since 1970, from 1995 to 2096.
    for second in (1, 1000):
        if 8e8 <= value / second < 4e9:
            return value / second / _DAY
    raise Unreadable("is not a date", DATE_REMEDY)


def _order(values: list[Any], stated: bool | None) -> bool | None:
    """Return whether the day comes first, which a whole column settles once."""
    shown: dict[bool, str] = {}
    doubtful = None
    # The time of day is left off, since there are far fewer days than moments.
    days = (_DAY_PART.search(" ".join(cell[:100].split())) for cell in values if isinstance(cell, str))
    for text in dict.fromkeys(day[0] for day in days if day):
        if (match := DATE.fullmatch(text)) and match["a"] and len(match["a"]) < 4:
            first, second = int(match["a"]), int(match["b"])
            if min(first, second) <= 12 < max(first, second):
                shown.setdefault(first > 12, text)
            elif first != second:
                doubtful = doubtful or text
    converted = [cell for cell in values if isinstance(cell, datetime.date)]
    if shown and len(converted) > 2 and not doubtful and all(cell.day <= 12 for cell in converted):
        raise Unreadable(
            "has dates up to the 12th of a month as dates, and later ones as text "
            f"('{next(iter(shown.values()))}'), so the spreadsheet has swapped day and month in the former",
            "Export again, and read the file without opening it in a spreadsheet.",
        )
    if len(shown) == 2:
        message = f"has the day first in '{shown[True]}' and the month first in '{shown[False]}'"
        raise Unreadable(message, "Write all the dates one way, or put each sort in a file of its own.")
    if shown and stated is not None and stated not in shown:
        message = f"has '{shown[not stated]}', which does not agree with day_first"
        raise Unreadable(message, "Correct day_first. Each of the map's files may have its own.")
    if doubtful and not shown and stated is None:
        raise Unreadable(
            f"has dates such as '{doubtful}' that could have the day or the month first", _ORDER_REMEDY
        )
    return next(iter(shown), stated)
