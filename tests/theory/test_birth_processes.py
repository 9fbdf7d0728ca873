import pytest
import sympy as sp

from stepcheck import UsageError
from stepcheck.theory.birth_processes import BirthProcess

n = sp.Symbol("n", integer=True, nonnegative=True)
b, t = sp.symbols("b t", positive=True)
YULE, POISSON = BirthProcess(n, rate=b * n), BirthProcess(n, rate=b)


def same(first, second):
    return sp.expand(first - second) == 0


@pytest.mark.parametrize("births", range(4))
def test_one_founder_has_a_geometric_family(births):
    p = sp.exp(-b * t)
    assert same(YULE.probability(births, start=1, time=t), p * (1 - p) ** births)


@pytest.mark.parametrize("births", range(4))
def test_a_constant_rate_gives_poisson_counts(births):
    expected = sp.exp(-b * t) * (b * t) ** births / sp.factorial(births)
    assert same(POISSON.probability(births, start=0, time=t), expected)


def test_a_rate_that_is_not_linear():
    # Waits at the rates 1 and then 4.
    chance = BirthProcess(n, rate=n**2).probability(1, start=1, time=t)
    assert same(chance, (sp.exp(-t) - sp.exp(-4 * t)) / 3)


def test_moments_of_known_laws():
    assert same(POISSON.moment(3, start=0, time=2 / b), 22)
    # Geometric on 1, 2, ... with p = 1/2.
    assert [YULE.moment(order, start=1, time=sp.log(2) / b) for order in range(4)] == [1, 2, 6, 26]


def test_the_matrix_loses_probability_only_at_its_edge():
    matrix = BirthProcess(n, rate=n + 1).matrix(3)
    assert matrix.tolist() == [[-1, 0, 0], [1, -2, 0], [0, 2, -3]]


def test_the_two_operators():
    assert same(YULE.generator(n**2), b * n * (2 * n + 1))
    assert same(POISSON.forward(2**-n), b * 2**-n)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: BirthProcess(n, rate=-b), "negative"),
        (lambda: BirthProcess("n", rate=1), "Symbol"),
        (lambda: YULE.probability(n, start=1, time=t), "whole number"),
        (lambda: BirthProcess(n, rate=n**2).moment(1, start=1, time=t), "not linear"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(UsageError, match=message):
        call()
