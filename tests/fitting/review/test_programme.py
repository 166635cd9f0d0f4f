"""Today's programme, against made-up exports whose programme is known."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import maintopt
from tests.exports import END, Habits, made_up_export, orders_on, share_recovered


def tasks_of(*rows, **keys):
    return maintopt.review(orders_on(*rows), **keys).tables["programme"].set_index("task")


def every(step, count, last=0, text="Inspect", asset="P-1"):
    return [(asset, last - round(step * at), "PM", text) for at in range(count)]


@pytest.mark.parametrize(
    "habits",
    [Habits(), Habits(floating=True), Habits(skipped=0.2, doubled=0.15), Habits(changed=0.8)],
    ids=repr,
)
def test_late_skipped_and_doubled_orders_give_back_the_frequencies(habits):
    table, truth, _ = made_up_export(1, 80, 6, habits)
    assert share_recovered(maintopt.review(table), truth) >= 0.95


@pytest.mark.parametrize(
    ("step", "words"),
    [
        (1, "daily"),
        (3.5, "every 3.5 days"),
        (7, "weekly"),
        (28, "every 4 weeks"),
        (30.44, "monthly"),
        (1826, "every 5 years"),
    ],
)
def test_each_standard_frequency_is_told_from_its_neighbours(step, words):
    result = maintopt.review(orders_on(*every(step, 24 if step < 100 else 5)))
    assert result.tables["programme"].frequency.tolist() == [words]
    assert maintopt.solve(result).items.interval.tolist() == pytest.approx([step], rel=1e-3)


def test_the_frequency_is_todays_and_not_the_commonest():
    row = tasks_of(*every(91.3, 5), *every(30.44, 60, -396)).iloc[0]
    assert (row.frequency, row.on_time_share, row.last_done) == ("quarterly", 1, str(END.date()))


def test_work_at_random_has_no_interval_and_is_counted_as_load():
    days = np.random.default_rng(0).choice(1461, 80, replace=False)
    row = tasks_of(*(("P-1", -day, "PM", "Odd job") for day in days), *every(7, 200)).loc["Odd job"]
    assert np.isnan(row.interval) and row.active
    assert row.jobs_per_year == pytest.approx(np.count_nonzero(days <= 730) / 2, abs=0.1)


def test_a_stopped_task_and_an_asset_that_has_left_get_no_plan():
    rows = [*every(7, 200), *every(30.44, 20, -700, "Old round"), *every(30.44, 20, -500, "Gone", "P-2")]
    result = maintopt.review(orders_on(*rows))
    assert result.tables["programme"].set_index("task").active.to_dict() == {
        "Inspect": True,
        "Old round": False,
        "Gone": False,
    }
    assert result.items.set_index("name").in_service.to_dict() == {"P-1": True, "P-2": False}
    assert maintopt.solve(result).items.name.tolist() == ["P-1: Inspect"]


def test_a_task_that_pauses_each_winter_is_seasonal_and_goes_on():
    dates = [pd.Timestamp(year, month, 10) for year in range(2020, 2025) for month in range(4, 10)]
    rows = [("P-1", (date - END).days, "PM", "Clean basin") for date in dates]
    result = maintopt.review(orders_on(*rows, *every(7, 250, -130)))
    row = result.tables["programme"].set_index("task").loc["Clean basin"]
    assert (row.frequency, row.months, row.active, row.jobs_per_year) == ("monthly", "Apr-Sep", True, 6)
    assert maintopt.solve(result).items.set_index("task").jobs["Clean basin"] == 6


def test_the_task_is_the_pm_number_else_the_code_else_the_text_without_numbers():
    texts = ["Round 12/03/2024 (WO-{})", "Round - March wk {}", "500 h service #{}", "1000 h service #{}"]
    rows = [
        ("P-1", -14 * at - step, "PM", text.format(at)) for step, text in enumerate(texts) for at in range(9)
    ]
    table = orders_on(*rows)
    assert set(maintopt.review(table).tables["programme"].task) == {
        "Round",
        "500 h service",
        "1000 h service",
    }
    table = table.assign(code=np.repeat(["", "", "C5", "C10"], 9), pmnum=np.repeat(["", "", "", "PM-7"], 9))
    assert set(maintopt.review(table).tables["programme"].task) == {"Round", "C5", "PM-7"}


def test_the_on_time_share_counts_late_and_skipped_jobs():
    # Of the ten that are due after the first, one is skipped, and so the next is late; and one is 5 days
    # late.
    days = [-300, -270, -240, -180, -150, -120, -90, -60, -30, 5]
    assert tasks_of(*(("P-1", day, "PM", "Inspect") for day in days)).on_time_share.tolist() == [0.7]
    table = orders_on(*every(30, 10))
    due = [date - pd.Timedelta(days=10 * (at < 2)) for at, date in enumerate(table.date)]
    assert maintopt.review(table.assign(due=due)).summary["on_time_share"] == 0.8


def test_the_planned_shares_and_usual_amounts_are_those_counted_by_hand():
    table = orders_on(*every(30, 3), ("P-1", -5, "CM", "Leak")).assign(
        cost=[10, 12, 78, 300], labour=[1, 1, 2, 4]
    )
    result = maintopt.review(table)
    assert [result.summary[f"planned_share_{key}"] for key in ("orders", "labour", "cost")] == [
        0.75,
        0.5,
        0.25,
    ]
    assert result.tables["programme"].loc[0, ["cost", "labour"]].tolist() == [12, 1]


@given(st.randoms(use_true_random=False))
def test_the_order_of_rows_their_repeats_and_their_files_change_nothing(random):
    table = made_up_export(2, 3, 2)[0]
    rows = random.sample(range(len(table)), len(table)) + random.choices(range(len(table)), k=3)
    cut = random.randrange(1, len(rows))
    clean, shuffled = maintopt.review(table), maintopt.review(table.iloc[rows[:cut]], table.iloc[rows[cut:]])
    pd.testing.assert_frame_equal(clean.items, shuffled.items)
    pd.testing.assert_frame_equal(clean.tables["programme"], shuffled.tables["programme"])
