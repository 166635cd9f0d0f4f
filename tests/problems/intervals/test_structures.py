"""The calendar basis, and parts that stand in a structure."""

import itertools

import numpy as np
import pytest
from scipy import optimize

import maintopt
from maintopt.solvers.fronts_of_gates import Front, hull_of_sum
from tests.diagrams import exponential
from tests.plants import faults_of, part, plant, weibull
from tests.policies import by_calendar, valve

STRUCTURES = {
    "line": None,
    "pair": {"series": ["a", {"parallel": ["b", "c"]}]},
    "vote": {"k_of_n": {"k": 2, "of": ["a", "b", "c"]}},
    "bypass": {"parallel": ["a", {"series": ["b", "c"]}]},
}


def three(seed, structure, **keys):
    random = np.random.default_rng(seed)
    parts = [
        part(
            name,
            weibull(random.uniform(60, 140), random.uniform(1.5, 4)),
            failure_cost=random.uniform(1.2, 5),
            pm_duration=random.uniform(0.3, 1),
            repair_duration=random.uniform(5, 12),
        )
        for name in "abc"
    ]
    return plant(*parts, **({"structure": structure} if structure else {"basis": "calendar"}), **keys)


@pytest.mark.parametrize("goal", ["cost", "limit", "budget"])
@pytest.mark.parametrize("name", STRUCTURES)
def test_no_plan_near_or_on_a_grid_beats_the_plan_or_its_bound(name, goal):
    problem, known = three(len(name + goal), STRUCTURES[name], downtime_cost=0.3), {}
    free = maintopt.solve(problem).summary
    least, budget = 1 - (1 - free["availability"]) * 0.97, free["cost_rate"] * 1.01
    problem |= {
        "limit": {"limits": {"availability": least}},
        "budget": {"objective": "availability", "limits": {"cost_rate": budget}},
    }.get(goal, {})
    result = maintopt.solve(problem, gap=1e-6)

    def value(intervals):
        cost, availability = by_calendar(problem, intervals, known)
        if goal == "budget":
            return 1 - availability if cost <= budget * (1 + 1e-9) else np.inf
        return cost if goal == "cost" or availability >= least - 1e-10 else np.inf

    own = result.items.interval.fillna(np.inf).to_numpy()
    found, bound = (1 - each if goal == "budget" else each for each in (result.objective, result.bound))
    assert value(own) == pytest.approx(found, rel=1e-7)
    steps = [0.97, 0.99, 0.997, 1, 1.003, 1.01, 1.03]
    plans = [
        *itertools.product([20, 30, 40, 55, 75, 100, np.inf], repeat=3),
        *itertools.product(*np.outer(own, steps)),
    ]
    assert bound <= found <= min(map(value, plans)) * (1 + 2e-6)
    assert result.gap < (1e-6 if name == "line" else 0.02)


def test_a_line_on_the_calendar_basis_is_proven_where_its_cost_has_two_valleys(backend):
    # Once the line is down anyway, its other stops are all but free.
    parts = [part(name, weibull(50, 4), pm_cost=9, failure_cost=1, repair_duration=90) for name in "abcd"]
    problem = plant(*parts, basis="calendar", downtime_cost=1.6)
    valleys = [
        optimize.minimize_scalar(lambda t: by_calendar(problem, [t] * 4)[0], bounds=ends).fun
        for ends in ((5, 40), (60, 200))
    ]
    result = maintopt.solve(problem, solver=backend, gap=1e-6)
    assert (result.status, result.objective) == ("optimal", pytest.approx(min(valleys), rel=1e-5))


@pytest.mark.parametrize("name", ["pair", "vote", "bypass"])
def test_tests_on_the_same_days_are_planned_as_enumeration_would(name):
    parts = [
        valve(each, scale, shape, inspection_cost=cost, repair_duration=0.5)
        for each, scale, shape, cost in zip("abc", (900, 300, 200), (1, 1.5, 2.5), (1, 2, 3), strict=True)
    ]
    listed, known = [4, 6, 12, 36], {}
    problem = plant(
        *parts,
        structure=STRUCTURES[name],
        allowed_intervals=listed,
        downtime_cost=40,
        limits={"availability": 0.995},
    )
    figures = [by_calendar(problem, each, known) for each in itertools.product(listed, repeat=3)]
    result = maintopt.solve(problem)
    assert (result.status, result.gap) == ("optimal", 0)
    assert result.objective == pytest.approx(min(cost for cost, up in figures if up >= 0.995), rel=1e-4)
    out_of_reach = maintopt.solve(problem | {"limits": {"availability": 0.9999999}})
    assert out_of_reach.summary["best_availability"] == pytest.approx(max(up for _, up in figures), rel=1e-6)


@pytest.mark.parametrize("structure", [STRUCTURES["pair"], STRUCTURES["vote"]])
def test_tests_beside_a_free_interval_keep_a_true_bound(structure):
    tested = [valve(name, 300, allowed_intervals=[6, 12, 24]) for name in "bc"]
    problem, known = plant(three(2, None)["components"][0], *tested, structure=structure, downtime_cost=9), {}
    plans = itertools.product(np.geomspace(8, 90, 25), [6, 12, 24], [6, 12, 24])
    least, result = min(by_calendar(problem, each, known)[0] for each in plans), maintopt.solve(problem)
    assert least * 0.98 < result.bound <= result.objective <= least * (1 + 1e-4)


def test_a_structure_agrees_with_its_simulation():
    parts = [
        part("a", weibull(300, 2), pm_duration=0.1, repair_duration=1, current_interval=150),
        valve("b", 150, 1, inspection_duration=0.01, current_interval=20),
        valve("c", 200, 2, inspection_duration=0.01, current_interval=40),
    ]
    problem = plant(*parts, structure=STRUCTURES["pair"], downtime_cost=30)
    played = maintopt.simulate(problem, plan="current", runs=200, horizon=40_000, workers=1).summary
    assert 1 - played["availability"] == pytest.approx(1 - played["formula_availability"], rel=0.025)
    assert played["cost_rate"] == pytest.approx(played["formula_cost_rate"], rel=0.02)


def test_tests_in_a_structure_need_intervals_that_come_round_together():
    problem = plant(valve("a"), valve("b"), structure={"parallel": ["a", "b"]}, downtime_cost=9)
    assert [each.key.split(".")[-1] for each in faults_of(problem)] == ["allowed_intervals"] * 2
    assert "do not come round" in faults_of(problem | {"allowed_intervals": [10, 10 * np.pi]})[0].message


def test_like_parts_that_spare_each_other_are_not_exported_for_one_day():
    pump = three(1, None)["components"][0]
    keys = {"structure": {"parallel": ["a", "b"]}, "time_unit": "day", "start_date": "2027-01-04"}
    assert (
        maintopt.solve(plant(pump, pump | {"name": "b"}, downtime_cost=9, **keys))
        .tables["tasks"]
        .next_due.is_unique
    )


def test_the_saving_counts_the_systems_own_downtime_and_the_export_keeps_the_limit():
    problem = three(1, STRUCTURES["pair"], downtime_cost=3, time_unit="day", start_date="2027-01-04")
    problem["components"] = [own | {"current_interval": 70} for own in problem["components"]]
    result = maintopt.solve(problem)
    assert result.summary["saving_on_current"] == pytest.approx(
        by_calendar(problem, [70] * 3)[0] - result.objective
    )
    days = result.tables["tasks"].interval.tolist()
    assert result.summary["rounded_cost_rate"] == pytest.approx(by_calendar(problem, days)[0])


@pytest.mark.parametrize(
    "keys",
    [
        {"basis": "calendar"},
        {"discount_rate": 1e-4},
        {"structure": {"series": ["a", "b"]}},
        {"structure": {"series": ["a", {"parallel": ["b", "c"]}]}},
    ],
)
def test_a_part_whose_patches_take_no_time_is_most_available_if_never_renewed(keys, tmp_path):
    parts = [
        part("a", exponential(1000), repair_duration=10),
        part("b", policy="minimal_repair", pm_duration=1),
    ]
    parts += [part("c", exponential(1000), repair_duration=10, pm_duration=1)] * ("'c'" in str(keys))
    result = maintopt.solve(plant(*parts, objective="availability", **keys))
    assert result.objective == pytest.approx(1000 / 1010)
    maintopt.save(result, tmp_path / "plan.html")


def test_a_hull_takes_losses_too_close_for_their_slope_to_be_a_float():
    front = Front.of(np.array([0, 1e-320, 2e-320, 1]), np.array([9.0, 8, 3, 2]))
    hull = hull_of_sum([front, front])
    assert (hull.loss.tolist(), hull.cost.tolist()) == ([0, 2e-320, 4e-320, 1, 2], [18, 12, 6, 5, 4])


@pytest.mark.parametrize(
    ("keys", "availability"),
    [
        ({"discount_rate": 1e-4}, 0),
        ({"basis": "calendar"}, 0),
        ({"structure": {"parallel": ["a", "b"]}}, 1000 / 1010),
    ],
)
def test_a_part_whose_patches_are_free_ends_always_down_if_never_renewed(keys, availability, tmp_path):
    patched = part("b", policy="minimal_repair", failure_cost=0, repair_duration=2, repair_labour=3)
    problem = plant(part("a", exponential(1000), repair_duration=10), patched, **keys)
    for result in (maintopt.evaluate(problem), maintopt.solve(problem)):
        assert result.objective == pytest.approx(5 / (1000 if "discount_rate" in keys else 1010))
        assert result.summary["availability"] == pytest.approx(availability, abs=1e-8)
        maintopt.save(result, tmp_path / "plan.html")
