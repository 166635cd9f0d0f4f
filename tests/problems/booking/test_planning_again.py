"""Re-planning, dates, and bookings made by hand."""

import datetime

import pandas as pd
import pytest
import vobject

import maintopt
from maintopt.cli.commands import run
from tests.fleets import MODES, dock, tug
from tests.plants import ROOT, only_fault

HARBOUR = ROOT / "problems/booking/harbour.yaml"
MONDAY = "2027-01-04"


def column(result, key):
    return [item[key] for item in result.to_dict()["items"]]


def pair(**keys):
    return dock(tug("a", age=60), tug("b", age=59), **keys)


def events_in(result, tmp_path):
    maintopt.save(result, tmp_path / "plan.ics")
    return vobject.readOne((tmp_path / "plan.ics").read_text()).contents.get("vevent", [])


def test_a_small_change_in_a_prognosis_moves_nothing_once_moving_costs():
    first, older = maintopt.solve(pair()), {"systems.b.age": 61}
    assert column(first, "start") == [0, 2]
    free = maintopt.solve(pair(previous_plan=first, elapsed=0), overrides=older)
    assert free.tables["moves"][["name", "change", "moved_by"]].values.tolist() == [
        ["a", "moved", 2],
        ["b", "moved", -2],
    ]
    held = maintopt.solve(pair(previous_plan=first, elapsed=0, move_cost=20), overrides=older)
    assert (column(held, "start"), held.summary["moved"], "moves" in held.tables) == ([0, 2], 0, False)
    large = maintopt.solve(
        pair(previous_plan=first, elapsed=0, move_cost=20), overrides={"systems.b.age": 120}
    )
    assert (column(large, "start"), large.summary["move_cost"]) == ([2, 0], 40)
    assert large.objective == pytest.approx(large.summary["net_cost"] + 40)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_any_report_can_be_the_previous_plan_on_a_later_day(tmp_path, suffix):
    first = maintopt.solve(HARBOUR)
    maintopt.save(first, path := tmp_path / f"plan.{suffix}")
    later = {
        "previous_plan": str(path),
        "start_date": "2027-03-02",
        "systems.Tug Erika.remaining_duration": 2,
    }
    again = maintopt.solve(HARBOUR, overrides=later)
    assert column(again, "start_date")[:4] == column(first, "start_date")[:4]
    assert (again.summary["moved"], again.warnings) == (0, first.warnings)
    assert maintopt.evaluate(HARBOUR, overrides={"previous_plan": str(path)}).objective == pytest.approx(
        first.objective
    )
    with pytest.raises(maintopt.InputError, match="is an input"):
        maintopt.save(again, path)


def test_a_plan_without_dates_is_shifted_by_the_time_elapsed():
    plan = [{"name": "a", "start": 1}, {"name": "b", "start": 9}, {"name": "sold", "start": 5}]
    result = maintopt.solve(pair(previous_plan=plan, elapsed=3, move_cost=1e6))
    assert column(result, "start") == [0, 6]
    assert (result.tables["moves"]["change"].tolist(), result.summary["move_cost"]) == (
        ["missed", "dropped"],
        0,
    )
    assert [warning.split(":")[0] for warning in result.warnings] == ["sold", "a"]
    assert "Give elapsed" in maintopt.solve(pair(previous_plan=plan)).warnings[-1]


def test_what_is_under_way_frozen_or_failed_comes_first():
    systems = [
        tug("worn", age=200),
        tug("on the unit", remaining_duration=2.5),
        tug("broken", status="failed", repair_duration=4, start=15),
        tug("soon", age=0, start=4),
        tug("later", age=0, start=16),
    ]
    result = maintopt.solve(dock(*systems, frozen_until=7, move_cost=1))
    assert column(result, "start") == [10, 0, 6, 4, None]
    assert column(result, "expected_spend")[1:3] == [0, 9000]
    changes = result.tables["moves"].set_index("name")["change"].to_dict()
    assert (changes, result.summary["move_cost"]) == (
        {"worn": "new", "broken": "failed", "later": "dropped"},
        1,
    )


def test_a_frozen_booking_keeps_its_own_mode_and_else_takes_the_best():
    worn = tug("worn", age=200, start=9, frozen=True, derating=MODES)
    assert column(maintopt.solve(dock(worn)), "mode") == ["crawl"]
    assert column(maintopt.solve(dock(worn | {"mode": "Slow"})), "mode") == ["slow"]
    assert column(maintopt.solve(dock(worn | {"mode": "full load"})), "mode") == [None]


def test_dates_mean_what_the_same_times_do():
    timed = dock(tug("a", earliest=3, latest=5), tug("b", age=70), closed=[[0, 2], [4, 5]], horizon=21)
    dated = dock(
        tug("a", earliest="7 Jan 2027", latest=datetime.date(2027, 1, 9)),
        tug("b", age=70),
        closed=[{"from": MONDAY, "to": "06.01.2027"}, "2027-01-08"],
        horizon="2027-01-25",
        start_date=MONDAY,
    )
    plain, result = maintopt.solve(timed), maintopt.solve(dated)
    assert (result.objective, column(result, "start")) == (plain.objective, [5, 2])
    assert column(result, "start_date") + column(result, "end_date") == [
        f"2027-01-{day:02}" for day in (9, 6, 11, 8)
    ]


def test_a_latest_date_lasts_all_that_day():
    problem = dock(tug("a", age=0, latest="2027-01-05"), start_date=f"{MONDAY} 06:00", slot="8 h")
    assert column(maintopt.solve(problem), "start_date") == ["2027-01-05 22:00"]


def test_no_job_spans_a_closed_weekend_and_one_that_pauses_pays_for_it():
    problem = dock(tug("a", age=99, service_duration=3, downtime_cost=10), start_date="2027-01-07")
    free, closed, paused = (
        maintopt.solve(problem | {"weekends": each}) for each in ("open", "closed", "paused")
    )
    assert [column(each, "start") + column(each, "end") for each in (free, closed, paused)] == [
        [0, 3],
        [4, 7],
        [0, 5],
    ]
    assert paused.objective == pytest.approx(free.objective + 2 * 10)
    gulf = maintopt.solve(problem | {"weekends": "closed", "weekend_days": ["Fri", "Sat"]})
    assert column(gulf, "start_date") == ["2027-01-10"]


def test_a_job_too_long_for_a_week_is_named():
    problem = dock(tug("long", service_duration=6), start_date=MONDAY, weekends="closed")
    assert "too long for any open stretch" in maintopt.solve(problem).warnings[0]
    assert (
        "Set weekends to paused" in maintopt.solve(problem, overrides={"systems.0.latest": 9}).story.lead[0]
    )


def test_a_system_that_is_due_and_left_out_is_warned_of():
    result = maintopt.solve(dock(tug("a", age=90), tug("b", age=80), tug("young", age=0), horizon=3))
    assert [warning.split(", but")[0] for warning in result.warnings] == ["b: due within the horizon"]


def test_jobs_that_clash_are_named_and_no_others(write, capsys):
    systems = [
        tug("a", latest=1),
        tug("bystander", latest=9),
        tug("b", latest=3),
        tug("c", earliest=1, latest=3),
    ]
    result = maintopt.solve(dock(*systems))
    assert (result.status, column(result, "blocking")) == ("infeasible", [True, False, True, True])
    assert result.story.lead[0] == "They need 6 days of work from day 0 to day 5, and the unit has 5 days."
    path = write("dock.json", pd.Series(dock(*systems)).to_json())
    assert run(["solve", str(path), "-o", str(path.with_suffix(".ics"))]) == 3
    assert "a, b and c cannot all fit" in capsys.readouterr().out


def test_a_clash_that_no_count_of_days_shows_is_found_too(backend):
    systems = [tug(name, service_duration=3, latest=9) for name in "abc"]
    result = maintopt.solve(dock(*systems, start_date=MONDAY, weekends="closed"), solver=backend)
    assert result.story.lead[0].startswith("No order of them fits")


def test_a_booking_made_by_hand_is_priced_with_every_rule_that_it_breaks():
    systems = [
        tug("fine", start=0),
        tug("crowded", start=1),
        tug("shut", start=5),
        tug("askew", start=8.5, earliest=9),
        tug("long", start=19, latest=15),
        tug("forgotten", latest=15),
        tug("broken", status="failed"),
    ]
    result = maintopt.evaluate(dock(*systems, closed=[[6, 7]]))
    assert result.tables["breaches"].values.tolist() == [
        ["crowded", "finds no unit free, beside fine"],
        ["shut", "runs while the unit is closed"],
        ["askew", "does not start on a slot"],
        ["askew", "starts before its earliest"],
        ["long", "ends after the horizon"],
        ["long", "starts after its latest"],
        ["forgotten", "has a latest start, and is not booked"],
        ["broken", "has failed, and is not booked"],
    ]
    assert result.story.headline.startswith("This booking breaks 8 rules")
    assert only_fault(pair(), maintopt.evaluate).message == "is given for no system"


def test_a_new_calendar_updates_the_same_events_and_cancels_those_dropped(tmp_path):
    first = maintopt.solve(pair(start_date=MONDAY))
    before = events_in(first, tmp_path)
    assert [(each.summary.value, each.dtstart.value.day, each.dtend.value.day) for each in before] == [
        ("Service: a", 4, 6),
        ("Service: b", 6, 8),
    ]
    again = maintopt.solve(
        pair(start_date=MONDAY, previous_plan=first, title="New"), overrides={"systems.a.age": 0}
    )
    after = events_in(again, tmp_path)
    assert [each.uid.value for each in after] == [each.uid.value for each in before]
    assert [(each.status.value, each.dtstart.value.day) for each in after] == [
        ("CANCELLED", 4),
        ("CONFIRMED", 4),
    ]
    assert int(after[0].sequence.value) >= int(before[0].sequence.value)
    other = events_in(maintopt.solve(pair(start_date=MONDAY, fleet="other")), tmp_path)
    assert not {each.uid.value for each in other} & {each.uid.value for each in before}


def test_a_time_zone_reaches_the_calendar(tmp_path):
    (event, _) = events_in(maintopt.solve(pair(start_date=f"{MONDAY}T06:00+01:00")), tmp_path)
    assert event.dtstart.value == datetime.datetime(2027, 1, 4, 5, tzinfo=datetime.UTC)


def test_a_calendar_needs_dates(tmp_path):
    with pytest.raises(maintopt.InputError, match="Give it a start_date"):
        maintopt.save(maintopt.solve(pair()), tmp_path / "plan.ics")
    assert not list(tmp_path.iterdir())


def test_names_stay_text_in_every_report(tmp_path):
    name = "=<script>a;b,c\\d $x$ " + "\u00e9" * 60 + "\r\nEND:VEVENT"
    result = maintopt.solve(
        dock(tug(name, age=99, earliest=3), start_date=MONDAY, derating=[MODES[0] | {"name": name}])
    )
    (event,) = events_in(result, tmp_path)
    assert event.summary.value == f"Service: {name.replace(chr(13) + chr(10), '  ')}"
    maintopt.save(result, *(tmp_path / f"plan.{suffix}" for suffix in ("html", "xlsx", "csv")))
    assert "<script>" not in (tmp_path / "plan.html").read_text()
    assert maintopt.Result.from_dict(result.to_dict()).to_dict() == result.to_dict()


def test_a_repair_can_be_held_back():
    problem = dock(tug("a", status="failed", earliest=6, start=0))
    assert column(maintopt.solve(problem), "start") == [6]
    assert maintopt.evaluate(problem).tables["breaches"]["breach"].tolist() == ["starts before its earliest"]


def test_jobs_keep_their_units_and_two_on_one_are_a_breach():
    plan = [
        {"name": "a", "start": 0, "unit": 1},
        {"name": "b", "start": 0, "unit": 2},
        {"name": "c", "start": 3, "unit": 1},
    ]
    systems = [tug("a", age=1), tug("b", remaining_duration=3), tug("c")]
    result = maintopt.solve(dock(*systems, units=2, previous_plan=plan, elapsed=3, frozen_until=9))
    assert column(result, "unit") == [None, 2, 1]
    assert (result.tables["moves"]["change"].tolist(), result.warnings) == (["done"], [])
    doubled = maintopt.evaluate(dock(tug("a", start=2, unit=2), tug("b", start=3, unit=2), units=2))
    assert doubled.tables["breaches"].values.tolist() == [["b", "finds its own unit taken"]]


def test_evaluate_derates_nothing_by_itself():
    problem = dock(tug("a", start=0), tug("b", age=150), derating=MODES)
    assert maintopt.evaluate(problem).objective == maintopt.evaluate(problem | {"derating": "none"}).objective


def test_a_system_that_left_the_fleet_is_cancelled(tmp_path):
    first = maintopt.solve(pair(start_date=MONDAY))
    again = maintopt.solve(dock(tug("a", age=60), start_date=MONDAY, previous_plan=first))
    assert [each.status.value for each in events_in(again, tmp_path)] == ["CONFIRMED", "CANCELLED"]


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_previous_plan_brings_its_time_unit(tmp_path, suffix):
    maintopt.save(maintopt.solve(pair()), path := tmp_path / f"plan.{suffix}")
    problem = pair(time_unit="hour", horizon=99, previous_plan=str(path), elapsed=0)
    assert column(maintopt.evaluate(problem), "start") == [0, 48]


def test_in_slots_of_days_a_plain_date_is_the_slot_that_begins_on_it():
    systems = [tug("a", start="2027-01-04", frozen=True), tug("b", age=99, service_duration=1)]
    result = maintopt.solve(dock(*systems, start_date=f"{MONDAY} 08:00", closed=["2027-01-06"]))
    assert column(result, "start_date") == ["2027-01-04 08:00", "2027-01-07 08:00"]


@pytest.mark.parametrize(
    ("keys", "own", "words"),
    [
        ({"closed": ["2027-01-05", "2027-01-12"]}, {}, "two single days"),
        ({"frozen_until": 5}, {}, "no bookings to keep"),
        ({}, {"start": 2.5}, "Slots count from start_date"),
        ({}, {"earliest": 50}, "due, but"),
        ({"derating": MODES}, {"age": 150, "earliest": 9, "mode": "full load"}, "only binds with frozen"),
        ({}, {"status": "failed", "start": 9, "frozen": True}, "no longer frozen"),
    ],
)
def test_input_that_is_unlikely_to_be_meant_is_warned_of(keys, own, words):
    assert words in " ".join(maintopt.solve(dock(tug("a", **own), start_date=MONDAY, **keys)).warnings)
