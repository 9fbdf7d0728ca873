import pytest
import sympy as sp

from stepcheck import UsageError
from stepcheck.theory.leslie import Leslie
from stepcheck.theory.matrix_models import (
    characteristic_polynomial,
    dominant_eigenvalue,
    left_eigenvector,
    project,
    reproductive_values,
    right_eigenvector,
    stable_distribution,
)

R = sp.Rational
x = sp.Symbol("x", positive=True)
RABBITS = Leslie([1, 1], [1])
DOUBLING = Leslie([0, 6, 8], [0.5, 0.5])


def test_fibonacci_rabbits_grow_by_the_golden_ratio():
    assert project(RABBITS.matrix, [1, 0], 10) == sp.Matrix([89, 55])
    assert dominant_eigenvalue(RABBITS.matrix) == (1 + sp.sqrt(5)) / 2


def test_a_model_worked_by_hand():
    matrix = DOUBLING.matrix
    assert matrix.tolist() == [[0, 6, 8], [R(1, 2), 0, 0], [0, R(1, 2), 0]]
    assert characteristic_polynomial(matrix, x) == x**3 - 3 * x - 2
    assert dominant_eigenvalue(matrix) == 2
    assert DOUBLING.survivorship == (1, R(1, 2), R(1, 4))
    assert DOUBLING.net_reproductive_rate == 5
    assert DOUBLING.euler_lotka(2) == 1
    assert DOUBLING.generation_time(2) == 2 * R(3, 4) + 3 * R(1, 4)
    assert stable_distribution(matrix, 2) == sp.Matrix([16, 4, 1]) / 21
    assert left_eigenvector(matrix, 2) == sp.Matrix([[1, 4, 4]])
    assert reproductive_values(matrix, 2) == sp.Matrix([[1, 4, 4]]) * R(21, 36)


def test_an_irreducible_cubic_gives_the_plastic_number():
    assert float(dominant_eigenvalue(Leslie([0, 1, 1], [1, 1]).matrix)) == pytest.approx(1.324717957244746)


def test_survivors_may_stay_in_the_last_class():
    model = Leslie([0, 3], [0.5, 0.5])
    assert model.matrix.tolist() == [[0, 3], [R(1, 2), R(1, 2)]]
    assert dominant_eigenvalue(model.matrix) == R(3, 2)
    assert model.net_reproductive_rate == 3
    # Mothers' ages are 2 plus a geometric count with ratio 1/3.
    assert model.generation_time(R(3, 2)) == R(5, 2)


@pytest.mark.parametrize("size", [1, 2, 4])
@pytest.mark.parametrize("stays", [False, True])
def test_only_the_first_row_depends_on_the_rate_being_an_eigenvalue(size, stays):
    model = Leslie.symbolic(size, last_class_stays=stays)
    u, v = right_eigenvector(model.matrix, x), left_eigenvector(model.matrix, x)
    for gap in (model.matrix * u - x * u, v * model.matrix - x * v):
        assert [sp.cancel(entry) == 0 for entry in gap] == [False] + [True] * (size - 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Leslie([1, 2, 3], [1]), "not 3 and 1"),
        (lambda: Leslie([], []), "k >= 1"),
        (lambda: Leslie(["1"], []), "got str"),
        (lambda: Leslie([0, 1], [1, 1]).net_reproductive_rate, "no finite sum"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(UsageError, match=message):
        call()
