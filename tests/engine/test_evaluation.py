"""The evaluator against mpmath, through SymPy's own numerics."""

import pytest
import sympy as sp
from flint import acb, fmpq

from claim_helpers import x
from stepcheck.engine.evaluation import Point, evaluator
from stepcheck.engine.evaluation.functions import FUNCTIONS
from stepcheck.engine.evaluation.values import NoValue, ball, precision
from stepcheck.nodes import without_normals

WHOLE = (sp.factorial2, sp.fibonacci, sp.totient)
FIRST_ARGUMENT = {sp.polygamma: 1, sp.polylog: 2}


def value(expr, at):
    with precision(200):
        return evaluator(expr)(Point(lambda slot: fmpq(at.p, at.q)))


def call(function):
    if function in FIRST_ARGUMENT or 1 not in function.nargs:
        return function(FIRST_ARGUMENT.get(function, sp.Rational(5, 2)), x)
    return function(x)


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_functions_take_their_principal_values(function):
    places = [sp.S(7)] if function in WHOLE else [sp.Rational(3, 7), sp.Rational(-9, 4), sp.Rational(13, 5)]
    compared = 0
    for at in places[:1] if function is sp.erfinv else places:
        expected = without_normals(call(function).subs(x, at)).evalf(30)
        if expected.is_finite:
            assert complex(acb(ball(value(call(function), at)))) == pytest.approx(
                complex(expected), rel=1e-12
            )
            compared += 1
    assert compared


@pytest.mark.parametrize("expr", [1 / x, sp.log(x), sp.gamma(x), sp.cot(x), sp.Sum(1, (sp.Dummy(), 3, x))])
def test_no_value_is_made_up(expr):
    with pytest.raises(NoValue):
        value(expr, sp.S.Zero)


def test_rational_results_stay_exact():
    assert (
        value(sp.sqrt(x) + sp.binomial(x, 2) + sp.floor(x), sp.Rational(9, 4))
        == fmpq(3, 2) + fmpq(45, 32) + 2
    )
