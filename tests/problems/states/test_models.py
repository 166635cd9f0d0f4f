"""State models against matrices, closed forms and simulation."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, sparse, stats

import maintopt
from maintopt.evaluators.states.first_failure import FirstFailure
from maintopt.evaluators.states.model import Moves, StateModel
from maintopt.evaluators.states.process import Process, mean_up_to
from maintopt.evaluators.states.visits import Visits
from tests.chains import assert_simulation_agrees, by_matrices, gamma, model
from tests.designs import allocation, choice, subsystem
from tests.diagrams import exponential, system
from tests.effort import cases
from tests.plants import ROOT, part, plant, weibull

PAIR = model([("two", "one", 0.002), ("one", "two", 0.05), ("one", "down", 0.0015), ("down", "one", 0.05)])


def summary(problem, **overrides):
    return maintopt.evaluate(problem | overrides).summary


def assert_figures(found, expected, rel):
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=rel, abs=0)


@given(st.integers(0, 10**6), st.integers(2, 7))
def test_a_markov_chain_agrees_with_its_matrices_in_any_unit(seed, count):
    random = np.random.default_rng(seed)
    rates = random.lognormal(0, 1, (count, count)) * (random.random((count, count)) < 0.4)
    rates = (rates + np.roll(np.eye(count), 1, axis=1)) * (1 - np.eye(count))
    up, unit = (
        np.append(True, np.append(random.random(count - 2) < 0.7, False)),
        10.0 ** random.integers(-6, 6),
    )
    listed = [(at, at, 0.0) for at in range(count)] + [
        (*each, rates[*each] / unit) for each in np.argwhere(rates).tolist()
    ]
    expected = by_matrices(rates, up, 0.7)
    expected |= {key: expected[key] * unit for key in ("mttf", "life_sd")}
    assert_figures(
        summary(model(listed, np.flatnonzero(~up).tolist(), mission_time=0.7 * unit)), expected, 1e-9
    )


def test_rates_twelve_decades_apart_lose_no_digits():
    fail, mend, time = 1e-9, 1e3, 1e7
    found = summary(
        model([(2, 1, 2 * fail), (1, 2, mend), (1, "down", fail), ("down", 1, mend)], mission_time=time)
    )
    with mpmath.workdps(60):
        own = mpmath.mpf(fail)
        lasting = mpmath.expm(mpmath.matrix([[-2 * own, 2 * own], [mend, -mend - own]]) * time)
        expected = {"unreliability": float(1 - lasting[0, 0] - lasting[0, 1])}
    ratio = fail / mend
    expected |= dict.fromkeys(["unavailability", "point_unavailability"], 2 * ratio**2 / (1 + 2 * ratio))
    assert_figures(found, expected | {"mttf": (3 * fail + mend) / (2 * fail**2)}, 1e-10)


@settings(max_examples=cases(9))
@given(st.floats(-5, 0), st.floats(0.3, 30))
def test_a_gamma_stay_is_a_run_of_exponential_phases(decades, time):
    """However short the repair is beside the life."""
    mend = 10.0**-decades
    problem = model(
        [(2, 1, 1.0), (1, 2, gamma(2, 1 / mend)), (1, "down", 0.5), ("down", 2, 3.0)], mission_time=time
    )
    rates = np.array([[0, 1, 0, 0], [0, 0, mend, 0.5], [mend, 0, 0, 0.5], [3, 0, 0, 0]])
    assert_figures(summary(problem), by_matrices(rates, np.arange(4) < 3, time), 1e-7)


def test_a_fixed_repair_has_its_closed_form():
    """After k repairs of 2, the failures so far are a Poisson count over the time that is left."""
    found = summary(model([("up", "down", 0.3), ("down", "up", {"duration": 2})], mission_time=9))
    point = sum(stats.poisson.pmf(count, 0.3 * (9 - 2 * count)) for count in range(5))
    assert_figures(found, {"point_availability": point, "availability": 1 / 1.6, "mean_downtime": 2}, 1e-8)


def test_renewal_at_a_fixed_age_has_its_closed_forms():
    life = stats.weibull_min(2.5, scale=1000)
    found = summary(model([("up", "up", {"duration": 600}), ("up", "down", weibull())], mission_time=1500))
    mean = integrate.quad(life.sf, 0, 600)[0] / life.cdf(600)
    assert_figures(found, {"mttf": mean, "reliability": life.sf(600) ** 2 * life.sf(300)}, 1e-8)


def test_the_long_run_weighs_the_ways_that_a_model_can_end():
    listed = [("new", "a", 1.0), ("new", "scrap", 3.0), ("a", "down", 1.0), ("down", "a", 4.0)]
    result = maintopt.evaluate(model(listed, ("down", "scrap")))
    assert result.items["probability"].tolist() == pytest.approx([0, 0.2, 0.75, 0.05])
    assert "scrap: never left" in result.warnings[0]


def test_a_start_that_is_down_has_failed_already():
    found = summary(PAIR, start={"two": 0.5, "down": 0.5}, mission_time=0)
    assert_figures(found, {"mttf": 17833.33333333 / 2, "reliability": 0.5, "point_availability": 0.5}, 1e-10)


def test_every_sort_of_transition_agrees_with_simulation():
    listed = [
        ("a", "b", weibull(4, 0.7), {"probability": 0.7, "success": 0.95}),
        ("a", "c", {"duration": 0}, {"probability": 0.3}),
        ("a", "down", 0.02),
        (
            "b",
            "a",
            gamma(3, 1),
            {"needs": {"distribution": "lognormal", "mu": 0, "sigma": 1}, "otherwise": "down"},
        ),
        ("c", "a", {"duration": 3}),
        ("c", "b", 0.2, {"needs": 1}),
        ("down", "a", 0.5),
    ]
    problem = model(listed, mission_time=3.5)
    problem["states"][2] |= {"failure_rate": 0.03, "reward": 5}
    assert_simulation_agrees(problem)


def queue(count, arrive, leave, up):
    """Return like units that fail and are repaired independently, by how many are down."""
    steps = np.arange(count)
    moves = Moves.at_rates(
        np.r_[steps, steps + 1], np.r_[steps + 1, steps], np.r_[(count - steps) * arrive, (steps + 1) * leave]
    )
    return StateModel(np.arange(count + 1) < up, np.eye(1, count + 1)[0], moves, np.zeros(count + 1))


@pytest.mark.parametrize("time", [0.01, 3.0, 1e6])
def test_a_large_chain_is_binomial_at_any_time(time, monkeypatch):
    monkeypatch.setattr("maintopt.evaluators.states.markov._MOST_STEPS", 2000)
    process = Process(chain := queue(3000, 0.01, 1.0, 40))
    course = process.course(np.column_stack([chain.up, np.arange(3001)]).astype(float), np.zeros(2))
    down = 0.01 / 1.01 * -math.expm1(-1.01 * time)
    assert course.at(np.array([time]))[0] == pytest.approx(
        [stats.binom.cdf(39, 3000, down), 3000 * down], rel=1e-7
    )
    assert process.shares[:200] == pytest.approx(
        stats.binom.pmf(np.arange(200), 3000, 0.01 / 1.01), rel=1e-10, abs=0
    )


def test_a_large_chain_that_settles_goes_on_at_one_rate():
    """Where each state has the same failure rate, the life is exponential whatever else happens."""
    count, random = 500, np.random.default_rng(0)
    source = np.repeat(np.arange(count), 8)
    moves = Moves.at_rates(source, random.integers(0, count, len(source)), np.ones(len(source)))
    life = FirstFailure(StateModel(np.ones(count, bool), np.eye(1, count)[0], moves, np.full(count, 1e-9)))
    assert life.loss(np.array([1.0, 1e9])) == pytest.approx([1e-9, 1.0], rel=1e-9, abs=0)
    assert mean_up_to(life.course, 1e9)[0] == pytest.approx(1 - math.exp(-1), rel=1e-9)


def test_sweeps_agree_with_a_dense_solve_on_a_web():
    count, random = 2100, np.random.default_rng(1)
    jumps = sparse.random_array((count, count), density=0.005, rng=random, format="csr")
    exits, start = random.random(count), random.random(count)
    expected = np.linalg.solve((np.diag(jumps.sum(axis=1) + exits) - jumps.toarray()).T, start)
    assert Visits(jumps, exits).starting(start) == pytest.approx(expected, rel=1e-9)


def test_past_the_limit_of_states_with_laws_only_the_course_is_left_out():
    listed = [(at, at + 1, gamma(2, 1)) for at in range(120)]
    result = maintopt.evaluate(model(listed, [120], mission_time=200))
    assert (result.summary["mttf"], result.summary["reliability"]) == (pytest.approx(240), None)
    assert "the reliability" in result.warnings[0]


@pytest.mark.parametrize("policy", ["age", "block", "minimal_repair"])
@pytest.mark.parametrize("stages", [[0.01] * 3, [gamma(2, 100), 0.01]], ids=["markov", "semi-markov"])
def test_as_a_life_it_is_planned_like_the_law_that_it_equals(stages, policy):
    inner = model([(at, at + 1, each) for at, each in enumerate(stages)], [len(stages)])
    parts = part("model", {"state_model": inner}, policy=policy), part("law", gamma(3, 100), policy=policy)
    items = maintopt.solve(plant(*parts)).items
    assert items["cost_rate"][0] == pytest.approx(items["cost_rate"][1], rel=1e-6)
    assert items["interval"][0] == pytest.approx(items["interval"][1], rel=1e-4)


def test_as_a_part_it_brings_its_availability_in_the_outer_unit():
    inner = {"state_model": PAIR | {"time_unit": "hour"}}
    found = maintopt.evaluate(system("a", a={"life": inner}) | {"time_unit": "day"}).summary
    own = summary(PAIR)
    expected = {
        "availability": own["availability"],
        "mttf": own["mttf"] / 24,
        "failure_rate": own["failure_rate"] * 24,
    }
    assert_figures(found, expected, 1e-9)
    problem = allocation(
        subsystem("set", choice("a", exponential(1), cost=1) | {"life": inner}), time_unit="day"
    )
    best = maintopt.solve(problem | {"objective": "availability", "limits": {"cost": 2}})
    assert best.summary["unavailability"] == pytest.approx(own["unavailability"] ** 2)


def test_failures_that_take_no_time_count_in_an_outer_system_too():
    inner = model([("up", "down", 0.01), ("down", "up", 0.5)])
    inner["states"][0]["failure_rate"] = 0.1
    outer = maintopt.evaluate(system("a", a={"life": {"state_model": inner}})).summary
    assert outer["failure_rate"] == pytest.approx(0.11 * 0.5 / 0.51)


def test_a_fleet_of_state_models_is_booked_without_a_clash():
    result = maintopt.solve(ROOT / "problems/booking/tugs.yaml")
    assert result.status == "optimal"
    assert np.diff(np.sort(result.items["start"])).min() >= 14
