"""A project, with the baseline and the report that the first release (commit d3cae88) wrote for it."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

RELEASED = Path(__file__).parent / "formats" / "release-1"
BEFORE = json.loads((RELEASED / "report.json").read_text("utf-8"))


@pytest.fixture(scope="module")
def now(tmp_path_factory):
    project = shutil.copytree(RELEASED, tmp_path_factory.mktemp("released") / "project")
    command = [sys.executable, "-m", "stepcheck", "check", "--format", "json"]
    done = subprocess.run(command, cwd=project, capture_output=True, check=False)
    assert done.stdout, done.stderr
    return done.returncode, json.loads(done.stdout)


def missing(old, new, path=""):
    """The fields of the old report that the new one lacks, or has with another type."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            yield from missing(old[key], new[key], f"{path}.{key}") if key in new else [f"{path}.{key}"]
    elif isinstance(old, list) and isinstance(new, list):
        for before, after in zip(old, new, strict=False):
            yield from missing(before, after, f"{path}[]")
    elif None not in (old, new) and type(old) is not type(new):
        yield path


def test_the_baseline_still_knows_every_error(now):
    code, report = now
    assert (code, report["errors"], report["notices"]) == (0, [], [])
    assert [step["known"] for step in report["steps"] if step["verdict"] == "refuted"] == [True] * 3


def test_steps_keep_their_ids_places_and_verdicts(now):
    def identities(report):
        return [[step[key] for key in ("id", "file", "line", "verdict")] for step in report["steps"]]

    assert identities(now[1]) == identities(BEFORE)


def test_the_report_keeps_its_fields(now):
    assert now[1]["schema"] == BEFORE["schema"]
    assert list(missing(BEFORE, now[1])) == []
