"""The spend of each year of a simulation: what a planner is asked to budget."""

import numpy as np

from maintopt.evaluators.simulation.plant import Plant
from maintopt.problems.figures import Units
from maintopt.problems.subject import Estimate, Figure, Played, estimate_columns
from maintopt.result import Chart, Column, Content, Scalar, Series, Table

_SHARES = {"p10": 0.1, "p50": 0.5, "p90": 0.9}
_ON_THE_TERMINAL = 12


def budget(played: Played, plant: Plant, units: Units) -> tuple[Table, Chart, dict[str, Scalar], str]:
    """Return the table, its chart, the percentiles of the whole spend, and a sentence on the first year."""
    assert played.sketch is not None
    shares, money = np.array(list(_SHARES.values())), units.costs
    levels = np.array([played.sketch.quantiles(period, shares) for period in range(plant.periods + 1)])
    numbers, word = np.arange(1, plant.periods + 1), "year" if units.per_year else "period"
    ends, detail = np.minimum(numbers * plant.period, plant.horizon), int(plant.periods > _ON_THE_TERMINAL)
    mean = Estimate(*(each[:-1] for each in played.estimates["spends"]))
    is_whole = bool(units.per_year) and bool(np.allclose(ends, numbers * plant.period))
    content: Content = [
        (Column("year", word.capitalize(), detail=detail), numbers),
        (Column("end", "Ends at", units.times, detail=2 if is_whole else detail), ends),
        *(
            (Column(key, key.upper(), money, detail=detail), each)
            for key, each in zip(_SHARES, levels[:-1].T, strict=True)
        ),
        *estimate_columns(Figure("", "Mean", money), mean, "mean", 1),
    ]
    cut = f" The first {plant.periods} {word}s are shown." * bool(ends[-1] < plant.horizon * (1 - 1e-9))
    table = Table.of(f"Spend by {word}", content, f"Spend stays within its P90 in nine runs out of ten.{cut}")
    series = [
        Series(key.upper(), numbers.tolist(), each.tolist(), "points")
        for key, each in reversed(list(zip(_SHARES, levels[:-1].T, strict=True)))
    ]
    ticks = [(float(each), str(each)) for each in numbers[:: 1 + plant.periods // 15]]
    chart = Chart(
        f"Budget by {word}",
        word.capitalize(),
        f"Spend ({money})",
        series,
        leads=True,
        x_ticks=ticks,
    )
    summary: dict[str, Scalar] = {f"spend_{key}": each for key, each in zip(_SHARES, levels[-1], strict=True)}
    first = "year" if units.per_year and plant.horizon >= plant.period else units.time(float(ends[0]))
    low, middle, high = (units.money(each) for each in levels[0])
    sentence = (
        f"For the first {first}, budget {middle} to be covered half the time, or {high} for nine times in "
        "ten."
    )
    return table, chart, summary, f"{sentence} One time in ten it stays within {low}."
