"""Lines, standby, load sharing, common causes, evidence and compound lives, each against a second method."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import maintopt
from tests.chains import assert_simulation_agrees, gamma
from tests.diagrams import exponential, system
from tests.plants import ROOT, only_fault, part, plant, weibull

RUNS = 200_000


def reliability(problem, time=None, **keys):
    return maintopt.evaluate(problem | {"mission_time": time} | keys).summary["reliability"]


def assert_draws_agree(problem, lives):
    summary = maintopt.evaluate(problem | {"mission_time": np.median(lives)}).summary
    assert summary["reliability"] == pytest.approx(0.5, abs=2 / math.sqrt(RUNS))
    assert summary["mttf"] == pytest.approx(lives.mean(), abs=4 * lives.std() / math.sqrt(RUNS))


@given(st.lists(st.tuples(st.floats(0.05, 0.95), st.integers(1, 3)), min_size=2, max_size=7), st.data())
def test_a_sliding_window_agrees_with_listing_its_states(units, data):
    count, (chances, sizes), ring = len(units), zip(*units, strict=True), data.draw(st.booleans())
    window = data.draw(st.integers(1, count))
    windows = [
        [(at + step) % count for step in range(window)] for at in range(count if ring else count - window + 1)
    ]
    demand = data.draw(st.integers(1, min(sum(sizes[at] for at in each) for each in windows)))
    short, lasting, ways = data.draw(st.integers(1, len(windows))), 0.0, np.zeros(count + 1)
    for up in itertools.product([0, 1], repeat=count):
        if sum(sum(sizes[at] * up[at] for at in each) < demand for each in windows) < short:
            lasting += math.prod(p if on else 1 - p for p, on in zip(chances, up, strict=True))
            ways[count - sum(up)] += 1 / math.comb(count, sum(up))
    names = [f"p{at}" for at in range(count)]
    block = {
        "of": names,
        "capacities": sizes,
        "window": window,
        "demand": demand,
        "k": short,
        "circular": ring,
    }
    result = maintopt.evaluate(
        system({"sliding_window": block}, **dict(zip(names, chances, strict=True))) | {"signature": True}
    )
    assert result.objective == pytest.approx(lasting, rel=1e-12)
    assert result.tables["signature"]["signature"].tolist() == pytest.approx(-np.diff(ways), abs=1e-12)


def test_consecutive_units_have_their_published_value_in_other_kinds_too():
    chances = dict(zip("abcdef", [0.9, 0.8, 0.7, 0.95, 0.85, 0.6], strict=True))
    block = {"consecutive": {"k": 2, "of": list(chances)}}
    assert reliability(system(block, **chances)) == pytest.approx(0.856073, abs=1e-6)
    listed = [{"name": name, "reliability": each, "uses": {"cost": 1}} for name, each in chances.items()]
    problem = {
        "kind": "redundancy",
        "max_units": 2,
        "limits": {"cost": 7},
        "subsystems": listed,
        "structure": block,
    }
    best = max(
        reliability(system(block, **chances | {name: 1 - (1 - each) ** 2})) for name, each in chances.items()
    )
    assert maintopt.solve(problem).objective == pytest.approx(best)


@pytest.mark.parametrize("dormancy", [0, 0.4])
def test_standby_agrees_with_drawn_lives(dormancy):
    random = np.random.default_rng(0)
    draws = [100 * random.weibull(2, RUNS), random.lognormal(4, 0.8, RUNS)]
    draws.append(np.minimum(random.exponential(200, RUNS), 80 * random.weibull(0.7, RUNS)))
    lives, sound = draws[0], np.ones(RUNS, dtype=bool)
    for spare in draws[1:]:
        sound &= random.random(RUNS) < 0.9
        lives = lives + sound * np.maximum(spare - dormancy * lives, 0)
    block = {"of": ["a", "b", {"series": ["c", "d"]}], "switch_reliability": "90 %", "dormancy": dormancy}
    laws = {"a": weibull(100, 2), "b": {"distribution": "lognormal", "mu": 4, "sigma": 0.8}}
    assert_draws_agree(system({"standby": block}, **laws, c=exponential(200), d=weibull(80, 0.7)), lives)


def test_standby_has_its_closed_forms():
    def pair(first, second, **keys):
        return maintopt.lifetime(system({"standby": {"of": ["a", "b"]} | keys}, a=first, b=second))

    times = np.array([1e-3, 1, 5, 40])
    assert pair(gamma(0.5, 2), gamma(2, 2)).cdf(times) == pytest.approx(
        stats.gamma.cdf(times, 2.5, scale=2), rel=1e-7, abs=0
    )
    hot = pair(weibull(5, 2), exponential(3), dormancy=1).cdf(times)
    assert hot == pytest.approx(np.expm1(-((times / 5) ** 2)) * np.expm1(-times / 3), rel=1e-7, abs=0)
    assert pair(exponential(1), exponential(1), dormancy=0.25).mean == pytest.approx(1 + 1 / 1.25)
    assert pair(exponential(1), exponential(1), dormancy=0.25, switch_reliability=0.5).mean == pytest.approx(
        1.4
    )


def test_two_running_units_share_their_cold_spares():
    random = np.random.default_rng(1)
    ends, sound = 50 * random.weibull(2.5, (RUNS, 2)), np.ones(RUNS, dtype=bool)
    for _ in range(2):
        sound &= random.random(RUNS) < 0.8
        ends[np.arange(RUNS), ends.argmin(axis=1)] += sound * 50 * random.weibull(2.5, RUNS)
    block = {"standby": {"of": ["a"], "k": 2, "switch_reliability": 0.8}}
    assert_draws_agree(system(block, a={"life": weibull(50, 2.5), "count": 4}), ends.min(axis=1))


@pytest.mark.parametrize("exponent", [0, 1, 2.5])
def test_load_sharing_agrees_with_drawn_lives(exponent):
    """Each unit fails when the hazard that it has met reaches its own drawn level."""
    levels = np.sort(np.random.default_rng(2).exponential(size=(RUNS, 4)), axis=1)
    base = (np.diff(levels[:, :3], prepend=0) / (4 / np.array([4, 3, 2])) ** exponent).sum(axis=1)
    block = {"load_sharing": {"of": ["a"], "k": 2, "exponent": exponent}}
    assert_draws_agree(system(block, a={"life": weibull(10, 2), "count": 4}), 10 * np.sqrt(base))


def test_a_beta_factor_keeps_each_unit_as_it_was():
    problem = system(
        {"k_of_n": {"k": 2, "of": ["a"]}}, a={"life": exponential(10), "count": 3, "repair_duration": 1}
    )
    problem |= {"common_causes": [{"parts": ["a"], "beta": 0.2}], "mission_time": 2}
    own, result = math.exp(-0.16), maintopt.evaluate(problem)
    assert result.objective == pytest.approx(math.exp(-0.04) * (3 * own**2 - 2 * own**3))
    assert result.items["reliability"][0] == pytest.approx(math.exp(-0.2))
    assert result.tables["cut_sets"]["parts"][0] == ["common to a"]
    assert_simulation_agrees(problem)


def test_a_shock_is_a_part_in_series_with_each_that_it_strikes():
    chances = {"a": 0.9, "b": 0.8, "c": 0.7, "flood": 0.95}
    written = {"k_of_n": {"k": 2, "of": [{"series": ["a", "flood"]}, {"series": ["b", "flood"]}, "c"]}}
    causes = [{"parts": "a; b", "cause": "flood"}]
    found = reliability(system({"k_of_n": {"k": 2, "of": ["a", "b", "c"]}}, **chances), common_causes=causes)
    assert found == pytest.approx(reliability(system(written, **chances)))
    pair = system({"standby": {"of": ["a", "b"]}}, a=exponential(1), b=exponential(1), flood=exponential(10))
    assert reliability(pair, 1, common_causes=causes) == pytest.approx(2 * math.exp(-1.1))


def test_two_intervals_on_one_part_are_joined_by_dempsters_rule():
    said = [("maker", 0.6, 0.9), ("fitter", 0.5, 0.7)]
    evidence = [
        {"about": "a", "source": who, "reliability_low": low, "reliability_high": high}
        for who, low, high in said
    ]
    summary = maintopt.evaluate(system({"series": ["a", "b"]}, a={}, b=0.5) | {"evidence": evidence}).summary
    conflict = 0.6 * 0.3 + 0.1 * 0.5
    assert summary["belief"] == pytest.approx(0.5 * (0.9 * 0.7 - 0.3 * 0.2) / (1 - conflict))
    assert summary["plausibility"] == pytest.approx(0.5 * 0.9 * 0.7 / (1 - conflict))
    assert summary["reliability"] is None


def test_a_strength_that_declines_agrees_with_quadrature():
    life = {"mean": 100, "sd": 12, "decline": 0.8, "loads": [{"mean": 40, "sd": 6, "rate": 2}]}
    scale = 6 * math.sqrt(6) / math.pi
    peak = stats.gumbel_r(40 - np.euler_gamma * scale, scale)
    strength, times = np.linspace(0, 200, 801), np.linspace(0, 30, 601)
    lasting = np.exp(2 * integrate.simpson(peak.logcdf(strength[:, None] - 0.8 * times), x=times))
    expected = integrate.simpson(stats.norm.pdf(strength, 100, 12) * lasting, x=strength)
    assert reliability(system("a", a={"life": {"stress_strength": life}}), 30) == pytest.approx(
        expected, rel=1e-7
    )


@pytest.mark.parametrize(
    ("cost", "interval", "rate"),
    [(10, 22.60335, 0.2600693), (5, 35.14427, 0.1418690), (2, math.nan, 2 / 34.81295)],
)
def test_knopiks_mixture_has_its_best_ages(cost, interval, rate):
    entry = part(life={"diagram": ROOT / "problems/system/knopik-mixture.yaml"}, pm_cost=1, failure_cost=cost)
    items = maintopt.solve(plant(entry)).items
    assert [items["interval"][0], items["cost_rate"][0]] == pytest.approx(
        [interval, rate], rel=1e-6, nan_ok=True
    )


UNLIKE = {"a": exponential(1), "b": exponential(2)}
SURE = [{"about": "a", "source": at, "reliability_low": at, "reliability_high": at} for at in (0, 1)]


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (system({"load_sharing": {"of": ["a", "b"]}}, **UNLIKE), "unlike members"),
        (system({"series": ["a", {"standby": {"of": ["a", "b"]}}]}, **UNLIKE), "also named elsewhere"),
        (system({"standby": {"of": ["a", "b"]}}, a=0.9, b=0.9), "no life"),
        (system({"consecutive": {"k": 3, "of": ["a", "b"]}}, **UNLIKE), "above n, which is 2"),
        (system({"sliding_window": {"window": 2, "demand": 3, "of": ["a", "b"]}}, **UNLIKE), "even with all"),
        (
            system(None, **UNLIKE) | {"common_causes": [{"parts": ["a", "b"], "beta": 0.1}]},
            "not several like units",
        ),
        (
            system({"standby": {"of": ["a", "b"]}}, **UNLIKE, c=exponential(9))
            | {"common_causes": [{"parts": ["a"], "cause": "c"}]},
            "reach into",
        ),
        (system("a", a={}) | {"evidence": SURE}, "flatly contradict"),
        (
            system("a", a=0.9) | {"evidence": [{"about": "q", "source": 1, "one_of": ["x"], "mass": 0.7}]},
            "sum to 0.7",
        ),
        (system("a", a={"reliability_low": 0.9, "reliability_high": 0.8}), "above reliability_high"),
        (system("a", a={"reliability": 0.9, "count": 300}) | {"signature": True}, "300 units"),
        (plant(part("a"), part("b"), structure={"standby": {"of": ["a", "b"]}}), "{diagram: PATH}"),
    ],
)
def test_what_has_no_exact_form_or_no_meaning_is_named(problem, words):
    assert words in str(only_fault(problem))
