"""The keys of an ``opportunistic`` problem."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import Field

from maintopt.inputs.models import Model
from maintopt.inputs.quantities import Quantities
from maintopt.inputs.values import Text
from maintopt.problems.component import INTERVAL_OR_NEVER
from maintopt.problems.fields import MONEY, POSITIVE_TIME
from maintopt.problems.kind import FAILURE_COSTS, PART_NAMES, PM_COSTS, Listed, Problem
from maintopt.problems.life import Life


class OpportunisticComponent(Model):
    """One of the parts that share stops."""

    name: Annotated[str, Text(), PART_NAMES]
    life: Life
    degradation: Life | None = Field(None, description="A sound stage that comes before the life.")
    pm_cost: Annotated[float | str, MONEY, PM_COSTS] = Field(description="Of renewing it at a stop.")
    failure_cost: Annotated[float | str, MONEY, FAILURE_COSTS] = Field(
        description="Of its failure and renewal, besides the set-up."
    )


class OpportunisticProblem(Problem):
    """How often to renew some parts together."""

    kind: Literal["opportunistic"] = "opportunistic"
    horizon: Annotated[float, POSITIVE_TIME] = Field(description="How long the parts are needed, from new.")
    setup_cost: Annotated[float, MONEY] = Field(0.0, description="Of every stop, whatever is renewed in it.")
    interval: Annotated[float | None, INTERVAL_OR_NEVER] = Field(
        None, description="Today's age at which all are renewed, or 'never'."
    )
    min_interval: Annotated[float | None, POSITIVE_TIME] = Field(None, description="The shortest allowed.")
    max_interval: Annotated[float | None, POSITIVE_TIME] = Field(None, description="The longest allowed.")
    allowed_intervals: Annotated[Sequence[float] | None, Quantities(POSITIVE_TIME)] = Field(
        None, description="The only intervals to choose from, besides none."
    )
    components: Annotated[Any, Listed(OpportunisticComponent)] = Field(
        description="The parts, or a table of them."
    )
