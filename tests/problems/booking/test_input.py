"""Fleets as people write them, and the messages for what is wrong."""

import json

import pandas as pd
import pytest

import maintopt
from tests.fleets import MODES, dock, tug
from tests.plants import ROOT, faults_of, only_fault

SHEET = """\
System;Distribution;Scale;Shape;Age;Service time;PM cost;Failure cost;Derating;Earliest;Latest
a;weibull;120;3;60,5;2;900;9.000;"slow: 50 % at 60; crawl: 0,2 at 130";{};
b;weibull;120;3;70;2;900;9.000;none;;{}
"""
LISTED = [tug("a", age=60.5, derating=MODES, earliest=8), tug("b", age=70, latest=9)]


@pytest.mark.parametrize(
    "dates",
    [
        ("12.01.2027", "13.01.2027"),
        ("12/01/2027", "13/01/2027"),
        ("1/12/27", "1/13/27"),
        ("8", "Jan 13, 2027"),
    ],
)
def test_a_sheet_gives_what_a_list_does(write, dates):
    problem = dock(start_date="2027-01-04") | {"systems": str(write("fleet.csv", SHEET.format(*dates)))}
    expected = maintopt.solve(dock(*LISTED))
    assert maintopt.solve(problem).objective == pytest.approx(expected.objective, rel=1e-12)


def test_dates_in_a_frame_or_a_workbook_are_dates(tmp_path):
    frame = pd.DataFrame(LISTED).assign(earliest=pd.to_datetime(["2027-01-12", None]))
    pd.concat([frame.drop(columns=["life", "derating"]), pd.DataFrame(list(frame["life"]))], axis=1).to_excel(
        tmp_path / "fleet.xlsx", index=False
    )
    for systems in (frame, str(tmp_path / "fleet.xlsx")):
        assert maintopt.solve(dock(start_date="2027-01-04") | {"systems": systems}).items["start"][0] == 8


def test_a_date_whose_order_nothing_shows_is_refused(write):
    table = write("fleet.csv", SHEET.format("12/01/2027", ""))
    fault = only_fault(dock(start_date="2027-01-04") | {"systems": str(table)})
    assert (fault.cell, fault.message) == ("J2", "could have its day or its month first")


@pytest.mark.parametrize(
    ("keys", "own", "words"),
    [
        ({}, {"latest": "2027-01-09"}, "no start_date"),
        ({"start_date": "2027-02-30"}, {"latest": "2027-03-09"}, "no day of the calendar"),
        ({"start_date": "2027-01-04"}, {"latest": 46400}, "spreadsheet's number"),
        ({"start_date": "2027-01-04"}, {"latest": "2027-01-09T10:00Z"}, "has a time zone"),
        ({"start_date": "2027-01-04"}, {"latest": "soon"}, "neither a time nor a date"),
        ({"start_date": "2027-01-04", "horizon": "2027-01-01"}, {}, "after the start"),
        ({"start_date": "2027-01-04", "time_unit": None}, {}, "needed with a start_date"),
        ({"start_date": "2027-01-04", "weekends": "closed", "slot": 7}, {}, "longer than a day"),
        ({"weekends": "closed"}, {}, "without a start_date"),
        ({"weekend_days": ["friday"]}, {}, "no effect"),
        ({"closed": [12, 15]}, {}, "[[12, 15]"),
        ({"closed": [[1, 2], [5, 5], [3, "x"]]}, {}, "does not end after it starts; and entry 2"),
        ({"units": 1.5}, {}, "whole number"),
        ({"horizon": 0.5}, {}, "shorter than one slot"),
        ({"horizon": 1e7}, {}, "200,000 are the most"),
        ({"horizon": None, "slot": 1e-5}, {}, "is needed"),
        ({"elapsed": 2}, {}, "no previous_plan"),
        ({"previous_plan": [{"name": "a", "strat": 2}]}, {}, "Did you mean 'start'?"),
        ({}, {"earliest": 5, "latest": 4}, "before earliest"),
        ({}, {"pm_cost": 0}, "constant servicing free"),
        ({}, {"age": 5000}, "one unit"),
        ({}, {"life": {"distribution": "geometric", "p": 0.1}}, "continuous time"),
        ({}, {"status": "in progress"}, "how much work is left"),
        ({}, {"status": "failed", "remaining_duration": 2}, "only for a job in progress"),
        ({}, {"frozen": True}, "no booking to keep"),
        ({}, {"frozen": True, "start": -1}, "in the past"),
        ({"derating": MODES}, {"mode": "slwo"}, "Did you mean 'slow'?"),
        ({}, {"derating": [{"name": "slow", "ageing_rate": 50}]}, "cost_rate of 'slow', which is missing"),
        ({}, {"derating": [MODES[0], MODES[0]]}, "is taken"),
        ({}, {"derating": "slow"}, "slow: 0.5 at 14"),
    ],
)
def test_a_fault_says_what_is_wrong(keys, own, words):
    assert words in str(only_fault(dock(tug("a", **own), **keys)))


def test_faults_come_all_at_once():
    problem = dock(tug("a", age=-1), tug("b", status="lost"), closed=[[2, 1]], slot=0)
    assert len(faults_of(problem)) == 4


def test_a_loaded_or_typed_problem_solves_alike():
    path = ROOT / "problems/booking/harbour.yaml"
    expected, problem = maintopt.solve(path), maintopt.load(path)
    for copy in (problem, json.loads(problem.model_dump_json())):
        assert maintopt.solve(copy).provenance["problem_hash"] == expected.provenance["problem_hash"]
    mode = maintopt.kinds.Mode(name="slow", ageing_rate="50 %", cost_rate="420 per week")
    system = maintopt.kinds.BookedSystem(**tug("a", age=90, earliest="2027-01-12", derating=[mode]))
    typed = maintopt.kinds.BookingProblem(
        time_unit="day", start_date="2027-01-04", horizon=20, systems=[system]
    )
    plain = dock(tug("a", age=90, earliest=8, derating=MODES[:1]))
    assert maintopt.solve(typed).objective == pytest.approx(maintopt.solve(plain).objective)
