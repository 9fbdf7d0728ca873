import csv
import io
import json

import pytest

from stepcheck.grading.marks import Grade, GradedRow, GradedSheet, Mark, Question, Row, Sheet
from stepcheck.output.grades import render_grades
from stepcheck.output.grades.questions import by_question

HOSTILE = "<script>alert(1)</script>\x1b[31m"


def graded(*rows, header=("id", "expected", "answer")):
    """Each row is an id, an expected answer, an answer, an outcome and a likeness."""
    made = tuple(
        GradedRow(
            Row(name, line, Question(expected), answer, (name, expected, answer)),
            Grade(Mark(outcome), f"About {answer}."),
            likeness,
        )
        for line, (name, expected, answer, outcome, likeness) in enumerate(rows, 2)
    )
    return GradedSheet(Sheet("class.csv", header, tuple(each.row for each in made)), made)


CLASS = graded(
    ("ann", "2x", "x", "incorrect", "half"),
    ("bo", "7", "7", "correct", ""),
    ("cy", "2x", "x^2", "incorrect", "square"),
    ("di", "2x", "x*x", "incorrect", "square"),
    ("ed", "2x", HOSTILE, "unread", ""),
    ("fa", "2x", "x+x", "correct", ""),
)


def test_the_commonest_mistake_comes_first():
    first, second = by_question(CLASS)
    ids = [[each.row.id for spelling in group.spellings for each in spelling] for group in first.groups]
    assert ids == [["cy", "di"], ["ann"], ["ed"], ["fa"]]
    assert second.question.expected == "7"


def test_json_keeps_the_contract_and_the_order():
    report = json.loads(render_grades(CLASS, "json"))
    assert report["schema"] == 1
    assert report["summary"] == {"correct": 2, "incorrect": 3, "undecided": 0, "unread": 1}
    assert [row["id"] for row in report["rows"]] == ["ann", "bo", "cy", "di", "ed", "fa"]
    assert report["rows"][0].items() >= {"outcome": "incorrect", "feedback": "About x."}.items()
    assert report["rows"][0]["columns"] == {"id": "ann", "expected": "2x", "answer": "x"}


def test_the_terminal_summary_groups_and_counts():
    text = render_grades(CLASS, "text")
    assert "x^2  [cy, di]" in text
    assert text.endswith("6 answers: 2 correct, 3 incorrect, 0 undecided, 1 unread\n")


@pytest.mark.parametrize("format", ["text", "json", "csv", "html"])
def test_no_control_character_gets_through(format):
    assert "\x1b" not in render_grades(CLASS, format)


def test_html_shows_markup_as_text():
    page = render_grades(CLASS, "html")
    assert "<script>alert" not in page
    assert "&lt;script&gt;alert" in page
    assert page.count('data-kind="incorrect"') == 2


@pytest.mark.parametrize("answer", ["=1+1", "-x", "+x", "@x", " =x", "1/2", "3-4", "1 1/2", "1" * 17])
def test_csv_cells_stay_text_in_a_spreadsheet(answer):
    text = render_grades(graded(("a", "x", answer, "incorrect", "")), "csv")
    assert list(csv.reader(io.StringIO(text)))[1][2] == f"'{answer}"


def test_csv_keeps_an_earlier_column_of_the_same_name():
    text = render_grades(
        graded(("a", "x", "x\ny", "correct", ""), header=("Outcome", "expected", "answer")), "csv"
    )
    header, row = csv.reader(io.StringIO(text))
    assert header == ["Outcome (2)", "expected", "answer", "outcome", "feedback"]
    assert row[:4] == ["a", "x", "x\ny", "correct"]
