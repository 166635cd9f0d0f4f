"""One HTML page that needs nothing else, and prints well."""

import re
from itertools import groupby
from typing import BinaryIO, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from maintopt.reports.diagram import draw_diagram, is_diagram
from maintopt.reports.drawing import draw, draw_legend
from maintopt.reports.view import footer, views
from maintopt.result import Chart, Result

_MOST_ROWS = 1000


class _Picture(NamedTuple):
    chart: Chart
    svg: Markup

    @classmethod
    def of(cls, chart: Chart, name: str) -> "_Picture":
        return cls(chart, Markup(draw_diagram(chart) if is_diagram(chart) else draw(chart, name)))

    @property
    def leads(self) -> bool:
        return self.chart.leads or is_diagram(self.chart)

    @property
    def is_tall(self) -> bool:
        """Whether a sheet on its side would shrink it too far to read."""
        *_, width, height = map(float, re.findall(r'viewBox="([^"]*)"', self.svg)[0].split())
        return height > max(width, 700)


def _unbroken(text: str) -> Markup:
    """Keep a percentage, and a date, on one line."""
    glued = escape(text.replace(" %", "\u00a0%"))
    return Markup(re.sub(r"\d{4}-\d\d-\d\d", r'<span class="brief">\g<0></span>', str(glued)))


def write_page(result: Result, stream: BinaryIO) -> None:
    """Write the report. The text in a chart is escaped as it is drawn, and Jinja escapes all the rest."""
    pictures = [_Picture.of(chart, f"chart{number}") for number, chart in enumerate(result.story.charts)]
    grouped = groupby((each for each in pictures if each.chart.group), key=lambda each: each.chart.group)
    groups = []
    for number, (title, members) in enumerate(grouped):
        own = list(members)
        groups.append((title, Markup(draw_legend([each.chart for each in own], f"legend{number}")), own))
    environment = Environment(
        loader=PackageLoader("maintopt.reports", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["unbroken"] = _unbroken
    page = environment.get_template("page.html").render(
        result=result,
        story=result.story,
        tables=views(result, 1, _MOST_ROWS),
        pictures=[each for each in pictures if not each.chart.group],
        groups=groups,
        footer=footer(result),
    )
    stream.write(page.encode(errors="replace"))
