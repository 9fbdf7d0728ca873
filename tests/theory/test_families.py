"""The closed forms of each named law agree with its density."""

import mpmath
import pytest
import sympy as sp

from stepcheck.errors import Undetermined
from stepcheck.nodes import without_normals
from stepcheck.theory import families
from stepcheck.theory.families import X
from stepcheck.theory.variables import Variables

R = sp.Rational
x, y = sp.symbols("x y", real=True)
LAWS = [
    families.normal(R(1, 2), R(3, 2)),
    families.lognormal(R(1, 3), R(1, 4)),
    families.gamma(R(5, 2), R(3)),
    families.beta(R(2), R(3)),
    families.uniform(R(-1), R(2)),
    families.poisson(R(3, 2)),
    families.binomial(R(5), R(1, 3)),
    families.negative_binomial(R(1), R(2, 3), R(1)),
    families.negative_binomial(R(3), R(2, 3)),
]


def by_density(law, quantity, upper=None):
    term = sp.lambdify(X, quantity * law.density, "mpmath")
    upper = law.upper if upper is None else upper
    if law.discrete:
        return float(sum(term(k) for k in range(int(law.lower), int(min(upper, 60)) + 1)))
    return float(mpmath.quad(term, [float(law.lower), float(upper)]))


@pytest.mark.parametrize("law", LAWS, ids=lambda law: law.name)
def test_closed_forms_agree_with_the_density(law):
    model = Variables({x: law})
    assert by_density(law, 1) == pytest.approx(1)
    assert float(model.expectation(x**3)) == pytest.approx(by_density(law, X**3))
    if law.cdf is not None:
        assert float(without_normals(model.probability(x <= 1))) == pytest.approx(by_density(law, 1, 1))


def test_a_product_needs_independence():
    model = Variables({x: LAWS[0], y: LAWS[2]}, lambda first, second: False)
    assert model.expectation(x + y) == R(4, 3)
    with pytest.raises(Undetermined):
        model.expectation(x * y)
