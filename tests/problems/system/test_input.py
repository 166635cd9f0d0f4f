"""Structures as people write them, and the messages for what is wrong."""

import random

import pandas as pd
import pytest

import maintopt
from tests.diagrams import exponential, grid, system
from tests.plants import faults_of, only_fault


def network(*edges, **keys):
    return {"network": {"source": "in", "sink": "out", "directed": True, "edges": list(edges)} | keys}


@pytest.mark.parametrize(
    ("structure", "key", "words"),
    [
        ({"series": ["pump", "vlave"]}, "structure.series.1", "Did you mean 'valve'?"),
        ({"series": ["pump"]}, "components.1.name", "'valve', components.1.name: is not in the structure"),
        (
            {"k_of_n": {"k": 3, "of": ["pump", "valve"]}},
            "structure.k_of_n.k",
            "'3' is above n, which is 2 (pump and valve)",
        ),
        ({"k_of_n": {"k": 0, "of": ["pump", "valve"]}}, "structure.k_of_n.k", "1 or more"),
        ({"k_of_n": {"k": 1.5, "of": ["pump", "valve"]}}, "structure.k_of_n.k", "whole number"),
        ({"paralel": ["pump", "valve"]}, "structure.paralel", "Did you mean 'parallel'?"),
        (["pump", "valve"], "structure", "nothing to say how it joins"),
        ({"series": "pump, valve"}, "structure.series", "is not a list"),
        ({"series": ["pump"], "parallel": ["valve"]}, "structure", "has 2 keys"),
        ({"paths": [["pump", "valve"], []]}, "structure.paths.1", "is empty"),
        (network(["in", "x", "pump"], ["out", "x", "valve"]), "structure.network.sink", "cannot be reached"),
        (
            network(["in", "pump"], ["pump", "valve"], ["valv", "out"]),
            "structure.network.edges.2.0",
            "'valve'?",
        ),
        (
            network(["in", "out"], ["in", "pump"], ["pump", "out", "valve"]),
            "structure.network.sink",
            "cannot fail",
        ),
        (
            network(["in", "pump"], ["pump", "out", "valve"], directed=None),
            "structure.network.directed",
            "is missing",
        ),
    ],
)
def test_each_slip_gets_one_fault_that_names_it(structure, key, words):
    fault = only_fault(system(structure, pump=0.9, valve=0.8))
    assert (fault.key, words in str(fault)) == (key, True)


def test_faults_of_rows_and_of_the_structure_come_together_with_their_lines(write):
    text = (
        maintopt.template("system")
        .replace("k: 2", "k: 4")
        .replace("sigma: 0.9", "sigma: x", 1)
        .replace("B, fan", "B, fam")
    )
    lines = [text.splitlines()[fault.line - 1] for fault in faults_of(write("loop.yaml", text))]
    assert [word in line for word, line in zip(["k: 4", "fam", "sigma: x"], lines, strict=True)] == [True] * 3


def test_names_that_look_like_numbers_stay_as_typed(write):
    text = "kind: system\ncomponents: parts.csv\nstructure: {k_of_n: {k: 2, of: [007, 1.10, 1.1, null]}}"
    write("parts.csv", "name,reliability\n007,0.5\n1.10,0.5\n1.1,0.5\nnull,0.5\n")
    assert maintopt.evaluate(write("vote.yaml", text)).objective == 11 / 16


def test_what_is_likely_a_slip_is_warned_of():
    twice = maintopt.evaluate(system({"parallel": ["pump", "pump"]}, pump=0.9))
    assert (twice.objective, "one and the same part" in twice.warnings[0]) == (pytest.approx(0.9), True)
    spur = maintopt.evaluate(
        system(network(["in", "out", "pump"], ["in", "otu", "valve"]), pump=0.9, valve=0.8)
    )
    assert spur.warnings == ["valve: cannot affect the system, as the structure is written."]


def test_a_counted_name_must_say_how_its_units_join():
    assert "stands for 3 units" in str(only_fault(system("pump", pump={"reliability": 0.9, "count": 3})))


def test_lives_beside_reliabilities_need_a_mission_time():
    assert only_fault(system(None, a=0.9, b=exponential(5))).key == "mission_time"


def test_a_row_that_the_structure_names_is_never_skipped():
    faults = faults_of(system({"parallel": ["a", "b"]}, a=0.9, b=7), skip_bad_rows=True)
    assert "cannot have its bad rows skipped" in faults[0].message


def test_deep_nesting_works_up_to_its_limit():
    def nested(levels):
        structure = "a"
        for level in range(levels):
            structure = {("series", "parallel")[level % 2]: [structure, "a"]}
        return system(structure, a=0.9)

    assert maintopt.evaluate(nested(64)).objective == pytest.approx(0.9)
    assert "more than 64 levels" in only_fault(nested(5000)).message


def test_a_diagram_that_would_blow_up_is_refused_with_simulation_suggested():
    draw, names = random.Random(0), [f"p{number}" for number in range(80)]
    problem = system({"paths": [draw.sample(names, 8) for _ in range(300)]}, **dict.fromkeys(names, 0.9))
    assert "simulation" in only_fault(problem).remedy


def test_the_report_draws_every_part_of_a_small_diagram_and_stays_small_for_a_large_one(tmp_path):
    maintopt.save(maintopt.evaluate(grid(3)), tmp_path / "grid.html")
    assert all(f">e{number}</text>" in (tmp_path / "grid.html").read_text() for number in range(12))
    names = [f"<b>{number}" for number in range(3000)]
    pairs = {"series": [{"parallel": names[at : at + 2]} for at in range(0, 3000, 2)]}
    maintopt.save(maintopt.evaluate(system(pairs, **dict.fromkeys(names, 0.999))), tmp_path / "pairs.html")
    page = (tmp_path / "pairs.html").read_text()
    assert (len(page) < 1e6, "<b>" in page, "more, with</text>" in page) == (True, False, True)


def test_a_column_of_a_frame_can_list_the_members():
    problem = system({"parallel": pd.Series(["a", "b"])}, a=0.9, b=0.8)
    assert maintopt.evaluate(problem).objective == pytest.approx(0.98)


@pytest.mark.parametrize(
    "heading", ["No. of units", "Qty installed", "Units", "Redundancy", "Unavailability"]
)
def test_a_column_that_would_change_the_answer_is_used_or_warned_of(write, heading):
    table = write("parts.csv", f"name,reliability,{heading}\npump,0.9,2\n")
    result = maintopt.evaluate({"kind": "system", "components": str(table)})
    warned = [each for each in result.warnings if heading in each and "not used" in each]
    assert len(warned) + (result.objective == pytest.approx(0.81)) == 1


def test_a_junction_that_nearly_names_a_part_is_warned_of():
    structure = network(["in", "Pump", "valve"], ["Pump", "out", "pump"])
    assert (
        "junction that cannot fail" in maintopt.evaluate(system(structure, pump=0.9, valve=0.9)).warnings[0]
    )


def test_a_name_inside_a_diagram_that_is_a_life_is_said_to_be_another_part():
    inner = system({"series": ["power"]}, power=exponential(10))
    problem = system(
        {"parallel": ["power", "skid"]}, power=exponential(10), skid={"life": {"diagram": inner}}
    )
    result = maintopt.evaluate(problem)
    assert result.summary["mttf"] == pytest.approx(15)
    assert result.warnings[0].startswith("power: also named inside")
    assert (
        "inside one value"
        in only_fault(problem, overrides={"components.skid.life.diagram.title": "x"}).message
    )


def test_a_no_break_space_in_a_name_is_a_space():
    assert maintopt.evaluate(system({"series": ["pump\xa0A"]}, **{"pump A": 0.9})).objective == pytest.approx(
        0.9
    )
