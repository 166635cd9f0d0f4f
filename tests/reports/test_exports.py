"""Plans as iCalendar and as import sheets, read back by other libraries."""

import csv
import datetime
import itertools

import numpy as np
import openpyxl
import pytest
import vobject

import maintopt
from tests import calendars
from tests.plants import PUMP_STATION, ROOT, part, plant, weibull

START = {"start_date": "2027-01-04"}


def exported(result, path):
    maintopt.save(result, path)
    if path.suffix == ".ics":
        return vobject.readOne(path.read_text(encoding="utf-8")).vevent_list
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


@pytest.fixture(scope="module")
def year():
    return maintopt.solve(ROOT / "problems/calendar/pump-station.yaml", gap=0.01)


def test_another_parser_reads_a_calendars_events(year, tmp_path):
    events, work = exported(year, tmp_path / "plan.ics"), year.tables["work"]
    assert [(each.summary.value, str(each.dtstart.value)) for each in events] == [
        (f"Renew: {row.name}", row.date) for row in work.itertuples()
    ]
    assert len({each.uid.value for each in events}) == len(work)


def test_orders_keep_every_date(year, tmp_path):
    dates = year.tables["work"].date.tolist()
    for system, key in (("maximo", "TARGSTARTDATE"), ("sap", "GSTRP"), ("odoo", "schedule_date")):
        assert [row[key][:10] for row in exported(year, tmp_path / f"plan.{system}-orders.csv")] == dates


def test_a_calendars_recurring_sheet_keeps_the_rules_and_costs_what_is_reported(year, tmp_path):
    work = []
    for row in exported(year, tmp_path / "plan.maximo.csv"):
        assert row["FREQUNIT"] == "WEEKS"
        first = (datetime.date.fromisoformat(row["NEXTDATE"][:10]) - datetime.date(2027, 1, 4)).days // 7
        work.append({"part": row["ASSETNUM"], "periods": list(range(first, 52, int(row["FREQUENCY"])))})
    again = maintopt.evaluate(ROOT / "problems/calendar/pump-station.yaml", overrides={"plan": work})
    assert again.summary["within_limits"]
    assert again.objective - year.objective == pytest.approx(year.summary["rounding_cost"])


def test_a_calendar_that_cannot_repeat_says_so(tmp_path):
    result = maintopt.solve(calendars.dated(calendars.part(fixed=[0, 1], forbidden=[2])))
    with pytest.raises(maintopt.InputError, match=r"sap-orders\.csv"):
        maintopt.save(result, tmp_path / "plan.sap.csv")
    assert not list(tmp_path.iterdir())


def test_intervals_are_rounded_the_cheapest_way_that_keeps_the_limit(backend):
    parts = [
        part(f"p{at}", weibull(scale), pm_duration=0.1, repair_duration=2)
        for at, scale in enumerate((20, 31, 47))
    ]
    problem = plant(*parts, time_unit="day", limits={"availability": 0.93})
    result = maintopt.solve(problem | START, solver=backend, gap=1e-7)
    assert result.summary["availability"] == pytest.approx(0.93)
    costs = []
    for days in itertools.product(*([np.floor(each), np.ceil(each)] for each in result.items.interval)):
        priced = maintopt.evaluate(
            problem, overrides={f"components.{at}.current_interval": each for at, each in enumerate(days)}
        )
        costs.append(priced.objective if priced.summary["within_limits"] else np.inf)
    assert np.inf in costs
    assert result.summary["rounded_cost_rate"] == pytest.approx(min(costs))
    assert result.summary["rounding_cost_rate"] == pytest.approx(min(costs) - result.objective)


def test_each_system_gets_its_own_fields(write, tmp_path):
    table = "name,equipment,scale,shape,pm_cost,failure_cost,policy,last_pm,allowed_intervals,usage_per_day\n"
    table += "=seal,007,3000,3,1,9,age,2026-12-25,1008 h,12 h\nbelt,,5000,3,1,9,block,2026-10-31,3 months,\n"
    result = maintopt.solve(write("parts.csv", table), overrides=START | {"time_unit": "hour"})

    def fields(system, *keys):
        return [[row[key] for key in keys] for row in exported(result, tmp_path / f"plan.{system}.csv")]

    assert fields("maximo", "ASSETNUM", "FREQUENCY", "FREQUNIT", "NEXTDATE", "USETARGETDATE") == [
        ["007", "12", "WEEKS", "2027-03-19T00:00:00", "0"],
        ["belt", "3", "MONTHS", "2027-01-31T00:00:00", "1"],
    ]
    assert fields("sap", "ZYKL1", "ZEIEH", "STADT") == [
        ["12", "WK", "2026-12-25"],
        ["3", "MON", "2026-11-02"],
    ]
    assert fields("odoo", "repeat_interval", "repeat_unit", "schedule_date")[0] == [
        "12",
        "week",
        "2027-03-19 00:00:00",
    ]
    maintopt.save(result, tmp_path / "plan.odoo.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "plan.odoo.xlsx").active.values)
    assert (rows[0][:2], rows[1][:2]) == (("name", "equipment_id"), ("Renew: =seal", "007"))
    seal, belt = (each.getrruleset() for each in exported(result, tmp_path / "plan.ics"))
    assert [str(each.date()) for each in (seal[1], belt[1])] == ["2027-06-11", "2027-04-30"]


def test_the_pump_station_keeps_its_limits_in_whole_days():
    result = maintopt.solve(PUMP_STATION, overrides=START)
    assert result.summary["rounded_availability"] >= 0.9845
    assert 0 <= result.summary["rounding_cost_rate"] < 1e-3 * result.objective


def test_a_booking_is_exported_as_orders(tmp_path):
    result = maintopt.solve(ROOT / "problems/booking/harbour.yaml")
    planned = result.tables["events"].query("status == 'planned'")
    assert [
        row["GSTRP"] for row in exported(result, tmp_path / "plan.sap.csv")
    ] == planned.start_date.tolist()


@pytest.mark.parametrize(
    ("keys", "words"),
    [({}, "--set start_date"), (START | {"components.0.max_interval": "5 h"}, "No whole number of days")],
)
def test_an_interval_plan_that_cannot_be_exported_says_why(tmp_path, keys, words):
    with pytest.raises(maintopt.InputError, match=words):
        maintopt.save(
            maintopt.solve(plant(part(), time_unit="day"), overrides=keys), tmp_path / "plan.odoo.csv"
        )


def test_a_part_that_is_past_its_interval_is_named():
    parts = part("old", age=5000), part("young", age=1)
    result = maintopt.solve(plant(*parts, time_unit="day", start_date="2027-01-04"))
    assert list(result.warnings) == ["old: already past its interval, so due at once."]
