"""Generating functions against brute force and the whole chain, and designs for a demand."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import maintopt
from tests.chains import assert_simulation_agrees, by_matrices
from tests.diagrams import exponential
from tests.plants import ROOT, only_fault

SIZES = st.sampled_from([0.1, 0.2, 0.3, 0.7])


def station(demand, structure, **parts):
    listed = [{"name": name} | keys for name, keys in parts.items()]
    return {"kind": "capacity", "demand": demand, "structure": structure, "components": listed}


@given(st.lists(st.tuples(SIZES, st.floats(0.1, 0.99)), min_size=4, max_size=4), st.integers(1, 12))
def test_outputs_agree_with_listing_the_states(units, tenths):
    parts = {
        name: {"capacity": size, "availability": up} for name, (size, up) in zip("abcd", units, strict=True)
    }
    parts["a"]["count"] = 2
    problem = station(tenths / 10, {"parallel": [{"series": [{"parallel": ["a", "b"]}, "c"]}, "d"]}, **parts)
    units, expected = [units[0], *units], np.zeros(3)
    for state in itertools.product([0, 1], repeat=5):
        a, twin, b, c, d = (round(10 * size) * on for (size, _), on in zip(units, state, strict=True))
        flow = min(a + twin + b, c) + d
        chance = math.prod(up if on else 1 - up for (_, up), on in zip(units, state, strict=True))
        expected += chance * np.array([flow >= tenths, flow / 10, max(tenths - flow, 0) / 10])
    summary = maintopt.evaluate(problem).summary
    assert [summary[key] for key in ("availability", "mean_output", "shortfall")] == pytest.approx(
        expected, abs=1e-12
    )


def test_over_time_and_as_a_life_it_is_its_chain():
    pump = {"capacity": 5, "count": 3, "life": exponential(10), "repair_duration": 2}
    problem = station(10, {"parallel": ["pump"]}, pump=pump) | {"mission_time": 3}
    rates = np.diag([0.3, 0.2, 0.1], 1) + np.diag([0.5, 1.0, 1.5], -1)
    expected, life = by_matrices(rates, np.arange(4) < 2, 3), maintopt.lifetime(problem)
    found = maintopt.evaluate(problem).summary | {"mttf": life.mean, "reliability": life.sf(3)}
    for key in ("availability", "point_availability", "mttf", "reliability"):
        assert found[key] == pytest.approx(expected[key], rel=1e-9)


def test_a_life_that_ages_has_its_published_point_availability():
    unit = {
        "capacity": 1,
        "life": {"distribution": "lognormal", "mu": 2, "sigma": 0.25},
        "repair_duration": 0.5,
    }
    summary = maintopt.evaluate(station(1, None, unit=unit) | {"mission_time": 8}).summary
    assert summary["point_availability"] == pytest.approx(0.8974062, abs=1e-7)


@pytest.mark.parametrize("kind", ["capacity", "redundancy"])
def test_the_drive_agrees_with_simulation(kind):
    assert_simulation_agrees(ROOT / f"problems/{kind}/ship-drive.yaml")


def test_the_cheapest_drive_is_that_of_brute_force(backend):
    small, switchboard, converter = 48.6 / 53.59 * 175 / 175.2, 440 / 440.2, 440 / 441.5

    def diesels(few, many):
        chances = np.outer(
            stats.binom.pmf(range(few + 1), few, small), stats.binom.pmf(range(many + 1), many, 0.9)
        )
        return chances[np.add.outer(np.arange(few + 1), 2 * np.arange(many + 1)) >= 3].sum()

    # A motor is below 4,125 kW after so many failures in a row with no repair.
    motors = {cost: 1 - (2.7 / 90.4) ** steps for cost, steps in ((600, 1), (680, 2), (760, 3), (850, 4))}
    costs = [
        400 * few + 700 * many + 90 * boards + 260 * converters + cost
        for few, many, boards, converters, cost in itertools.product(
            range(8), range(4), (1, 2), (1, 2), motors
        )
        if few + many <= 7
        and diesels(few, many)
        * (1 - (1 - switchboard) ** boards)
        * (1 - (1 - converter) ** converters)
        * motors[cost]
        >= 0.99
    ]
    result = maintopt.solve(ROOT / "problems/redundancy/ship-drive.yaml", solver=backend)
    assert (result.status, result.objective) == ("optimal", min(costs))
    assert result.summary["current_availability"] == pytest.approx(0.921224, abs=1e-6)


UNIT = {"capacity": 1, "availability": 0.9}


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (station(1, {"k_of_n": {"k": 2, "of": ["a", "b"]}}, a=UNIT, b=UNIT), "how capacities join"),
        (station(1, {"parallel": ["a", {"series": ["a", "b"]}]}, a=UNIT, b=UNIT), "names a twice"),
        (station(1, None, a={"availability": 0.9}), "capacity: is missing"),
        (station(1, None, a={"capacity": 1, "life": exponential(1)}), "repair_duration: is missing"),
    ],
)
def test_a_fault_is_named(problem, words):
    assert words in str(only_fault(problem))


def test_a_chain_past_the_limit_is_refused_with_its_size():
    pump = {"capacity": 1, "count": 30, "life": exponential(10), "repair_duration": 2}
    assert "1,073,741,824 states" in str(
        only_fault(station(5, {"parallel": ["a"]}, a=pump), maintopt.lifetime)
    )
