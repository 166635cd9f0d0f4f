"""The keys of a ``calendar`` problem."""

import datetime
from typing import Annotated, Any, Literal

from pydantic import Field

from maintopt.inputs.dates import Date
from maintopt.inputs.models import Model
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.values import Headings, Text
from maintopt.model.time.readers import (
    CAPACITY,
    MOST_PERIODS,
    PERIOD_LENGTH,
    ByCraft,
    ByName,
    ByPeriod,
    Names,
    PeriodList,
)
from maintopt.problems.component import LABOUR, Component
from maintopt.problems.fields import MONEY, POSITIVE_TIME, RATE, IssuedKey, TimeZoneKey
from maintopt.problems.kind import PART_NAMES, Listed, Problem

BY_PERIOD = ("setup_cost", "capacity", "cost_factor")
_DATES = Headings(("pm dates", "pm periods", "dates"))


class CalendarComponent(Component):
    """One part, with its crafts and its rules. Periods are numbered from 0, or given by dates."""

    pm_labour: Annotated[
        Any, LABOUR, ByCraft(LABOUR), Headings(("pm labor",), hints=("pm hours", "labour", "labor"))
    ] = Field(None, description="The hours of work in one PM, or those of each craft; 0 if left out.")
    craft: Annotated[str | None, Text(), Headings(("trade",), hints=("crew", "skill"))] = Field(
        None, description="Whose hours a plain pm_labour is."
    )
    group: Annotated[str | None, Text(), Headings(("setup group",), hints=("line", "area"))] = Field(
        None, description="The parts of a group share a set-up. Those with none are one group."
    )
    forbidden: Annotated[Any, PeriodList(), Headings(("forbidden periods",))] = Field(
        None, description="The periods in which it may have no PM."
    )
    fixed: Annotated[Any, PeriodList(), Headings(("fixed periods",))] = Field(
        None, description="The periods in which it must have PM."
    )
    periods: Annotated[Any, PeriodList(), _DATES] = Field(None, description="For evaluate: when it has PM.")


class PlannedWork(Model):
    """One row of a calendar that was made by hand."""

    part: Annotated[str, Text(), Headings(("name", *(word for word in PART_NAMES.words if word != "part")))]
    dates: Annotated[Any, PeriodList(), Headings(("pm dates",))] = Field(None, description="When it has PM.")
    periods: Annotated[Any, PeriodList()] = Field(None, description="Likewise, if no row has dates.")
    date: Annotated[Any, PeriodList(), Headings(("start date", "due", "due date"))] = Field(
        None, description="Likewise, if no row has either."
    )
    period: Annotated[Any, PeriodList()] = Field(None, description="Likewise, if no row has any of those.")


class CalendarProblem(Problem):
    """In which periods to renew each part."""

    kind: Literal["calendar"] = "calendar"
    start_date: Annotated[datetime.datetime | None, Date()] = Field(None, description="When period 0 starts.")
    periods: int | None = Field(None, ge=1, le=MOST_PERIODS, description="How many; a year's if left out.")
    period_length: Annotated[float | None, PERIOD_LENGTH] = Field(
        None, description="A time, or day, week or month; a week if left out."
    )
    setup_cost: Annotated[Any, ByName(ByPeriod(MONEY))] = Field(
        0.0, description="For each group in each period with any PM. It may differ by period, and by group."
    )
    shutdowns: Annotated[Any, PeriodList()] = Field((), description="The periods in which a set-up is free.")
    forbidden: Annotated[Any, PeriodList()] = Field((), description="The periods in which no part has PM.")
    capacity: Annotated[Any, CAPACITY] = Field(
        None, description="The hours for PM in a period. They may differ by period, and by craft."
    )
    overtime_cost: Annotated[Any, ByName(MONEY)] = Field(
        None, description="Of each hour beyond the capacity, for all crafts or for some."
    )
    cost_factor: Annotated[Any, ByPeriod(Quantity(most=1e6))] = Field(
        1.0, description="By period, what the costs of PMs and failures are multiplied by."
    )
    exclusive: Annotated[Any, Names()] = Field(
        (), description="Lists of parts, of which one at most stops in a period."
    )
    usage_per_day: Annotated[float | None, POSITIVE_TIME] = Field(None, description="All day if left out.")
    downtime_cost: Annotated[float, RATE] = Field(0.0, description="The cost per time that a part is down.")
    components: Annotated[Any, Listed(CalendarComponent)] = Field(
        description="The parts, or a table of them."
    )
    plan: Annotated[Any, Listed(PlannedWork)] = Field(
        None, description="For evaluate: a work list, or an earlier result, in place of the parts' periods."
    )
    time_zone: TimeZoneKey = None
    issued: IssuedKey = None
