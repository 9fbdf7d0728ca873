"""Whole pages as an author would write them. A comment marks each line that has a slip or must hold."""

import re
from functools import cache
from pathlib import Path

import pytest

from checking_documents import results_of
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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_undecided_step_names_a_comment_that_would_help(page):
    undecided = [result for result in checked(page) if result.verdict is Verdict.UNDECIDED]
    assert [
        each.step.place.line for each in undecided if "stepcheck:" not in " ".join(each.outcome.notes)
    ] == []
