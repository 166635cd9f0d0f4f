"""How each mark of a chart is drawn."""

from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from maintopt.result import Series
from maintopt.wording import number, printable, shorten

_BLUE, _ORANGE, GREY = "#1d5f8a", "#c2571a", "#6b7480"
_COLOURS = (_BLUE, _ORANGE, "#2e8b57", "#8a4f9e", "#b08900", "#1b9aaa", "#b3365c", GREY)
_MARKS: dict[str, dict[str, Any]] = {
    "line": {"color": _BLUE, "linewidth": 1.6},
    "trail": {"color": "#f2c14e", "linewidth": 9, "alpha": 0.45, "zorder": 1, "solid_capstyle": "round"},
    "level": {"color": GREY, "linewidth": 1, "linestyle": "--"},
    "observed": {"color": _ORANGE, "linewidth": 1.1},
    "dots": {"color": _ORANGE, "marker": "o", "markersize": 3.5, "linestyle": "", "zorder": 3},
    "chosen": {
        "color": _ORANGE,
        "marker": "o",
        "markersize": 7,
        "linestyle": "",
        "zorder": 4,
        "clip_on": False,
    },
    "other": {
        "color": "black",
        "marker": "x",
        "markersize": 7,
        "linestyle": "",
        "zorder": 5,
        "clip_on": False,
    },
}
_AREA: dict[str, Any] = {"color": _BLUE, "alpha": 0.15, "linewidth": 0}
_BAND: dict[str, Any] = {"color": _ORANGE, "alpha": 0.15, "linewidth": 0}
# How far each reaches above and below its row, and its style.
_PAIRED: dict[str, tuple[float, float, dict[str, Any]]] = {
    "span": (-0.32, 0.32, {"color": _BLUE, "linewidth": 0.4, "zorder": 3}),
    "marked_span": (-0.32, 0.32, {"color": _ORANGE, "linewidth": 0.4, "zorder": 3}),
    "thin_span": (-0.1, 0.1, {"color": "#7fb0d1", "linewidth": 0, "zorder": 2}),
    "staple": (-0.3, 0.35, {"color": _BLUE, "linewidth": 2, "zorder": 3}),
    "range": (-0.03, 0.03, {"color": "black", "linewidth": 0.8, "zorder": 4}),
    "shade": (1.0, 0.0, {"color": "#dde1e6", "linewidth": 0, "zorder": 0}),
}


def draw_series(axes: Axes, all_series: Sequence[Series]) -> None:
    """Draw some series. Those with no colour of their own take turns."""
    looks = ({"color": colour, "linestyle": dash} for dash in cycle(["-", "--", ":"]) for colour in _COLOURS)
    faint: Iterator[Any] = ({"color": colour, "linestyle": "--"} for colour in cycle(_COLOURS[2:]))
    for series in all_series:
        label = shorten(printable(series.label), 48)
        if series.mark == "bars":
            _draw_bars(axes, series)
            continue
        x, y = np.array(series.x, dtype=float), np.array(series.y, dtype=float)
        if series.mark in _PAIRED:
            _draw_pairs(axes, series, label)
        elif series.mark == "name":
            axes.annotate(label, (x[0], y[0]), (5, 2), textcoords="offset points", fontsize=8)
        elif series.mark == "band":
            axes.axvspan(x[0], x[1], label=label, **_BAND)
        elif series.mark == "points":
            style: dict[str, Any] = {"marker": "o" * (len(x) < 30), **next(looks)}
            axes.plot(x, y, label=label, markersize=4, linewidth=1.6, **style)
        elif series.mark == "faint":
            axes.plot(x, y, label=label, linewidth=0.8, **next(faint))
        elif series.mark == "area":
            axes.fill(x, y, label=label, **_AREA)
        elif series.mark == "steps":
            axes.stairs(y[:-1], x, fill=True, color=_BLUE, label=label)
        else:
            axes.plot(x, y, label=label, **_MARKS[series.mark])


def _draw_pairs(axes: Axes, series: Series, label: str) -> None:
    """Draw the marks that each have two ends, as one shape."""
    top, bottom, style = _PAIRED[series.mark]
    shapes = [
        [
            (float(start), row + bottom),
            (float(start), row + top),
            (float(end), row + top),
            (float(end), row + bottom),
        ]
        for start, end, row in zip(series.x[::2], series.x[1::2], series.y[::2], strict=True)
    ]
    place = axes.get_xaxis_transform() if series.mark == "shade" else axes.transData
    drawn = LineCollection(shapes, **style) if series.mark == "staple" else PolyCollection(shapes, **style)
    drawn.set(label=label, transform=place)
    axes.add_collection(drawn, autolim=series.mark != "shade")
    axes.update_datalim([(float(x), 0.0) for x in series.x], updatey=False)
    axes.autoscale_view()


def _draw_bars(axes: Axes, series: Series) -> None:
    colours = [_BLUE if value >= 0 else _ORANGE for value in series.y]
    drawn = axes.barh(range(len(series.y)), series.y, color=colours)
    axes.bar_label(drawn, [number(value, 3) for value in series.y], padding=3, fontsize=8)
    axes.use_sticky_edges = min(series.y, default=0) >= 0
    axes.margins(x=0.12)
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.spines["left"].set_visible(False)
