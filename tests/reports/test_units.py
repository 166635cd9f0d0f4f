"""Every axis and column says what it is measured in, in every kind."""

import re

import pytest
import yaml

import maintopt
from maintopt.problems.registry import KINDS
from maintopt.reports.diagram import is_diagram
from tests.plants import part, plant

# Counts, chances and shapes; and what is in a unit of the user's own, which no problem states.
WITHOUT_A_UNIT = re.compile(
    r"(formula_|expected_|opportunity_|point_)?"
    r"(failures|pms|opportunities|scheduled|conflicts|count|shape|reward)(_low|_high)?"
    r"|units?|required|replicas?|most_at_once|(due_)?period|year|level|size|sets|breaches|frequency|setups"
    r"|involved|overlapping|all_overlapping|clusters|unreliability|probability|birnbaum|uses_space"
)
PLAIN_AXES = re.compile(
    r"Date.*|Year|Period|Runs|Jobs at once|Share of runs.*|Mean uptime, over the mean life"
)


def lacking_units(result):
    """Return the axes and columns with no unit. A table may give it row by row; names need none."""
    axes = [
        label
        for chart in result.story.charts
        if not is_diagram(chart)
        for label in [chart.x_label, chart.y_label][
            : 1 if chart.rows or chart.series[0].mark == "bars" else 2
        ]
    ]
    columns = [
        column.key
        for table in result.content.values()
        if "unit" not in [each.key for each in table.columns if each.style == "text"]
        for column in table.columns
        if column.style == "number" and not column.unit and (column.detail < 2 or result.kind != "study")
    ]
    return [
        *(each for each in axes if not (re.search(r"\w \(.+\)", each) or PLAIN_AXES.fullmatch(each))),
        *(each for each in columns if not WITHOUT_A_UNIT.fullmatch(each)),
    ]


@pytest.mark.parametrize("kind", KINDS)
def test_every_axis_and_column_of_a_template_has_its_unit_with_no_currency(kind):
    result = maintopt.solve(yaml.safe_load(maintopt.template(kind)) | {"currency": None})
    assert result.story.charts
    assert lacking_units(result) == []


def test_so_have_those_of_a_plan_and_a_study_with_no_time_unit():
    problem = plant(part(current_interval=300, repair_duration=5))
    plan, study = maintopt.solve(problem), maintopt.compare(problem, workers=1)
    assert lacking_units(plan) == lacking_units(study) == []
    assert plan.story.highlights[0].value.endswith(" cost units per time unit")
