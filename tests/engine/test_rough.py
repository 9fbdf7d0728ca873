"""The screen may fail to see, but it never says False of a true claim."""

import pytest
import sympy as sp
from flint import fmpq
from sympy import Abs, Derivative, Eq, I, Integral, Piecewise, Q, Rational, Sum, cos, exp, oo, pi, sin, sqrt

from claim_helpers import a, claim, f, g, k, n, x, y, z
from stepcheck.engine import rough
from stepcheck.engine.evaluation.columns import Columns
from stepcheck.nodes import Cov, E, Var

minus, even = sp.Symbol("v", negative=True), sp.Symbol("e", even=True)
w = sp.IndexedBase("w")
A = sp.MatrixSymbol("A", 2, 2)
RANDOM = {"random": frozenset("xy")}


def bell(centre):
    return exp(-((z - centre) ** 2))


TRUE = [
    claim((x + 1) ** 2, "=", x**2 + 2 * x + 1),
    claim(Integral(z * exp(-a * z), (z, 0, oo)), "=", 1 / a**2),
    claim(Integral(exp(z), (z, -oo, x)), "=", exp(x)),
    claim(Integral(x * y, (x, 0, y), (y, 0, a)), "=", a**4 / 8),
    claim(Integral(f(z), (z, x, x)) + 1, "=", 1),
    claim(Integral(bell(0) + bell(12), (z, -oo, oo)), "=", 2 * sqrt(pi)),
    claim(Integral(bell(0) + bell(y), (z, -oo, oo)), "=", 2 * sqrt(pi), Eq(y, 14)),
    claim(Integral(Piecewise((101, (z > 3) & (100 * z < 301)), (1, True)), (z, 0, 9)), "=", 10),
    claim(Integral(x * cos(x), x), "=", x * sin(x) - Integral(sin(x), x)),
    claim(Derivative(f(x) * g(x**2), x), "=", (f(x) * g(x**2)).diff(x)),
    claim(Derivative(f(x, y) * x, x, y), "=", (f(x, y) * x).diff(y, x)),
    claim(Derivative(Derivative(f(x), x) / f(x), x), "=", (f(x).diff(x) / f(x)).diff(x)),
    claim(Derivative(f(x**2, y), x, y), "=", f(x**2, y).diff(y, x)),
    claim(Derivative(exp(1000 * x), x, 2), "=", 10**6 * exp(1000 * x)),
    claim(Derivative(Integral(f(z), (z, 0, x)), x), "=", f(x)),
    claim(Sum(w[k] + 1, (k, 1, n)), "=", n + Sum(w[k], (k, 1, n))),
    claim(Var(x + y), "=", Var(x) + Var(y) + 2 * Cov(x, y), **RANDOM),
    claim(E(E(x, given=y)), "=", E(x), **RANDOM),
    claim(E(Abs(2 * x - 1)), "=", 2 * E(x) - 1, x > sp.S.Half, **RANDOM),
    claim(exp(I * x), "=", cos(x) + I * sin(x)),
    claim(sp.Abs(minus, evaluate=False), "=", -minus),
    claim(sp.cos(pi * even, evaluate=False), "=", 1),
    claim(sin(pi * y) + 1, "=", 1, Q.integer(y)),
    claim(y**2, "=", x**2 + 2 * x + 1, Eq(y, x + 1)),
    claim(A.T, "=", A, Q.symmetric(A)),
    claim(sp.Matrix([[x, 1], [0, x]]) ** 2, "=", sp.Matrix([[x**2, 2 * x], [0, x**2]])),
]


@pytest.mark.parametrize("true", TRUE, ids=lambda each: str(each.lhs))
def test_a_true_claim_agrees_and_a_near_miss_does_not(true):
    assert rough.agrees(true) is True
    slip = Rational(5, 4) * true.rhs
    assert rough.agrees(claim(true.lhs, "=", slip, *true.assumptions, random=true.random)) is False


@pytest.mark.parametrize(
    "unseen",
    [
        claim(exp(Integral(1 / a, a)), "=", a),
        claim(Integral(sin(z) / z, (z, 0, oo)), "=", pi / 2),
        claim(sp.Limit(w[n] / n, n, oo), "=", 0),
        claim(x, "=", 2, Eq(x**2, 4), x > 0),
        claim(x, "<", x + 1),
    ],
    ids=lambda each: str(each.lhs),
)
def test_what_it_cannot_see_is_neither(unseen):
    assert rough.agrees(unseen) is None


def test_gaps_follow_a_held_name():
    gaps, first = rough.gaps_of(claim(Integral(y * z, (z, 0, 2)), "=", 6), {"y": fmpq(2)})
    assert first[0].contains(-2)
    assert gaps({"y": fmpq(3)})[0].contains(0)


def test_looks_zero():
    assert rough.looks_zero(claim(sin(x) ** 2 + cos(x) ** 2 - 1, "=", y))
    assert not rough.looks_zero(claim(sin(x), "=", y))


def test_an_edit_recomputes_only_its_path_to_the_root(monkeypatch):
    kept, computed, compute = exp(sin(x) + 7 * y) / (x + 11), [], Columns.compute
    rough.agrees(claim(kept + cos(x + 13), "=", y))
    monkeypatch.setattr(Columns, "compute", lambda self, expr: computed.append(expr) or compute(self, expr))
    edited = kept + cos(x + 7)
    rough.agrees(claim(edited, "=", y))
    assert computed == [edited, cos(x + 7), x + 7]
