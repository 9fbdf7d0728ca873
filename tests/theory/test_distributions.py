import pytest
import sympy as sp

from stepcheck import UsageError
from stepcheck.theory.distributions import (
    bernoulli,
    binomial,
    exponential,
    lognormal_moment,
    normal,
    poisson,
    uniform,
)

R = sp.Rational
x = sp.Symbol("x", real=True)
k = sp.Symbol("k", integer=True)


@pytest.mark.parametrize(
    ("law", "mean", "variance"),
    [
        (bernoulli(k, 0.2), 0.2, 0.16),
        (binomial(k, 10, 0.3), 3, 2.1),
        (poisson(k, 2), 2, 2),
        (uniform(x, 1, 7), 4, 3),
        (exponential(x, 4), 0.25, 0.0625),
        (normal(x, mean=1, variance=4), 1, 4),
    ],
)
def test_means_and_variances_are_the_known_ones(law, mean, variance):
    moments = (law.total, law.expectation(law.variable), law.variance(law.variable))
    assert [float(each.evalf(8)) for each in moments] == pytest.approx([1, mean, variance])


def test_generating_functions():
    assert sp.expand(binomial(k, 3, 0.5).pgf(x).doit() - (1 + x) ** 3 / 8) == 0
    assert exponential(x, 3).mgf(1).doit() == R(3, 2)


def test_a_partial_expectation_of_1_is_a_probability():
    assert float(normal(x).partial_expectation(1, below=1.96)) == pytest.approx(0.9750021)
    assert uniform(x, 0, 2).partial_expectation(x, above=1).doit() == R(3, 4)


@pytest.mark.parametrize("order", [-1, R(1, 2), 2])
def test_lognormal_moments_agree_with_quadrature(order):
    numeric = normal(x, mean=0.3, variance=0.5).mgf(order).evalf(8)
    assert float(lognormal_moment(order, log_mean=0.3, log_variance=0.5)) == pytest.approx(float(numeric))


def test_a_normal_variable_cannot_be_declared_positive():
    with pytest.raises(UsageError, match="both signs"):
        normal(sp.Symbol("x", positive=True))
