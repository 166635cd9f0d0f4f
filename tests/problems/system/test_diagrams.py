"""Diagrams against brute force, closed forms and published values."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import maintopt
from tests.diagrams import chance_of, exponential, failed_states, grid, names_in, structures, system
from tests.effort import cases
from tests.oracle import law
from tests.plants import ROOT, lognormal, weibull

CHANCES = st.sampled_from([0, 1, 0.5, 0.1, 0.93, 1e-3, 1e-7, 1e-15])


@settings(max_examples=cases(150))
@given(structures("abcde", 2, ("g",)), st.lists(CHANCES, min_size=6, max_size=6), st.integers(2, 3))
def test_every_figure_agrees_with_brute_force(structure, drawn, count):
    counts = {name: count if name == "g" else 1 for name in sorted(names_in(structure))}
    failure = dict(zip(counts, map(Fraction, drawn), strict=False))
    parts = {name: {"unreliability": float(failure[name]), "count": counts[name]} for name in counts}
    result = maintopt.evaluate(system(structure, **parts) | {"max_cut_sets": 1000})

    units, failed = failed_states(structure, counts)
    cuts = [down for down in failed if not any(other < down for other in failed)]
    total = chance_of(failed, units, failure)
    assert result.summary["unreliability"] == pytest.approx(float(total), rel=1e-12, abs=0)
    assert result.summary["reliability"] == pytest.approx(float(1 - total), rel=1e-12, abs=0)
    assert result.summary["minimal_cut_sets"] == len(cuts)
    listed = result.tables["cut_sets"]
    assert np.repeat(listed["size"], listed["sets"].astype(int)).tolist() == sorted(map(len, cuts))
    if "g" not in counts:
        assert sorted(listed["parts"]) == sorted(sorted(name for name, _ in cut) for cut in cuts)
    for item in result.items.itertuples():
        unit = item.name, 0
        decides = [down - {unit} for down in failed if unit in down and down - {unit} not in failed]
        birnbaum = chance_of(decides, [each for each in units if each != unit], failure)
        assert item.birnbaum == pytest.approx(float(birnbaum), rel=1e-9, abs=1e-15)
        assert item.single_point == (frozenset([unit]) in cuts)
        if total:
            through = [down for down in failed if any(unit in cut and cut <= down for cut in cuts)]
            assert item.criticality == pytest.approx(float(birnbaum * failure[item.name] / total), abs=1e-12)
            assert item.fussell_vesely == pytest.approx(
                float(chance_of(through, units, failure) / total), abs=1e-12
            )


def test_chovanecs_example_matches_quadrature():
    problem = maintopt.load(ROOT / "problems/system/chovanec.yaml")
    laws = [
        law({key: value for key, value in row.items() if value == value})
        for row in problem.components.to_dict("records")
    ]

    def survival(time):
        return math.prod(each.sf(time) for each in laws[:3]) * (
            1 - math.prod(each.cdf(time) for each in laws[3:])
        )

    summary = maintopt.evaluate(problem).summary
    assert summary["reliability"] == pytest.approx(survival(40), rel=1e-12)
    assert summary["mttf"] == pytest.approx(integrate.quad(survival, 0, 250, epsabs=1e-10)[0], rel=1e-9)
    assert survival(summary["threshold_time"]) == pytest.approx(0.9, rel=1e-9)


def test_a_reliability_of_many_nines_is_read_as_it_was_typed():
    summary = maintopt.evaluate(system({"series": ["a", "b"]}, a=0.999999999999999, b=0.999999999999)).summary
    assert summary["unreliability"] == pytest.approx(1.001e-12, rel=1e-11, abs=0)


@pytest.mark.parametrize(("needed", "count"), [(2, 3), (1, 60), (990, 1000), (900_000, 1_000_000)])
def test_a_vote_of_exponential_units_lasts_the_sum_of_its_stages(needed, count):
    problem = system(
        {"k_of_n": {"k": needed, "of": ["cell"]}}, cell={"life": exponential(100), "count": count}
    )
    mean = (100 / np.arange(needed, count + 1)).sum()
    summary = maintopt.evaluate(problem | {"mission_time": 0.9 * mean}).summary
    assert summary["mttf"] == pytest.approx(mean, rel=1e-9)
    assert summary["unreliability"] == pytest.approx(
        stats.binom.cdf(needed - 1, count, math.exp(-0.009 * mean)), rel=1e-8, abs=0
    )
    assert summary["smallest_cut_set"] == count - needed + 1


def test_a_wide_vote_of_separate_names_is_binomial():
    names = [f"p{number}" for number in range(200)]
    result = maintopt.evaluate(system({"k_of_n": {"k": 100, "of": names}}, **dict.fromkeys(names, 0.75)))
    assert result.summary["unreliability"] == pytest.approx(stats.binom.cdf(99, 200, 0.75), rel=1e-10, abs=0)
    assert result.summary["minimal_cut_sets"] == pytest.approx(math.comb(200, 101))
    assert len(result.tables["cut_sets"]) == 100


@pytest.mark.parametrize(("size", "published"), [(3, 0.972502), (4, 0.975046), (5, 0.975557)])
def test_grids_have_their_published_two_terminal_reliabilities(size, published):
    """Corner to corner, with edges of 0.9: a usual benchmark of network reliability."""
    assert maintopt.evaluate(grid(size)).objective == pytest.approx(published, abs=6e-7)


def test_blocks_may_be_the_nodes_of_a_network():
    edges = [["in", "a"], ["in", "b"], ["a", "c"], ["b", "c"], ["b", "d"], ["c", "out"], ["d", "out"]]

    network = {"source": "in", "sink": "out", "directed": True, "edges": edges}
    result = maintopt.evaluate(system({"network": network}, a=0.9, b=0.8, c=0.7, d=0.6))
    assert result.objective == pytest.approx(0.8 * (1 - 0.3 * 0.4) + 0.2 * 0.9 * 0.7)


def test_a_spared_pair_has_the_availability_and_stops_of_its_markov_chain():
    pump = {"life": weibull(1000, 2), "repair_duration": 50, "count": 2}
    summary = maintopt.evaluate(system({"parallel": ["pump"]}, pump=pump) | {"time_unit": "hour"}).summary
    down = (50 / (50 + 1000 * math.gamma(1.5))) ** 2
    assert summary["unavailability"] == pytest.approx(down)
    assert summary["mean_downtime"] == pytest.approx(25)
    assert summary["failures_per_year"] == pytest.approx(8760 * down / 25)


def test_parts_with_only_availabilities_are_ranked_by_those():
    result = maintopt.evaluate(system(None, a={"availability": 0.99}, b={"availability": "90 %"}))
    assert (result.objective, result.summary["reliability"]) == (pytest.approx(0.891), None)
    assert result.items["birnbaum"].tolist() == pytest.approx([0.9, 0.99])


def test_a_plain_reliability_among_lives_leaves_no_mean_life_and_says_why():
    result = maintopt.evaluate(system(None, switch=0.99, pump=exponential(100)) | {"mission_time": 10})
    assert (result.objective, result.summary["mttf"]) == (pytest.approx(0.99 * math.exp(-0.1)), None)
    assert result.warnings == [
        "switch: no life, so the system has no mean time to failure and no curve over time."
    ]


LAWS = [
    weibull(10, 0.3),
    weibull(1e4, 300),
    lognormal(50, 3),
    lognormal(500, 0.01),
    exponential(70),
    {"distribution": "gamma", "shape": 0.4, "scale": 90},
    {"distribution": "gamma", "shape": 2000, "scale": 0.1},
    {"distribution": "normal", "mean": 80, "sd": 60},
    {"distribution": "normal", "mean": 300, "sd": 0.4},
]


@given(structures("abc", 2), st.lists(st.sampled_from(LAWS), min_size=3, max_size=3))
def test_a_diagram_is_a_lifetime_with_the_curve_of_its_states(structure, lives):
    lives = dict(zip(sorted(names_in(structure)), lives, strict=False))
    life = maintopt.lifetime(system(structure, **lives))
    units, failed = failed_states(structure, dict.fromkeys(lives, 1))

    def failure(times):
        return chance_of(failed, units, {name: law(each).cdf(times) for name, each in lives.items()})

    shares = np.array([1e-15, 1e-6, 0.02, 0.5, 0.999])
    ages = life.quantile(shares)
    assert life.cdf(ages) == pytest.approx(shares, rel=1e-8, abs=0)
    assert failure(ages[1:]) == pytest.approx(shares[1:], rel=1e-7, abs=0)
    assert life.pdf(ages[3]) == pytest.approx(
        np.diff(failure(ages[3] * np.array([1 - 1e-6, 1 + 1e-6])))[0] / (2e-6 * ages[3]), rel=1e-4
    )
    edges = np.log(
        np.concatenate([law(each).ppf(stats.norm.cdf(np.linspace(-7, 7, 57))) for each in lives.values()])
    )
    edges = np.unique(np.append(edges, np.linspace(-90, 40, 261)).clip(-90, math.log(ages[4])))
    nodes, weights = np.polynomial.legendre.leggauss(12)
    times = np.exp(edges[:-1, None] + np.diff(edges)[:, None] * (nodes + 1) / 2)
    assert life.restricted_mean(ages[4]) == pytest.approx(
        ((1 - failure(times)) * times) @ weights @ np.diff(edges) / 2, rel=1e-7
    )


@pytest.mark.parametrize(
    "structure", [{"k_of_n": {"k": 2, "of": ["a", "b", "c"]}}, {"k_of_n": {"k": 2, "of": ["a"]}}]
)
def test_the_cumulative_hazard_holds_long_after_survival_underflows(structure):
    names = names_in(structure)
    life = maintopt.lifetime(
        system(structure, **{name: {"life": exponential(1), "count": 3 // len(names)} for name in names})
    )
    for age in (5, 300, 400, 1e6):
        exact = -mpmath.log(3 * mpmath.exp(-2 * age) - 2 * mpmath.exp(-3 * age))
        assert life.cumulative_hazard(age) == pytest.approx(float(exact), rel=1e-10)
    assert (life.final_hazard, life.hazard(0), life.sf(0), life.sf(np.inf)) == (2, 0, 1, 0)


@pytest.mark.parametrize(
    ("inner", "expected"),
    [
        ({"paths": [["a", "b"]]}, 0.981),
        ({"parallel": [{"series": ["a", "b"]}]}, 0.981),
        ({"k_of_n": {"k": 1, "of": [{"series": ["a", "b"]}]}}, 0.981),
        ({"series": [{"parallel": ["a", "b"]}]}, 0.999),
    ],
)
def test_a_block_of_one_member_is_that_member(inner, expected):
    result = maintopt.evaluate(system({"parallel": ["d", inner]}, a=0.9, b=0.9, d=0.9))
    assert result.objective == pytest.approx(expected, rel=1e-14)


@settings(max_examples=cases(60))
@given(structures("abcd", 2), st.data())
def test_wrapping_blocks_in_blocks_of_one_changes_nothing(structure, data):
    def wrapped(block):
        if isinstance(block, dict) and (sort := next(iter(block))) in ("series", "parallel"):
            block = {sort: [wrapped(each) for each in block[sort]]}
        for sort in data.draw(st.lists(st.sampled_from(["series", "parallel"]), max_size=2)):
            block = {sort: [block]}
        return block

    parts = dict(zip(sorted(names_in(structure)), [0.9, 0.7, 0.6, 0.35], strict=False))
    plain, padded = (maintopt.evaluate(system(each, **parts)) for each in (structure, wrapped(structure)))
    assert padded.objective == pytest.approx(plain.objective, rel=1e-13)
