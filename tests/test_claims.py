import pickle

import pytest
import sympy as sp

from claim_helpers import a, claim, f, k, n, x
from stepcheck import Bracket, E, NormalCdf, UsageError
from stepcheck.claims import as_sympy
from stepcheck.engine.job import claim_key
from stepcheck.results import Place


def test_a_pickled_claim_comes_back_unevaluated():
    tower = sp.Pow(9, sp.Pow(9, 9, evaluate=False), evaluate=False)
    parts = [sp.Add(x, x, evaluate=False), tower, f(x), E(x, given=a), Bracket(x, x, 0, 1), NormalCdf(x)]
    original = claim(sp.Add(*parts, evaluate=False), "=", sp.Sum(sp.IndexedBase("u")[k], (k, 1, n)), x > 0)
    assert pickle.loads(pickle.dumps(original)) == original


def test_decimals_are_exact():
    assert as_sympy(0.1 * x) == x / 10
    assert as_sympy(sp.Float("0.333333333333333333333")) == sp.Rational("0.333333333333333333333")


@pytest.mark.parametrize("value", [True, "x + 1", None, object()])
def test_what_is_not_mathematics_is_refused(value):
    with pytest.raises(UsageError):
        as_sympy(value)


def test_the_key_covers_assumptions_and_not_the_place():
    plain, positive = sp.Function("h"), sp.Function("h", positive=True)
    variants = [
        claim(x, "=", 1),
        claim(x, "<", 1),
        claim(x, "=", 1, x > 0),
        claim(sp.Symbol("x", positive=True), "=", 1),
        claim(x, "=", 1, real_only=True),
        claim(plain(x), "=", 1),
        claim(positive(x), "=", 1),
        claim(sp.IndexedBase("u")[k], "=", 1),
        claim(sp.IndexedBase("u", positive=True)[k], "=", 1),
    ]
    assert len(set(map(claim_key, variants))) == len(variants)
    assert claim_key(claim(x, "=", 1, place=Place("a.py", 3, 3))) == claim_key(variants[0])
