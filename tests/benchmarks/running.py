"""Time and memory of whole runs, start-up included. The exit code is 1 if a target is missed.

    running.py cold FOLDER [--simplify]   one job, two jobs, from the cache, and after an edit to one step;
                                          with --simplify, also `simplify(lhs - rhs)` on the same steps
    running.py scale [--steps N]          a made-up chapter of N steps, and one ten times as long
    running.py chapter FILE [OPTION...]   one document; the options go to `stepcheck check`

The comparison with simplify is of processor time. The others go by the clock, so run nothing else.
"""

import argparse
import compileall
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import stepcheck
from stepcheck.documents import plan_document
from stepcheck.limits import time_limit
from stepcheck.running.pool import Lost, run_tasks

RIVAL_SECONDS = 5
MOST_MEGABYTES = 500


@dataclass(frozen=True)
class Timing:
    seconds: float
    processor: float
    megabytes: float
    """Of the largest process."""
    verdicts: dict[str, str]
    """By the step's id."""


def timed(label, folder, *arguments):
    command = [sys.executable, "-m", "stepcheck", "check", *map(str, arguments), "--format", "json"]
    began = time.perf_counter()
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    seconds = time.perf_counter() - began
    if process.returncode not in (0, 1):
        sys.exit(f"{label}: exit code {process.returncode}: {json.loads(output or '{}').get('errors', '')}")
    verdicts = {step["id"]: step["verdict"] for step in json.loads(output)["steps"]}
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    processor = usage.ru_utime + usage.ru_stime
    print(f"{label:<18}{seconds:7.2f} s{processor:8.2f} s of processor{megabytes:5.0f} MB  {tally(verdicts)}")
    return Timing(seconds, processor, megabytes, verdicts)


def tally(verdicts):
    counts = Counter(verdicts.values())
    holding = counts["proved"] + counts["tested"]
    share = f"; {counts['proved'] / holding:.0%} of what holds is proved" if holding else ""
    return ", ".join(f"{number} {verdict}" for verdict, number in sorted(counts.items())) + share


def target(met, words):
    print(f"{'met   ' if met else 'MISSED'}  {words}")
    return met


def fits(*timings):
    largest = max(timing.megabytes for timing in timings)
    return target(largest <= MOST_MEGABYTES, f"the largest process took {largest:.0f} MB ({MOST_MEGABYTES})")


def cold(options, scratch):
    folder = shutil.copytree(options.folder, scratch / "notes", copy_function=shutil.copyfile)
    for each in (folder, *folder.rglob("*/")):
        each.chmod(0o700)
    # Reading the edited file is most of the time, so the largest is the worst case.
    page = max(folder.rglob("*.md"), key=lambda path: path.stat().st_size)
    text = page.read_text("utf-8") + "\n\n# Added\n\n$$(x + 1)^2 = x^2 + 2x + 1$$\n"
    page.write_text(text, "utf-8")
    one = timed("cold, one job", folder, ".", "--jobs", 1, "--no-cache")
    two = timed("cold, two jobs", folder, ".", "--jobs", 2)
    timed("unchanged", folder, ".", "--jobs", 2)
    page.write_text(text.replace("(x + 1)^2 = x^2 + 2x + 1", "(x + 2)^2 = x^2 + 4x + 4"), "utf-8")
    edited = timed("one step edited", folder, ".", "--jobs", 2)
    page.write_text(text, "utf-8")
    parallel, again = one.seconds / two.seconds, two.seconds / edited.seconds
    differing = sum(one.verdicts[step] != verdict for step, verdict in two.verdicts.items())
    return [
        target(parallel >= 1.7, f"two jobs are {parallel:.2f} times as fast as one (1.7)"),
        target(not differing, f"{differing} verdicts differ between one job and two (0)"),
        target(
            again >= 10 or edited.seconds < 1.5,
            f"after an edit, {again:.1f} times as fast as cold (10), in {edited.seconds:.2f} s (or 1.5)",
        ),
        fits(one, two),
        *([against_simplify(folder, one)] if options.simplify else []),
    ]


def against_simplify(folder, ours):
    """The rival is given every equality that reading alone does not settle, and no time for reading."""
    links = {
        job.step.id: job.link
        for path in sorted(folder.rglob("*.md"))
        for job in plan_document(path, path.relative_to(folder).as_posix()).steps
        if not isinstance(job, tuple) and job.link.relation == "=" and job.step.id in ours.verdicts
    }
    preload = ["stepcheck.notation.conversion"]
    results = run_tasks(simplified, links.values(), jobs=None, timeout=RIVAL_SECONDS, preload=preload)
    results = [("out of time", RIVAL_SECONDS) if isinstance(each, Lost) else each for each in results]
    seconds = sum(spent for _, spent in results)
    counts = Counter(answer for answer, _ in results)
    same = {step: ours.verdicts[step] for step in links}
    proved = list(same.values()).count("proved")
    print(f"On {len(links)} equalities:")
    print(
        f"  simplify   {seconds:.2f} s of processor, {counts['zero'] / len(links):.0%} proved: {dict(counts)}"
    )
    print(f"  stepcheck  {proved / len(links):.0%} proved: {tally(same)}")
    ratio = seconds / ours.processor
    return target(ratio >= 5, f"a cold run with one job is {ratio:.2f} times as fast as simplify (5)")


def simplified(link):
    """What `simplify(lhs - rhs)` gives, and the processor time that it takes."""
    import sympy

    from stepcheck.notation.conversion import convert

    try:
        lhs, rhs = convert([link.left.node, link.right.node], link.context).exprs
    except stepcheck.NotationError:
        return "unread", 0.0
    answer, began = "out of time", time.process_time()
    with time_limit(RIVAL_SECONDS):
        try:
            difference = sympy.simplify(lhs - rhs)
            answer = "zero" if difference == 0 or getattr(difference, "is_zero_matrix", False) else "not zero"
        except Exception:
            answer = "error"
    return answer, time.process_time() - began


def made_up_chapter(steps):
    """No two steps are alike, so none is answered by another. One in 25 has a slip."""
    draw, lines = random.Random(0), []
    for number in range(steps):
        a, b = number + 2, draw.randint(2, 40)
        twice = 2 * a * b + (number % 25 == 0)
        formula = (
            rf"({a} x + {b})^2 = {a * a} x^2 + {twice} x + {b * b}",
            rf"\frac{{1}}{{x + {a}}} + \frac{{1}}{{x + {b}}} = \frac{{2x + {a + b}}}{{(x + {a})(x + {b})}}",
            rf"\frac{{d}}{{dt}} \left( {a} t e^{{{b} t}} \right) = ({a} + {a * b} t) e^{{{b} t}}",
            rf"\sum_{{k=1}}^{{n}} ({2 * a} k + {b}) = {a} n^2 + {a + b} n",
            rf"c_{{{number}}} = {a} y + {b}",
        )[number % 5]
        lines += [f"## Section {number // 20 + 1}"] * (number % 20 == 0)
        lines += ["Working this out, we find", f"$$\n{formula}\n$$"]
    return "\n\n".join(lines) + "\n"


def scale(options, scratch):
    timings = []
    for steps in (1, options.steps, 10 * options.steps):
        (scratch / f"{steps}.md").write_text(made_up_chapter(steps), "utf-8")
        timings.append(timed(f"{steps} steps", scratch, f"{steps}.md", "--jobs", options.jobs, "--no-cache"))
    start, small, large = (timing.seconds for timing in timings)
    print(f"Less the time of a run with one step, the ratio is {(large - start) / (small - start):.1f}.")
    return [
        target(large <= 11 * small, f"ten times the input takes {large / small:.1f} times as long (11)"),
        fits(*timings),
    ]


def chapter(options, scratch):
    label = f"{options.file.stat().st_size / 1000:.0f} kB"
    return [fits(timed(label, Path.cwd(), options.file, "--no-cache", *options.options))]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    commands = parser.add_subparsers(required=True)
    parsers = {each: commands.add_parser(each.__name__) for each in (cold, scale, chapter)}
    for function, each in parsers.items():
        each.set_defaults(measure=function)
    parsers[cold].add_argument("folder", type=Path, help="a folder of Markdown documents")
    parsers[cold].add_argument("--simplify", action="store_true")
    parsers[scale].add_argument("--steps", type=int, default=400)
    parsers[scale].add_argument("--jobs", type=int, default=2)
    parsers[chapter].add_argument("file", type=Path)
    parsers[chapter].add_argument("options", nargs=argparse.REMAINDER)
    options = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)
    compileall.compile_dir(Path(stepcheck.__file__).parent, quiet=1)  # As pip does when it installs.
    with tempfile.TemporaryDirectory() as scratch:
        return int(not all(options.measure(options, Path(scratch))))


if __name__ == "__main__":
    sys.exit(main())
