"""A part that is renewed from time to time: its keys, which make one table serve intervals and calendars."""

import math
from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import Field

from maintopt.evaluators.policies import POLICIES
from maintopt.inputs.models import Model
from maintopt.inputs.quantities import Quantities, Quantity
from maintopt.inputs.stamps import SerialDay
from maintopt.inputs.values import Flag, Headings, Text, Word
from maintopt.problems.fields import CHANCE, MONEY, POSITIVE_CHANCE, POSITIVE_TIME, RATE, TIME, Typed
from maintopt.problems.kind import FAILURE_COSTS, PART_NAMES, PM_COSTS
from maintopt.problems.life import Life, TimeOrLaw

_STOP = TimeOrLaw("time")
LABOUR = Quantity("hours")
INTERVAL_OR_NEVER = Quantity(
    "time",
    open_below=True,
    advice="Give a time above 0, or 'never' for a part that runs to failure.",
    words=dict.fromkeys(["never", "none", "runtofailure", "rtf", "inf"], math.inf),
)
POLICY_NAMES = (*POLICIES, "on_condition", "failure_finding", "best")
AGE, BLOCK, MINIMAL_REPAIR, ON_CONDITION, FAILURE_FINDING, BEST = range(len(POLICY_NAMES))
_SYNONYMS = {"age_replacement": "age", "age_based": "age", "block_replacement": "block"}
_SYNONYMS |= {"condition_based": "on_condition", "proof_test": "failure_finding"}
POLICY = Word(POLICY_NAMES, _SYNONYMS)
_LAST_PM = Headings(("last pm date", "last renewal", "last renewed", "last replaced", "last done"))
_DELAY = Headings(("pf interval", "delay time"))
_TODAY = ("interval", "pm interval", "frequency", "pm frequency", "current frequency", "cycle")


class Component(Model):
    """One part. A time may be text with a unit, such as ``90 days``."""

    name: Annotated[str, Text(), PART_NAMES]
    life: Life
    degradation: Life | None = Field(None, description="A sound stage that comes before the life.")
    policy: Annotated[str | None, POLICY, Headings((), hints=("strategy", "pm policy"))] = Field(
        None, description="The problem's if left out, and else age."
    )
    pm_cost: Annotated[Typed, MONEY, PM_COSTS] = Field(
        None,
        description="The cost of one PM. Required, unless the part does not age or its failures are hidden.",
    )
    failure_cost: Annotated[float | str, MONEY, FAILURE_COSTS] = Field(
        description="The whole cost of one failure, repair included."
    )
    pm_duration: Annotated[Typed | Life, _STOP, Headings(("pm time", "pm downtime"))] = Field(
        None, description="The downtime of one PM, or a law of it; 0 if left out."
    )
    repair_duration: Annotated[
        Typed | Life, _STOP, Headings(("repair time", "mttr"), hints=("downtime", "downtime hours"))
    ] = Field(None, description="Likewise of one failure; 0 if left out.")
    pm_labour: Annotated[Typed, LABOUR, Headings(("pm labor",), hints=("pm hours", "labour", "labor"))] = (
        Field(None, description="The hours of work in one PM; 0 if left out.")
    )
    repair_labour: Annotated[Typed, LABOUR, Headings(("repair labor",))] = Field(
        None, description="The hours of work in one repair; 0 if left out."
    )
    delay: Annotated[Typed | Life, TimeOrLaw("time", open_below=True), _DELAY] = Field(
        None, description="The P-F interval, or a law of it. The life is then the time until a defect shows."
    )
    hidden: Annotated[bool | None, Flag(), Headings(("hidden failure",))] = Field(
        None, description="For the policy best: whether a failure stays unseen until a test."
    )
    inspection_cost: Annotated[Typed, MONEY, Headings(("test cost",))] = Field(
        None, description="The cost of one inspection or test."
    )
    inspection_duration: Annotated[Typed, TIME, Headings(("test duration", "inspection time"))] = Field(
        None, description="Its downtime; 0 if left out."
    )
    inspection_labour: Annotated[Typed, LABOUR, Headings(("inspection labor", "test labour"))] = Field(
        None, description="Its hours of work; 0 if left out."
    )
    current_policy: Annotated[str | None, Word(POLICY_NAMES[:BEST], _SYNONYMS)] = Field(
        None, description="The policy that current_interval is of, if it is not the part's own."
    )
    downtime_cost: Annotated[Typed, RATE] = Field(None, description="In place of the problem's.")
    current_interval: Annotated[Typed, INTERVAL_OR_NEVER, Headings(("current pm interval",), _TODAY)] = Field(
        None, description="Today's interval, or 'never'."
    )
    min_interval: Annotated[Typed, TIME] = Field(None, description="The shortest interval allowed.")
    max_interval: Annotated[Typed, POSITIVE_TIME] = Field(
        None, description="The longest; rules out run to failure."
    )
    max_failure_probability: Annotated[Typed, POSITIVE_CHANCE] = Field(
        None, description="A cap on the chance of a failure within one interval; rules out run to failure."
    )
    allowed_intervals: Annotated[Sequence[float | str] | None, Quantities(POSITIVE_TIME)] = Field(
        None, description="In place of the problem's."
    )

    age: Annotated[Typed, TIME, Headings(("current age",))] = Field(
        None, description="Its operating time since it was last renewed; 0 if left out."
    )
    last_pm: Annotated[Any, SerialDay(), _LAST_PM] = Field(
        None, description="The date of that. With a start_date, it gives the age."
    )
    usage_per_day: Annotated[
        Typed, POSITIVE_TIME, Headings(("daily usage",), hints=("hours per day", "km per day"))
    ] = Field(
        None, description="How much of its life a calendar day uses, such as 16 h; in place of the problem's."
    )
    restoration: Annotated[Typed, CHANCE, Headings(("restoration factor",))] = Field(
        None,
        description="For simulate: the share of the wear that a repair takes away, in place of the policy's.",
    )
