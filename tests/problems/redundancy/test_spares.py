"""Cold standby and availability, against closed forms, quadrature and simulation."""

import itertools
import math

import numpy as np
import pytest
from scipy import integrate, stats

import maintopt
from tests.designs import allocation, choice, subsystem
from tests.diagrams import exponential
from tests.oracle import law
from tests.plants import lognormal, only_fault, weibull


def cold(lives, mix, time, **keys):
    choices = [choice(name, life, cost=1) for name, life in lives.items()]
    entry = subsystem("set", *choices, standby="cold", max_units=20, mix=mix, **keys)
    return maintopt.evaluate(allocation(entry, mission_time=time))


@pytest.mark.parametrize("life", [exponential(100), weibull(100, 1 + 1e-13)], ids=["closed", "convolved"])
@pytest.mark.parametrize(
    ("needed", "units", "switch", "time"), [(1, 3, 1, 80), (1, 8, 1, 5), (2, 5, 0.9, 150), (1, 12, 0.99, 900)]
)
def test_exponential_spares_follow_coits_formula(life, needed, units, switch, time):
    failures, counts = stats.poisson(needed * time / 100), np.arange(units - needed + 1)
    failure = failures.sf(units - needed) + (failures.pmf(counts) * (1 - switch**counts)).sum()
    result = cold({"a": life}, {"a": units}, time, required=needed, switch_reliability=switch)
    assert result.summary["unreliability"] == pytest.approx(failure, rel=1e-7, abs=0)


@pytest.mark.parametrize(
    ("first", "second", "time"),
    [
        (weibull(100, 0.4), weibull(300, 0.6), 50),
        (weibull(100, 3), lognormal(80, 0.4), 12),
        (weibull(100, 12), {"distribution": "normal", "mean": 200, "sd": 8}, 290),
        (lognormal(100, 2), exponential(5), 400),
    ],
)
def test_two_unlike_spares_match_quadrature(first, second, time):
    one, other = law(first), law(second)
    failure = integrate.quad(
        lambda share: other.cdf(time - one.ppf(share)), 0, one.cdf(time), epsabs=0, epsrel=1e-10, limit=500
    )[0]
    result = cold({"a": first, "b": second}, {"a": 1, "b": 1}, time)
    assert result.summary["unreliability"] == pytest.approx(failure, rel=1e-7, abs=0)


def test_a_vote_with_cold_spares_that_wear_matches_simulation():
    random, runs = np.random.default_rng(0), 400_000
    ends, lasts = 100 * random.weibull(2.5, (runs, 3)), np.ones(runs, dtype=bool)
    for _ in range(2):
        first = np.arange(runs), ends.argmin(axis=1)
        lasts &= (ends[first] > 90) | (random.random(runs) < 0.9)
        ends[first] += 100 * random.weibull(2.5, runs)
    result = cold({"a": weibull(100, 2.5)}, {"a": 5}, 90, required=3, switch_reliability=0.9)
    assert result.objective == pytest.approx((lasts & (ends.min(axis=1) > 90)).mean(), abs=0.003)


def test_unlike_spares_are_put_in_their_best_order():
    means = {"short": 50, "middling": 120, "long": 400}

    def survival(order):
        rates = [1 / means[name] for name in order]
        return [
            sum(
                math.exp(-own * 200) * math.prod(rate / (rate - own) for rate in rates[:count] if rate != own)
                for own in rates[:count]
            )
            for count in (1, 2, 3)
        ]

    values = {
        order: np.dot([0.2, 0.8 * 0.2, 0.8**2], survival(order)) for order in itertools.permutations(means)
    }
    result = cold(
        {name: exponential(mean) for name, mean in means.items()},
        dict.fromkeys(means, 1),
        200,
        switch_reliability=0.8,
    )
    assert result.objective == pytest.approx(max(values.values()), rel=1e-8)
    assert result.items["order"][0] == list(max(values, key=values.get))


def test_the_best_cold_design_is_the_best_of_those_evaluated_one_by_one(backend):
    lives, costs = {"a": weibull(100, 2), "b": lognormal(160, 0.8)}, {"a": 2, "b": 3}
    entry = subsystem(
        "set",
        *(choice(name, lives[name], cost=costs[name]) for name in lives),
        standby="cold",
        switch_reliability=0.97,
        max_units=4,
    )
    result = maintopt.solve(allocation(entry, mission_time=200, limits={"cost": 8}), solver=backend)
    mixes = [{"a": a, "b": b} for a, b in itertools.product(range(5), repeat=2) if 0 < 2 * a + 3 * b <= 8]
    assert result.objective == pytest.approx(
        max(cold(lives, mix, 200, switch_reliability=0.97).objective for mix in mixes)
    )


def test_a_cold_vote_is_held_to_one_choice_and_says_so():
    choices = choice("a", exponential(100), cost=2), choice("b", exponential(200), cost=3)
    result = maintopt.solve(
        allocation(
            subsystem("set", *choices, standby="cold", required=2), mission_time=50, limits={"cost": 8}
        )
    )
    assert result.items["mix"][0] == {"a": 3}
    assert "held to one choice" in result.warnings[0]


def test_lives_too_narrow_to_add_up_are_refused_and_not_guessed():
    entry = subsystem("set", choice("a", lognormal(100, 0.002), cost=1), standby="cold")
    fault = only_fault(allocation(entry, mission_time=200.1, limits={"cost": 8}))
    assert (fault.item, fault.key) == ("set", "subsystems.0.standby")


def test_availability_is_bought_for_repairable_units():
    pump = choice("pump", weibull(1000, 2), cost=3) | {"repair_duration": 50}
    entries = (
        subsystem("pumps", pump, required=2, max_units=6),
        {"name": "grid", "availability": 0.99, "uses": {"cost": 10}, "max_units": 3},
    )
    result = maintopt.solve(allocation(*entries, objective="cost", limits={"availability": 0.999}))
    own = 1000 * math.gamma(1.5) / (1000 * math.gamma(1.5) + 50)
    assert (result.objective, result.items["units"].tolist()) == (32, [4, 2])
    assert result.summary["availability"] == pytest.approx(stats.binom.sf(1, 4, own) * 0.9999)
    most = maintopt.solve(allocation(*entries, objective="availability", limits={"cost": 32}))
    assert most.objective == pytest.approx(result.summary["availability"])
