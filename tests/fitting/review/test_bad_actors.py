"""Rankings, trends, parts, lives and forecasts, against counts by hand and simulated plants."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import maintopt
from maintopt.fitting.statistics.counts import _ranged
from maintopt.fitting.statistics.trends import lewis_robinson, significant
from tests.exports import END, forecast_scores, made_up_export, orders_on, repair_days


def repairs(*texts):
    return orders_on(*(("A", -40 * at, "CM", text) for at, text in enumerate(texts)))


def test_assets_and_parts_are_ranked_by_cost_and_told_chronic_from_acute():
    rows = [("A", -10 * at, "CM", "Hose leaking") for at in range(8)] + [("B", -3, "CM", "Engine seized")]
    result = maintopt.review(orders_on(*rows).assign(cost=[100] * 8 + [5000]))
    assert result.items[["name", "unplanned", "cost"]].values.tolist() == [["B", 1, 5000], ["A", 8, 800]]
    parts = result.tables["parts"]
    assert parts[["name", "pattern", "repeats"]].values.tolist() == [
        ["engine", "acute", 0],
        ["hose", "chronic", 7],
    ]
    assert result.tables["repeats"].days_since.tolist() == [10] * 7
    assert [(each.x_scale, each.y_scale) for each in result.story.charts if "Jack" in each.title] == [
        ("log", "log")
    ]


def test_spellings_abbreviations_and_sides_are_one_part():
    cylinders = [
        "L/H BOOM CYL LEAKING",
        "Replace r/h boom cylinder",
        "boom cylnder u/s",
        "Reseal RHS boom cyls.",
        "Boom cylinder leak",
    ]
    others = [
        "Replace brg",
        "bearings noisy",
        "C/O BEARING",
        "gear box noisy",
        "Gearbox failed",
        "alt failed",
        "Replace alternator",
    ]
    parts = maintopt.review(
        repairs(*cylinders, *others, "track broken", "track loose", "truck hit it")
    ).tables["parts"]
    assert parts.set_index("name").unplanned.to_dict() == {
        "boom cylinder": 5,
        "bearing": 3,
        "gearbox": 2,
        "alternator": 2,
        "track": 2,
    }
    assert "boom cylnder" in parts.written_as[0]


def test_a_part_that_no_list_knows_is_found_and_can_be_renamed():
    table = repairs(
        *["Replace quill", "quills worn", "Quill broken"], *["tundish cracked"] * 3, *["Replace mandrel"] * 3
    )
    assert set(maintopt.review(table).tables["parts"].name) == {"quill", "tundish", "mandrel"}
    renamed = maintopt.review(table, map={"rename_parts": {"quill": "mandrel", "nothing": None}})
    assert renamed.tables["parts"].set_index("name").unplanned.to_dict() == {"mandrel": 6, "tundish": 3}
    assert "nothing: in the map's rename_parts" in " ".join(renamed.warnings)


@pytest.fixture(scope="module")
def renewals():
    """Rollers wear, one on each side; sensors fail at random; and rounds and small repairs renew neither."""
    random, rows = np.random.default_rng(5), []
    lives = {
        "Replace L/H roller": (300, 3),
        "c/o RH roler": (300, 3),
        "Sensor failed": (200, 1),
        "Replace boom": (2500, 2),
    }
    for asset in map(str, range(12)):
        for text, (scale, shape) in lives.items():
            days = np.cumsum(scale * random.weibull(shape, 60))
            rows += [
                (asset, -day, "CM", text.replace("roler", "roller", int(day) % 5))
                for day in days[days < 2500]
            ]
        rows += [(asset, -day, "CM", "Adjust roller") for day in random.uniform(0, 2500, 30)]
        rows += [(asset, -day, "PM", "Inspect rollers") for day in range(0, 2500, 30)]
    return orders_on(*rows).assign(cost=500)


def test_only_orders_that_renew_a_part_give_it_a_life(renewals):
    lives = maintopt.review(renewals).tables["lives"].set_index("name")
    assert lives.verdict.to_dict() == {
        "roller": "wears out",
        "sensor": "does not wear out",
        "boom": "cannot be told",
    }
    assert lives.shape_low["roller"] < 3 < lives.shape_high["roller"]


def test_fit_finds_the_same_lives_and_asks_a_pm_cost_only_where_there_is_wear(renewals):
    fitted = maintopt.fit(renewals)
    assert {"0 left roller", "0 right roller", "0 sensor"} <= set(fitted.items.name)
    with pytest.raises(maintopt.InputError) as raised:
        maintopt.solve(fitted)
    assert {fault.item.split()[-1] for fault in raised.value.faults} == {"roller"}
    parts = fitted.items.assign(pm_cost=np.where(fitted.items.pooled_as == "roller", 50, np.nan))
    plan = maintopt.solve(parts)
    assert plan.items.interval.isna().tolist() == plan.items.name.str.contains("sensor").tolist()
    assert "This leaves out" in plan.story.headline


@pytest.mark.parametrize("text", [None, "Routine service"])
def test_small_repairs_to_a_whole_machine_do_not_end_in_run_to_failure(text):
    random = np.random.default_rng(1)
    rows = [(asset, day, "CM", text) for asset in "ABC" for day in repair_days(random, [12] * 8, 2)]
    table = orders_on(*rows).dropna(axis=1).assign(cost=100)
    fitted = maintopt.fit(table, map={"types": {"CM": "failure"}, "pm_cost": 20})
    assert "no life to plan on" in fitted.story.headline and "PM adds" not in " ".join(fitted.story.lead)
    with pytest.raises(maintopt.InputError, match="maintopt review"):
        maintopt.solve(fitted)


def test_the_trend_score_is_laplaces_over_the_variation_of_the_gaps():
    days = np.cumsum(np.random.default_rng(0).gamma(0.4, 30, 200).round() + 1)
    gaps, end = np.diff(days), days[-1] + 10
    laplace = (days.mean() - end / 2) / ((end + 1) / np.sqrt(12 * 200))
    score, _ = lewis_robinson(np.zeros(200, int), days, np.zeros(1), np.array([end]))
    assert score[0] == pytest.approx(laplace * gaps.mean() / gaps.std(ddof=1))
    assert significant(np.array([0.012, np.nan, 0.03, 0.04, 0.001])).tolist() == [
        True,
        False,
        False,
        False,
        True,
    ]


def test_a_real_trend_is_found_among_many_assets_whose_repairs_only_cluster():
    random = np.random.default_rng(3)
    rates = {f"A{at}": [15] * 6 for at in range(100)} | {
        "up": [3, 5, 12, 25, 50, 90],
        "down": [90, 50, 25, 12, 6, 6],
    }
    rows = [(asset, day, "CM", "Leak") for asset, own in rates.items() for day in repair_days(random, own, 1)]
    rounds = [(asset, -day, "PM", "Round") for asset in rates for day in range(0, 2190, 91)]
    trends = maintopt.review(orders_on(*rows, *rounds)).items.set_index("name").trend
    assert trends[trends != "none"].to_dict() == {"up": "worsening", "down": "improving"}


def test_the_range_is_the_negative_binomials():
    mean, variance = np.array([0.3, 4, 900.0]), np.array([0.5, 11, 40_000.0])
    law = stats.nbinom(mean**2 / (variance - mean), mean / variance)
    assert np.array_equal(_ranged(mean, variance)[1:], [law.ppf(0.05), law.ppf(0.95)])


@pytest.mark.parametrize("plant", [{"cluster": 0}, {"cluster": 2}, {"swing": 0.4, "shared": 0.2}], ids=str)
def test_the_ranges_hold_what_they_claim_and_beat_last_year(plant):
    held, fleet, miss = forecast_scores(20, **plant)
    assert 0.87 <= held <= 0.97 and fleet >= 0.8 and miss < 1


def test_the_backtest_is_the_forecast_from_what_was_known_then():
    table = made_up_export(4, years=6)[0]
    row = maintopt.review(table).tables["backtest"].iloc[-2]
    dates, year = pd.to_datetime(table["Actual finish"]), pd.Timedelta(days=365)
    then = maintopt.review(table[dates <= row.date], map={"observed_until": row.date}).summary
    assert row.date == str((END - 2 * year).date())
    assert [then[key] for key in ("forecast", "forecast_low", "forecast_high")] == [
        row.forecast,
        row.forecast_low,
        row.forecast_high,
    ]
    assert (
        row.outcome == ((table["Work type"] == "CM") & (dates > END - 2 * year) & (dates <= END - year)).sum()
    )
