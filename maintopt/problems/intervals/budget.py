"""The spend of each year of a simulation: what a planner is asked to budget."""

import numpy as np

from maintopt.evaluators.simulation.plant import Plant
from maintopt.model.time.units import Units
from maintopt.problems.budgets import NOTE, Budget
from maintopt.problems.subject import Played
from maintopt.result import Chart, Column, Content, Scalar, Table

_ON_THE_TERMINAL = 12


def budget(played: Played, plant: Plant, units: Units) -> tuple[Table, Chart, dict[str, Scalar], str]:
    """Return the table, its chart, the percentiles of the whole spend, and a sentence on the first year."""
    spend = Budget.of(played, units.costs)
    numbers, word = np.arange(1, plant.periods + 1), "year" if units.per_year else "period"
    ends, detail = np.minimum(numbers * plant.period, plant.horizon), int(plant.periods > _ON_THE_TERMINAL)
    is_whole = bool(units.per_year) and bool(np.allclose(ends, numbers * plant.period))
    content: Content = [
        (Column("year", word.capitalize(), detail=detail), numbers),
        (Column("end", "Ends at", units.times, detail=2 if is_whole else detail), ends),
        *spend.columns(detail),
    ]
    cut = f" The first {plant.periods} {word}s are shown." * bool(ends[-1] < plant.horizon * (1 - 1e-9))
    table = Table.of(f"Spend by {word}", content, NOTE + cut)
    chart = spend.chart(word, list(map(str, numbers)))
    first = "year" if units.per_year and plant.horizon >= plant.period else units.time(float(ends[0]))
    low, middle, high = (units.money(each) for each in spend.levels[:, 0])
    sentence = (
        f"For the first {first}, budget {middle} to be covered half the time, or {high} for nine times in "
        "ten."
    )
    return table, chart, spend.summary, f"{sentence} One time in ten it stays within {low}."
