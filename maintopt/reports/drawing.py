"""Draws chart descriptions as SVG to set inside a page."""

import io
import re
import threading
import warnings
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from maintopt.result import Chart, Series
from maintopt.wording import number, printable, shorten

_BLUE, _ORANGE, _GREY = "#1d5f8a", "#c2571a", "#6b7480"
_COLOURS = (_BLUE, _ORANGE, "#2e8b57", "#8a4f9e", "#b08900", "#1b9aaa", "#b3365c", _GREY)
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "font.family": "sans-serif",
    "font.size": 9,
    "text.parse_math": False,
    "text.usetex": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": _GREY,
    "axes.axisbelow": True,
    "grid.color": "#e4e7eb",
}
_MARKS: dict[str, dict[str, Any]] = {
    "line": {"color": _BLUE, "linewidth": 1.6},
    "trail": {"color": "#f2c14e", "linewidth": 9, "alpha": 0.45, "zorder": 1, "solid_capstyle": "round"},
    "level": {"color": _GREY, "linewidth": 1, "linestyle": "--"},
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
# Matplotlib's settings are global, so two threads may not draw at once.
_lock = threading.Lock()


def draw(chart: Chart, name: str) -> str:
    """Return a chart's SVG. ``name`` keeps its ids apart from those of the other charts on the page."""
    bars = [series for series in chart.series if series.mark == "bars"]
    size = (3.3, 2.3) if chart.group else (9.5, 0.8 + 0.2 * len(bars[0].x) if bars else 4.0)
    size = (9.5, 1.2 + 0.22 * len(chart.rows)) if chart.rows else size
    size = (9.5, 2.2) if any(series.mark == "steps" for series in chart.series) else size
    with _lock, mpl.rc_context(_STYLE | {"svg.hashsalt": name}), warnings.catch_warnings():
        # The browser draws the text, with its own fonts.
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        figure = Figure(figsize=size, layout="constrained")
        axes = figure.add_subplot(xlabel=printable(chart.x_label), ylabel=printable(chart.y_label))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(4 if chart.group else 9, steps=[1, 2, 2.5, 5, 10]))
            axis.set_major_formatter(FuncFormatter(lambda value, _: number(value, 6)))
        if bars:
            _draw_bars(axes, bars[0])
        else:
            _draw_lines(axes, chart.series, from_zero=not chart.y_ticks)
            if chart.y_scale == "log":
                axes.set_yscale("log")
                axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
                axes.yaxis.set_minor_formatter(NullFormatter())
            _label_axes(axes, chart)
        return _svg(figure, name)


def draw_legend(charts: Sequence[Chart], name: str) -> str:
    """Return one legend for a group of charts."""
    marks = {series.label: series.mark for chart in charts for series in chart.series}
    with _lock, mpl.rc_context(_STYLE | {"svg.hashsalt": name}):
        figure = Figure(figsize=(9.5, 0.1 + 0.2 * -(-len(marks) // 5)))
        axes = figure.add_subplot(visible=False)
        _draw_lines(axes, [Series(label, [0, 1], [0, 1], mark) for label, mark in marks.items()])
        figure.legend(*axes.get_legend_handles_labels(), loc="center left", ncols=5, frameon=False)
        return _svg(figure, name)


def _label_axes(axes: Axes, chart: Chart) -> None:
    stepped = any(series.mark == "steps" for series in chart.series)
    if chart.x_ticks:
        axes.set_xticks([at for at, _ in chart.x_ticks], [printable(text) for _, text in chart.x_ticks])
    if chart.y_ticks:
        axes.set_yticks([at for at, _ in chart.y_ticks], [printable(text) for _, text in chart.y_ticks])
        axes.set_ylim(chart.y_ticks[0][0], chart.y_ticks[-1][0])
    if stepped:
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    if chart.rows:
        axes.set_yticks(range(len(chart.rows)), [shorten(printable(row), 36) for row in chart.rows])
        axes.set_ylim(len(chart.rows) - 0.4, -0.6)
        axes.tick_params(axis="y", length=0)
        axes.grid(axis="x")
    if chart.rows or stepped:
        axes.legend(frameon=False, loc="lower left", bbox_to_anchor=(0, 1), ncols=7, borderaxespad=0.2)
    elif not chart.group:
        axes.legend(frameon=False)


def _draw_pairs(axes: Axes, series: Series) -> None:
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
    drawn.set(label=printable(series.label), transform=place)
    axes.add_collection(drawn, autolim=series.mark != "shade")
    axes.update_datalim([(float(x), 0.0) for x in series.x], updatey=False)
    axes.autoscale_view()


def _draw_bars(axes: Axes, series: Series) -> None:
    places = range(len(series.x))
    drawn = axes.barh(places, series.y, color=[_BLUE if value >= 0 else _ORANGE for value in series.y])
    axes.bar_label(drawn, [number(value, 3) for value in series.y], padding=3, fontsize=8)
    axes.set_yticks(places, [shorten(printable(str(name)), 36) for name in series.x])
    axes.set_ylim(len(places) - 0.4, -0.6)
    axes.use_sticky_edges = min(series.y, default=0) >= 0
    axes.margins(x=0.09)
    axes.axvline(0, color=_GREY, linewidth=0.8)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.grid(axis="x")


def _draw_lines(axes: Axes, all_series: Sequence[Series], from_zero: bool = True) -> None:
    looks = ({"color": colour, "linestyle": dash} for dash in cycle(["-", "--", ":"]) for colour in _COLOURS)
    faint: Any = ({"color": colour, "linestyle": "--"} for colour in cycle(_COLOURS[2:]))
    for series in all_series:
        if series.mark == "band":
            axes.axvspan(float(series.x[0]), float(series.x[1]), label=printable(series.label), **_BAND)
        elif series.mark in _PAIRED:
            _draw_pairs(axes, series)
        elif series.mark == "points":
            x, y = (np.array(each, dtype=float) for each in (series.x, series.y))
            style: dict[str, Any] = {
                "marker": "o" * (len(x) < 30),
                "markersize": 4,
                "linewidth": 1.6,
                **next(looks),
            }
            axes.plot(x, y, label=shorten(printable(series.label), 44), **style)
        elif series.mark == "faint":
            axes.plot(series.x, series.y, label=printable(series.label), linewidth=0.8, **next(faint))
        elif series.mark == "area":
            axes.fill(series.x, np.array(series.y, dtype=float), label=printable(series.label), **_AREA)
        elif series.mark == "steps":
            edges = list(map(float, series.x))
            axes.stairs(series.y[:-1], edges, fill=True, color=_BLUE, label=printable(series.label))
        else:
            axes.plot(
                list(map(float, series.x)), series.y, label=printable(series.label), **_MARKS[series.mark]
            )
    if from_zero and 0 <= axes.dataLim.x0 <= axes.dataLim.x1 / 4:
        axes.set_xlim(left=0)
    axes.grid(axis="y")


def _svg(figure: Figure, name: str) -> str:
    text = io.StringIO()
    figure.savefig(text, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))
    svg = text.getvalue()
    # Inside a page a style sheet would reach every element, and the groups' numbered ids would repeat.
    svg = re.sub(r"<style.*?</style>", "", svg[svg.index("<svg") :], flags=re.DOTALL)
    svg = re.sub(r' xmlns(:xlink)?="[^"]*"', "", svg, count=2)
    return svg.replace('<g id="', f'<g id="{name}-')
