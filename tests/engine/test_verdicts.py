"""What comes with a verdict: evidence, counterexamples, notes and limits."""

import os
import subprocess
import sys
from dataclasses import replace

import pytest
import sympy as sp
from sympy import Eq, Integral, Q, Rational, Sum, exp, log, oo, sin, sqrt

from claim_helpers import K, a, b, c, claim, f, g, i, k, m, n, outcome, r, t, x, y, z
from stepcheck import Cov, E, Pr, Var
from stepcheck.claims import Claim, Relation, Remainder
from stepcheck.engine import decide, first_holding, spot_check
from stepcheck.engine.evidence import DOMAINS_DIFFER
from stepcheck.engine.strategies import ladder, proof
from stepcheck.engine.strategies.goal import Strategy
from stepcheck.settings import Settings

u, p = sp.IndexedBase("u"), sp.IndexedBase("p", positive=True)
X, J = sp.symbols("X J")
A, B = sp.MatrixSymbol("A", n, n), sp.MatrixSymbol("B", n, n)


def point_of(found):
    return {name.text: value.text for name, value in found.counterexample.point}


def test_a_counterexample_is_plain_and_is_what_it_says():
    lhs, rhs = (x + y) ** 2, x**2 + y**2
    found = decide(claim(lhs, "=", rhs, x > 40, y < -Rational(1, 3)))
    point = {sp.Symbol(name): Rational(value) for name, value in point_of(found).items()}
    assert point[x] > 40 and point[y] < -Rational(1, 3)
    assert all(value.q <= 2 and abs(value) < 100 for value in point.values())
    assert (found.counterexample.lhs.text, found.counterexample.rhs.text) == (
        str(lhs.subs(point)),
        str(rhs.subs(point)),
    )
    assert found.counterexample.certified


def test_a_tiny_gap_is_shown_with_enough_digits():
    found = decide(claim(exp(sp.pi * sqrt(163)), "=", 262537412640768744)).counterexample
    assert found.lhs.text.startswith("262537412640768743.99999999999")


def test_the_plot_passes_through_the_counterexample():
    found = decide(claim((x + 1) ** 2, "=", x**2 + 1)).counterexample
    at = found.plot.xs.index(found.plot.at)
    assert (found.plot.lhs[at], found.plot.rhs[at]) == (float(found.lhs.text), float(found.rhs.text))


def test_a_refutation_by_quadrature_says_that_it_is_uncertified():
    found = outcome(Integral(exp(-(z**2)), (z, 0, 1)), "=", Rational(3, 4))
    assert found.verdict == "refuted" and "uncertified" in found.reason
    assert not found.counterexample.certified


def test_models_are_shown_in_the_counterexample():
    assert "f(x)" in point_of(decide(claim(f(x + y), "=", f(x) + f(y))))
    assert {"n", "u[1]", "u[2]"} <= set(
        point_of(decide(claim(Sum(u[k], (k, 1, n)) ** 2, "=", Sum(u[k] ** 2, (k, 1, n)))))
    )
    assert {"X", "probabilities"} == set(
        point_of(decide(claim(E(X**2), "=", E(X) ** 2, random=frozenset("X"))))
    )
    assert {"A", "B", "n"} == set(point_of(decide(claim(A * B, "=", B * A))))


def test_agreement_on_models_is_tested_and_names_the_sizes():
    found = outcome(Sum(u[k], (k, 1, n)) ** 2, "<=", n * Sum(u[k] ** 2, (k, 1, n)))
    assert found.verdict == "tested"
    assert "random models" in found.reason and "n = 1" in found.reason


def test_an_instance_is_never_proved():
    found = outcome(2 + x, "=", x + 2, instance="two classes")
    assert found.verdict == "tested" and "two classes" in found.reason


@pytest.mark.parametrize(
    ("lhs", "true", "false", "assumptions"),
    [
        (sp.Abs(t - a) + sp.Abs(b - t), b - a, a - b, (a < t, t < b)),
        (sp.Abs(r - K**2), r - K**2, K**2 - r, (r > K**2, K > 1000)),
        (sp.Abs(x * y - 1), 1 - x * y, x * y - 1, (x**2 + y**2 < Rational(1, 10**6),)),
        (x**2, 1 - y**2, 1 - y, (Eq(x**2 + y**2, 1),)),
        (x * y**2, 0, y, (Eq(x * y, 0),)),
        (sp.cos(sp.pi * x), (-1) ** x, 1, (Q.integer(x),)),
        (sp.floor(x), 0, 1, (sp.Contains(x, sp.Interval.Ropen(0, 1)),)),
        (Sum(2 * p[k], (k, 1, n)), 2, 1, (Eq(Sum(p[k], (k, 1, n)), 1),)),
        (Sum(sp.Abs(u[k]), (k, 1, n)), -Sum(u[k], (k, 1, n)), Sum(u[k], (k, 1, n)), (u[i] < 0,)),
        (f(K) * g(x), 0, g(x), (Eq(f(K), 0),)),
        (sp.Transpose(A * B), B.T * A, A * B.T, (Q.symmetric(A),)),
        (Var(J), E(J) * (1 - E(J)), E(J), (Eq(J, 0) | Eq(J, 1),)),
        (E(X * J), E(X, given=Eq(J, 1)) * Pr(Eq(J, 1)), E(X) * E(J), (Eq(J, 0) | Eq(J, 1),)),
        (Var(X + J), Var(X) + Var(J), Var(X) - Var(J), (Eq(Cov(X, J), 0),)),
    ],
    ids=str,
)
def test_points_meet_the_assumptions(lhs, true, false, assumptions):
    held, failed = (outcome(lhs, "=", rhs, *assumptions, random=frozenset("XJ")) for rhs in (true, false))
    assert held.verdict.holds, held.reason
    assert failed.verdict == "refuted", failed.reason


@pytest.mark.parametrize(
    "assumptions", [(x > 1, x < 0), (a + b < 1, a * b > 1), (x > 0, x < 1, Q.integer(x)), (sp.false,)]
)
def test_assumptions_that_no_point_meets_are_reported(assumptions):
    found = outcome(x + a, "=", a + x, *assumptions)
    assert found.verdict == "undecided" and "assumptions" in found.reason


def test_an_implication_from_nothing_is_not_a_pass():
    assert outcome(sp.And(x > 1, x**2 < 1), "=>", x > 5).verdict == "undecided"


def test_an_assumption_that_models_meet_only_in_part_accuses_nothing():
    assert outcome(f(x).diff(x, 2), "=", f(x), Eq(f(x).diff(x), f(x))).verdict != "refuted"
    assert outcome(u[k + 2], "=", 4 * u[k], Eq(u[k + 1], 2 * u[k])).verdict != "refuted"


def test_real_only_skips_and_reports_a_difference_of_domain():
    found = outcome(log(x**2), "=", 2 * log(x), real_only=True)
    assert found.verdict.holds and found.notes[0].startswith(DOMAINS_DIFFER)
    assert outcome(x ** (y * z), "=", (x**y) ** z, real_only=True).verdict == "refuted"
    assert (
        outcome(sqrt(x - 900) * sqrt(y - 70), "=", sqrt((x - 900) * (y + 70)), real_only=True).verdict
        == "refuted"
    )


def test_sides_that_are_real_together_at_one_point_only_are_not_tested():
    assert outcome(sqrt(x), "=", sqrt(-x), real_only=True).verdict == "undecided"


def test_convergent_only_names_the_condition():
    found = outcome(Sum(x**k, (k, 0, oo)), "=", 1 / (1 - x), convergent_only=True)
    assert found.verdict.holds and "converges" in found.notes[0]
    assert outcome(Sum(x**k, (k, 1, oo)), "=", 1 / (1 - x), convergent_only=True).verdict == "refuted"


def test_a_wrong_order_is_refuted_with_the_limit_that_shows_it():
    found = outcome(exp(x), "~", 1 + x, remainder=Remainder(x**3, x, sp.S.Zero))
    assert found.verdict == "refuted" and "divided by x^3" in found.reason
    assert outcome(a * log(a), "~", 0, remainder=Remainder(a, a, oo)).verdict == "refuted"
    assert outcome(a * sin(a), "~", 0, remainder=Remainder(a, a, oo)).verdict.holds


def test_shapes_must_match():
    assert outcome(sp.ones(2, 1), "=", sp.ones(1, 2)).verdict == "refuted"
    assert outcome(sp.ones(2, 1), "=", 1).verdict == "refuted"


def test_unknown_functions_are_undecided_by_name():
    found = outcome(sp.mathieuc(1, 2, x), "=", 1)
    assert found.verdict == "undecided" and "mathieuc" in found.reason


def test_a_tower_of_powers_hangs_nothing():
    tower = sp.Pow(9, sp.Pow(9, sp.Pow(9, 9, evaluate=False), evaluate=False), evaluate=False)
    assert outcome(tower, "=", 1).verdict in ("undecided", "refuted")
    assert outcome(tower.exp, "=", 1).verdict == "refuted"


def _with_strategy(monkeypatch, attempt):
    monkeypatch.setattr(proof, "IDENTITY", Strategy("planted", ladder.IDENTITY.relations, attempt))
    monkeypatch.setattr(proof, "QUICK", [])
    monkeypatch.setattr(proof, "SLOW", [])


def test_a_proof_that_runs_out_of_time_leaves_the_step_tested(monkeypatch):
    def endless(goal, prove):
        while True:
            sp.expand((x + y + sp.Dummy()) ** 9)

    _with_strategy(monkeypatch, endless)
    decide(claim(sin(x), "=", sin(x)))
    found = outcome((x + 1) ** 2, "=", x**2 + 2 * x + 1, settings=Settings(timeout=1.5))
    assert (found.verdict, found.limited) == ("tested", True)


def test_a_counterexample_beats_a_proof(monkeypatch):
    _with_strategy(monkeypatch, lambda goal, prove: True)
    assert outcome((x + 1) ** 2, "=", x**2 + 1).verdict == "refuted"


def test_first_holding_skips_false_candidates():
    candidates = [(label, claim((x - 1) ** 2, "=", x**2 + label * x + 1)) for label in (2, 0, -2, 5)]
    assert first_holding(candidates) == -2
    assert first_holding(candidates[:2]) is None


def test_outcomes_do_not_depend_on_what_was_checked_before():
    claims = [
        claim(sp.Abs(x - 77), "=", 77 - x),
        claim(c**m, "<", 9, c < 2),
        claim(sp.floor(x) + sp.frac(x), "=", x),
    ]
    longer = Settings(timeout=11)  # With the same settings, the answers would only be looked up.
    assert [decide(each) for each in claims] == [decide(each, longer) for each in claims[::-1]][::-1]
    assert decide(claims[2], replace(Settings(), seed=5)).verdict.holds


def test_the_search_ignores_the_users_constants_and_leaves_no_folder(tmp_path):
    (tmp_path / "constants.py").write_text(f"VALUES = {list(range(-200, 200, 3))}\n")
    script = (
        "from sympy import *; from stepcheck.claims import *; from stepcheck.engine import decide; "
        "n = Symbol('n', integer=True); "
        "print(decide(Claim(sin(3 * n + 1), Relation.LT, 1 - S(1) / 10**7), search=True, plot=False))"
    )
    printed = [
        subprocess.run(
            [sys.executable, "-B", "-c", code],
            cwd=tmp_path,
            env={**os.environ, "PYTHONHASHSEED": seed},
            capture_output=True,
            check=True,
        ).stdout
        for seed, code in (("1", script), ("2", f"import constants; {script}"))
    ]
    assert printed[0] == printed[1] and b"examples=0" not in printed[0]
    assert [path.name for path in tmp_path.iterdir()] == ["constants.py"]


def test_a_counterexample_leaves_out_symbols_that_nothing_ties_to_the_sides():
    found = outcome(x, "=", 2 * x, y > 1, z < x).counterexample
    assert [name.text for name, _ in found.point] == ["x", "z"]


def test_a_value_that_is_known_only_roughly_is_not_shown_as_zero():
    assert outcome(sin(sp.Pow(10, 10**5, evaluate=False)), "=", 5).counterexample.lhs.text == "0 ± 1"


def test_a_proof_may_assume_that_a_lone_logarithm_is_real():
    assert outcome(-log((1 - x) / (1 + x)), "=", log((1 + x) / (1 - x)), real_only=True).verdict == "proved"


def test_a_spot_check_tells_true_from_false_and_proves_nothing():
    assert spot_check(Claim((x + 1) ** 2, Relation.EQ, x**2 + 2 * x + 1)).verdict == "tested"
    assert spot_check(Claim((x + 1) ** 2, Relation.EQ, x**2 + 2 * x)).verdict == "refuted"
    assert spot_check(Claim(sp.Max(x, 40), Relation.EQ, sp.Integer(40))).verdict == "refuted"


def test_a_decision_is_the_same_after_a_spot_check():
    first, second = (Claim(sin(v) ** 2 + sp.cos(v) ** 2 + 7, Relation.EQ, sp.Integer(8)) for v in (x, y))
    spot_check(first)
    assert decide(first).verdict == decide(second).verdict == "proved"
    assert decide(first).points == decide(second).points


def test_without_patience_a_tested_claim_is_not_searched_for_a_proof():
    quarter = Integral(sqrt(1 - x**2), (x, 0, 1))
    assert decide(Claim(quarter, Relation.EQ, sp.pi / 4)).verdict == "proved"
    assert decide(Claim(quarter, Relation.EQ, sp.pi / 4), patient=False).verdict == "tested"
    assert decide(Claim(quarter, Relation.EQ, sp.pi / 3), patient=False).verdict == "refuted"
