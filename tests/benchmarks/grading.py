"""Accuracy and speed of grading, on sheets that have a `truth` column.

    python tests/benchmarks/grading.py SHEET... [--rivals] [--scale]

`--rivals` times `simplify(a - b) == 0`, and Math-Verify if it is installed, on the same pairs.
`--scale` times made-up classes of 1,000 and 10,000 answers. Times are of whole processes, start-up
included. The exit code is 1 if a wrong answer is accepted.
"""

import argparse
import compileall
import csv
import importlib.util
import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import stepcheck
from stepcheck.grading.sheets import read_sheet
from stepcheck.limits import time_limit

RIVAL_SECONDS = 5
STEPCHECK = [sys.executable, "-c", "from stepcheck.cli import main; main()", "grade"]


def timed(command):
    """The JSON that a command prints, its processor time with its children's, and its time by the clock."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    output = subprocess.run(command, check=True, capture_output=True).stdout
    after, clock = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter() - start
    return json.loads(output), after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, clock


def truths(path):
    sheet = read_sheet(path, str(path))
    column = [heading.lower() for heading in sheet.header].index("truth")
    return [row.cells[column].strip().lower() for row in sheet.rows]


def score(name, outcomes, labels, seconds, clock):
    pairs = list(zip(outcomes, labels, strict=True))
    accepts = sum(outcome == "correct" != label for outcome, label in pairs)
    accusations = sum(outcome == "incorrect" and label == "correct" for outcome, label in pairs)
    print(
        f"  {name:12} {sum(a == b for a, b in pairs)} of {len(pairs)}, {accepts} false accepts, "
        f"{accusations} false rejects, {seconds:.2f} s of processor time, {clock:.2f} s by the clock"
    )
    return accepts


def measure(path, rivals):
    print(path.name)
    labels = truths(path)
    report, seconds, clock = timed([*STEPCHECK, str(path), "--format", "json", "--jobs", "1"])
    rows = report["rows"]
    accepts = score("stepcheck", [row["outcome"] for row in rows], labels, seconds, clock)
    proved = sum(row["proved"] for row in rows)
    print(f"  {'':12} {proved} of its {report['summary']['correct']} accepts are proved")
    for row, label in zip(rows, labels, strict=True):
        if row["outcome"] != label:
            print(f"    {row['id']} is labelled {label}, but {row['outcome']}: {row['feedback']}")
    for rival in rivals:
        outcomes, theirs, clock = timed([sys.executable, __file__, str(path), "--as", rival])
        score(rival, outcomes, labels, theirs, clock)
        print(f"  {'':12} stepcheck is {theirs / seconds:.1f} times as fast")
    return accepts


def sympy_sides(text):
    """Read by our own parser, so that a rival loses no pair to notation."""
    from stepcheck.notation import Context, parse, tree
    from stepcheck.notation.conversion import convert

    node = parse(text)
    sides = node.sides if isinstance(node, tree.Chain) else [node]
    return convert(sides, Context(answer=True, evaluate=True)).exprs


def by_simplify(expected, answer):
    import sympy as sp

    a, b = (sides[0] - sum(sides[1:]) for sides in map(sympy_sides, (expected, answer)))
    return sp.simplify(a - b) == 0


def by_math_verify(expected, answer):
    import math_verify
    import sympy as sp

    def latex(text):
        return "$" + " = ".join(map(sp.latex, sympy_sides(text))) + "$"

    return math_verify.verify(*(math_verify.parse(latex(text)) for text in (expected, answer)))


RIVALS = {"simplify": by_simplify, "math-verify": by_math_verify}


def rival_outcomes(path, rival):
    def outcome(row):
        with time_limit(RIVAL_SECONDS):
            try:
                return "correct" if RIVALS[rival](row.question.expected, row.answer) else "incorrect"
            except Exception:
                return "unread"
        return "undecided"

    return [outcome(row) for row in read_sheet(path, str(path)).rows]


def made_up_row(rng):
    """A question with its own numbers, and an answer that is right 6 times in 10."""
    a, b, c = rng.randint(2, 60), rng.randint(2, 60), rng.randint(2, 9)
    slip = 0 if rng.random() < 0.6 else rng.choice([-2, -1, 1, 2])
    return rng.choice(
        [
            (f"(x+{a})(x-{b})", f"x^2+({a - b + slip})x-{a * b}"),
            (f"{a}/{b}+1/{c}", f"{a * c + b + slip}/{b * c}"),
            (f"x={a} or x=-{b}", f"x=-{b}, x={a + slip}"),
            (f"y={a}x+{b}", f"{c}y-{a * c}x={b * c + slip}"),
            (f"{a}sin({2 * b}x)", f"{2 * a + slip}sin({b}x)cos({b}x)"),
            (f"{a}e^({b}x)/{b}+C", f"\\frac{{{a + slip}}}{{{b}}}e^{{{b}x}}+k"),
            (f"x={a}", f"{c}x+{b}={a * c + b}\n{c}x={(a + slip) * c}\nx={a + slip}"),
            (f"x>{a}", f"-{b}x<{slip - a * b}"),
        ]
    ), "incorrect" if slip else "correct"


def scale():
    times = {}
    for size, jobs in ((1_000, 1), (10_000, 1), (10_000, 2)):
        rng = random.Random(0)
        distinct = {}  # Rows that repeat are marked once, which would flatter a long sheet.
        while len(distinct) < size:
            distinct[made_up_row(rng)] = None
        rows = list(distinct)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "class.csv")
            with path.open("w", newline="") as file:
                csv.writer(file).writerows([("expected", "answer"), *(pair for pair, _ in rows)])
            report, seconds, clock = timed([*STEPCHECK, str(path), "--format", "json", "--jobs", str(jobs)])
        times[size, jobs] = seconds, clock
        print(f"{size:,} distinct answers, {jobs} job(s)")
        score(
            "stepcheck",
            [row["outcome"] for row in report["rows"]],
            [label for _, label in rows],
            seconds,
            clock,
        )
        proved = sum(row["proved"] for row in report["rows"]) / report["summary"]["correct"]
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
        print(f"  {'':12} {proved:.0%} of accepts are proved; the largest process so far took {peak:.0f} MB")
    print(
        f"Ten times the input takes {times[10_000, 1][0] / times[1_000, 1][0]:.1f} times the processor time"
    )
    print(f"Two jobs are {times[10_000, 1][1] / times[10_000, 2][1]:.2f} times as fast as one, by the clock")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sheets", nargs="*", type=Path)
    parser.add_argument("--rivals", action="store_true")
    parser.add_argument("--scale", action="store_true")
    parser.add_argument("--as", dest="rival", choices=RIVALS, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.rival:
        print(json.dumps(rival_outcomes(options.sheets[0], options.rival)))
        return 0
    # An installer compiles a package, and the rivals were so installed. A checkout may not be.
    compileall.compile_dir(Path(stepcheck.__file__).parent, quiet=2)
    installed = [name for name in RIVALS if name == "simplify" or importlib.util.find_spec("math_verify")]
    accepts = sum(measure(path, installed if options.rivals else []) for path in options.sheets)
    if options.scale:
        scale()
    return int(accepts > 0)


if __name__ == "__main__":
    sys.exit(main())
