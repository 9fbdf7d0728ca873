import pytest
import sympy as sp

from stepcheck.display import show

x, rest = sp.symbols("x P^*")


@pytest.mark.parametrize(
    ("expr", "text"),
    [
        (x**2, "x^2"),
        (rest + x, "P^* + x"),
        (rest * x, "(P^*)*x"),
        (-2 * rest * x, "-2*(P^*)*x"),
        (rest**2, "(P^*)^2"),
        (rest > x**3, "P^* > x^3"),
        (sp.Symbol("y^**"), "y^**"),
        (sp.Function("f^**")(x) ** 2, "f^**(x)^2"),
    ],
)
def test_a_star_in_a_name_is_no_operator(expr, text):
    assert show(expr).text == text


def test_a_number_too_long_to_read_is_shortened():
    shown = show(sp.Integer(7) * 10**5000 + 12)
    assert shown.text == "7000000000...0000000012 (5001 digits)"
    assert "5001 digits" in shown.latex
    assert show(x / sp.Integer(10**5000)).text == "x/1000000000...0000000000 (5001 digits)"
    assert "5001 digits" in show(sp.Rational(1, 10**5000)).latex


def test_a_power_of_a_matrix_is_shown_without_being_worked_out(monkeypatch):
    monkeypatch.setattr(sp.MatPow, "doit", lambda *_, **__: pytest.fail("the power was worked out"))
    matrix = sp.ImmutableMatrix([[0, 0, 7], [2, 0, 0], [0, 3, 5]])
    shown = show(sp.MatMul(sp.MatPow(matrix, x), sp.ImmutableMatrix([0, 0, 5])))
    assert shown.text == "[[0, 0, 7], [2, 0, 0], [0, 3, 5]]^x*[[0], [0], [5]]"
    assert "^{x}" in shown.latex
