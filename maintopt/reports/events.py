"""A result's dated work as iCalendar (RFC 5545)."""

import datetime
from typing import BinaryIO

import icalendar

from maintopt.errors import Fault, InputError
from maintopt.result import Result
from maintopt.version import VERSION
from maintopt.wording import printable

_EPOCH = datetime.datetime(2025, 1, 1, tzinfo=datetime.UTC)


def write_events(result: Result, stream: BinaryIO) -> None:
    """Write an event for each row of the table ``events``, under the id that it has in every plan."""
    if "events" not in result.content:
        raise InputError([Fault("would be empty: this result has no dated work", "Write another format.")])
    rows, now = result.content["events"].records(), datetime.datetime.now(datetime.UTC)
    if any(row["start_date"] is None for row in rows):
        raise InputError([Fault("needs dates, and the problem has none", "Give it a start_date.")])
    calendar = icalendar.Calendar()
    calendar.add("prodid", f"-//maintopt//maintopt {VERSION}//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", _text(result.story.title))
    for row in rows:
        event = icalendar.Event()
        event.add("uid", printable(row["id"]))
        event.add("dtstamp", now)
        # A calendar only replaces an event with one of a higher number, and no count of plans is kept.
        event.add("sequence", max(int((now - _EPOCH).total_seconds()), 0))
        event.add("dtstart", _moment(row["start_date"]))
        event.add("dtend", _moment(row["end_date"]))
        event.add("summary", _text(f"{row['task'].capitalize()}: {row['name']}"))
        event.add("status", "CANCELLED" if row["status"] == "cancelled" else "CONFIRMED")
        for key, text in (("location", row["resource"]), ("description", row["note"])):
            if text:
                event.add(key, _text(text))
        calendar.add_component(event)
    stream.write(calendar.to_ical())


def _text(text: str) -> icalendar.vText:
    # The library takes a backslash before N for a line break.
    return icalendar.vText(printable(text).replace("\\N", "\\\u200bN"))


def _moment(text: str) -> datetime.date:
    if len(text) == len("2027-01-04"):
        return datetime.date.fromisoformat(text)
    moment = datetime.datetime.fromisoformat(text)
    return moment.astimezone(datetime.UTC) if moment.tzinfo else moment
