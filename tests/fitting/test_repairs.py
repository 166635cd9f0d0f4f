"""Histories of repairs, against the formulas of the papers worked directly, and simulation."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

import maintopt

AGES = np.array([150, 340, 490, 600, 700, 780, 850, 905, 950, 990])
ONE = {"time": [*AGES, 1000], "event": ["repair"] * 10 + ["end"]}


def fleet(seed, units, shape=1.6, groups=1):
    random, rows = np.random.default_rng(seed), []
    for unit in range(units * groups):
        entry, end = random.choice([0, 100]), random.uniform(300, 600)
        ages = 150 * np.cumsum(random.exponential(size=40)) ** (1 / shape)
        rows += [(unit // units, unit, age, "repair", entry) for age in ages[(ages > entry) & (ages < end)]]
        rows.append((unit // units, unit, end, "end", entry))
    return pd.DataFrame(rows, columns=["group", "unit", "time", "event", "entry"])


def test_one_unit_has_the_figures_of_the_closed_forms():
    result = maintopt.fit(ONE, overrides={"pm_cost": 5, "failure_cost": 1})
    row = result.items.iloc[0]
    assert (row["shape"], row.scale ** -row["shape"]) == pytest.approx((1.949727, 1.415208e-5), rel=1e-5)
    assert (row.laplace_score, row.trend) == (pytest.approx(1.922506), "worsening")
    assert (row.unbiased_shape, row.cramer_von_mises) == pytest.approx((1.754754, 0.0532279), rel=1e-5)
    assert (row.cramer_von_mises_limit, row.power_law) == (pytest.approx(0.168, abs=0.005), "accepted")
    assert row.unbiased_overhaul_interval == pytest.approx(790.834, rel=1e-5)
    plan = maintopt.solve(result)
    assert plan.items.policy[0] == "minimal_repair"
    assert (plan.items.interval[0], plan.objective) == pytest.approx(
        (row.overhaul_interval, row.overhaul_cost_rate)
    )


def test_a_history_with_no_end_stops_at_its_last_repair():
    result = maintopt.fit({"time": AGES}, data="repairs")
    row, logs = result.items.iloc[0], np.log(990 / AGES).sum()
    assert (row["shape"], row.unbiased_shape) == pytest.approx((10 / logs, 8 / logs), rel=1e-6)
    assert row.laplace_score == pytest.approx((AGES[:-1].mean() - 495) / 990 * np.sqrt(12 * 9))
    assert "no row marks the end" in " ".join(result.warnings)


def test_a_fleet_with_late_entry_solves_crows_equations():
    table = fleet(1, 12)
    repairs, ends = table[table.event == "repair"], table[table.event == "end"]

    def rate(shape):
        return len(repairs) / (ends.time**shape - ends.entry**shape).sum()

    def profile(shape):
        return -(len(repairs) * np.log(rate(shape) * shape) + shape * np.log(repairs.time).sum())

    shape = optimize.minimize_scalar(profile, bounds=(0.5, 4), method="bounded").x
    row = maintopt.fit(table).items.iloc[0]
    assert (row["shape"], row.scale) == pytest.approx((shape, rate(shape) ** (-1 / shape)), rel=1e-4)


def test_the_mean_count_and_its_interval_are_lawless_and_nadeaus():
    table = fleet(2, 6, groups=2)
    found = maintopt.fit(table).tables["mean_count"].query("name == '1'")
    own = table[table.group == 1]
    repairs, ends = own[own.event == "repair"].sort_values("time"), own[own.event == "end"]
    ages = repairs.time.to_numpy()
    watched = (ends.entry.to_numpy()[:, None] < ages) & (ages <= ends.time.to_numpy()[:, None])
    count, hit = watched.sum(axis=0), ends.unit.to_numpy()[:, None] == repairs.unit.to_numpy()
    mean = np.cumsum(1 / count)
    error = np.sqrt((np.cumsum(watched * (hit - 1 / count) / count, axis=1) ** 2).sum(axis=0))
    assert found.mean_count.to_numpy() == pytest.approx(mean)
    assert found.mean_count_high.to_numpy() == pytest.approx(mean * np.exp(1.959964 * error / mean), rel=1e-5)


def test_both_tests_reject_one_sound_history_in_ten():
    items = maintopt.fit(fleet(3, 5, shape=1.0, groups=800)).items
    assert (items.trend != "none shown").mean() == pytest.approx(0.1, abs=0.03)
    assert (items.power_law == "rejected").mean() == pytest.approx(0.1, abs=0.035)


def test_repairs_in_bursts_are_unfit_to_plan_on():
    ages = [*np.linspace(200, 220, 30), *np.linspace(700, 720, 30)]
    row = maintopt.fit({"time": [*ages, 1000], "event": ["repair"] * 60 + ["end"]}).items.iloc[0]
    assert (row.power_law, row.fit_verdict) == ("rejected", "unfit to plan on")


def test_an_improving_unit_is_never_overhauled_within_its_history():
    table = {"time": [*(1000 * np.linspace(0.02, 0.98, 40) ** 2), 1000], "event": ["repair"] * 40 + ["end"]}
    result = maintopt.fit(table, overrides={"pm_cost": 5, "failure_cost": 1})
    assert result.story.headline.endswith("No overhaul pays.")
    row = maintopt.solve(result).items.iloc[0]
    assert (row.interval >= 1000, np.isnan(row.interval_fit_low), row.pm_pays) == (True, True, "no")


def test_impossible_ages_are_faults():
    table = {
        "unit": list("aaabb"),
        "time": [50, 40, 30, 0, 9],
        "event": ["repair", "end", "end", "repair", "end"],
    }
    with pytest.raises(maintopt.InputError) as caught:
        maintopt.fit(table)
    assert [fault.message.split()[1:3] for fault in caught.value.faults] == [
        ["after", "the"],
        ["a", "second"],
        ["a", "repair"],
    ]


def test_a_shape_that_the_data_rejects_is_unfit():
    verdicts = [maintopt.fit(fleet(1, 12), shape=shape).items.fit_verdict[0] for shape in (0.3, 1.6, 8)]
    assert verdicts == ["unfit to plan on", "fitted", "unfit to plan on"]
