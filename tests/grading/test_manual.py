"""docs/grading.md says what happens."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from stepcheck.cli.grade import grade as command
from stepcheck.grading.marking import grade
from stepcheck.grading.options import Form

PAGE = (Path(__file__).parents[2] / "docs/grading.md").read_text("utf-8")


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.M | re.S)


def examples():
    for table in re.findall(r"^\| expected \| answer \|.*\n(?:\|.*\n)+", PAGE, re.M):
        header, _, *rows = (
            [cell.strip(" `") for cell in line.split("|")[1:-1]] for line in table.splitlines()
        )
        yield from (dict(zip(header, row, strict=True)) for row in rows)


@pytest.mark.parametrize("row", list(examples()), ids=lambda row: row["answer"])
def test_a_row_of_a_table(row):
    result = grade(
        row["expected"],
        row["answer"].replace(" ⏎ ", "\n"),
        assuming=row.get("assume", ""),
        tolerance=row.get("tolerance"),
        form=row.get("form"),
    )
    assert result.outcome == row["outcome"]
    assert row.get("feedback", "") in result.feedback


def test_the_commands(tmp_path):
    quiz, key, marks = blocks("csv")
    (tmp_path / "quiz.csv").write_text(quiz, "utf-8")
    (tmp_path / "key.csv").write_text(key, "utf-8")
    for turn in blocks("console")[0].split("$ ")[1:]:
        typed, *shown = turn.splitlines()
        arguments = [sys.executable, "-X", "utf8", "-m", *shlex.split(typed)]
        done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, encoding="utf-8", check=True)
        assert set(shown) <= set(done.stdout.splitlines())
    assert "A root is lost" in (tmp_path / "class.html").read_text("utf-8")
    assert (tmp_path / "marks.csv").read_text("utf-8") == marks
    assert "Q2,five or zero,," in (tmp_path / "look.csv").read_text("utf-8")


def test_the_python_example():
    names = {}
    exec(blocks("python")[0], names)
    assert not names["result"].correct


def test_every_option_and_form_is_described():
    options = {name for each in command.params for name in each.opts if name.startswith("--")}
    assert options == set(re.findall(r"(?<=`)--[a-z-]+", PAGE))
    assert all(f"| `{form}` |" in PAGE for form in Form)
