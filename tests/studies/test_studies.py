"""Studies against solving each point by itself, and against closed forms."""

import json
import math

import numpy as np
import pytest
import yaml

import maintopt
from maintopt.cli.commands import run
from tests.diagrams import exponential, system
from tests.effort import LONG
from tests.plants import (
    DUARTE,
    PUMP_STATION,
    ROOT,
    TABLE,
    faults_of,
    lognormal,
    only_fault,
    part,
    plant,
    weibull,
)

# Diagrams with no mission time, whose parts are all models or stated reliabilities.
NOTHING_TO_VARY = (
    "knopik-mixture",
    "kolowrocki-buses",
    "kolowrocki-parallel-series",
    "kolowrocki-series-parallel",
    "rakowsky-evidence",
)


def compare(problem, **keys):
    return maintopt.compare({"kind": "study", "problem": problem} | keys, workers=1)


def lighter(path):
    """Return overrides that leave out work on what a study does not show, or that another example checks."""
    if path.parent.name == "coincidence" and not LONG:
        return {"runs": 5000} | ({"method": "monte_carlo"} if path.stem == "harbour" else {})
    return {"trade_off": "none"} if path.parent.name == "redundancy" else {}


def line(**keys):
    return plant(
        part("seal", pm_duration=2, repair_duration=40),
        part("belt", weibull(700, 3), repair_duration=9, pm_duration=1),
        **keys,
    )


def test_a_plain_problem_is_set_beside_its_simple_alternatives():
    problem = plant(part("seal", current_interval=100), part("belt", policy="block", current_interval=300))
    result, solved = maintopt.compare(problem, workers=1), maintopt.solve(problem)
    rows = result.items.set_index("name")["objective"]
    expected = {
        "Run to failure": solved.summary["run_to_failure_cost_rate"],
        "Current practice": solved.summary["current_cost_rate"],
    }
    for policy in ("age", "block", "minimal_repair"):
        alone = maintopt.solve(problem, overrides={"components.*.policy": policy})
        expected[f"All by {policy.replace('_', ' ')}"] = alone.objective
    assert rows.to_dict() == pytest.approx(expected | {"Optimum of the stated policies": solved.objective})
    assert (result.kind, result.summary["best"], result.objective) == ("study", "All by age", rows.min())


def test_what_misses_a_limit_does_not_win_however_cheap():
    problem = line(limits={"availability": 0.9795})
    result = maintopt.compare(
        problem,
        overrides={"components.0.current_interval": 493, "components.1.current_interval": 352},
        workers=1,
    )
    today = result.items.set_index("name").loc["Current practice"]
    assert (today.objective < result.objective, today.best, today.reason) == (True, False, "Misses a limit")


@pytest.mark.parametrize(
    "path",
    [
        path
        for folder in sorted(ROOT.glob("problems/[abcrs]*"))
        for path in sorted(folder.glob("*.yaml"))[: None if LONG else 3]
    ],
    ids=lambda path: f"{path.parent.name}-{path.stem}",
)
def test_every_example_compares_with_no_set_up(path, tmp_path):
    result = maintopt.compare(path, workers=1, overrides=lighter(path))
    assert (len(result.items) > 1) == (path.stem not in NOTHING_TO_VARY)
    assert result.summary["failed"] == 0
    maintopt.save(result, tmp_path / "study.xlsx")
    assert (
        maintopt.Result.from_dict(json.loads(json.dumps(result.to_dict(), allow_nan=False))).summary
        == result.summary
    )


@pytest.mark.parametrize("stem", ["knopik-mixture", "rakowsky-evidence", "chovanec"])
def test_a_problem_with_nothing_to_vary_says_so(stem):
    warnings = maintopt.compare(ROOT / f"problems/system/{stem}.yaml", workers=1).warnings
    assert ("Nothing was compared" in " ".join(warnings)) == (stem in NOTHING_TO_VARY)


def test_each_scenario_runs_at_each_point_and_a_bad_one_is_a_row():
    scenarios = [{"name": "as is"}, {"name": "in blocks", "set": {"components.*.policy": "block"}}]
    sweep = {"limits.availability": [0.9, 0.999], "components.seal.failure_cost": [4, -1, 9]}
    rows = compare(line(), scenarios=scenarios, sweep=sweep).items
    assert rows["name"].tolist() == ["as is"] * 6 + ["in blocks"] * 6
    assert (
        rows["status"].tolist() == ["optimal", "failed", "optimal", "infeasible", "failed", "infeasible"] * 2
    )
    assert "is negative" in rows["reason"][1]
    assert "availability" in rows["reason"][3]
    overrides = scenarios[1]["set"] | rows.loc[8, list(sweep)].to_dict()
    alone = maintopt.solve(line(), overrides=overrides)
    assert (rows["objective"][8], rows["availability"][8]) == (alone.objective, alone.summary["availability"])


def test_the_report_says_where_the_winner_changes():
    # Failures cost c / 100 and c / 400 + 3, which cross at c = 400.
    problem = plant(part("a", exponential(100)), part("upkeep", exponential(1), failure_cost=0))
    sturdy = {"components.a.life.mean": 400, "components.upkeep.failure_cost": 3}
    scenarios = [{"name": "plain"}, {"name": "sturdy", "set": sturdy}]
    result = compare(
        problem,
        scenarios=scenarios,
        sweep={"components.a.failure_cost": {"from": 100, "to": 1100, "points": 5}},
    )
    (change,) = result.tables["changes"].to_dict("records")
    assert [change[key] for key in ("from", "to", "before", "after", "crossing")] == [
        350,
        600,
        "plain",
        "sturdy",
        pytest.approx(400),
    ]
    assert result.story.headline.startswith("'sturdy' takes over from 'plain'")


@pytest.mark.parametrize(
    "life",
    [
        weibull(),
        lognormal(),
        {"distribution": "lognormal", "mu": 6, "sigma": 0.4},
        {"distribution": "normal", "mean": 900, "sd": 200},
    ],
)
def test_a_factor_on_a_life_stretches_its_time(life):
    plain = maintopt.solve(plant(part(life=life))).objective
    assert maintopt.solve(
        plant(part(life=life)), overrides={"components.*.life": "x 2"}
    ).objective == pytest.approx(plain / 2)


def test_a_factor_multiplies_what_was_typed_or_set(write):
    table = write("parts.csv", TABLE)
    plain = maintopt.solve(table).objective
    assert maintopt.solve(
        table, overrides={f"components.*.{key}_cost": "x3" for key in ("pm", "failure")}
    ).objective == pytest.approx(3 * plain)
    problem = line(time_unit="hour", downtime_cost="48 per day")
    study = {"kind": "study", "problem": problem, "sweep": {"downtime_cost": ["x 1.5"]}}
    for overrides, rate in (({}, 3), ({"downtime_cost": 4}, 6)):
        found = maintopt.compare(study, overrides=overrides).items["objective"][0]
        assert found == maintopt.solve(problem | {"downtime_cost": rate}).objective
    assert "not given" in only_fault(line(), overrides={"downtime_cost": "x 2"}).message
    assert "once multiplied" in only_fault(line(), overrides={"components.0.life.shape": "x 0.001"}).message


def test_the_tornado_moves_each_input_alone_and_puts_the_largest_first(tmp_path):
    result = compare(plant(part(life=exponential(100))), sensitivity={"change": "25 %"})
    rows = result.items.set_index("name")["objective"] * 20
    assert rows[
        ["components.*.life x 0.75", "components.*.failure_cost x 1.25", "components.*.pm_cost x 1.25"]
    ].tolist() == pytest.approx([4 / 3, 1.25, 1])
    assert list(result.story.charts[0].rows) == [
        f"components.*.{key}" for key in ("life", "failure_cost", "pm_cost")
    ]


@pytest.mark.parametrize(
    "problem",
    [line(), DUARTE, ROOT / "problems/rejuvenation/dohi-cost.yaml", ROOT / "problems/redundancy/fyffe.yaml"],
    ids=range(4),
)
def test_the_frontier_rises_from_the_cheapest_plan(problem):
    rows = compare(problem, frontier=5).items
    chance = rows["reliability" if "reliability" in rows else "availability"]
    assert rows["status"].tolist() == ["optimal"] * 5
    assert (np.diff(rows["objective"]) >= 0).all()
    assert (np.diff(chance) >= 0).all()
    assert chance.iloc[-1] > chance[0]


def test_robustness_prices_the_fixed_plan_against_planning_anew():
    rows = compare(line(), sweep={"components.*.life.shape": [2, "x 1", 5]}, robustness=True).items
    fixed = {
        f"components.{at}.current_interval": each
        for at, each in enumerate(maintopt.solve(line()).items["interval"])
    }
    kept = maintopt.evaluate(line(), overrides=fixed | {"components.*.life.shape": 5}).objective
    assert (rows["fixed_objective"][2], rows["regret"][2]) == (
        kept,
        pytest.approx(kept - rows["objective"][2]),
    )
    assert rows["regret"][1] == 0 < rows["regret"][0]
    tight = compare(
        line(limits={"availability": 0.9795}),
        sweep={"components.*.life": ["x 0.9", "x 1.1"]},
        robustness=True,
    )
    assert tight.items["fixed_within_limits"].tolist() == [False, True]


@pytest.mark.parametrize(
    "name", ["rejuvenation/platform", "redundancy/fyffe", "redundancy/bridge", "booking/harbour"]
)
def test_every_kinds_plan_loses_nothing_where_nothing_changes(name):
    path = ROOT / f"problems/{name}.yaml"
    study = {"kind": "study", "problem": path, "scenarios": [{"name": "same"}], "robustness": True}
    rows = maintopt.compare(study, workers=1, overrides=lighter(path)).items
    assert (rows["regret"][0], rows["fixed_within_limits"][0]) == (pytest.approx(0, abs=1e-9), True)


def test_simulated_differences_are_known_far_better_than_the_figures():
    scenarios = [
        {"name": f"{each}", "plan": "current", "set": {"components.*.current_interval": each}}
        for each in (450, 380, 460)
    ]
    exact = compare(line(), scenarios=scenarios).items["objective"]
    result = compare(line(), scenarios=scenarios, simulate={"runs": 3000})
    pairs, first = result.tables["differences"], result.items.iloc[0]
    for pair, (one, other) in zip(pairs.itertuples(), [(0, 1), (0, 2), (1, 2)], strict=True):
        assert abs(exact[one] - exact[other] - pair.difference) < 1.5 * (
            pair.difference_high - pair.difference
        )
    assert (
        pairs["difference_high"][1] - pairs["difference_low"][1]
        < (first.cost_rate_high - first.cost_rate_low) / 2
    )
    assert first.formula_cost_rate == exact[0]


def test_a_simulated_study_gives_every_point_the_same_runs():
    result = compare(line(), sweep={"crews": [1, 2]}, simulate={"precision": 0.05})
    assert result.items["runs"].nunique() == result.items["horizon"].nunique() == 1
    assert result.items["long_run"].tolist() == [False, False]


def test_rows_with_another_objective_are_not_compared():
    result = compare(
        line(), scenarios=[{"name": "a"}, {"name": "b"}, {"name": "c", "set": {"objective": "availability"}}]
    )
    assert math.isnan(result.items["difference"][2])
    assert "not compared" in result.warnings[-1]


@pytest.mark.parametrize(
    ("keys", "key", "words"),
    [
        ({"sweep": {"limits.availabilty": [0.9]}}, "limits.availabilty", "Did you mean 'availability'?"),
        ({"sweep": {"components.sael.pm_cost": [1]}}, "sael.pm_cost", "Did you mean 'seal'?"),
        ({"sweep": {"downtime_cost": 3}}, "sweep.downtime_cost", "List them"),
        (
            {"sweep": {"downtime_cost": {"from": "1 a", "to": "2 b", "points": 3}}},
            "sweep.downtime_cost",
            "one unit",
        ),
        ({"sweep": dict.fromkeys(["downtime_cost", "crews"], range(1, 999))}, "sweep", "100,000"),
        ({"scenarios": [{"name": "a", "set": {"ageng": 1}}]}, "ageng", "Did you mean 'ageing'?"),
        ({"scenarios": [{"name": "a"}, {"name": "a"}]}, "scenarios.1.name", "is taken"),
        ({"scenarios": [{"name": "a", "plan": "curent"}]}, "scenarios.0.plan", "Did you mean 'current'?"),
        ({"scenarios": [{"name": "a", "sets": {}}]}, "scenarios.0.sets", "Did you mean 'set'?"),
        ({"sensitivity": {"keys": ["components.*.pm_labour"]}}, "*.pm_labour", "not given"),
        ({"robustness": True, "simulate": {}}, "robustness", "by the formulas"),
        ({"problem": None}, "problem", "is missing"),
        ({"problem": ROOT / "problems/system/chovanec.yaml", "frontier": 3}, "frontier", "cannot be traced"),
    ],
)
def test_a_fault_of_the_study_stops_it_before_any_point(keys, key, words):
    fault = only_fault({"kind": "study", "problem": line()} | keys, maintopt.compare)
    assert (fault.key, words in str(fault)) == (key, True)


def test_faults_point_into_the_study_file(write):
    text = (
        "kind: study\nproblem:\n  kind: intervals\n  components:\n    - "
        "{name: a, pm_cost: -1, failure_cost: 1, life: {distribution: exponential, mean: 1}}\n"
    )
    assert only_fault(write("study.yaml", text), maintopt.compare).line == 5
    path = write("study.yaml", text.replace("-1", "1") + "sweep:\n  crew: [1]\n  agein: [1]\n")
    assert [fault.line for fault in faults_of(path, maintopt.compare)] == [7, 8]
    assert "compare" in only_fault(path).remedy


def test_a_study_may_supply_what_its_problem_leaves_out():
    problem = plant({"name": "a", "life": weibull(), "pm_cost": 1})
    assert (
        compare(problem, sweep={"components.a.failure_cost": [5]}).items["objective"][0]
        == maintopt.solve(plant(part())).objective
    )


def test_the_template_and_the_examples_run_and_fit_the_schema(write, tmp_path, capsys):
    import jsonschema

    assert maintopt.schema("study") == json.loads((ROOT / "configs/study.schema.json").read_text())
    path = write("study.yaml", maintopt.template("study"))
    for each in (path, *ROOT.glob("configs/studies/*.yaml")):
        jsonschema.validate(yaml.safe_load(each.read_text()), maintopt.schema("study"))
    assert run(["compare", str(path), "-o", str(tmp_path / "study.html"), "--set", "title=<script>"]) == 0
    assert "takes over" in capsys.readouterr().out
    assert "<script>" not in (tmp_path / "study.html").read_text()


@pytest.mark.parametrize(
    "keys",
    [
        {"frontier": 3, "sensitivity": {}, "robustness": True, "baselines": True},
        {"baselines": True, "sweep": {"ageing": ["independent", "suspended"], "downtime_cost": [0, 1]}},
        {"baselines": True, "simulate": {"runs": 50}},
    ],
)
def test_every_sort_of_chart_is_drawn(keys, tmp_path):
    result = compare(line(), **keys)
    maintopt.save(result, tmp_path / "study.html", tmp_path / "study.csv", tmp_path / "study.json")
    assert (tmp_path / "study.html").read_text().count("<svg") >= len(result.story.charts) > 0


def test_no_report_is_written_over_a_file_of_the_study(write):
    table = write("parts.csv", TABLE)
    result = compare(
        PUMP_STATION, scenarios=[{"name": "other", "set": {"components": str(table), "limits": None}}]
    )
    assert result.items["parts"][0] == 3
    with pytest.raises(maintopt.InputError, match="is an input"):
        maintopt.save(result, table)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"scenarios": [{"name": "a"}, {"name": "b", "set": {"crews": 1}}]}, "'b' and 'a' tie"),
        ({"sweep": {"components.seal.age": [0, 99]}}, "makes no difference"),
        ({"sweep": {"components.seal.age": [0, 99]}, "simulate": {"runs": 40}}, "ages do not enter"),
        ({"scenarios": [{"name": "same"}], "robustness": True}, "loses nothing"),
        ({"sensitivity": {"keys": ["components.seal.pm_duration"]}}, "makes no difference"),
        (
            {
                "scenarios": [{"name": "a", "set": {"components.seal.pm_cost": 2}}],
                "sweep": {"components.*.pm_cost": [1]},
            },
            "replaces what 'a' sets",
        ),
    ],
)
def test_what_changes_nothing_is_said_to(keys, words):
    result = compare(line(), **keys)
    assert words in " ".join([result.story.headline, *result.story.lead, *result.warnings])


def test_differences_are_told_in_their_units():
    seal = {"name": "seal", "failures_per_year": 0.05, "lead_time": 1, "current_stock": 1}
    stock = maintopt.compare({"kind": "spares", "time_unit": "year", "target": 0.99, "components": [seal]})
    assert [(each.label, each.value) for each in stock.story.highlights[:2]] == [
        ("Best", "The least stock"),
        ("Stock", "1 spare"),
    ]
    # The same stock in all, but not where it is needed.
    idle = seal | {"name": "bolt", "failures_per_year": 1e-4}
    parts = [seal | {"current_stock": 0}, idle]
    stock = maintopt.compare({"kind": "spares", "time_unit": "year", "target": 0.99, "components": parts})
    assert "'Today's stock' comes to the same, and misses a limit." in stock.story.lead
    scenarios = [{"name": "a"}, {"name": "b", "set": {"components.0.reliability": 0.6}}]
    chances = compare(system("a", a=0.8), scenarios=scenarios)
    assert chances.story.lead[0] == "'b' comes to 20 percentage points less."


def test_plain_numbers_in_a_sweep_get_the_unit_of_their_key():
    sweep = {"components.seal.failure_cost": [4, 6, 9], "limits.availability": [0.9], "components.*.age": [5]}
    result = compare(line(time_unit="day", currency="EUR"), sweep=sweep)
    units = {column.key: column.unit for column in result.content["items"].columns}
    assert [units[key] for key in sweep] == ["EUR", "", "days"]
    assert result.story.charts[0].x_label == "components.seal.failure_cost (EUR)"


def test_a_tie_is_no_change_of_winner():
    # The first is never dearer, and the two cost the same where failures are free.
    scenarios = [{"name": "sturdy", "set": {"components.a.life.mean": 400}}, {"name": "plain"}]
    sweep = {"components.a.failure_cost": [0, 5]}
    result = compare(plant(part("a", exponential(100))), scenarios=scenarios, sweep=sweep)
    assert (result.story.headline, "changes" in result.tables) == (
        "'sturdy' is never beaten in the sweep.",
        False,
    )


def test_a_crossing_keeps_the_digits_that_place_it():
    # Failures cost c / 100 and c / 400 + 3.003, which cross at c = 400.4.
    problem = plant(
        part("a", exponential(100)), part("upkeep", exponential(1), failure_cost=0), currency="EUR"
    )
    sturdy = {"components.a.life.mean": 400, "components.upkeep.failure_cost": 3.003}
    scenarios = [{"name": "plain"}, {"name": "sturdy", "set": sturdy}]
    result = compare(problem, scenarios=scenarios, sweep={"components.a.failure_cost": [400.1, 401]})
    assert result.story.headline.endswith("is between 400.1 and 401 EUR, at about 400.4.")


def test_the_winner_is_not_said_to_hang_on_a_key_that_only_rules_plans_out():
    scenarios = [{"name": "plain"}, {"name": "dear", "set": {"components.*.pm_cost": "x 2"}}]
    result = compare(
        line(), scenarios=scenarios, sweep={"limits.availability": [0.9, 0.999], "crews": [2, 3]}
    )
    assert result.story.headline == "'plain' is never beaten where any choice keeps the limits."


def test_a_failed_point_is_no_change_of_winner_and_times_are_put_in_order():
    assert "changes" not in compare(line(), sweep={"downtime_cost": [1, "much", 2]}).tables
    scenarios = [{"name": "fixed", "plan": "current"}, {"name": "never", "plan": "run_to_failure"}]
    sweep = {"components.0.current_interval": ["1 week", "1 year", 10, "6 months", "2 days"]}
    assert (
        len(compare(plant(part(), time_unit="day"), scenarios=scenarios, sweep=sweep).tables["changes"]) == 1
    )


@pytest.mark.parametrize("kind", ["intervals", "rejuvenation", "redundancy", "booking"])
def test_no_baseline_of_a_template_fails(write, kind):
    assert maintopt.compare(write("problem.yaml", maintopt.template(kind)), workers=1).summary["failed"] == 0
