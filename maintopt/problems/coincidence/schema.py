"""The keys of a ``coincidence`` problem."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import Field

from maintopt.inputs.quantities import Quantities, Quantity
from maintopt.inputs.values import Word
from maintopt.problems.fields import TIME
from maintopt.problems.fleet import System
from maintopt.problems.kind import Listed, Problem

_ONE = Quantity(least=1, most=1, advice="This kind has one unit. For several, simulate a booking.")
_THRESHOLD = Quantity(
    "share", least=1e-6, most=1 - 1e-6, advice="Give a chance between 0 and 1, such as 20 %."
)


class CoincidenceProblem(Problem):
    """How likely it is that a system fails while the maintenance unit serves another."""

    kind: Literal["coincidence"] = "coincidence"
    threshold: Annotated[float, _THRESHOLD] = Field(
        0.1, description="The chance of a conflict at which to act; the result says when it is reached."
    )
    units: Annotated[float, _ONE] = Field(1.0, description="The model has one maintenance unit.")
    times: Annotated[Sequence[float] | None, Quantities(TIME)] = Field(
        None, description="The times of the table of risk; if left out, they span its rise."
    )
    method: Annotated[str, Word(("auto", "monte_carlo"), {"simulation": "monte_carlo", "exact": "auto"})] = (
        Field("auto", description="auto is exact where the fleet is small enough.")
    )
    runs: int | None = Field(
        None,
        ge=1000,
        le=10_000_000,
        description="Of Monte Carlo; if left out, as many as take about a second.",
    )
    seed: int = Field(0, ge=0, lt=2**63, description="Of Monte Carlo.")
    systems: Annotated[Any, Listed(System)] = Field(description="The fleet, or a table of it.")
