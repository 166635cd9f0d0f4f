"""How a problem's times, sums and rates are told."""

from dataclasses import dataclass

from maintopt.inputs.units import SECONDS
from maintopt.wording import number, with_unit


@dataclass(frozen=True)
class Units:
    """A problem's units. Rates are told per year where the time unit is known, and else per time unit.

    Where its times count use and not the calendar, ``pace`` is the use in a unit of calendar time.
    """

    time_unit: str | None
    currency: str | None
    pace: float = 1.0

    @property
    def per_year(self) -> float | None:
        """The time units in a calendar year."""
        return self.pace * SECONDS["year"] / SECONDS[self.time_unit] if self.time_unit else None

    @property
    def factor(self) -> float:
        """What a rate is multiplied by to be told."""
        return self.per_year or 1.0

    @property
    def times(self) -> str:
        """The label of a time."""
        return f"{self.time_unit}s" if self.time_unit else "time units"

    @property
    def costs(self) -> str:
        """The label of a sum of money."""
        return self.currency or "cost units"

    def time(self, value: float) -> str:
        """Tell a time, in a smaller unit if it is a small part of the problem's."""
        unit = self.time_unit
        if unit and 0 < value < 0.1:
            seconds = value * SECONDS[unit]
            unit = next((each for each in ("day", "hour", "minute") if seconds >= SECONDS[each]), "second")
            value = seconds / SECONDS[unit]
        return f"{number(value)} {unit or 'time unit'}{'s' * (number(value) != '1')}"

    def money(self, amount: float) -> str:
        """Tell a sum."""
        return with_unit(number(amount), self.costs)

    def rate(self, of: str | None = None, told: bool = True) -> str:
        """Return the label of a rate of something: as it is told, or as it is computed."""
        period = "year" if told and self.time_unit else self.time_unit or "time unit"
        return f"{of or ''} per {period}".strip()

    def spend(self, rate: float) -> str:
        """Tell a cost rate."""
        return with_unit(number(rate * self.factor), self.rate(self.costs))
