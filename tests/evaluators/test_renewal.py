import numpy as np
import pytest
from scipy import special

from maintopt import Exponential, Gamma, Lognormal, Normal, Weibull, renewal_function
from maintopt.evaluators.renewal import Renewal
from tests import oracle

TIMES = np.geomspace(1e-5, 100, 120)


def gamma_renewals(shape, times):
    return special.gammainc(np.arange(1, 2500)[:, None] * shape, times * shape).sum(axis=0)


@pytest.mark.parametrize("shape", [0.1, 0.5, 1.3, 2, 7, 40])
def test_gamma_laws_match_their_sum_of_convolutions(shape):
    found = renewal_function(Gamma.from_mean(50, shape), 50 * TIMES)
    np.testing.assert_allclose(found, gamma_renewals(shape, TIMES), rtol=1e-8)


def test_an_exponential_law_renews_at_a_constant_rate():
    times = np.array([0, 1e-9, 3, 1e9, np.inf])
    np.testing.assert_allclose(renewal_function(Exponential(4), times), times / 4, rtol=1e-8)


@pytest.mark.parametrize("shape", [0.7, 1.5, 3.2])
def test_weibull_laws_match_the_series_of_smith_and_leadbetter(shape):
    moments = special.gamma(shape * np.arange(1, 41) + 1) / special.factorial(np.arange(1, 41))
    terms = []
    for order in range(40):
        terms.append(moments[order] - sum(moments[j] * terms[order - 1 - j] for j in range(order)))
    orders, times = np.arange(1, 41), np.array([0.05, 0.5, 1.0, 1.3])
    series = (
        (-1) ** (orders - 1) * terms * times[:, None] ** (shape * orders) / special.gamma(shape * orders + 1)
    )
    np.testing.assert_allclose(renewal_function(Weibull(1, shape), times), series.sum(axis=1), rtol=1e-8)


@pytest.mark.parametrize(
    ("life", "keys"),
    [
        (Lognormal(1, 0.9), {"distribution": "lognormal", "mu": 1, "sigma": 0.9}),
        (Normal(3, 2), {"distribution": "normal", "mean": 3, "sd": 2}),
        (Weibull(4, 9), {"distribution": "weibull", "scale": 4, "shape": 9}),
    ],
)
def test_other_laws_match_simulation_and_the_asymptote(life, keys):
    reference = oracle.law(keys)
    failures = reference.rvs((40_000, 25), random_state=7).cumsum(axis=1)
    for time in (3, 7.5, 12):
        counts = (failures <= time).sum(axis=1)
        assert renewal_function(life, time) == pytest.approx(counts.mean(), abs=4 * counts.std() / 200)
    offset = (reference.var() / reference.mean() ** 2 - 1) / 2
    assert renewal_function(life, 2000 * reference.mean()) == pytest.approx(2000 + offset, rel=1e-8)


def test_a_fleet_of_many_shapes_is_interpolated_as_accurately():
    random = np.random.default_rng(0)
    shapes, times = random.uniform(0.8, 9, 300), random.uniform(0.05, 6, 300)
    found = renewal_function(Gamma.from_mean(1, shapes), times)
    np.testing.assert_allclose(found, gamma_renewals(shapes, times), rtol=1e-8)


def test_the_density_of_a_narrow_normal_law_peaks_at_each_multiple_of_its_mean():
    _, turns = Renewal(Normal([10.0], [0.7])).turning_points()
    assert turns[[0, 2, 4]] == pytest.approx([10, 20, 30], rel=1e-3)
