"""The search by Hypothesis, and the strategy that users get."""

import pytest
import sympy as sp
from hypothesis import given, settings
from sympy import Eq, Q, Rational

import stepcheck
from claim_helpers import a, b, claim, f, m, n, x, y
from stepcheck.engine import decide
from stepcheck.engine.job import claim_job
from stepcheck.settings import Settings

RARELY_FALSE = claim(sp.Mod(9 * m + 5, 47) + sp.Mod(20 * n + 2, 47), "<", 90)
UNPROVED = claim(sp.gamma(a + 2), ">", Rational(9, 10) + a / 3)
QUICK = settings(max_examples=25, derandomize=True, database=None, deadline=None)


def test_the_search_finds_what_the_spot_checks_miss():
    assert decide(RARELY_FALSE, Settings(prove=False)).verdict == "tested"
    found = decide(RARELY_FALSE, Settings(prove=False, examples=1000))
    point = dict(zip((m, n), (int(value.text) for _, value in found.counterexample.point), strict=True))
    assert RARELY_FALSE.lhs.subs(point) >= 90


def test_an_unproved_step_of_a_derivation_file_is_searched_and_a_proved_one_on_request():
    searched = claim_job(UNPROVED).run(Settings(prove=False))
    assert (searched.verdict, searched.examples > 100) == ("tested", True)
    assert f"no counterexample in {searched.examples} examples" in searched.reason
    assert claim_job(UNPROVED).run(Settings(prove=False, examples=0)).examples == 0
    proved = claim_job(claim((x + y) ** 2, "=", x**2 + 2 * x * y + y**2))
    assert proved.run(Settings()).examples == 0
    asked = proved.run(Settings(examples=20))
    assert (asked.verdict, 0 < asked.examples <= 20) == ("proved", True)


def test_the_search_keeps_to_the_assumptions():
    bounded = claim(x * y * f(a) ** 2, "<=", f(a) ** 2 / 4, Eq(x + y, 1), a > b)
    found = decide(bounded, Settings(prove=False, examples=40))
    assert (found.verdict, found.examples > 20) == ("tested", True)


@QUICK
@given(stepcheck.points(a * n, assuming=[x > a, x < 50, Eq(y**2, x), y < 0, Q.odd(n)]))
def test_points_meet_the_assumptions(point):
    assert set(point) == {a, n, x, y}
    assert 0 < point[a] < point[x] < 50
    assert (point[y] < 0, point[y] ** 2, point[n] % 2) == (True, point[x], 1)


@pytest.mark.parametrize(
    ("assuming", "cause"),
    [([x > 1, x < 0], "contradict"), (f(x) > 0, "plain symbols"), (x + 1, "conditions"), ("x > 0", "SymPy")],
)
def test_points_say_what_is_wrong(assuming, cause):
    with pytest.raises(stepcheck.UsageError, match=cause):
        stepcheck.points(x, assuming=assuming)
