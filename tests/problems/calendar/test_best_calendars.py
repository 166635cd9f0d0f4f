"""The best calendar, against enumeration; and what holds of any."""

import copy
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maintopt
from benchmarks.calendars import plant
from tests.calendars import brute_force, calendar, own_cost, part, random_plant
from tests.effort import cases

SEEDS = st.integers(0, 10_000)


@pytest.mark.parametrize("seed", range(cases(36)))
def test_small_plants_agree_with_brute_force(seed):
    problem = random_plant(seed)
    result, (best, short) = (
        maintopt.solve(problem, gap=1e-8, solver=["scipy", "pyomo"][seed % 2]),
        brute_force(problem),
    )
    json.dumps(result.to_dict(), allow_nan=False)
    if best < np.inf:
        assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=2e-6))
    else:
        assert result.status == "infeasible"
        assert short == 10**6 or result.summary["hours_short"] == pytest.approx(short)


@settings(max_examples=cases(6))
@given(SEEDS)
def test_a_hurried_bound_never_passes_the_optimum(seed):
    problem = random_plant(seed, parts=6, periods=8) | {"overtime_cost": 3, "exclusive": []}
    best, hurried = maintopt.solve(problem, gap=1e-7), maintopt.solve(problem, gap=0.03)
    assert hurried.bound <= best.objective * (1 + 1e-9)
    assert best.bound <= hurried.objective * (1 + 1e-9)


@settings(max_examples=cases(12))
@given(SEEDS, st.sampled_from([1 / 24, 3600]), st.sampled_from([1e-3, 1e6]))
def test_a_change_of_units_leaves_the_cost_alone(seed, time, money):
    problem = random_plant(seed) | {"overtime_cost": 2, "setup_cost": 9, "exclusive": []}
    other = copy.deepcopy(problem) | {
        "period_length": 20 * time,
        "overtime_cost": 2 * money,
        "setup_cost": 9 * money,
    }
    for own in other["components"]:
        own["life"]["scale"] *= time
        own |= {key: own[key] * time for key in ("age", "max_interval") if key in own}
        own |= {key: own[key] * money for key in ("pm_cost", "failure_cost")}
    first, second = (maintopt.solve(each, gap=1e-7) for each in (problem, other))
    assert (second.objective or 0) == pytest.approx((first.objective or 0) * money, rel=1e-6)


@settings(max_examples=cases(12))
@given(SEEDS)
def test_more_hours_never_cost_more(seed):
    costs = [
        maintopt.solve(random_plant(seed) | {"capacity": hours}, gap=1e-7).objective or np.inf
        for hours in (5, 9, 99)
    ]
    assert costs[0] * (1 + 1e-6) >= costs[1] >= costs[2] * (1 - 1e-6)


def test_the_end_charge_keeps_a_lone_part_at_its_own_rhythm_to_the_last():
    # Its best interval is 100 * (1 / 4) ** (1 / 2) = 50, at a cost of 0.4 per time.
    result = maintopt.solve(calendar(part(shape=2, failure_cost=40), periods=23, period_length=10))
    assert result.items.periods[0] == [5, 10, 15, 20]
    assert result.objective == pytest.approx(0.4 * 230)
    assert result.summary["expected_spend"] == pytest.approx(4 * 20 + 40 * 0.3**2)


def test_evaluate_prices_and_checks_a_calendar_made_by_hand():
    parts = [
        part("a", periods=[1, 3], forbidden=[3], pm_labour=5),
        part("b", periods=[3], fixed=[0], pm_labour=4, max_interval=70),
    ]
    problem = calendar(*parts, capacity=8, setup_cost=7, exclusive=[["a", "b"]])
    result = maintopt.evaluate(problem)
    free = [{key: own[key] for key in part()} for own in parts]
    assert result.summary["expected_spend"] == pytest.approx(
        30 + 14 + 60 * sum(x**2.5 for x in (0.2, 0.4, 1, 0.6, 1))
    )
    assert result.items.expected_spend[0] + result.items.end_charge[0] == pytest.approx(
        own_cost(problem, free[0], [1, 3])
    )
    assert result.tables["breaches"][["period", "rule", "name"]].to_numpy().tolist() == [
        *([0, "fixed", "b"], [3, "forbidden", "a"], [3, "capacity", "crew"]),
        *([3, "exclusive", "a and b"], [6, "max_interval", "b"]),
    ]
    assert not result.summary["within_limits"]


def test_work_that_cannot_fit_names_the_craft_the_hours_and_the_weeks():
    parts = [part(name, fixed=[2], pm_labour={"fitter": 6, "electrician": 1}) for name in "ab"]
    keys = {
        "time_unit": "day",
        "start_date": "2027-01-04",
        "period_length": 7,
        "capacity": {"fitter": 8, "electrician": 5},
    }
    result = maintopt.solve(calendar(*parts, part("c", pm_labour={"fitter": 3}), **keys))
    assert (result.status, result.summary["least_hours_short"]) == ("infeasible", pytest.approx(4, rel=2e-3))
    assert result.story.lead[0] == "The fitter lacks 4 hours in the week of 2027-01-18."
    assert result.items.blocking.tolist() == [True, True, False]
    assert maintopt.solve(calendar(*parts, **keys, overtime_cost={"fitter": 5})).summary[
        "overtime_spend"
    ] == pytest.approx(20)


def test_hours_that_only_fit_if_a_job_could_be_split_are_found_short():
    parts = [part(name, max_interval=170, age=140, pm_labour=4) for name in "abc"]
    assert maintopt.solve(calendar(*parts, capacity=6)).summary["hours_short"] == pytest.approx(2)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"max_interval": 15}, "shorter than a period"),
        ({"max_interval": 50, "forbidden": ["1 to 3"]}, "in period 2, where PM is forbidden"),
        ({"max_interval": 55, "min_interval": 45}, "no gaps of whole periods"),
    ],
)
def test_a_part_whose_own_rules_clash_is_named(keys, words):
    result = maintopt.solve(calendar(part(**keys)))
    assert (result.status, words in result.story.lead[0]) == ("infeasible", True)


def test_an_overdue_part_goes_first_and_a_shortest_interval_holds():
    result = maintopt.solve(calendar(part("late", age=500, max_interval=300), part("slow", min_interval=80)))
    assert [own[0] for own in result.items.periods] == [0, 4]
    assert "late: already past its longest interval" in " ".join(result.warnings)


@pytest.mark.parametrize(("groups", "setup", "hours", "gap"), [(1, 250, 0.8, 0.01), (6, 3000, 1.3, 0.04)])
def test_larger_plants_close_to_a_small_gap_and_evaluate_the_same(groups, setup, hours, gap):
    problem = plant(120, groups, setup, hours, "minimal_repair")
    result = maintopt.solve(problem, gap=gap)
    again = maintopt.evaluate(problem | {"plan": result})
    assert (result.status, again.objective, again.summary["within_limits"]) == (
        "optimal",
        result.objective,
        True,
    )
    assert (result.tables["load"].hours <= result.tables["load"].capacity).all()


def test_there_is_a_plan_and_a_bound_however_short_the_time():
    result = maintopt.solve(plant(200, 10, 3000, 0.8, "block"), time_limit=0.01)
    assert (result.status, result.summary["within_limits"]) == ("feasible", True)
    assert 0 < result.bound < result.objective


@pytest.mark.parametrize(
    "life",
    [
        {"distribution": "weibull", "scale": 60, "shape": 12},
        {"distribution": "weibull", "scale": 9, "shape": 0.6},
        {"distribution": "lognormal", "mean": 50, "sigma": 0.7},
        {"distribution": "normal", "mean": 70, "sd": 15},
    ],
)
def test_the_formulas_agree_with_simulation(life):
    parts = [
        part(policy, life=life, policy=policy, age=25, periods=[5]) for policy in ("block", "minimal_repair")
    ]
    problem = calendar(
        *parts, cost_factor=[1, 2, 1, 1, 3, 1, 1, 1], setup_cost=5, time_unit="day", usage_per_day="12 h"
    )
    played = maintopt.simulate(problem, plan="current", runs=20_000, workers=1)
    for key in ("expected_spend", "expected_failures", "objective"):
        half = (played.summary[f"{key}_high"] - played.summary[f"{key}_low"]) / 2
        assert played.summary[key] == pytest.approx(played.summary[f"formula_{key}"], abs=2 * half)
    months = maintopt.evaluate(problem).tables["months"].expected_spend
    assert played.tables["budget"]["mean"].sum() == pytest.approx(months.sum(), rel=0.02)


def test_a_saving_that_lies_in_the_end_charge_is_not_passed_off_as_less_spend():
    result = maintopt.solve(calendar(part(current_interval="never"), periods=3, currency="EUR"))
    # With no PM, the spend is 60 for each of (60 / 100) ^ 2.5 failures.
    assert f"and {60 * 0.6**2.5:.4g} EUR for today's calendar" in " ".join(result.story.lead)
    assert result.summary["saving_on_current"] > 0


def test_compare_sets_the_optimum_beside_own_intervals_and_sweeps_the_capacity():
    problem = calendar(
        part("a", pm_labour=4), part("b", 130, pm_labour=4), setup_cost=[15] * 8, capacity={"fitter": 8}
    )
    rows = maintopt.compare(problem, workers=1).items.set_index("name").objective
    saving = maintopt.solve(problem).summary["saving_on_own_intervals"]
    assert rows["Each part at its own interval"] - rows["Optimum"] == pytest.approx(saving) != 0
    study = {
        "kind": "study",
        "problem": problem,
        "sweep": {"capacity.fitter": [8, 4], "setup_cost": ["x 1", "x 0"]},
    }
    costs = maintopt.compare(study, workers=1).items.objective.tolist()
    assert costs[1] < costs[0] == pytest.approx(rows["Optimum"])
    assert costs[0] < costs[2]
