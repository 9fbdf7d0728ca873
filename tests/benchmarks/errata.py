"""Check a folder of documents, with no annotations, against a list of their errata.

    python tests/benchmarks/errata.py FOLDER ERRATA.jsonl [--macros FILE] [--only PATTERN] [--jobs N]

A line of the list is either {"work": STEM, "line": N, "class": ..., "minor": ...} or
{"file": PATH, "lines": [FIRST, LAST]}. An erratum is found if a refuted or suspect step covers one
of its lines.
Errata that share their lines need a step each.
"""

import argparse
import json
import os
import time
from collections import Counter
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

import stepcheck
from stepcheck.documents import SUFFIXES
from stepcheck.results import Verdict


@dataclass(frozen=True, eq=False)
class Erratum:
    file: str
    first: int
    last: int
    kind: str
    what: str

    def covers(self, result):
        place = result.step.place
        return place.file == self.file and place.line <= self.last and self.first <= place.end_line


def read_errata(path, files):
    by_stem = {Path(file).stem: file for file in files}
    for line in filter(str.strip, path.read_text(encoding="utf-8").splitlines()):
        row = json.loads(line)
        file = row.get("file") or by_stem.get(row["work"])
        first, last = row.get("lines") or (row["line"], row["line"])
        kind = row.get("class", "listed") + (" (minor)" if row.get("minor") else "")
        if file in files:
            yield Erratum(file, first, last, kind, row.get("what") or row.get("printed", ""))


def describe(result):
    step, fix = result.step, result.fix
    mend = f"\n      fix: {fix.edit}" if fix else ""
    place = f"{step.place.file}:{step.place.line}-{step.place.end_line}"
    return f"  {place}: {step.lhs} {step.relation} {step.rhs}{mend}"


def report(results, errata):
    counts = Counter(result.verdict for result in results)
    print(f"{len(results)} steps:", ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict))
    print(f"unread: {counts[Verdict.UNREAD] / max(len(results), 1):.1%}")
    refuted = [result for result in results if result.verdict is Verdict.REFUTED]
    suspects = [result for result in results if result.outcome.suspect]
    spare, missed, suspected = refuted + suspects, [], []
    for erratum in sorted(errata, key=lambda each: each.kind != "local"):
        if (found := next((result for result in spare if erratum.covers(result)), None)) is not None:
            spare = [result for result in spare if result is not found]
            suspected += [erratum] * found.outcome.suspect
        else:
            missed.append(erratum)
    for kind, total in sorted(Counter(erratum.kind for erratum in errata).items()):
        lacking = [each for each in missed if each.kind == kind]
        shared = sum(any(map(each.covers, refuted)) for each in lacking)
        doubted = sum(each.kind == kind for each in suspected)
        print(f"found {total - len(lacking)} of {total} {kind}, {doubted} as suspects; {shared} share a line")
    unlisted = [result for result in refuted if not any(erratum.covers(result) for erratum in errata)]
    print(f"\n{len(refuted) - len(unlisted)} of {len(refuted)} refutations are listed. To be examined:")
    for result in unlisted:
        print(describe(result))
    print("\nSuspects:", *map(describe, suspects), sep="\n")
    print("\nMissed:")
    for erratum in missed:
        if erratum.kind in ("local", "context", "listed"):
            print(f"  {erratum.file}:{erratum.first} ({erratum.kind}) {erratum.what}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("errata", type=Path)
    parser.add_argument("--macros", type=Path, action="append", default=[], help="a file of LaTeX macros")
    parser.add_argument("--only", default="*", help="a pattern for the files to check")
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    errata, macros = options.errata.resolve(), [each.resolve() for each in options.macros]
    os.chdir(options.folder)
    paths = sorted(path.as_posix() for path in Path().rglob("*") if path.suffix.lower() in SUFFIXES)
    files = [path for path in paths if fnmatch(path, options.only)]
    start = time.perf_counter()
    found = stepcheck.check(files, macros=macros, jobs=options.jobs)
    print(*found.errors, sep="\n")
    report(found.steps, list(read_errata(errata, files)))
    print(f"\n{time.perf_counter() - start:.0f} s by the clock")


if __name__ == "__main__":
    main()
