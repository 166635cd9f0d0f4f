"""Conflicts against closed forms, quadrature and a plain simulation."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate

import maintopt
from tests.diagrams import exponential
from tests.effort import cases
from tests.fleets import LIVES
from tests.oracle import law
from tests.plants import ROOT, only_fault, weibull


def fleet(*systems, **keys):
    listed = [
        {"name": f"s{number}", "life": life, "age": age, "service_duration": duration}
        for number, (life, age, duration) in enumerate(systems)
    ]
    return {"kind": "coincidence", "systems": listed, "runs": 20_000} | keys


def draws(systems, runs):
    random = np.random.default_rng(5)
    return np.column_stack(
        [law(life).isf(random.random(runs) * law(life).sf(age)) - age for life, age, _ in systems]
    )


def openings(times, durations):
    gaps = times[:, None, :] - times[:, :, None]
    meets = ((gaps > 0) & (gaps < np.array(durations)[:, None])).any(axis=2)
    return np.where(meets, times, np.inf).min(axis=1)


def near(share, runs):
    return pytest.approx(share, abs=4.5 * math.sqrt((share * (1 - share) + 4 / runs) / runs))


def test_rakowskys_two_systems_follow_his_closed_form():
    result = maintopt.evaluate(
        fleet((exponential(100), 0, 45), (exponential(80), 0, 45), threshold=0.2, times=[30])
    )
    limit, rate = 1 - 4 / 9 * math.exp(-9 / 16) - 5 / 9 * math.exp(-9 / 20), 1 / 100 + 1 / 80
    assert result.objective == pytest.approx(limit, rel=1e-10)
    assert result.tables["over_time"]["probability"][0] == pytest.approx(
        limit * -math.expm1(-30 * rate), rel=1e-9
    )
    assert result.summary["threshold_time"] == pytest.approx(-math.log1p(-0.2 / limit) / rate, rel=1e-8)
    assert result.tables["pairs"]["second_waits"][0] == pytest.approx(4 / 9 * -math.expm1(-9 / 16), rel=1e-9)


def test_rakowskys_four_systems_follow_from_exponential_gaps():
    apart = chain = 0
    for order in itertools.permutations([1 / 100, 1 / 80, 1 / 60, 1 / 40]):
        rest = np.cumsum(order[::-1])[::-1]
        apart += np.prod(order / rest) * np.exp(-45 * rest[1:]).prod()
        chain += np.prod(order / rest) * (1 - np.exp(-45 * rest[1:])).prod()
    summary = maintopt.evaluate(ROOT / "problems/coincidence/rakowsky.yaml").summary
    assert summary["conflict_probability"] == pytest.approx(1 - apart, rel=1e-9)
    assert summary["full_chain_probability"] == pytest.approx(chain, rel=1e-9)


@pytest.mark.parametrize(("count", "method"), [(14, "exact"), (15, "monte_carlo"), (200, "monte_carlo")])
def test_like_systems_follow_their_closed_form_by_either_method(count, method):
    duration = 100 / count**2
    summary = maintopt.evaluate(fleet(*[(exponential(100), 7, duration)] * count, seed=1)).summary
    expected = 1 - math.exp(-duration / 100 * count * (count - 1) / 2)
    assert summary["method"] == method
    if method == "exact":
        assert (summary["conflict_probability"], summary["conflict_probability_low"]) == (
            pytest.approx(expected, rel=1e-8),
            None,
        )
    else:
        assert summary["conflict_probability_low"] < expected < summary["conflict_probability_high"]
        time = -100 / count * math.log1p(-0.1)
        assert (
            time < summary["threshold_time_low"] < summary["threshold_time"] < summary["threshold_time_high"]
        )


@pytest.mark.parametrize("lives", [(weibull(9, 0.3), weibull(50, 0.6)), (weibull(100, 200), weibull(97, 2))])
def test_singular_and_narrow_lives_match_quadrature(lives):
    first, second = map(law, lives)

    def within(one, other, duration):
        def chance(share):
            return other.sf(one.ppf(share)) - other.sf(one.ppf(share) + duration)

        with np.errstate(over="ignore"):
            points = np.unique(
                one.cdf(other.ppf([1e-9, 0.01, 0.5, 0.99, 1 - 1e-9]) - np.array([[0], [duration]]))
            )
            return integrate.quad(chance, 0, 1, points=points, epsabs=1e-11, limit=200)[0]

    result = maintopt.evaluate(fleet((lives[0], 0, 2), (lives[1], 0, 3)))
    assert result.objective == pytest.approx(within(first, second, 2) + within(second, first, 3), abs=1e-8)


SYSTEMS = st.lists(
    st.tuples(st.sampled_from(LIVES), st.sampled_from([0, 10, 45]), st.sampled_from([0.3, 1, 2.7, 6])),
    min_size=2,
    max_size=7,
)


@settings(max_examples=cases(25))
@given(SYSTEMS)
def test_the_risk_over_time_agrees_with_simulation(systems):
    result = maintopt.evaluate(fleet(*systems, times=[1, 5, 15, 40]))
    opened = openings(draws(systems, runs := 40_000), [each[2] for each in systems])
    assert result.summary["method"] == "exact"
    assert result.objective == near((opened < np.inf).mean(), runs)
    for row in result.tables["over_time"].itertuples():
        assert row.probability == near((opened <= row.time).mean(), runs)
    if (crossing := result.summary["threshold_time"]) is not None:
        assert (opened <= crossing).mean() == near(0.1, runs)
    pairs = result.tables["pairs"]["probability"]
    assert pairs.max() - 1e-8 <= result.objective <= pairs.sum() + 1e-8
    assert result.tables["chains"]["expected_count"][0] == pytest.approx(pairs.sum(), abs=1e-7)


@given(SYSTEMS)
def test_longer_services_never_lower_the_risk_and_units_do_not_matter(systems):
    def hours(life):
        return {key: 24 * value if key in ("scale", "mean", "sd") else value for key, value in life.items()}

    plain = maintopt.evaluate(fleet(*systems[:4], runs=1000)).objective
    longer = [(life, age, 1.5 * duration) for life, age, duration in systems[:4]]
    scaled = [(hours(life), 24 * age, 24 * duration) for life, age, duration in systems[:4]]
    assert maintopt.evaluate(fleet(*longer, runs=1000)).objective >= plain - 1e-8
    assert maintopt.evaluate(fleet(*scaled, runs=1000)).objective == pytest.approx(plain, abs=1e-8)


def test_chains_patterns_clusters_and_waits_agree_with_counting_by_hand():
    systems = [
        (LIVES[number], 5, duration)
        for number, duration in zip((0, 3, 5, 6, 7), (9, 2, 4, 6, 3), strict=True)
    ]
    durations, runs = [each[2] for each in systems], 6000
    chains, at_once, patterns, clusters, waits = Counter(), Counter(), Counter(), Counter(), 0.0
    for times in draws(systems, runs).tolist():
        spans = sorted((time, time + duration) for time, duration in zip(times, durations, strict=True))
        for chosen in (each for size in (2, 3, 4) for each in itertools.combinations(spans, size)):
            chains[len(chosen)] += all(after[0] < before[1] for before, after in itertools.pairwise(chosen))
            at_once[len(chosen)] += chosen[-1][0] < min(end for _, end in chosen)
        whole, free = [[spans[0]]], 0.0
        for span in spans[1:]:
            whole[-1].append(span) if span[0] < whole[-1][-1][1] else whole.append([span])
        whole = [each for each in whole if each[1:]]
        patterns.update(
            {(len(each), max(sum(a <= t < b for a, b in each) for t, _ in each)) for each in whole}
        )
        clusters[" + ".join(sorted((str(len(each)) for each in whole), reverse=True))] += 1
        for start, end in spans:
            waits, free = waits + max(free - start, 0), max(free, start) + end - start

    for method in ("auto", "monte_carlo"):
        result = maintopt.evaluate(fleet(*systems, runs=100_000, method=method))
        found = result.tables["chains"].set_index("involved")
        for size in (2, 3, 4):
            assert found["expected_count"][size] == pytest.approx(chains[size] / runs, rel=0.12)
            assert found["all_overlapping"][size] == pytest.approx(at_once[size] / runs, rel=0.12, abs=0.004)
    for row in result.tables["patterns"].itertuples():
        assert row.probability == near(patterns[row.involved, row.overlapping] / runs, runs)
    for row in result.tables["clusters"].fillna({"sizes": ""}).itertuples():
        assert row.probability == near(clusters[row.sizes] / runs, runs)
    assert result.summary["expected_wait"] == pytest.approx(waits / runs, rel=0.06)


def test_the_confidence_intervals_hold_about_as_often_as_they_say():
    problem = fleet(*[(exponential(100), 0, 2)] * 6, runs=1000, threshold=0.15)
    exact, held = maintopt.evaluate(problem).summary, Counter()
    for seed in range(100):
        summary = maintopt.evaluate(problem | {"method": "monte_carlo", "seed": seed}).summary
        for key in ("conflict_probability", "threshold_time"):
            held[key] += summary[f"{key}_low"] <= exact[key] <= summary[f"{key}_high"]
    assert 90 <= min(held.values()) <= 99


def test_the_seed_fixes_the_runs():
    first, same, other = (
        maintopt.evaluate(fleet(*[(weibull(), 0, 5)] * 16, seed=seed)) for seed in (3, 3, 4)
    )
    assert first.objective == same.objective != other.objective
    assert first.provenance["seed"] == 3


@pytest.mark.parametrize(
    ("count", "duration", "pays", "words"),
    [
        (5, 60, True, "Book or derate"),
        (3, 1, False, "never reaches"),
        (60, 0.3, False, "adds only"),
        (9, 400, True, "more work"),
    ],
)
def test_the_verdict_weighs_how_likely_and_how_long_a_queue_is(count, duration, pays, words):
    result = maintopt.evaluate(fleet(*[(weibull(), 100, duration)] * count))
    assert result.summary["adaptive_operation_can_pay"] is pays
    assert words in " ".join(result.story.lead)


@pytest.mark.parametrize(
    "systems", [[(weibull(), 0, 5)], [(weibull(10, 50), 0, 1), (weibull(1e4, 50), 0, 1)]]
)
def test_a_fleet_that_cannot_clash_has_a_report(systems, tmp_path):
    result = maintopt.evaluate(fleet(*systems))
    maintopt.save(result, tmp_path / "risk.html", tmp_path / "risk.xlsx")
    assert (result.objective, result.summary["threshold_time"]) == (pytest.approx(0, abs=1e-12), None)
    assert "Staple diagram" in (tmp_path / "risk.html").read_text()


def test_sizes_past_the_limits_are_refused():
    assert "limit of 2,000" in only_fault(fleet(*[(weibull(), 0, 5)] * 2001), maintopt.evaluate).message
    assert "too many" in only_fault(fleet(*[(weibull(), 0, 5)] * 100, runs=10**7), maintopt.evaluate).message
