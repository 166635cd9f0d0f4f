"""Allocations against brute force and published optima."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maintopt
from benchmarks.allocations import catalogue_problem
from tests.designs import (
    allocation,
    allocations,
    best_by_brute_force,
    choice,
    station,
    subsystem,
    system_failure,
)
from tests.effort import cases
from tests.plants import ROOT

EXAMPLES = ROOT / "problems/redundancy"


def assert_best(problem, resources, **options):
    result, best = maintopt.solve(problem, gap=1e-9, **options), best_by_brute_force(problem, resources)
    assert result.status == ("infeasible" if best is None else "optimal")
    if best is not None and "objective" in problem:
        assert result.objective == pytest.approx(best, rel=1e-8, abs=1e-12)
        assert result.bound <= best + 1e-12
    elif best is not None:
        assert result.summary["unreliability"] == pytest.approx(best, rel=1e-8, abs=1e-40)
        assert result.bound >= 1 - best - 1e-14


@settings(max_examples=cases(100))
@given(allocations(in_series=True))
def test_a_series_agrees_with_brute_force(drawn):
    assert_best(*drawn)


@given(allocations(in_series=True))
def test_so_it_does_on_pyomo(drawn):
    assert_best(*drawn, solver="pyomo")


@settings(max_examples=cases(100))
@given(allocations(in_series=False))
def test_any_structure_agrees_with_brute_force(drawn):
    assert_best(*drawn)


@pytest.mark.parametrize(
    ("name", "overrides", "optimum"),
    [
        ("mellal-williams", {}, 0.8178333774),
        ("fyffe", {}, 0.9868110159),
        ("fyffe", {"mixing": False, "limits.weight": 170}, 0.9700150023),
    ],
)
def test_the_published_series_problems_are_proven(name, overrides, optimum, backend):
    result = maintopt.solve(
        EXAMPLES / f"{name}.yaml", solver=backend, gap=1e-8, overrides=overrides | {"trade_off": "none"}
    )
    assert (result.status, result.provenance["backend"]) == ("optimal", backend)
    assert result.objective == pytest.approx(optimum, abs=1e-9)


def test_the_bridges_best_known_design_is_proven_the_best():
    result = maintopt.solve(EXAMPLES / "bridge.yaml", gap=1e-6, overrides={"trade_off": "none"})
    assert (result.status, result.items["units"].tolist()) == ("optimal", [3, 3, 2, 4, 1])
    assert result.objective == pytest.approx(0.9998896376, abs=1e-10)


@pytest.mark.parametrize("name", ["mellal-williams", "fyffe", "bridge"])
def test_least_cost_for_the_best_reliability_is_no_more_than_its_budget(name):
    problem = maintopt.load(EXAMPLES / f"{name}.yaml", overrides={"trade_off": "none"})
    best = maintopt.solve(problem, gap=1e-6)
    overrides = {"objective": "cost", "limits.cost": None, "limits.reliability": best.objective - 1e-10}
    assert maintopt.solve(problem, gap=1e-6, overrides=overrides).objective == pytest.approx(
        best.summary["uses_cost"], rel=1e-5
    )


@settings(max_examples=cases(15))
@given(
    st.sampled_from([None, {"parallel": ["a", "b"]}]),
    st.lists(st.tuples(st.floats(1e-6, 1e-4), st.floats(0.3, 3), st.integers(1, 2)), min_size=2, max_size=2),
    st.floats(1.05, 300),
)
def test_no_design_on_a_fine_grid_beats_the_joint_choice(structure, drawn, room):
    rates = np.geomspace(-math.log(0.9999), -math.log(0.6), 150)
    tables, subsystems = [], []
    for name, (alpha, beta, needed) in zip("ab", drawn, strict=True):
        units, working = np.array(list(itertools.product(range(needed, 5), np.exp(-rates)))).T
        failure = sum(
            np.vectorize(math.comb)(units.astype(int), up) * working**up * (1 - working) ** (units - up)
            for up in range(needed)
        )
        cost = alpha * (-1000 / np.log(working)) ** beta * (units + np.exp(units / 4))
        tables.append(np.array([failure, cost, 2 * units**2]))
        design = {
            "alpha": alpha,
            "beta": beta,
            "volume": 2,
            "min_reliability": 0.6,
            "max_reliability": 0.9999,
        }
        subsystems.append({"name": name, "design": design, "required": needed, "max_units": 4})
    limits = {"cost": room * sum(table[1].min() for table in tables), "volume": 30}
    problem = allocation(*subsystems, mission_time=1000, limits=limits, structure=structure)
    first, second = tables[0][:, :, None], tables[1][:, None]
    kept = (first[1] + second[1] <= limits["cost"]) & (first[2] + second[2] <= 30)
    result = maintopt.solve(problem)
    assert result.status == "optimal"
    assert result.summary["unreliability"] * (1 - result.gap) <= system_failure(
        problem, [first[0], second[0]]
    )[kept].min() * (1 + 1e-9)
    assert result.summary["uses_cost"] <= limits["cost"] * (1 + 1e-9)


def test_reliabilities_near_1_are_not_lost_in_a_solvers_tolerance(backend):
    entries = [
        subsystem(
            f"s{at}",
            choice("a", 1 - 10.0**-5 * (1 + at / 7), cost=2 + at % 3, mass=3),
            choice("b", 1 - 10.0**-6, cost=5, mass=1 + at % 2),
            max_units=4,
        )
        for at in range(4)
    ]
    problem = allocation(*entries, limits={"cost": 47, "mass": 27})
    result = maintopt.solve(problem, solver=backend, gap=1e-9)
    assert result.summary["unreliability"] < 1e-14
    assert result.summary["unreliability"] == pytest.approx(
        best_by_brute_force(problem, ["cost", "mass"]), rel=1e-8, abs=0
    )


@pytest.mark.parametrize("structure", [None, {"parallel": ["a", "b"]}])
def test_a_design_that_uses_a_limit_exactly_is_within_it(structure):
    assert 0.1 + 0.2 > 0.3
    entries = subsystem("a", choice("x", 0.5, cost=0.1)), subsystem("b", choice("x", 0.5, cost=0.2))
    assert maintopt.solve(allocation(*entries, limits={"cost": 0.3}, structure=structure)).status == "optimal"


def test_a_design_that_meets_a_target_exactly_reaches_it():
    problem = allocation(subsystem("a", choice("x", 0.9, cost=1), max_units=9), objective="cost")
    for nines in range(1, 9):
        assert (
            maintopt.solve(problem | {"limits": {"reliability": float(f"0.{'9' * nines}")}}).objective
            == nines
        )


def test_of_designs_that_cost_the_same_the_most_reliable_is_chosen():
    entry = subsystem("a", choice("fair", 0.91, cost=1, mass=1), choice("good", 0.95, cost=1, mass=2))
    result = maintopt.solve(allocation(entry, objective="cost", limits={"reliability": 0.9, "mass": 9}))
    assert result.items["mix"].tolist() == [{"good": 1}]


def test_a_series_of_small_blocks_is_proven_on_either_backend(backend):
    problem = catalogue_problem(24, room=1.5) | {"max_units": 2, "trade_off": "none"}
    problem["subsystems"] = [each | {"max_units": 2} for each in problem["subsystems"]]
    problem["structure"] = {
        "series": [
            {"k_of_n": {"k": 2, "of": [f"s{at + each}" for each in range(3)]}} for at in range(0, 24, 3)
        ]
    }
    result = maintopt.solve(problem, solver=backend)
    assert (result.status, result.provenance["backend"]) == ("optimal", backend)


def test_meeting_in_the_middle_agrees_with_the_milp():
    problem = catalogue_problem(25, seed=3) | {"trade_off": "none"}
    own, milp = (maintopt.solve(problem, solver=name, gap=1e-8) for name in ("scipy", "pyomo"))
    assert own.summary["unreliability"] == pytest.approx(milp.summary["unreliability"], rel=1e-7)


def test_whole_resources_give_the_optimum_of_dynamic_programming():
    problem = catalogue_problem(300, seed=1) | {
        "mixing": False,
        "trade_off": "none",
        "limits": {"cost": 4000},
    }
    least = np.zeros(4001)
    for entry in problem["subsystems"]:
        before, least = least, np.full(4001, np.inf)
        for each, units in itertools.product(entry["choices"], range(1, 9)):
            each["uses"]["cost"] = round(each["uses"]["cost"])
            use, loss = units * each["uses"]["cost"], -math.log1p(-((1 - each["reliability"]) ** units))
            least[use:] = np.minimum(least[use:], before[:-use] + loss)
    assert maintopt.solve(problem, gap=0).objective == pytest.approx(math.exp(-least[-1]), rel=1e-10)


def test_many_resources_are_priced_together():
    random, names = np.random.default_rng(0), [f"resource {number}" for number in range(8)]
    entries = [
        subsystem(
            f"s{at}",
            *(
                choice(
                    f"t{each}",
                    random.uniform(0.7, 0.95),
                    **dict(zip(names, random.uniform(1, 9, 8), strict=True)),
                )
                for each in range(2)
            ),
        )
        for at in range(5)
    ]
    assert_best(allocation(*entries, limits=dict.fromkeys(names, 55)), names)


def test_the_trade_off_has_the_best_design_of_each_budget():
    curve = maintopt.solve(station(trade_off=None)).tables["trade_off"]
    assert len(curve) == 8
    for point in curve.itertuples():
        best = best_by_brute_force(station(limits={"cost": point.budget}), ["cost"])
        assert point.unreliability == pytest.approx(best, rel=0.01)
        assert point.use <= point.budget


def test_a_search_that_is_cut_short_keeps_its_design_and_an_honest_gap():
    problem = catalogue_problem(40, room=1.8)
    pairs = [{"parallel": [f"s{at}", f"s{at + 1}"]} for at in range(39)]
    result = maintopt.solve(problem | {"structure": {"series": pairs}}, time_limit=1.5)
    assert (result.status, result.summary["within_limits"]) == ("feasible", True)
    assert result.objective < result.bound <= 1
