"""Check a folder of documents, with no annotations, against a list of their errata.

    python tests/benchmarks/errata.py FOLDER ERRATA.jsonl [--macros FILE] [--only PATTERN] [--quick]

A line of the list is either {"work": STEM, "line": N, "class": ..., "minor": ...} or
{"file": PATH, "lines": [FIRST, LAST]}. An erratum is found if a refuted step covers one of its lines.
Errata that share their lines need a refuted step each.
"""

import argparse
import json
import time
from collections import Counter
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

from stepcheck.documents import SUFFIXES, plan_document
from stepcheck.results import Result, Verdict
from stepcheck.settings import Settings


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


def check(path, shown, macros, settings, known):
    """Each step's result, with the processor time that it took. As in a real run, a repeat costs nothing."""
    for planned in plan_document(path, shown, macros=macros).steps:
        start = time.process_time()
        if not isinstance(planned, tuple):
            key = planned.key
            known[key] = known[key] if key in known else planned.run(settings)
            planned = planned.step, known[key]
        yield Result(*planned), time.process_time() - start


def describe(result):
    step, fix = result.step, result.fix
    mend = f"\n      fix: {fix.edit}" if fix else ""
    return f"  {step.place.file}:{step.place.line}-{step.place.end_line}: {step.lhs} {step.relation} {step.rhs}{mend}"


def report(results, errata):
    counts = Counter(result.verdict for result in results)
    print(f"{len(results)} steps:", ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict))
    print(f"unread: {counts[Verdict.UNREAD] / max(len(results), 1):.1%}")
    refuted = [result for result in results if result.verdict is Verdict.REFUTED]
    spare, missed = list(refuted), []
    for erratum in sorted(errata, key=lambda each: each.kind != "local"):
        if (found := next((result for result in spare if erratum.covers(result)), None)) is not None:
            spare = [result for result in spare if result is not found]
        else:
            missed.append(erratum)
    for kind, total in sorted(Counter(erratum.kind for erratum in errata).items()):
        print(f"found {total - sum(each.kind == kind for each in missed)} of {total} {kind}")
    unlisted = [result for result in refuted if not any(erratum.covers(result) for erratum in errata)]
    print(f"\n{len(refuted) - len(unlisted)} of {len(refuted)} refutations are listed. To be examined:")
    for result in unlisted:
        print(describe(result))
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
    parser.add_argument("--quick", action="store_true", help="spot checks only, which refute as much")
    options = parser.parse_args()
    paths = sorted(path for path in options.folder.rglob("*") if path.suffix.lower() in SUFFIXES)
    files = {path.relative_to(options.folder).as_posix(): path for path in paths}
    files = {shown: path for shown, path in files.items() if fnmatch(shown, options.only)}
    start, settings, known = time.process_time(), Settings(prove=not options.quick), {}
    timed = [
        pair for shown, path in files.items() for pair in check(path, shown, options.macros, settings, known)
    ]
    report([result for result, _ in timed], list(read_errata(options.errata, files)))
    print(f"\n{time.process_time() - start:.1f} s of processor time. The slowest steps:")
    for result, seconds in sorted(timed, key=lambda pair: -pair[1])[:5]:
        print(f"  {seconds:.1f} s {result.step.place.file}:{result.step.place.line} {result.verdict}")


if __name__ == "__main__":
    main()
