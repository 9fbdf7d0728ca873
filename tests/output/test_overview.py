"""What the HTML and Markdown reports say of whole derivations, of mistakes, and of a document's steps."""

import html
import re
from dataclasses import replace

import pytest
from markdown_it import MarkdownIt

from report_samples import BOOK, math, result, slip
from stepcheck.output import overview, render
from stepcheck.output.outline import outline
from stepcheck.results import Fix, Message, Report, Role, Section, Severity, Unchecked

FILE = "growth.py"
FORMATS = pytest.mark.parametrize("format", ["html", "markdown"])


def words(report, format):
    page = render(report, format)
    if format == "html":
        page = html.unescape(re.sub(r"<[^>]*>", "", page.partition("<main>")[2].partition("</main>")[0]))
    return page.replace("\\", "").replace("`", "")


def erratum(name, **more):
    shared = {"erratum": name, "mistake": name} | more
    return [
        result("refuted", "y", "a - 1", role=Role.PRINTED, known=True, quote=math("z = a - 1"), **shared),
        result("proved", "y", "a + 1", role=Role.CORRECTED, quote=math("z = a + 1"), **shared),
    ]


def catalogue(*derivations, **fields):
    sections, steps = [], []
    for number, results in enumerate(derivations):
        section = Section(
            f"{FILE}::d{number}", f"Title {number}", FILE, source=BOOK.at(f"1.{number}"), **fields
        )
        sections.append(section)
        steps += [replace(each, step=replace(each.step, section=section.id)) for each in results]
    return Report(tuple(steps), tuple(sections))


ANSWER = result("proved", "u", "v", role=Role.ANSWER)


@pytest.mark.parametrize(
    ("results", "standing"),
    [
        ([result("proved"), result("tested")], "holds"),
        (erratum("a", severity=Severity.ROUNDING) + erratum("b", severity=Severity.LOOSE), "holds"),
        (erratum("a", severity=Severity.SLIP), "slip"),
        ([*erratum("a"), ANSWER], "slip"),
        (erratum("a"), "wrong"),
        ([*erratum("a", severity=Severity.ERROR), ANSWER], "wrong"),
        ([slip(), ANSWER], "wrong"),
        ([result("proved"), result("undecided")], "open"),
        ([result("proved", alert="not refuted")], "open"),
        ([result("proved", fault="it broke")], "open"),
        ([], "unchecked"),
    ],
)
def test_the_standing_of_a_derivation(results, standing):
    (part,) = outline(catalogue(results, unchecked=(Unchecked("a theorem", "no proof"),))).parts
    assert part.standing == standing


def test_a_derivation_that_raised_does_not_hold():
    report = replace(catalogue([ANSWER], [ANSWER]), errors=(Message(FILE, 3, "in d1: ValueError: no"),))
    assert [part.standing for part in outline(report).parts] == ["holds", "open"]


@FORMATS
def test_rows_that_inherit_a_mistake_are_not_counted_again(format):
    first = erratum("a", severity=Severity.ERROR, mistake="sign") + erratum("b", mistake="sign")
    report = catalogue(
        first, [*erratum("c", mistake="sign"), ANSWER], erratum("d", severity=Severity.ROUNDING)
    )
    page = words(report, format)
    assert "2 mistakes, in 4 rows: 1 error that changes a result and 1 figure rounded wrongly." in page
    assert "Of 3 results, 1 holds and 2 are wrong as printed." in page
    assert page.count("The same mistake, further on") == 2
    assert page.index("Errors that change a result") < page.index("The last digits of a figure are off")


@FORMATS
def test_the_page_opens_with_the_results_by_rank(format):
    report = catalogue([ANSWER], [ANSWER], [ANSWER], model=(math("drift"),))
    topics = (("Last", None), ("Second", 2), ("First", 1))
    sections = tuple(replace(s, topic=t, rank=r) for s, (t, r) in zip(report.sections, topics, strict=True))
    page = words(replace(report, sections=sections), format)
    places = [
        page.index(each) for each in ("Which derivations hold?", "Title 2", "Title 1", "Title 0", "Proved")
    ]
    assert places == sorted(places)
    assert "drift" in page


def test_an_erratum_is_in_the_texts_symbols_with_the_difference_marked():
    report = catalogue(erratum("a"))
    assert "The text prints $`z = a \\boxed{-}1`$ Correction: $`z = a \\boxed{+}1`$" in render(
        report, "markdown"
    )
    assert re.search(r"The text prints.*<mi>z</mi>.*<menclose[^>]*>.*−", render(report, "html"))


@FORMATS
def test_a_result_that_rests_on_instances_says_so(format):
    page = words(catalogue([result("tested", instance="4 age classes")], [ANSWER]), format)
    assert "1 was checked on instances only" in page and "holds (on instances)" in page


def test_the_overview_joins_a_chain_and_shows_one_case_of_a_loop():
    chain = [result("proved", *sides, role=Role.ANSWER) for sides in ("ab", "bc")]
    cases = [result("tested", "p", str(n), line=2, role=Role.ANSWER, instance=f"size {n}") for n in (2, 3)]
    (part,) = outline(catalogue([result("proved", line=9), *chain, *cases])).parts
    assert [line.formula.text for line in overview.formulas(part)] == ["a = b = c", "p = 3"]


@pytest.mark.parametrize(
    ("shown", "checked", "expected"),
    [
        (("f", "b + a"), ("2*x", "a + b"), [("The left side is", "2*x")]),
        (("f", "b + a"), ("a + b", "a + b"), [("The derivation gives this very form", None)]),
        (("f", "g"), ("0", "0"), [("Both sides work out to", "0")]),
        (("b*a", "x"), ("a*b", "x"), []),
    ],
)
def test_what_stands_behind_a_name_is_never_a_formula_equal_to_itself(shown, checked, expected):
    step = result("proved", *shown, checked=(math(checked[0]), math("="), math(checked[1])))
    assert [(lead, value and value.text) for lead, value in overview.worked_out(step)] == expected


@FORMATS
def test_the_examples_that_hypothesis_tried_are_counted(format):
    report = catalogue([result("tested", examples=700), result("tested", examples=500), result("proved")])
    assert "Hypothesis tried 1,200 examples on 2 steps" in words(report, format)


@FORMATS
def test_a_documents_rules_suspects_conditions_and_slips(format):
    wrong = slip(rules=("E101",), fix=Fix("rhs", math("c"), "add 2*x", ("drop the square",)))
    steps = (
        result("undecided", line=3, suspect=True, reason="its kind is in doubt"),
        wrong,
        result("refuted", "p", "q", line=13, slip=wrong.step.id),
        result("proved", line=20, conditions=("w > 0",)),
        result("assumed", line=30, unchecked_result=True),
        result("assumed", line=31),
    )
    page = words(Report(steps), format)
    for each in ("E101", "drop the square", "It needs w > 0", "1 stated result", "1 definition or premise"):
        assert each in page
    assert "The same slip breaks notes.tex:13" in page and page.count("Checked fix") == (
        1 + (format == "html")
    )
    assert page.index("drop the square") < page.index("its kind is in doubt")
    assert "Which derivations hold?" not in page


def test_a_condition_outlasts_the_evidence_that_a_long_page_drops():
    steps = [result("proved", note="x" * 1500) for _ in range(400)]
    page = render(Report((*steps, result("proved", conditions=("w > 0",)))), "markdown")
    assert page.count("It needs `w > 0`") == 2


@FORMATS
def test_users_text_stays_text_in_the_overview(format):
    text = "<img src=x> [link](https://example.org) **b**"
    steps = erratum("a", note=text, instance=text)
    quoted = [replace(each, step=replace(each.step, quote=math(text + each.step.role))) for each in steps]
    report = catalogue([*quoted, result("proved", text, role=Role.ANSWER)], topic=text, model=(math(text),))
    page = render(report, format)
    page = page if format == "html" else MarkdownIt().render(page)
    assert "<img" not in page and 'href="https' not in page and "<strong>b<" not in page
