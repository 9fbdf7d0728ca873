import pytest
import sympy as sp
from sympy import Integral, Sum, cos, exp, log, sin

from claim_helpers import a, b, claim, k, n, r, s, t, x, y, z
from stepcheck.claims import as_sympy
from stepcheck.display import show
from stepcheck.engine import decide

SLIPS = {
    "sign": ((x - y) ** 2, x**2 + 2 * x * y + y**2, x**2 - 2 * x * y + y**2),
    "factor": (sin(2 * x), sin(x) * cos(x), 2 * sin(x) * cos(x)),
    "exponent": (sp.Derivative(x**5, x), 5 * x**5, 5 * x**4),
    "symbol": (log(a * b * t), log(a) + log(r) + log(t), log(a) + log(b) + log(t)),
    "bound": (n * (n + 1) / 2, Sum(k, (k, 1, n - 1)), Sum(k, (k, 1, n))),
    "dropped term": ((x + y) ** 3, x**3 + 3 * x**2 * y + y**3, x**3 + 3 * x**2 * y + 3 * x * y**2 + y**3),
    "extra term": (exp(x) * exp(y), exp(x + y + z), exp(x + y)),
    "function": (sp.Derivative(sin(s * x), x), s * sin(s * x), s * cos(s * x)),
    "value of an integral": (Integral(z**2, (z, 0, t)), t**3 / 2, t**3 / 3),
    "entry of a column": (
        sp.Matrix([x * (x + y), y]),
        sp.Matrix([x**2 + x * z, y]),
        sp.Matrix([x**2 + x * y, y]),
    ),
    "term in a bracket": ((a * b * x + 5 * a * b * y * z + a * b) / b, a * (x + 1), a * (x + 5 * y * z + 1)),
    "symbol in a square": (exp(a * b) * exp(t), exp(a**2 + t), exp(a * b + t)),
    "arithmetic": (sp.Add(120, 269, evaluate=False), sp.Integer(379), sp.Integer(389)),
}


@pytest.mark.parametrize(("lhs", "slip", "right"), SLIPS.values(), ids=SLIPS)
def test_the_slip_is_undone(lhs, slip, right):
    fix = decide(claim(lhs, "=", slip)).fix
    assert (fix.side, fix.replacement) == ("rhs", show(as_sympy(right)))


def test_a_rounded_figure_is_rounded_rightly():
    fix = decide(claim(sp.pi, "≈", 3.1415, unit=sp.Rational(1, 10**4))).fix
    assert fix.replacement.text == "3.1416"


def test_an_edit_that_holds_at_the_counterexample_alone_is_not_offered():
    assert decide(claim(sin(x) + exp(y) * x, "=", log(1 + x**2 + y**4) * cos(y))).fix is None
