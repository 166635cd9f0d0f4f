"""A part that is renewed from time to time: its keys, which make one table serve intervals and calendars."""

import math
from collections.abc import Sequence
from typing import Annotated, Any, TypeAlias

from pydantic import Field

from maintopt.evaluators.policies import POLICIES
from maintopt.inputs.models import Model
from maintopt.inputs.quantities import Quantities, Quantity
from maintopt.inputs.stamps import SerialDay
from maintopt.inputs.values import Headings, Text, Word
from maintopt.problems.kind import FAILURE_COSTS, PART_NAMES, PM_COSTS
from maintopt.problems.life import Life, TimeOrLaw

Typed: TypeAlias = float | str | None

MONEY = Quantity("money")
RATE = Quantity("rate")
_DURATION = Quantity("time")
_STOP = TimeOrLaw("time")
LABOUR = Quantity("hours")
INTERVAL = Quantity("time", open_below=True)
PROBABILITY = Quantity("share", most=1, open_below=True)
_CURRENT = Quantity(
    "time",
    open_below=True,
    advice="Give a time above 0, or 'never' for a part that runs to failure.",
    words=dict.fromkeys(["never", "none", "runtofailure", "rtf", "inf"], math.inf),
)
_POLICY = Word(tuple(POLICIES), {"age_replacement": "age", "age_based": "age", "block_replacement": "block"})
USAGE = Quantity("time", open_below=True)
_LAST_PM = Headings(("last pm date", "last renewal", "last renewed", "last replaced", "last done"))
_TODAY = ("interval", "pm interval", "frequency", "pm frequency", "current frequency", "cycle")


class Component(Model):
    """One part. A time may be text with a unit, such as ``90 days``."""

    name: Annotated[str, Text(), PART_NAMES]
    life: Life
    degradation: Life | None = Field(None, description="A sound stage that comes before the life.")
    policy: Annotated[str | None, _POLICY, Headings((), hints=("strategy", "pm policy"))] = Field(
        None, description="age if left out."
    )
    pm_cost: Annotated[float | str, MONEY, PM_COSTS] = Field(description="The cost of one PM.")
    failure_cost: Annotated[float | str, MONEY, FAILURE_COSTS] = Field(
        description="The whole cost of one failure, repair included."
    )
    pm_duration: Annotated[Typed | Life, _STOP, Headings(("pm time", "pm downtime"))] = Field(
        None, description="The downtime of one PM, or a law of it; 0 if left out."
    )
    repair_duration: Annotated[
        Typed | Life, _STOP, Headings(("repair time", "mttr"), hints=("downtime", "downtime hours"))
    ] = Field(None, description="Likewise of one failure; 0 if left out.")
    pm_labour: Annotated[Typed, LABOUR, Headings(("pm labor",))] = Field(
        None, description="The hours of work in one PM; 0 if left out."
    )
    repair_labour: Annotated[Typed, LABOUR, Headings(("repair labor",))] = Field(
        None, description="The hours of work in one repair; 0 if left out."
    )
    downtime_cost: Annotated[Typed, RATE] = Field(None, description="In place of the problem's.")
    current_interval: Annotated[Typed, _CURRENT, Headings(("current pm interval",), _TODAY)] = Field(
        None, description="Today's interval, or 'never'."
    )
    min_interval: Annotated[Typed, _DURATION] = Field(None, description="The shortest interval allowed.")
    max_interval: Annotated[Typed, INTERVAL] = Field(
        None, description="The longest; rules out run to failure."
    )
    max_failure_probability: Annotated[Typed, PROBABILITY] = Field(
        None, description="A cap on the chance of a failure within one interval; rules out run to failure."
    )
    allowed_intervals: Annotated[Sequence[float | str] | None, Quantities(INTERVAL)] = Field(
        None, description="In place of the problem's."
    )

    age: Annotated[Typed, _DURATION, Headings(("current age",))] = Field(
        None, description="Its operating time since it was last renewed; 0 if left out."
    )
    last_pm: Annotated[Any, SerialDay(), _LAST_PM] = Field(
        None, description="The date of that. With a start_date, it gives the age."
    )
    usage_per_day: Annotated[
        Typed, USAGE, Headings(("daily usage",), hints=("hours per day", "km per day"))
    ] = Field(
        None, description="How much of its life a calendar day uses, such as 16 h; in place of the problem's."
    )
    restoration: Annotated[Typed, Quantity("share", most=1), Headings(("restoration factor",))] = Field(
        None,
        description="For simulate: the share of the wear that a repair takes away, in place of the policy's.",
    )
