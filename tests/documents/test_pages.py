"""Whole pages as an author would write them. A comment marks each line that has a slip or must hold."""

import re
from functools import cache
from pathlib import Path

import pytest

from checking_documents import check_text, results_of
from stepcheck.documents.triage import hinted
from stepcheck.results import Verdict

PAGES = sorted((Path(__file__).parent / "pages").iterdir())
checked = cache(results_of)


def marked(page, word):
    lines = page.read_text(encoding="utf-8").splitlines()
    return {number for number, line in enumerate(lines, 1) if re.search(rf"(%|<!--) {word}\b", line)}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_slips_are_refuted_and_nothing_else_is(page):
    refuted = [result for result in checked(page) if result.verdict is Verdict.REFUTED]
    assert {result.step.place.end_line for result in refuted} == marked(page, "slip")
    assert all(result.counterexample is not None for result in refuted)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_true_steps_hold(page):
    last_on_line = {result.step.place.end_line: result for result in checked(page)}
    assert {line for line in marked(page, "holds") if not last_on_line[line].holds} == set()


def test_the_page_without_slips_is_read_and_much_of_it_holds():
    results = checked(PAGES[0].with_name("no-slips.md"))
    assert [each.step.lhs.text for each in results if each.verdict is Verdict.UNREAD] == ["(1 2)(2 3)"]
    assert sum(each.holds for each in results) >= 75


@pytest.mark.parametrize(
    "page",
    [
        r"$$A = \sqrt{(K-1)^2} = K - 1$$",
        r"$$A = p^3 + 2 p^2 q + p q^2 = p^2 + p q$$",
        r"Start at $x = -1$. At zero, it is $$y = 1 - |x| = 1 - |0|$$",
        r"Let $c = a + b$. Now let $c = a - b$. $$A = 2c + a = 3a + 2b$$",
    ],
)
def test_a_hint_names_a_comment_other_than_ignore_that_makes_the_step_hold(page):
    outcome = check_text(page)[-1].outcome
    [comment] = filter(None, map(hinted, outcome.notes))
    assert outcome.verdict is Verdict.UNDECIDED and not comment.startswith("ignore")
    assert check_text(f"<!-- stepcheck: {comment} -->\n\n{page}")[-1].holds


def test_a_comment_that_would_not_help_is_not_offered():
    outcome = check_text(r"$$x^3 = 7x - 6 \implies x = 1$$")[-1].outcome
    assert outcome.verdict is Verdict.UNDECIDED and "stepcheck:" not in " ".join(outcome.notes)
