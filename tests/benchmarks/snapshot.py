"""Record every step's verdict on a folder, and show how two records differ.

    python tests/benchmarks/snapshot.py record OUT.json [--commit REV] -- PATH... [options of `check`]
    python tests/benchmarks/snapshot.py diff OLD.json NEW.json [--show PATTERN]

A record is the JSON report of a run without the cache, by the working tree or by a commit. `diff` counts the
changes by verdict, rule and file, and prints the steps whose change matches PATTERN, such as "holds -> *".
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from fnmatch import fnmatch
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FINDINGS = ("refuted", "suspect")


def record(out, commit, arguments):
    with tempfile.TemporaryDirectory() as folder:
        tree = ROOT
        if commit:
            tree = Path(folder)
            archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True)
            subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        command = [sys.executable, "-m", "stepcheck", "check", *arguments, "--no-cache", "--format", "json"]
        with out.open("wb") as report:
            subprocess.run(command, stdout=report, env={**os.environ, "PYTHONPATH": str(tree / "checks")})
    times = os.times()
    counts = Counter(map(state, steps_of(out).values()))
    print(dict(counts), f"in {times.children_user + times.children_system:.0f} s of processor time")


def steps_of(path):
    return {step["id"]: step for step in json.loads(path.read_text("utf-8"))["steps"]}


def state(step):
    if step is None:
        return "absent"
    if step["verdict"] in ("proved", "tested"):
        return "holds"
    return "suspect" if step.get("suspect") else step["verdict"]


def changes(old, new):
    """Each step whose state differs: the change in words, and the step before and after."""
    for key in {**old, **new}:
        before, after = old.get(key), new.get(key)
        if state(before) != state(after):
            yield f"{state(before)} -> {state(after)}", before, after


def describe(change, before, after):
    step = after or before
    lines = [f"{change}  {step['file']}:{step['line']} {' '.join(step.get('rules', ()))}", step["text"][:400]]
    for label, each in (("was", before), ("now", after)):
        if each:
            fix = f" [{each['fix']['edit']}]" if each["fix"] else ""
            lines.append(f"{label}: {each['reason']}{fix} {' '.join(each['notes'])}"[:300])
    return "\n    ".join(lines)


def diff(old, new, pattern):
    found = list(changes(old, new))
    for change, before, after in found:
        if fnmatch(change, pattern) if pattern else any(word in change for word in FINDINGS):
            print(describe(change, before, after))
    tables = {
        "verdict": Counter(change for change, _, _ in found),
        "rule": Counter(f"{code} {change}" for change, _, s in found for code in (s or {}).get("rules", ())),
        "file": Counter((after or before)["file"] for _, before, after in found),
    }
    for title, counts in tables.items():
        print(f"\nby {title}:", *(f"{number:6} {name}" for name, number in counts.most_common()), sep="\n")
    for name, steps in (("old", old), ("new", new)):
        print(name, dict(Counter(step["verdict"] for step in steps.values())))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    recording = commands.add_parser("record")
    recording.add_argument("out", type=Path)
    recording.add_argument("--commit")
    comparing = commands.add_parser("diff")
    comparing.add_argument("old", type=Path)
    comparing.add_argument("new", type=Path)
    comparing.add_argument("--show", help="by default, every change to or from a finding")
    cut = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    options = parser.parse_args(sys.argv[1:cut])
    if options.command == "record":
        record(options.out, options.commit, sys.argv[cut + 1 :])
    else:
        diff(steps_of(options.old), steps_of(options.new), options.show)


if __name__ == "__main__":
    main()
