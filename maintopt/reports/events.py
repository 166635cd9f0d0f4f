"""A result's work as iCalendar (RFC 5545)."""

import datetime
from typing import Any, BinaryIO

import icalendar

from maintopt.reports.work import Row, dated_work, recurring_work, title_of
from maintopt.result import Result
from maintopt.version import VERSION
from maintopt.wording import printable

_FREQUENCIES = {"day": "DAILY", "week": "WEEKLY", "month": "MONTHLY", "year": "YEARLY"}
_EPOCH = datetime.datetime(2025, 1, 1, tzinfo=datetime.UTC)


def write_events(result: Result, stream: BinaryIO) -> None:
    """Write the table ``events``, or else ``tasks`` as events that repeat, with ids that last."""
    dated, now = "events" in result.content, datetime.datetime.now(datetime.UTC)
    calendar = icalendar.Calendar()
    calendar.add("prodid", f"-//maintopt//maintopt {VERSION}//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", _text(result.story.title))
    for row in dated_work(result) if dated else recurring_work(result):
        event = _once(row) if dated else _repeating(row)
        event.add("dtstamp", now)
        # A calendar only replaces an event with one of a higher number, and no count of plans is kept.
        event.add("sequence", max(int((now - _EPOCH).total_seconds()), 0))
        event.add("summary", _text(title_of(row)))
        calendar.add_component(event)
    stream.write(calendar.to_ical())


def _once(row: Row) -> icalendar.Event:
    event = icalendar.Event()
    event.add("uid", printable(row["id"]))
    event.add("dtstart", _moment(row["start_date"]))
    event.add("dtend", _moment(row["end_date"]))
    event.add("status", "CANCELLED" if row["status"] == "cancelled" else "CONFIRMED")
    for key, text in (("location", row["resource"]), ("description", row["note"])):
        if text:
            event.add(key, _text(text))
    return event


def _repeating(row: Row) -> icalendar.Event:
    event, due = icalendar.Event(), datetime.date.fromisoformat(row["next_due"])
    event.add("uid", printable(row["task_id"]))
    event.add("dtstart", due)
    event.add("dtend", due + datetime.timedelta(days=1))
    rule: dict[str, Any] = {"freq": _FREQUENCIES[row["frequency_unit"]], "interval": row["frequency"]}
    if row["frequency_unit"] in ("month", "year") and (day := int(row.get("day_of_month") or due.day)) > 28:
        # A plain rule would skip the months that lack this day.
        months = row["frequency"] * (12 if row["frequency_unit"] == "year" else 1)
        days = {"bymonthday": -1} if day == 31 else {"bymonthday": list(range(28, day + 1)), "bysetpos": -1}
        rule = {"freq": "MONTHLY", "interval": months, **days}
    event.add("rrule", rule)
    if row["schedule"] == "floating":
        event.add("description", _text("Count again from any failure that renews the part."))
    return event


def _text(text: str) -> icalendar.vText:
    # The library takes a backslash before N for a line break.
    return icalendar.vText(printable(text).replace("\\N", "\\\u200bN"))


def _moment(text: str) -> datetime.date:
    if len(text) == len("2027-01-04"):
        return datetime.date.fromisoformat(text)
    moment = datetime.datetime.fromisoformat(text)
    return moment.astimezone(datetime.UTC) if moment.tzinfo else moment
