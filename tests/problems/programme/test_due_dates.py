"""When a programme's jobs are due, and the dates that its reports give them."""

import datetime

import icalendar
import pandas as pd
import pytest

import maintopt
from tests.programmes import programme, task


def solved(*tasks, **keys):
    keys = {"start_date": "2027-01-04", "periods": 52, "level_load": False} | keys
    return maintopt.solve(programme(list(tasks), **keys))


def due(*tasks, **keys):
    return solved(*tasks, **keys).tables["events"].due_date.tolist()


@pytest.mark.parametrize("period", ["day", "week", "month"])
def test_a_task_on_the_31st_comes_back_to_the_31st(period):
    keys = {"start_date": "2027-01-01", "period_length": period, "periods": None}
    assert due(task("A", "t", "monthly", last_done="2026-12-31"), **keys)[:3] == [
        "2027-01-31",
        "2027-02-28",
        "2027-03-31",
    ]
    assert due(task("A", "t", "3 months", last_done="2026-11-30"), **keys)[:2] == ["2027-02-28", "2027-05-30"]


def test_an_overdue_task_is_due_at_once_and_then_keeps_or_restarts_its_cycle():
    late = task("A", "t", "6 months", last_done="2026-04-15")
    kept, restarted = (solved(late, after_overdue=each).tables["events"] for each in ("keep", "restart"))
    assert (
        kept.start_date.tolist() == ["2027-01-04", "2027-04-12", "2027-10-11"]
        and kept.due_date[0] == "2026-10-15"
    )
    assert restarted.start_date.tolist() == ["2027-01-04", "2027-06-28"] and "overdue" in restarted.note[0]


def test_a_seasonal_task_is_only_done_in_its_months_and_is_not_overdue_for_the_winter():
    result = solved(task("A", "t", "monthly", months="May to Aug", last_done="2026-08-12"))
    assert result.tables["events"].due_date.tolist() == [f"2027-0{month}-12" for month in (5, 6, 7, 8)]
    assert result.summary["overdue"] == 0
    assert {
        date[5:7] for date in solved(task("A", "t", "weekly", months="Nov-Feb")).tables["events"].start_date
    } == {"01", "02", "11", "12"}


@pytest.mark.parametrize(
    ("last", "expected"),
    [("2026-03-20", "2027-04-05"), ("2026-06-10", "2027-05-31"), ("2026-04-20", "2027-04-19")],
)
def test_a_yearly_task_misses_no_season(last, expected):
    assert solved(task("A", "t", "yearly", months=[4, 5], last_done=last)).tables[
        "events"
    ].start_date.tolist() == [expected]


def test_a_meter_task_is_due_by_its_use_or_by_the_calendar_whichever_is_sooner():
    metered = task("A", "t", "500 h", usage_per_day="16 h", last_done="2027-01-01")
    assert due(metered)[:2] == ["2027-02-01", "2027-03-04"]
    both = task("A", "t", "monthly", meter_interval="10,000 km", last_done="2027-01-01")
    assert (
        due(both, usage_per_day=500)[0] == "2027-01-21"
        and due(both, usage_per_day="100 km")[0] == "2027-02-01"
    )
    with pytest.raises(maintopt.InputError, match="no usage_per_day is given"):
        due(both)
    with pytest.raises(maintopt.InputError, match="not in the unit of its usage_per_day"):
        due(both, usage_per_day="8 h")


def test_a_daily_task_has_a_job_on_each_day():
    events = solved(task("A", "t", "daily")).tables["events"]
    assert events.start_date.tolist() == [str(day.date()) for day in pd.date_range("2027-01-04", periods=364)]
    assert events.id.is_unique


def test_no_gap_passes_a_max_interval_by_a_day():
    tasks = [
        task(f"A{at}", "t", "3 months", 4, max_interval="3 months", last_done="2026-11-12") for at in range(2)
    ]
    events = solved(*tasks, capacity=4).tables["events"]
    for _, own in events.groupby("name"):
        days = pd.to_datetime(["2026-11-12", *own.start_date])
        assert (
            len(own) == 4 and (days[1:] <= days[:-1] + pd.DateOffset(months=3) + pd.Timedelta(days=1)).all()
        )


def test_a_class_row_holds_for_each_asset_unless_the_asset_has_its_own():
    assets = [{"name": name, "class": "pump"} for name in "AB"] + [
        {"name": "C", "class": "Pump", "in_service": False}
    ]
    result = solved({"name": "t", "class": "pump", "current_interval": 4}, task("B", "t", 13), assets=assets)
    assert result.items[["asset", "jobs"]].values.tolist() == [["A", 13], ["C", 0], ["B", 4]]
    assert any("C: t: not active" in each for each in result.warnings)


def test_work_with_no_rhythm_is_load_without_dates():
    result = solved({"asset": "A", "name": "t", "jobs_per_year": 73, "labour": 5})
    assert result.tables["load"].hours.tolist() == pytest.approx([7] * 52) and result.summary["jobs"] == 0


def test_a_typed_problem_gives_the_same_plan(write):
    path = write("p.yaml", maintopt.template("programme"))
    pump = maintopt.kinds.Asset(name="A", class_="pump")
    typed = maintopt.kinds.ProgrammeProblem(
        time_unit="week",
        assets=[pump],
        tasks=[maintopt.kinds.Task(name="t", class_="pump", current_interval="4 weeks")],
    )
    assert maintopt.solve(typed).summary["jobs"] == 13
    assert maintopt.solve(maintopt.load(path)).tables["events"].equals(maintopt.solve(path).tables["events"])


def test_every_report_gives_the_same_dates_under_the_plants_numbers(tmp_path):
    tasks = [
        task(
            f"pump {at}",
            "seal",
            "quarterly",
            4,
            equipment=f"00{at}",
            pm_number=f"PM{at}",
            last_done="2026-11-12",
        )
        for at in (1, 2)
    ]
    result = solved(*tasks, capacity=4)
    names = ["p.xlsx", "p.ics", "p.maximo-orders.csv", "p.sap-orders.csv", "p.maximo.csv", "p.html"]
    maintopt.save(result, *(tmp_path / name for name in names))
    events = result.tables["events"]
    dates, numbers = events.start_date.tolist(), [f"00{name[-1]}" for name in events.name]
    maximo, sap, recurring = (pd.read_csv(tmp_path / name, dtype=str) for name in names[2:5])
    assert (
        result.summary["moved"] == 4 and maximo.TARGSTARTDATE.str[:10].tolist() == sap.GSTRP.tolist() == dates
    )
    assert maximo.ASSETNUM.tolist() == sap.EQUNR.tolist() == numbers and set(maximo.PMNUM) == set(
        sap.WARPL
    ) == {"PM1", "PM2"}
    assert (
        pd.read_excel(tmp_path / "p.xlsx", "Events", engine="calamine")["Start date"].astype(str).tolist()
        == dates
    )
    calendar = icalendar.Calendar.from_ical((tmp_path / "p.ics").read_bytes())
    assert [each["dtstart"].dt for each in calendar.walk("vevent")] == list(
        map(datetime.date.fromisoformat, dates)
    )
    assert (
        recurring.NEXTDATE.str[:10].tolist() == result.items.next_due.tolist()
        and dates[0] in (tmp_path / "p.html").read_text()
    )


def test_a_recurring_sheet_that_leaves_the_plan_is_said_to():
    result = solved(task("A", "plain", 4), task("B", "summer", 4, months="Jun-Aug"))
    assert (
        result.tables["tasks"].as_planned.tolist() == [True, False]
        and "differ from the plan's for 1 task" in result.story.lead[-1]
    )


def test_a_job_keeps_its_id_when_a_later_plan_moves_it():
    tasks = [task("A", "t", "quarterly", last_done="2026-11-12")]
    first = solved(*tasks)
    second = solved(*tasks, start_date="2027-02-01", periods=48, forbidden=["2027-05-10"], issued=first)
    before, after = first.tables["events"], second.tables["events"]
    assert after.id.tolist() == before.id.tolist() and (after.start_date != before.start_date).sum() == 1
