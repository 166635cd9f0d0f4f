"""Stocks against the laws of their demands."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import maintopt
from tests.chains import assert_simulation_agrees
from tests.plants import only_fault, part, plant


def store(*parts, **keys):
    return {"kind": "spares", "components": [{"name": at} | each for at, each in enumerate(parts)]} | keys


@given(st.floats(1e-3, 1e4), st.floats(0.01, 0.999999))
def test_a_lead_time_needs_the_quantile_of_its_failures(mean, target):
    result = maintopt.solve(store({"failure_rate": mean / 6, "count": 3}, lead_time=2, target=target))
    assert (result.status, result.objective, result.gap) == ("optimal", stats.poisson.ppf(target, mean), 0)


@given(st.integers(1, 30), st.floats(0.001, 1), st.sampled_from([0, 0.01, 0.6]), st.floats(0.5, 0.999))
def test_a_kit_is_the_least_that_lasts_use_by_use(uses, chance, dud, target):
    def enough(stock):
        left = np.eye(stock + 1)[0]
        takes = np.triu(
            (1 - dud) * dud ** np.abs(np.subtract.outer(range(stock + 1), range(stock + 1)) + 1), 1
        )
        for _ in range(uses):
            left = (1 - chance) * left + chance * left @ takes
        return left.sum()

    items = maintopt.solve(
        store({"uses": uses, "failure_probability": chance, "dud_probability": dud}, target=target)
    ).items
    stock = int(items["stock"][0])
    assert items["sufficiency"][0] == pytest.approx(enough(stock))
    assert enough(stock) + 1e-11 >= target > (enough(stock - 1) if stock else 0)


def test_a_plan_feeds_the_store_whatever_its_unit(tmp_path):
    plan = maintopt.solve(plant(part(), time_unit="hour"))
    maintopt.save(plan, tmp_path / "plan.json", tmp_path / "plan.csv")
    for source in (plan, tmp_path / "plan.json", tmp_path / "plan.csv"):
        items = maintopt.solve(
            store(target=0.99, lead_time=200, time_unit="day") | {"components": source}
        ).items
        assert items["mean_demand"][0] == pytest.approx(plan.items["failure_rate"][0] * 4800)


def test_the_stocks_agree_with_simulation():
    kit = {"uses": 50, "failure_probability": 0.05, "dud_probability": 0.2}
    assert_simulation_agrees(store({"failure_rate": 2}, kit, lead_time=2, target=0.8))


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (store({"failure_rate": 1}, target=0.9), "lead_time: is missing"),
        (store({"failure_rate": 1}, lead_time=1), "target: is missing"),
        (store({"uses": 5}, target=0.9), "failure_probability: is missing"),
        (store({"failures_per_year": 1}, lead_time=1, target=0.9), "time_unit: is needed"),
        (store({"failure_rate": 1e9}, lead_time=1, target=0.9), "Check the units"),
    ],
)
def test_a_fault_is_named(problem, words):
    assert words in str(only_fault(problem))


def test_the_mean_demand_is_a_baseline_that_misses_a_high_target():
    rows = maintopt.compare(store({"failure_rate": 0.1, "count": 3}, lead_time=10, target=0.95)).items
    assert rows["objective"].tolist() == [3, stats.poisson.ppf(0.95, 3)]
    assert rows["best"].tolist() == [False, True]
