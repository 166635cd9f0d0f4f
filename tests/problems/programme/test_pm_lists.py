"""PM lists as asset systems export them, with no problem file. All of them are made up."""

import pytest

import maintopt
from maintopt.inputs.frequencies import Frequency
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.values import Context

START = {"start_date": "2027-01-04"}
MAXIMO = """\
PMNUM,DESCRIPTION,ASSETNUM,LOCATION,SITEID,FREQUENCY,FREQUNIT,NEXTDATE,CRAFT,LABORHRS,STATUS,WORKTYPE
1001,Pump inspection,00417,BR430,BEDFORD,3,MONTHS,2027-02-15T00:00:00+00:00,MECH,2.5,ACTIVE,PM
1001,Pump inspection,00417,BR430,BEDFORD,3,MONTHS,2027-02-15T00:00:00+00:00,ELECT,1,ACTIVE,PM
1002,Roof walk,,ROOF,BEDFORD,26,WEEKS,2027-03-01T00:00:00+00:00,MECH,1:30,ACTIVE,PM
1003,Old round,00418,BR430,BEDFORD,1,DAYS,,MECH,1,INACTIVE,PM
"""
SAP = """\
Maintenance Plan;Description;Equipment;Description;Cycle;Unit;Main WorkCtr;Work;Unit;Type;Planned date
70001;Lager schmieren;10004711;Pumpe 1;12;MON;MECH01;90;MIN;PM02;15.03.2027
70002;Filter wechseln;10004711;Pumpe 1;4;WK;ELEK01;1,5;H;PM02;00.00.0000
"""


def test_a_maximo_list_is_a_programme(write):
    result = maintopt.solve(write("pm.csv", MAXIMO), overrides=START)
    columns = ["asset", "pm_number", "frequency", "jobs", "next_due"]
    assert result.items[columns].fillna("").values.tolist() == [
        ["00417", "1001", "quarterly", 4, "2027-02-15"],
        ["ROOF", "1002", "every 26 weeks", 2, "2027-03-01"],
        ["00418", "1003", "not active", 0, ""],
    ]
    assert dict(result.tables["crafts"][["craft", "hours"]].values) == {"ELECT": 4, "MECH": 13}
    assert any("another craft" in each for each in result.warnings) and any(
        "Old round: not active" in each for each in result.warnings
    )


def test_an_sap_list_is_a_programme(write):
    result = maintopt.solve(write("pm.csv", SAP), overrides=START)
    columns = ["task", "frequency", "hours", "team", "order_type"]
    assert result.items[columns].values.tolist() == [
        ["Lager schmieren", "yearly", 1.5, "MECH01", "PM02"],
        ["Filter wechseln", "every 4 weeks", 1.5, "ELEK01", "PM02"],
    ]
    # The task with no date joins the visit of the one that has one.
    assert result.summary["visits"] == 13


@pytest.mark.parametrize("system", ["maximo", "sap"])
def test_our_own_recurring_sheet_is_read_back(write, tmp_path, system):
    first = maintopt.solve(write("pm.csv", MAXIMO), overrides=START)
    maintopt.save(first, sheet := tmp_path / f"plan.{system}.csv")
    again = maintopt.solve(sheet, overrides=START | {"level_load": False})
    columns = ["asset", "pm_number", "interval", "next_due"]
    assert again.items[columns].values.tolist() == first.items[columns][:2].values.tolist()


def test_a_list_alone_starts_next_monday_and_says_so(write):
    result = maintopt.solve(write("pm.csv", "Asset,Task,Frequency\nP1,Grease,Monthly\n"))
    assert "next Monday" in result.warnings[0] and "count of jobs" in result.warnings[1]
    assert result.tables["events"].start_date.astype("M8[s]").dt.day_of_week.eq(0).all()


@pytest.mark.parametrize(
    ("text", "days"),
    {
        "Semi-Annual": 182.5,
        "Fortnightly": 14,
        "6M": 182.5,
        "12 MON": 365,
        "3 Monthly": 91.25,
        "every 3 months": 91.25,
        "2 Yearly": 730,
        "P3M": 91.25,
        "P1Y6M": 547.5,
        "Q": 91.25,
        "twice a year": 182.5,
        "4x per year": 91.25,
        "Six-monthly": 182.5,
        "every other week": 14,
        "13W": 91,
        "1.5 years": 547.5,
        "Daily": 1,
        "2 JHR": 730,
    }.items(),
)
def test_a_frequency_is_read_as_lists_write_it(text, days):
    assert Frequency("time").read(text, Context("day")) == pytest.approx(days)


@pytest.mark.parametrize("text", ["Bi-weekly", "bimonthly", "Bi-Annual"])
def test_a_frequency_with_two_meanings_is_asked_about(text):
    with pytest.raises(Unreadable, match="two different frequencies"):
        Frequency("time").read(text, Context("day"))


BAD = """Asset,Task,Frequency,Craft,Hours,Last done
P1,Grease,Monthly,Mech,1,2026-12-10
P1,Grease,Monthly,Mech,1,
P2,Align,Bi-weekly,Mech,2,
,Clean,Weekly,Mech,1,
P3,Oil,500 hours,Mech,1,
P4,Test,30,Elec,1,
P5,Test,Yearly,Elec,lots,
P6,Test,,Elec,1,
P7,Test,Yearly,Elec,1,2091-01-01
"""


def test_every_bad_row_is_named_at_once_and_none_is_dropped_in_silence(write):
    path = write("pm.csv", BAD)
    with pytest.raises(maintopt.InputError) as raised:
        maintopt.solve(path, overrides=START)
    assert [fault.cell for fault in raised.value.faults] == ["B3", "C4", "A5", "C6", "C7", "E8", "C9", "F10"]
    result = maintopt.solve(path, overrides=START, skip_bad_rows=True)
    assert (
        len(result.items) == 1
        and len(result.tables["skipped"]) == 8
        and "leaves out 8 bad rows" in result.story.headline
    )


def test_a_parts_sheet_with_a_fault_is_still_told_of_that(write):
    with pytest.raises(maintopt.InputError, match="failure_cost"):
        maintopt.solve(write("parts.csv", "name,asset,frequency,scale,shape,pm_cost\nseal,P1,30,100,2,5\n"))
