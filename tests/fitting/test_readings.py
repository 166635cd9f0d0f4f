"""Lives from readings, against closed forms and against paths that are played to their limit."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import maintopt


def path(seed, count=200, drift=0.5, wandering=1.0, jitter=0.0):
    random = np.random.default_rng(seed)
    level = np.cumsum(np.append(0, random.normal(drift, wandering, count)))
    return pd.DataFrame(
        {"time": np.arange(count + 1.0), "reading": level + random.normal(0, jitter, count + 1)}
    )


def first(table, **options):
    return maintopt.fit(table, **options).items.iloc[0]


def test_the_life_has_the_closed_form_of_the_increments():
    table = path(1)
    rise = np.diff(table.reading)
    row = first(table, limit=150)
    assert (row.drift, row.wandering, row.jitter) == pytest.approx((rise.mean(), rise.std(), 0))
    assert (row.drift_low, row.drift_high) == pytest.approx(stats.ttest_1samp(rise, 0).confidence_interval())
    assert (row["mean"], row.sd) == pytest.approx(
        (150 / rise.mean(), rise.std() * (150 / rise.mean() ** 3) ** 0.5)
    )
    assert (row.extrapolation, row.fit_verdict) == (pytest.approx(row["mean"] / 200), "fitted")
    falling = first(table.assign(reading=1000 - table.reading), limit=850)
    assert (falling["mean"], falling.sd, falling.age) == pytest.approx((row["mean"], row.sd, row.age))


def test_the_law_is_that_of_paths_which_are_played_to_the_limit():
    row = first(path(2, 5000), limit=100)
    levels = np.cumsum(
        np.random.default_rng(3).normal(row.drift / 4, row.wandering / 2, (2000, 1800)), axis=1
    )
    reached = (levels >= 100).argmax(axis=1) / 4
    law = maintopt.InverseGaussian(row["mean"], row.sd)
    assert np.quantile(reached, [0.1, 0.5, 0.9]) == pytest.approx(law.quantile([0.1, 0.5, 0.9]), rel=0.02)


def test_jitter_is_not_taken_for_wandering():
    row = first(path(4, 3000, jitter=5), limit=2000)
    assert (row.wandering, row.jitter) == pytest.approx((1, 5), rel=0.15)


def test_a_start_up_jump_is_flagged_and_a_warm_up_leaves_it_out():
    table = path(5)
    table["time"] = pd.Timestamp("2024-01-01") + pd.to_timedelta(table.time, "min")
    table.loc[3:, "reading"] += 300
    assert "--warm-up" in first(table, limit=500).advice
    row = first(table, limit=500, warm_up="5 min")
    drift = (table.reading[200] - table.reading[5]) / (195 / 60)
    assert (row.time_unit, row.fit_verdict) == ("hour", "fitted")
    assert row["mean"] == pytest.approx(5 / 60 + (500 - table.reading[5]) / drift)


@pytest.mark.parametrize(
    ("table", "limit", "verdict", "advice"),
    [
        (path(6), 5000, "unfit to plan on", "times as long as the longest run"),
        (path(6, drift=0), 50, "too little data", "no sure drift"),
        (path(6, drift=-1), 50, "no fit", "away from the limit"),
        (path(6, 1), 50, "too little data", "fewer than three"),
        (
            pd.concat(path(n, drift=n).assign(unit=n) for n in (1, 2)),
            300,
            "unfit to plan on",
            "different rates",
        ),
    ],
)
def test_doubtful_readings_are_flagged(table, limit, verdict, advice):
    row = first(table, limit=limit)
    assert (row.fit_verdict, advice in row.advice) == (verdict, True)
    assert np.isnan(row["mean"]) == (verdict != "unfit to plan on")


def test_a_units_age_gives_the_near_risk_of_its_last_run():
    runs = [path(7, 150).assign(run="b"), path(8, 60).assign(run="a", time=lambda own: own.time + 200)]
    row = first(pd.concat(runs[::-1]), limit=100)
    assert row.last_reading == runs[1].reading.iloc[-1]
    distance = 100 - row.last_reading
    shape = (distance / row.wandering) ** 2
    assert row.b10_to_limit == pytest.approx(
        stats.invgauss(distance / row.drift / shape, scale=shape).ppf(0.1)
    )
    law = maintopt.InverseGaussian(row["mean"], row.sd)
    assert law.sf(row.age + row.b10_to_limit) / law.sf(row.age) == pytest.approx(0.9)


def test_the_life_serves_a_restart_schedule_with_its_range():
    fitted = maintopt.fit(path(9), limit=150)
    stops = {
        "recovery": {"duration": 2, "cost_rate": 500},
        "rejuvenation": {"duration": 0.5, "cost_rate": 100},
    }
    plan = maintopt.solve({"kind": "rejuvenation", "services": fitted, **stops})
    row, item = fitted.items.iloc[0], plan.items.iloc[0]
    law = stats.invgauss((row.sd / row["mean"]) ** 2, scale=row["mean"] ** 3 / row.sd**2)
    ages = np.linspace(0, 400, 40_001)
    failed = law.cdf(ages)
    rate = (1000 * failed + 50 * (1 - failed)) / (np.cumsum(1 - failed) * 0.01 + 0.5 + 1.5 * failed)
    assert (item.trigger, plan.objective) == pytest.approx((ages[rate.argmin()], rate.min()), rel=1e-3)
    assert item.trigger_low < 0.9 * item.trigger < 1.1 * item.trigger < item.trigger_high
    assert plan.warnings == []


def test_the_most_worn_unit_is_booked_first():
    table = pd.concat(path(count, count).assign(unit=f"u{count}") for count in (40, 160, 100))
    fitted = maintopt.fit(table, limit=100, overrides={"pm_cost": 1, "failure_cost": 20})
    plan = maintopt.solve(
        {"kind": "booking", "systems": fitted.items.assign(service_duration=3), "horizon": 200}
    )
    assert plan.items.sort_values("start").name.tolist() == ["u160", "u100", "u40"]
    assert not [each for each in plan.warnings if "not used" in each]


def test_a_missing_limit_is_asked_for():
    with pytest.raises(maintopt.InputError, match="--limit"):
        maintopt.fit(path(1))


def test_readings_that_start_late_give_the_life_from_new():
    ages = np.array([0, 10, 20, 30, 60, 70, 80, 90])
    table = pd.DataFrame({"unit": list("aaaabbbb"), "time": ages, "reading": ages / 10})
    assert maintopt.fit(table, limit=10).items["mean"].tolist() == pytest.approx([100, 100])
    assert first(table[4:], limit=10)["mean"] == pytest.approx(100)
    assert first(table[:4].assign(time=1.7e9 + ages[:4]), limit=10)["mean"] == pytest.approx(100)
