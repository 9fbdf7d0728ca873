import pytest
import sympy as sp

from stepcheck import UsageError
from stepcheck.theory.matrix_models import (
    characteristic_polynomial,
    dominant_component,
    dominant_eigenvalue,
    doubling_time,
    left_eigenvector,
    project,
    reproductive_values,
    right_eigenvector,
    stable_distribution,
)

FIBONACCI = [[1, 1], [1, 0]]
PADOVAN = [[0, 1, 1], [1, 0, 0], [0, 1, 0]]
PLASTIC_NUMBER = 1.324717957244746
x = sp.Symbol("x")


def floats(vector):
    return [float(entry) for entry in vector]


def test_characteristic_polynomial_is_monic_in_the_given_variable():
    assert characteristic_polynomial(PADOVAN, x) == x**3 - x - 1
    assert characteristic_polynomial(PADOVAN, 2) == 5


def test_characteristic_polynomial_keeps_an_entry_called_lambda():
    lam = sp.Symbol("lambda")
    assert characteristic_polynomial([[lam]], x) == x - lam


def test_projection_gives_fibonacci_numbers():
    assert list(project(FIBONACCI, [1, 0], 10)) == [89, 55]
    assert list(project(FIBONACCI, [1, 0], 0)) == [1, 0]


def test_projection_to_a_symbolic_time():
    t = sp.Symbol("t", integer=True, positive=True)
    assert list(project([[2, 0], [1, 1]], [1, 0], t)) == [2**t, 2**t - 1]


def test_dominant_eigenvalue_is_exact():
    assert dominant_eigenvalue(FIBONACCI) == (1 + sp.sqrt(5)) / 2
    assert dominant_eigenvalue([[0.9, 0.3], [0.1, 0.7]]) is sp.S.One
    root = dominant_eigenvalue(PADOVAN)
    assert not root.has(sp.Float)
    assert float(root) == pytest.approx(PLASTIC_NUMBER, rel=1e-14)


def test_dominant_eigenvalue_of_periodic_and_reducible_matrices():
    assert dominant_eigenvalue([[0, 8], [0.5, 0]]) == 2
    assert dominant_eigenvalue([[1, 0, 0], [1, 3, 0], [0, 1, 2]]) == 3


def test_symbolic_two_state_chain():
    p, q = sp.symbols("p q", positive=True)
    chain, point = [[1 - p, q], [p, 1 - q]], {p: sp.Rational(1, 5), q: sp.Rational(3, 5)}
    assert dominant_eigenvalue(chain).subs(point) == 1
    assert list(stable_distribution(chain, total=4).subs(point)) == [3, 1]


def test_stable_distribution_is_geometric_when_all_survive():
    weights = [PLASTIC_NUMBER**-age for age in range(3)]
    assert floats(stable_distribution(PADOVAN)) == pytest.approx([w / sum(weights) for w in weights])


def test_stable_distribution_may_leave_a_class_empty():
    assert list(stable_distribution([[1, 0], [1, 2]])) == [0, 1]


def test_reproductive_values_have_mean_one():
    assert list(reproductive_values([[1, 4], [0.5, 0]])) == [sp.Rational(5, 6), sp.Rational(5, 3)]


def test_eigenvectors_in_terms_of_a_symbol():
    assert right_eigenvector(PADOVAN, x).tolist() == [[1], [1 / x], [1 / x**2]]
    assert left_eigenvector(PADOVAN, x).tolist() == [[1, (x + 1) / x**2, 1 / x]]
    assert list(stable_distribution(FIBONACCI, x).subs(x, 3)) == [sp.Rational(3, 4), sp.Rational(1, 4)]


def test_eigenvector_of_an_eigenvalue_that_is_not_dominant():
    assert list(right_eigenvector([[2, 1], [1, 2]], 1)) == [1, -1]


def test_dominant_component_is_the_limit_of_the_scaled_projection():
    late = project(PADOVAN, [3, 0, 1], 100) / PLASTIC_NUMBER**100
    assert floats(dominant_component(PADOVAN, [3, 0, 1])) == pytest.approx(floats(late))


def test_doubling_time():
    assert float(doubling_time(1.07)) == pytest.approx(10.244768351)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dominant_eigenvalue([[0, -1], [1, 0]]), "negative"),
        (lambda: dominant_eigenvalue([[1, 2, 3], [4, 5, 6]]), "square"),
        (lambda: dominant_eigenvalue([[1, 2], [3]]), "one length"),
        (lambda: dominant_eigenvalue([["1"]]), "got str"),
        (lambda: dominant_eigenvalue(3), "a matrix or a list"),
        (lambda: dominant_eigenvalue(sp.diag(x, 1, 1)), "rational entries"),
        (lambda: stable_distribution([[1, 0], [1, 1]]), "repeated"),
        (lambda: stable_distribution([[x, 0], [1, x]]), "repeated"),
        (lambda: right_eigenvector([[1, 0], [1, 2]], 2), "first entry is 1"),
        (lambda: project(FIBONACCI, [1, 2, 3]), "column of 2"),
        (lambda: project(FIBONACCI, [1, 2], -1), "whole number"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(UsageError, match=message):
        call()
