"""What must hold for any plant, checked against brute force."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maintopt
from tests import oracle
from tests.effort import cases
from tests.plants import lognormal, part, plant, weibull

TIMES = ("pm_duration", "repair_duration", "min_interval", "max_interval")


def between(low, high):
    return st.integers(0, 1000).map(lambda step: low * (high / low) ** (step / 1000))


@st.composite
def parts(draw, name):
    mean, stop = draw(between(100, 10_000)), draw(st.sampled_from([0.01, 0.01, 1.0]))
    gamma = st.fixed_dictionaries({"distribution": st.just("gamma"), "shape": between(0.7, 25)})
    rising = st.fixed_dictionaries({"distribution": st.just("weibull"), "shape": between(1.1, 6)})
    others = st.one_of(
        st.fixed_dictionaries({"distribution": st.just("lognormal"), "sigma": between(0.2, 1.4)}),
        st.fixed_dictionaries({"distribution": st.just("normal"), "sd": between(mean / 8, mean)}),
    )
    policy = draw(st.sampled_from(["age", "age", "block", "minimal_repair"]))
    life = draw({"age": st.one_of(gamma, rising, others), "block": gamma, "minimal_repair": rising}[policy])
    bounds = st.one_of(
        st.just({}),
        st.fixed_dictionaries({"min_interval": between(mean / 10, 2 * mean)}),
        st.fixed_dictionaries({"max_interval": between(mean / 3, 4 * mean)}),
        st.fixed_dictionaries(
            {"allowed_intervals": st.lists(between(mean / 10, 3 * mean), min_size=1, max_size=4)}
        ),
    )
    return part(
        name,
        life | {"mean": mean},
        policy=policy,
        pm_cost=draw(between(10, 1000)),
        failure_cost=draw(between(100, 5000)),
        pm_duration=mean * stop * draw(between(0.02, 1)),
        repair_duration=mean * stop * draw(between(0.3, 3)),
        pm_labour=draw(between(1, 10)),
        repair_labour=draw(between(1, 30)),
        **draw(bounds),
    )


@st.composite
def plants(draw, count=2):
    """A plant whose limits are near those of some plan, so that they bind and are sometimes out of reach."""
    components = [draw(parts(f"part {number}")) for number in range(count)]
    problem = plant(*components, ageing=draw(st.sampled_from(["independent", "suspended"])))
    cost, availability, labour = oracle.totals(
        problem, [oracle.options(each, problem, 25) for each in components]
    )
    plan = np.argmin(
        cost / cost.min() + draw(between(0.1, 30)) * (1 - availability) / (1 - availability.max())
    )
    slack = draw(between(0.97, 1.1))
    limits = {
        "availability": float(availability[plan] ** slack),
        "labour_rate": float(labour[plan] * draw(between(0.95, 1.1))),
        "cost_rate": float(cost[plan] * slack),
    }
    keys = draw(
        st.sampled_from([["availability"], ["labour_rate"], ["availability", "labour_rate"], ["cost_rate"]])
    )
    objective = "availability" if keys == ["cost_rate"] else "cost"
    return problem | {"objective": objective, "limits": {key: limits[key] for key in keys}}


def check_against_brute_force(problem, backend, points):
    result, best = maintopt.solve(problem, solver=backend, gap=1e-7), oracle.brute_force(problem, points)
    if result.status == "infeasible":
        assert best is None
        return
    assert result.status == "optimal"
    cost, availability, labour = oracle.price(problem, result)
    limits, sign = problem["limits"], -1 if problem.get("objective") == "availability" else 1
    assert result.objective == pytest.approx(availability if sign < 0 else cost, rel=1e-7)
    assert availability >= limits.get("availability", 0) * (1 - 1e-7)
    assert labour <= limits.get("labour_rate", np.inf) * (1 + 1e-7)
    assert cost <= limits.get("cost_rate", np.inf) * (1 + 1e-7)
    assert sign * result.bound <= sign * result.objective
    if best is not None:
        assert sign * result.bound <= sign * best + 1e-8 * best


@settings(max_examples=cases(120))
@given(plants())
def test_no_plan_on_a_fine_grid_beats_the_bound(problem):
    check_against_brute_force(problem, "scipy", 700)


@given(plants(count=3))
def test_nor_does_one_beat_the_bound_of_pyomo(problem):
    check_against_brute_force(problem, "pyomo", 90)


@settings(max_examples=cases(15))
@given(plants(count=3))
def test_the_backends_agree(problem):
    first, second = (maintopt.solve(problem, solver=backend, gap=1e-7) for backend in ("scipy", "pyomo"))
    assert first.status == second.status
    assert first.objective == (second.objective and pytest.approx(second.objective, rel=2e-7))


@given(plants(), between(1e-4, 1e4), between(1e-4, 1e4))
def test_a_change_of_units_leaves_the_plan_alone(problem, time, money):
    def convert(each):
        life = {key: value * time if key in ("mean", "sd") else value for key, value in each["life"].items()}
        changed = {key: each[key] * time for key in TIMES if key in each}
        changed |= {key: each[key] * money for key in ("pm_cost", "failure_cost")}
        listed = [interval * time for interval in each.get("allowed_intervals", [])] or None
        return each | changed | {"life": life, "allowed_intervals": listed}

    factors = {"availability": 1, "labour_rate": 1 / time, "cost_rate": money / time}
    limits = {key: value * factors[key] for key, value in problem["limits"].items()}
    converted = problem | {"limits": limits, "components": list(map(convert, problem["components"]))}
    before, after = maintopt.solve(problem, gap=1e-8), maintopt.solve(converted, gap=1e-8)
    assert before.status == after.status
    if before.status == "optimal":
        np.testing.assert_allclose(after.items["interval"], before.items["interval"] * time, rtol=1e-3)
        assert after.summary["cost_rate"] == pytest.approx(
            before.summary["cost_rate"] * money / time, rel=1e-6
        )


@given(plants(), between(1.001, 2))
def test_a_looser_limit_never_costs_more(problem, ease):
    looser = {
        key: value**ease if key == "availability" else value * ease
        for key, value in problem["limits"].items()
    }
    tight, loose = maintopt.solve(problem, gap=1e-8), maintopt.solve(problem | {"limits": looser}, gap=1e-8)
    if tight.status == "optimal":
        sign = -1 if problem["objective"] == "availability" else 1
        assert sign * loose.objective <= sign * tight.objective + 2e-8 * tight.objective


@given(plants())
def test_the_near_range_holds_the_interval(problem):
    result = maintopt.solve(problem)
    if result.status == "optimal":
        low, interval, high = (
            result.items[key].fillna(np.inf) for key in ("interval_low", "interval", "interval_high")
        )
        assert ((low <= interval) & (interval <= high)).all()


def test_a_part_that_jumps_at_the_final_price_is_placed_between_its_options(backend):
    # Prices only ever choose run to failure or a short interval, and the limit lies between the two.
    humped = part(life=lognormal(1000, 0.9), failure_cost=2, repair_duration=10)
    problem = plant(humped, limits={"availability": 0.991})
    check_against_brute_force(problem, backend, 20_000)
    assert maintopt.solve(problem, solver=backend).summary["availability"] == pytest.approx(0.991, rel=1e-8)


def test_identical_parts_may_be_treated_differently(backend):
    twins = [part(f"twin {n}", lognormal(1000, 1), failure_cost=9, repair_duration=1) for n in range(30)]
    problem = plant(*twins, limits={"availability": 0.98})
    result = maintopt.solve(problem, solver=backend, gap=1e-6)
    assert result.status == "optimal"
    grid = np.geomspace(20, 2000, 50_000)
    cost, downtime, _ = oracle.rates(twins[0], [*grid, np.inf])
    count = np.arange(31)[:, None]
    kept = count * np.log1p(downtime) + (30 - count) * np.log1p(downtime[-1]) <= -np.log(0.98)
    assert result.objective == pytest.approx((count * cost + (30 - count) * cost[-1])[kept].min(), rel=2e-5)
    assert 0 < result.summary["parts_with_pm"] < 30


def test_limits_that_leave_one_feasible_point_are_met():
    # Availability wants a shorter interval and labour a longer one, and both are set to what 400 gives.
    problem = plant(part(life=weibull(1000, 3), repair_duration=10, pm_labour=1, current_interval=400))
    today = maintopt.evaluate(problem).summary
    result = maintopt.solve(
        problem | {"limits": {key: today[key] for key in ("availability", "labour_rate")}}
    )
    assert result.status == "optimal"
    assert result.items["interval"][0] == pytest.approx(400, rel=1e-6)


def test_a_large_fleet_has_every_part_at_its_best_for_one_price():
    random = np.random.default_rng(5)
    scale, pm_cost = random.uniform(500, 5000, 30_000), random.uniform(1, 3, 30_000)
    fleet = [
        part(str(n), weibull(s, 2), policy="minimal_repair", pm_cost=c, repair_duration=0.01)
        for n, (s, c) in enumerate(zip(scale.tolist(), pm_cost.tolist(), strict=True))
    ]
    # Each interval is scale * sqrt(pm_cost / (5 + 0.01 * price)); the limit is what a price of 700 gives.
    best = scale * np.sqrt(pm_cost / 12)
    limit = 1 / (1 + np.sum(0.01 * best / scale**2))
    result = maintopt.solve(plant(*fleet, ageing="suspended", limits={"availability": limit}))
    np.testing.assert_allclose(result.items["interval"], best, rtol=1e-5)
    assert result.bound <= np.sum(pm_cost / best + 5 * best / scale**2) <= result.objective


@pytest.mark.parametrize("shape", [1.5, 4])
@pytest.mark.parametrize("policy", ["age", "block"])
def test_a_price_is_found_where_the_objective_starts_at_0(shape, policy, backend):
    # Run to failure costs nothing in the first problem, and is never down in the second.
    life = {"distribution": "gamma", "mean": 1000, "shape": shape}
    free_failures = part(life=life, policy=policy, failure_cost=0, repair_duration=10)
    check_against_brute_force(plant(free_failures, limits={"availability": 0.992}), backend, 5000)
    instant_repairs = part(life=life, policy=policy, failure_cost=50, pm_duration=10)
    problem = plant(instant_repairs, objective="availability", limits={"cost_rate": 0.045})
    check_against_brute_force(problem, backend, 5000)
