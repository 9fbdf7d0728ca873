"""Soundness the other way: rewrite random expressions by valid rules, and see that none is refuted.

    python tests/benchmarks/true_identities.py [--count N] [--seed N] [--jobs N]

Some rules are badly conditioned on purpose. The exit code is 1 if a true identity is refuted.
"""

import argparse
import random
import sys
from collections import Counter

import sympy as sp

from stepcheck.claims import Claim, Relation
from stepcheck.engine import decide, rough
from stepcheck.running.pool import Lost, Pool
from stepcheck.settings import Settings

x, y = sp.symbols("x y", real=True)
a, b = sp.symbols("a b", positive=True)
n = sp.Symbol("n", integer=True, positive=True)
k, t = sp.Symbol("k", integer=True), sp.Symbol("t", real=True)


def number(rng):
    scale = sp.Integer(10) ** rng.choice((0, 0, 0, 0, 0, 3, -3, 12, -12, 40, -40))
    return sp.Rational(rng.randint(1, 9), rng.choice((1, 1, 2, 3, 7))) * scale


def positive(rng, depth):
    if depth == 0:
        return rng.choice((a, b, n, number(rng)))
    p, q, r = positive(rng, depth - 1), positive(rng, depth - 1), real(rng, depth - 1)
    options = (
        p + q,
        p * q,
        p / q,
        sp.sqrt(p),
        1 + r**2,
        sp.log(1 + p),
        sp.exp(r),
        p ** rng.choice((a, x, -b)),
    )
    return rng.choice(options)


def real(rng, depth):
    if depth == 0:
        return rng.choice((x, y, x, a, -number(rng)))
    u, v, p = real(rng, depth - 1), real(rng, depth - 1), positive(rng, depth - 1)
    function = rng.choice((sp.sin, sp.cos, sp.atan, sp.tanh, sp.Abs, sp.erf))
    return rng.choice((u + v, u - v, u * v, u / p, u**2, u**3, function(u), sp.log(p), p))


def held(kind, *args):
    return kind(*args, evaluate=False)


def rewritten(e, rng):
    """An expression equal to the real expression e wherever both have a value."""
    big, p, u = sp.Integer(10) ** rng.choice((10, 30, 120)), positive(rng, 1), real(rng, 1)
    rules = [
        lambda: sp.expand(e),
        lambda: sp.together(e),
        lambda: sp.expand_trig(e),
        lambda: sp.expand_log(e),
        lambda: sp.powsimp(e),
        lambda: e.rewrite(sp.exp),
        lambda: e * (sp.sin(u) ** 2 + sp.cos(u) ** 2),
        lambda: e * (sp.cosh(u) ** 2 - sp.sinh(u) ** 2),
        lambda: held(sp.log, held(sp.exp, e)),
        lambda: held(sp.tan, held(sp.atan, e)),
        lambda: sp.Max(e, u, evaluate=False) + sp.Min(e, u, evaluate=False) - u,
        lambda: ((e + big) ** 2 - (e - big) ** 2) / (4 * big),
        lambda: e * (sp.sqrt(p + big) - sp.sqrt(big)) * (sp.sqrt(p + big) + sp.sqrt(big)) / p,
        lambda: sp.log(sp.exp(e / big) + sp.exp(e / big + u)) * big - big * sp.log(1 + sp.exp(u)),
        # Held, since SymPy takes log(log(1 + 3e-40)) to be positive.
        lambda: held(sp.Piecewise, (held(sp.Abs, e), held(sp.Gt, e, 0)), (-held(sp.Abs, e), True)),
    ]
    return rng.choice(rules)()


def from_calculus(rng):
    """The fundamental theorem, a telescoping sum or the definition of a derivative."""
    shape = rng.choice(
        (sp.exp, sp.sin, sp.atan, sp.tanh, lambda u: sp.log(1 + u**2), lambda u: 1 / (1 + u**2))
    )
    f = shape(number(rng) * t + rng.choice((0, x, 1))) * rng.choice((1, t, a, sp.exp(-t)))
    decaying = rng.choice(
        (1 / (t + number(rng)), sp.exp(-number(rng) * t), 1 / sp.sqrt(t + a), 1 / sp.log(t + 2))
    )
    return rng.choice(
        [
            (sp.Integral(f.diff(t), (t, 0, b)), f.subs(t, b) - f.subs(t, 0)),
            (sp.Integral(-decaying.diff(t), (t, 1, sp.oo)), decaying.subs(t, 1)),
            (sp.Sum(f.subs(t, k + 1) - f.subs(t, k), (k, 1, n)), f.subs(t, n + 1) - f.subs(t, 1)),
            (sp.Sum(decaying.subs(t, k) - decaying.subs(t, k + 1), (k, 1, sp.oo)), decaying.subs(t, 1)),
            (sp.Limit((f.subs(t, y + t) - f.subs(t, y)) / t, t, 0, "+-"), f.diff(t).subs(t, y)),
        ]
    )


def identity(seed):
    rng = random.Random(seed)
    if rng.random() < 0.15:
        lhs, rhs = from_calculus(rng)
        return Claim(lhs, Relation.EQ, rhs)
    lhs = rhs = real(rng, rng.choice((2, 2, 3)))
    while rhs == lhs:
        rhs = rewritten(rewritten(lhs, rng), rng) if rng.random() < 0.4 else rewritten(lhs, rng)
    return Claim(lhs, Relation.EQ, rhs)


def trial(seed, timeout=3):
    """The verdict on one identity; None if SymPy cannot build it."""
    try:
        claim = identity(seed)
    except (TypeError, ValueError, OverflowError, RecursionError):
        return None
    if rough.agrees(claim) is False:
        return "refuted", f"{claim.lhs} = {claim.rhs}: thrown out by the screen"
    outcome = decide(claim, Settings(timeout=timeout, explain=False))
    found = outcome.counterexample
    detail = f"{claim.lhs} = {claim.rhs}: {outcome.reason} {found.assignments if found else ''}"
    return outcome.verdict.value, detail


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=int, default=2100)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    seeds = range(options.seed * options.count, (options.seed + 1) * options.count)
    verdicts = Counter()
    with Pool(options.jobs) as pool:
        for done, (index, result) in enumerate(pool.stream(trial, seeds, timeout=6), start=1):
            if done % 100 == 0:
                print(f"{done} of {len(seeds)}: {dict(verdicts)}", file=sys.stderr, flush=True)
            if result is not None:
                verdict, detail = ("stopped", result.reason) if isinstance(result, Lost) else result
                verdicts[verdict] += 1
                if verdict not in ("proved", "tested"):
                    print(f"{verdict}: seed {seeds[index]}: {detail[:400]}", flush=True)
    print(f"{verdicts.total()} identities: {dict(verdicts)}")
    return int(verdicts["refuted"] > 0)


if __name__ == "__main__":
    sys.exit(main())
