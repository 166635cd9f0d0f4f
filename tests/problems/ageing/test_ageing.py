"""Levels, modes and phases against closed forms, drawn lives and simulation."""

import math

import numpy as np
import pytest
from scipy import linalg, optimize, special

import maintopt
from tests.chains import assert_simulation_agrees, gamma
from tests.diagrams import exponential, system
from tests.plants import ROOT, faults_of, only_fault, weibull


def ageing(parts, **keys):
    listed = [
        {"name": name} | ({"life": each} if "distribution" in each else each) for name, each in parts.items()
    ]
    return {"kind": "ageing", "components": listed} | keys


def switching(parts, stay=None, **keys):
    moves = [
        {"from": "light", "to": "heavy", "life": stay or exponential(3)},
        {"from": "heavy", "to": "light", "rate": 1},
    ]
    modes = [{"name": "light"}, {"name": "heavy", "load": 4}]
    return ageing(parts, **{"modes": modes, "transitions": moves, "mission_time": 20} | keys)


PHASES = [
    {"name": "out", "duration": 30, "structure": {"parallel": ["a", "b"]}},
    {"name": "work", "duration": 10, "load": 3, "structure": {"k_of_n": {"k": 2, "of": ["a", "c"]}}},
    {"name": "back", "duration": 20, "structure": {"parallel": ["b", "c"]}},
]
PARTS = {"a": weibull(200, 2), "b": gamma(2, 60), "c": {"life": weibull(150, 1.5), "count": 2}}


def test_the_times_at_the_levels_add_up_to_the_life():
    levels = maintopt.evaluate(ROOT / "problems/ageing/steel-cover.yaml").tables["levels"]
    assert levels["mttf"].tolist() == pytest.approx([4.563440, 3.226839, 2.040832, 1.443086], abs=1e-6)
    assert levels["time_at_level"].sum() == pytest.approx(levels["mttf"][0])


def test_switching_agrees_with_inclusion_and_exclusion():
    problem = switching(
        {"line": {"life": exponential(100), "count": 3}}, structure={"k_of_n": {"k": 2, "of": ["line"]}}
    )
    modes, rates = np.array([[-1 / 3, 1 / 3], [1, -1]]), np.diag([0.01, 0.04])
    two, three = (
        (np.array([0.75, 0.25]) @ linalg.expm((modes - count * rates) * 20)).sum() for count in (2, 3)
    )
    assert maintopt.evaluate(problem).objective == pytest.approx(3 * two - 2 * three, rel=1e-10)


@pytest.mark.parametrize(
    "problem",
    [
        switching({"a": exponential(100), "b": exponential(300)}, weibull(3, 2)),
        switching(
            {"a": {"life": exponential(60), "count": 4}}, structure={"consecutive": {"k": 2, "of": ["a"]}}
        ),
        ROOT / "problems/ageing/grain-conveyors.yaml",
        ageing(PARTS, phases=PHASES, lives=[{"part": "a", "phase": "work", "life": weibull(300, 0.8)}]),
    ],
    ids=["any stays in series", "a line", "a structure for each mode", "phases with unlike laws"],
)
def test_the_exact_form_agrees_with_simulation(problem):
    assert_simulation_agrees(problem)


def test_with_no_exact_form_the_mixture_does_not_pass_for_one():
    problem = switching({"a": weibull(60, 2)})
    result = maintopt.evaluate(problem)
    assert (result.objective, result.summary["mttf"]) == (None, None)
    assert result.summary["mixture_reliability"] == pytest.approx(
        0.75 * math.exp(-1 / 9) + 0.25 * math.exp(-16 / 9)
    )
    assert "not exponential" in result.warnings[0]
    assert "no exact survival curve" in str(only_fault(problem, maintopt.lifetime))


def test_parts_keep_their_ages_over_phases_and_missions():
    random, runs = np.random.default_rng(0), 200_000
    a, b = 200 * random.weibull(2, runs), random.gamma(2, 60, runs)
    c = 150 * random.weibull(1.5, (2, runs))

    def lasts(start):
        return (
            (np.maximum(a, b) > start + 30)
            & ((np.vstack([a, c]) > start + 60).sum(axis=0) >= 2)
            & (np.maximum(b, c.max(axis=0)) > start + 80)
        )

    problem = ageing(PARTS, phases=PHASES)
    once, life = maintopt.evaluate(problem).objective, maintopt.lifetime(problem)
    assert once == pytest.approx(lasts(0).mean(), abs=0.004)
    assert life.sf(60) == pytest.approx(once, rel=1e-8)
    assert life.sf(120) == pytest.approx((lasts(0) & lasts(80)).mean(), abs=0.004)


def test_missions_as_a_life_say_that_they_are_smoothed_and_are_refused_if_one_is_too_risky():
    def outer(mean):
        inner = ageing({"a": exponential(mean)}, phases=[{"name": "hard", "duration": 10, "load": 10}])
        return system("a", a={"life": {"diagram": inner}})

    assert "off by up to one mission" in maintopt.evaluate(outer(1e4)).warnings[0]
    assert "a chance of 63.2 %" in str(faults_of(outer(100))[0])


def test_the_overhaul_of_the_ropes_is_that_of_their_closed_form():
    ages = np.linspace(0, 6, 60_001)
    lasting = special.gammaincc(22, 22 * 0.2041 * ages) ** 10
    lived = np.cumsum(lasting) * 1e-4 - (1 + lasting) * 5e-5
    cost = (180e3 * lasting + 1500e3 * (1 - lasting))[1:] / lived[1:]
    best = optimize.fminbound(lambda age: np.interp(age, ages[1:], cost), 1, 4)
    result = maintopt.solve(ROOT / "problems/intervals/ship-lift-overhaul.yaml")
    assert result.items["interval"][0] == pytest.approx(best, rel=1e-4)
    assert result.objective == pytest.approx(cost.min(), rel=1e-6)


def levels(*means):
    return [{"part": "a", "level": level, "life": exponential(mean)} for level, mean in means]


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (ageing({"a": {}}, lives=levels((1, 10), (2, 20))), "is out of order"),
        (ageing({"a": {}}, lives=levels((1, 10), (3, 5))), "no life at level 2"),
        (ageing({"a": {}}, lives=levels((1, 10), (1, 5))), "for this case already"),
        (ageing({"a": {}}), "has no life"),
        (ageing({"a": exponential(1)}, critical_level=2), "above the best level"),
        (ageing(PARTS, phases=PHASES, mission_time=5), "make the mission"),
        (
            ageing(PARTS, phases=PHASES, lives=[{"part": "a", "phase": "wrok", "life": weibull()}]),
            "mean 'work'",
        ),
        (switching(PARTS, transitions=[{"from": "light", "to": "heavy", "rate": 1}]), "left for good"),
        (switching(PARTS, structure={"standby": {"of": list(PARTS)}}), "{diagram: PATH}"),
    ],
)
def test_a_fault_is_named(problem, words):
    assert words in str(only_fault(problem))


def test_a_chain_past_the_limit_is_refused_with_its_size():
    parts = {f"p{at}": exponential(at + 1) for at in range(20)}
    problem = switching(parts, structure={"parallel": list(parts)})
    assert "2,097,152 states" in str(faults_of(problem, maintopt.lifetime)[0])
