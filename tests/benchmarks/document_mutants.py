"""Plant one slip at a time in the steps of documents that hold, and see what becomes of it.

    python tests/benchmarks/document_mutants.py PATH... [--macros FILE] [--count N] [--seed N] [--jobs N]

The mutations are made on the text with regular expressions, apart from the edits that fixes use. A mutant
is dropped if mpmath finds it equal to the original side at three points, or if it does not parse.
The exit code is 1 if a mutant holds.
"""

import argparse
import random
import re
import sys
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import sympy as sp

from stepcheck import notation
from stepcheck.documents import SUFFIXES, plan_document
from stepcheck.documents.checking import check_link
from stepcheck.errors import NotationError
from stepcheck.fixes.written import Written
from stepcheck.limits import time_limit
from stepcheck.nodes import Bracket, without_normals
from stepcheck.notation.conversion import convert
from stepcheck.results import Verdict
from stepcheck.running.pool import Lost, run_tasks
from stepcheck.settings import Settings
from stepcheck.symbolic.constants import written_constant

SETTINGS = Settings(prove=False)
LETTER = re.compile(
    r"\\[a-zA-Z]+(?:\{[a-zA-Z]+\})?|_\{[^{}]*\}|_.|(?<![a-zA-Z])d(?=[a-z\\])|([a-df-zA-BD-Z])(?![_(\[])"
)


def mutations(side, rng):
    """Pairs of a kind and a changed text."""
    text = side.latex

    def put(start, end, new):
        return text[:start] + new + text[end:]

    for found in re.finditer(r"[+-]", text):
        yield (
            "sign",
            put(*found.span(), "-" if found[0] == "+" else "+" if text[: found.start()].strip() else ""),
        )
    for found in re.finditer(r"(?<![\d.,])[1-8](?![\d.,])", text):
        script = text[: found.start()].rstrip("{ ")[-1:]
        kind = {"^": "exponent or bound", "_": "exponent or bound"}.get(script, "number")
        yield kind, put(*found.span(), str(int(found[0]) + 1))
    letters = [found for found in LETTER.finditer(text) if found[1]]
    for found in letters:
        if others := sorted({each[1] for each in letters} - {found[1]}):
            yield "symbol", put(*found.span(), rng.choice(others))
    for node in notation.tree.walk(side.node):
        for before, term in pairwise(getattr(node, "terms", ())):
            start, end = term.start - side.offset, term.end - side.offset
            yield "dropped term", put(before.end - side.offset, end, "")
            yield "factor", put(start, start, "2 \\cdot ")


def value(expr, point):
    expr = expr.replace(Bracket, lambda body, x, a, b: body.subs(x, b) - body.subs(x, a))
    return sp.N(without_normals(expr).subs(point).doit(integrals=False), 20)


def is_equivalent(old, new, link):
    """Whether the two sides agree, up to a constant in an antiderivative. None if that cannot be told."""
    with time_limit(1):
        try:
            first, second = convert([old, new], link.context).exprs
            gap = first - second
            if "antiderivative" in link.marks or written_constant(old):
                gap = sum(
                    gap.diff(x) for x in gap.free_symbols if x.name in ("x", "t", "u", "theta", "y", "w")
                )
            rng = random.Random(0)
            names = sorted(sp.S(gap).free_symbols, key=str)
            points = [
                {
                    x: rng.randint(2, 5) if x.is_integer else sp.Rational(rng.randint(11, 89), 97)
                    for x in names
                }
                for _ in range(3)
            ]
            gaps = [value(sp.S(gap), point) for point in points]
            if sp.nan in gaps:  # Both may be infinite.
                return all(value(first, point) == value(second, point) != sp.nan for point in points)
            return all(abs(complex(each)) < 1e-12 for each in gaps)
        except Exception:  # Whatever SymPy cannot evaluate stays in.
            return None
    return None


def mutants(link, rng):
    options = list(mutations(link.right, rng))
    kinds = sorted({kind for kind, _ in options})
    kind = rng.choice(kinds) if kinds else None
    for text in rng.sample(texts := [text for each, text in options if each == kind], len(texts)):
        try:
            node = notation.parse(text, "latex", decimal_comma=link.right.decimal_comma)
        except NotationError:
            continue
        if node != link.right.node and not is_equivalent(link.right.node, node, link):
            yield (
                kind,
                replace(link, right=Written(node, text, " ".join(text.split()), link.right.decimal_comma)),
            )


def restores(fix, link):
    if fix is None or fix.side != "rhs":
        return False
    node = notation.parse(fix.replacement.latex, "latex", decimal_comma=link.right.decimal_comma)
    return node == link.right.node or bool(is_equivalent(link.right.node, node, link))


def trial(case):
    """For a step that holds: its mutant's kind and verdict, whether the fix is the original, and words."""
    job, seed = case
    if not job.run(replace(SETTINGS, explain=False)).verdict.holds:
        return None
    for kind, mutant in mutants(job.link, random.Random(f"{seed}{job.step.id}")):
        outcome = check_link(mutant, SETTINGS)
        what = f"fix: {outcome.fix.edit}" if outcome.fix else " ".join((outcome.reason, *outcome.notes))
        words = (
            f"{outcome.verdict} ({kind}) {job.step.place.file}:{job.step.place.end_line}: {what}\n"
            f"    {job.step.lhs} = {mutant.right.written}\n    was {job.step.rhs}"
        )
        return kind, outcome.verdict, restores(outcome.fix, job.link), words
    return None


def equalities(paths, macros):
    """Each step once, though several versions of a file may have it."""
    files = [each for path in paths for each in ([path] if path.is_file() else sorted(path.rglob("*")))]
    plans = (
        plan_document(file, file.name, macros=macros) for file in files if file.suffix.lower() in SUFFIXES
    )
    jobs = (job for plan in plans for job in plan.steps if not isinstance(job, tuple))
    return list({(job.step.lhs, job.step.rhs): job for job in jobs if job.link.relation == "="}.values())


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--macros", type=Path, action="append", default=[])
    parser.add_argument("--count", type=int, default=3600, help="steps to try; only those that hold count")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    jobs = equalities(options.paths, options.macros)
    cases = [
        (job, options.seed) for job in random.Random(options.seed).sample(jobs, min(options.count, len(jobs)))
    ]
    results = run_tasks(trial, cases, jobs=options.jobs, timeout=60, preload=["stepcheck.documents.checking"])
    trials = [each for each in results if each is not None and not isinstance(each, Lost)]
    print(*(words for _, _, restored, words in trials if not restored), sep="\n")
    verdicts = Counter(verdict for _, verdict, _, _ in trials)
    refuted, restored = verdicts[Verdict.REFUTED], sum(each[2] for each in trials)
    print(f"{len(trials)} mutants:", ", ".join(f"{verdicts[each]} {each}" for each in Verdict))
    print(f"refuted: {refuted / max(len(trials), 1):.1%}")
    print(f"the original is the fix for {restored / max(refuted, 1):.1%} of those")
    for kind, total in Counter(each[0] for each in trials).most_common():
        print(f"  {kind}: {sum(each[:2] == (kind, Verdict.REFUTED) for each in trials)} of {total} refuted")
    return int(verdicts[Verdict.PROVED] + verdicts[Verdict.TESTED] > 0)


if __name__ == "__main__":
    sys.exit(main())
