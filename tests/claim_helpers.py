"""Short ways to state a claim and get its verdict."""

import sympy as sp

from stepcheck.claims import Claim, Relation, as_sympy
from stepcheck.engine import decide
from stepcheck.settings import Settings

x, y, z, w = sp.symbols("x y z w")
a, b, c, r, t, s, K = sp.symbols("a b c r t s K", positive=True)
n, m = sp.symbols("n m", integer=True, positive=True)
i, j, k = sp.symbols("i j k", integer=True)
f, g = sp.Function("f"), sp.Function("g")


def claim(lhs, relation, rhs, *assumptions, **options):
    return Claim(as_sympy(lhs), Relation(relation), as_sympy(rhs), tuple(assumptions), **options)


def outcome(*parts, settings=None, **options):
    return decide(claim(*parts, **options), settings or Settings(explain=False))
