import mpmath
import numpy as np
import pytest
from scipy import integrate, optimize

from maintopt import Exponential, Gamma, InverseGaussian, Lognormal, Normal, Weibull
from tests import oracle

LAWS = [
    (Weibull(300, 2.5), {"distribution": "weibull", "scale": 300, "shape": 2.5}),
    (Weibull.from_mean(300, 0.6), {"distribution": "weibull", "mean": 300, "shape": 0.6}),
    (Exponential(300), {"distribution": "exponential", "mean": 300}),
    (Lognormal(5, 0.8), {"distribution": "lognormal", "mu": 5, "sigma": 0.8}),
    (Lognormal.from_mean(300, 0.3), {"distribution": "lognormal", "mean": 300, "sigma": 0.3}),
    (Gamma(4, 80), {"distribution": "gamma", "shape": 4, "scale": 80}),
    (Gamma.from_mean(300, 0.5), {"distribution": "gamma", "shape": 0.5, "mean": 300}),
    (Normal(300, 60), {"distribution": "normal", "mean": 300, "sd": 60}),
    (Normal(300, 500), {"distribution": "normal", "mean": 300, "sd": 500}),
    (InverseGaussian(300, 150), {"distribution": "inverse_gaussian", "mean": 300, "sd": 150}),
    (InverseGaussian(300, 900), {"distribution": "inverse_gaussian", "mean": 300, "sd": 900}),
]
AGES = np.array([0.01, 3, 100, 290, 500])


@pytest.mark.parametrize(("life", "keys"), LAWS)
def test_each_law_agrees_with_scipy(life, keys):
    reference = oracle.law(keys)
    for name in ("sf", "cdf", "pdf"):
        np.testing.assert_allclose(getattr(life, name)(AGES), getattr(reference, name)(AGES), rtol=1e-9)
    np.testing.assert_allclose(life.hazard(AGES), reference.pdf(AGES) / reference.sf(AGES), rtol=1e-9)
    np.testing.assert_allclose(
        life.quantile([0.01, 0.5, 0.999]), reference.ppf([0.01, 0.5, 0.999]), rtol=1e-9
    )
    assert life.mean == pytest.approx(reference.mean(), rel=1e-12)


@pytest.mark.parametrize(("life", "keys"), LAWS)
def test_the_restricted_mean_is_the_integral_of_survival(life, keys):
    expected = [integrate.quad(oracle.law(keys).sf, 0, age, epsabs=0, epsrel=1e-12)[0] for age in AGES]
    np.testing.assert_allclose(life.restricted_mean(AGES), expected, rtol=1e-10)


@pytest.mark.parametrize("life", [life for life, _ in LAWS])
def test_the_ends_of_the_range_have_their_limits(life):
    ends = [-1, 0, np.inf]
    assert life.sf(ends).tolist() == [1, 1, 0]
    assert life.restricted_mean(ends).tolist() == [0, 0, life.mean]
    assert life.pdf([-1, np.inf]).tolist() == [0, 0]
    assert life.quantile([0, 1]).tolist() == [0, np.inf]


@pytest.mark.parametrize("life", [life for life, _ in LAWS])
def test_age_at_inverts_the_cumulative_hazard_in_both_tails(life):
    levels = np.array([1e-30, 1e-12, 1e-3, 1, 50, 5000])
    np.testing.assert_allclose(life.cumulative_hazard(life.age_at(levels)), levels, rtol=1e-9)


@pytest.mark.parametrize(
    ("life", "survival", "ages"),
    [
        (Gamma(3.5, 1), lambda t: mpmath.gammainc(3.5, t, regularized=True), [1e-9, 60, 90, 2000, 1e9]),
        (Gamma(900, 1), lambda t: mpmath.gammainc(900, t, regularized=True), [600, 1200, 1400, 9000]),
        (Gamma(0.2, 1), lambda t: mpmath.gammainc(0.2, t, regularized=True), [1e-40, 70, 5000]),
        (Lognormal(0, 0.5), lambda t: mpmath.ncdf(-2 * mpmath.log(t)), [1e-3, 1e3, 1e30]),
        (Normal(5, 1), lambda t: mpmath.ncdf(5 - t) / mpmath.ncdf(5), [1e-14, 1e-3, 0.002, 50, 1e5]),
        (Weibull(1, 50), lambda t: mpmath.exp(-(t**50)), [0.2, 3]),
    ],
)
def test_the_tails_agree_with_100_digit_arithmetic(life, survival, ages):
    with mpmath.workdps(100):
        for age in ages:
            exact = mpmath.mpf(age)
            cumulative = -mpmath.log(survival(exact))
            hazard = (-mpmath.log(survival(exact * (1 + mpmath.mpf("1e-25")))) - cumulative) / exact * 1e25
            assert life.cumulative_hazard(age) == pytest.approx(float(cumulative), rel=1e-10, abs=0)
            assert life.hazard(age) == pytest.approx(float(hazard), rel=1e-10, abs=0)


def test_a_steep_weibull_works_all_of_a_short_age():
    assert Weibull(1000, 200).restricted_mean(1.0) == 1.0


@pytest.mark.parametrize("sigma", [0.05, 0.5, 1, 3])
def test_the_lognormal_hazard_peaks_where_a_search_finds_it(sigma):
    life = Lognormal(2, sigma)
    found = optimize.minimize_scalar(lambda x: -np.log(life.hazard(np.exp(x))), bracket=(2, 2.1), tol=1e-12)
    assert np.log(life.hazard_peak) == pytest.approx(found.x, abs=1e-5)


def test_parameters_broadcast_over_parts():
    fleet = Weibull([100, 200], [1, 2])
    np.testing.assert_allclose(fleet.sf([[100], [200]]), np.exp([[-1, -0.25], [-2, -1]]))
    assert fleet.take(np.array([1])).sf(200) == pytest.approx([np.exp(-1)])


@pytest.mark.parametrize("bad", [0, -1, np.nan, np.inf])
def test_a_parameter_out_of_range_is_named(bad):
    with pytest.raises(ValueError, match="shape must be a finite number above 0"):
        Weibull(100, [2, bad])
