"""Published values and closed forms."""

import math

import numpy as np
import pytest
from scipy import optimize

import maintopt
from tests import oracle
from tests.plants import DUARTE, PUMP_STATION, lognormal, mixed_plant, part, plant, weibull


def test_duarte_and_soares_longest_interval_for_98_percent_is_4488_hours(backend):
    life = weibull((2.25 / 5e-8) ** (1 / 2.25), 2.25)
    unit = part(life=life, policy="minimal_repair", repair_duration=25, failure_cost=0)
    result = maintopt.solve(plant(unit, limits={"availability": 0.98}), solver=backend)
    assert round(result.items["interval"][0]) == 4488


def test_duarte_and_soares_plant_matches_a_general_optimiser(backend):
    scale, repair, pm = np.array([[4472.136, 1873.1716, 500.94], [100, 50, 80], [2000, 2500, 1000]])
    limit = {"type": "ineq", "fun": lambda x: 100 * (1 / np.prod(1 + repair * x / scale) - 0.9)}
    best = optimize.minimize(
        lambda x: np.sum(pm / scale * (1 / x + 2 * x)), [0.5] * 3, constraints=limit, tol=1e-13
    )
    result = maintopt.solve(DUARTE, solver=backend, gap=1e-8)
    assert (result.status, result.provenance["backend"]) == ("optimal", backend)
    assert result.objective == pytest.approx(best.fun, rel=1e-8)
    assert result.items["interval"].tolist() == pytest.approx(best.x * scale, rel=1e-4)
    assert result.summary["availability"] >= 0.9


def test_minimal_repair_has_a_closed_form_and_so_has_its_near_range():
    # The cost is 1 / t + 5 t / 1000^2, so it is 1 % more where x + 1 / x = 2.02, x being t over its best.
    (item,) = maintopt.solve(plant(part(life=weibull(1000, 2), policy="minimal_repair"))).to_dict()["items"]
    best, spread = 1000 / math.sqrt(5), math.sqrt(1.01**2 - 1)
    assert item["interval"] == pytest.approx(best, rel=1e-8)
    assert item["interval_low"] == pytest.approx(best * (1.01 - spread), rel=1e-4)
    assert item["interval_high"] == pytest.approx(best * (1.01 + spread), rel=1e-4)
    assert item["saving_on_run_to_failure"] is None


def test_block_replacement_of_a_two_stage_gamma_life_pays_only_below_a_quarter():
    # With M(t) = t/2 - 1/4 + exp(-2t)/4, the best t has exp(-2t)(1 + 2t) = 1 - 4 pm / failure.
    life = {"distribution": "gamma", "shape": 2, "scale": 1}
    parts = [part(str(cost), life, policy="block", failure_cost=cost) for cost in (10, 3.9)]
    intervals = maintopt.solve(plant(*parts)).items["interval"]
    assert intervals[0] == pytest.approx(optimize.brentq(lambda t: np.exp(-2 * t) * (1 + 2 * t) - 0.6, 0, 9))
    assert np.isnan(intervals[1])


@pytest.mark.parametrize(
    ("life", "failure_cost"),
    [
        (weibull(1000, 1.01), 1000),
        (weibull(1000, 50), 5),
        (weibull(1e-3, 2.5), 5),
        (weibull(1e7, 2.5), 1e6),
        (lognormal(1000, 1), 20),
        (lognormal(1000, 1.5), 1e4),
        ({"distribution": "normal", "mean": 10, "sd": 8}, 30),
        ({"distribution": "gamma", "mean": 10, "shape": 400}, 2),
    ],
)
def test_a_hard_part_is_at_its_own_optimum_beside_a_far_dearer_one(life, failure_cost, backend):
    hard = part("hard", life, failure_cost=failure_cost)
    result = maintopt.solve(plant(hard, part(pm_cost=1e12, failure_cost=1e13)), solver=backend, gap=0.1)
    grid = oracle.law(life).mean() * np.geomspace(1e-4, 10, 40_000)
    costs = oracle.rates(hard, grid)[0]
    assert result.items["cost_rate"][0] == pytest.approx(costs.min(), rel=1e-5)
    assert result.items["interval"][0] == pytest.approx(grid[costs.argmin()], rel=1e-3)


def test_a_local_minimum_loses_to_run_to_failure():
    humped = part(life=lognormal(1000, 1), failure_cost=12)
    costs = oracle.rates(humped, np.geomspace(50, 500, 200))[0]
    assert 0 < costs.argmin() < 199
    result = maintopt.solve(plant(humped))
    assert result.items["interval"].isna().all()
    assert result.objective == pytest.approx(12 / 1000)


def test_the_price_of_a_limit_is_the_slope_of_the_optimum():
    def cost(availability):
        return maintopt.solve(mixed_plant(limits={"availability": availability}), gap=1e-9)

    result = cost(0.9862)
    (limit,) = result.to_dict()["tables"]["limits"]
    assert limit["binding"]
    assert limit["price"] == pytest.approx(
        (cost(0.986201).objective - cost(0.986199).objective) / 2e-6, rel=1e-3
    )
    assert limit["tightening_cost"] == pytest.approx(
        cost(limit["tightened_limit"]).objective - result.objective, rel=1e-4
    )


def test_most_availability_within_a_budget_undoes_least_cost_for_an_availability(backend):
    cheapest = maintopt.solve(mixed_plant(limits={"availability": 0.9862}), solver=backend, gap=1e-8)
    budget = {"cost_rate": cheapest.objective}
    result = maintopt.solve(mixed_plant(objective="availability", limits=budget), solver=backend, gap=1e-8)
    assert result.objective == pytest.approx(0.9862, abs=1e-9)
    assert result.bound >= result.objective
    assert result.gap == pytest.approx((result.bound - result.objective) / (1 - result.objective), abs=1e-12)


def test_the_pump_station_shows_every_policy_and_law_and_a_binding_limit():
    result = maintopt.solve(PUMP_STATION)
    assert (result.status, len(result.items), list(result.warnings)) == ("optimal", 25, [])
    assert set(result.items["policy"]) == {"age", "block", "minimal_repair"}
    assert result.tables["limits"]["binding"].tolist() == [True, False]
    assert maintopt.load(PUMP_STATION).components["distribution"].nunique() == 5
