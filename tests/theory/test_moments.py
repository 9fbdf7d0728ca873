import pytest
import sympy as sp

from stepcheck import UsageError
from stepcheck.theory.distributions import Finite, bernoulli
from stepcheck.theory.moments import Exchangeable, Joint, TwoMoments

R = sp.Rational
x, y, t = sp.symbols("x y t", real=True)


def test_two_dice_are_independent():
    first, second = (Finite(die, dict.fromkeys(range(1, 7), R(1, 6))) for die in (x, y))
    dice = Joint(first, second)
    assert dice.expectation(x + y) == 7
    assert dice.variance(x + y) == R(35, 6)
    assert dice.covariance(x, y) == 0
    assert dice.covariance(x, x - y) == R(35, 12)


def test_total_variance_of_a_coin_chosen_at_random():
    toss = Joint(Finite(x, {0.25: 0.5, 0.75: 0.5}), bernoulli(y, x))
    assert toss.variance_parts(y) == (R(3, 16), R(1, 16))
    assert toss.variance(y) == R(1, 4)


def test_two_moments_determine_quadratics():
    law = TwoMoments({x: 1, y: 2}, sp.Matrix([[4, -1], [-1, 9]]))
    assert law.expectation(x * y) == 1
    assert law.expectation((x + 1) ** 2) == 8
    assert law.expectation(t) == t
    assert law.variance(2 * x - y) == 29


def test_moments_from_a_generating_function():
    gamma = TwoMoments.from_mgf(x, (1 - 2 * t) ** -3, t)
    assert (gamma.expectation(x), gamma.variance(x)) == (6, 12)
    uniform = TwoMoments.from_mgf(x, (sp.exp(t) - 1) / t, t)
    assert (uniform.expectation(x), uniform.variance(x)) == (R(1, 2), R(1, 12))


def test_an_urn_drawn_to_the_end_has_a_fixed_total():
    draws = Exchangeable(variance=R(1, 4), covariance=R(-1, 12))  # two black balls and two white
    assert draws.variance_of_sum(4).doit() == 0
    assert draws.variance_of_mean(2).doit() == R(1, 12)
    assert draws.covariance_of_sums(1, 2).doit() == R(1, 6)


def test_a_summation_index_captures_no_parameter():
    i = sp.Symbol("i", integer=True)
    assert Exchangeable(variance=i).variance_of_sum(3).doit() == 3 * i


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: TwoMoments({x: 0}, 1).expectation(x**3), "degree 2"),
        (lambda: TwoMoments({x: 0}, 1).expectation(sp.exp(x)), "degree 2"),
        (lambda: TwoMoments({x: 0, y: 0}, 1), "2 by 2"),
        (lambda: TwoMoments({x: 0, y: 0}, sp.Matrix([[1, 0], [1, 1]])), "symmetric"),
        (lambda: TwoMoments({"x": 0}, 1), "Symbol"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(UsageError, match=message):
        call()
