"""Every formula against its simulation, and what only simulation covers against closed forms."""

import math
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import integrate, stats

import maintopt
from maintopt.evaluators.structures.logic import Allowance
from maintopt.solvers.clock import Clock
from maintopt.studies.executors import Workers
from maintopt.studies.request import Request
from maintopt.studies.runs import play_out
from maintopt.studies.schema import Runs
from maintopt.studies.simulation import play_of
from tests.designs import choice
from tests.diagrams import exponential, grid, names_in, structures, system
from tests.effort import cases
from tests.fleets import LIVES, MODES, dock, tug
from tests.plants import PUMP_STATION, ROOT, lognormal, mixed_plant, only_fault, part, plant, weibull


def play(problem, **options):
    return maintopt.simulate(problem, **{"workers": 1, "runs": 4000} | options)


def without_rivals(monkeypatch):
    """A dock's simpler plans take most of the time of its runs, and have no bearing on the best one's."""
    monkeypatch.setattr("maintopt.problems.booking.study.Subject.rivals", lambda _: [])


def holds(result, key, value, widened=1.0):
    """Return whether a value is within a figure's interval, which many checks at once must widen."""
    summary = result.summary
    middle, low, high = (summary[key + end] for end in ("", "_low", "_high"))
    return (
        middle - widened * (middle - low) - 1e-9 * abs(value)
        <= value
        <= middle + widened * (high - middle) + 1e-9 * abs(value)
    )


def agrees_with_every_formula(result):
    keys = [
        key.removeprefix("formula_")
        for key, value in result.summary.items()
        if key.startswith("formula_") and value
    ]
    assert keys
    assert [key for key in keys if not holds(result, key, result.summary[f"formula_{key}"], 1.8)] == []


@pytest.mark.parametrize("ageing", ["independent", "suspended"])
@pytest.mark.parametrize("policy", ["age", "block", "minimal_repair"])
def test_each_policys_formulas_fall_within_their_intervals(policy, ageing):
    stops = {"pm_duration": 0.3, "repair_duration": 2, "pm_labour": 2, "repair_labour": 7}
    parts = [
        part(f"part {at}", life, policy=policy, current_interval=22, age=9 * at, **stops)
        for at, life in enumerate(LIVES)
    ]
    result = play(plant(*parts, ageing=ageing, downtime_cost=0.4), plan="current")
    assert result.summary["long_run"]
    assert result.summary["precision"] < 0.01
    assert result.tables["estimates"]["within"].dropna().tolist() == [True] * 5


def test_the_intervals_hold_as_often_as_they_say():
    problem = plant(
        part("a", repair_duration=30, current_interval=400), part("b", lognormal(), current_interval="never")
    )
    # Reading the problem again for each seed would take most of the time.
    planned = Request.of(problem, None, False, ("auto", None, None), None).planned("current")
    plays, workers = [play_of(planned, None)], Workers("local", 1)
    played = [play_out(plays, Runs(runs=100, seed=seed), workers, Clock())[0].played for seed in range(120)]
    for key in ("cost_rate", "availability"):
        ranges, formula = [each.estimates[key] for each in played], planned.result.summary[key]
        assert 108 <= sum(each.low <= formula <= each.high for each in ranges) <= 119
    assert (
        play(problem, plan="current", runs=100, seed=119).summary["cost_rate_low"]
        == played[-1].estimates["cost_rate"].low
    )


@pytest.mark.parametrize("ageing", ["independent", "suspended"])
def test_a_long_horizon_of_overlapping_stops_comes_to_the_formulas_too(ageing):
    lengths = {
        "repair_duration": lognormal(1500, 0.8),
        "pm_duration": {"distribution": "gamma", "mean": 300, "shape": 2},
    }
    problem = mixed_plant(ageing=ageing)
    problem["components"] = [each | lengths for each in problem["components"]]
    result = play(problem, horizon=3e6, runs=64)
    assert not result.summary["long_run"]
    assert result.summary["availability"] < 0.7
    agrees_with_every_formula(result)


def test_a_years_spend_has_the_percentiles_of_poissons_law():
    problem = plant(part(life=exponential(0.25), failure_cost=100), time_unit="year")
    budget = play(problem, horizon=2.5, runs=20_000).tables["budget"]
    for row, mean in zip(budget.itertuples(), (4, 4, 2), strict=True):
        assert [row.p10, row.p50, row.p90] == pytest.approx(100 * stats.poisson(mean).ppf([0.1, 0.5, 0.9]))
        assert row.mean == pytest.approx(100 * mean, rel=0.02)


def test_a_horizon_starts_from_todays_ages():
    worn = part(policy="minimal_repair", age=900, current_interval=1200)
    result = play(plant(worn), plan="current", horizon=500)
    assert holds(result, "spend", 1 + 5 * (1.2**2.5 - 0.9**2.5 + 0.2**2.5))
    overdue = play(plant(worn | {"age": 2000, "failure_cost": 0}), plan="current", horizon=500)
    assert overdue.summary["spend"] == 1


@pytest.mark.parametrize("crews", [1, 2])
def test_crews_queue_as_the_machine_repair_model_says(crews):
    parts = [part(f"part {at}", exponential(100), repair_duration=exponential(30)) for at in range(5)]
    weights = np.cumprod([1, *((5 - down) * 0.3 / min(down + 1, crews) for down in range(5))])
    chances, down = weights / weights.sum(), np.arange(6)
    result = play(plant(*parts, crews=crews), horizon=1e5, runs=cases(64))
    assert holds(result, "availability", chances[0], 1.8)
    assert holds(
        result, "mean_wait", chances @ (down - crews).clip(min=0) / (chances @ (5 - down) / 100), 1.8
    )
    assert "Run simulate" in maintopt.solve(plant(*parts, crews=crews)).warnings[-1]


def test_a_part_runs_on_while_its_pm_waits():
    parts = [part(name, weibull(1e9), current_interval=100, pm_duration=10, age=95) for name in "abc"]
    summary = play(plant(*parts, crews=1), plan="current", horizon=50, runs=2).summary
    assert (summary["availability"], summary["mean_wait"], summary["spend"]) == (pytest.approx(0.4), 0, 3)


def test_a_crew_that_is_never_short_changes_nothing():
    parts = [
        part(f"part {at}", life, policy=policy, current_interval=20, restoration=0.5)
        for at, (life, policy) in enumerate(zip(LIVES, ["age", "block", "minimal_repair"], strict=False))
    ]
    free, crewed = (
        play(plant(*parts, **keys), plan="current", horizon=300, runs=200) for keys in ({}, {"crews": 1})
    )
    assert crewed.summary["cost_rate"] == pytest.approx(free.summary["cost_rate"], rel=1e-9)


@pytest.mark.parametrize("kijima", [1, 2])
def test_imperfect_repair_follows_kijimas_models(kijima):
    random, counts = np.random.default_rng(1), []
    for _ in range(4000):
        now = age = count = 0
        while (now := now + (run := 1000 * ((age / 1000) ** 2.5 + random.exponential()) ** 0.4 - age)) < 5000:
            age, count = age + 0.6 * run if kijima == 1 else 0.6 * (age + run), count + 1
        counts.append(count)
    result = play(plant(part(restoration=0.4), kijima=kijima), plan="run_to_failure", horizon=5000)
    assert result.summary["spend"] == pytest.approx(5 * np.mean(counts), rel=0.03)


def test_full_and_no_restoration_are_the_plain_policies():
    for policy, other, restoration in (("block", "minimal_repair", 1), ("minimal_repair", "block", 0)):
        plain, changed = (
            play(plant(part(current_interval=1500, **keys)), plan="current", horizon=9000, runs=100).summary[
                "spend"
            ]
            for keys in ({"policy": policy}, {"policy": other, "restoration": restoration})
        )
        assert changed == pytest.approx(plain)


def test_todays_plan_is_played_beside_the_best_on_the_same_lives():
    problem = plant(part(current_interval=520), time_unit="hour")
    result, formulas = play(problem), maintopt.solve(problem).summary
    today = result.tables["comparison"].iloc[1]
    assert today.difference_low < formulas["saving_on_current"] < today.difference_high
    assert (
        today.difference_high - today.difference_low
        < (result.summary["cost_rate_high"] - result.summary["cost_rate_low"]) / 2
    )


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("problems/rejuvenation/*.yaml")), ids=lambda path: path.stem
)
@pytest.mark.parametrize("plan", ["best", "run_to_failure"])
def test_restarts_agree_with_their_formulas(path, plan):
    agrees_with_every_formula(play(path, plan=plan, runs=1000))


@pytest.mark.parametrize("time", ["discrete", "continuous"])
@pytest.mark.parametrize("policy", ["periodic", "aperiodic"])
def test_so_do_two_stages_and_random_stops_over_any_horizon(time, policy):
    stops = {
        "recovery": {"duration": lognormal(3, 0.5), "cost": 40},
        "rejuvenation": {"duration": 0.5, "cost_rate": 4},
    }
    problem = {
        "kind": "rejuvenation",
        "life": weibull(9, 3),
        "degradation": exponential(4),
        "time": time,
        "policy": policy,
    }
    problem |= stops | ({"discount_factor": 0.9} if time == "discrete" else {})
    agrees_with_every_formula(play(problem))
    agrees_with_every_formula(play(problem, horizon=2e4, runs=64))


@settings(max_examples=cases(30))
@given(structures("abcde", 2, ("g",)))
def test_both_of_chovanecs_methods_agree_with_the_decision_diagram(structure):
    parts = {
        name: {"life": life, "repair_duration": 9, "count": 3 if name == "g" else 1}
        for name, life in zip(sorted(names_in(structure)), LIVES, strict=False)
    }
    result = play(system(structure, **parts) | {"mission_time": 22})
    assert {"reliability_by_states", "reliability_by_lives", "mttf", "availability"} <= set(result.summary)
    agrees_with_every_formula(result)


def test_a_diagram_shows_its_running_estimate_and_histogram(tmp_path):
    result = play(system("a", a=exponential(10)) | {"mission_time": 5}, runs=50_000)
    shares, running = result.tables["histogram"].fillna(math.inf), result.tables["running"]
    assert shares["share"].tolist() == pytest.approx(
        (np.exp(-shares["start"] / 10) - np.exp(-shares["end"] / 10)).tolist(), abs=0.006
    )
    assert (running["runs"].iloc[-1], running["reliability"].iloc[-1]) == (50_000, result.objective)
    maintopt.save(result, tmp_path / "runs.html")
    assert all(title in (tmp_path / "runs.html").read_text() for title in ("first fails", "estimate settles"))


def test_a_diagram_too_entangled_to_evaluate_can_be_simulated(monkeypatch):
    exact = maintopt.evaluate(grid(4)).objective
    # Running out of the real allowance takes seconds, and the tests of input do that.
    monkeypatch.setattr("maintopt.evaluators.structures.diagram.Allowance", lambda: Allowance(100))
    result = play(grid(4))
    assert "formula_reliability" not in result.summary
    assert holds(result, "reliability", exact, 1.5)


def test_a_chance_that_no_run_showed_still_has_an_honest_range():
    result = play(system("a", a=1 - 1e-9), runs=1000)
    assert (result.objective, result.summary["reliability_low"]) == (1, pytest.approx(0.025**0.001))


@pytest.mark.parametrize(
    "keys",
    [{}, {"required": 2}, {"standby": "cold", "switch_reliability": 0.8}, {"standby": "cold", "required": 2}],
)
def test_redundancy_designs_agree_with_their_formulas(keys):
    choices = [choice("small", weibull(70, 2), cost=1), choice("large", lognormal(110, 0.5), cost=2)]
    subsystems = [{"name": name, "choices": choices} | keys for name in "abc"]
    problem = {
        "kind": "redundancy",
        "mission_time": 100,
        "max_units": 4,
        "limits": {"cost": 14},
        "trade_off": "none",
    }
    result = play(
        problem | {"subsystems": subsystems, "structure": {"series": ["a", {"parallel": ["b", "c"]}]}},
        runs=40_000,
    )
    agrees_with_every_formula(result)
    assert result.items["reliability"].tolist() == pytest.approx(
        result.items["formula_reliability"].tolist(), abs=0.012
    )


def test_a_design_that_cannot_be_solved_is_played_as_it_stands():
    result = play({"kind": "redundancy", "subsystems": [{"name": "a", "reliability": 0.6, "units": 2}]})
    assert holds(result, "reliability", 0.84)
    assert result.warnings[0].startswith("Today's plan was played")


@pytest.mark.parametrize("horizon", [None, 30])
def test_conflicts_agree_with_the_recursion(horizon):
    agrees_with_every_formula(
        play(ROOT / "problems/coincidence/harbour.yaml", horizon=horizon, runs=cases(50_000))
    )


def test_a_dock_that_only_repairs_is_the_machine_repair_model():
    # With fixed repairs and two systems, the unit idles for a share that Takács's formula gives.
    systems = [tug(name, exponential(20), service_duration=8) for name in "ab"]
    result = play(dock(*systems), plan="first_fail_first_served", horizon=6000, runs=cases(32))
    idle = 1 / (1 + 2 * 8 / 20 * math.exp(8 / 20))
    assert holds(result, "failure_rate", (1 - idle) / 8, 1.8)
    assert holds(result, "conflict_rate", (1 - idle) / 8 * -math.expm1(-8 / 20), 1.8)
    assert holds(result, "cost_rate", 2 * 9000 / 20, 1.8)


@pytest.mark.parametrize(
    ("plan", "modes"),
    [("own_best_age", []), ("best", []), ("best", [{"name": "slow", "ageing_rate": 0.5, "cost_rate": 0}])],
)
def test_a_lone_system_costs_what_age_replacement_does_in_the_mode_that_it_runs(plan, modes, monkeypatch):
    without_rivals(monkeypatch)
    life, ageing = stats.weibull_min(3, scale=30), 0.5 if modes else 1
    result = play(
        dock(tug("a", weibull(30, 3), age=0, failure_cost=2500), horizon=90, derating=modes),
        plan=plan,
        horizon=cases(3000),
        runs=8,
    )
    worked = (
        1
        / (result.summary["failure_rate"] + result.summary["service_rate"])
        * result.summary["availability"]
        * ageing
    )
    age = next(age for age in np.arange(1, 60, 0.05) if integrate.quad(life.sf, 0, age)[0] >= worked)
    assert holds(result, "cost_rate", ageing * (900 * life.sf(age) + 2500 * life.cdf(age)) / worked, 2.5)
    assert (result.summary["derated_share"] > 0.99, result.summary["waiting_rate"]) == (bool(modes), 0)


def test_planning_again_beats_the_rules_at_a_busy_dock(monkeypatch):
    systems = [tug(f"tug {age}", weibull(60, 3), age=age, service_duration=6) for age in (0, 10, 20, 25, 30)]
    slow = [MODES[0] | {"cost_rate": 28}]
    ways = (
        play(dock(*systems, horizon=40, derating=slow), horizon=500, runs=12)
        .tables["comparison"]
        .set_index("name")
    )
    assert len(ways) == 5
    assert (ways["difference_low"][1:4] > 0).all()
    assert ways["conflict_rate"].idxmax() == "First fail, first served"
    without_rivals(monkeypatch)
    steady = play(dock(*systems, horizon=40, move_cost=500), horizon=500, runs=4).summary["move_rate"]
    assert steady < ways["move_rate"]["Optimum at full load"]


@pytest.mark.parametrize("plan", ["best", "own_best_age"])
def test_the_dock_keeps_its_calendar_and_what_is_settled(plan):
    steady = weibull(1e4, 20)
    systems = [
        tug("busy", steady, remaining_duration=2),
        tug("broken", steady, status="failed", repair_duration=4),
        tug("frozen", steady, start=14, frozen=True),
    ]
    problem = dock(*systems, start_date="2027-01-04", horizon=30)
    for weekends, down in (("open", 2 + 6 + 2), ("paused", 2 + 8 + 2), ("closed", 2 + 11 + 2)):
        summary = play(problem | {"weekends": weekends}, plan=plan, horizon=20, runs=1).summary
        assert (summary["availability"], summary["service_rate"]) == (pytest.approx(1 - down / 60), 1 / 20)


def test_the_seed_decides_the_result_and_the_workers_do_not():
    def outcome(**options):
        stored = play(PUMP_STATION, runs=600, **options).to_dict()
        return stored["summary"], stored["items"], stored["tables"]

    with ThreadPoolExecutor(3) as threads:
        assert outcome(seed=5) == outcome(seed=5, executor=threads, workers=3) != outcome(seed=6)


def test_runs_go_on_until_the_precision_and_no_further():
    problem, stages = plant(part(repair_duration=5)), []
    rough, fine = (
        play(problem, runs=None, precision=each, progress=lambda *each: stages.append(each))
        for each in (0.02, "0.4 %")
    )
    assert rough.summary["precision"] <= 0.02
    assert 0.002 < fine.summary["precision"] <= 0.004
    assert play(problem, runs=fine.summary["runs"]).objective == fine.objective
    assert stages[-1][0].startswith("Played")
    hurried = play(problem, runs=None, precision=1e-5, time_limit=0.3)
    assert hurried.warnings[-1].startswith("The time limit ended the runs")


def test_memory_does_not_grow_with_the_runs():
    def peak(runs):
        tracemalloc.start()
        play(plant(part()), runs=runs)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(300_000) < 1.3 * peak(30_000)


def test_failures_too_rare_to_be_met_are_warned_of():
    result = play(plant(part(failure_cost=1e9)), runs=50)
    assert "too few of them" in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"runs": 0}, "greater than or equal to 1"),
        ({"horizon": "3 years"}, "no time_unit"),
        ({"horizon": 1e12}, "stops in one run"),
        ({"precision": 5}, "such as 5 %"),
        ({"plan": "run_to_fail"}, "Did you mean 'run_to_failure'?"),
        ({"executor": "cloud"}, "tcp://host:8786"),
        ({"workers": 0}, "count of workers"),
        (
            {"overrides": {"components.0.repair_duration": {"distribution": "gamma", "mean": 3}}},
            "Gamma takes",
        ),
    ],
)
def test_a_fault_says_what_is_wrong(options, words):
    assert words in str(only_fault(plant(part()), play, **options))


def test_an_infeasible_problem_has_nothing_to_play():
    assert (
        play(plant(part(repair_duration=50, pm_duration=9), limits={"availability": 0.9999})).status
        == "infeasible"
    )


@pytest.mark.parametrize("crews", [None, 1])
def test_nearly_full_restoration_takes_todays_age_away_too(crews):
    def spend(restoration):
        parts = [part(name, age=1500, restoration=restoration) for name in "ab"]
        return play(plant(*parts, crews=crews), plan="run_to_failure", horizon=1000, runs=300).summary[
            "spend"
        ]

    assert spend(0.999) == pytest.approx(spend(1), rel=0.01)


def test_a_limit_that_only_the_runs_miss_is_missed():
    problem = plant(part(repair_duration=20, pm_duration=1), limits={"availability": 0.97})
    assert play(problem, horizon=9000, runs=200).summary["within_limits"]
    patched = {"components.0.restoration": 0.05, "components.0.current_interval": 9000}
    result = play(problem, plan="current", horizon=9000, runs=200, overrides=patched)
    assert (result.summary["within_limits"], result.warnings[0]) == (
        False,
        "Played out, the plan misses limits.availability.",
    )


def test_a_cheaper_rival_is_said_to_miss_a_limit():
    problem = plant(part(repair_duration=40, current_interval=493), limits={"availability": 0.995})
    assert play(problem, runs=300).story.lead[-1].endswith(" less, and it misses a limit.")


def test_running_to_failure_renews_a_part_that_is_otherwise_patched():
    assert holds(
        play(plant(part(policy="minimal_repair")), plan="run_to_failure"),
        "cost_rate",
        5 / (1000 * math.gamma(1.4)),
        1.5,
    )
