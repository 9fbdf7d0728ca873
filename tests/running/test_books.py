from pathlib import Path

from stepcheck.running.inputs import find_inputs
from stepcheck.running.options import Options
from stepcheck.running.planning import read, step_of


def planned(files):
    for name, text in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)
    options = Options(paths=(Path("."),), jobs=1)
    plan = read(find_inputs(options), options, None, None, lambda: None).plan
    steps = [
        (step.id.partition("::")[0], step.place.file, step.lhs.latex) for step in map(step_of, plan.steps)
    ]
    return steps, [error.file for error in plan.errors]


def including(*names, root="pretext"):
    includes = "".join(f'<xi:include href="{name}"/>' for name in names)
    return f"<{root}>{includes}</{root}>"


CHAPTERS = {
    "info.xml": r"<docinfo><macros>\newcommand{\two}{2}</macros></docinfo>",
    "ch/one.xml": including("two.xml", root="chapter"),
    "ch/two.xml": r"<section><m>\two + 1 = 3</m></section>",
    "ch/figure.xml": "<diagram><m>1 = 2</m></diagram>",
}


def test_each_chapter_is_checked_once_though_two_books_include_it():
    books = {
        "answers.xml": including("info.xml", "ch/two.xml", "ch/fact.xml").replace(">", "><m>y = 1</m>", 1),
        "book.xml": including("info.xml", "ch/one.xml", "ch/fact.xml"),
        "ch/fact.xml": "<fact><m>z = 1</m></fact>",
        "main.typ": '#include "ch/a.typ"',
        "ch/a.typ": '#import "../m.typ": *\n$half = 0.5$',
        "m.typ": "#let half = $1/2$",
    }
    assert planned(CHAPTERS | books) == (
        [
            ("answers.xml", "answers.xml", "y"),
            ("book.xml", "ch/two.xml", "2 + 1"),
            ("book.xml", "ch/fact.xml", "z"),
            ("main.typ", "ch/a.typ", r"\frac{1}{2}"),
        ],
        [],
    )


def test_the_chapters_of_a_damaged_book_are_still_checked():
    steps, errors = planned(CHAPTERS | {"book.xml": including("ch/one.xml")[:-3], "bad.docx": "not a zip"})
    assert [step[:2] for step in steps] == [("ch/one.xml", "ch/two.xml")]
    assert sorted(errors) == ["bad.docx", "book.xml"]


def test_files_that_include_each_other_are_checked_once():
    steps, errors = planned({"a.typ": '$a = 1$ #include "b.typ"', "b.typ": '$b = 1$ #include "a.typ"'})
    assert ([step[1] for step in steps], errors) == (["a.typ", "b.typ"], ["b.typ"])
