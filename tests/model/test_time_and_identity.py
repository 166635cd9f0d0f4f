"""Every kind with dates steps by the same calendar, and names its tasks and jobs in the same way."""

import csv
import datetime
import json
from pathlib import Path

import icalendar
import numpy as np
import pytest
from dateutil.relativedelta import relativedelta
from dateutil.rrule import rrulestr
from hypothesis import given
from hypothesis import strategies as st

import maintopt
from maintopt.model.time.timeline import Timeline, add_months

STORED = Path(__file__).parents[1] / "stored" / "format-1"
LIFE = {"distribution": "weibull", "scale": 300, "shape": 3}


def part(**keys):
    return {"name": "seal", "life": LIFE, "pm_cost": 100, "failure_cost": 1000} | keys


def problem(kind, components, **keys):
    return {"kind": kind, "time_unit": "day", "start_date": "2027-01-04", "components": components} | keys


def exported(result, folder, name):
    maintopt.save(result, folder / name)
    if name.endswith("ics"):
        return icalendar.Calendar.from_ical((folder / name).read_bytes()).walk("VEVENT")
    with (folder / name).open(encoding="utf-8-sig") as stream:
        return list(csv.DictReader(stream))


def sheet(folder, equipment):
    path = folder / f"{equipment}.csv"
    path.write_text(f"name,Equipment no.,scale,shape,pm_cost,failure_cost\nseal,{equipment},300,3,100,1000\n")
    return str(path)


@given(st.dates(datetime.date(1990, 1, 1), datetime.date(2090, 1, 1)), st.integers(-50, 200))
def test_months_step_as_dateutil_steps_them(day, months):
    assert add_months(np.datetime64(day), months).item() == day + relativedelta(months=months)


@given(st.dates(datetime.date(2020, 1, 1), datetime.date(2040, 1, 1)), st.integers(0, 60))
def test_the_date_of_a_month_reads_back_as_that_month(day, months):
    timeline = Timeline(datetime.datetime.combine(day, datetime.time()), None, "month", 1.0)
    assert timeline.time_of(datetime.date.fromisoformat(timeline.date(months))) == pytest.approx(months)


@pytest.mark.parametrize("kind", ["intervals", "calendar"])
def test_one_part_name_on_two_pieces_of_equipment_is_two_tasks(kind, tmp_path):
    results = [maintopt.solve(problem(kind, sheet(tmp_path, each))) for each in ("P-100", "P-200")]
    rows = [exported(each, tmp_path, "maximo.csv")[0] for each in results]
    assert [row["ASSETNUM"] for row in rows] == ["P-100", "P-200"]
    assert rows[0]["PMNUM"] != rows[1]["PMNUM"]
    assert len({str(exported(each, tmp_path, "plan.ics")[0]["uid"]) for each in results}) == 2


@pytest.mark.parametrize("kind", ["intervals", "calendar"])
def test_a_title_and_the_order_of_the_rows_play_no_part(kind, tmp_path):
    parts = [part(), part(name="belt")]
    plans = problem(kind, parts, title="Plan 2027"), problem(kind, parts[::-1], title="Plan 2028")
    numbers = [
        {row["ASSETNUM"]: row["PMNUM"] for row in exported(maintopt.solve(each), tmp_path, "maximo.csv")}
        for each in plans
    ]
    assert numbers[0] == numbers[1]


def test_a_part_is_the_same_task_in_intervals_and_in_a_calendar():
    ids = {maintopt.solve(problem(kind, [part()])).items.task_id[0] for kind in ("intervals", "calendar")}
    assert len(ids) == 1


def jobs(result):
    return {row["start_date"]: (row["id"], row["status"]) for row in result.to_dict()["tables"]["events"]}


def by_hand(start, dates, **keys):
    return maintopt.evaluate(problem("calendar", [part(periods=dates)], start_date=start, periods=20, **keys))


def test_a_job_keeps_its_id_when_the_calendar_starts_later():
    first, second = by_hand("2027-01-04", ["2027-01-18", "2027-03-15"]), by_hand("2027-02-01", ["2027-03-15"])
    assert jobs(second)["2027-03-15"] == jobs(first)["2027-03-15"] != jobs(first)["2027-01-18"]


def test_a_job_that_is_moved_keeps_its_id_and_no_later_job_takes_it(tmp_path):
    first = by_hand("2027-01-04", ["2027-01-18", "2027-03-15"])
    maintopt.save(first, tmp_path / "issued.json")
    second = by_hand("2027-02-01", ["2027-03-29"], issued=str(tmp_path / "issued.json"))
    assert jobs(second) == {"2027-03-29": jobs(first)["2027-03-15"]}
    third = by_hand("2027-02-01", ["2027-03-15", "2027-03-29"], issued=second)
    assert jobs(third)["2027-03-29"] == jobs(first)["2027-03-15"] != jobs(third)["2027-03-15"]


def test_an_issued_job_that_is_no_longer_planned_is_cancelled():
    first = by_hand("2027-01-04", ["2027-01-18", "2027-03-15"])
    second = by_hand("2027-01-04", ["2027-01-18"], issued=first.to_dict())
    assert jobs(second) == jobs(first) | {"2027-03-15": (jobs(first)["2027-03-15"][0], "cancelled")}


@pytest.mark.parametrize("issued", ["missing.json", {"format": 1}, 7])
def test_an_issued_plan_that_is_none_is_a_fault(issued):
    with pytest.raises(maintopt.InputError):
        by_hand("2027-01-04", [1], issued=issued)


def test_a_calendar_of_the_first_release_hands_on_its_ids(tmp_path):
    stored = STORED / "results" / "calendar.json"
    old = maintopt.Result.from_dict(json.loads(stored.read_text()))
    assert "task_id" not in old.items
    new = maintopt.solve(STORED / "problems" / "calendar.yaml", overrides={"issued": str(stored)})
    assert set(new.tables["events"].id) == set(old.tables["events"].id)
    numbers = [[row["PMNUM"] for row in exported(each, tmp_path, "maximo.csv")] for each in (old, new)]
    assert numbers[0] == numbers[1]


def test_a_booking_of_the_first_release_hands_on_its_ids():
    stored = STORED / "results" / "booking.json"
    new = maintopt.solve(STORED / "problems" / "booking.yaml", overrides={"previous_plan": str(stored)})
    assert set(new.tables["events"].id) == {
        row["id"] for row in json.loads(stored.read_text())["tables"]["events"]
    }


def test_months_are_the_calendars_in_a_booking_as_in_a_calendar():
    life = {"distribution": "weibull", "scale": 12, "shape": 3}
    keys = {"time_unit": "month", "start_date": "2027-01-01"}
    calendar = maintopt.evaluate(problem("calendar", [part(life=life, periods=[2])], period_length=1, **keys))
    ship = part(life=life, service_duration=1, start="2027-03-01")
    booking = maintopt.evaluate({"kind": "booking", "horizon": 12, "systems": [ship], **keys})
    assert list(jobs(calendar)) == list(jobs(booking)) == ["2027-03-01"]
    assert booking.summary["within_limits"]
    assert booking.items.start[0] == 2


@pytest.mark.parametrize(
    ("every", "last", "dates"),
    [
        ("1 month", "2026-12-31", ["2027-01-31", "2027-02-28", "2027-03-31"]),
        ("3 months", "2026-11-30", ["2027-02-28", "2027-05-30", "2027-08-30"]),
    ],
)
def test_a_task_by_months_comes_back_to_its_day(every, last, dates, tmp_path):
    own = part(last_pm=last, allowed_intervals=[every], max_interval=every)
    result = maintopt.solve(problem("intervals", [own]))
    (event,) = exported(result, tmp_path, "plan.ics")
    start = datetime.datetime.combine(event["dtstart"].dt, datetime.time())
    assert [
        str(each.date()) for each in rrulestr(event["rrule"].to_ical().decode(), dtstart=start)[:3]
    ] == dates


@pytest.mark.parametrize(("zone", "stamp"), [(None, ""), ("Europe/Berlin", "+01:00")])
def test_a_date_has_a_zone_only_if_the_problem_gives_one(zone, stamp, tmp_path):
    result = by_hand("2027-01-04", ["2027-01-18"], time_zone=zone)
    assert (
        exported(result, tmp_path, "maximo-orders.csv")[0]["TARGSTARTDATE"] == f"2027-01-18T00:00:00{stamp}"
    )


def test_a_zone_that_is_misspelt_is_named():
    with pytest.raises(maintopt.InputError, match="Europe/Berlin"):
        by_hand("2027-01-04", [1], time_zone="Europe/Berlim")


def block(name, **keys):
    life = {"distribution": "weibull", "scale": 9000, "shape": 3}
    return part(name=name, life=life, policy="block", current_interval=4240, pm_labour=5, **keys)


def test_per_year_is_per_calendar_year_whatever_the_use():
    # 4,240 running hours at 16 a day are 265 days.
    always, shifts = (
        maintopt.evaluate(problem("intervals", [block("a")], time_unit="hour", usage_per_day=use)).summary
        for use in (None, "16 h")
    )
    assert shifts["pms_per_year"] == pytest.approx(365 / 265)
    assert shifts["cost_per_year"] == pytest.approx(always["cost_per_year"] * 16 / 24)


def test_parts_of_different_use_add_up_by_the_calendar():
    parts = [block("a", usage_per_day="16 h"), block("b", usage_per_day="8 h")]
    whole = maintopt.evaluate(problem("intervals", parts, time_unit="hour"))
    alone = [maintopt.evaluate(problem("intervals", [each], time_unit="hour")).summary for each in parts]
    assert whole.items.pms_per_year.tolist() == pytest.approx([365 / 265, 365 / 530])
    for key in ("cost_per_year", "labour_per_year", "failures_per_year"):
        assert whole.summary[key] == pytest.approx(sum(each[key] for each in alone))


@pytest.mark.parametrize("uses", [("16 h", "16 h"), ("16 h", "8 h")])
def test_a_limit_per_year_is_for_a_calendar_year(uses):
    parts = [block(name, usage_per_day=use) for name, use in zip("ab", uses, strict=True)]
    given = problem("intervals", parts, time_unit="hour", limits={"labour_rate": "8 per year"})
    planned = maintopt.solve(given)
    assert planned.summary["labour_per_year"] == pytest.approx(8, rel=1e-3)
    played = maintopt.simulate(given, runs=2000, workers=1)
    assert played.summary["cost_per_year"] == pytest.approx(planned.summary["cost_per_year"], rel=0.05)
