"""What is wrong with a state model is named."""

import pytest

import maintopt
from tests.chains import model
from tests.diagrams import system
from tests.plants import faults_of, only_fault, part, plant

LOOP = [("up", "down", 1.0), ("down", "up", 2.0)]


@pytest.mark.parametrize(
    ("more", "key", "words"),
    [
        ([("spare", "up", 1.0)], "states.2.name", "cannot be reached"),
        (
            [("up", "up", 1.0, {"probability": 0.6}), ("up", "down", 1.0, {"probability": 0.3})],
            "transitions.2.probability",
            "sum to 0.9",
        ),
        (
            [("up", "down", {"duration": 5}), ("up", "up", {"duration": 5})],
            "transitions.3.duration",
            "neither comes first",
        ),
        ([("up", "up", {"duration": 0})], "states.0.name", "take no time"),
        ([("up", "down", 1.0, {"duration": 5})], "transitions.2.rate", "beside a life or a duration"),
        ([("up", "down", None)], "transitions.2.rate", "is missing"),
        ([("up", "down", -1.0)], "transitions.2.rate", "is negative"),
        ([("up", "up", 1.0, {"otherwise": "down"})], "transitions.2.otherwise", "can go wrong"),
        (
            [("up", "up", 1.0, {"success": 0.5, "otherwise": "Dwon"})],
            "transitions.2.otherwise",
            "mean 'down'",
        ),
        (
            [("up", "up", {"distribution": "geometric", "p": 0.5})],
            "transitions.2.life.distribution",
            "whole steps",
        ),
    ],
)
def test_a_fault_is_named_at_its_key(more, key, words):
    fault = only_fault(model(LOOP + more))
    assert (fault.key, words in str(fault)) == (key, True)


def test_all_faults_come_at_once_with_their_lines(write):
    text = "kind: states\nstart: nwe\nstates: [{name: new}, {name: old, up: perhaps}]\ntransitions:\n"
    faults = faults_of(
        write("model.yaml", text + "  - {from: new, to: olde, rate: 1}\n  - {from: old, to: new}\n")
    )
    assert sorted(fault.line for fault in faults) == [2, 3, 5, 6]


def test_tables_give_what_lists_do_and_a_loaded_model_loads_again(write):
    write("states.csv", "State;Working\nup;yes\ndown;no\n")
    write("moves.csv", "From;To;Rate (per day)\nup;down;24\ndown;up;48,0\n")
    path = write("model.yaml", "kind: states\ntime_unit: hour\nstates: states.csv\ntransitions: moves.csv\n")
    for problem in (path, maintopt.load(path)):
        assert maintopt.evaluate(problem).summary["mttf"] == pytest.approx(1.0)
        assert maintopt.evaluate(problem).objective == pytest.approx(2 / 3)


def test_a_column_that_would_leave_every_state_up_is_refused(write):
    states = write("states.csv", "name,down\nup,no\ndown,yes\n")
    assert "every state would count as up" in str(only_fault(model(LOOP) | {"states": states}))


def test_an_empty_list_is_a_fault_only_where_one_is_needed():
    assert "has no entries" in str(only_fault(model(LOOP) | {"transitions": []}))
    assert maintopt.evaluate(
        system("a", a=0.9) | {"common_causes": [], "evidence": []}
    ).objective == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("inner", "words"),
    [
        (model([("up", "safe", 1.0), ("up", "down", 3.0)]), "never fail with a chance of 25 %"),
        (model(LOOP, start="down"), "is down"),
        (model([("up", "down", {"duration": 5})]), "has a step"),
    ],
)
def test_what_is_no_life_is_refused_as_one(inner, words):
    assert words in str(faults_of(plant(part(life={"state_model": inner})))[0])


def test_a_model_under_the_wrong_key_is_pointed_to_the_right_one():
    assert "Give it as state_model" in str(faults_of(plant(part(life={"diagram": model(LOOP)})))[0])


def test_a_table_with_no_distribution_may_mix_rates_and_weibull_laws(write):
    table = write("moves.csv", "from,to,rate,mean,shape\nup,down,,90,2\ndown,up,0.1,,\n")
    result = maintopt.evaluate(model(LOOP) | {"transitions": table})
    assert result.summary["availability"] == pytest.approx(90 / (90 + 10))
