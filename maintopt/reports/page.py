"""One HTML page that needs nothing else, and prints well."""

from itertools import groupby
from typing import BinaryIO

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from maintopt.reports.diagram import draw_diagram, is_diagram
from maintopt.reports.drawing import draw, draw_legend
from maintopt.reports.view import footer, views
from maintopt.result import Result

_MOST_ROWS = 1000


def write_page(result: Result, stream: BinaryIO) -> None:
    """Write the report. The text in a chart is escaped as it is drawn, and Jinja escapes all the rest."""
    sections, plotted = [], [each for each in result.story.charts if not (is_diagram(each) or each.leads)]
    leading = [
        (chart, Markup(draw_diagram(chart) if is_diagram(chart) else draw(chart, f"lead{number}")))
        for number, chart in enumerate(result.story.charts)
        if is_diagram(chart) or chart.leads
    ]
    for number, (group, members) in enumerate(groupby(plotted, key=lambda chart: chart.group)):
        charts = list(members)
        drawn = [(chart.title, Markup(draw(chart, f"chart{number}-{at}"))) for at, chart in enumerate(charts)]
        sections.append((group, Markup(draw_legend(charts, f"legend{number}")) if group else None, drawn))
    environment = Environment(
        loader=PackageLoader("maintopt.reports", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["unbroken"] = lambda text: text.replace(" %", "\u00a0%")
    page = environment.get_template("page.html").render(
        result=result,
        story=result.story,
        tables=views(result, 1, _MOST_ROWS),
        sections=sections,
        leading=leading,
        footer=footer(result),
    )
    stream.write(page.encode(errors="replace"))
