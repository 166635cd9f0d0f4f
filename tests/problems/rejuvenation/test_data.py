"""Triggers from observed runs."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import maintopt
from tests import restarts
from tests.plants import ROOT, faults_of, only_fault, weibull
from tests.restarts import SIGNS, service

TIMES = [12, 20, 25, 25, 28, 30, 33, 35, 39, 47]
TRUE = restarts.in_time(service(life=weibull(40, 3)))


def observe(count, seed):
    """Runs of a Weibull life, a third of them cut short by planned restarts."""
    random = np.random.default_rng(seed)
    life, cut = 40 * random.weibull(3, count), random.exponential(90, count)
    return pd.DataFrame({"time": np.minimum(life, cut), "event": (life <= cut).astype(int)})


@given(st.lists(st.integers(0, 40), min_size=1, max_size=25).filter(any), st.sampled_from(list(SIGNS)))
def test_in_discrete_time_the_best_is_that_of_the_empirical_law_at_every_step(times, objective):
    problem = service(
        failure_times=times, time="discrete", objective=objective, discount_factor=0.95, resamples=20
    )
    found = restarts.in_steps(problem, np.bincount(times, minlength=45) / len(times))
    result = maintopt.solve(problem, gap=1e-9)
    assert result.objective == pytest.approx(found[objective][restarts.best(found, objective)], rel=1e-9)
    for trigger in (0, 17, 44):
        assert maintopt.evaluate(problem | {"trigger": trigger}).objective == pytest.approx(
            found[objective][trigger]
        )


def test_in_continuous_time_the_trigger_is_the_instant_before_a_failure():
    result = maintopt.solve(service(failure_times=TIMES, time_unit="hour"))
    trigger = result.summary["trigger"]
    assert 24.999999 < trigger < 25
    assert "just before 25 hours" in result.story.headline
    assert result.summary["runtime_max_sec"] in (89_999, 90_000)
    assert maintopt.evaluate(service(failure_times=TIMES, trigger=trigger)).objective == result.objective
    assert maintopt.evaluate(service(failure_times=TIMES, trigger=25)).objective > result.objective


def test_censored_runs_follow_scipys_kaplan_meier():
    runs = observe(60, 1).round()
    survival = stats.ecdf(stats.CensoredData.right_censored(runs["time"], runs["event"] == 0)).sf
    item = maintopt.evaluate(service(failure_times=runs, time="discrete", trigger=30)).items.iloc[0]
    failed, uptime = 1 - survival.evaluate(30), survival.evaluate(np.arange(30)).sum()
    assert item["failure_probability"] == pytest.approx(failed)
    assert item["cost_rate"] == pytest.approx(restarts.figures(service(), 30, uptime, failed)["cost"])


def test_the_estimate_converges_on_the_true_optimum():
    best = restarts.best(TRUE, "cost")
    errors = []
    for count in (50, 2000, 100_000):
        results = [
            maintopt.solve(service(failure_times=observe(count, seed), resamples=0)) for seed in range(8)
        ]
        found = np.array([[each.summary["trigger"], each.objective] for each in results])
        errors.append(np.abs(found / [TRUE["trigger"][best], TRUE["cost"][best]] - 1).mean(axis=0))
    assert (np.diff(errors, axis=0) < 0).all()
    assert (errors[-1] < [0.02, 0.003]).all()


@pytest.mark.parametrize(("count", "duration"), [(80, 2), (5000, 2), (100, 0.4), (30, 0.05)])
def test_the_bootstrap_ranges_mostly_hold_the_truth(count, duration):
    restart = {"rejuvenation": {"duration": duration, "cost_rate": 40}}
    true = restarts.in_time(service(life=weibull(40, 3), **restart))
    best, held = true["trigger"][restarts.best(true, "cost")], []
    for seed in range(40):
        summary = maintopt.solve(
            service(failure_times=observe(count, seed), resamples=200, **restart)
        ).summary
        true_cost = np.interp(summary["trigger"], true["trigger"], true["cost"])
        held.append([
            summary["trigger_low"] <= best <= (summary["trigger_high"] or np.inf),
            summary["objective_low"] <= true_cost <= summary["objective_high"],
        ])  # fmt: skip
    assert (np.mean(held, axis=0) >= 0.85).all()


def test_the_bootstrap_is_seeded():
    first, again, other = (
        maintopt.solve(service(failure_times=observe(80, 0), seed=seed)) for seed in (1, 1, 2)
    )
    assert first.summary == again.summary != other.summary
    assert first.provenance["seed"] == 1


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"failure_times": TIMES}, "too thin"),
        ({"failure_times": [3, 9, *[{"time": 10, "event": "planned"}] * 40]}, "may lie beyond it"),
        ({"failure_times": [{"time": 10, "event": 0}] * 40}, "may lie beyond it"),
        ({"failure_times": list(range(100, 130))}, "failed before the trigger"),
        (
            {
                "failure_times": [3, 9, {"time": 10, "event": 0}],
                "rejuvenation": {"duration": 6, "cost_rate": 90},
            },
            "worst that the data allows",
        ),
        ({"failure_times": TIMES * 3, "limits": {"availability": 0.897}}, "misses a limit"),
    ],
)
def test_what_the_data_cannot_support_is_warned_of(keys, words):
    assert any(words in warning for warning in maintopt.solve(service(**keys)).warnings)


def test_ample_data_has_no_warning():
    assert maintopt.solve(ROOT / "problems/rejuvenation/observed.yaml").warnings == []


@pytest.mark.parametrize(
    "table",
    [
        "time,event\n12,1\n20,0\n25,1\n30,1\n",
        "Runs of May\nUptime (days);Ended by\n0,5;crash\n20 h;Planned restart\n25 h;F\n1,25;failed\n",
        "failure_time,censored\n12,no\n20,TRUE\n25,0\n30,false\n",
    ],
)
def test_a_table_of_runs_reads_like_a_list(write, table):
    runs = [12, {"time": 20, "event": "censored"}, 25, "30 h"]
    expected = maintopt.solve(service(failure_times=runs, time_unit="hour", time="discrete"))
    result = maintopt.solve(
        service(failure_times=write("runs.csv", table), time_unit="hour", time="discrete")
    )
    assert result.summary == expected.summary


def test_arrays_and_series_are_lists():
    objectives = {
        maintopt.solve(service(failure_times=each)).objective
        for each in (TIMES, np.array(TIMES), pd.Series(TIMES))
    }
    assert len(objectives) == 1


def test_bad_runs_are_refused_by_row_or_skipped(write):
    path = write("runs.csv", "time,event\n12,1\n-3,1\n,1\n2.5,0\n30,maybe\n31,\n40,1\n")
    faults = faults_of(service(failure_times=path, time="discrete"))
    assert [fault.cell for fault in faults] == ["A3", "A4", "A5", "B6", "B7"]
    assert "time is discrete" in faults[2].message
    skipping = maintopt.solve(service(failure_times=path, time="discrete"), skip_bad_rows=True)
    assert skipping.objective == maintopt.solve(service(failure_times=[12, 40], time="discrete")).objective
    assert len(skipping.tables["skipped"]) == 5


def test_bad_runs_in_a_list_are_refused_by_line(write):
    text = (
        "kind: rejuvenation\nobjective: availability\nrecovery: {duration: 5}\nrejuvenation: {duration: 1}\n"
    )
    faults = faults_of(write("a.yaml", text + "failure_times:\n- 5\n- -1\n-\n- x\n"))
    assert [fault.line for fault in faults] == [7, 8, 9]


def test_a_column_that_may_tell_restarts_apart_is_not_ignored_silently(write):
    result = maintopt.solve(service(failure_times=write("runs.csv", "time,why\n5,oom\n7,deploy\n")))
    assert "every run was taken to end in a failure" in result.warnings[0]


def test_a_law_beside_data_is_a_fault():
    assert "beside failure_times" in only_fault(service(failure_times=TIMES, life=weibull())).message


def test_durations_in_nanoseconds_are_not_taken_for_plain_numbers():
    spans = pd.Series(pd.to_timedelta(TIMES, unit="h")).astype("timedelta64[ns]")
    expected = maintopt.solve(service(failure_times=TIMES)).objective
    for times in (spans, spans.to_numpy(), list(spans.to_numpy()), spans.to_frame("time")):
        assert maintopt.solve(service(failure_times=times, time_unit="hour")).objective == pytest.approx(
            expected
        )


def test_a_count_repeats_its_run():
    counted = maintopt.solve(service(failure_times=[{"time": time, "count": 3} for time in TIMES]))
    assert counted.summary == maintopt.solve(service(failure_times=TIMES * 3)).summary
    assert "The data holds 30 failures, and 0 runs that did not fail." in counted.story.assumptions


def test_with_no_failure_seen_the_ranges_claim_no_certainty():
    summary = maintopt.solve(service(failure_times=[{"time": 10, "event": 0, "count": 40}])).summary
    assert summary["trigger_low"] < 10
    assert summary["trigger_high"] is None
    assert summary["objective_high"] > 1.05 * summary["objective_low"]
