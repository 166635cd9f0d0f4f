"""One service with a law: the published values, and brute force."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maintopt
from tests import restarts
from tests.effort import cases
from tests.plants import ROOT, lognormal, weibull
from tests.restarts import SIGNS, service

EXPONENTIAL = {"distribution": "exponential", "mean": 30}


@pytest.mark.parametrize(
    ("name", "printed_value", "printed_trigger"),
    [
        ("cost", 3.69544, 24),
        ("availability", 0.91215, 26),
        ("cost-effectiveness", 0.246606, 24),
        ("discounted-cost", 258.939, 17),
    ],
)
def test_the_chapters_values_reproduce_one_step_before_its_triggers(
    name, printed_value, printed_trigger, backend
):
    result = maintopt.solve(ROOT / f"problems/rejuvenation/dohi-{name}.yaml", solver=backend)
    assert (result.status, result.provenance["backend"]) == ("optimal", backend)
    assert float(f"{result.objective:.6g}") == printed_value
    assert result.summary["trigger"] == printed_trigger - 1
    assert result.summary["runtime_max_sec"] == (printed_trigger - 1) * 86_400


def test_the_tangent_starts_at_the_chapters_point_and_touches_the_curve_from_above():
    chart = maintopt.solve(ROOT / "problems/rejuvenation/dohi-cost.yaml").story.charts[0]
    curve, tangent, chosen = chart.series
    assert (tangent.x[0], chosen.x[0]) == pytest.approx((-0.470588, 0.0742365), rel=1e-5)
    above = np.interp(curve.x, tangent.x, tangent.y) - curve.y
    assert above.min() == pytest.approx(0, abs=1e-12) == above[curve.x.index(chosen.x[0])]


def between(low, high):
    return st.integers(0, 200).map(lambda step: low * (high / low) ** (step / 200))


def law(name, **keys):
    return st.fixed_dictionaries({"distribution": st.just(name), **keys})


SMOOTH = st.one_of(
    law("weibull", mean=between(5, 40), shape=between(0.9, 8)),
    law("gamma", mean=between(5, 40), shape=between(1, 30)),
    law("lognormal", mean=between(5, 20), sigma=between(0.15, 0.6)),
    law("normal", mean=between(10, 40), sd=between(1, 10)),
)
STEPPED = st.one_of(
    law("geometric", p=between(0.05, 0.9)),
    law("negative_binomial", successes=st.integers(1, 15), p=between(0.1, 1)),
)


@st.composite
def problems(draw, discrete):
    keys = {
        "life": draw(STEPPED | SMOOTH if discrete else SMOOTH),
        "time": "discrete" if discrete else "continuous",
    }
    keys["recovery"] = {"duration": draw(between(1, 10)), "cost_rate": draw(between(20, 200))}
    keys["rejuvenation"] = {"duration": draw(between(0.1, 3)), "cost_rate": draw(between(1, 100))}
    keys |= {"discount_factor": draw(between(0.8, 0.995))} if discrete else {}
    if draw(st.booleans()):
        keys |= {
            "degradation": draw(STEPPED if discrete else SMOOTH),
            "policy": draw(st.sampled_from(["periodic", "aperiodic"])),
        }
    found = (restarts.in_steps if discrete else restarts.in_time)(keys)
    objective = draw(st.sampled_from([name for name in SIGNS if name in found]))
    # Each limit lies between the objective's own best and the best for the limit, or a little past that.
    own, share = restarts.best(found, objective), draw(st.sampled_from([0.31, 0.77, 1.1]))
    limits = {
        "availability": found["availability"][own]
        + share * (found["availability"].max() - found["availability"][own])
        - 1e-4,
        "cost_rate": max(found["cost"][own] + share * (found["cost"].min() - found["cost"][own]), 0)
        * (1 + 1e-3),
    }
    chosen = {
        key: float(min(limits[key], 1 if key == "availability" else np.inf))
        for key in draw(st.sets(st.sampled_from(list(limits))))
    }
    return service(
        **keys, objective=objective, limits={key: value for key, value in chosen.items() if value > 0}
    ), found


@settings(max_examples=cases(150))
@given(problems(discrete=True))
def test_in_discrete_time_the_best_is_that_of_trying_every_step(case):
    problem, found = case
    result, best = (
        maintopt.solve(problem, gap=1e-9),
        restarts.best(found, problem["objective"], problem["limits"]),
    )
    assert result.status == ("infeasible" if best is None else "optimal")
    if best is not None:
        trigger = result.summary["trigger"]
        assert result.objective == pytest.approx(found[problem["objective"]][best], rel=1e-7)
        assert result.objective == pytest.approx(
            found[problem["objective"]][-1 if trigger is None else trigger], rel=1e-7
        )


@settings(max_examples=cases(80))
@given(problems(discrete=False))
def test_in_continuous_time_no_trigger_on_a_fine_grid_beats_the_bound(case):
    problem, found = case
    objective, sign = problem["objective"], SIGNS[problem["objective"]]
    result, best = maintopt.solve(problem, gap=1e-8), restarts.best(found, objective, problem["limits"])
    if result.status == "infeasible":
        assert best is None
        return
    trigger = np.inf if result.summary["trigger"] is None else result.summary["trigger"]
    assert result.status == "optimal"
    assert result.objective == pytest.approx(
        np.interp(trigger, found["trigger"], found[objective]), rel=1e-4, abs=1e-9
    )
    assert result.summary["availability"] >= problem["limits"].get("availability", 0) - 1e-12
    assert result.summary["cost_rate"] <= problem["limits"].get("cost_rate", np.inf) * (1 + 1e-12)
    if best is not None:
        assert sign * result.bound <= sign * found[objective][best] + 2e-5 * found[objective][best]


@settings(max_examples=cases(20))
@given(problems(discrete=False), between(1e-3, 1e3))
def test_a_change_of_time_unit_leaves_the_trigger_alone(case, factor):
    problem, _ = case
    changed = {
        key: {
            name: value * factor if name in ("mean", "sd") else value for name, value in problem[key].items()
        }
        for key in ("life", "degradation")
        if key in problem
    }
    changed |= {
        key: problem[key] | {"duration": problem[key]["duration"] * factor}
        for key in ("recovery", "rejuvenation")
    }
    before, after = maintopt.solve(problem), maintopt.solve(problem | changed)
    assert before.status == after.status
    if before.status == "optimal":
        np.testing.assert_allclose(after.items["trigger"], before.items["trigger"] * factor, rtol=1e-5)


def test_of_two_local_optima_the_better_is_found():
    # A wide degradation ahead of a sharp life: the hazard rises and falls, so never is a local best too.
    keys = {"degradation": lognormal(30, 1.2), "life": weibull(10, 12)}
    outcomes = set()
    for duration in (0.3, 3.0):
        problem = service(
            **keys, objective="availability", rejuvenation={"duration": duration, "cost_rate": 1}
        )
        found, result = restarts.in_time(problem, 2_000_001), maintopt.solve(problem)
        assert result.objective == pytest.approx(found["availability"].max(), rel=1e-5)
        outcomes.add(result.summary["trigger"] is None)
    assert outcomes == {True, False}


@pytest.mark.parametrize("time", ["discrete", "continuous"])
@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"life": EXPONENTIAL}, "does not rise with age"),
        ({"rejuvenation": {"duration": 3, "cost_rate": 90}}, "costs no less than a recovery"),
        (
            {"rejuvenation": {"duration": 6, "cost_rate": 1}, "objective": "availability"},
            "no less time than a recovery",
        ),
        ({"life": weibull(30, 1.05)}, "ages too little"),
        ({"limits": {"restart_downtime_rate": 0}}, "No room"),
    ],
)
def test_never_comes_with_its_reason(time, keys, reason):
    result = maintopt.solve(service(life=weibull(30, 3), time=time, time_unit="hour") | keys)
    assert (result.status, result.summary["trigger"]) == ("optimal", None)
    assert reason in result.summary["reason"]
    assert "RuntimeMaxSec=infinity" in " ".join(result.story.lead)


@pytest.mark.parametrize("time", ["discrete", "continuous"])
def test_always_restarting_can_win_and_is_warned_of(time):
    problem = service(life=EXPONENTIAL, time=time, rejuvenation={"duration": 2, "cost_rate": 1})
    result = maintopt.solve(problem)
    assert (result.summary["trigger"], result.objective, result.summary["availability"]) == (0, 1, 0)
    assert "limits.availability" in result.warnings[0]
    assert maintopt.solve(problem | {"limits": {"availability": 0.8}}).summary["trigger"] > 0


def test_an_unreachable_limit_says_what_is_reachable():
    problem = service(life=weibull(30, 3), limits={"availability": 0.99})
    result = maintopt.solve(problem)
    assert result.status == "infeasible"
    assert result.summary["best_availability"] == pytest.approx(
        restarts.in_time(problem)["availability"].max()
    )


def test_a_duration_may_be_a_law_whose_mean_and_discount_are_used():
    base = service(life=weibull(30, 3), time="discrete", discount_factor=0.9, trigger=20)
    for duration, mean, discount in (
        ({"distribution": "geometric", "p": 0.2}, 4, 0.2 / (1 - 0.8 * 0.9)),
        ({"distribution": "exponential", "mean": 4}, 4, 1 / (1 - 4 * np.log(0.9))),
    ):
        summary = maintopt.evaluate(base | {"recovery": {"duration": duration, "cost_rate": 50}}).summary
        for fixed, key, name in (
            (mean, "cost_rate", "cost"),
            (np.log(discount) / np.log(0.9), *["discounted_cost"] * 2),
        ):
            found = restarts.in_steps(base | {"recovery": {"duration": fixed, "cost_rate": 50}})
            assert summary[key] == pytest.approx(found[name][20], rel=1e-9)


@pytest.mark.parametrize("policy", ["periodic", "aperiodic"])
def test_evaluate_agrees_with_playing_the_runs_out(policy):
    random = np.random.default_rng(0)
    sound, prone = random.exponential(30, 400_000), 20 * random.weibull(3, 400_000)
    restart_at = 12 + sound * (policy == "aperiodic")
    failed = sound + prone <= restart_at
    length = np.minimum(sound + prone, restart_at) + np.where(failed, 5, 2)
    result = maintopt.evaluate(
        service(degradation=EXPONENTIAL, life=weibull(20, 3), trigger=12, policy=policy)
    )
    assert result.objective == pytest.approx(np.where(failed, 250, 80).sum() / length.sum(), rel=0.005)
    assert result.summary["failure_rate"] == pytest.approx(failed.sum() / length.sum(), rel=0.04)


def test_the_report_says_what_monitoring_is_worth_and_sets_the_objectives_side_by_side():
    problem = service(
        degradation={"distribution": "geometric", "p": 0.05}, life=weibull(20, 4), discount_factor=0.99
    )
    result = maintopt.solve(problem)
    periodic, aperiodic = (
        restarts.in_steps(problem | {"policy": policy}) for policy in ("periodic", "aperiodic")
    )
    assert result.summary["aperiodic_trigger"] == aperiodic["cost"].argmin()
    assert result.summary["monitoring_gain"] == pytest.approx(
        periodic["cost"].min() - aperiodic["cost"].min()
    )
    side_by_side = result.tables["objectives"].set_index("objective")["trigger"]
    assert side_by_side.to_dict() == {name: restarts.best(periodic, name) for name in SIGNS}
    assert len(result.story.charts) == 5


def test_rounding_to_steps_invents_no_worth_for_monitoring():
    keys = {
        "life": {"distribution": "gamma", "shape": 2, "scale": 2},
        "degradation": EXPONENTIAL,
        "time": "discrete",
    }
    problem = service(**keys, rejuvenation={"duration": 2, "cost_rate": 9000})
    assert maintopt.solve(problem).summary["monitoring_gain"] == 0
    never = [
        maintopt.evaluate(problem | {"policy": policy}).objective for policy in ("periodic", "aperiodic")
    ]
    assert never[0] == pytest.approx(never[1], rel=1e-4)


def test_a_fixed_cost_is_the_same_as_its_rate_over_the_stop():
    fixed = service(life=weibull(30, 3), rejuvenation={"duration": 2, "cost": 80})
    both = fixed | {"recovery": {"duration": 5, "cost": 100, "cost_rate": 30}}
    assert maintopt.solve(both).objective == pytest.approx(
        maintopt.solve(service(life=weibull(30, 3))).objective
    )
