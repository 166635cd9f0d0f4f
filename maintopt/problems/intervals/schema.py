"""The keys of an ``intervals`` problem."""

import datetime
from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import Field

from maintopt.inputs.dates import Date
from maintopt.inputs.models import Model
from maintopt.inputs.quantities import Quantities, Quantity
from maintopt.inputs.values import Word
from maintopt.problems.component import POLICY, Component
from maintopt.problems.fields import POSITIVE_CHANCE, POSITIVE_TIME, RATE, IssuedKey, TimeZoneKey
from maintopt.problems.kind import Listed, Problem
from maintopt.problems.structure import Structured

_YEARLY = Quantity("rate", by_calendar=True)


class IntervalsLimits(Model):
    """What the whole plan must keep. A rate may be text, such as ``400 per year``."""

    availability: Annotated[float | None, POSITIVE_CHANCE] = Field(
        None, description="The least for the system, such as 98.5 %."
    )
    cost_rate: Annotated[float | None, _YEARLY] = Field(None, description="A budget, such as 20000 per year.")
    labour_rate: Annotated[float | None, _YEARLY] = Field(
        None, description="The most hours of work, such as 400 per year."
    )


class IntervalsProblem(Problem):
    """How often to renew or inspect each part."""

    kind: Literal["intervals"] = "intervals"
    objective: Annotated[str, Word(("cost", "availability"), {"cost_rate": "cost"})] = "cost"
    ageing: Annotated[str, Word(("independent", "suspended"))] = Field(
        "independent", description="suspended if nothing ages while the line is down."
    )
    policy: Annotated[str | None, POLICY] = Field(None, description="For each part that gives none.")
    basis: Annotated[str | None, Word(("operating", "calendar"))] = Field(
        None, description="The time that costs are counted over: operating, or with a structure calendar."
    )
    discount_rate: Annotated[float | None, _YEARLY] = Field(
        None, description="Continuous, such as 4 % per year. A plain number is per time_unit."
    )
    downtime_cost: Annotated[float, RATE] = Field(
        0.0, description="The cost per time that a part is down; on the calendar basis, that the system is."
    )
    limits: IntervalsLimits = Field(default_factory=lambda: IntervalsLimits.model_construct())
    allowed_intervals: Annotated[Sequence[float] | None, Quantities(POSITIVE_TIME)] = Field(
        None, description="The only intervals to choose from, besides run to failure."
    )
    start_date: Annotated[datetime.datetime | None, Date()] = Field(
        None, description="With it, the plan also comes in whole days with due dates, for export."
    )
    usage_per_day: Annotated[float | None, POSITIVE_TIME] = Field(None, description="All day if left out.")
    crews: int | None = Field(
        None, ge=1, le=10_000, description="For simulate: how many stops can be worked on at once."
    )
    kijima: Annotated[str, Word(("1", "2"), {"I": "1", "II": "2"})] = Field(
        "1",
        description="For simulate: restoration acts on the last run's wear (1), or on all of it (2).",
    )
    components: Annotated[Any, Listed(Component)] = Field(description="The parts, or a table of them.")
    structure: Annotated[Any, Structured()] = Field(None, description="All in series if left out.")
    time_zone: TimeZoneKey = None
    issued: IssuedKey = None
