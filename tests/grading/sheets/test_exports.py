"""One quiz in every shape, from the file to the gradebook. Workers are left out, for speed."""

import csv
import io
import json

import openpyxl
import pytest

from stepcheck import faults
from stepcheck.errors import InputError, StepcheckError
from stepcheck.grading.marks import Attempts, Grade, Mark
from stepcheck.grading.points import students
from stepcheck.grading.sheets import Layout, read_key, read_sheet
from stepcheck.output.grades import gradebook, render_grades
from stepcheck.running import classroom
from stepcheck.running.pool import Lost
from stepcheck.settings import Settings

KEY = "question,expected,form,points\nQ1,x^2+2x+1,expanded,2\nQ2,4,,1\n"
SHAPES = {
    "long": "student,question,answer\na,1,x^2+2x+1\na,2,4\nb,1,x^2+1\nb,2,x=4\n",
    "wide": "Quiz 3\n\nName,Q2,Q1\na,4,x^2+2x+1\nb,x=4,x^2+1\n",
    "moodle": "Surname,First name,Email address,State,Grade/3.00,Response 1,Response 2\n"
    "A,Al,a@example.org,Finished,0,x^2+2x+1,4\nA,Al,b@example.org,Finished,0,x^2+1,4\n",
    "stack": "Last name,ID number,Question 1,Response 1,Right answer 1,Question 2,Response 2,Right answer 2\n"
    "A,1,Expand,Seed: 3; ans1: x^2+2*x+1 [score]; prt1: # = 1 | prt1-1-T,ans1: x^2+2*x+1 [valid],"
    "Solve,Seed: 3; ans1: 4 [valid]; prt1: !,ans1: 4 [valid]\n"
    "B,2,Expand,Seed: 5; prt1: !,ans1: x^2+2*x+1 [valid],Solve,Seed: 5; ans1: 8/2 [score]; prt1: !,\n",
    "canvas": "name,id,sis_id,section,section_id,submitted,71: Expand,1.0,72: Solve,1.0,n correct,score\n"
    "Al,7,a,S,5,today,x^2+2x+1,0.0,4,0.0,0,0\nBo,8,b,S,5,today,x^2+1,0.0,4,0.0,0,0\n",
    "google": "Timestamp,Username,Total score,Your name,Expand,Expand [Score],Expand [Feedback],Solve\n"
    "today,a@example.org,0 / 3,Al,x^2+2x+1,-- / 2,,4\ntoday,b@example.org,0 / 3,Bo,x^2+1,-- / 2,,4\n",
    "microsoft": "ID,Start time,Completion time,Email,Name,Total points,Expand,Points - Expand,Solve\n"
    "1,t,t,anonymous,Al,0,x^2+2x+1,0,4\n2,t,t,anonymous,Bo,0,x^2+1,0,4\n",
}


@pytest.fixture
def mark(tmp_path, monkeypatch):
    monkeypatch.setattr(classroom, "run_tasks", lambda function, items, **_: list(map(function, items)))

    def mark(sheet, key=KEY, attempts=Attempts.BEST, **layout):
        (tmp_path / "sheet").write_text(sheet, "utf-8")
        (tmp_path / "key").write_text(key or "", "utf-8")
        checked = key and classroom.check_key(read_key(tmp_path / "key", "key"), Settings())
        if checked and checked.faults:
            return checked.faults
        rows = read_sheet(tmp_path / "sheet", "sheet", Layout(**layout), checked)
        return classroom.grade_sheet(rows, Settings(), jobs=1, attempts=attempts)

    return mark


def totals(graded):
    return [each.points for each in students(graded)]


def notices(graded):
    return " ".join(map(str, graded.sheet.notices))


def book(graded):
    return list(csv.reader(io.StringIO(gradebook.render(graded))))


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_marks(mark, shape):
    graded = mark(SHAPES[shape])
    assert [(each.points, each.max_points) for each in students(graded)] == [(3, 3), (1, 3)]
    by_order = shape in ("canvas", "google", "microsoft")
    assert [each.text[:14] for each in graded.sheet.notices] == ["by their order"] * by_order


def test_matching_by_position_is_always_said(mark):
    moved = "Timestamp,Username,Solve,Expand\ntoday,a@example.org,4,x^2+2x+1\n"
    assert "Q1 is 'Solve', Q2 is 'Expand'" in notices(mark(moved))
    graded = mark(moved, KEY.replace("Q1", "Expand").replace("Q2", "Solve"))
    assert (totals(graded), notices(graded)) == ([3], "")


def test_a_question_without_a_right_answer_is_not_said_to_have_one(mark):
    graded = mark(
        "Email,Response 1,Right answer 1,Response 2,Right answer 2\na,4,4,fine,-\n",
        "question,expected\nQ1,4\n",
    )
    assert totals(graded) == [1]
    assert "no row for 'Q2'; it is left out of the totals" in notices(graded)


def test_namesakes_and_a_tolerance_that_accepts_zero_are_warned_of(mark):
    graded = mark("name,Q1,Q2\nAl,1,0\nAl,2,0\n", "question,expected,tolerance\nQ1,0.0004,2dp\nQ2,0,2dp\n")
    assert "students who share a name" in notices(graded)
    assert [each.line for each in graded.sheet.notices if "so wide" in each.text] == [2]


def test_the_json_has_points_and_students(mark):
    report = json.loads(render_grades(mark(SHAPES["long"]), "json"))
    assert report["students"] == [
        {"id": "a", "points": 3, "max_points": 3},
        {"id": "b", "points": 1, "max_points": 3},
    ]
    assert [report["rows"][2][name] for name in ("question", "points", "max_points")] == ["1", 0, 2]


def test_an_export_with_right_answers_needs_no_key(mark):
    assert totals(mark(SHAPES["stack"], None)) == [2, None]
    with pytest.raises(InputError, match=r"Canvas sheet has no right answers.*--key"):
        mark(SHAPES["canvas"], None)


def test_each_input_of_a_question_is_marked(mark):
    sheet = "Email,Response 1,Right answer 1\n"
    sheet += "a,ans1: 1 [score]; ans2: 5 [score],ans1: 1 [valid]; ans2: 2 [valid]\n"
    assert totals(mark(sheet, "question,points\nQ1,3\n")) == [1.5]
    assert totals(mark(sheet, "question,expected,points\nQ1 ans1,1,1\nQ1 ans2,5,2\n")) == [3]


def test_canvas_gets_the_headings_that_it_imports(mark):
    assert book(mark(SHAPES["canvas"]))[:2] == [
        [
            "Student",
            "ID",
            "SIS User ID",
            "SIS Login ID",
            "Section",
            "71: Expand",
            "72: Solve",
            "Total",
            "Out of",
        ],
        ["Al", "7", "a", "", "S", "2", "1", "3", "3"],
    ]


def test_a_changed_heading_shifts_no_question(mark):
    graded = mark(SHAPES["canvas"].replace("71: Expand", "Expand") + "Total,,,,,,,0,,0,0,0\n")
    assert totals(graded) == [3, 1]
    assert "sheet:4: the row 'Total' is taken for no student" in notices(graded)


def test_a_long_sheet_without_answers_is_not_taken_for_a_wide_one(mark):
    with pytest.raises(InputError, match="no column is headed 'answer'"):
        mark("student,question\na,Q1\n")


def test_headings_that_differ_in_a_sign_are_not_confused(mark):
    key = "question,expected\nexpand (x-1)^2,x^2-2x+1\nExpand (x + 1)^2,x^2+2x+1\n"
    assert totals(mark("name,Expand (x+1)^2,Expand (x-1)^2\na,x^2+2x+1,x^2-2x+1\n", key)) == [2]


def test_what_cannot_be_matched_is_named_and_kept(mark):
    graded = mark("student,Q1,Q7\n,x^2+2x+1,5\n")
    assert all(words in notices(graded) for words in ("key:3: the question 'Q2'", "'Q7'", "named in row 2"))
    assert book(graded)[1] == ["", "row 2", "2", "", "2", "2"]
    assert "Q2 is 'Expand'" in notices(mark("Timestamp,Email,Your mood,Expand,Solve\nt,a,fine,1,4\n"))


def test_a_mark_stays_empty_until_the_key_settles_it(mark):
    sheet = "student,Q1,Q2\n=cmd(),,(4\nb,x^2 + 1, (4\nc,1+x*x,\n"
    graded = mark(sheet)
    assert [row[:4] for row in book(graded)[1:3]] == [["'=cmd()", "0", "", ""], ["b", "0", "", ""]]
    [_, waiting] = csv.reader(io.StringIO(gradebook.render_unsettled(graded)))
    assert waiting[:3] == ["Q2", "(4", ""]
    key = "question,expected,points,feedback\nQ1,x^2+2x+1,2\n,x^2+1,25%,Mind 2x.\nQ2,4,1\nQ2,(4,1\n"
    graded = mark(sheet, key)
    assert totals(graded) == [1, 1.5, 0.5]
    assert graded.rows[4].grade.feedback == "Mind 2x."


def test_the_unsettled_rows_can_be_added_to_the_key_as_they_are(mark):
    sheet, key = (
        "Schüler,Solve,Expand\na,7 or maybe 8,1\nb,8,1\n",
        "question,expected,points\nSOLVE,7,2\nexpand,1,1\n",
    )
    [_, waiting] = csv.reader(io.StringIO(gradebook.render_unsettled(mark(sheet, key))))
    assert waiting[:2] == ["SOLVE", "7 or maybe 8"]
    graded = mark(sheet, f"{key}{waiting[0]},{waiting[1]},1\n")
    assert [(each.id, each.points) for each in students(graded)] == [("a", 2), ("b", 1)]


def test_part_of_the_points(mark):
    key = "question,expected,form,points,form points\nQ1,x^2+2x+1,expanded,2,0.5\n"
    assert totals(mark("student,Q1\na,(x+1)^2\nb,(x+2)^2\n", key)) == [0.5, 0]


@pytest.mark.parametrize(("rule", "total"), [("best", 3), ("first", 1), ("last", 2)])
def test_repeated_attempts(mark, rule, total):
    graded = mark("student,attempt,Q1,Q2\na,3,x^2+2x+1,0\na,2,x^2+2x+1,4\na,1,0,4\n", attempts=Attempts(rule))
    assert totals(graded) == [total]
    assert "more than one attempt by a" in notices(graded)


def test_an_unsettled_attempt_matters_only_if_it_could_be_the_best(mark):
    assert totals(mark("student,Q1,Q2\na,x^2+2x+1,0\na,0,(\nb,0,4\nb,(,0\n")) == [2, None]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("Q2,(4,,,", "could not be read"),
        ("Q2,4,two,,", "the points 'two'"),
        ("Q2,4,1,pretty,", "no form"),
        ("Q2,4,1,,x>1; x<0", "no value meets"),
        ("Q2,02-Jan,1,,", "date"),
        ("Q1,5,3,,", "more than the question's 2"),
    ],
)
def test_the_key_is_checked_first(mark, row, words):
    [fault] = mark("", f"question,expected,points,form,assume\nQ1,1,2,,\n{row}\n")
    assert str(fault).startswith("key:3: ")
    assert words in fault.text


def test_every_answer_column_is_marked(mark):
    graded = mark("id,p,q,P right,Q right\na,1,3,1,2\n", None, several=(("p", "P right"), ("q", "Q right")))
    assert [(each.row.label, each.grade.outcome) for each in graded.rows] == [
        ("p", "correct"),
        ("q", "incorrect"),
    ]


def test_workers_that_die_stop_the_run(mark, monkeypatch):
    monkeypatch.setattr(classroom, "run_tasks", lambda function, items, **_: [Lost("death")] * len(items))
    with pytest.raises(StepcheckError, match=r"nothing was marked.*died"):
        mark(SHAPES["stack"], None)


def test_an_error_of_our_own_is_kept_for_the_exit_code(mark, monkeypatch):
    def broken(question, answer, settings):
        if answer == "x^2+1":
            faults.note(ImportError("no flint"))
        return Grade(Mark.CORRECT, ""), ""

    monkeypatch.setattr("stepcheck.grading.marking.mark", broken)
    graded = mark(SHAPES["long"])
    assert (graded.errors, totals(graded)) == (("ImportError: no flint",), [3, None])


def test_the_page_has_totals_and_keeps_text_as_text(mark):
    page = render_grades(mark("student,Q1,Q2\n<b>a,x^2+2x+1,<i>(\nb,1,4\n"), "html")
    assert all(words in page for words in ("Spread of marks", "? of 3", "1 of 3", 'id="student2"'))
    assert "<b>a" not in page
    assert "<i>" not in page


@pytest.mark.parametrize(("style", "text"), [('0.0"%"', "12.5%"), (r"0.0\%", "12.5%"), ("0.0%", "1250%")])
def test_only_a_real_percentage_is_scaled(tmp_path, style, text):
    workbook = openpyxl.Workbook()
    workbook.active.append(["expected", "answer"])
    workbook.active.append(["1", 12.5])
    workbook.active["B2"].number_format = style
    workbook.save(tmp_path / "sheet")
    assert read_sheet(tmp_path / "sheet", "sheet").rows[0].answer == text
