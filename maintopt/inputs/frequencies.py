"""Readers of how often a task comes, as PM lists write it: by the calendar, by a meter, or in a season."""

import datetime
import re
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from maintopt.inputs.dates import MONTHS, Moment, read_date
from maintopt.inputs.models import shown
from maintopt.inputs.numbers import NUMBER, Unreadable, parse_number
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.stamps import days_of
from maintopt.inputs.units import SECONDS, TIME_WORDS
from maintopt.inputs.values import Context, Reader, squash, tidy

_SPELLINGS = {
    "1 day": "daily dy tag tage dia",
    "1 week": "weekly wkly wch woche wochen",
    "2 week": "fortnight fortnights fortnightly",
    "1 month": "m mon mons mnth mnths monthly mthly monat monate",
    "3 month": "q qtr qtrs qtrly quarter quarters quarterly",
    "6 month": "sa semiannual semiannually semiyearly halfyear halfyearly halfannual",
    "1 year": "annual annually yearly yrly jhr jahr jahre",
    "2 year": "biennial biennially",
    "3 year": "triennial triennially",
}
_STEPS = {word: step for step, words in _SPELLINGS.items() for word in words.split()}
_STEPS |= {word: f"1 {unit}" for word, unit in TIME_WORDS.items() if SECONDS[unit] >= SECONDS["day"]}
_AMBIGUOUS = {
    "biweekly": "'2 weeks' or '2 per week'",
    "bimonthly": "'2 months' or '2 per month'",
    "biannual": "'2 years' or '6 months'",
    "biannually": "'2 years' or '6 months'",
    "biyearly": "'2 years' or '6 months'",
}
_COUNTS = {word: at for at, word in enumerate(["one", "two", "three", "four", "five", "six"], start=1)}
_COUNTS |= {"other": 2, "twelve": 12}
_EVERY = re.compile(
    r"(?:(?:once )?(?:every|each) )?"
    rf"(?:([0-9]{{1,5}}(?:\.[0-9]{{1,2}})?|(?:{'|'.join(_COUNTS)})\b)[ -]?)?([a-z][a-z .-]*)"
)
_TIMES_PER = re.compile(r"(once|twice|[1-9][0-9]{0,2}) ?(?:x|times)? ?(?:per |an? |/ ?|(?<=[ex] ))([a-z]+)")
_ISO = re.compile(r"p(?=.)(?:([0-9]{1,4})y)?(?:([0-9]{1,4})m)?(?:([0-9]{1,4})w)?(?:([0-9]{1,5})d)?")
_METERS = {
    "h": "h hr hrs hour hours std rh runhours runhrs runninghours operatinghours enginehours",
    "km": "km kms kilometre kilometres kilometer kilometers",
    "mi": "mi mile miles",
    "cycles": "cyc cycle cycles",
    "starts": "start starts",
    "t": "t tonne tonnes",
}
_METER_WORDS = {word: unit for unit, words in _METERS.items() for word in words.split()}
_USE = re.compile(rf"(?:every )?({NUMBER.pattern}) ?([a-z. ]*?) ?(?:(?:/|per |a ) ?(?:d|day))?")


class WithoutUnit(str):
    """A plain number in a table that gives no unit for it anywhere."""


@dataclass(frozen=True, eq=False)
class Frequency(Quantity):
    """A time between jobs: ``90 days``, ``Quarterly``, ``6M``, ``12 MON``, ``3 Monthly`` or ``P3M``."""

    def _parse(self, text: str, context: Context) -> float:
        lower = " ".join(text.lower().split())[:100]
        if either := _AMBIGUOUS.get(squash(lower)):
            raise Unreadable("is used for two different frequencies", f"Write {either}.")
        if iso := _ISO.fullmatch(lower):
            parts = zip(iso.groups(), ("year", "month", "week", "day"), strict=True)
            return sum(int(count) * self.factor(unit, context) for count, unit in parts if count)
        if (often := _TIMES_PER.fullmatch(lower)) and (step := self._step(often[2], context)):
            return step / ({"once": 1, "twice": 2}.get(often[1]) or int(often[1]))
        if (every := _EVERY.fullmatch(lower)) and (step := self._step(every[2], context)):
            return step * (_COUNTS.get(every[1]) or float(every[1] or 1))
        if is_metered(text) and SECONDS[context.time_unit or "hour"] > SECONDS["hour"]:
            raise Unreadable("is use on a meter, not time on the calendar", "Give it as the meter_interval.")
        if not re.search("[0-9]", text) and not text.startswith("#"):
            raise Unreadable("is no frequency", "Write one such as 'Monthly', '13 weeks' or '6M'.")
        return super()._parse(text, context)

    def _convert(self, cell: Any, context: Context) -> float:
        if isinstance(cell, WithoutUnit):
            remedy = "Write it as in '3 months', or add a column 'Unit', or give the problem a time_unit."
            raise Unreadable("has no unit", remedy)
        return super()._convert(cell, context)

    def _step(self, word: str, context: Context) -> float:
        count, _, unit = _STEPS.get(squash(word), "0").partition(" ")
        return int(count) * self.factor(unit, context)


def is_frequency_unit(text: str) -> bool:
    """Return whether some text is a unit of calendar time or of a meter."""
    return squash(text) in _STEPS or squash(text) in _METER_WORDS


def is_metered(text: str) -> bool:
    """Return whether some text is an amount on a meter, such as ``500 h`` or ``10,000 km``."""
    match = _USE.fullmatch(tidy(text).lower()) if len(text) < 60 else None
    return bool(match and squash(match[2]) in _METER_WORDS)


@dataclass(frozen=True, eq=False)
class Use(Reader):
    """An amount on a meter, with or without its unit. It is read as text, such as ``500.0 h``."""

    def read(self, cell: Any, context: Context) -> str:
        is_text = isinstance(cell, str)
        match = _USE.fullmatch(tidy(shown(cell)).lower()[:60])
        if not match or (match[2] and squash(match[2]) not in _METER_WORDS):
            raise Unreadable("is no amount of use", f"Give a number, alone or in {', '.join(_METERS)}.")
        if not 1e-6 <= (amount := parse_number(match[1], context.mark if is_text else ".")) <= 1e12:
            raise Unreadable("is not above 0, or is far too large", "Give the amount, or leave it blank.")
        return f"{amount!r} {_METER_WORDS.get(squash(match[2]), '')}".strip()

    def json_schema(self) -> dict[str, Any]:
        return {"type": ["number", "string"], "examples": ["500 h", "10000 km"]}


@dataclass(frozen=True, eq=False)
class Season(Reader):
    """Some months of the year, by name or number: ``Apr-Sep``, ``Nov to Feb``, or ``3; 9``."""

    def read(self, cell: Any, context: Context) -> tuple[int, ...]:
        entries = (
            cell
            if isinstance(cell, list | tuple)
            else re.split(r"[;,|/&]|\band\b", shown(cell).strip("[]() "))
        )
        found: set[int] = set()
        for text in (tidy(shown(each)).lower() for each in entries[:100]):
            ends = re.split(r" ?(?:-|\u2013|\.\.|\bto\b|\bthrough\b) ?", text)
            if squash(text) in ("all", "allyear", "any"):
                ends = ["1", "12"]
            elif len(ends) == 1:
                found |= set(map(_month, text.split()))
                continue
            if len(ends) != 2:
                raise _NO_MONTHS.with_traceback(None)
            first, last = map(_month, ends)
            found |= {(first - 1 + step) % 12 + 1 for step in range((last - first) % 12 + 1)}
        if not found:
            raise _NO_MONTHS.with_traceback(None)
        return tuple(sorted(found))

    def json_schema(self) -> dict[str, Any]:
        return {"type": ["array", "string", "integer"], "examples": ["Apr-Sep", [3, 9]]}


_NO_MONTHS = Unreadable("names no months", "Write them as 'Apr-Sep' or 'Mar; Sep'.")


def _month(word: str) -> int:
    word = word.strip(" .")
    for number, name in enumerate(MONTHS, start=1):
        if word.lstrip("0") == str(number) or (len(word) > 2 and name.startswith(word)):
            return number
    raise _NO_MONTHS.with_traceback(None)


@dataclass(frozen=True, eq=False)
class Day(Moment):
    """A day as an asset system writes it, whatever time and zone come with it; or a time from the start."""

    # A number may be a spreadsheet's for a date.
    takes_numbers_as_given: ClassVar[bool] = False

    def _convert(self, cell: Any, context: Context) -> float:
        counts_days = context.origin and SECONDS[context.time_unit or "second"] >= SECONDS["day"]
        if counts_days and re.fullmatch(r"[2-7][0-9]{4}(\.[0-9]+)?|(19|20)[0-9]{6}", shown(cell).strip()):
            cell = np.datetime64(int(days_of(cell)), "D")
        date = read_date(cell, context.day_first)
        return super()._convert(date.date() if isinstance(date, datetime.datetime) else date or cell, context)
