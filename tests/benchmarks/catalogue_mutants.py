"""Soundness on the catalogue: plant one slip in a step that holds, and see what the engine says.

    python tests/benchmarks/catalogue_mutants.py [--count N] [--seed N] [--jobs N]

The slip goes into the right side. SymPy's own evaluation, which shares no arithmetic with the engine,
must show the mutant false at a point, or the mutant is discarded. The exit code is 1 if one passes.
Progress goes to standard error.
"""

import argparse
import random
import sys
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import sympy as sp
from flint import fmpq
from sympy.core.function import AppliedUndef

from stepcheck.authoring.loading import derivation_names, plan_derivation
from stepcheck.claims import LOGICAL, Relation
from stepcheck.display import show, show_claim
from stepcheck.engine import decide
from stepcheck.engine.evaluation import Slot
from stepcheck.engine.evaluation.values import precision
from stepcheck.engine.problem import Problem
from stepcheck.engine.sampling.styles import Style
from stepcheck.limits import time_limit
from stepcheck.nodes import Moment, without_normals
from stepcheck.results import Role
from stepcheck.running.pool import Lost, Pool

CATALOGUE = Path(__file__).resolve().parents[2] / "derivations"
KINDS = ("sign", "factor", "exponent", "symbol", "bound", "dropped term")


def catalogue_claims(files=None):
    """The claims of the catalogue that are meant to hold."""
    for path in files or sorted(CATALOGUE.glob("*/[!_]*.py")):
        for name in derivation_names(path, path.name):
            for job in plan_derivation(path, path.name, name).steps:
                if job.step.role is not Role.PRINTED and job.claim.remainder is None:
                    yield job.claim


def slips(node, kind, symbols, rng):
    """What one slip of a kind turns this very node into."""
    quantity = isinstance(node, sp.Expr) and not node.is_Matrix and node != 0 and not node.is_infinite
    if kind == "bound" and isinstance(node, sp.Sum | sp.Product | sp.Integral) and len(node.limits[0]) == 3:
        (x, *ends), end = node.limits[0], rng.randrange(2)
        ends[end] += rng.choice((-1, 1))
        yield node.func(node.function, (x, *ends), *node.limits[1:])
    elif kind in ("sign", "factor", "dropped term") and node.is_Add:
        scale = {"sign": -1, "factor": rng.choice((2, 3, sp.S.Half)), "dropped term": 0}[kind]
        yield from (
            sp.Add(*node.args[:i], scale * term, *node.args[i + 1 :]) for i, term in enumerate(node.args)
        )
    elif kind == "exponent" and node.is_Pow:
        yield node.base ** (node.exp + rng.choice((-1, 1)))
    elif kind == "exponent" and quantity and node.is_Symbol:
        yield node**2
    elif kind == "symbol" and node in symbols and len(symbols) > 1:
        yield rng.choice([symbol for symbol in symbols if symbol != node])


def variants(expr, kind, symbols, rng):
    """Each is a function that builds the expression with one slip in it."""
    yield from (lambda new=new: new for new in slips(expr, kind, symbols, rng))
    if isinstance(expr, sp.Sum | sp.Product | sp.Integral | sp.Limit | sp.Derivative | sp.Subs):
        parts = [0]
    else:
        parts = [] if isinstance(expr, sp.Indexed | sp.CRootOf | sp.MatrixSymbol) else range(len(expr.args))
    # A comparison stays one, though SymPy could tell that it is never true.
    rebuilt = partial(expr.func, evaluate=False) if isinstance(expr, sp.Rel) else expr.func
    for i in parts:
        for build in variants(expr.args[i], kind, symbols, rng):
            yield lambda i=i, build=build: rebuilt(*expr.args[:i], build(), *expr.args[i + 1 :])


def mutant(claim, rng):
    """A kind of slip, and the claim with such a slip; None if the kind drawn has no place in it."""
    kind = rng.choice(KINDS)
    symbols = sorted((s for s in sp.Tuple(claim.lhs, claim.rhs).free_symbols if s.is_Symbol), key=str)
    options = list(variants(claim.rhs, kind, symbols, rng))
    if kind in ("sign", "factor") and isinstance(claim.rhs, sp.Expr) and not claim.rhs.is_Add:
        options.append(lambda: claim.rhs * (-1 if kind == "sign" else 2))
    try:
        rhs = rng.choice(options)()
    except (IndexError, TypeError, ValueError):
        return None
    return None if rhs == claim.rhs or rhs.has(sp.zoo, sp.nan) else (kind, replace(claim, rhs=rhs))


def sympy_value(expr, point):
    """The value by SymPy's substitution and mpmath. Only the point itself comes from the engine."""

    def number(value):
        return sp.Rational(int(value.p), int(value.q))

    expr = expr.replace(lambda node: isinstance(node, sp.Derivative), lambda node: node.doit(deep=False))
    for _ in point.definitions:
        known = [s for s in expr.free_symbols if s.is_Symbol and s.name in point.definitions]
        expr = expr.subs({s: point.definitions[s.name][0] for s in known})
    free = [s for s in expr.free_symbols if s.is_Symbol and Slot(s.name) in point.values]
    expr = without_normals(expr.subs({s: number(point.values[Slot(s.name)]) for s in free})).doit(
        integrals=False
    )
    entries = expr.atoms(sp.Indexed)
    drawn = {e: point.read(e.base.name, tuple(fmpq(int(i)) for i in e.indices)) for e in entries}
    expr = expr.subs({entry: number(value) for entry, value in drawn.items()})
    return expr.evalf(40) if isinstance(expr, sp.Expr) else expr


def sympy_truth(condition, point):
    """Raises TypeError where a side is not real."""
    if isinstance(condition, sp.And | sp.Or):
        return (all if isinstance(condition, sp.And) else any)(sympy_truth(c, point) for c in condition.args)
    if not isinstance(condition, sp.Rel):
        return not sympy_truth(condition.args[0], point) if isinstance(condition, sp.Not) else bool(condition)
    a, b = (sympy_value(side, point) for side in condition.args)
    if not (a.is_Number and b.is_Number and a.is_finite and b.is_finite):
        raise TypeError
    return bool(condition.func(0 if abs(a - b) <= max(abs(a), abs(b), 1) / 10**30 else a - b, 0))


def is_false_at(original, changed, point):
    relation = changed.relation
    if relation in LOGICAL:
        lhs, rhs = (sympy_truth(side, point) for side in (changed.lhs, changed.rhs))
        return lhs != rhs if relation is Relation.IFF else lhs and not rhs
    rhs = sympy_value(changed.rhs, point)
    # The step holds, so an equation's left side has the value of its first right side.
    lhs = sympy_value(original.rhs if relation is Relation.EQ else changed.lhs, point)
    pairs = zip(lhs, rhs, strict=True) if lhs.is_Matrix and rhs.is_Matrix else [(lhs, rhs)]
    for a, b in ((complex(a), complex(b)) for a, b in pairs):
        slack = 1e-9 * max(abs(a), abs(b), 1e-20)
        if relation is Relation.ROUNDS_TO:
            slack += float(max(changed.unit) if changed.unit.is_Matrix else changed.unit) / 2
        gap = {"<": (a - b).real, ">": (b - a).real}.get(relation.value[0], abs(a - b))
        if relation is not Relation.NE and gap > slack and a.imag == b.imag == 0:
            return True
    return False


def points(claim):
    """Admissible points; for conditions, more of them, and some at which either one is true."""
    problem, styles = Problem(claim, seed=99), (Style.POSITIVE, Style.UNIT, Style.SIGNED, Style.PLAIN)
    yield from map(problem.sampler.point, styles * (2 if claim.relation in LOGICAL else 1))
    for side in (claim.lhs, claim.rhs) if claim.relation in LOGICAL else ():
        for case in sp.ordered(sp.Or.make_args(side)):
            yield problem.sampler_given(list(sp.ordered(sp.And.make_args(case)))).point(Style.POSITIVE)


def is_false(original, changed):
    """Whether SymPy shows the mutant false. It cannot model unknown functions or random variables."""
    if sp.Tuple(changed.lhs, changed.rhs).has(AppliedUndef, Moment) or changed.variable is not None:
        return False
    with time_limit(1), precision(512):
        for point in filter(None, points(changed)):
            with suppress(TypeError, ValueError, OverflowError, AttributeError):
                if is_false_at(original, changed, point):
                    return True
    return False


def trial(case):
    """None for a mutant that is not shown false; else its verdict, and whether the fix is the original."""
    original, changed = case
    if not is_false(original, changed):
        return None
    outcome = decide(changed, plot=False)
    restored = outcome.fix is not None and outcome.fix.replacement == show_claim(original)[2]
    return outcome.verdict.value, restored and outcome.fix.side == "rhs", outcome.reason


def mutants(claims, count, seed):
    rng, found = random.Random(seed), {}
    for _ in range(count * 20):
        original = rng.choice(claims)
        if len(found) < count and (made := mutant(original, rng)) is not None:
            found.setdefault(made[1], (made[0], original, made[1]))
    return list(found.values())


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=int, default=2700, help="mutants to make, before any are discarded")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    made = mutants(list(catalogue_claims()), options.count, options.seed)
    verdicts, by_kind, fixes = Counter(), Counter(), Counter()
    with Pool(options.jobs) as pool:
        trials = pool.stream(trial, [case[1:] for case in made], timeout=20)
        for done, (index, result) in enumerate(trials, start=1):
            if done % 100 == 0:
                print(
                    f"{done} of {len(made)}: {dict(verdicts)}, {fixes.total()} restored",
                    file=sys.stderr,
                    flush=True,
                )
            if result is None:
                continue
            kind, _, changed = made[index]
            lost = isinstance(result, Lost)
            verdict, restored, reason = ("undecided", False, result.reason) if lost else result
            verdicts[verdict] += 1
            by_kind[kind] += 1
            fixes[kind] += restored
            if verdict != "refuted":
                place = f"{changed.place.file}:{changed.place.line}"
                print(f"{verdict}: {place}: {kind}: {show(changed.rhs).text[:150]} ({reason})", flush=True)
    kept, refuted = verdicts.total(), verdicts["refuted"]
    print(f"{len(made)} mutants, {kept} shown false: {dict(verdicts)}")
    print(f"refuted {refuted / kept:.2%}; the original is the fix for {fixes.total() / refuted:.1%} of those")
    print("fixes by kind:", ", ".join(f"{kind} {fixes[kind]}/{n}" for kind, n in by_kind.items()))
    return int(verdicts["proved"] + verdicts["tested"] > 0)


if __name__ == "__main__":
    sys.exit(main())
