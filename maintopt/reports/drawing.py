"""Draws chart descriptions as SVG to set inside a page: their size, axes and legends."""

import contextlib
import io
import itertools
import math
import re
import threading
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter
from matplotlib.transforms import Bbox

from maintopt.reports.marks import GREY, draw_series
from maintopt.result import Chart, Series
from maintopt.wording import printable, shorten

_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "font.family": "sans-serif",
    "font.size": 9,
    "text.parse_math": False,
    "text.usetex": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.axisbelow": True,
    "grid.color": "#e4e7eb",
}
# In inches: a chart, one of a group, a line of text, and a character on average.
_WIDE, _SMALL, _LINE, _CHARACTER = 9.5, 3.3, 0.2, 0.075
_ROUND_STEPS = [1, 2, 2.5, 5, 10]
_LONGEST_NAME = 42
# Matplotlib's settings are global, so two threads may not draw at once.
_lock = threading.Lock()


def draw(chart: Chart, name: str) -> str:
    """Return a chart's SVG. ``name`` keeps its ids apart from those of the other charts on the page."""
    bars = next((series for series in chart.series if series.mark == "bars"), None)
    rows = [shorten(printable(str(row)), _LONGEST_NAME) for row in (bars.x if bars else chart.rows)]
    stepped = any(series.mark == "steps" for series in chart.series)
    width, height = (_SMALL, 2.3) if chart.group else (_WIDE, 2.2 if stepped else 3.8)
    height = (0.8 if bars else 1.1) + _LINE * len(rows) if rows else height
    room = width - 0.7 - _CHARACTER * max(map(len, rows), default=0)
    with _styled(name):
        figure = Figure(figsize=(width, height), layout="constrained")
        axes = figure.add_subplot(
            xlabel=_fitted(chart.x_label, room), ylabel=_fitted(chart.y_label, height - 0.5)
        )
        draw_series(axes, chart.series)
        _lay_out_x(axes, chart, room, whole=bars is not None and all(each % 1 == 0 for each in bars.y))
        if rows:
            _lay_out_rows(axes, rows, ruled=bars is None)
        else:
            _lay_out_y(axes, chart, whole=stepped)
        if not (chart.group or bars):
            _add_legend(figure, axes, room)
        if any(series.mark == "name" for series in chart.series):
            _part_names(figure, axes)
        return _svg(figure, name)


def draw_legend(charts: Sequence[Chart], name: str) -> str:
    """Return one legend for a group of charts."""
    marks = {series.label: series.mark for chart in charts for series in chart.series}
    with _styled(name):
        figure = Figure()
        axes = figure.add_subplot(visible=False)
        draw_series(axes, [Series(label, [0, 1], [0, 1], mark) for label, mark in marks.items()])
        handles, labels = axes.get_legend_handles_labels()
        columns = _legend_columns(labels, _WIDE)
        figure.set_size_inches(_WIDE, 0.1 + _LINE * math.ceil(len(labels) / columns))
        figure.legend(handles, labels, loc="center left", ncols=columns, frameon=False)
        return _svg(figure, name)


@contextlib.contextmanager
def _styled(name: str) -> Iterator[None]:
    with _lock, mpl.rc_context(_STYLE | {"svg.hashsalt": name}), warnings.catch_warnings():
        # The browser draws the text, with its own fonts.
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        yield


def _fitted(label: str, room: float) -> str:
    """Give the unit a line of its own where an axis is too short for its label."""
    most, label = int(room / _CHARACTER), printable(label)
    lines = label.replace(" (", "\n(", 1).split("\n") if len(label) > most else [label]
    return "\n".join(shorten(line, most + 6) for line in lines)


def _tick(value: float, _: object = None) -> str:
    # Enough digits to tell the nines of a reliability apart, and too few to show rounding.
    return f"{value + 0.0:,.12g}"


def _lay_out_x(axes: Axes, chart: Chart, room: float, whole: bool) -> None:
    if chart.x_scale == "log":
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(FuncFormatter(_tick))
        axes.xaxis.set_minor_formatter(NullFormatter())
        return
    if not chart.y_ticks and 0 <= axes.dataLim.x0 <= axes.dataLim.x1 / 4:
        axes.set_xlim(left=0)
    low, high = axes.get_xlim()
    if chart.x_ticks:
        ticks = _spaced(chart.x_ticks, (high - low) / room)
        axes.set_xticks([at for at, _ in ticks], [printable(text) for _, text in ticks])
        return
    widest = max(len(_tick(each)) for each in MaxNLocator(9, steps=_ROUND_STEPS).tick_values(low, high))
    count = min(max(int(room / (_CHARACTER * (widest + 2))), 2), 4 if chart.group else 9)
    axes.xaxis.set_major_locator(MaxNLocator(count, steps=_ROUND_STEPS, integer=whole))
    axes.xaxis.set_major_formatter(FuncFormatter(_tick))


def _spaced(ticks: Sequence[tuple[float, str]], per_inch: float) -> list[tuple[float, str]]:
    """Return the ticks that have room beside the last one kept."""
    apart, kept = per_inch * _CHARACTER * (max(len(text) for _, text in ticks) + 1), [ticks[0]]
    for tick in ticks[1:]:
        if abs(tick[0] - kept[-1][0]) >= apart:
            kept.append(tick)
    return kept


def _lay_out_y(axes: Axes, chart: Chart, whole: bool) -> None:
    axes.grid(axis="y")
    if chart.y_ticks:
        axes.set_yticks([at for at, _ in chart.y_ticks], [printable(text) for _, text in chart.y_ticks])
        axes.set_ylim(chart.y_ticks[0][0], chart.y_ticks[-1][0])
    elif chart.y_scale == "log":
        axes.set_yscale("log")
        if (ends := axes.get_ylim())[1] < 30 * ends[0]:
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter(FuncFormatter(_tick))
        axes.yaxis.set_minor_formatter(NullFormatter())
    else:
        count = 4 if chart.group or whole else 8
        axes.yaxis.set_major_locator(MaxNLocator(count, steps=_ROUND_STEPS, integer=whole))
        axes.yaxis.set_major_formatter(FuncFormatter(_tick))
        # Matplotlib centres a flat line, which would show chances above 100 %.
        if chart.y_label.endswith("(%)") and axes.dataLim.y1 <= 100 + 1e-9:
            low, high = axes.get_ylim()
            axes.set_ylim(top=min(high, 100 + 0.05 * (100 - low)))


def _lay_out_rows(axes: Axes, rows: Sequence[str], ruled: bool) -> None:
    axes.set_yticks(range(len(rows)), rows)
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0, pad=7)
    axes.grid(axis="both" if ruled else "x")


def _add_legend(figure: Figure, axes: Axes, room: float) -> None:
    """Above the axes it can hide nothing. The figure grows by each line after the first."""
    labels = axes.get_legend_handles_labels()[1]
    if not labels:
        return
    columns = _legend_columns(labels, room)
    figure.set_figheight(figure.get_figheight() + _LINE * (math.ceil(len(labels) / columns) - 1))
    axes.legend(frameon=False, loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderaxespad=0.2)


def _part_names(figure: Figure, axes: Axes) -> None:
    """Move each point's name to a corner where it covers no earlier one, or else leave it out."""
    figure.draw_without_rendering()
    taken: list[Bbox] = []
    for text in axes.texts:
        for x, y in itertools.product((5, -5), (2, -9)):
            text.set(position=(x, y), horizontalalignment="left" if x > 0 else "right")
            if not (box := text.get_window_extent()).count_overlaps(taken):
                taken.append(box)
                break
        else:
            text.set_visible(False)


def _legend_columns(labels: Sequence[str], room: float) -> int:
    widths = sorted((0.6 + _CHARACTER * len(label) for label in labels), reverse=True)
    return max(sum(width <= room for width in itertools.accumulate(widths)), 1)


def _svg(figure: Figure, name: str) -> str:
    text = io.StringIO()
    figure.savefig(text, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))
    svg = text.getvalue()
    # Inside a page a style sheet would reach every element, and the groups' numbered ids would repeat.
    svg = re.sub(r"<style.*?</style>", "", svg[svg.index("<svg") :], flags=re.DOTALL)
    svg = re.sub(r' xmlns(:xlink)?="[^"]*"', "", svg, count=2)
    return svg.replace('<g id="', f'<g id="{name}-')
