"""Times of whole runs: cold with one job and two, from the cache, and after an edit to one step.

Usage: python tests/benchmarks/running.py FOLDER_OF_MARKDOWN_DOCUMENTS
"""

import json
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def timed(label, folder, *arguments):
    before, began = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    done = subprocess.run([sys.executable, "-m", "stepcheck", *arguments], cwd=folder, capture_output=True)
    seconds, after = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode not in (0, 1):
        sys.exit(done.stderr.decode())
    processor = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    counts = json.loads(done.stdout)["summary"] if "json" in arguments else ""
    print(f"{label:<16}{seconds:7.2f} s {processor:7.2f} s of processor  {counts}", flush=True)
    return seconds


def main(source):
    check = ("check", ".", "--format", "json")
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(source, Path(scratch, "notes"), copy_function=shutil.copyfile)
        folder.chmod(0o700)
        page = max(folder.rglob("*.md"), key=lambda path: path.stat().st_size)
        text = page.read_text("utf-8") + "\n\n# Added\n\n$$(x + 1)^2 = x^2 + 2x + 1$$\n"
        page.write_text(text, "utf-8")
        timed("--version", folder, "--version")
        one = timed("cold, one job", folder, *check, "--jobs", "1", "--no-cache")
        two = timed("cold, two jobs", folder, *check, "--jobs", "2")
        timed("unchanged", folder, *check, "--jobs", "2")
        page.write_text(text.replace("(x + 1)^2 = x^2 + 2x + 1", "(x + 2)^2 = x^2 + 4x + 4"), "utf-8")
        edited = timed("one step edited", folder, *check, "--jobs", "2")
    largest = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(f"Two jobs are {one / two:.2f} times as fast as one.")
    print(f"A run after an edit is {two / edited:.1f} times as fast as a cold one.")
    print(f"The largest process took {largest:.0f} MB.")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) == 2 else sys.exit(__doc__))
