"""The dates of a programme, against a search of every plan and against cases that are argued by hand."""

import itertools
import random

import numpy as np
import pytest
from hypothesis import given

import maintopt
from benchmarks.programmes import pm_list
from tests.programmes import (
    allowed,
    due_weeks,
    every_plan,
    measures,
    programme,
    small_programmes,
    task,
    weeks_of,
)


@given(small_programmes())
def test_the_plan_is_the_best_of_all_by_hours_lacking_then_visits_split_then_weeks_moved(problem):
    dues = [due_weeks(own, 8) for own in problem["tasks"]]
    best = min((measures(problem, dues, plan) for plan in every_plan(problem, dues)), default=None)
    result = maintopt.solve(problem, solver="scipy")
    if best is None or best[0]:
        assert result.status == "infeasible" and "events" not in result.tables
        assert best is None or result.summary["shortfall_hours"] == pytest.approx(best[0])
        return
    plan = [weeks_of(result, own) for own in problem["tasks"]]
    assert all(allowed(*each, problem) for each in zip(problem["tasks"], dues, plan, strict=True))
    assert measures(problem, dues, plan) == best and result.status == "optimal"
    assert (result.summary["split_visits"], result.summary["periods_moved"]) == best[1:]


@given(small_programmes(most_tasks=3, free=True))
def test_with_free_phases_a_plan_is_found_whenever_there_is_one(problem):
    def fits(phases):
        dues = [due_weeks(own, 8, phases[own["asset"]]) for own in problem["tasks"]]
        return any(not measures(problem, dues, plan)[0] for plan in every_plan(problem, dues))

    longest = {
        own["asset"]: own["current_interval"]
        for own in sorted(problem["tasks"], key=lambda own: own["current_interval"])
    }
    possible = any(
        fits(dict(zip(longest, each, strict=True)))
        for each in itertools.product(*map(range, longest.values()))
    )
    result = maintopt.solve(problem, solver="scipy")
    assert (result.status in ("optimal", "feasible")) == possible
    assert not possible or (result.tables["load"].hours <= result.tables["load"].capacity).all()


@given(small_programmes())
def test_with_no_capacity_the_bound_is_below_the_lowest_peak_and_the_plan_reaches_that(problem):
    tasks = [
        own
        | {
            "labour": {"fitter": own["labour"]["fitter"]},
            "last_done": max(own["last_done"], -own["current_interval"]),
        }
        for own in problem["tasks"]
    ]
    problem = programme(tasks, periods=8)
    dues, roomy = [due_weeks(own, 8) for own in tasks], problem | {"capacity": {"fitter": 99}}
    peaks = [
        np.bincount(
            np.concatenate(plan).astype(int),
            np.repeat([own["labour"]["fitter"] for own in tasks], list(map(len, plan))),
        ).max()
        for plan in every_plan(problem, dues)
        if not measures(roomy, dues, plan)[1]
    ]
    crafts = maintopt.solve(problem, solver="scipy").tables["crafts"].iloc[0]
    assert crafts.least_peak <= min(peaks) + 1e-6 and crafts.peak == min(peaks)


def test_a_visit_moves_whole_before_one_is_split(backend):
    """Three hours must leave week 5. Moving A's one job would be less movement than moving both of B's."""
    due = {"last_done": -5}
    tasks = [
        task("A", "big", 10, 3, **due),
        task("A", "fixed", 10, 1, tolerance=0, **due),
        task("B", "one", 10, 1, **due),
        task("B", "two", 10, 2, **due),
    ]
    result = maintopt.solve(programme(tasks, capacity={"fitter": 4}), solver=backend)
    assert weeks_of(result, tasks[0]) == [5] and weeks_of(result, tasks[2]) == weeks_of(result, tasks[3]) != [
        5
    ]
    assert (result.status, result.summary["split_visits"], result.summary["moved"]) == ("optimal", 0, 2)


def test_work_is_pushed_on_through_full_weeks_to_one_with_room():
    tasks = [
        task(f"A{at}", "service", 30, 8, last_done=max(at - 1, 0) - 30, tolerance=0.04) for at in range(20)
    ]
    result = maintopt.solve(programme(tasks, periods=20, capacity={"fitter": 8}))
    assert sorted(result.tables["events"].period) == list(range(20)) and result.summary["periods_moved"] == 19


def test_phases_that_fill_every_week_exactly_are_found():
    tasks = [task(f"A{at}", "service", interval, 8) for at, interval in enumerate([2, 4, 8, 16, 16])]
    result = maintopt.solve(programme(tasks, periods=48, capacity={"fitter": 8}))
    assert result.tables["load"].hours.tolist() == [8] * 48 and result.status == "optimal"


def test_work_that_cannot_fit_is_told_by_craft_week_and_hours_with_what_to_drop():
    tasks = [
        task("A", "round", 1, 3),
        task("B", "statutory", 8, 6, last_done=-4, max_interval=8),
        task("C", "wiring", 4, {"electrician": 1}),
    ]
    result = maintopt.solve(
        programme(tasks, capacity={"fitter": 7, "electrician": 4}, start_date="2027-01-04")
    )
    assert result.status == "infeasible" and "events" not in result.tables
    assert "fitter lacks 2 hours in the week of 2027-02-01" in result.story.headline
    assert result.tables["shortfall"][["craft", "period", "shortfall"]].values.tolist() == [["fitter", 4, 2]]
    assert result.tables["drop_first"].task.tolist() == ["round"]


def test_overtime_is_bought_only_where_moving_will_not_do():
    tasks = [task(name, "service", 10, 6, last_done=-5) for name in "ABCD"]
    result = maintopt.solve(programme(tasks, capacity={"fitter": 8}, overtime_cost=50))
    assert result.summary["overtime_hours"] == 4 and result.summary["spend"] == 200
    assert "with 4 hours of overtime" in result.story.headline


def test_a_job_with_no_open_week_stops_the_plan_unless_it_may_be_left_out():
    problem = programme([task("A", "round", 1), task("B", "service", 10, last_done=-5)], forbidden=[5])
    assert maintopt.solve(problem).status == "infeasible"
    result = maintopt.solve(problem | {"skip_forbidden": True})
    assert 5 not in set(result.tables["events"].period) and result.summary["jobs"] == 12
    assert (
        result.tables["forbidden_jobs"].task.tolist() == ["round"]
        and "1 in forbidden weeks left out" in result.story.headline
    )


def test_a_task_is_left_out_on_the_dates_of_one_that_includes_it():
    tasks = [
        task("A", "monthly", 2, cost=10),
        task("A", "quarterly", 4, cost=30, includes=["monthly"]),
        task("A", "yearly", 12, cost=100, includes="quarterly"),
    ]
    result = maintopt.solve(programme(tasks))
    assert result.items.jobs.tolist() == [3, 2, 1] and result.tables["events"].period.is_unique
    assert (
        result.objective
        == pytest.approx((3 * 10 + 2 * 30 + 100) / 12)
        == pytest.approx(result.summary["spend"] / 12)
    )


def test_a_job_that_includes_a_pinned_one_still_moves_where_it_must():
    tasks = [
        task("A", "small", 5, last_done=-5),
        task("A", "big", 10, 5, last_done=-5, includes="small"),
        task("B", "fixed", 10, 5, last_done=-5, tolerance=0),
    ]
    result = maintopt.solve(programme(tasks, capacity={"fitter": 5}))
    assert weeks_of(result, tasks[0]) == [0, 10] and weeks_of(result, tasks[1]) in ([4], [6])


def test_visits_of_four_and_six_weeks_come_once_in_three():
    problem = programme([task("A", "four", 4), task("A", "six", 6)], assets=[{"name": "A", "visit_cost": 90}])
    result = maintopt.solve(problem)
    assert result.objective == pytest.approx(30) and result.summary["spend"] == 360
    first = int(result.tables["events"].period[0])
    assert maintopt.solve(problem | {"shutdowns": [first]}).summary["spend"] == 270


def test_five_yearly_work_with_no_dates_is_shared_among_the_years():
    result = maintopt.solve(
        programme([task(f"A{at}", "overhaul", "5 years") for at in range(100)], periods=52)
    )
    assert 18 <= result.summary["jobs"] <= 22 and result.summary["peak"] == 1


def test_neither_the_order_of_the_rows_nor_the_time_unit_changes_the_plan():
    tasks = pm_list(120, 3, dated=False).to_dict("records")
    tasks = [
        task(each["asset"], each["task"], each["frequency"], {each["craft"]: each["hours"]}) for each in tasks
    ]
    problem = programme(tasks, periods=52, period_length="week", start_date="2027-01-04")
    others = [
        problem | {"tasks": random.Random(0).sample(tasks, len(tasks))},
        problem | {"time_unit": "hour"},
    ]
    first, *rest = (sorted(maintopt.solve(each).tables["events"].id) for each in [problem, *others])
    assert rest == [first, first] and len(set(first)) == len(first)


@pytest.mark.parametrize("dated", [False, True])
def test_a_large_list_is_levelled_to_within_two_per_cent_of_its_bound(dated):
    tasks = pm_list(4000, 2, dated).assign(craft="fitter")
    result = maintopt.solve(tasks, overrides={"start_date": "2027-01-04"})
    load, crafts = result.tables["events"].groupby("period").hours.sum(), result.tables["crafts"].iloc[0]
    assert (
        load.mean() <= crafts.least_peak + 1e-6
        and crafts.least_peak <= load.max() <= 1.02 * crafts.least_peak
    )
    assert load.max() < 0.9 * crafts.peak_before and result.summary["split_visits"] == 0
