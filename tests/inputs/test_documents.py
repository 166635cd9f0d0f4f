import copy
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maintopt
from maintopt.inputs.overrides import parse_assignments
from tests.effort import cases
from tests.plants import TABLE, faults_of, mixed_plant, only_fault, part, plant, weibull

PROBLEM = plant(part("010", repair_duration=10), part("no", pm_cost=0.5), limits={"availability": 0.998})
YAML = """\
kind: intervals
limits: {availability: 99.8 %}
components:
  - name: 010
    <<: &usual
      life: {distribution: weibull, scale: 1e3, shape: 2.5}
      failure_cost: 5
    pm_cost: 1
    repair_duration: 10
  - name: no
    <<: *usual
    pm_cost: 0.5
"""
TOML = """\
kind = "intervals"
[limits]
availability = 0.998
[[components]]
name = "010"
life = {distribution = "weibull", scale = 1000, shape = 2.5}
pm_cost = 1
failure_cost = 5
repair_duration = 10
[[components]]
name = "no"
pm_cost = 0.5
failure_cost = 5
[components.life]
distribution = "weibull"
scale = 1000
shape = 2.5
"""
FILES = {"plant.yaml": YAML, "plant.toml": TOML, "plant.json": json.dumps(PROBLEM, indent="\t")}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", FILES)
def test_every_format_states_the_same_problem(write, name, encoding):
    result = maintopt.solve(write(name, FILES[name].replace("\n", "\r\n").encode(encoding)))
    assert result.items["name"].tolist() == ["010", "no"]
    assert result.provenance["problem_hash"] == maintopt.solve(PROBLEM).provenance["problem_hash"]


def test_no_break_spaces_from_a_web_page_count_as_spaces(write):
    pasted = YAML.replace("  ", "\u00a0\u00a0").replace(": ", ":\u00a0").replace("- ", "-\u00a0")
    assert maintopt.solve(write("plant.yaml", pasted)).objective == maintopt.solve(PROBLEM).objective


@pytest.mark.parametrize("name", FILES)
def test_faults_stand_at_their_lines(write, name):
    text = FILES[name].replace("availability", "availabilty").replace("0.5", "-0.5")
    lines = [
        next(n for n, line in enumerate(text.split("\n"), 1) if word in line)
        for word in ("availabilty", "-0.5")
    ]
    faults = faults_of(write(name, text))
    assert [fault.line for fault in faults] == lines
    assert [fault.key for fault in faults] == ["limits.availabilty", "components.1.pm_cost"]
    assert faults[0].remedy == "Did you mean 'availability'?"


@pytest.mark.parametrize(
    ("name", "text", "line", "words"),
    [
        ("a.yaml", YAML + "kind: intervals\n", 13, "given twice"),
        ("a.json", '{"kind": "intervals",\n"kind": "x"}', 2, "given twice"),
        ("a.yaml", "kind: intervals\n\tlimits: 1\n", 2, "not valid YAML"),
        ("a.json", '{"kind": "intervals",\nlimits}', 2, "not valid JSON"),
        ("a.toml", 'kind = "intervals"\nx = y\n', 2, "not valid TOML"),
        ("a.yaml", YAML + "---\nkind: intervals\n", 13, "second document"),
        ("a.yaml", YAML.replace("kind: intervals", "kind: intervalls"), 1, "Did you mean 'intervals'"),
        ("a.yaml", YAML.replace("kind", "knid"), 1, "'knid'"),
        ("a.yaml", YAML.replace("components", "componets"), 3, "Did you mean 'components'"),
        ("a.yaml", YAML.replace("pm_cost: 1", "pm_cots: 1"), 8, "Did you mean 'pm_cost'"),
        ("a.yaml", YAML.replace("repair_duration", "shape"), 9, "belongs at 'life.shape'"),
        ("a.yaml", YAML + "availability: 0.9\n", 13, "under 'limits'"),
        ("a.yaml", YAML + "format: 2\n", 13, "Input should be 1"),
        ("a.yaml", YAML.replace("99.8 %", "99.8"), 2, "Write 99.8 % or 0.998"),
        ("a.yaml", YAML + "allowed_intervals: [2,190, 4,380]\n", 13, "thousands separators"),
        ("a.yaml", "- just\n- a list\n", None, "not a problem"),
        ("a.yaml", "a: " + "[" * 300, 1, "nested more than"),
        ("a.json", "[" * 100_000, None, "nested more than"),
        (
            "a.yaml",
            "a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 10}]\n" for n in range(9)),
            8,
            "expand",
        ),
    ],
)
def test_a_broken_document_gets_one_fault_that_names_the_cause(write, name, text, line, words):
    fault = only_fault(write(name, text))
    assert fault.line == line
    assert words in str(fault)


def test_a_table_is_found_beside_its_problem_and_its_faults_join_the_problems(write):
    write("site/parts.csv", TABLE.replace("2.6", "x"))
    faults = faults_of(write("site/plant.yaml", "kind: intervals\nageing: often\ncomponents: parts.csv\n"))
    assert [(fault.file.rsplit("/")[-1], fault.line) for fault in faults] == [
        ("plant.yaml", 2),
        ("parts.csv", 2),
    ]
    assert (
        "Did you mean 'parts.csv'"
        in only_fault(write("site/b.yaml", "kind: intervals\ncomponents: part.csv")).remedy
    )


@pytest.mark.parametrize(
    ("assignment", "changed"),
    [
        ("limits.availability=99.9 %", {"limits": {"availability": 0.999}}),
        ("limits=null", {"limits": {}}),
        ("allowed_intervals=[100, 200]", {"allowed_intervals": [100, 200]}),
        ("components.1.pm_cost=2", {"components": [PROBLEM["components"][0], part("no", pm_cost=2)]}),
        (
            "components.no.life.shape=3",
            {"components": [PROBLEM["components"][0], part("no", weibull(1000, 3), pm_cost=0.5)]},
        ),
        (
            "components.*.policy=block",
            {"components": [each | {"policy": "block"} for each in PROBLEM["components"]]},
        ),
        (
            "components.no.life={distribution: exponential, mean: 5}",
            {
                "components": [
                    PROBLEM["components"][0],
                    part("no", {"distribution": "exponential", "mean": 5}, pm_cost=0.5),
                ]
            },
        ),
    ],
)
def test_an_override_is_the_same_as_editing_the_problem(assignment, changed):
    before = copy.deepcopy(PROBLEM)
    result = maintopt.solve(PROBLEM, overrides=parse_assignments([assignment]))
    assert result.provenance["problem_hash"] == maintopt.solve(PROBLEM | changed).provenance["problem_hash"]
    assert before == PROBLEM


def test_an_override_fills_a_column_that_a_table_lacks_or_gets_wrong(write):
    path = write("parts.csv", TABLE.replace("pm_cost", "price").replace("2.6", "x"))
    result = maintopt.solve(path, overrides={"components.*.pm_cost": 100, "components.007.life.shape": 2})
    assert result.tables["tasks"]["cost"].tolist() == [100] * 3


@pytest.mark.parametrize(
    "key", ["limits.availabilty", "components.9.pm_cost", "components.0.pm_cots", "kind.x", "a..b"]
)
def test_a_wrong_override_is_blamed_on_the_override(key):
    assert only_fault(PROBLEM, overrides={key: 0.5}).file == "--set"


LEAVES = st.one_of(st.none(), st.booleans(), st.floats(), st.integers(), st.text(max_size=5), st.just("2 h"))
ANYTHING = st.recursive(
    LEAVES,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
)


@settings(max_examples=cases(250))
@given(st.data())
def test_any_value_under_any_key_gives_a_result_or_faults(data):
    problem = mixed_plant(time_unit="hour", limits={"availability": 0.98})
    entry = data.draw(st.sampled_from(problem["components"]))
    models = [
        maintopt.kinds.IntervalsProblem,
        maintopt.kinds.IntervalsLimits,
        maintopt.kinds.Component,
        maintopt.kinds.Life,
    ]
    target, model = data.draw(
        st.sampled_from(list(zip([problem, problem["limits"], entry, entry["life"]], models, strict=True)))
    )
    target[data.draw(st.sampled_from(list(model.model_fields)))] = data.draw(
        ANYTHING | st.floats(1e-18, 1e18)
    )
    try:
        result = data.draw(st.sampled_from([maintopt.solve, maintopt.evaluate]))(problem)
    except maintopt.InputError as error:
        assert error.faults
        assert all(fault.message and fault.remedy for fault in error.faults)
    else:
        assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["status"] != "unknown"
