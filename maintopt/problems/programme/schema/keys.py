"""The keys of a ``programme`` problem."""

import datetime
import math
from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field

from maintopt.inputs.dates import Date
from maintopt.inputs.frequencies import Day, Frequency, Season, Use
from maintopt.inputs.models import Model
from maintopt.inputs.quantities import Quantities, Quantity
from maintopt.inputs.values import Flag, Headings, Names, Text, Word
from maintopt.model.time.readers import CAPACITY, MOST_PERIODS, PERIOD_LENGTH, ByCraft, ByName, PeriodList
from maintopt.model.work.references import HEADINGS
from maintopt.problems.component import LABOUR
from maintopt.problems.fields import (
    CHANCE,
    MONEY,
    POSITIVE_CHANCE,
    POSITIVE_TIME,
    RATE,
    IssuedKey,
    TimeZoneKey,
    Typed,
)
from maintopt.problems.kind import FAILURE_COSTS, Listed, Problem
from maintopt.problems.life import Life

TASK_TYPE = Word(
    ("replace", "service", "inspect", "test", "routine"),
    {"replacement": "replace", "renew": "replace", "inspection": "inspect", "failure_finding": "test"},
)
_FREQUENCY = Frequency(
    "time",
    open_below=True,
    advice="Give a time above 0, or 'never' for a task that is not done.",
    words=dict.fromkeys(["never", "none", "inf"], math.inf),
)
_DAY = Day("time", least=-1e18)

_ASSETS = ("asset name", "equipment name", "machine", "tag", "asset tag", "equipment tag")
_EQUIPMENT = Headings(tuple(word for word in HEADINGS["equipment"] if word not in ("asset", "asset name")))
_CLASS = Headings(("asset class", "equipment class", "asset type", "equipment type"))
_USAGE = Headings(("use per day", "daily usage", "hours per day", "km per day", "average units per day"))
_TASKS = (
    *("task", "task name", "task description", "pm task", "pm name", "pm description", "maintitem text"),
    *("maintenance item description", "maintenance item text", "item text", "maintplantext", "wptxt"),
    *("maintenance plan text", "description", "short text", "operation short text", "kurztext", "activity"),
    *("job plan description", "job", "title"),
)
_HOURS = (
    *(
        "labor",
        "hours",
        "hrs",
        "man hours",
        "work",
        "arbeit",
        "laborhrs",
        "estlabhrs",
        "est hours",
        "est hrs",
    ),
    *(
        "estimated hours",
        "estimated labor hours",
        "estimated labour hours",
        "est labor hours",
        "planned hours",
    ),
    *("est labour hours", "standard hours", "std hours", "planned work", "craft hours", "work hours"),
)
_CRAFTS = ("trade", "lead craft", "discipline", "skill", "crew", "labor craft", "labour craft")
_INTERVALS = (
    "interval",
    "frequency",
    "freq",
    "pm frequency",
    "pm interval",
    "cycle",
    "cycle length",
    "zykl1",
    "zyklus",
)
_LAST_DONE = Headings(
    (
        "last done date",
        "last completed",
        "last completion",
        "last completion date",
        "lastcompdate",
        "last pm",
        "last pm date",
        "last performed",
        "last service",
        "last serviced",
        "last date",
        "completion date",
    ),
    hints=("last start date", "laststartdate", "last call"),
)
_NEXT_DUE = Headings(
    (
        "next due date",
        "nextdate",
        "next date",
        "estimated next due date",
        "due date",
        "due",
        "planned date",
        "next planned date",
        "plan date",
    ),
    hints=("earliest next due date", "extended date", "extdate", "call date"),
)


class _OfAClass(Model):
    """``class`` is a word of Python's, so there it is ``class_``."""

    model_config = ConfigDict(validate_by_name=True, serialize_by_alias=True)


class Asset(_OfAClass):
    """One machine or other thing that work is done on."""

    name: Annotated[str, Text(), Headings(("asset", *_ASSETS))]
    class_: Annotated[str | None, Text(), _CLASS] = Field(
        None, alias="class", description="The tasks and modes that name this class hold for the asset."
    )
    parent: Annotated[str | None, Text(), Headings(("parent asset", "superior equipment"))] = Field(
        None, description="What it is a part of."
    )
    visit_cost: Annotated[Typed, MONEY] = Field(
        None, description="Permit, isolation and travel: paid once on each date with any task. 0 if left out."
    )
    usage_per_day: Annotated[Typed, Use(), _USAGE] = Field(None, description="Its meter's use in a day.")
    in_service: Annotated[bool | None, Flag()] = Field(None, description="If false, it gets no jobs.")
    equipment: Annotated[str | None, Text(), _EQUIPMENT] = Field(
        None, description="The plant's number for it."
    )
    location: Annotated[str | None, Text(), Headings(HEADINGS["location"])] = None
    site: Annotated[str | None, Text(), Headings(HEADINGS["site"])] = None


class FailureMode(_OfAClass):
    """One way in which an asset can fail."""

    name: Annotated[str, Text(), Headings(("mode", "failure mode"))]
    asset: Annotated[str | None, Text(), Headings(_ASSETS)] = None
    class_: Annotated[str | None, Text(), _CLASS] = Field(
        None, alias="class", description="In place of an asset."
    )
    life: Life
    failure_cost: Annotated[float | str, MONEY, FAILURE_COSTS]
    pf_interval: Annotated[Typed, POSITIVE_TIME] = Field(None, description="How long a defect shows first.")
    planned_cost: Annotated[Typed, MONEY] = Field(None, description="Of mending a defect that is found.")
    hidden: Annotated[bool | None, Flag()] = Field(None, description="Whether it stays unseen until a test.")
    unavailable_cost: Annotated[Typed, RATE] = Field(None, description="Per time that it is failed unseen.")


class Task(_OfAClass):
    """Work that comes round again, on one asset or on each of a class."""

    name: Annotated[str, Text(), Headings(_TASKS)]
    asset: Annotated[str | None, Text(), Headings(_ASSETS)] = Field(
        None, description="Its equipment number, or else its location, if left out."
    )
    class_: Annotated[str | None, Text(), _CLASS] = Field(
        None,
        alias="class",
        description="In place of an asset. An asset's own row of the same name overrides it.",
    )
    type: Annotated[str | None, TASK_TYPE, Headings(("task type",))] = Field(
        None, description="routine if left out."
    )
    current_interval: Annotated[Typed, _FREQUENCY, Headings(_INTERVALS)] = Field(
        None, description="The time between jobs, such as 13 weeks, Quarterly or 6M."
    )
    max_interval: Annotated[Typed, _FREQUENCY, Headings(("maximum interval", "statutory interval"))] = Field(
        None, description="What a law, a warranty or an insurer allows between two jobs."
    )
    meter_interval: Annotated[Typed, Use(), Headings(("meter frequency",))] = Field(
        None, description="The use between jobs, such as 500 h. With a current_interval, the sooner holds."
    )
    usage_per_day: Annotated[Typed, Use(), _USAGE] = Field(None, description="In place of the asset's.")
    months: Annotated[Any, Season(), Headings(("season", "only in months", "active months"))] = Field(
        None, description="The only months in which it is done, such as Apr-Sep."
    )
    jobs_per_year: Annotated[Typed, Quantity(most=1e6)] = Field(
        None, description="For work with no interval: it gets no dates, and its hours are spread evenly."
    )
    last_done: Annotated[Any, _DAY, _LAST_DONE] = Field(
        None, description="A date, or a time before the start such as -3. It is due at whole intervals after."
    )
    next_due: Annotated[Any, _DAY, _NEXT_DUE] = Field(
        None, description="If given, intervals count from this."
    )
    tolerance: Annotated[Typed, CHANCE] = Field(None, description="In place of the problem's.")
    cost: Annotated[Typed, MONEY, Headings(("task cost", "pm cost", "estimated cost", "est cost"))] = Field(
        None, description="Of one job; 0 if left out."
    )
    labour: Annotated[Any, LABOUR, ByCraft(LABOUR), Headings(_HOURS)] = Field(
        None, description="The hours of work in one job, or those of each craft."
    )
    craft: Annotated[str | None, Text(), Headings(_CRAFTS)] = Field(
        None, description="Whose hours a plain labour is."
    )
    duration_hours: Annotated[
        Typed,
        LABOUR,
        Headings(
            (
                "duration",
                "estdur",
                "estimated duration",
                "est duration",
                "est time",
                "estimated time",
                "normal duration",
            )
        ),
    ] = Field(None, description="Times the people, this is the labour where that is left out.")
    people: Annotated[
        Typed,
        Quantity(most=1e4),
        Headings(
            ("persons", "crew size", "no of people", "number of people"), hints=("qty", "quantity", "number")
        ),
    ] = Field(None, description="1 if left out.")
    includes: Annotated[Any, Names()] = Field(
        None, description="The asset's tasks that it makes needless that day."
    )
    active: Annotated[bool | None, Flag()] = Field(None, description="If false, it gets no jobs.")
    modes: Annotated[Any, Names(), Headings(("failure modes",))] = Field(
        None, description="Those that it acts on."
    )
    restores: Annotated[Typed, CHANCE] = Field(
        None, description="The share of a mode's age that a service takes off."
    )
    detection: Annotated[Typed, POSITIVE_CHANCE] = Field(
        None, description="The chance that one look finds a defect."
    )
    equipment: Annotated[str | None, Text(), _EQUIPMENT] = Field(
        None, description="The plant's number for the asset."
    )
    location: Annotated[str | None, Text(), Headings(HEADINGS["location"])] = None
    site: Annotated[str | None, Text(), Headings(HEADINGS["site"])] = None
    pm_number: Annotated[str | None, Text(), Headings((*HEADINGS["pm_number"], "pm", "pm id"))] = Field(
        None, description="The plant's number for the task."
    )
    job_plan: Annotated[str | None, Text(), Headings(HEADINGS["job_plan"])] = None
    order_type: Annotated[str | None, Text(), Headings(HEADINGS["order_type"])] = None
    team: Annotated[str | None, Text(), Headings(HEADINGS["team"])] = None


class ProgrammeLimits(Model):
    """What the planned work may take in the long run. A rate may be text, such as ``400 per year``."""

    labour_rate: Annotated[Any, ByName(RATE)] = Field(None, description="Hours per time, in all or by craft.")
    spend_rate: Annotated[float | None, RATE] = Field(None, description="On tasks and visits.")


class ProgrammeProblem(Problem):
    """When to do each job of a programme of tasks."""

    kind: Literal["programme"] = "programme"
    start_date: Annotated[datetime.datetime | None, Date()] = Field(None, description="When period 0 starts.")
    periods: int | None = Field(None, ge=1, le=MOST_PERIODS, description="How many; a year's if left out.")
    period_length: Annotated[float | None, PERIOD_LENGTH] = Field(
        None, description="A time, or day, week or month; a week if left out."
    )
    capacity: Annotated[Any, CAPACITY] = Field(
        None, description="The hours for this work in a period. They may differ by period, and by craft."
    )
    overtime_cost: Annotated[Any, ByName(MONEY)] = Field(
        None, description="Of each hour beyond the capacity, for all crafts or for some."
    )
    forbidden: Annotated[Any, PeriodList()] = Field((), description="The periods in which no job is done.")
    skip_forbidden: Annotated[bool, Flag()] = Field(
        False, description="Whether to leave out, and list, the jobs that cannot move out of those."
    )
    shutdowns: Annotated[Any, PeriodList()] = Field(
        (), description="The periods in which a visit costs nothing."
    )
    tolerance: Annotated[float, CHANCE] = Field(
        0.1, description="How far a job may move, as a share of its interval."
    )
    level_load: Annotated[bool | None, Flag()] = Field(
        None,
        description=(
            "Whether visits move just to lower a peak. If left out, only for crafts with no capacity."
        ),
    )
    after_overdue: Annotated[str, Word(("keep", "restart"))] = Field(
        "keep", description="Whether an overdue task keeps its later dates, or counts again from the start."
    )
    usage_per_day: Annotated[Typed, Use()] = Field(None, description="For the assets that give none.")
    work_list: Annotated[Any, PeriodList()] = Field(
        (), description="The periods whose jobs are listed to print; the first with any if left out."
    )
    caveat: Annotated[str | None, Text()] = Field(None, description="A sentence to follow the headline.")
    allowed_intervals: Annotated[Sequence[float] | None, Quantities(POSITIVE_TIME)] = Field(
        None, description="The plant's standard intervals."
    )
    limits: ProgrammeLimits = Field(default_factory=lambda: ProgrammeLimits.model_construct())
    tasks: Annotated[Any, Listed(Task)] = Field(description="The tasks, or a table of them.")
    assets: Annotated[Any, Listed(Asset)] = Field(None, description="Those that the tasks name, if left out.")
    modes: Annotated[Any, Listed(FailureMode)] = Field(None, description="The failure modes, or a table.")
    time_zone: TimeZoneKey = None
    issued: IssuedKey = None
