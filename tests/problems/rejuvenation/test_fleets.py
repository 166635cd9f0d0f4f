"""Many services, their replicas, and the problem as a whole."""

import functools
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maintopt
from tests import restarts
from tests.effort import cases
from tests.plants import ROOT, faults_of, lognormal, only_fault, weibull
from tests.restarts import SIGNS, service

ROWS = [
    {"name": "a", "life": weibull(30, 3), "replicas": 2},
    {"name": "b", "life": lognormal(25, 0.35), "recovery": {"duration": 9, "cost_rate": 30}},
    {"name": "c", "life": weibull(12, 2), "degradation": {"distribution": "exponential", "mean": 10}},
]


def every_plan(rows, time, objective):
    """Return the objective, cost and restart downtime of each combination of triggers on a grid."""
    each = []
    for row in rows:
        found = (
            restarts.in_steps(service(**row), length=400)
            if time == "discrete"
            else restarts.in_time(service(**row))
        )
        places = np.append(np.flatnonzero(found["trigger"] < 60)[1:][:: 1 if time == "discrete" else 90], -1)
        own = 1 / found[objective][places] if objective == "cost_effectiveness" else found[objective][places]
        each.append(
            row.get("replicas", 1) * np.array([own, found["cost"][places], found["restart_downtime"][places]])
        )
    total, cost, downtime = functools.reduce(lambda a, b: (a[:, :, None] + b[:, None]).reshape(3, -1), each)
    return {"availability": total / 4, "cost_effectiveness": 4 / total}.get(objective, total), cost, downtime


@pytest.mark.parametrize(
    ("objective", "limits"),
    [
        ("cost", {"restart_downtime_rate": 0.15}),
        ("cost_effectiveness", {"restart_downtime_rate": 0.1}),
        ("availability", {"cost_rate": 25.92}),
        ("availability", {"cost_rate": 27, "restart_downtime_rate": 0.25}),
    ],
)
@pytest.mark.parametrize("time", ["discrete", "continuous"])
def test_shared_limits_match_trying_every_plan(time, objective, limits, backend):
    rows = (
        ROWS
        if time == "continuous"
        else [*ROWS[:2], ROWS[2] | {"degradation": {"distribution": "geometric", "p": 0.1}}]
    )
    result = maintopt.solve(
        service(services=rows, time=time, objective=objective, limits=limits), solver=backend, gap=1e-8
    )
    values, cost, downtime = every_plan(rows, time, objective)
    kept = (cost <= limits.get("cost_rate", np.inf)) & (
        downtime <= limits.get("restart_downtime_rate", np.inf)
    )
    best = (SIGNS[objective] * values[kept]).min()
    assert (result.status, result.provenance["backend"]) == ("optimal", backend)
    assert result.tables["limits"]["binding"].any()
    assert all(result.summary[key] <= limit * (1 + 1e-9) for key, limit in limits.items())
    assert SIGNS[objective] * result.bound <= best + 1e-6 * abs(best)
    assert result.objective == pytest.approx(abs(best), rel=1e-8 if time == "discrete" else 2e-3)


def test_with_no_shared_limit_each_service_is_as_it_would_be_alone():
    runs = [{"time": time, "service": "d"} for time in (12, 20, 25, 28, 33)]
    rows = [*ROWS, {"name": "d", "min_availability": 0.86}]
    together = maintopt.solve(service(services=rows, failure_times=runs, life=weibull(5, 9))).items["trigger"]
    alone = [
        maintopt.solve(service(**row, failure_times=None if "life" in row else runs)).summary["trigger"]
        for row in rows
    ]
    assert together.tolist() == pytest.approx(alone, rel=1e-7)


def test_a_table_takes_what_it_leaves_blank_from_the_top_of_the_problem(write):
    table = "Service,distribution,Eta,Beta,Recovery duration,team\na,weibull,30,3,,red\nb,,,,9,blue\n"
    result = maintopt.solve(service(services=write("services.csv", table), life=lognormal(25, 0.35)))
    rows = [{"name": "a", "life": weibull(30, 3)}, ROWS[1] | {"recovery": {"duration": 9}}]
    assert result.objective == maintopt.solve(service(services=rows)).objective
    assert result.items["team"].tolist() == ["red", "blue"]
    slower = maintopt.solve(service(services=rows), overrides={"services.a.recovery.duration": 50})
    assert slower.items["trigger"][0] < result.items["trigger"][0]


def test_a_fleet_beyond_reach_names_the_services_in_the_way():
    result = maintopt.solve(service(services=ROWS, limits={"availability": 0.87, "cost_rate": 5}))
    assert result.status == "infeasible"
    assert result.summary["best_cost_rate"] == pytest.approx(maintopt.solve(service(services=ROWS)).objective)
    assert "out of reach for c and b." in result.story.lead[0]


@settings(max_examples=cases(60))
@given(
    st.integers(2, 40),
    st.integers(1, 6),
    st.sampled_from([1, 2, 2.5]),
    st.sampled_from(["discrete", "continuous"]),
)
def test_no_more_replicas_restart_at_once_than_allowed(replicas, most, duration, time):
    keys = {"life": weibull(60, 4), "time": time, "recovery": {"duration": 9, "cost_rate": 50}}
    problem = service(
        **keys, rejuvenation={"duration": duration, "cost_rate": 40}, replicas=replicas, max_concurrent=most
    )
    result = maintopt.solve(problem)
    if (trigger := result.summary["trigger"]) is None:
        assert duration * replicas / most > 60
        return
    offsets = result.tables["offsets"]
    starts = (offsets["first_restart"].to_numpy()[:, None] + (trigger + duration) * np.arange(3)).ravel()
    moments = starts[:, None] + 1e-7
    assert (
        ((starts <= moments) & (moments < starts + duration)).sum(axis=1).max()
        == result.items["most_at_once"][0]
        <= most
    )
    assert len(offsets) == replicas
    if time == "discrete" and duration != 2.5:
        assert (offsets["offset"] % 1 == 0).all()


def test_replicas_that_must_take_turns_hold_the_trigger_back():
    result = maintopt.solve(service(life=weibull(30, 3), replicas=15, max_concurrent=1))
    assert result.summary["trigger"] == pytest.approx(28)
    assert "take turns" in result.summary["reason"]
    assert (
        "max_concurrent"
        in maintopt.evaluate(service(life=weibull(), replicas=15, max_concurrent=1, trigger=9)).warnings[0]
    )


@pytest.mark.parametrize(
    ("keys", "key", "words"),
    [
        ({"life": None}, "life", "Give a life, or failure_times"),
        ({"recovery": {"duration": -1, "cost_rate": 1}}, "recovery.duration", "negative"),
        ({"recovery": {"cost_rate": 1}}, "recovery.duration", "is missing"),
        ({"recovery": {"duration": 1}}, "recovery.cost_rate", "is missing"),
        ({"recovery": {"duraton": 1, "cost_rate": 1}}, "recovery.duraton", "Did you mean 'duration'"),
        (
            {"recovery": {"duration": {"distribution": "gamma", "mean": 1}, "cost_rate": 1}},
            "recovery.duration.shape",
            "missing",
        ),
        ({"discount_factor": 1}, "discount_factor", "between 0 and 1"),
        ({"discount_factor": 0}, "discount_factor", "between 0 and 1"),
        ({"objective": "discounted_cost"}, "discount_factor", "is missing"),
        (
            {"objective": "discounted_cost", "discount_factor": 0.9, "time": "continuous"},
            "objective",
            "needs discrete time",
        ),
        ({"time": "discrete", "trigger": 2.5}, "trigger", "not a whole number"),
        (
            {"time": "continuous", "life": {"distribution": "geometric", "p": 0.1}},
            "life.distribution",
            "time: discrete",
        ),
        (
            {"life": {"distribution": "negative_binomial", "successes": 2.5, "p": 0.1}},
            "life.successes",
            "whole",
        ),
        ({"time": "discrete", "life": weibull(1e9, 2)}, "time", "longer time_unit"),
        ({"policy": "aperiodic"}, "degradation.distribution", "is needed"),
        ({"replicas": 1.5}, "replicas", "whole"),
        ({"limits": {"availabilty": 0.9}}, "limits.availabilty", "Did you mean"),
    ],
)
def test_bad_input_is_named(keys, key, words):
    fault = only_fault(service(life=weibull(30, 3)) | keys)
    assert fault.key == key
    assert words in str(fault)


def test_a_bad_row_of_a_table_is_refused_by_its_cell(write):
    table = "name,scale,shape,discount_factor,trigger\na,30,3,1.2,\nb,30,3,0.9,2.5\nc,-1,3,0.9,\n"
    faults = faults_of(service(services=write("services.csv", table), objective="discounted_cost"))
    assert [fault.cell for fault in faults] == ["D2", "E3", "B4"]


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("problems/rejuvenation/*.yaml")), ids=lambda path: path.stem
)
def test_every_example_survives_loading_storing_and_reporting(path, tmp_path):
    result, loaded = maintopt.solve(path), maintopt.load(path)
    for copy in (loaded, json.loads(loaded.model_dump_json())):
        assert maintopt.solve(copy).objective == result.objective
    maintopt.save(result, *(tmp_path / f"plan.{suffix}" for suffix in ("html", "xlsx", "csv", "json")))
    assert json.loads((tmp_path / "plan.json").read_text()) == result.to_dict()
    assert "Total time on test" in (tmp_path / "plan.html").read_text()
    assert result.tables["tasks"].columns.equals(
        maintopt.solve(ROOT / "problems/intervals/duarte-soares.yaml").tables["tasks"].columns
    )


def test_a_typed_problem_is_the_same_as_a_dict():
    life = maintopt.kinds.Life(distribution="weibull", scale="30 h", shape=3)
    recovery = maintopt.kinds.Stop(
        duration=maintopt.kinds.Life(distribution="exponential", mean=5), cost_rate=50
    )
    typed = maintopt.kinds.RejuvenationProblem(
        time_unit="hour",
        recovery=recovery,
        rejuvenation=maintopt.kinds.Stop(duration="120 min", cost_rate=40),
        limits=maintopt.kinds.RejuvenationLimits(restart_downtime_rate="1 h per day"),
        services=[maintopt.kinds.Service(name="a", life=life)],
    )
    plain = service(life=weibull(30, 3), limits={"restart_downtime_rate": 1 / 24})
    assert maintopt.solve(typed).objective == pytest.approx(maintopt.solve(plain).objective)


def test_the_doors_and_the_reports_do_not_name_this_kind():
    files = [path for folder in ("cli", "reports") for path in (ROOT / "maintopt" / folder).glob("*.*")]
    assert len(files) > 5
    assert not [path for path in files if "rejuvenat" in path.read_text().lower()]


@settings(max_examples=cases(250))
@given(st.data())
def test_any_value_under_any_key_gives_a_result_or_faults(data):
    problem = service(
        life=weibull(30, 3),
        degradation={"distribution": "exponential", "mean": 9},
        limits={"availability": 0.8},
    )
    problem |= data.draw(
        st.sampled_from([{}, {"time": "discrete"}, {"services": [{"name": "a"}, {"name": "b"}]}])
    )
    problem |= data.draw(
        st.sampled_from([{}, {"life": None, "degradation": None, "failure_times": [3, 9, 20]}])
    )
    problem["objective"] = data.draw(st.sampled_from(["cost", "availability", "cost_effectiveness"]))
    parts = [
        (problem, maintopt.kinds.RejuvenationProblem),
        (problem["limits"], maintopt.kinds.RejuvenationLimits),
    ]
    parts += [(problem[key], maintopt.kinds.Stop) for key in ("recovery", "rejuvenation")]
    parts += [(problem[key], maintopt.kinds.Life) for key in ("life", "degradation") if problem[key]]
    target, model = data.draw(st.sampled_from(parts))
    leaves = (
        st.none()
        | st.booleans()
        | st.floats()
        | st.integers(-2, 50)
        | st.text(max_size=3)
        | st.sampled_from([1e-18, 1e-6, 0.06, 1e18])
    )
    target[data.draw(st.sampled_from(list(model.model_fields)))] = data.draw(
        leaves | st.lists(leaves, max_size=2)
    )
    try:
        result = data.draw(st.sampled_from([maintopt.solve, maintopt.evaluate]))(problem)
    except maintopt.InputError as error:
        assert error.faults
    else:
        assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["status"] != "unknown"


def test_columns_may_say_restart_and_those_that_would_mislead_are_warned_of(write):
    table = write("services.csv", "name,Restart time,MTTR\na,0.5,1\nb,2,1\n")
    result = maintopt.solve(service(services=table, life=weibull(30, 3), limits={"downtime_rate": 8}))
    assert result.tables["tasks"]["duration"].tolist() == [0.5, 2]
    assert ["recovery_duration" in result.warnings[0], "never bind" in result.warnings[1]] == [True, True]


def test_whether_a_limit_binds_is_unknown_if_the_comparison_runs_out_of_time(monkeypatch):
    monkeypatch.setattr("maintopt.solvers.clock._GRACE_SECONDS", 0.0)
    monkeypatch.setattr("maintopt.problems.rejuvenation.plan._SECONDS_FOR_A_COMPARISON", 0.0)
    result = maintopt.solve(service(services=ROWS, limits={"restart_downtime_rate": 0.15}))
    assert result.status == "optimal"
    assert result.to_dict()["tables"]["limits"][0]["binding"] is None
    assert set(result.items["reason"]) == {"Best within the limits"}
