"""The keys of an ``intervals`` problem."""

import math
from collections.abc import Sequence
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import Field

from maintopt.evaluators.policies import POLICIES
from maintopt.inputs.models import Model
from maintopt.inputs.quantities import Quantities, Quantity
from maintopt.inputs.values import Headings, Text, Word
from maintopt.problems.kind import FAILURE_COSTS, PART_NAMES, PM_COSTS, Listed, Problem
from maintopt.problems.life import Life, TimeOrLaw

Typed: TypeAlias = float | str | None

_MONEY = Quantity("money")
_RATE = Quantity("rate")
_DURATION = Quantity("time")
_STOP = TimeOrLaw("time")
_LABOUR = Quantity("hours")
_INTERVAL = Quantity("time", open_below=True)
_PROBABILITY = Quantity("share", most=1, open_below=True)
_CURRENT = Quantity(
    "time",
    open_below=True,
    advice="Give a time above 0, or 'never' for a part that runs to failure.",
    words=dict.fromkeys(["never", "none", "runtofailure", "rtf", "inf"], math.inf),
)
_POLICY = Word(tuple(POLICIES), {"age_replacement": "age", "age_based": "age", "block_replacement": "block"})
_TODAY = ("interval", "pm interval", "frequency", "pm frequency", "current frequency", "cycle")


class Component(Model):
    """One part. A time may be text with a unit, such as ``90 days``."""

    name: Annotated[str, Text(), PART_NAMES]
    life: Life
    degradation: Life | None = Field(None, description="A sound stage that comes before the life.")
    policy: Annotated[str | None, _POLICY, Headings((), hints=("strategy", "pm policy"))] = Field(
        None, description="age if left out."
    )
    pm_cost: Annotated[float | str, _MONEY, PM_COSTS] = Field(description="The cost of one PM.")
    failure_cost: Annotated[float | str, _MONEY, FAILURE_COSTS] = Field(
        description="The whole cost of one failure, repair included."
    )
    pm_duration: Annotated[Typed | Life, _STOP, Headings(("pm time", "pm downtime"))] = Field(
        None, description="The downtime of one PM, or a law of it; 0 if left out."
    )
    repair_duration: Annotated[
        Typed | Life, _STOP, Headings(("repair time", "mttr"), hints=("downtime", "downtime hours"))
    ] = Field(None, description="Likewise of one failure; 0 if left out.")
    pm_labour: Annotated[Typed, _LABOUR, Headings(("pm labor",))] = Field(
        None, description="The hours of work in one PM; 0 if left out."
    )
    repair_labour: Annotated[Typed, _LABOUR, Headings(("repair labor",))] = Field(
        None, description="The hours of work in one repair; 0 if left out."
    )
    downtime_cost: Annotated[Typed, _RATE] = Field(None, description="In place of the problem's.")
    current_interval: Annotated[Typed, _CURRENT, Headings(("current pm interval",), _TODAY)] = Field(
        None, description="Today's interval, or 'never'."
    )
    min_interval: Annotated[Typed, _DURATION] = Field(None, description="The shortest interval allowed.")
    max_interval: Annotated[Typed, _INTERVAL] = Field(
        None, description="The longest; rules out run to failure."
    )
    max_failure_probability: Annotated[Typed, _PROBABILITY] = Field(
        None, description="A cap on the chance of a failure within one interval; rules out run to failure."
    )
    allowed_intervals: Annotated[Sequence[float | str] | None, Quantities(_INTERVAL)] = Field(
        None, description="In place of the problem's."
    )

    age: Annotated[Typed, _DURATION, Headings(("current age",))] = Field(
        None, description="For simulate: its operating time since it was last renewed; 0 if left out."
    )
    restoration: Annotated[Typed, Quantity("share", most=1), Headings(("restoration factor",))] = Field(
        None,
        description="For simulate: the share of the wear that a repair takes away, in place of the policy's.",
    )


class Limits(Model):
    """What the whole plan must keep. A rate may be text, such as ``400 per year``."""

    availability: Annotated[float | None, _PROBABILITY] = Field(None, description="The least for the system.")
    cost_rate: Annotated[float | None, _RATE] = Field(None, description="The most cost per operating time.")
    labour_rate: Annotated[float | None, _RATE] = Field(
        None, description="The most hours of work per operating time."
    )


class IntervalsProblem(Problem):
    """How often to renew each part of a series system."""

    kind: Literal["intervals"] = "intervals"
    objective: Annotated[str, Word(("cost", "availability"), {"cost_rate": "cost"})] = "cost"
    ageing: Annotated[str, Word(("independent", "suspended"))] = Field(
        "independent", description="suspended if nothing ages while the line is down."
    )
    downtime_cost: Annotated[float, _RATE] = Field(0.0, description="The cost per time that a part is down.")
    limits: Limits = Field(default_factory=lambda: Limits.model_construct())
    allowed_intervals: Annotated[Sequence[float] | None, Quantities(_INTERVAL)] = Field(
        None, description="The only intervals to choose from, besides run to failure."
    )
    crews: int | None = Field(
        None, ge=1, le=10_000, description="For simulate: how many stops can be worked on at once."
    )
    kijima: Annotated[str, Word(("1", "2"), {"I": "1", "II": "2"})] = Field(
        "1",
        description="For simulate: restoration acts on the last run's wear (1), or on all of it (2).",
    )
    components: Annotated[Any, Listed(Component)] = Field(description="The parts, or a table of them.")
