"""Draws boxes and wires as SVG. They need no axes, and must keep their text's size, so not by Matplotlib."""

import math
from html import escape

from maintopt.result import Chart, Series
from maintopt.wording import printable

_PIXELS = 15
_WIRE = 'fill="none" stroke="#59636f" stroke-width="1.3"'
_ARROW = 'd="M0 0L-8 3.5V-3.5z" fill="#59636f"'
_LABEL = 'font-size="11" stroke="#fff" stroke-width="3" paint-order="stroke"'
_BOXES = {"box": 'fill="#eef4f9" stroke="#1d5f8a"', "marked_box": 'fill="#fbe6d6" stroke="#c2571a"'}


def is_diagram(chart: Chart) -> bool:
    """Return whether a chart is one of boxes and wires."""
    return any(series.mark in _BOXES for series in chart.series)


def draw_diagram(chart: Chart) -> str:
    """Return a diagram's SVG, with the chart's x label as its caption."""
    width, height = (
        (max(float(value) for series in chart.series for value in getattr(series, axis)) + 1) * _PIXELS
        for axis in "xy"
    )
    ordered = sorted(chart.series, key=lambda series: series.mark in _BOXES)
    marks = "".join(_box(each) if each.mark in _BOXES else _wire(each) for each in ordered)
    caption = f'<p class="note">{escape(printable(chart.x_label))}</p>' if chart.x_label else ""
    return (
        f'<svg viewBox="-4 -4 {width:.0f} {height:.0f}" style="max-width:{width:.0f}px" font-size="12" '
        f'text-anchor="middle">{marks}</svg>{caption}'
    )


def _points(series: Series) -> list[tuple[float, float]]:
    return [(float(x) * _PIXELS, float(y) * _PIXELS) for x, y in zip(series.x, series.y, strict=True)]


def _wire(series: Series) -> str:
    points = _points(series)
    drawn = f'<polyline points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in points)}" {_WIRE}/>'
    (x, y), (last_x, last_y) = points[-1], points[max(len(points) - 2, 0)]
    if series.mark == "arrow":
        turn = math.degrees(math.atan2(y - last_y, x - last_x))
        drawn += f'<path {_ARROW} transform="translate({x:.1f} {y:.1f}) rotate({turn:.0f})"/>'
    if len(points) == 1:
        drawn = f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3" fill="#59636f"/>'
    if series.label:
        drawn += f'<text x="{x:.1f}" y="{y - 7:.1f}" {_LABEL}>{escape(printable(series.label))}</text>'
    return drawn


def _box(series: Series) -> str:
    (left, top), (right, bottom) = _points(series)
    lines = series.label.split("\n")
    first = (top + bottom) / 2 + 4 - 7 * (len(lines) - 1)
    texts = "".join(
        f'<text x="{(left + right) / 2:.1f}" y="{first + 14 * number:.1f}"'
        + (' font-size="10.5" fill="#59636f">' if number else ">")
        + f"{escape(printable(line))}</text>"
        for number, line in enumerate(lines)
    )
    size = f'x="{left:.1f}" y="{top:.1f}" width="{right - left:.1f}" height="{bottom - top:.1f}"'
    return f'<rect {size} rx="3" {_BOXES[series.mark]}/>{texts}'
