"""Time and memory of whole runs, start-up included. The exit code is 1 if a target is missed.

    running.py cold PATH [OPTION...]      a folder or a document; the options go to `stepcheck check`
    running.py recheck FILE [OPTION...]   a book of 1 MB whose chapters are copies of FILE, after one edit
    running.py scale [--steps N]          a made-up chapter of N steps, and one ten times as long

Before the command, `--against PYTHON` names the interpreter of another checkout, which does the same work
in the same run, and `--jobs N` goes to both. Ratios are of processor time. The target of `recheck` goes by
the clock, so run nothing else.
"""

import argparse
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

MOST_MEGABYTES = 500
BOOK_BYTES = 10**6
COMPILE = "import compileall, stepcheck; compileall.compile_dir(stepcheck.__path__[0], quiet=1)"


@dataclass(frozen=True)
class Timing:
    seconds: float
    processor: float
    megabytes: float
    """Of the largest process."""
    verdicts: Counter


def timed(python, label, folder, *arguments):
    command = [python, "-m", "stepcheck", "check", *map(str, arguments), "--format", "json"]
    began = time.perf_counter()
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    seconds = time.perf_counter() - began
    if process.returncode not in (0, 1):
        sys.exit(f"{label}: exit code {process.returncode}: {json.loads(output or '{}').get('errors', '')}")
    verdicts = Counter(step["verdict"] for step in json.loads(output)["steps"])
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    processor = usage.ru_utime + usage.ru_stime
    label += "" if python == sys.executable else ", other"
    tally = ", ".join(f"{number} {verdict}" for verdict, number in sorted(verdicts.items()))
    print(f"{label:<24}{seconds:7.2f} s{processor:8.2f} s of processor{megabytes:5.0f} MB  {tally}")
    return Timing(seconds, processor, megabytes, verdicts)


def target(met, words):
    print(f"{'met   ' if met else 'MISSED'}  {words}")
    return met


def fits(*timings):
    largest = max(timing.megabytes for timing in timings)
    return target(largest <= MOST_MEGABYTES, f"the largest process took {largest:.0f} MB ({MOST_MEGABYTES})")


def cold(options, scratch):
    arguments = [options.path, "--no-cache", "--jobs", options.jobs, *options.options]
    ours, *others = (timed(python, "cold", Path.cwd(), *arguments) for python in options.pythons)
    met = [fits(ours)]
    for other in others:
        ratio = other.processor / ours.processor
        now, before = (each.verdicts["proved"] + each.verdicts["refuted"] for each in (ours, other))
        met.append(target(ratio >= 3, f"{ratio:.1f} times as fast as the other checkout (3)"))
        met.append(target(now >= before, f"{now} steps are proved or refuted ({before})"))
    return met


def recheck(options, scratch):
    ours, *others = (after_an_edit(python, options, scratch) for python in options.pythons)
    for other in others:
        print(f"That is {other.processor / ours.processor:.1f} times as fast as the other checkout.")
    return [target(ours.seconds < 2, f"a re-check takes {ours.seconds:.2f} s (2)"), fits(ours)]


def after_an_edit(python, options, scratch):
    book = Path(tempfile.mkdtemp(dir=scratch))
    for number in range(-(-BOOK_BYTES // options.file.stat().st_size)):
        chapter = Path(shutil.copyfile(options.file, book / f"chapter-{number}{options.file.suffix}"))
    arguments = [".", "--jobs", options.jobs, *options.options]
    timed(python, "cold", book, *arguments)
    timed(python, "unchanged", book, *arguments)
    chapter.write_bytes(b"$$(x + 7)^2 = x^2 + 14x + 49$$\n\n" + chapter.read_bytes())
    return timed(python, "one step added", book, *arguments)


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
    (ours, timings), *_ = [growth(python, options, scratch) for python in options.pythons]
    return [target(ours <= 11, f"ten times the input takes {ours:.1f} times as long (11)"), fits(*timings)]


def growth(python, options, scratch):
    timings = []
    for steps in (1, options.steps, 10 * options.steps):
        (scratch / f"{steps}.md").write_text(made_up_chapter(steps), "utf-8")
        arguments = [f"{steps}.md", "--jobs", options.jobs, "--no-cache"]
        timings.append(timed(python, f"{steps} steps", scratch, *arguments))
    start, small, large = (timing.processor for timing in timings)
    print(f"Less the time of a run with one step, the ratio is {(large - start) / (small - start):.1f}.")
    return large / small, timings


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--against", metavar="PYTHON", type=os.path.abspath)
    parser.add_argument("--jobs", type=int, default=2)
    commands = parser.add_subparsers(required=True)
    parsers = {each: commands.add_parser(each.__name__) for each in (cold, recheck, scale)}
    for function, each in parsers.items():
        each.set_defaults(measure=function)
    parsers[cold].add_argument("path", type=Path)
    parsers[recheck].add_argument("file", type=Path, help="a chapter in Markdown or LaTeX")
    parsers[scale].add_argument("--steps", type=int, default=400)
    for each in (cold, recheck):
        parsers[each].add_argument("options", nargs=argparse.REMAINDER)
    options = parser.parse_args()
    options.pythons = [sys.executable, *filter(None, [options.against])]
    sys.stdout.reconfigure(line_buffering=True)
    with tempfile.TemporaryDirectory() as scratch:
        for python in options.pythons:
            subprocess.run([python, "-c", COMPILE], cwd=scratch, check=True)  # As pip does when it installs.
        return int(not all(options.measure(options, Path(scratch))))


if __name__ == "__main__":
    sys.exit(main())
