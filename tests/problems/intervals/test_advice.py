"""What a result tells a planner: bounds, reasons, savings, and what to do where there is no plan."""

import numpy as np
import pytest

import maintopt
from tests import oracle
from tests.plants import DUARTE, faults_of, lognormal, mixed_plant, only_fault, part, plant, weibull


def only_item(problem, **options):
    (item,) = maintopt.solve(problem, **options).to_dict()["items"]
    return item


@pytest.mark.parametrize(
    ("keys", "interval", "reason"),
    [
        ({"life": weibull(1000, 0.8)}, None, "does not rise with age"),
        (
            {"life": {"distribution": "exponential", "mean": 9}, "pm_cost": 0, "policy": "block"},
            None,
            "does not rise",
        ),
        ({"pm_cost": 5}, None, "PM costs no less than a failure"),
        ({"failure_cost": 0}, None, "failures cost nothing"),
        ({"life": weibull(1000, 1.01)}, None, "wears too little"),
        ({"allowed_intervals": [10, 20]}, None, "No allowed interval"),
        ({"policy": "block", "failure_cost": 2.3, "min_interval": 5000}, None, "From min_interval on"),
        ({"min_interval": 700}, 700, "Held at its min_interval"),
        ({"min_interval": 700, "max_interval": 700}, 700, "Held at its max_interval"),
        ({"pm_cost": 0, "min_interval": 30}, 30, "Held at its min_interval"),
        ({"max_interval": 200}, 200, "Held at its max_interval"),
        ({"life": weibull(1000, 0.8), "max_interval": 1e9}, 1e9, "Held at its max_interval"),
        (
            {"max_failure_probability": "5 %"},
            1000 * (-np.log(0.95)) ** 0.4,
            "Held at its max_failure_probability",
        ),
        ({"allowed_intervals": [100, 480, 900]}, 480, "Best of the allowed"),
        ({"allowed_intervals": [100, 480, 900], "max_interval": 300}, 100, "Best of the allowed"),
    ],
)
def test_a_part_gets_its_interval_with_the_reason(keys, interval, reason, backend):
    item = only_item(plant(part(**keys)), solver=backend)
    assert item["interval"] == (interval and pytest.approx(interval, rel=1e-9))
    assert reason in item["reason"]


def test_a_parts_own_list_stands_in_place_of_the_problems():
    problem = plant(part("a"), part("b", allowed_intervals=[450]), allowed_intervals=[500])
    assert maintopt.solve(problem).items["interval"].tolist() == [500, 450]


def test_an_allowed_interval_that_equals_a_bound_in_other_units_is_within_it():
    problem = plant(
        part(life=weibull(1, 2), max_interval="0.7 days"), time_unit="week", allowed_intervals=[0.1]
    )
    assert only_item(problem)["interval"] == 0.1


def test_a_gain_below_one_in_a_million_is_run_to_failure_unless_the_gap_needs_it():
    barely = part(life=weibull(1000, 1.5), failure_cost=1.5)
    costs = oracle.rates(barely, [*np.geomspace(2000, 9000, 500), np.inf])[0]
    assert 1e-8 < 1 - costs.min() / costs[-1] < 1e-6
    assert only_item(plant(barely))["interval"] is None
    assert only_item(plant(barely), gap=1e-9)["interval"] is not None


def test_it_is_run_to_failure_under_a_binding_limit_too():
    barely = part("barely", weibull(1000, 1.5), failure_cost=1.48, repair_duration=1e-3)
    result = maintopt.solve(plant(barely, part(repair_duration=10), limits={"availability": 0.998}))
    assert result.items["interval"].isna().tolist() == [True, False]
    assert result.status == "optimal"
    assert result.summary["availability"] >= 0.998


def test_the_reasons_name_the_limit_that_moved_a_part():
    keys = {"pm_labour": 1, "repair_duration": 10}
    problem = plant(part("a", **keys), part("b", pm_cost=5, **keys))
    tight = maintopt.solve(problem | {"limits": {"availability": 0.995}}).items["reason"]
    assert tight.tolist() == [
        "Shortened to keep the availability limit",
        "PM only to keep the availability limit",
    ]
    assert (
        maintopt.solve(problem | {"limits": {"labour_rate": 1e-3}})
        .items["reason"][0]
        .startswith("Lengthened")
    )
    assert "No room" in maintopt.solve(problem | {"limits": {"labour_rate": 0}}).items["reason"][0]


@pytest.mark.parametrize("life", [lognormal(1000, 1.2), weibull(1000, 0.7)])
def test_minimal_repair_of_a_fading_hazard_stops_at_the_age_that_1_in_1000_reach(life):
    fading = part(life=life, policy="minimal_repair")
    result = maintopt.solve(plant(fading))
    assert result.items["interval"][0] == pytest.approx(oracle.law(life).ppf(0.999))
    assert "max_interval" in result.warnings[0]
    assert result.summary["saving_on_run_to_failure"] is None
    capped = maintopt.solve(plant(fading | {"max_interval": 90_000}))
    assert (capped.items["interval"][0], capped.warnings) == (90_000, [])


def test_free_pm_asks_for_a_min_interval():
    fault = only_fault(plant(part("fine"), part("free", pm_cost=0)))
    assert (fault.item, fault.key) == ("free", "components.1.min_interval")
    assert "keeps falling" in fault.message


def test_pm_that_is_free_but_takes_time_is_held_by_the_availability_limit():
    result = maintopt.solve(plant(part(pm_cost=0, pm_duration=1), limits={"availability": 0.99}))
    assert result.items["interval"][0] == pytest.approx(99, rel=0.01)


def test_most_availability_with_instant_pm_asks_for_a_bound():
    assert "takes no time" in only_fault(plant(part(repair_duration=5), objective="availability")).message


def test_a_part_that_is_never_down_is_planned_for_cost_when_availability_is_the_objective():
    result = maintopt.solve(
        plant(part("idle"), part(pm_duration=1, repair_duration=9), objective="availability")
    )
    assert result.items["interval"][0] == pytest.approx(only_item(plant(part()))["interval"])


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"min_interval": 9, "max_interval": 8}, "min_interval"),
        ({"min_interval": 900, "max_failure_probability": 0.01}, "max_failure_probability"),
        ({"allowed_intervals": [500], "max_interval": 400}, "allowed_intervals"),
        ({"life": weibull(1, 50), "policy": "minimal_repair", "min_interval": 1e9}, "min_interval"),
    ],
)
def test_bounds_that_contradict_each_other_are_a_fault(keys, key):
    assert only_fault(plant(part(**keys))).key == f"components.0.{key}"


def test_savings_and_yearly_figures_add_up():
    problem = mixed_plant(time_unit="h", limits={"availability": 0.9862})
    overrides = {"components.*.current_interval": "1 year"}
    result, today = (
        maintopt.solve(problem, overrides=overrides),
        maintopt.evaluate(problem, overrides=overrides),
    )
    summary, items = result.summary, result.items
    assert summary["saving_on_current"] == pytest.approx(today.objective - result.objective)
    assert summary["cost_per_year"] == pytest.approx(8760 * result.objective) == items["cost_per_year"].sum()
    assert summary["downtime_per_year"] == pytest.approx(8760 * (1 - 0.9862))
    assert items["availability"].prod() == pytest.approx(summary["availability"])
    assert items["saving_on_run_to_failure"][0] == pytest.approx(
        3100 / oracle.law(weibull(8000, 2.4)).mean() - items["cost_rate"][0]
    )
    assert (summary["parts_compared_with_run_to_failure"], summary["run_to_failure_cost_rate"]) == (5, None)
    assert result.tables["tasks"]["schedule"].tolist() == [
        "floating",
        "floating",
        "fixed",
        "fixed",
        "floating",
    ]


def test_a_blank_current_interval_is_left_out_of_the_saving_and_never_is_not():
    result = maintopt.solve(plant(part("unknown"), part("never", current_interval="never")))
    assert result.items["saving_on_current"].isna().tolist() == [True, False]
    assert "for the 1 part that can be compared" in result.story.headline


def test_evaluate_says_what_it_assumed_and_which_limits_are_missed():
    result = maintopt.evaluate(plant(part(repair_duration=50), limits={"availability": 0.99}))
    assert "priced as run to failure" in result.warnings[0]
    assert result.tables["limits"]["kept"].tolist() == [False]
    assert faults_of(plant(part(policy="minimal_repair")), maintopt.evaluate)[0].key.endswith(
        "current_interval"
    )


def test_with_its_pm_times_duarte_and_soares_plant_cannot_reach_90_percent(backend):
    times = {f"components.{number}.pm_duration": hours for number, hours in enumerate([10, 40, 10])}
    result = maintopt.solve(DUARTE, solver=backend, overrides=times)
    # Each part's least downtime rate is 2 sqrt(pm_duration * repair_duration) / scale.
    least = 2 * np.sqrt([10 * 100, 40 * 50, 10 * 80]) / [4472.136, 1873.1716, 500.94]
    assert (result.status, result.objective, result.bound) == ("infeasible", None, None)
    assert result.summary["best_availability"] == pytest.approx(1 / np.prod(1 + least), rel=1e-9)
    assert result.items["blocking"].tolist() == [False, False, True]
    assert "unit 3" in result.story.lead[0]


def test_limits_that_only_clash_together_say_what_each_costs_the_other(backend):
    problem = plant(
        part(repair_duration=10, pm_labour=1), limits={"availability": 0.998, "labour_rate": 1e-3}
    )
    result = maintopt.solve(problem, solver=backend)
    assert result.status == "infeasible"
    assert "together" in result.story.headline
    assert (
        result.summary["best_availability"] > 0.998 > result.summary["best_availability_within_other_limits"]
    )
    assert result.summary["best_labour_rate"] == 0


def test_listed_intervals_can_be_infeasible_where_a_mixture_of_them_is_not(backend):
    problem = plant(part(repair_duration=10, pm_labour=1, current_interval=450), allowed_intervals=[300, 600])
    between = maintopt.evaluate(problem).summary
    limits = {"availability": between["availability"] - 1e-3, "labour_rate": between["labour_rate"] * 1.3}
    assert maintopt.solve(problem | {"limits": limits}, solver=backend).status == "infeasible"


def test_a_budget_below_the_cheapest_plan_says_what_that_costs():
    cheapest = maintopt.solve(mixed_plant()).objective
    for objective in ("cost", "availability"):
        result = maintopt.solve(mixed_plant(objective=objective, limits={"cost_rate": 0.999 * cheapest}))
        assert (result.status, result.summary["best_cost_rate"]) == ("infeasible", pytest.approx(cheapest))
    assert maintopt.solve(mixed_plant(limits={"cost_rate": cheapest})).status == "optimal"


def test_a_bound_that_stands_in_the_way_is_named():
    result = maintopt.solve(plant(part(repair_duration=10, min_interval=900), limits={"availability": 0.999}))
    assert result.items["held_by"].tolist() == ["min_interval"]


def test_a_limit_with_nothing_to_act_on_is_warned_of():
    assert (
        "No part has a pm_duration"
        in maintopt.solve(plant(part(), limits={"availability": 0.99})).warnings[0]
    )


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (plant(part(life=weibull(2, 2), repair_duration=8)), "right units"),
        (plant(part(life=weibull(2.5, 400))), "not swapped"),
        (plant(part(), time_unit="hour", limits={"cost_rate": 30_000}), "write '30000 per year'"),
        (plant(part(life=lognormal(1000, 0.3), policy="minimal_repair", current_interval=1e6)), "in doubt"),
    ],
)
def test_input_that_is_valid_but_unlikely_is_warned_of(problem, words):
    (warning,) = maintopt.solve(problem).warnings
    assert words in warning
