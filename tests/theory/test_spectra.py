import pytest
import sympy as sp

from stepcheck import UsageError
from stepcheck.theory.spectra import eigenvalues, jordan_block, matrix_function, multiplicity, spectral_radius

z, t = sp.symbols("z t", positive=True)
QUARTER_TURN = [[0, -1], [1, 0]]


def test_real_eigenvalues_come_first_and_fall():
    assert eigenvalues(sp.diag(1, 3, 1, sp.Matrix(QUARTER_TURN))) == [3, 1, 1, -sp.I, sp.I]


@pytest.mark.parametrize(
    ("matrix", "radius"), [([[3, -4], [4, 3]], 5), ([[-3, 0], [0, 2]], 3), ([[0, 1], [0, 0]], 0)]
)
def test_spectral_radius(matrix, radius):
    assert spectral_radius(matrix) == radius


def test_multiplicity_is_algebraic():
    assert [multiplicity(jordan_block(3, 2), value) for value in (2, 1)] == [3, 0]
    golden = sp.Matrix([[1, 1], [1, 0]])
    assert multiplicity(sp.diag(golden, golden), (1 + sp.sqrt(5)) / 2) == 2
    assert multiplicity(QUARTER_TURN, sp.I) == 1
    assert multiplicity([[0.5]], 0.5) == 1


def test_the_exponential_of_a_quarter_turn_is_a_rotation():
    found = matrix_function(sp.exp(t * z), z, QUARTER_TURN).expand(complex=True)
    assert found.tolist() == [[sp.cos(t), -sp.sin(t)], [sp.sin(t), sp.cos(t)]]


def test_functions_of_a_defective_matrix():
    matrix = sp.Matrix([[5, 1, 2], [-1, 3, 1], [0, 0, 9]])
    assert matrix_function(1 / z, z, matrix) == matrix.inv()
    assert matrix_function(sp.sqrt(z), z, matrix) ** 2 == matrix


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: eigenvalues([[t]]), "rational entries"),
        (lambda: eigenvalues([[1, 2]]), "square"),
        (lambda: multiplicity([[1]], sp.pi), "algebraic"),
        (lambda: matrix_function(sp.sqrt(z), z, jordan_block(2, 0)), "derivative"),
        (lambda: matrix_function(z, z, [[0, 1, 1], [1, 0, 0], [0, 1, 0]]), "closed form"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(UsageError, match=message):
        call()
