"""Bookings against brute force, a plain MILP and closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import maintopt
from benchmarks.docks import fleet_problem, plain_milp
from tests.effort import cases
from tests.fleets import MODES, best_cost, dock, docks, options, tug
from tests.plants import ROOT, weibull


def starts_of(result):
    return [item["start"] for item in result.to_dict()["items"]]


def agrees_with_brute_force(problem, solver):
    result, best = maintopt.solve(problem, gap=1e-9, solver=solver), best_cost(problem)
    if best == math.inf:
        assert result.status == "infeasible"
        names = set(result.tables["clashes"]["name"])
        assert best_cost(problem, names) == math.inf
        alone = all(best_cost(problem, {name}) == math.inf for name in names)
        assert alone or all(best_cost(problem, names - {name}) < math.inf for name in names)
        return
    own = sum(
        options(each, problem)[start]
        for each, start in zip(problem["systems"], starts_of(result), strict=True)
    )
    assert result.status == "optimal"
    assert [result.objective, result.bound, own] == pytest.approx([best] * 3, abs=0.05)


@settings(max_examples=cases(80))
@given(docks())
def test_the_plan_is_the_best_or_the_clash_is_a_least_one(problem):
    agrees_with_brute_force(problem, "scipy")


@settings(max_examples=cases(20))
@given(docks())
def test_so_it_is_on_pyomo(problem):
    agrees_with_brute_force(problem, "pyomo")


@pytest.mark.parametrize(("units", "weekends"), [(1, "open"), (2, "open"), (2, "closed")])
def test_a_crowded_fleet_matches_a_plain_milp(units, weekends, backend):
    problem = fleet_problem(24, 42, units, seed=units) | {"weekends": weekends, "start_date": "2027-01-04"}
    result, plain = maintopt.solve(problem, gap=1e-8, solver=backend), plain_milp(problem, 1e-9, 60)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(plain.fun, rel=1e-6)


def test_prices_alone_bound_a_large_fleet_closely():
    result = maintopt.solve(fleet_problem(200, 500, 2), gap=2e-3, solver="auto")
    assert (result.status, result.provenance["backend"]) == ("optimal", "scipy")
    booked = result.items.dropna(subset="start")
    assert max(((booked["start"] <= day) & (booked["end"] > day)).sum() for day in range(500)) == 2


def test_coarse_prices_give_a_true_bound_in_the_end(monkeypatch):
    problem = fleet_problem(60, 900, 1, longest=28)
    best = maintopt.solve(problem, gap=1e-3)
    monkeypatch.setattr("maintopt.solvers.slots.search._COARSE_CELLS", 5000)
    coarse = maintopt.solve(problem, gap=1e-3)
    assert coarse.status == "optimal"
    assert max(best.bound, coarse.bound) <= min(best.objective, coarse.objective)


def test_a_lone_system_is_booked_at_the_best_age_of_replacement():
    life = weibull(120, 3)
    part = {"name": "tug", "life": life, "pm_cost": 900, "failure_cost": 9000}
    best_age = maintopt.solve({"kind": "intervals", "components": [part]}).items["interval"][0]
    item = maintopt.solve(dock(tug("tug", age=10), horizon=None)).items.iloc[0]
    assert item.ideal_start == pytest.approx(best_age - 10, rel=1e-6)
    assert (item.start, item["shift"]) == (round(best_age - 10), pytest.approx(item.start - item.ideal_start))


@pytest.mark.parametrize("age", [0, 60, 250, 900])
def test_spend_and_risk_match_quadrature_at_any_age(age):
    life = stats.weibull_min(3, scale=120)

    def alive(time):
        return math.exp(life.logsf(age + time / 2) - life.logsf(age))

    result = maintopt.evaluate(dock(tug("tug", age=age, start=7, mode="slow"), derating=MODES))
    spend = 9000 * (1 - alive(7)) + 900 * alive(7) + 60 * integrate.quad(alive, 0, 7, epsrel=1e-12)[0]
    assert result.summary["expected_spend"] == pytest.approx(spend, rel=1e-10)
    assert result.summary["expected_failures"] == pytest.approx(1 - alive(7), rel=1e-10)


def test_running_to_failure_nets_the_cost_of_the_life_not_yet_paid_for():
    # With a constant hazard, a failure costs just what the life before it was worth.
    result = maintopt.solve(dock(tug("tug", {"distribution": "exponential", "mean": 50})))
    assert (result.objective, starts_of(result)) == (pytest.approx(0, abs=1e-8), [None])
    assert result.summary["expected_spend"] == pytest.approx(9000 * (1 - math.exp(-20 / 50)))


def test_a_diagram_can_be_the_life():
    parts = [{"name": name, "life": weibull(120 * 2 ** (1 / 3), 3)} for name in "ab"]
    plain = maintopt.solve(dock(tug("a"), tug("b", age=40)))
    drawn = maintopt.solve(dock(tug("a", {"diagram": {"components": parts}}), tug("b", age=40)))
    assert (drawn.objective, starts_of(drawn)) == (pytest.approx(plain.objective, rel=1e-7), starts_of(plain))


@given(docks(), st.sampled_from([24, 1 / 7]))
def test_a_change_of_units_leaves_the_cost_alone(problem, factor):
    times = "age service_duration repair_duration remaining_duration failure_wait earliest latest start slot"

    def scaled(keys):
        found = dict(keys)
        for key, value in keys.items():
            if key in (*times.split(), "horizon", "scale", "mean", "sd"):
                found[key] = value * factor
            elif key in ("downtime_cost", "cost_rate"):
                found[key] = value / factor
            elif key in ("systems", "derating", "life", "closed"):
                inner = scaled if key != "closed" else lambda pair: [each * factor for each in pair]
                found[key] = inner(value) if key == "life" else [inner(each) for each in value]
        return found

    plain, other = (maintopt.solve(each, gap=1e-9) for each in (problem, scaled({"slot": 1} | problem)))
    assert other.status == plain.status
    assert other.objective == pytest.approx(plain.objective, rel=1e-7, abs=1e-6)


@given(docks())
def test_another_unit_never_costs_more_and_no_rule_that_can_be_kept_costs_less(problem):
    problem = problem | {"move_cost": 0}
    result = maintopt.solve(problem, gap=1e-9)
    if result.status == "optimal":
        assert maintopt.solve(problem | {"units": 3}, gap=1e-9).objective <= result.objective + 1e-6
        kept = result.tables["comparison"].query("breaches == 0")
        assert (kept["extra_cost"] >= -1e-6).all()


@given(docks(6))
def test_a_plan_evaluates_to_its_own_figures(problem):
    problem = problem | {"move_cost": 0}
    if (result := maintopt.solve(problem)).status == "optimal":
        systems = [
            each | {"start": "not booked" if item["start"] is None else item["start"], "mode": item["mode"]}
            for each, item in zip(problem["systems"], result.to_dict()["items"], strict=True)
        ]
        again = maintopt.evaluate(problem | {"systems": systems})
        assert again.summary["breaches"] == 0
        for key in ("net_cost", "expected_spend", "expected_failures"):
            assert again.summary[key] == pytest.approx(result.summary[key], abs=1e-9)


@pytest.mark.parametrize(
    "keys", [{}, {"units": 3}, {"weekends": "closed"}, {"closed": [[0, 90], [100, 300]]}]
)
def test_without_a_horizon_every_system_is_booked_as_well_as_with_any_longer_one(keys):
    systems = [tug(f"tug {age}", age=age, service_duration=3) for age in range(0, 60, 5)]
    problem = dock(*systems, horizon=None, start_date="2027-01-04", **keys)
    result = maintopt.solve(problem, gap=1e-8)
    longer = maintopt.solve(problem | {"horizon": 2 * result.summary["horizon"]}, gap=1e-8)
    assert result.summary["booked"] == 12
    assert result.objective == pytest.approx(longer.objective, rel=1e-7)


def test_the_rules_queue_as_they_say():
    systems = [tug(name, weibull(30, 4), age=age, service_duration=5) for name, age in (("a", 10), ("b", 9))]
    problem = dock(*systems, horizon=40)
    rules = maintopt.solve(problem).tables["comparison"].set_index("plan")
    life = stats.weibull_min(4, scale=30)
    expected = round(integrate.quad(life.sf, 10, 200)[0] / life.sf(10))
    due = round(maintopt.solve(problem).items["ideal_start"][0])
    for key, first in (("expected_failure_time", expected), ("own_best_age", due)):
        cost = options(systems[0], problem)[first] + options(systems[1], problem)[first + 5]
        assert rules.loc[key, "net_cost"] == pytest.approx(cost, abs=0.01)
    failures = sum(1 - life.sf(age + 40) / life.sf(age) for age in (10, 9))
    assert rules.loc["first_fail_first_served", "expected_spend"] == pytest.approx(9000 * failures)


def test_the_harbour_example_derates_those_that_wait():
    result = maintopt.solve(ROOT / "problems/booking/harbour.yaml")
    plain = maintopt.solve(ROOT / "problems/booking/harbour.yaml", overrides={"systems.*.derating": "none"})
    assert result.summary["derated"] > 0 == plain.summary["derated"]
    assert result.objective < plain.objective


def test_at_the_time_limit_there_is_a_plan_with_a_true_bound():
    problem = fleet_problem(300, 600, 1)
    hurried, best = maintopt.solve(problem, time_limit=0.05), maintopt.solve(problem, gap=1e-2)
    assert hurried.status == "feasible"
    assert hurried.bound <= best.objective
    assert best.bound <= hurried.objective < np.inf
