"""Hidden failures, inspections for defects, discounting, and the choice among policies."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import maintopt
from tests import policies
from tests.diagrams import exponential
from tests.effort import cases
from tests.plants import faults_of, lognormal, part, plant, weibull
from tests.policies import bearing, valve

STOPS = {"pm_duration": 0.2, "repair_duration": 1.5, "inspection_duration": 0.02}
PARTS = {
    "tested": valve(**STOPS),
    "tested young": valve(shape=0.7),
    "tested sharp": valve(shape=9),
    "inspected": bearing(**STOPS),
    "inspected, fixed delay": bearing(shape=0.8, delay=9),
}


@pytest.mark.parametrize("own", PARTS.values(), ids=PARTS)
def test_one_part_has_the_best_interval_of_plain_sums(own):
    result, (cost, interval) = (
        maintopt.solve(plant(own, downtime_cost=2)),
        policies.best(own, downtime_cost=2),
    )
    assert (result.status, result.objective) == ("optimal", pytest.approx(cost, rel=1e-6))
    assert result.items.interval[0] == pytest.approx(interval, rel=2e-3)
    assert result.summary["availability"] == pytest.approx(
        1 / (1 + policies.rates(own, interval)[1]), rel=1e-4
    )


def test_the_chance_of_failure_on_demand_is_the_textbooks():
    own = valve(scale=5e5, shape=1, current_interval=8760)
    result = maintopt.evaluate(plant(own))
    exact = 1 + np.expm1(-8760 / 5e5) * 5e5 / 8760
    assert result.summary["probability_of_failure_on_demand"] == pytest.approx(exact, rel=1e-7)
    assert result.tables["tasks"][["task", "schedule", "cost"]].to_numpy().tolist() == [["test", "fixed", 1]]
    pair = maintopt.evaluate(plant(own, own | {"name": "b"}, structure={"parallel": ["valve", "b"]}))
    both = 1 - 2 * (1 - exact) - np.expm1(-2 * 8760 / 5e5) * 5e5 / (2 * 8760)
    assert pair.summary["probability_of_failure_on_demand"] == pytest.approx(both, rel=1e-6)
    assert both == pytest.approx(1.01e-4, rel=0.005)


@pytest.mark.parametrize("policy", ["age", "minimal_repair"])
def test_discounting_agrees_with_quadrature_and_leaves_availability_alone(policy):
    own = part(life=weibull(100), policy=policy, pm_duration=0.2, repair_duration=1.5)
    result = maintopt.solve(plant(own, downtime_cost=2, time_unit="day", discount_rate="365 % per year"))
    cost, interval = policies.best(own, downtime_cost=2, discount=0.01)
    assert (result.objective, result.summary["present_value"]) == pytest.approx((cost, 100 * cost), rel=1e-6)
    assert result.summary["availability"] == pytest.approx(
        1 / (1 + policies.rates(own, interval)[1]), rel=1e-5
    )


def test_discounted_inspections_have_the_present_value_of_a_closed_form():
    # A delay of one interval lets no defect through, and an exponential life makes every period alike.
    own = bearing(scale=20, shape=1, delay=1, inspection_cost=130, pm_cost=4000, current_interval=1)
    result = maintopt.evaluate(plant(own, discount_rate=0.1))
    assert result.summary["present_value"] == pytest.approx(
        (130 - 4000 * np.expm1(-0.05)) / np.expm1(0.1), rel=1e-6
    )


@pytest.mark.parametrize(
    "own", [part(policy="block"), valve(downtime_cost=2), bearing()], ids=lambda own: own["policy"]
)
def test_with_next_to_no_discounting_a_part_costs_what_it_did(own):
    problem = plant(own)
    assert maintopt.solve(problem | {"discount_rate": 1e-12}).objective == pytest.approx(
        maintopt.solve(problem).objective
    )


def test_a_mixed_line_under_a_limit_is_the_best_of_its_lists(backend):
    parts, listed = (
        [valve(**STOPS), bearing(**STOPS), part("seal", weibull(90), pm_duration=0.3, repair_duration=2)],
        [3, 6, 12, 24, 48],
    )
    figures = [[policies.rates(own, each, 0.5) for each in listed] for own in parts]
    plans = [np.array(each) for each in itertools.product(*figures)]
    least = min(each[:, 0].sum() for each in plans if (1 / (1 + each[:, 1])).prod() >= 0.962)
    problem = plant(*parts, downtime_cost=0.5, limits={"availability": 0.962})
    assert maintopt.solve(problem | {"allowed_intervals": listed}, solver=backend).objective == pytest.approx(
        least, rel=1e-6
    )
    free = maintopt.solve(problem, solver=backend)
    assert (free.status, free.bound <= free.objective < least) == ("optimal", True)


def test_best_takes_each_parts_cheapest_task_and_says_why():
    parts = [
        bearing("warns", shape=1.1),
        bearing("wears", shape=6, inspection_cost=2),
        part("random", weibull(100, 1)),
        valve(hidden=True),
    ]
    result = maintopt.solve(plant(*(own | {"policy": None} for own in parts), policy="best", downtime_cost=1))
    assert result.items.policy.tolist() == ["on_condition", "age", "age", "failure_finding"]
    assert result.items.interval.isna().tolist() == [False, False, True, False]
    assert result.items.cost_rate[0] == pytest.approx(policies.best(parts[0])[0], rel=1e-6)
    assert [each.split(" beats ")[0] for each in result.items.reason[:2]] == ["Inspection", "Renewal by age"]
    weighed = result.tables["policies"]
    assert weighed[weighed.chosen].policy.tolist() == [
        "on_condition",
        "age",
        "run_to_failure",
        "failure_finding",
    ]
    assert (weighed.dearer_by.dropna() >= 0).all()


@settings(max_examples=cases(4))
@given(st.integers(0, 999))
def test_best_under_a_limit_is_the_least_over_every_mix_of_policies(seed):
    random = np.random.default_rng(seed)
    parts = [
        bearing(
            name, shape=random.uniform(1.2, 3), inspection_cost=random.uniform(0.05, 0.5), delay=12, **STOPS
        )
        for name in "ab"
    ]
    free = maintopt.solve(plant(*(own | {"policy": "best"} for own in parts))).summary
    limits = {"availability": 1 - (1 - free["availability"]) * 0.93}
    results = [
        maintopt.solve(
            plant(*(own | {"policy": each} for own, each in zip(parts, mix, strict=True)), limits=limits),
            gap=1e-6,
        )
        for mix in [("best", "best"), *itertools.product(["age", "on_condition"], repeat=2)]
    ]
    least = min(each.objective or np.inf for each in results[1:])
    assert (results[0].objective or np.inf) == pytest.approx(least, rel=1e-5)
    assert (results[0].bound or 0) <= least * (1 + 1e-9)


@pytest.mark.parametrize(
    "keys", [{}, {"ageing": "suspended"}, {"basis": "calendar"}, {"discount_rate": 0.01}], ids=str
)
def test_every_policy_agrees_with_its_simulation(keys):
    parts = [
        *PARTS.values(),
        *(part(life=weibull(100), policy=each, pm_duration=0.2) for each in ("age", "block")),
    ]
    parts = [
        own | {"name": str(at), "age": 10 * at, "current_interval": 8 + 6 * at}
        for at, own in enumerate(parts)
    ]
    played = maintopt.simulate(plant(*parts, downtime_cost=2, **keys), plan="current", runs=500, workers=1)
    assert played.summary["long_run"]
    for key in ("cost_rate", "availability", "failure_rate", "inspection_rate"):
        half = (played.summary[f"{key}_high"] - played.summary[f"{key}_low"]) / 2
        assert played.summary[key] == pytest.approx(played.summary[f"formula_{key}"], abs=2 * half)
    items = played.items
    assert (abs(items.cost_rate - items.formula_cost_rate) < items.cost_rate_high - items.cost_rate_low).all()


def test_a_table_may_mix_the_policies_and_a_missing_column_is_named(write):
    rows = "name,scale,shape,policy,pm cost,failure cost,test cost,P-F interval\n"
    rows += "a,100,1.6,condition based,1,12,0.1,9\nb,400,1.5,failure finding,,3,1,\nc,90,3,,1,5,,\n"
    result = maintopt.solve(write("parts.csv", rows), overrides={"downtime_cost": 2})
    assert result.items.cost_rate[0] == pytest.approx(policies.best(bearing(delay=9))[0], rel=1e-6)
    lacking = write("less.csv", "\n".join(",".join(row.split(",")[:6]) for row in rows.splitlines()))
    assert {(each.item, each.key) for each in faults_of(lacking)} == {
        ("a", "inspection_cost"),
        ("a", "delay"),
        ("b", "inspection_cost"),
    }


@pytest.mark.parametrize(
    ("problem", "key"),
    [
        (plant(valve()), "downtime_cost"),
        (plant(valve(inspection_cost=0), downtime_cost=1), "min_interval"),
        (plant(bearing(shape=90)), "distribution"),
        (plant(part(hidden=True)), "hidden"),
        (plant(valve(max_failure_probability=0.1), downtime_cost=1), "max_failure_probability"),
        (plant(bearing(policy="minimal_repair")), "policy"),
        (plant(part(), basis="calendar", ageing="suspended"), "ageing"),
        (plant(part(), structure="other"), "structure"),
    ],
)
def test_what_has_no_answer_is_refused_by_its_key(problem, key):
    assert key in [each.key.split(".")[-1] for each in faults_of(problem)]


@pytest.mark.parametrize("interval", [1e6, 1e12, 1e17])
def test_an_inspection_too_late_to_be_worth_anything_leaves_the_discounted_cost_of_failures(interval):
    rate, delay = 1e-3, stats.lognorm(2, scale=200 * math.exp(-2))
    watched = part(life=exponential(1000), policy="on_condition", inspection_cost=2, delay=lognormal(200, 2))
    result = maintopt.evaluate(plant(watched | {"current_interval": interval}, discount_rate=rate))
    worth = integrate.quad(lambda share: math.exp(-rate * delay.ppf(share)), 0, 1)[0] / (1 + 1000 * rate)
    assert result.objective == pytest.approx(5 * rate * worth / (1 - worth), rel=1e-5)
