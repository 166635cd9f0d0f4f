import itertools
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from typing import get_args

import highspy
import numpy as np
import pytest

import maintopt
from benchmarks.allocations import design_problem
from maintopt.solvers.backend import Backend, BackendName
from maintopt.solvers.clock import Clock
from maintopt.solvers.selection import Selection, try_every_selection
from tests import oracle
from tests.plants import ROOT, faults_of, hard_knapsack, mixed_plant, only_fault

BACKENDS = [name for name in get_args(BackendName) if name != "auto"]
LISTED = mixed_plant(allowed_intervals=[730, 1460, 2190, 4380, 8760, 17520], limits={"availability": 0.9858})


def solve_in_child(backend):
    return lambda selection: Backend(backend).solve_selection(selection, Clock())


@pytest.mark.parametrize("engine", [try_every_selection, *map(solve_in_child, BACKENDS)])
def test_each_engine_solves_selections_as_brute_force_does(engine):
    outcomes = set()
    for seed in range(12):
        random = np.random.default_rng(seed)
        cost, rows, room = random.random(12), random.normal(size=(3, 12)), random.normal(-1.3, 1, 3)
        values = [
            cost[columns].sum() + max(0, rows[0, columns].sum() - room[0])
            for columns in map(list, itertools.product(*np.arange(12).reshape(4, 3)))
            if (rows[1:, columns].sum(axis=1) <= room[1:]).all()
        ]
        answer = engine(
            Selection.scaled(np.repeat(np.arange(4), 3), cost, rows, room, np.arange(3) == 0, 0.0)
        )
        assert answer.bound == pytest.approx(min(values, default=np.inf), abs=1e-5)
        outcomes.add(answer.columns is None)
    assert outcomes == {True, False}


def test_highs_does_not_call_a_worse_plan_optimal():
    # Version 1.14 is reported to answer 15.
    highs = highspy.Highs()
    highs.silent()
    x, z = highs.addVariable(0, 10), highs.addIntegral(0, 10)
    highs.addConstr(x + z >= 4.5)
    highs.minimize(2 * x + 3 * z)
    assert highs.getObjectiveValue() == pytest.approx(9)


@pytest.mark.parametrize("solver", ["auto", *BACKENDS, "solvers/scipy.yaml", "solvers/highs.yaml"])
def test_listed_intervals_match_trying_every_plan(solver):
    result = maintopt.solve(LISTED, solver=ROOT / solver if "/" in solver else solver, gap=1e-8)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(oracle.brute_force(LISTED), rel=1e-8)


def test_another_solver_that_pyomo_drives_gives_the_same_plan():
    if not shutil.which("glpsol") and not os.environ.get("CI"):
        pytest.skip("GLPK is not installed")
    result = maintopt.solve(LISTED, solver=ROOT / "solvers/glpk.yaml")
    assert (result.status, result.provenance["backend"]) == ("optimal", "pyomo")
    assert result.objective == pytest.approx(oracle.brute_force(LISTED), rel=1e-8)


def test_auto_turns_to_pyomo_only_for_a_milp_that_is_too_large_to_enumerate():
    problem = design_problem(50) | {"trade_off": "none"}
    results = [maintopt.solve(problem, solver=solver) for solver in ("auto", "scipy")]
    assert [result.provenance["backend"] for result in results] == ["pyomo", "scipy"]
    assert 1 - results[0].objective == pytest.approx(1 - results[1].objective, rel=1e-4)
    assert maintopt.solve(LISTED).provenance["backend"] == "scipy"


def test_at_the_time_limit_the_best_plan_so_far_comes_with_its_gap(backend):
    result = maintopt.solve(hard_knapsack(), solver=backend, gap=0, time_limit=3)
    assert result.status == "feasible"
    assert 0 < result.gap == pytest.approx(1 - result.bound / result.objective)
    assert "before the gap" in result.warnings[0]


def test_two_threads_can_use_pyomo_at_once():
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda _: maintopt.solve(LISTED, solver="pyomo"), range(2)))
    assert [result.status for result in results] == ["optimal"] * 2


def test_nothing_that_a_solver_prints_reaches_standard_output(capfd):
    loud = maintopt.SolverProfile(backend="pyomo", options={"output_flag": True, "log_to_console": True})
    assert maintopt.solve(LISTED, solver=loud).status == "optimal"
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("profile", "key", "remedy"),
    [
        ("backend: pyomo\noptions: {presolv: 'off'}", "options.presolv", "'presolve'"),
        ("backend: scipy\noptions: {presolv: false}", "options.presolv", "'presolve'"),
        ("backend: pyomo\nsolver: nosuchsolver", "solver", "Install it"),
        ("backend: scipy\nsolver: cbc", "solver", "backend: pyomo"),
        ("backend: pyomo\ntime_limt: 5", "time_limt", "'time_limit'"),
    ],
)
def test_a_wrong_profile_is_refused(write, profile, key, remedy):
    fault = only_fault(LISTED, solver=write("profile.yaml", profile))
    assert fault.key == key
    assert remedy in fault.remedy


def test_faults_in_the_options_and_in_the_problem_come_together():
    faults = faults_of(mixed_plant(ageing="never"), gap=-1, time_limit=0)
    assert [fault.key for fault in faults] == ["gap", "time_limit", "ageing"]
