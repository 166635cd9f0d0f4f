"""Dates as people write them, and times that may be given as dates."""

import datetime
import re
import zoneinfo
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from maintopt.inputs.models import shown
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.values import Context, NeedsContext, Reader, Word, tidy
from maintopt.wording import nearest

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MONTH_NAMES = "january february march april may june july august september october november december"
MONTHS = _MONTH_NAMES.split()
_NUMERIC = r"(?P<a>\d{4}|\d\d?)(?P<mark>[-./]) ?(?P<b>\d\d?)(?P=mark) ?(?P<c>\d{4}|\d\d?)"
_NAMED = (
    r"(?:(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[- ](?P<month>[a-z]{3,9})\.?"
    r"|(?P<month_first>[a-z]{3,9})\.? (?P<day_after>\d\d?)(?:st|nd|rd|th)?),?[- ](?P<year>\d{4}|\d\d)"
)
_CLOCK = (
    r"(?:(?:t|,? )(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.\d+)?)? ?(?P<half>[ap]m)?"
    r" ?(?P<zone>z|utc|[-+]\d\d(?::?[0-5]\d)?)?)?"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}\.?,? )?"
DATE = re.compile(
    rf"(?<![\w.,]){_WEEKDAY}(?:{_NUMERIC}|{_NAMED}){_CLOCK}(?![\w.,])", re.IGNORECASE | re.ASCII
)
_YEARS = range(1900, 2200)
DATE_REMEDY = "Write it as 2027-03-31, or 2027-03-31 14:00."


def day_comes_first(text: str) -> bool | None:
    """Return what the dates in some text show of the order of day and month; None if nothing, or both."""
    shown = {
        int(match["a"]) > 12
        for match in DATE.finditer(text)
        if match["a"] and len(match["a"]) < 4 and max(int(match["a"]), int(match["b"])) > 12
    }
    return shown.pop() if len(shown) == 1 else None


def read_date(cell: Any, day_first: bool | None = None) -> datetime.date | None:
    """Return the date in a cell, with its time if it has one; None if the cell does not look like a date."""
    if isinstance(cell, np.datetime64):
        cell = cell.astype("M8[s]").item()
    if isinstance(cell, str):
        match = DATE.fullmatch(" ".join(tidy(cell).split())) if len(cell) < 100 else None
        try:
            cell = match and _date_of(match, day_first)
        except Unreadable:
            raise
        except ValueError:
            raise Unreadable("is no day of the calendar", DATE_REMEDY) from None
    elif isinstance(cell, datetime.datetime):
        # pandas's NaT passes for a datetime.
        if cell != cell:
            return None
        # A spreadsheet or a DataFrame holds a plain date as its midnight.
        is_plain = cell.time() == datetime.time() and not cell.tzinfo
        cell = (
            cell.date() if is_plain else datetime.datetime.fromisoformat(cell.isoformat(timespec="seconds"))
        )
    if not isinstance(cell, datetime.date):
        return None
    if cell.year not in _YEARS:
        raise Unreadable(f"is not between {_YEARS[0]} and {_YEARS[-1]}", "Correct the year, or leave it out.")
    return cell


def as_moment(date: datetime.date, day_starts: datetime.time = datetime.time.min) -> datetime.datetime:
    """Return a date as the start of its day, and a moment as it is."""
    return date if isinstance(date, datetime.datetime) else datetime.datetime.combine(date, day_starts)


def _date_of(match: re.Match[str], day_first: bool | None) -> datetime.date:
    if match["year"]:
        name = (match["month"] or match["month_first"]).lower()
        month = [each.startswith(name) for each in MONTHS].index(True) + 1
        year, day = match["year"], int(match["day"] or match["day_after"])
    elif len(match["a"]) == 4:
        year, month, day = match["a"], int(match["b"]), int(match["c"])
    else:
        year, day, month = match["c"], int(match["a"]), int(match["b"])
        if match["mark"] != "." and day != month and max(day, month) <= 12 and day_first is None:
            raise Unreadable("could have its day or its month first", DATE_REMEDY)
        if match["mark"] != "." and day <= 12 and (month > 12 or not day_first):
            day, month = month, day
    if len(year) == 1 or len(match["a"] or "") + len(match["c"] or "") > 6:
        raise ValueError(year)
    date = datetime.date(int(year) + 2000 * (len(year) == 2), month, day)
    if not match["hour"]:
        return date
    hour, half = int(match["hour"]), (match["half"] or "").lower()
    if hour > (12 if half == "am" else 23):
        raise Unreadable("has no time of day", DATE_REMEDY)
    hour = hour % 12 + 12 * (half == "pm") if half else hour
    zone = (match["zone"] or "").upper().replace("UTC", "Z")
    return datetime.datetime.fromisoformat(
        f"{date}T{hour:02}:{match['minute']}:{match['second'] or '00'}{zone}"
    )


@dataclass(frozen=True, eq=False)
class Date(Reader):
    """A date, which may have a time of day."""

    def read(self, cell: Any, context: Context) -> datetime.datetime:
        if (date := read_date(cell, context.day_first)) is None:
            raise Unreadable("is not a date", DATE_REMEDY)
        return as_moment(date)

    def json_schema(self) -> dict[str, Any]:
        return {"type": "string", "examples": ["2027-03-31", "2027-03-31 14:00"]}


@cache
def _time_zones() -> dict[str, str]:
    return {name.lower(): name for name in zoneinfo.available_timezones()}


@dataclass(frozen=True, eq=False)
class TimeZone(Reader):
    """The name of a time zone, such as Europe/Berlin."""

    def read(self, cell: Any, context: Context) -> str:
        known, text = _time_zones(), shown(cell).strip().replace(" ", "_").lower()
        if text not in known:
            match = nearest(text, known, cutoff=0.7)
            remedy = f"Did you mean '{known[match]}'?" if match else "Give its name, such as Europe/Berlin."
            raise Unreadable("is no time zone", remedy)
        return known[text]

    def json_schema(self) -> dict[str, Any]:
        return {"type": "string", "examples": ["Europe/Berlin"]}


@dataclass(frozen=True, eq=False)
class Moment(Quantity):
    """A time from the problem's start, or a date.

    With ``whole_day``, a plain date lasts to its last minute.
    """

    whole_day: bool = False

    def _convert(self, cell: Any, context: Context) -> float:
        if (date := read_date(cell, context.day_first)) is None:
            try:
                return super()._convert(cell, context)
            except NeedsContext:
                raise
            except Unreadable:
                remedy = "Write a time from now, such as 12 or 3 weeks, or a date such as 2027-03-31."
                raise Unreadable("is neither a time nor a date", remedy) from None
        if context.origin is None:
            raise NeedsContext(
                "is a date, but the problem has no start_date to count from", "Give start_date."
            )
        if context.time_unit is None:
            raise NeedsContext("is a date, but the problem has no time_unit to count in", "Give time_unit.")
        return context.origin.time_of(date, self.whole_day)


@dataclass(frozen=True, eq=False)
class Periods(Reader):
    """Stretches of time, each from one moment up to another. A date alone is that whole day."""

    most: int = 10_000

    def read(self, cell: Any, context: Context) -> tuple[tuple[float, float], ...]:
        entries = cell.tolist() if hasattr(cell, "tolist") else cell
        entries = entries if isinstance(entries, list | tuple) else [entries]
        if len(entries) > self.most:
            raise Unreadable(f"has more than {self.most:,} entries", "Leave out those past the horizon.")
        periods, errors = [], []
        for number, entry in enumerate(entries):
            try:
                periods.append(self._period(entry, context))
            except NeedsContext:
                raise
            except Unreadable as error:
                errors.append((f"entry {number} ({shown(entry)[:60]})", error))
        if errors:
            raise Unreadable.of_entries(errors)
        return tuple(sorted(periods))

    def _period(self, entry: Any, context: Context) -> tuple[float, float]:
        if isinstance(entry, dict) and set(entry) == {"from", "to"}:
            entry = entry["from"], entry["to"]
        elif (day := read_date(entry)) and not isinstance(day, datetime.datetime):
            entry = day, day + datetime.timedelta(days=1)
        if not (isinstance(entry, list | tuple) and len(entry) == 2):
            raise Unreadable(
                "is not a pair", "Write a list of pairs, as in [[12, 15], [40, 42]], or of dates."
            )
        start, end = (MOMENT.read(each, context) for each in entry)
        if end <= start:
            raise Unreadable("does not end after it starts", "End it at the first moment that is open again.")
        return start, end

    def json_schema(self) -> dict[str, Any]:
        moment = MOMENT.json_schema()
        pair = {"type": "array", "items": moment, "minItems": 2, "maxItems": 2}
        named = {"type": "object", "properties": {"from": moment, "to": moment}, "required": ["from", "to"]}
        return {"type": "array", "items": {"anyOf": [pair, named, {"type": "string"}]}, "maxItems": self.most}


@dataclass(frozen=True, eq=False)
class Weekdays(Reader):
    """Some days of the week, but not all."""

    def read(self, cell: Any, context: Context) -> tuple[str, ...]:
        entries = cell if isinstance(cell, list | tuple) else re.split(r"[,; ]+", shown(cell).strip())
        word = Word(WEEKDAYS, {day[:3]: day for day in WEEKDAYS})
        days = {word.read(entry, context) for entry in entries}
        if not 0 < len(days) < len(WEEKDAYS):
            raise Unreadable(f"has {len(days)} days", "Give from 1 to 6.")
        return tuple(day for day in WEEKDAYS if day in days)

    def json_schema(self) -> dict[str, Any]:
        return {"type": ["array", "string"], "items": {"type": "string"}, "examples": [list(WEEKDAYS[4:6])]}


MOMENT = Moment("time", least=-1e18)
