"""Shared stops, against closed forms, the paper and simulation."""

import math

import numpy as np
import pytest
from scipy import stats

import maintopt
from maintopt.evaluators.shared_stops import Group
from maintopt.lifetimes.lives import Lives
from tests.plants import ROOT, faults_of, weibull


def shared(*lives, **keys):
    parts = [
        {"name": f"p{at}", "life": life, "pm_cost": 1, "failure_cost": 20} for at, life in enumerate(lives)
    ]
    return {"kind": "opportunistic", "horizon": 5, "setup_cost": 2, "components": parts} | keys


def group(law):
    return Group(Lives([(np.arange(np.size(law.mean)), law.take(np.arange(np.size(law.mean))))]))


@pytest.mark.parametrize("count", [3, 40])
@pytest.mark.parametrize(("interval", "horizon"), [(1, 5), (0.7, 5), (0.01, 30)])
def test_parts_that_do_not_age_have_closed_forms(count, interval, horizon):
    means = np.linspace(1, 4, count) * count
    found, rate = group(maintopt.Exponential(means)).counts(interval, horizon, True), (1 / means).sum()
    turns = np.arange(1, math.ceil(horizon / interval - 1e-9))
    assert found.failures == pytest.approx(horizon / means, rel=1e-7)
    expected = (np.exp(-rate * turns * interval) * (1 + rate * (horizon - turns * interval))).sum()
    assert found.scheduled == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("shape", [0.3, 0.8, 2.5, 150])
def test_with_no_schedule_one_part_fails_as_its_sums_say(shape):
    expected = stats.gamma.cdf(7.3, shape * np.arange(1, 400), scale=1 / shape).sum()
    found = group(maintopt.Gamma(shape, 1 / shape)).counts(math.inf, 7.3, True)
    assert (found.failures[0], found.scheduled) == (pytest.approx(expected, rel=1e-6), 0)


def test_the_papers_third_example_has_its_counts_its_compact_model_and_its_best_interval():
    path = ROOT / "problems/opportunistic/volovoi-3.yaml"
    today, best = maintopt.evaluate(path), maintopt.solve(path)
    assert today.items.failures.to_numpy() == pytest.approx([0.07578775, 0.19604789, 0.05949396], rel=1e-6)
    assert today.items.opportunity_shape.to_numpy() == pytest.approx([2.33817, 3.37369, 2.22484], rel=1e-5)
    assert today.items.opportunity_scale.to_numpy() == pytest.approx([3.53115, 2.88679, 3.66408], rel=1e-5)
    errors = today.tables["compact_errors"].set_index("model").max(axis=1)
    assert (
        errors["winning_ratio"]
        < 6e-4
        < errors["balanced"]
        < errors["scale_matched"]
        < errors["moment_matched"]
    )
    balanced = today.tables["compact"].query("model == 'balanced'")
    assert balanced.opportunities.to_numpy() == pytest.approx(
        balanced.failures.sum() - balanced.failures.to_numpy(), rel=1e-5
    )
    assert (best.status, best.summary["interval"], best.objective) == (
        "optimal",
        pytest.approx(1.3217, rel=1e-3),
        pytest.approx(25.741, rel=1e-4),
    )


def test_the_winning_ratio_for_any_law_is_near_the_weibulls_own_and_warns_out_of_its_range():
    problem = shared({"distribution": "gamma", "shape": 1, "scale": 30}, weibull(9, 3), interval=1)
    assert maintopt.evaluate(problem).items.opportunity_shape.to_numpy() == pytest.approx([3, 1], rel=0.02)
    worn = maintopt.evaluate(shared(weibull(1, 3), weibull(1, 2), weibull(1.2, 5), interval=2, horizon=3))
    assert "The compact model is off by" in " ".join(worn.warnings)


@pytest.mark.parametrize(
    ("life", "horizon"),
    [(weibull(3, 4), 5), (weibull(3, 1.6), 40), (weibull(3, 25), 9), (weibull(3, 0.8), 5)],
)
def test_no_interval_on_a_grid_or_at_a_jump_beats_the_bound(life, horizon):
    result, own = (
        maintopt.solve(shared(life, horizon=horizon)),
        group(maintopt.Weibull(life["scale"], life["shape"])),
    )
    grid = np.append(np.linspace(0.3, 4, 50), horizon / np.arange(1, 45))
    least = min(
        22 * each.failures[0] + 3 * each.scheduled for each in (own.counts(at, horizon) for at in grid)
    )
    assert (result.status, result.bound <= result.objective <= least * (1 + 1e-4)) == ("optimal", True)
    assert (result.summary["interval"] is None) == (life["shape"] < 1)


def test_bounds_and_lists_hold():
    assert maintopt.solve(shared(weibull(3, 4), max_interval=0.84)).summary["interval"] == pytest.approx(0.84)
    assert maintopt.solve(shared(weibull(3, 4), allowed_intervals=[0.1, 1.25, 4])).summary["interval"] == 1.25


@pytest.mark.parametrize(
    ("lives", "setup", "cheapest"),
    [
        ((weibull(1, 4), weibull(30, 4)), 0, "apart"),
        ((weibull(1, 4), weibull(3.2, 4), weibull(90, 1)), 4, "threshold"),
        ((weibull(3, 4), weibull(3, 4)), 300, "together"),
    ],
)
def test_the_cheapest_practice_is_named(lives, setup, cheapest):
    assert maintopt.solve(shared(*lives, setup_cost=setup, horizon=8)).summary["cheapest"] == cheapest


@pytest.mark.parametrize("plan", ["current", "apart", "threshold"])
def test_each_practice_agrees_with_its_simulation(plan):
    problem = shared(weibull(2, 0.7), {"distribution": "lognormal", "mean": 3, "sigma": 0.4}, interval=1.1)
    played = maintopt.simulate(problem, plan=plan, runs=40_000, seed=5, workers=1).summary
    for key in ("cost", "failures"):
        assert played[key] == pytest.approx(
            played[f"formula_{key}"], abs=1.5 * (played[f"{key}_high"] - played[f"{key}_low"])
        )


def test_what_has_no_answer_is_refused():
    free = shared(weibull(3, 4), setup_cost=0)
    free["components"][0]["pm_cost"] = 0
    assert [each.key for each in faults_of(free)] == ["min_interval"]
    assert [each.key for each in faults_of(free, maintopt.evaluate)] == ["interval"]


def test_a_life_in_two_stages_costs_what_the_law_of_their_sum_does():
    stage, whole = (
        {"distribution": "exponential", "mean": 1},
        {"distribution": "gamma", "shape": 2, "scale": 1},
    )
    costs = {"name": "a", "pm_cost": 1, "failure_cost": 20}
    problem = {"kind": "opportunistic", "horizon": 5, "interval": 0.7, "setup_cost": 2}
    found, expected = (
        maintopt.evaluate(problem | {"components": [costs | life]}).objective
        for life in ({"life": stage, "degradation": stage}, {"life": whole})
    )
    assert found == pytest.approx(expected, rel=1e-6)
