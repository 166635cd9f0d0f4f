"""What the kinds that follow a system over time share: their keys, their table and their chart."""

import math
from collections.abc import Callable, Sequence
from typing import Annotated, TypeVar

import numpy as np
from pydantic import Field

from maintopt.arrays import Floats
from maintopt.errors import OutOfReach
from maintopt.inputs.quantities import Quantities, Quantity
from maintopt.model.time.units import Units
from maintopt.problems.fields import TIME
from maintopt.problems.figures import round_times
from maintopt.problems.kind import Problem
from maintopt.result import Chart, Column, Content, Series
from maintopt.wording import listing, percent

Value = TypeVar("Value")

CHART_POINTS = 161
_RISK = Quantity(
    "share", most=1 - 1e-12, open_below=True, advice="Give a chance between 0 and 1, such as 5 %."
)


class OverTime(Problem):
    """The keys that say when a system is to be looked at."""

    mission_time: Annotated[float | None, TIME] = Field(None, description="How long it must run.")
    threshold: Annotated[float, _RISK] = Field(0.1, description="A chance of failure whose time is wanted.")
    times: Annotated[Sequence[float] | None, Quantities(TIME)] = Field(
        None, description="The times of the table over_time; if left out, round ones."
    )


def table_times(problem: OverTime, span: float) -> tuple[Floats, int]:
    """Return the times that were asked for, or else round ones up to a span; and their columns' detail."""
    return (np.array(problem.times), 0) if problem.times else (round_times(span), 1)


def reliability_columns(units: Units, times: Floats, chances: tuple[Floats, Floats], detail: int) -> Content:
    """Return the first columns of the table over_time."""
    return [
        (Column("time", "Time", units.times, detail=detail), times),
        (Column("reliability", "Reliability", style="percent", detail=detail), chances[0]),
        (Column("unreliability", "Chance of failure", detail=detail), chances[1]),
    ]


def survival_chart(problem: OverTime, curves: Sequence[Series], reached: float, reliability: float) -> Chart:
    """Return some curves in per cent, with marks at the limit of the risk and at the end of the mission."""
    series, end, risk = [*curves], float(curves[0].x[-1]), problem.threshold
    if reached <= end:
        series.append(Series(f"Risk of {percent(risk)}", [reached], [100 * (1 - risk)], "other"))
    if problem.mission_time is not None and problem.mission_time <= end and not math.isnan(reliability):
        series.append(Series("Mission", [problem.mission_time], [100 * reliability], "chosen"))
    return Chart(
        "Survival curve",
        f"Time ({Units(problem.time_unit, None).times})",
        "Reliability (%)",
        series,
        leads=True,
    )


class Attempts:
    """Works out figures that may be out of reach, and remembers which were."""

    def __init__(self) -> None:
        self._missed: list[str] = []

    def __call__(self, what: str, work: Callable[[], Value], otherwise: Value) -> Value:
        try:
            return work()
        except OutOfReach:
            self._missed.append(what)
            return otherwise

    @property
    def warnings(self) -> list[str]:
        """Say what is left out."""
        if not self._missed:
            return []
        return [
            "Left out, since the model is past the limits of the exact methods: "
            f"{listing(list(dict.fromkeys(self._missed)), 9)}. 'maintopt simulate' estimates a mission."
        ]
