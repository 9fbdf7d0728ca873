import datetime

import openpyxl
import pytest

from stepcheck.errors import InputError
from stepcheck.grading.marks import Question
from stepcheck.grading.sheets import Layout, read_sheet

PLAIN = 'id,expected,answer\nÅse,"max(a,b)",x²\n2,x=3,"2x=6\nx=3"\n3,1,\n'
ROWS = [("Åse", "max(a,b)", "x²"), ("2", "x=3", "2x=6\nx=3"), ("3", "1", "")]


@pytest.fixture
def read(tmp_path):
    def read(data, **layout):
        path = tmp_path / "sheet"
        if isinstance(data, openpyxl.Workbook):
            data.save(path)
        else:
            path.write_bytes(data.encode() if isinstance(data, str) else data)
        return read_sheet(path, "sheet", Layout(**layout))

    return read


def brief(sheet):
    return [(row.id, row.question.expected, row.answer) for row in sheet.rows]


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def separated(separator):
    return PLAIN.replace(",", separator).replace(f"a{separator}b", "a,b")


@pytest.mark.parametrize(
    "data",
    [
        PLAIN,
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("cp1252"),
        separated("\t").encode("utf-16"),
        PLAIN.replace("\n", "\r\n"),
        "sep=;\n" + separated(";"),
        separated(", "),
        "Quiz 3, week 2\n\nAnswer\n" + PLAIN,
        PLAIN.replace("id,expected,answer", " ID , Correct_Answer ,Response:"),
        PLAIN.replace("\n2,", "\n,,\n  \n2,") + ",,\n\n",
        PLAIN.replace("1,\n", "1\n"),
        PLAIN.replace("x²", "x²\0"),
        f"```csv\n{PLAIN}```\n",
        workbook(["Quiz"], [], ["ID", "Expected", "Answer"], ROWS[0], [], [2, *ROWS[1][1:]], [3.0, 1]),
    ],
)
def test_every_way_of_saving_gives_the_same_rows(read, data):
    sheet = read(data)
    assert brief(sheet) == ROWS
    assert not any(row.damage for row in sheet.rows)


def test_columns_can_be_named_or_given(read):
    sheet = read(
        "Who,answer,Response 1\nBo,no,2x\n",
        columns={"id": "who", "answer": "response 1"},
        values={"expected": "x+x", "form": "expanded"},
    )
    [row] = sheet.rows
    assert (row.id, row.question, row.answer) == ("Bo", Question("x+x", form="expanded"), "2x")


def test_rows_without_an_id_are_named_by_their_line(read):
    assert [row.id for row in read("expected,answer\n1,1\n\n2,2\n").rows] == ["row 2", "row 4"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('a,1,"x+1', "never closed"),
        ("a,1,max(1,2)", "more cells"),
        ("a,1/2,02-Jan", "date"),
        ("a,1/2/2025,0.5", "the expected answer into the date"),
        ("a,1,#NAME?", "formula"),
    ],
)
def test_a_damaged_row_is_kept_and_costs_no_other(read, line, words):
    first, second, third = read(f'id,expected,answer\n{line}\nb,2,2\nc,3,"min(3,4)"\n').rows
    assert words in first.damage
    assert [(row.id, row.answer, row.damage) for row in (second, third)] == [
        ("b", "2", None),
        ("c", "min(3,4)", None),
    ]


@pytest.mark.parametrize(
    ("value", "style", "text"),
    [
        (0.1 + 0.2, "General", "0.3"),
        (1e-7, "General", "0.0000001"),
        (1 / 3, "# ?/?", "1/3"),
        (0.015, "0.0%", "1.5%"),
        ("=-x+1", "General", "-x+1"),
        ("=SQRT(2)*PI()", "General", "sqrt(2)*pi"),
        ("'-x", "General", "-x"),
        ("x_x000D_\ny", "General", "x\r\ny"),
    ],
)
def test_a_cell_is_read_as_it_was_typed(read, value, style, text):
    book = workbook(["expected", "answer"], ["1", value])
    book.active["B2"].number_format = style
    [row] = read(book).rows
    assert (row.answer, row.damage) == (text, None)


@pytest.mark.parametrize("value", [datetime.datetime(2025, 1, 2), datetime.time(3, 4), "=A2*2"])
def test_a_cell_whose_text_is_lost_is_not_graded(read, value):
    [row] = read(workbook(["expected", "answer"], ["1/2", value])).rows
    assert "format the column as text" in row.damage


def test_a_merged_cell_covers_its_rows(read):
    book = workbook(["expected", "answer"], ["x", "a"], [None, "b"])
    book.active.merge_cells("A2:A3")
    assert [row.question.expected for row in read(book).rows] == ["x", "x"]


def test_other_worksheets_are_pointed_out_and_can_be_chosen(read):
    book = workbook(["Instructions"])
    for name in ("Monday", "Friday"):
        worksheet = book.create_sheet(name)
        worksheet.append(["expected", "answer"])
        worksheet.append(["1", name])
    sheet = read(book)
    assert sheet.rows[0].answer == "Monday"
    assert "'Friday' has answers too" in sheet.notices[0].text
    assert read(book, worksheet="friday").rows[0].answer == "Friday"
    with pytest.raises(InputError, match="no worksheet 'Sunday'"):
        read(book, worksheet="Sunday")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("", "sheet: the sheet is empty"),
        (
            "id;key;answer\n1;2;3\n",
            r"sheet:1: no column is headed 'expected' \(found 'id', 'key', 'answer'\)",
        ),
        ("expected,answer,Answer\n", "two columns are headed"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
        (b"\xd0\xcf\x11\xe0", "old or password-protected"),
    ],
)
def test_an_unusable_sheet_names_the_cause(read, data, words):
    with pytest.raises(InputError, match=words):
        read(data)
