"""How a kind of problem takes part in simulations and studies."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, Literal, NamedTuple

from maintopt.arrays import Floats
from maintopt.evaluators.simulation.tallies import Experiment, Sketch
from maintopt.model.time.units import Units
from maintopt.problems.kind import Lists, ProblemType
from maintopt.result import Chart, Column, Result, Scalar, Table
from maintopt.wording import number, percent, with_unit

BEST, CURRENT = "best", "current"
# With fewer failures than this in all the runs, an interval may miss their risk.
FEW_FAILURES = 30


class Figure(NamedTuple):
    """A key of a summary, and how to tell it: times ``factor``, in ``unit``."""

    key: str
    label: str
    unit: str = ""
    factor: float = 1.0
    style: Literal["number", "percent"] = "number"
    more_is_better: bool = False

    @classmethod
    def rate(cls, key: str, label: str, units: Units, of: str | None = None) -> "Figure":
        """Return a rate, which is told per year where that is known."""
        return cls(key, label, units.rate(of), units.factor)

    @classmethod
    def chance(cls, key: str, label: str, more_is_better: bool = True) -> "Figure":
        """Return a chance, or a share."""
        return cls(key, label, style="percent", more_is_better=more_is_better)

    def tell(self, value: float, unit: bool = True) -> str:
        """Write a value."""
        if self.style == "percent":
            return percent(value)
        return with_unit(number(value * self.factor), self.unit * unit)

    @property
    def scale(self) -> float:
        """What a value is multiplied by in a chart."""
        return 100.0 if self.style == "percent" else self.factor

    @property
    def axis(self) -> str:
        """The label of a chart's axis."""
        return (
            f"{self.label} ({unit})"
            if (unit := "%" if self.style == "percent" else self.unit)
            else self.label
        )

    def columns(
        self, key: str, values: Floats, label: str = "", detail: int = 1
    ) -> list[tuple[Column, Floats]]:
        """Return values under a key as they are computed, and for a rate per year too."""
        if self.factor == 1:
            return [(self.column(key, label, detail), values)]
        told = self.column(f"{key}_per_year", label, detail), values * self.factor
        return [told, (Column(key, key, detail=2), values)]

    def column(self, key: str, label: str = "", detail: int = 1) -> Column:
        """Return a column for values that have been multiplied by the factor."""
        return Column(key, label or self.label, self.unit, self.style, detail)


class Variant(NamedTuple):
    """A plan for a problem with some keys changed: ``BEST``, ``CURRENT`` or one of its kind's rules."""

    name: str
    plan: str = BEST
    overrides: Mapping[str, Any] = {}


class Frontier(NamedTuple):
    """How to trace cost against a chance, which ``limit`` is the key to ask for.

    With the overrides ``cheapest`` that is all that is asked. With ``surest`` the summary shows how high the
    chance can get, under its own key or with ``best_`` before it.
    """

    cost: Figure
    chance: Figure
    limit: str
    cheapest: Mapping[str, Any]
    surest: Mapping[str, Any]


class Estimate(NamedTuple):
    """A figure from the runs, or an array of them, with its 95 % confidence interval."""

    value: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class Played:
    """What the runs came to. ``trace`` has the first figure after ever more runs."""

    runs: int
    estimates: Mapping[str, Estimate]
    sums: Mapping[str, Floats]
    sketch: Sketch | None
    trace: Sequence[tuple[int, Estimate]]

    def __getitem__(self, key: str) -> float:
        return float(self.estimates[key].value)


@dataclass(frozen=True)
class Told:
    """What a kind says of its runs. The table ``items`` must be among the tables."""

    headline: str
    tables: Mapping[str, Table]
    lead: Sequence[str] = ()
    charts: Sequence[Chart] = ()
    summary: Mapping[str, Scalar] = field(default_factory=dict)
    assumptions: Sequence[str] = ()
    warnings: Sequence[str] = ()
    # The limits that the runs clearly miss, where the formulas cannot speak for them.
    missed: Sequence[str] = ()


class Play(ABC):
    """One plan, ready to be played out.

    Attributes
    ----------
    figures
        Those to report, the most telling first. The first is the one that plans are compared by.
    watched
        The keys whose precision decides the count of runs.
    counted
        The keys that are plain shares of the runs, and so have exact intervals.
    least_batch
        The fewest runs that are worth playing side by side.
    picks_horizon
        Whether it chooses a horizon where it is given none.
    """

    experiment: Experiment
    figures: Sequence[Figure]
    watched: Sequence[str]
    counted: Sequence[str] = ()
    least_runs: int = 1000
    least_batch: int = 1
    horizon: float | None = None
    picks_horizon: bool = False
    long_run: bool = False

    @property
    def span(self) -> float | None:
        """What the rates are taken over: the horizon, or None for the long run."""
        return None if self.long_run else self.horizon

    @abstractmethod
    def compute(self, sums: Mapping[str, Floats]) -> dict[str, Floats]:
        """Return every figure from sums whose first axis runs over several sets of runs."""

    @abstractmethod
    def tell(self, played: Played) -> Told:
        """Return the kind's own part of the report."""

    def cautions(self, result: Result) -> Sequence[str]:
        """Return those warnings of the plan's result that bear on its runs too."""
        return result.warnings

    def formulas(self, result: Result) -> Mapping[str, Scalar]:
        """Return the formulas' values of those figures that they have."""
        return result.summary


@dataclass(frozen=True, eq=False)
class Subject(ABC, Generic[ProblemType]):
    """One problem as a subject of study."""

    problem: ProblemType
    lists: Lists

    # The simple rules that can stand in for a plan, with their labels.
    rules: ClassVar[Mapping[str, str]] = {}
    # What to know of the baselines.
    caveat: ClassVar[str] = ""
    # Where there is nothing to choose, runs need no formula, and go ahead if that is out of reach.
    chooses: ClassVar[bool] = True

    @property
    def units(self) -> Units:
        """The problem's units."""
        return Units(self.problem.time_unit, self.problem.currency)

    @property
    @abstractmethod
    def objective(self) -> Figure:
        """How to tell the objective of a result."""

    @abstractmethod
    def play(self, plan: str, result: Result | None, horizon: float | None) -> Play:
        """Return a plan ready for runs, from its result if it has one."""

    def beside(self) -> list[Figure]:
        """Return the figures of a summary that a study shows beside the objective."""
        return []

    def baselines(self) -> list[Variant]:
        """Return what is compared where nothing else is asked for, the best plan last."""
        return [Variant("As given")]

    def rivals(self) -> list[Variant]:
        """Return what a simulation of the best plan plays beside it."""
        return [each for each in self.baselines() if each.plan == CURRENT]

    def uncertain(self) -> list[str]:
        """Return the keys of a sensitivity study that names none."""
        return []

    def frontier(self) -> Frontier | None:
        """Return how to trace cost against availability, if the kind can."""
        return None

    def by_rule(self, rule: str) -> Result:
        """Return the result of one of the ``rules``."""
        raise LookupError(rule)

    def price(self, items: Table) -> Result | None:
        """Return the result of keeping the plan in another result's items, if the kind has plans."""
        return None

    def given(self, key: str, *columns: str) -> list[str]:
        """Return the dotted keys of those columns of a list that hold a number above 0."""
        records = self.lists[key]
        paths = {
            column: records.fields[column].path if column in records.fields else (column,)
            for column in columns
        }
        return [
            ".".join([key, "*", *path])
            for path in paths.values()
            if any(
                field.path[: len(path)] == path and records[name].dtype == float and (records[name] > 0).any()
                for name, field in records.fields.items()
                if records.has(name)
            )
        ]


def decisions(items: Table, key: str, names: Sequence[str]) -> list[Any]:
    """Return what a plan decides for each of some names; it raises ``KeyError`` for one that it lacks."""
    decided = dict(zip(items.values("name"), items.values(key), strict=True))
    return [decided[name] for name in names]


def estimate_columns(
    figure: Figure, estimate: Estimate, key: str, detail: int = 0
) -> list[tuple[Column, Floats]]:
    """Return the columns of a figure by item, and of its interval."""
    labels = {key: figure.label, f"{key}_low": "At least", f"{key}_high": "At most"}
    return [
        (figure.column(name, label, detail), values * figure.factor)
        for (name, label), values in zip(labels.items(), estimate, strict=True)
    ]
