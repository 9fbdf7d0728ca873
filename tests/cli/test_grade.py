import csv
import json
import subprocess
import sys

import pytest

from stepcheck.grading.sheets import read_sheet
from stepcheck.running import classroom
from stepcheck.running.pool import Lost
from stepcheck.settings import Settings

SHEET = (
    "id,name,expected,answer\n1,Åse,-x/2,-0.5x\n2,Bo,-x/2,x/2\n3,Cy,-x/2,9^9^9^9\n4,Di,-x/2,\n1,Ed,-x/2,x/2\n"
)
OUTCOMES = ["correct", "incorrect", "unread", "unread", "incorrect"]


@pytest.fixture
def sheet(tmp_path):
    path = tmp_path / "answers.csv"
    path.write_text(SHEET, encoding="utf-8")
    return path


def run(*arguments):
    command = [sys.executable, "-c", "from stepcheck.cli import main; main()", "grade", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120)


def test_every_row_is_graded_in_order_and_the_exit_code_is_zero(sheet):
    done = run(sheet, "--format", "json", "--jobs", "2")
    rows = json.loads(done.stdout)["rows"]
    assert (done.returncode, done.stderr) == (0, "")
    assert [row["outcome"] for row in rows] == OUTCOMES
    assert [row["columns"]["name"] for row in rows] == ["Åse", "Bo", "Cy", "Di", "Ed"]


def test_the_csv_report_can_be_graded_again(sheet):
    first, second = sheet.with_name("first.csv"), sheet.with_name("second.csv")
    assert "5 answers: 1 correct" in run(sheet, "--output", first).stderr
    run(first, "--output", second, "--expected=x/2")
    with second.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["outcome (2)"] for row in rows] == OUTCOMES
    assert [row["outcome"] for row in rows] == ["incorrect", "correct", "unread", "unread", "correct"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--output", "SHEET"], "would be overwritten"),
        (["--output", "marks.xlsx"], "name a .csv file"),
        (["--answer-column", "reply"], "answers.csv:1: no column is headed 'reply'"),
        (["--expected", "(x"], "--expected '(x' is not understood"),
        (["--expected", "x", "--expected-column", "name"], "not both"),
        (["--tolerance", "some"], "tolerance 'some'"),
    ],
)
def test_a_usage_error_exits_with_two_and_touches_nothing(sheet, options, words):
    done = run(sheet, *(sheet if option == "SHEET" else option for option in options))
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr
    assert sheet.read_text(encoding="utf-8") == SHEET


def test_identical_rows_are_marked_once_and_a_lost_worker_costs_only_its_rows(sheet, monkeypatch):
    asked = []

    def pool(function, items, **options):
        asked.extend(answer for _, answer in items)
        return [Lost("memory") if item[1] == "x/2" else function(item) for item in items]

    monkeypatch.setattr(classroom, "run_tasks", pool)
    graded = classroom.grade_sheet(read_sheet(sheet, "answers.csv"), Settings(), jobs=1)
    assert asked == ["-0.5x", "x/2", "9^9^9^9", ""]
    assert [row.grade.outcome for row in graded.rows] == [
        "correct",
        "undecided",
        "unread",
        "unread",
        "undecided",
    ]
    assert "memory limit" in graded.rows[1].grade.feedback
