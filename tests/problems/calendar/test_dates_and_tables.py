"""Dates, usage, crafts and groups as people give them."""

import json

import pytest

import maintopt
from tests.calendars import calendar, dated, part
from tests.plants import ROOT, faults_of, only_fault

TABLE = """\
Name;Group;Scale (days);Shape;PM cost;Failure cost;Last PM;Fitter (h);PM labour electrician (min);Forbidden
a;north;40;2,5;10;60;21.12.2026;4;;"04.01.2027 to 17.01.2027; 5"
b;North;55;3;12;90;01.12.2026;3,5;90;
"""


def test_months_follow_the_calendar_without_drift():
    problem = dated(
        part(scale=1000, shape=2, periods=[1, 2, 13, 37]),
        period_length="month",
        periods=40,
        start_date="2027-01-31",
    )
    result = maintopt.evaluate(problem)
    assert result.items.dates[0] == ["2027-02-28", "2027-03-31", "2028-02-29", "2030-02-28"]
    assert result.summary["expected_failures"] == pytest.approx(
        sum(days**2 for days in (28, 31, 335, 730, 92)) / 1e6
    )
    assert result.tables["months"].expected_spend.sum() == pytest.approx(result.summary["expected_spend"])


def test_rules_by_date_are_those_by_number():
    by_date = dated(
        part(scale=40, forbidden=["2027-01-13 to 2027-01-18"], fixed=["2027-02-07"], pm_labour=5),
        capacity={"usual": 8, "2027-02-15": 2},
        shutdowns={"from": "2027-01-25", "to": "2027-01-31"},
        cost_factor={"usual": 1, "6 to 7": 2},
        setup_cost=4,
    )
    by_number = dated(
        part(scale=40, forbidden=[1, 2], fixed=[4], pm_labour=5),
        capacity=[8, 8, 8, 8, 8, 8, 2, 8],
        setup_cost=[4, 4, 4, 0, 4, 4, 4, 4],
        cost_factor=[1, 1, 1, 1, 1, 1, 2, 2],
    )
    assert maintopt.solve(by_date).to_dict()["items"] == maintopt.solve(by_number).to_dict()["items"]


def test_the_last_pm_and_the_usage_give_the_age_in_hours_or_in_kilometres():
    plain = maintopt.solve(dated(part(scale=40, age=14)))
    hours = dated(part(scale="640 h", last_pm="2026-12-21", age=None), usage_per_day="16 h", time_unit="hour")
    kilometres = dated(part(scale=12_000, last_pm="2026-12-21", age=None, usage_per_day=300))
    for problem, age in ((hours, 224), (kilometres, 4200)):
        result = maintopt.solve(problem)
        assert (result.objective, result.items.age[0]) == pytest.approx((plain.objective, age))
    assert "such as km" in " ".join(result.warnings)


def test_a_table_reads_as_the_same_parts_written_out(write):
    keys = {"capacity": {"fitter": 6, "electrician": 2}, "setup_cost": {"north": 5}}
    parts = [
        part("a", 40, age=14, group="north", pm_labour={"fitter": 4}, forbidden=[0, 1, 5], policy=None),
        part(
            "b",
            55,
            3,
            age=34,
            group="north",
            pm_labour={"fitter": 3.5, "electrician": 1.5},
            policy=None,
            pm_cost=12,
            failure_cost=90,
        ),
    ]
    problem, expected = (
        dated(**keys, components=write("parts.csv", TABLE)),
        maintopt.solve(dated(*parts, **keys)),
    )
    loaded = maintopt.load(problem)
    for each in (problem, loaded, json.loads(loaded.model_dump_json())):
        result = maintopt.solve(each)
        assert result.objective == pytest.approx(expected.objective)
        assert result.tables["load"].equals(expected.tables["load"])


def test_a_craft_column_and_typed_parts_do_too():
    keys = {"capacity": {"fitter": 6, "rigger": 0}, "periods": 8, "period_length": 20}
    typed = [
        maintopt.kinds.CalendarComponent(**part("a", pm_labour={"fitter": 4})),
        maintopt.kinds.CalendarComponent(**part("b", pm_labour=1, craft="Rigger")),
    ]
    result = maintopt.solve(maintopt.kinds.CalendarProblem(components=typed, **keys))
    assert (result.items.pms > 0).tolist() == [True, False]
    assert "b: its PM takes more than the 0 hours that the rigger has" in " ".join(result.warnings)


def test_the_tables_of_intervals_and_of_fit_are_read_as_they_are(tmp_path):
    fitted = maintopt.fit(ROOT / "problems/fit/pump-orders.csv", map=ROOT / "configs/maps/pump-orders.yaml")
    maintopt.save(fitted, path := tmp_path / "parts.xlsx")
    keys = {"kind": "calendar", "period_length": "month", "setup_cost": 300}
    result = maintopt.solve(keys | {"components": path, "start_date": "2026-07-30"}, gap=0.01)
    assert (result.items.age - fitted.items.age).tolist() == pytest.approx([30] * 24)
    assert not [each for each in result.warnings if "Did you mean" in each]
    station = keys | {"components": ROOT / "problems/intervals/pump-station.xlsx", "time_unit": "hour"}
    assert "taken as new" in " ".join(maintopt.solve(station, gap=0.01).warnings)


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx"])
def test_a_saved_plan_is_evaluated_again(tmp_path, suffix):
    problem = dated(part("a", 30), part("b", 900), part("c", 70), setup_cost=5)
    maintopt.save(result := maintopt.solve(problem), path := tmp_path / f"plan.{suffix}")
    assert maintopt.evaluate(problem | {"plan": path}).objective == result.objective


def test_a_work_list_and_current_intervals_are_calendars_too(write):
    problem = dated(part("a", current_interval="3 weeks", age=7), part("b"))
    result = maintopt.evaluate(problem)
    assert result.items.periods.tolist() == [[2, 5], []]
    work = write("work.csv", "Period,Date,Name\n0,20 Jan 2027,a\n0,2027-02-08,a\n")
    assert maintopt.evaluate(problem | {"plan": work}).objective == result.objective


def test_rules_outside_the_calendar_are_warned_of():
    result = maintopt.solve(dated(part(fixed=[8]), shutdowns=["2026-05-01"], cost_factor=[1] * 9))
    assert sum("outside the calendar" in each or "more entries" in each for each in result.warnings) == 3


@pytest.mark.parametrize(
    ("problem", "key", "words"),
    [
        (calendar(part(), capacity=[1, 2]), "capacity", "2 entries for 8 periods"),
        (calendar(part(), period_length=None), "period_length", "is missing"),
        (calendar(part(), start_date="2027-01-04"), "start_date", "needs a time_unit"),
        (calendar(part(forbidden=["2027-01-04"])), "forbidden", "no start_date"),
        (calendar(part(age=None, last_pm="2026-01-04")), "last_pm", "no start_date"),
        (dated(part(last_pm="2027-03-01")), "last_pm", "after start_date"),
        (dated(part(fixed=["2027-01-04 to 2027-02-01"])), "fixed", "one date for each PM"),
        (dated(part(forbidden=["03/04/2027"])), "forbidden", "day or its month"),
        (calendar(part(fixed=[2], forbidden=["1-3"])), "fixed", "also forbidden"),
        (calendar(part(fixed=[1.5])), "fixed", "is no period"),
        (calendar(part(pm_labour=2), capacity={"a": 1, "b": 1}), "pm_labour", "names no craft"),
        (
            calendar(part(pm_labour={"fiter": 2}), capacity={"fitter": 9}),
            "pm_labour.fiter",
            "Did you mean 'fitter'?",
        ),
        (calendar(part(), overtime_cost=3), "overtime_cost", "needs a capacity"),
        (calendar(part(group="x"), setup_cost={"x": 1, "y": 2}), "setup_cost.y", "no part's group"),
        (calendar(part(group="x"), part("b"), setup_cost={"x": 1}), "group", "has no setup_cost"),
        (calendar(part(), exclusive=[["seal", "Seel"]]), "exclusive.0", "Did you mean 'seal'?"),
        (calendar(part(age=1e9)), "age", "far past any life"),
        (calendar(*(part(f"p{at}") for at in range(130)), periods=1000), "components", "the limit is 119"),
    ],
)
def test_bad_input_is_named(problem, key, words):
    fault = only_fault(problem)
    assert (fault.key.endswith(key), words in str(fault)) == (True, True), fault


def test_all_bad_entries_of_a_list_come_at_once():
    (fault,) = faults_of(calendar(part(), setup_cost=[1, -2, 1, "x", 1, 1, 1, 1]))
    assert all(f"entry {at}" in str(fault) for at in (1, 3))


@pytest.mark.parametrize("months", [1, 2, 3, 6])
def test_a_bound_of_whole_months_counts_the_calendars_own(months):
    bounds = dict.fromkeys(("min_interval", "max_interval", "current_interval"), f"{months} months")
    problem = dated(part(shape=1, **bounds), start_date="2028-01-01", period_length="month", periods=14)
    result = maintopt.solve(problem)
    assert result.items.periods[0] == list(range(months, 14, months))
    assert result.tables["tasks"][["frequency", "frequency_unit"]].to_numpy().tolist() == [[months, "month"]]
    assert result.summary["current_within_limits"]


def test_months_are_never_taken_for_kilometres_nor_silently_for_running_hours():
    with pytest.raises(maintopt.InputError, match="'6 months' is a time"):
        maintopt.solve(dated(part(scale=40_000, usage_per_day=400, max_interval="6 months")))
    for cap, warned in (("6 months", True), ("4380 h", False)):
        result = maintopt.solve(dated(part(usage_per_day="8 h", max_interval=cap)))
        assert ("its max_interval counts running time" in " ".join(result.warnings)) == warned


def test_nothing_in_a_work_list_is_lost_without_a_word(write):
    plan = write("plan.csv", "name,date,period\na,2027-02-15,2\na,2027-02-17,\nb,,3\n")
    result = maintopt.evaluate(dated(part("a"), part("b", pm_duration=9), part("c"), plan=str(plan)))
    assert result.items.periods.tolist() == [[6], [3], []]
    for words in (
        "c: not in the plan",
        "a: the plan's 'date'",
        "a: the plan has two",
        "b: its PM lasts longer",
    ):
        assert words in " ".join(result.warnings)


def test_a_column_that_is_a_key_of_the_whole_problem_gets_a_warning(write):
    table = write("parts.csv", "name,scale,shape,pm_cost,failure_cost,Setup cost\na,90,3,1,9,900\n")
    assert "'Setup cost' is not used" in " ".join(maintopt.solve(dated(components=str(table))).warnings)
