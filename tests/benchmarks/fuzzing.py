"""Damaged documents through the readers and parsers. The exit code is 1 if one crashes or hangs.

    fuzzing.py [DOCUMENT_OR_FOLDER...] [--cases N] [--seed N] [--jobs N] [--keep FOLDER]

Each case is a passage of a document with a few random edits. It is planned, its steps are converted to
SymPy, and their lines must lie in the file. An error that stepcheck raises on purpose is a pass.
Without a path, the project's own sample documents are used. --keep saves the shortest case of each fault.
"""

import argparse
import contextlib
import json
import pickle
import random
import re
import sys
import tempfile
import time
from collections import defaultdict
from functools import partial
from pathlib import Path

from stepcheck.documents import plan_document
from stepcheck.errors import NotationError, StepcheckError
from stepcheck.notation import conversion
from stepcheck.running.planning import step_of
from stepcheck.running.pool import Lost, run_tasks

ROOT = Path(__file__).parents[2]
SUFFIXES = (".md", ".tex", ".ipynb")
SECONDS = 5
WORDS = r"""
    $ $$ \( \) \[ \] { } ( ) [ ] | & \\ ^ _ ' % # ## = < , . ! - / ` ``` <!-- --> > * \ \left( \right)
    \left. \right| \frac \sqrt[ \sum_ \int \prod^ \lim_{ \dots \cdots \to \infty \text{ \mathrm \over \choose
    \partial dx \binom \hat \not \pm \approx \iff \le \mid \Pr( E[ \log_ \sin^{-1} \tag{ \label{ \intertext{
    \begin{align} \end{align} \begin{cases} \end{cases} \begin{pmatrix} \end{pmatrix} \begin{array}{ \begin{
    \end{document} \begin{verbatim} \verb \iffalse \else \fi \item \section{ \input{ \input{case}
    \def\a{\a\a}\a \def\a#1{\a{#1#1}}\a \newcommand{\b}[9][ \let\frac \newenvironment{ \DeclareMathOperator
    \csname 0 1/0 0^0 9^9^9^9 1e999999 99999! 0,5 1.2.3 ² ٣ √ ∑ − θ 𝑥
"""
PIECES = [
    *WORDS.split(),
    *("\n", "\n\n", "\r", "\t", "\0", "\xa0", "\u2028", "\ufeff", "\u0301", "\n    ", "\n> ", "\n---\n"),
    *(f"\n{mark} stepcheck: {order}" for mark in ("%", "<!--") for order in ("assume", "let x =", "ignore")),
]
JSON_VALUES = [None, 1, "", "$x=1$", [], [None], [[]], {}, {"source": 1}, "\ud800"]


def mutated(text, draw):
    tokens = re.findall(r"\\[A-Za-z]+|\d+|.", text, re.DOTALL) or [""]
    for _ in range(draw.randint(1, 8)):
        start = draw.randrange(len(tokens) + 1)
        end = start + draw.choice((1, 1, 1, 2, 5, 20))
        other = draw.randrange(len(tokens) + 1)
        tokens[start:end] = draw.choices(
            (
                [],
                [draw.choice(PIECES)],
                [*draw.choices(PIECES, k=draw.randint(1, 3)), " ", *tokens[start:end]],
                tokens[other : other + end - start],
                tokens[start:end][:5] * draw.choice((2, 30, 400)),
                [draw.choice(PIECES)] * draw.choice((30, 400)),
            ),
            weights=(6, 6, 6, 4, 1, 1),
        )[0]
    return "".join(tokens)


def passage(items, most, draw):
    start = draw.randrange(max(len(items) - most, 0) + 1)
    return items[start : start + most]


def case(path, draw):
    text = path.read_text("utf-8", "replace")
    if path.suffix != ".ipynb":
        text = mutated("".join(passage(text.splitlines(keepends=True), 30, draw)), draw)
    else:
        notebook = json.loads(text)
        cells = notebook["cells"] = passage(notebook["cells"], 3, draw)
        for cell in cells:
            cell["source"] = mutated("".join(cell["source"]), draw).splitlines(keepends=True)
        if draw.random() < 0.3:
            holder = draw.choice([notebook, *cells])
            holder[draw.choice(list(holder))] = draw.choice(JSON_VALUES)
        text = json.dumps(notebook, indent=draw.choice((None, 1)))
        text = mutated(text, draw) if draw.random() < 0.1 else text
    data = text.encode(draw.choices(("utf-8", "utf-16", "cp1252"), weights=(18, 1, 1))[0], "replace")
    return path.suffix, data[: draw.randrange(len(data) + 1)] if draw.random() < 0.05 else data


def attempt(folder, numbered):
    """The number of steps that were read, and the processor time that it took."""
    number, (suffix, data) = numbered
    path = Path(folder, str(number), f"case{suffix}")
    path.parent.mkdir()
    path.write_bytes(data)
    began = time.process_time()
    try:
        plan = plan_document(path, path.name)
    except StepcheckError:
        return 0, time.process_time() - began
    lines = data.count(b"\n") + data.count(b"\r") + 1
    for planned in plan.steps:
        place = step_of(planned).place
        assert 1 <= place.line <= place.end_line <= lines, "a step lies outside its file"
        if not isinstance(planned, tuple):
            assert pickle.loads(pickle.dumps(planned)).key == planned.key, "a key changes on its way"
            link = planned.link
            with contextlib.suppress(NotationError):
                conversion.convert([link.left.node, link.right.node], link.context)
    return len(plan.steps), time.process_time() - began


def fault(lost):
    """Faults of one kind in one line of our code are one fault."""
    ours = [f"{Path(file).name}:{line}" for file, line in lost.stack if "stepcheck" in Path(file).parts]
    kind = lost.detail if lost.detail.startswith("AssertionError") else lost.detail.partition(":")[0]
    return f"{kind or lost.reason} at {ours[-1] if ours else '?'}"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("paths", nargs="*", type=Path, default=[ROOT / "tests/documents", ROOT / "examples"])
    parser.add_argument("--cases", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--keep", type=Path)
    options = parser.parse_args()
    files = [file for path in options.paths for file in (path, *sorted(path.rglob("*")))]
    by_kind = [found for suffix in SUFFIXES if (found := [file for file in files if file.suffix == suffix])]
    if not by_kind:
        parser.error("no document was found")
    draw = random.Random(options.seed)
    cases = [case(draw.choice(draw.choice(by_kind)), draw) for _ in range(options.cases)]
    with tempfile.TemporaryDirectory() as folder:
        task = partial(attempt, folder)
        results = run_tasks(task, enumerate(cases), jobs=options.jobs, timeout=SECONDS, preload=())
    faults = defaultdict(list)
    for each, result in zip(cases, results, strict=True):
        if isinstance(result, Lost):
            faults[fault(result)].append((each, result))
    for number, (name, found) in enumerate(faults.items(), 1):
        (suffix, data), lost = min(found, key=lambda pair: len(pair[0][1]))
        print(f"{number}: {len(found)} x {name}: {lost}")
        if options.keep:
            options.keep.mkdir(parents=True, exist_ok=True)
            (options.keep / f"{number}{suffix}").write_bytes(data)
    passed = [result for result in results if not isinstance(result, Lost)]
    steps = sum(steps for steps, _ in passed)
    slowest = max((spent for _, spent in passed), default=0)
    print(f"{len(cases)} cases with {steps} steps: {len(cases) - len(passed)} crashed or hung.")
    print(f"The slowest of the rest took {slowest:.1f} s.")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
