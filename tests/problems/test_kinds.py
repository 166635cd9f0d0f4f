"""The kinds are alike: in their files, and in the names, units and defaults of their keys."""

import json
from collections import defaultdict
from pathlib import Path

import pytest

import maintopt
from maintopt.inputs.models import fields_of
from maintopt.inputs.quantities import Quantity
from maintopt.problems.registry import KINDS, kind_named

# The literature has two betas, a design's exponent and a common cause's share; and each kind its own choices.
HOMONYMS = {"beta", "objective"}


@pytest.mark.parametrize("kind", KINDS)
def test_a_kind_has_the_usual_files_and_a_typed_problem(kind):
    folder = Path(maintopt.__file__).parent / "problems" / kind
    found = {path.stem for path in folder.rglob("*")}
    assert {"schema", "checks", "formulation", "plan", "tables", "study", "template"} <= found
    assert found & {"story", "report"}
    assert getattr(maintopt.kinds, f"{kind.capitalize()}Problem") is kind_named(kind).problem


def test_a_key_has_one_dimension_and_one_default_in_every_kind():
    dimensions, defaults = defaultdict(set), defaultdict(set)
    for kind in map(kind_named, KINDS):
        for model in (kind.problem, *kind.lists.values()):
            for field in (each for each in fields_of(model) if isinstance(each.reader, Quantity)):
                dimensions[field.path[-1]].add(field.reader.dimension)
        for key, field in kind.problem.model_fields.items():
            if key != "kind" and isinstance(field.default, int | float | str):
                defaults[key].add(field.default)
    differing = {
        key: found for each in (dimensions, defaults) for key, found in each.items() if len(found) > 1
    }
    assert {key: found for key, found in differing.items() if key not in HOMONYMS} == {}


@pytest.mark.parametrize("kind", KINDS)
def test_results_share_their_names(kind):
    stored = Path(__file__).parents[1] / f"stored/format-1/results/{kind}.json"
    result = maintopt.Result.from_dict(json.loads(stored.read_text(encoding="utf-8")))
    assert result.items.columns[0] == "name" and "time_unit" in result.summary
    assert ("within_limits" in result.summary) == (result.status != "evaluated")
    if "limits" in result.tables:
        assert list(result.tables["limits"])[:4] == ["name", "unit", "limit", "value"]
    if "comparison" in result.tables:
        assert list(result.tables["comparison"])[:2] == ["plan", "name"]
    if "threshold" in result.summary:
        assert "threshold_time" in result.summary
