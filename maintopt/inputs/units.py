"""Units of time and of money."""

import re

# A year is 365 days and a month a twelfth of it, so that a month is 730 hours.
SECONDS = {
    "second": 1,
    "minute": 60,
    "hour": 3600,
    "day": 86_400,
    "week": 604_800,
    "month": 2_628_000,
    "year": 31_536_000,
}

_SHORT = {
    "second": "s sec secs",
    "minute": "min mins",
    "hour": "h hr hrs std",
    "day": "d",
    "week": "w wk wks",
    "month": "mo mos mth mths",
    "year": "y yr yrs a annum",
}
TIME_WORDS = {word: unit for unit, words in _SHORT.items() for word in (unit, f"{unit}s", *words.split())}

_CODES = "USD EUR GBP CHF JPY CNY INR AUD CAD NZD SEK NOK DKK PLN CZK ZAR BRL MXN"
_SIGNS = {"\u20ac": "EUR", "\u00a3": "GBP", "\u20b9": "INR", "US$": "USD", "Z\u0141": "PLN", "R$": "BRL"}
_SIGNS |= {"A$": "AUD", "AU$": "AUD", "C$": "CAD", "CA$": "CAD", "NZ$": "NZD", "MX$": "MXN", "KR.": "KR"}
# The signs that several currencies share.
_SHARED = {
    "$": {"USD", "AUD", "CAD", "NZD", "MXN", "BRL"},
    "KR": {"SEK", "NOK", "DKK"},
    "\u00a5": {"JPY", "CNY"},
}
CURRENCY = re.compile(
    rf"(?:US|AU?|CA?|NZ|R|HK|S|MX)?\$|[\u20ac\u00a3\u00a5\u20b9]|kr\.?|z\u0142|{_CODES.replace(' ', '|')}",
    re.I,
)


def time_unit_of(text: str) -> str | None:
    """Return the unit of time that some text names."""
    return TIME_WORDS.get(text.strip(" .").lower())


def distinct_currencies(labels: set[str]) -> list[str]:
    """Return the labels, less those that only spell another differently."""
    codes = {_SIGNS.get(label.upper(), label.upper()): label for label in sorted(labels)}
    return sorted(label for code, label in codes.items() if not codes.keys() & _SHARED.get(code, set()))
