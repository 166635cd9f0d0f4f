"""Readers of numbers that may be typed with units, alone or in lists."""

import datetime
import math
import numbers
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, ClassVar, Literal, cast

import numpy as np

from maintopt.arrays import Floats, Mask
from maintopt.inputs.models import shown
from maintopt.inputs.numbers import NUMBER, Unreadable, parse_number, split_numbers
from maintopt.inputs.phrases import NOT_GIVEN
from maintopt.inputs.units import CURRENCY, SECONDS, time_unit_of
from maintopt.inputs.values import Context, NeedsTimeUnit, Reader, squash, tidy

_CLOCK_TIME = re.compile(r"([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9]))?")
_FACTOR = re.compile(r"[x\u00d7] ?([0-9]{1,9}(?:\.[0-9]{1,17})?)")
# The stop of "kr.500" or "1 hr.30 min" is no decimal mark.
_AFTER_LETTER = re.compile(r"(?<=[^\W\d_])[.,](?=[0-9])")
_NO_CENTS = re.compile(r",-(?![0-9.,])")
# These look like the code of a currency, and would change the amount.
_MAGNITUDES = ("TSD", "THS", "MIO", "MIL", "MLN", "MRD", "BIL", "BLN", "LAC", "PCT")
_LARGEST, _SMALLEST = 1e18, 1e-18
_MOST_ENTRIES = 1000
_PERIODS = {"daily": "1 d", "weekly": "1 w", "monthly": "1 mo", "quarterly": "3 mo"}
_PERIODS |= dict.fromkeys(["yearly", "annual", "annually"], "1 y")
# Full-width forms and the true minus. NFKC would also turn a superscript into a digit.
_AS_ASCII = {code + 0xFEE0: code for code in range(0x21, 0x7F)} | {0x2212: ord("-")}


class Scaled(str):
    """An override such as ``x 1.2``, which multiplies the value that it takes the place of."""

    factor: float
    before: Any

    @classmethod
    def of(cls, value: Any, before: Any = None) -> Any:
        """Return an override as a ``Scaled`` if it is written as one, and else as it is."""
        if not (isinstance(value, str) and (match := _FACTOR.fullmatch(value.strip()))):
            return value
        scaled = cls(value)
        scaled.factor, scaled.before = float(match[1]), before
        return scaled


@dataclass(frozen=True, eq=False)
class Quantity(Reader):
    """A number within bounds, which may be typed with a unit.

    A ``time`` is converted to the problem's unit and ``hours`` to hours; a ``rate`` may be typed per any unit
    of time; a ``time_rate`` is a time per time; a ``share`` may be a percentage. ``words`` stand for values.
    """

    dimension: Literal["plain", "time", "hours", "money", "share", "rate", "time_rate"] = "plain"
    least: float = 0.0
    most: float = _LARGEST
    open_below: bool = False
    advice: str = ""
    words: Mapping[str, float] = field(default_factory=dict)
    # Whether it is the logarithm of a time.
    logarithmic: bool = False
    # Whether its days, weeks, months and years are the calendar's, in a problem whose times count use.
    by_calendar: bool = False

    def read(self, cell: Any, context: Context) -> float:
        if isinstance(cell, Scaled):
            if cell.before is None:
                raise Unreadable(f"{NOT_GIVEN}, so it cannot be multiplied", "Give the value itself.")
            before = self.read(cell.before, context)
            if not self.admits(np.asarray(value := before * cell.factor)):
                raise self.objection(value)
            return value
        word = self.words.get(squash(cell)) if self.words and isinstance(cell, str) else None
        value = self._convert(cell, context) if word is None else word
        if not self.admits(np.asarray(value)):
            raise self.objection(value)
        return value + 0.0

    #: Whether a column of plain numbers may be read all at once.
    takes_numbers_as_given: ClassVar[bool] = True

    def admits(self, values: Floats) -> Mask:
        """Return which values lie within the bounds."""
        size = np.abs(values)
        within = (values > self.least if self.open_below else values >= self.least) & (values <= self.most)
        admitted: Mask = within & ((size >= _SMALLEST) | (size == 0))
        return admitted | (values == np.inf) if math.inf in self.words.values() else admitted

    def objection(self, value: float) -> Unreadable:
        """Say what is wrong with a value that is not admitted."""
        if self.dimension == "share" and 1 < value <= 100 and not self.advice:
            return Unreadable("is more than 1", f"Write {value:g} % or {value / 100:.10g}.")
        if not value <= self.most:
            return Unreadable("is too large", self.advice or f"Give a number no larger than {self.most:g}.")
        if value > self.least and abs(value) < _SMALLEST:
            return Unreadable(
                "is too close to 0", f"Give at least {_SMALLEST:g}, in a smaller unit if need be."
            )
        rule = f"above {self.least:g}" if self.open_below else f"of {self.least:g} or more"
        message = "is negative" if value < 0 <= self.least else "is too small"
        return Unreadable(message, self.advice or f"Give a number {rule}.")

    def factor(self, unit: str | None, context: Context) -> float:
        """Return what a number in this unit is multiplied by."""
        if not unit:
            return 1.0
        if self.dimension == "share" and unit.lower() in ("%", "percent"):
            return 0.01
        if self.dimension == "money" and (worth := _money_factor(unit, context)):
            return worth
        per = (
            re.fullmatch(r"(.{0,12}?)\s?(?:/|per |an? )\s?(\w+)", unit) if self.dimension == "rate" else None
        )
        if per and per[1].strip().lower() in ("%", "percent"):
            return 0.01 / self._time_in(per[2], context)
        if per and (
            worth := 1.0 if time_unit_of(per[1] or "h") == "hour" else _money_factor(per[1], context)
        ):
            return worth / self._time_in(per[2], context)
        if self.dimension == "time_rate" and (
            spent := re.fullmatch(r"(\w+)\s?(?:/|per |an? )\s?(\w+)", unit)
        ):
            return _time_factor(spent[1], "second") / _time_factor(spent[2], "second")
        if self.dimension == "hours":
            return _time_factor(re.sub(r"(?i)^(man|person|labou?r)[- ]?", "", unit), "hour")
        if self.dimension == "time":
            return self._time_in(unit, context)
        examples = {
            "money": "Write the whole amount, such as 1200 or $1,200.",
            "rate": "Write it as 1200 or as 1200 per year.",
            "time_rate": "Write it as 8 hours per year.",
        }
        remedy = examples.get(self.dimension, "Give the number alone.")
        raise Unreadable(f"has '{unit}' with it, which is no unit for this value", remedy)

    def _time_in(self, unit: str, context: Context) -> float:
        is_calendar = self.by_calendar and time_unit_of(unit) in ("day", "week", "month", "year")
        return _time_factor(unit, context.time_unit) * (context.pace if is_calendar else 1.0)

    def json_schema(self) -> dict[str, Any]:
        lower = "exclusiveMinimum" if self.open_below else "minimum"
        return {"type": ["number", "string"], lower: self.least, "maximum": self.most}

    def _convert(self, cell: Any, context: Context) -> float:
        if isinstance(cell, np.timedelta64):
            cell = cell.astype("m8[us]").item()
        if isinstance(cell, str):
            return self._parse(tidy(cell).translate(_AS_ASCII), context)
        if isinstance(cell, np.floating) or (isinstance(cell, Decimal) and not cell.is_nan()):
            cell = float(cell)
        if isinstance(cell, numbers.Real) and not isinstance(cell, bool):
            plain = float(cell) if isinstance(cell, float) or -1e300 < cast(float, cell) < 1e300 else 1e300
            return self._scaled(plain, context.column_unit, context)
        if isinstance(cell, datetime.timedelta | datetime.time) and self.dimension in ("time", "hours"):
            if isinstance(cell, datetime.time):
                cell = datetime.timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
            return float(cell.total_seconds()) * self.factor("second", context)
        if isinstance(cell, datetime.date):
            raise Unreadable("is a date", "Format the cell as a number, and type it again.")
        raise Unreadable("is not a number", "Write one such as 1200 or 2.5.")

    def _scaled(self, value: float, unit: str | None, context: Context) -> float:
        factor = self.factor(unit, context)
        # 98.68 * 0.01 is not the float nearest to 0.9868.
        return float(f"{value / 100:.15g}") if self.dimension == "share" and factor != 1 else value * factor

    def _parse(self, text: str, context: Context) -> float:
        timed = self.dimension in ("time", "hours")
        if text.startswith("#"):
            raise Unreadable("is a spreadsheet error", "Mend its formula, or clear the cell.")
        if timed and (clock := _CLOCK_TIME.fullmatch(text)):
            return _hours_of(clock, context) * self.factor("h", context)
        text = _PERIODS.get(text.lower(), text) if timed else _NO_CENTS.sub(",00", text)
        text = _AFTER_LETTER.sub(r"\g<0> ", text) if len(text) < 100 else ""
        found = list(NUMBER.finditer(text))
        prefix = text[: found[0].start()].strip() if found else ""
        sign, prefix = (
            (-1, prefix[1:]) if prefix.startswith("-") and found[0][0][0] not in "+-" else (1, prefix)
        )
        priced = self.dimension in ("money", "rate") and CURRENCY.fullmatch(prefix)
        if not found or (prefix and not priced) or (len(found) > 1 and not timed):
            example = "1200, 2.5 or 90 days" if timed else "1200 or 2.5"
            raise Unreadable("is not a number", f"Write one such as {example}.")
        if prefix:
            context.currencies.add(prefix)
        units = _units_after(found)
        # No price has three decimals, so with a currency the mark is in doubt whatever the file uses.
        is_price = self.dimension in ("money", "rate") and CURRENCY.search(text)
        mark = None if is_price and context.mark and context.mark in found[0][0] else context.mark
        if prefix and not units[0]:
            # The cell's own currency takes the place of the heading's, thousands and all.
            per = re.search(r"(/|\bper |\ban? ).*", context.column_unit or "")
            units = [prefix] if self.dimension == "money" else [per[0] if per else ""]
        return sign * sum(
            self._scaled(parse_number(each[0], mark), unit or context.column_unit, context)
            for each, unit in zip(found, units, strict=True)
        )


def _hours_of(clock: re.Match[str], context: Context) -> float:
    if not clock[3] and time_unit_of(context.column_unit or "") in ("minute", "second"):
        raise Unreadable(
            "could be hours and minutes, or minutes and seconds", "Write it as 0:04:30 or 4:30:00."
        )
    return int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600


def _units_after(found: list[re.Match[str]]) -> list[str]:
    """Return the text after each number. Several make one duration only if their units run downwards."""
    ends = [each.start() for each in found[1:]] + [None]
    units = [each.string[each.end() : end].strip() for each, end in zip(found, ends, strict=True)]
    if len(found) > 1:
        sizes = [SECONDS[unit] for unit in map(time_unit_of, units) if unit]
        signed = any(each[0][0] in "+-" for each in found)
        if signed or not all(units) or sizes != sorted(set(sizes), reverse=True):
            raise Unreadable("is not one duration", "Write one such as 90 days or 1 h 30 min.")
    return units


@dataclass(frozen=True, eq=False)
class Quantities(Reader):
    """A set of quantities: a list, or one cell with semicolons between them."""

    each: Quantity

    def read(self, cell: Any, context: Context) -> tuple[float, ...]:
        if isinstance(cell, str):
            text = tidy(cell).strip("[]() ")
            entries: list[Any] = [entry for entry in split_numbers(text, context.mark) if entry.strip()]
        else:
            entries = list(cell) if isinstance(cell, Iterable) and not isinstance(cell, Mapping) else [cell]
        if not 0 < len(entries) <= _MOST_ENTRIES:
            raise Unreadable(
                f"has {len(entries):,} entries", f"Give from 1 to {_MOST_ENTRIES:,}, or leave it out."
            )
        values = {self._entry(entry, context) for entry in entries}
        self._check_last_unit([shown(entry).strip() for entry in entries], context)
        return tuple(sorted(values))

    def _entry(self, entry: Any, context: Context) -> float:
        try:
            return self.each.read(entry, context)
        except NeedsTimeUnit:
            raise
        except Unreadable as error:
            remedy = f"{error.remedy} In one cell, put semicolons between the entries."
            raise Unreadable(f"has an entry, '{shown(entry)[:40]}', that {error.message}", remedy) from None

    def _check_last_unit(self, entries: list[str], context: Context) -> None:
        """In "3, 6, 12 months" the unit is surely meant for all, and in "730; 3 months" it is not."""
        last = re.fullmatch(r"([0-9]{1,9}) ?([A-Za-z]+)", entries[-1])
        bare = [entry for entry in entries[:-1] if re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", entry)]
        if not (last and 0 < len(bare) == len(entries) - 1 and max(map(float, bare)) < int(last[1])):
            return
        if self.each.factor(last[2], context) != self.each.factor(context.column_unit, context):
            raise Unreadable(
                "has a unit on its last entry alone", "Give each its own, as in 3 months; 6 months."
            )

    def json_schema(self) -> dict[str, Any]:
        listed = {"type": "array", "items": self.each.json_schema(), "minItems": 1, "maxItems": _MOST_ENTRIES}
        return {"anyOf": [listed, self.each.json_schema()]}


def _money_factor(unit: str, context: Context) -> float | None:
    """Return 1 for a currency, 1000 for thousands of one, and None for anything else."""
    if unit in ("k", "K"):
        return 1000.0
    for currency, factor in ((unit, 1.0), (re.sub("^[kK] ?", "", unit), 1000.0)):
        is_code = re.fullmatch("[A-Z]{3}", currency) and not (
            currency in _MAGNITUDES or time_unit_of(currency)
        )
        if is_code or CURRENCY.fullmatch(currency):
            context.currencies.add(currency)
            return factor
    return None


def _time_factor(text: str, target: str | None) -> float:
    if (unit := time_unit_of(text)) is None:
        raise Unreadable(
            f"has '{text}' with it, which is no unit of time", "Use s, min, h, days, weeks, months or years."
        )
    if target is None:
        raise NeedsTimeUnit
    return SECONDS[unit] / SECONDS[target]
