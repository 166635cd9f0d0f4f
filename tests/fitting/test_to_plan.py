"""A fit's table as a problem's list, and its doubt in the plan."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import maintopt
from maintopt.inputs.headings import Vocabulary
from maintopt.inputs.models import fields_of
from maintopt.problems.registry import KINDS, kind_named
from tests import oracle
from tests.plants import ROOT

COSTS = {"pm_cost": 1, "failure_cost": 8}


def sample(shape, count=30):
    return pd.DataFrame({"time": stats.weibull_min(shape, scale=100).ppf((np.arange(count) + 0.5) / count)})


def fitted(true_shape, **options):
    return maintopt.fit(sample(true_shape), overrides=COSTS, **options)


@pytest.fixture(scope="module")
def pumps():
    export, mapped = ROOT / "problems/fit/pump-orders.csv", ROOT / "configs/maps/pump-orders.yaml"
    return maintopt.fit(export, map=mapped, overrides={"hours_per_day": 20})


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_what_fit_writes_is_solved_as_it_is(pumps, tmp_path, suffix):
    for result in (
        pumps,
        fitted(3),
        maintopt.fit(ROOT / "problems/fit/compressor-repairs.csv", overrides=COSTS),
    ):
        maintopt.save(result, path := tmp_path / f"parts.{suffix}")
        plan, expected = maintopt.solve(path), maintopt.solve(result)
        assert plan.items.interval_fit_low.to_numpy() == pytest.approx(
            expected.items.interval_fit_low.to_numpy()
        )
        assert plan.summary == pytest.approx(expected.summary)
        assert not [each for each in plan.warnings if "not used" in each]


def test_the_range_is_that_of_the_best_intervals_over_the_confidence_region():
    ages = sample(3).time.to_numpy()
    scale, shape = (
        each.ravel() for each in np.meshgrid(np.linspace(80, 125, 91), np.linspace(1.9, 4.4, 101))
    )
    value = stats.weibull_min.logpdf(ages[:, None], shape, scale=scale).sum(axis=0)
    inside = 2 * (value.max() - value) < stats.chi2(1).ppf(0.95)
    grid = np.linspace(0.05, 100, 2000)[:, None]
    survival = np.exp(-((grid / scale[inside]) ** shape[inside]))
    best = grid[((8 - 7 * survival) / np.cumsum(survival, axis=0)).argmin(axis=0), 0]
    row = maintopt.solve(fitted(3)).items.iloc[0]
    assert (row.interval_fit_low, row.interval_fit_high) == pytest.approx((best.min(), best.max()), rel=0.015)
    assert row.evidence == "PM pays under every law that the data allows"


def test_a_shape_whose_interval_includes_1_cannot_show_that_pm_pays():
    plan = maintopt.solve(fitted(1.25))
    row = plan.items.iloc[0]
    assert row.interval_fit_low < row.interval
    assert (np.isnan(row.interval_fit_high), row.pm_pays) == (True, "not shown")
    assert "the data cannot show that PM pays" in " ".join(plan.warnings)


def test_a_given_shape_is_not_passed_off_as_evidence():
    row = maintopt.solve(fitted(1, shape=3)).items.iloc[0]
    assert row.evidence.startswith("The shape was given")
    assert row.interval_fit_low < row.interval < row.interval_fit_high


@pytest.mark.parametrize("name", ["lognormal", "gamma", "normal"])
@pytest.mark.parametrize("policy", ["age", "block"])
def test_every_law_and_policy_has_a_range(name, policy):
    row = maintopt.solve(fitted(4, distribution=name), overrides={"components.*.policy": policy}).items.iloc[
        0
    ]
    assert (
        0.6 * row.interval < row.interval_fit_low < row.interval < row.interval_fit_high < 1.5 * row.interval
    )


def test_the_range_follows_the_limits_and_the_bounds(pumps, backend):
    free = maintopt.solve(pumps)
    limit = {"limits.availability": free.summary["availability"] + 2e-4, "components.*.max_interval": 30_000}
    held = maintopt.solve(pumps, overrides=limit, solver=backend).items
    assert (held.interval_fit_low <= held.interval).all()
    assert (held.interval <= held.interval_fit_high).all()
    assert held.interval_fit_high.max() == pytest.approx(30_000)
    assert held.interval_fit_high[0] < free.items.interval_fit_high[0]


def test_a_law_that_was_changed_by_hand_has_no_range():
    plan = maintopt.solve(fitted(3), overrides={"components.*.life.shape": 2})
    assert plan.items.interval_fit_low.isna().all()
    assert "no longer the one that was fitted" in " ".join(plan.warnings)


def test_the_chosen_law_is_planned_on_and_rows_with_none_are_named():
    table = pd.concat([sample(3).assign(group="seal", event=1), sample(3).assign(group="belt", event=0)])
    items = maintopt.fit(table, overrides=COSTS).items
    plan = maintopt.solve(items.assign(chosen=items.distribution == "gamma"))
    law = items.query("name == 'seal' and distribution == 'gamma'")[["distribution", "shape", "scale"]].iloc[
        0
    ]
    part = {"name": "seal", "life": law.to_dict(), **COSTS}
    assert plan.objective == pytest.approx(oracle.rates(part, [plan.items.interval[0]])[0][0])
    assert "belt: left out" in " ".join(plan.warnings)


def test_solve_says_exactly_which_cost_the_history_lacks(pumps, tmp_path):
    maintopt.save(maintopt.fit(sample(3), overrides={"pm_cost": 1}), path := tmp_path / "parts.xlsx")
    for source in (path, pumps.items.assign(failure_cost=np.nan)):
        with pytest.raises(maintopt.InputError, match="the history gave no cost for a failure") as caught:
            maintopt.solve(source)
        assert len(caught.value.faults) == 1
    assert maintopt.solve(path, overrides={"components.*.failure_cost": 8}).objective == pytest.approx(
        maintopt.solve(fitted(3)).objective
    )


def test_a_fits_table_can_be_simulated_compared_and_loaded(pumps):
    plan = maintopt.solve(pumps)
    assert maintopt.simulate(pumps, runs=200, workers=1).objective == pytest.approx(plan.objective, rel=0.05)
    assert (
        maintopt.compare(fitted(3), workers=1).items.objective.iloc[-1] == maintopt.solve(fitted(3)).objective
    )
    assert maintopt.solve(maintopt.load(pumps)).items.evidence.tolist() == plan.items.evidence.tolist()


@pytest.mark.parametrize("policy", ["age", "block", "minimal_repair"])
@pytest.mark.parametrize("sd", [10, 60, 200])
def test_an_inverse_gaussian_life_is_planned_as_brute_force_and_simulation_have_it(policy, sd):
    life = {"distribution": "inverse_gaussian", "mean": 100, "sd": sd}
    part = {"name": "liner", "life": life, "policy": policy, "max_interval": 400, **COSTS}
    problem = {"kind": "intervals", "components": [part]}
    plan = maintopt.solve(problem)
    if policy == "block":
        assert maintopt.simulate(problem, workers=1).objective == pytest.approx(plan.objective, rel=0.03)
    else:
        assert plan.objective == pytest.approx(
            oracle.rates(part, np.linspace(1, 400, 4000))[0].min(), rel=1e-4
        )


@pytest.mark.parametrize("name", KINDS)
def test_no_kind_takes_a_fits_column_for_another_of_its_own(pumps, name):
    kind, folder = kind_named(name), ROOT / "problems/fit"
    vocabulary = Vocabulary(fields_of(kind.lists[kind.list_key]))
    others = [
        maintopt.fit(folder / "liner-wear.csv", limit=6),
        maintopt.fit(folder / "compressor-repairs.csv"),
    ]
    keys = {key for result in (pumps, fitted(3), *others) for key in result.items}
    taken = {
        key: match.field.key for key in keys if (match := vocabulary.match(key)) and match.field.key != key
    }
    same = {
        "pm_duration": "service_duration",
        "last_renewal": "last_pm",
        "pm_cost": "cost",
        "asset_name": "asset",
    }
    assert taken.items() <= same.items()


def test_operating_hours_and_old_ages_are_not_passed_off_as_the_calendars(pumps):
    plan = maintopt.solve(pumps)
    assert plan.items.interval_days.to_numpy() == pytest.approx(plan.items.interval.to_numpy() / 20)
    assert plan.summary["cost_per_year"] == pytest.approx(plan.objective * 20 * 365)
    problem = {"kind": "booking", "systems": pumps.items[:3], "slot": "1 day", "horizon": "1 year"}
    for start, warned in (("2026-07-01", False), ("2026-12-01", True)):
        assert ("as_of" in " ".join(maintopt.solve(problem | {"start_date": start}).warnings)) == warned
    booked = maintopt.solve(problem)
    assert maintopt.solve(problem | {"previous_plan": booked}).objective == pytest.approx(booked.objective)


def test_failures_that_are_all_but_equal_are_never_planned_as_ageless():
    for ages in ([1000] * 6, [1000, 1000, 1001, 1000, 1002, 1000]):
        result = maintopt.fit({"time": ages}, overrides=COSTS)
        assert "fitted" not in set(result.items.fit_verdict)
        with pytest.raises(maintopt.InputError, match="has no law to plan on"):
            maintopt.solve(result)
        assert (
            maintopt.solve(maintopt.fit({"time": ages}, shape=50, overrides=COSTS)).items.interval[0] < 1000
        )


def test_a_part_that_does_not_age_needs_no_pm_cost_unless_a_pm_is_forced():
    fuse = {"name": "fuse", "life": {"distribution": "exponential", "mean": 200}, "failure_cost": 50}
    plan = maintopt.solve({"kind": "intervals", "components": [fuse]})
    assert (plan.objective, plan.items.interval.isna().all()) == (pytest.approx(0.25), True)
    for forced in ({"max_interval": 100}, {"current_interval": 100}):
        with pytest.raises(maintopt.InputError, match="pm_cost"):
            maintopt.solve({"kind": "intervals", "components": [fuse | forced]})
