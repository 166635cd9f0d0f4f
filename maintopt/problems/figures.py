"""What the results of all kinds share: labels for units, the words for a proof, and the table of tasks."""

from dataclasses import dataclass

from maintopt.inputs.units import SECONDS
from maintopt.result import Cells, Column, Highlight, Status, Table
from maintopt.wording import number, percent


@dataclass(frozen=True)
class Units:
    """A problem's units. Rates are told per year where the time unit is known, and else per time unit."""

    time_unit: str | None
    currency: str | None

    @property
    def per_year(self) -> float | None:
        """The time units in a year."""
        return SECONDS["year"] / SECONDS[self.time_unit] if self.time_unit else None

    @property
    def factor(self) -> float:
        """What a rate is multiplied by to be told."""
        return self.per_year or 1.0

    @property
    def times(self) -> str:
        """The label of a time."""
        return f"{self.time_unit}s" if self.time_unit else "time units"

    def rate(self, of: str | None = None, told: bool = True) -> str:
        """Return the label of a rate of something: as it is told, or as it is computed."""
        period = "year" if told and self.time_unit else self.time_unit or "time unit"
        return f"{of or ''} per {period}".strip()

    def spend(self, rate: float) -> str:
        """Tell a cost rate."""
        return f"{number(rate * self.factor)} {self.rate(self.currency)}"


def proof(status: Status, gap: float | None) -> Highlight:
    """Say how far a plan can be from the best."""
    if gap is None:
        return Highlight("Distance from the best plan", "not known", "no bound was proven")
    distance = "under 0.0001 %" if gap < 1e-6 else f"at most {percent(_round_up(gap), 2)}"
    remark = "proven" if status == "optimal" else "proven; more time may narrow it"
    return Highlight("Distance from the best plan", distance, remark)


def _round_up(value: float) -> float:
    rounded = float(f"{value:.1e}")
    return rounded if rounded >= value else rounded + 10.0 ** (int(f"{value:.1e}".split("e")[1]) - 1)


def task_table(
    units: Units, name: Cells, task: Cells, interval: Cells, schedule: Cells, duration: Cells, cost: Cells
) -> Table:
    """Return recurring work in the one shape that it has in every kind.

    A ``fixed`` schedule counts from when the task was last due; a ``floating`` one from the last renewal.
    """
    content: list[tuple[Column, Cells]] = [
        (Column("name", "Name", style="text", detail=2), name),
        (Column("task", "Task", style="text", detail=2), task),
        (Column("interval", "Interval", units.times, detail=2), interval),
        (Column("time_unit", "Unit", style="text", detail=2), [units.time_unit] * len(name)),
        (Column("schedule", "Schedule", style="text", detail=2), schedule),
        (Column("duration", "Duration", units.times, detail=2), duration),
        (Column("cost", "Cost", units.currency or "", detail=2), cost),
    ]
    return Table.of("Tasks", content)
