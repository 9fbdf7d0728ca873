import pytest
import sympy as sp

from stepcheck import UsageError
from stepcheck.theory.extremes import Cumulative, empirical_mean_excess, extreme_value, pareto

R = sp.Rational
x = sp.Symbol("x", real=True)
u = sp.Symbol("u", positive=True)


@pytest.mark.parametrize(
    ("law", "shape", "ends"),
    [
        (extreme_value, 0.5, (-3, sp.oo)),
        (extreme_value, 0, (-sp.oo, sp.oo)),
        (extreme_value, -0.5, (-sp.oo, 5)),
        (pareto, 0.5, (1, sp.oo)),
        (pareto, -0.5, (1, 5)),
    ],
)
def test_supports(law, shape, ends):
    found = law(x, shape=shape, scale=2, location=1)
    assert (found.lower, found.upper) == ends


def test_the_median_and_the_mode_of_gumbels_law():
    gumbel = extreme_value(x, shape=0)
    assert gumbel.cdf(-sp.log(sp.log(2))) == R(1, 2)
    assert gumbel.density.diff(x).subs(x, 0) == 0


def test_a_shape_of_minus_one_is_uniform():
    uniform = pareto(x, shape=-1, scale=4)
    assert (uniform.cdf(1), uniform.density) == (R(1, 4), R(1, 4))
    assert uniform.maximum_cdf(1, count=3, scale=3, location=-1) == R(1, 8)
    assert uniform.excess_survival(1, over=1) == R(2, 3)
    assert uniform.mean_excess(1) == R(3, 2)


def test_mean_excess_of_known_laws():
    assert pareto(x, shape=0, scale=3).mean_excess(u) == 3
    assert Cumulative(x, 1 - x**-3, 1).mean_excess(u) == u / 2


def test_empirical_mean_excess_counts_values_strictly_above():
    assert empirical_mean_excess([1, 3, 3.5, 7.5], 3) == R(5, 2)
    assert empirical_mean_excess([1, 3], 3) == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pareto(x, shape=1, scale=0), "positive"),
        (lambda: Cumulative(x, u), "does not depend"),
        (lambda: pareto(x, shape=0).mean_excess(x), "threshold"),
        (lambda: empirical_mean_excess([u], 1), "must be known"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(UsageError, match=message):
        call()
