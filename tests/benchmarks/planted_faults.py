"""What the search by Hypothesis finds that the fixed spot checks miss, on claims that fail in few places.

    python tests/benchmarks/planted_faults.py [--each N] [--examples N ...]

Each claim is made false at a known point. Its twin is true, and the exit code is 1 if that is refuted.
"""

import argparse
import random
import sys
from collections import Counter

import sympy as sp

from stepcheck.claims import Claim, Relation
from stepcheck.engine import decide
from stepcheck.settings import Settings

x, y = sp.symbols("x y", positive=True)
m, n = sp.symbols("m n", integer=True, positive=True)


def beats(rng):
    """Two waves whose crests meet only far out."""
    rate = sp.sqrt(rng.choice((2, 3, 5, 7, 11, 13)))
    waves = sp.sin(x + rng.randint(1, 6)) + sp.sin(rate * x)
    return [Claim(waves, Relation.LT, bound) for bound in (sp.Rational(1999, 1000), sp.Rational(2001, 1000))]


def rare_whole_numbers(rng):
    wave = sp.sin(rng.randint(1, 5) * n + rng.randint(1, 6))
    return [Claim(wave, Relation.LT, 1 + side * sp.Rational(1, 10**5)) for side in (-1, 1)]


def residues(rng):
    """An exception in one class of pairs of whole numbers."""
    modulus = rng.choice((23, 29, 31, 37))
    a, b = (sp.Mod(each * rng.randint(2, 9) + rng.randint(1, 9), modulus) for each in (m, n))
    return [Claim(a + b, Relation.LT, sp.S(2 * modulus - slack)) for slack in (4, 1)]


def joint_region(rng):
    """A case that is wrong only where two variables are both out of the ordinary."""
    low, high = rng.randint(11, 60), rng.randint(20, 90)
    term = sp.floor(x / low) * sp.floor(1 / (high * y)) * sp.floor(low * 9 / x)
    return [Claim(x + sp.Min(term, cap, evaluate=False), Relation.EQ, x) for cap in (1, 0)]


FAMILIES = (beats, rare_whole_numbers, residues, joint_region)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--each", type=int, default=10)
    parser.add_argument("--examples", type=int, nargs="+", default=[300, 1000])
    options, accused = parser.parse_args(), 0
    for family in FAMILIES:
        found = Counter()
        for seed in range(options.each):
            false, true = family(random.Random(seed))
            for examples in (0, *options.examples):
                settings = Settings(prove=False, explain=False, examples=examples, seed=seed)
                found[examples] += decide(false, settings).verdict == "refuted"
            accused += decide(true, Settings(prove=False, examples=options.examples[0])).verdict == "refuted"
        counts = ", ".join(f"{count} with {examples} examples" for examples, count in found.items())
        print(f"{family.__name__}: of {options.each}, {counts}", flush=True)
    print(f"{accused} true twins were refuted")
    return int(accused > 0)


if __name__ == "__main__":
    sys.exit(main())
