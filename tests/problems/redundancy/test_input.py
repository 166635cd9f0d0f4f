"""Catalogues as people write them, today's design, and the messages for what is wrong."""

import json

import pandas as pd
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

import maintopt
from maintopt.cli.commands import run
from tests.designs import allocation, choice, station, subsystem
from tests.diagrams import exponential
from tests.effort import cases
from tests.plants import ROOT, faults_of, only_fault

SHEET = """\
Subsystem;Type;Reliability (%);Cost (€);Mass (kg);Max units;Supplier
pump;small;80;2;1;3;Acme
valve;plain;90;1;1;3;Bolt
pump;large;95;5,0;2;;Crane
"""


def test_a_sheet_with_a_row_for_each_choice_gives_the_same_design(write):
    limits = {"cost": 10, "mass": 5}
    inline = maintopt.solve(station(limits=limits))
    sheet = maintopt.solve(station(limits=limits, subsystems=str(write("catalogue.csv", SHEET))))
    assert sheet.items["mix"].tolist() == inline.items["mix"].tolist() == [{"small": 3}, {"plain": 2}]
    assert sheet.objective == inline.objective
    assert sheet.items["Supplier"].tolist() == ["Acme", "Bolt"]
    assert [each.value for each in sheet.story.highlights[1:3]] == ["8 €", "5 kg"]


def test_a_table_of_designs_takes_the_papers_headings():
    path = ROOT / "problems/redundancy/bridge.yaml"
    frame = maintopt.load(path).subsystems.rename(columns=lambda heading: heading.removeprefix("design_"))
    settings = {"structure": None, "trade_off": "none"}
    result = maintopt.solve(path, overrides=settings | {"subsystems": frame}, gap=1e-8)
    assert set(frame) == {"name", "alpha", "beta", "volume", "weight"}
    assert result.objective == pytest.approx(0.9316823879, abs=1e-9)


def test_a_loaded_problem_can_be_stored_and_solved_again(write):
    path = write("skid.yaml", maintopt.template("redundancy"))
    first, loaded = maintopt.solve(path), maintopt.load(path)
    for again in map(maintopt.solve, (loaded, json.loads(loaded.model_dump_json()))):
        assert (again.objective, again.summary) == (first.objective, first.summary)
        assert again.provenance["problem_hash"] == first.provenance["problem_hash"]


def test_typed_problems_solve():
    choices = [maintopt.kinds.Choice(name="small", reliability=0.8, uses={"cost": 2})]
    entry = maintopt.kinds.Subsystem(name="pump", choices=choices, max_units=5)
    assert maintopt.solve(
        maintopt.kinds.RedundancyProblem(subsystems=[entry], limits={"cost": 6})
    ).objective == pytest.approx(0.992)


def test_a_choice_is_set_by_its_name_or_its_place():
    overrides = {"subsystems.pump.choices.large.uses.cost": "1", "subsystems.1.max_units": "1"}
    assert maintopt.solve(station(), overrides=overrides).items["mix"].tolist() == [
        {"large": 3},
        {"plain": 1},
    ]


@pytest.mark.parametrize("name", ["fyffe", "bridge"])
def test_the_planned_design_evaluates_to_its_own_figures(name, tmp_path):
    path = ROOT / f"problems/redundancy/{name}.yaml"
    planned = maintopt.solve(path, overrides={"trade_off": "none"})
    maintopt.save(planned, tmp_path / "plan.csv")
    keys = ["mix"] if name == "fyffe" else ["units", "unit_reliability"]
    rows = pd.read_csv(tmp_path / "plan.csv").to_dict("records")
    priced = maintopt.evaluate(
        path, overrides={f"subsystems.{row['name']}.{key}": row[key] for row in rows for key in keys}
    )
    assert (priced.status, priced.warnings) == ("evaluated", [])
    assert priced.summary == pytest.approx(planned.summary)


def test_a_design_that_breaks_its_rules_is_priced_and_says_so():
    overrides = {"subsystems.pump.mix": {"small": 3, "large": 1}, "subsystems.valve.units": 1}
    result = maintopt.evaluate(station(), overrides=overrides)
    assert result.objective == pytest.approx((1 - 0.2**3 * 0.05) * 0.9)
    assert result.warnings == [
        "Today's design misses limits.cost.",
        "pump: today's design is outside min_units and max_units.",
    ]


def test_a_budget_below_the_smallest_design_says_what_that_needs(write, capsys):
    assert (
        run(["solve", str(write("station.json", json.dumps(station(limits={"cost": 2.5, "mass": 9}))))]) == 3
    )
    assert "limits.cost is 2.5, and the smallest design needs 3." in capsys.readouterr().out


def test_limits_that_only_clash_together_say_what_each_would_need():
    entry = subsystem("a", choice("light", 0.9, cost=5, mass=1), choice("cheap", 0.9, cost=1, mass=5))
    result = maintopt.solve(allocation(entry, limits={"cost": 2, "mass": 2}))
    assert (result.status, result.summary["best_uses_cost_within_other_limits"]) == ("infeasible", 5)


def test_a_target_out_of_reach_gives_the_best_that_there_is():
    result = maintopt.solve(station(objective="cost", limits={"reliability": 0.9999}))
    assert (result.status, result.summary["best_reliability"]) == (
        "infeasible",
        pytest.approx(0.999 * (1 - 0.05**3)),
    )


@pytest.mark.parametrize(
    ("overrides", "key", "words"),
    [
        ({"limits.cots": 5}, "limits.cots", "Did you mean 'cost'?"),
        ({"objective": "mas", "limits.reliability": 0.9}, "objective", "Did you mean 'mass'?"),
        ({"objective": "cost"}, "limits.reliability", "is needed"),
        ({"limits.reliability": 99.9}, "limits.reliability", "Write 99.9 %"),
        ({"subsystems.0.required": 4}, "subsystems.0.required", "is above max_units"),
        ({"subsystems.0.max_units": None}, "subsystems.0.max_units", "is missing"),
        (
            {"subsystems.0.choices.1.uses": {"cots": 5}},
            "subsystems.0.choices.1.uses.cots",
            "Did you mean 'cost'?",
        ),
        ({"subsystems.0.choices.1.name": "small"}, "subsystems.0.choices.1.name", "is also the name"),
        ({"subsystems.0.choices.1.max_units": 1}, "subsystems.0.choices.1.max_units", "is not a known key"),
        ({"subsystems.0.choices.1.reliability": 95}, "subsystems.0.choices.1.reliability", "Write 95 %"),
        ({"subsystems.0.uses": {"cost": 1}}, "subsystems.0.uses", "cannot stand beside choices"),
        ({"subsystems.0.mix": {"smal": 1}}, "subsystems.0.mix", "Did you mean 'small'?"),
        ({"subsystems.0.units": 2}, "subsystems.0.units", "does not say of which choices"),
        ({"subsystems.1.standby": "cold"}, "subsystems.1.choices.0.reliability", "Give a life"),
        (
            {"subsystems.1.switch_reliability": 0.9},
            "subsystems.1.switch_reliability",
            "only for cold standby",
        ),
        ({"subsystems.1.choices": [choice("a", exponential(9), cost=1)]}, "mission_time", "is needed"),
        ({"subsystems.1.choices": []}, "subsystems.1", "List at least one"),
        ({"structure": {"series": ["pump", "vavle"]}}, "structure.series.1", "Did you mean 'valve'?"),
        ({"structure": {"series": ["pump"]}}, "subsystems.1.name", "is not in the structure"),
    ],
)
def test_each_slip_gets_one_fault_that_names_it(overrides, key, words):
    fault = only_fault(station(), overrides=overrides)
    assert (fault.key, words in str(fault)) == (key, True)


def test_faults_in_nested_choices_have_their_own_lines(write):
    text = (
        maintopt.template("redundancy")
        .replace("0.96", "high")
        .replace("shape: 1.6", "shape: -1")
        .replace("max_units: 4", "max_units: x")
    )
    lines = [text.splitlines()[fault.line - 1] for fault in faults_of(write("skid.yaml", text))]
    assert [word in line for word, line in zip(["high", "-1", "max_units: x"], lines, strict=True)] == [
        True
    ] * 3


def test_rows_of_one_subsystem_must_agree(write):
    fault = only_fault(station(subsystems=str(write("catalogue.csv", SHEET.replace(";;", ";4;")))))
    assert (fault.cell, fault.item) == ("F4", "pump")


def test_a_use_that_is_left_out_counts_as_0_with_a_warning():
    result = maintopt.solve(
        station(limits={"cost": 10, "mass": 4}), overrides={"subsystems.1.choices.0.uses.mass": None}
    )
    assert result.warnings == ["valve (plain): no mass is given, so it counts as 0."]


def test_skipping_a_bad_choice_keeps_its_subsystems_own_keys(write):
    problem = station(subsystems=str(write("catalogue.csv", SHEET.replace(";80;", ";?;"))))
    assert maintopt.solve(problem, skip_bad_rows=True).items["mix"].tolist() == [{"plain": 3}, {"large": 1}]


def test_a_catalogue_with_too_many_mixes_is_refused():
    choices = [
        choice(f"t{at}", 1 - 0.9**at * 0.99, cost=at + 0.01 * at**2, mass=40 - at) for at in range(1, 31)
    ]
    fault = only_fault(allocation(subsystem("a", *choices, max_units=40), limits={"cost": 1e4, "mass": 1e4}))
    assert "too many different mixes" in fault.message


def test_names_stay_text_in_every_report(tmp_path):
    name = "=<script>alert(1)</script>"
    problem = allocation(
        subsystem(name, choice(name, 0.9) | {"uses": {name: 1}}), limits={name: 2}, trade_off=None
    )
    result = maintopt.solve(problem)
    maintopt.save(result, *(tmp_path / f"plan.{suffix}" for suffix in ("html", "csv", "xlsx", "json")))
    assert "<script>" not in (tmp_path / "plan.html").read_text()
    assert (tmp_path / "plan.csv").read_text(encoding="utf-8-sig").splitlines()[1].startswith("'=")
    stored = json.loads((tmp_path / "plan.json").read_text())
    assert stored["items"][0]["mix"] == {name: 2}
    assert maintopt.Result.from_dict(stored).to_dict() == stored


@pytest.mark.parametrize("cell", ["4", "four", "3.5"])
def test_a_subsystem_whose_own_key_is_in_doubt_is_skipped_whole_and_named(write, cell):
    problem = station(
        subsystems=str(write("catalogue.csv", SHEET.replace(";;", f";{cell};").replace("5,0", "5")))
    )
    result = maintopt.solve(problem, skip_bad_rows=True)
    assert result.items["name"].tolist() == ["valve"]
    assert any(warning.startswith("pump: left out altogether") for warning in result.warnings)


def test_money_in_a_heading_is_converted_or_refused_and_other_units_are_labels(write):
    def problem(heading, limit):
        table = write("catalogue.csv", f"subsystem,reliability,capex ({heading})\npump,0.8,2\n")
        return station(subsystems=str(table), max_units=4, limits={"capex": limit})

    assert maintopt.solve(problem("k€", 5000)).story.highlights[1].value == "4,000 €"
    assert maintopt.solve(problem("kVAR", 5)).story.highlights[1].value == "4 kVAR"
    assert only_fault(problem("M€", 5e6)).key == "capex (M€)"


def test_a_choice_in_a_sheet_is_set_as_one_in_a_list_is(write):
    overrides = {"subsystems.pump.choices.large.uses.cost": "1", "subsystems.1.max_units": "1"}
    result = maintopt.solve(station(subsystems=str(write("catalogue.csv", SHEET))), overrides=overrides)
    assert result.items["mix"].tolist() == [{"large": 3}, {"plain": 1}]


def test_names_that_are_nearly_one_are_warned_of(write):
    table = write("catalogue.csv", SHEET.replace("pump;large", "Pump;large"))
    assert "'pump' and 'Pump'" in maintopt.solve(station(subsystems=str(table), max_units=3)).warnings[0]


def test_a_subsystem_that_cannot_last_is_warned_of():
    result = maintopt.solve(
        station(mission_time=1000), overrides={"subsystems.1.choices": [choice("a", exponential(9), cost=1)]}
    )
    assert result.warnings == ["valve: all but certain to fail. Check its figures, and their units."]


@pytest.mark.parametrize("key", ["unit_reliability", "min_reliability"])
def test_a_key_of_designs_is_not_ignored_in_a_catalogue(key):
    assert (
        "only for a subsystem with a design"
        in only_fault(station(), overrides={f"subsystems.1.{key}": 0.5}).message
    )


@settings(max_examples=cases(200))
@given(st.sampled_from(["system", "redundancy", "coincidence", "booking"]), st.data())
def test_any_value_under_any_key_gives_a_result_or_faults(kind, data):
    def places(value):
        for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
            yield value, key
            yield from places(value[key])

    problem = yaml.safe_load(maintopt.template(kind)) | (
        {"trade_off": "none"} if kind == "redundancy" else {}
    )
    found = list(places(problem))
    holder, key = found[data.draw(st.integers(0, len(found) - 1))]
    holder[key] = data.draw(
        st.sampled_from([None, True, 0, -1, 0.5, 1e18, float("nan"), "", "x", [], {}, [None], {1: 2}])
    )
    try:
        assert maintopt.solve(problem, skip_bad_rows=data.draw(st.booleans())).status != "unknown"
    except maintopt.InputError as error:
        assert all(fault.message and fault.remedy for fault in error.faults)
