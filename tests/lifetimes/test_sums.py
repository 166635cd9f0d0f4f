import numpy as np
import pytest
from scipy import integrate, stats

import maintopt
from maintopt import Exponential, Gamma, Geometric, Lognormal, NegativeBinomial, Normal, Weibull, sum_of
from tests import oracle
from tests.plants import only_fault, part, plant


@pytest.mark.parametrize("shapes", [(1, 1), (0.3, 0.4), (0.5, 30), (3, 2000), (40, 7)])
def test_two_gamma_stages_of_one_scale_are_a_gamma_law(shapes):
    total, exact = sum_of(Gamma(shapes[0], 7), Gamma(shapes[1], 7)), Gamma(sum(shapes), 7)
    ages = exact.age_at(np.array([1e-6, 1e-3, 0.1, 1, 5, 25]))
    for name in ("cdf", "sf", "hazard", "restricted_mean"):
        np.testing.assert_allclose(getattr(total, name)(ages), getattr(exact, name)(ages), rtol=1e-8)
    np.testing.assert_allclose(
        total.quantile([0, 0.01, 0.9, 1]), exact.quantile([0, 0.01, 0.9, 1]), rtol=1e-7
    )
    assert total.mean == pytest.approx(exact.mean)
    assert total.sf([0, np.inf]).tolist() == [1, 0]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (Exponential(240), Weibull(400, 3)),
        (Lognormal(2, 1.5), Normal(100, 1)),
        (Weibull(1000, 40), Weibull(0.5, 0.6)),
    ],
)
def test_unlike_stages_agree_with_adaptive_quadrature_in_either_order(first, second):
    for age in sum_of(first, second).quantile([0.001, 0.3, 0.99]):
        points = np.clip(first.cdf(age - second.quantile([0.001, 0.5, 0.999])), 1e-12, 1 - 1e-12)
        exact = integrate.quad(
            lambda u, age=age: second.cdf(age - first.quantile(u)),
            0,
            first.cdf(age),
            points=points,
            limit=500,
        )[0]
        assert [sum_of(first, second).cdf(age), sum_of(second, first).cdf(age)] == pytest.approx(
            [exact] * 2, rel=1e-6
        )


@pytest.mark.parametrize("brief", [Exponential(1e-7), Weibull(1e-7, 2)])
def test_a_very_brief_stage_puts_a_narrow_one_off_by_its_mean(brief):
    narrow = Gamma(2000, 1)
    ages = narrow.age_at(np.array([1e-5, 1e-3, 0.1, 1, 6]))
    for total in (sum_of(narrow, brief), sum_of(brief, narrow)):
        np.testing.assert_allclose(total.cdf(ages + brief.mean), narrow.cdf(ages), rtol=1e-7)
        np.testing.assert_allclose(total.restricted_mean(ages), narrow.restricted_mean(ages), rtol=1e-9)


@pytest.mark.parametrize("shape", [0.3, 1, 7, 500])
def test_an_exponential_stage_adds_one_to_the_shape_of_a_gamma_law(shape):
    total, exact = sum_of(Exponential(7), Gamma(shape, 7)), Gamma(shape + 1, 7)
    ages = exact.age_at(np.array([1e-6, 1e-3, 0.1, 1, 5, 25]))
    for name in ("cdf", "sf", "hazard", "restricted_mean"):
        np.testing.assert_allclose(getattr(total, name)(ages), getattr(exact, name)(ages), rtol=1e-8)


@pytest.mark.parametrize("other", [Lognormal(0, 0.3), Lognormal(0, 2), Weibull(1, 0.5), Gamma(0.4, 1)])
def test_beside_an_exponential_stage_the_hazard_is_monotone_between_its_turns(other):
    total = sum_of(Exponential([1e-9, 1e-3, 0.3, 50]), other)
    parts, turns = total.hazard_turns()
    within = np.flatnonzero(np.diff(parts) == 0)
    assert set(parts[within]) == {0, 1, 2, 3}
    hazard = total.take(parts[within]).hazard(np.geomspace(turns[within], turns[within + 1], 60))
    falls = (np.maximum.accumulate(hazard) / hazard).max(axis=0)
    rises = (hazard / np.minimum.accumulate(hazard)).max(axis=0)
    assert (np.minimum(falls, rises) < 1 + 2e-6).all()
    assert (hazard <= total.hazard(total.hazard_peak)[parts[within]] * (1 + 2e-6)).all()


def test_a_sum_broadcasts_over_parts_and_renews_like_any_law():
    total, exact = sum_of(Gamma([1, 2.5], 3), Gamma(2, 3)), Gamma([3, 4.5], 3)
    np.testing.assert_allclose(total.sf([[5], [20]]), exact.sf([[5], [20]]), rtol=1e-8)
    np.testing.assert_allclose(
        maintopt.renewal_function(total, 30), maintopt.renewal_function(exact, 30), rtol=1e-7
    )


@pytest.mark.parametrize("policy", ["age", "block"])
@pytest.mark.parametrize("first", [0.5, 2])
def test_a_two_stage_life_can_be_a_parts_life(policy, first):
    def gamma(shape):
        return {"distribution": "gamma", "shape": shape, "scale": 100}

    staged = maintopt.solve(
        plant(part(life=gamma(3), degradation=gamma(first), policy=policy, failure_cost=9))
    )
    costs = oracle.rates(
        part(life=gamma(3 + first), policy=policy, failure_cost=9), np.linspace(50, 600, 5000)
    )[0]
    assert staged.objective == pytest.approx(costs.min(), rel=1e-6)


def test_intervals_refuse_what_they_have_no_model_for():
    assert "whole steps" in only_fault(plant(part(life={"distribution": "geometric", "p": 0.1}))).message
    staged = part(degradation={"distribution": "exponential", "mean": 5}, policy="minimal_repair")
    assert "two stages" in only_fault(plant(staged)).message


def test_the_discrete_laws_agree_with_scipy():
    steps = np.arange(-1, 90)
    for life, reference in (
        (Geometric(0.3), stats.geom(0.3, loc=-1)),
        (NegativeBinomial(10, 0.3), stats.nbinom(10, 0.3, loc=10)),
    ):
        np.testing.assert_allclose(life.pmf(steps), reference.pmf(steps), rtol=1e-11)
        np.testing.assert_allclose(life.sf(steps + 0.5), reference.sf(steps), atol=1e-12)
        assert life.mean == pytest.approx(reference.mean())
        assert life.discount(0.9) == pytest.approx(reference.expect(lambda step: 0.9**step))
        assert reference.sf(life.reach()) < 2e-12


def test_negative_binomial_stages_of_one_p_add_their_successes():
    total, steps = sum_of(NegativeBinomial([2, 3], 0.4), NegativeBinomial(5, 0.4)), np.arange(60)[:, None]
    np.testing.assert_allclose(total.pmf(steps), NegativeBinomial([7, 8], 0.4).pmf(steps), atol=1e-15)


@pytest.mark.parametrize("mean", [3, 5000])
def test_a_continuous_stage_beside_a_discrete_one_is_rounded_up(mean):
    # An exponential time rounded up is a geometric count of trials.
    total, exact = (
        sum_of(Exponential(mean), Geometric(0.5)),
        sum_of(NegativeBinomial(1, -np.expm1(-1 / mean)), Geometric(0.5)),
    )
    np.testing.assert_allclose(total.cdf([0, 1, 7, 40]), exact.cdf([0, 1, 7, 40]), rtol=1e-10)
    assert total.mean == pytest.approx(exact.mean, rel=1e-11)
