"""The charts of a review: Pareto, jack-knife, and the years with their forecast."""

import numpy as np

from maintopt.fitting.review.bad_actors import Ranking
from maintopt.fitting.review.findings import Findings
from maintopt.inputs.stamps import date_of
from maintopt.result import Chart, Series
from maintopt.wording import shorten

_MOST_BARS, _MOST_NAMED, _MOST_DOTS = 15, 12, 500


def review_charts(found: Findings) -> list[Chart]:
    """Return the charts that the records have the content for."""
    if found.history.planned.all():
        return []
    finest, noun = found.finest, "part" if found.finest is found.parts else "code"
    names = found.names_of(finest) if finest else []
    charts = [
        _pareto(found.assets, found.asset_names, "asset"),
        *([_pareto(finest, names, noun)] if finest else []),
    ]
    charts += (
        _jack_knife(finest, names, noun) if finest else _jack_knife(found.assets, found.asset_names, "asset")
    )
    return charts + _years(found)


def _label(ranking: Ranking, key: str) -> str:
    unit = ranking.history.unit(key)
    return f"{key} ({unit})" if unit else key


def _pareto(ranking: Ranking, names: list[str], noun: str) -> Chart:
    worst, by = ranking.worst_first[:_MOST_BARS], ranking.ranked_by
    running = np.cumsum(np.nan_to_num(ranking.shares[worst])).tolist()
    rows = [
        f"{shorten(names[at], 32)} ({round(100 * share)} %)"
        for at, share in zip(worst.tolist(), running, strict=True)
    ]
    label = "Unplanned orders" if by == "orders" else f"Unplanned {_label(ranking, by)}"
    title = f"Pareto chart by {noun}, with the running share of all"
    return Chart(title, label, "", [Series(label, rows, ranking.measure[worst].tolist(), "bars")], leads=True)


def _jack_knife(ranking: Ranking, names: list[str], noun: str) -> list[Chart]:
    """Knights' plot: right of the upright line a problem is chronic, and above the level one it is acute."""
    known = ranking.worst_first[~np.isnan(ranking.mean_loss[ranking.worst_first])][:_MOST_DOTS]
    if ranking.loss is None or len(known) < 2:
        return []
    x, y = ranking.count[known].astype(float), ranking.mean_loss[known]
    (often, dear), loss = ranking.limits, ranking.loss
    left, right, low, high = (
        0.8 * float(x.min()),
        1.6 * float(x.max()),
        0.7 * float(y.min()),
        1.4 * float(y.max()),
    )
    series = [
        Series(f"One {noun}", x.tolist(), y.tolist(), "dots"),
        Series("The mean: chronic to the right, acute above", [often, often], [low, high], "level"),
        Series("", [left, right], [dear, dear], "level"),
        *(
            Series(shorten(names[at], 28), [float(x[place])], [float(y[place])], "name")
            for place, at in enumerate(known[: _MOST_NAMED if loss.measured else 3].tolist())
        ),
    ]
    doubt = f" (most orders have no measured {loss.key})" * (not loss.measured)
    title = f"Jack-knife chart: chronic and acute {noun}s{doubt}"
    label = f"Mean {_label(ranking, loss.key)}"
    return [Chart(title, "Unplanned orders", label, series, y_scale="log", leads=True, x_scale="log")]


def _years(found: Findings) -> list[Chart]:
    forecast, end = found.forecast, found.history.end
    if not len(forecast.years) or np.isnan(forecast.fleet.mean[0]):
        return []
    years = list(range(1 - len(forecast.years), 1))
    ranges = [((each.day - end) / 365 + 1, each.low, each.high) for each in forecast.backtests]
    ranges.append((1.0, float(forecast.fleet.low[0]), float(forecast.fleet.high[0])))
    outline = [(at + side, low) for at, low, _ in ranges for side in (-0.5, 0.5)]
    outline += [(at + side, high) for at, _, high in ranges[::-1] for side in (0.5, -0.5)]
    series = [
        Series(
            "The 90 % range, as forecast a year before",
            [x for x, _ in outline],
            [y for _, y in outline],
            "area",
        ),
        Series("Recorded", years, forecast.years[::-1].tolist(), "points"),
        Series("Forecast", [1.0], [float(forecast.fleet.mean[0])], "chosen"),
    ]
    # A past forecast was not for the assets that came or went in its year.
    fewer = [
        (at, each.outcome)
        for (at, *_), each in zip(ranges, forecast.backtests, strict=False)
        if each.outcome != forecast.years[round(-at)]
    ]
    if fewer:
        series.append(
            Series(
                "On the assets that were forecast",
                [x for x, _ in fewer],
                [float(y) for _, y in fewer],
                "other",
            )
        )
    ticks = [(float(year), date_of(end + 365 * year)[:7]) for year in [*years, 1]]
    return [
        Chart(
            "Unplanned orders by year, and the forecast",
            "The year up to",
            "Orders",
            series,
            leads=True,
            x_ticks=ticks,
        )
    ]
