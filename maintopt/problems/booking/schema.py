"""The keys of a ``booking`` problem."""

import datetime
import math
from collections.abc import Sequence
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import Field

from maintopt.inputs.dates import MOMENT, Date, Moment, Periods, Weekdays
from maintopt.inputs.models import Model
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.values import TIME_UNIT, Flag, Headings, Text, Word
from maintopt.problems.booking.modes import Modes
from maintopt.problems.fields import MONEY, POSITIVE_TIME, RATE, TIME, TimeZoneKey, Typed
from maintopt.problems.fleet import SYSTEM_NAMES, System
from maintopt.problems.kind import FAILURE_COSTS, PM_COSTS, Listed, Problem

When: TypeAlias = float | str | datetime.date | None

_UNITS = Quantity(least=1, most=10_000)
_START = Moment("time", least=-1e18, words=dict.fromkeys(["notbooked", "none", "never"], math.inf))
_LATEST = Moment("time", least=-1e18, whole_day=True)
_HORIZON = Moment("time", open_below=True, advice="Give a time, or a date, after the start.")
_STATUS = Word(
    ("running", "failed", "in_progress"),
    {"ok": "running", "up": "running", "operating": "running", "waiting": "failed", "broken": "failed"},
)
_STARTS = Headings(
    ("start date", "booked start", "planned start"),
    hints=(
        "booked",
        "booked for",
        "booking",
        "date",
        "planned",
        "planned date",
        "scheduled",
        "scheduled date",
    ),
)
_EARLIEST = Headings(("earliest start", "earliest date", "not before"))
_DEADLINES = Headings(("latest start", "latest date", "not after"), hints=("deadline", "due", "due date"))


class BookedSystem(System):
    """One system, with its costs and what is already settled for it. A time from now may also be a date."""

    pm_cost: Annotated[float | str, MONEY, Headings((*PM_COSTS.words, "service cost"))] = Field(
        description="The cost of one service."
    )
    failure_cost: Annotated[float | str, MONEY, FAILURE_COSTS] = Field(
        description="The whole cost of one failure, repair included."
    )
    repair_duration: Annotated[Typed, POSITIVE_TIME, Headings(("repair time", "mttr"))] = Field(
        None, description="service_duration if left out."
    )
    downtime_cost: Annotated[Typed, RATE] = Field(None, description="In place of the problem's.")
    failure_wait: Annotated[Typed, TIME] = Field(None, description="In place of the problem's.")
    derating: Annotated[Any, Modes(), Headings(("modes",))] = Field(
        None, description="In place of the problem's."
    )
    earliest: Annotated[When, MOMENT, _EARLIEST] = Field(None, description="The first start allowed.")
    latest: Annotated[When, _LATEST, _DEADLINES] = Field(
        None, description="The last start allowed. It makes a booking compulsory."
    )
    status: Annotated[str | None, _STATUS, Headings((), hints=("state", "failed", "condition"))] = Field(
        None, description="running if left out."
    )
    remaining_duration: Annotated[Typed, POSITIVE_TIME, Headings(("remaining", "time left"))] = Field(
        None, description="The work left on a job in progress."
    )
    start: Annotated[When, _START, _STARTS] = Field(None, description="Its booking as it stands.")
    mode: Annotated[str | None, Text()] = Field(None, description="The mode that it runs in until then.")
    unit: Annotated[Typed, _UNITS, Headings(("dock",))] = Field(
        None, description="The unit of that booking, from 1."
    )
    frozen: Annotated[bool | str | None, Flag(), Headings(("locked", "fixed"))] = Field(
        None, description="Whether its booking must stay."
    )
    move_cost: Annotated[Typed, MONEY] = Field(None, description="In place of the problem's.")


class PreviousBooking(Model):
    """One system's booking in the plan before this one."""

    name: Annotated[str, Text(), SYSTEM_NAMES]
    start: Annotated[When, _START] = Field(None, description="Not booked if left out.")
    start_date: Annotated[When, _START] = Field(None, description="Used in place of start where it is given.")
    mode: Annotated[str | None, Text()] = None
    unit: Annotated[Typed, _UNITS] = None
    job_id: Annotated[str | None, Text()] = Field(
        None, description="The id that the booking was exported under."
    )
    time_unit: Annotated[str | None, TIME_UNIT] = Field(
        None, description="Of start; the problem's if left out."
    )


class BookingProblem(Problem):
    """When each system of a fleet goes to the maintenance unit, and how it runs until then."""

    kind: Literal["booking"] = "booking"
    fleet: Annotated[str | None, Text()] = Field(
        None, description="A name that keeps this fleet's calendar events apart from another's."
    )
    start_date: Annotated[datetime.datetime | None, Date()] = Field(None, description="The date of time 0.")
    horizon: Annotated[float | None, _HORIZON] = Field(
        None, description="Jobs end by then. If left out, it is long enough to book every system."
    )
    slot: Annotated[float, POSITIVE_TIME] = Field(1.0, description="Starts are multiples of this.")
    units: Annotated[float, _UNITS] = Field(1.0, description="How many jobs can run at once.")
    closed: Annotated[Sequence[tuple[float, float]], Periods()] = Field(
        (), description="When the units are closed: each [from, to), or a date."
    )
    weekends: Annotated[str, Word(("open", "closed", "paused"))] = Field(
        "open", description="No job spans a closed weekend; over a paused one a job waits on its unit."
    )
    weekend_days: Annotated[Sequence[str], Weekdays()] = ("saturday", "sunday")
    downtime_cost: Annotated[float, RATE] = Field(0.0, description="The cost per time that a system is down.")
    failure_wait: Annotated[float, TIME] = Field(
        0.0, description="The usual wait of a breakdown for the unit."
    )
    derating: Annotated[Any, Modes()] = Field((), description="The modes of each system that gives none.")
    move_cost: Annotated[float, MONEY] = Field(0.0, description="The cost of moving or dropping one booking.")
    frozen_until: Annotated[float | None, MOMENT] = Field(None, description="Bookings before this must stay.")
    elapsed: Annotated[float | None, TIME] = Field(
        None, description="The time since the previous plan's time 0, where that plan has no dates."
    )
    systems: Annotated[Any, Listed(BookedSystem)] = Field(description="The fleet, or a table of it.")
    previous_plan: Annotated[Any, Listed(PreviousBooking)] = Field(
        None, description="The bookings as they stand: a list, a table, or a stored result."
    )
    time_zone: TimeZoneKey = None
