"""The keys of a ``rejuvenation`` problem."""

import math
from typing import Annotated, Any, Literal

from pydantic import Field

from maintopt.inputs.models import Model
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.values import Headings, Text, Word
from maintopt.problems.fields import MONEY, POSITIVE_CHANCE, RATE, TIME
from maintopt.problems.kind import Listed, Problem
from maintopt.problems.life import Life, TimeOrLaw

OBJECTIVES = ("cost", "availability", "cost_effectiveness", "discounted_cost")

_COUNT = Quantity(least=1, most=1e6)
_TRIGGER = Quantity(
    "time", words={"never": math.inf, "none": math.inf, "infinity": math.inf, "inf": math.inf}
)
_DISCOUNT = Quantity(
    "share", most=1 - 1e-12, open_below=True, advice="Give a factor between 0 and 1, such as 0.97."
)
_FAILED = ("1", "true", "yes", "y", "f", "fail", "failure", "crash", "crashed", "oom", "error")
_UNFAILED = ("0", "false", "no", "n", "s", "c", "suspended", "running", "ok")
_CENSORED = (*_UNFAILED, "planned", "restart", "planned restart", "deploy", "deployment")
_EVENT = Word(("failed", "censored"), dict.fromkeys(_FAILED, "failed") | dict.fromkeys(_CENSORED, "censored"))
_YES_NO = Word(("yes", "no"), {"1": "yes", "true": "yes", "y": "yes", "0": "no", "false": "no", "n": "no"})
_TIMES = ("failure time", "failure times", "time to failure", "uptime", "run time", "run length", "duration")
_EVENTS = ("failed", "failure", "status", "outcome", "ended by", "end reason", "reason")


class Stop(Model):
    """A recovery from failure, or a planned restart."""

    duration: Annotated[
        float | str | Life | None, TimeOrLaw("time", open_below=True), Headings(("time",))
    ] = Field(None, description="A fixed time, or a law.")
    cost_rate: Annotated[float | str | None, RATE] = Field(None, description="The cost per time of the stop.")
    cost: Annotated[float | str | None, MONEY] = Field(None, description="A fixed cost on top.")


class _ServiceKeys(Model):
    life: Life | None = Field(
        None, description="The time to failure, counted from the end of any degradation."
    )
    degradation: Life | None = Field(None, description="A sound stage that comes before the life.")
    recovery: Stop | None = None
    rejuvenation: Annotated[Stop | None, Headings(("restart",))] = None
    discount_factor: Annotated[float | str | None, _DISCOUNT] = Field(None, description="For one step.")
    trigger: Annotated[float | str | None, _TRIGGER, Headings(("current trigger",))] = Field(
        None, description="Today's trigger, or 'never'."
    )
    min_availability: Annotated[float | str | None, POSITIVE_CHANCE] = Field(
        None, description="This service's own limit."
    )
    replicas: Annotated[float | str | None, _COUNT, Headings(("instances",))] = Field(
        None, description="1 if left out."
    )
    max_concurrent: Annotated[float | str | None, _COUNT] = Field(
        None, description="The most replicas that may be restarting at once."
    )


class Service(_ServiceKeys):
    """One service. A key that it leaves out is taken from the top of the problem."""

    name: Annotated[str, Text(), Headings(("service", "service name", "id"))]


class Run(Model):
    """How long one run lasted, and whether it ended in a failure."""

    time: Annotated[float | str, TIME, Headings(_TIMES)]
    event: Annotated[str | int | bool | None, _EVENT, Headings(_EVENTS)] = Field(
        None, description="failed (1) if left out; censored (0) for a planned restart, or a run that goes on."
    )
    censored: Annotated[str | int | bool | None, _YES_NO, Headings(("planned", "planned restart"))] = Field(
        None, description="The opposite of event."
    )
    count: Annotated[float | str | None, _COUNT] = Field(None, description="Of such runs; 1 if left out.")
    service: Annotated[str | None, Text(), Headings(("group",))] = Field(
        None, description="Whose run it was."
    )


class RejuvenationLimits(Model):
    """What the plan must keep. All but availability are totals over every replica of every service."""

    availability: Annotated[float | None, POSITIVE_CHANCE] = Field(
        None, description="The least for each service."
    )
    cost_rate: Annotated[float | None, RATE] = None
    downtime_rate: Annotated[float | None, Quantity("time_rate")] = Field(None, description="From all stops.")
    restart_downtime_rate: Annotated[float | None, Quantity("time_rate")] = Field(
        None, description="From planned restarts alone."
    )


class RejuvenationProblem(_ServiceKeys, Problem):
    """When to restart one service, or each of many."""

    kind: Literal["rejuvenation"] = "rejuvenation"
    name: Annotated[str | None, Text()] = Field(None, description="The service's, where there is one.")
    time: Annotated[str | None, Word(("discrete", "continuous"))] = Field(
        None, description="If left out, discrete where a law or the objective needs it."
    )
    objective: Annotated[str, Word(OBJECTIVES)] = "cost"
    policy: Annotated[str, Word(("periodic", "aperiodic"))] = Field(
        "periodic", description="aperiodic starts the clock when degradation is seen."
    )
    limits: RejuvenationLimits = Field(default_factory=lambda: RejuvenationLimits.model_construct())
    resamples: int = Field(500, ge=0, le=10_000, description="Of the bootstrap; 0 leaves it out.")
    seed: int = Field(0, ge=0, lt=2**63, description="Of the bootstrap.")
    services: Annotated[Any, Listed(Service)] = Field(None, description="Many services, or a table of them.")
    failure_times: Annotated[Any, Listed(Run, bare_values=True)] = Field(
        None, description="Observed runs in place of a life: a list, or a table."
    )
