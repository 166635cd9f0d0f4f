"""A calendar played out with random lives."""

from collections.abc import Mapping

import numpy as np

from maintopt.arrays import Floats
from maintopt.errors import Fault, InputError
from maintopt.evaluators.simulation.calendars import Calendar
from maintopt.evaluators.simulation.chance import keys_of
from maintopt.model.time.units import Units
from maintopt.problems.budgets import NOTE, Budget
from maintopt.problems.calendar.appraisal import Appraisal
from maintopt.problems.figures import carried_columns
from maintopt.problems.subject import Figure, Play, Played, Told, estimate_columns
from maintopt.result import Column, Content, Result, Scalar, Table
from maintopt.wording import number

_MOST_FAILURES, _MOST_IN_TURN = 2e6, 2e4


def main_figures(units: Units) -> list[Figure]:
    """Return the figures that calendars are compared by."""
    money = units.costs
    return [
        Figure("objective", "Cost with the end charge", money),
        Figure("expected_spend", "Spend", money),
        Figure("expected_failures", "Failures"),
    ]


class CalendarPlay(Play):
    """The dates stay as they are, whatever fails."""

    watched = ("expected_spend",)

    def __init__(self, plan: Appraisal) -> None:
        parts, horizon, failures = plan.parts, plan.parts.horizon, plan.failures.sum(axis=1)
        if failures.sum() > _MOST_FAILURES or failures.max() > _MOST_IN_TURN:
            message = (
                f"would have about {number(failures.sum(), 2)} failures in one run, most of "
                f"'{parts.names[failures.argmax()]}'"
            )
            raise InputError(
                [Fault(message, "Check its life and its age, or give it some PM.", key="components")]
            )
        self._plan, self._charge = plan, float(plan.end_charge.sum())
        self.horizon, self.figures = float(horizon.edges[-1]), main_figures(parts.units)
        self.experiment = Calendar(
            keys_of(parts.names),
            parts.lives,
            parts.age,
            parts.pace,
            parts.stretches.renews,
            plan.stops,
            parts.per_failure[0],
            horizon.edges,
            parts.factor,
            horizon.months.edges,
            np.sum([own for key, own in plan.spend_by_month.items() if key != "failure"], axis=0),
            2.0 * float(len(parts) + plan.stops.sum() + failures.sum() + len(horizon.months.names)),
        )

    def compute(self, sums: Mapping[str, Floats]) -> dict[str, Floats]:
        means = {key: sums[key] / sums["runs"][:, None] for key in ("spends", "failures", "costs")}
        spend = means["spends"][:, -1]
        return means | {
            "objective": spend + self._charge,
            "expected_spend": spend,
            "expected_failures": means["failures"].sum(axis=1),
        }

    def formulas(self, result: Result) -> Mapping[str, Scalar]:
        return {**result.summary, "objective": result.objective}

    def tell(self, played: Played) -> Told:
        parts, months = self._plan.parts, self._plan.parts.horizon.months.names
        units, money = parts.units, parts.units.costs
        spend = Budget.of(played, money)
        budget: Content = [(Column("month", "Month", style="text"), months), *spend.columns(1)]
        items: Content = [
            (Column("name", "Name", style="text"), parts.names),
            *estimate_columns(Figure("", "Failures"), played.estimates["failures"], "expected_failures", 1),
            (Column("formula_expected_failures", "By the formula"), self._plan.failures.sum(axis=1)),
            (Column("failure_spend", "Spend on failures", money), played.estimates["costs"].value),
        ]
        low, middle, high = (units.money(each) for each in spend.levels[:, -1])
        return Told(
            f"The spend is {units.money(played['expected_spend'])} on average, and within {high} nine times "
            "in ten.",
            {
                "budget": Table.of("Spend by month", budget, NOTE),
                "items": Table.of(
                    "Parts", carried_columns(parts.records, parts.rows, items), "", "failure_spend"
                ),
            },
            [
                f"It stays within {middle} half the time"
                + f", and within {low} one time in ten" * (low != middle)
                + "."
            ],
            [spend.chart("month", months)],
            spend.summary,
            ["Every PM keeps its date, whatever has failed before it. The end charge is the formula's."],
        )
